"""`output_distribution`: the distribution of a filter's output on i.i.d. noise."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from expcalc.analysis.autocovariance import autocovariances
from expcalc.analysis.distribution import OutputLaw
from expcalc.analysis.noise import as_noise
from expcalc.analysis.numerics import as_floats, unwrapped
from expcalc.analysis.site_distribution import SiteLaw
from expcalc.api.analysis.shared import Result, at_least
from expcalc.api.arguments import as_integer, guarded
from expcalc.api.by_site import assignment
from expcalc.api.objects import Filter, as_filter_node
from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.iid import filter_measures
from expcalc.model.shapes import Site
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class OutputDistribution(Result):
    """The distribution of one output value, with the method names of scipy.stats.

    Moments are Fractions on `uniform` and `randint` noise, and floats on any other. One that does not exist, or
    cannot be computed reliably, is an `ExpcalcError`.
    """

    _filter: Filter
    _law: OutputLaw | SiteLaw

    @guarded
    def cdf(self, x: ArrayLike) -> Any:
        """P(output <= x)."""
        return unwrapped(self._law.cdf(as_floats(x)))

    @guarded
    def sf(self, x: ArrayLike) -> Any:
        """P(output > x), with all its digits where it is small."""
        return unwrapped(self._law.sf(as_floats(x)))

    @guarded
    def pdf(self, x: ArrayLike) -> Any:
        """The density, on continuous noise."""
        return unwrapped(self._law.pdf(as_floats(x)))

    @guarded
    def pmf(self, x: ArrayLike) -> Any:
        """P(output = x), on discrete noise."""
        return unwrapped(self._law.pmf(as_floats(x)))

    @guarded
    def ppf(self, level: ArrayLike) -> Any:
        """The quantile: the inverse of `cdf`."""
        return unwrapped(self._law.ppf(as_floats(level)))

    @guarded
    def mean(self) -> Fraction | float:
        """The expected value."""
        return self._law.mean()

    @guarded
    def var(self) -> Fraction | float:
        """The variance."""
        return self._law.variance()

    @guarded
    def std(self) -> float:
        """The standard deviation."""
        return float(self.var() ** 0.5)

    @guarded
    def moment(self, order: int) -> Fraction | float:
        """The expected value of the output to the power `order`."""
        return self._law.moment(at_least(0, order, "the order"))

    @guarded
    def autocovariance(self, lag: int | tuple[int, int]) -> Fraction | float:
        """The covariance of two outputs that are `lag` sites apart. For a 2-D filter the lag is a pair."""
        if isinstance(self._law, SiteLaw):
            raise ExpcalcError("an autocovariance needs the same noise at every site")
        node = self._filter._node
        return autocovariances(network_of(node), self._law, [_as_lag(lag, dimension(node))])[0]

    def __str__(self) -> str:
        return f"{self._filter} on {self._law.noise.name} noise"

    def __reduce__(self) -> tuple[Any, ...]:
        return output_distribution, (self._filter, self._law.noise)


def _as_lag(lag: object, dimensions: int | None) -> Site:
    if not isinstance(lag, tuple | list) or dimensions == 1:
        number = as_integer(lag, "an integer for the lag")
        if dimensions == 2:
            raise ExpcalcError("the filter is 2-dimensional, so a lag is a pair", hint=f"write ({number}, 0)")
        return number, 0
    if len(lag) != 2:
        raise ExpcalcError(f"a lag has two coordinates, not {len(lag)}")
    return as_integer(lag[0], "an integer in the lag"), as_integer(lag[1], "an integer in the lag")


@guarded
def output_distribution(filter: str | Filter, noise: object = "uniform") -> OutputDistribution:
    """The distribution of the output of `filter` on i.i.d. `noise`, which is given as for `describe`.

    `noise` may also be a dictionary from each site to its own noise, with the key `...` for all others.

    >>> ec.output_distribution("dilate(1)").mean()
    Fraction(2, 3)
    """
    node = as_filter_node(filter)
    if isinstance(noise, Mapping):
        by_site = SiteLaw(node, assignment(noise, node, "noise", as_noise))
        return OutputDistribution._with(_filter=Filter._of(node), _law=by_site)
    law = as_noise(noise)
    return OutputDistribution._with(_filter=Filter._of(node), _law=OutputLaw(filter_measures.phi(node), law))
