"""Proves a claim that rewriting cannot get into, by first proving formulas for its parts.

Such are phi at a point, a derivative of events, a power of events, and an order of robustness.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.kernel.cases import Refused, spending
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.coefficient import P
from expcalc.kernel.facts import by_cases, by_formulas, chained, computed, order_of, restricted, step_claims
from expcalc.kernel.formulas import with_formulas
from expcalc.kernel.goals import Goal
from expcalc.kernel.robustness import formula_pieces, phi_for
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Document, Step, Theorem
from expcalc.model.node import Node, walk
from expcalc.model.schemes import recursive_calls, scheme_of
from expcalc.model.terms import (
    Derivative,
    Event,
    Phi,
    PhiAt,
    Power,
    Robustness,
    Term,
    number,
)
from expcalc.proving.checking.closed_sums import writings
from expcalc.proving.checking.merge_cases import MAX_CASES, results
from expcalc.proving.checking.recurrences import towards_formula
from expcalc.proving.laws.auxiliary import comparable_orders, parts_of, recursion_in
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import Known
from expcalc.proving.search import telescoping
from expcalc.proving.search.attempt import Aim, Attempt, Reached
from expcalc.proving.search.choices import Choices
from expcalc.proving.search.long_runs import has_no_formula
from expcalc.proving.search.needed_reasons import needed_reasons
from expcalc.proving.search.plan import run
from expcalc.proving.search.retries import BRIEF, FIRST_ATTEMPT, Search, budget_for
from expcalc.syntax.write.polynomial_term import polynomial_term

MAX_BORDERS = 4  # that are split off where an order differs, one inside another
BOUND = "a bound"
CANCELLED = 8  # leading terms


def subjects_in(*roots: Node) -> list[Term]:
    """The parts that need a formula."""
    found: list[Term] = []
    for node in walk(*roots):
        if isinstance(node, PhiAt | Robustness):
            found.append(Phi(node.filter) if isinstance(node, PhiAt) else node)
        elif isinstance(node, Derivative) or (isinstance(node, Power) and node.exponent.linear):
            found += [part for part in walk(node) if isinstance(part, Event | Phi)]
    return list(dict.fromkeys(found))


class FormulasFirst:
    """`used` collects the reasons. With `trims`, those that are not needed are left out."""

    def __init__(self, reasons: Reasons, trims: bool, subjects: Sequence[Term]) -> None:
        self.subjects = subjects
        self.taken: set[str] = set()  # names that a formula must not use for its own sums
        self.rests_on: dict[str, tuple[str, ...]] = {}  # the reasons behind the theorems that are found on the way
        self.reasons = reasons
        self.trims = trims
        self.used: dict[str, None] = {}

    def prove(self, claim: Claim) -> Fact | None:
        with suppress(ExpcalcError):
            facts = [by_formulas(part, x, self._proved(with_formulas(part, x))) for part, x in self.cases(claim)]
            return by_cases(claim, facts)
        with suppress(ExpcalcError):
            if bounds := tuple(self._bounds(claim)):
                self.reasons = replace(self.reasons, theorems=bounds + self.reasons.theorems)
                fact = self._proved(claim)
                self.used.pop(BOUND, None)
                return fact
        return None

    def _bounds(self, claim: Claim) -> Iterator[Known]:
        """Theorem 6: an order of robustness is bounded by that of a simpler filter above or below."""
        for subject in self.subjects if "order" in self.reasons else ():
            if isinstance(subject, Robustness):
                relations = {"<=", ">="} if not claim.sign or subject not in (claim.left, claim.right) else set()
                relations = relations or {"<=" if (subject is claim.left) == (claim.sign < 0) else ">="}
                for other, relation in comparable_orders(subject, claim.conditions):
                    order = Claim(subject, relation, other, claim.conditions)
                    reasons = replace(self.reasons, induction=self.reasons.induction or recursion_in(order))
                    if relation in relations and (search := Search(order, reasons)).by_laws() and search.fact:
                        for formula in self._formulas(other, claim.conditions):
                            part = order.under(formula.claim.conditions)
                            bound = _bounded(restricted(search.fact, part), formula)
                            yield Known(BOUND, bound.claim, bound)
                        self.used.update(dict.fromkeys(search.used))
                        relations.remove(relation)

    def cases(self, claim: Claim) -> list[tuple[Claim, list[Fact]]]:
        """`claim` in each case in which its subjects have one formula each, with these formulas."""
        found: list[tuple[Conditions, list[Fact]]] = [(claim.conditions, [])]
        self.taken = {name for node in walk(claim.left, claim.right) for name in node.variables}
        for subject in self.subjects:
            with suppress(ExpcalcError):  # a cited theorem may do without it
                if subject.variables <= set(claim.parameters):
                    pairs = product(found, self._formulas(subject, claim.conditions))
                    found = [(cell.plus(*x.claim.conditions.inequalities), [*facts, x]) for (cell, facts), x in pairs]
                    found = [(cell, facts) for cell, facts in found if cell.feasible]
        if not found[0][1] or len(found) > MAX_CASES:
            raise Refused("no formula was found")
        return [(claim.under(cell), facts) for cell, facts in found]

    def _formulas(self, subject: Term, cell: Conditions) -> list[Fact]:
        if not subject.variables:
            return [self._computed(subject, cell)]
        if isinstance(subject, Robustness):
            return [x for formula in self._formulas(phi_for(subject), cell) for x in self._orders(subject, formula, 0)]
        start = Claim(subject, "=", number(0), cell)
        presenter = Presenter(start, Document())
        presenter.taken |= self.taken
        with spending(budget_for(start, FIRST_ATTEMPT)):
            goal = Goal.start(start)
        attempt, sequences = towards_formula(goal, Reasons.every_rule(self.reasons.theorems), presenter)
        if any(factor.kind not in ("binomial", "call") for piece in attempt.goal.pieces for factor in piece.factors):
            raise Refused("no formula was found")
        if sequences and not all(name in self.reasons for x in sequences for name in x.theorem.steps[0].reasons):
            raise Refused("no formula was found")
        self.reasons = replace(self.reasons, theorems=(*(x.known for x in sequences), *self.reasons.theorems))
        self.rests_on |= {x.known.name: x.theorem.steps[0].reasons for x in sequences}
        for pieces in writings(attempt.goal.pieces):
            with suppress(ExpcalcError):
                found = results(start, pieces, presenter, final=True)
                return [self._proved(Claim(subject, "=", formula, part)) for part, formula in found]
        raise Refused("no formula was found")

    def _computed(self, subject: Term, cell: Conditions) -> Fact:
        claim = Claim(subject, "=", polynomial_term(evaluate(subject)), cell)
        with suppress(Refused):
            return self._proved(claim, briefly=True)
        if "compute" not in self.reasons and not self.trims:
            raise Refused("no formula was found")
        self.used["compute"] = None
        if not isinstance(fact := computed(claim), Fact):
            raise Refused("no formula was found")
        return fact

    def _orders(self, subject: Robustness, formula: Fact, depth: int) -> Iterator[Fact]:
        """Leading terms may cancel on a border of the case, which then has an order of its own."""
        claim = formula.claim
        with spending(budget_for(claim, FIRST_ATTEMPT)):
            for order in _candidate_orders(claim):
                with suppress(Refused):
                    fact = order_of(formula, subject, order, telescoping.plan)
                    break
            else:
                fact = None
        if fact:
            yield fact
            return
        borders = [x for x in claim.conditions.inequalities if claim.conditions.plus(x - 1).feasible]
        if depth >= MAX_BORDERS or not borders:
            raise Refused("no formula was found")
        border = borders[depth % len(borders)]
        for cell in (claim.conditions.plus(-border), claim.conditions.plus(border - 1)):
            if cell.feasible:
                yield from self._orders(subject, restricted(formula, claim.under(cell)), depth + 1)

    def _proved(self, claim: Claim, briefly: bool = False) -> Fact:
        search = Search(claim, self.reasons)
        is_proved = search.first(BRIEF)
        if not is_proved and (found := along_recursion(claim, self.reasons)):
            search = found
        elif not (is_proved or briefly or search.persist()) and claim.sign:
            return self._with_closed_derivatives(claim)
        if not search.fact:
            raise Refused("no formula was found")
        used = needed_reasons(search) if self.trims and not self.rests_on else search.used
        self.used.update(dict.fromkeys(x for name in used for x in self.rests_on.get(name, [name])))
        return search.fact

    def _with_closed_derivatives(self, claim: Claim) -> Fact:
        """The sign of a derivative may show only once its sum has telescoped."""
        slopes = [node for node in walk(claim.left, claim.right) if isinstance(node, Derivative)]
        formulas = [x for slope in slopes for x in self._formulas(slope, claim.conditions)]
        if not formulas or len(formulas) > len(slopes):
            raise Refused("no formula was found")
        return by_formulas(claim, formulas, self._proved(with_formulas(claim, formulas)))


def along_recursion(claim: Claim, reasons: Reasons) -> Search | None:
    """A proof by induction on a parameter in the argument on which a call recurs."""
    calls = recursive_calls(claim.left, claim.right)
    counters = [(x.arguments[scheme_of(x).counter], x.arguments[scheme_of(x).counter + 1 :]) for x in calls]
    names = (
        name
        for counter, others in counters
        for name, _ in counter.linear
        if not any(x.coefficient(name) for x in others)
    )
    for name in dict.fromkeys(x for x in names if x in claim.parameters):
        search = Search(claim, replace(reasons, induction=name))
        if search.first() or search.by_summation():
            search.plain = True  # so that each reason is dropped only if the same attempt does without it
            return search
        if search.retry(2 * BRIEF):
            return search
    return None


def long_runs_in(claim: Claim) -> list[Term]:
    """The events of `claim` whose rewriting comes to a run that has no closed formula."""
    found: list[Term] = []
    for part in (x for x, cell in parts_of(claim) if isinstance(x, Event | Phi) and cell == claim.conditions):
        start = Claim(part, "=", number(0), claim.conditions)
        try:
            with spending(budget_for(start, BRIEF)), suppress(ExpcalcError):
                run(Attempt(Goal.start(start), Reasons.every_rule(), Choices(), Aim.FORMULA, stops_at=has_no_formula))
        except Reached:
            found.append(part)
    return found


def _bounded(order: Fact, formula: Fact) -> Fact:
    """`a <= c` from `a <= b` and `b = c`, and likewise for >=."""
    a, b = order.claim, formula.claim
    steps = Step(a.relation, a.right), Step("=", b.right)
    chain = Theorem(BOUND, a.left, steps, tuple(Comparison((x, ZERO), (">=",)) for x in a.conditions.inequalities))
    return chained(chain, list(map(restricted, (order, formula), step_claims(chain))))


def _candidate_orders(formula: Claim) -> list[Affine]:
    """The least exponent of p in each piece, and the next few."""
    exponents = [ZERO]
    for piece in formula_pieces(formula):
        least = [piece.exponent(P)]
        for name in piece.indices:
            ends = [end for x in piece.cell.inequalities if (end := x.solve(name)) is not None]
            least = [x.substitute({name: end}) for x in least for end in ends]
        exponents += [x for x in least if x.variables <= set(formula.parameters)]
    return list(dict.fromkeys(x + k for k in range(CANCELLED) for x in exponents if x + k != ZERO))
