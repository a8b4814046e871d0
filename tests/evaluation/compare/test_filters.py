import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError
from expcalc.base.limits import limits
from expcalc.evaluation.compare import compare
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.evaluation.claims import RELATIONS, claim, related
from tests.evaluation.examples import (
    by_brute_force,
    line_filters,
    plane_filters,
)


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
