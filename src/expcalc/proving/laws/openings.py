"""Chooses the moves in a scene. It reads a solution of the clauses, and makes a move that speaks against it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from expcalc.base.errors import BudgetError
from expcalc.base.limits import Budget
from expcalc.kernel.cases import Refused, spend, spending
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import pointwise
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.forms import Form
from expcalc.kernel.scenes import Box, Gate, Scene, gate_of
from expcalc.model.affine import ZERO, Affine, Linear
from expcalc.model.node import Node, postorder, walk
from expcalc.proving.laws.known_colours import KnownColours, Patch
from expcalc.proving.laws.rewrites import counter_of

MAX_SITES_OPENED = 4  # of one box, where nothing speaks against it
AT_ONCE = 3
WORK = 4_000


class Opening(NamedTuple):
    """A site of `box` to open, or with no site a row to scan."""

    box: Box
    site: tuple[Affine, Affine] | None = None
    leftwards: bool = True


def prove_pointwise(claim: Claim, x: Affine = ZERO) -> Fact | None:
    """`claim`, about filters or events. An event on the right is translated by `x`."""
    budget = Budget(WORK, "units of work for `pointwise`")
    try:
        with spending(budget):
            return pointwise(claim, lambda scene: _Opener(scene).run(), unrolling(claim.left, claim.right), x)
    except (Refused, BudgetError):
        return None
    finally:
        spend(budget.spent)


def unrolling(*roots: Node, further: int = 1) -> Definitions:
    """Definitions that unroll C and F in `roots` down to one index, `further` below the least; a number down to 0."""
    floors: dict[Linear, int] = {(): 0}
    for n in (x for x in map(counter_of, walk(*roots)) if x and x.linear):
        floors[n.linear] = min(n.constant - further, floors.get(n.linear, n.constant))
    return Definitions(tuple(sorted(floors.items())))


class _Opener:
    """`ages` counts, for each box, the guesses that led to it. The youngest guesses are followed first."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.made: set[Opening] = set()
        self.ages = dict.fromkeys(scene.boxes, 0)
        self.guesses: Counter[Box] = Counter()
        layers = postorder([box.layer for box in scene.boxes], lambda layer: layer.inputs if gate_of(layer) else ())
        self.gates = {layer: gate_of(layer) for layer in layers}

    def run(self) -> None:
        while (values := self.scene.solution()) is not None:
            colours = KnownColours(self.scene.boxes, values)
            chosen = self._conflicts(colours) or self._guesses(colours)
            if not chosen:
                raise Refused("the colours may occur together")
            for opening in chosen:
                self._make(opening)

    def _make(self, opening: Opening) -> None:
        self.made.add(opening)
        if opening.site:
            self.scene.open(opening.box, *opening.site, opening.leftwards)
        else:
            self.scene.scan(opening.box, opening.leftwards)
        age = max(self._age(opening.box) - 1, self.ages.get(opening.box, 1))
        for box in self.scene.boxes:  # what lies beside a witness is seldom what matters
            self.ages.setdefault(box, age + (box.high != opening.box.high) * 2)

    def _age(self, box: Box) -> int:
        return self.ages.get(box, 1) + self.guesses[box]

    def _conflicts(self, colours: KnownColours) -> list[Opening]:
        """On the lowest layer where a box or a count goes against what is forced."""
        for layer, gate in self.gates.items():
            if gate is None:
                continue
            colours.push(layer, gate)
            found = [*self._against_boxes(colours, layer, gate), *self._against_counts(colours, layer)]
            if found := [opening for opening in dict.fromkeys(found) if opening not in self.made]:
                return sorted(found, key=lambda opening: self._age(opening.box))[:AT_ONCE]
        return []

    def _against_boxes(self, colours: KnownColours, layer: Form, gate: Gate) -> Iterator[Opening]:
        for box, patch in colours.stated.get(layer, ()):
            for forced in colours.forced[layer, not box.high] if box.high != gate.own else ():
                if common := patch.meet(forced):
                    yield Opening(box, (common.first.index, common.top.index))

    def _against_counts(self, colours: KnownColours, layer: Form) -> Iterator[Opening]:
        """What is forced bears on the counts only once it is a box of the scene."""
        for (counted, row), points in self.scene.counts.items():
            at = colours.value(row)
            line = sorted({(colours.value(x), colours.value(lows)) for x, lows in points.items()})
            for (start, before), (stop, after) in pairwise(line) if counted is layer else ():
                for high, allowed in ((False, after - before), (True, stop - start - after + before)):
                    if colours.count(layer, high, at, start, stop - 1) > allowed:
                        for x in colours.forced[layer, high]:
                            if x.holds(max(start, x.first.value), at) and x.first.value < stop:
                                yield Opening(Box(layer, x.first.index, x.last.index, row, row, high))

    def _guesses(self, colours: KnownColours) -> list[Opening]:
        found: list[tuple[int, Box, list[Opening]]] = []
        for layer, gate in self.gates.items():
            for box, patch in colours.stated.get(layer, ()):
                if gate and box.high != gate.own and self.guesses[box] < MAX_SITES_OPENED:
                    steps = ([x for x in step if x not in self.made] for step in _explaining(colours, box, patch, gate))
                    if step := next(filter(None, steps), None):
                        found.append((self._age(box), box, step))
        least = min((age for age, _, _ in found), default=0)
        chosen = [(box, step) for age, box, step in found if age == least][-AT_ONCE:]
        self.guesses.update(box for box, _ in chosen)
        return [opening for _, step in chosen for opening in step]


def _explaining(colours: KnownColours, box: Box, patch: Patch, gate: Gate) -> Iterator[list[Opening]]:
    """Ways to find out more about a box that the layers below do not yet force, the most promising first."""
    forced = colours.forced[box.layer, box.high]
    corners = [(x, row) for row in (patch.top, patch.bottom) for x in (patch.first, patch.last)]
    if gate.own is not None:
        x, row = corners[0]
        while covering := next((found for found in forced if found.holds(x.value, row.value)), None):
            x = covering.last.plus(1)
        corners[0] = x, row
    sites = [(x, row) for x, row in corners if patch.holds(x.value, row.value)]
    sites = [(x, row) for x, row in sites if not any(found.holds(x.value, row.value) for found in forced)]
    if gate.own is not None:
        yield from ([Opening(box, (x.index, row.index), x is not patch.last or x == patch.first)] for x, row in sites)
        return
    yield [Opening(box, (x.index, row.index)) for x, row in dict.fromkeys(sites)]
    for x, row in sites:  # the outermost sites that give a rank its colour
        site = Box(box.layer, x.index, x.index, row.index, row.index, not box.high, box.conditions)
        yield [Opening(site.through(part), None, leftwards) for part in gate.window for leftwards in (False, True)]
