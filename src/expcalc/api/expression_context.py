"""What an expression is read against: definitions, parameters, and the values given to some of these."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from expcalc.api.names import Named, as_name, definitions_in, require_unhidden, require_values
from expcalc.base.advice import give_a_value
from expcalc.base.errors import ExpcalcError
from expcalc.model.conditions import Conditions, point_text, settings
from expcalc.model.document import Document, Params, Statement
from expcalc.model.filters import Filter
from expcalc.model.node import Node, walk
from expcalc.model.schemes import AnyCall, Clause, Scheme
from expcalc.model.terms import Term, substitute
from expcalc.syntax import load

N = TypeVar("N", bound=Node)


@dataclass(frozen=True)
class Scope:
    """Reads expressions with given definitions and values of parameters.

    `document` declares each name in `values`, and holds it to its value by a condition.
    """

    document: Document
    values: Mapping[str, int]

    @staticmethod
    def of(
        document: Document,
        params: Sequence[str],
        values: Mapping[str, int],
        definitions: Sequence[str],
        objects: Sequence[Node] = (),
    ) -> Scope:
        """`document` with more parameters, then the named parts of `objects`, then more definitions."""
        if params:
            document = load.declare(document, ", ".join(params))
        if values:
            document = _extended(document, _set_params(document, values))
        if undeclared := {name for node in objects for name in _parameters_of(node)}.difference(document.params):
            document = _extended(document, Params(tuple(sorted(undeclared)), ()))
        if objects:
            document = _extended(document, *definitions_in(objects, document.params))
        for definition in definitions:
            document = load.define(document, definition)
        require_unhidden(objects, (s.name for s in document.statements if isinstance(s, Named)))
        return Scope(document, values)

    @property
    def conditions(self) -> Conditions:
        return Conditions.of(self.document.comparisons)

    def term(self, text: str) -> Term:
        """With its parameters still in it: `fixed` puts in the values."""
        return load.parse_term(text, self.document)

    def filter(self, text: str) -> Filter:
        """With the values put in, which must leave no parameter."""
        node = self.fixed(load.parse_filter(text, self.document))
        require_values(node, give_a_value("{}"))
        return node

    def fixed(self, node: N) -> N:
        return _with_values(node, self.values)

    def fixed_definitions(self) -> Document:
        """The definitions with the values put in, and the parameters that are left."""
        left = tuple(name for name in self.document.params if name not in self.values)
        conditions = (comparison.substitute(self.values) for comparison in self.document.comparisons)
        params = Params(left, tuple(c for c in conditions if any(side.linear for side in c.sides)))
        definitions = [self.fixed(s) for s in self.document.statements if isinstance(s, Node)]
        return _extended(Document(file=self.document.file), *([params] if left else []), *definitions)


def _parameters_of(node: Node) -> Iterable[str]:
    return node.names[node.arity :] if isinstance(node, Scheme) else node.variables


def _with_values(root: N, values: Mapping[str, int]) -> N:
    """The values go into the clauses of each definition too, since a call is printed without its parameters."""
    if values.keys().isdisjoint(_parameters_of(root)):
        return root
    if isinstance(root, Scheme):
        return cast(N, Scheme(root.keyword, root.name, tuple(_clause_with_values(x, values) for x in root.clauses)))
    done: dict[Any, Any] = {}
    for node in walk(root := substitute(root, values)):
        if isinstance(node, AnyCall) and isinstance(scheme := node.scheme, Scheme):
            given = {name: int(x) for name, x in scheme.values(node.arguments).items() if not x.linear}
            done[node] = _with_values(scheme, given).call(*node.arguments[: scheme.arity])
        elif any(child in done for child in node.children):
            done[node] = node.rebuilt(lambda part: done.get(part, part))
    return cast(N, done.get(root, root))


def _clause_with_values(clause: Clause, values: Mapping[str, int]) -> Clause:
    free = {name: value for name, value in values.items() if name in clause.variables}
    return Clause(clause.patterns, _with_values(clause.body, free), tuple(x.substitute(free) for x in clause.where))


def _extended(document: Document, *statements: Statement) -> Document:
    return Document(document.statements + statements, document.file)


def _set_params(document: Document, values: Mapping[str, int]) -> Params:
    new = [as_name(name) for name in values if name not in document.params]
    if new:
        load.declare(document, ", ".join(new), "<values>")  # refuses a name that stands for something else
    if not Conditions.of(document.comparisons).fixing(values).feasible:
        conditions = ", ".join(map(str, document.comparisons))
        raise ExpcalcError(f"{point_text(values)} does not meet the conditions {conditions}")
    return Params(tuple(new), settings(values))
