"""Rewrites the events of a goal one layer at a time, from the last filter's output down to the source."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise

from expcalc.kernel.forms import IID, Form, size
from expcalc.kernel.goals import Goal
from expcalc.model.affine import ONE, Affine
from expcalc.model.layers import layer_graph
from expcalc.model.node import Node
from expcalc.proving.matching.matcher import Matcher
from expcalc.proving.rules import lemmas
from expcalc.proving.search.attempt import Aim, Attempt, Reached, Sweep
from expcalc.proving.search.citation_schedule import BOTH_COLOURS, Citations
from expcalc.proving.search.event_tactics import LayerTactics, is_rank_of_source, length, same_track
from expcalc.proving.search.inequality_tactics import is_long_block, keep_exception, strip_long_block

COUNTING = {"definition", "independence", "summation", "arithmetic"}
FEW_SITES = 6
FEW_TERMS = 8
UNKNOWN_LENGTH = 8  # what a length with a variable in it counts for


class Descent:
    """Takes one attempt down through the layers, and applies the allowed rules on each."""

    def __init__(self, attempt: Attempt, citations: Citations, before_layer: Callable[[], None]) -> None:
        self._before_layer = before_layer
        self._attempt = attempt
        self._citations = citations
        self._unions = 0  # the chances so far to use the union bound
        self._generation: dict[Node, int] = {}

    def run(self) -> None:
        finished: set[Node] = set()
        while layers := self._top_layers(finished):
            self._stop_if_asked(layers)
            self._before_layer()
            self._attempt.level += 1
            self._bound_unions()
            cited = self._citations.count
            self._rewrite_layers(layers)
            # A theorem may bring in any layer.
            finished = finished | {x.skeleton for x in layers} if cited == self._citations.count else set()

    def _stop_if_asked(self, layers: list[Form]) -> None:
        if stops_at := self._attempt.stops_at:
            self._citations.cite()
            for cell, factor in ((piece.cell, x) for piece in self._attempt.goal.pieces for x in piece.factors):
                if stops_at(factor, cell) and any(factor.inputs[0].skeleton is x.skeleton for x in layers):
                    raise Reached(factor)

    def _bound_unions(self) -> None:
        """For an inequality: a block fails at most as often as its sites do in all."""
        attempt = self._attempt
        if attempt.goal.claim.sign and attempt.allows("split") and any(map(is_long_block, attempt.goal.pieces)):
            self._unions += 1
            if attempt.tries(("union bound", self._unions)):
                before = attempt.goal.pieces
                attempt.sweep("split", strip_long_block)
                attempt.sweep("split", partial(keep_exception, before))

    def _top_layers(self, finished: set[Node]) -> list[Form]:
        """The layers of the goal that come last in the DAG, so that no later move can add events to them."""
        layers = {x.skeleton: x for event in self._attempt.events() for x in event.inputs if x.skeleton not in finished}
        if len(layers) > 1 and not layers.keys() <= self._generation.keys():
            from networkx import topological_generations

            lowest = min(layer.depth for layer in layers.values())
            graph = layer_graph(layers.values(), lambda layer: [x for x in layer.inputs if x.depth >= lowest])
            self._generation = {x.skeleton: k for k, same in enumerate(topological_generations(graph)) for x in same}
        top = max((self._generation.get(skeleton, 0) for skeleton in layers), default=0)
        return [layer for skeleton, layer in layers.items() if self._generation.get(skeleton, 0) == top]

    def _rewrite_layers(self, layers: list[Form]) -> None:
        attempt = self._attempt
        level = LayerTactics({layer.skeleton: self._own_colour(layer) for layer in layers})
        if IID in layers:
            attempt.repeat("independence", level.independence)
        unfolding = LayerTactics({x.skeleton: level.own[x.skeleton] for x in layers if self._unfolds(x)})
        staying = LayerTactics({key: colour for key, colour in level.own.items() if key not in unfolding.own})
        if unfolding.own:
            self._lower(unfolding)
        # Where all is numbers, evaluation is the better way.
        counts = attempt.goal.claim.parameters or (attempt.aim is Aim.PROOF and attempt.reasons.names <= COUNTING)
        if counts and any(map(is_rank_of_source, layers)) and not attempt.tries("split before counting"):
            attempt.repeat("independence", level.count)
        if attempt.aim in (Aim.FORMULA, Aim.PROGRESS):
            return
        if staying.own:
            self._normalise(staying)
        if attempt.allows("reflect"):
            either = attempt.reasons.theorems or attempt.aim is Aim.REWRITE
            towards = attempt.choices.pick("mirror", (-1, 1)) if either else -1
            attempt.repeat("reflect", partial(level.reflect, towards=towards))
            self._citations.cite()

    def _unfolds(self, layer: Form) -> bool:
        return layer.kind in ("max", "min") and self._attempt.allows("unfold")

    def _own_colour(self, layer: Form) -> bool:
        """High for an erosion, otherwise low; but where only splitting is at hand, the colour of most sites."""
        attempt, colour = self._attempt, layer.kind == "min"
        if not attempt.allowed_lemmas():
            if not attempt.allows("split"):
                return colour
            if not self._unfolds(layer):
                sites: Counter[bool] = Counter()
                for block in (b for x in attempt.events() for b in x.blocks if b.layer.skeleton is layer.skeleton):
                    sites[block.high] += _weight([length(block)])
                colour = sites[True] > sites[False]
        return attempt.choices.pick(("colour", layer.order), (colour, not colour))

    def _lemma_sweeps(self, level: LayerTactics) -> list[Sweep]:
        attempt = self._attempt

        def wanted(factor: Form) -> bool:  # for one site, `split` is the plainer reason
            return level.needs_lemma(factor) and not (attempt.allows("split") and size(factor.blocks) == ONE)

        return [
            (name, Matcher(lemmas()[name], BOTH_COLOURS, attempt.goal.claim, wanted=wanted, misses=attempt.misses))
            for name in attempt.allowed_lemmas()
        ]

    def _work(self, *sweeps: Sweep) -> None:
        """Cites a theorem or makes the first sweep that changes anything, until none does."""
        while self._citations.cite() or any(self._attempt.sweep(*sweep) for sweep in sweeps):
            pass

    def _lower(self, level: LayerTactics) -> None:
        """Towards events wholly of the own colour, which unfold."""
        attempt, lemma_sweeps = self._attempt, self._lemma_sweeps(level)
        if attempt.allows("split") and attempt.tries("fill before unfolding"):
            attempt.repeat("split", level.fill_gap)
        goal, stops, numeric = attempt.goal, len(attempt.trail), not any(x.variables for x in attempt.events())
        self._work(*lemma_sweeps)
        if attempt.aim is Aim.PROGRESS:
            self._work(("split", level.strip_lone), ("unfold", level.unfold_whole))
            return
        if attempt.aim is Aim.FORMULA and numeric and not self._cleared(level) and _few_other_sites(goal, level):
            attempt.goal, attempt.trail = goal, attempt.trail[:stops]  # plain inclusion-exclusion is the shorter way
            self._work(("split", level.strip_inner))
        elif lemma_sweeps or not numeric:
            cleared = self._cleared(level)
            self._work(("split", level.strip_few), *lemma_sweeps)
            long = any(len(stop.goal.pieces) > len(goal.pieces) + FEW_TERMS for stop in attempt.trail[stops:])
            if attempt.aim is Aim.FORMULA and numeric and not cleared and (long or not self._cleared(level)):
                attempt.goal, attempt.trail = goal, attempt.trail[:stops]  # the lemmas only lengthened the way
        self._work(("unfold", level.unfold_whole))
        self._work(("unfold", level.unfold_part), ("split", level.resolve))

    def _cleared(self, level: LayerTactics) -> bool:
        return not any(map(level.needs_lemma, self._attempt.events()))

    def _normalise(self, level: LayerTactics) -> None:
        """Towards a basis: words that begin and end in the own colour, and have no gap or else no other colour."""
        attempt, lemma_sweeps = self._attempt, self._lemma_sweeps(level)
        stripping = [*lemma_sweeps, ("split", level.strip_open)]
        if attempt.allows("split") and attempt.tries("fill first"):
            attempt.repeat("split", level.fill_gap)
        self._work(*stripping)
        if not attempt.allows("split"):
            return
        filling = bool(lemma_sweeps) or (attempt.aim is Aim.PROOF and self._cheaper_to_fill(level))
        if attempt.choices.pick("fill", (filling, not filling)):
            attempt.repeat("split", level.fill_gap)
            self._work(*stripping)
        else:
            self._work(*stripping, ("split", level.strip_inner))

    def _cheaper_to_fill(self, level: LayerTactics) -> bool:
        """Filling doubles the work with each site of a gap, and stripping with each site of the other colour."""
        filling = stripping = 0
        for event in self._attempt.events():
            gaps = (b.first - a.last - 1 for a, b in pairwise(event.blocks) if same_track(a, b))
            filling += 2 ** min(40, _weight(gaps))
            stripping += 2 ** min(40, _weight(map(length, filter(level.is_other, event.blocks))))
        return filling <= stripping


def _few_other_sites(goal: Goal, level: LayerTactics) -> bool:
    events = (factor for piece in goal.pieces for factor in piece.factors)
    return all(_weight(map(length, filter(level.is_other, event.blocks))) <= FEW_SITES for event in events)


def _weight(lengths: Iterable[Affine]) -> int:
    return sum(UNKNOWN_LENGTH if x.linear else x.constant for x in lengths)
