"""Whatever is passed in, only an `ExpcalcError` comes out."""

import inspect
import operator
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest

import expcalc as ec
from expcalc import Term, p
from expcalc.api import analysis

n = ec.param("n")
X = ec.iid("X")
START = ec.theorem("t", p)

MISTAKES = {
    "is not a name": [
        lambda: ec.param("n >= 1"),
        lambda: X.named("by"),
        lambda: ec.iid(""),
        lambda: ec.theorem("a\nb", p),
        lambda: ec.evaluate("p", **{"A = X #": "X"}),
    ],
    "is built in": [lambda: ec.param("p"), lambda: ec.I.named("I"), lambda: ec.phi("I", q=3)],
    "two different things": [
        lambda: ec.evaluate(X.named("A").event(0) * ec.L(1)(X).named("A").event(0)),
        lambda: ec.evaluate(X.named("n").event(n), n=1),
    ],
    "only one source": [lambda: ec.evaluate(X.event(0) & ec.iid("Y").event(0))],
    "not float": [lambda: p * 0.5, lambda: ec.L(2.0), lambda: ec.evaluate(p, at=0.5), lambda: ec.phi("I") + 0.5],
    "not bool": [lambda: ec.L(True)],
    "linear in the parameters": [lambda: ec.L(n * n), lambda: ec.L(n / 2), lambda: p**p, lambda: X.event(p)],
    "at least 0": [
        lambda: ec.dilate(-1),
        lambda: p**-1,
        lambda: ec.derive(Term.phi(ec.L(n))),
        lambda: ec.phi(ec.C(n - 2), n=1),
    ],
    "no median": [lambda: ec.median(range(4))],
    "dimensional": [lambda: ec.phi(ec.L(1) @ ec.opening(ec.square(2))), lambda: ec.dilate([0, (0, 1)])],
    "needs a value": [lambda: ec.evaluate(p * n), lambda: ec.L(n).rsp(), lambda: ec.L(n).apply([1, 2])],
    "neither true nor false": [lambda: 1 <= n <= 6],
    "joins two events": [lambda: 2 * X.event(0) & X.event(1)],
    "division by zero": [lambda: p / 0, lambda: ec.phi("I") / 0],
    "has no step": [lambda: ec.check(START)],
    "unknown reason": [lambda: ec.document(START.equals(p, by="runz"))],
    "does not mix": [lambda: ec.document(START.at_most(1).at_least(0))],
    "not one to the other": [lambda: START.equals(ec.I)],
    "quotation mark": [lambda: ec.document(START.equals(p), imports='a" theorem x: p = p #')],
    "no parameter m": [lambda: ec.check("param n >= 1 theorem t: n = n", m=1)],
    "method must be": [lambda: ec.phi("I", method="fast")],
    "effort must be": [
        lambda: ec.limits(effort=0),
        lambda: ec.limits(effort=float("nan")),
        lambda: ec.limits(effort=10**400),
        lambda: ec.limits(effort=-(10**400)),
    ],
    "past the limit": [lambda: ec.L(10**5000), lambda: ec.dilate(range(0, 10**30, 2))],
    "use check_file": [lambda: ec.check(Path("a.exc"))],
}


@pytest.mark.parametrize(("cause", "call"), [(cause, call) for cause, calls in MISTAKES.items() for call in calls])
def test_a_mistake_is_named(cause, call):
    with pytest.raises(ec.ExpcalcError, match=cause):
        call()


ODD = [
    None,
    True,
    -1,
    2,
    10**5000,
    0.5,
    Fraction(1, 2),
    "",
    "p",
    "\0",
    b"p",
    [],
    [None],
    (1, 2, 3),
    {"a": 1},
    range(0, 9, 2),
    object(),
    p,
    n,
    n >= 1,
    X,
    ec.I,
    ec.high(1),
    ec.square(2),
    START,
    ec.Polynomial([0, 1]),
]
FUNCTIONS = [getattr(ec, name) for name in ec.__all__ if name not in analysis.__all__ and not name.endswith("Error")]
METHODS = [X.event, X.named, ec.I.apply, Term.phi, Term.binomial, Term.rsp, n.equals, START.equals, ec.phi("I").format]


@pytest.mark.parametrize(
    "function", [*filter(callable, FUNCTIONS), *METHODS, ec.phi("M(1)")], ids=lambda f: getattr(f, "__name__", "call")
)
def test_any_argument_is_used_or_refused(function):
    signature, calls = inspect.signature(function), 0
    for arguments in [*((a,) for a in ODD), *((a, b) for a in ODD for b in ODD)]:
        try:
            signature.bind(*arguments)
        except TypeError:
            continue
        calls += 1
        with suppress(ec.ExpcalcError):
            function(*arguments)
    assert calls or function in (ec.rules, ec.limits)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
@pytest.mark.parametrize("left", [p, ec.Polynomial([0, 1])], ids=type)
def test_any_operand_is_used_or_refused(operation, left):
    for right in ODD:
        with suppress(ec.ExpcalcError):
            assert isinstance(operation(left, right), Term | ec.Polynomial)


@pytest.mark.parametrize(("fault", "error"), [(RecursionError, ec.LimitError), (MemoryError, ec.BudgetError)])
def test_pythons_own_limits_become_ours(fault, error, monkeypatch, tmp_path):
    def exhausted(*_):
        raise fault

    monkeypatch.setattr("expcalc.proving.checking.document.check_document", exhausted)
    (tmp_path / "a.exc").write_text("theorem t: p = p")
    with pytest.raises(error, match=r"a\.exc"):
        ec.check_file(tmp_path / "a.exc")
