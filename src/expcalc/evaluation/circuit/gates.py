"""Any filter or layer as a DAG of one primitive: the k-th smallest of some weighted taps.

Gate g at site s is the k-th smallest, from 1, of the values of `tap.gate` at `s + tap.offset`, each counted
`tap.weight` times. So it is low exactly when its low taps weigh at least k. Sites are (x, row), with row 0 in 1-D.

`gates[0]` stands for the input and has no taps. Every other gate reads only earlier ones, and its taps are sorted,
distinct and of positive weight. In a minimum (k = 1) and a maximum (k = all) every weight is 1.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_SITES
from expcalc.base.recursion import deep_recursion
from expcalc.model.filters import (
    Abbreviation,
    Close,
    Compose,
    Dilate,
    Dual,
    Erode,
    Family,
    Filter,
    Median,
    Open,
    Pointwise,
    Rank,
    Shift,
    WeightedMedian,
)
from expcalc.model.layers import Combined, Filtered, Layer, NamedLayer, Source
from expcalc.model.node import postorder
from expcalc.model.shapes import Site

ORIGIN: Site = (0, 0)
MAX_STAGES = 100_000


class Tap(NamedTuple):
    gate: int
    offset: Site
    weight: int = 1


@dataclass(frozen=True)
class Gate:
    k: int
    taps: tuple[Tap, ...]

    @cached_property
    def total(self) -> int:
        return sum([tap.weight for tap in self.taps])

    @cached_property
    def spreads(self) -> bool | None:
        """The colour that holds of all taps if it holds of the gate: high (True) for a minimum, low for a maximum."""
        return True if self.k == 1 else False if self.k == self.total else None

    @cached_property
    def runs(self) -> list[tuple[int, int, int, int]]:
        return runs_of(self.taps)


class Network(NamedTuple):
    """`output` is the number of the last gate, and 0 for the identity."""

    gates: tuple[Gate, ...]
    output: int


INPUT = Gate(0, ())


@lru_cache(maxsize=16)
def network_of(root: Filter | Layer) -> Network:
    lowering = GateBuilder()
    output = lowering.add(root)
    return Network(tuple(lowering.gates), output)


def reach(network: Network) -> list[Site]:
    """The inputs that the stages reach from the output at the origin, sorted."""
    return inputs_of(network.gates, [(network.output, 0, 0, 0)])


def inputs_of(gates: Sequence[Gate], runs: Iterable[tuple[int, int, int, int]]) -> list[Site]:
    """The inputs that the stages reach from runs of sites (gate, row, first, last), sorted."""
    rows: defaultdict[int, defaultdict[int, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    for gate, row, first, last in runs:
        rows[gate][row].append((first, last))
    for number in reversed(ancestors(gates, list(rows))):
        read = [(row, *span) for row, spans in rows.pop(number).items() for span in merged(spans)]
        _require_few(len(read) * len(gates[number].runs))
        for gate, dy, first, last in gates[number].runs:
            for row, a, b in read:
                rows[gate][row + dy].append((a + first, b + last))
    found = [(a, b, row) for row, spans in rows[0].items() for a, b in merged(spans)]
    _require_few(sum(b - a + 1 for a, b, _ in found))
    return sorted((x, row) for a, b, row in found for x in range(a, b + 1))


def extents(gates: Sequence[Gate], axis: int, known: Sequence[tuple[int, int]] = ((0, 0),)) -> list[tuple[int, int]]:
    """For each gate, the least and greatest offset of its inputs in x (axis 0) or rows. `known` has the first few."""
    found = list(known)
    for gate in gates[len(found) :]:
        spans = [(found[below], (row, row) if axis else (first, last)) for below, row, first, last in gate.runs]
        found.append((min(a[0] + b[0] for a, b in spans), max(a[1] + b[1] for a, b in spans)))
    return found


def ancestors(gates: Sequence[Gate], numbers: Iterable[int]) -> list[int]:
    """The gates in `numbers` and all that they read, in order, without the input."""
    return sorted(filter(None, postorder(numbers, lambda number: [run[0] for run in gates[number].runs])))


def runs_of(taps: Iterable[Tap]) -> list[tuple[int, int, int, int]]:
    """The taps as (gate, row, first, last), one for each unbroken run along a row. Weights are left out."""
    rows: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for gate, (x, row), _ in taps:
        rows.setdefault((gate, row), []).append((x, x))
    return [(gate, row, a, b) for (gate, row), spans in sorted(rows.items()) for a, b in merged(spans)]


def rectangles(runs: Iterable[tuple[int, int, int, int]]) -> list[tuple[int, int, int, int, int]]:
    """Runs (gate, row, first, last) as (gate, first, last, top, bottom): equal runs in neighbouring rows make one."""
    rows: dict[tuple[int, int, int], list[tuple[int, int]]] = {}
    for gate, row, first, last in runs:
        rows.setdefault((gate, first, last), []).append((row, row))
    return [(*run, top, bottom) for run, spans in rows.items() for top, bottom in merged(spans)]


def merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The same integers as sorted spans (first, last) that neither overlap nor touch."""
    result: list[tuple[int, int]] = []
    for first, last in sorted(spans):
        if result and first <= result[-1][1] + 1:
            result[-1] = result[-1][0], max(result[-1][1], last)
        else:
            result.append((first, last))
    return result


# A node, the gate that it is applied to, and whether its dual is meant.
_Task = tuple[Filter | Layer, int, bool]


