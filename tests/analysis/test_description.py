from fractions import Fraction
from itertools import product
from math import comb

import pytest
from hypothesis import assume, given, settings

import expcalc as ec
from expcalc.model.filters import IDENTITY, Dual, compose
from expcalc.model.validity import dimension
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.evaluation.examples import by_brute_force, line_filters, plane_filters

p = ec.Polynomial([0, 1])
q = 1 - p


def test_robustness_of_the_ceiling():
    table = ec.describe([ec.C(n) for n in range(1, 7)])
    assert [each.lower_robustness for each in table] == [2, 3, 4, 4, 5, 6]
    assert [each.upper_robustness for each in table] == [2, 2, 3, 3, 4, 4]


def test_the_example_of_section_6():
    found = ec.describe("⋁^1 ⋀^2 ⋁^3")
    assert (found.window, found.window_exact) == (5, True)
    assert found.rsp == [0, 0, 0, Fraction(2, 5), Fraction(3, 5)]
    assert (found.mean, found.input_mean, found.input_variance) == (Fraction(23, 30), Fraction(1, 2), Fraction(1, 12))


def test_rank_selection_of_c5():
    rsp = dict(enumerate(ec.C(5).rsp(), 1))
    assert len(rsp) == 61
    assert [rank for rank in rsp if not rsp[rank]] == [1, 2, 3, 4, 59, 60, 61]
    assert round(float(rsp[5]), 6) == 0.000002
    assert [round(float(rsp[rank]), 5) for rank in (6, 37, 38, 39, 58)] == [0.00001, 0.04701, 0.04703, 0.04643, 0.00012]
    assert max(rsp, key=rsp.get) == 38


@pytest.mark.parametrize("n", range(1, 7))
def test_equations_6_to_10(n):
    size = 2 * n + 1
    ranks = {k: sum(comb(size, j) * p**j * q ** (size - j) for j in range(k, size + 1)) for k in range(1, size + 1)}
    assert {k: ec.phi(ec.R(n, k)) for k in ranks} == ranks
    assert ec.phi(ec.M(n)) == ranks[n + 1]
    derivative = ec.Polynomial([k * c for k, c in enumerate(ec.phi(ec.M(n)).coefficients)][1:])
    assert derivative == size * comb(2 * n, n) * p**n * q**n
    assert ec.output_distribution(ec.M(n)).pdf(0.3) == pytest.approx(size * comb(2 * n, n) * 0.21**n, rel=1e-13)
    assert ec.phi(ec.L(n)) == 1 - (n + 1) * q ** (n + 1) + n * q ** (n + 2)
    assert ec.phi(ec.U(n)) == (n + 1) * p ** (n + 1) - n * p ** (n + 2)


def test_a_filter_too_large_for_diagrams():
    with ec.limits(effort=0.1):
        found = ec.describe("C(30)")
    assert (found.window, found.window_exact, sum(found.rsp)) == (1861, False, 1)
    assert found.mean == sum(Fraction(rank, 1862) * chance for rank, chance in enumerate(found.rsp, 1))
    assert found.properties["idempotent"] is None
    assert "not decided" in str(found)
    assert "all 1861 inputs that its stages reach" in str(found)
    assert len(str(found)) < 2000


@given(line_filters | plane_filters)
def test_agrees_with_brute_force(text):
    node = parse_filter(text)
    window = by_brute_force(brute.window, node)
    found = ec.describe(text)
    assert found.window == len(window)
    assert found.rsp == brute.rank_probabilities(node)
    assert (found.lower_robustness, found.upper_robustness) == brute.robustness(node)
    assert found.properties["self_dual"] == brute.holds(node, "=", Dual(node))
    assert found.properties["above_identity"] == by_brute_force(brute.holds, node, ">=", IDENTITY)
    assert found.properties["below_identity"] == brute.holds(node, "<=", IDENTITY)
    assert found.properties["idempotent"] == by_brute_force(brute.holds, compose(node, node), "=", node)


@settings(max_examples=30)
@given(line_filters | plane_filters)
def test_trend_preservation_agrees_with_its_definition(text):
    node = parse_filter(text)
    assume(len(brute.reach(node)) <= 5)
    rises = falls = True
    for dx, dy in [(1, 0), (0, 1)][: dimension(node) or 1]:
        sites = list({(x + i * dx, y + i * dy) for x, y in [*brute.reach(node), (0, 0)] for i in (0, 1)})
        for values in product((0, 1), repeat=len(sites)):
            signal = dict(zip(sites, values, strict=True))
            step = signal[dx, dy] - signal[0, 0]
            output_step = brute.output(node, signal, (dx, dy)) - brute.output(node, signal)
            rises &= step < 0 or output_step >= 0
            falls &= step > 0 or output_step <= 0
    properties = ec.describe(text).properties
    assert (properties["rise_preserving"], properties["trend_preserving"]) == (rises, rises and falls)


@pytest.mark.parametrize(
    ("text", "holding"),
    [
        ("I", "idempotent self_dual above_identity below_identity trend_preserving rise_preserving"),
        ("L(3)", "idempotent below_identity trend_preserving rise_preserving"),
        ("C(3)", "idempotent trend_preserving rise_preserving"),
        ("M(2)", "self_dual"),
        ("⋁^1", "above_identity rise_preserving"),
        ("shift(1000000000)", "self_dual"),
        ("close(square(2))", "idempotent above_identity"),
    ],
)
def test_known_properties(text, holding):
    properties = ec.describe(text).properties
    assert properties == {name: name in holding.split() for name in properties}
