"""Tries filters and events on one long random signal, to tell quickly which claims are worth a search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from random import Random

from expcalc.evaluation.circuit.events import Block, pattern_of
from expcalc.evaluation.circuit.from_filters import GateBuilder, network_of
from expcalc.evaluation.circuit.periodic_words import Word, WordEvaluator
from expcalc.evaluation.support.work import Work
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.filters import Filter, FilterCall
from expcalc.model.least_points import Point, least_points
from expcalc.model.node import Node, walk
from expcalc.model.terms import Event, substitute

LENGTH, SIDE = 12_000, 128
CANDIDATE_POINTS = 60


class TrialSignal:
    """The signal suits the sizes in `roots` at `point`. A result has one bit for each of its sites."""

    def __init__(self, point: Point, *roots: Node) -> None:
        self.point = point
        sizes = [abs(self.value(x)) for x in indices_in(*roots)]
        self._word = _random_word(min(max(sizes, default=1) + 1, 500), any(2 in root.traits for root in roots))
        self._outputs: dict[tuple[Filter, ...], int] = {(): self._word.highs}
        self._work = Work()

    def value(self, index: Affine) -> int:
        return index.constant + sum([c * self.point[name] for name, c in index.linear])

    def output(self, cascade: tuple[Filter, ...]) -> int:
        """Where the filters, of which the last is applied first, give a high site."""
        if cascade not in self._outputs:
            gates, top = network_of(substitute(cascade[0], self.point))
            below = self._word._replace(highs=self.output(cascade[1:]))
            self._outputs[cascade] = WordEvaluator(below, gates, self._work).holds((Block(top, 0, 0, 0, True),))
        return self._outputs[cascade]

    def at_most(self, lesser: tuple[Filter, ...], greater: tuple[Filter, ...]) -> bool:
        return not self.output(lesser) & ~self.output(greater)

    def occurrences(self, event: Event, x: int = 0) -> int:
        """Where the event, translated by `x`, happens."""
        builder = GateBuilder()
        pattern = pattern_of(substitute(event, self.point), builder)
        if pattern is None:
            return 0
        moved = tuple(block._replace(first=block.first + x, last=block.last + x) for block in pattern)
        return WordEvaluator(self._word, builder.gates, self._work).holds(moved)


def indices_in(*roots: Node) -> list[Affine]:
    fields = (node.arguments if isinstance(node, FilterCall) else node.fields for node in walk(*roots))
    return list(dict.fromkeys(x for found in fields for x in found if isinstance(x, Affine)))


def trial_points(cell: Conditions, names: Iterable[str], indices: Sequence[Affine], count: int) -> list[Point]:
    """Small points of `cell`. At the first, as few of `indices` as may be are 0 or equal by chance."""
    points = _small_points(cell, tuple(sorted({*names, *cell.variables})))
    typical = max(points, key=lambda point: len({0, *(int(x.substitute(point)) for x in indices)}))
    others = points[: count // 2] + points[count // 2 :: max(1, 2 * len(points) // count)]
    return [typical, *(point for point in others if point != typical)][:count]


@lru_cache(maxsize=256)
def _small_points(cell: Conditions, names: tuple[str, ...]) -> list[Point]:
    return list(islice(least_points(cell, names), CANDIDATE_POINTS))


@lru_cache(maxsize=64)
def _random_word(scale: int, planar: bool) -> Word:
    """Stretches with short and long runs of each colour, up to about twice `scale`."""
    random = Random(scale)
    if planar:
        highs = 0
        for _ in range(SIDE * SIDE * 3 // scale**2 + 20):
            x, row = random.randrange(SIDE), random.randrange(SIDE)
            width, height = (random.randint(1, min(SIDE // 4, random.choice([scale, 2 * scale]))) for _ in range(2))
            box = sum(((1 << width) - 1) << (x + (row + y) * SIDE) for y in range(height)) % (1 << SIDE * SIDE)
            highs = highs | box if random.random() < 0.5 else highs & ~box
        return Word(SIDE, SIDE, highs)
    runs: list[str] = []
    longest = [1, 2, 3, scale // 2 + 1, scale, scale + 1, 2 * scale]
    for _ in range(LENGTH // 12):
        low, high = random.choice(longest), random.choice(longest)
        runs += ["0" * random.randint(1, low) + "1" * random.randint(1, high) for _ in range(random.randint(1, 4))]
    letters = "".join(runs)[: LENGTH * (1 + scale // 16)]
    return Word(len(letters), 1, int(letters, 2))
