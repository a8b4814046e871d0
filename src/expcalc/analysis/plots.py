"""Pictures, drawn on matplotlib axes. Each function does its computing first, and returns what draws the result."""

from __future__ import annotations

import io
import re
import textwrap
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from flint import fmpq_poly

from expcalc.analysis.autocovariance import along_first_axis, power_spectrum
from expcalc.analysis.description import rank_selection
from expcalc.analysis.distribution import NoSuchMoment, OutputLaw
from expcalc.analysis.noise import Noise
from expcalc.analysis.numerics import evaluate_floats
from expcalc.analysis.quiet import hiding_warnings
from expcalc.base.errors import BudgetError, ExpcalcError, LimitError
from expcalc.evaluation.iid import filter_measures
from expcalc.model.filters import Filter
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Drawing = Callable[["Axes"], None]

NOISE_KINDS = ("density", "autocovariance", "spectrum", "response")
KINDS = ("transfer", "rsp", "ssp", *NOISE_KINDS)
FORMATS = ("png", "svg", "pdf")
MAX_CURVES = 40
_POINTS = 801
_DASHES = ("-", "--", "-.", ":")
_RADIUS = re.compile(r"(?<=[⋁⋀])\^(?:\(([^()]*)\)|(\w+))")
_RAISED = dict(zip("0123456789+-abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", strict=True))
_INPUT_STYLE: dict[str, Any] = {"color": "0.55", "linewidth": 1, "linestyle": (0, (2, 2))}


def require_matplotlib() -> None:
    if not find_spec("matplotlib"):
        raise ExpcalcError("plots need matplotlib", hint="install it with: pip install '.[plot]'")


def filter_drawing(kind: str, nodes: Sequence[Filter], noise: Noise, signal: Any = None) -> Drawing:
    """One of `KINDS`, with a curve for each filter."""
    from expcalc.analysis import site_plots  # which draws with the functions of this module

    if len(nodes) > MAX_CURVES:
        raise LimitError(f"a plot is past the limit of {MAX_CURVES} filters")
    if signal is not None and kind != "response":
        raise ExpcalcError("only a plot of the kind response takes a signal")
    match kind:
        case "transfer":
            return _transfer_curves(nodes)
        case "rsp":
            return _rank_selection(nodes)
        case "density":
            return _masses(nodes, noise) if noise.discrete else _densities(nodes, noise)
        case "autocovariance":
            return _autocovariances(nodes, noise)
        case "spectrum":
            return _spectra(nodes, noise)
        case "ssp":
            return site_plots.selection_drawing(nodes)
        case "response":
            return site_plots.response_drawing(nodes, signal, noise)
    raise ExpcalcError(f"there is no kind of plot {kind!r}", hint=f"choose from {', '.join(KINDS)}")


