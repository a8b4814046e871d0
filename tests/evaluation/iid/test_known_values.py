from fractions import Fraction
from math import comb
from pathlib import Path

import pytest
from flint import fmpq

from expcalc.evaluation.compare import compare
from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.iid.evaluate import evaluate_at
from expcalc.model.terms import substitute
from expcalc.syntax.load import parse_document, parse_filter, parse_term
from tests.evaluation.examples import P, Q, value

EXAMPLES = Path(__file__).parents[3] / "examples"
ORDERS = {1: (2, 2), 2: (3, 2), 3: (4, 3), 4: (4, 3), 5: (5, 4), 6: (6, 4), 7: (6, 4), 8: (7, 4), 9: (7, 5)}
WIDE = "layer A = ⋁^1000 X  layer B = ⋀^2000 A  layer E = ⋀^1000 X  layer S = ⋁^1 X"


@pytest.mark.parametrize(
    "name",
    [
        "cascade_1d",
        "ceiling_recursion",
        "ceiling_values",
        "filter_laws",
        "first_steps",
        "half_smoothers",
        "lu_operators",
        "mixed_layers",
        "opening_2d",
        "order",
        "runs_by_induction",
    ],
)
def test_every_step_of_the_papers_derivations_holds_at_n_3(name):
    document = parse_document((EXAMPLES / f"{name}.exc").read_text(encoding="utf-8"), folder=EXAMPLES)
    assert document.theorems
    for theorem in document.theorems:
        sides = [substitute(side, {"n": 3}) for side in theorem.sides]
        for left, step, right in zip(sides, theorem.steps, sides[1:], strict=False):
            assert compare(left, step.relation, right) is None


@pytest.mark.parametrize(("n", "orders"), {**ORDERS, 20: (12, 8), 50: (21, 14)}.items())
def test_robustness_of_the_ceiling_and_floor(n, orders):
    assert filter_measures.robustness(parse_filter(f"C({n})")) == orders
    assert filter_measures.robustness(parse_filter(f"F({n})")) == orders[::-1]


def test_rank_selection_of_c5():
    f = parse_filter("C(5)")
    assert len(filter_measures.window(f)) == 61
    rsp = dict(enumerate(filter_measures.rank_probabilities(filter_measures.phi(f), 61), 1))
    assert round(float(rsp[5]), 6) == 0.000002
    assert [round(float(rsp[i]), 5) for i in (37, 38, 58)] == [0.04701, 0.04703, 0.00012]
    assert max(rsp, key=rsp.get) == 38
    assert rsp[59] == rsp[60] == rsp[61] == 0


def test_the_window_leaves_out_inputs_that_do_not_matter():
    f = parse_filter("⋁^1 ⋀^2 ⋁^3")
    assert filter_measures.window(f) == [(x, 0) for x in range(-1, 4)]
    assert [value(f"rsp(⋁^1 ⋀^2 ⋁^3, {i})") for i in range(1, 6)] == [0, 0, 0, fmpq(2, 5), fmpq(3, 5)]


def test_a_closing_of_an_opening_in_two_dimensions():
    f = parse_filter("close(square(3)) open(square(3))")
    assert (len(filter_measures.window(f)), filter_measures.phi(f).degree(), filter_measures.robustness(f)) == (
        81,
        74,
        (4, 9),
    )


def test_the_ceiling_and_floor_are_dual_at_high_degree():
    ceiling = value("phi(C(30))")
    assert ceiling.degree() == 1826
    assert value("phi(F(30))") == 1 - ceiling(Q)
    at_a_third = evaluate_at(parse_term("phi(C(30))"), Fraction(1, 3))
    assert ceiling(fmpq(1, 3)) == fmpq(at_a_third.numerator, at_a_third.denominator)


def test_the_formula_for_lu_at_n_1000():
    n = 1000
    lu = P ** (n + 1) * (1 + n * Q) + P ** (2 * n + 2) * Q * (1 + (n - 1) * (n + 2) // 2 * Q)
    assert value("phi(L(1000) U(1000))") == lu
    assert value("phi(U(1000) L(1000))") == 1 - lu(Q)


def test_a_wide_median_is_a_binomial_sum():
    assert value("phi(M(150))") == sum(comb(301, j) * P**j * Q ** (301 - j) for j in range(151, 302))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(0, ¬1..¬1000, 1001)_A", "0"),
        ("(0, ¬1..¬1001, 1002)_A", "p^2002 q"),
        ("(0, ¬1..¬2002, 2003)_A", "p^2002 q^2"),
        ("(0, ¬1..¬2003, 2004)_A", "p^2002 q^2 (1 - p^1001)"),
        ("(¬0, 1..1001, ¬1002)_E", "q^2002 p"),
        ("(0, ¬1000)_A", "p^1001 (1 - p^1000)"),
        ("(0, ¬1000)_S", "p^2 (1 - p^2)"),
        ("(0, ¬1000)_B", "(¬1000)_B - (¬-2000..¬1000)_A"),
        ("(0..1000)_X & (¬1001)_A", "p^1001 (1 - p^1001)"),
        ("(0)_X & (¬0..¬1000)_A", "p (¬1..¬1000)_A - p (¬1..¬1000)_A & (1..1000)_X"),
        ("(¬500)_X & (¬0..¬1500)_A", "q (¬501..¬1500)_A"),
        ("(0..1000)_X & (¬3001..¬4000)_B", "(0, ¬1001..¬4000)_A"),
        ("(¬0)_A & (1000)_B", "(¬0)_A - (¬1000)_B"),
        ("(¬0..¬1000)_S", "q (¬1..¬1000)_S + p q (¬2..¬1000)_S"),
    ],
)
def test_events_with_blocks_of_a_thousand_sites(text, expected):
    assert value(text, WIDE) == value(expected, WIDE)
