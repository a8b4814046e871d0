"""The chances and quantiles of a filter's output, in floats, when its inputs are independent but not alike.

Input i is a number plus a noise of its own. The numbers come as `shifts`, an array with a column for each site of the
diagram and a row for each case, so that many cases are worked out together.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from expcalc.analysis.noise import Noise
from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.by_site.branching import FAILS, HOLDS, Branching
from expcalc.evaluation.support.work import Work

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats

ALLOWANCE = 120_000_000
_CHUNK = 2**21  # values of nodes that are held at a time
_TIE = 1e-13  # relative; a level this near to a step of a discrete cdf is taken to be on it


class UnequalInputs:
    """A filter, as the diagram of its output being low, with a noise for each level of that diagram."""

    def __init__(self, diagram: Branching, noises: Sequence[Noise]) -> None:
        self.diagram = diagram
        self.noises = noises
        columns: dict[int, list[int]] = {}
        for column, noise in enumerate(noises):
            columns.setdefault(id(noise), []).append(column)
        self.groups = [(noises[each[0]], each) for each in columns.values()]  # scipy is asked once for each

    @cached_property
    def discrete(self) -> bool:
        """Whether any of the noises is."""
        return any(noise.discrete for noise, _ in self.groups)

    def beyond(self, points: Floats, upper: bool, work: Work) -> Floats:
        """The chance that the output is low, or with `upper` high, where each noise is cut at its own point."""
        import numpy as np

        work.spend(200 + len(points) * (self.diagram.size + 12 * len(self.noises)) // 150)
        result = np.empty(len(points))
        for chunk in self._chunks(len(points)):
            chances = self._asked("sf" if upper else "cdf", points[chunk]).clip(0, 1)
            values = self._terminals(chances.shape[1], upper, 1, 0)
            for column, nodes, towards, away in self._upwards(upper):
                values[nodes] = chances[column] * values[towards] + (1 - chances[column]) * values[away]
            result[chunk] = values[self.diagram.root]
        return result.clip(0, 1)

    def weight(self, points: Floats, upper: bool, function: str) -> Floats:
        """The output's "pdf" or "pmf". It keeps its digits in the lower tail, or with `upper` in the upper one."""
        import numpy as np

        result = np.empty(len(points))
        for chunk in self._chunks(len(points)):
            chances, rates = (self._asked(name, points[chunk]) for name in ("sf" if upper else "cdf", function))
            # Across a step, the product rule takes the rest of the diagram on the far side of it.
            across = chances if function == "pdf" else chances + rates if upper else chances - rates
            values = self._terminals(chances.shape[1], upper, 1, 0)
            changes = np.zeros(values.shape)
            for column, nodes, towards, away in self._upwards(upper):
                gap = values[towards] - values[away]
                own = np.where(gap > 0, rates[column], 0) * gap  # the input's density may be infinite
                shares = (across[column], changes[towards]), (1 - across[column], changes[away])
                changes[nodes] = own + sum(share * np.where(share > 0, change, 0) for share, change in shares)
                values[nodes] = chances[column] * values[towards] + (1 - chances[column]) * values[away]
            result[chunk] = changes[self.diagram.root]
        return result

    def quantiles(self, shifts: Floats, levels: Floats, work: Work) -> Floats:
        """For each row, the least point at which the output's cdf reaches the level of that row."""
        import numpy as np

        if not ((levels >= 0) & (levels <= 1)).all():
            raise ExpcalcError("the level of a quantile must be from 0 to 1")
        # The output is beyond what the filter makes of some bounds only if an input is beyond its own.
        share = 0.5 / len(self.noises)
        first = self._output(shifts + self._inverse("ppf", levels * share))
        last = self._output(shifts + self._inverse("isf", (1 - levels) * share))
        result = np.where(levels > 0, last, first)
        for upper in (False, True):
            rows = np.flatnonzero((levels > 0) & (levels < 1) & ((levels > 0.5) == upper))
            wanted = 1 - levels[rows] if upper else levels[rows]
            if self.discrete:
                wanted = wanted * (1 + _TIE if upper else 1 - _TIE)
            low, high = _in_order(first[rows].view(np.int64)) - 1, _in_order(last[rows].view(np.int64))
            while (low + 1 < high).any():
                middle = np.maximum((low >> 1) + (high >> 1) + (low & high & 1), low + 1)
                chances = self.beyond(_in_order(middle).view(np.float64)[:, None] - shifts[rows], upper, work)
                reached = chances <= wanted if upper else chances >= wanted
                low, high = np.where(reached, low, np.minimum(middle, high - 1)), np.where(reached, middle, high)
            result[rows] = _in_order(high).view(np.float64)
        return self._on_steps(result, shifts) + 0.0

    def tail_index(self, upper: bool) -> float:
        """The a of the output's tail t^-a: the least sum of those of some inputs that together decide the output."""
        import numpy as np

        values = self._terminals(1, upper, 0, math.inf)
        for column, nodes, towards, away in self._upwards(upper):
            values[nodes] = np.minimum(self.noises[column].tails[upper].power + values[towards], values[away])
        return float(values[self.diagram.root, 0])

    def _output(self, inputs: Floats) -> Floats:
        """The filter itself, on each row."""
        import numpy as np

        result = np.empty(len(inputs))
        for chunk in self._chunks(len(inputs)):
            values = self._terminals(len(inputs[chunk]), False, -math.inf, math.inf)
            for column, nodes, lows, highs in self._upwards(False):
                values[nodes] = np.maximum(values[lows], np.minimum(inputs[chunk, column], values[highs]))
            result[chunk] = values[self.diagram.root]
        return result

    def _on_steps(self, points: Floats, shifts: Floats) -> Floats:
        """Moves each point that is within rounding of a value of a discrete input onto that value."""
        import numpy as np

        for noise, columns in self.groups:
            for shift in shifts.T[columns] if noise.discrete else ():
                bare = np.nan_to_num(points - shift, posinf=0, neginf=0)
                slack = 1e-15 * (abs(bare) + abs(shift))
                if noise.listed is None:
                    values = np.round(bare - noise.shift) + noise.shift
                else:
                    values = noise.listed[0].take(np.searchsorted(noise.listed[0], bare - slack), mode="clip")
                points = np.where(abs(points - shift - values) <= slack, values + shift, points)
        return points

    def _asked(self, function: str, points: Floats) -> Floats:
        """With a row for each site."""
        import numpy as np

        values = np.empty(points.shape[::-1])
        for noise, columns in self.groups:
            values[columns] = noise(function, points.T[columns])
        return values

    def _inverse(self, function: str, levels: Floats) -> Floats:
        import numpy as np

        distinct, positions = np.unique(levels, return_inverse=True)
        values = np.empty((len(levels), len(self.noises)))
        for noise, columns in self.groups:
            values[:, columns] = noise(function, distinct)[positions, None]
        if np.isnan(values).any():
            raise ExpcalcError("scipy cannot find the quantiles of the noise at this level")
        return values

    def _chunks(self, count: int) -> Iterator[slice]:
        step = max(1, _CHUNK // self.diagram.size)
        return (slice(start, start + step) for start in range(0, count, step))

    def _terminals(self, count: int, upper: bool, beyond: float, within: float) -> Floats:
        """Room for `count` values at each node, with those of the two terminals filled in."""
        import numpy as np

        values = np.empty((self.diagram.size, count))
        values[HOLDS], values[FAILS] = (within, beyond) if upper else (beyond, within)
        return values

    def _upwards(self, upper: bool) -> Iterator[tuple[int, Any, Any, Any]]:
        """Each level from the bottom: its column, its nodes, and their branches towards that tail and away from it."""
        for column, (_, nodes, lows, highs) in reversed(list(enumerate(self.diagram.levels))):
            yield (column, nodes, highs, lows) if upper else (column, nodes, lows, highs)


def _in_order(bits: Any) -> Any:
    """Turns the bits of floats into integers in the same order, and back. Halving those takes at most 64 steps."""
    return bits ^ ((bits >> 63) & (2**63 - 1))
