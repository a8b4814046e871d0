"""Tactics for events that are far longer than the window below them, and for definitions by recursion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, pairwise

from expcalc.kernel.cases import Case, Refused, cases
from expcalc.kernel.distant_moves import (
    Apart,
    Automaton,
    Renew,
    Sweep,
    are_apart,
    defined,
    keeps_runs_independent,
    windows,
)
from expcalc.kernel.forms import IID, Block, Form
from expcalc.kernel.moves import Move, Strip
from expcalc.kernel.pieces import Piece, has_index, is_index
from expcalc.kernel.terms_to_pieces import Unroll
from expcalc.model.affine import ZERO, Affine, Linear
from expcalc.model.conditions import Conditions
from expcalc.model.schemes import Scheme
from expcalc.proving.search.event_tactics import MAX_WINDOWS, events, length, same_track, settled, unfolds

MAX_BLOCKS = 6  # of an event whose parts are tried for independence
MAX_NUMERIC = 60  # sites of an event that is swept to its end


def automaton_for(layers: Sequence[Form]) -> Automaton | None:
    """If they are small filters of a fixed size on the source, and not the source itself."""

    def built(case: Case) -> Automaton:
        return Automaton(case, [block.layer for block in defined(case, [layer.origin for layer in layers])])

    with suppress(Refused):
        if not any(layer.variables for layer in layers) and any(layer is not IID for layer in layers):
            return cases(Conditions(), built)[0][1]
    return None


def is_long_run(event: Form) -> bool:
    """Whether it is one block, of a length that varies, which follows a recurrence and does not unfold."""
    if event.kind != "event" or len(event.blocks) != 1 or unfolds(block := event.blocks[0]):
        return False
    is_stage = block.layer.kind in ("max", "min") and block.layer.inputs == [IID] and len(block.layer.blocks) == 1
    return bool(length(block).linear) and (is_stage or automaton_for([block.layer]) is not None)


def has_no_formula(event: Form, cell: Conditions) -> bool:
    """Whether it is a long run that may span more windows than the rules can close."""
    if not is_long_run(event) or any(map(is_index, event.inputs[0].variables)):
        return False
    (block,) = event.blocks
    if not block.layer.variables:
        return cell.span(length(block)) is None
    return not cell.implies((block.layer.blocks[0].last + 1) * MAX_WINDOWS + 2 - length(block))


def apart(case: Case, piece: Piece) -> Move | None:
    """Where the cell already says that two parts of an event read no site in common."""
    for at, blocks in _separable(piece):
        for size in range(1, len(blocks) // 2 + 1):
            for chosen in combinations(range(len(blocks)), size):
                one, other = ([b for k, b in enumerate(blocks) if (k in chosen) is side] for side in (True, False))
                with suppress(Refused):
                    if all(holds for _, holds in cases(case.cell, partial(are_apart, one, other))):
                        return Apart(at, chosen)
    return None


def apart_when_far(case: Case, piece: Piece) -> Move | None:
    """Splits off the case in which a gap that varies is wide enough."""
    for at, blocks in _separable(piece):
        for k in range(1, len(blocks)):
            with suppress(Refused):
                if (blocks[k].first - blocks[k - 1].last).linear and same_track(blocks[k], blocks[k - 1]):
                    left, right = windows(case, blocks[:k]), windows(case, blocks[k:])
                    gaps = [b.first - a.last - 1 for a in left for b in right]
                    if case.cell.plus(*gaps).feasible and all(map(case.holds, gaps)):
                        return Apart(at, tuple(range(k)))
    return None


def _separable(piece: Piece) -> Iterator[tuple[int, tuple[Block, ...]]]:
    return ((at, x.blocks) for at, x in events(piece) if 1 < len(x.blocks) <= MAX_BLOCKS and x.inputs != [IID])


def sweep_numeric(case: Case, piece: Piece) -> Move | None:
    """An event without variables on a small filter, to its polynomial."""
    for at, event in events(piece):
        if not event.variables and automaton_for(event.inputs) and all(block.row == ZERO for block in event.blocks):
            blocks = defined(case, event.blocks)
            first, last = min(x.first.constant for x in blocks), max(x.last.constant for x in blocks)
            if last - first < MAX_NUMERIC:
                return Sweep(at, Affine(first), last - first + 1)
    return None


def shortest_ends(pieces: Iterable[Piece]) -> dict[Linear, int]:
    """For the long events on small filters, the least end of each kind."""
    least: dict[Linear, int] = {}
    for end in filter(None, (_long_end(event) for piece in pieces for _, event in events(piece))):
        least[end.linear] = min(end.constant, least.get(end.linear, end.constant))
    return least


def _long_end(event: Form) -> Affine | None:
    end = event.blocks[-1].last
    return end if end.linear and not has_index(end) and automaton_for(event.inputs) else None


def sweep_long(least: dict[Linear, int], settle: bool, case: Case, piece: Piece) -> Move | None:
    """Brings long events on a small filter to one length. To `settle` is to go on for one more window."""
    for at, event in events(piece):
        if (end := _long_end(event)) and (automaton := automaton_for(event.inputs)) and end.linear in least:
            starts = [block.first for block in defined(case, event.blocks)]
            first = min(x.constant for x in starts if not x.linear)
            offset = starts[-1] - event.blocks[-1].first
            count = end.constant - least[end.linear] + (automaton.width - 1) * settle + offset.constant - first
            return Sweep(at, Affine(first), max(count, 0))
    return None


def longest_run(pieces: Iterable[Piece]) -> Form | None:
    """One over a window that varies, which is a few sites longer than another."""
    runs = {x for piece in pieces for x in piece.factors if is_long_run(x) and x.blocks[0].layer.variables}
    longer = [a for a in runs for b in runs if a.inputs == b.inputs and _exceeds(a.blocks[0].last, b.blocks[0].last)]
    return max(longer, key=lambda x: (sum(c for _, c in x.blocks[0].last.linear), x.blocks[0].last.key), default=None)


def _exceeds(a: Affine, b: Affine) -> bool:
    return a.linear == b.linear and a.constant > b.constant


def shorten(run: Form, case: Case, piece: Piece) -> Move | None:
    if run not in piece.factors:
        return None
    return Strip(piece.factors.index(run), 0, run.blocks[0].last, run.blocks[0].last)


def settle_end(layer: Form, case: Case, piece: Piece) -> Move | None:
    """After `shorten` and unfolding: takes from the run what the source decides."""
    for at, event in events(piece):
        below = [block for block in event.blocks if block.layer is IID]
        for k, block in enumerate(event.blocks):
            if block.layer is layer and (move := settled(case, at, k, block, layer.blocks[0].last, below)):
                return move
    return None


def renew(on_source: bool, case: Case, piece: Piece) -> Move | None:
    """Of two events with the same change of colour, gives the larger part before it to the one with more after it."""
    changes = [(at, k, x.blocks) for at, x in events(piece) if on_source or x.inputs != [IID] for k in _changes(x)]
    for (at, k, a), (other, j, b) in combinations(changes, 2):
        if at != other and a[0].layer is b[0].layer and a[k].high == b[j].high:
            before, after = (_extent(a[:k]), _extent(b[:j])), (_extent(a[k:]), _extent(b[j:]))
            if (before[0] < before[1] and after[0] > after[1]) or (before[0] > before[1] and after[0] < after[1]):
                return Renew((at, k), (other, j))
    return None


def _changes(event: Form) -> list[int]:
    if len(event.inputs) > 1 or not keeps_runs_independent(event.inputs[0]):
        return []
    pairs = enumerate(pairwise(event.blocks), 1)
    return [k for k, (a, b) in pairs if same_track(a, b) and a.high != b.high and b.first == a.last + 1]


def _extent(blocks: Sequence[Block]) -> tuple[object, ...]:
    origin = blocks[0].first
    return len(blocks), [((x.first - origin).key, (x.last - origin).key, x.high) for x in blocks]


def calls(pieces: Iterable[Piece]) -> list[Form]:
    return list({factor: None for piece in pieces for factor in piece.factors if factor.kind == "call"})


def highest_call(pieces: Iterable[Piece], alone: bool) -> Form | None:
    """The call that is furthest along its recursion. Without `alone`, there must be a lower one of its scheme."""

    def height(call: Form) -> tuple[int, int]:
        counter = call.numbers[_scheme(call).counter]
        return sum(c for _, c in counter.linear), counter.constant

    found = calls(pieces)
    above = [a for a in found if alone or any(b.scheme is a.scheme and height(b) < height(a) for b in found)]
    return max(above, key=height, default=None)


def unroll(call: Form, case: Case, piece: Piece) -> Move | None:
    return Unroll(piece.factors.index(call)) if call in piece.factors else None


def unroll_settled(case: Case, piece: Piece) -> Move | None:
    """A call at a number, or in a cell where its recursion has ended."""
    for at, call in enumerate(piece.factors):
        if call.kind == "call":
            scheme = _scheme(call)
            branches = cases(case.cell, lambda part: scheme.fitting(call.numbers, part.holds))  # noqa: B023
            if not call.numbers[scheme.counter].linear or not any(branch.is_recursive for _, branch in branches):
                return Unroll(at)
    return None


def _scheme(call: Form) -> Scheme:
    if call.scheme is None:
        raise Refused("this is not a call")
    return call.scheme
