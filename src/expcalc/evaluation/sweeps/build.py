"""Makes the tables of a plan, and stops as soon as it is plain that the work will not fit."""

from __future__ import annotations

from collections.abc import Sequence

from expcalc.evaluation.support.forecast import Forecast
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, require_memory
from expcalc.evaluation.sweeps.plan import Plan, Read, Step
from expcalc.evaluation.sweeps.product import Product
from expcalc.evaluation.sweeps.tables import INPUT, LEVEL_COST, Nodes, Table

LARGE = 20_000  # nodes of a table, from which a minimum or maximum is quicker two at a time
FORESEEN_STEPS = 60
WIDEST_AT = 0.7  # the share of its levels after which a table usually narrows
TRUST = 0.75  # in a forecast, so that work which is near the limit is tried
MOST_GROWTH = 10  # that is foreseen from one table to a later one


def table_of(plan: Plan, work: Work, node_cost: float) -> Table:
    """The result, not reduced. `node_cost` is the work that the caller will do for each of its nodes."""
    steps, tables = list(plan.steps), [INPUT]

    def table(read: Read) -> Table:
        return (tables[read.step].negated() if read.negated else tables[read.step]).moved(read.by)

    for number, (wanted, reads) in enumerate(steps, 1):
        later = _later_cost(steps, number, node_cost)
        made = _product([table(read) for read in reads], [read.weight for read in reads], wanted, later, work)
        tables.append(made if number == len(steps) else made.reduced(work))
    return table(plan.result)


def _product(parts: list[Table], weights: list[int], wanted: int, later: float, work: Work) -> Table:
    if len(parts) > 2 and wanted in (1, sum(weights)) and parts[0].size > LARGE:
        middle = len(parts) // 2
        parts = [
            _product(half, [1] * len(half), min(wanted, len(half)), later, work).reduced(work) if half[1:] else half[0]
            for half in (parts[:middle], parts[middle:])
        ]
        weights, wanted = [1, 1], min(wanted, 2)
    product = Product(parts, weights, wanted)
    levels: list[Nodes] = []
    forecast, nodes = Forecast(WIDEST_AT * len(product.places)), 0
    for edges in product.levels():
        report(len(levels) / len(product.places), "building a decision diagram")
        levels.append(edges)
        rows, width = product.states.shape
        nodes += width
        work.spend(LEVEL_COST + 2 * rows + int(width * _state_cost(rows)))
        ahead = TRUST * forecast.ahead(width)
        work.foresee(int(ahead * _state_cost(rows) + (nodes + ahead) * later))
        require_memory(8 * nodes + 8 * product.states.nbytes + 120 * width, "a decision diagram")
    return Table(product.places, levels)


def _state_cost(rows: int) -> float:
    return (rows + 12) / 70


def _later_cost(steps: Sequence[Step], done: int, at_the_end: float) -> float:
    """A low guess of the later work for each node of the table number `done`, since products outgrow their parts."""
    sizes, cost = {done: 1.0}, 0.0
    for number, (_, reads) in enumerate(steps[done : done + FORESEEN_STEPS], done + 1):
        if parts := [sizes[read.step] for read in reads if read.step in sizes]:
            sizes[number] = min(MOST_GROWTH, max(parts) * len(parts) * 0.75)
            cost += sizes[number] * _state_cost(len(parts))
    return cost + max(sizes.values()) * at_the_end
