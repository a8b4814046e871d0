"""Finds a far term of a sequence of integers that obeys a linear recurrence, from its first terms."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from expcalc.base.errors import BudgetError
from expcalc.evaluation.support.work import Work

_MERSENNE = (127, 521, 1279, 2281, 4423, 9941, 19937, 44497)  # exponents of primes, which so need no search


def term_of(first: Sequence[int], index: int, growth: int, work: Work) -> fmpz:
    """The sequence must obey a recurrence of an order up to half the number of the `first` terms.

    A term has about `growth` bits more than the one before it.
    """
    top, bottom = _as_fraction(first, growth, work)
    while index:  # as Bostan and Mori do: multiplying by bottom(-z) leaves a fraction in z^2, and halves the index
        mirrored = fmpz_poly([-c if k % 2 else c for k, c in enumerate(bottom.coeffs())])
        top, bottom = (
            fmpz_poly(work.product(x, mirrored).coeffs()[start : index + 1 : 2])
            for x, start in ((top, index % 2), (bottom, 0))
        )
        index //= 2
    return top[0]


def _as_fraction(first: Sequence[int], growth: int, work: Work) -> tuple[fmpz_poly, fmpz_poly]:
    """The generating function. Its denominator is guessed modulo a prime, and then checked on all the terms."""
    series, count = fmpz_poly(list(first)), len(first)
    for exponent in (x for x in _MERSENNE if x > count * growth // 4 or x == _MERSENNE[-1]):
        prime = (1 << exponent) - 1
        work.spend(exponent**2 // 200 + count * exponent // 10)
        guess = map(int, fmpz_mod_poly_ctx(prime).minpoly([x % prime for x in first]).coeffs())
        coefficients = [c - prime if 2 * c > prime else c for c in guess][::-1]
        bottom, order = fmpz_poly(coefficients), len(coefficients) - 1
        top = work.product(series, bottom).coeffs()[:count]
        if 2 * order <= count and not any(top[order:]):
            return fmpz_poly(top), bottom
    raise BudgetError("the recurrence of a long event is past the limit on the size of its numbers")
