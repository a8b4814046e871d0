"""Whether a polynomial is negative anywhere on [0, 1], decided exactly."""

from __future__ import annotations

from collections import deque
from math import gcd, prod

from flint import fmpq, fmpq_poly, fmpz_poly

from expcalc.evaluation.support.work import Work, height

SIMPLE_POINTS = [fmpq(a, b) for b in range(2, 6) for a in range(1, b) if gcd(a, b) == 1]


def negative_point(poly: fmpq_poly, work: Work) -> fmpq | None:
    """A simple fraction strictly between 0 and 1 at which `poly` is negative, or None if there is none."""
    whole = poly.numer()

    def is_negative(p: fmpq) -> bool:
        work.spend(2 + whole.length() * (height(whole) + whole.length() * int(p.height_bits())) // 5000)
        return bool(whole(p) < 0)

    for p in SIMPLE_POINTS:
        if is_negative(p):
            return p
    if not whole or _never_negative(whole, work):
        return None
    # A factor of even multiplicity does not change the sign. Without those all roots are simple, so that on a short
    # enough interval with no root inside the rule of signs is exact, and the halving ends.
    work.spend_on_product(whole.length() * whole.length().bit_length(), 2 * height(whole))
    content, factors = whole.factor_squarefree()
    odd = prod((factor for factor, multiplicity in factors if multiplicity % 2), start=fmpz_poly([content]))
    # Each interval comes with `odd` stretched so that [0, 1] stands for it.
    intervals = deque([(fmpq(0), fmpq(1), odd)])
    while intervals:
        start, width, stretched = intervals.popleft()
        if _never_negative(stretched, work):
            continue
        middle = start + width / 2
        if is_negative(middle):
            return middle
        left = fmpz_poly([c << (stretched.degree() - k) for k, c in enumerate(stretched.coeffs())])
        intervals += [(start, width / 2, left), (middle, width / 2, work.shifted(left, 1))]
    return None


def _never_negative(poly: fmpz_poly, work: Work) -> bool:
    """True if no Bernstein coefficient is negative, which is enough."""
    return all(c >= 0 for c in work.shifted(fmpz_poly(poly.coeffs()[::-1]), 1).coeffs())
