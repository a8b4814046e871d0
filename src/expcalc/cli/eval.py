"""`expcalc eval`: prints the exact value of an expression."""

from __future__ import annotations

from collections.abc import Sequence

import click

from expcalc.api.by_site import chances_json, read_chances, value_by_site
from expcalc.api.expression_context import Scope
from expcalc.api.polynomial import Polynomial, fraction_text
from expcalc.api.term_results import METHODS, derivation_of, polynomial_of
from expcalc.base.errors import ExpcalcError
from expcalc.cli.case_output import print_latex, print_results
from expcalc.cli.files import argument_text
from expcalc.cli.options import command, definitions
from expcalc.cli.output import Output
from expcalc.syntax.write.polynomial_term import BASES


@command(
    "expcalc eval 'phi(L(2) U(2))' --basis p",
    "expcalc eval '(0, ¬1)_B' --define 'B = ⋁^1 X'",
    "expcalc eval 'phi(C(n))' --set n=30 --at 1/2",
    "expcalc eval 'phi(M(1))' --at 0.1 --at 'x[0]=0.9'",
    "expcalc eval 'phi(L(n) U(n))' --param 'n >= 1'",
)
@click.argument("expression")
@definitions(params=True)
@click.option(
    "--at", multiple=True, metavar="P", help="Give the exact value at this p, such as 1/2, or for one site 'x[0]=0.9'."
)
@click.option("--basis", type=click.Choice(BASES), default="short", help="How to write the polynomial.")
@click.option("--method", type=click.Choice(METHODS), default="auto", help="How to evaluate.")
@click.option("--latex", is_flag=True, help="Write the value as LaTeX.")
def eval(output: Output, scope: Scope, expression: str, at: Sequence[str], basis: str, method: str, latex: bool) -> int:
    """Give the exact value of an expression.

    It is a polynomial in p and q, or a formula in the parameters that have no value. An EXPRESSION of - is standard
    input.
    """
    if latex and output.json:
        raise ExpcalcError("--latex and --json cannot be given together")
    term = scope.term(argument_text(expression))
    if free := sorted(scope.fixed(term).variables):
        asked = {
            "--at": bool(at),
            "--basis": basis != "short",
            f"--method {method}": method not in ("auto", "rewrite"),
        }
        if option := next((option for option, given in asked.items() if given), None):
            raise ExpcalcError(f"{option} needs a value for {free[0]}", hint=f"give one, as in --set {free[0]}=3")
        return (print_latex if latex else print_results)(output, derivation_of(term, scope), scope)
    if at:
        chances = read_chances(at)
        exact = value_by_site(term, scope, method, chances)
        value = fraction_text(exact)
        shown = Polynomial([exact]).latex() if latex else value
        output.emit(shown, {"formula": value, **chances_json(chances), "value": value})
    elif latex:
        output.print(polynomial_of(term, scope, method).latex(basis))
    elif output.json:
        output.print_json(polynomial_of(term, scope, method).to_json(basis))
    else:
        output.print(polynomial_of(term, scope, method).format(basis))
    return 0
