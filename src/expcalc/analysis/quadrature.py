"""Integrates one half of a moment of the output, from the median outwards, with an estimate of the error.

By parts, E g(Y) is g(median) plus the integrals of g' times the chance that the output lies beyond a point. The line is
cut into panels. The chances come from the density, of which scipy keeps more digits in a tail than of the cdf, and the
mass of each panel is held against the cdf, which misses no peak. Here y is x or -x, whichever grows outwards.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from expcalc.analysis.noise import Noise
from expcalc.analysis.numerics import FloatPolynomial
from expcalc.base.errors import BudgetError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from expcalc.analysis.numerics import Floats

    Mask = NDArray[np.bool_]

NODES = 20  # in a panel
AIM, ACCEPTED = 1e-11, 1e-6  # relative errors of an integral
MAX_VALUES = 2**21  # of a discrete noise, on each side of the median
_POWER_VALUES = 2**17  # the same, before the rest of a power law is added in closed form
_FAINT = 1e-290  # near to underflow
_LEAST_TOLD = 1e-13  # a smaller chance may be the rounding error of 1 - cdf
_ROUNDS, _MANY_SPLITS, _MAX_SPLITS = 120, 300, 8_000


class Side(NamedTuple):
    """One half of the distribution, seen from its own end, so that small chances keep their digits."""

    sign: int
    transfer: FloatPolynomial  # from the chance that the input is beyond a point to that for the output
    slope: FloatPolynomial
    robustness: int
    beyond: str  # the names of the noise's function for that chance, and of its inverse
    inverse: str


class Half(NamedTuple):
    """An integral, the integral of the absolute value, and the error; and the panels on which it was taken."""

    value: float
    size: float
    error: float
    edges: Floats
    chances: Floats  # a row for each panel: the chance that the input is beyond each node


class Rule(NamedTuple):
    """Gauss's rule on [0, 1], with matrices that act on the values at its nodes."""

    nodes: Floats
    weights: Floats
    onwards: Floats  # gives the integrals from each node to 1
    roughness: Floats  # gives the last Legendre coefficients, which are tiny where the rule is good


@cache
def gauss_rule() -> Rule:
    import numpy as np
    from numpy.polynomial import legendre

    nodes, weights = legendre.leggauss(NODES)
    coefficients = np.linalg.inv(legendre.legvander(nodes, NODES - 1))
    onwards = -legendre.legval(nodes, legendre.legint(coefficients, lbnd=1)) / 2
    return Rule((nodes + 1) / 2, weights / 2, onwards, np.asarray(coefficients[-3:].T, dtype=np.float64))


