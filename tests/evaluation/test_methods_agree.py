from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from expcalc.evaluation.circuit.gates import network_of, reach
from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.iid.evaluate import evaluate, evaluate_at
from expcalc.syntax.load import parse_filter, parse_term
from tests import brute
from tests.evaluation.examples import (
    by_brute_force,
    cascades,
    events,
    line_entries,
    line_filters,
    plane_entries,
    plane_filters,
    spaced_entries,
    value,
)


@given(events(cascades(2, 3), spaced_entries(2, 1, 3), parts=1))
def test_all_methods_agree_on_small_cascades(text):
    term = parse_term(text)
    expected = by_brute_force(brute.value, term)
    assert [evaluate(term, method) for method in ("auto", "runs", "diagram")] == [expected] * 3


@given(events(cascades(10, 3), spaced_entries(12, 8, 5), parts=1))
def test_run_lengths_agree_with_diagrams_on_wide_cascades(text):
    assert value(text, method="runs") == value(text, method="diagram")


@given(events(cascades(5, 2), spaced_entries(5, 3, 2), parts=3))
def test_joint_events_on_cascades_agree_with_diagrams(text):
    assert value(text) == value(text, method="diagram")


@given(cascades(3, 2), st.sampled_from("⋁⋀"), st.integers(0, 4), spaced_entries(3, 5, 2), spaced_entries(3, 5, 2))
def test_run_lengths_take_joint_events_along_a_cascade(lower, sign, radius, first, second):
    text, layers = f"({first})_A & ({second})_B", f"layer A = {lower} X layer B = {sign}^{radius} A"
    assert value(text, layers, "runs") == value(text, layers, "diagram")


@given(events(line_filters, line_entries(4, 2, 3)) | events(plane_filters, plane_entries))
def test_any_event_agrees_with_brute_force(text):
    term = parse_term(text)
    assert evaluate(term) == evaluate(term, "diagram") == by_brute_force(brute.value, term)


@given(
    events(cascades(9, 3), spaced_entries(6, 4, 3), parts=1) | events(line_filters, line_entries(3, 1, 2)), st.data()
)
def test_a_value_is_the_polynomial_there(text, data):
    p = data.draw(st.fractions(0, 1, max_denominator=9))
    expected = value(text)(fmpq(p.numerator, p.denominator))
    assert evaluate_at(parse_term(text), p) == Fraction(int(expected.p), int(expected.q))


@given(line_filters | plane_filters | cascades(3, 3))
def test_what_is_said_of_a_filter_agrees_with_brute_force(text):
    f = parse_filter(text)
    window = by_brute_force(brute.window, f)
    assert reach(network_of(f)) == brute.reach(f)
    assert filter_measures.window(f) == window
    assert filter_measures.phi(f) == brute.phi(f)
    assert filter_measures.robustness(f) == brute.robustness(f)
    assert filter_measures.rank_probabilities(filter_measures.phi(f), len(window)) == brute.rank_probabilities(f)


@given(cascades(14, 6))
def test_robustness_is_the_order_of_phi_at_each_end(text):
    f = parse_filter(text)
    phi = filter_measures.phi(f)
    ends = phi, 1 - phi(type(phi)([1, -1]))
    assert filter_measures.robustness(f) == tuple(next(k for k, c in enumerate(end.coeffs()) if c) for end in ends)


@pytest.mark.parametrize("text", ["C(9)", "F(9)", "⋀^9 C(6) ⋁^11 F(5)", "L(12) U(3) L(20) U(25) ⋀^4 U(31) C(3)"])
def test_the_product_tree_agrees_with_diagrams(text):
    f = parse_filter(text)
    assert filter_measures.phi(f, "runs") == filter_measures.phi(f, "diagram")
