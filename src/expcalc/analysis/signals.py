"""Applies filters to arrays, and measures how smooth a signal is."""

from __future__ import annotations

import math
from collections import Counter
from numbers import Real
from typing import TYPE_CHECKING, Any

from expcalc.analysis.array_gates import Box, Patch, gate_cost, run_gate
from expcalc.analysis.noise import Noise
from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import Budget
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import Network
from expcalc.model.filters import Filter
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

# The modes of scipy.ndimage, and what numpy.pad calls them.
MODES = {"nearest": "edge", "reflect": "symmetric", "mirror": "reflect", "wrap": "wrap", "constant": "constant"}
MAX_EXTENSION = 50_000_000  # samples, besides three times those of the signal
MAX_SIMULATED = 60_000_000
ALLOWANCE = 600_000_000  # more than elsewhere, since a large image is honest work
_EXACT_IN_DOUBLES = 2**53


def apply(filter_node: Filter, array: ArrayLike, mode: str = "nearest", cval: float = 0) -> NDArray[Any]:
    """The filter at every site of `array`, which is extended once, by one of `MODES`, as far as the stages reach."""
    import numpy as np

    signal = as_signal(array)
    require_dimension(filter_node, signal.ndim)
    network = network_of(filter_node)
    fill = {"constant_values": _as_sample(cval, signal.dtype)} if mode == "constant" else {}
    if not signal.size:
        return signal.copy()

    grid = signal.reshape(len(signal), -1).astype(signal.dtype.newbyteorder("="), copy=False)
    boxes = _needed_boxes(network, grid.shape)
    margins = [(max(0, -first), max(0, end - size)) for (first, end), size in zip(boxes[0], grid.shape, strict=True)]
    size = math.prod(size + sum(margin) for size, margin in zip(grid.shape, margins, strict=True))
    if size > 4 * signal.size + MAX_EXTENSION:
        raise LimitError(f"the filter reaches past the signal by more than the limit of {MAX_EXTENSION:,} samples")
    _require_affordable(network, boxes)
    pad: Any = np.pad
    extended = pad(grid, margins, MODES[mode], **fill)

    # Only the order of the values matters, so those that scipy would round can go in as their ranks.
    levels = None
    if not _fits_doubles(extended):
        levels, ranks = np.unique(extended, return_inverse=True)
        extended = ranks.reshape(extended.shape)
    patches = {0: Patch(extended, (-margins[0][0], -margins[1][0]))}
    del extended  # so that it is freed after the last gate that reads it
    output = _run(network, boxes, patches).reshape(signal.shape)
    return np.ascontiguousarray(output if levels is None else levels[output], dtype=signal.dtype)


