"""Case splitting: compares indices that hold parameters, such as n and 2k+1.

Code is written as if the indices were numbers, and `cases` runs it once for each way that its comparisons can go.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import Any, TypeVar

from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.base.limits import Budget, setting
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions

T = TypeVar("T")
MAX_STAGES = 50_000

_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)
_shared: ContextVar[dict[Hashable, Any] | None] = ContextVar("shared", default=None)


class Refused(ExpcalcError):
    """The kernel cannot do what it was asked: a move does not apply, or a term is outside its forms."""


def require(holds: object, what: str) -> None:
    if not holds:
        raise Refused(what)


def spending(budget: Budget) -> AbstractContextManager[None]:
    """Charge the kernel's work inside a `with` block to `budget`."""
    return setting(_budget, budget)


def remembering() -> AbstractContextManager[None]:
    """Share results without variables among the runs inside a `with` block, and with no earlier ones."""
    return setting(_shared, {})


def spend(units: int = 1) -> None:
    if budget := _budget.get():
        budget.spend(units)


class Case:
    """Answers the comparisons of one run, and narrows `cell` to the values at which those answers are right.

    A comparison that `cell` does not decide is taken as true, and its opposite is left for a later run.
    """

    def __init__(self, cell: Conditions, pending: list[Conditions]) -> None:
        self.cell = cell
        self._pending = pending
        self._remembered: dict[Hashable, Any] = {}

    def holds(self, inequality: Affine) -> bool:
        """Whether `inequality` is at least 0."""
        if not inequality.linear:
            return inequality.constant >= 0
        spend()
        answer = self.cell.decides(inequality)
        if answer is None:
            self._pending.append(self.cell.plus(-inequality - 1))
            self.cell = self.cell.plus(inequality)
        return answer is not False

    def le(self, a: Affine, b: Affine) -> bool:
        return a.constant <= b.constant if a.linear == b.linear else self.holds(b - a)

    def compare(self, a: Affine, b: Affine) -> int:
        return 1 if not self.le(a, b) else 0 if self.le(b, a) else -1

    def before(self, a: Affine, b: Affine) -> int:
        """Sort comparator: -1 if a < b, else 0. It does not tell a = b from a > b, which saves a case split."""
        return 0 if self.le(b, a) else -1

    def eq(self, a: Affine, b: Affine) -> bool:
        return self.compare(a, b) == 0

    def remember(self, key: Hashable, symbolic: bool, compute: Callable[[], T]) -> T:
        """The result of `compute`, kept for this run, or for all runs if no variable has a part in it."""
        shared = _shared.get()
        for known in (self._remembered, shared or {}):
            if (result := known.get(key)) is not None:
                return result  # type: ignore[no-any-return]
        if len(self._remembered) > MAX_STAGES:
            raise BudgetError(f"a layer has more than the limit of {MAX_STAGES:,} stages")
        result = self._remembered[key] = compute()
        if shared is not None and not symbolic:
            if len(shared) > MAX_STAGES:
                shared.clear()
            shared[key] = result
        return result


def cases(cell: Conditions, compute: Callable[[Case], T]) -> list[tuple[Conditions, T]]:
    """Disjoint cells that cover the feasible `cell`, each with what `compute` gives at all of its points."""
    pending = [cell]
    results = []
    while pending:
        case = Case(pending.pop(), pending)
        result = compute(case)
        results.append((case.cell, result))
    return results
