"""Turns a polynomial in p into a short term in p and q, for printing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.rationals import fraction
from expcalc.evaluation.algebra.mirroring import mirrored, term_counts
from expcalc.evaluation.support.work import CHEAP_DEGREE
from expcalc.model.affine import Affine
from expcalc.model.terms import Mul, Neg, P, Q, Term, add, mul, number, power

BASES = ("short", "p", "q", "bernstein")
FEW_FACTORS = 8  # of q, which are divided out of a long polynomial with small coefficients
MAX_CHANGED_BITS = 2**31

_Q = fmpq_poly([1, -1])


def polynomial_term(poly: fmpq_poly, basis: str = "short") -> Term:
    """In powers of p, of q, as a sum of `c p^k q^(degree-k)` for bernstein, or the shortest of some forms."""
    if basis not in BASES:
        raise ExpcalcError(f"there is no basis {basis!r}", hint=f"choose from {', '.join(BASES)}")
    if basis == "p" or poly.degree() < 1:
        return _expansion(poly.coeffs(), P)
    if basis != "short" and not _can_change_basis(poly):
        raise LimitError(f"in that basis the polynomial is past the limit of {MAX_CHANGED_BITS // 2**23} MiB")
    if basis == "q":
        return _expansion(mirrored(poly).coeffs(), Q)
    if basis == "bernstein":
        degree = poly.degree()
        counts = fmpq_poly(poly.coeffs()[::-1])(fmpq_poly([1, 1]))
        return add(
            *(mul(_number(counts[degree - k]), _powers(k, degree - k)) for k in range(degree + 1) if counts[degree - k])
        )
    return min(_forms(poly), key=_Form.cost).term()


class _Form(NamedTuple):
    """One way to write a polynomial: `p^lows q^highs` times a polynomial in `variable`, or with `complement` 1 minus
    that.
    """

    complement: bool
    lows: int
    highs: int
    variable: Term
    coefficients: list[fmpq]

    def cost(self) -> float:
        """About the printed length, with every power priced alike."""
        terms = [(k, c) for k, c in enumerate(self.coefficients) if c]
        digits = sum(0.3 * int(c.height_bits()) + 0.5 for k, c in terms if abs(c) != 1 or (k == 0 and len(terms) > 1))
        powers = sum(k > 0 for k, _ in terms) + (self.lows > 0) + (self.highs > 0)
        brackets = len(terms) > 1 and self.lows + self.highs > 0
        return digits + 3 * (len(terms) - 1) + 3 * powers + 4 * brackets + 4 * self.complement + 0.5 * (terms[0][1] < 0)

    def term(self) -> Term:
        coefficients = [-c for c in self.coefficients] if self.complement else self.coefficients
        if self.lows or self.highs:
            lead = next(c for c in coefficients if c)
            scale = lead if sum(map(bool, coefficients)) == 1 else fmpq(1 if lead > 0 else -1)
            rest = _expansion([c / scale for c in coefficients], self.variable)
            body = mul(_number(scale), _powers(self.lows, self.highs), rest)
        else:
            body = _expansion(coefficients, self.variable)
        return add(number(1), body) if self.complement else body


def _forms(poly: fmpq_poly) -> Iterator[_Form]:
    """The plainer ones first, since the first of equals is taken."""
    yield _Form(False, 0, 0, P, poly.coeffs())
    in_q = _mirrored(poly)
    if in_q is not None:
        yield _Form(False, 0, 0, Q, in_q.coeffs())
    yield from _factored(False, poly, in_q)
    yield from _factored(True, 1 - poly, None if in_q is None else 1 - in_q)


def _factored(complement: bool, poly: fmpq_poly, in_q: fmpq_poly | None) -> Iterator[_Form]:
    lows = _order(poly)
    rest = poly.right_shift(lows)
    if lows:
        in_q = _mirrored(rest) if in_q is None else in_q // _Q**lows
    if in_q is None:
        for highs in range(FEW_FACTORS if rest.numer().height_bits() < 64 else 0):
            yield _Form(complement, lows, highs, P, rest.coeffs())
            if rest(1):
                break
            rest //= _Q
        return
    highs = _order(in_q)
    # One q may be better left in, as the factor of 1 - p^k; and likewise one p.
    for kept in range(min(highs, 1), -1, -1):
        if (in_p := _mirrored(in_q.right_shift(highs - kept))) is not None:
            yield _Form(complement, lows, highs - kept, P, in_p.coeffs())
    for kept in range(min(lows, 1), -1, -1):
        yield _Form(complement, lows - kept, highs, Q, (in_q.right_shift(highs) * _Q**kept).coeffs())


def _mirrored(poly: fmpq_poly) -> fmpq_poly | None:
    """`poly` at 1 - p, unless it is long and modulo a prime that would not leave far fewer terms."""
    if poly.degree() > CHEAP_DEGREE:
        in_p, in_q = term_counts(poly)
        if 4 * in_q >= 3 * in_p:
            return None
    return mirrored(poly)


def _can_change_basis(poly: fmpq_poly) -> bool:
    """Each coefficient may gain a bit for each degree, and FLINT aborts the process when memory runs out."""
    return poly.degree() * max(poly.degree(), int(poly.numer().height_bits())) <= MAX_CHANGED_BITS


def _order(poly: fmpq_poly) -> int:
    return next(k for k in range(poly.length()) if poly[k])


def _expansion(coefficients: Sequence[fmpq], variable: Term) -> Term:
    return add(*(_monomial(c, power(variable, Affine(k)), k) for k, c in enumerate(coefficients) if c))


def _monomial(coefficient: fmpq, unit: Term, degree: int) -> Term:
    """What `mul` would give, without the nodes that it makes on the way, which tell at 20,000 terms."""
    size = abs(coefficient)
    term = _number(size) if degree == 0 else unit if size == 1 else Mul((_number(size), unit))
    return Neg(term) if coefficient < 0 else term


def _powers(lows: int, highs: int) -> Term:
    return mul(power(P, Affine(lows)), power(Q, Affine(highs)))


def _number(value: fmpq) -> Term:
    return number(fraction(value))
