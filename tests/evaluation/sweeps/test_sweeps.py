from unittest.mock import patch

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, reject
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError
from expcalc.base.limits import limits
from expcalc.evaluation.bdd import managers
from expcalc.evaluation.circuit.events import pattern_of
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import inputs_of
from expcalc.evaluation.iid import any_filter, filter_measures
from expcalc.evaluation.support.work import Work
from expcalc.evaluation.sweeps import build, product, scouting, sums
from expcalc.evaluation.sweeps.plan import Plan
from expcalc.syntax.load import parse_filter, parse_term
from tests import brute
from tests.evaluation.examples import (
    Q,
    by_brute_force,
    events,
    line_entries,
    line_filters,
    plane_entries,
    plane_filters,
    value,
)

any_events = events(line_filters, line_entries(4, 2, 3)) | events(plane_filters, plane_entries)


def only_sweeps():
    return patch.object(any_filter, "diagram_if_small", lambda *_: None)


def plan_of(text):
    builder = GateBuilder()
    pattern = pattern_of(parse_term(text), builder)
    if not pattern:  # certain or impossible, so nothing is swept
        reject()
    return Plan(pattern, builder.gates, inputs_of(builder.gates, [block[:4] for block in pattern]))


def swept(text):
    return sums.chance(build.table_of(plan_of(text), Work(), 0), Work())


@given(any_events)
def test_a_sweep_agrees_with_brute_force(text):
    assert by_brute_force(brute.value, parse_term(text)) == swept(text)


@given(any_events)
def test_large_tables_are_joined_two_at_a_time(text):
    with patch.object(build, "LARGE", 0):
        assert value(text, method="diagram") == swept(text)


@given(any_events)
def test_states_that_share_a_hash_stay_apart(text):
    with patch.object(product, "MIXER", np.uint64(0)):
        assert by_brute_force(brute.value, parse_term(text)) == swept(text)


@given(any_events, st.fractions(0, 1, max_denominator=9))
def test_a_value_at_a_number_is_the_polynomial_there(text, p):
    at, plan = fmpq(p.numerator, p.denominator), plan_of(text)
    found = sums.chance_at(build.table_of(plan, Work(), 0), at, Work())
    assert found == value(text, method="diagram")(at)


@given(line_filters | plane_filters)
def test_the_window_and_robustness_agree_with_brute_force(text):
    f = parse_filter(text)
    with only_sweeps():
        assert by_brute_force(brute.window, f) == filter_measures.window(f)
        assert brute.robustness(f) == filter_measures.robustness(f)


@pytest.mark.parametrize(
    "text",
    [
        "(0)_{M(1) M(70) X}",  # counts of three digits, and weights past one byte
        "(0..40, ¬50..¬60)_{M(2) M(1) X}",
        "(0)_{weighted_median(40000, 1, 70001, 2, 30001) M(2) X}",
        "((0,0))_{median(square(3)) median(square(3)) X}",
        "(¬(0,0))_{close(diamond(1)) open(square(3)) X}",
        "(0)_{M(4) M(4) M(4) X}",  # levels of more than one chunk
    ],
)
def test_a_sweep_agrees_with_oxidd_past_brute_force(text):
    assert value(text, method="diagram") == swept(text)


def test_levels_with_more_nodes_than_two_bytes_can_number():
    phi = value("phi(M(6) M(6) M(6))")
    assert phi == 1 - phi(Q)
    order = next(k for k, c in enumerate(phi.coeffs()) if c)
    assert filter_measures.robustness(parse_filter("M(6) M(6) M(6)")) == (order, order)


@given(st.integers(1, 3), st.integers(2, 4), st.sampled_from([(1, 3), (3, 5), (1, 7)]))
def test_the_cost_is_the_same_with_the_axes_exchanged(rows, columns, inner):
    costs = []
    for a, b, c, d in ((rows, columns, *inner), (columns, rows, *inner[::-1])):
        work = Work()
        build.table_of(plan_of(f"((0,0))_{{erode(rect({a}, {b})) median(rect({c}, {d})) X}}"), work, 0)
        costs.append(work.spent)
    assert max(costs) < 1.5 * min(costs)


