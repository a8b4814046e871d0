"""The sign of a linear combination of events over all stationary sources in one dimension.

The laws of `width` consecutive sites of such sources are the mixtures of the cycles of the de Bruijn graph, so the
combination can be negative exactly when some cycle has negative weight.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

from flint import fmpq

from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate
from expcalc.evaluation.circuit.periodic_words import Word, WordEvaluator
from expcalc.evaluation.support.work import Work


def negative_cycle(
    gates: Sequence[Gate], events: Sequence[tuple[Pattern, int, fmpq]], width: int, work: Work
) -> Word | None:
    """A word on which the combination is negative, or None if there is none.

    An event is a pattern, the first input that it reads, and its coefficient. None reads more than `width` inputs.
    """
    count = 1 << width
    work.spend(count * (2 + len(events) // 8))
    # One period of this word shows every string of `width` sites once, so its phases are the edges of the graph.
    strings = _de_bruijn(width)
    reading = WordEvaluator(Word(count, 1, int("".join(str(s & 1) for s in reversed(strings)), 2)), gates, work)
    scale = lcm(*(int(coefficient.q) for _, _, coefficient in events))
    weights = [0] * count
    for pattern, start, coefficient in events:
        moved = tuple(block._replace(first=block.first - start, last=block.last - start) for block in pattern)
        weight = int((coefficient * scale).p)
        for phase, bit in enumerate(reversed(bin(reading.holds(moved)))):
            if bit == "1":
                weights[phase] += weight
    edges = [(string % (count // 2), string >> 1, weight) for string, weight in zip(strings, weights, strict=True)]

    # Bellman-Ford: the distances settle if no cycle is negative, and else the links between them come to hold one.
    # networkx's search for a negative cycle is several times slower on these graphs, and its work cannot be counted.
    distances = [0] * (count // 2)
    links: dict[int, int] = {}
    while True:
        work.spend(5 + count // 2)
        settled = True
        for phase, (tail, head, weight) in enumerate(edges):
            if distances[tail] + weight < distances[head]:
                distances[head], links[head], settled = distances[tail] + weight, phase, False
        if settled:
            return None
        if cycle := _cycle({head: edges[phase][0] for head, phase in links.items()}):
            return Word(len(cycle), 1, int("".join(str(strings[links[head]] & 1) for head in cycle), 2))


def _de_bruijn(width: int) -> list[int]:
    """Every string once, each being the one before without its lowest bit, and with a new highest. They form a ring."""
    top = 1 << (width - 1)
    strings, seen = [0], {0}
    while len(strings) < 2 * top:
        rest = strings[-1] >> 1
        strings.append(rest if rest | top in seen else rest | top)
        seen.add(strings[-1])
    return strings


def _cycle(successors: dict[int, int]) -> list[int]:
    started_at: dict[int, int] = {}
    for start in successors:
        path, node = [], start
        while node in successors and node not in started_at:
            started_at[node] = start
            path.append(node)
            node = successors[node]
        if path and started_at.get(node) == start:
            return path[path.index(node) :]
    return []
