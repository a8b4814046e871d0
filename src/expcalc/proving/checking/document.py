"""Checking a document: its imports, then each theorem in turn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

from expcalc.base.errors import ExpcalcError, Place
from expcalc.base.recursion import deep_recursion
from expcalc.kernel.cases import remembering
from expcalc.kernel.facts import chained, statement, step_claims
from expcalc.model.conditions import Conditions, point_text, settings
from expcalc.model.document import Definition, Document, Import, Notice, Theorem
from expcalc.model.node import walk
from expcalc.model.reasons import BUILTIN_REASONS
from expcalc.proving.checking import messages
from expcalc.proving.checking.corrections import correction
from expcalc.proving.checking.step import StepCheck
from expcalc.proving.reasons import hiding
from expcalc.proving.report import FileReport, StepReport, TheoremReport, worst
from expcalc.proving.rules import Known, rules, rules_for

NO_VALUES: Mapping[str, int] = MappingProxyType({})
MAX_CAUSES = 10


def check_document(document: Document, values: Mapping[str, int] = NO_VALUES) -> FileReport:
    """The verdict on every step. `values` narrows the parameters of those names, here and in imported files."""
    own = {name: value for name, value in values.items() if name in document.params}
    if not Conditions.of(document.comparisons).fixing(own).feasible:
        conditions = ", ".join(map(str, document.comparisons))
        raise ExpcalcError(f"{point_text(own)} does not meet {conditions}", Place(document.file))
    checker = Checker(values)
    checker.check(document)
    if not checker.reports:
        why = f" that applies for {point_text(own)}" if checker.skipped else ""
        if document.is_paper and not why:
            raise _nothing_checked(document, checker.unchecked)
        raise ExpcalcError(f"there is no theorem to check{why}", Place(document.file))
    notices = tuple(checker.warnings), tuple(checker.unchecked)
    return FileReport(document, tuple(checker.reports), own, tuple(checker.skipped), *notices)


def _nothing_checked(paper: Document, unchecked: Sequence[Notice]) -> ExpcalcError:
    if not unchecked:
        hint = "displays are checked, and an inline formula after the comment `% expcalc: check`"
        return ExpcalcError("there is no display with a claim to check", Place(paper.file), hint)
    causes = [f"{x.place.file}:{x.place.line}: {x.message}" for x in unchecked[:MAX_CAUSES]]
    causes += [f"and {len(unchecked) - MAX_CAUSES} more"] * (len(unchecked) > MAX_CAUSES)
    return ExpcalcError("no display could be checked", Place(paper.file), "\n  ".join(causes))


class Checker:
    """Checks documents, and keeps their proved theorems for later steps to cite."""

    def __init__(self, values: Mapping[str, int] = NO_VALUES) -> None:
        self.values = values
        self.proved: dict[str, tuple[Known, ...]] = {}
        self.reports: list[TheoremReport] = []
        self.skipped: list[Theorem] = []
        self.warnings: list[Notice] = []
        self.unchecked: list[Notice] = []
        self._named: set[str] = set()  # the theorems so far, proved or not
        self._seen: set[int] = set()

    def check(self, document: Document) -> None:
        self._seen.add(id(document))
        self.warnings += document.warnings
        self.unchecked += document.unchecked
        values = {name: value for name, value in self.values.items() if name in document.params}
        if not Conditions.of(document.comparisons).fixing(values).feasible:
            values = {}  # in an imported file, the name is of another parameter
        with deep_recursion(), rules_for(document):
            for item in document.statements:
                if isinstance(item, Import) and id(item.document) not in self._seen:
                    self.check(item.document)
                elif isinstance(item, Theorem):
                    try:
                        self._check_theorem(item, document, values)
                    except ExpcalcError as error:
                        if not document.is_paper:
                            raise error.at(item.place or Place(document.file)) from None
                        self.unchecked.append(Notice(item.place or Place(document.file), error.message, error.hint))

    def _check_theorem(self, theorem: Theorem, document: Document, values: Mapping[str, int]) -> None:
        self.proved.pop(theorem.name, None)
        self._named.discard(theorem.name)
        claims = [x for x in theorem.claims if x.conditions.fixing(values).feasible or not x.conditions.feasible]
        if not claims:
            self._named.add(theorem.name)
            self.skipped.append(theorem)
            return
        checked = [self._check_claim(claim, document, values) for claim in claims]
        self._named.add(theorem.name)
        steps = tuple(step for own, _ in checked for step in own)
        verdict = worst(step.verdict for step in steps)
        if verdict == "proved":
            self.proved[theorem.name] = tuple(known for _, known in checked if known)
        scope = "; ".join(filter(None, dict.fromkeys(messages.scope(claim, values) for claim in claims)))
        theorem = replace(claims[0], also=tuple(claims[1:]), place=theorem.place)
        file = theorem.place.file if theorem.place and document.is_paper else document.file
        self.reports.append(TheoremReport(theorem, file, verdict, scope, steps))

    def _check_claim(
        self, theorem: Theorem, document: Document, values: Mapping[str, int]
    ) -> tuple[list[StepReport], Known | None]:
        """The reports on the steps of one chain, and what it proves."""
        narrowed = replace(theorem, where=theorem.where + settings(values))
        statement(narrowed)  # refuses a chain that claims nothing, before any step is checked
        if document.is_paper:  # where a name can be defined again, so only those that the chain uses are sure
            document = Document(tuple(x for x in walk(*theorem.sides) if isinstance(x, Definition)))
        steps, facts, built_in = [], [], {*BUILTIN_REASONS, *rules().claims}
        for step, claim in zip(theorem.steps, step_claims(narrowed), strict=True):
            unproved = [x for x in step.reasons if x not in self.proved and (x in self._named or x not in built_in)]
            check = StepCheck(step, claim, document, self.proved, unproved)
            with remembering(), hiding({*self._named, theorem.name}):
                report = check.run(theorem, narrowed.conditions)
            if (report.verdict == "proved") != (check.fact is not None and check.fact.claim == claim):
                raise RuntimeError("a step is proved exactly when the kernel has made it a fact")
            if values and check.fact:
                report = replace(report, message=f"{report.message} for {point_text(values)}")
            if report.witness:
                report = replace(report, hints=report.hints + correction(theorem, claim, report.witness.values))
            steps.append(report)
            facts += [check.fact] if check.fact else []
        if len(facts) < len(steps):
            return steps, None
        fact = chained(narrowed, facts)
        return steps, Known(theorem.name, fact.claim, fact, narrowed, settings(values))
