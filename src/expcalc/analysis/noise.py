"""The distribution of the input: one of scipy.stats, given as an object or by name."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from expcalc.analysis.quiet import hiding_warnings
from expcalc.base.errors import ExpcalcError

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats

_LANDMARKS = (1e-30, 1e-15, 1e-6, 0.02, 0.5)
_DOUBLINGS = 200  # how far out a tail is followed
_EXAMPLE = "as in norm, t(3), laplace(scale=2) or randint(1, 7)"
_CALL = re.compile(r"\s*([A-Za-z]\w*)\s*(?:\(([^()]*)\)\s*)?", re.ASCII)
_ARGUMENT = re.compile(
    r"\s*(?:([A-Za-z]\w*)\s*=\s*)?([-+]?(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)\s*"
)
_NEWER_NAMES = {"sf": "ccdf", "ppf": "icdf", "isf": "iccdf"}  # in objects like scipy.stats.Normal()


class Tail(NamedTuple):
    """The a of P(|X| > t) ~ t^-a and the point at which it was measured. Both are infinite for no such power law."""

    power: float
    reach: float


@dataclass(frozen=True)
class Noise:
    """The distribution of each input sample, with a name to show for it.

    `uniform` holds the exact ends of uniform noise, whose moments are rational. Discrete noise is `frozen` plus
    `shift`: scipy's own `loc` would lose values to rounding.
    """

    name: str
    frozen: Any = None  # None for the standard uniform noise, which is described without loading scipy
    uniform: tuple[Fraction, Fraction] | None = None
    shift: float = 0

    @cached_property
    def _law(self) -> Any:
        from scipy import stats

        return stats.uniform() if self.frozen is None else self.frozen

    @cached_property
    def discrete(self) -> bool:
        return bool({"rv_discrete_frozen", "DiscreteDistribution"} & _kinds(self.frozen))

    @cached_property
    def die(self) -> range | None:
        """The values of `randint`, whose moments are rational."""
        if not self.discrete or "randint_gen" not in _kinds(getattr(self.frozen, "dist", None)) or self.shift % 1:
            return None
        first, last = self.support
        return range(int(first), int(last) + 1)

    @cached_property
    def listed(self) -> tuple[Floats, Floats] | None:
        """The values and chances of discrete noise that was given as a table. Any other has values 1 apart."""
        table = getattr(self.frozen, "dist", None)
        return (table.xk + float(self.shift), table.pk) if self.discrete and table and hasattr(table, "xk") else None

    def __call__(self, function: str, x: Floats | float) -> Floats:
        """scipy's cdf, sf, pdf, logpdf, pmf, logpmf, ppf or isf at `x`."""
        import numpy as np

        if not self.discrete:
            return self._ask(function, x)
        if function in ("ppf", "isf"):  # at the level 0 scipy steps outside the support
            return np.asarray((self._ask(function, x) + self.shift).clip(*self.support))
        # Between two values, some of scipy's distributions interpolate.
        if self.listed is None:
            below = np.round(np.asarray(x) - self.shift)
            below = below - (below + self.shift > x)
        else:
            below = np.append(-np.inf, self.frozen.dist.xk)[np.searchsorted(self.listed[0], x, side="right")]
            below = np.where(np.isnan(x), np.nan, below)
        values = self._ask(function, below)
        return np.where(below + self.shift < x, 0, values) if function == "pmf" else values

    def lattice_pmf(self, x: Floats) -> Floats:
        """The chances of the values nearest to `x`, for discrete noise that is not `listed`."""
        return self._ask("pmf", (x - self.shift).round())

    def _ask(self, function: str, x: Floats | float) -> Floats:
        import numpy as np

        method: Callable[[Any], Any] = getattr(self._law, function, None) or getattr(self._law, _NEWER_NAMES[function])
        with self._asking_scipy():
            return np.asarray(method(x), dtype=np.float64)

    @property
    def support(self) -> tuple[float, float]:
        first, last = self._law.support()
        return float(first) + self.shift, float(last) + self.shift

    def sample(self, shape: tuple[int, ...], seed: int) -> Floats:
        import numpy as np

        generator = np.random.default_rng(seed)
        with self._asking_scipy():
            if self.listed is not None:  # scipy would round the values to integers
                return generator.choice(self.listed[0], shape, p=self.listed[1])
            if hasattr(self._law, "rvs"):
                return np.asarray(self._law.rvs(size=shape, random_state=generator) + self.shift)
            return np.asarray(self._law.sample(shape, rng=generator))

    @cached_property
    def _components(self) -> list[Noise]:
        if "Mixture" not in _kinds(self.frozen):
            return []
        parts = zip(self.frozen.components, self.frozen.weights, strict=True)
        return [Noise(self.name, part) for part, weight in parts if weight]

    @cached_property
    def landmarks(self) -> list[float]:
        """Quantiles of each part of a mixture, so that none is overlooked, however rare or narrow it is."""
        import numpy as np

        levels = np.array([0, *_LANDMARKS])
        return [float(x) for part in self._components for inverse in ("ppf", "isf") for x in part(inverse, levels)]

    @cached_property
    def tails(self) -> tuple[Tail, Tail]:
        """The lower and the upper tail."""
        return self._tail(-1), self._tail(1)

    def _tail(self, side: int) -> Tail:
        """Read off the slope of the density on a log-log scale, since scipy does not state it."""
        import numpy as np

        light = Tail(math.inf, side * math.inf)
        if math.isfinite(self.support[side > 0]):
            return light
        if self._components:
            return min(part.tails[side > 0] for part in self._components)
        if self.discrete:  # the quantiles of a heavy tail are slow, and the far pmf has few digits
            points = self.shift + side * 2.0 ** np.arange(50)
            logs = self._ask("logpmf", points - self.shift)
            first = int(np.isfinite(logs).argmax())
            points, logs = points[first:], logs[first:]
        else:
            median, outer = self("ppf" if side < 0 else "isf", np.array([0.5, 0.1]))
            points = median + side * max(abs(outer - median), 1e-300) * 2.0 ** np.arange(_DOUBLINGS)
            logs = self("logpdf", points)
        usable = np.isfinite(logs) & ~((logs > -746) & (logs < -700))  # a density about to underflow has few digits
        slopes = -np.diff(logs[: np.append(usable, False).argmin()]) / math.log(2)
        if len(slopes) < 4:
            return light
        steps = np.diff(slopes)
        if (steps[-3:] > 1e-4 * abs(slopes[-1])).all() and (not self.discrete or len(slopes) < 25 or slopes[-1] > 1e6):
            return light
        # The farthest values may be noise, so the slope is taken where it is steadiest.
        unsteadiness = np.where(slopes[2:] > 1, np.maximum(abs(steps[1:]), abs(steps[:-1])), np.inf)
        steadiest = 2 + np.flatnonzero(unsteadiness <= max(unsteadiness.min(), 1e-10))[-1]
        if unsteadiness.min() > (1e-4 if self.discrete else 1e-6) * slopes[steadiest]:
            return light
        return Tail(float(slopes[steadiest]) - 1, float(points[steadiest]))

    @contextmanager
    def _asking_scipy(self) -> Iterator[None]:
        """Far out in a tail scipy warns of overflow and the like. Callers judge the values instead."""
        import numpy as np

        with hiding_warnings(), np.errstate(all="ignore"):
            try:
                yield
            except (ArithmeticError, ValueError, RuntimeError, TypeError) as error:
                raise ExpcalcError(f"scipy cannot evaluate the noise {self.name}: {error}") from None


