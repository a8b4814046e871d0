"""The moves on a rank filter that is applied directly to an i.i.d. source."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cmp_to_key, partial
from itertools import pairwise
from math import comb

from expcalc.kernel.cases import Case, Refused, cases, require, spend
from expcalc.kernel.coefficient import Coefficient, P, Q
from expcalc.kernel.forms import IID, Block, Form, size
from expcalc.kernel.moves import Move, Setting, event_at
from expcalc.kernel.pieces import Piece, is_short
from expcalc.kernel.scenes import gate_of
from expcalc.model.affine import ONE, ZERO, Affine

Tally = tuple[list[tuple[Block, int]], Affine]  # the weighted low sites of these blocks, plus the index, are at least 0


@dataclass(frozen=True)
class Count(Move):
    """The windows cut the source into stretches. The numbers of low sites in them are independent and binomial, and
    the event is some linear conditions on these numbers."""

    at: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        tallies = [tally for block in blocks for tally in _tallies(block)]
        result = []
        for cell, stretches in cases(piece.cell, partial(_stretches, tallies)):
            # What each stretch that is not yet counted could still add to each tally.
            spare = [sum((length * max(w[i], 0) for length, w in stretches), ZERO) for i in range(len(tallies))]
            found = [(rest.within(cell), [index for _, index in tallies])]
            for length, weights in stretches:
                spare = [x - length * max(weight, 0) for x, weight in zip(spare, weights, strict=True)]
                counted = [
                    (part, [x + lows * weight for x, weight in zip(totals, weights, strict=True)])
                    for earlier, totals in found
                    for part, lows in _counted(earlier, length)
                ]
                narrowed = [
                    (x.within(x.cell.plus(*map(Affine.__add__, totals, spare))), totals) for x, totals in counted
                ]
                found = [(part, totals) for part, totals in narrowed if part.cell.feasible]
            result += [part for part, _ in found]
        return result


def _tallies(block: Block) -> list[Tally]:
    if block.layer is IID:
        return [([(block, -1)], ZERO) if block.high else ([(block, 1)], -size([block]))]
    gate = gate_of(block.layer) if block.layer.kind in ("rank", "med", "weighted") else None
    if gate is None or block.layer.inputs != [IID] or not is_short(block.first, block.last):
        raise Refused("only single sites of a rank filter on an i.i.d. source can be counted")
    sign, index = (-1, gate.k - 1) if block.high else (1, -gate.k)
    window = [(Block(IID, x.top, x.first, x.last), sign * w) for x, w in zip(gate.window, gate.weights, strict=True)]
    sites = [block.first + k for k in range((block.last - block.first).constant + 1)]
    return [([(part.moved(x, block.row), weight) for part, weight in window], index) for x in sites]


def _stretches(tallies: list[Tally], case: Case) -> list[tuple[Affine, tuple[int, ...]]]:
    """The numbers of sites that have the same weight in each tally, with these weights. The short ones come first."""
    rows: list[Affine] = []
    blocks = [block for parts, _ in tallies for block, _ in parts]
    for block in blocks:
        rows += [block.row] * (not any(case.eq(row, block.row) for row in rows))
    lengths: dict[tuple[int, ...], Affine] = {}
    for row in rows:
        ends = dict.fromkeys(x for block in blocks if case.eq(row, block.row) for x in (block.first, block.last + 1))
        for first, stop in pairwise(sorted(ends, key=cmp_to_key(case.before))):
            if case.le(first + 1, stop):
                weights = tuple([sum(w for b, w in parts if _holds(case, b, row, first)) for parts, _ in tallies])
                lengths[weights] = lengths.get(weights, ZERO) + stop - first
    return sorted(((x, weights) for weights, x in lengths.items() if any(weights)), key=lambda x: bool(x[0].linear))


def _holds(case: Case, block: Block, row: Affine, x: Affine) -> bool:
    return case.eq(block.row, row) and case.le(block.first, x) and case.le(x, block.last)


def _counted(piece: Piece, length: Affine) -> list[tuple[Piece, Affine]]:
    """`piece` times the chance of each number of low sites among `length`, with that number."""
    spend(5)
    if is_short(ZERO, length):
        n = length.constant
        return [(piece.scaled(Coefficient.of(comb(n, k)) * P**k * Q ** (n - k)), Affine(k)) for k in range(n + 1)]
    lows = piece.fresh_index()
    term = piece.times(Form("binomial", (length, lows))).raised(P, lows).raised(Q, length - lows)
    return [(part, lows) for part in term.summed(lows, ZERO, length)]


@dataclass(frozen=True)
class Select(Move):
    """The k-th smallest of some sites is the k-th smallest of them for sure, and no other."""

    at: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        require(0 <= self.at < len(piece.factors) and piece.factors[self.at].kind == "rsp", "this move needs an rsp")
        factor = piece.factors[self.at]
        if (k := selected_rank(factor.blocks[0].layer)) is None:
            raise Refused("only a rank filter selects one rank")
        cell = piece.cell.plus(factor.numbers[0] - k, k - factor.numbers[0])
        return [piece.without(self.at).within(cell)] if cell.feasible else []


def selected_rank(layer: Form) -> Affine | None:
    if layer is IID or (layer.inputs == [IID] and layer.kind == "min"):
        return ONE
    if layer.inputs == [IID] and layer.kind in ("max", "rank"):
        return size(layer.blocks) if layer.kind == "max" else layer.numbers[0]
    return None
