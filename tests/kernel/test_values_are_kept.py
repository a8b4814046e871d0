"""Every move, and the collecting after it, keeps the value that brute force gives."""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError
from expcalc.base.limits import Budget
from expcalc.kernel.cases import spending
from expcalc.kernel.goals import Goal
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.layers import DEFAULT_SOURCE
from expcalc.model.validity import dimension
from expcalc.proving.readback.layers import LayerTerms
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import lemmas
from expcalc.proving.search.attempt import Attempt
from expcalc.proving.search.plan import run
from tests import brute
from tests.checking import WORDS, at, claim_of, false_by_brute_force
from tests.random_terms import expressions

P = Fraction(2, 7)
RULES = ["definition", "unfold", "split", "independence", "reflect", "runs", "vanish", "collapse"]


@cache
def value_of_factor(term):
    """Most factors of one stop are still there at the next."""
    return at(brute.value(term), P)


def value_of(pieces, point, planar):
    """Sums each piece term by term."""
    layers = LayerTerms(DEFAULT_SOURCE, [], Conditions(), planar)

    def number(coefficient, values):
        return sum(c * prod(values[x] ** k for x, k in powers.items()) for powers, c in coefficient.monomials())

    total = 0
    for piece in pieces:
        for indices in piece.cell.substitute(point).points(piece.indices):
            numbers = {name: Affine(value) for name, value in (point | indices).items()}
            values = point | indices | {"p": P, "q": 1 - P}
            term = number(piece.coefficient, values)
            term *= prod(number(base, values) ** int(exponent.substitute(numbers)) for base, exponent in piece.powers)
            total += term * prod(value_of_factor(layers.factor(x.substitute(numbers))) for x in piece.factors)
    return total


def stops_of(claim, rules):
    """The first goal, and the goal after each sweep of moves, as far as a small budget goes."""
    attempt = start = None
    with spending(Budget(1_500, "units")), suppress(BudgetError):
        start = Goal.start(claim)
        run(attempt := Attempt(start, Reasons(rules)))
    return [start, *(entry.goal for entry in attempt.trail)] if attempt else []


def test_each_stop_of_a_rewriting_has_the_value_of_the_term():
    checked = []  # the number of stops that brute force could evaluate, for each term

    @given(expressions, st.sets(st.sampled_from(RULES), max_size=4), st.integers(0, 2), st.integers(0, 2))
    def sample(expression, left_out, n, m):
        claim = claim_of(f"param n >= 0, m >= 0 theorem t: {expression} = 0")
        point = {"n": n, "m": m}
        checked.append(0)
        with suppress(brute.TooWide):
            expected = at(brute.value(claim.left, point), P)
            for goal in stops_of(claim, frozenset(RULES) - left_out):
                assert value_of(goal.pieces, point, dimension(claim.left) == 2) == expected
                checked[-1] += 1

    sample()
    assert sum(stops >= 1 for stops in checked) >= len(checked) / 2, checked
    assert sum(stops >= 3 for stops in checked) >= len(checked) / 10, checked


@pytest.mark.parametrize("name", list(lemmas()))
def test_each_lemma_is_true_on_every_short_periodic_word(name):
    """The words include each one's complement, which is the dual lemma."""
    claim = lemmas()[name].claim
    bounded = claim.conditions.plus(*(5 - Affine.of(x) for x in claim.parameters))
    points = list(bounded.points(claim.parameters))
    assert len(points) >= 6
    assert "0110" in WORDS
    assert not any(false_by_brute_force(claim, point) for point in points)


@given(
    st.sampled_from(["⋁", "⋀"]), st.integers(0, 3), st.integers(1, 9), st.booleans(), st.sampled_from(list(lemmas()))
)
def test_each_lemma_and_its_dual_keep_the_value(stage, radius, length, high, name):
    outer, inner = ("¬", "") if high else ("", "¬")
    events = f"({outer}0, {inner}1..{length - 1}, {outer}{length})_B + ({inner}0..{length})_B"
    claim = claim_of(f"layer B = {stage}^{radius} X theorem t: {events} = 0")
    attempt = run(Attempt(Goal.start(claim), Reasons(frozenset([name]))))
    assert value_of(attempt.goal.pieces, {}, False) == at(brute.value(claim.left), P)
