"""Finds out cheaply that a decision diagram is far out of reach, by beginning to sweep it."""

from __future__ import annotations

from contextlib import suppress

from expcalc.evaluation.support.work import Work
from expcalc.evaluation.sweeps.build import table_of
from expcalc.evaluation.sweeps.plan import Plan

SCOUTING = 700_000  # units of work
SCOUTED_LEVELS = 3_000  # each takes its time, however few its nodes


def refuse_if_hopeless(plan: Plan, work: Work) -> None:
    """Raise a `BudgetError` if the first levels show that a diagram for `plan` would not fit in `work`."""
    if plan.is_too_heavy:
        return
    with suppress(_Undecided):
        table_of(plan, _Scouting(work), node_cost=1)


class _Undecided(Exception):
    pass


class _Scouting(Work):
    """Spends little, and holds what it foresees against the real allowance."""

    def __init__(self, real: Work) -> None:
        super().__init__()
        self._real = real
        self._levels = 0

    def spend(self, units: int = 1) -> None:
        self.spent += units
        self._levels += 1
        if self.spent > SCOUTING or self._levels > SCOUTED_LEVELS:
            raise _Undecided

    def foresee(self, units: int) -> None:
        self._real.foresee(units)
