"""The order of work in one proof attempt.

Cite theorems, expand definitions, rewrite layers from the top down, then split narrow ranges of the parameters into
single values and repeat.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from math import lcm

from expcalc.kernel.cases import Case, Refused
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.forms import Form
from expcalc.kernel.goals import Goal
from expcalc.kernel.moves import Move
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import Linear
from expcalc.model.node import postorder
from expcalc.proving.search import event_tactics, inequality_tactics
from expcalc.proving.search.attempt import Aim, Attempt, NothingLeft
from expcalc.proving.search.citation_schedule import Citations
from expcalc.proving.search.layer_descent import Descent

MAX_SLICINGS = 5
MAX_RELAXED = 30  # pieces, each of which is tried against every other
REWRITABLE = ("iid", "stationary", "max", "min", "event", "binomial")


def run(attempt: Attempt) -> Attempt:
    if not attempt.goal.pieces:
        return attempt
    citations = Citations(attempt)
    with suppress(NothingLeft):
        citations.assume_hypothesis()
        citations.add_unmatched()
        for _ in range(MAX_SLICINGS):
            attempt.repeat("arithmetic", event_tactics.choose)
            _bound(attempt)
            citations.cite()
            citations.apply_lemmas_greedily()
            _define(attempt, citations)
            attempt.repeat("definition", event_tactics.select)
            if attempt.aim is Aim.FORMULA and not all(map(partial(_is_rewritable, attempt), _forms(attempt))):
                break
            Descent(attempt, citations).run()
            _bound(attempt)
            if not _slice(attempt):
                break
    return attempt


def _is_rewritable(attempt: Attempt, form: Form) -> bool:
    return form.kind in REWRITABLE or (bool(attempt.goal.claim.parameters) and event_tactics.is_rank_of_source(form))


def _bound(attempt: Attempt) -> None:
    """For an inequality. Relaxing loses ground, so the first attempt does it only where that ends the proof."""
    goal = attempt.goal
    if not goal.claim.sign:
        return
    rule = "split" if any(piece.factors for piece in goal.pieces) else "arithmetic"
    if attempt.allows(rule) and len(goal.pieces) <= MAX_RELAXED:
        with suppress(Refused):
            relaxed = goal.rewritten(partial(inequality_tactics.relax, goal.pieces))
            if _is_plain(relaxed) or (relaxed is not goal and attempt.tries(("relax", bool(attempt.trail)))):
                attempt.advance([rule], relaxed)
    if _is_plain(attempt.goal):
        attempt.sweep("arithmetic", inequality_tactics.drop)


def _is_plain(goal: Goal) -> bool:
    return all(piece.is_nonnegative() for piece in goal.pieces)


def _define(attempt: Attempt, citations: Citations) -> None:
    """First all but C and F, then those down to the least index in the goal, then further."""
    if not attempt.allows("definition"):
        return
    merge = not attempt.tries("keep like stages apart")

    def down_to(floors: dict[Linear, int]) -> None:
        attempt.definitions = Definitions(tuple(sorted(floors.items())), merge)
        attempt.apply_definitions()
        citations.cite()

    down_to({})
    least: dict[Linear, int] = {}
    for index in (form.numbers[0] for form in _forms(attempt) if form.kind in ("C", "F")):
        least[index.linear] = min(index.constant, least.get(index.linear, index.constant))
    if least:
        further = attempt.choices.pick("unroll", (0, 1, 2)) if attempt.aim is Aim.PROOF else 1
        down_to(least)
        down_to({linear: floor - further if linear else 0 for linear, floor in least.items()})


def _slice(attempt: Attempt) -> bool:
    """Whether sums were brought to one stride, products ordered, or thin cells cut up. Each may let more cancel."""

    def slice_events(case: Case, piece: Piece) -> Move | None:
        return event_tactics.slice_thin(case, piece) if piece.factors else None

    if attempt.aim is not Aim.PROOF:
        return attempt.aim is Aim.FORMULA and attempt.repeat("arithmetic", slice_events)
    step = lcm(*filter(None, map(event_tactics.stride, attempt.goal.pieces)))
    interleaved = step <= event_tactics.THIN and attempt.sweep("arithmetic", partial(event_tactics.interleave, step))
    ordered = attempt.sweep("arithmetic", event_tactics.order_factors)
    return interleaved or attempt.repeat("arithmetic", event_tactics.slice_thin) or ordered


def _forms(attempt: Attempt) -> list[Form]:
    return list(postorder((x for piece in attempt.goal.pieces for x in piece.factors), lambda form: form.inputs))
