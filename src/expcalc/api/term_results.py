"""Evaluates or derives a term that has been read. The commands and the Python functions both come here."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from expcalc.api.expression_context import Scope
from expcalc.api.polynomial import Polynomial
from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.evaluation.iid.evaluate import evaluate, evaluate_at
from expcalc.model.conditions import Comparison
from expcalc.model.filters import NamedFilter
from expcalc.model.layers import NamedLayer
from expcalc.model.node import Node, walk
from expcalc.model.reasons import RESERVED
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Let, Term

if TYPE_CHECKING:
    from expcalc.proving.report import Derivation

METHODS = ("auto", "rewrite", "runs", "diagram", "exclusion")


class Case(NamedTuple):
    """One case of a derivation: conditions on the parameters, and the result that holds under them."""

    where: tuple[Comparison, ...]
    result: Term

    @property
    def conditions(self) -> str:
        return ", ".join(map(str, self.where))


def polynomial_of(term: Term, scope: Scope, method: str) -> Polynomial:
    """`scope` must give a value to every parameter of `term`."""
    return Polynomial._of(evaluate(*_prepared(term, scope, method)))


def value_of(term: Term, scope: Scope, method: str, p: Fraction) -> Fraction:
    if not 0 <= p <= 1:
        raise ExpcalcError("p is a probability, so it must be from 0 to 1")
    ready, method = _prepared(term, scope, method)
    return evaluate_at(ready, p, method)


def _prepared(term: Term, scope: Scope, method: str) -> tuple[Term, str]:
    if method != "rewrite":
        return scope.fixed(term), method
    derivation = derivation_of(term, scope)
    if derivation.remaining:
        hint = "the method auto evaluates it without the rules"
        raise BudgetError(f"the rules ran out at {', '.join(derivation.remaining)}", hint=hint)
    return cases_of(derivation, scope)[0].result, "auto"


def derivation_of(term: Term, scope: Scope, reasons: Sequence[str] | None = None) -> Derivation:
    """Rewrite by `reasons`, or with None all the way."""
    from expcalc.proving.derivation.derive import derive, rewrite

    context = scope.document
    # A cited theorem speaks of the layers as they are defined, so then the values stay conditions.
    has_schemes = any(isinstance(statement, Scheme) for statement in context.statements)
    if scope.values and set(reasons or ()) <= RESERVED and not has_schemes:
        term, context = scope.fixed(term), scope.fixed_definitions()
    return derive(term, context) if reasons is None else rewrite(term, reasons, context)


def cases_of(derivation: Derivation, scope: Scope) -> list[Case]:
    """The last line of each case, in only the names that `scope` has, so that it parses there again."""
    known = {statement for statement in scope.document.statements if isinstance(statement, Node)}
    known |= {scope.fixed(statement) for statement in known}
    given = set(map(id, scope.document.theorems))  # the document may begin with these
    cases = []
    for theorem in derivation.document.theorems:
        result = theorem.sides[-1]
        if isinstance(result, Term) and id(theorem) not in given and theorem.name not in derivation.lemmas:
            cases.append(Case(theorem.where, _in_known_names(scope.fixed(result), known)))
    return cases


def _in_known_names(term: Term, known: set[Any]) -> Term:
    done: dict[Any, Any] = {}
    for node in walk(term):
        if node in known:
            done[node] = node
        elif isinstance(node, NamedLayer | NamedFilter | Let):
            done[node] = done[node.children[0]]
        else:
            done[node] = node.rebuilt(lambda part: done.get(part, part))
    result: Term = done[term]
    return result
