"""Sizes the arithmetic of `Polynomial` before it runs, since FLINT aborts the process when memory runs out."""

from __future__ import annotations

from flint import fmpq_poly

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_DEGREE, Budget

MAX_NUMBER_BITS = 2**25  # of one coefficient of a power, which can then still be printed in seconds
MAX_RESULT_BITS = 2**33
REDUCING = 120_000_000  # units of work


def require_polynomial_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"the degree is past the limit of {MAX_DEGREE:,}")


def require_number(bits: int) -> None:
    if bits > MAX_NUMBER_BITS:
        raise LimitError(f"a coefficient would be past the limit of {MAX_NUMBER_BITS:,} bits")


def require_bits_in_all(bits: int) -> None:
    if bits > MAX_RESULT_BITS:
        raise LimitError(f"the result is past the limit of {MAX_RESULT_BITS // 2**23:,} MiB for one polynomial")


def require_room(degree: int, bits: int) -> None:
    """For a result of this degree, whose coefficients have `bits` bits."""
    require_polynomial_degree(degree)
    require_bits_in_all((max(degree, 0) + 1) * bits)


def require_room_for_sum(a: fmpq_poly, b: fmpq_poly) -> None:
    """A polynomial has one denominator, so each coefficient grows by what the other polynomial brings to that."""
    for own, other in ((a, b), (b, a)):
        if own.length() * other.denom().bit_length() > MAX_RESULT_BITS:
            growth = other.denom() // other.denom().gcd(own.denom())
            require_bits_in_all(sum(map(bool, own.numer().coeffs())) * int(growth.bit_length()))


def require_reducible(count: int, bits: int) -> None:
    """For bringing `count` fractions of `bits` bits to lowest terms, which costs far more than making them."""
    Budget(REDUCING, "units of work in reducing fractions").spend(count * int(max(bits, 0) ** 1.4) // 4000)
