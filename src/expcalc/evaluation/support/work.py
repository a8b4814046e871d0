"""One count of work for a whole evaluation, and the limits on the size of its values."""

from __future__ import annotations

from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from expcalc.base.advice import more_memory
from expcalc.base.errors import BudgetError, LimitError
from expcalc.base.limits import MAX_DEGREE, Budget, current_limits

Poly = TypeVar("Poly", fmpz_poly, fmpq_poly)

ALLOWANCE = 24_000_000
CHEAP_DEGREE = 400  # up to which composing costs next to nothing
FEW_TERMS = 24
PRODUCT_SPACE = 10  # FLINT's transforms need several times the size of their result


class Work(Budget):
    """Counts the work of one evaluation, and stops it at the limit.

    Operations are priced from the sizes of their operands, before they run. A unit is about a microsecond.
    """

    def __init__(self, units: int = ALLOWANCE) -> None:
        super().__init__(units, "units of work in evaluating")

    @property
    def remaining(self) -> int:
        return self.allowed - self.spent

    def foresee(self, units: int) -> None:
        """Stop now if `units` of work that is sure to come will not fit."""
        if units > self.remaining:
            self.spend(units)

    def spend_on_product(self, length: int, bits: int) -> None:
        """Pay for a product of polynomials whose result has `length` coefficients of `bits` bits."""
        size = length * (bits + 16)
        require_memory(size // 8 * PRODUCT_SPACE, "a polynomial")
        self.spend(2 + size // 300)

    def product(self, a: Poly, b: Poly) -> Poly:
        if a and b:
            self.spend_on_product(a.length() + b.length(), height(a) + height(b))
            if isinstance(a, fmpq_poly):  # keeping fractions in lowest terms costs more than the product
                self.spend(int((a.denom().bit_length() + b.denom().bit_length()) ** 1.4) // 2000)
        return a * b

    def value(self, poly: fmpz_poly | fmpq_poly, at: fmpq) -> fmpq:
        self.spend(poly.length() ** 2 * int(at.height_bits()) // 20_000)
        return fmpq_poly(poly)(at)

    def shifted(self, poly: Poly, sign: int) -> Poly:
        """`poly` at 1 + p, or with `sign` -1 at 1 - p."""
        length = poly.length()
        self.spend_on_product(length, height(poly) + length)
        self.spend(length + length * (height(poly) + length) * length.bit_length() // 1500)
        return composed(poly, type(poly)([1, sign]))


def composed(poly: Poly, inner: Poly) -> Poly:
    """`poly` at `inner`. A few powers are quicker than FLINT's composition."""
    terms = [(k, c) for k, c in enumerate(poly.coeffs()) if c] if poly.degree() > CHEAP_DEGREE else []
    result: Poly = sum((inner**k * c for k, c in terms), 0 * inner) if 0 < len(terms) <= FEW_TERMS else poly(inner)
    return result


def height(poly: fmpz_poly | fmpq_poly) -> int:
    """The bits of the largest numerator or denominator."""
    if isinstance(poly, fmpz_poly):
        return int(poly.height_bits())
    return max(int(poly.numer().height_bits()), int(poly.denom().bit_length()))


def require_memory(size: int, what: str) -> None:
    if size > current_limits().memory_mib << 20:
        raise out_of_memory(what)


def out_of_memory(what: str) -> BudgetError:
    limit = current_limits().memory_mib
    return BudgetError(f"{what} needs more than the limit of {limit:,} MiB of memory", hint=more_memory())


def require_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"a polynomial is past the limit of degree {MAX_DEGREE:,}")