def simulate(filter_node: Filter, samples: int, noise: Noise, seed: int) -> NDArray[Any]:
    """Neighbouring outputs on a stretch of i.i.d. noise that is long enough to need no extension."""
    network = network_of(filter_node)
    height = math.isqrt(samples) if dimension(filter_node) == 2 else 1
    boxes = _needed_boxes(network, (-(-samples // height), height))
    (x0, x1), (y0, y1) = boxes[0]
    if (x1 - x0) * (y1 - y0) > MAX_SIMULATED:
        raise LimitError(f"the simulation needs more than the limit of {MAX_SIMULATED:,} random numbers")
    _require_affordable(network, boxes)
    patches = {0: Patch(noise.sample((x1 - x0, y1 - y0), seed), (x0, y0))}
    return _run(network, boxes, patches).ravel()[:samples]


def total_variation(array: ArrayLike) -> float:
    """The sum of the absolute differences of neighbours, along both axes of an image. Exact for integers."""
    import numpy as np

    signal = as_signal(array)
    if signal.dtype.kind == "f":
        signal = signal.astype(np.promote_types(signal.dtype, np.float64))
    elif signal.dtype.kind != "O":
        signal = signal.astype(np.int64 if signal.itemsize <= 4 and signal.size < 2**30 else object)
    total: Any = 0
    for lines in (signal, signal.T)[: signal.ndim]:
        differ = lines[1:] != lines[:-1]  # so that equal infinities add nothing
        total += abs(lines[1:][differ] - lines[:-1][differ]).sum()
    return float(total) if signal.dtype.kind == "f" else int(total) if isinstance(total, np.integer) else total


def is_monotone(array: ArrayLike, n: int) -> bool:
    """Whether any n+2 consecutive values are monotone."""
    import numpy as np

    signal = as_signal(array)
    if signal.ndim != 1:
        raise ExpcalcError("n-monotonicity is defined for 1-D signals only")
    changes = np.flatnonzero(signal[1:] != signal[:-1])
    rises = signal[changes + 1] > signal[changes]
    # A rise and a fall that are d steps apart lie within d+2 values.
    return bool((np.diff(changes)[rises[1:] != rises[:-1]] > n).all())


def as_signal(array: ArrayLike) -> NDArray[Any]:
    """`array` as a 1-D or 2-D array of ordered numbers."""
    import numpy as np

    if isinstance(array, np.ma.MaskedArray) and np.any(array.mask):
        raise ExpcalcError("the signal has masked values, which have no rank", hint="fill them in first")
    try:
        signal = np.asarray(array)
    except (TypeError, ValueError):
        raise ExpcalcError("a signal must be a rectangular array of real numbers") from None
    kind = signal.dtype.kind
    if kind not in "biuf" and not (kind == "O" and all(isinstance(value, Real) for value in signal.flat)):
        raise ExpcalcError(f"a signal must hold real numbers, but this has the dtype {signal.dtype}")
    if signal.ndim not in (1, 2):
        raise ExpcalcError(f"a signal must have 1 or 2 dimensions, but this has {signal.ndim}")
    if kind in "fO" and (unordered := signal != signal).any():
        where = ", ".join(map(str, np.unravel_index(unordered.argmax(), signal.shape)))
        raise ExpcalcError(f"the signal has NaN at [{where}], and NaN has no rank", hint="fill in or remove it first")
    return signal


def _needed_boxes(network: Network, shape: tuple[int, ...]) -> dict[int, Box]:
    """For each gate, a box around the sites at which an output of this 2-D shape needs it."""
    boxes: dict[int, Box] = {network.output: ((0, shape[0]), (0, shape[1]))}
    for number in range(network.output, 0, -1):
        if number in boxes:
            (x0, x1), (y0, y1) = boxes[number]
            for gate, (x, y), _ in network.gates[number].taps:
                (a0, a1), (b0, b1) = boxes.get(gate, ((x0 + x, x1 + x), (y0 + y, y1 + y)))
                boxes[gate] = (min(a0, x0 + x), max(a1, x1 + x)), (min(b0, y0 + y), max(b1, y1 + y))
    return boxes


def _require_affordable(network: Network, boxes: dict[int, Box]) -> None:
    cost = sum(gate_cost(network.gates[number], box) for number, box in boxes.items() if number)
    Budget(ALLOWANCE, "units of work in filtering a signal").spend(cost)


def _run(network: Network, boxes: dict[int, Box], patches: dict[int, Patch]) -> NDArray[Any]:
    """The output, given the input's patch. A patch is dropped as soon as its last reader has run."""
    reads = {number: {tap.gate for tap in network.gates[number].taps} for number in sorted(boxes) if number}
    readers = Counter(gate for gates in reads.values() for gate in gates)
    for number, gates in reads.items():
        patches[number] = run_gate(network.gates[number], patches, boxes[number])
        readers.subtract(gates)
        for gate in gates:
            if not readers[gate]:
                del patches[gate]
    return patches[network.output].within(boxes[network.output])


def require_dimension(filter_node: Filter, ndim: int) -> None:
    own = dimension(filter_node)
    if own and own != ndim:
        hint = "numpy.apply_along_axis filters each row or column" if own == 1 else None
        raise ExpcalcError(f"the filter is {own}-dimensional, but the signal is {ndim}-dimensional", hint=hint)


def _as_sample(cval: Any, dtype: Any) -> NDArray[Any]:
    """`cval` in the signal's dtype. A float may be rounded to it, but an integer must stay what it is."""
    import numpy as np

    if isinstance(cval, Real | np.bool_) and cval == cval:
        try:
            with np.errstate(all="raise", under="ignore"):
                sample = np.array(cval).astype(dtype)
            if dtype.kind == "f" or sample.item() == cval:
                return sample
        except (ArithmeticError, ValueError):
            pass
    raise ExpcalcError(f"cval must be a number that the signal's dtype, {dtype}, can hold")


def _fits_doubles(values: NDArray[Any]) -> bool:
    """Whether scipy.ndimage, which computes in doubles, takes these values and gives them back unchanged."""
    if values.dtype.kind in "iu" and values.itemsize == 8:
        return bool(int(values.min()) >= -_EXACT_IN_DOUBLES and int(values.max()) <= _EXACT_IN_DOUBLES)
    return values.dtype.kind in "biu" or values.dtype.char in "fd"
