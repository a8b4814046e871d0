"""Draws the curves of filters, and the layers of a file, with matplotlib."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from expcalc.analysis import plots
from expcalc.analysis.noise import as_noise
from expcalc.api.analysis.shared import filter_nodes
from expcalc.api.arguments import as_choice, as_path, guarded, wrong_type
from expcalc.api.objects import Filter
from expcalc.base.errors import ExpcalcError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


@guarded
def plot(
    *filters: str | Filter | Sequence[str | Filter],
    kind: str = "transfer",
    noise: object = None,
    signal: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw curves of filters on `ax`, or on new pyplot axes, and return those.

    `kind` is "transfer" or "rsp", or, on a `noise`, "density", "autocovariance" or "spectrum".
    The kind "ssp" draws sample selection, and "response" the output on `signal`, by default an edge, in `noise`.

    >>> ec.plot("L(1)", "U(1)").figure.savefig("curves.svg")
    """
    plots.require_matplotlib()
    if as_choice(kind, plots.KINDS, "kind of plot") not in plots.NOISE_KINDS and noise is not None:
        raise ExpcalcError(f"the kind {kind} does not depend on the noise", hint='add kind="density"')
    return _drawn(
        plots.filter_drawing(kind, filter_nodes(filters), as_noise("uniform" if noise is None else noise), signal), ax
    )


@guarded
def plot_layers(path: str | os.PathLike[str], *, ax: Axes | None = None) -> Axes:
    """Draw the layer DAG of the file at `path`, in the same way as `plot`.

    >>> _ = Path("layers.exc").write_text("layer A = dilate(1) X  layer B = erode(1) A")
    >>> ec.plot_layers("layers.exc").figure.savefig("layers.svg")
    """
    from expcalc.analysis.layer_plot import layer_drawing
    from expcalc.syntax.load import load_document

    plots.require_matplotlib()
    return _drawn(layer_drawing(load_document(as_path(path))), ax)


def _drawn(drawing: plots.Drawing, ax: Axes | None) -> Axes:
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    elif not isinstance(ax, Axes):
        raise wrong_type(ax, "matplotlib Axes")
    drawing(ax)
    return ax
