"""`expcalc derive`: prints a checked derivation of a formula for an expression."""

from __future__ import annotations

import click

from expcalc.api.documents import derivation_text
from expcalc.api.expression_context import Scope
from expcalc.api.term_results import derivation_of
from expcalc.cli.case_output import results_data, status_of
from expcalc.cli.files import argument_text
from expcalc.cli.options import command, definitions
from expcalc.cli.output import Output


@command(
    "expcalc derive 'phi(open(square(2)))'",
    "expcalc derive 'phi(L(n) U(n))' --param 'n >= 1' > lu.exc",
    "expcalc derive '(0, ¬1)_B' --define 'B = ⋁^1 X'",
)
@click.argument("expression")
@definitions(params=True)
def derive(output: Output, scope: Scope, expression: str) -> int:
    """Rewrite down to p and q, and print the proof.

    The proof is a file that `check` accepts, with one theorem for each case of the parameters. Where the rules run out
    it holds the steps so far, and the exit status is 3. An EXPRESSION of - is standard input.
    """
    derivation = derivation_of(scope.term(argument_text(expression)), scope)
    file = derivation_text(derivation.document, derivation.remaining, ascii=output.prints_ascii)
    output.require_spellable(file)
    output.emit(file, {**results_data(output, derivation, scope), "text": file})
    return status_of(derivation)