def as_noise(noise: object) -> Noise:
    """From a text like `t(3)`, or from a distribution of scipy.stats."""
    if isinstance(noise, Noise):
        return noise
    if isinstance(noise, str):
        return Noise(noise, None, (Fraction(0), Fraction(1))) if noise == "uniform" else _read(noise)
    from scipy import stats

    if isinstance(noise, stats.rv_continuous | stats.rv_discrete):
        return _frozen(noise, [], {})
    if isinstance(getattr(noise, "dist", None), stats.rv_continuous | stats.rv_discrete):
        frozen: Any = noise
        return _frozen(frozen.dist, list(frozen.args), frozen.kwds)
    if {"ContinuousDistribution", "DiscreteDistribution", "Mixture"} & _kinds(noise):
        return _checked(Noise(" ".join(str(noise).split()), noise))
    raise ExpcalcError("the noise must be a distribution of scipy.stats", hint=f"give one, {_EXAMPLE}")


def _kinds(value: object) -> set[str]:
    """The names of its classes, most of which scipy does not export."""
    return {kind.__name__ for kind in type(value).__mro__}


def _read(text: str) -> Noise:
    from scipy import stats

    call = _CALL.fullmatch(text)
    arguments = [_ARGUMENT.fullmatch(part) for part in call[2].split(",")] if call and (call[2] or "").strip() else []
    if not call or not all(arguments):
        raise ExpcalcError(f"cannot read the noise {text[:60]!r}", hint=f"write a name and numbers, {_EXAMPLE}")
    kinds = stats.rv_continuous | stats.rv_discrete
    families = {name: family for name, family in vars(stats).items() if isinstance(family, kinds)}
    if call[1] not in families:
        close = difflib.get_close_matches(call[1].lower().replace("gaussian", "norm"), families, 1)
        hint = f"did you mean {close[0]}?" if close else f"name one, {_EXAMPLE}"
        raise ExpcalcError(f"scipy.stats has no distribution {call[1][:60]}", hint=hint)
    given = [(argument[1], Fraction(argument[2])) for argument in arguments if argument]
    named = {name: value for name, value in given if name}
    if len(named) != sum(1 for name, _ in given if name):
        raise ExpcalcError(f"the noise {call[1]} is given one parameter twice")
    return _frozen(families[call[1]], [value for name, value in given if not name], named)


