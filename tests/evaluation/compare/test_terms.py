import pytest
from flint import fmpq

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.compare import compare
from expcalc.syntax.load import parse_filter, parse_term
from tests.evaluation.claims import claim, related
from tests.evaluation.examples import (
    STATIONARY,
    P,
)


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("phi(L(3) U(3)) <= phi(M(3))", True),
        ("phi(C(8)) <= phi(F(8))", True),
        ("p q <= 1/4", True),
        ("p q <= 1/4 - 1/1000000000000", False),
        ("(2p^2 - 1)^2 p q >= 0", True),
        ("(2p^2 - 1)^3 >= 0", False),
        ("(7p - 3)^2 (1000p - 1) >= 0", False),
        ("(1000p - 701)(1000p - 702)(2p - 1)^4 >= 0", False),
        ("p^2 <= p", True),
        ("p <= p", True),
        ("p^1000 <= 1/2", False),
        ("1 <= 0", False),
    ],
)
def test_inequalities_on_the_unit_interval(text, true):
    left, relation, right = claim(text)
    found = compare(left, relation, right)
    assert (found is None) == true
    if found:
        p = fmpq(found.p.numerator, found.p.denominator)
        assert 0 <= p <= 1
        assert not related(found.left(p), relation, found.right(p))


def test_an_equation_in_p_gives_both_polynomials():
    found = compare(*claim("phi(⋁^1) = p"))
    assert (found.left, found.right, found.p, found.word) == (P**2, P, None, None)


def test_what_cannot_be_compared():
    with pytest.raises(ExpcalcError, match="only with a filter"):
        compare(parse_filter("I"), "=", parse_term("p"))
    with pytest.raises(ExpcalcError, match="no relation"):
        compare(parse_term("p"), "<", parse_term("p"))
    with pytest.raises(ExpcalcError, match="no meaning"):
        compare(parse_term("(0)_W", STATIONARY), "=", parse_term("p"))
