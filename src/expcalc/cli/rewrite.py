"""`expcalc rewrite`: applies the given rules to an expression, and prints the result."""

from __future__ import annotations

import click

from expcalc.api.documents import reason_names
from expcalc.api.expression_context import Scope
from expcalc.api.term_results import derivation_of
from expcalc.cli.case_output import print_results
from expcalc.cli.files import argument_text
from expcalc.cli.options import command, definitions
from expcalc.cli.output import Output


@command(
    "expcalc rewrite '(¬0..¬n)_X' --by runs --param 'n >= 0'",
    "expcalc rewrite '(0, 1)_B' --define 'B = ⋁^2 X' --by unfold,independence",
)
@click.argument("expression")
@click.option("--by", multiple=True, required=True, metavar="RULES", help="Rules, or theorems of --file, with commas.")
@definitions(params=True)
def rewrite(output: Output, scope: Scope, expression: str, by: tuple[str, ...]) -> int:
    """Apply the named rules, and print the result.

    There is one line for each case of the parameters. An EXPRESSION of - is standard input.
    """
    return print_results(output, derivation_of(scope.term(argument_text(expression)), scope, reason_names(by)), scope)
