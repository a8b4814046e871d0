"""The distribution of a filter's output, whose cdf is phi of the input's."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from expcalc.analysis.noise import Noise
from expcalc.analysis.numerics import FloatPolynomial
from expcalc.analysis.quadrature import ACCEPTED, AIM, Half, HalfMoment, Side
from expcalc.base.errors import BudgetError, ExpcalcError, LimitError
from expcalc.base.rationals import fraction, rational
from expcalc.evaluation.algebra.mirroring import mirrored
from expcalc.evaluation.support.work import Work

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats

MAX_MOMENT = 100
_LEVELS = (0.5, 0.15, 0.02, 1e-3)  # the quantiles at which an integral is cut, from the centre outwards
_TAIL_TOLERANCE = 1e-5
_TIE = 1e-13  # relative; a level this near to a step of a discrete cdf is taken to be on it


class NoSuchMoment(ExpcalcError):
    """Raised when a moment does not exist, because its integral diverges."""


class OutputLaw:
    """The distribution of a filter's output on i.i.d. noise: its cdf, density, quantiles and moments."""

    def __init__(self, phi: fmpq_poly, noise: Noise) -> None:
        self.phi = phi
        self.noise = noise

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        def side(sign: int, transfer: fmpq_poly, beyond: str, inverse: str) -> Side:
            order = next(k for k in range(transfer.degree() + 1) if transfer[k])
            return Side(sign, FloatPolynomial(transfer), FloatPolynomial(transfer.derivative()), order, beyond, inverse)

        return side(-1, self.phi, "cdf", "ppf"), side(1, 1 - mirrored(self.phi), "sf", "isf")

    def cdf(self, x: Floats) -> Floats:
        return self._beyond(self.sides[0], x)

    def sf(self, x: Floats) -> Floats:
        return self._beyond(self.sides[1], x)

    def pdf(self, x: Floats) -> Floats:
        import numpy as np

        if self.noise.discrete:
            raise ExpcalcError(f"the noise {self.noise.name} is discrete, so the output has no density", hint="use pmf")
        lower, upper = self.sides
        values, left = np.empty(x.shape), self.noise("cdf", x) <= 0.5
        values[left], values[~left] = self._density(lower, x[left]), self._density(upper, x[~left])
        return values

    def pmf(self, x: Floats) -> Floats:
        import numpy as np

        if not self.noise.discrete:
            raise ExpcalcError(f"the noise {self.noise.name} is continuous, so no value has a chance", hint="use pdf")
        masses, below, above = (self.noise(name, x) for name in ("pmf", "cdf", "sf"))
        values, left = np.empty(x.shape), below - masses <= above
        for side, here, beyond in zip(self.sides, (left, ~left), (below - masses, above), strict=True):
            chance, mass = beyond[here].clip(0, 1), masses[here]
            step = side.transfer((chance + mass).clip(0, 1)) - side.transfer(chance)
            # A small step would lose its digits in the difference.
            values[here] = np.where(
                mass * self.phi.degree() < 1e-5 * chance, mass * side.slope(chance + mass / 2), step
            )
        return values

    def ppf(self, level: Floats) -> Floats:
        import numpy as np

        if not ((level >= 0) & (level <= 1)).all():
            raise ExpcalcError("the level of a quantile must be from 0 to 1")
        lower, upper = self.sides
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
        """E (Y - about)^order: a Fraction for uniform noise and `randint`, and else a float."""
        if order > MAX_MOMENT:
            raise LimitError(f"the order of a moment is past the limit of {MAX_MOMENT}")
        if self.noise.uniform:
            first, last = (rational(end - Fraction(about)) for end in self.noise.uniform)
            return fraction((fmpq_poly([first, last - first]) ** order * self.phi.derivative()).integral()(1))
        if self.noise.die:
            return self._on_die(self.noise.die, order, Fraction(about))
        self._require_moment(order, "the mean" if order == 1 else f"the moment of order {order}")
        return self.integrated(order, float(about))[0] if order else 1.0

    def _beyond(self, side: Side, x: Floats) -> Floats:
        import numpy as np

        return np.asarray(side.transfer(self.noise(side.beyond, x)).clip(0, 1))

    def _density(self, side: Side, x: Floats) -> Floats:
        import numpy as np

        values = np.array(self.noise("pdf", x))
        inside = values > 0
        slopes = side.slope(self.noise(side.beyond, x[inside]).clip(0, 1))
        values[inside] = np.where(slopes == 0, 0, values[inside]) * slopes  # the input's density may be infinite
        return values

    def _quantile(self, side: Side, level: Floats) -> Floats:
        """The points beyond which the output lies with the chances `level`."""
        import numpy as np

        # Positive floats are ordered like their bit patterns, so halving those finds even tiny chances in full.
        low, high = np.zeros(level.shape, np.int64), np.ones(level.shape).view(np.int64)
        while (high - low > 1).any():
            middle = low + (high - low) // 2
            enough = side.transfer(middle.view(np.float64)) >= level
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        chances = np.where(level > 0, high.view(np.float64), 0)
        return self.noise(side.inverse, chances * (1 + side.sign * _TIE) if self.noise.discrete else chances)

    def _tail_index(self, side: Side) -> float:
        """A tail like t^-a comes out like t^-(a r), where r is the robustness on that side."""
        return self.noise.tails[side.sign > 0].power * side.robustness

    def _require_moment(self, order: int, name: str) -> None:
        for side in self.sides:
            index = self._tail_index(side)
            if order >= index * (1 - _TAIL_TOLERANCE):
                tail = "upper" if side.sign > 0 else "lower"
                raise NoSuchMoment(f"{name} does not exist: the output's {tail} tail falls only like t^-{index:.4g}")

    def _on_die(self, faces: range, order: int, about: Fraction) -> Fraction:
        count, degree = faces.stop - faces.start, self.phi.degree()
        Work().spend(count * (4 + degree // 8 + degree**2 * count.bit_length() // 5000))
        total, below, centre = fmpq(0), fmpq(0), rational(about)
        for rank, face in enumerate(faces, 1):
            before, below = below, self.phi(fmpq(rank, count))
            total += (face - centre) ** order * (below - before)
        return fraction(total)

    @cached_property
    def _cuts(self) -> list[Floats]:
        """For each side, points from the median outwards. For discrete noise, only the median."""
        import numpy as np

        return [self._quantile(side, np.array(_LEVELS[:1] if self.noise.discrete else _LEVELS)) for side in self.sides]

    def integrated(self, order: int, about: float) -> tuple[float, list[Half]]:
        """A moment that exists, in floats, and its lower and upper half. It is refused if its error may be large."""
        import numpy as np

        median = self._cuts[0][0]
        halves = []
        with np.errstate(all="ignore"):
            central = float((median - about) ** order)
            rises = [abs((cuts[1:] - about) ** order - central) * _LEVELS[1 : len(cuts)] for cuts in self._cuts]
            least_size = float(np.nan_to_num(rises, posinf=0).max(initial=0)) / 10
            for side, cuts in zip(self.sides, self._cuts, strict=True):
                if math.isfinite(central):
                    part = HalfMoment(self.noise, side, float(median), order, about)
                    halves.append(part.summed() if self.noise.discrete else part.integrated(cuts[1:], least_size))
        total, size = central + sum(half.value for half in halves), abs(central) + sum(half.size for half in halves)
        if not (math.isfinite(size) and sum(half.error for half in halves) <= ACCEPTED * size):
            raise BudgetError(
                f"the moment of order {order} on the noise {self.noise.name} cannot be integrated in floats"
            )
        return total if abs(total) > AIM * size else 0.0, halves
