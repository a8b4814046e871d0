"""Applies one gate to arrays of samples, at the sites where all that it reads is known. A 1-D signal is one column."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from expcalc.evaluation.circuit.gates import Gate, rectangles
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from numpy.typing import NDArray

Box = tuple[tuple[int, int], tuple[int, int]]  # the first site and the one past the last, on each axis

_MAX_FOOTPRINT_TABLE = 2**24  # scipy keeps an offset for each tap at each place in the footprint's box
_CHUNK = 2**21  # values that are sorted at a time


class Patch(NamedTuple):
    """The values of a gate, with `values[0, 0]` at the site `corner`."""

    values: NDArray[Any]
    corner: Site

    def within(self, box: Box) -> NDArray[Any]:
        (x0, x1), (y0, y1) = box
        x, y = self.corner
        return self.values[x0 - x : x1 - x, y0 - y : y1 - y]


def run_gate(gate: Gate, patches: Mapping[int, Patch], box: Box) -> Patch:
    extreme = gate.spreads is not None
    return Patch((_extreme if extreme else _rank)(gate, patches, box), (box[0][0], box[1][0]))


def gate_cost(gate: Gate, box: Box) -> int:
    """The units of work of `run_gate`: a pass over the box for each rectangle of an extreme, or each tap of a rank."""
    (x0, x1), (y0, y1) = box
    if gate.spreads is not None:
        passes = len(list(rectangles(gate.runs)))
    elif y1 - y0 == len(gate.runs) == 1 and gate.total == len(gate.taps):
        passes = gate.total.bit_length()
    else:
        passes = len(gate.taps)
    return (x1 - x0) * (y1 - y0) * passes // 100


def _read(box: Box, first: Site, last: Site) -> Box:
    """What the offsets from `first` to `last` read for the sites of `box`."""
    (x0, x1), (y0, y1) = box
    return (x0 + first[0], x1 + last[0]), (y0 + first[1], y1 + last[1])


def _extreme(gate: Gate, patches: Mapping[int, Patch], box: Box) -> NDArray[Any]:
    """A minimum or maximum, one rectangle of taps at a time: scipy's cost for those does not grow with their size."""
    import numpy as np
    from scipy import ndimage

    combine, slide = (np.minimum, ndimage.minimum_filter1d) if gate.k == 1 else (np.maximum, ndimage.maximum_filter1d)
    result: Any = None
    for read, first, last, top, bottom in sorted(rectangles(gate.runs)):
        values = patches[read].within(_read(box, (first, top), (last, bottom)))
        if last > first:
            size = last - first + 1
            values = slide(values, size, axis=0, origin=-(size // 2))[: 1 - size]
        if bottom > top:
            size = bottom - top + 1
            values = slide(values, size, axis=1, origin=-(size // 2))[:, : 1 - size]
        result = values if result is None else combine(result, values)
    return np.asarray(result)


def _rank(gate: Gate, patches: Mapping[int, Patch], box: Box) -> NDArray[Any]:
    import numpy as np
    from scipy import ndimage

    if len({tap.gate for tap in gate.taps}) > 1 or gate.total > len(gate.taps):
        return _by_sorting(gate, patches, box)
    xs, ys = zip(*(tap.offset for tap in gate.taps), strict=True)
    first, last = (min(xs), min(ys)), (max(xs), max(ys))
    width, height = last[0] - first[0] + 1, last[1] - first[1] + 1
    values = patches[gate.taps[0].gate].within(_read(box, first, last))
    if values.shape[1] == 1 and width == len(xs):  # scipy has a much faster method for an interval on a line
        ranked = ndimage.rank_filter(np.ascontiguousarray(values[:, 0]), gate.k - 1, size=width)[:, None]
    elif width * height * len(xs) <= _MAX_FOOTPRINT_TABLE:
        footprint = np.zeros((width, height), dtype=bool)
        footprint[[x - first[0] for x in xs], [y - first[1] for y in ys]] = True
        ranked = ndimage.rank_filter(values, gate.k - 1, footprint=footprint)
    else:
        return _by_sorting(gate, patches, box)
    # scipy puts each result at the centre of its footprint.
    return Patch(ranked, (box[0][0] - width // 2, box[1][0] - height // 2)).within(box)


def _by_sorting(gate: Gate, patches: Mapping[int, Patch], box: Box) -> NDArray[Any]:
    """Any gate: sort the taps at each site, and add up their weights until they reach k."""
    import numpy as np

    views = [patches[read].within(_read(box, offset, offset)) for read, offset, _ in gate.taps]
    weights = np.array([tap.weight for tap in gate.taps], dtype=np.int64 if gate.total < 2**63 else object)
    result = np.empty(views[0].shape, views[0].dtype)
    height = max(1, min(result.shape[1], _CHUNK // len(views)))
    width = max(1, _CHUNK // (len(views) * height))
    for x in range(0, result.shape[0], width):
        for y in range(0, result.shape[1], height):
            chunk = np.s_[x : x + width, y : y + height]
            values = np.stack([view[chunk] for view in views], axis=-1)
            order = values.argsort(axis=-1)
            place = (weights[order].cumsum(axis=-1) < gate.k).sum(axis=-1, keepdims=True)
            result[chunk] = np.take_along_axis(values, np.take_along_axis(order, place, -1), -1)[..., 0]
    return result
