"""What would keep FLINT, sympy or scipy busy for hours, or exhaust memory, is refused before it starts."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import expcalc as ec

P = ec.Polynomial([0, 1])


@pytest.mark.parametrize(
    "build",
    [
        lambda: ec.Polynomial([Fraction(1, 2**2_000_000), *[1] * 10_000]),
        lambda: ec.Polynomial([1] * 10_000) + Fraction(1, 2**2_000_000),
        lambda: ec.Polynomial([1] * 10_000) - Fraction(1, 2**2_000_000),
    ],
)
def test_a_common_denominator_is_sized_first(build):
    with pytest.raises(ec.LimitError, match="for one polynomial"):
        build()


def test_a_large_denominator_on_few_coefficients_is_no_fault():
    tiny = Fraction(1, 2**2_000_000)
    assert (P**10_000 + tiny) - tiny == P**10_000


def test_reducing_fractions_is_held_to_the_effort():
    with pytest.raises(ec.BudgetError, match="reducing fractions"):
        (P**200_000 + 1)(Fraction(1, 10**3000))
    poly = ec.Polynomial(["2/3", "1/5"]) ** 300
    with ec.limits(effort=1e-6), pytest.raises(ec.BudgetError, match="reducing fractions"):
        str(poly)


def test_a_vast_constant_is_not_shown_unasked():
    assert repr(ec.Polynomial([3]) ** 100_000) == "<Polynomial of degree 0>"


def test_floats_of_a_polynomial_too_long_for_a_change_of_basis():
    poly, points = P**70_000 + 1, np.array([[0.5, 0.99999], [1.0, 0.5]])
    np.testing.assert_allclose(poly(points), points**70_000 + 1, rtol=1e-12)
    with pytest.raises(ec.BudgetError, match="units of work"):
        poly(np.linspace(0, 1, 1_000_000))


def test_a_high_power_of_p_is_no_long_polynomial():
    points = np.linspace(0.999, 0.9999, 5)
    with ec.limits(effort=1e-6):
        np.testing.assert_allclose((P**70_000)(points), points**70_000, rtol=1e-9)


@pytest.mark.parametrize("text", ["3^(10^9)", "(2p)^(10^10)", "binomial(10^9, 10^8)"])
def test_sympy_is_given_no_vast_number(text):
    with pytest.raises(ec.LimitError, match="limit"):
        ec.term(text).to_sympy()


def test_derivatives_in_sympy_are_held_to_the_effort():
    nested = ec.term("derivative(" * 30 + "(p+1)^n (p+2)^n (p+3)^n q^n" + ")" * 30, params="n >= 1")
    with ec.limits(effort=0.002), pytest.raises(ec.BudgetError, match="units of work"):
        nested.to_sympy()


def test_the_derivative_of_a_transfer_function_in_sympy():
    p = sympy.Symbol("p")
    assert ec.term("derivative(phi(M(1)))").to_sympy() == sympy.diff(3 * p**2 - 2 * p**3, p)


def test_a_vast_mask():
    with pytest.raises(ec.LimitError, match="1,000,000 sites"):
        ec.footprint(np.ones((1001, 1001), int))


def test_filtering_is_priced_first():
    with pytest.raises(ec.BudgetError, match="filtering a signal"):
        ec.filter("median(diamond(100))").apply(np.zeros((2000, 2000), np.int8))
    with pytest.raises(ec.BudgetError, match="filtering a signal"):
        ec.simulate("median(square(101))", 10**7)
