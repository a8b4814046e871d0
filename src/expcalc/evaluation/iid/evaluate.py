"""The exact value of a term on an i.i.d. source."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq, fmpq_poly

from expcalc.base.errors import ExpcalcError
from expcalc.base.rationals import fraction, rational
from expcalc.evaluation.iid.term_interpreter import polynomial_arithmetic
from expcalc.evaluation.support.work import Work
from expcalc.model.layers import source_of
from expcalc.model.terms import Term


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
    return [value.expanded() for value in polynomial_arithmetic(method, work, at).values(*terms)]
