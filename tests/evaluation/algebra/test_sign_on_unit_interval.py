from fractions import Fraction

from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from expcalc.evaluation.algebra.sign_on_unit_interval import negative_point
from expcalc.evaluation.support.work import Work
from tests.evaluation.examples import (
    P,
)


@given(st.lists(st.tuples(st.fractions(-1, 2, max_denominator=40), st.integers(1, 4)), max_size=5), st.booleans())
def test_a_negative_point_is_found_exactly_when_there_is_one(roots, negate):
    poly = fmpq_poly([-1 if negate else 1]) * (P**2 - P + fmpq(26, 100))
    for root, multiplicity in roots:
        poly *= (P - fmpq(root.numerator, root.denominator)) ** multiplicity
    marks = sorted({Fraction(0), Fraction(1), *(root for root, _ in roots if 0 < root < 1)})
    middles = [(marks[i] + marks[i + 1]) / 2 for i in range(len(marks) - 1)]
    found = negative_point(poly, Work())
    assert (found is not None) == any(poly(fmpq(x.numerator, x.denominator)) < 0 for x in middles)
    assert found is None or (0 < found < 1 and poly(found) < 0)
