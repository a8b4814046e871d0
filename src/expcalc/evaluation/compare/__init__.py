"""Decides a relation between two terms, or two filters, that have no free variables."""

from __future__ import annotations

from typing import cast, get_args

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.compare.counterexample import Counterexample, Relation
from expcalc.evaluation.compare.filters import compare_filters
from expcalc.evaluation.compare.terms import compare_terms
from expcalc.model.filters import Filter
from expcalc.model.terms import Term

__all__ = ["Counterexample", "compare"]


def compare(left: Term | Filter, relation: str, right: Term | Filter) -> Counterexample | None:
    """None if `left relation right` is decided to be true. Raises `BudgetError` if it cannot be decided."""
    if relation not in get_args(Relation):
        raise ExpcalcError(f"there is no relation {relation!r}", hint="choose from =, <= and >=")
    if isinstance(left, Filter) and isinstance(right, Filter):
        return compare_filters(left, cast(Relation, relation), right)
    if not (isinstance(left, Term) and isinstance(right, Term)):
        raise ExpcalcError("a filter can be compared only with a filter, and an expression with an expression")
    return compare_terms(left, cast(Relation, relation), right)
