"""Gates, the one form in which filters are evaluated, and the sites that they read.

Gate g at site s is the k-th smallest, from 1, of the values of `tap.gate` at `s + tap.offset`, each counted
`tap.weight` times. So it is low exactly when its low taps weigh at least k. Sites are (x, row), with row 0 in 1-D.

`gates[0]` stands for the input and has no taps. Every other gate reads only earlier ones, and its taps are sorted,
distinct and of positive weight. In a minimum (k = 1) and a maximum (k = all) every weight is 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_SITES
from expcalc.model.node import postorder
from expcalc.model.shapes import Site

ORIGIN: Site = (0, 0)


class Tap(NamedTuple):
    """One input of a gate: the value of the earlier gate `gate`, `offset` sites away, counted `weight` times."""

    gate: int
    offset: Site
    weight: int = 1


@dataclass(frozen=True)
class Gate:
    """One stage of a filter, which at each site selects the k-th smallest of its taps."""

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
    """All the gates of one filter or layer. `output` is the number of the last gate, and 0 for the identity."""

    gates: tuple[Gate, ...]
    output: int


INPUT = Gate(0, ())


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
        require_few_sites(len(read) * len(gates[number].runs))
        for gate, dy, first, last in gates[number].runs:
            for row, a, b in read:
                rows[gate][row + dy].append((a + first, b + last))
    found = [(a, b, row) for row, spans in rows[0].items() for a, b in merged(spans)]
    require_few_sites(sum(b - a + 1 for a, b, _ in found))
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


def require_few_sites(count: int) -> None:
    if count > MAX_SITES:
        raise LimitError(f"the stages of a filter read more than the limit of {MAX_SITES:,} sites")
