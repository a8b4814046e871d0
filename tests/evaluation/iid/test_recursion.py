"""Long recursions agree with plain loops, and hopeless ones are refused before their arithmetic starts."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import BudgetError, LimitError
from expcalc.base.limits import limits
from tests.evaluation.examples import P, value

COUNT = "let f(0) = 1 let f(k) = f(k-1) + 1"


@pytest.mark.parametrize(
    ("text", "definitions"),
    [
        ("f(10^12)", COUNT),
        ("f(5) + f(10^12)", COUNT),
        ("f(10^12, 0)", "let f(0, j) = j let f(k, j) = f(k-1, j+2)"),
        ("f(10^12)", "let f(k) = 1 where k <= 2 let f(k) = q f(k-1) + p f(k-3)"),
    ],
)
def test_a_hopeless_recursion_is_refused_at_once(text, definitions):
    with limits(effort=10_000), pytest.raises(BudgetError, match="units of work"):  # too much to be used up
        value(text, definitions)


def test_a_clause_that_ends_the_recursion_early_is_foreseen():
    assert value("f(10^12)", "let f(k) = 0 where k <= 10^12 - 7 let f(k) = f(k-1) + p") == 7 * P
    gap = "let f(0) = 0 let f(k) = 0 where k = 10^12 - 6 let f(k) = f(k-1) + p"
    assert value("f(10^12)", gap) == 6 * P


def test_a_long_stride_needs_few_calls():
    assert value("f(10^12)", "let f(k) = 0 where k < 10^11 let f(k) = f(k - 10^11) + 1") == 10


def test_the_sums_in_a_recursion_are_held_to_their_limit():
    with pytest.raises(LimitError, match="1,000,000 terms"):
        value("f(10^9)", "let f(0) = 1 let f(k) = sum(i = 0..k-1, f(i))")


def test_repeated_derivatives_are_each_found_once():
    assert value("f(40)", "let f(0) = p let f(k) = f(k-1) + p derivative(f(k-1))") == 2**40 * P
    with limits(effort=0.01):
        assert value("f(300)", "let f(0) = p let f(k) = p derivative(f(k-1))") == P


@given(st.integers(0, 30), st.integers(1, 4), st.integers(0, 30), st.integers(0, 3))
def test_against_a_loop(n, back, start, width):
    f = []
    for k in range(n + 1):
        if k < back or start <= k <= start + width:
            f.append(k + P)
        else:
            f.append(P * f[k - back] + sum((k - i) * f[i] for i in range(k - back, k)))
    definitions = (
        f"let f(k) = k + p where k < {back} let f(k) = k + p where k >= {start}, k <= {start + width} "
        f"let f(k) = p f(k-{back}) + sum(i = k-{back}..k-1, (k-i) f(i))"
    )
    assert value(f"f({n})", definitions) == f[n]
