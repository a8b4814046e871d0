"""`response`: what a filter makes of a known signal in noise."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from expcalc.analysis.noise import as_noise
from expcalc.analysis.numerics import as_floats
from expcalc.analysis.response import SignalResponse
from expcalc.api.analysis.shared import Result
from expcalc.api.arguments import guarded
from expcalc.api.objects import Filter, as_filter_node

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class Response(Result):
    """The distribution of the output at each sample. Each array is computed when it is first asked for.

    A moment that does not exist is an `ExpcalcError`. Quantiles always exist.
    """

    _filter: Filter
    _response: SignalResponse

    @property
    @guarded
    def mean(self) -> NDArray[Any]:
        """The expected output, in the shape of the signal."""
        return self._response.mean()

    @property
    @guarded
    def std(self) -> NDArray[Any]:
        """The standard deviation of the output, in the shape of the signal."""
        return self._response.std()

    @guarded
    def quantile(self, level: ArrayLike) -> NDArray[Any]:
        """The quantile of the output at each sample. Several levels give one such array for each."""
        return self._response.quantile(as_floats(level))

    def __str__(self) -> str:
        shape = " x ".join(map(str, self._response.signal.shape))
        return f"{self._filter} on {shape} samples in {self._response.noise.name} noise"

    def __reduce__(self) -> tuple[Any, ...]:
        return response, (self._filter, self._response.signal, self._response.noise)


@guarded
def response(filter: str | Filter, signal: ArrayLike, noise: object) -> Response:
    """The output of `filter` on a signal or an image to which i.i.d. `noise` is added. Nothing is simulated.

    >>> ec.response("M(1)", [0, 0, 9, 9], "norm").mean.round(3).tolist()
    [0.0, 0.564, 8.436, 9.0]
    """
    node = as_filter_node(filter)
    return Response._with(_filter=Filter._of(node), _response=SignalResponse(node, signal, as_noise(noise)))
