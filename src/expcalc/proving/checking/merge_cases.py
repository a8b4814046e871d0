"""Merges the cases of a rewritten term, so that its result is stated in as few ranges of the parameters as will do."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.kernel.cases import cases, spending
from expcalc.kernel.claims import Claim
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.terms import Term
from expcalc.proving.readback.conditions import hull, thinness
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import Reasons
from expcalc.proving.search.retries import FIRST_ATTEMPT, Search, budget_for
from expcalc.syntax.write.text import text

MAX_CASES = 60
Cases = list[tuple[Conditions, Term]]


def results(claim: Claim, pieces: Sequence[Piece], presenter: Presenter, *, final: bool) -> Cases:
    """Cases that cover the conditions, each with one formula. A formula takes over the cases in which it holds too."""
    with spending(budget_for(claim, FIRST_ATTEMPT)):
        found = cases(claim.conditions, partial(presenter.term, pieces, shortest=final))
    if len(found) > MAX_CASES:
        raise BudgetError(f"the result has more than the limit of {MAX_CASES} cases")
    # A thin case may straddle the border between two wide ones.
    borders = list({x: None for cell, _ in found for x in cell.inequalities})
    found = [(part, x) for cell, x in found for part, _ in cases(cell, lambda case: list(map(case.holds, borders)))]
    left = sorted(found, key=lambda case: (thinness(case[0]), -len(text(case[1]))))
    # Only a final formula may take over by the rules: a rewriting must show where they applied.
    reasons = Reasons.every_rule() if final else Reasons(frozenset())
    merged: Cases = []
    while left:
        cell, formula = left.pop(0)
        agreeing = [other for other, term in left if _agree(formula, term, other, reasons)]
        barred = [other for other, _ in [*merged, *left] if other not in agreeing]
        # A hull takes in whole cases only, so that they stay disjoint.
        for more in [agreeing, *([other] for other in agreeing * 2)]:
            wider = hull([cell, *more]).plus(*claim.conditions.inequalities)
            whole = all(x.lies_in(wider) for x in agreeing if x.meets(wider))
            if whole and not any(wider.meets(other) for other in barred):
                cell = wider
        left = [case for case in left if not case[0].meets(cell)]
        merged.append((cell, formula))
    return sorted(merged, key=lambda case: [case[0].least(Affine.of(x)) or 0 for x in claim.parameters])


def _agree(a: Term, b: Term, cell: Conditions, reasons: Reasons) -> bool:
    try:
        return a is b or Search(Claim(a, "=", b, cell), reasons).first(FIRST_ATTEMPT // 10)
    except ExpcalcError:
        return False
