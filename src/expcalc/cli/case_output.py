"""Printing the last line of each case of a derivation, as `eval`, `rewrite` and `derive` do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from expcalc.api.documents import remaining_comment
from expcalc.api.expression_context import Scope
from expcalc.api.names import schemes_in
from expcalc.api.term_results import cases_of
from expcalc.cli.output import STATUS, Output
from expcalc.model.document import Document
from expcalc.model.terms import events_in
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    from expcalc.proving.report import Derivation

COMMENT_COLUMN = 70


def results_data(output: Output, derivation: Derivation, scope: Scope) -> dict[str, Any]:
    found = cases_of(derivation, scope)
    cases = [{"where": case.conditions, "formula": text(case.result, ascii=output.prints_ascii)} for case in found]
    # Written as in the formulas, since the derivation's own names for layers are not shown with them.
    parts = events_in(*(case.result for case in found)) if derivation.remaining else ()
    remaining = [text(x, ascii=output.prints_ascii) for x in parts]
    schemes = schemes_in(*(case.result for case in found))
    return {
        "formula": cases[0]["formula"] if len(cases) == 1 else None,
        "cases": cases,
        "remaining": remaining,
        "definitions": [text(Document((x,)), ascii=output.prints_ascii).rstrip() for x in schemes],
    }


def print_results(output: Output, derivation: Derivation, scope: Scope) -> int:
    """The sequences that are called, then a line for each case. Conditions go in comments, so that it parses again."""
    data = results_data(output, derivation, scope)
    lines = [case["formula"] for case in data["cases"]]
    if len(lines) > 1:
        width = min(max(map(len, lines)), COMMENT_COLUMN)
        lines = [f"{case['formula']:{width}}  # where {case['where']}" for case in data["cases"]]
    lines = [*data["definitions"], *lines]
    output.require_spellable("".join(lines))
    output.emit("\n".join([*lines, *remaining_comment(data["remaining"])]), data)
    return status_of(derivation)


def print_latex(output: Output, derivation: Derivation, scope: Scope) -> int:
    """The result for math mode, as `cases` if it has several, after the definitions of its sequences."""
    from expcalc.syntax.write.latex_formula import LatexNotation

    write, found = LatexNotation(), cases_of(derivation, scope)
    for scheme in schemes_in(*(case.result for case in found)):
        for head, body, where in write.clauses(scheme):
            output.print(f"{head} := {' '.join(body)}" + (where and rf" \quad \text{{if }} {where}") + r" \\")
    rows = [rf"{write(x.result)} & \text{{if }} {', '.join(map(write.comparison, x.where))}" for x in found]
    output.print("\\begin{cases}\n" + " \\\\\n".join(rows) + "\n\\end{cases}" if rows[1:] else write(found[0].result))
    return status_of(derivation)


def status_of(derivation: Derivation) -> int:
    return STATUS["open" if derivation.remaining else "proved"]
