"""Asks Z3 whether linear inequalities have a solution in integers. Nothing else is asked of it."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from expcalc.base.errors import BudgetError
from expcalc.model.affine import Affine

RESOURCE_LIMIT = 2_000_000  # Z3's count of work for one question; a time-out would not repeat
QUICK_LIMIT = RESOURCE_LIMIT // 100  # for a solver that has been used, whose count depends on what it was asked before
MAX_FORMULAS = 50_000  # that one solver keeps


class _Solver:
    """A solver in a context of its own, which only one thread uses at a time."""

    def __init__(self, limit: int) -> None:
        import z3

        self._solver = z3.SimpleSolver(ctx=z3.Context())
        self._solver.set("rlimit", limit)
        self._solver.set("ctrl_c", False)  # Z3's own handler can deadlock
        self.formulas: dict[Affine, Any] = {}

    def answer(self, inequalities: tuple[Affine, ...]) -> bool | None:
        """None if Z3 gives up. After an exception this solver must not be used again."""
        import z3

        solver = self._solver
        solver.push()
        for inequality in inequalities:
            if inequality not in self.formulas:
                terms = [z3.Int(name, solver.ctx) * c for name, c in inequality.linear]
                self.formulas[inequality] = z3.Sum(terms) >= -inequality.constant
            z3.Z3_solver_assert(solver.ctx.ref(), solver.solver, self.formulas[inequality].ast)
        answer = solver.check()
        solver.pop()
        return None if answer == z3.unknown else bool(answer == z3.sat)


# A solver is taken out for each question and put back only with its answer, so an interrupted one is never used again.
_idle: list[_Solver] = []


@lru_cache(maxsize=200_000)
def solvable(inequalities: tuple[Affine, ...]) -> bool:
    """Whether some integers make every index in `inequalities` at least 0."""
    with interruptible():
        answer = _quick_answer(inequalities)
        if answer is None:
            answer = _Solver(RESOURCE_LIMIT).answer(inequalities)
    if answer is None:
        raise BudgetError("the linear conditions are past the solver's limit")
    return answer


@contextmanager
def interruptible() -> Iterator[None]:
    """Lets Ctrl-C out of a `with` block that calls Z3: ctypes wraps what is raised while it converts an argument."""
    try:
        yield
    except ctypes.ArgumentError as error:
        if "KeyboardInterrupt" in str(error):
            raise KeyboardInterrupt from None
        raise


def _quick_answer(inequalities: tuple[Affine, ...]) -> bool | None:
    try:
        solver = _idle.pop()
    except IndexError:
        solver = _Solver(QUICK_LIMIT)
    answer = solver.answer(inequalities)
    if answer is not None and len(solver.formulas) < MAX_FORMULAS:
        _idle.append(solver)
    return answer
