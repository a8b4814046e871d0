"""Uses a proved formula for phi at another point: an identity of polynomials in p holds whatever is put for p."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from expcalc.kernel.cases import Refused, require
from expcalc.kernel.claims import Claim, Fact, claim_of
from expcalc.model.filters import Filter
from expcalc.model.node import Node, walk
from expcalc.model.terms import P, Phi, PhiAt, Q, Sum, Term, add, events_in, neg, number


def with_formulas(claim: Claim, formulas: Sequence[Fact]) -> Claim:
    """`claim`, with each `phi(S, x)` replaced by the right side of a fact `phi(S) = ...`, at x."""
    known: dict[Filter, Node] = {}
    for formula in map(claim_of, formulas):
        if not isinstance(formula.left, Phi) or formula.sign or events_in(formula.right):
            raise Refused("a formula must give phi in p and q alone")
        require(claim.conditions.lies_in(formula.conditions), "the formula has other conditions")
        require(_indices(claim.left, claim.right).isdisjoint(formula.variables), "a sum would capture a parameter")
        known[formula.left.filter] = formula.right

    def evaluated(node: Node) -> Node:
        if not isinstance(node, PhiAt) or node.filter not in known:
            return node
        require(_indices(known[node.filter]).isdisjoint(node.point.variables), "a sum would capture a parameter")
        chances: dict[Node, Term] = {P: node.point, Q: add(number(1), neg(node.point))}
        return _mapped(known[node.filter], lambda part: chances.get(part, part))  # type: ignore[no-any-return]

    return Claim(_mapped(claim.left, evaluated), claim.relation, _mapped(claim.right, evaluated), claim.conditions)


def _indices(*roots: Node) -> set[str]:
    return {node.index for node in walk(*roots) if isinstance(node, Sum)}


def _mapped(root: Node, change: Callable[[Node], Node]) -> Any:
    """`root` with `change` applied to each node, after its parts."""
    done: dict[Any, Node] = {}
    for node in walk(root):
        done[node] = change(node.rebuilt(lambda part: done.get(part, part)))
    return done[root]
