"""Polynomials in p whose arithmetic stays within the limits on size and work."""

from __future__ import annotations

from collections.abc import Iterable
from math import log2
from typing import Generic, Protocol, Self, TypeVar

from flint import fmpq, fmpq_poly, fmpz

from expcalc.base.limits import MAX_BITS, require_bits
from expcalc.evaluation.support.work import Work, height, require_degree, require_memory


class Ring(Protocol):
    """What the value of a term must be able to do: add, multiply, negate and take powers."""

    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


R = TypeVar("R", bound=Ring)


class Value:
    """A polynomial in p, held as `p^shift poly` so that `3p^20000` costs no more than `3p`."""

    __slots__ = ("bits", "poly", "shift", "work")

    def __init__(self, poly: fmpq_poly, work: Work, shift: int = 0) -> None:
        self.poly = poly
        self.work = work
        self.shift = shift if poly else 0
        self.bits = height(poly)

    @staticmethod
    def constant(number: int | fmpz | fmpq, work: Work) -> Value:
        return Value(fmpq_poly([number]), work)

    def expanded(self) -> fmpq_poly:
        return self.poly.left_shift(self.shift)

    def __neg__(self) -> Value:
        self.work.spend(2 + self.poly.length() * (self.bits + 64) // 10_000)
        return Value(-self.poly, self.work, self.shift)

    def __add__(self, other: Value) -> Value:
        if not (self.poly and other.poly):
            return self if self.poly else other
        low, high = (self, other) if self.shift <= other.shift else (other, self)
        length = low.poly.length() + high.poly.length()
        denominators = int(low.poly.denom().bit_length() + high.poly.denom().bit_length())
        size = length * (max(low.bits, high.bits) + denominators + 64)
        require_memory(size // 2, "a polynomial")
        self.work.spend(4 + size // 10_000 + (high.shift - low.shift) // 100 + denominators // 100)
        result = Value(low.poly + high.poly.left_shift(high.shift - low.shift), self.work, low.shift)
        if result.bits > max(low.bits, high.bits) + 1:
            require_bits(result.bits)
        return result

    def __mul__(self, other: Value) -> Value:
        if not (self.poly and other.poly):
            return other if self.poly else self
        shift = self.shift + other.shift
        require_degree(shift + self.poly.degree() + other.poly.degree())
        if self.poly.is_one() or other.poly.is_one():
            self.work.spend(2)
            return Value(other.poly if self.poly.is_one() else self.poly, self.work, shift)
        self.work.spend_on_product(self.poly.length() + other.poly.length(), self.bits + other.bits)
        result = Value(self.poly * other.poly, self.work, shift)
        require_bits(result.bits)
        return result

    def __pow__(self, exponent: int) -> Value:
        if exponent == 0:
            return Value.constant(1, self.work)
        if exponent == 1 or not self.poly:
            return self
        degree = self.poly.degree()
        require_degree((self.shift + degree) * exponent)
        # The sum of the coefficients' sizes bounds those of the power.
        norm = max(sum(abs(int(c)) for c in self.poly.numer().coeffs()), int(self.poly.denom()))
        if norm == 1:  # a power of p, with a sign
            sign = self.poly[degree] ** (exponent % 2)
            return Value(fmpq_poly([sign]), self.work, (self.shift + degree) * exponent)
        bits = log2(norm) * min(exponent, MAX_BITS + 1)
        require_bits(bits)
        self.work.spend(degree)
        self.work.spend_on_product(degree * exponent + 1, int(bits) // (1 if degree > 1 else 4))
        return Value(self.poly**exponent, self.work, self.shift * exponent)


class Total(Generic[R]):
    """A sum that is added up as a balanced tree, so that many small terms do not each meet a large total."""

    def __init__(self, zero: R) -> None:
        self._zero = zero
        self._partial: list[R] = []
        self._count = 0

    def add(self, value: R) -> None:
        self._count += 1
        for _ in range((self._count & -self._count).bit_length() - 1):
            value = self._partial.pop() + value
        self._partial.append(value)

    def value(self) -> R:
        return sum(reversed(self._partial), self._zero)


def total(values: Iterable[R], zero: R) -> R:
    result = Total(zero)
    for value in values:
        result.add(value)
    return result.value()
