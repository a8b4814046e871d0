"""What a check found, as data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from expcalc.model.document import Document, Notice, Step, Theorem

Verdict = Literal["proved", "open", "refuted"]


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    return "refuted" if "refuted" in found else "open" if "open" in found else "proved"


@dataclass(frozen=True)
class Witness:
    """Where a step is false, and the exact values of its two sides there, as text."""

    values: Mapping[str, int]
    left: str
    right: str
    p: str | None = None  # for an inequality: a value of p at which it fails
    word: str | None = None  # on a stationary source: one period, 0 for low and 1 for high, with rows parted by "/"
    input: Mapping[str, int] | None = None  # for filters: x[site] is 0 or 1 at each site that matters


@dataclass(frozen=True)
class StepReport:
    """The verdict on one step, with its explanation.

    `message` is one line, such as "this step is false at n = 4". `notes` explain it, and `hints` advise.
    """

    step: Step
    verdict: Verdict
    rules: tuple[str, ...]  # the reasons cited or, for a step with no `by`, the reasons found
    message: str
    notes: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    witness: Witness | None = None
    suggestion: tuple[str, ...] = ()  # reasons that do prove an open step


@dataclass(frozen=True)
class TheoremReport:
    """The verdict on one theorem, and on each of its steps.

    `scope` says what the verdict covers: "for every n >= 1", "for n = 3", or "" with no parameters.
    """

    theorem: Theorem
    file: str
    verdict: Verdict
    scope: str
    steps: tuple[StepReport, ...]


@dataclass(frozen=True)
class FileReport:
    """The verdicts on the theorems of a document, after those of the documents that it imports.

    `skipped` are the theorems whose `where` excludes `values`.
    """

    document: Document
    theorems: tuple[TheoremReport, ...]
    values: Mapping[str, int] = field(default_factory=dict)
    skipped: tuple[Theorem, ...] = ()
    warnings: tuple[Notice, ...] = ()
    unchecked: tuple[Notice, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return worst(theorem.verdict for theorem in self.theorems)


@dataclass(frozen=True)
class Derivation:
    """A checked document that rewrites one term. Each theorem is a case of the parameters, ending in its result."""

    document: Document
    remaining: tuple[str, ...] = ()  # the events, as text, at which the rules ran out
    lemmas: tuple[str, ...] = ()  # the theorems that only serve the cases
