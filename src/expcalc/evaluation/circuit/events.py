"""Turns an event into a pattern: a list of stretches of sites, each on one gate and all high or all low."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import Gate, merged
from expcalc.model.filters import Abbreviation, Compose, Dilate, Erode, compose
from expcalc.model.layers import DEFAULT_SOURCE, Filtered, filter_of
from expcalc.model.terms import Event, Part, Sites

LONG_STAGE = 100


class Block(NamedTuple):
    """The sites first..last of one row of a gate, all high or all low."""

    gate: int
    row: int
    first: int
    last: int
    high: bool

    @property
    def size(self) -> int:
        return self.last - self.first + 1


# Sorted blocks that do not overlap, and touch only where their colours differ.
Pattern = tuple[Block, ...]


def pattern_of(event: Event, builder: GateBuilder) -> Pattern | None:
    """None if the event wants a site both low and high."""
    blocks = []
    for part in event.parts:
        entries = [entry for entry in part.entries if int(entry.span.first) <= int(entry.span.last)]
        gate = builder.add(part.layer) if entries else 0
        for entry in entries:
            span = entry.span
            row = 0 if span.row is None else int(span.row)
            blocks.append(Block(gate, row, int(span.first), int(span.last), entry.high))
    return tidy(blocks)


def under_long_stage(event: Event) -> tuple[Event, bool] | None:
    """For one site of a long dilation or erosion: the run below that decides it, and whether `event` is that run or
    its complement. The gate of such a stage is then never built."""
    if len(event.parts) != 1 or len(event.parts[0].entries) != 1 or 2 in event.traits:
        return None
    (entry,), stages = event.parts[0].entries, [filter_of(event.parts[0].layer)]
    while stages and isinstance(top := stages[0], Compose | Abbreviation):
        stages[:1] = top.filters if isinstance(top, Compose) else [top.meaning]
    if not stages or not isinstance(top := stages[0], Dilate | Erode) or entry.span.first != entry.span.last:
        return None
    window, *others = top.shape.spans()
    if others or int(window.last - window.first) < LONG_STAGE:
        return None
    run = Sites(window, isinstance(top, Erode))
    return Event((Part(Filtered(compose(*stages[1:]), DEFAULT_SOURCE), (run,)),)), run.high == entry.high


def tidy(blocks: Iterable[Block]) -> Pattern | None:
    """The pattern that `blocks` make, or None if they contradict each other."""
    lines: dict[tuple[int, int, bool], list[tuple[int, int]]] = {}
    for gate, row, first, last, high in blocks:
        lines.setdefault((gate, row, high), []).append((first, last))
    result = sorted(
        Block(gate, row, *span, high) for (gate, row, high), spans in lines.items() for span in merged(spans)
    )
    clash = any(a[:2] == b[:2] and b.first <= a.last for a, b in pairwise(result))
    return None if clash else tuple(result)


def at_origin(pattern: Pattern) -> Pattern:
    """The one translate of `pattern` whose first block starts at the origin."""
    if not pattern:
        return pattern
    dy, dx = pattern[0].row, pattern[0].first
    return tuple([Block(gate, row - dy, first - dx, last - dx, high) for gate, row, first, last, high in pattern])


def on_fewer_layers(pattern: Pattern, gates: Sequence[Gate], limit: int) -> list[tuple[int, Pattern]] | None:
    """Signed patterns whose indicators add up to that of `pattern`: on its last gate alone, or else without that gate.

    None unless that gate is a minimum or maximum over an interval, and at most `limit` patterns will do.
    """
    top = pattern[-1].gate
    gate = gates[top]
    if gate.spreads is None or len(gate.runs) > 1:
        return None
    own = gate.spreads
    below, row, left, right = gate.runs[0]
    lower = [block for block in pattern if block.gate != top]
    upper = pattern[len(lower) :]
    if lower and all(block.gate == below and block.high == own and block.size > right - left for block in lower):
        lifted = tidy([*upper, *(Block(top, b.row - row, b.first - left, b.last - right, own) for b in lower)])
        return [] if lifted is None else [(1, lifted)]
    kept, others = list(lower), []
    for block in upper:
        if block.high == own or left == right:
            kept.append(Block(below, block.row + row, block.first + left, block.last + right, block.high))
        else:
            # A site of the other colour below gives that colour to every site that reads it.
            causes = (b for b in lower if (b.gate, b.row, b.high) == (below, block.row + row, block.high))
            others += _without(block, [(b.first - right, b.last - left) for b in causes])
    start = tidy(kept)
    terms = [] if start is None else [(1, start)]
    # Runs of the other colour are as long as the window, so a piece this short meets at most one run of the own colour.
    # It is all of the other colour unless such a run covers its first site or starts at a later one.
    piece = right - left + 2
    for block in others:
        y = block.row + row
        for first in range(block.first, block.last + 1, piece):
            sites = range(first, min(first + piece, block.last + 1))
            if not terms:
                return terms
            if len(terms) * (len(sites) + 1) > limit:
                return None
            cases = [[Block(below, y, x + left, x + right, own)] for x in sites]
            for x, case in zip(sites[1:], cases[1:], strict=True):
                case.append(Block(below, y, x + left - 1, x + left - 1, not own))
            joined = ((-sign, tidy([*blocks, *case])) for sign, blocks in terms for case in cases)
            terms = terms + [(sign, blocks) for sign, blocks in joined if blocks is not None]
    return terms


def _without(block: Block, spans: list[tuple[int, int]]) -> list[Block]:
    """What is left of `block` outside `spans`."""
    holes = merged(spans)
    firsts = [block.first, *(max(last + 1, block.first) for _, last in holes)]
    lasts = [*(min(first - 1, block.last) for first, _ in holes), block.last]
    return [block._replace(first=a, last=b) for a, b in zip(firsts, lasts, strict=True) if a <= b]
