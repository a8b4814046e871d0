"""Chooses the order in which a decision diagram reads the sites. Any order is right; a good one keeps it small."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate
from expcalc.model.shapes import Site

WIDE_GAP = 8
MAX_COVERING_TAPS = 400


def by_rows(sites: list[Site]) -> list[Site]:
    return sorted(sites, key=lambda site: site[::-1])


def orders_to_try(sites: list[Site], gates: Sequence[Gate], patterns: Sequence[Pattern]) -> list[list[Site]]:
    """`sites` are the sorted inputs of `patterns`, which use just these `gates`."""
    if len({row for _, row in sites}) > 1:
        blocks = [block for pattern in patterns for block in pattern]
        is_like_an_opening = len(gates) == 2 and all(map(_is_solid, gates)) and gates[1].total <= 2 * gates[0].total
        if is_like_an_opening and len(blocks) == blocks[0].size == 1:
            return [_most_covered_first(sites, gates, (blocks[0].first, blocks[0].row))]
        return [_by_short_lines(sites)]
    # A set with a wide gap pairs far sites, which may do better side by side.
    stride = max((b[2] - a[2] for gate in gates for a, b in pairwise(gate.runs) if a[0] == b[0]), default=0)
    if stride > WIDE_GAP:
        return [sites, sorted(sites, key=lambda site: (site[0] - sites[0][0]) % stride)]
    return [sites]


def _by_short_lines(sites: list[Site]) -> list[Site]:
    """A diagram must remember about one line of sites. A diagonal holds fewer, but neighbours span two."""
    directions: list[tuple[float, Callable[[Site], int]]] = [
        (1, lambda site: site[1]),
        (1, lambda site: site[0]),
        (1.6, lambda site: site[0] + site[1]),
        (1.6, lambda site: site[0] - site[1]),
    ]
    _, line_of = min(directions, key=lambda item: item[0] * max(Counter(map(item[1], sites)).values()))
    return sorted(sites, key=line_of)


def _is_solid(gate: Gate) -> bool:
    """Whether `gate` is the minimum or maximum of one gate over a set with no gap in any row."""
    rows = {row for _, row, _, _ in gate.runs}
    one_input = gate.taps[0].gate == gate.taps[-1].gate
    return gate.spreads is not None and one_input and len(rows) == len(gate.runs) and gate.total <= MAX_COVERING_TAPS


def _most_covered_first(sites: list[Site], gates: Sequence[Gate], origin: Site) -> list[Site]:
    """In an opening, a site that lies in many placings of the shape rules out many at once."""
    pairs = ((a.offset, b.offset) for a in gates[0].taps for b in gates[1].taps)
    covering = Counter((origin[0] + a[0] + b[0], origin[1] + a[1] + b[1]) for a, b in pairs)
    return sorted(by_rows(sites), key=lambda site: -covering[site])
