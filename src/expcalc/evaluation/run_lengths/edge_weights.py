"""The chance of a low site, and the weights of the ends of runs, after a cascade.

A stage that shortens the runs of colour c by r takes `edge[c] -= S(1) edge[o]`, where o is the other colour and S(z)
holds the weights of the runs that vanish. The mass that moves, `S'(1) edge[o]^2 + r edge[c] edge[o]`, is what the same
step adds to the Wronskian of `edge` and its derivative in z. So a stage is linear in the two together, stages compose
as matrices, and the mass takes only two products at the end.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from flint import fmpz_poly

from expcalc.evaluation.run_lengths.power_series import Dense
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, height

Times = Callable[[Dense, Dense], Dense]

DIRECT_DEGREE = 60  # up to here, stage by stage is faster than matrices
CARRIED_SHARE = 0.55  # of the degree; the state goes through this much before it meets a matrix for the rest


class Cut(NamedTuple):
    """What one stage does to the runs of one colour: `lost` is S(1) and `lost_sites` is S'(1)."""

    high: bool
    radius: int
    lost: Dense
    lost_sites: Dense


class State(NamedTuple):
    """The weights that are carried from one stage to the next. Each is indexed by colour: low, high."""

    edge: tuple[Dense, Dense]
    slope: tuple[Dense, Dense]


def source_state(p: Dense) -> State:
    return State((p, 1 - p), (0 * p, 0 * p - 1))


def low_mass(state: State, times: Times) -> Dense:
    return times(state.edge[1], state.slope[0]) - times(state.edge[0], state.slope[1])


def stage_by_stage(state: State, cuts: Sequence[Cut], times: Times) -> State:
    edge, slope = list(state.edge), list(state.slope)
    for high, radius, lost, lost_sites in cuts:
        if lost or lost_sites:
            edge[high] = edge[high] - times(lost, edge[not high])
            slope[high] = slope[high] - times(lost, slope[not high]) - times(lost_sites, edge[not high])
        slope[high] = slope[high] - radius * edge[high]
    return State((edge[0], edge[1]), (slope[0], slope[1]))


def order_at_zero(p: fmpz_poly, cuts: Sequence[Cut], high: bool, work: Work) -> int:
    """The least power in the chance of a colour, found modulo ever higher powers."""
    precision = 16
    while True:

        def times(a: fmpz_poly, b: fmpz_poly, n: int = precision) -> fmpz_poly:
            return work.product(a.truncate(n), b.truncate(n)).truncate(n)

        mass = low_mass(stage_by_stage(source_state(p), cuts, times), times)
        for power, coefficient in enumerate((1 - mass if high else mass).coeffs()):
            if coefficient:
                return power
        precision *= 4


class ProductTree:
    """Applies all the stages to the weights, as `stage_by_stage` does, but in fewer and larger products."""

    def __init__(self, cuts: Sequence[Cut], work: Work) -> None:
        self._cuts = cuts
        self._work = work
        self._degrees = [0, *accumulate(max(cut.lost.degree(), 0) for cut in cuts)]
        # An estimate of the whole cost, which shows progress and stops a hopeless task before it starts.
        self._expected = 1 + self._degrees[-1] * sum(height(cut.lost) for cut in cuts) // 9
        work.foresee(self._expected // 2)
        self._start = work.spent

    def times(self, a: Dense, b: Dense) -> Dense:
        report((self._work.spent - self._start) / self._expected, "run lengths")
        return self._work.product(a, b)

    def carry(self, state: State, first: int = 0, stop: int | None = None) -> State:
        """`state` after the stages from `first` up to `stop`."""
        stop = len(self._cuts) if stop is None else stop
        if self._is_small(first, stop):
            return stage_by_stage(state, self._cuts[first:stop], self.times)
        middle = self._divide(first, stop, CARRIED_SHARE)
        return self._apply(self._matrix(middle, stop), self.carry(state, first, middle))

    def _matrix(self, first: int, stop: int) -> list[State]:
        """What the stages make of the two unit edges."""
        if self._is_small(first, stop):
            zero = 0 * self._cuts[first].lost
            units = [State((zero + 1, zero), (zero, zero)), State((zero, zero + 1), (zero, zero))]
            return [stage_by_stage(unit, self._cuts[first:stop], self.times) for unit in units]
        middle = self._divide(first, stop, 0.5)
        later = self._matrix(middle, stop)
        return [self._apply(later, column) for column in self._matrix(first, middle)]

    def _apply(self, matrix: list[State], state: State) -> State:
        def combine(columns: list[tuple[Dense, Dense]], vector: tuple[Dense, Dense], colour: int) -> Dense:
            return self.times(columns[0][colour], vector[0]) + self.times(columns[1][colour], vector[1])

        edges, slopes = [column.edge for column in matrix], [column.slope for column in matrix]
        edge = [combine(edges, state.edge, c) for c in (0, 1)]
        slope = [combine(edges, state.slope, c) + combine(slopes, state.edge, c) for c in (0, 1)]
        return State((edge[0], edge[1]), (slope[0], slope[1]))

    def _is_small(self, first: int, stop: int) -> bool:
        return stop - first <= 8 or self._degrees[stop] - self._degrees[first] <= DIRECT_DEGREE

    def _divide(self, first: int, stop: int, share: float) -> int:
        target = self._degrees[first] + share * (self._degrees[stop] - self._degrees[first])
        # Keeping off the ends bounds the depth of the tree when one stage has most of the degree.
        margin = (stop - first) // 8
        return min(range(first + margin, stop - margin + 1), key=lambda i: abs(self._degrees[i] - target))
