"""The moves that use the independence of distant parts of an i.i.d. source."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

from expcalc.kernel.cases import Case, Refused, cases, require, spend
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.forms import IID, Block, Form, arranged, compare_tracks
from expcalc.kernel.moves import Move, Setting, event_at
from expcalc.kernel.pieces import Piece
from expcalc.kernel.scenes import Box, Gate, gate_of
from expcalc.model.affine import ZERO, Affine

MAX_WIDTH = 11  # of the window of an event that is swept
MAX_SWEPT = 200
PLAIN = Definitions((((), 0),))  # down to the source, wherever the number of stages is a number


def _gate(layer: Form) -> Gate:
    if (gate := gate_of(layer)) is None:
        raise Refused("the event is not a fixed number of stages above an i.i.d. source")
    return gate


def defined(case: Case, blocks: Sequence[Block]) -> list[Block]:
    return [block.through([PLAIN.apply(case, block.layer)])[0] for block in blocks]


def windows(case: Case, blocks: Sequence[Block]) -> list[Box]:
    """Sites of the source, among which are all that `blocks` depend on."""
    boxes, found = [Box.of(block.coloured(False)) for block in defined(case, blocks)], []
    while boxes:
        spend(len(boxes))
        found += [box for box in boxes if box.layer is IID]
        read = [
            box.through(x)._replace(guards=()) for box in boxes if box.layer is not IID for x in _gate(box.layer).window
        ]
        rows = arranged(case, [Block(x.layer, x.top, x.first, x.last) for x in read if x.top == x.bottom]) or []
        boxes = [*map(Box.of, rows), *dict.fromkeys(x for x in read if x.top != x.bottom)]
    return found


def are_apart(one: Sequence[Block], other: Sequence[Block], case: Case) -> bool:
    pairs = product(windows(case, one), windows(case, other))
    overlaps = ((a.last - b.first, b.last - a.first, a.bottom - b.top, b.bottom - a.top) for a, b in pairs)
    return not any(case.cell.plus(*overlap).feasible for overlap in overlaps)


@dataclass(frozen=True)
class Apart(Move):
    """An event is the product of its blocks at `positions` and the others, if they read no site in common."""

    at: int
    positions: tuple[int, ...]

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        one, other = ([b for k, b in enumerate(blocks) if (k in self.positions) is side] for side in (True, False))
        require(all(apart for _, apart in cases(piece.cell, partial(are_apart, one, other))), "the windows may meet")
        return [part for first in rest.times_blocks(one) for part in first.times_blocks(other)]


class Automaton:
    """Reads the source from left to right. A state is the last `width - 1` sites, the earliest in its lowest bit.

    Site 0 of each layer depends only on the `width` sites from `start` on.
    """

    def __init__(self, case: Case, layers: Sequence[Form]) -> None:
        require(not any(layer.variables for layer in layers), "only a filter of fixed size can be swept")
        boxes = windows(case, [layer.origin for layer in layers])
        require(all(box.top == box.bottom == ZERO for box in boxes), "only one row can be swept")
        self.start = min(box.first.constant for box in boxes)
        self.width = max(box.last.constant for box in boxes) - self.start + 1
        require(self.width <= MAX_WIDTH, f"a window is past the limit of {MAX_WIDTH} sites to sweep")
        self._all = (1 << (1 << self.width)) - 1
        self.highs = cache(self._highs)

    def _highs(self, layer: Form, x: int = 0) -> int:
        """Bit w says whether site x of `layer` is high where the window is the word w."""
        if layer is IID:
            return sum(1 << word for word in range(1 << self.width) if word >> (x - self.start) & 1)
        gate = _gate(layer)
        weights = gate.weights or (1,) * len(gate.window)
        reads = [
            (b.layer, x + k, w)
            for b, w in zip(gate.window, weights, strict=True)
            for k in range(int(b.first), int(b.last) + 1)
        ]
        k = int(gate.k) if gate.own is None else 1 if gate.own else len(reads)
        spend(len(reads))
        fewer = [self._all] * k  # entry j is where at most j of the sites so far are low
        for below, site, weight in reads:
            high = self.highs(below, site)
            fewer = [now & high | (fewer[j - weight] if j >= weight else 0) for j, now in enumerate(fewer)]
        return fewer[-1]

    def advanced(self, weights: Sequence[Coefficient], blocks: Sequence[Block]) -> list[Coefficient]:
        """The weights of the states one site on, where the site that is passed has the colours of `blocks`."""
        allowed, result = self._all, [Coefficient.of(0)] * len(weights)
        for block in blocks:
            allowed &= self.highs(block.layer) if block.high else ~self.highs(block.layer)
        spend(1 + len(weights) // 4)
        for word in range(2 * len(weights)):
            if allowed >> word & 1 and (weight := weights[word % len(weights)]):
                result[word >> 1] += weight * (Q if word & 1 else P)
        return result


@dataclass(frozen=True)
class Sweep(Move):
    """Splits on the source under the `count` sites from `first` on, and adds up the cases that leave the same state.

    What is left is the rest of the event, jointly with the sites of the source that it shares with those.
    """

    at: int
    first: Affine
    count: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        require(0 <= self.count <= MAX_SWEPT, f"a sweep is past the limit of {MAX_SWEPT} sites")
        found = cases(piece.cell, partial(self._swept, blocks))
        return [x for cell, terms in found for c, left in terms for x in rest.within(cell).scaled(c).times_blocks(left)]

    def _swept(self, written: Sequence[Block], case: Case) -> list[tuple[Coefficient, list[Block]]]:
        blocks = defined(case, written)
        automaton = Automaton(case, [block.layer for block in blocks])
        require(
            all(b.row == ZERO and case.le(self.first, b.first) for b in blocks), "a sweep must begin before the event"
        )
        weights, cut, size = [UNIT] * (1 << automaton.width - 1), self.first + self.count, automaton.width - 1
        for site in (self.first + k for k in range(self.count)):
            weights = automaton.advanced(
                weights, [b for b in blocks if case.le(b.first, site) and case.le(site, b.last)]
            )
        left = [b.between(cut, b.last) if case.le(b.first, cut) else b for b in blocks if case.le(cut, b.last)]
        if not left:
            for _ in range(size):
                weights = automaton.advanced(weights, [])
            return [(weights[0], [])]
        sites = [IID.origin.moved(cut + automaton.start + k, ZERO) for k in range(size)]
        shared = (
            [site.coloured(bool(state >> k & 1)) for k, site in enumerate(sites)] for state in range(len(weights))
        )
        return [(weight, [*known, *left]) for weight, known in zip(weights, shared, strict=True) if weight]


def keeps_runs_independent(layer: Form) -> bool:
    """Whether `layer` is made from an i.i.d. source by dilations and erosions by intervals alone."""
    while len(layer.blocks) == 1 and layer.kind in ("max", "min", "open", "close", "L", "U", "C", "F"):
        layer = layer.blocks[0].layer
    return layer is IID


@dataclass(frozen=True)
class Renew(Move):
    """Two events that each have the same change of colour may exchange what follows it. Each is given as the position
    of its factor, and that of the block after the change."""

    one: tuple[int, int]
    other: tuple[int, int]

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        require(self.one[0] != self.other[0], "renewal needs two events")
        (a, b), (c, d) = (self._halves(piece, *place) for place in (self.one, self.other))
        same = cases(piece.cell, lambda case: not any(compare_tracks(case, b[0], x) for x in a + b + c + d))
        require(all(holds for _, holds in same), "renewal is for one row of one layer")
        require(keeps_runs_independent(b[0].layer), "renewal needs a cascade of intervals on an i.i.d. source")
        require(a[-1].high == c[-1].high != b[0].high == d[0].high, "the changes of colour differ")
        rest = piece.without(self.one[0], self.other[0])
        return [part for first in rest.times_blocks(a + d) for part in first.times_blocks(c + b)]

    def _halves(self, piece: Piece, at: int, position: int) -> tuple[list[Block], list[Block]]:
        """Translated so that the second begins at site 0."""
        _, blocks = event_at(piece, at)
        require(0 < position < len(blocks), "no block comes before this one")
        moved = [block.moved(-blocks[position].first, -blocks[position].row) for block in blocks]
        sides = [-x.last - 1 for x in moved[:position]] + [x.first for x in moved[position:]]
        require(all(map(piece.cell.implies, [moved[position - 1].last + 1, *sides])), "the blocks do not touch")
        return moved[:position], moved[position:]
