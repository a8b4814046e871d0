"""Sums over the sets of placings of a rectangle, when every two placings overlap or touch, in polynomial time.

A placing adds nothing to a union that has one in each of the four quadrants around it. So all sets cancel but the
blocks of 2 by 2, and the chains, which only rise or only fall. Along a chain each placing meets the union so far where
it meets the last, so a step (i, j) adds `height i + width j - i j` sites.
"""

from __future__ import annotations

from flint import fmpz_poly

from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, require_degree, require_memory

Size = tuple[int, int]  # columns and rows


def chance_of_some(shape: Size, offsets: Size, work: Work) -> fmpz_poly:
    """As for any shape. In each direction, `offsets` is at most one more than `shape`."""
    (width, height), (columns, rows) = shape, offsets
    sites = (width + columns) * (height + rows)
    require_degree((width + columns - 1) * (height + rows - 1))
    size = columns * rows * (8 if min(offsets) < 30 else 40) // 4  # of a typical polynomial, in bytes
    work.spend(columns * rows * (rows * (1 + size // 2_000) + sites // 100))
    require_memory(columns * rows * size, "a sum over the placings of a shape")
    # chains[y][x] is the signed count of the chains from (0, 0) to (x, y), by the sum of i j over their steps.
    zero = fmpz_poly()
    chains = [[fmpz_poly(1), fmpz_poly(-1), *[zero] * columns][:columns]]
    for y in range(1, rows):
        report((y / rows) ** 3, "adding up the placings of a shape")
        arriving = [zero] * columns
        for rise, row in enumerate(reversed(chains), 1):
            running = zero
            for x, count in enumerate(row):
                running = count + running.left_shift(rise)
                arriving[x] += running
        chains.append([left - here for left, here in zip([zero, *arriving], arriving, strict=False)])
    total = fmpz_poly([-(columns - 1) * (rows - 1)]).left_shift((width + 1) * (height + 1))
    for y, row in enumerate(chains):
        for x, count in enumerate(row):
            copies = (columns - x) * (rows - y) * (2 if x and y else 1)
            by_area = fmpz_poly(count.coeffs()[::-1])
            total += copies * by_area.left_shift(width * height + height * x + width * y - count.degree())
    return total