@dataclass
class HalfMoment:
    """The part of E (Y - about)^order that lies on one side of the output's median."""

    noise: Noise
    side: Side
    median: float
    order: int
    about: float

    def __post_init__(self) -> None:
        self._start = self.side.sign * self.median
        self._end = self.side.sign * self.noise.support[self.side.sign > 0]
        self._tail = self.noise.tails[self.side.sign > 0]
        self._told_up_to = math.inf

    def integrated(self, cuts: Floats, least_size: float) -> Half:
        """On continuous noise. Panels start at `cuts` and at doubling distances, and the worst are halved.

        `least_size` bounds the size of both halves together from below, so that a negligible half gets no work.
        """
        import numpy as np

        edges, power_law = self._first_edges(self.side.sign * np.append(cuts, self.noise.landmarks))
        rest = float(self._density(edges[-1:])[0] * (edges[-1] - self._start)) / self._tail.power if power_law else 0
        told, densities = self._first_told(edges), self._density(_nodes(edges[:-1], edges[1:]))
        first_count, error = len(edges), math.inf
        for _ in range(_ROUNDS):
            at_edges, chances, doubts, confined = _chances(edges, densities, told, rest)
            values, errors = self._panels(edges, at_edges, chances, doubts, confined)
            count, remainder, lost = self._closing(edges, at_edges, power_law)
            values, errors = np.append(values[:count], remainder), errors[:count]
            size = float(abs(values).sum())
            half = Half(float(values.sum()), size, float(errors.sum()) + lost, edges[: count + 1], chances[:count])

            splits, before, error = len(edges) - first_count, error, float(errors.sum())
            laborious = splits > _MANY_SPLITS or error > 0.7 * before  # as where scipy's own values are noisy
            aim = max(size, least_size) * (ACCEPTED / 100 if laborious else AIM)
            if splits > _MAX_SPLITS or not error > aim:
                break
            middles = (edges[:count] + edges[1 : count + 1]) / 2
            errors = np.where(np.diff(half.edges) > 1e-14 * abs(middles), errors, 0)
            worst = np.flatnonzero(errors > max(aim / count, errors.max() / 100))
            if not worst.size:
                break
            middles = middles[worst]
            densities[worst] = self._density(_nodes(edges[worst], middles))
            densities = np.insert(densities, worst + 1, self._density(_nodes(middles, edges[worst + 1])), axis=0)
            edges, told = np.insert(edges, worst + 1, middles), np.insert(told, worst + 1, self._told(middles))
        return half

    def summed(self) -> Half:
        """On discrete noise. A panel is the gap between two values, over which the chance is constant."""
        import numpy as np

        edges, masses, power_law = self._values()
        rest = masses[-1] * ((edges[-1] - self._start) / self._tail.power - 0.5) if power_law else 0.0
        at_edges = np.cumsum(np.append(masses[1:], rest)[::-1])[::-1]
        count, remainder, lost = self._closing(edges, at_edges, power_law)
        steps = np.diff((self.side.sign * edges[: count + 1] - self.about) ** self.order)
        values = np.append(steps * self.side.transfer(at_edges[:count].clip(0, 1)), remainder)
        size = float(abs(values).sum())
        told = self.noise(self.side.beyond, self.median) - (masses[0] if self.side.sign < 0 else 0)
        missed = float(abs(told - at_edges[0]))
        error = lost + (missed * size if missed < ACCEPTED / 100 else math.inf)
        return Half(float(values.sum()), size, error, edges[: count + 1], at_edges[:count, None])

    def _values(self) -> tuple[Floats, Floats, bool]:
        """The values from the median outwards, their chances, and whether a power law goes on beyond them."""
        import numpy as np

        sign, listed = self.side.sign, self.noise.listed
        if listed is not None:
            values, masses = sign * listed[0][::sign], listed[1][::sign]
            return values[values >= self._start], masses[values >= self._start], False
        count = 128
        while count <= MAX_VALUES:
            values = self._start + np.arange(round(min(self._end - self._start + 1, count)), dtype=np.float64)
            masses = self.noise.lattice_pmf(sign * values)
            if len(values) < count or masses[-1] < _FAINT:
                return values, masses, False
            if count >= _POWER_VALUES and self._tail.power < math.inf:
                return values, masses, True
            count *= 4
        raise BudgetError(f"the noise {self.noise.name} is past the limit of {MAX_VALUES:,} values on one side")

    def _first_edges(self, marks: Floats) -> tuple[Floats, bool]:
        """The edges as far as anything is left to integrate, and whether a power law goes on beyond them."""
        import numpy as np

        marks = np.append(marks, self._end)
        marks = np.unique(marks[np.isfinite(marks) & (marks > self._start) & (marks <= self._end)])
        nearest, farthest = (marks[0], marks[-1]) if marks.size else (self._start + _FAINT, self._start)
        ladder = self._start + np.ldexp(nearest - self._start, np.arange(2100))
        ladder = ladder[ladder < min(self._end, 1e305)]
        edges, outer = np.unique([self._start, *marks, *ladder[ladder < farthest]]), ladder[ladder > farthest]
        # A few at a time, since far out scipy may be slow or fail.
        for block in np.split(outer, range(8, len(outer), 8)):
            faint = self._density(block) < _FAINT
            if faint.any():  # it is only a gap if the cdf knows of more; a cdf that has failed says 1 or so
                told = self._told(block[faint])
                faint[faint] = ~((told > _LEAST_TOLD) & (told <= self._told(np.array([farthest])) + _LEAST_TOLD))
            stops = np.flatnonzero(faint | (block >= self.side.sign * self._tail.reach))
            if stops.size:
                last = int(stops[0])
                edges = np.append(edges, block[: last + 1])
                if self._tail.power == math.inf or (faint[last] and edges[-2] <= farthest):
                    return edges, False
                return edges[:-1] if faint[last] else edges, True
            edges = np.append(edges, block)
        return edges, False

    def _density(self, y: Floats) -> Floats:
        import numpy as np

        return np.nan_to_num(self.noise("pdf", self.side.sign * y), posinf=0).clip(0) if y.size else y

    def _told(self, y: Floats) -> Floats:
        """scipy's chance that the input is beyond `y`, or NaN where it is not to be believed."""
        import numpy as np

        told, near = np.full(y.shape, np.nan), y <= self._told_up_to
        if near.any():
            told[near] = self.noise(self.side.beyond, self.side.sign * y[near])
        return told

    def _first_told(self, edges: Floats) -> Floats:
        """The same at all edges. Belief ends where the chance is tiny, or rises."""
        import numpy as np

        told = np.full(edges.shape, np.nan)
        for first in range(0, len(edges), 8):
            told[first : first + 8] = self._told(edges[first : first + 8])
            known = told[: first + 8]
            sound = np.diff(known, prepend=1) <= _LEAST_TOLD
            if (stops := np.flatnonzero(~sound | (known < _LEAST_TOLD))).size:
                last = int(stops[0]) - (not sound[stops[0]])
                told[last + 1 :], self._told_up_to = np.nan, edges[last]
                break
        return told

    def _rate(self, y: Floats) -> Floats:
        """The derivative of the power."""
        return self.side.sign * self.order * (self.side.sign * y - self.about) ** (self.order - 1)

    def _panels(
        self, edges: Floats, at_edges: Floats, chances: Floats, doubts: Floats, confined: Mask
    ) -> tuple[Floats, Floats]:
        """The integral over each panel, and the error that is due to it."""
        import numpy as np

        rule = gauss_rule()
        rates = self._rate(_nodes(edges[:-1], edges[1:])) * np.diff(edges)[:, None]
        integrand = rates * self.side.transfer(chances)
        mean_slopes = np.nan_to_num(np.diff(self.side.transfer(at_edges)) / np.diff(at_edges), posinf=0)
        effects = (abs(rates) * np.maximum(self.side.slope(chances), mean_slopes[:, None])) @ rule.weights
        errors = abs(integrand @ rule.roughness).sum(axis=1) + doubts * np.where(confined, effects, effects.cumsum())
        return integrand @ rule.weights, errors

    def _closing(self, edges: Floats, at_edges: Floats, power_law: bool) -> tuple[int, float, float]:
        """How many panels the floats can hold, the integral beyond those, and its error."""
        import numpy as np

        distances, beyond = edges - self._start, self.side.transfer(at_edges.clip(0, 1))
        heights = distances * self._rate(edges) * beyond
        count = int(np.append((beyond > _FAINT) & np.isfinite(heights), False).argmin())
        if not power_law:
            count = min(count, len(edges) - 1)
            unseen = max(_FAINT, beyond[count], self.side.transfer.at(min(1.0, _FAINT * float(distances[count]))))
            return count, 0.0, float(unseen * abs(self.side.sign * edges[count] - self.about) ** self.order)
        last = max(count - 1, 0)
        before = int(np.searchsorted(distances, distances[last] * 0.6)) - 1
        decay = self._tail.power * self.side.robustness - self.order
        seen = np.log(heights[before] / heights[last]) / np.log(distances[last] / distances[before])
        remainder = float(heights[last]) / decay
        return last, remainder, float(abs(remainder * (seen / decay - 1)))


def _nodes(firsts: Floats, lasts: Floats) -> Floats:
    return firsts[:, None] + (lasts - firsts)[:, None] * gauss_rule().nodes


def _chances(edges: Floats, densities: Floats, told: Floats, rest: float) -> tuple[Floats, Floats, Floats, Mask]:
    """The chance beyond each edge and each node; each panel's doubtful mass; and whether that lies in the panel."""
    import numpy as np

    rule = gauss_rule()
    scaled = densities * np.diff(edges)[:, None]
    found, stated = scaled @ rule.weights, -np.diff(told)
    differ = abs(found - stated) > 4e-15 + 1e-12 * told[:-1]
    masses = np.where(differ, stated, found)
    at_edges = np.cumsum(np.append(masses, rest)[::-1])[::-1].clip(0, 1)
    within = np.minimum((scaled @ rule.onwards).clip(0), masses.clip(0)[:, None])
    doubts = abs(scaled @ rule.roughness).sum(axis=1) + abs(masses - found)
    # Mass of which the density shows no sign may be a fault of the cdf.
    confined = differ & (stated > 0) & (found > 1e-4 * stated)
    return at_edges, (at_edges[1:, None] + within).clip(0, 1), doubts, confined
