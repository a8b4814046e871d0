"""The advice after a newcomer's slip names its cause, in words that fit Python or the command line."""

import ast
import re
from fractions import Fraction
from pathlib import Path

import pytest

import expcalc as ec
from expcalc.syntax.words.numbered_results import paper_name_hint
from tests.cli.running import run

L, U, X, n = ec.L(2), ec.U(2), ec.iid(), ec.param("n")
FLAG = re.compile(r"(?<![\w-])--[a-z]{2,}")


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: L(U), "S @ T"),
        (lambda: L * U, "S @ T"),
        (lambda: L**2, "S @ S"),
        (lambda: L <= U, ".at_most(T)"),
        (lambda: max(L, U), "S | T"),
        (lambda: L @ X, "S(layer)"),
        (lambda: L @ [1, 2], ".apply"),
        (lambda: L([1, 2]), ".apply"),
        (lambda: L(0.5), "phi(S)(x)"),
        (lambda: ec.phi(ec.L), "L(...)"),
        (lambda: ec.phi(L(X)), ".event(0)"),
        (lambda: ec.derive(L), "Term.phi(S)"),
        (lambda: ec.p ^ 2, "**"),
        (lambda: X.event(~n), "high(n)"),
        (lambda: X.event([0, 1]), "unpack"),
        (lambda: X.event(0) <= ec.p, ".at_most"),
        (lambda: ec.theorem("t", X.event(0) == ec.p), ".equals"),
        (lambda: ec.evaluate("p^2", p=Fraction(1, 2)), "at="),
        (lambda: ec.phi(L, at=0.5), "call the polynomial"),
        (lambda: ec.derive("phi(L(n))", where="n >= 1"), "params="),
        (lambda: ec.derive("phi(L(n))"), 'params="n >= 1"'),
        (lambda: ec.rewrite("(¬0..¬2)_X", by="Lemma 8"), "`runs`"),
        (lambda: ec.rewrite("(¬0..¬2)_X", by="lemma8"), "`runs`"),
        (lambda: ec.rewrite("(¬0..¬2)_X", by="Lemma 3"), "expcalc.rules()"),
        (lambda: ec.theorem("t", ec.p).equals(ec.p, by="Thm. 5"), "`order`"),
    ],
)
def test_a_slip_in_python(slip, advice):
    with pytest.raises(ec.ExpcalcError) as raised:
        slip()
    assert advice in raised.value.hint


@pytest.mark.parametrize("cited", ["Theorem 5", "Lemma 7", "Lemma 8", "Lemma 9", "Lemma 10"])
def test_a_number_of_the_paper_leads_to_the_rules_that_carry_it(cited):
    kind, number = cited.split()
    opening = re.compile(rf"{kind}s? (9 and )?{number}\b")
    carrying = [name for name, rule in ec.rules().items() if opening.match(rule.summary)]
    assert set(re.search("`(.*)`", paper_name_hint(cited))[1].split(", ")) == set(carrying)


@pytest.mark.parametrize(
    ("arguments", "flag", "call", "python"),
    [
        (["eval", "phi(L(n))"], "--set n=3", lambda: ec.evaluate("phi(L(n))"), "params="),
        (["eval", "phi(M(2) M(1))", "--effort", "1e-6"], "--effort", lambda: ec.phi("M(2) M(1)"), "limits(effort="),
        (["rewrite", "p", "--by", "none"], "`expcalc rules`", lambda: ec.rewrite("p", "none"), "expcalc.rules()"),
    ],
)
def test_one_error_is_worded_for_each_interface(arguments, flag, call, python):
    assert flag in run(*arguments).err
    with ec.limits(effort=1e-6), pytest.raises(ec.ExpcalcError) as raised:
        call()
    assert python in str(raised.value)
    assert not FLAG.search(str(raised.value))


def test_outside_the_command_line_a_flag_is_named_only_beside_its_python_wording():
    package = Path(ec.__file__).parent
    for path in set(package.rglob("*.py")) - set(package.glob("cli/*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        worded = {x for node in nodes if isinstance(node, ast.keyword) and node.arg == "flag" for x in ast.walk(node)}
        texts = [x.value for x in set(nodes) - docstrings - worded if isinstance(x, ast.Constant)]
        assert not [text for text in texts if isinstance(text, str) and FLAG.search(text)], path
