"""The decorators that give a command the shared options, and the handling of its errors.

@command("expcalc dnf 'C(3)' --count")      # examples for --help; adds --json, --ascii, --effort and --memory
@click.argument("filter_text", metavar="FILTER")
@definitions()                              # adds --file, --define and --set, and passes `scope`
def dnf(output: Output, scope: Scope, filter_text: str) -> int | None:   # returns the exit status
    node = scope.filter(argument_text(filter_text))
    output.emit(text, data)
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import click

from expcalc.api.arguments import blaming
from expcalc.api.expression_context import Scope
from expcalc.api.user_limits import limits
from expcalc.base.errors import BudgetError, ExpcalcError, LimitError, Place
from expcalc.base.limits import Limits
from expcalc.cli import progress
from expcalc.cli.files import decoded, load
from expcalc.cli.output import Output, SpelledHelp
from expcalc.model.document import Document

Callback = Callable[..., int | None]


class _Command(SpelledHelp):
    """A command that takes a formula with a leading minus sign as an argument, and not as options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if any(parameter.name == "expression" for parameter in self.params):
            # A formula may start with a minus sign. A space before it keeps click from reading it as options.
            args = [f" {arg}" if re.match(r"-[^-]", arg) and arg != "-h" else arg for arg in args]
        return super().parse_args(ctx, args)


def command(*examples: str) -> Callable[[Callback], click.Command]:
    """Make a command of a function that takes `output` and returns its exit status, or None for 0."""

    def decorate(function: Callback) -> click.Command:
        @functools.wraps(function)
        def callback(json: bool, ascii: bool, effort: float, memory: int, **arguments: Any) -> int:
            output = Output(json, ascii)
            try:
                with blaming(), limits(effort=effort, memory_mib=memory), progress.bar(ascii):
                    return function(output=output, **arguments) or 0
            except ExpcalcError as error:
                return output.fail(error)

        epilog = "\b\nExamples:\n" + "\n".join(f"  {example}" for example in examples)
        made = click.command(function.__name__, cls=_Command, epilog=epilog)(callback)
        made.params += [
            click.Option(["--json"], is_flag=True, help="Print one JSON document, also for errors."),
            click.Option(["--ascii"], is_flag=True, is_eager=True, help="Print the ASCII forms of the notation."),
            click.Option(
                ["--effort"], type=float, default=Limits.effort, metavar="FACTOR", help="Multiply every budget of work."
            ),
            click.Option(
                ["--memory"],
                type=int,
                default=Limits.memory_mib,
                metavar="MIB",
                show_default=True,
                help="Memory for exact evaluation.",
            ),
        ]
        return made

    return decorate


def _values(ctx: click.Context, parameter: click.Parameter, settings: Sequence[str]) -> dict[str, int]:
    values: dict[str, int] = {}
    for setting in (part for listed in settings for part in listed.split(",")):
        match = re.fullmatch(r"\s*([^\s=]+)\s*=\s*([-+]?[0-9]{1,100})\s*", setting)
        if not match:
            raise click.BadParameter(f"{setting!r} is not a name and an integer, as in n=3")
        if values.setdefault(match[1], int(match[2])) != int(match[2]):
            raise click.BadParameter(f"{match[1]} is given two values")
    return values


set_option = click.option(
    "--set", "values", multiple=True, callback=_values, metavar="NAME=VALUE", help="Give a parameter a value."
)


def definitions(*, params: bool = False) -> Callable[[Callback], Callback]:
    """Add --file, --define, --set and if asked --param, and pass the function the `scope` that they make."""

    def decorate(function: Callback) -> Callback:
        @functools.wraps(function)
        def callback(
            file: Sequence[str], define: Sequence[str], values: dict[str, int], param: Sequence[str] = (), **rest: Any
        ) -> int | None:
            if len(file) > 1:
                raise ExpcalcError("--file can be given only once")
            document = load(file[0]) if file else Document()
            try:
                with blaming():
                    scope = Scope.of(document, list(map(decoded, param)), values, list(map(decoded, define)))
                    return function(scope=scope, **rest)
            except (LimitError, BudgetError) as error:
                raise error.at(Place(document.file) if file else None) from None

        result: Callback = set_option(callback)
        if params:
            result = click.option("--param", multiple=True, metavar="CONDITIONS", help="Declare parameters: 'n >= 1'.")(
                result
            )
        result = click.option(
            "--define", multiple=True, metavar="DEFINITION", help="Name a layer, filter or term: 'B = ⋁^1 X'."
        )(result)
        return click.option("--file", multiple=True, metavar="FILE", help="Bring in a file's definitions.")(result)

    return decorate
