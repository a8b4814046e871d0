"""What the analyses share: the base class of their results, and checks on their arguments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from expcalc.api.arguments import as_integer, as_items
from expcalc.api.immutable import Immutable
from expcalc.api.objects import as_filter_node
from expcalc.base.errors import ExpcalcError
from expcalc.model import filters

if TYPE_CHECKING:
    pass


class Result(Immutable):
    """The base class of the result of an analysis. It has no LaTeX, so a notebook shows its HTML or its text."""

    def _repr_latex_(self) -> str | None:
        return None


def filter_nodes(arguments: Sequence[object]) -> list[filters.Filter]:
    nodes = [as_filter_node(item) for argument in arguments for item in as_items(argument)]
    if not nodes:
        raise ExpcalcError("give at least one filter")
    return nodes


def at_least(least: int, value: object, name: str) -> int:
    number = as_integer(value, f"an integer for {name}")
    if number < least:
        raise ExpcalcError(f"{name} must be at least {least}")
    return number
