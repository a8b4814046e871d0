import re
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.base.limits import limits
from expcalc.evaluation.algebra.sign_on_unit_interval import negative_point
from expcalc.evaluation.compare import compare
from expcalc.evaluation.support.work import Work
from expcalc.syntax.load import parse_document, parse_filter, parse_side, parse_term
from tests import brute
from tests.evaluation.examples import (
    STATIONARY,
    P,
    by_brute_force,
    cascades,
    events,
    line_entries,
    line_filters,
    plane_entries,
    plane_filters,
)

RELATIONS = st.sampled_from(["=", "<=", ">="])
WORDS = ["".join(letters) for size in range(1, 7) for letters in product("01", repeat=size)]


def related(a, relation, b):
    return {"=": a == b, "<=": a <= b, ">=": a >= b}[relation]


def claim(text, definitions=""):
    left, relation, right = re.split("(?<!\\(i) (=|<=|>=) ", text)
    context = parse_document(definitions)
    return parse_side(left, context), relation, parse_side(right, context)


def stationary(text):
    return claim(text, "stationary W")


def assert_refuted_on_its_word(left, relation, right):
    found = compare(left, relation, right)
    values = [brute.value_on_word(side, found.word) for side in (left, right)]
    assert not related(values[0], relation, values[1])
    assert [found.left, found.right] == [fmpq(value.numerator, value.denominator) for value in values]
    return found


@given(st.tuples(line_filters, line_filters) | st.tuples(plane_filters, plane_filters), RELATIONS)
def test_filters_compare_as_by_brute_force(texts, relation):
    left, right = map(parse_filter, texts)
    found = compare(left, relation, right)
    assert (found is None) == by_brute_force(brute.holds, left, relation, right)
    if found:
        assert_refuted_by_its_input(left, relation, right, found)


def assert_refuted_by_its_input(left, relation, right, found):
    signal = {(*map(int, re.findall(r"-?\d+", site)), 0)[:2]: bit for site, bit in found.input.items()}
    outputs = [brute.output(side, signal) for side in (left, right)]
    assert [found.left, found.right] == outputs
    assert not related(outputs[0], relation, outputs[1])


@pytest.mark.parametrize(
    "text",
    [
        "U(4) L(4) <= F(4)",
        "L(4) U(4) >= C(4)",
        "U(4) L(4) <= M(4)",
        "L(40) L(41) = L(41)",
        "dual(⋁^3) = shift(3) ⋀^3",
        "open(square(3)) open(square(3)) = open(square(3))",
        "open({(0,0), (2,1), (0,3)}) <= I",
    ],
)
def test_laws_of_filters(text):
    assert compare(*claim(text)) is None


def test_filters_too_large_for_a_diagram_are_refuted_but_never_proved():
    with limits(effort=0.01):
        false = claim("C(14) <= F(14)")
        assert_refuted_by_its_input(*false, compare(*false))
        with pytest.raises(BudgetError):
            compare(*claim("F(14) <= C(14)"))


def test_an_input_names_its_sites():
    assert compare(*claim("⋀^1 = I")).input == {"-1": 0, "0": 1}
    assert compare(*claim("I <= stack(x[0, 1])")).input == {"(0,0)": 1, "(0,1)": 0}


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("phi(L(3) U(3)) <= phi(M(3))", True),
        ("phi(C(8)) <= phi(F(8))", True),
        ("p q <= 1/4", True),
        ("p q <= 1/4 - 1/1000000000000", False),
        ("(2p^2 - 1)^2 p q >= 0", True),
        ("(2p^2 - 1)^3 >= 0", False),
        ("(7p - 3)^2 (1000p - 1) >= 0", False),
        ("(1000p - 701)(1000p - 702)(2p - 1)^4 >= 0", False),
        ("p^2 <= p", True),
        ("p <= p", True),
        ("p^1000 <= 1/2", False),
        ("1 <= 0", False),
    ],
)
def test_inequalities_on_the_unit_interval(text, true):
    left, relation, right = claim(text)
    found = compare(left, relation, right)
    assert (found is None) == true
    if found:
        p = fmpq(found.p.numerator, found.p.denominator)
        assert 0 <= p <= 1
        assert not related(found.left(p), relation, found.right(p))


@given(st.lists(st.tuples(st.fractions(-1, 2, max_denominator=40), st.integers(1, 4)), max_size=5), st.booleans())
def test_a_negative_point_is_found_exactly_when_there_is_one(roots, negate):
    poly = fmpq_poly([-1 if negate else 1]) * (P**2 - P + fmpq(26, 100))
    for root, multiplicity in roots:
        poly *= (P - fmpq(root.numerator, root.denominator)) ** multiplicity
    marks = sorted({Fraction(0), Fraction(1), *(root for root, _ in roots if 0 < root < 1)})
    middles = [(marks[i] + marks[i + 1]) / 2 for i in range(len(marks) - 1)]
    found = negative_point(poly, Work())
    assert (found is not None) == any(poly(fmpq(x.numerator, x.denominator)) < 0 for x in middles)
    assert found is None or (0 < found < 1 and poly(found) < 0)


def test_an_equation_in_p_gives_both_polynomials():
    found = compare(*claim("phi(⋁^1) = p"))
    assert (found.left, found.right, found.p, found.word) == (P**2, P, None, None)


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


def test_what_cannot_be_compared():
    with pytest.raises(ExpcalcError, match="only with a filter"):
        compare(parse_filter("I"), "=", parse_term("p"))
    with pytest.raises(ExpcalcError, match="no relation"):
        compare(parse_term("p"), "<", parse_term("p"))
    with pytest.raises(ExpcalcError, match="no meaning"):
        compare(parse_term("(0)_W", STATIONARY), "=", parse_term("p"))
