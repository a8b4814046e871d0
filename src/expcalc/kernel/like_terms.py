"""Collects like terms: adds up pieces that differ only in their coefficients, so that equal ones cancel.

An expression is zero when no piece is left.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import count
from math import gcd, inf
from typing import TypeVar

from expcalc.kernel.cases import spend
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q, total
from expcalc.kernel.pieces import Piece, eliminated, has_index, is_index, tidied
from expcalc.model.affine import ZERO, Affine, solutions
from expcalc.model.conditions import Conditions

T = TypeVar("T")
FEW = 5  # pieces. Overlaying is costly, and is given up once it is plain that more are left


def grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    groups: dict[Hashable, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def collected(new: Iterable[Piece], settled: Sequence[Piece] = ()) -> list[Piece]:
    """The sum of all these pieces, in as few as is cheap to find. `settled` ones have been collected before."""
    fresh = [part for piece in new for part in tidied(piece)]
    spend(len(fresh))
    changed = set(map(_shape, fresh))
    result = []
    for group in grouped([*settled, *fresh], _shape):
        result += _collected_alike(group) if _shape(group[0]) in changed else group
    return result


def _shape(piece: Piece) -> Hashable:
    return tuple([factor.skeleton for factor in piece.factors])


def _growth(piece: Piece) -> Hashable:
    """What is left of the powers when their constant exponents go into the coefficient."""
    return tuple([(base, exponent.linear) for base, exponent in piece.powers if exponent.linear])


def _collected_alike(pieces: list[Piece]) -> list[Piece]:
    pieces = _merged(pieces)
    # A sum of powers telescopes when the other one of p and q is written in terms of it.
    subsets: list[Callable[[Piece], bool]] = [lambda piece: True]
    if any(has_index(exponent) for piece in pieces for _, exponent in piece.powers):
        subsets += [lambda piece: not has_index(piece.exponent(Q)), lambda piece: not has_index(piece.exponent(P))]
    for chosen in subsets:
        overlaid = _overlaid([piece for piece in pieces if chosen(piece)])
        if overlaid is not None:
            result = overlaid + [piece for piece in pieces if not chosen(piece)]
            if _weight(result) < _weight(pieces):
                return _collected_alike(result)
    return pieces


def _weight(pieces: list[Piece]) -> tuple[int, int]:
    return sum(len(piece.indices) for piece in pieces), len(pieces)


def _merged(pieces: list[Piece]) -> list[Piece]:
    """Adds up the pieces that are written with the same factors and indices."""
    result: list[Piece] = []
    again = False
    for same in grouped(pieces, lambda piece: (piece.factors, _growth(piece), tuple(piece.indices))):
        parts = [x for group in grouped(same, lambda piece: piece.cell) for x in _added(group[0].cell, group)]
        if len(parts) > 1:
            parts = _refined(parts)
        again |= any(len(part.indices) < len(same[0].indices) for part in parts)
        result += parts
    return _merged(result) if again else result


def _added(cell: Conditions, pieces: list[Piece]) -> list[Piece]:
    """The sum, at each point of `cell`, of the terms of pieces with the same factors."""
    result = _by_growth(cell, pieces)
    values = solutions(reversed(cell.equations())) if result else {}
    if values and not _by_growth(cell, [x._replace(cell=Conditions(), factors=()).substitute(values) for x in result]):
        return []
    return result


def _by_growth(cell: Conditions, pieces: list[Piece]) -> list[Piece]:
    result = []
    for same in grouped(pieces, _growth):
        bases = sorted({base for piece in same for base, _ in piece.powers}, key=lambda base: base.key)
        least = [(base, min((x.exponent(base) for x in same), key=lambda e: e.constant)) for base in bases]
        terms = []
        for piece in same:
            terms.append(piece.coefficient)
            for base, exponent in least:
                terms[-1] *= base ** (piece.exponent(base) - exponent).constant
        coefficient = total(terms)
        if not coefficient.vanishes():
            result.append(Piece(cell, coefficient, tuple(least), same[0].factors))
    return result


class _Scattered(Exception):
    """Raised to give up on a sum that would have too many pieces."""


def _refined(pieces: list[Piece], most: float = inf) -> list[Piece]:
    """The sum of pieces with the same factors and indices, as pieces on disjoint cells: about `most` at most."""
    made = count(1)

    def within(cell: Conditions, throughout: list[Piece], others: list[Piece]) -> list[Piece]:
        spend(3 * len(others))
        cuts = []
        for piece in others:
            if cell.meets(piece.cell):
                cut = next((x for x in piece.cell.inequalities if not cell.implies(x)), None)
                if cut is None:
                    throughout, cell = [*throughout, piece], cell.plus(*piece.cell.inequalities)
                else:
                    cuts.append((cut, piece))
        if not cuts:
            result = _added(cell, throughout)
            if result and next(made) >= most:
                raise _Scattered
            return result
        # The middle one of the sorted cuts halves the work when many pieces lie along a line.
        cut = sorted((x for x, _ in cuts), key=lambda x: x.key)[len(cuts) // 2]
        above, below, crossing = cell.plus(cut), cell.plus(-cut - 1), [piece for _, piece in cuts]
        a, b = within(above, throughout, crossing), within(below, throughout, crossing)
        if a and [x.within(cell) for x in a] == [x.within(cell) for x in b] and _fill(a, above) and _fill(b, below):
            return [piece.within(cell) for piece in a]
        return a + b

    common = Conditions().plus(*set.intersection(*(set(piece.cell.inequalities) for piece in pieces)))
    return [part for piece in within(common, [], pieces) for part in tidied(piece)]


def _fill(pieces: list[Piece], cell: Conditions) -> bool:
    return all(cell.lies_in(piece.cell) for piece in pieces)


def _overlaid(pieces: list[Piece]) -> list[Piece] | None:
    """The sum of pieces of one shape, each slot in which they differ being made an index. None if that is no gain."""
    if not pieces or not _can_meet(pieces):
        return None
    bases = list({base: None for piece in pieces for base, exponent in piece.powers if has_index(exponent)})
    pieces = _spread(pieces, bases)
    if len(pieces) < 2:
        return None
    rows = [piece.slots + [piece.exponent(base) for base in bases] for piece in pieces]
    # A slot such as 2i+1 takes every second value, so its index is half of it, and only equal remainders can meet.
    steps = [
        gcd(*(c for x in column for name, c in x.linear if is_index(name))) or 1 for column in zip(*rows, strict=True)
    ]
    result: list[Piece] = []
    try:
        pairs = list(zip(pieces, rows, strict=True))
        for same in grouped(
            pairs, lambda pair: tuple(divmod(x, d)[1] for x, d in zip(pair[1], steps, strict=True) if d > 1)
        ):
            result += _overlaid_in_step([piece for piece, _ in same], [row for _, row in same], steps, bases)
    except _Scattered:
        return None
    return _merged(result)


def _can_meet(pieces: list[Piece]) -> bool:
    """False for distinct terms on one cell, unless an equation there can make them equal."""
    cell = pieces[0].cell
    if any(piece.cell != cell or piece.indices for piece in pieces):
        return True
    tied = {name for equation in cell.equations() for name in equation.variables}
    return any(not tied.isdisjoint(piece.shaping) for piece in pieces)


def _spread(pieces: list[Piece], bases: list[Coefficient]) -> list[Piece]:
    """Moves all powers of p, if it is one of `bases`, from the coefficients to the exponents; likewise for q."""
    for name, base, other_name, other in (("p", P, "q", Q), ("q", Q, "p", P)):
        if base not in bases:
            continue
        if other not in bases:
            floor = min(0, *(piece.exponent(other).constant for piece in pieces))
            pieces = [_lowered(piece, other, floor) for piece in pieces]
            pieces = [x._replace(coefficient=x.coefficient.substitute({other_name: UNIT - base})) for x in pieces]
        pieces = [
            piece._replace(coefficient=c).with_exponent(base, piece.exponent(base) + k)
            for piece in pieces
            for k, c in piece.coefficient.by_powers(name).items()
        ]
        spend(len(pieces))
    return pieces


def _lowered(piece: Piece, base: Coefficient, constant: int) -> Piece:
    """The same piece, with the constant of an exponent lowered to `constant`."""
    exponent = piece.exponent(base)
    lowered = piece.with_exponent(base, Affine(constant, exponent.linear))
    return lowered.scaled(base ** (exponent.constant - constant))


def _overlaid_in_step(
    pieces: list[Piece], rows: list[list[Affine]], steps: list[int], bases: list[Coefficient]
) -> Iterator[Piece]:
    template: list[Affine] = []
    equations: list[list[Affine]] = [[] for _ in pieces]
    known: dict[Hashable, Affine] = {}
    for column, step in zip(zip(*rows, strict=True), steps, strict=True):
        # Columns that differ by the same amount in every piece share an index.
        fixed = Affine(column[0].constant, tuple(term for term in column[0].linear if not is_index(term[0])))
        key = tuple([slot - fixed for slot in column])
        if key not in known and any(slot != ZERO for slot in key):
            index = Affine.of(f"#y{len(known)}")
            known[key] = index * step + divmod(column[0], step)[1] - fixed
            for found, slot in zip(equations, column, strict=True):
                found.append(index - divmod(slot, step)[0])
        template.append(known.get(key, ZERO) + fixed)
    factors = []
    for factor in pieces[0].factors:
        factors.append(factor.with_slots(tuple(template[: len(factor.slots)])))
        del template[: len(factor.slots)]
    aligned: list[Piece] = []
    for piece, found in zip(pieces, equations, strict=True):
        moved = piece._replace(cell=piece.cell.plus(*found, *(-x for x in found)), factors=tuple(factors))
        for base, exponent in zip(bases, template, strict=True):
            moved = moved.with_exponent(base, exponent)
        aligned += eliminated(moved, piece.indices)
    for same in grouped(aligned, lambda piece: (piece.factors, tuple(piece.indices))):
        yield from _refined(same, FEW * (len(same) + 1) if bases else FEW)
