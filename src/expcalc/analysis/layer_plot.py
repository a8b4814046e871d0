"""Draws a file's layers as boxes joined by arrows, with the source at the bottom."""

from __future__ import annotations

from itertools import accumulate
from statistics import fmean
from typing import TYPE_CHECKING

from expcalc.analysis.plots import Drawing, label
from expcalc.base.errors import LimitError
from expcalc.model.document import Document
from expcalc.model.layers import Combined, Filtered, Layer, NamedLayer, Source, layer_graph
from expcalc.model.node import postorder, walk
from expcalc.model.terms import Let, Part
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes

Waypoint = Layer | tuple[Layer, int]  # a box, or where the arrows from a layer pass the row at this height

MAX_DRAWN_LAYERS = 200
MAX_DRAWN_LINKS = 1_000
_COLUMN, _ROW = 2.6, 0.85  # inches


def layer_drawing(document: Document) -> Drawing:
    """One box for each named layer, and for each unnamed one on which an event is taken."""
    defined = [statement for statement in document.statements if isinstance(statement, NamedLayer | Let)]
    nodes = list(walk(*defined, *(side for theorem in document.theorems for side in theorem.sides)))
    shown: list[Layer] = [document.source, *(node for node in nodes if isinstance(node, NamedLayer))]
    shown += [node.layer for node in nodes if isinstance(node, Part)]
    graph = layer_graph(shown, _boxes_below)
    if len(graph) > MAX_DRAWN_LAYERS:
        raise LimitError(f"a picture is past the limit of {MAX_DRAWN_LAYERS} layers")
    places, links = _layout(graph)
    if len(links) > MAX_DRAWN_LINKS:
        raise LimitError(f"a picture is past the limit of {MAX_DRAWN_LINKS:,} lines between its rows")
    half_width, top = max(abs(x) for x, _ in places.values()) + 0.6, max(y for _, y in places.values())

    def draw(axes: Axes) -> None:
        from matplotlib.figure import Figure

        if isinstance(axes.figure, Figure) and len(axes.figure.axes) == 1:
            axes.figure.set_size_inches(min(_COLUMN * 2 * half_width, 40), min(_ROW * (top + 1.3), 80))
        frames: dict[Waypoint, object] = {}
        for layer in graph:
            colour = "0.9" if isinstance(layer, Source) else "#dbe9f6" if isinstance(layer, NamedLayer) else "white"
            style = {"boxstyle": "round,pad=0.4", "facecolor": colour, "edgecolor": "0.4"}
            box = axes.text(*places[layer], _caption(layer), ha="center", va="center", bbox=style, usetex=False)
            frames[layer] = box.get_bbox_patch()
        for start, end in links:
            arrow = {"arrowstyle": "-|>" if end in frames else "-", "color": "0.3", "shrinkA": 0, "shrinkB": 0}
            ends = {"patchA": frames.get(start), "patchB": frames.get(end)}
            axes.annotate("", places[end], places[start], arrowprops=arrow | ends, zorder=4)
        axes.set(xlim=(-half_width, half_width), ylim=(-0.5, top + 0.5))
        axes.set_axis_off()

    return draw


def _layout(
    graph: networkx.DiGraph,
) -> tuple[dict[Waypoint, tuple[float, float]], list[tuple[Waypoint, Waypoint]]]:
    """Where each stop is, and the lines between stops. Arrows have a place of their own in each row that they pass."""
    import networkx

    rows: list[list[Waypoint]] = list(networkx.topological_generations(graph))
    heights = {layer: height for height, row in enumerate(rows) for layer in row}
    links = networkx.DiGraph()
    for below, above in graph.edges:
        passing = [(below, height) for height in range(heights[below] + 1, heights[above])]
        for stop in passing:
            if stop not in links:
                rows[stop[1]].append(stop)
        networkx.add_path(links, [below, *passing, above])

    places: dict[Waypoint, tuple[float, float]] = {}
    for height, row in enumerate(rows):
        if height:  # standing over the mean of its inputs keeps most arrows from crossing
            row.sort(key=lambda stop: fmean(places[below][0] for below in links.predecessors(stop)))
        widths = [1 if isinstance(stop, Layer) else 0.5 for stop in row]
        for each, width, end in zip(row, widths, accumulate(widths), strict=True):
            places[each] = end - width / 2 - sum(widths) / 2, height
    return places, list(links.edges)


def _boxes_below(layer: Layer) -> list[Layer]:
    """The named layers and the source that the formula of `layer` mentions."""

    def unnamed_inputs(each: Layer) -> tuple[Layer, ...]:
        return each.inputs() if each is layer or isinstance(each, Filtered | Combined) else ()

    return [
        each
        for each in postorder([layer], unnamed_inputs)
        if each is not layer and isinstance(each, NamedLayer | Source)
    ]


def _caption(layer: Layer) -> str:
    if isinstance(layer, Source):
        return label(f"{'iid' if layer.iid else 'stationary'} {layer.name}", 26)
    return label(f"{layer.name} = {text(layer.layer)}" if isinstance(layer, NamedLayer) else text(layer), 26)
