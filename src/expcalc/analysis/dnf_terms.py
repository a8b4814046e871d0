"""Counts and lists the terms of a filter's minimal DNF, or the clauses of its minimal CNF.

Section 6's method is tried first, since it suits wide filters with few terms, whose decision diagrams are vast. Past a
small budget the terms are read off a diagram, which can count them without listing them.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from expcalc.base.advice import worded
from expcalc.base.errors import BudgetError
from expcalc.base.limits import Budget
from expcalc.evaluation.bdd.build import Diagrams, bottom_up, with_diagrams
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN
from expcalc.evaluation.dnf.normal_forms import SetFamily, form_budget, normal_form
from expcalc.evaluation.support.work import Work
from expcalc.model.filters import Dual, Filter
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

FIRST_TRY = 4_000_000
DIAGRAM_WORK = 8_000_000
LISTED_SITES = 4_000_000

Terms = list[tuple[Site, ...]]


def count_terms(node: Filter, cnf: bool) -> int:
    def count(diagrams: Diagrams, functions: list[BDDFunction]) -> int:
        return _minimal_points(diagrams, functions[0]).sat_count(len(diagrams.sites))

    form = _by_switching(node, cnf)
    if form:
        return len(form.sets)
    return with_diagrams([(network_of(Dual(node) if cnf else node), ORIGIN)], count, Work(DIAGRAM_WORK))


def list_terms(node: Filter, cnf: bool) -> Terms:
    """Shorter terms first. The clauses of a filter are the conjunctions of its dual."""
    form = _by_switching(node, cnf)
    if form:
        return _in_order([site for _, site in term] for term in form.listed())
    network = network_of(Dual(node) if cnf else node)
    return _in_order(with_diagrams([(network, ORIGIN)], _listed, Work(DIAGRAM_WORK)))


def listing_budget() -> Budget:
    counting = worded(flag="--count", python=".count")
    return Budget(LISTED_SITES, f"sites in a listed normal form, whose terms can still be counted with {counting}")


def _in_order(terms: Iterable[Iterable[Site]]) -> Terms:
    return sorted((tuple(sorted(term)) for term in terms), key=lambda term: (len(term), term))


def _by_switching(node: Filter, cnf: bool) -> SetFamily | None:
    network = network_of(node)
    try:
        return normal_form(network.gates, SetFamily(cnf, [(network.output, ORIGIN)], [1]), cnf, form_budget(FIRST_TRY))
    except BudgetError:
        return None


def _minimal_points(diagrams: Diagrams, function: BDDFunction) -> BDDFunction:
    """True at the inputs where an increasing `function` is true and no high input can be spared (after Rauzy)."""
    size, false = len(diagrams.sites), diagrams.manager.false()
    minimal: dict[BDDFunction, list[BDDFunction]] = {}  # for a node, starting at its own variable and each one above

    def starting_at(variable: int, node: BDDFunction) -> BDDFunction:
        """The variables that the diagram skips can be spared, so they are low."""
        own = node.node_var()
        known, top = minimal[node], size if own is None else own
        while len(known) <= top - variable:
            known.append(diagrams.counted(diagrams.manager.var(top - len(known)).ite(false, known[-1])))
        return known[top - variable]

    diagrams.work.spend(8 * function.node_count())
    for node in bottom_up(function):
        variable, cofactors = node.node_var(), node.cofactors()
        if variable is None or cofactors is None:
            minimal[node] = [node]
            continue
        high, low = cofactors
        needs_it = low.imp_strict(starting_at(variable + 1, high))
        minimal[node] = [diagrams.counted(diagrams.manager.var(variable).ite(needs_it, starting_at(variable + 1, low)))]
    return starting_at(0, function)


def _listed(diagrams: Diagrams, functions: list[BDDFunction]) -> Terms:
    points = _minimal_points(diagrams, functions[0])
    false = diagrams.manager.false()

    # No minimal point lies above another, so each path sets every variable. A plain copy is faster to walk.
    numbers = {node: number for number, node in enumerate(bottom_up(points))}
    branches = [
        [
            (numbers[child], (diagrams.sites[node.node_var() or 0],) if high else ())
            for child, high in zip(node.cofactors() or (), (True, False), strict=False)
            if child != false
        ]
        for node in numbers
    ]
    # Count the paths from each node and their high sites, so that the cost is known before anything is listed.
    paths: list[int] = []
    sites: list[int] = []
    for below in branches:
        paths.append(sum(paths[child] for child, _ in below) or 1)
        sites.append(sum(sites[child] + len(high) * paths[child] for child, high in below))
    listing_budget().spend(sites[-1])

    terms: Terms = []
    pending: list[tuple[int, tuple[Site, ...]]] = [(numbers[points], ())]
    while pending:
        number, term = pending.pop()
        if branches[number]:
            pending += [(child, term + high) for child, high in branches[number]]
        else:
            terms.append(term)
    return terms
