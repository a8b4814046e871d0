import re
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError
from expcalc.base.limits import limits
from expcalc.evaluation.compare import compare
from expcalc.syntax.load import parse_term
from tests import brute
from tests.evaluation.claims import RELATIONS, claim, related
from tests.evaluation.examples import (
    STATIONARY,
    by_brute_force,
    cascades,
    events,
    line_entries,
    line_filters,
    plane_entries,
    plane_filters,
)

WORDS = ["".join(letters) for size in range(1, 7) for letters in product("01", repeat=size)]


def stationary(text):
    return claim(text, "stationary W")


def assert_refuted_on_its_word(left, relation, right):
    found = compare(left, relation, right)
    values = [brute.value_on_word(side, found.word) for side in (left, right)]
    assert not related(values[0], relation, values[1])
    assert [found.left, found.right] == [fmpq(value.numerator, value.denominator) for value in values]
    return found


@pytest.mark.parametrize(
    "text",
    [
        "(0, ¬1)_W = (¬0, 1)_W",
        "(0, ¬1, 2)_{⋁^1 W} = 0",
        "(0, ¬1..¬4, 5)_{⋁^1 W} = (0, 1, ¬2, ¬4, 5, 6)_W",
        "(¬0..¬200)_W = 1 - 201(0)_W + sum(i = 0..199, (200-i)(0, ¬1..¬i, i+1)_W)",
        "(0, ¬1..¬1000)_W = (¬1..¬1000, 1001)_W",
        "(0, ¬1000000)_W = (¬0, 1000000)_W",
        "((0,0), ¬(1,1))_W = (¬(0,0), (1,1))_W",
        "((0,0))_{dilate(square(2)) W} = ((5,5), (5,6), (6,5), (6,6))_W",
        "(0)_W (¬0)_W = (0)_W - (3)_W^2",
        "((0, ¬1)_W + (0, 1)_W)^3 = (0)_W^2 (1 - (¬0)_W)",
        "(0, ¬1)_W (0, 2)_W = (¬0, 1)_W ((0, 1, 2)_W + (0, ¬1, 2)_W)",
        "(0, 1)_W <= (0)_W",
        "(0, ¬2)_W <= 2(0, ¬1)_W",
        "(0, ¬1..¬3, 4)_W <= 1/4",
        "(0)_{M(1) W} >= (0)_{L(1) U(1) W}",
        "(0..500)_W <= (7..90)_W + (¬1, 3)_W - (3, ¬1)_W + 0(1)_W + (0..500)_W",
        "(0..500)_W <= (7..90)_W",
        "((0,0), (1,1))_W <= ((1,1))_W",
        "(0)_W (¬1)_W >= 0",
    ],
)
def test_true_of_every_stationary_source(text):
    assert compare(*stationary(text)) is None


@pytest.mark.parametrize(
    "text",
    [
        "(0, 1, 3)_W = (0, 2, 3)_W",
        "(0, 1)_{⋁^0 W} = 0",
        "(0, 1)_W = (0)_W^2",
        "(0, ¬1..¬4, 5)_W (0)_W = 0",
        "(0, ¬1..¬10, 11)_W (¬0, 1)_W^2 = 0",
        "(0, ¬1..¬9, 10, 11, ¬12, 13)_W = (0, ¬1, 2, 3, ¬4..¬12, 13)_W",
        "((0,0), (1,0), (0,1))_W = ((0,0), (1,0), (1,1))_W",
        "((0,0), ¬(1,0), ¬(2,0), (3,3), ¬(3,2), (1,2), (5,0), ¬(4,4))_{erode({(0,0), (0,1)}) W} = 0",
        "(0, ¬1..¬5, 6)_W <= 1/7",
        "(0, ¬1..¬5, 6)_W + (0, ¬1..¬4, 5, 6)_W <= 1/7",
        "(0)_W >= (¬0)_W",
        "(0, ¬1..¬30, 31)_{⋁^1 W} = (0, 1, ¬2, ¬30, 31, 32)_W",
        "(0, ¬1..¬21, 22)_{⋁^20 W} = 0",
    ],
)
def test_a_word_refutes_what_is_false_of_some_stationary_source(text):
    assert_refuted_on_its_word(*stationary(text))


