"""Measures how smooth a signal is, and simulates a filter on noise."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from expcalc.analysis import signals
from expcalc.analysis.noise import as_noise
from expcalc.api.analysis.shared import at_least
from expcalc.api.arguments import guarded
from expcalc.api.objects import Filter, as_filter_node

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


@guarded
def total_variation(signal: ArrayLike) -> float:
    """The sum of the absolute differences of neighbours, along both axes of an image. An exact int for integers.

    >>> ec.total_variation([0, 3, 1])
    5
    """
    return signals.total_variation(signal)


@guarded
def is_monotone(signal: ArrayLike, n: int) -> bool:
    """Whether `signal` is n-monotone: any n+2 consecutive values are monotone.

    >>> ec.is_monotone([0, 1, 1, 0], 1), ec.is_monotone([0, 1, 1, 0], 2)
    (True, False)
    """
    return signals.is_monotone(signal, at_least(0, n, "n"))


@guarded
def simulate(filter: str | Filter, samples: int = 100_000, noise: object = "uniform", seed: int = 0) -> NDArray[Any]:
    """Neighbouring outputs of `filter` on i.i.d. `noise`, free of edge effects, and the same for the same `seed`.

    On uniform noise, the share of them that is at most p estimates phi(p).

    >>> outputs = ec.simulate("dilate(1)", 10_000)
    >>> bool(abs((outputs <= 0.5).mean() - 0.25) < 0.02)
    True
    """
    count = at_least(1, samples, "the number of samples")
    return signals.simulate(as_filter_node(filter), count, as_noise(noise), at_least(0, seed, "the seed"))
