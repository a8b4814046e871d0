"""Independence on layers, renewal and recursions: a true step beside each near miss."""

import pytest

from expcalc.base.errors import ExpcalcError
from tests.checking import claim_of, false_by_brute_force, last_step

APART = "param r >= 0, m >= 1 {} layer B = ⋁^r X theorem t where m >= {}: (0, ¬m)_B = (0)_B (¬0)_B by independence"
RENEWAL = "layer Y = {0} X theorem t: (-2..0, {1}1..3)_Y (0, {1}1)_Y = (-2..0, {1}1)_Y (0, {1}1..3)_Y by renewal"
FIRST = (
    "param n >= 1 let f(0) = 1 let f(1) = {} let f(k) = q f(k-1) + p q f(k-2) theorem t: (¬1..¬n)_{{⋁^1 X}} = f(n+1)"
)


@pytest.mark.parametrize("text", [APART.format("", "r+1"), RENEWAL.format("U(1)", "¬"), FIRST.format(1)])
def test_a_true_step_is_proved(text):
    assert last_step(text).verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        APART.format("", "r"),
        APART.format("stationary X", "r+1"),
        RENEWAL.format("M(1)", "¬"),
        RENEWAL.format("dilate({0, 2})", "¬"),
        RENEWAL.format("L(1)", ""),
        FIRST.format("q"),
    ],
    ids=["windows touch", "stationary", "median", "gaps", "no change of colour", "first value"],
)
def test_a_near_miss_is_refuted(text):
    step = last_step(text)
    assert step.verdict == "refuted"
    assert false_by_brute_force(claim_of(text), dict(step.witness.values))


@pytest.mark.parametrize(
    ("clauses", "message"),
    [
        ("let f(k) = q f(k-1)", "the recursion of f(n) may not end"),
        ("let f(0) = 1 let f(k) = f(k) + 1", "the recursion of f(n) may not end"),
        ("let f(0) = 1 let f(k) = f(k+1)", "the recursion of f(n) may not end"),
        ("let f(0) = 1 let f(k) = f(k-2)", "the recursion of f(n) may not end"),
        ("let f(0) = 1 let f(k) = sum(i = 0..k, f(i))", "the recursion of f(n) may not end"),
        ("let f(k) = 1 where k <= 4", "no clause gives f(5)"),
        ("let f(0) = 1 let f(k) = f(k-2) where k >= 2", "no clause gives f(1)"),
        ("let f(k) = p^(k-1)", "in the definition of f(n), the exponent"),
    ],
)
def test_a_call_without_a_value_is_an_error_where_it_is_used(clauses, message):
    with pytest.raises(ExpcalcError) as error:
        last_step(f"param n >= 0\n{clauses}\ntheorem t: 0 = f(n)")
    assert message in error.value.message
    assert (error.value.place.line, error.value.place.column) == (3, 16)
