"""The moments of a filter's output when its inputs are not alike, for many rows of shifts together.

By parts, E (Y - c)^k is the integral of k x^(k-1) times the chance that Y is more than x beyond c, on each side of c.
That chance is monotone, so a rule that has nodes at the ends of each panel sees every step, however narrow or far out.
"""

from __future__ import annotations

import math
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from expcalc.analysis.distribution import NoSuchMoment
from expcalc.analysis.noise import Noise
from expcalc.analysis.unequal_inputs import UnequalInputs
from expcalc.base.errors import BudgetError
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats

_AIM, _ACCEPTED = 1e-10, 1e-6  # relative errors: of one panel, and of the whole
_TAIL_TOLERANCE = 1e-5
_DEGREE = 16
_ROUNDS, _MAX_PANELS = 100, 2_000  # of halving; being halved at one time, for each row
_RATIO, _FARTHEST = 4.0, 1e140  # of the rungs of the ladder that leads out into a tail
_FAINT, _FAINT_DISCRETE = 1e-200, 1e-15  # chances at which it ends; scipy often has only 1 - cdf for the second
_NEAR_VALUES = 4_096  # of a discrete noise on each side of its median, at which panels are cut beforehand
_BATCH = 2**14  # products of a row, a site and a cut that are worked on together


