"""Turns filters and layers into gates. A kind of filter that is not listed here is refused."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from typing import assert_never

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.circuit.gates import INPUT, ORIGIN, Gate, Network, Tap, require_few_sites
from expcalc.model.filters import (
    Abbreviation,
    Close,
    Compose,
    Dilate,
    Dual,
    Erode,
    Family,
    Filter,
    FilterCall,
    Median,
    Open,
    Operation,
    Pointwise,
    Rank,
    Shift,
    WeightedMedian,
)
from expcalc.model.layers import Combined, Filtered, Layer, NamedLayer, Source
from expcalc.model.schemes import unrolled
from expcalc.model.shapes import Site

MAX_STAGES = 100_000

# A node, the gate that it is applied to, and whether its dual is meant.
_Task = tuple[Filter | Layer, int, bool]
# The rank to select, and the sorted offsets to select it from.
_Stage = tuple[int, list[Site]]


@lru_cache(maxsize=16)
def network_of(root: Filter | Layer) -> Network:
    """The gates that compute `root`."""
    builder = GateBuilder()
    output = builder.add(root)
    return Network(tuple(builder.gates), output)


class GateBuilder:
    """Builds the gates for several filters or layers over one input. Equal gates are made once."""

    def __init__(self) -> None:
        self.gates = [INPUT]
        self.size = 0  # stages and taps so far
        self._numbers: dict[Gate, int] = {}
        self._done: dict[_Task, Tap] = {}

    def add(self, root: Filter | Layer) -> int:
        """The number of the gate that gives `root`."""
        with deep_recursion():
            try:
                tap = self._tap(root, 0, False)
            except RecursionError:
                raise LimitError("the recursion of a filter is past the limit of Python's stack") from None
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
            case FilterCall():
                return self._tap(unrolled(node), below, dual)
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
                k = _rank_of(operation, len(inputs))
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
            require_few_sites(self.size)
        return number


def _rank_of(operation: Operation, count: int) -> int:
    """Which of `count` values the operation selects, counted from the smallest."""
    match operation:
        case "min":
            return 1
        case "med":
            return (count + 1) // 2
        case "max":
            return count
    assert_never(operation)


def _stages(node: Filter | Layer) -> list[_Stage]:
    """A filter that is a chain of unweighted ranks, as its stages in the order applied."""
    match node:
        case Erode():
            return [_stage("min", node.shape.sites())]
        case Dilate():
            return [_stage("max", node.shape.sites())]
        case Median(shape):
            return [_stage("med", shape.sites())]
        case Rank(k):
            sites = node.shape.sites()
            return [(int(k), sites)]
        case Open(shape):
            return _there_and_back("min", "max", shape.sites())
        case Close(shape):
            return _there_and_back("max", "min", shape.sites())
        case Family():
            return _family_stages(node)
    raise ExpcalcError(f"{type(node).__name__} is not a filter or a layer that can be evaluated")


def _family_stages(family: Family) -> list[_Stage]:
    letter, n = family.letter, int(family.n)
    if n < 0:
        raise ExpcalcError(f"in {letter}({n}), the index must be at least 0")
    require_few_sites(2 * n * n if letter in "CF" else 2 * n)
    line = [(x, 0) for x in range(-n, n + 1)]

    def opening(r: int) -> list[_Stage]:
        return [_stage("min", line[n - r : n + 1]), _stage("max", line[n : n + r + 1])]

    def closing(r: int) -> list[_Stage]:
        return opening(r)[::-1]

    match letter:
        case "M":
            return [_stage("med", line)]
        case "L":
            return opening(n)
        case "U":
            return closing(n)
        case "C":
            return [stage for r in range(1, n + 1) for stage in closing(r) + opening(r)]
        case "F":
            return [stage for r in range(1, n + 1) for stage in opening(r) + closing(r)]
    assert_never(letter)


def _stage(operation: Operation, sites: list[Site]) -> _Stage:
    return _rank_of(operation, len(sites)), sites


def _there_and_back(first: Operation, second: Operation, sites: list[Site]) -> list[_Stage]:
    """One operation over `sites`, then another over their mirror image."""
    return [_stage(first, sites), _stage(second, [(-x, -row) for x, row in reversed(sites)])]


def _moved(tap: Tap, by: Site) -> Tap:
    return Tap(tap.gate, (tap.offset[0] + by[0], tap.offset[1] + by[1]))
