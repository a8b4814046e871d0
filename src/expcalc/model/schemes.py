"""Definitions with arguments, such as `let f(k) = q f(k-1) + p q f(k-2)`, and what a call of one stands for.

A scheme has no free variables. The parameters that its clauses mention are further arguments of each call, after the
written ones, so that substituting in a call never has to look inside the scheme.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

from expcalc.base.errors import ExpcalcError
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.filters import Filter, FilterCall
from expcalc.model.layers import Layer, filter_of
from expcalc.model.node import Node, mapped, postorder, walk
from expcalc.model.terms import Call, Sum, Term, events_in, substitute

AnyCall = Call | FilterCall


class Clause(Node):
    """`name(patterns) = body where conditions`. A pattern is a letter or a number. In `body`, the scheme calls itself
    by a call whose scheme is None."""

    patterns: tuple[Affine, ...]
    body: Term | Filter | Layer
    where: tuple[Comparison, ...] = ()

    def free_variables(self, parts: list[Node | Affine]) -> frozenset[str]:
        used = self.body.variables.union(*(side.variables for x in self.where for side in x.sides))
        return used.difference(*(pattern.variables for pattern in self.patterns))


class Branch(NamedTuple):
    """A clause in the `names` of its scheme. It fits where all of `conditions` are at least 0."""

    conditions: tuple[Affine, ...]
    written: Term | Filter  # with the calls of the scheme itself as they are in the clause
    body: Term | Filter

    @property
    def is_recursive(self) -> bool:
        return self.written is not self.body


class Scheme(Node):
    """All the clauses of one name. The first that fits is used. That of a layer stands for the filter that makes it."""

    keyword: Literal["let", "filter", "layer"]
    name: str
    clauses: tuple[Clause, ...]

    def measure(self) -> None:
        super().measure()
        indices = {node.index for node in walk(*self.clauses) if isinstance(node, Sum)}
        if clash := sorted(indices & self.variables):  # a call of itself inside the sum would pass on the index
            raise ExpcalcError(f"in {self.name}, {clash[0]} is both a parameter and the index of a sum")
        vars(self).update(captured=tuple(sorted(self.variables)), variables=frozenset(), children=())

    def own_traits(self) -> tuple[Hashable, ...]:
        return ("events",) if events_in(*self.clauses) else ()

    @property
    def arity(self) -> int:
        return len(self.clauses[0].patterns)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Of all the arguments. The written ones get names that no parameter can have."""
        return (*(f"§{k}" for k in range(self.arity)), *vars(self)["captured"])

    def call(self, *arguments: Affine) -> AnyCall:
        captured = map(Affine.of, self.names[self.arity :])
        return (Call if self.keyword == "let" else FilterCall)(self, (*arguments, *captured))

    @cached_property
    def branches(self) -> tuple[Branch, ...]:
        return tuple(map(self._branch, self.clauses))

    @cached_property
    def is_recursive(self) -> bool:
        return any(branch.is_recursive for branch in self.branches)

    @cached_property
    def counter(self) -> int:
        """The position of the first argument that the recursion changes."""
        calls = [x for branch in self.branches for x, _ in own_calls(branch.written, Conditions())]
        return next((k for k in range(self.arity) if any(x[k] != Affine.of(self.names[k]) for x in calls)), 0)

    def _branch(self, clause: Clause) -> Branch:
        pairs = list(zip(clause.patterns, map(Affine.of, self.names), strict=False))
        values = {pattern.linear[0][0]: name for pattern, name in pairs if pattern.linear}
        conditions = [x for pattern, name in pairs if not pattern.linear for x in (name - pattern, pattern - name)]
        conditions += [x.substitute(values) for comparison in clause.where for x in comparison.inequalities()]
        written = substitute(filter_of(clause.body) if isinstance(clause.body, Layer) else clause.body, values)
        body = mapped(written, lambda x: self.call(*x.arguments) if isinstance(x, AnyCall) and x.scheme is None else x)
        return Branch(tuple(conditions), written, body)

    def values(self, arguments: Sequence[Affine]) -> dict[str, Affine]:
        return dict(zip(self.names, arguments, strict=True))

    def fitting(self, arguments: Sequence[Affine], holds: Callable[[Affine], bool]) -> Branch:
        """The first branch that fits. `holds` says whether an index is at least 0."""
        values = self.values(arguments)
        for branch in self.branches:
            if all(holds(x.substitute(values)) for x in branch.conditions):
                return branch
        raise ExpcalcError(f"no clause gives {self.name}({', '.join(map(str, arguments[: self.arity]))})")

    def regions(self, cell: Conditions) -> Iterator[tuple[Conditions, Branch | None]]:
        """The parts of `cell`, which is in the `names`, each with the branch that is used there, if there is one."""
        left = [cell]
        for branch in self.branches:
            yield from ((part, branch) for x in left if (part := x.plus(*branch.conditions)).feasible)
            parts = (x.plus(*branch.conditions[:k], -y - 1) for x in left for k, y in enumerate(branch.conditions))
            left = [part for part in parts if part.feasible]
        yield from ((part, None) for part in left)


def scheme_of(call: AnyCall) -> Scheme:
    if not isinstance(call.scheme, Scheme):
        raise ExpcalcError("a definition is used outside itself before it is complete")
    return call.scheme


def recursive_calls(*roots: Node) -> list[Call]:
    """The calls of recursions that give terms."""
    return [node for node in walk(*roots) if isinstance(node, Call) and scheme_of(node).is_recursive]


def unrolled(call: AnyCall, holds: Callable[[Affine], bool] = lambda index: int(index) >= 0) -> Any:
    """What `call` stands for, by the first clause that fits. Without `holds`, its arguments must be numbers."""
    scheme = scheme_of(call)
    return substitute(scheme.fitting(call.arguments, holds).body, scheme.values(call.arguments))


def own_calls(written: Node, cell: Conditions) -> list[tuple[tuple[Affine, ...], Conditions]]:
    """The arguments with which a clause calls its own scheme, each with `cell` and the bounds of the sums around it."""

    def below(item: tuple[Node, Conditions]) -> list[tuple[Node, Conditions]]:
        node, known = item
        if isinstance(node, Sum):
            known = known.plus(*node.bounds)
        return [(child, known) for child in node.children]

    found = postorder([(written, cell)], below)
    return [(node.arguments, known) for node, known in found if isinstance(node, AnyCall) and node.scheme is None]


def walk_with_clauses(*roots: Node) -> Iterator[Node]:
    """Like `walk`, and through the clauses of each scheme too."""
    return postorder(roots, lambda node: node.clauses if isinstance(node, Scheme) else node.children)
