"""The automaton of an event in one dimension. A state says what the windows that have been begun still ask for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from expcalc.evaluation.bdd.build import Diagrams, bottom_up, with_patterns
from expcalc.evaluation.circuit.events import Block, Pattern
from expcalc.evaluation.circuit.gates import Gate
from expcalc.evaluation.support.work import Work

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

MAX_STATES = 100_000
MAX_NODES = 5_000  # of the diagram of one window
FAILED, MET = 0, 1  # the numbers of two nodes, and of two states

Demand = tuple[int, int]  # a node of a window's diagram, and the site of that window which is read next
Opening = frozenset[Demand]  # the windows that begin at a site
Segment = tuple[Opening, int]  # so many sites in a row, at each of which the same windows begin


class TooManyStates(Exception):
    """The filter is not small enough for this method."""


class Automaton:
    """It reads `segments` from the state `MET`, and the event happens if it ends there. States are made as needed."""

    def __init__(self, pattern: Pattern, gates: Sequence[Gate], extents: Sequence[tuple[int, int]], work: Work) -> None:
        self._work = work
        self.width = max(extents[block.gate][1] - extents[block.gate][0] + 1 for block in pattern)
        self._nodes = [(0, FAILED, FAILED), (0, MET, MET)]  # the site that each reads, and its low and high branch
        self._states: list[frozenset[Demand]] = [frozenset([(FAILED, 0)]), frozenset()]
        self._numbers = {state: number for number, state in enumerate(self._states)}
        self._moves: dict[Opening, dict[int, tuple[int, int]]] = {}
        roots = {key: self._root(gates, *key) for key in dict.fromkeys((block.gate, block.high) for block in pattern)}
        changes: dict[int, list[Demand]] = {max(x.last + extents[x.gate][1] + 1 for x in pattern): []}
        for block in pattern:
            left = extents[block.gate][0]
            for site in (block.first + left, block.last + left + 1):
                changes.setdefault(site, []).append((roots[block.gate, block.high], left))
        opening: Opening = frozenset()
        self.segments: list[Segment] = []
        for start, stop in pairwise(sorted(changes)):
            opening = opening.symmetric_difference(changes[start])
            self.segments.append((opening, stop - start))

    def _root(self, gates: Sequence[Gate], gate: int, high: bool) -> int:
        def copied(diagrams: Diagrams, functions: list[BDDFunction]) -> int:
            if functions[0].node_count() > MAX_NODES:
                raise TooManyStates
            numbers = {diagrams.manager.false(): FAILED, diagrams.manager.true(): MET}
            for node in bottom_up(functions[0]):
                if branches := node.cofactors():
                    numbers[node] = len(self._nodes)
                    site = diagrams.sites[node.node_var() or 0][0]
                    self._nodes.append((site, numbers[branches[1]], numbers[branches[0]]))
            return numbers[functions[0]]

        return with_patterns(gates, [(Block(gate, 0, 0, 0, high),)], copied, self._work, row_by_row=True)

    def moves(self, opening: Opening, states: Iterable[int]) -> dict[int, tuple[int, int]]:
        """For at least these states, the next one after a low site and after a high one."""
        known = self._moves.setdefault(opening, {FAILED: (FAILED, FAILED)})
        for state in states:
            if state not in known:
                demands = [*self._states[state], *opening]
                self._work.spend(5 + len(demands) // 2)
                known[state] = self._after(demands, 1), self._after(demands, 2)
        return known

    def closure(self, opening: Opening, states: Iterable[int]) -> list[int]:
        """`states`, and all that any number of sites with this opening lead to."""
        found = dict.fromkeys(states)
        fresh = list(found)
        while fresh:
            moves = self.moves(opening, fresh)
            fresh = list({x: None for state in fresh for x in moves[state] if x not in found})
            found.update(dict.fromkeys(fresh))
        return list(found)

    def _after(self, demands: Iterable[Demand], branch: int) -> int:
        left = []
        for node, site in demands:
            node = self._nodes[node][branch] if self._nodes[node][0] == site else node
            if node == FAILED:
                return FAILED
            if node != MET:
                left.append((node, site + 1))
        number = self._numbers.setdefault(state := frozenset(left), len(self._states))
        if number == len(self._states):
            if number >= MAX_STATES:
                raise TooManyStates
            self._states.append(state)
        return number
