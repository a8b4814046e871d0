"""Lists the products of tables that lead to an event."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate, ancestors, rectangles
from expcalc.evaluation.circuit.variable_orders import by_lines
from expcalc.model.shapes import Site

MOST_WEIGHT = 1 << 30  # of a gate, since states are machine integers


class Read(NamedTuple):
    """The table that an earlier step made, moved by some places. Step 0 is the input."""

    step: int
    by: int
    weight: int = 1
    negated: bool = False

    def moved(self, by: int) -> Read:
        return self._replace(by=self.by + by)


class Step(NamedTuple):
    """A table that holds where those of `reads` that hold weigh at least `wanted`."""

    wanted: int
    reads: tuple[Read, ...]


class Plan:
    """`steps` are numbered from 1, and `result` is true where the pattern holds. Rectangles are covered by tripling."""

    def __init__(self, pattern: Pattern, gates: Sequence[Gate], sites: list[Site]) -> None:
        self.steps: dict[Step, int] = {}
        self.sites = len(sites)
        self.place = place = by_lines(sites, gates, [pattern])
        self._outputs = {0: Read(0, 0)}
        for number in ancestors(gates, {block.gate for block in pattern}):
            gate = gates[number]
            if gate.spreads is None or gate.taps[-1].gate == 0:
                reads = [self._outputs[x.gate].moved(place(x.offset))._replace(weight=x.weight) for x in gate.taps]
                self._outputs[number] = self._product(gate.total - gate.k + 1, reads)
            else:
                reads = self._extremes(gate.runs, gate.spreads)
                self._outputs[number] = self._product(len(reads) if gate.spreads else 1, reads)
        reads = [
            read._replace(negated=not high)
            for high in (False, True)
            for read in self._extremes([block[:4] for block in pattern if block.high == high], high)
        ]
        self.result = self._product(len(reads), reads)

    @property
    def levels(self) -> int:
        """At most so many, in all its tables."""
        return len(self.steps) * self.sites

    @property
    def is_too_heavy(self) -> bool:
        return any(sum(read.weight for read in step.reads) > MOST_WEIGHT for step in self.steps)

    def _extremes(self, runs: list[tuple[int, int, int, int]], minimum: bool) -> list[Read]:
        """The minimum or maximum of each rectangle in `runs`."""
        reads = []
        for gate, first, last, top, bottom in rectangles(runs):
            read = self._outputs[gate].moved(self.place((first, top)))
            sides = [(self.place((1, 0)), last - first + 1), (self.place((0, 1)), bottom - top + 1)]
            # Across the lines first, which keeps the tables on the way smaller.
            for stride, count in sorted(sides, key=lambda side: -abs(side[0])):
                covered = 1
                while covered < count:
                    more = min(2 * covered, count - covered)
                    copies = [read.moved(k * stride) for k in (*range(0, more, covered), more)]
                    read = self._product(len(copies) if minimum else 1, copies)
                    covered += more
            reads.append(read)
        return reads

    def _product(self, wanted: int, reads: list[Read]) -> Read:
        if len(reads) == 1:
            return reads[0]
        origin = reads[0].by
        step = Step(wanted, tuple([read.moved(-origin) for read in reads]))
        return Read(self.steps.setdefault(step, len(self.steps) + 1), origin)
