"""Looking for a proof of one claim from given reasons, within a budget."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.base.limits import Budget, current_limits
from expcalc.kernel.cases import Refused, spending
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import by_values, rewritten, summed
from expcalc.kernel.goals import Goal
from expcalc.model.affine import Affine
from expcalc.model.filters import Filter
from expcalc.model.least_points import Point
from expcalc.model.node import Node, postorder
from expcalc.model.terms import Event, Sum, Term
from expcalc.proving.laws.auxiliary import directly, event_facts, events_left, laws_for, parts_of
from expcalc.proving.laws.chains import POINTWISE, FalseAt, prove_law
from expcalc.proving.matching.matcher import Miss
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import Known, rules
from expcalc.proving.search.attempt import Attempt
from expcalc.proving.search.choices import Choices, is_promising, variations
from expcalc.proving.search.plan import run
from expcalc.proving.search.telescoping import is_summable, plan

# Units of work are comparisons and pieces. A long claim gets more, so that its length alone never leaves it open.
BRIEF = 1_500  # for the rules before evaluation is tried, which may settle the step sooner
FIRST_ATTEMPT = 25_000
RETRIES = 25_000
SUMMATION = 60_000
LAWS = 60_000
EACH_EVENT = 30  # or sum, or layer
MAX_ATTEMPTS = 80


def budget_for(claim: Claim, units: int) -> Budget:
    sides: list[Node] = [claim.left, claim.right]
    nodes = list(postorder(sides, lambda node: node.children if isinstance(node, Term) else ()))
    heavy = sum(isinstance(node, Event | Sum) for node in nodes) + claim.left.depth + claim.right.depth
    return Budget(units + EACH_EVENT * heavy + 2 * len(nodes), "units of work for a step")


@dataclass
class Search:
    """Makes attempts at one claim, with other choices each time, until one proves it or the budget is spent.

    `fact` is set once a proof is found. Until then `left_over` is what the first attempt left of the difference.
    """

    claim: Claim
    reasons: Reasons
    fact: Fact | None = None
    used: tuple[str, ...] = ()
    left_over: Goal | None = None
    misses: dict[Miss, None] = field(default_factory=dict)
    obstacle: ExpcalcError | None = None
    spent: int = 0  # on the first attempt
    plain: bool = False  # whether the first attempt proved the claim, with no theorem or induction
    suspects: list[Point] = field(default_factory=list)  # where the claim failed on a trial signal
    by_inputs: bool = False  # whether `by_laws` proved it
    _has_tried_laws: bool = False
    _used_first: tuple[str, ...] = ()
    _laws: dict[Known, tuple[str, ...]] = field(default_factory=dict)
    _start: Goal | None = None
    _first: Choices = field(default_factory=Choices)

    def first(self, units: int = FIRST_ATTEMPT) -> bool:
        """The attempt that takes every choice the usual way."""
        self.obstacle = None
        with spending(budget := budget_for(self.claim, units)):
            try:
                self._start = self.left_over = self._start or Goal.start(self.claim, self.reasons.induction)
            except ExpcalcError as error:
                self.obstacle = error
                return False
            attempt = self._attempt(self._start, self._first)
        self.left_over, self.misses, self._used_first = attempt.goal, attempt.misses, attempt.used
        self.spent = budget.spent
        self.plain = self.fact is not None and not (self.reasons.theorems or self.reasons.induction)
        return self.fact is not None

    def retry(self, units: int = RETRIES, attempts: int = MAX_ATTEMPTS) -> bool:
        """Other choices, after `first`."""
        total = budget_for(self.claim, units)
        for choices in islice(variations(self._first), current_limits().scaled(attempts)):
            if self._start is None or total.spent > total.allowed:
                break
            share, obstacle = budget_for(self.claim, units // 3), self.obstacle
            with spending(share):
                self.misses |= self._attempt(self._start, choices).misses
            total.spent, self.obstacle = total.spent + share.spent, obstacle
            if self.fact:
                return True
        return False

    def persist(self) -> bool:
        """The costly attempts, after a brief one."""
        if self.by_summation() or self._by_union_bound() or self.by_laws():
            return True
        if self.obstacle is not None and (self.first() or self.by_summation()):
            return True
        return self.by_events() or self.retry() or self.value_by_value()

    def _by_union_bound(self) -> bool:
        return any(map(is_promising, self._first.asked)) and self.retry(2 * BRIEF * 3, attempts=3)

    def by_summation(self, units: int = SUMMATION) -> bool:
        """What the first attempt has left, by a recurrence."""
        if "summation" not in self.reasons or not self.left_over or not is_summable(self.left_over.pieces):
            return False
        with spending(budget := budget_for(self.claim, units)), suppress(ExpcalcError):
            self.fact, self.used = summed(self.left_over, plan), (*self._used_first, "summation")
            self.spent, self.plain = self.spent + budget.spent, not (self.reasons.theorems or self.reasons.induction)
        return self.fact is not None

    def by_laws(self, units: int = LAWS) -> bool:
        """By laws of filters, or by `pointwise` on the whole claim."""
        reasons, is_repeated, self._has_tried_laws = self.reasons, self._has_tried_laws, True
        has_laws = any(law.name in reasons for law in rules().laws)
        has_laws |= any(isinstance(known.claim.left, Filter) for known in reasons.theorems)
        return not is_repeated and (has_laws or POINTWISE in reasons) and self._within(units, self._by_laws)

    def by_events(self, units: int = LAWS) -> bool:
        """By what `pointwise` says of the events in the claim, after `by_laws`."""
        return POINTWISE in self.reasons and self._within(units, self._by_events)

    def _within(self, units: int, method: Callable[[], None]) -> bool:
        with spending(budget := budget_for(self.claim, units)):
            try:
                method()
            except FalseAt as error:
                self.suspects.append(error.point)
            except Refused:
                pass
            except ExpcalcError as error:
                self.obstacle = self.obstacle or error
        if self.fact:
            self.spent, self.plain, self.by_inputs = budget.spent, True, True
        return self.fact is not None

    def _by_laws(self) -> None:
        if isinstance(self.claim.left, Filter):
            self.fact, self.used = prove_law(self.claim, self.reasons)
            return
        self._laws = dict(laws_for(self.claim, self.reasons))
        if not (self._laws and self._citing(self._laws)) and POINTWISE in self.reasons:
            self.fact, self.used = directly(self.claim), (POINTWISE,)

    def _by_events(self) -> None:
        claim = self.claim
        facts: dict[Known, tuple[str, ...]] = dict.fromkeys(event_facts(parts_of(claim), claim), (POINTWISE,))
        if not (facts and self._citing(self._laws | facts)) and "split" in self.reasons and parts_of(claim):
            split = Search(claim, Reasons(frozenset(["split"])))
            if not split.first(BRIEF) and split.left_over:
                more = dict.fromkeys(event_facts(events_left(split.left_over), claim), (POINTWISE,))
                if more:
                    self._citing(facts | more)

    def _citing(self, facts: dict[Known, tuple[str, ...]]) -> bool:
        """The usual search, with `facts` as theorems. Each is reported as the reasons that it rests on."""
        rests_on = {known.name: names for known, names in facts.items()}
        for names in dict.fromkeys([self.reasons.names & {"split", "order"}, self.reasons.names]):
            search = Search(self.claim, Reasons(names, (*facts, *self.reasons.theorems)))
            if search.first(4 * BRIEF) or search.by_summation() or search.retry(2 * BRIEF):
                self.fact = search.fact
                self.used = tuple(dict.fromkeys(x for name in search.used for x in rests_on.get(name, [name])))
                return True
        return False

    def value_by_value(self) -> bool:
        """The same reasons at each value of the parameters that have only a few."""
        spans = {name: self.claim.conditions.span(Affine.of(name)) for name in self.claim.parameters}
        names = [name for name, span in spans.items() if span is not None and span.stop - span.start > 1]
        used: dict[str, None] = {}

        def prove(part: Claim) -> Fact | None:
            search = Search(part, self.reasons)
            if search.first() or search.retry():
                used.update(dict.fromkeys(search.used))
            return search.fact

        try:
            self.fact = by_values(self.claim, names, prove) if names else None
        except (BudgetError, Refused):
            return False
        self.used = tuple(used)
        return self.fact is not None

    def _attempt(self, start: Goal, choices: Choices) -> Attempt:
        attempt = Attempt(start, self.reasons, choices)
        try:
            run(attempt)
        except ExpcalcError as error:
            self.obstacle = error
        if not attempt.goal.pieces:
            self.fact, self.used = rewritten(attempt.goal), attempt.used
        return attempt
