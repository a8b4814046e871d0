"""Offers other ways to write the sums in a result. What is claimed of them is checked again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from expcalc.kernel.cases import Case, Refused, cases
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.hypergeometric import INDEX, K, layout_of, with_binomials_in_range
from expcalc.kernel.like_terms import collected
from expcalc.kernel.pieces import Piece, has_index, tidied
from expcalc.model.conditions import Conditions
from expcalc.proving.search.telescoping import recurrence_for


def writings(pieces: Sequence[Piece]) -> Iterator[Sequence[Piece]]:
    """With the sums that telescope closed; as they are; and with each term that has a negative exponent apart."""
    if any(piece.indices and piece.factors for piece in pieces):
        with suppress(Refused):
            closed = collected(part for piece in pieces for part in _closed(piece))
            if sum(len(piece.indices) for piece in closed) < sum(len(piece.indices) for piece in pieces):
                yield closed
    yield pieces
    for base in (P, Q):
        cells = ((x, x.cell.plus(side)) for x in pieces for side in (x.exponent(base), -x.exponent(base) - 1))
        pieces = [part for piece, cell in cells if cell.feasible for part in tidied(piece.within(cell))]
    yield pieces


def _closed(piece: Piece) -> list[Piece]:
    if len(piece.indices) != 1:
        return [piece]
    piece = with_binomials_in_range(piece.substitute({piece.indices[0]: K}))
    outside = Conditions().plus(*(x for x in piece.cell.inequalities if not has_index(x)))
    found = cases(outside, partial(_boundary_terms, piece)) if piece.cell.feasible else []
    return [part for _, parts in found for part in parts if part.cell.feasible]


def _boundary_terms(piece: Piece, case: Case) -> list[Piece]:
    stretches = layout_of(case, [[piece]]).stretches
    here = piece.within(piece.cell.plus(*case.cell.inequalities))
    found = recurrence_for(tuple(stretches), 1) if stretches else None
    if found is None or len(stretches[0].term.above) != len(piece.factors):
        return [here]
    (divisor,), (certificate,), (stretch,) = *found, stretches
    scale = stretch.polynomials[0].over(piece.coefficient)
    if scale is None or scale.variables or divisor.variables - {"p", "q"}:
        return [here]
    number, bases = UNIT, (divisor * scale).bases()
    if any(base.variables and base not in (P, Q) for base, _ in bases):
        return [here]
    for base, exponent in bases:
        if not base.variables:
            number *= Coefficient.of(base.monomials()[0][1] ** -exponent)
        else:
            here = here.with_exponent(base, here.exponent(base) - exponent)
    ends = (stretch.last, certificate + divisor * stretch.polynomials[0]), (stretch.first, -certificate)
    return [here._replace(coefficient=c * number).substitute({INDEX: end}) for end, c in ends]
