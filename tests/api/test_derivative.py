"""A derivative is read, printed and evaluated, and the kernel's rule for it agrees with enumeration."""

from fractions import Fraction

import pytest

import expcalc as ec
from expcalc.kernel.goals import Goal
from expcalc.syntax.load import parse_term
from tests import brute
from tests.checking import at, claim_of
from tests.kernel.test_values_are_kept import P, value_of

TERMS = [
    "derivative(3)",
    "derivative(q)",
    "derivative(phi(U(2)))",
    "derivative(phi(dual(U(2))))",
    "derivative(phi(M(1), q))",
    "derivative((0, ¬1)_{M(1) X}^2)",
    "derivative(derivative(phi(L(1) U(1))))",
    "derivative(phi(M(1)))^2",
    "derivative(phi(M(1))) (1 + p)",
    "q derivative(p^3 + q) p - derivative(-p^2)",
    "phi(M(1), derivative(p^2))",
    "sum(i = 1..3, i derivative(phi(⋁^i) q^i))",
    "derivative(sum(i = 1..3, p^i)) + 1",
]


@pytest.mark.parametrize("text", TERMS)
def test_the_value_is_that_of_enumeration(text):
    expected = brute.value(parse_term(text))
    for x in (Fraction(0), Fraction(2, 7), Fraction(1)):
        assert ec.evaluate(text)(x) == ec.evaluate(text, at=x) == at(expected, x)


@pytest.mark.parametrize("text", TERMS)
def test_what_is_printed_is_read_again(text):
    term = ec.term(text)
    assert ec.term(str(term)) == ec.term(f"${term.latex()}$") == term


@pytest.mark.parametrize(
    "text",
    [
        "derivative(p^n q^(n+1))",
        "p^n derivative(derivative(p^n))",
        "derivative((1 + p q)^n 2^n)",
        "derivative(sum(j = 0..n, binomial(n, j) j p^j q^(n-j)))",
        "sum(i = 0..n, q^i derivative(sum(j = 0..i, binomial(i, j) p^j)))",
    ],
)
def test_the_kernel_differentiates_as_enumeration_does(text):
    claim = claim_of(f"param n >= 0 theorem t: {text} = 0")
    for point in ({"n": n} for n in range(4)):
        assert value_of(Goal.start(claim).pieces, point, False) == at(brute.value(claim.left, point), P)


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{d}{dp} \phi_{M_1}(p)", "derivative(phi(M(1)))"),
        (r"\frac{d \phi_{M_1}}{dp}", "derivative(phi(M(1)))"),
        (r"\phi_{M_1}'(p)", "derivative(phi(M(1)))"),
        (r"\phi'_{M_1}(p)", "derivative(phi(M(1)))"),
        (r"\phi_{M_1}^{\prime}", "derivative(phi(M(1)))"),
        (r"\frac{d}{dp} p^2 q + p", "derivative(p^2 q) + p"),
        (r"q \frac{\partial}{\partial p} (p + p^2)", "q derivative(p + p^2)"),
    ],
)
def test_latex_is_read(latex, text):
    assert ec.term(f"${latex}$") == ec.term(text)


@pytest.mark.parametrize(
    ("latex", "message"),
    [
        (r"\frac{d}{dz} \phi_{M_1}(p)", "is not the derivative with respect to p"),
        (r"\phi_{M_1}'(q)", "can be read only at p"),
        (r"\frac{d}{dp} (p + 1) q", "two readings"),
        (r"\frac{d}{dp} p \cdot q", "two readings"),
        (r"\phi'(p)", "phi needs its filter"),
    ],
)
def test_latex_that_may_mean_something_else_is_refused(latex, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        ec.term(f"${latex}$")


def test_a_term_has_a_derivative():
    assert ec.Term.phi(ec.M(1)).derivative() == ec.term("derivative(phi(M(1)))")
    assert ec.evaluate(ec.Term.phi(ec.M(1)).derivative()) == ec.evaluate("6 p q")


def test_a_stationary_source_has_no_p_to_differentiate_by():
    with pytest.raises(ec.ExpcalcError, match="stationary"):
        ec.check("stationary W theorem t: derivative((0)_W) = 1")
