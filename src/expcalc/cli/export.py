"""`expcalc export`: checks a file, and typesets it with its verdicts."""

from __future__ import annotations

import os

import click

from expcalc.api.arguments import blaming
from expcalc.api.checking import report_on
from expcalc.api.report_text import summary
from expcalc.base.errors import ExpcalcError, Place
from expcalc.cli.files import load, write_file
from expcalc.cli.options import command
from expcalc.cli.output import STATUS, Output


@command(
    "expcalc export examples/lu_operators.exc --to latex",
    "expcalc export examples/lu_operators.exc --to latex --standalone -o lu.tex",
)
@click.argument("file")
@click.option("--to", type=click.Choice(["latex"]), default="latex", expose_value=False, help="The format.")
@click.option("--standalone", is_flag=True, help="Write a whole document, not a fragment.")
@click.option("-o", "--output", "target", default="-", metavar="FILE", help="Write to this file.")
def export(output: Output, file: str, standalone: bool, target: str) -> int:
    """Check a file, and typeset it.

    Each step that is not proved is marked, and the exit status is that of `check`. A FILE of - is standard input.
    """
    if "-" not in (file, target) and os.path.exists(file) and os.path.exists(target) and os.path.samefile(file, target):
        raise ExpcalcError("the output would overwrite the input", Place(target))
    if target.lower().endswith(".pdf"):
        raise ExpcalcError("the output is LaTeX, not PDF", Place(target), "write a .tex file, and run pdflatex on it")
    document = load(file)
    report = report_on(document, {})
    with blaming(document.file):
        latex = report.latex(standalone)
    if target != "-":
        write_file(target, latex.encode())
    if output.json:
        output.print_json({"verdict": report.verdict, "latex": latex})
    elif target == "-":
        output.print(latex)
    if not report:
        output.warn(f"{document.file}: {summary([report._report])}; the steps that are not proved are marked")
    return STATUS[report.verdict]
