"""Forms: the kernel's normal form of layers and events, in which translated or reordered copies look the same.

The blocks of sites in a form are sorted, merged, and translated to begin at 0.

Every process is read as two-dimensional, a 1-D one being row 0 of independent copies of itself.
A form belongs to a cell of the variables, in which its blocks are not empty and its numbers are in range.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cmp_to_key
from itertools import groupby
from typing import ClassVar, NamedTuple
from zlib import crc32

from expcalc.kernel.cases import Case, require
from expcalc.kernel.kinds import FACTORS, LAYERS
from expcalc.model.affine import ZERO, Affine
from expcalc.model.node import Node, postorder
from expcalc.model.schemes import Scheme

MAX_SLOTS = 200  # a larger form is its own skeleton, since a DAG has as many slots as its tree


class Block(NamedTuple):
    """Consecutive sites `first..last` of one colour, in one row of a layer. In a filter's window, `high` is False."""

    layer: Form
    row: Affine
    first: Affine
    last: Affine
    high: bool = False

    def moved(self, x: Affine, row: Affine) -> Block:
        return Block(self.layer, self.row + row, self.first + x, self.last + x, self.high)

    def between(self, first: Affine, last: Affine) -> Block:
        return Block(self.layer, self.row, first, last, self.high)

    def coloured(self, high: bool) -> Block:
        return Block(self.layer, self.row, self.first, self.last, high)

    def through(self, window: Iterable[Block]) -> list[Block]:
        """The sites that `window` reads from any site of this block, which must not be empty."""
        return [Block(w.layer, self.row + w.row, self.first + w.first, self.last + w.last, self.high) for w in window]


class Skeleton(Node):
    """The outline of a form: its kind, layers and colours, without its indices.

    It holds, for each group of blocks on one layer, that layer's skeleton and their colours.
    """

    kind: str
    count: int
    tracks: tuple[tuple[Node, tuple[bool, ...]], ...]
    scheme: Scheme | None


class Form(Node):
    """A layer, or a factor of a piece such as an event, in normal form.

    Forms with the same `skeleton` and equal `slots` have the same value.

    `kinds` says what the `numbers` and `blocks` of each kind stand for.
    """

    kind: str
    numbers: tuple[Affine, ...] = ()
    blocks: tuple[Block, ...] = ()
    scheme: Scheme | None = None  # of a call

    skeleton: ClassVar[Node]
    slots: ClassVar[tuple[Affine, ...]]
    order: ClassVar[tuple[int, int]]  # of the skeleton: the same in every run, and lower for a layer's inputs

    def measure(self) -> None:
        require(self.kind in LAYERS or self.kind in FACTORS, f"the kernel knows no form of the kind {self.kind}")
        super().measure()
        slots = list(self.numbers)
        tracks = []
        signature = [crc32((self.kind + (self.scheme.name if self.scheme else "")).encode())]
        for layer, group in groupby(self.blocks, lambda block: block.layer):
            blocks = list(group)
            slots += layer.slots
            slots += [index for block in blocks for index in (block.row, block.first, block.last)]
            tracks.append((layer.skeleton, tuple([block.high for block in blocks])))
            signature += [layer.order[1], *tracks[-1][1]]
        vars(self)["order"] = self.depth, hash(tuple(signature))
        if len(slots) > MAX_SLOTS:
            vars(self).update(skeleton=self, slots=())
        else:
            vars(self).update(
                skeleton=Skeleton(self.kind, len(self.numbers), tuple(tracks), self.scheme), slots=tuple(slots)
            )

    def with_slots(self, slots: tuple[Affine, ...]) -> Form:
        if slots == self.slots:
            return self
        at = len(self.numbers)
        blocks = []
        for layer, group in groupby(self.blocks, lambda block: block.layer):
            changed = layer.with_slots(slots[at : at + len(layer.slots)])
            at += len(layer.slots)
            for block in group:
                blocks.append(Block(changed, slots[at], slots[at + 1], slots[at + 2], block.high))
                at += 3
        return Form(self.kind, slots[: len(self.numbers)], tuple(blocks), self.scheme)

    def substitute(self, values: Mapping[str, Affine]) -> Form:
        done: dict[Form, Form] = {}

        def affected(forms: Iterable[Form]) -> list[Form]:
            return [form for form in forms if not form.variables.isdisjoint(values)]

        for form in postorder(affected([self]), lambda form: affected(form.inputs)):
            numbers = tuple([number.substitute(values) for number in form.numbers])
            blocks = [
                Block(done.get(layer, layer), row.substitute(values), a.substitute(values), b.substitute(values), high)
                for layer, row, a, b, high in form.blocks
            ]
            done[form] = Form(form.kind, numbers, tuple(blocks), form.scheme)
        return done.get(self, self)

    @property
    def inputs(self) -> list[Form]:
        """The distinct layers of its blocks."""
        return list({block.layer: None for block in self.blocks})

    def rests_on(self, layer: Form) -> bool:
        """Whether `layer` is this form, or is below it."""
        return layer in postorder([self], lambda form: form.inputs if form.depth > layer.depth else ())

    @property
    def origin(self) -> Block:
        """Site 0 of this layer."""
        return Block(self, ZERO, ZERO, ZERO)


