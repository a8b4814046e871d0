"""Puts 1 - p for p in a polynomial, within the limit on memory, and quickly if either side has few terms."""

from __future__ import annotations

from flint import fmpq_poly, nmod_poly

from expcalc.evaluation.support.work import CHEAP_DEGREE, FEW_TERMS, composed, height, require_memory

PRIME = 2**61 - 1
SHIFT_SPACE = 4  # FLINT's composition needs several times the size of its result

_Q = fmpq_poly([1, -1])


def term_counts(poly: fmpq_poly) -> tuple[int, int]:
    """The numbers of terms of `poly` in p and in q. They are counted modulo a prime, so they may be too low."""
    residues = nmod_poly(poly.numer(), PRIME)
    in_q = residues.compose(nmod_poly([1, -1], PRIME))
    return sum(map(bool, residues.coeffs())), sum(map(bool, in_q.coeffs()))


def mirrored(poly: fmpq_poly) -> fmpq_poly:
    """`poly` at 1 - p."""
    if poly.degree() <= CHEAP_DEGREE:
        return poly(_Q)
    result, in_q = fmpq_poly(), term_counts(poly)[1]
    for _ in range(in_q if in_q <= FEW_TERMS else 0):  # the leading term in q shows in that in p
        degree = poly.degree()
        result[degree] = lead = (-1) ** degree * poly[degree]
        poly = poly - _Q**degree * lead
    require_memory(poly.length() * max(poly.length(), height(poly)) // 8 * SHIFT_SPACE, "a polynomial")
    return result + composed(poly, _Q)
