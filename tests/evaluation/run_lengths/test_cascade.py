import pytest
from hypothesis import given
from hypothesis import strategies as st

from expcalc.evaluation.iid import filter_measures
from expcalc.syntax.load import parse_filter
from tests.evaluation.examples import (
    cascades,
    events,
    spaced_entries,
    value,
)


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


@pytest.mark.parametrize("text", ["C(9)", "F(9)", "⋀^9 C(6) ⋁^11 F(5)", "L(12) U(3) L(20) U(25) ⋀^4 U(31) C(3)"])
def test_the_product_tree_agrees_with_diagrams(text):
    f = parse_filter(text)
    assert filter_measures.phi(f, "runs") == filter_measures.phi(f, "diagram")
