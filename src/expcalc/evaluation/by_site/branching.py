"""A decision diagram copied into plain lists, to be summed many times with a different chance at each site."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from expcalc.evaluation.bdd.build import diagram_of
from expcalc.evaluation.circuit.events import pattern_of
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, height, require_memory
from expcalc.model.shapes import Site
from expcalc.model.terms import Event

Exact = TypeVar("Exact", fmpq, fmpz_poly, fmpq_poly)

FAILS, HOLDS = 0, 1  # the numbers of the two terminal nodes


class Level(NamedTuple):
    """The nodes that ask about one site, and where each leads if that site is low, and if it is high."""

    site: Site
    nodes: list[int]
    lows: list[int]
    highs: list[int]


@dataclass(frozen=True)
class Branching:
    """The diagram of an event. It has a level, from the root down, for each input on which the event really depends.

    Methods take `chances`, which holds for each level the chance that its site is low.
    """

    levels: list[Level]
    root: int
    size: int

    @property
    def sites(self) -> list[Site]:
        return [level.site for level in self.levels]

    def chance(self, chances: Sequence[Exact], one: Exact, work: Work) -> Exact:
        """The chance of the event."""
        return self._from_each_node(chances, one, work)[self.root]

    def slopes(self, chances: Sequence[Exact], one: Exact, work: Work) -> list[Exact]:
        """For each level, the derivative of the event's chance with respect to the chance of that site."""
        ahead = self._from_each_node(chances, one, work)
        zero = one - one
        reaching = {self.root: one}
        slopes = []
        for done, (level, p) in enumerate(zip(self.levels, chances, strict=True)):
            report(done / len(self.levels), "weighing each site")
            size = _bytes(reaching[level.nodes[0]]) + _bytes(ahead[level.nodes[0]])
            work.spend(len(level.nodes) * (4 + size // 15))
            slope = zero
            for node, low, high in zip(*level[1:], strict=True):
                weight = reaching.pop(node)
                slope = slope + weight * (ahead[low] - ahead[high])
                share = weight * p
                reaching[low] = reaching.get(low, zero) + share
                reaching[high] = reaching.get(high, zero) + (weight - share)
            slopes.append(slope)
        return slopes

    def _from_each_node(self, chances: Sequence[Exact], one: Exact, work: Work) -> list[Exact]:
        values = [one - one] * self.size
        values[HOLDS] = one
        held = 0
        for level, p in zip(reversed(self.levels), reversed(chances), strict=True):
            for node, low, high in zip(*level[1:], strict=True):
                values[node] = values[high] + p * (values[low] - values[high])
            size = max(_bytes(values[level.nodes[0]]), _bytes(values[level.nodes[-1]]))
            held += len(level.nodes) * (size + 100)
            require_memory(held, "summing a decision diagram")
            work.spend(len(level.nodes) * (2 + size // (20 if isinstance(one, fmpq) else 150)))
        return values


def branching_of(event: Event, work: Work) -> Branching:
    builder = GateBuilder()
    pattern = pattern_of(event, builder)
    work.spend(30 + 3 * builder.size)
    if not pattern:
        return Branching([], FAILS if pattern is None else HOLDS, 2)
    diagrams, function = diagram_of(builder.gates, pattern, work)
    work.spend(4 * function.node_count())
    require_memory(400 * function.node_count(), "a decision diagram")
    numbers: dict[Any, int] = {diagrams.manager.false(): FAILS, diagrams.manager.true(): HOLDS}
    waiting: defaultdict[int, list[Any]] = defaultdict(list)

    def number(node: Any) -> int:
        found = numbers.get(node)
        if found is None:
            found = numbers[node] = len(numbers)
            waiting[node.node_var()].append(node)
        return found

    root, levels = number(function), []
    for variable, site in enumerate(diagrams.sites):
        if nodes := waiting.pop(variable, None):
            highs, lows = zip(*(node.cofactors() for node in nodes), strict=True)
            levels.append(Level(site, *([number(node) for node in each] for each in (nodes, lows, highs))))
    return Branching(levels, root, len(numbers))


def _bytes(value: fmpq | fmpz_poly | fmpq_poly) -> int:
    return int(value.height_bits()) // 4 if isinstance(value, fmpq) else value.length() * (8 + height(value) // 8)
