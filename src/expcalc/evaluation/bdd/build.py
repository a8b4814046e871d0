"""Builds the binary decision diagram of a gate or an event, as a function of the input sites.

    def is_idempotent(diagrams, outputs):
        return outputs[0] == outputs[1]

    with_diagrams([(network_of(s), ORIGIN), (network_of(compose(s, s)), ORIGIN)], is_idempotent)

Variable i is true where the input at `diagrams.sites[i]` is high, and an output is true where it is high. Variables
are numbered from the top of the diagram. A job may run more than once, since it
starts again in a larger manager when it overflows, and it may run in another thread. All that makes nodes belongs
inside it, with each result passed through `diagrams.counted`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from expcalc.evaluation.bdd.managers import Space, first_to_fit, if_small
from expcalc.evaluation.circuit.events import Block, Pattern
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import Gate, Network, ancestors, inputs_of, rectangles
from expcalc.evaluation.circuit.variable_orders import by_rows, orders_to_try
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work
from expcalc.evaluation.sweeps.plan import Plan
from expcalc.model.node import postorder
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDSubstitution

T = TypeVar("T")
Job = Callable[["Diagrams", "list[BDDFunction]"], T]
Built = tuple["Diagrams", "BDDFunction"]


def with_diagrams(outputs: Sequence[tuple[Network, Site]], job: Job[T], work: Work | None = None) -> T:
    """`job(diagrams, functions)`, with one function for the output of each network at its site.

    Raises `BudgetError` past the limit on memory, or on `work`: `Work(2_000_000)` allows about two seconds.
    """
    builder = GateBuilder()
    patterns = [(Block(builder.include(network), row, x, x, True),) for network, (x, row) in outputs]
    return with_patterns(builder.gates, patterns, job, work or Work())


def with_patterns(
    gates: Sequence[Gate], patterns: Sequence[Pattern], job: Job[T], work: Work, *, row_by_row: bool = False
) -> T:
    """The same, with one function for each pattern, true where it holds. `row_by_row` fixes the order of the sites."""
    attempts, orders = _attempts(gates, patterns, job, work, row_by_row)

    def scout() -> None:
        from expcalc.evaluation.sweeps.scouting import refuse_if_hopeless

        sites = sorted(orders[0])
        for pattern in filter(None, patterns):
            plan = Plan(pattern, gates, sites)
            if orders == [sorted(sites, key=plan.place)]:  # a sweep says nothing of a diagram in another order
                refuse_if_hopeless(plan, work)

    return first_to_fit(attempts, len(orders[0]), work, scout)


def diagram_of(gates: Sequence[Gate], pattern: Pattern, work: Work) -> Built:
    """For a walk that makes no nodes: that cannot overflow, and it is faster outside the job's thread."""
    return with_patterns(gates, [pattern], _as_built, work)


def diagram_if_small(gates: Sequence[Gate], pattern: Pattern, work: Work, nodes: int) -> Built | None:
    """None if more than so many `nodes` are made on the way."""
    attempts, orders = _attempts(gates, [pattern], _as_built, work, row_by_row=False)
    return if_small(attempts[0], len(orders[0]), work, nodes)


def _as_built(diagrams: Diagrams, functions: list[BDDFunction]) -> Built:
    return diagrams, functions[0]


def _attempts(
    gates: Sequence[Gate], patterns: Sequence[Pattern], job: Job[T], work: Work, row_by_row: bool
) -> tuple[list[Callable[[Space], T]], list[list[Site]]]:
    """The job in each order of the sites that is worth a try, and those orders."""
    sites = inputs_of(gates, [block[:4] for pattern in patterns for block in pattern])
    used = ancestors(gates, {block.gate for pattern in patterns for block in pattern})
    work.spend(50 + len(sites) + 10 * len(used))

    def attempt(order: list[Site], space: Space) -> T:
        diagrams = Diagrams(space, order, gates, work)
        return job(diagrams, diagrams.build(used, patterns))

    orders = [by_rows(sites)] if row_by_row else orders_to_try(sites, gates, patterns)
    return [partial(attempt, order) for order in orders], orders


