"""Tactics for events: each looks at a piece and names the move to make on it.

Each works in one direction, so that both sides of a step reach the same form.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from math import gcd

from expcalc.kernel.cases import Case
from expcalc.kernel.forms import IID, Block, Form, anchored, arranged, compare_forms, size
from expcalc.kernel.moves import Choose, Fill, Independence, Interleave, Mirror, Move, Pin, Reflect, Stay, Strip, Unfold
from expcalc.kernel.pieces import Piece, is_index
from expcalc.kernel.rank_moves import Count, Select, selected_rank
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.node import Node

SHORT = 24
FEW_BLOCKS = 5
MAX_WINDOWS = 4  # that a block of unknown length may span, each of which costs a sum
SHORT_INNER = 6
SHORT_GAP = 10
THIN = 8  # a cell up to this many values thick is sliced
MIRRORS = [Mirror(*flips) for flips in product((True, False), repeat=3) if any(flips)]


def events(piece: Piece) -> Iterator[tuple[int, Form]]:
    return ((at, factor) for at, factor in enumerate(piece.factors) if factor.kind == "event")


def unfolds(block: Block) -> bool:
    return block.layer.kind == ("min" if block.high else "max")


def is_rank_of_source(layer: Form) -> bool:
    return layer.kind in ("rank", "med", "weighted") and layer.inputs == [IID]


def is_countable(event: Form) -> bool:
    ranked = [block for block in event.blocks if block.layer is not IID]
    return bool(ranked) and all(is_rank_of_source(x.layer) and fixed(length(x), SHORT_GAP) for x in ranked)


def select(case: Case, piece: Piece) -> Move | None:
    found = (at for at, x in enumerate(piece.factors) if x.kind == "rsp" and selected_rank(x.blocks[0].layer))
    return next(map(Select, found), None)


def fixed(index: Affine, at_most: int) -> bool:
    return not index.linear and index.constant <= at_most


def length(block: Block) -> Affine:
    return block.last - block.first + 1


def same_track(a: Block, b: Block) -> bool:
    return a.layer is b.layer and a.row == b.row


@dataclass(frozen=True)
class LayerTactics:
    """The tactics that rewrite the events on a given set of layers.

    `own` maps the skeleton of each layer to the colour to rewrite towards: high for an erosion, else low.
    """

    own: Mapping[Node, bool]

    def _blocks(self, piece: Piece) -> Iterator[tuple[int, tuple[Block, ...], int, Block]]:
        for at, event in events(piece):
            for position, block in enumerate(event.blocks):
                if block.layer.skeleton in self.own:
                    yield at, event.blocks, position, block

    def _others(self, piece: Piece) -> Iterator[tuple[int, tuple[Block, ...], int, Block]]:
        return (found for found in self._blocks(piece) if self.is_other(found[3]))

    def is_other(self, block: Block) -> bool:
        return self.own.get(block.layer.skeleton, block.high) != block.high

    def needs_lemma(self, factor: Form) -> bool:
        return factor.kind == "event" and any(map(self.is_other, factor.blocks))

    def independence(self, case: Case, piece: Piece) -> Move | None:
        return next((Independence(at) for at, x in events(piece) if all(b.layer is IID for b in x.blocks)), None)

    def count(self, case: Case, piece: Piece) -> Move | None:
        for at, event in events(piece):
            if any(x.skeleton in self.own for x in event.inputs) and is_countable(event):
                return Count(at)
        return None

    def unfold_whole(self, case: Case, piece: Piece) -> Move | None:
        """Only where that leaves no site on these layers."""
        for at, event in events(piece):
            here = [k for k, block in enumerate(event.blocks) if block.layer.skeleton in self.own]
            if here and all(unfolds(event.blocks[k]) for k in here):
                return Unfold(at, tuple(here))
        return None

    def unfold_part(self, case: Case, piece: Piece) -> Move | None:
        for at, event in events(piece):
            if here := [k for k, x in enumerate(event.blocks) if x.layer.skeleton in self.own and unfolds(x)]:
                return Unfold(at, tuple(here))
        return None

    def strip_open(self, case: Case, piece: Piece) -> Move | None:
        """Removes a block of the other colour that has no neighbour on one side."""
        for at, blocks, position, block in self._others(piece):
            if not _touch(case, blocks[position : position + 2]):
                return Strip(at, position, block.first, block.last)
            if not (position and _touch(case, blocks[position - 1 : position + 1])):
                return Strip(at, position, block.first, block.last, leftwards=True)
        return None

    def strip_few(self, case: Case, piece: Piece) -> Move | None:
        """Many blocks would double the terms many times; unfolding as they come lets most of those cancel."""
        return self.strip_open(case, piece) if sum(1 for _ in self._others(piece)) <= FEW_BLOCKS else None

    def strip_lone(self, case: Case, piece: Piece) -> Move | None:
        return self.strip_open(case, piece) if all(size(event.blocks) == ONE for _, event in events(piece)) else None

    def strip_inner(self, case: Case, piece: Piece) -> Move | None:
        """Opens up a short block of the other colour."""
        for at, _, position, block in self._others(piece):
            if fixed(length(block), SHORT):
                return Strip(at, position, block.first, block.first)
        return None

    def fill_gap(self, case: Case, piece: Piece) -> Move | None:
        for at, event in events(piece):
            for a, b in pairwise(event.blocks):
                if a.layer.skeleton in self.own and same_track(a, b):
                    gap = b.first - a.last - 1
                    if (fixed(gap, SHORT_GAP) or case.cell.implies(3 - gap)) and case.holds(gap - 1):
                        return Fill(at, a.between(a.last + 1, a.last + 1))
        return None

    def resolve(self, case: Case, piece: Piece) -> Move | None:
        """For an event whose own sites are unfolded: settles blocks of the other colour by the sites below them.

        On ⋁^r A, a high site with r low sites of A in its window has the last one high, which makes r+1 sites high.
        """
        for at, blocks, position, block in self._others(piece):
            window = block.layer.blocks
            if fixed(length(block), SHORT_INNER) or (len(window) > 1 and fixed(length(block), SHORT)):
                return Strip(at, position, block.first, block.first)
            reach = window[0].last
            if len(window) == 1 and case.cell.implies((reach + 1) * MAX_WINDOWS + 2 - length(block)):
                below = [x for x in blocks if same_track(x, block.through(window)[0])]
                return settled(case, at, position, block, reach, below) or self.strip_open(case, piece)
            if fixed(length(block), SHORT):
                return Strip(at, position, block.first, block.first)
        return None

    def reflect(self, case: Case, piece: Piece, towards: int = -1) -> Move | None:
        """Picks the least of an event's mirror images, or the greatest."""
        for at, event in events(piece):
            layer = event.blocks[0].layer
            if layer.skeleton in self.own and len(event.inputs) == 1:
                flat = all(block.row == ZERO for block in event.blocks)
                turnable = all(fixed(length(block), SHORT) for block in event.blocks)
                best, move = event, None
                for mirror in MIRRORS:
                    if (turnable if mirror.diagonal else not (flat and mirror.rows)) and _keeps(case, mirror, layer):
                        image = Form("event", (), anchored(arranged(case, mirror.image(event.blocks)) or ()))
                        if compare_forms(case, image, best) == towards:
                            best, move = image, Reflect(at, mirror)
                if move:
                    return move
        return None


