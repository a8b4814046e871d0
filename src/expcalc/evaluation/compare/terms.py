"""Decides a relation between two terms: for every p on an i.i.d. source, or else on every stationary source."""

from __future__ import annotations

from typing import TypeVar, assert_never

from flint import fmpq_poly

from expcalc.base.errors import ExpcalcError
from expcalc.base.rationals import fraction
from expcalc.evaluation.algebra.sign_on_unit_interval import negative_point
from expcalc.evaluation.compare.counterexample import Counterexample, Relation
from expcalc.evaluation.iid.evaluate import evaluate_together
from expcalc.evaluation.stationary.decide import StationaryClaim
from expcalc.evaluation.stationary.event_polynomials import Mixture, Unknowns
from expcalc.evaluation.support.work import ALLOWANCE, Work
from expcalc.model.layers import source_of
from expcalc.model.terms import Term, needs_iid

T = TypeVar("T")


def compare_terms(left: Term, relation: Relation, right: Term) -> Counterexample | None:
    """A counterexample, or None if the relation is true."""
    source = source_of(left, right)
    if source and not source.iid:
        if needs_iid(left, right):
            raise ExpcalcError(f"p, q and phi have no meaning on the stationary source {source.name}")
        return _compare_stationary(left, relation, right)
    work = Work()
    a, b = evaluate_together([left, right], "auto", work)
    if relation == "=":
        return None if a == b else Counterexample(a, b)
    lesser, greater = _in_order(a, relation, b)
    p = negative_point(greater - lesser, work)
    return None if p is None else Counterexample(a, b, p=fraction(p))


def _compare_stationary(left: Term, relation: Relation, right: Term) -> Counterexample | None:
    work = Work(ALLOWANCE // 2)
    events = Unknowns([left, right], work)
    lesser, greater = _in_order(events.polynomials[0], relation, events.polynomials[1])
    mixture = StationaryClaim(greater + -lesser, relation == "=", events, work).refutation()
    if mixture is None:
        return None
    a, b = (events.value(polynomial, mixture, Work()) for polynomial in events.polynomials)
    return Counterexample(fmpq_poly([a]), fmpq_poly([b]), word=_described(mixture))


def _in_order(left: T, relation: Relation, right: T) -> tuple[T, T]:
    """The side that is claimed to be no greater, then the other."""
    match relation:
        case "=" | "<=":
            return left, right
        case ">=":
            return right, left
    assert_never(relation)


def _described(mixture: Mixture) -> str:
    if len(mixture) == 1:
        return str(mixture[0][0])
    if len({chance for _, chance in mixture}) == 1:
        return " or ".join(str(word) for word, _ in mixture) + f", each with chance {mixture[0][1]}"
    return " or ".join(f"{word} with chance {chance}" for word, chance in mixture)
