"""Asks Z3 for integers that meet a growing list of clauses. A clause says that one of its indices is at least 0."""

from __future__ import annotations

import re
from collections.abc import Sequence

from expcalc.base.errors import BudgetError
from expcalc.model.affine import Affine
from expcalc.model.linear_solver import RESOURCE_LIMIT, interruptible

_VALUE = re.compile(r"\(define-fun v(\d+) \(\) Int\s+(\(- )?(\d+)")


class ClauseSolver:
    """It has a context of its own, so its answers do not depend on what was asked before."""

    def __init__(self) -> None:
        import z3

        self._solver = z3.SimpleSolver(ctx=z3.Context())
        self._solver.set("rlimit", RESOURCE_LIMIT)
        self._solver.set("ctrl_c", False)  # Z3's own handler can deadlock
        self._numbers: dict[str, int] = {}  # Z3 gets these in place of the names, which are the user's text
        self._unsent: list[str] = []
        self.size = 0

    def add(self, clause: Sequence[Affine]) -> None:
        if all(x.linear or x.constant < 0 for x in clause):
            written = [f"(>= {self._sum(x)} {_numeral(-x.constant)})" for x in clause if x.linear]
            self._unsent.append(f"(assert (or false {' '.join(written)}))")
            self.size += 1

    def solution(self) -> dict[str, int] | None:
        """Values for the variables of the clauses, or None if there are none."""
        import z3

        with interruptible():
            self._solver.from_string("".join(self._unsent))
            self._unsent = []
            answer = self._solver.check()
            if answer == z3.unsat:
                return None
            if answer != z3.sat:
                raise BudgetError("the linear conditions are past the solver's limit")
            found = _VALUE.findall(self._solver.model().sexpr())
        values = {int(number): -int(digits) if minus else int(digits) for number, minus, digits in found}
        return {name: values.get(number, 0) for name, number in self._numbers.items()}

    def _sum(self, index: Affine) -> str:
        for name, _ in index.linear:
            if name not in self._numbers:
                self._unsent.append(f"(declare-const v{len(self._numbers)} Int)")
                self._numbers[name] = len(self._numbers)
        return f"(+ 0 {' '.join(f'(* {_numeral(c)} v{self._numbers[name]})' for name, c in index.linear)})"


def _numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"
