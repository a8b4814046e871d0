"""Lists the values of some variables that meet given conditions, the smallest first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import merge
from itertools import islice, product

from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions

Point = dict[str, int]
MAX_ORTHANTS = 8


def least_points(cell: Conditions, names: Sequence[str]) -> Iterator[Point]:
    """The values of `names` in `cell`, by the sum of their sizes."""
    halves = [[(x, x), (-x, -x - 1)] for x in map(Affine.of, names)]
    streams = []
    orthants = product(*([half for half in pair if cell.plus(half[1]).feasible] for pair in halves))
    for orthant in islice(orthants, MAX_ORTHANTS):
        size = sum((size for size, _ in orthant), ZERO)
        streams.append(_by_size(cell.plus(*(side for _, side in orthant)), names, size))
    return merge(*streams, key=size_order)


def _by_size(cell: Conditions, names: Sequence[str], size: Affine) -> Iterator[Point]:
    level = cell.least(size)
    while level is not None:
        yield from cell.plus(size - level, level - size).points(names)
        cell = cell.plus(size - level - 1)
        level = level + 1 if cell.plus(level + 1 - size).feasible else cell.least(size)


def size_order(point: Point) -> tuple[int, ...]:
    return sum(map(abs, point.values())), *point.values()
