"""Proves a claim about phi at a point, such as `phi(U(n), 1/2)`, by first proving a formula for phi."""

from __future__ import annotations

from contextlib import suppress

from expcalc.base.errors import ExpcalcError
from expcalc.kernel.cases import spending
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import at_points
from expcalc.kernel.goals import Goal
from expcalc.kernel.phi_at_points import with_formulas
from expcalc.model.document import Document
from expcalc.model.node import walk
from expcalc.model.terms import Phi, PhiAt, number
from expcalc.proving.checking.merge_cases import results
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import Reasons
from expcalc.proving.search.attempt import Aim, Attempt
from expcalc.proving.search.choices import Choices
from expcalc.proving.search.plan import run
from expcalc.proving.search.retries import FIRST_ATTEMPT, Search, budget_for


def prove_at_points(claim: Claim, reasons: Reasons) -> tuple[Fact, tuple[str, ...]] | None:
    """The fact, and the reasons that were used."""
    filters = {node.filter: None for node in walk(claim.left, claim.right) if isinstance(node, PhiAt)}
    with suppress(ExpcalcError):
        searches = [_formula(Claim(Phi(applied), "=", number(0), claim.conditions), reasons) for applied in filters]
        formulas = [search.fact for search in searches if search.fact]
        if formulas:
            rest = Search(with_formulas(claim, formulas), reasons)
            if (rest.first() or rest.retry()) and rest.fact:
                used = {name: None for search in (*searches, rest) for name in search.used}
                return at_points(claim, formulas, rest.fact), tuple(used)
    return None


def _formula(start: Claim, reasons: Reasons) -> Search:
    """A search, already made, for the proof that the left side of `start` is what the rules turn it into."""
    with spending(budget_for(start, FIRST_ATTEMPT)):
        goal = run(Attempt(Goal.start(start), Reasons.every_rule(reasons.theorems), Choices(), Aim.FORMULA)).goal
    _, formula = results(start, goal.pieces, Presenter(start, Document()), final=True)[-1]
    search = Search(Claim(start.left, "=", formula, start.conditions), reasons)
    if not search.first():
        search.retry()
    return search