@pytest.mark.parametrize(
    "text",
    [
        "(0, ¬1..¬1000, 1001)_W = 0",
        "(0, ¬1..¬1001, 1002)_{⋁^1000 W} = 0",
        "(0, ¬1..¬2003, 2004)_{⋁^1000 W} = (0..1000, ¬1001, ¬2003, 2004..3004)_W",
        "(¬0, 1..2001, ¬2002)_{⋀^2000 ⋁^1000 W} = 0",
        "(¬0..¬1000)_W = 1 - 1001(0)_W + sum(i = 0..998, (1000-i)(0, ¬1..¬i, i+1)_W)",
        "(0, ¬1..¬1000, 1001)_W <= 0",
    ],
)
def test_long_witnesses_need_little_effort(text):
    with limits(effort=0.05):
        found = compare(*stationary(text))
    assert found.left != found.right
    assert set(found.word) == {"0", "1"}


def test_a_mixture_refutes_what_holds_of_short_words():
    # Short words never come near 1/4, since each change of colour costs both events three phases.
    found = compare(*stationary("(0..3)_W (¬0..¬3)_W <= 6/25"))
    assert (found.word, found.left, found.right) == ("0 or 1, each with chance 1/2", fmpq(1, 4), fmpq(6, 25))


def test_a_mixture_refutes_an_equation_whose_events_share_no_short_word():
    found = compare(*stationary("(0..6)_W (¬0..¬6)_W (0, ¬1, 2, ¬3, 4)_W = 0"))
    mixture = re.findall(r"([01]{1,}) with chance ([\d/]+)", found.word) or [
        (word, found.word.split()[-1]) for word in found.word.split(",")[0].split(" or ")
    ]
    assert sum(Fraction(chance) for _, chance in mixture) == 1
    expected = 1
    for event in stationary("(0..6)_W (¬0..¬6)_W (0, ¬1, 2, ¬3, 4)_W = 0")[0].factors:
        expected *= sum(brute.value_on_word(event, word) * Fraction(chance) for word, chance in mixture)
    assert found.left == fmpq(expected.numerator, expected.denominator) != 0


def test_an_inequality_that_is_not_decided_is_not_called_true():
    with pytest.raises(BudgetError):
        compare(*stationary("(0)_W^2 <= (0)_W"))


def combinations(event):
    terms = st.builds("{}{}".format, st.sampled_from(["", "2", "1/2 "]), event)
    return st.lists(terms, min_size=1, max_size=3).map(" + ".join)


SMALL_SUMS = combinations(events(st.just("I") | cascades(1, 1), line_entries(3, 1, 3), "W"))


@given(SMALL_SUMS, RELATIONS, SMALL_SUMS)
def test_linear_claims_agree_with_short_words(left, relation, right):
    left, right = (parse_term(text, STATIONARY) for text in (left, right))
    if compare(left, relation, right) is None:
        assert all(related(brute.value_on_word(left, w), relation, brute.value_on_word(right, w)) for w in WORDS[::3])
    else:
        assert_refuted_on_its_word(left, relation, right)


@settings(max_examples=30)
@given(
    st.tuples(events(line_filters, line_entries(3, 1, 2), "W"), line_filters, st.integers(-3, 9).map(str))
    | st.tuples(events(plane_filters, plane_entries, "W", 1), plane_filters, st.just("(2,1)"))
)
def test_splitting_on_a_site_is_proved_and_dropping_a_half_is_not(example):
    event, layer, site = example
    low, high = (f"{event} & ({bar}{site})_{{{layer} W}}" for bar in ("", "¬"))
    assert compare(*stationary(f"{event} = {low} + {high}")) is None
    dropped = stationary(f"{event} = {low}")
    if by_brute_force(brute.value, parse_term(high.replace("W}", "X}"))) == 0:
        assert compare(*dropped) is None
    else:
        assert_refuted_on_its_word(*dropped)
