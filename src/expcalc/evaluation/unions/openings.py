"""Recognises a filter that asks whether some placing of a shape is all of one colour, and picks the sum for it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpz_poly

from expcalc.base.errors import BudgetError
from expcalc.evaluation.circuit.gates import Gate, rectangles
from expcalc.evaluation.circuit.variable_orders import is_like_an_opening
from expcalc.evaluation.support.work import ALLOWANCE, Work
from expcalc.evaluation.unions import chains, placings


class Opening(NamedTuple):
    """A maximum of minima of the input, or the dual. It has the colour `shape.spreads` where some placing has."""

    shape: Gate
    offsets: Gate

    @staticmethod
    def of(gates: Sequence[Gate], number: int) -> Opening | None:
        top = gates[number]
        below = top.taps[0].gate if number else 0
        if below == 0 or below != top.taps[-1].gate or gates[below].taps[-1].gate != 0:
            return None
        return Opening(gates[below], top) if {gates[below].spreads, top.spreads} == {False, True} else None

    def chance(self, work: Work) -> fmpz_poly | None:
        """That some placing has the colour, in terms of the chance for one site. None unless they overlap much."""
        shape, offsets = _size(self.shape), _size(self.offsets)
        if shape and offsets and all(count <= side + 1 for side, count in zip(shape, offsets, strict=True)):
            if offsets[0] < offsets[1]:  # the sum is quicker with few rows
                shape, offsets = shape[::-1], offsets[::-1]
            return chains.chance_of_some(shape, offsets, work)
        sites, moves = ([tap.offset for tap in gate.taps] for gate in self)
        if is_like_an_opening(self):
            return placings.chance_of_some(sites, moves, work)
        if self.offsets.total > 2 * self.shape.total:
            return None
        # A shape with gaps may do better in a diagram, so it gets only a share of the work.
        share, found = Work(ALLOWANCE // 8), None
        with suppress(BudgetError):
            found = placings.chance_of_some(sites, moves, share)
        work.spend(min(share.spent, share.allowed))
        return found

    def robustness(self) -> tuple[int, int] | None:
        """If a site lies in every placing, it rules them all out."""
        sites = {tap.offset for tap in self.shape.taps}
        (x, y), (x0, y0) = self.shape.taps[-1].offset, self.offsets.taps[0].offset
        if all((x + x0 - dx, y + y0 - dy) in sites for _, (dx, dy), _ in self.offsets.taps):
            return (1, len(sites)) if self.shape.spreads else (len(sites), 1)
        return None


def _size(gate: Gate) -> chains.Size | None:
    (_, first, last, top, bottom), *others = rectangles(gate.runs)
    return None if others else (last - first + 1, bottom - top + 1)
