"""Runs the example in the docstring of each public function, with `ec`, `Fraction` and `Path` already imported."""

import ast
import doctest
import inspect
from fractions import Fraction
from pathlib import Path

import pytest

import expcalc as ec

FUNCTIONS = [name for name in ec.__all__ if inspect.isfunction(getattr(ec, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_an_example_that_runs(name, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if name.startswith("plot"):
        from matplotlib import pyplot

        pyplot.switch_backend("agg")
        request.addfinalizer(lambda: pyplot.close("all"))
    names = {"ec": ec, "Fraction": Fraction, "Path": Path}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(getattr(ec, name)), names, name, None, None)
    assert any(f"ec.{name}(" in example.source for example in test.examples)
    faults = []
    doctest.DocTestRunner(verbose=False).run(test, out=faults.append)
    assert not faults, "".join(faults)


@pytest.mark.parametrize("package", ["syntax", "api", "cli"])
def test_each_module_and_class_has_a_docstring(package):
    files = list((Path(ec.__file__).parent / package).rglob("*.py"))
    missing = [
        (file.name, getattr(node, "name", ""))
        for file in files
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Module | ast.ClassDef) and not ast.get_docstring(node)
    ]
    assert files and not missing
