"""Adds up the weights of the words that an automaton accepts, and at a number jumps along its longest segment."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from expcalc.evaluation.automata.linear_recurrences import term_of
from expcalc.evaluation.automata.states import FAILED, MET, Automaton, Opening, Segment
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, require_degree, require_memory

MAX_TAIL = 500  # sites after the longest segment, for which the states of each are kept
Weights = dict[int, Any]  # by state


def chance(automaton: Automaton, at: fmpq | None, work: Work) -> fmpq_poly:
    """A polynomial in p, or with `at` its value there. Weights are whole: the denominator comes in at the end."""
    segments = automaton.segments
    length = sum(count for _, count in segments)
    if at is None:
        require_degree(length)
        weigher = _Weigher(automaton, fmpz_poly([0, 1]), fmpz_poly([1, -1]), length, work)
        return fmpq_poly(weigher.forwards(segments, {MET: fmpz_poly(1)}).get(MET, 0))
    weigher = _Weigher(automaton, int(at.p), int(at.q - at.p), int(at.q).bit_length(), work)
    longest = max(range(len(segments)), key=lambda k: segments[k][1])
    require_memory(length * weigher.growth, "a long event")
    if sum(count for _, count in segments[longest + 1 :]) > MAX_TAIL:
        total = weigher.forwards(segments, {MET: 1}).get(MET, 0)
    else:
        total = weigher.across(
            weigher.forwards(segments[:longest], {MET: 1}), *segments[longest], segments[longest + 1 :]
        )
    return fmpq_poly([fmpq(total, at.q**length)])


class _Weigher:
    """`growth` is about the number of bits that a weight gains at each site."""

    def __init__(self, automaton: Automaton, low: Any, high: Any, growth: int, work: Work) -> None:
        self.automaton, self.low, self.high, self.growth, self.work = automaton, low, high, growth, work
        self._read = 0

    def _pay(self, states: int) -> None:
        self._read += 1
        require_memory(states * self._read * self.growth // 4, "the weights of a long event")
        self.work.spend(1 + states * (4_000 + self._read * self.growth) // 8_000)

    def forwards(self, segments: Sequence[Segment], weights: Weights) -> Weights:
        length = sum(count for _, count in segments)
        for opening in (opening for opening, count in segments for _ in range(count)):
            report(min(1, self._read / length), "reading a long event")
            self._pay(len(weights))
            moves, before, weights = self.automaton.moves(opening, weights), weights, {}
            for state, weight in before.items():
                for following, factor in zip(moves[state], (self.low, self.high), strict=True):
                    if following != FAILED:
                        weights[following] = weights.get(following, 0) + weight * factor
        return weights

    def across(self, start: Weights, opening: Opening, count: int, tail: Sequence[Segment]) -> fmpz:
        """The total from the weights `start`, through `count` sites with one opening, and then through `tail`."""
        # The states in which some windows have not yet begun are many, and are soon left for good.
        lead = min(count, self.automaton.width)
        start, count = self.forwards([(opening, lead)], start), count - lead
        states = self.automaton.closure(opening, [FAILED, *start])
        place, moves = {state: k for k, state in enumerate(states)}, self.automaton.moves(opening, ())
        successors = [(place[moves[state][0]], place[moves[state][1]]) for state in states]
        ahead, low, high = self._backwards(states, tail), self.low, self.high
        values, totals = [ahead[state] for state in states], []

        def total() -> int:
            return sum([int(weight * values[place[state]]) for state, weight in start.items()])

        # The totals obey a recurrence of an order below the number of states, which twice as many of them fix.
        jumps = count > 4 * len(states)
        for _ in range(2 * len(states) if jumps else count):
            self._pay(len(states))
            if jumps:
                totals.append(total())
            values = [low * values[a] + high * values[b] for a, b in successors]
        return term_of(totals, count, self.growth, self.work) if jumps else fmpz(total())

    def _backwards(self, states: list[int], segments: Sequence[Segment]) -> Weights:
        """For each of `states`, the weight of the words that lead from it through `segments` to `MET`."""
        steps = []
        for opening in (opening for opening, count in segments for _ in range(count)):
            moves = self.automaton.moves(opening, states)
            steps.append((states, moves))
            states = list({following: None for state in states for following in moves[state]})
        weights = {state: int(state == MET) for state in states}
        for states, moves in reversed(steps):
            self._pay(len(states))
            weights = {x: self.low * weights[moves[x][0]] + self.high * weights[moves[x][1]] for x in states}
        return weights
