"""The exact value of a term, and the weight of each input of a filter, from a chance for each site."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq, fmpq_poly, fmpz_poly

from expcalc.base.errors import ExpcalcError
from expcalc.base.rationals import fraction, rational
from expcalc.evaluation.algebra.univariate import Value
from expcalc.evaluation.by_site.assignment import Assignment
from expcalc.evaluation.by_site.branching import branching_of
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import reach
from expcalc.evaluation.iid.filter_measures import low_output
from expcalc.evaluation.iid.term_interpreter import Arithmetic
from expcalc.evaluation.support.work import Work
from expcalc.model.filters import Filter
from expcalc.model.layers import source_of
from expcalc.model.node import walk
from expcalc.model.shapes import Site
from expcalc.model.terms import Chance, Derivative, Event, Term, events_in


def evaluate_by_site(term: Term, chances: Assignment[Fraction]) -> Fraction:
    """The value when the inputs are independent, each low with its own chance. p stands for the default chance."""
    source = source_of(term)
    if source and not source.iid:
        raise ExpcalcError(
            f"an event on the stationary source {source.name} has no one value",
            hint=f"declare it as `iid {source.name}` to make its sites independent",
        )
    if any(isinstance(node, Derivative) and events_in(node) for node in walk(term)):
        raise ExpcalcError("the derivative of a probability needs one p for all sites")
    work = Work()

    def probability(part: Chance | Event) -> Value:
        if isinstance(part, Event):
            diagram = branching_of(part, work)
            return Value.constant(diagram.chance(list(map(rational, chances.at(diagram.sites))), fmpq(1), work), work)
        if chances.default is None:
            raise ExpcalcError("p and q stand for the default chance, and there is none", hint=chances.advice)
        return Value.constant(rational(1 - chances.default if part.high else chances.default), work)

    arithmetic = Arithmetic(lambda number: Value.constant(number, work), probability, "auto", work)
    return fraction(arithmetic.values(term)[0].expanded()[0])


def importance(of: Filter, chances: Assignment[Fraction]) -> dict[Site, Fraction]:
    """For each site of the window, the chance that the other inputs leave it to decide the output (Birnbaum)."""
    work = Work()
    diagram = branching_of(low_output(of), work)
    slopes = diagram.slopes(list(map(rational, chances.at(diagram.sites))), fmpq(1), work)
    return dict(sorted(zip(diagram.sites, map(fraction, slopes), strict=True)))


def sample_selection(of: Filter, work: Work | None = None) -> dict[Site, Fraction]:
    """For each site of the window, the chance that the output is that input, on continuous i.i.d. noise.

    An input at the quantile p is selected just if it decides the output at that threshold, so this is the integral of
    its importance over p.
    """
    network = network_of(of)
    if network.output == 1 and network.gates[1].total == len(network.gates[1].taps):
        sites = reach(network)  # a plain rank treats all its inputs alike
        return dict.fromkeys(sites, Fraction(1, len(sites)))
    work = work or Work()
    diagram = branching_of(low_output(of), work)
    slopes = diagram.slopes([fmpz_poly([0, 1])] * len(diagram.levels), fmpz_poly(1), work)
    return dict(sorted(zip(diagram.sites, (fraction(fmpq_poly(s).integral()(1)) for s in slopes), strict=True)))
