"""The chance of a low site, and the weights of the ends of runs, after a cascade.

A stage that shortens the runs of colour c by r takes `edge[c] -= S(1) edge[o]`, where o is the other colour and S(z)
holds the weights of the runs that vanish. The mass that moves, `S'(1) edge[o]^2 + r edge[c] edge[o]`, is what the same
step adds to the Wronskian of `edge` and its derivative in z, the `slope`. So a stage is linear in the two together, and
stages compose as matrices. These have determinant 1, so what they add to the Wronskian depends on the edges alone.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from expcalc.evaluation.run_lengths.power_series import Dense
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, height

Times = Callable[[Dense, Dense], Dense]
Pair = tuple[Dense, Dense]  # indexed by colour: low, high

DIRECT_DEGREE = 60  # up to here, stage by stage is faster than matrices
CARRIED_SHARE = 0.82  # of the degree; the state goes through this much, and the rest is a quadratic form in its edges
EARLIER_SHARE = 0.55  # of the degree that the state goes through; it meets one matrix for the remainder


class Cut(NamedTuple):
    """What one stage does to the runs of one colour: `lost` is S(1) and `lost_sites` is S'(1)."""

    high: bool
    radius: int
    lost: Dense
    lost_sites: Dense


class State(NamedTuple):
    """The weights that are carried from one stage to the next. The chance of a low site is `mass` + their Wronskian."""

    edge: Pair
    slope: Pair
    mass: Dense


Matrix = list[State]  # what some stages make of the two unit edges


def source_state(p: Dense) -> State:
    return State((p, 1 - p), (0 * p, 0 * p), p)


def wronskian(edge: Pair, slope: Pair, times: Times) -> Dense:
    return times(edge[1], slope[0]) - times(edge[0], slope[1])


def settled(state: State, times: Times) -> State:
    """An equivalent state without slopes, so that `mass` is the whole chance of a low site."""
    zero = 0 * state.mass
    return State(state.edge, (zero, zero), state.mass + wronskian(state.edge, state.slope, times))


def stage_by_stage(state: State, cuts: Sequence[Cut], times: Times) -> State:
    edge, slope = list(state.edge), list(state.slope)
    for high, radius, lost, lost_sites in cuts:
        if lost or lost_sites:
            edge[high] = edge[high] - times(lost, edge[not high])
            slope[high] = slope[high] - times(lost, slope[not high]) - times(lost_sites, edge[not high])
        slope[high] = slope[high] - radius * edge[high]
    return State((edge[0], edge[1]), (slope[0], slope[1]), state.mass)


class ProductTree:
    """Applies all the stages to the source, as `stage_by_stage` does, but in fewer and larger products."""

    def __init__(self, p: Dense, cuts: Sequence[Cut], work: Work) -> None:
        self._cuts = cuts
        self._work = work
        self._source = source_state(p)
        self._degrees = _growth(cuts, lambda lost: lost.degree())
        self._expected = 1 + _least_cost(self._degrees, _growth(cuts, height)[-1])
        work.foresee(self._expected)
        self._start = work.spent
        carried = bisect_left(self._degrees, CARRIED_SHARE * self._degrees[-1])
        if self._is_small(0, len(cuts)) or self._degrees[carried] == self._degrees[-1]:
            carried = len(cuts)
        self._state = self._carry(carried)
        self._rest = self._matrix(carried, len(cuts)) if carried < len(cuts) else None
        self._rest_radius = sum(cut.radius for cut in cuts[carried:])

    def edge(self) -> Pair:
        edge = self._state.edge
        return self._combine([column.edge for column in self._rest], edge) if self._rest else edge

    def low_mass(self) -> Dense:
        (x, y), slope, mass = self._state
        times = self._times
        if self._rest:
            # These stages add a x^2 + b x y + c y^2, which the slopes take up in three products.
            low, high = self._rest
            a, c = wronskian(low.edge, low.slope, times), wronskian(high.edge, high.slope, times)
            # The two halves of b differ by the derivative of the determinant, which is z^-r for each stage.
            b = 2 * wronskian(low.edge, high.slope, times) - self._rest_radius
            slope = slope[0] + times(c, y), slope[1] - times(a, x) - times(b, y)
        return wronskian((x, y), slope, times) + mass

    def _carry(self, stop: int) -> State:
        """The state after the first `stop` stages."""
        if self._is_small(0, stop):
            return stage_by_stage(self._source, self._cuts[:stop], self._times)
        middle = self._divide(0, stop, EARLIER_SHARE)
        state = self._carry(middle)
        if 3 * self._degrees[middle] < 2 * self._degrees[stop]:  # then these two products cost less than the four saved
            state = settled(state, self._times)
        return self._apply(self._matrix(middle, stop), state)

    def _matrix(self, first: int, stop: int) -> Matrix:
        if self._is_small(first, stop):
            zero = self._source.slope[0]
            units = [State(edge, (zero, zero), zero) for edge in ((zero + 1, zero), (zero, zero + 1))]
            return [stage_by_stage(unit, self._cuts[first:stop], self._times) for unit in units]
        middle = self._divide(first, stop, 0.5)
        later = self._matrix(middle, stop)
        return [self._apply(later, column) for column in self._matrix(first, middle)]

    def _apply(self, matrix: Matrix, state: State) -> State:
        edges, slopes = [column.edge for column in matrix], [column.slope for column in matrix]
        low, high = self._combine(slopes, state.edge)
        if any(state.slope):
            more = self._combine(edges, state.slope)
            low, high = low + more[0], high + more[1]
        return State(self._combine(edges, state.edge), (low, high), state.mass)

    def _combine(self, columns: list[Pair], weights: Pair) -> Pair:
        low, high = (self._times(a, weights[0]) + self._times(b, weights[1]) for a, b in zip(*columns, strict=True))
        return low, high

    def _times(self, a: Dense, b: Dense) -> Dense:
        report((self._work.spent - self._start) / self._expected, "run lengths")
        return self._work.product(a, b)

    def _is_small(self, first: int, stop: int) -> bool:
        return stop - first <= 8 or self._degrees[stop] - self._degrees[first] <= DIRECT_DEGREE

    def _divide(self, first: int, stop: int, share: float) -> int:
        target = self._degrees[first] + share * (self._degrees[stop] - self._degrees[first])
        # Keeping off the ends bounds the depth of the tree when one stage has most of the degree.
        margin = (stop - first) // 8
        return min(range(first + margin, stop - margin + 1), key=lambda i: abs(self._degrees[i] - target))


def _growth(cuts: Sequence[Cut], size: Callable[[Dense], int]) -> list[int]:
    """The size of the larger edge before each stage and after the last, for a size that adds up in a product."""
    sizes, largest = [0, 0], [0]
    for high, _, lost, _ in cuts:
        if lost:
            sizes[high] = max(sizes[high], size(lost) + sizes[not high])
        largest.append(max(sizes))
    return largest


def _least_cost(degrees: Sequence[int], bits: int) -> int:
    """A low estimate of the work, from the size of the edges. A few large stages make the tree shallow, and cheaper."""
    step = max((after - before for before, after in pairwise(degrees)), default=0)
    return max(degrees[-1] - 3 * step, degrees[-1] // 3) * bits // 11
