"""The distribution of the input: a continuous one of scipy.stats, given as an object or by name."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from expcalc.analysis.quiet import hiding_warnings
from expcalc.base.errors import ExpcalcError

if TYPE_CHECKING:
    from expcalc.analysis.numerics import Floats

DOUBLINGS = 200  # how far out a tail is followed
_EXAMPLE = "as in norm, t(3) or laplace(scale=2)"
_CALL = re.compile(r"\s*([A-Za-z]\w*)\s*(?:\(([^()]*)\)\s*)?", re.ASCII)
_ARGUMENT = re.compile(
    r"\s*(?:([A-Za-z]\w*)\s*=\s*)?([-+]?(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)\s*"
)
_NEWER_NAMES = {"sf": "ccdf", "ppf": "icdf", "isf": "iccdf"}  # in objects like scipy.stats.Normal()


@dataclass(frozen=True)
class Noise:
    """The distribution of each input sample, with a name to show for it.

    `uniform` holds the exact ends of uniform noise, whose moments are rational.
    """

    name: str
    frozen: Any = None  # None for the standard uniform noise, which is described without loading scipy
    uniform: tuple[Fraction, Fraction] | None = None

    @cached_property
    def _law(self) -> Any:
        from scipy import stats

        return stats.uniform() if self.frozen is None else self.frozen

    def __call__(self, function: str, x: Floats | float) -> Floats:
        """scipy's cdf, sf, pdf, logpdf, ppf or isf at `x`."""
        import numpy as np

        method: Callable[[Any], Any] = getattr(self._law, function, None) or getattr(self._law, _NEWER_NAMES[function])
        with self._asking_scipy():
            return np.asarray(method(x), dtype=np.float64)

    @property
    def support(self) -> tuple[float, float]:
        first, last = self._law.support()
        return float(first), float(last)

    def sample(self, shape: tuple[int, ...], seed: int) -> Floats:
        import numpy as np

        generator = np.random.default_rng(seed)
        with self._asking_scipy():
            if hasattr(self._law, "rvs"):
                return np.asarray(self._law.rvs(size=shape, random_state=generator))
            return np.asarray(self._law.sample(shape, rng=generator))

    @cached_property
    def tail_indices(self) -> tuple[float, float]:
        """For the lower and the upper tail, the a of P(|X| > t) ~ t^-a, or infinity if it falls faster than all."""
        lower, upper = (
            self._tail_index(side) if math.isinf(end) else math.inf
            for side, end in zip((-1, 1), self.support, strict=True)
        )
        return lower, upper

    def _tail_index(self, side: float) -> float:
        """Read off the slope of the density on a log-log scale, since scipy does not state it."""
        import numpy as np

        first, median, third = self("ppf", np.array([0.25, 0.5, 0.75]))
        logs = self("logpdf", median + side * (third - first) * 2.0 ** np.arange(DOUBLINGS))
        usable = np.isfinite(logs) & ~((logs > -746) & (logs < -700))  # a density about to underflow has few digits
        slopes = -np.diff(logs[: np.append(usable, False).argmin()]) / math.log(2)
        if len(slopes) < 4:
            return math.inf
        steps = np.diff(slopes)
        if (steps[-3:] > 1e-4 * abs(slopes[-1])).all():
            return math.inf
        # The farthest values may be noise, so the slope is taken where it is steadiest.
        unsteadiness = np.where(slopes[2:] > 1, np.maximum(abs(steps[1:]), abs(steps[:-1])), np.inf)
        steady = np.flatnonzero(unsteadiness <= max(unsteadiness.min(), 1e-10))
        return float(slopes[2 + steady[-1]]) - 1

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

    if isinstance(noise, stats.rv_continuous):
        return _frozen(noise, [], {})
    if isinstance(getattr(noise, "dist", None), stats.rv_continuous):
        frozen: Any = noise
        return _frozen(frozen.dist, list(frozen.args), frozen.kwds)
    if {"ContinuousDistribution", "Mixture"} & {kind.__name__ for kind in type(noise).__mro__}:
        return _checked(Noise(" ".join(str(noise).split()), noise))
    raise ExpcalcError("the noise must be a continuous distribution of scipy.stats", hint=f"give one, {_EXAMPLE}")


def _read(text: str) -> Noise:
    from scipy import stats

    call = _CALL.fullmatch(text)
    arguments = [_ARGUMENT.fullmatch(part) for part in call[2].split(",")] if call and (call[2] or "").strip() else []
    if not call or not all(arguments):
        raise ExpcalcError(f"cannot read the noise {text[:60]!r}", hint=f"write a name and numbers, {_EXAMPLE}")
    families = {name: family for name, family in vars(stats).items() if isinstance(family, stats.rv_continuous)}
    if call[1] not in families:
        close = difflib.get_close_matches(call[1].lower().replace("gaussian", "norm"), families, 1)
        hint = f"did you mean {close[0]}?" if close else f"name one, {_EXAMPLE}"
        raise ExpcalcError(f"scipy.stats has no continuous distribution {call[1][:60]}", hint=hint)
    given = [(argument[1], Fraction(argument[2])) for argument in arguments if argument]
    named = {name: value for name, value in given if name}
    if len(named) != sum(1 for name, _ in given if name):
        raise ExpcalcError(f"the noise {call[1]} is given one parameter twice")
    return _frozen(families[call[1]], [value for name, value in given if not name], named)


def _frozen(family: Any, listed: list[Any], named: dict[str, Any]) -> Noise:
    from scipy import stats

    shapes = family.shapes.replace(",", " ").split() if family.shapes else []
    try:
        arguments, keywords = [float(value) for value in listed], {key: float(named[key]) for key in named}
        frozen = family(*arguments, **keywords)
    except (TypeError, ValueError, ArithmeticError):
        hint = f"it is {family.name}({', '.join([*shapes, 'loc=0', 'scale=1'])}), with one number for each"
        raise ExpcalcError(f"these are not the parameters of the noise {family.name}", hint=hint) from None
    shown = [f"{value:.12g}" for value in arguments] + [f"{key}={value:.12g}" for key, value in keywords.items()]
    noise = _checked(Noise(f"{family.name}({', '.join(shown)})" if shown else str(family.name), frozen))
    if type(family) is not type(stats.uniform):
        return noise
    given = dict(zip(("loc", "scale"), listed, strict=False)) | named
    start, width = (_exact(given.get(key, default)) for key, default in (("loc", 0), ("scale", 1)))
    return Noise(noise.name, frozen, (start, start + width))


def _exact(value: Any) -> Fraction:
    return Fraction(value if isinstance(value, int | Fraction) else float(value))


def _checked(noise: Noise) -> Noise:
    first, third = noise("ppf", 0.25), noise("ppf", 0.75)
    if first.ndim:
        raise ExpcalcError("the noise must be one distribution, not an array of them")
    if not -math.inf < first < third < math.inf:
        raise ExpcalcError(f"the parameters of the noise {noise.name} are outside their range")
    if noise("cdf", third + 20 * (third - first)) > 1.5:
        raise ExpcalcError(f"the noise {noise.name} lies on a circle, where values have no order")
    return noise
