"""Words advice for the command line or for Python, so that it names what the user can type."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from expcalc.base.errors import BudgetError

T = TypeVar("T")

_command_line: ContextVar[bool] = ContextVar("command line", default=False)


def on_command_line(command: Callable[[], T]) -> T:
    """Run `command`, with its advice worded for the command line."""
    context = copy_context()
    context.run(_command_line.set, True)
    return context.run(command)


def worded(*, flag: str, python: str) -> str:
    """The one of two wordings that fits the user. No message names a flag except through this."""
    return flag if _command_line.get() else python


def more_effort() -> str:
    return worded(flag="--effort", python="`with expcalc.limits(effort=...)`") + " raises this limit"


def more_memory() -> str:
    return worded(flag="--memory", python="`with expcalc.limits(memory_mib=...)`") + " raises this limit"


@contextmanager
def suggesting_simulation() -> Iterator[None]:
    """Where an exact value is past a limit, say how to get an estimate."""
    try:
        yield
    except BudgetError as error:
        estimate = worded(flag="in Python, expcalc.simulate", python="expcalc.simulate") + " gives an estimate"
        error.hint = f"{error.hint}; {estimate}" if error.hint else estimate
        raise


def give_a_value(name: str) -> str:
    return "give one, as in " + worded(flag=f"--set {name}=3", python=f"{name}=3")


def rules_listing() -> str:
    return worded(flag="`expcalc rules`", python="expcalc.rules()") + " lists the rules"


def warn(message: str) -> None:
    """Tell the user of something that has no report to stand in."""
    if _command_line.get():
        print(f"expcalc: warning: {message}", file=sys.stderr)
    else:
        warnings.warn(message, stacklevel=2)
