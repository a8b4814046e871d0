"""Apart, Sweep, Renew and Unroll keep the value that brute force gives, wherever the kernel makes them."""

import random
from contextlib import suppress

import pytest

from expcalc.kernel.cases import Refused
from expcalc.kernel.distant_moves import Apart, Renew, Sweep
from expcalc.kernel.goals import Goal
from expcalc.kernel.terms_to_pieces import Unroll
from expcalc.model.affine import Affine
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.checking import at, claim_of
from tests.kernel.test_values_are_kept import P, value_of

CASCADES = ["⋁^1", "⋀^2", "U(1)", "⋁^1 ⋀^2", "L(1) U(1)", "C(1)"]
OTHERS = ["M(1)", "dilate({0, 2})", "weighted_median(1, 2, 2)", "max(shift(-1), ⋀^1)", "dual(⋁^1)"]


def is_made(term, move, header="param n >= 0", values=(0, 1, 3)):
    """Whether the kernel makes the move, which must then keep the value."""
    claim = claim_of(f"{header} theorem t: {term} = 0")
    start = Goal.start(claim)
    with suppress(Refused):
        goal = start.rewritten(lambda case, piece: move)
        for n in values if claim.left.variables else [0]:
            assert value_of(goal.pieces, {"n": n}, False) == at(brute.value(claim.left, {"n": n}), P), (term, move)
        return goal is not start
    return False


@pytest.mark.parametrize("filter", CASCADES + OTHERS)
def test_two_sites_are_apart_exactly_when_they_read_no_site_in_common(filter):
    made = [is_made(f"(0, ¬{gap})_{{{filter} X}}", Apart(0, (0,))) for gap in range(1, 7)]
    read = {x for x, _ in brute.reach(parse_filter(filter))}
    assert made == [read.isdisjoint(x + gap for x in read) for gap in range(1, 7)]


@pytest.mark.parametrize("filter", CASCADES + OTHERS)
def test_a_sweep(filter):
    generator = random.Random(filter)
    for sites in ("¬0..¬n", "0, ¬1..¬n+1", "¬0, 2..n+2", "0, ¬3"):
        assert is_made(f"({sites})_{{{filter} X}}", Sweep(0, Affine(-3), generator.randint(3, 8)))


@pytest.mark.parametrize("filter", CASCADES + OTHERS[:3])
@pytest.mark.parametrize("events", [("0, ¬1..¬4", "0..3, ¬4"), ("¬0, 1, 4", "¬0..¬2, 3")])
def test_renewal_is_for_cascades_of_intervals(filter, events):
    term = " ".join(f"({sites})_{{{filter} X}}" for sites in events)
    assert is_made(term, Renew((0, 1), (1, 1))) == (filter in CASCADES)


@pytest.mark.parametrize(
    "clauses",
    [
        "let f(0) = 1 let f(1) = p let f(k) = q f(k-1) + k p f(k-2)",
        "let f(k) = p^k where k <= 1 let f(1) = 7 let f(k) = (¬0..¬k)_X - f(k-2)",
        "let f(0) = q let f(k) = n + sum(i = 0..k-1, p^i f(i))",
    ],
)
def test_unrolling(clauses):
    assert is_made("f(n)", Unroll(0), f"param n >= 0 {clauses}", range(5))
