"""Converts a term of the language to a sum of pieces, by multiplying it out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import prod

from expcalc.kernel.cases import Case, Refused, cases, require, spend
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q, total
from expcalc.kernel.filters_to_forms import Instantiation, filtered, layer_site
from expcalc.kernel.forms import IID, STATIONARY, Block, Form
from expcalc.kernel.like_terms import collected
from expcalc.kernel.moves import Move, Setting
from expcalc.kernel.pieces import Piece, is_short
from expcalc.model import terms
from expcalc.model.affine import ZERO, Affine
from expcalc.model.document import Side
from expcalc.model.filters import Dual, Filter
from expcalc.model.layers import Source
from expcalc.model.schemes import Scheme

MAX_FACTORS = 1_000


class PieceBuilder:
    """Multiplies a piece by a term, after the substitutions of one `Instantiation`, and gives the resulting pieces."""

    def __init__(self, reading: Instantiation) -> None:
        self.reading = reading
        self._names: dict[tuple[terms.Let, Piece], list[Piece]] = {}
        self._polynomials: dict[terms.Term, Coefficient | None] = {}

    def times(self, piece: Piece, side: Side) -> list[Piece]:
        """A filter stands for its output."""
        spend()
        reading = self.reading
        if isinstance(side, Filter):
            return self._times_filter(piece, "output", side)
        if (polynomial := self._polynomial(side)) is not None:
            return [piece.scaled(polynomial)]
        match side:
            case terms.Let(_, meaning):
                if (side, piece) not in self._names:
                    self._names[side, piece] = _tidy(piece, self.times(piece, meaning))
                return list(self._names[side, piece])
            case terms.Neg(term):
                return self.times(piece.scaled(-UNIT), term)
            case terms.Add(summands):
                return [part for term in summands for part in self.times(piece, term)]
            case terms.Mul(factors):
                return self._times_all(piece, factors)
            case terms.Power(base, exponent):
                return self._times_power(piece, base, reading.index(exponent))
            case terms.Sum():
                return self._times_sum(piece, side)
            case terms.Event():
                require(len(piece.factors) < MAX_FACTORS, f"a product is past the limit of {MAX_FACTORS:,} events")
                return piece.times_event(lambda case: self.blocks(case, side))
            case terms.Phi(applied) if reading.dual:
                return [piece, *self._times_filter(piece.scaled(-UNIT), "phi", applied)]
            case terms.Phi(applied):
                return self._times_filter(piece, "phi", applied)
            case terms.PhiAt(applied, point):
                require(self._is_q(point), "phi at a point other than p or q needs a formula for phi")
                return self.times(piece, terms.add(terms.number(1), terms.neg(terms.Phi(Dual(applied)))))
            case terms.Robustness(end, applied):  # a number is its own dual, and the upper order is the dual's lower
                return PieceBuilder(replace(reading, dual=end == "upper"))._times_filter(piece, "robustness", applied)
            case terms.Rsp(applied, rank):
                return PieceBuilder(replace(reading, dual=False))._times_filter(
                    piece, "rsp", applied, reading.index(rank)
                )
            case terms.Derivative(term):  # for the negated source, p is what q is here
                inner = self.times(Piece(piece.cell, -UNIT if reading.dual else UNIT), term)
                return [_product(piece, part) for whole in inner for part in whole.derivative()]
            case terms.Call(Scheme() as scheme, written):
                arguments = tuple(map(reading.index, written))
                if not scheme.is_recursive:
                    return self.times_clause(piece, scheme, arguments)
                is_as_written = not scheme.traits or (not reading.dual and reading.base is STATIONARY)
                is_as_written |= not reading.dual and all(not isinstance(x, Source) or x.iid for x in scheme.traits)
                require(is_as_written, "a recursion cannot be read as its dual, or on another layer")
                return [piece.times(Form("call", arguments, (), scheme))]
            case terms.Binomial(n, k):
                return [piece.times(Form("binomial", (reading.index(n), reading.index(k))))]
        raise Refused(f"{side!r} is not a term")

    def times_clause(self, piece: Piece, scheme: Scheme, arguments: tuple[Affine, ...]) -> list[Piece]:
        inner = PieceBuilder(replace(self.reading, values=scheme.values(arguments)))
        found = cases(piece.cell, lambda case: scheme.fitting(arguments, case.holds))
        return [part for cell, branch in found for part in inner.times(piece.within(cell), branch.body)]

    def blocks(self, case: Case, event: terms.Event) -> list[Block]:
        """The entries of `event`, where they stand."""
        index = self.reading.index
        blocks = []
        for part in event.parts:
            site = layer_site(case, part.layer, self.reading)
            for entry in part.entries:
                span, high = entry.span, entry.high != self.reading.dual
                block = Block(site.layer, index(span.row or ZERO), index(span.first), index(span.last), high)
                blocks.append(block.moved(site.first, site.row))
        return blocks

    def _is_q(self, point: terms.Term) -> bool:
        value = self._polynomial(point)
        return value is not None and (value - (P if self.reading.dual else Q)).vanishes()

    def _times_filter(self, piece: Piece, kind: str, applied: Filter, *numbers: Affine) -> list[Piece]:
        found = cases(piece.cell, lambda case: filtered(case, applied, IID.origin, self.reading))
        return [
            piece.within(cell).times(Form(kind, numbers, (site if kind == "output" else site.layer.origin,)))
            for cell, site in found
        ]

    def _times_all(self, piece: Piece, factors: tuple[terms.Term, ...]) -> list[Piece]:
        pieces = [piece]
        for factor in factors:
            pieces = [part for earlier in _tidy(piece, pieces) for part in self.times(earlier, factor)]
        return pieces

    def _times_power(self, piece: Piece, base: terms.Term, exponent: Affine) -> list[Piece]:
        if not exponent.linear:
            require(0 <= exponent.constant <= MAX_FACTORS, f"a product is past the limit of {MAX_FACTORS:,} factors")
            return self._times_all(piece, (base,) * exponent.constant)
        if isinstance(base, terms.Power) and not base.exponent.linear:
            return self._times_power(piece, base.base, exponent * base.exponent.constant)
        polynomial = self._polynomial(base)
        if polynomial is None or polynomial.variables - {"p", "q"}:
            raise Refused("a power with a parameter in its exponent must be of a polynomial in p and q")
        if polynomial.vanishes():  # 0^0 is 1
            cell = piece.cell.plus(exponent, -exponent)
            return [piece.within(cell)] if cell.feasible else []
        for factor, multiplicity in polynomial.bases():
            piece = piece.raised(factor, exponent * multiplicity)
        return [piece]

    def _times_sum(self, piece: Piece, term: terms.Sum) -> list[Piece]:
        def at(index: Affine) -> PieceBuilder:
            return PieceBuilder(replace(self.reading, values={**self.reading.values, term.index: index}))

        first, last = self.reading.index(term.first), self.reading.index(term.last)
        if is_short(first, last):
            count = (last - first).constant + 1
            return [part for k in range(count) for part in at(first + k).times(piece, term.body)]
        index = piece.fresh_index()
        return [part for inside in piece.summed(index, first, last) for part in at(index).times(inside, term.body)]

    def _polynomial(self, term: terms.Term) -> Coefficient | None:
        """The value of a term that is plainly a polynomial, else None."""
        if term not in self._polynomials:
            self._polynomials[term] = self._compute_polynomial(term)
        return self._polynomials[term]

    def _compute_polynomial(self, term: terms.Term) -> Coefficient | None:
        match term:
            case terms.Number(value):
                return Coefficient.of(value)
            case terms.Variable(name):
                return Coefficient.of(self.reading.index(Affine.of(name)))
            case terms.Chance(high):
                return Q if high != self.reading.dual else P
            case terms.Let(_, meaning):
                return self._polynomial(meaning)
            case terms.Neg(inner) if (part := self._polynomial(inner)) is not None:
                return -part
            case terms.Power(base, exponent) if (part := self._polynomial(base)) is not None:
                power = self.reading.index(exponent)
                return None if power.linear or power.constant < 0 else part**power.constant
            case terms.Add(operands) | terms.Mul(operands):
                # Not `map`: a call through C counts against a recursion limit that cannot be raised.
                parts = [part for operand in operands if (part := self._polynomial(operand)) is not None]
                if len(parts) == len(operands):
                    return total(parts) if isinstance(term, terms.Add) else prod(parts, start=UNIT)
        return None


@dataclass(frozen=True)
class Unroll(Move):
    """A call is the body of the first clause that fits."""

    at: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        call = piece.factors[self.at] if 0 <= self.at < len(piece.factors) else None
        if call is None or call.scheme is None:
            raise Refused("this move needs a call")
        return PieceBuilder(Instantiation()).times_clause(piece.without(self.at), call.scheme, call.numbers)


def _product(outer: Piece, inner: Piece) -> Piece:
    """`inner` has a part of the cell of `outer`, and perhaps more sums."""
    piece = Piece(inner.cell, outer.coefficient * inner.coefficient, outer.powers, outer.factors + inner.factors)
    for base, exponent in inner.powers:
        piece = piece.raised(base, exponent)
    return piece


def _tidy(outer: Piece, pieces: list[Piece]) -> list[Piece]:
    """Collects many pieces, unless that would rename an index of `outer`, which the reading may hold."""
    return collected(pieces) if len(pieces) > 8 and not outer.indices else pieces
