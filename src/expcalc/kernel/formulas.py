"""Puts proved formulas into a claim. An identity of polynomials in p holds whatever is put for p."""

from __future__ import annotations

from collections.abc import Sequence

from expcalc.kernel.cases import require
from expcalc.kernel.claims import Claim, Fact, claim_of
from expcalc.model.node import Node, mapped, walk
from expcalc.model.terms import Call, Derivative, P, Phi, PhiAt, Q, Sum, Term, add, events_in, neg, number


def with_formulas(claim: Claim, formulas: Sequence[Fact]) -> Claim:
    """`claim`, with the right side of each fact `e = ...` for e. One for `phi(S)` also serves for `phi(S, x)`."""
    known: dict[Node, Node] = {}
    for formula in map(claim_of, formulas):
        require(isinstance(formula.left, Term) and not formula.sign, "a formula must be an equation of terms")
        require(claim.conditions.lies_in(formula.conditions), "the formula has other conditions")
        require(_indices(claim.left, claim.right).isdisjoint(formula.variables), "a sum would capture a parameter")
        known[formula.left] = formula.right

    def evaluated(node: Node) -> Node:
        if not isinstance(node, PhiAt) or (formula := known.get(Phi(node.filter))) is None:
            return known.get(node, node)
        is_plain = not events_in(formula) and not any(isinstance(part, Derivative | Call) for part in walk(formula))
        require(is_plain, "a formula must give phi in p and q alone")
        require(_indices(formula).isdisjoint(node.point.variables), "a sum would capture a parameter")
        chances: dict[Node, Term] = {P: node.point, Q: add(number(1), neg(node.point))}
        return mapped(formula, lambda part: chances.get(part, part))  # type: ignore[no-any-return]

    return Claim(mapped(claim.left, evaluated), claim.relation, mapped(claim.right, evaluated), claim.conditions)


def _indices(*roots: Node) -> set[str]:
    return {node.index for node in walk(*roots) if isinstance(node, Sum)}