class Diagrams:
    """Builds and keeps the decision diagrams of some gates, over one set of variables.

    Each gate is built once, at one site. At any other it is the same diagram with its variables moved.
    """

    def __init__(self, space: Space, sites: list[Site], gates: Sequence[Gate], work: Work) -> None:
        self.manager = space.manager
        self.sites = sites
        self.work = work
        self._space = space
        self._gates = gates
        self._numbers = {site: number for number, site in enumerate(sites)}
        self._built: dict[int, tuple[Site, BDDFunction]] = {}
        self._moves: dict[Site, BDDSubstitution] = {}

    def variable(self, site: Site) -> BDDFunction:
        """True where the input at `site`, one of `sites`, is high."""
        return self.manager.var(self._numbers[site])

    def counted(self, function: BDDFunction) -> BDDFunction:
        """`function`, after paying for the nodes made since the last call. Jobs pass each new diagram through this."""
        self._space.pay_for(function, self.work)
        return function

    def build(self, used: list[int], patterns: Sequence[Pattern]) -> list[BDDFunction]:
        # A gate is built at a site where it is needed, so that all the inputs that it reads are variables.
        anchors = {block.gate: (block.first, block.row) for pattern in patterns for block in reversed(pattern)}
        for number in reversed(used):
            x, y = anchors[number]
            for below, row, first, _ in self._gates[number].runs:
                anchors.setdefault(below, (x + first, y + row))
        sizes, foreseen = {0: 1}, -1
        for done, number in enumerate(used):
            if self.work.spent > 2 * foreseen:
                foreseen = self.work.spent
                self.work.foresee(_least_work(self._gates, used[done:], sizes))
            report(done / len(used), "building a decision diagram")
            self._built[number] = anchors[number], self._gate(self._gates[number], anchors[number])
            sizes[number] = self._built[number][1].node_count()
        functions = [self._pattern(pattern) for pattern in patterns]
        self._built.clear()
        return functions

    def _pattern(self, pattern: Pattern) -> BDDFunction:
        highs = [block[:4] for block in pattern if block.high]
        lows = [block[:4] for block in pattern if not block.high]
        result = self._extreme(highs, True) if highs else self.manager.true()
        return self.counted(self._extreme(lows, False).imp_strict(result)) if lows else result

    def _gate(self, gate: Gate, site: Site) -> BDDFunction:
        x, y = site
        if gate.spreads is not None:
            return self._extreme([(below, y + row, x + a, x + b) for below, row, a, b in gate.runs], gate.spreads)
        inputs = [(self._at(tap.gate, (x + tap.offset[0], y + tap.offset[1])), tap.weight) for tap in gate.taps]
        inputs.sort(key=lambda item: _top(item[0]))
        # Count instead of listing subsets: after each tap, only the weight of highs that is still wanted matters.
        wanted, left = [{gate.total - gate.k + 1}], gate.total
        for _, weight in inputs:
            left -= weight
            wanted.append({rest for need in wanted[-1] for rest in (need, need - weight) if 0 < rest <= left})
            self.work.spend(len(wanted[-1]))
        wanted.pop()
        true, false = self.manager.true(), self.manager.false()
        enough: dict[int, BDDFunction] = {}
        for function, weight in reversed(inputs):
            enough = {
                need: self.counted(
                    function.ite(enough.get(need - weight, false) if need > weight else true, enough.get(need, false))
                )
                for need in sorted(wanted.pop())
            }
        return enough[gate.total - gate.k + 1]

    def _extreme(self, runs: list[tuple[int, int, int, int]], minimum: bool) -> BDDFunction:
        """The minimum or maximum over runs of sites (gate, row, first, last)."""

        def join(a: BDDFunction, b: BDDFunction) -> BDDFunction:
            return self.counted(a & b if minimum else a | b)

        def repeated(function: BDDFunction, count: int, dx: int, dy: int) -> BDDFunction:
            covered = 1
            while covered < count:
                step = min(covered, count - covered)
                function = join(function, self._moved(function, (step * dx, step * dy)))
                covered += step
            return function

        parts = [
            repeated(repeated(self._at(gate, (first, top)), last - first + 1, 1, 0), bottom - top + 1, 0, 1)
            for gate, first, last, top, bottom in rectangles(runs)
        ]
        # From the bottom of the diagram up, each join only puts nodes on top.
        parts.sort(key=_top)
        result = parts.pop()
        while parts:
            result = join(parts.pop(), result)
        return result

    def _at(self, gate: int, site: Site) -> BDDFunction:
        if gate == 0:
            return self.variable(site)
        (x, y), function = self._built[gate]
        # Moving on from the last site asked for repeats a few short moves, which are kept.
        self._built[gate] = site, self._moved(function, (site[0] - x, site[1] - y))
        return self._built[gate][1]

    def _moved(self, function: BDDFunction, by: Site) -> BDDFunction:
        if by == (0, 0):
            return function
        if by not in self._moves:
            self.work.spend(len(self.sites))
            targets = ((number, (x + by[0], y + by[1])) for number, (x, y) in enumerate(self.sites))
            pairs = [(number, self.variable(site)) for number, site in targets if site in self._numbers]
            self._moves[by] = function.make_substitution(pairs)
        self.work.spend(len(self.sites) // 50)
        return self.counted(function.substitute(self._moves[by]))


def _least_work(gates: Sequence[Gate], numbers: list[int], known: dict[int, int]) -> int:
    """For the gates `numbers`, if each operation copies the diagram below, and no diagram is smaller than that."""
    sizes, work = dict(known), 0
    for number in numbers:
        gate = gates[number]
        below = min(sizes[run[0]] for run in gate.runs)
        counted = gate.spreads is None and gate.total == len(gate.taps)
        operations = gate.k * (gate.total - gate.k + 1) if counted else len(gate.taps).bit_length()
        work += operations * (below + 2)
        sizes[number] = operations if gate.taps[-1].gate == 0 else below
    return work


def bottom_up(*functions: BDDFunction) -> Iterator[BDDFunction]:
    """Every node of `functions`, once, after its two branches."""
    return postorder(functions, lambda node: node.cofactors() or ())


def _top(function: BDDFunction) -> int:
    return function.node_var() or 0
