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
from expcalc.kernel.forms import IID, Form
from expcalc.kernel.goals import Goal
from expcalc.kernel.moves import Move
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import Linear
from expcalc.model.node import postorder
from expcalc.proving.search import event_tactics, inequality_tactics, long_runs
from expcalc.proving.search.attempt import Aim, Attempt, NothingLeft
from expcalc.proving.search.citation_schedule import Citations
from expcalc.proving.search.layer_descent import Descent

MAX_SLICINGS = 5
MAX_UNROLLED = 8
MAX_RELAXED = 30  # pieces, each of which is tried against every other
REWRITABLE = ("iid", "stationary", "max", "min", "event", "binomial", "call")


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
            _unroll(attempt, citations)
            _renew_or_part(attempt)
            _define(attempt, citations)
            _shorten_runs(attempt)
            attempt.repeat("definition", event_tactics.select)
            if attempt.aim is Aim.FORMULA and attempt.goal.claim.parameters and _has_small_filter(attempt):
                attempt.repeat("independence", long_runs.apart_when_far)
                attempt.repeat("arithmetic", event_tactics.slice_thin)
                attempt.repeat("independence", long_runs.sweep_numeric)
            if attempt.aim is Aim.FORMULA and not all(map(partial(_is_rewritable, attempt), _forms(attempt))):
                break
            Descent(attempt, citations, partial(_shorten_new_runs, attempt)).run()
            _bound(attempt)
            if not _slice(attempt):
                break
    return attempt


def _has_small_filter(attempt: Attempt) -> bool:
    """Whether an event lies on a small filter that does not simply unfold."""
    layers = (x for event in attempt.events() if long_runs.automaton_for(event.inputs) for x in event.inputs)
    return any(layer.inputs != [IID] or layer.kind not in ("max", "min") for layer in layers)


def _is_rewritable(attempt: Attempt, form: Form) -> bool:
    is_countable = event_tactics.is_rank_of_source(form) or not form.variables
    return form.kind in REWRITABLE or (bool(attempt.goal.claim.parameters) and is_countable)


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
    recursive = (x for x in _forms(attempt) if x.kind in ("C", "F", "defined", "dual_defined"))
    for index in (form.numbers[form.scheme.counter if form.scheme else 0] for form in recursive):
        least[index.linear] = min(index.constant, least.get(index.linear, index.constant))
    if least:
        further = attempt.choices.pick("unroll", (0, 1, 2)) if attempt.aim is Aim.PROOF else 1
        down_to(least)
        down_to({linear: floor - further if linear else 0 for linear, floor in least.items()})


def _unroll(attempt: Attempt, citations: Citations) -> None:
    """The highest call of a recursion, until all are as low as the lowest. A lone call is unrolled once."""
    if attempt.aim is Aim.FORMULA or not long_runs.calls(attempt.goal.pieces):
        return
    attempt.repeat("definition", long_runs.unroll_settled)
    is_first = not attempt.has_unrolled
    attempt.has_unrolled = True
    for turn in range(MAX_UNROLLED):
        alone = is_first and not turn and attempt.choices.pick("unroll a lone call", (True, False))
        call = long_runs.highest_call(attempt.goal.pieces, False) or long_runs.highest_call(attempt.goal.pieces, alone)
        if not (call and attempt.sweep("definition", partial(long_runs.unroll, call))):
            break
        if citations.cite():
            attempt.repeat("arithmetic", event_tactics.slice_thin)
        attempt.repeat("definition", long_runs.unroll_settled)


def _renew_or_part(attempt: Attempt) -> None:
    """Independence above the source is used at once where an event stands against a product of events."""
    if attempt.aim is Aim.REWRITE or any(len(list(event_tactics.events(x))) > 1 for x in attempt.goal.pieces):
        attempt.repeat("renewal", partial(long_runs.renew, not attempt.allows("independence")))
        if attempt.choices.pick("apart", (True, False)):
            attempt.repeat("independence", long_runs.apart)


def _shorten_new_runs(attempt: Attempt) -> None:
    """The hypothesis about a recursion may have brought in events that only the descent has made into runs."""
    if attempt.has_unrolled and sum(map(long_runs.is_long_run, set(attempt.events()))) > 1:
        _shorten_runs(attempt)


def _shorten_runs(attempt: Attempt) -> None:
    """Brings long events that differ by a few sites to one length."""
    if attempt.aim is not Aim.PROOF or not attempt.allows("independence"):
        return
    for _ in range(MAX_UNROLLED):
        run = long_runs.longest_run(attempt.goal.pieces)
        if not (
            run
            and attempt.allows("split")
            and attempt.allows("unfold")
            and attempt.choices.pick("shorten", (True, False))
        ):
            break
        attempt.sweep("split", partial(long_runs.shorten, run))
        tactics = event_tactics.LayerTactics({run.inputs[0].skeleton: not run.blocks[0].high})
        for _ in range(MAX_UNROLLED):
            attempt.repeat("unfold", tactics.unfold_part)
            attempt.repeat("independence", long_runs.apart)
            attempt.repeat("independence", tactics.independence)
            if not attempt.sweep("split", partial(long_runs.settle_end, run.inputs[0])):
                break
    least = long_runs.shortest_ends(attempt.goal.pieces)
    is_recurrence = sum(map(long_runs.is_long_run, set(attempt.events()))) > 1 or attempt.has_unrolled
    if (least or attempt.has_unrolled) and attempt.choices.pick("sweep", (is_recurrence, not is_recurrence)):
        attempt.repeat("independence", long_runs.sweep_numeric)
        before = attempt.goal
        for settle in (False, True):
            with suppress(Refused):
                swept = before.rewritten(partial(long_runs.sweep_long, least, settle))
                if settle or not long_runs.shortest_ends(swept.pieces):
                    attempt.advance(["independence"], swept)
                    break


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
