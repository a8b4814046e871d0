import operator

import pytest
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError
from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.run_lengths import edge_weights
from expcalc.evaluation.support.work import Work
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.evaluation.examples import (
    Q,
    by_brute_force,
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


polynomials = st.lists(st.integers(-9, 9), max_size=30).map(fmpz_poly)
cuts = st.builds(edge_weights.Cut, st.booleans(), st.integers(0, 9), polynomials, polynomials)


@given(st.integers(0, 60).flatmap(lambda count: st.lists(cuts, min_size=count, max_size=count)))
def test_the_product_tree_agrees_with_one_stage_at_a_time(cuts):
    p = fmpz_poly([0, 1])
    tree = edge_weights.ProductTree(p, cuts, Work())
    state = edge_weights.stage_by_stage(edge_weights.source_state(p), cuts, operator.mul)
    assert tree.edge() == state.edge
    assert tree.low_mass() == edge_weights.settled(state, operator.mul).mass


@given(cascades(2, 4))
def test_phi_and_robustness_agree_with_brute_force(text):
    f = parse_filter(text)
    assert filter_measures.phi(f, "runs") == by_brute_force(brute.phi, f)
    assert filter_measures.robustness(f) == brute.robustness(f)


@given(st.lists(st.integers(0, 6), max_size=16), st.integers(0, 2), st.booleans())
def test_robustness_gives_the_orders_of_phi(radii, growth, high):
    stages = [f"{'⋁⋀'[(i + high) % 2]}^{radius + growth * i}" for i, radius in enumerate(radii)]
    f = parse_filter(" ".join(reversed(stages)) or "shift(0)")
    phi = filter_measures.phi(f, "runs")
    orders = tuple(next(k for k, c in enumerate(poly.coeffs()) if c) for poly in (phi, 1 - phi(Q)))
    assert filter_measures.robustness(f) == orders


def test_robustness_takes_little_work_where_phi_is_out_of_reach():
    lower, upper = filter_measures.robustness(parse_filter("C(150)"), Work(500_000))
    assert (upper, lower) == filter_measures.robustness(parse_filter("F(150)"), Work(500_000))


def test_a_product_tree_that_cannot_be_finished_is_not_begun(monkeypatch):
    f, work = parse_filter("C(40)"), Work()
    filter_measures.phi(f, "runs", work)
    monkeypatch.setattr(Work, "product", lambda *_: pytest.fail("a product was begun"))
    with pytest.raises(BudgetError, match="units of work"):
        filter_measures.phi(f, "runs", Work(work.spent * 3 // 4))
