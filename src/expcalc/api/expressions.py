"""Reading, evaluating, rewriting and deriving one expression.

Each function takes text or an object. Keyword `names` bind names in it: to a `Layer`, a `Filter`, a `Term`, the text of
one of these, a `Definition`, or for a parameter to an integer.
"""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, overload

from expcalc.api import by_site, term_results
from expcalc.api.arguments import as_choice, as_fraction, as_integer, guarded, wrong_type
from expcalc.api.definitions import Definition
from expcalc.api.documents import Conditions, Derivation, Reasons, condition_texts, reason_names
from expcalc.api.expression_context import Scope
from expcalc.api.names import Named, as_name, require_values
from expcalc.api.objects import Filter, Layer, Operand, Term, filter_part, term_part
from expcalc.api.polynomial import Polynomial
from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.model import terms
from expcalc.model.document import Document
from expcalc.model.node import Node
from expcalc.model.schemes import Scheme
from expcalc.model.validity import require_valid
from expcalc.syntax import load

Meaning = Layer | Filter | Definition | Operand | str
Chances = int | Fraction | Mapping[Any, int | Fraction]
_GIVE_A_VALUE = "give one, as in {}=3, or use derive for a formula"
_AT_A_POINT = "for the value at a point, use evaluate(..., at=Fraction(1, 2)), or call the polynomial"
_CONDITIONS = 'conditions are given as params="n >= 1", to derive, rewrite, term or filter'


@guarded
def term(expression: str | Operand, /, *, params: Conditions = (), **names: Meaning) -> Term:
    """The term that `expression` stands for, not evaluated.

    >>> print(ec.term("(0..n)_X", n=3))
    (0..3)_X
    """
    node, scope = _read(expression, params, names)
    return Term._of(scope.fixed(node))


@guarded
def filter(expression: str | Filter, /, *, params: Conditions = (), **names: Meaning) -> Filter:
    """The filter that `expression` stands for.

    >>> print(ec.filter("L(n) U(n)", n=2))
    L(2) U(2)
    """
    node, scope = _read_phi(expression, params, names)
    return Filter._of(scope.fixed(node).filter)


@guarded
def define(clauses: str, /, *, params: Conditions = (), **names: Meaning) -> Definition:
    """A definition with arguments, from the text of its clauses. Other definitions may come before them.

    >>> f = ec.define("let f(0) = 1  let f(k) = q f(k-1)")
    >>> print(f(ec.param("n") + 1), "and", ec.evaluate(f(3)))
    f(n+1) and q^3
    """
    if not isinstance(clauses, str):
        raise wrong_type(clauses, "the text of a definition")
    scope = _scope(params, names)
    added = load.define(scope.document, clauses).statements[-1:]
    if not (added and isinstance(added[0], Scheme)) or added[0] in scope.document.statements:
        hint = 'write one as "let f(k) = p^k"; to name a term, a filter or a layer, use .named'
        raise ExpcalcError("the text must end in a definition with arguments", hint=hint)
    return Definition._of(scope.fixed(added[0]))


@guarded
def phi(filter: str | Filter, /, *, method: str = "auto", **names: Meaning) -> Polynomial:
    """The transfer polynomial: the probability that the output of `filter` is low, on an i.i.d. source.

    >>> print(ec.phi("M(1)"))
    3p^2 - 2p^3
    """
    node, scope = _read_phi(filter, (), names)
    require_values(scope.fixed(node), _GIVE_A_VALUE)
    return term_results.polynomial_of(node, scope, as_choice(method, term_results.METHODS, "method"))


