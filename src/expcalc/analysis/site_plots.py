"""Pictures by site: which input a filter selects, and its response to a signal in noise."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from expcalc.analysis.distribution import NoSuchMoment
from expcalc.analysis.noise import Noise
from expcalc.analysis.plots import Drawing, draw_curves, label
from expcalc.analysis.response import SignalResponse
from expcalc.analysis.sample_selection import Selection, selection_of
from expcalc.analysis.signals import as_signal
from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import reach
from expcalc.model.filters import Filter
from expcalc.model.validity import dimension
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

MAX_SPAN = 1_000  # sites along one axis, of a heat map or of the default edge
_BAND = (0.05, 0.95)
_MAX_NUMBERED = 9  # cells along one side of a heat map


def selection_drawing(nodes: Sequence[Filter]) -> Drawing:
    """A curve for each filter, or in 2-D a heat map of one."""
    if any(dimension(node) == 2 for node in nodes):
        if len(nodes) > 1:
            raise ExpcalcError("in two dimensions, sample selection is a heat map of one filter at a time")
        return _heat_map(nodes[0], selection_of(nodes[0]))
    curves = []
    for selection in map(selection_of, nodes):
        # A gap in the window is drawn at 0, and not bridged.
        gaps = {x + step for x in selection for step in (-1, 1) if min(selection) < x + step < max(selection)}
        sites = sorted(gaps.union(selection))
        curves.append(([float(x) for x in sites], [float(selection.get(x, 0)) for x in sites]))

    def draw(axes: Axes) -> None:
        from matplotlib.ticker import MaxNLocator

        draw_curves(axes, nodes, curves, marker="o" if max(len(x) for x, _ in curves) <= 100 else "", markersize=4)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="site", ylabel="probability of being selected")
        axes.set_ylim(bottom=0)

    return draw


def response_drawing(nodes: Sequence[Filter], signal: ArrayLike | None, noise: Noise) -> Drawing:
    """For each filter its mean output, or where there is none its median, in a band between two quantiles."""
    import numpy as np

    if any(dimension(node) == 2 for node in nodes) or (signal is not None and as_signal(signal).ndim == 2):
        raise ExpcalcError("a response is drawn in one dimension only")
    responses = [SignalResponse(node, _edge(nodes) if signal is None else signal, noise) for node in nodes]
    bands = [each.quantile(np.array(_BAND)) for each in responses]
    try:
        centre, lines = "mean", [each.mean() for each in responses]
    except NoSuchMoment:
        centre, lines = "median", [each.quantile(np.array(0.5)) for each in responses]
    clean = responses[0].signal
    x = np.arange(len(clean))

    def draw(axes: Axes) -> None:
        from matplotlib.ticker import MaxNLocator

        axes.plot(x, clean, label="signal", color="0.3", linewidth=1, linestyle=(0, (2, 2)), drawstyle="steps-mid")
        draw_curves(axes, nodes, [(x, line) for line in lines], marker="o" if len(x) <= 60 else "", markersize=3)
        for line, (low, high) in zip(axes.lines[-len(nodes) :], bands, strict=True):
            axes.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="sample", ylabel=f"output: {centre}, and quantiles {_BAND[0]} to {_BAND[1]}")
        axes.set_title(label(f"noise: {noise.name}", 70), fontsize="medium", usetex=False)
        axes.margins(x=0)

    return draw


def _edge(nodes: Sequence[Filter]) -> list[int]:
    """A step from 0 to 1, with room for each filter to settle on both sides."""
    half = 3 + max(abs(x) for node in nodes for x, _ in reach(network_of(node)))
    _require_span(2 * half)
    return [0] * half + [1] * half


def _heat_map(node: Filter, selection: Selection) -> Drawing:
    import numpy as np

    (top, bottom), (left, right) = ((min(axis), max(axis)) for axis in zip(*selection, strict=True))
    _require_span(max(bottom - top, right - left) + 1)
    cells: Any = np.full((bottom - top + 1, right - left + 1), np.nan)
    for (x, y), chance in selection.items():
        cells[x - top, y - left] = chance
    extent, peak = (left - 0.5, right + 0.5, bottom + 0.5, top - 0.5), float(max(selection.values()))

    def draw(axes: Axes) -> None:
        from matplotlib.ticker import MaxNLocator

        image = axes.imshow(cells, extent=extent, origin="upper", cmap="viridis", vmin=0, interpolation="nearest")
        axes.figure.colorbar(image, ax=axes, label="probability of being selected")
        for (x, y), chance in selection.items() if max(cells.shape) <= _MAX_NUMBERED else ():
            colour = "black" if chance > peak * 0.6 else "white"
            axes.text(y, x, f"{float(chance):.3f}", ha="center", va="center", color=colour, fontsize="x-small")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="second coordinate of the site", ylabel="first coordinate")
        axes.set_title(label(text(node)), fontsize="medium", usetex=False)

    return draw


def _require_span(sites: int) -> None:
    if sites > MAX_SPAN:
        raise LimitError(f"a plot is past the limit of {MAX_SPAN:,} sites along an axis")
