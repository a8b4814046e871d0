"""The exact value of a term on an i.i.d. source."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq, fmpq_poly

from expcalc.base.errors import ExpcalcError
from expcalc.base.rationals import fraction, rational
from expcalc.evaluation.algebra.univariate import Value
from expcalc.evaluation.iid.event_probability import Probabilities
from expcalc.evaluation.iid.term_interpreter import Arithmetic
from expcalc.evaluation.support.work import Work
from expcalc.model.layers import source_of
from expcalc.model.terms import Chance, Event, Term


def evaluate(term: Term, method: str = "auto") -> fmpq_poly:
    """A polynomial in p. The methods are auto, runs, diagram and exclusion."""
    return evaluate_together([term], method, Work())[0]


def evaluate_at(term: Term, p: Fraction, method: str = "auto") -> Fraction:
    """The value at one p, for which run lengths build no polynomial."""
    return fraction(evaluate_together([term], method, Work(), rational(p))[0][0])


def evaluate_together(terms: list[Term], method: str, work: Work, at: fmpq | None = None) -> list[fmpq_poly]:
    """Several terms, whose common parts are evaluated once."""
    source = source_of(*terms)
    if source and not source.iid:
        raise ExpcalcError(
            f"an event on the stationary source {source.name} has no one value",
            hint=f"declare it as `iid {source.name}` to get a polynomial in p",
        )
    probabilities = Probabilities(method, work, at)

    def probability(term: Chance | Event) -> Value:
        if isinstance(term, Event):
            return probabilities.of(term)
        return probabilities.q if term.high else probabilities.p

    arithmetic = Arithmetic(lambda number: Value.constant(number, work), probability, method, work)
    return [value.expanded() for value in arithmetic.values(*terms)]