def _frozen(family: Any, listed: list[Any], named: dict[str, Any]) -> Noise:
    from scipy import stats

    shapes = family.shapes.replace(",", " ").split() if family.shapes else []
    discrete = isinstance(family, stats.rv_discrete)
    read: Callable[[Any], Any] = _discrete_parameter if discrete else float
    try:
        arguments, keywords = [read(value) for value in listed], {key: read(named[key]) for key in named}
        frozen, shift = family(*arguments, **keywords), 0.0
        if discrete:
            unshifted = dict(zip([*shapes, "loc"], arguments, strict=False)) | keywords
            shift = float(unshifted.pop("loc", 0))
            frozen = family(**unshifted)
    except (TypeError, ValueError, ArithmeticError):
        parameters = [*shapes, "loc=0"] if discrete else [*shapes, "loc=0", "scale=1"]
        hint = f"it is {family.name}({', '.join(parameters)}), with one number for each"
        raise ExpcalcError(f"these are not the parameters of the noise {family.name}", hint=hint) from None
    shown = [_shown(value) for value in arguments] + [f"{key}={_shown(value)}" for key, value in keywords.items()]
    name = "tabulated" if hasattr(family, "xk") and family.name == "Distribution" else str(family.name)
    whole = int(shift) if shift.is_integer() and abs(shift) < 2**53 else shift  # so that samples stay integers
    noise = _checked(Noise(f"{name}({', '.join(shown)})" if shown else name, frozen, shift=whole))
    if type(family) is not type(stats.uniform):
        return noise
    given = dict(zip(("loc", "scale"), listed, strict=False)) | named
    start, width = (_exact(given.get(key, default)) for key, default in (("loc", 0), ("scale", 1)))
    return Noise(noise.name, frozen, (start, start + width))


def _discrete_parameter(value: Any) -> Any:
    """scipy samples only with counts that are integers, and `poisson_binom` takes a list."""
    if isinstance(value, list | tuple) or getattr(value, "shape", None):
        return [float(each) for each in value]
    number = float(value)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _shown(value: Any) -> str:
    return f"[{', '.join(map(_shown, value))}]" if isinstance(value, list) else f"{value:.12g}"


def _exact(value: Any) -> Fraction:
    return Fraction(value if isinstance(value, int | Fraction) else float(value))


def _checked(noise: Noise) -> Noise:
    import numpy as np

    first, last = noise._law.support()
    if np.ndim(first):
        raise ExpcalcError("the noise must be one distribution, not an array of them")
    if noise.discrete:
        valid = first <= last and math.isfinite(noise.shift)
    else:
        first, last = noise("ppf", 0.25), noise("ppf", 0.75)
        if first == last:  # nearly all the mass is within rounding of one point
            first, last = noise("ppf", 1e-9), noise("isf", 1e-9)
        valid = -math.inf < first < last < math.inf
    if not valid:
        raise ExpcalcError(f"the parameters of the noise {noise.name} are outside their range")
    if not noise.discrete and noise("cdf", last + 20 * (last - first)) > 1.5:
        raise ExpcalcError(f"the noise {noise.name} lies on a circle, where values have no order")
    return noise
