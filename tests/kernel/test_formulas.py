"""A formula is put into a claim, or used at another point, only where that is sound."""

import pytest

from expcalc.kernel.cases import Refused
from expcalc.kernel.facts import by_cases, by_formulas
from expcalc.kernel.formulas import with_formulas
from expcalc.model.node import walk
from expcalc.model.terms import PhiAt
from tests.checking import claim_of, false_by_brute_force, last_step
from tests.kernel.proved import fact_of

N = "param n >= 1 theorem t:"
FORMULA = f"{N} phi(⋁^n) = p^(n+1)"


def test_a_claim_follows_only_from_its_own_form_with_the_formula_put_in():
    claim, formulas = claim_of(f"{N} phi(⋁^n, q) = q^(n+1)"), [fact_of(FORMULA)]
    assert by_formulas(claim, formulas, fact_of(f"{N} q^(n+1) = q^(n+1)")).claim == claim
    for other in ("p^(n+1) = p^(n+1)", "q^(n+1) <= q^(n+1)", "where n >= 2: q^(n+1) = q^(n+1)"):
        with pytest.raises(Refused, match="the fact is about something else"):
            by_formulas(claim, formulas, fact_of(f"{N} {other}"))


def test_a_claim_cannot_stand_in_for_a_fact():
    claim = claim_of(f"{N} phi(⋁^n, q) = 0")
    with pytest.raises(Refused, match="not a fact"):
        with_formulas(claim, [claim_of(f"{N} phi(⋁^n) = 0")])
    with pytest.raises(Refused, match="not a fact"):
        by_formulas(claim, [], claim)


@pytest.mark.parametrize(
    ("claim", "formula", "message"),
    [
        (f"{N} phi(⋁^1, q) = 0", f"{N} phi(⋁^1) <= p", "must be an equation of terms"),
        (f"{N} phi(⋁^1, q) = 0", f"{N} L(1) L(1) = L(1)", "must be an equation of terms"),
        (f"{N} phi(⋁^1, q) = 0", f"{N} phi(⋁^1) = derivative(p^3/3)", "must give phi in p and q alone"),
        (f"{N} phi(⋁^n, q) = 0", f"{N} phi(⋁^n) = (0..n)_X", "must give phi in p and q alone"),
        (f"{N} phi(⋁^n, q) = 0", f"{N} phi(⋁^n) = phi(⋁^n)", "must give phi in p and q alone"),
        (f"{N} phi(⋁^n, q) = 0", f"{N} where n <= 1: phi(⋁^n) = p^2", "the formula has other conditions"),
        (
            "theorem t: sum(n = 1..2, phi(⋁^n, q)) = 0",
            "param n theorem t: phi(⋁^1) = p^2 + n - n",
            "a sum would capture a parameter",
        ),
        (f"{N} phi(⋁^1, p^n) = 0", "theorem t: phi(⋁^1) = sum(n = 2..2, p^n)", "a sum would capture a parameter"),
    ],
)
def test_a_formula_that_does_not_fit_is_refused(claim, formula, message):
    with pytest.raises(Refused, match=message):
        with_formulas(claim_of(claim), [fact_of(formula)])


def test_p_and_q_are_replaced_at_once_and_inner_points_first():
    replaced = with_formulas(claim_of(f"{N} phi(⋀^1, phi(⋀^1, q)) = 1 - p^4"), [fact_of(f"{N} phi(⋀^1) = p + p q")])
    assert not any(isinstance(node, PhiAt) for node in walk(replaced.left))
    assert not false_by_brute_force(replaced, {})


def test_only_the_left_side_of_a_formula_is_replaced():
    claim = claim_of(f"{N} phi(⋀^n, q) = derivative(phi(⋁^n))")
    assert with_formulas(claim, [fact_of(FORMULA)]) == claim_of(f"{N} phi(⋀^n, q) = derivative(p^(n+1))")
    assert with_formulas(claim, [fact_of(f"{N} p^(n+1) = phi(⋁^n)")]) == claim


def test_cases_must_cover_the_claim():
    claim = claim_of(f"{N} p^n = p^n")
    first, second, rest = (fact_of(f"{N[:-1]} where {x}: p^n = p^n") for x in ("n = 1", "n = 2", "n >= 3"))
    assert by_cases(claim, [rest, first, second]).claim == claim
    for too_few in ([], [first, second], [first, rest], [second, rest]):
        with pytest.raises(Refused, match="a case is missing"):
            by_cases(claim, too_few)


@pytest.mark.parametrize(
    ("true", "near_miss"),
    [
        ("phi(⋁^n, q) = q^(n+1)", "phi(⋁^n, q) = p^(n+1) q"),
        ("phi(⋀^n, q) = 1 - p^(n+1)", "phi(⋀^n, q) = 1 - q^(n+1)"),
        ("phi(⋁^n, 1/2) = (1/2)^(n+1)", "phi(⋁^n, 1/2) = 1/4"),
        ("phi(⋁^n, p^2) = p^(2n+2)", "phi(⋁^n, p^2) = p^(n+3)"),
        ("phi(U(n), q) = 1 - phi(L(n))", "phi(U(n), q) = 1 - phi(U(n))"),
        ("phi(⋀^n, 0) = 0", "phi(⋀^n, 1) = 0"),
        ("phi(⋁^1) ∘ phi(⋁^n) = p^(2n+2)", "phi(⋁^1) ∘ phi(⋁^n) = p^(n+3)"),
        ("phi(M(1), q) = 1 - phi(M(1))", "phi(M(1), q) = phi(M(1))"),
        ("phi(⋁^1, q) <= q", "phi(⋁^1, q) <= p"),
        ("sum(i = 1..2, phi(⋁^i, q)) = q^2 + q^3", "sum(i = 1..2, phi(⋁^i, q)) = 2q^2"),
    ],
)
def test_a_near_miss_is_refuted_where_enumeration_finds_it_false(true, near_miss):
    assert last_step(f"{N} {true}").verdict == "proved"
    assert not any(false_by_brute_force(claim_of(f"{N} {true}"), {"n": n}) for n in (1, 2, 3))
    step = last_step(f"{N} {near_miss}")
    assert step.verdict == "refuted"
    assert false_by_brute_force(claim_of(f"{N} {near_miss}"), step.witness.values)