@overload
def evaluate(expression: str | Operand, /, *, at: Chances, method: str = ..., **names: Meaning) -> Fraction: ...
@overload
def evaluate(expression: str | Operand, /, *, at: None = ..., method: str = ..., **names: Meaning) -> Polynomial: ...
@guarded
def evaluate(
    expression: str | Operand, /, *, at: Chances | None = None, method: str = "auto", **names: Meaning
) -> Polynomial | Fraction:
    """The exact value of `expression` as a polynomial, or with `at` as a number for that value of p.

    `at` may also be a dictionary from each site to its own chance of being low, with the key `...` for all others.

    >>> print(ec.evaluate("(0, 1)_B", B="dilate(1) X"))
    p^3
    >>> ec.evaluate("phi(M(1))", at=Fraction(1, 3))
    Fraction(7, 27)
    """
    node, scope = _read(expression, (), names)
    require_values(scope.fixed(node), _GIVE_A_VALUE)
    method = as_choice(method, term_results.METHODS, "method")
    if at is None:
        return term_results.polynomial_of(node, scope, method)
    if isinstance(at, Mapping):
        return by_site.value_by_site(node, scope, method, at)
    return term_results.value_of(node, scope, method, as_fraction(at))


@guarded
def rewrite(expression: str | Operand, /, by: Reasons, *, params: Conditions = (), **names: Meaning) -> Term:
    """What the rules `by` make of `expression`. Where that depends on the case, use `derive` with `by`.

    >>> print(ec.rewrite("(0, 1)_B", by="unfold", B="dilate(1) X"))
    (0..2)_X
    """
    derivation = derive(expression, by=reason_names(by), params=params, **names)
    if derivation.remaining:
        raise BudgetError(f"the rules ran out at {', '.join(derivation.remaining)}")
    return derivation.result


@guarded
def derive(
    expression: str | Operand, /, *, by: Reasons | None = None, params: Conditions = (), **names: Meaning
) -> Derivation:
    """A checked derivation of `expression`, down to a formula in p and q, or only by the rules `by`.

    >>> print(ec.derive("phi(dilate(n))", params="n >= 0").result)
    p^(n+1)
    """
    node, scope = _read(expression, params, names)
    found = term_results.derivation_of(node, scope, None if by is None else reason_names(by))
    return Derivation._found(found, term_results.cases_of(found, scope))


def _read(expression: object, params: Conditions, names: Mapping[str, Meaning]) -> tuple[terms.Term, Scope]:
    if isinstance(expression, str):
        scope = _scope(params, names)
        return scope.term(expression), scope
    node = term_part(expression, "a Term or its text")
    return node, _scope(params, names, node)


def _read_phi(expression: object, params: Conditions, names: Mapping[str, Meaning]) -> tuple[terms.Phi, Scope]:
    if isinstance(expression, str):
        scope = _scope(params, names)
        return terms.Phi(load.parse_filter(expression, scope.document)), scope
    node = filter_part(expression)
    return terms.Phi(node), _scope(params, names, node)


def _scope(params: Conditions, names: Mapping[str, Meaning], *subject: Node) -> Scope:
    """The scope of a call, in which `subject` is valid."""
    if "params" in names:
        raise ExpcalcError("this function needs a value for each parameter", hint=_GIVE_A_VALUE.format("n"))
    values: dict[str, int] = {}
    texts: list[str] = []
    objects: list[Node] = []
    for name, meaning in names.items():
        if name in ("p", "q"):
            raise ExpcalcError(f"the name {name} is built in", hint=_AT_A_POINT)
        if name in ("param", "where"):
            raise ExpcalcError(f"there is no keyword {name} here", hint=_CONDITIONS)
        if isinstance(meaning, numbers.Integral):
            values[as_name(name)] = as_integer(meaning)
        elif isinstance(meaning, str):
            texts.append(f"{as_name(name)} = {meaning}")
        else:
            objects.append(_named(name, meaning))
    scope = Scope.of(Document(), condition_texts(params), values, texts, [*objects, *subject])
    require_valid(scope.conditions, *subject)
    return scope


def _named(name: str, meaning: object) -> Node:
    if isinstance(meaning, Definition):
        return Scheme(meaning._node.keyword, as_name(name), meaning._node.clauses)
    if not isinstance(meaning, Layer | Filter | Term | Polynomial | Fraction):
        message = f"{name} must be a Layer, a Filter, a Term, text or an integer, not {type(meaning).__name__}"
        raise ExpcalcError(message, hint=_AT_A_POINT if name == "at" else None)
    wrapped = meaning if isinstance(meaning, Layer | Filter) else Term._of(term_part(meaning))
    node = wrapped._node
    return node if isinstance(node, Named) and node.name == name else wrapped.named(name)._node
