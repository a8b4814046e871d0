"""Laws of filters and relations between events that are proved for every n, each beside a false neighbour."""

from collections import defaultdict

import pytest

from expcalc.base.limits import limits
from expcalc.model.least_points import least_points
from expcalc.proving.reasons import Reasons
from expcalc.proving.search.retries import Search
from tests import brute
from tests.checking import check, claim_of, false_by_brute_force, last_step

HEADER = "param n >= 1, m >= 1 layer Y = U(n) X layer Z = M(n) X "
# A true statement, and a change that makes it false.
FILTERS = [
    (": I <= ⋁^n", "⋁", "⋀"),
    (": L(n) L(n) = L(n)", "= L(n)", "= L(n+1)"),
    (": L(n) U(n) >= M(n)", "M(n)", "M(n+1)"),
    ("where m <= n: U(m) U(n) = U(n)", "m <= n", "m <= n+1"),
    (": erode({0, n}) <= dilate({n, n+2})", "{n,", "{n+1,"),
    (": open({0, n}) open({0, n}) = open({0, n})", "= open", "= close"),
    (": R(n, n) <= M(n)", "R(n, n)", "R(n, n+2)"),
    (": rank(n, {0..n}) <= ⋁^(n-1)", "rank(n,", "rank(n+1,"),
    (": weighted_median(1, 1, 1) <= ⋁^n", "⋁^n", "⋁^(n-1)"),
    (": max(L(n), I) = I", "max", "min"),
    (": med(L(n), I, U(m)) = I", "U(m)", "L(m)"),
    (": shift(n) <= ⋁^n", "shift(n)", "shift(n+1)"),
    (": dual(L(n) U(m)) >= L(m)", ">= L(m)", ">= U(m)"),
    (": open(square(n)) <= I", "open", "close"),
    (": erode(rect(m, n+1)) <= erode(rect(m, n))", "erode(rect(m, n))", "erode(rect(m+1, n))"),
    (": L(n) C(n) = C(n)", "L(n)", "L(n+1)"),
    (": U(n) L(n) <= F(n)", "<=", ">="),
    (": M(m) L(n) M(n) <= M(m) U(m) M(n)", "L(n)", "U(n+1)"),
]
EVENTS = [
    (": (¬0)_X & (0)_Y = 0", "(¬0)_X", "(¬1)_X"),
    ("where m <= n: (¬0, 1..m, ¬m+1)_Y = 0", "m <= n", "m <= n+1"),
    (": (0..n)_X <= (0)_Z", "0..n", "1..n"),
    (": (0..n)_Y = (0..n)_X", "(0..n)_Y = (0..n)_X", "(1..n)_Y = (1..n)_X"),
    (": (0)_Y & (0)_X = (0)_Y", "= (0)_Y", "= (0)_X"),
    (": p (¬0)_Z & (0..n)_X + q = q", "0..n", "1..n"),
    (": (0..n)_Y (0)_Z = (0..n)_X (0)_Z", "(0..n)_Y", "(0..n)_Z"),
    (": sum(i = 1..n, p^i (¬0, 1..i, ¬i+1)_Y) = 0", "1..n,", "1..n+1,"),
    ("where m <= n: phi(U(n) U(m)) = phi(U(n))", "m <= n", "m <= n+1"),
    (": q phi(M(n) L(n) L(n)) + p = p + q phi(M(n) L(n))", "L(n) L(n)", "L(n) U(n)"),
    (": phi(L(n) U(n)) <= phi(M(n))", "<=", ">="),
]


@pytest.fixture(autouse=True)
def little_effort():
    """It is enough for each true statement here. More would go on the searches that must fail."""
    with limits(effort=0.1):
        yield


@pytest.mark.parametrize(("statement", "old", "new"), FILTERS + EVENTS)
def test_a_law_is_proved_and_its_neighbour_refuted_at_the_least_values(statement, old, new):
    step = last_step(f"{HEADER} theorem t {statement}")
    assert step.verdict == "proved"
    assert last_step(f"{HEADER} theorem t {statement} by {', '.join(step.rules)}").verdict == "proved"

    neighbour = f"{HEADER} theorem t {statement.replace(old, new)}"
    step, claim = last_step(neighbour), claim_of(neighbour)
    assert step.verdict == "refuted"
    points = least_points(claim.conditions, claim.parameters)
    assert dict(step.witness.values) == next(point for point in points if false_by_brute_force(claim, point))


@pytest.mark.parametrize(
    ("statement", "reasons", "too_few"),
    [
        ("I <= ⋁^n", "pointwise", "definition"),
        ("M(m) L(n) <= M(m)", "lowers", "widest"),
        ("U(n) U(n+1) = U(n+1)", "widest", "lowers"),
        ("phi(M(n)) <= phi(U(n) L(n))", "sandwich, order", "sandwich"),
    ],
)
def test_a_step_uses_only_its_reasons(statement, reasons, too_few):
    assert last_step(f"{HEADER} theorem t: {statement} by {reasons}").verdict == "proved"
    assert last_step(f"{HEADER} theorem t: {statement} by {too_few}").verdict == "open"


def test_an_induction_uses_only_its_reasons():
    """The search is asked directly, since looking for a witness among the large C(n) is slow."""
    assert last_step(f"{HEADER} theorem t: F(n) <= C(n) by pointwise, induction on n").verdict == "proved"
    claim = claim_of(f"{HEADER} theorem t: F(n) <= C(n)")
    assert Search(claim, Reasons(frozenset(["pointwise"]), induction="n")).by_laws()
    assert not Search(claim, Reasons(frozenset(["lowers"]))).by_laws()


def test_a_law_holds_on_any_source_but_independence_does_not():
    header = "param n >= 1 stationary W theorem t: (0..n)_{U(n) W} ="
    assert check(f"{header} (0..n)_W by pointwise").verdict == "proved"
    assert check(f"{header} (0..n-1)_W (0)_W by pointwise").verdict == "refuted"


def test_a_late_failure_is_found():
    step = last_step("param n >= 1 theorem t: L(40) <= L(n)")
    assert (step.verdict, dict(step.witness.values)) == ("refuted", {"n": 41})


def test_the_witness_is_an_input_on_which_the_sides_differ():
    text = "theorem t: L(1) U(1) <= U(1) L(1)"
    claim, given = claim_of(text), last_step(text).witness.input
    signal = defaultdict(int, {(int(site.strip("x[]")), 0): bit for site, bit in given.items()})
    assert (brute.output(claim.left, signal), brute.output(claim.right, signal)) == (1, 0)


@pytest.mark.parametrize("name", ["pointwise", "lowers", "widening", "widest", "smoothed", "sandwich"])
def test_a_file_keeps_its_own_meaning_of_a_name(name):
    assert check(f"param n >= 1 filter {name} = ⋁^n theorem t: I <= {name}").verdict == "proved"
    report = check(f"param n >= 1 theorem {name}: p = q theorem t: L(n) <= I by {name}")
    assert [theorem.verdict for theorem in report.theorems] == ["refuted", "open"]
