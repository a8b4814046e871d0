import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.write.polynomial_term import BASES, polynomial_term
from expcalc.syntax.write.text import text
from tests import brute
from tests.evaluation.examples import P, Q, value

COEFFICIENTS = st.lists(st.builds(fmpq, st.integers(-3, 3), st.sampled_from([1, 1, 1, 2])), max_size=5)


@given(COEFFICIENTS, st.integers(0, 3), st.integers(0, 3), st.booleans())
def test_every_basis_keeps_the_value(coefficients, lows, highs, complement):
    poly = fmpq_poly(coefficients) * P**lows * Q**highs
    poly = 1 - poly if complement else poly
    for basis in BASES:
        term = polynomial_term(poly, basis)
        assert brute.value(term) == value(text(term)) == poly


@pytest.mark.parametrize(
    "formula",
    [
        "0",
        "1",
        "p",
        "q",
        "-3/2",
        "p^2 q",
        "-2p q",
        "1 - p^2",
        "2p^4 - p^5",
        "3p^2 - 2p^3",
        "p^4 q^2 (1 - p^2)",
        "p^2 q^4 (1 - q^2)",
        "1 - 4q^4 + 4q^6 + 2q^7 - 4q^8 + q^9",
        "1 - p^3 q^5",
        "p^2002 q^2 (1 - p^1001)",
        "p q^2002",
        "1 - 1001q^1001 + 1000q^1002",
    ],
)
def test_short_forms_are_found(formula):
    assert text(polynomial_term(value(formula))) == formula


@pytest.mark.parametrize(
    ("basis", "formula"), [("p", "3p^2 - 2p^3"), ("q", "1 - 3q^2 + 2q^3"), ("bernstein", "3p^2 q + p^3")]
)
def test_the_named_bases(basis, formula):
    assert text(polynomial_term(value("phi(M(1))"), basis)) == formula


def test_an_unknown_basis():
    with pytest.raises(ExpcalcError, match="no basis"):
        polynomial_term(P, "chebyshev")
