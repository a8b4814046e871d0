"""Whether a linear combination of events is zero, or never negative, on every stationary source.

Order the sites row by row, and write the indicator of an event as its value on the all-low input plus, for each site s,
what is added by s when all earlier sites are held low. Translating each such part so that its s is the origin keeps its
expectation. The combination vanishes on all stationary sources exactly when its constant and the sum of the moved
parts do: an input on which that sum is not zero gives a word, alone in a wide low field, on which the combination
is not zero either with or without its first site.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpq

from expcalc.evaluation.bdd.build import Diagrams, bottom_up, with_patterns
from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate
from expcalc.evaluation.support.work import Work
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

# A Boolean function: the (row, x) of the first site that it reads, and the number of its shape.
Function = tuple[int, int, int]
# A combination of functions, sorted and without zeros.
Combination = tuple[tuple[Function, fmpq], ...]

FALSE: Function = (0, 0, 0)
TRUE: Function = (0, 0, 1)


class Indicators:
    """The decision diagrams of events, each site given relative to the one before, so that translates are alike."""

    def __init__(self, gates: Sequence[Gate], patterns: Mapping[int, Pattern], work: Work) -> None:
        self._work = work
        # For each shape whose first site is the origin: what is left of it when that site is low, and when it is high.
        self._shapes = [(FALSE, FALSE), (TRUE, TRUE)]
        self._numbers: dict[tuple[Function, Function], int] = {}
        functions = with_patterns(gates, list(patterns.values()), self._copy, work, row_by_row=True)
        self._events = dict(zip(patterns, functions, strict=True))

    def unbalanced_inputs(self, constant: fmpq, coefficients: Iterable[tuple[int, fmpq]]) -> list[Site] | None:
        """None if the combination of events is 0 on every stationary source, else the high sites of such an input."""
        parts = []
        for event, coefficient in coefficients:
            function = self._events[event]
            while function not in (FALSE, TRUE):
                self._work.spend(4)
                low, high = self._shapes[function[2]]
                parts += [(high, coefficient), (low, -coefficient)]
                function = _moved(low, function[0], function[1])
            constant += coefficient * (function == TRUE)
        if constant:
            return []
        highs = self._search(parts, bool)
        return None if highs is None else [(0, 0), *highs]

    def never_negative(self, constant: fmpq, coefficients: Iterable[tuple[int, fmpq]], shifts: Sequence[Site]) -> bool:
        """Whether the combination is at least 0 on every input, with each event moved by its shift."""
        parts = [(_moved(self._events[i], shifts[i][1], shifts[i][0]), c) for i, c in coefficients]
        return self._search([(TRUE, constant), *parts], lambda value: value < 0) is None

    def _search(self, parts: list[tuple[Function, fmpq]], wanted: Callable[[fmpq], bool]) -> list[Site] | None:
        """The high sites of an input on which the value of the combination is `wanted`, or None if there is none."""
        start = _collected(parts)
        seen = {start}
        # Each entry has the high sites so far as a linked list. Taking low branches first finds the fewest.
        pending: deque[tuple[Combination, Any]] = deque([(start, None)])
        while pending:
            combination, highs = pending.popleft()
            self._work.spend(10 + 8 * len(combination))
            first = next((function[:2] for function, _ in combination if function != TRUE), None)
            if first is None:
                if wanted(combination[0][1] if combination else fmpq(0)):
                    return list(_unlinked(highs))[::-1]
                continue
            for high in (True, False):
                rest = _collected((self._given(function, first, high), c) for function, c in combination)
                if rest not in seen:
                    seen.add(rest)
                    if high:
                        pending.append((rest, (first[::-1], highs)))
                    else:
                        pending.appendleft((rest, highs))
        return None

    def _given(self, function: Function, site: tuple[int, int], high: bool) -> Function:
        return _moved(self._shapes[function[2]][high], *site) if function[:2] == site else function

    def _copy(self, diagrams: Diagrams, functions: list[BDDFunction]) -> list[Function]:
        copies: dict[Any, Function] = {diagrams.manager.false(): FALSE, diagrams.manager.true(): TRUE}
        for node in bottom_up(*functions):
            if node not in copies:
                self._work.spend(6)
                x, row = diagrams.sites[node.node_var() or 0]
                shape = _moved(copies[node.cofactor_false()], -row, -x), _moved(copies[node.cofactor_true()], -row, -x)
                if shape not in self._numbers:
                    self._numbers[shape] = len(self._shapes)
                    self._shapes.append(shape)
                copies[node] = row, x, self._numbers[shape]
        return [copies[function] for function in functions]


def _moved(function: Function, dy: int, dx: int) -> Function:
    row, x, shape = function
    return function if shape < 2 else (row + dy, x + dx, shape)


def _collected(parts: Iterable[tuple[Function, fmpq]]) -> Combination:
    sums: dict[Function, fmpq] = {}
    for function, coefficient in parts:
        sums[function] = sums[function] + coefficient if function in sums else coefficient
    return tuple(sorted(item for item in sums.items() if item[1] and item[0] != FALSE))


def _unlinked(link: Any) -> Iterator[Site]:
    while link:
        site, link = link
        yield site
