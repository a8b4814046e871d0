"""Linear conditions on integer variables."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import gcd

from expcalc.base.errors import ExpcalcError
from expcalc.model.affine import ZERO, Affine, Linear
from expcalc.model.linear_solver import solvable

FALSE = Affine(-1)


@dataclass(frozen=True)
class Comparison:
    """A condition as it is written: `r+1 < m < 2r+4` has three sides and the signs `<`, `<`."""

    sides: tuple[Affine, ...]
    signs: tuple[str, ...]

    def inequalities(self) -> Iterator[Affine]:
        for (a, b), sign in zip(pairwise(self.sides), self.signs, strict=True):
            yield from {"<": [b - a - 1], "<=": [b - a], "=": [b - a, a - b], ">=": [a - b], ">": [a - b - 1]}[sign]

    def substitute(self, values: Mapping[str, Affine | int]) -> Comparison:
        return Comparison(tuple([side.substitute(values) for side in self.sides]), self.signs)

    def __str__(self) -> str:
        return str(self.sides[0]) + "".join(f" {s} {x}" for s, x in zip(self.signs, self.sides[1:], strict=True))


@dataclass(frozen=True)
class Conditions:
    """A set of linear inequalities on integer variables. Build it with `plus`.

    It stands for the integer points at which every index in `inequalities` is at least 0.
    """

    inequalities: tuple[Affine, ...] = ()

    @staticmethod
    def of(comparisons: Iterable[Comparison]) -> Conditions:
        return Conditions().plus(*(x for comparison in comparisons for x in comparison.inequalities()))

    def plus(self, *inequalities: Affine) -> Conditions:
        """These conditions and more, each in lowest terms, with the tightest of parallel ones kept."""
        if not inequalities or self.inequalities == (FALSE,):
            return self
        tightest = dict(self._by_direction)
        for inequality in map(_lowest_terms, inequalities):
            if inequality.linear:
                known = tightest.get(inequality.linear)
                if known is None or inequality.constant < known.constant:
                    tightest[inequality.linear] = inequality
            elif inequality.constant < 0:
                return Conditions((FALSE,))
        return Conditions(tuple([tightest[direction] for direction in sorted(tightest)]))

    def fixing(self, values: Mapping[str, int]) -> Conditions:
        differences = [Affine.of(name) - value for name, value in values.items()]
        return self.plus(*differences, *(-difference for difference in differences))

    def substitute(self, values: Mapping[str, Affine | int]) -> Conditions:
        return Conditions().plus(*(inequality.substitute(values) for inequality in self.inequalities))

    @cached_property
    def _by_direction(self) -> dict[Linear, Affine]:
        return {inequality.linear: inequality for inequality in self.inequalities}

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset(name for inequality in self.inequalities for name, _ in inequality.linear)

    @cached_property
    def feasible(self) -> bool:
        if any(len(inequality.linear) > 1 for inequality in self.inequalities):
            return solvable(self.inequalities)
        # Each inequality bounds one variable, so only opposite bounds can clash.
        return self.inequalities != (FALSE,) and all(width >= 0 for _, width in self._widths())

    def _widths(self) -> Iterator[tuple[Affine, int]]:
        """Each inequality whose opposite is also here, with the largest value that the opposite leaves it."""
        for inequality in self.inequalities:
            if opposite := self._by_direction.get((-inequality).linear):
                yield inequality, inequality.constant + opposite.constant

    def equations(self) -> list[Affine]:
        """The indices that a pair of opposite inequalities holds at 0."""
        return [inequality for inequality, width in self._widths() if width == 0]

    def implies(self, inequality: Affine) -> bool:
        """Whether `inequality` is at least 0 at every point."""
        known = self._by_direction.get(inequality.linear) if inequality.linear else ZERO
        if known is not None and known.constant <= inequality.constant:
            return True
        return not self.plus(-inequality - 1).feasible

    def lies_in(self, other: Conditions) -> bool:
        return all(map(self.implies, other.inequalities))

    def meets(self, other: Conditions) -> bool:
        return self.plus(*other.inequalities).feasible

    def decides(self, inequality: Affine) -> bool | None:
        """True if `inequality` is at least 0 at every point, False if at none, else None."""
        opposite = -inequality - 1
        known = self._by_direction.get(opposite.linear)
        if known is not None and known.constant <= opposite.constant:
            return False
        return True if self.implies(inequality) else False if self.implies(opposite) else None

    def least(self, index: Affine) -> int | None:
        """The least value of `index`, or None if it has none."""
        if not self.feasible:
            return None
        if not index.linear:
            return index.constant
        descent = [Affine(0, x.linear) for x in self.inequalities] + [-Affine(1, index.linear)]
        if Conditions().plus(*descent).feasible:
            return None
        low, high = -1, 1
        while not self.implies(index - low):
            low *= 4
        while self.implies(index - high):
            high *= 4
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.implies(index - middle) else (low, middle)
        return low

    def span(self, index: Affine) -> range | None:
        """From the least to the greatest value of `index`, or None if it is unbounded."""
        low = self.least(index)
        high = None if low is None else self.least(-index)
        return None if low is None or high is None else range(low, 1 - high)

    def points(self, names: Sequence[str]) -> Iterator[dict[str, int]]:
        """Every value that `names` can take together. They must be bounded."""
        if not self.feasible:
            return
        if not names:
            yield {}
            return
        values = self.span(Affine.of(names[0]))
        if values is None:
            raise ExpcalcError(f"{names[0]} has infinitely many values")
        for value in values:
            for rest in self.substitute({names[0]: value}).points(names[1:]):
                yield {names[0]: value, **rest}

    def projected(self, keep: Collection[str]) -> Conditions:
        """The same conditions on `keep`, without each other variable that can be eliminated exactly."""
        result = self
        for name in sorted(self.variables.difference(keep)):
            lower = [(x.coefficient(name), x) for x in result.inequalities if x.coefficient(name) > 0]
            upper = [(-x.coefficient(name), x) for x in result.inequalities if x.coefficient(name) < 0]
            # Over the integers, Fourier-Motzkin elimination is exact when each pair has a unit coefficient.
            if len(lower) * len(upper) <= 64 and all(a == 1 or b == 1 for a, _ in lower for b, _ in upper):
                others = [x for x in result.inequalities if not x.coefficient(name)]
                result = Conditions().plus(*others, *(x * b + y * a for a, x in lower for b, y in upper))
        # Eliminating one variable can free another, and projecting twice must give what projecting once does.
        return self if result is self else result.projected(keep)


def _lowest_terms(inequality: Affine) -> Affine:
    divisor = gcd(*[coefficient for _, coefficient in inequality.linear])
    return divmod(inequality, divisor)[0] if divisor > 1 else inequality


def settings(values: Mapping[str, int]) -> tuple[Comparison, ...]:
    return tuple(Comparison((Affine.of(name), Affine(value)), ("=",)) for name, value in values.items())


def point_text(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
