"""Finds a probability from a DNF by the principle of exclusion, which lists the inputs that fail it as disjoint rows.

A filter is low exactly when each conjunction of its DNF has a low input. Start with the row of all bit strings, and
for one conjunction after another exclude the strings in which it is wholly high. A row fixes some inputs as high,
and has disjoint wildcards, each a set of inputs of which at least one is low; the other inputs are free.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly

from expcalc.base.limits import Budget
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.dnf.normal_forms import (
    BITS_PER_OPERATION,
    SetFamily,
    Variable,
    condense,
    form_budget,
    holders,
    members,
    normal_form,
)
from expcalc.model.terms import Event

ROW_WORK = 12_000_000


class Row(NamedTuple):
    """A set of input strings, as bit masks: the inputs that are high, and wildcards, each with some input low.

    A wildcard of one input is simply a low one.
    """

    high: int
    wildcards: tuple[int, ...]


def probability(event: Event) -> fmpq_poly:
    """The probability of any event without free variables, as a polynomial in p."""
    builder = GateBuilder()
    low: set[Variable] = set()
    high: set[Variable] = set()
    for part in event.parts:
        gate = builder.add(part.layer)
        for entry in part.entries:
            (high if entry.high else low).update((gate, site) for site in entry.span.sites())
    if low & high:
        return fmpq_poly(0)

    def all_low(*minima: set[Variable]) -> fmpq_poly:
        """The chance that each of the `minima` is low, together with the low sites."""
        variables = sorted(low.union(*minima))
        budget = form_budget()
        budget.spend(len(variables) ** 2 // 64)
        bit = {variable: 1 << i for i, variable in enumerate(variables)}
        sets = [bit[variable] for variable in low] + [sum(bit[variable] for variable in each) for each in minima]
        start = SetFamily(False, variables, condense(sets, budget))
        return _weight(rows(normal_form(builder.gates, start, False, budget).sets))

    # The barred sites are all high unless their minimum is low.
    return all_low() - all_low(high) if high else all_low()


def rows(conjunctions: Sequence[int]) -> Iterator[Row]:
    """Disjoint rows that hold just the bit strings in which none of the `conjunctions` is wholly high."""
    budget = Budget(ROW_WORK, "operations on the rows of the exclusion method")
    ordered = sorted(conjunctions)  # a sweep along the window, which gives far fewer rows than most orders
    holding = holders(ordered, budget)
    cost = 1 + (len(ordered) + len(holding)) // BITS_PER_OPERATION
    unsettled_by: dict[int, int] = {}

    def unsettled(wildcard: int) -> int:
        """The conjunctions that do not hold the whole wildcard, and so may still be wholly high."""
        if wildcard not in unsettled_by:
            budget.spend(wildcard.bit_count() * cost + len(ordered) // 256)
            settled = -1
            for variable in members(wildcard):
                settled &= holding[variable]
            unsettled_by[wildcard] = ~settled
        return unsettled_by[wildcard]

    pending: list[tuple[int, list[int], int]] = [(0, [], (1 << len(ordered)) - 1)]
    while pending:
        high, wildcards, waiting = pending.pop()
        budget.spend((1 + len(wildcards) // 8) * cost)
        if not waiting:
            yield Row(high, tuple(wildcards))
            continue
        # Cut the conjunction into its part in each wildcard and a free part. Split by the first part with a low input.
        rest = ordered[(waiting & -waiting).bit_length() - 1] & ~high
        for i, wildcard in enumerate(wildcards):
            if part := wildcard & rest:
                pending.append((high, [*wildcards[:i], part, *wildcards[i + 1 :]], waiting & unsettled(part)))
                high, rest = high | part, rest ^ part
                wildcards[i] = wildcard ^ part
                waiting &= unsettled(wildcards[i])
        if rest:
            pending.append((high, [*wildcards, rest], waiting & unsettled(rest)))


def _weight(found: Iterator[Row]) -> fmpq_poly:
    """A high input has the chance q, and a wildcard of k inputs 1 - q^k."""
    kinds = Counter((row.high.bit_count(), *sorted(map(int.bit_count, row.wildcards))) for row in found)
    in_q = fmpz_poly(0)
    for (highs, *sizes), count in kinds.items():
        weight = fmpz_poly(count)
        for size in sizes:
            weight -= weight.left_shift(size)
        in_q += weight.left_shift(highs)
    return fmpq_poly(in_q(fmpz_poly([1, -1])))
