"""What a check found, as attributes, JSON, text and LaTeX."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any

from expcalc.api.arguments import guarded
from expcalc.api.immutable import Immutable
from expcalc.api.report_text import report_text, summary
from expcalc.base.errors import Place
from expcalc.model.conditions import settings
from expcalc.model.document import Document, Theorem
from expcalc.proving.report import FileReport, StepReport, TheoremReport, Verdict

_NOWHERE = Place("")


@dataclass(frozen=True)
class CheckedStep:
    """The verdict on one step. The fields are its keys in JSON."""

    line: int
    column: int
    verdict: Verdict
    rules: list[str]
    message: str
    notes: list[str]
    hints: list[str]
    suggestion: list[str]
    witness: dict[str, int] | None
    counterexample: dict[str, Any] | None


@dataclass(frozen=True)
class CheckedTheorem:
    """The verdict on one theorem, with its steps. The fields are its keys in JSON."""

    file: str
    name: str
    line: int
    verdict: Verdict
    scope: str
    steps: list[CheckedStep]


@dataclass(frozen=True)
class UncheckedDisplay:
    """A display of a paper that has no verdict. The fields are its keys in JSON."""

    file: str
    line: int
    reason: str


@dataclass(frozen=True)
class ReadingWarning:
    """A place that was read in one of two likely ways. The fields are its keys in JSON."""

    file: str
    line: int
    column: int
    message: str
    hint: str | None


class Report(Immutable):
    """The verdicts on a document. It is true only when every theorem is proved; a paper may still have `unchecked`."""

    _report: FileReport

    @property
    def verdict(self) -> Verdict:
        """The worst verdict of any step: "refuted", then "open", then "proved"."""
        return self._report.verdict

    @property
    def theorems(self) -> list[CheckedTheorem]:
        """Those of the imported files, then the document's own."""
        return [_checked_theorem(theorem) for theorem in self._report.theorems]

    @property
    def unchecked(self) -> list[UncheckedDisplay]:
        """The displays of a paper that could not be read, or were skipped."""
        return [UncheckedDisplay(x.place.file, x.place.line, x.message) for x in self._report.unchecked]

    @property
    def warnings(self) -> list[ReadingWarning]:
        """The places that were read in one of two likely ways."""
        found = self._report.warnings
        return [ReadingWarning(x.place.file, x.place.line, x.place.column, x.message, x.hint) for x in found]

    def to_json(self) -> dict[str, Any]:
        """What `expcalc check --json` prints."""
        skipped = [{"file": (t.place or _NOWHERE).file, "name": t.name} for t in self._report.skipped]
        data = {"verdict": self.verdict, "theorems": list(map(asdict, self.theorems)), "skipped": skipped}
        return data | {"unchecked": list(map(asdict, self.unchecked)), "warnings": list(map(asdict, self.warnings))}

    def latex(self, standalone: bool = False) -> str:
        """The document as a LaTeX fragment, or a whole document, with a mark on each step that is not proved."""
        return self._latex(standalone=bool(standalone))

    def _repr_latex_(self) -> str:
        from expcalc.syntax.write.latex_document import notebook_display
        from expcalc.syntax.write.latex_formula import escaped

        rows = (self._latex(notebook=True).strip("$"), rf"\textbf{{{escaped(summary([self._report]))}}}")
        return notebook_display(rows)

    @guarded
    def _latex(self, **form: bool) -> str:
        from expcalc.syntax.write.latex_document import latex_document

        verdicts = {(t.theorem.name, i): s.verdict for t in self._report.theorems for i, s in enumerate(t.steps)}
        return latex_document(_as_checked(self._report), verdicts, **form)

    def __eq__(self, other: object) -> bool:
        return self._report == other._report if isinstance(other, Report) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._report.document)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @guarded
    def __str__(self) -> str:
        return f"{report_text(self._report)}\n\n{summary([self._report])}"

    def __repr__(self) -> str:
        return f"<Report: {summary([self._report])}>"


def _as_checked(report: FileReport) -> Document:
    """The document with the reasons found, and held to the values given, so that it claims only what was checked."""
    values = {name: value for name, value in report.values.items() if name in report.document.params}
    checked = {found.theorem.name: found for found in report.theorems}

    def annotated(theorem: Theorem) -> Theorem:
        found = checked[theorem.name]
        steps = (x.step if x.step.cited else replace(x.step, reasons=x.rules) for x in found.steps)
        first, *others = (
            replace(claim, steps=tuple(islice(steps, len(claim.steps))), where=claim.where + settings(values))
            for claim in found.theorem.claims
        )
        return replace(first, also=tuple(others))

    statements = [
        annotated(statement) if isinstance(statement, Theorem) else statement
        for statement in report.document.statements
        if not isinstance(statement, Theorem) or statement.name in checked
    ]
    return Document(tuple(statements))


def _checked_theorem(found: TheoremReport) -> CheckedTheorem:
    line = (found.theorem.place or _NOWHERE).line
    steps = [_checked_step(step) for step in found.steps]
    return CheckedTheorem(found.file, found.theorem.name, line, found.verdict, found.scope, steps)


def _checked_step(found: StepReport) -> CheckedStep:
    place, witness = found.step.place or _NOWHERE, found.witness
    counterexample = None
    if witness:
        inputs = None if witness.input is None else dict(witness.input)
        counterexample = {
            "left": witness.left,
            "right": witness.right,
            "p": witness.p,
            "word": witness.word,
            "input": inputs,
        }
    return CheckedStep(
        line=place.line,
        column=place.column,
        verdict=found.verdict,
        rules=list(found.rules),
        message=found.message,
        notes=list(found.notes),
        hints=list(found.hints),
        suggestion=list(found.suggestion),
        witness=dict(witness.values) if witness else None,
        counterexample=counterexample,
    )
