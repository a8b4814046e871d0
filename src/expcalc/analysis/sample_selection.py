"""Which input a filter selects: the chances by site, and their table in a description."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from expcalc.base.errors import BudgetError
from expcalc.evaluation.by_site.assignment import key_of
from expcalc.evaluation.by_site.values import sample_selection
from expcalc.evaluation.support.work import Work
from expcalc.model.filters import Filter
from expcalc.model.validity import dimension

Selection = dict[Any, Fraction]  # by site, as users write it

DESCRIBE_ALLOWANCE = 500_000
MAX_SHOWN_SITES = 100


def selection_of(node: Filter, work: Work | None = None) -> Selection:
    planar = dimension(node) == 2
    return {key_of(site, planar): chance for site, chance in sample_selection(node, work).items()}


def selection_if_cheap(node: Filter) -> Selection | None:
    try:
        return selection_of(node, Work(DESCRIBE_ALLOWANCE))
    except BudgetError:
        return None


def selection_table(
    selections: Sequence[Selection | None], names: list[str], number: Callable[[Fraction], str]
) -> list[list[list[str]]]:
    """One table with a column for each filter, or no table if nothing is known of any."""
    if not any(selections):
        return []

    def row(cell: Callable[[Selection], str]) -> list[str]:
        return [cell(each) if each else "too costly" for each in selections]

    def cells(site: Any) -> list[str]:
        return row(lambda each: number(each[site]) if site in each else "")

    sites = sorted({site for each in selections for site in each or ()}, key=lambda s: (isinstance(s, tuple), s))
    rows = []
    if len(sites) > MAX_SHOWN_SITES:
        rows.append(["a likeliest site", *row(lambda each: str(max(each, key=each.__getitem__)))])
        rows.append(["its probability", *row(lambda each: number(max(each.values())))])
    else:
        # Neighbours on a line with the same chances share a row.
        for _, group in groupby(enumerate(sites), lambda s: (s[1] - s[0], cells(s[1])) if type(s[1]) is int else s):
            first, *rest = (site for _, site in group)
            rows.append([f"{first}..{rest[-1]}" if rest else str(first), *cells(first)])
    return [[["sample selection", *names], *rows]]
