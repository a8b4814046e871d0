"""Every way to make a `Fact`. No other file makes one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice

from expcalc.base.advice import more_effort
from expcalc.base.errors import BudgetError
from expcalc.base.limits import current_limits
from expcalc.evaluation.compare import compare
from expcalc.kernel.cases import Case, Refused, cases, require
from expcalc.kernel.claims import SEAL, Claim, Fact, claim_of
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.formulas import with_formulas
from expcalc.kernel.goals import Goal
from expcalc.kernel.law_chains import LawChain
from expcalc.kernel.moves import Setting
from expcalc.kernel.pins import PINS, digest
from expcalc.kernel.pointwise import scenes
from expcalc.kernel.robustness import require_order
from expcalc.kernel.scenes import Scene
from expcalc.kernel.summation import Plan, require_zero
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Theorem
from expcalc.model.filters import Filter
from expcalc.model.terms import Robustness, index_term, substitute

MAX_VALUES = 2_000  # of the parameters, at effort 1


def step_claims(theorem: Theorem) -> list[Claim]:
    conditions = theorem.conditions
    return [Claim(left, s.relation, s.right, conditions) for left, s in zip(theorem.sides, theorem.steps, strict=False)]


def statement(theorem: Theorem) -> Claim:
    """What the whole chain claims."""
    signs = {step.relation for step in theorem.steps} - {"="}
    require(theorem.steps and len(signs) <= 1, "a chain needs a step, and cannot mix <= with >=")
    return Claim(theorem.first, signs.pop() if signs else "=", theorem.sides[-1], theorem.conditions)


def rewritten(goal: Goal) -> Fact:
    require(type(goal) is Goal and not goal.pieces, "something is left of the difference")
    return Fact(goal.claim, SEAL)


def pointwise(
    claim: Claim, search: Callable[[Scene], object], definitions: Definitions, x: Affine = ZERO, row: Affine = ZERO
) -> Fact:
    """`claim`, if `search` makes moves in each scene where it fails until that scene is impossible."""
    for scene in scenes(claim, definitions, x, row):
        search(scene)
        require(scene.solution() is None, "the colours may occur together")
    return Fact(claim, SEAL)


def by_laws(claim: Claim, search: Callable[[Case], Sequence[LawChain]], induction: str | None = None) -> Fact:
    """A law of filters, if `search` gives a chain for each case: from left to right for <=, and back for >=."""
    left, right = claim.left, claim.right
    if not (isinstance(left, Filter) and isinstance(right, Filter)):
        raise Refused("only filters are linked by laws")
    ends = [(left, right)] * (claim.sign <= 0) + [(right, left)] * (claim.sign >= 0)
    for cell, chains in cases(claim.conditions, search):
        require(len(chains) == len(ends), "each direction needs a chain")
        for chain, (lesser, greater) in zip(chains, ends, strict=True):
            LawChain.check(chain, lesser, greater, cell, Setting(claim, induction))
    return Fact(claim, SEAL)


def summed(goal: Goal, plan: Plan) -> Fact:
    """The claim of `goal`, if what is left of it is sums of binomials that add up to 0."""
    require(type(goal) is Goal, "not a goal")
    require_zero(goal.pieces, goal.claim.conditions, plan)
    return Fact(goal.claim, SEAL)


def order_of(formula: Fact, robustness: Robustness, order: Affine, plan: Plan) -> Fact:
    """That `robustness` is `order`, from a formula for phi."""
    require_order(claim_of(formula), robustness, order, plan)
    return Fact(Claim(robustness, "=", index_term(order), formula.claim.conditions), SEAL)


def by_cases(claim: Claim, facts: Sequence[Fact]) -> Fact:
    """`claim`, from the same under conditions that together cover its own."""
    left: list[Conditions] = [claim.conditions]
    for part in map(claim_of, facts):
        require(part.under(claim.conditions) == claim, "the fact is about something else")
        outside = (cell.plus(-x - 1) for cell in left for x in part.conditions.inequalities)
        left = [cell for cell in dict.fromkeys(outside) if cell.feasible]
    require(not left, "a case is missing")
    return Fact(claim, SEAL)


def by_formulas(claim: Claim, formulas: Sequence[Fact], fact: Fact) -> Fact:
    """`claim`, from the fact that it holds with `formulas` put in."""
    require(claim_of(fact) == with_formulas(claim, formulas), "the fact is about something else")
    return Fact(claim, SEAL)


def pinned(claim: Claim, text: str) -> Fact:
    """`claim`, if the tests have proved it from `text`, the file of a rule."""
    require(digest(claim, text) in PINS, "this is not a rule that the tests have proved")
    return Fact(claim, SEAL)


def chained(theorem: Theorem, facts: Sequence[Fact]) -> Fact:
    require([claim_of(fact) for fact in facts] == step_claims(theorem), "the facts are not the steps of this chain")
    return Fact(statement(theorem), SEAL)


def restricted(fact: Fact, claim: Claim) -> Fact:
    """`claim`, from the same under weaker conditions."""
    general = claim_of(fact)
    same = (general.left, general.relation, general.right) == (claim.left, claim.relation, claim.right)
    require(same, "the fact is about something else")
    require(claim.conditions.lies_in(general.conditions), "the fact has other conditions")
    return Fact(claim, SEAL)


def values_of(claim: Claim, names: Sequence[str]) -> list[dict[str, int]]:
    """Every value that `names` take together, if they are few enough."""
    most = current_limits().scaled(MAX_VALUES)
    for name in names:
        values = claim.conditions.span(Affine.of(name))
        if values is None:
            raise Refused(f"{name} has infinitely many values")
        if values.stop - values.start > most:
            break
    else:
        points = list(islice(claim.conditions.points(names), most + 1))
        if len(points) <= most:
            return points
    raise BudgetError(f"over the limit of {most:,} values of the parameters", hint=more_effort())


def by_values(claim: Claim, names: Sequence[str], prove: Callable[[Claim], Fact | None]) -> Fact | None:
    """`claim`, if `prove` gives it at every value of `names`."""
    for point in values_of(claim, names):
        part = claim.under(claim.conditions.fixing(point))
        fact = prove(part)
        if fact is None:
            return None
        require(claim_of(fact) == part, "the fact is about something else")
    return Fact(claim, SEAL)


def computed(claim: Claim) -> Fact | dict[str, int]:
    """`claim` by exact evaluation at every value of its parameters, or the first values at which it is false."""
    for point in values_of(claim, claim.parameters):
        if compare(substitute(claim.left, point), claim.relation, substitute(claim.right, point)) is not None:
            return point
    return Fact(claim, SEAL)
