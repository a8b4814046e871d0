"""The distribution of a filter's output at each sample of a known signal with i.i.d. noise added."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from expcalc.analysis.noise import Noise
from expcalc.analysis.numerics import as_floats
from expcalc.analysis.signals import as_signal, require_dimension
from expcalc.analysis.unequal_inputs import ALLOWANCE, UnequalInputs
from expcalc.analysis.unequal_moments import Moments
from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.by_site.branching import branching_of
from expcalc.evaluation.iid.filter_measures import low_output
from expcalc.evaluation.support.work import Work, require_memory
from expcalc.model.filters import Filter

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from expcalc.analysis.numerics import Floats


class SignalResponse:
    """Past its ends the signal keeps its last value, and has fresh noise. Equal windows are worked out once."""

    def __init__(self, node: Filter, signal: ArrayLike, noise: Noise) -> None:
        import numpy as np

        self.signal = as_floats(as_signal(signal))
        self.noise = noise
        require_dimension(node, self.signal.ndim)
        if not self.signal.size or abs(self.signal).max() > 1e300:
            raise ExpcalcError("the signal must have at least one value, and all must be finite and within 10^300")
        diagram = branching_of(low_output(node), Work())
        self._inputs = UnequalInputs(diagram, [noise] * len(diagram.levels))
        self._moments = Moments(self._inputs)
        require_memory(48 * self.signal.size * len(diagram.levels), "listing the windows of the signal")
        grid = self.signal.reshape(len(self.signal), -1)

        def moved(size: int, by: int) -> Any:
            return (np.arange(size) + max(-size, min(by, size))).clip(0, size - 1)

        columns = [grid[moved(len(grid), x)][:, moved(grid.shape[1], y)].ravel() for x, y in diagram.sites]
        self._windows, which = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
        self._which = which.reshape(self.signal.shape)

    def mean(self) -> Floats:
        return self._means[self._which]

    def std(self) -> Floats:
        return self._deviations[self._which]

    def quantile(self, levels: Floats) -> Floats:
        """The axes of `levels` come before those of the signal."""
        import numpy as np

        work, count = Work(ALLOWANCE), len(self._windows)
        found = [self._inputs.quantiles(self._windows, np.full(count, level), work) for level in levels.flat]
        return np.array(found).reshape(*levels.shape, count)[..., self._which]

    @cached_property
    def _means(self) -> Floats:
        return self._moments.means(self._windows, Work(ALLOWANCE))

    @cached_property
    def _deviations(self) -> Floats:
        self._moments.require(2, "the standard deviation")
        return self._moments.about(self._means, self._windows, 2, Work(ALLOWANCE))[0] ** 0.5