@pytest.mark.parametrize("text", ["M(12) M(12) M(12)", "close(square(6)) open(square(6))", "open(diamond(9))"])
def test_hopeless_work_is_refused_early_and_points_to_simulation(text):
    spent = []
    foresee = Work.foresee

    def watched(work, units):
        spent.append(work.spent)
        foresee(work, units)

    with patch.object(Work, "foresee", watched), pytest.raises(BudgetError) as error:
        value(f"phi({text})")
    assert "simulate" in error.value.hint
    assert spent[-1] < Work().allowed // 10


def test_a_hopeless_diagram_is_not_given_more_room():
    work = Work()
    with patch.object(Work, "foresee", autospec=True, side_effect=Work.foresee) as foresee, pytest.raises(BudgetError):
        filter_measures.phi(parse_filter("M(12) M(12) M(12)"), "diagram", work)
    assert work.spent - foresee.call_args.args[1] < work.allowed // 10


def test_a_sweep_stops_at_the_limit_on_memory():
    with limits(memory_mib=1), pytest.raises(BudgetError, match="1 MiB"):
        value("phi(M(5) M(5) M(5))")


def with_little_room_at_first():
    return patch.object(managers, "FIRST_CAPACITY", 1 << 10)


@pytest.mark.parametrize("weight", [10**10, 10**30])
def test_weights_past_a_machine_integer_are_not_swept(weight):
    with with_little_room_at_first():
        found = value(f"phi(M(3) M(3) weighted_median({weight}, {weight}, {weight + 1}))")
    assert found == value("phi(M(3) M(3) M(1))")


def test_an_opening_in_its_own_order_is_not_refused_for_the_cost_of_a_sweep():
    refusing = patch.object(scouting, "refuse_if_hopeless", side_effect=BudgetError("too wide for a sweep"))
    with with_little_room_at_first(), refusing:
        assert value("phi(open(square(4)))", method="diagram") == value("phi(open(square(4)))")
        with pytest.raises(BudgetError, match="too wide"):
            value("phi(M(3) M(3) M(3))", method="diagram")


def test_scouting_gives_up_on_a_deep_thin_diagram():
    with patch.object(Work, "foresee", autospec=True) as foresee:
        scouting.refuse_if_hopeless(plan_of("(0)_{C(10) C(10) X}"), Work())
    assert 0 < foresee.call_count <= scouting.SCOUTED_LEVELS


def test_a_tall_fraction_costs_little_more_than_the_polynomial():
    at, text, works = fmpq(10**300 + 1, 3 * 10**300 + 7), "(0)_{M(8) M(2) X}", [Work(), Work()]
    builder = GateBuilder()
    pattern = pattern_of(parse_term(text), builder)
    with only_sweeps():
        poly, number = (
            any_filter.chance(pattern, builder.gates, *pair) for pair in zip((None, at), works, strict=True)
        )
    assert number == poly(at) == value(text, method="diagram")(at)
    assert works[1].spent < 1.1 * works[0].spent


@pytest.mark.parametrize(("units", "sweeps"), [(any_filter.DEEP_WORK_PER_LEVEL, 0), (1, 1)])
def test_a_deep_thin_diagram_is_swept_only_if_oxidd_runs_out_of_its_share(units, sweeps):
    text = "phi(max(C(5), F(5)))"
    with (
        only_sweeps(),
        patch.multiple(any_filter, MANY_LEVELS=1_000, DEEP_WORK_PER_LEVEL=units),
        patch.object(build, "table_of", side_effect=build.table_of) as table_of,
    ):
        assert value(text) == value(text, method="diagram")
    assert table_of.call_count == sweeps