IID = Form("iid")
STATIONARY = Form("stationary")


def compare_forms(case: Case, a: Form, b: Form) -> int:
    """A total order, in which 0 means the same value."""
    if a is b:
        return 0
    if a.skeleton is not b.skeleton:
        return -1 if (a.order, id(a.skeleton)) < (b.order, id(b.skeleton)) else 1
    return next(filter(None, map(case.compare, a.slots, b.slots)), 0)


def compare_tracks(case: Case, a: Block, b: Block) -> int:
    """The order of layers, and of the rows of one layer."""
    return compare_forms(case, a.layer, b.layer) or case.compare(a.row, b.row)


def arranged(case: Case, blocks: Iterable[Block]) -> list[Block] | None:
    """The same sites as sorted, disjoint, maximal blocks, or None if some site has both colours."""

    def before(a: Block, b: Block) -> int:
        return compare_tracks(case, a, b) or case.before(a.first, b.first)

    merged: list[Block] = []
    for block in sorted((block for block in blocks if case.le(block.first, block.last)), key=cmp_to_key(before)):
        if merged and not compare_forms(case, merged[-1].layer, block.layer):
            last = merged[-1]
            block = Block(last.layer, *block[1:])
            if case.eq(last.row, block.row):
                if last.high == block.high and case.le(block.first, last.last + 1):
                    merged[-1] = last if case.le(block.last, last.last) else last.between(last.first, block.last)
                    continue
                if case.le(block.first, last.last):
                    return None
                block = last.between(block.first, block.last).coloured(block.high)
        merged.append(block)
    return merged


def anchored(blocks: Sequence[Block]) -> tuple[Block, ...]:
    """All of `blocks`, translated together so that the first begins at site 0."""
    if not blocks or blocks[0].first == blocks[0].row == ZERO:
        return tuple(blocks)
    x, row = -blocks[0].first, -blocks[0].row
    return tuple([block.moved(x, row) for block in blocks])


def covers(case: Case, outer: Sequence[Block], inner: Iterable[Block]) -> bool:
    """Whether each block of `inner` lies in one of `outer` that has its colour."""

    def contains(a: Block, b: Block) -> bool:
        same_track = a.high == b.high and not compare_tracks(case, a, b)
        return same_track and case.le(a.first, b.first) and case.le(b.last, a.last)

    return all(any(contains(a, b) for a in outer) for b in inner)


def size(blocks: Iterable[Block]) -> Affine:
    """The number of sites in disjoint blocks."""
    return sum((block.last - block.first + 1 for block in blocks), ZERO)
