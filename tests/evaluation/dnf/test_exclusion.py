import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError
from expcalc.base.limits import limits
from expcalc.evaluation.dnf.exclusion import probability, rows
from expcalc.evaluation.iid import filter_measures
from expcalc.syntax.load import parse_filter, parse_term
from tests import brute
from tests.evaluation.examples import by_brute_force, events, line_entries, line_filters, plane_entries, plane_filters


@given(st.lists(st.integers(1, 255), max_size=8))
def test_rows_hold_each_falsifying_string_once(conjunctions):
    found = list(rows(conjunctions))
    for highs in range(256):
        holding = [r for r in found if highs & r.high == r.high and all(wildcard & ~highs for wildcard in r.wildcards)]
        assert len(holding) == all(conjunction & ~highs for conjunction in conjunctions)


def test_one_wildcard_stands_for_many_strings():
    assert list(rows([2**40 - 1])) == [(0, (2**40 - 1,))]


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_agrees_with_the_other_methods_on_the_ceiling(n):
    node = parse_filter(f"C({n})")
    assert (
        filter_measures.phi(node, "exclusion")
        == filter_measures.phi(node, "runs")
        == filter_measures.phi(node, "diagram")
    )


@given(line_filters | plane_filters)
def test_agrees_with_diagrams_on_random_filters(text):
    node = parse_filter(text)
    try:
        with limits(effort=0.05):
            found = probability(filter_measures.low_output(node))
    except BudgetError:  # a few deep 2-D filters have vast normal forms
        reject()
    assert found == filter_measures.phi(node, "diagram")


@given(events(line_filters, line_entries(3, 1, 3)) | events(plane_filters, plane_entries))
def test_barred_and_joint_events_agree_with_brute_force(text):
    event = parse_term(text)
    expected = by_brute_force(brute.value, event)
    assert probability(event) == expected


@pytest.mark.parametrize(("text", "expected"), [("()_X", 1), ("(0, ¬0)_X", 0), ("(¬0)_X & (0)_{U(1) X}", 0)])
def test_certain_and_impossible_events(text, expected):
    assert probability(parse_term(text)) == expected


@pytest.mark.parametrize("text", ["C(30)", "M(40)", "dilate(20000)", "close(square(5))"])
def test_stops_at_its_budget(text):
    with limits(effort=0.01), pytest.raises(BudgetError):
        probability(filter_measures.low_output(parse_filter(text)))
