"""The distribution of a filter's output when each site has a noise of its own."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_poly

from expcalc.analysis.distribution import MAX_MOMENT
from expcalc.analysis.noise import Noise
from expcalc.analysis.unequal_inputs import ALLOWANCE, UnequalInputs
from expcalc.analysis.unequal_moments import Moments
from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.rationals import fraction, rational
from expcalc.evaluation.by_site.assignment import Assignment, key_of
from expcalc.evaluation.by_site.branching import branching_of
from expcalc.evaluation.iid.filter_measures import low_output
from expcalc.evaluation.support.work import Work
from expcalc.model.filters import Filter

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats


class NoiseBySite(dict[Any, Noise]):
    """The noises under the keys that users write, with `...` for the default."""

    @property
    def name(self) -> str:
        return "{" + ", ".join(f"{'...' if key is ... else key}: {noise.name}" for key, noise in self.items()) + "}"


class SiteLaw:
    """What `OutputLaw` gives, for independent inputs that are not alike."""

    def __init__(self, node: Filter, noises: Assignment[Noise]) -> None:
        self.noise = NoiseBySite({key_of(site, noises.planar): noise for site, noise in noises.listed.items()})
        if noises.default is not None:
            self.noise[...] = noises.default
        diagram = branching_of(low_output(node), Work())
        self._inputs = UnequalInputs(diagram, noises.at(diagram.sites))
        self._moments = Moments(self._inputs)

    def cdf(self, x: Floats) -> Floats:
        return self._inputs.beyond(self._at_each_site(x), False, Work(ALLOWANCE)).reshape(x.shape)

    def sf(self, x: Floats) -> Floats:
        return self._inputs.beyond(self._at_each_site(x), True, Work(ALLOWANCE)).reshape(x.shape)

    def pdf(self, x: Floats) -> Floats:
        if self._inputs.discrete:
            raise ExpcalcError("a site has discrete noise, so the output has no density", hint="use cdf")
        return self._weight(x, "pdf")

    def pmf(self, x: Floats) -> Floats:
        if not all(noise.discrete for noise in self._inputs.noises):
            raise ExpcalcError("pmf needs discrete noise at every site", hint="use cdf")
        return self._weight(x, "pmf")

    def ppf(self, level: Floats) -> Floats:
        return self._inputs.quantiles(self._unshifted(level.size), level.ravel(), Work(ALLOWANCE)).reshape(level.shape)

    def mean(self) -> Fraction | float:
        exact = self._exact(1, 0)
        return float(self._moments.means(self._unshifted(1), Work(ALLOWANCE))[0]) if exact is None else exact

    def variance(self) -> Fraction | float:
        self._moments.require(2, "the variance")
        return self.moment(2, about=self.mean())

    def moment(self, order: int, about: Fraction | float = 0) -> Fraction | float:
        """E (Y - about)^order: a Fraction if every noise is uniform, or every one `randint`, and else a float."""
        import numpy as np

        if order > MAX_MOMENT:
            raise LimitError(f"the order of a moment is past the limit of {MAX_MOMENT}")
        if (exact := self._exact(order, about)) is not None:
            return exact
        if not order:
            return 1.0
        self._moments.require(order, "the mean" if order == 1 else f"the moment of order {order}")
        return float(self._moments.about(np.array([float(about)]), self._unshifted(1), order, Work(ALLOWANCE))[0][0])

    def _exact(self, order: int, about: Fraction | float) -> Fraction | None:
        noises, diagram, work = self._inputs.noises, self._inputs.diagram, Work()
        power, total = fmpq_poly([-rational(Fraction(about)), 1]) ** order, fmpq(0)
        spans = [(rational(noise.uniform[0]), rational(noise.uniform[1])) for noise in noises if noise.uniform]
        if len(spans) == len(noises):  # between two ends, the cdf is a polynomial
            for first, last in pairwise(sorted({end for span in spans for end in span})):
                lines = [
                    fmpq_poly([-a, 1]) / (b - a) if a <= first < b else fmpq_poly(int(b <= first)) for a, b in spans
                ]
                integral = (power * diagram.chance(lines, fmpq_poly(1), work).derivative()).integral()
                total += integral(last) - integral(first)
            return fraction(total)
        dice = [noise.die for noise in noises if noise.die]
        if len(dice) < len(noises):
            return None
        work.foresee(sum(die.stop - die.start for die in set(dice)) * diagram.size)
        below = fmpq(0)
        for face in sorted(set().union(*set(dice))):
            chances = [fmpq(min(max(face + 1, die.start), die.stop) - die.start, len(die)) for die in dice]
            before, below = below, diagram.chance(chances, fmpq(1), work)
            total += power(face) * (below - before)
        return fraction(total)

    def _weight(self, x: Floats, function: str) -> Floats:
        import numpy as np

        values, right = np.empty(x.shape), self.cdf(x) > 0.5
        for upper, here in ((False, ~right), (True, right)):
            values[here] = self._inputs.weight(self._at_each_site(x[here]), upper, function)
        return np.where(np.isnan(x), np.nan, values)

    def _at_each_site(self, x: Floats) -> Floats:
        import numpy as np

        return np.broadcast_to(x.reshape(-1, 1), (x.size, len(self._inputs.noises)))

    def _unshifted(self, rows: int) -> Floats:
        import numpy as np

        return self._at_each_site(np.zeros(rows))
