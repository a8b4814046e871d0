"""The distribution of a filter's output, whose cdf is phi of the input's."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq_poly

from expcalc.analysis.noise import DOUBLINGS, Noise
from expcalc.analysis.numerics import FloatPolynomial
from expcalc.base.errors import BudgetError, ExpcalcError, LimitError
from expcalc.base.rationals import fraction, rational

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats

MAX_MOMENT = 100
_LEVELS = (0.5, 0.15, 0.02, 1e-3)  # the quantiles at which an integral is cut, from the centre outwards
_TAIL_CUTS = (0, 0.25, 1, 3, 8, 20, 50)  # the same in a tail, as logarithms of the distance
_AIM, _ACCEPTED = 1e-11, 1e-6  # relative errors of an integral
_TAIL_TOLERANCE = 1e-5
_FAINT = 1e-250  # a density that is near to underflow


class NoSuchMoment(ExpcalcError):
    """Raised when a moment does not exist, because its integral diverges."""


class _Side(NamedTuple):
    """One half of the distribution, seen from its own end, so that small chances keep their digits."""

    sign: int
    transfer: FloatPolynomial  # from the chance that the input is beyond a point to that for the output
    slope: FloatPolynomial
    robustness: int
    beyond: str  # the names of the noise's function for that chance, and of its inverse
    inverse: str


class OutputLaw:
    """The distribution of a filter's output on i.i.d. noise: its cdf, density, quantiles and moments."""

    def __init__(self, phi: fmpq_poly, noise: Noise) -> None:
        self.phi = phi
        self.noise = noise

    @cached_property
    def _sides(self) -> tuple[_Side, _Side]:
        def side(sign: int, transfer: fmpq_poly, beyond: str, inverse: str) -> _Side:
            order = next(k for k in range(transfer.degree() + 1) if transfer[k])
            return _Side(
                sign, FloatPolynomial(transfer), FloatPolynomial(transfer.derivative()), order, beyond, inverse
            )

        return side(-1, self.phi, "cdf", "ppf"), side(1, 1 - self.phi(fmpq_poly([1, -1])), "sf", "isf")

    def cdf(self, x: Floats) -> Floats:
        return self._beyond(self._sides[0], x)

    def sf(self, x: Floats) -> Floats:
        return self._beyond(self._sides[1], x)

    def pdf(self, x: Floats) -> Floats:
        import numpy as np

        lower, upper = self._sides
        values, left = np.empty(x.shape), self.noise("cdf", x) <= 0.5
        values[left], values[~left] = self._density(lower, x[left]), self._density(upper, x[~left])
        return values

    def ppf(self, level: Floats) -> Floats:
        import numpy as np

        if not ((level >= 0) & (level <= 1)).all():
            raise ExpcalcError("the level of a quantile must be from 0 to 1")
        lower, upper = self._sides
        values, left = np.empty(level.shape), level <= 0.5
        values[left], values[~left] = self._quantile(lower, level[left]), self._quantile(upper, 1 - level[~left])
        return values

    def mean(self) -> Fraction | float:
        return self.moment(1)

    def variance(self) -> Fraction | float:
        if not self.noise.uniform:
            self._require_moment(2, "the variance")
        return self.moment(2, about=self.mean())

    def moment(self, order: int, about: Fraction | float = 0) -> Fraction | float:
        """E (Y - about)^order: a Fraction for uniform noise, and else a float."""
        if order > MAX_MOMENT:
            raise LimitError(f"the order of a moment is past the limit of {MAX_MOMENT}")
        if self.noise.uniform:
            first, last = (rational(end - Fraction(about)) for end in self.noise.uniform)
            return fraction((fmpq_poly([first, last - first]) ** order * self.phi.derivative()).integral()(1))
        self._require_moment(order, "the mean" if order == 1 else f"the moment of order {order}")
        return self._integrated(order, float(about)) if order else 1.0

    def _beyond(self, side: _Side, x: Floats) -> Floats:
        import numpy as np

        return np.asarray(side.transfer(self.noise(side.beyond, x)).clip(0, 1))

    def _density(self, side: _Side, x: Floats) -> Floats:
        import numpy as np

        values = np.array(self.noise("pdf", x))
        inside = values > 0
        slopes = side.slope(self.noise(side.beyond, x[inside]).clip(0, 1))
        values[inside] = np.where(slopes == 0, 0, values[inside]) * slopes  # the input's density may be infinite
        return values

    def _quantile(self, side: _Side, level: Floats) -> Floats:
        """The points beyond which the output lies with the chances `level`."""
        import numpy as np

        # Positive floats are ordered like their bit patterns, so halving those finds even tiny chances in full.
        low, high = np.zeros(level.shape, np.int64), np.ones(level.shape).view(np.int64)
        while (high - low > 1).any():
            middle = low + (high - low) // 2
            enough = side.transfer(middle.view(np.float64)) >= level
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return self.noise(side.inverse, np.where(level > 0, high.view(np.float64), 0))

    def _tail_index(self, side: _Side) -> float:
        """A tail like t^-a comes out like t^-(a r), where r is the robustness on that side."""
        return self.noise.tail_indices[side.sign > 0] * side.robustness

    def _require_moment(self, order: int, name: str) -> None:
        for side in self._sides:
            index = self._tail_index(side)
            if order >= index * (1 - _TAIL_TOLERANCE):
                tail = "upper" if side.sign > 0 else "lower"
                raise NoSuchMoment(f"{name} does not exist: the output's {tail} tail falls only like t^-{index:.4g}")

    @cached_property
    def _cuts(self) -> list[Floats]:
        """For each side, points from the median outwards."""
        import numpy as np

        cuts = []
        for side, end in zip(self._sides, self.noise.support, strict=True):
            levels = _LEVELS if math.isinf(end) else (*_LEVELS, 1e-6, 1e-12, 0)
            cuts.append(self._quantile(side, np.array(levels)))
        cuts[1][0] = cuts[0][0]  # where the density is 0 the median is not unique
        return cuts

    def _integrated(self, order: int, about: float) -> float:
        """By parts: the integrand then holds the cdf, which is bounded and continuous where a density is not."""
        import numpy as np

        with np.errstate(all="ignore"):
            pieces = [(float((self._cuts[0][0] - about) ** order), 0.0)]
            for side, cuts, end in zip(self._sides, self._cuts, self.noise.support, strict=True):

                def body(x: Floats, side: _Side = side) -> Floats:
                    return side.sign * order * (x - about) ** (order - 1) * self._beyond(side, x)

                pieces += _integrals(body, sorted(cuts))
                if math.isinf(end):
                    pieces += self._tail(side, cuts[0], cuts[-1], order, about)
        total, size = sum(value for value, _ in pieces), sum(abs(value) for value, _ in pieces)
        if not (math.isfinite(size) and sum(error for _, error in pieces) <= _ACCEPTED * size):
            raise BudgetError(
                f"the moment of order {order} on the noise {self.noise.name} cannot be integrated in floats"
            )
        return total if abs(total) > _AIM * size else 0.0

    def _tail(self, side: _Side, median: float, start: float, order: int, about: float) -> list[tuple[float, float]]:
        """The part beyond `start`, from the density, of which scipy keeps more digits there than of the cdf."""
        import numpy as np

        def points(s: Floats) -> Floats:
            return median + (start - median) * np.exp(s)

        def integrand(s: Floats) -> Floats:
            x = points(s)
            weight = self._density(side, x) * abs(x - median)
            return np.where(weight > 0, ((x - about) ** order - np.float64(start - about) ** order) * weight, 0)

        steps = np.arange(DOUBLINGS, dtype=np.float64) * math.log(2)
        visible = int(np.append(self._density(side, points(steps)) * abs(start - median) > _FAINT, False).argmin())
        decay = self._tail_index(side) - order
        # A light tail is followed until nothing is left. A power law goes on beyond the floats, in closed form.
        last = (visible if math.isinf(decay) else max(visible - 1, 1)) * math.log(2)
        remainder = 0.0 if math.isinf(decay) else float(integrand(np.array([last]))[0]) / decay
        return [*_integrals(integrand, [*(cut for cut in _TAIL_CUTS if cut < last), last]), (remainder, 0.0)]


def _integrals(function: Callable[[Floats], Floats], cuts: list[float]) -> list[tuple[float, float]]:
    """The value and the estimated error between each two neighbouring cuts."""
    import numpy as np
    from scipy.integrate import cubature

    spans = [(a, b) for a, b in pairwise(cuts) if a != b]
    rough = sum((b - a) * float(abs(function(np.linspace(a, b, 9)[1:-1])).mean()) for a, b in spans)
    if not math.isfinite(rough):
        return [(math.nan, math.nan)]
    results = [
        cubature(lambda x: function(x[:, 0]), [a], [b], rtol=_AIM, atol=_AIM * rough / 10, max_subdivisions=60)
        for a, b in spans
    ]
    return [(float(result.estimate), float(result.error)) for result in results]
