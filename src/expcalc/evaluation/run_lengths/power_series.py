"""Power series in z whose coefficients are polynomials in p, or numbers.

They are FLINT's sparse polynomials in z and p, since a wide stage gives a thousand coefficients of few terms each.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from expcalc.evaluation.algebra.univariate import Total
from expcalc.evaluation.support.work import Work, require_degree, require_memory

Series = Any  # fmpz_mpoly, or fmpq_mpoly where p is a number
Dense = Any  # fmpz_poly, or a constant fmpq_poly where p is a number


class SeriesRing:
    """Does arithmetic on power series, and pays for it from `work`. With `at`, p is that number."""

    def __init__(self, work: Work, at: fmpq | None = None) -> None:
        self.work = work
        contexts: Any = fmpz_mpoly_ctx if at is None else fmpq_mpoly_ctx
        self._context = contexts.get(("z", "p"), "lex")
        self._dense: Any = fmpz_poly if at is None else fmpq_poly
        self.zero, self.one = self._context.constant(0), self._context.constant(1)
        self.z = self._context.gen(0)
        self.p = self._context.gen(1) if at is None else self._context.constant(at)

    def split(self, a: Series, n: int) -> tuple[Series, Series]:
        """`low, high` with `a = low + z^n high`."""
        if not a or order(a) >= n:
            return self.zero, self.shifted(a, -n)
        if degree(a) < n:
            return a, self.zero
        self.spend_on(a)
        high, low = divmod(a, self.z**n)
        return low, high

    def truncated(self, a: Series, n: int) -> Series:
        """The terms below z^n."""
        return self.zero if not a or order(a) >= n else self.split(a, n)[0]

    def shifted(self, a: Series, n: int) -> Series:
        if not (a and n):
            return a
        self.spend_on(a)
        return a * self.z**n if n > 0 else a // self.z**-n

    def product(self, a: Series, b: Series, n: int) -> Series:
        """The terms of `a b` below z^n."""
        if not (a and b) or order(a) + order(b) >= n:
            return self.zero
        a, b = self.truncated(a, n - order(b)), self.truncated(b, n - order(a))
        pairs, bits = len(a) * len(b), _bits(a) + _bits(b)
        (za, pa), (zb, pb) = a.degrees(), b.degrees()
        require_degree(pa + pb)
        box = int((za + zb + 1) * (pa + pb + 1))
        term_by_term = pairs * (1 if bits < 64 else 4 + _bits(a) * _bits(b) // 50_000) // 70
        if term_by_term < box * (bits + 64) // 300:
            require_memory(min(pairs // 4, box) * (bits // 8 + 16), "a series of run lengths")
            self.work.spend(12 + term_by_term)
        else:
            self.work.spend_on_product(box, bits + 64)
        return self.truncated(a * b, n)

    def quotient(self, a: Series, b: Series, n: int) -> Series:
        """The terms of `a / b` below z^n, where `b` starts with 1."""
        a = self.truncated(a, n)
        if not a:
            return a
        start = order(a)
        b = self.truncated(b, n - start)
        if b.is_one():
            return a
        # Newton's doubling gives 1 / b up to z^size. Once that grows dense, going on in blocks of that size is faster.
        inverse, size = self.one, 1
        while size < n - start and (size < degree(b) or len(inverse) <= 2 * size):
            size = min(2 * size, n - start)
            inverse += self.product(inverse, 1 - self.product(b, inverse, size), size)
        blocks = Total(self.zero)
        while a:
            block = self.product(a, inverse, min(order(a) + size, n))
            blocks.add(block)
            a = a - self.product(block, b, n) if order(a) + size < n else self.zero
        return blocks.value()

    def running_sums(self, a: Series, n: int) -> Series:
        """The terms of `a / (1 - z)` below z^n."""
        a = self.truncated(a, n)
        last = self.summed(a)
        require_memory(n * len(last) * (_bits(last) // 8 + 16) // 2 if last else 0, "a series of run lengths")
        result = (a - last * self.z**n) / (1 - self.z)
        self.spend_on(result)
        return result

    def summed(self, a: Series) -> Series:
        """The value at z = 1."""
        self.spend_on(a, passes=4)
        return a.subs({"z": 1}) if a and degree(a) else a

    def at_one(self, a: Series) -> Dense:
        """The same, as a dense polynomial."""
        if not a:
            return self._dense()
        a = self.summed(a)
        if a and (least := a.monomial(len(a) - 1)[1]) + len(a) > a.monomial(0)[1]:
            # Without gaps the exponents need not be read, which is the slow part.
            self.work.spend(len(a) // 2 + int(least) // 20)
            return self._dense(a.coeffs()[::-1]).left_shift(least)
        terms = a.to_dict()
        listed = [0] * (1 + max((int(k) for _, k in terms), default=0))
        self.work.spend(len(terms) + len(listed) // 20)
        for (_, k), coefficient in terms.items():
            listed[k] = coefficient
        return self._dense(listed)

    def constant(self, poly: Dense) -> Series:
        self.work.spend(poly.length())
        return self._context.from_dict({(0, k): c for k, c in enumerate(poly.coeffs()) if c})

    def spend_on(self, a: Series, passes: int = 1) -> None:
        terms = len(a)
        self.work.spend(6 + (passes * terms * (_bits(a) + 200) // 2500 if terms > 3 else 0))


class Slices:
    """The terms of a series below z^size, halved on demand, so that many short slices cost no more than a few."""

    def __init__(self, ring: SeriesRing, whole: Series, size: int) -> None:
        self.whole, self.size = whole, size
        self._ring = ring
        self._halves: tuple[Slices, Slices] | None = None

    def between(self, start: int, stop: int) -> Series:
        """The terms from z^start up to z^stop, divided by z^start."""
        ring, half = self._ring, self.size // 2
        if not self.whole or stop <= 0 or start >= self.size:
            return ring.zero
        if start <= 0 and stop >= self.size:
            return ring.shifted(self.whole, -start)
        if self._halves is None:
            low, high = ring.split(self.whole, half)
            self._halves = Slices(ring, low, half), Slices(ring, high, self.size - half)
        ring.work.spend(2)
        if stop <= half:
            return self._halves[0].between(start, stop)
        later = self._halves[1].between(start - half, stop - half)
        return later if start >= half else self._halves[0].between(start, stop) + later


def order(a: Series) -> int:
    """The least power of z in `a`, which is not 0."""
    return int(a.monomial(len(a) - 1)[0])


def degree(a: Series) -> int:
    return int(a.monomial(0)[0])


def _bits(a: Series) -> int:
    """The size of a typical coefficient."""
    return int(max(a.coefficient(len(a) // 2).height_bits(), a.coefficient(len(a) // 5).height_bits()))
