"""Finds facts that hold input by input, and that a claim about probabilities may need.

They say that a cascade is a shorter one, that one filter is below another, or that an event is impossible, implies
another or is the same. The usual search then cites them like theorems.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, islice
from typing import Any, cast

from expcalc.base.errors import ExpcalcError
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.goals import Goal
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Document, Relation
from expcalc.model.filters import Family, Filter, compose
from expcalc.model.layers import DEFAULT_SOURCE, Filtered, Source, filter_of, source_of
from expcalc.model.node import Node, postorder, walk
from expcalc.model.shapes import Span
from expcalc.model.terms import Chance, Event, Let, Part, Phi, PhiAt, Robustness, Rsp, Sites, Sum, Term, number
from expcalc.proving.laws.chains import POINTWISE, prove_law
from expcalc.proving.laws.openings import prove_pointwise
from expcalc.proving.laws.rewrites import Cascade, counter_of, stages_of
from expcalc.proving.laws.trial_signal import TrialSignal, indices_in, trial_points
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import Known

MOST = 10  # filters, or events, that are compared with each other
MAX_SIMPLIFIED = 8  # stages
TRIAL_POINTS = 5
Situated = tuple[Term, Conditions]  # a term, and what holds where it stands


def parts_of(claim: Claim) -> list[Situated]:
    """The events and the values of filters in `claim`."""

    def below(item: Situated) -> list[Situated]:
        term, cell = item
        if isinstance(term, Sum):
            cell = cell.plus(*term.bounds)
        return [(child, cell) for child in term.children if isinstance(child, Term) and cell.feasible]

    roots = [(side, claim.conditions) for side in (claim.left, claim.right) if isinstance(side, Term)]
    return [x for x in postorder(roots, below) if isinstance(x[0], Event | Phi | PhiAt | Rsp | Robustness)]


def events_left(goal: Goal) -> Iterator[Situated]:
    """The events in what is left of a goal."""
    presenter = Presenter(goal.claim, Document())
    for piece in goal.pieces:
        named = piece.substitute({name: Affine.of(f"i{name}") for name in piece.indices})
        yield from ((presenter.layers.factor(x), named.cell) for x in named.factors if x.kind == "event")


def directly(claim: Claim) -> Fact | None:
    """A claim each side of which is an event, 0 or 1."""
    left, right = (_as_event(side, claim) for side in (claim.left, claim.right))
    if left and right:
        signals = _signals(claim.conditions, left, right)
        for x in _translations(left, right):
            if claim.relation in _relations(signals, left, right, x) and (fact := prove_pointwise(claim, x)):
                return fact
    elif (left or right) and {claim.left, claim.right} & {number(0), number(1)}:
        return prove_pointwise(claim)
    return None


def laws_for(claim: Claim, reasons: Reasons) -> Iterator[tuple[Known, tuple[str, ...]]]:
    """Facts about the filters in `claim`, each with the reasons that it rests on."""
    filters = list(dict.fromkeys((x, cell) for part, cell in parts_of(claim) for x in _filters_in(part)))[:MOST]
    shortest: dict[tuple[Cascade, Conditions], None] = {}
    for applied, cell in filters:
        cascade = stages_of(applied)
        signals = _signals(cell, applied)
        for shorter in _shorter(cascade):
            is_same = all(signal.output(shorter) == signal.output(cascade) for signal in signals)
            if is_same and (found := _law(Claim(applied, "=", compose(*shorter), cell), reasons)):
                yield found
                cascade = shorter
                break
        shortest[cascade, cell] = None
    for (a, cell), (b, other) in combinations(shortest, 2):
        signals = _signals(cell, *a, *b) if cell == other else []
        below, above = (all(signal.at_most(*pair) for signal in signals) for pair in ((a, b), (b, a)))
        if signals and ((below and above) or (claim.sign and "order" in reasons and (below or above))):
            relation = "=" if below and above else "<=" if below else ">="
            if found := _law(Claim(compose(*a), relation, compose(*b), cell), reasons):  # type: ignore[arg-type]
                yield found


def recursion_in(claim: Claim) -> str | None:
    """A parameter on which a filter recurs, so that a law may need an induction on it."""
    counters = filter(None, map(counter_of, walk(claim.left, claim.right)))
    return next((name for counter in counters for name in sorted(counter.variables)), None)


def comparable_orders(order: Robustness, cell: Conditions) -> Iterator[tuple[Robustness, Relation]]:
    """The same order of filters that have a formula and seem to lie above or below, the closest of them first."""
    signals, own = _signals(cell, order), stages_of(order.filter)
    indices = dict.fromkeys(x.n for x in walk(order) if isinstance(x, Family))
    words = ["LU", "UL", "M", "L", "U"]
    others = [tuple(Family(cast(Any, x), n) for x in word) for n in indices for word in words]
    for other in sorted(others, key=lambda x: (signals[0].output(x) ^ signals[0].output(own)).bit_count()):
        for pair, side in (((own, other), "lower"), ((other, own), "upper")):
            if other != own and all(signal.at_most(*pair) for signal in signals):
                yield Robustness(order.side, compose(*other)), "<=" if order.side == side else ">="


def event_facts(parts: Iterable[Situated], claim: Claim) -> Iterator[Known]:
    """Which of the events among `parts` are impossible, the same, or for an inequality included in another."""
    kept: list[tuple[Term, Event, Conditions]] = []
    for term, cell in islice(parts, 3 * MOST):
        if (event := _as_event(term, claim)) is None:
            continue
        signals = _signals(cell, event)
        is_seen = any(signal.occurrences(event) for signal in signals)
        if not is_seen and (fact := prove_pointwise(Claim(term, "=", number(0), cell))):
            yield Known(POINTWISE, fact.claim, fact)
            continue
        for other_term, other, other_cell in kept[:MOST]:
            both = cell.plus(*other_cell.inequalities)
            if both.feasible and (fact := _related(term, event, other_term, other, both, bool(claim.sign))):
                yield Known(POINTWISE, fact.claim, fact)
                if not fact.claim.sign:
                    break
        else:
            kept.append((term, event, cell))


def _related(left: Term, a: Event, right: Term, b: Event, cell: Conditions, may_differ: bool) -> Fact | None:
    signals = _signals(cell, a, b)
    for x in _translations(a, b):
        relations = _relations(signals, a, b, x)
        if relations and (may_differ or "=" in relations):
            return prove_pointwise(Claim(left, relations[0], right, cell), x)  # type: ignore[arg-type]
    return None


def _relations(signals: list[TrialSignal], left: Event, right: Event, x: Affine) -> list[str]:
    below = above = True
    for signal in signals:
        a, b = signal.occurrences(left), signal.occurrences(right, signal.value(x))
        below, above = below and not a & ~b, above and not b & ~a
        if not (below or above):
            break
    return ["="] * (below and above) + ["<="] * below + [">="] * above


def _translations(left: Event, right: Event) -> list[Affine]:
    """No translation, and those that bring an end of `right` to an end of `left`, or a window away from it."""
    a, b = (
        [end for part in x.parts for e in part.entries for end in (e.span.first, e.span.last)] for x in (left, right)
    )
    aligning = [ZERO, *(x - y for x in a[:1] + a[-1:] + a for y in b[:1] + b[-1:])]
    radii = [x * sign for x in indices_in(*(part.layer for part in left.parts + right.parts)) for sign in (-1, 1)]
    return list(dict.fromkeys([*aligning, *(x + radius for x in aligning[:3] for radius in radii)]))[: 2 * MOST]


def _as_event(side: Node, claim: Claim) -> Event | None:
    while isinstance(side, Let):
        side = side.term
    if isinstance(side, Phi | Chance):
        origin = Span(ZERO, ZERO, ZERO if 2 in claim.left.traits | claim.right.traits else None)
        source: Source = source_of(claim.left, claim.right) or DEFAULT_SOURCE
        layer, high = (Filtered(side.filter, source), False) if isinstance(side, Phi) else (source, side.high)
        return Event((Part(layer, (Sites(origin, high),)),))
    return side if isinstance(side, Event) else None


def _filters_in(part: Term) -> list[Filter]:
    if isinstance(part, Event):
        return [filter_of(x.layer) for x in part.parts]
    return [child for child in part.children if isinstance(child, Filter)]


def _shorter(cascade: Cascade) -> Iterator[Cascade]:
    for size in range(1, len(cascade)) if len(cascade) <= MAX_SIMPLIFIED else ():
        yield from dict.fromkeys(combinations(cascade, size))


def _signals(cell: Conditions, *roots: Node) -> list[TrialSignal]:
    names = frozenset().union(*(root.variables for root in roots))
    points = trial_points(cell.projected(names), names, indices_in(*roots), TRIAL_POINTS)
    return [TrialSignal(point, *roots) for point in points]


def _law(claim: Claim, reasons: Reasons) -> tuple[Known, tuple[str, ...]] | None:
    with suppress(ExpcalcError):
        fact, used = prove_law(claim, reasons)
        return Known(" ".join(used), claim, fact), used
    return None
