"""The first file of the kernel lists every way to make a `Fact`."""

import ast
import re
from pathlib import Path

from expcalc import kernel

KERNEL = Path(kernel.__file__).parent
SOURCES = {path: path.read_text(encoding="utf-8") for path in KERNEL.parent.rglob("*.py")}


def makes_a_fact(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "Fact"


def test_the_list_is_exactly_the_functions_that_make_a_fact():
    listed = re.findall(r"^    (\w+)\(", kernel.__doc__, re.MULTILINE)
    makers = [
        (path, getattr(statement, "name", f"line {statement.lineno}"))
        for path, source in SOURCES.items()
        if "Fact" in source
        for statement in ast.parse(source).body
        if any(map(makes_a_fact, ast.walk(statement)))
    ]
    assert "rewritten" in listed
    assert sorted(makers) == sorted((KERNEL / "facts.py", name) for name in listed)


def test_only_facts_and_goals_are_sealed():
    assert {path for path, source in SOURCES.items() if "SEAL" in source} == {
        KERNEL / name for name in ("claims.py", "facts.py", "goals.py")
    }


def test_no_guard_is_an_assert():
    """`python -O` would leave it out."""
    for path, source in SOURCES.items():
        assert not any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(source))), path
