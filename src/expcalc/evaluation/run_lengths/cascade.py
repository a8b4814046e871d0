"""Finds probabilities after a 1-D chain of dilations and erosions, by following how each changes the runs.

A run is an unbroken stretch of high sites, or of low ones. Every window must be an interval.


The thresholded source is a chain of independent runs, alternately low and high, and each stage keeps it one.
`W[c](z)` is the series of the weights of whole runs of colour c, by length. Colours index pairs: low, then high.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate
from expcalc.evaluation.run_lengths import edge_weights
from expcalc.evaluation.run_lengths.orders import fewest_sites
from expcalc.evaluation.run_lengths.power_series import Dense, Series, SeriesRing, Slices, order
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, height

WIDE = 8  # from this radius on, a first erosion is worked in q, where its series are sparse
MANY_STAGES = 250


class Stage(NamedTuple):
    """One erosion or dilation. It shortens the high runs (an erosion) or the low ones (a dilation) by `radius`."""

    high: bool
    radius: int


def stages_of(gates: Sequence[Gate], number: int) -> tuple[Stage, ...] | None:
    """The cascade that a gate is, up to a shift and in the order applied, or None if it is not one."""
    stages: list[Stage] = []
    while number:
        gate = gates[number]
        if gate.spreads is None or len(gate.runs) > 1:
            return None
        number, _, first, last = gate.runs[0]
        if stages and stages[-1].high == gate.spreads:
            stages[-1] = Stage(gate.spreads, stages[-1].radius + last - first)
        elif last > first:
            stages.append(Stage(gate.spreads, last - first))
    return tuple(reversed(stages))


class _Weights:
    """How likely the runs of one colour are, as power series in z whose term z^k, below z^size, is for length k."""

    def __init__(self, ring: SeriesRing, exactly: Series, edges: tuple[Series, Series], size: int) -> None:
        self._ring = ring
        self._own_edge, self._other_edge = edges
        self.exactly = Slices(ring, exactly, size)

    @cached_property
    def at_least(self) -> Slices:
        """The weight of a run of at least k sites, seen from one end."""
        ring, size = self._ring, self.exactly.size
        steps = self._own_edge - ring.product(self._other_edge, self.exactly.whole, size)
        return Slices(ring, ring.running_sums(ring.shifted(steps, 1), size), size)


class Cascade:
    """Finds the probabilities of events on the output of one chain of stages.

    Values are polynomials in p, or with `at` constants.
    """

    def __init__(self, stages: tuple[Stage, ...], work: Work, at: fmpq | None = None) -> None:
        self._stages = stages
        self._work = work
        self._ring = SeriesRing(work, at)
        self._in_q = at is None and bool(stages) and stages[0].high and stages[0].radius >= WIDE
        self._low = 1 - self._ring.p if self._in_q else self._ring.p
        self._weights: dict[bool, _Weights] = {}
        self._at = at

    def probability(self, pattern: Pattern) -> fmpq_poly:
        """Of blocks in one row of the output."""
        self._foresee_size()
        if len(pattern) == 1 and pattern[0].size == 1:
            value = 1 - self._low_mass if pattern[0].high else self._low_mass
        else:
            value = self._ring.at_one(self._walk(pattern))
        return fmpq_poly(self._work.shifted(value, -1) if self._in_q else value)

    def robustness(self) -> tuple[int, int]:
        """The orders of phi at p = 0 and of 1 - phi at q = 0."""
        return fewest_sites(self._stages, False, self._work), fewest_sites(self._stages, True, self._work)

    def _foresee_size(self) -> None:
        """Stop at once if phi is out of reach. Its value at p = -1 is quick to find, and bounds its coefficients."""
        if self._at is None and not self._weights and len(self._stages) > MANY_STAGES:
            bits = height(Cascade(self._stages, self._work, fmpq(-1))._low_mass)
            self._work.foresee(sum(stage.radius for stage in self._stages) * bits // 40)

    def _run_laws(self, lengths: Sequence[int]) -> tuple[list[Series], list[tuple[Series, Series]]]:
        """The runs that each stage removes, and the last W as fractions that are right up to z^lengths[c]."""
        ring = self._ring
        self._work.spend(15 * len(self._stages))
        needed = [list(lengths)]
        for high, radius in reversed(self._stages):
            before = [max(0, length - radius) for length in needed[-1]]
            before[high] = needed[-1][high] + radius
            needed.append(before)
        needed.pop()
        laws = [(chance * ring.z, 1 - chance * ring.z) for chance in (self._low, 1 - self._low)]
        removed: list[Series] = []
        for (high, radius), wanted in zip(self._stages, reversed(needed), strict=True):
            report(len(removed) / len(self._stages), "run lengths, stage by stage")
            top, bottom = laws[high]
            short = ring.quotient(top, bottom, radius + 1)
            removed.append(short)
            stop = wanted[high] + radius + 1
            if wanted[high]:
                top = ring.truncated(top, stop) - ring.product(short, bottom, stop)
            laws[high] = (ring.shifted(top, -radius) if wanted[high] else ring.zero), bottom
            # Runs of the other colour join across the short ones: W becomes z^radius W / (1 - short W).
            top, bottom = laws[not high]
            stop = wanted[not high] - radius + 1
            top = ring.truncated(top, stop)
            stop = stop - order(top) if top else 1
            laws[not high] = ring.shifted(top, radius), ring.truncated(bottom, stop) - ring.product(short, top, stop)
        return removed, laws

    @cached_property
    def _cuts(self) -> list[edge_weights.Cut]:
        at_one = self._ring.at_one
        pairs = zip(self._stages, self._run_laws((0, 0))[0], strict=True)
        return [edge_weights.Cut(*stage, at_one(short), at_one(short.derivative("z"))) for stage, short in pairs]

    @cached_property
    def _tree(self) -> edge_weights.ProductTree:
        return edge_weights.ProductTree(self._ring.at_one(self._low), self._cuts, self._work)

    @cached_property
    def _low_mass(self) -> Dense:
        return self._tree.low_mass()

    @cached_property
    def _edge(self) -> list[Series]:
        return [self._ring.constant(edge) for edge in self._tree.edge()]

    @cached_property
    def _mass(self) -> list[Series]:
        low = self._ring.constant(self._low_mass)
        return [low, 1 - low]

    def _extend(self, pattern: Pattern) -> None:
        """Know the weights of runs as long as any that fit in `pattern`."""
        ring = self._ring
        lengths = []
        for high in (False, True):
            walls = [block for block in pattern if block.high != high]
            starts = [pattern[0].first, *(block.last + 1 for block in walls)]
            stops = [*(block.first for block in walls), pattern[-1].last + 1]
            longest = max(stop - start for start, stop in zip(starts, stops, strict=True))
            known = self._weights[high].exactly.size if high in self._weights else 0
            # The terms of a sum ask for a little more each time.
            lengths.append(max(longest, known * 3 // 2, 1) if longest >= known else 0)
        if not any(lengths):
            return
        for high, (top, bottom) in zip((False, True), self._run_laws(lengths)[1], strict=True):
            if lengths[high]:
                size, edges = lengths[high] + 1, (self._edge[high], self._edge[not high])
                self._weights[high] = _Weights(ring, ring.quotient(top, bottom, size), edges, size)

    def _walk(self, pattern: Pattern) -> Series:
        """Sum over where runs end, which is only from the last site of a block to the site before the next."""
        self._extend(pattern)
        ring, origin = self._ring, pattern[0].first
        unbroken = True  # whether the first run can have lasted so far
        # Where the run that covers the block can have begun: after site + k, with the weight at z^k.
        beginnings: list[tuple[int, int, Series]] = []

        def ending(weights: Slices, site: int, count: int) -> Series:
            """The weight of all so far, by where from `site` on the present run ends."""
            total = ring.zero
            for start, size, series in beginnings:
                if series:
                    lengths = weights.between(site - start - size + 1, site - start + count)
                    total += ring.split(ring.product(series, lengths, size - 1 + count), size - 1)[1]
            return total

        for block, following in pairwise(pattern):
            report((block.last - origin) / (pattern[-1].last - origin), "run lengths, site by site")
            own, other = self._weights[block.high], self._weights[not block.high]
            count = following.first - block.last
            ends = ending(own.exactly, block.last, count)
            if unbroken:
                ends += own.at_least.between(block.last - origin + 1, following.first - origin + 1)
            other_run = other.exactly.between(0, count)
            both_runs = ring.product(own.exactly.between(0, count), other_run, count)
            ends = ring.quotient(ends, 1 - both_runs, count)
            if following.high == block.high:
                beginnings.append((block.last, count, ring.product(ends, other_run, count)))
            else:
                unbroken, beginnings = False, [(block.last, count, ends)]
        last = pattern[-1]
        own = self._weights[last.high]
        total = ending(own.at_least, last.last, 1)
        if unbroken:
            begun = ring.summed(own.at_least.between(1, last.last - origin + 1))
            total += self._mass[last.high] - ring.product(begun, self._edge[not last.high], 1)
        return total