def _keeps(case: Case, mirror: Mirror, layer: Form) -> bool:
    # The diagonal mirror is for planes, so it needs a window with two rows, and that is of numbers.
    planar = not layer.variables and any(block.row != ZERO for block in layer.blocks)
    return (planar or not mirror.diagonal) and mirror.keeps(case, layer)


def _touch(case: Case, pair: tuple[Block, ...]) -> bool:
    return len(pair) == 2 and same_track(*pair) and case.le(pair[1].first, pair[0].last + 1)


def settled(case: Case, at: int, position: int, block: Block, reach: Affine, below: list[Block]) -> Move | None:
    a, b = block.first, block.last
    for x in below:  # stripping sites that `x` decides leaves, once unfolded, one term or none
        if x.high == block.high and case.le(x.first - reach, b) and case.le(a, x.last):
            first = a if case.le(x.first - reach, a) else x.first - reach
            return Strip(at, position, first, b if case.le(b, x.last) else x.last)
    for x in below:
        if x.high != block.high:
            for end, window_first, free in ((a, a, a + reach), (b, b + 1, b)):
                if case.le(x.first, window_first) and case.le(window_first + reach - 1, x.last):
                    decided = case.le(x.first, free) and case.le(free, x.last)
                    return Strip(at, position, end, end) if decided else Fill(at, x.between(free, free))
    return None


def choose(case: Case, piece: Piece) -> Move | None:
    """Writes out a binomial whose lower index, or the difference of the two, is a number."""
    for at, factor in enumerate(piece.factors):
        if factor.kind == "binomial":
            n, k = factor.numbers
            if not (case.holds(k) and case.holds(n - k)):
                return Choose(at)
            if counts := [x.constant for x in (k, n - k) if not x.linear]:
                return Choose(at, min(counts))
    return None


def slice_thin(case: Case, piece: Piece) -> Move | None:
    """Cuts a cell that is a few values thick into slices, and writes each slice's equation into the piece."""
    body = piece.shaping | piece.coefficient.variables
    for inequality in piece.cell.inequalities:
        names = sorted(inequality.variables, key=lambda name: (is_index(name), name), reverse=True)
        name = next((name for name in names if abs(inequality.coefficient(name)) == 1), None)
        if name in body and case.cell.implies(THIN - 1 - inequality):
            height = next(k for k in range(THIN) if case.holds(k - inequality))
            if (value := (inequality - height).solve(name)) is not None:
                return Pin(name, value)
    return None


def stride(piece: Piece) -> int:
    """By how much the factors and exponents of a single sum move from one term to the next."""
    indices = piece.indices
    slots = piece.slots + [exponent for _, exponent in piece.powers]
    return gcd(*(slot.coefficient(indices[0]) for slot in slots)) if len(indices) == 1 else 0


def interleave(step: int, case: Case, piece: Piece) -> Move | None:
    """Brings each single sum to the stride `step`."""
    own = stride(piece)
    return Interleave(piece.indices[0], step // own) if 0 < own < step else None


def order_factors(case: Case, piece: Piece) -> Move | None:
    """Splits a product by which of its like factors is the longer, so that each part can be put in order."""
    for a, b in combinations(piece.factors, 2):
        compare_forms(case, a, b)
    return None if case.cell == piece.cell else Stay()
