from fractions import Fraction
from unittest.mock import patch

from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import reach
from expcalc.evaluation.iid import event_probability, filter_measures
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


@given(line_filters, cascades(3, 3), line_entries(2, 1, 2), st.sampled_from(["", " & (¬1)_{B}", " & (0)_X"]))
def test_cases_on_a_cascade_agree_with_diagrams(small, cascade, entries, more):
    text = f"({entries})_{{{small} M(1) B}}{more}"
    layer = f"layer B = {cascade} ⋁^6 ⋀^7 X"
    with patch.object(event_probability, "WIDE", 1):
        assert value(text, layer) == value(text, layer, "diagram")


def test_a_median_of_a_cascade_that_no_diagram_holds():
    # The cascade leaves no single site between two of the other colour, so the median changes nothing.
    assert value("phi(M(1) C(30))") == value("phi(C(30))")
    assert value("phi(M(2) ⋁^1 ⋀^2 ⋁^150)") == value("phi(M(2) ⋁^1 ⋀^2 ⋁^150)", method="diagram")
