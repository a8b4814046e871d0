"""Reads an order of robustness off a formula for phi: it is the least power of p whose coefficient is not 0."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import prod

from expcalc.kernel.cases import Case, Refused, cases, require
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import Coefficient, P, Q
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.goals import fixed_values
from expcalc.kernel.hypergeometric import with_binomials_in_range
from expcalc.kernel.like_terms import collected
from expcalc.kernel.pieces import Piece
from expcalc.kernel.summation import Plan, require_zero
from expcalc.kernel.terms_to_pieces import PieceBuilder
from expcalc.model.affine import Affine
from expcalc.model.filters import Dual
from expcalc.model.terms import Phi, Robustness, Term, events_in

MAX_CANCELLED = 30  # powers of p below the order that occur in the formula


def phi_for(order: Robustness) -> Phi:
    """The transfer function whose root at 0 has that order."""
    return Phi({"lower": order.filter, "upper": Dual(order.filter)}[order.side])


def require_order(formula: Claim, of: Robustness, order: Affine, plan: Plan) -> None:
    """Refuses unless `of` is `order` wherever `formula` holds."""
    if (
        formula.left is not phi_for(of)
        or formula.sign
        or not isinstance(formula.right, Term)
        or events_in(formula.right)
    ):
        raise Refused("an order needs a formula for its phi")
    require(order.variables <= set(formula.parameters), "an order must be in terms of the parameters")
    pieces = formula_pieces(formula)
    depth = max((_depth(piece, order) for piece in pieces), default=0)
    for below in range(1, depth + 1):
        require_zero(_coefficient(pieces, order - below), formula.conditions, plan)
    leading = _coefficient(pieces, order)
    found = cases(formula.conditions, partial(_is_positive, leading))
    require(all(is_positive for _, is_positive in found), "the leading coefficient may be 0")


def formula_pieces(formula: Claim) -> list[Piece]:
    pieces = PieceBuilder(Instantiation(fixed_values(formula.conditions))).times(
        Piece(formula.conditions), formula.right
    )
    return collected(piece for piece in map(with_binomials_in_range, pieces) if piece.cell.feasible)


def _depth(piece: Piece, power: Affine) -> int:
    """How far below `power` the exponent of p in the piece can be."""
    least = piece.cell.least(piece.exponent(P) - power)
    if least is None or -least > MAX_CANCELLED:
        raise Refused("too many terms of the formula would have to cancel")
    return -least


def _coefficient(pieces: Sequence[Piece], power: Affine) -> list[Piece]:
    """That of p^power."""
    found = []
    for piece in pieces:
        numbers = tuple([(base, exponent) for base, exponent in piece.powers if base not in (P, Q)])
        require(not any(base.variables for base, _ in numbers), "only powers of p and q can be expanded")
        in_p, of_q = piece.coefficient.in_p().by_powers("p"), piece.exponent(Q)
        for gap in range(_depth(piece, power) + 1):
            equation = power - piece.exponent(P) - gap
            if (cell := piece.cell.plus(equation, -equation)).feasible:
                terms = (c * _of_power_of_q(of_q, gap - k) for k, c in in_p.items() if k <= gap)
                found += [Piece(cell, c, numbers, piece.factors) for c in terms]
    return collected(found)


def _of_power_of_q(exponent: Affine, k: int) -> Coefficient:
    """The coefficient of p^k in (1 - p)^exponent, for any whole exponent."""
    factors = (Coefficient.of(j - exponent) * Coefficient.of(Fraction(1, j + 1)) for j in range(k))
    return prod(factors, start=Coefficient.of(1))


def _is_positive(pieces: Sequence[Piece], case: Case) -> bool:
    present = [
        x for x in pieces if x.cell.meets(case.cell) and (x.indices or all(map(case.holds, x.cell.inequalities)))
    ]
    terms = collected(piece.within(piece.cell.plus(*case.cell.inequalities)) for piece in present)
    covering = [piece for piece in terms if not piece.indices and case.cell.lies_in(piece.cell)]
    return all(piece.is_nonnegative() for piece in terms) and any(piece.is_positive() for piece in covering)
