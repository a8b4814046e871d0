"""`expcalc describe`: prints the window, robustness and moments of filters, side by side."""

from __future__ import annotations

from collections.abc import Sequence

import click

from expcalc.analysis.tables import as_text
from expcalc.api import analysis
from expcalc.api.expression_context import Scope
from expcalc.api.objects import Filter
from expcalc.cli.files import argument_text
from expcalc.cli.options import command, definitions
from expcalc.cli.output import Output


@command(
    "expcalc describe 'L(2) U(2)'",
    "expcalc describe 'M(2)' 'L(2) U(2)' 'C(2)' --noise norm",
    "expcalc describe 'M(1)' --noise 't(3)' --json",
)
@click.argument("texts", metavar="FILTER...", nargs=-1, required=True)
@click.option("--noise", default="uniform", show_default=True, metavar="NAME", help="A distribution of scipy.stats.")
@definitions()
def describe(output: Output, scope: Scope, texts: Sequence[str], noise: str) -> None:
    """Tabulate what filters do to noise.

    Gives the window, robustness, laws, output mean and variance, rank selection probabilities and phi.
    """
    table = analysis.describe([Filter._of(scope.filter(argument_text(text))) for text in texts], noise=noise)
    if output.json:
        output.print_json((table if len(table) > 1 else table[0]).to_json())
    else:  # the ASCII forms are wider, so they are put in before the columns are lined up
        output.print(as_text([each._facts for each in table], ascii=output.prints_ascii))
