"""Chooses the order in which a decision diagram reads the sites. Any order is right; a good one keeps it small."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import log2

from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate, ancestors
from expcalc.model.shapes import Site

DIRECTIONS = [(0, 1), (1, 0), (1, 1), (1, -1)]  # a site is on the line a x + b y. They are in perpendicular pairs.
WIDE_GAP = 8
MAX_COVERING_TAPS = 400

Numbering = Callable[[Site], int]  # linear, so that a move of the sites keeps their order


def by_rows(sites: list[Site]) -> list[Site]:
    return sorted(sites, key=lambda site: site[::-1])


def orders_to_try(sites: list[Site], gates: Sequence[Gate], patterns: Sequence[Pattern]) -> list[list[Site]]:
    """`sites` are the sorted inputs of `patterns`, which are on `gates`."""
    used = [gates[number] for number in ancestors(gates, {block.gate for pattern in patterns for block in pattern})]
    if len({row for _, row in sites}) > 1:
        blocks = [block for pattern in patterns for block in pattern]
        if is_like_an_opening(used) and used[0].total <= MAX_COVERING_TAPS and len(blocks) == blocks[0].size == 1:
            return [_most_covered_first(sites, used, (blocks[0].first, blocks[0].row))]
        return [sorted(sites, key=by_lines(sites, gates, patterns))]
    # A set with a wide gap pairs far sites, which may do better side by side.
    stride = max((b[2] - a[2] for gate in used for a, b in pairwise(gate.runs) if a[0] == b[0]), default=0)
    if stride > WIDE_GAP:
        return [sites, sorted(sites, key=lambda site: (site[0] - sites[0][0]) % stride)]
    return [sites]


def by_lines(sites: list[Site], gates: Sequence[Gate], patterns: Sequence[Pattern]) -> Numbering:
    """Along rows, columns or diagonals, whichever leaves the least to remember between one line and the next."""
    a, b = DIRECTIONS[0]
    if len({y for _, y in sites}) > 1:
        spans = {direction: _spans(direction, gates, patterns) for direction in DIRECTIONS}

        def remembered(direction: Site) -> float:
            """Each gate has its open windows. In a minimum or maximum, those that lie across the lines are nested.

            The weights are fitted to the cost of sweeps of random filters.
            """
            bits = 0.0
            for number, (lines, reach) in spans[direction].items():
                along = 1 + spans[DIRECTIONS[DIRECTIONS.index(direction) ^ 1]][number][0] / sum(map(abs, direction))
                depth = min(reach, 1 + lines)
                bits += along * (0.5 if not number else 2 * depth if gates[number].spreads is None else log2(1 + depth))
            return bits * (1.2 if all(direction) else 1)

        a, b = min(DIRECTIONS, key=remembered)
    length = 1 + max(max(axis) - min(axis) for axis in zip(*sites, strict=True))
    return lambda site: (a * site[0] + b * site[1]) * length + site[0 if b else 1]


def _spans(direction: Site, gates: Sequence[Gate], patterns: Sequence[Pattern]) -> dict[int, tuple[int, int]]:
    """For each gate in use: how many lines apart its needed sites are, and how many its taps are."""
    a, b = direction
    needed: defaultdict[int, list[int]] = defaultdict(list)
    for block in (block for pattern in patterns for block in pattern):
        needed[block.gate] += [a * x + b * block.row for x in (block.first, block.last)]
    spans = {}
    for number in reversed([0, *ancestors(gates, list(needed))]):
        least, most = min(needed[number]), max(needed[number])
        taps = [(below, a * x + b * row) for below, row, *ends in gates[number].runs for x in ends]
        for below, line in taps:
            needed[below] += [least + line, most + line]
        lines = [line for _, line in taps] or [0]
        spans[number] = most - least, max(lines) - min(lines)
    return spans


def is_like_an_opening(gates: Sequence[Gate]) -> bool:
    """Whether `gates` are two, and the second reads the first at sites so near that their windows overlap much."""
    return len(gates) == 2 and all(map(_is_solid, gates)) and gates[1].total <= 2 * gates[0].total


def _is_solid(gate: Gate) -> bool:
    """Whether `gate` is the minimum or maximum of one gate over a set with no gap in any row."""
    rows = {row for _, row, _, _ in gate.runs}
    one_input = gate.taps[0].gate == gate.taps[-1].gate
    return gate.spreads is not None and one_input and len(rows) == len(gate.runs)


def _most_covered_first(sites: list[Site], gates: Sequence[Gate], origin: Site) -> list[Site]:
    """In an opening, a site that lies in many placings of the shape rules out many at once."""
    pairs = ((a.offset, b.offset) for a in gates[0].taps for b in gates[1].taps)
    covering = Counter((origin[0] + a[0] + b[0], origin[1] + a[1] + b[1]) for a, b in pairs)
    return sorted(by_rows(sites), key=lambda site: -covering[site])
