"""Measures an event on any filters, by the kind of decision diagram that suits it, or as a union of placings.

OxiDD is quickest for a small diagram, and for a long thin one. A sweep pays for each level, and then little for a node.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly, fmpz_poly

from expcalc.base.errors import BudgetError
from expcalc.evaluation.bdd import path_sums
from expcalc.evaluation.bdd.build import Built, diagram_if_small, diagram_of
from expcalc.evaluation.circuit.events import Block, Pattern
from expcalc.evaluation.circuit.gates import Gate, Network, inputs_of, reach
from expcalc.evaluation.circuit.variable_orders import orders_to_try
from expcalc.evaluation.support.work import Work
from expcalc.evaluation.sweeps.plan import Plan
from expcalc.evaluation.unions.openings import Opening
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from expcalc.evaluation.sweeps.tables import Table

FEW_NODES = 1 << 12
MADE_PER_LEVEL = 32  # nodes that OxiDD makes in a small part of the time that a sweep takes for a level
WALKED_PER_LEVEL = 15  # nodes of its diagram that are summed in that time
MANY_LEVELS = 1_000  # from which a sweep is slow to start, beside a manager of full size
DEEP_WORK_PER_LEVEL = 100  # units that OxiDD is then given first
MOST_SITES = 1_000  # of a sweep
MOST_LEVELS = 40_000  # in all its tables


def chance(pattern: Pattern, gates: Sequence[Gate], at: fmpq | None, work: Work) -> fmpq_poly:
    """A polynomial in p, or with `at` its value there."""
    opening = Opening.of(gates, pattern[0].gate) if len(pattern) == pattern[0].size == 1 else None
    if opening and (some := opening.chance(work)):
        value = _of_colour(some, bool(opening.shape.spreads), at, work)
        return value if pattern[0].high == opening.shape.spreads else 1 - value
    found = _diagram_or_plan(pattern, gates, work)
    if not isinstance(found, Plan):
        return _of_colour(path_sums.chance(*found), False, at, work)
    from expcalc.evaluation.sweeps import sums  # numpy is slow to load

    below = found.sites * 2 // 5  # for a typical node
    if at is not None and sums.is_quicker_at(below, at):
        return fmpq_poly([sums.chance_at(_table(found, work, sums.node_cost(below, at)), at, work)])
    return _of_colour(sums.chance(_table(found, work, sums.node_cost(below, None)), work), False, at, work)


def chance_by_oxidd(pattern: Pattern, gates: Sequence[Gate], at: fmpq | None, work: Work) -> fmpq_poly:
    return _of_colour(path_sums.chance(*diagram_of(gates, pattern, work)), False, at, work)


def robustness(network: Network, work: Work) -> tuple[int, int]:
    opening = Opening.of(*network)
    if opening and (orders := opening.robustness()):
        return orders
    found = _diagram_or_plan(_high_output(network), network.gates, work)
    if not isinstance(found, Plan):
        return path_sums.fewest_deciding(*found)
    from expcalc.evaluation.sweeps import sums

    return sums.fewest_deciding(_table(found, work), work)


def window(network: Network, work: Work) -> list[Site]:
    """The inputs on which the output depends, sorted."""
    sites = reach(network)
    if Opening.of(*network):  # no placing contains another
        return sites
    found = _diagram_or_plan(_high_output(network), network.gates, work)
    if not isinstance(found, Plan):
        return path_sums.support(*found)
    places = set(_table(found, work).reduced(work).places)
    return [site for site in sites if found.place(site) in places]


def _high_output(network: Network) -> Pattern:
    return (Block(network.output, 0, 0, 0, True),)


def _diagram_or_plan(pattern: Pattern, gates: Sequence[Gate], work: Work) -> Built | Plan:
    if small := diagram_if_small(gates, pattern, work, FEW_NODES):
        return small
    plan = _plan(pattern, gates)
    if plan is None:
        return diagram_of(gates, pattern, work)
    # The levels alone have a price, so OxiDD first gets a part of that.
    nodes = MADE_PER_LEVEL << plan.levels.bit_length()
    if plan.levels >= MANY_LEVELS:
        thin = _diagram_within(DEEP_WORK_PER_LEVEL * plan.levels, pattern, gates, work)
    else:
        thin = diagram_if_small(gates, pattern, work, nodes) if nodes > 2 * FEW_NODES else None
    return thin if thin and thin[1].node_count() <= WALKED_PER_LEVEL * plan.levels else plan


def _diagram_within(units: int, pattern: Pattern, gates: Sequence[Gate], work: Work) -> Built | None:
    """None if it needs more work than that, or too much memory. The next method then starts afresh."""
    share = Work()
    share.allowed = min(units, work.remaining)
    try:
        diagrams, function = diagram_of(gates, pattern, share)
    except BudgetError:
        return None
    work.spend(share.spent)
    diagrams.work = work
    return diagrams, function


def _plan(pattern: Pattern, gates: Sequence[Gate]) -> Plan | None:
    sites = inputs_of(gates, [block[:4] for block in pattern])
    if len(sites) > MOST_SITES:
        return None
    plan = Plan(pattern, gates, sites)
    if plan.is_too_heavy or plan.levels > MOST_LEVELS:
        return None
    return plan if len(orders_to_try(sites, gates, [pattern])) == 1 else None


def _table(plan: Plan, work: Work, node_cost: float = 0.05) -> Table:
    from expcalc.evaluation.sweeps.build import table_of

    return table_of(plan, work, node_cost)


def _of_colour(poly: fmpz_poly, high: bool, at: fmpq | None, work: Work) -> fmpq_poly:
    """`poly` is in the chance that a site is high, or else low."""
    if at is None:
        return fmpq_poly(work.shifted(poly, -1) if high else poly)
    return fmpq_poly([work.value(poly, 1 - at if high else at)])
