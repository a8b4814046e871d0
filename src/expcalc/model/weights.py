"""Builds a weighted median from weights that may be fractions, and may be laid out in the plane."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.model.affine import Affine
from expcalc.model.filters import Filter, Pointwise, Shift, WeightedMedian

MAX_TOTAL = 100_000  # of weights that had to be made whole, or that lie in the plane


def weighted_line(weights: Sequence[Fraction]) -> Filter:
    return WeightedMedian(tuple(_whole(weights)))


def weighted_plane(rows: Sequence[Sequence[Fraction]]) -> Filter:
    """The middle weight is that of the site itself. The first coordinate of a site counts the rows, as in an array."""
    width = len(rows[0])
    if any(len(row) != width for row in rows) or not (width % 2 and len(rows) % 2):
        raise ExpcalcError("a weighted median needs an odd number of rows, each with the same odd number of weights")
    weights = _whole([weight for row in rows for weight in row])
    if sum(weights) % 2 == 0 or min(weights) < 0:
        raise ExpcalcError("a weighted median needs weights that are not negative, with an odd total")
    _require_small(sum(weights))
    sites = [Shift(Affine(y - len(rows) // 2), Affine(x - width // 2)) for y in range(len(rows)) for x in range(width)]
    return Pointwise("med", tuple([site for site, weight in zip(sites, weights, strict=True) for _ in range(weight)]))


def _whole(weights: Sequence[Fraction]) -> list[int]:
    """Whole weights with the same median. They have an odd total, unless some of them weigh exactly half."""
    scale = lcm(*(weight.denominator for weight in weights))
    whole = [int(weight * scale) for weight in weights]
    if not any(whole) or sum(whole) % 2 or min(whole) < 0:
        return whole
    whole = [weight // gcd(*whole) for weight in whole]
    if sum(whole) % 2:
        return whole
    _require_small(sum(whole))
    sums = 1
    for weight in whole:
        sums |= sums << weight
    if sums >> sum(whole) // 2 & 1:
        if scale == 1:
            return whole  # which is then refused for its even total
        raise ExpcalcError("some of these weights add up to exactly half, so there is no median", hint="change one")
    whole[len(whole) // 2] += 1  # a side that outweighed the other did so by at least 2
    return whole


def _require_small(total: int) -> None:
    if total > MAX_TOTAL:
        raise LimitError(f"as whole numbers, these weights add up past the limit of {MAX_TOTAL:,}")