class GateBuilder:
    """Gates for several filters or layers over one input. Equal gates are made once."""

    def __init__(self) -> None:
        self.gates = [INPUT]
        self.size = 0  # stages and taps so far
        self._numbers: dict[Gate, int] = {}
        self._done: dict[_Task, Tap] = {}

    def add(self, root: Filter | Layer) -> int:
        """The number of the gate that gives `root`."""
        with deep_recursion():
            tap = self._tap(root, 0, False)
        return tap.gate if tap.offset == ORIGIN else self._number(Gate(1, (tap,)))

    def include(self, network: Network) -> int:
        """The number of the gate that gives the output of `network`."""
        numbers = [0]
        for gate in network.gates[1:]:
            taps = sorted(tap._replace(gate=numbers[tap.gate]) for tap in gate.taps)
            numbers.append(self._number(Gate(gate.k, tuple(taps))))
        return numbers[network.output]

    def _tap(self, node: Filter | Layer, below: int, dual: bool) -> Tap:
        """Where to read `node`, or with `dual` its dual, when it is applied to the gate `below`."""
        task = node, below, dual
        if task not in self._done:
            self.size += 1
            self._done[task] = self._lower(node, below, dual)
            if len(self._done) > MAX_STAGES:
                raise LimitError(f"a filter is past the limit of {MAX_STAGES:,} stages")
        return self._done[task]

    def _lower(self, node: Filter | Layer, below: int, dual: bool) -> Tap:
        match node:
            case Source():
                return Tap(0, ORIGIN)
            case NamedLayer(_, inner) | Abbreviation(meaning=inner):
                return self._tap(inner, below, dual)
            case Dual(inner):
                return self._tap(inner, below, not dual)
            case Filtered(outer, inner):
                tap = self._tap(inner, 0, False)
                return _moved(self._tap(outer, tap.gate, False), tap.offset)
            case Compose(filters):
                tap = Tap(below, ORIGIN)
                for stage in reversed(filters):
                    tap = _moved(self._tap(stage, tap.gate, dual), tap.offset)
                return tap
            case Pointwise(operation, inputs) | Combined(operation, inputs):
                weights: Counter[tuple[int, Site]] = Counter()
                for item in inputs:
                    tap = self._tap(item, below, dual)
                    weights[tap.gate, tap.offset] += 1
                k = {"min": 1, "med": (len(inputs) + 1) // 2, "max": len(inputs)}[operation]
                return self._gate(k, [Tap(*read, weight) for read, weight in sorted(weights.items())], dual)
            case Shift(offset, row):
                return Tap(below, (int(offset), 0 if row is None else int(row)))
            case WeightedMedian(listed):
                taps = [Tap(below, (x, 0), weight) for x, weight in enumerate(listed, -(len(listed) // 2)) if weight]
                return self._gate((sum(listed) + 1) // 2, taps, dual)
        tap = Tap(below, ORIGIN)
        for k, sites in _stages(node):
            tap = _moved(self._gate(k, [Tap(tap.gate, site) for site in sites], dual), tap.offset)
        return tap

    def _gate(self, k: int, taps: list[Tap], dual: bool) -> Tap:
        total = sum([tap.weight for tap in taps])
        if not 1 <= k <= total:
            raise ExpcalcError(f"the rank {k} must be from 1 to {total}, the size of the window")
        if len(taps) == 1:
            return Tap(taps[0].gate, taps[0].offset)
        if dual:
            k = total + 1 - k
        if k in (1, total) and total > len(taps):
            k, taps = min(k, len(taps)), [Tap(tap.gate, tap.offset) for tap in taps]
        return Tap(self._number(Gate(k, tuple(taps))), ORIGIN)

    def _number(self, gate: Gate) -> int:
        number = self._numbers.setdefault(gate, len(self.gates))
        if number == len(self.gates):
            self.gates.append(gate)
            self.size += len(gate.taps)
            _require_few(self.size)
        return number


def _stages(node: Filter | Layer) -> Sequence[tuple[int, list[Site]]]:
    """A chain of unweighted ranks, as (k, sorted offsets) in the order applied."""
    match node:
        case Dilate() | Erode() | Median() | Rank():
            sites = node.shape.sites()
            if isinstance(node, Rank):
                return [(int(node.k), sites)]
            return [({Erode: 1, Median: (len(sites) + 1) // 2, Dilate: len(sites)}[type(node)], sites)]
        case Open(shape) | Close(shape):
            sites = shape.sites()
            first, second = (1, len(sites)) if isinstance(node, Open) else (len(sites), 1)
            return [(first, sites), (second, [(-x, -row) for x, row in reversed(sites)])]
        case Family(letter, index):
            n = int(index)
            if n < 0:
                raise ExpcalcError(f"in {letter}({n}), the index must be at least 0")
            _require_few(2 * n * n if letter in "CF" else 2 * n)
            line = [(x, 0) for x in range(-n, n + 1)]
            if letter == "M":
                return [(n + 1, line)]
            passes = {"L": "-+", "U": "+-", "C": "+--+", "F": "-++-"}[letter]
            radii = range(1, n + 1) if letter in "CF" else [n]
            return [
                (r + 1, line[n : n + r + 1]) if s == "+" else (1, line[n - r : n + 1]) for r in radii for s in passes
            ]
    raise ExpcalcError(f"{type(node).__name__} is not a filter or a layer")


def _moved(tap: Tap, by: Site) -> Tap:
    return Tap(tap.gate, (tap.offset[0] + by[0], tap.offset[1] + by[1]))


def _require_few(count: int) -> None:
    if count > MAX_SITES:
        raise LimitError(f"the stages of a filter read more than the limit of {MAX_SITES:,} sites")
