"""Decides whether one step is proved, refuted or open, by looking in turn for proofs and for counterexamples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from expcalc.base.errors import ExpcalcError
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import computed, restricted
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Document, Step, Theorem
from expcalc.model.filters import Filter
from expcalc.model.schemes import recursive_calls
from expcalc.proving.checking import messages
from expcalc.proving.checking.formulas_first import (
    FormulasFirst,
    along_recursion,
    long_runs_in,
    subjects_in,
)
from expcalc.proving.checking.witness_search import WitnessSearch
from expcalc.proving.laws.auxiliary import parts_of, recursion_in
from expcalc.proving.reasons import Reasons
from expcalc.proving.report import StepReport
from expcalc.proving.rules import Theorems
from expcalc.proving.search.needed_reasons import needed_reasons
from expcalc.proving.search.retries import BRIEF, Search

RECENT_THEOREMS = 6  # that a step with no `by` may use


class StepCheck:
    """Finds the verdict on one step.

    `theorems` are the proved ones, and `unproved` names those that the step cites in vain.
    """

    def __init__(
        self, step: Step, claim: Claim, document: Document, theorems: Theorems, unproved: Sequence[str]
    ) -> None:
        self.step = step
        self.claim = claim
        self.document = document
        self.theorems = theorems
        self.unproved = unproved
        self.hunt = WitnessSearch(claim)
        self._has_recursion = bool(recursive_calls(claim.left, claim.right))
        self.fact: Fact | None = None
        self._obstacle: ExpcalcError | None = None

    def run(self, theorem: Theorem, conditions: Conditions) -> StepReport:
        """`conditions` are those of `theorem`, with any values that were set."""
        step = self.step
        cited = Search(self.claim, Reasons.cited(step.reasons, self.theorems, step.induction))
        everything = Search(self.claim, Reasons.every_rule(cited.reasons.theorems))
        suggestion: tuple[str, ...] = ()
        if "sorry" in step.reasons or self.unproved:
            self.hunt.small()
        elif used := self._proof(cited, everything, theorem.conditions):
            return messages.proved(self.step, self.claim, used, hinting=conditions == theorem.conditions)
        if step.cited and not self.hunt.found:
            suggestion = self._suggestion(everything)
        if not self.hunt.found and not suggestion:
            left_over = [piece for x in (everything, cited) if x.left_over for piece in x.left_over.pieces]
            self.hunt.late(left_over, [*cited.misses, *everything.misses])
        if self.hunt.found:
            return messages.refuted(step, *self.hunt.found, theorem, conditions, list(cited.misses))
        search = cited if step.cited else everything
        search.obstacle = self._obstacle or search.obstacle
        return messages.left_open(step, search, self.hunt, self.unproved, suggestion, self.document)

    def _proof(self, cited: Search, everything: Search, general: Conditions) -> tuple[str, ...]:
        """The reasons that prove the step. Those given for several steps at once need not suffice for each."""
        if self.step.cited and (used := self._by_citation(cited, general)):
            return used
        if self.step.cited and not self.step.shared:
            return ()
        written, self.step = self.step, replace(self.step, reasons=(), induction=None)
        used = self._by_search(everything)
        self.step = self.step if used else written
        return used

    def _by_formulas(self, reasons: Reasons) -> tuple[str, ...]:
        subjects = subjects_in(self.claim.left, self.claim.right)
        if (
            not (subjects or self.step.cited or self.hunt.found or self._has_recursion)
            and len(parts_of(self.claim)) == 1
        ):
            subjects = long_runs_in(self.claim)  # it is said to have a formula, so its recurrence may show that
        if self.hunt.found or not subjects or self.hunt.small():
            return ()
        search = FormulasFirst(reasons, not self.step.cited, subjects)
        self.fact = search.prove(self.claim)
        return (tuple(search.used) or ("arithmetic",)) if self.fact else ()

    def _by_citation(self, search: Search, general: Conditions) -> tuple[str, ...]:
        if "compute" in search.reasons and self._compute():
            return ("compute",)
        if not self.hunt.found and search.first(BRIEF):
            return self._accept(search)
        if self.hunt.found or self.hunt.early(search.misses):
            return ()
        if used := self._by_formulas(search.reasons):
            return used
        if not self.hunt.found and self._persist(search):
            return self._accept(search)
        if self.step.induction and not self.hunt.found and (wider := self.claim.under(general)) != self.claim:
            search = Search(wider, search.reasons)  # one value that was set leaves no n-1 to start from
            if search.first() or search.retry():
                return self._accept(search)
        return ()

    def _by_search(self, search: Search) -> tuple[str, ...]:
        if search.first(BRIEF):
            return self._accept(search)
        if self._finite() and self._compute():
            return ("compute",)
        if self.hunt.found or self.hunt.early(search.misses):
            return ()
        if self._has_recursion and not self.hunt.small() and (found := along_recursion(self.claim, search.reasons)):
            return self._accept(found)
        if used := self._by_formulas(search.reasons):
            return used
        if not self.hunt.found and (found := self._among_laws(search)):
            return self._accept(found)
        if not self.hunt.found and self._persist(search):
            return self._accept(search)
        return () if self.hunt.found else self._with_more(search.reasons, accept=True)

    def _persist(self, search: Search) -> bool:
        """After a brief attempt: the costly ones, unless the step is false at a small value."""
        if isinstance(self.claim.left, Filter):  # a search among laws costs less than evaluation, and tests as it goes
            return search.by_laws() or (not self.hunt.small(search.suspects) and search.persist())
        return not self.hunt.small() and search.persist()

    def _among_laws(self, search: Search) -> Search | None:
        """A search that may also use the file's own laws, and an induction on the index of C or F."""
        name = recursion_in(self.claim)
        laws = [x for claims in self.theorems.values() for x in claims if isinstance(x.claim.left, Filter)]
        if not (name or laws) or (not isinstance(self.claim.left, Filter) and self.hunt.small()):
            return None
        reasons = replace(search.reasons, theorems=tuple(laws[-2 * RECENT_THEOREMS :]), induction=name)
        return wider if (wider := Search(self.claim, reasons)).by_laws() else None

    def _with_more(self, reasons: Reasons, *, accept: bool) -> tuple[str, ...]:
        """Every rule, with one earlier theorem or with an induction."""
        recent = [self.theorems[name] for name in list(self.theorems)[: -RECENT_THEOREMS - 1 : -1]]
        options = [replace(reasons, theorems=known) for known in recent]
        options += [replace(reasons, induction=name) for name in self.claim.parameters[:2] if not self._finite()]
        for option in options:
            search = Search(self.claim, option)
            if search.first(BRIEF * 2) or search.retry(BRIEF):
                return self._accept(search) if accept else needed_reasons(search)
        return ()

    def _suggestion(self, search: Search) -> tuple[str, ...]:
        finite = self._finite()
        if search.first(BRIEF) or (not finite and self._has_other_proof(search)):
            return needed_reasons(search)
        if finite and self._compute(accept=False):
            return ("compute",)
        if self.hunt.found or self.unproved:
            return ()
        return self._with_more(search.reasons, accept=False)

    def _has_other_proof(self, search: Search) -> bool:
        if search.by_laws() or (search.obstacle is not None and search.first()):
            return True
        return search.by_summation() or search.by_events() or search.retry(2 * BRIEF)

    def _accept(self, search: Search) -> tuple[str, ...]:
        self.fact = restricted(search.fact, self.claim) if search.fact else None
        return (search.used or ("arithmetic",)) if self.step.cited else needed_reasons(search)

    def _finite(self) -> bool:
        return all(self.claim.conditions.span(Affine.of(name)) is not None for name in self.claim.parameters)

    def _compute(self, *, accept: bool = True) -> bool:
        if self.hunt.undecided and not accept:
            return False
        try:
            result = computed(self.claim)
        except ExpcalcError as error:
            self._obstacle = error if accept else self._obstacle
            if not self.claim.parameters:
                self.hunt.undecided.append(({}, 1))
                self.hunt.obstacle = error
            return False
        if isinstance(result, Fact):
            self.fact = result if accept else None
            return True
        self.hunt.test([result], 1)
        return False
