"""Counting the low sites in the windows of rank filters gives the value that enumeration does."""

import random

import pytest

from expcalc.kernel.goals import Goal
from expcalc.kernel.moves import Setting
from expcalc.kernel.rank_moves import Count
from tests import brute
from tests.checking import at, claim_of
from tests.kernel.test_values_are_kept import P, value_of

RANKS = [
    "R(n, n+1)",
    "R(1, 2)",
    "R(n+1, 2)",
    "R(n, n)",
    "rank(n+1, {0..n+2})",
    "rank(2, {-2, 0..n+1})",
]
WEIGHTED = ["weighted_median(1, 3, 1, 1, 1)", "weighted_median(2, 1, 2)"]
SITES = ["0", "1", "-1", "2", "n", "0..1"]
POINTS = [{"n": n} for n in (1, 2, 3)]


def random_event(chance):
    def site(choices):
        return chance.choice(["", "¬"]) + chance.choice(choices)

    parts = [f"({site(SITES)})_{{{chance.choice(RANKS + WEIGHTED)} X}}"]
    parts += [f"({site(SITES[:4])})_{{{chance.choice(RANKS)} X}}"] * (chance.random() < 0.5)
    return " & ".join(parts + [f"({site([*SITES, '1..n'])})_X"] * (chance.random() < 0.5))


@pytest.mark.parametrize("seed", range(16))
def test_counting_keeps_the_value(seed):
    claim = claim_of(f"param n >= 1 theorem t: {random_event(random.Random(seed))} = 0")

    pieces = [part for piece in Goal.start(claim).pieces for part in Count(0).apply(piece, Setting(claim))]
    assert all(factor.kind == "binomial" for piece in pieces for factor in piece.factors)
    for point in POINTS:
        assert value_of(pieces, point, False) == at(brute.value(claim.left, point), P), point
