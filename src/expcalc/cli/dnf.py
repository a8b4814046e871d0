"""`expcalc dnf`: prints a filter as a max of mins, or as a min of maxes."""

from __future__ import annotations

import click

from expcalc.analysis.dnf_text import working, working_text
from expcalc.api import analysis
from expcalc.api.expression_context import Scope
from expcalc.api.objects import Filter
from expcalc.cli.files import argument_text
from expcalc.cli.options import command, definitions
from expcalc.cli.output import Output


@command(
    "expcalc dnf '⋁^1 ⋀^2 ⋁^3' --steps",
    "expcalc dnf 'C(5)' --count",
    "expcalc dnf 'M(1) M(1)' --cnf | expcalc describe -",
)
@click.argument("text", metavar="FILTER")
@click.option("--cnf", is_flag=True, help="Give the clauses instead of the conjunctions.")
@click.option("--count", is_flag=True, help="Count the terms without listing them.")
@click.option("--steps", is_flag=True, help="First show the blowing up, condensing and switching.")
@definitions()
def dnf(output: Output, scope: Scope, text: str, cnf: bool, count: bool, steps: bool) -> None:
    """Write a filter as its minimal conjunctions or clauses.

    The result is a stack(...) filter, in which & is min and | is max.
    """
    node = scope.filter(argument_text(text))
    form = (analysis.cnf if cnf else analysis.dnf)(Filter._of(node))
    found = working(node, cnf) if steps else None
    if output.json:
        data = {"count": str(form.count)} if count else form.to_json()
        if found:
            data |= {"stages": found.stages, "steps": [{"move": move, "formula": each} for move, each in found.steps]}
        output.print_json(data)
    else:
        result = str(form.count if count else form)
        output.print(f"{working_text(found)}\n\n{result}" if found else result)
