"""Writes the coefficients and powers of pieces as terms, collected and factored."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq, fmpq_poly

from expcalc.base.rationals import rational
from expcalc.kernel.coefficient import UNIT, Coefficient, Monomials, P, Q, as_index
from expcalc.kernel.pieces import Piece
from expcalc.model import terms
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.terms import Term, add, mul, number, power
from expcalc.syntax.write.polynomial_term import polynomial_term
from expcalc.syntax.write.text import text

MAX_REWRITTEN_DEGREE = 200

MAX_FACTORED_DEGREE = 24  # factoring has no bound on its time


def monomial_terms(piece: Piece) -> list[Term]:
    """The coefficient and powers of `piece`, with one term for each product of powers of p and q."""
    others = [power(_base(base), exponent) for base, exponent in piece.powers if base not in (P, Q)]
    return [
        mul(
            factored(c, piece.cell),
            *others,
            power(terms.P, piece.exponent(P) + a),
            power(terms.Q, piece.exponent(Q) + b),
        )
        for a, b, c in sorted(piece.coefficient.by_chances(), key=lambda x: (x[0] + x[1], x[1]))
    ]


def shortest_terms(piece: Piece) -> list[Term]:
    """Like `monomial_terms`, using q = 1 - p where that is shorter."""
    coefficient = piece.coefficient
    if coefficient.degree("p") + coefficient.degree("q") > MAX_REWRITTEN_DEGREE and len(coefficient.monomials()) < 20:
        return monomial_terms(piece)
    if not piece.powers and coefficient.variables <= {"p", "q"}:
        dense = [fmpq(0)] * (coefficient.degree("p") + coefficient.degree("q") + 1)
        for powers, c in coefficient.in_p().monomials():
            dense[powers.get("p", 0)] = rational(c)
        return [polynomial_term(fmpq_poly(dense))]
    candidates = [monomial_terms(piece._replace(coefficient=x)) for x in _equal_coefficients(coefficient)]
    return min(candidates, key=lambda parts: len(text(add(*parts))))


def _equal_coefficients(coefficient: Coefficient) -> Iterator[Coefficient]:
    """In p or in q, as it is or with the common powers of the other taken out first."""
    in_p = coefficient.in_p()
    in_q = in_p.substitute({"p": UNIT - Q})
    highs, lows = min(in_q.by_powers("q")), min(in_p.by_powers("p"))
    rest = in_p.over((UNIT - P) ** highs * P**lows) or in_p
    yield rest.substitute({"p": UNIT - Q}) * P**lows * Q**highs
    yield rest * P**lows * Q**highs
    yield from (coefficient, in_p, in_q)


def _base(base: Coefficient) -> Term:
    return add(*monomial_terms(Piece(Conditions(), base)))


def factored(coefficient: Coefficient, cell: Conditions) -> Term:
    """A polynomial in the parameters, such as `1/2 (n-1)(n+2)`."""
    monomials = coefficient.monomials()
    if len(monomials) <= 1 or sum(map(coefficient.degree, coefficient.variables)) > MAX_FACTORED_DEGREE:
        return _expanded(monomials)
    names, factors = sorted(coefficient.variables), coefficient.factored()

    def plainness(item: tuple[Coefficient, int]) -> tuple[object, ...]:
        written = [([powers.get(x, 0) for x in names], c) for powers, c in item[0].monomials()]
        return item[0].degree(names[0]), item[1], written

    scale = next((x.monomials()[0][1] for x, _ in factors if not x.variables), Fraction(1))
    parts = []
    for factor, multiplicity in sorted((x for x in factors if x[0].variables), key=plainness):
        found = factor.monomials()
        if _reads_better_negated(found, cell, scale < 0 and multiplicity % 2 == 1):
            scale, found = scale * (-1) ** multiplicity, [(powers, -c) for powers, c in found]
        parts.append((len(found), found[-1][1], power(_expanded(found), Affine(multiplicity))))
    return mul(number(scale), *(part for *_, part in sorted(parts, key=lambda part: part[:2])))


def _reads_better_negated(factor: Monomials, cell: Conditions, saves_a_sign: bool) -> bool:
    """A factor that is never positive in `cell` does; else -(i-n) does as (n-i), but -(n-1) does not as (1-n)."""
    index = as_index(factor)
    if index is not None and (cell.implies(index) or cell.implies(-index)):
        return not cell.implies(index)
    return saves_a_sign and any(c < 0 and any(powers.values()) for powers, c in factor)


def _expanded(monomials: Monomials) -> Term:
    """With the positive terms first."""
    return add(
        *(
            mul(number(c), *(power(terms.Variable(name), Affine(k)) for name, k in powers.items()))
            for powers, c in sorted(monomials, key=lambda monomial: monomial[1] < 0)
        )
    )
