"""Tactics for inequalities, where a term may be made smaller."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import permutations, product

from expcalc.kernel.cases import Case, cases, spend
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.forms import Block, Form, covers
from expcalc.kernel.moves import Drop, Move, Relax, Strip
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import ZERO, Affine

MAX_PERMUTED = 4


def drop(case: Case, piece: Piece) -> Move | None:
    return Drop()


def relax(pieces: Sequence[Piece], case: Case, piece: Piece) -> Move | None:
    """Makes a term with a minus sign like one of `pieces` that has fewer sites and lower powers."""
    chances = all(factor.kind in ("event", "phi") for factor in piece.factors)
    if not (chances and len(piece.factors) <= MAX_PERMUTED and piece.scaled(-UNIT).is_nonnegative()):
        return None
    for other in sorted(pieces, key=lambda other: -len(other.slots)):
        spend()
        if other.indices or other.scaled(-UNIT).is_nonnegative():
            continue
        fewer = [_variable_part(piece, other, base) for base in (P, Q)]
        for matched in permutations(range(len(piece.factors)), len(other.factors)):
            pairs = [(at, x) for at, x in zip(matched, other.factors, strict=True) if x is not piece.factors[at]]
            found = {at: _inside(case, x, piece.factors[at]) for at, x in pairs}
            kept = found | {at: () for at in range(len(piece.factors)) if at not in matched}
            if all(found.values()) and (kept or fewer != [ZERO, ZERO]) and all(map(case.holds, fewer)):
                return Relax(tuple(kept.items()), *fewer)
    return None


def is_long_block(piece: Piece) -> bool:
    """Whether `piece` is a multiple, with a plus sign, of the chance that one block has its colour."""
    blocks = [block for factor in piece.factors if factor.kind == "event" for block in factor.blocks]
    return len(piece.factors) == len(blocks) == 1 and blocks[0].first != blocks[0].last and piece.is_nonnegative()


def strip_long_block(case: Case, piece: Piece) -> Move | None:
    return Strip(0, 0, *piece.factors[0].blocks[0][2:4]) if is_long_block(piece) else None


def keep_exception(earlier: Sequence[Piece], case: Case, piece: Piece) -> Move | None:
    """Of a term that `strip_long_block` has made, keeps only the site that breaks the block."""
    is_new = not any(piece.factors == other.factors for other in earlier)
    if (
        is_new
        and len(piece.factors) == 1
        and len(piece.factors[0].blocks) == 2
        and piece.scaled(-UNIT).is_nonnegative()
    ):
        return Relax(((0, piece.factors[0].blocks[1:]),))
    return None


def _variable_part(piece: Piece, other: Piece, base: Coefficient) -> Affine:
    """By how much to lower an exponent. A difference that is a number needs no move."""
    difference = piece.exponent(base) - other.exponent(base)
    return difference if difference.linear else ZERO


def _inside(case: Case, event: Form, longer: Form) -> tuple[Block, ...]:
    """The blocks of `event`, translated into those of `longer`; none if they do not fit."""
    for a, b in product(event.blocks, longer.blocks) if event.kind == longer.kind == "event" else ():
        for x in (b.first - a.first, b.last - a.last) if a.layer is b.layer else ():
            moved = tuple(block.moved(x, b.row - a.row) for block in event.blocks)
            fits = partial(covers, outer=longer.blocks, inner=moved)
            if any(holds for _, holds in cases(case.cell, fits)) and fits(case):
                return moved
    return ()
