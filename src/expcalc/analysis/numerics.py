"""Evaluates exact polynomials at floating-point arguments, without losing digits to cancellation.

The coefficients of a transfer function are huge and alternate, so Horner's rule in doubles gives noise. Written in
the terms p^k q^(n-k) they have one sign and nothing cancels. Arrays are summed that way; a single number, and any
point of an array where the sum does cancel, is computed in ball arithmetic.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from flint import arb, arb_poly, ctx, fmpq_poly, fmpz_poly

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.support.work import Work, height

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    Floats = NDArray[np.float64]

_ALLOWANCE = 600_000_000  # more than elsewhere, since a large array is honest work
_BLOCK = 32  # coefficients that share one binary exponent
_CHUNK = 2**18  # products of a point and a block that are held at a time
_MAX_BERNSTEIN_BITS = 2**32  # past this the change of basis takes gigabytes, so each point is computed by itself
_MAX_CANCELLATION = 256
_UNDERFLOW = 2.0**-900  # far above what a block can lose to underflow, relative to its largest coefficient


@overload
def evaluate_floats(poly: fmpq_poly, x: float) -> float: ...
@overload
def evaluate_floats(poly: fmpq_poly, x: ArrayLike) -> float | Floats: ...
def evaluate_floats(poly: fmpq_poly, x: float | ArrayLike) -> float | Floats:
    """`poly` at a number, right to the last place, or at an array, with a small relative error everywhere."""
    if isinstance(x, float):
        return FloatPolynomial(poly).at(x)
    return unwrapped(FloatPolynomial(poly)(as_floats(x)))


def as_floats(x: ArrayLike) -> Floats:
    import numpy as np

    try:
        array = np.asarray(x)
        if array.dtype.kind in "biuf" or (array.dtype.kind == "O" and all(v is not None for v in array.flat)):
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ExpcalcError("expected a real number, or an array of real numbers, in the range of a float")


def unwrapped(values: Floats) -> float | Floats:
    """A plain float for what was computed from a single number."""
    return values if values.ndim else float(values)


class FloatPolynomial:
    """A polynomial that is prepared once for many evaluations."""

    def __init__(self, poly: fmpq_poly) -> None:
        self._poly = poly
        self._balls: dict[int, arb_poly] = {}

    def at(self, x: float) -> float:
        degree = self._poly.degree()
        if math.isnan(x):
            return math.nan
        if math.isinf(x) and degree > 0:
            return (1 if self._poly[degree] > 0 else -1) * x**degree
        point = arb(x if degree > 0 else 0)
        precision = max(self._balls, default=128)
        while True:
            with ctx.workprec(precision):
                if precision not in self._balls:
                    self._balls[precision] = arb_poly(self._poly.numer())
                value = self._balls[precision](point) / self._poly.denom()
                if value.rel_accuracy_bits() >= 64:
                    return float(value)
                if abs(value) < arb(2) ** -1080:
                    return 0.0
            precision *= 2

    def __call__(self, x: Floats) -> Floats:
        import numpy as np

        points = x.ravel()
        if self._halves is None:
            return self._point_by_point(points).reshape(x.shape)
        values = np.full(points.shape, np.nan)
        near_zero, near_one = self._halves
        lower, upper = (points > 0) & (points <= 0.5), (points > 0.5) & (points < 1)
        values[lower] = near_zero(points[lower])
        values[upper] = near_one(1 - points[upper])
        unsure = ~np.isfinite(values)
        values[unsure] = self._point_by_point(points[unsure])
        return values.reshape(x.shape)

    def _point_by_point(self, points: Floats) -> Floats:
        import numpy as np

        distinct, positions = np.unique(points, return_inverse=True)
        values, work = np.empty(distinct.shape), Work(_ALLOWANCE)
        for k, point in enumerate(distinct):
            cost = 1 + self._poly.length() * (max(self._balls, default=0) + 2000) // 20_000
            work.foresee(cost * (len(distinct) - k))
            work.spend(cost)
            values[k] = self.at(float(point))
        return values[positions]

    @cached_property
    def _halves(self) -> tuple[_HalfSum, _HalfSum] | None:
        if (counts := _bernstein_counts(self._poly.numer())) is None:
            return None
        denominator = int(self._poly.denom())
        return _HalfSum(counts, denominator), _HalfSum(counts[::-1], denominator)


def _bernstein_counts(poly: fmpz_poly) -> list[int] | None:
    """The c[k] of `poly` = sum of c[k] p^k q^(n-k), with n raised a little if that gives them one sign.

    None if they would be too large.
    """
    one_more = fmpz_poly([1, 1])
    degree = max(poly.degree(), 0)
    backwards = fmpz_poly(poly.coeffs()[::-1])  # shorter than `poly` by the power of p that divides it
    length, bits = backwards.length(), height(poly)
    extras = [x for x in (0, degree // 4 + 1, degree + 1) if (length + x) * (length + x + bits) <= _MAX_BERNSTEIN_BITS]
    if not extras:
        return None
    shifted: Any = backwards(one_more)
    for extra in extras:
        raised = shifted * one_more**extra
        counts = [int(raised[k]) for k in range(degree + extra, -1, -1)]
        if min(counts) >= 0 or max(counts) <= 0:
            break
    return counts


class _HalfSum:
    """The sum of c[k] p^k q^(n-k) for 0 < p <= 1/2, as a polynomial in p/q. NaN marks a value not to be trusted."""

    def __init__(self, counts: list[int], denominator: int) -> None:
        import numpy as np

        self._degree = len(counts) - 1
        lowest = next((k for k, count in enumerate(counts) if count), 0)
        starts = range(lowest, len(counts), _BLOCK)
        self._starts = np.array(starts)
        self._scaled = np.zeros((_BLOCK, len(starts)))
        self._exponents = np.zeros(len(starts))
        for column, start in enumerate(starts):
            block = counts[start : start + _BLOCK]
            exponent = max(map(abs, block)).bit_length() - denominator.bit_length()
            up, divisor = max(-exponent, 0), denominator << max(exponent, 0)
            self._scaled[: len(block), column] = [(count << up) / divisor for count in block]
            self._exponents[column] = exponent

    def __call__(self, p: Floats) -> Floats:
        import numpy as np

        chunks = np.array_split(p, 1 + len(p) * max(len(self._starts), _BLOCK) // _CHUNK)
        with np.errstate(all="ignore"):
            return np.concatenate([self._sum(chunk) for chunk in chunks])

    def _sum(self, p: Floats) -> Floats:
        import numpy as np

        powers = np.vander(p / (1 - p), _BLOCK, increasing=True)
        log_p, log_q = np.log2(p)[:, None], np.log1p(-p)[:, None] / math.log(2)
        weights = np.exp2(self._exponents + self._starts * log_p + (self._degree - self._starts) * log_q)
        values = ((powers @ self._scaled) * weights).sum(axis=1)
        magnitudes = ((powers @ abs(self._scaled) + _UNDERFLOW) * weights).sum(axis=1)
        return np.where(magnitudes <= _MAX_CANCELLATION * abs(values), values, np.nan)