def rendered(drawing: Drawing, file_format: str) -> bytes:
    """The picture as a file, without pyplot, so that no screen is needed."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    # With usetex from a user's matplotlibrc, names would be run as TeX.
    with rc_context({"text.usetex": False}), hiding_warnings("Glyph .* missing"):
        figure = Figure(layout="constrained")
        drawing(figure.add_subplot())
        figure.savefig(stream, format=file_format, dpi=150)
    return stream.getvalue()


def label(words: str, width: int = 40) -> str:
    """Short, with radii as superscripts, and never read as mathematics."""
    lines = textwrap.wrap(_RADIUS.sub(_superscript, words), width, max_lines=3, placeholder=" ...")
    return "\n".join(lines).replace("$", r"\$")


def _superscript(radius: re.Match[str]) -> str:
    """The radius in raised characters, or as it was if Unicode lacks one of them."""
    plain = (radius[1] or radius[2]).replace(" ", "")
    return "".join(_RAISED[each] for each in plain) if set(plain) <= set(_RAISED) else radius[0]


def _transfer_curves(nodes: Sequence[Filter]) -> Drawing:
    import numpy as np

    p = np.linspace(0, 1, _POINTS)
    curves = [(p, evaluate_floats(filter_measures.phi(node), p)) for node in nodes]

    def draw(axes: Axes) -> None:
        axes.plot(p, p, label="no filter", **_INPUT_STYLE)
        draw_curves(axes, nodes, curves)
        axes.set(xlim=(0, 1), ylim=(-0.01, 1.01), xlabel="p = P(input ≤ t)", ylabel="φ(p) = P(output ≤ t)")

    return draw


def _rank_selection(nodes: Sequence[Filter]) -> Drawing:
    chances = [[float(chance) for chance in rank_selection(node)] for node in nodes]

    def draw(axes: Axes) -> None:
        from matplotlib.ticker import MaxNLocator

        marker = "o" if max(map(len, chances)) <= 100 else ""
        draw_curves(axes, nodes, [(range(1, len(each) + 1), each) for each in chances], marker=marker, markersize=4)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="rank in the window, from the smallest", ylabel="probability of being selected")

    return draw


def _laws_and_range(nodes: Sequence[Filter], noise: Noise) -> tuple[list[OutputLaw], Any, float, float]:
    """The laws of the input and the outputs, four quantiles of each, and the first and last value to show."""
    import numpy as np

    laws = [OutputLaw(phi, noise) for phi in (fmpq_poly([0, 1]), *map(filter_measures.phi, nodes))]
    # Each curve's bulk is shown, but a heavy tail only as far as a few times the spread.
    quantiles = np.array([law.ppf(np.array([0.001, 0.25, 0.75, 0.999])) for law in laws])
    spread = 3 * (quantiles[:, 2] - quantiles[:, 1]) + (10 if noise.discrete else 0)
    first = np.maximum(quantiles[:, 0], quantiles[:, 1] - spread).min()
    last = np.minimum(quantiles[:, 3], quantiles[:, 2] + spread).max()
    return laws, quantiles, first, last


def _masses(nodes: Sequence[Filter], noise: Noise) -> Drawing:
    import numpy as np

    laws, _, first, last = _laws_and_range(nodes, noise)
    if noise.listed is None:
        x = np.unique((np.linspace(first, last, _POINTS) - noise.shift).round()) + noise.shift
    else:
        x = noise.listed[0]
    source, *outputs = (law.pmf(x) for law in laws)

    def draw(axes: Axes) -> None:
        from matplotlib.ticker import MaxNLocator

        marker: dict[str, Any] = {"marker": "o" if len(x) <= 100 else "", "markersize": 4}
        axes.plot(x, source, label=label(f"input: {noise.name}"), **_INPUT_STYLE, **marker)
        draw_curves(axes, nodes, [(x, masses) for masses in outputs], linewidth=0.8, **marker)
        axes.xaxis.set_major_locator(MaxNLocator(integer=not (x % 1).any(), min_n_ticks=1))
        axes.set(xlabel="value", ylabel="probability")
        axes.set_ylim(bottom=0)

    return draw


def _autocovariances(nodes: Sequence[Filter], noise: Noise) -> Drawing:
    curves = [along_first_axis(node, noise) for node in nodes]

    def draw(axes: Axes) -> None:
        from matplotlib.ticker import MaxNLocator

        draw_curves(axes, nodes, [(range(len(each)), each) for each in curves], marker="o", markersize=4)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set(xlabel="lag", ylabel=label(f"autocovariance on {noise.name} noise", 60))

    return draw


def _spectra(nodes: Sequence[Filter], noise: Noise) -> Drawing:
    import numpy as np

    frequencies = np.linspace(0, 0.5, _POINTS)
    curves = [(frequencies, power_spectrum(along_first_axis(node, noise), frequencies)) for node in nodes]
    try:
        white = float(OutputLaw(fmpq_poly([0, 1]), noise).variance())
    except (NoSuchMoment, BudgetError):  # the filters may have tamed the noise
        white = None

    def draw(axes: Axes) -> None:
        if white is not None:
            axes.plot([0, 0.5], [white, white], label="input", **_INPUT_STYLE)
        draw_curves(axes, nodes, curves)
        axes.set(xlim=(0, 0.5), xlabel="cycles per sample", ylabel=label(f"power on {noise.name} noise", 60))
        axes.set_ylim(bottom=0)

    return draw


def _densities(nodes: Sequence[Filter], noise: Noise) -> Drawing:
    import numpy as np

    laws, quantiles, first, last = _laws_and_range(nodes, noise)
    margin = (last - first) / 25
    x = np.unique(np.concatenate([np.linspace(first - margin, last + margin, _POINTS), *map(_bulk, quantiles)]))
    source, *outputs = (law.pdf(x) for law in laws)

    def draw(axes: Axes) -> None:
        axes.plot(x, source, label=label(f"input: {noise.name}"), **_INPUT_STYLE)
        draw_curves(axes, nodes, [(x, density) for density in outputs])
        axes.set(xlim=(x[0], x[-1]), xlabel="value", ylabel="density")
        axes.set_ylim(bottom=0)

    return draw


def _bulk(quantiles: Any) -> Any:
    """Points between the quartiles, so that a narrow peak is not missed."""
    import numpy as np

    return np.linspace(quantiles[1], quantiles[2], 25)


def draw_curves(axes: Axes, nodes: Sequence[Filter], curves: Sequence[tuple[Any, Any]], **style: Any) -> None:
    for i, (node, (x, y)) in enumerate(zip(nodes, curves, strict=True)):
        axes.plot(x, y, label=label(text(node)), linestyle=_DASHES[i // 10], **style)  # there are ten colours
    axes.grid(alpha=0.25)
    for entry in axes.legend(ncols=1 + len(nodes) // 14, fontsize="small" if len(nodes) > 8 else None).get_texts():
        entry.set_usetex(False)
