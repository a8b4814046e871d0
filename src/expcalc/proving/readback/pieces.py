"""Writes a sum of pieces as the term that a person would write. What is claimed of it is checked again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, count, permutations
from typing import NamedTuple

from expcalc.kernel.cases import Case, require
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import UNIT
from expcalc.kernel.forms import size
from expcalc.kernel.like_terms import collected
from expcalc.kernel.pieces import Piece, has_index
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Definition, Document, Theorem
from expcalc.model.layers import NamedLayer, source_of
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Add, Neg, Sum, Term, add, mul, neg
from expcalc.model.validity import dimension
from expcalc.proving.readback.coefficients import monomial_terms, shortest_terms
from expcalc.proving.readback.conditions import essential, solved_parameters
from expcalc.proving.readback.layers import LayerTerms

MAX_JOINED = 40  # summands, beyond which neighbours are not looked for


class Range(NamedTuple):
    """The range of one sum: its index runs from `first` to `last`."""

    index_name: str
    first: Affine
    last: Affine


class Summand(NamedTuple):
    """A piece under nested sums, whose `ranges` are listed from the outermost. They replace the piece's own cell."""

    ranges: tuple[Range, ...]
    piece: Piece


class Presenter:
    """Writes the pieces that come of `claim`, with the layers that `context` names."""

    def __init__(self, claim: Claim, context: Document, *, stagewise: bool = False) -> None:
        source = source_of(claim.left, claim.right) or context.source
        names = [item for item in context.statements if isinstance(item, NamedLayer)]
        self.layers = LayerTerms(source, names, claim.conditions, dimension(claim.left, claim.right) == 2, stagewise)
        self.given = context.comparisons
        self.taken = {*context.params, *claim.parameters, source.name}
        self.taken.update(item.name for item in context.statements if isinstance(item, Definition | Scheme | Theorem))

    def term(self, pieces: Sequence[Piece], case: Case, *, shortest: bool = False) -> Term:
        """The sum of `pieces` in `case`, which is narrowed until one formula serves."""
        summands = [Summand(ranges, piece) for piece in pieces for ranges in _ranges(case, piece.cell, piece.indices)]
        if values := solved_parameters(case.cell):
            summands = [part for summand in summands for part in _at_values(summand, values)]
        plain = collected(piece.within(Conditions()) for ranges, piece in summands if not ranges and not piece.factors)
        summands = [Summand((), piece.within(case.cell)) for piece in plain] + [
            x for x in summands if x.ranges or x.piece.factors
        ]
        return add(*(self._summand(x, shortest) for x in sorted(_joined(case, summands), key=_reading_order)))

    def _summand(self, summand: Summand, shortest: bool) -> Term:
        letters = (x for x in chain("ijklm", (f"i{k}" for k in count(1))) if x not in self.taken)
        names = {x.index_name: next(letters) for x in summand.ranges}
        values = {old: Affine.of(new) for old, new in names.items()}
        piece = summand.piece.substitute(values)
        weight = add(*(shortest_terms if shortest else monomial_terms)(piece))
        body = mul(weight, *map(self.layers.factor, piece.factors)) if piece.factors else weight
        negative = isinstance(body, Neg) and bool(summand.ranges)
        body = neg(body) if negative else body
        for name, first, last in reversed(summand.ranges):
            body = Sum(names[name], first.substitute(values), last.substitute(values), body)
        return neg(body) if negative else body


def summand_count(term: Term) -> int:
    return len(term.terms) if isinstance(term, Add) else 1


def _ranges(case: Case, cell: Conditions, indices: list[str]) -> Iterator[tuple[Range, ...]]:
    """`cell` as nested ranges. A range that is empty in part of the case needs no condition to say so."""
    if not cell.meets(case.cell):
        return
    if not indices:
        if all(map(case.holds, essential(cell.inequalities, case.cell))):
            yield ()
        return
    *outer, name = indices
    index = Affine.of(name)
    needed = essential(sorted(cell.inequalities, key=lambda x: (has_index(x), x.mentions([name]))), case.cell)
    require(all(abs(x.coefficient(name)) <= 1 for x in needed), "a range ends at a fraction")
    lower = [x for x in needed if x.coefficient(name) > 0]
    upper = [x for x in needed if x.coefficient(name) < 0]
    for bounds in (lower, upper):
        if len(bounds) > 1:
            a, b = bounds[:2]
            for looser, cut in ((a, a - b), (b, b - a - 1)):
                yield from _ranges(case, Conditions().plus(*(x for x in needed if x != looser), cut), indices)
            return
    first, last = index - lower[0], index + upper[0]
    rest = [x for x in needed if not x.coefficient(name)] + [last - first] * bool(outer)
    for ranges in _ranges(case, Conditions().plus(*rest), outer):
        yield (*ranges, Range(name, first, last))


def _at_values(summand: Summand, values: dict[str, Affine]) -> list[Summand]:
    ranges = tuple(
        Range(name, first.substitute(values), last.substitute(values)) for name, first, last in summand.ranges
    )
    piece = summand.piece.substitute(values)
    return [Summand(ranges, piece)] if piece.coefficient else []


def _joined(case: Case, summands: list[Summand]) -> list[Summand]:
    """A sum takes in a term, or another sum, that continues it."""
    for (i, a), (j, b) in permutations(enumerate(summands), 2) if len(summands) <= MAX_JOINED else ():
        if len(a.ranges) == 1 and (wider := _continued(case, a, b)):
            return _joined(
                case, [a._replace(ranges=(wider,)) if k == i else x for k, x in enumerate(summands) if k != j]
            )
    return summands


def _continued(case: Case, a: Summand, b: Summand) -> Range | None:
    name, first, last = a.ranges[0]
    if not case.cell.implies(last - first + 1) or len(a.piece.factors) != len(b.piece.factors):
        return None
    if len(b.ranges) == 1 and a.piece[1:] == b.piece[1:] and b.ranges[0].first == last + 1:
        return Range(name, first, b.ranges[0].last) if case.cell.implies(b.ranges[0].last - last) else None
    if not b.ranges and all(factor.kind == "event" for factor in a.piece.factors):
        for at, wider in ((first - 1, Range(name, first - 1, last)), (last + 1, Range(name, first, last + 1))):
            term = a.piece.within(case.cell).substitute({name: at})
            if not term.coefficient - b.piece.coefficient and term.powers == b.piece.powers:
                # At the new end a block may be empty.
                pieces = [term._replace(factors=())]
                for factor in term.factors:
                    pieces = [x for piece in pieces for x in piece.times_blocks(factor.blocks)]
                if not collected([*pieces, b.piece.within(case.cell).scaled(-UNIT)]):
                    return wider
    return None


def _reading_order(summand: Summand) -> tuple[object, ...]:
    """Plain terms first, then events from the top layer down, and short ones before long."""
    piece = summand.piece
    growth = [sum(c for _, c in exponent.linear) for _, exponent in piece.powers]
    lengths = [size(x.blocks) for x in piece.factors] + [x.blocks[-1].last for x in piece.factors if x.blocks]
    sizes = [(sum(c for _, c in length.linear), length.constant) for length in lengths]
    return len(piece.factors), [-x.depth for x in piece.factors], len(summand.ranges), sum(growth), sizes