class Moments:
    """Integrates the moments of the output. One that cannot be trusted to six digits is refused."""

    def __init__(self, inputs: UnequalInputs) -> None:
        self._inputs = inputs

    def require(self, order: int, name: str) -> None:
        """Raise `NoSuchMoment`, which calls it `name`, unless the moment exists."""
        for tail, index in zip(("lower", "upper"), self._indices, strict=True):
            if order >= index * (1 - _TAIL_TOLERANCE):
                raise NoSuchMoment(f"{name} does not exist: the output's {tail} tail falls only like t^-{index:.4g}")

    def means(self, shifts: Floats, work: Work) -> Floats:
        import numpy as np

        self.require(1, "the mean")
        medians = self._inputs.quantiles(shifts, np.full(len(shifts), 0.5), work)
        rest, sizes = self.about(medians, shifts, 1, work)
        return np.where(abs(medians + rest) > _AIM / 10 * sizes, medians + rest, 0.0)

    def about(self, centres: Floats, shifts: Floats, order: int, work: Work) -> tuple[Floats, Floats]:
        """For each row, E (Y - centre)^order and E |Y - centre|^order, which must exist."""
        import numpy as np

        for noise, _ in self._inputs.groups:
            if noise.discrete and min(tail.power for tail in noise.tails) < math.inf:
                raise BudgetError(f"the tail of the discrete noise {noise.name} is too heavy to sum site by site")
        offsets = centres[:, None] - shifts
        step = max(1, _BATCH // sum(map(len, self._marks)))
        halves, errors, before = np.zeros((2, len(shifts))), np.zeros(len(shifts)), work.spent
        with np.errstate(all="ignore"):
            for start in range(0, len(shifts), step):
                report(start / len(shifts), "integrating")
                work.foresee((work.spent - before) * (len(shifts) - start) // max(2 * start, 1))
                rows = slice(start, start + step)
                for upper in (False, True):
                    half = _Half(self._inputs, offsets[rows], upper, order, work)
                    halves[int(upper), rows], error = half.integrated(self._marks, self._scale, self._indices[upper])
                    errors[rows] += error
        sizes = halves.sum(axis=0)
        if not (np.isfinite(sizes) & (errors <= _ACCEPTED * sizes)).all():
            raise BudgetError(f"the moment of order {order} on this noise cannot be integrated in floats")
        return halves[1] + (-1) ** order * halves[0], sizes

    @cached_property
    def _indices(self) -> tuple[float, float]:
        return self._inputs.tail_index(False), self._inputs.tail_index(True)

    @cached_property
    def _marks(self) -> list[Floats]:
        found = {id(noise): _corners(noise) for noise, _ in self._inputs.groups}
        return [found[id(noise)] for noise in self._inputs.noises]

    @cached_property
    def _scale(self) -> float:
        return max(float(noise("isf", 0.1) - noise("ppf", 0.1)) for noise, _ in self._inputs.groups) or 1.0


class _Half:
    """The integral on one side of the centres. `offsets` are the centres less the shifts."""

    def __init__(self, inputs: UnequalInputs, offsets: Floats, upper: bool, order: int, work: Work) -> None:
        self._inputs = inputs
        self._offsets = offsets
        self._upper = upper
        self._sign = 1 if upper else -1
        self._order = order
        self._work = work

    def integrated(self, marks: list[Floats], scale: float, index: float) -> tuple[Floats, Floats]:
        """The value and the error for each row. Panels are halved until each is smooth enough, or adds nothing."""
        import numpy as np

        count = len(self._offsets)
        rungs, ends, totals, errors = self._ladder(scale, index)
        cuts = [self._sign * (each - offset[:, None]) for each, offset in zip(marks, self._offsets.T, strict=True)]
        edges = np.sort(np.hstack([np.tile(rungs, (count, 1)), *cuts]).clip(0, ends[:, None]))
        rows, places = np.nonzero(np.diff(edges) > 0)
        firsts, lasts = edges[rows, places], edges[rows, places + 1]
        for round_ in range(_ROUNDS):
            values, doubts = self._panels(rows, firsts, lasts, totals)
            rough = doubts > _AIM * (totals + np.bincount(rows, values, count))[rows]
            rough &= (np.bincount(rows, rough, count)[rows] < _MAX_PANELS) & (round_ < _ROUNDS - 1)
            totals = totals + np.bincount(rows[~rough], values[~rough], count)
            errors = errors + np.bincount(rows[~rough], doubts[~rough], count)
            if not rough.any():
                break
            rows, firsts, lasts = np.tile(rows[rough], 2), firsts[rough], lasts[rough]
            middles = (firsts + lasts) / 2
            firsts, lasts = np.append(firsts, middles), np.append(middles, lasts)
        return totals, errors

    def _panels(self, rows: Any, firsts: Floats, lasts: Floats, known: Floats) -> tuple[Floats, Floats]:
        """The integral over each panel, and its error. `known` is what each row has gathered already."""
        import numpy as np

        # A panel may end on a step of discrete noise, so its ends are moved in by more than the rounding.
        inset = 1e-14 * (lasts + abs(self._offsets).max(axis=1)[rows]) if self._inputs.discrete else 0
        inset = np.minimum(inset, (lasts - firsts) / 2)
        near, far = self._chances(rows, np.stack([firsts + inset, lasts - inset], axis=1)).T
        most, least = (self._times_power(c, lasts) - self._times_power(c, firsts) for c in (near, far))
        values, doubts = (most + least) / 2, abs(most - least) / 2
        (wide,) = np.nonzero(doubts > _AIM / 100 * (known + np.bincount(rows, least, len(known)))[rows])
        nodes, weights, roughness = _rule()
        widths = (lasts - firsts)[wide, None]
        points = firsts[wide, None] + widths * nodes
        chances = np.column_stack([near[wide], self._chances(rows[wide], points[:, 1:-1]), far[wide]])
        integrand = self._order * widths * self._times_power(chances, points, less=1)
        values[wide], doubts[wide] = integrand @ weights, abs(integrand @ roughness).sum(axis=1)
        return values, doubts

    def _ladder(self, scale: float, index: float) -> tuple[Floats, Floats, Floats, Floats]:
        """Growing distances; and for each row the last that is needed, the integral beyond it, and its error."""
        import numpy as np

        count, faint = len(self._offsets), _FAINT_DISCRETE if self._inputs.discrete and index == math.inf else _FAINT
        rungs = [0.0]
        ends, rest, errors = np.zeros((3, count))
        rows, before = np.arange(count), np.ones(count)
        while rows.size:
            near, far = rungs[-1], rungs[-1] * _RATIO or scale
            rungs.append(far)
            chances = self._chances(rows, np.full((len(rows), 1), far))[:, 0]
            sound = chances <= before * (1 + 1e-9)  # far out, scipy may give anything
            ends[rows] = np.where(sound, far, near)
            last = self._times_power(np.where(sound, chances, before), ends[rows])
            if index == math.inf:
                errors[rows] = last
            else:  # a power law goes on in closed form, as far as the last step bears it out
                factor, seen = self._order / (index - self._order), np.log(before / chances) / math.log(_RATIO)
                rest[rows] = factor * last
                misfit = rest[rows] * abs(seen - index) / (index - self._order)
                errors[rows] = np.where(sound & (chances > 0), misfit, factor * self._times_power(before, near or far))
            going = sound & (chances > faint) & (far < _FARTHEST)
            rows, before = rows[going], chances[going]
        return np.array(rungs), ends, rest, errors

    def _chances(self, rows: Any, distances: Floats) -> Floats:
        import numpy as np

        result = np.empty(distances.shape)
        step = max(1, 2**20 // (distances.shape[1] * self._offsets.shape[1]))
        for start in range(0, len(rows), step):
            part = slice(start, start + step)
            points = self._offsets[rows[part], None, :] + self._sign * distances[part, :, None]
            chances = self._inputs.beyond(points.reshape(-1, points.shape[2]), self._upper, self._work)
            result[part] = chances.reshape(points.shape[:2])
        return result

    def _times_power(self, chances: Floats, distances: Floats | float, less: int = 0) -> Floats:
        """By logarithms, since the power alone may overflow."""
        import numpy as np

        exponent = self._order - less
        return np.asarray(np.exp(np.log(chances) + exponent * np.log(distances))) if exponent else chances


def _corners(noise: Noise) -> Floats:
    """Points at which the cdf may well have a step or a kink. Halving would find them too, but slowly."""
    import numpy as np

    median = float(noise("ppf", 0.5))
    if not noise.discrete:
        return np.array([median, *filter(math.isfinite, noise.support)])
    if noise.listed is not None:
        return noise.listed[0]
    values = median + np.arange(-_NEAR_VALUES, _NEAR_VALUES + 1.0)
    return np.append(values[noise.lattice_pmf(values) > _FAINT_DISCRETE], median)


@cache
def _rule() -> tuple[Floats, Floats, Floats]:
    """Clenshaw and Curtis's nodes and weights on [0, 1], and a matrix that gives the last Chebyshev coefficients."""
    import numpy as np
    from numpy.polynomial import chebyshev

    nodes = chebyshev.chebpts2(_DEGREE + 1)
    coefficients = np.linalg.inv(chebyshev.chebvander(nodes, _DEGREE)).astype(np.float64)
    weights = chebyshev.chebval(1, chebyshev.chebint(coefficients, lbnd=-1)) / 2
    return (nodes + 1) / 2, np.asarray(weights), coefficients[-3:].T
