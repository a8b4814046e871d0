"""`expcalc check`: checks each step of the theorems in files, and prints the verdicts."""

from __future__ import annotations

from typing import Any

import click

from expcalc.api.checking import report_on, require_declared
from expcalc.api.report_text import report_text, summary
from expcalc.api.reports import Report
from expcalc.base.errors import ExpcalcError
from expcalc.cli.files import load
from expcalc.cli.options import command, set_option
from expcalc.cli.output import STATUS, UNUSABLE, Output, error_data, error_status
from expcalc.model.document import Document
from expcalc.proving.report import worst


@command(
    "expcalc check examples/lu_operators.exc",
    "expcalc check examples/paper.tex --strict",
    "expcalc check examples/*.exc --quiet",
    "expcalc check examples/wrong/late_failure.exc --set n=3 --json",
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@set_option
@click.option("--quiet", "-q", is_flag=True, help="Show only the steps that need attention.")
@click.option("--strict", is_flag=True, help="Count a display that could not be checked as open.")
def check(output: Output, files: tuple[str, ...], values: dict[str, int], quiet: bool, strict: bool) -> int:
    """Check every step of every theorem, or every display of a LaTeX paper.

    A FILE is a .exc or .tex file, or - for standard input. The exit status is 0 if all is proved, 1 if a step is
    refuted, 3 if one is open, and 2 if a file cannot be used.
    """
    reports: list[Report] = []
    errors: list[ExpcalcError] = []

    def note(error: ExpcalcError) -> None:
        errors.append(error)
        if not output.json:
            output.print_error(error)

    documents: list[Document] = []
    for file in dict.fromkeys(files):
        try:
            documents.append(load(file))
        except ExpcalcError as error:
            note(error)
    if not errors:  # else the file that could not be read may be the one that declares them
        require_declared(values, documents)
    for document in documents:
        try:
            reports.append(report_on(document, values))
        except ExpcalcError as error:
            note(error)
            continue
        if not output.json:
            shown = report_text(reports[-1]._report, steps=not quiet, ascii=output.prints_ascii, paint=output.painted)
            output.print(shown if quiet else shown + "\n\n")

    if output.json:
        output.print_json(_data(reports, errors))
    elif reports:
        unchecked = f"; {len(errors)} file{'s' * (len(errors) > 1)} could not be checked" if errors else ""
        output.print(summary([report._report for report in reports], output.painted) + unchecked)
    statuses = {STATUS[report.verdict] for report in reports} | set(map(error_status, errors))
    if strict and any(not notice.is_intended for report in reports for notice in report._report.unchecked):
        statuses.add(STATUS["open"])
    return next(
        status for status in (UNUSABLE, STATUS["refuted"], STATUS["open"], STATUS["proved"]) if status in statuses
    )


def _data(reports: list[Report], errors: list[ExpcalcError]) -> dict[str, Any]:
    parts = [report.to_json() for report in reports]
    data: dict[str, Any] = {"verdict": "error" if errors else worst(report.verdict for report in reports)}
    for key in ("theorems", "skipped", "unchecked", "warnings"):
        data[key] = [item for part in parts for item in part[key]]
    if errors:
        data |= {"error": error_data(errors[0]), "errors": list(map(error_data, errors))}
    return data
