"""The command line. Each command is a module named like it, which is loaded only when it is needed."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import click

from expcalc.base.advice import on_command_line
from expcalc.base.errors import ExpcalcError
from expcalc.cli.interrupts import stop_on_interrupt
from expcalc.cli.output import UNUSABLE, Output, OutputLost, SpelledHelp

COMMANDS = ("check", "eval", "rewrite", "derive", "describe", "dnf", "plot", "export", "rules")
INTERNAL_FAULT = 70
PIPE_CLOSED = 141  # as shells report the signal

EPILOG = """\b
Examples:
  expcalc check examples/lu_operators.exc
  expcalc eval 'phi(L(2) U(2))'
  expcalc derive 'phi(L(n) U(n))' --param 'n >= 1'
  expcalc eval --help

\b
Exit status:
  0 proved or done   1 refuted   2 unusable input   3 open or over budget
"""


class _Commands(SpelledHelp, click.Group):
    """Lists the commands, and imports the module of one when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"there is no command {args[0]!r}; the commands are {', '.join(COMMANDS)}")
        return super().resolve_command(ctx, args)


@click.group(cls=_Commands, epilog=EPILOG, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="expcalc", message="%(prog)s %(version)s")
def expcalc() -> None:
    """A rewriting engine and proof checker for the expansion calculus of stack filters."""


def run(arguments: Sequence[str]) -> int:
    """Run one command in this process, and return its exit status."""
    return on_command_line(lambda: _invoke(arguments))


def _invoke(arguments: Sequence[str]) -> int:
    try:
        # Not click's own `main`, which ends with status 1, our "refuted", when a pipe is closed.
        with expcalc.make_context("expcalc", list(arguments)) as context:
            return expcalc.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.ClickException as error:
        path = error.ctx.command_path if isinstance(error, click.UsageError) and error.ctx else "expcalc"
        output = Output(json="--json" in arguments, ascii="--ascii" in arguments)
        return output.fail(ExpcalcError(error.format_message(), hint=f"see '{path} --help'"))


def main() -> NoReturn:
    stop_on_interrupt()
    try:
        status = run(sys.argv[1:])
    except BrokenPipeError:
        os._exit(PIPE_CLOSED)  # a usual exit would flush the stream again, and complain
    except OutputLost as error:
        with suppress(OutputLost):
            Output().print_error(ExpcalcError(f"cannot write the output: {error}"))
        os._exit(UNUSABLE)
    except Exception as fault:  # Python's own status for this is 1, which would read as "refuted"
        sys.excepthook(type(fault), fault, fault.__traceback__)
        print("expcalc: this is a fault in expcalc, not in the input", file=sys.stderr)
        status = INTERNAL_FAULT
    gc.freeze()  # spares the exit a search of all objects for garbage
    sys.exit(status)
