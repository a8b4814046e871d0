"""Keeps track of the rows of a chain on which its conditions stand, since only some rows speak for the whole."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from expcalc.syntax.parsing.brackets import Item, flattened
from expcalc.syntax.parsing.equations import Equation
from expcalc.syntax.words.vocabulary import RELATIONS


class _Row(NamedTuple):
    """The numbers of steps in a chain before a row and after it, and the number of items after it."""

    steps_before: int = 0
    steps: int = 0
    items: int = 0


class RowConditions:
    """Gives equations their conditions, and finds those that may be meant for one step alone."""

    def __init__(self) -> None:
        self._last: dict[Equation, _Row] = {}
        self._rows: dict[Equation, list[_Row]] = {}  # of each of its conditions

    def end_row(self, equations: Iterable[Equation]) -> None:
        """A row with no relation counts as a part of the row above."""
        for equation in equations:
            last = self._last.get(equation, _Row())
            added = sum(item.kind in RELATIONS for item in equation.items[last.items :])
            before = last.steps if added else last.steps_before
            self._last[equation] = _Row(before, last.steps + added, len(equation.items))

    def add(self, equation: Equation, condition: list[Item]) -> None:
        equation.conditions.append(condition)
        self._rows.setdefault(equation, []).append(self._last[equation])

    def doubtful(self) -> Iterator[list[Item]]:
        """The new conditions on a middle row, and on a last row if an earlier one has conditions of its own."""
        for equation, rows in self._rows.items():
            if rows[0].steps == self._last[equation].steps:
                continue
            from_the_start = set()
            for row, condition in zip(rows, equation.conditions, strict=True):
                written = tuple(token.text for token in flattened(condition))
                if not row.steps_before:
                    from_the_start.add(written)
                elif written not in from_the_start:
                    yield condition
