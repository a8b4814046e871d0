"""Shows that some colours cannot occur together, whatever the input and the parameters are.

A scene lists what is known of one input: boxes of sites that have one colour, and linear clauses on integers.
Each move adds only what is true of that input for some values of its new variables.
So if the clauses come to have no solution, there is no such input.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from expcalc.kernel.cases import Refused, require, spend
from expcalc.kernel.forms import Block, Form
from expcalc.model.affine import ZERO, Affine
from expcalc.model.clause_solver import ClauseSolver
from expcalc.model.conditions import Conditions


class Box(NamedTuple):
    """If all of `guards` are at least 0, the sites `first..last` in the rows `top..bottom` have the colour `high`."""

    layer: Form
    first: Affine
    last: Affine
    top: Affine
    bottom: Affine
    high: bool = False
    guards: tuple[Affine, ...] = ()

    @staticmethod
    def of(block: Block) -> Box:
        return Box(block.layer, block.first, block.last, block.row, block.row, block.high)

    @property
    def conditions(self) -> tuple[Affine, ...]:
        """What is at least 0 where this box speaks of some site."""
        found = dict.fromkeys((*self.guards, self.last - self.first, self.bottom - self.top))
        return tuple([x for x in found if x.linear or x.constant < 0])

    def through(self, window: Box) -> Box:
        """The sites that `window` reads from any site of this box."""
        ends = self.first + window.first, self.last + window.last, self.top + window.top, self.bottom + window.bottom
        return Box(window.layer, *ends, self.high, self.conditions)


class Gate(NamedTuple):
    """How site 0 of a layer depends on the boxes `window`.

    A max or a min has the colour `own` exactly when all of them do.
    Any other is low exactly when its low sites, counted by the `weights` of their boxes, are at least `k`.
    """

    window: tuple[Box, ...]
    own: bool | None
    weights: tuple[int, ...] = ()
    k: Affine = ZERO


def gate_of(layer: Form) -> Gate | None:
    """None for a layer of which a scene uses nothing but that it is the same at each mention."""
    window = tuple(map(Box.of, layer.blocks))
    match layer.kind:
        case "max" | "min":
            return Gate(window, layer.kind == "min")
        case "box_max" | "box_min":
            return Gate((window[0]._replace(bottom=window[0].top + layer.numbers[0]),), layer.kind == "box_min")
        case "rank":
            return Gate(window, None, (1,) * len(window), layer.numbers[0])
        case "med":
            return Gate(window, None, (1,) * len(window), Affine(len(window) // 2 + 1))
        case "weighted":
            weights, site = tuple(map(int, layer.numbers)), layer.blocks[0]
            window = tuple([Box.of(site.moved(Affine(x - len(weights) // 2), ZERO)) for x in range(len(weights))])
            return Gate(window, None, weights, Affine(sum(weights) // 2 + 1))
        case "iid" | "stationary" | "C" | "F" | "defined" | "dual_defined":
            return None
    raise Refused(f"a layer of the kind {layer.kind} must be defined before it is looked into")


Track = tuple[Form, Affine]  # a row of a layer


class Scene:
    """It begins with an input on which all of `premises` hold and, if one is given, `denied` does not."""

    def __init__(self, cell: Conditions, premises: Iterable[Block], denied: Block | None = None) -> None:
        self._solver = ClauseSolver()
        self._boxes: dict[Box, None] = {}
        self._counts: dict[Track, dict[Affine, Affine]] = {}
        self._variables = (Affine.of(f"#s{k}") for k in count())
        self._named: set[str] = set()
        for inequality in cell.inequalities:
            self._solver.add([inequality])
        for block in premises:
            self._add(Box.of(block))
        if denied:
            self._solver.add([self._exception(Box.of(denied), False)])

    @property
    def boxes(self) -> tuple[Box, ...]:
        return tuple(self._boxes)

    @property
    def counts(self) -> dict[Track, dict[Affine, Affine]]:
        """For some points of some rows, a variable for the number of low sites before it, from any origin."""
        return {track: dict(points) for track, points in self._counts.items()}

    def solution(self) -> dict[str, int] | None:
        """Values that meet the clauses. If there are none, the scene is impossible."""
        spend(10 + self._solver.size // 8)
        return self._solver.solution()

    def scan(self, box: Box, leftwards: bool = False) -> None:
        """Name the first site in a row of sites that does not have the colour of `box`, if there is one."""
        require(any(known.layer.rests_on(box.layer) for known in self._boxes), "the layer is not in the scene")
        self._require_named(box.first, box.last, box.top, box.bottom, *box.guards)
        self._exception(box, leftwards)

    def open(self, box: Box, x: Affine, row: Affine, leftwards: bool = False) -> None:
        """Say why the site (x, row) has the colour of `box`, if it lies in it."""
        require(box in self._boxes, "the box is not in the scene")
        self._require_named(x, row)
        if (gate := gate_of(box.layer)) is None or gate.own == box.high:
            raise Refused("this box has no site to open")
        inside = (*box.guards, x - box.first, box.last - x, row - box.top, box.bottom - row)
        window = [Box(box.layer, x, x, row, row, not box.high, inside).through(part) for part in gate.window]
        if gate.own is not None:
            self._implied(inside, *[self._exception(part, leftwards) for part in window])
            return
        lows = sum((self._lows(part) * weight for part, weight in zip(window, gate.weights, strict=True)), ZERO)
        self._implied(inside, gate.k - 1 - lows if box.high else lows - gate.k)

    def _require_named(self, *indices: Affine) -> None:
        """A variable that a later move brings in must be new then."""
        names = {name for index in indices for name in index.variables if name.startswith("#s")}
        require(names <= self._named, "a variable is not in the scene")

    def _fresh(self) -> Affine:
        variable = next(self._variables)
        self._named |= variable.variables
        return variable

    def _implied(self, conditions: Sequence[Affine], *alternatives: Affine) -> None:
        self._solver.add([*(-x - 1 for x in conditions), *alternatives])

    def _exception(self, box: Box, leftwards: bool) -> Affine:
        """Name a site of `box` that lacks its colour. The result is at least 0 exactly when there is one."""
        x, other = self._fresh(), not box.high
        if box.top != box.bottom:
            row, exists = self._fresh(), self._fresh()
            for inside in (x - box.first, box.last - x, row - box.top, box.bottom - row):
                self._implied([exists], inside)
            self._add(Box(box.layer, x, x, row, row, other, (*box.guards, exists)))
            return exists
        # Where there is none, x is just past the far end.
        passed, ahead = (box.last - x, x - box.first) if leftwards else (x - box.first, box.last - x)
        self._implied([], passed)
        self._implied([passed - 1], ahead + 1)
        self._add(box._replace(first=x + 1) if leftwards else box._replace(last=x - 1))
        self._add(Box(box.layer, x, x, box.top, box.top, other, (*box.guards, ahead)))
        return ahead

    def _add(self, box: Box) -> None:
        if box in self._boxes:
            return
        spend()
        for other in self._boxes:
            if other.layer is box.layer and other.high != box.high:
                overlaps = (
                    box.last - other.first,
                    other.last - box.first,
                    box.bottom - other.top,
                    other.bottom - box.top,
                )
                self._implied([*box.conditions, *other.conditions, *overlaps])
        self._boxes[box] = None
        for layer, row in list(self._counts):
            if layer is box.layer:
                self._count(box, row)
        if (gate := gate_of(box.layer)) and gate.own == box.high:
            for part in gate.window:
                self._add(box.through(part))

    def _count(self, box: Box, row: Affine) -> None:
        """A box fixes the number of low sites in each of its rows."""
        excess = self._lows(box._replace(top=row)) - (ZERO if box.high else box.last - box.first + 1)
        for side in (excess, -excess):
            self._implied([*box.conditions, row - box.top, box.bottom - row], side)

    def _lows(self, box: Box) -> Affine:
        """The number of low sites in the top row of `box`."""
        track = box.layer, box.top
        if track not in self._counts:
            self._counts[track] = {}
            for known in [known for known in self._boxes if known.layer is box.layer]:
                self._count(known, box.top)
        points = self._counts[track]
        for t in (box.first, box.last + 1):
            if t not in points:
                lows = self._fresh()
                for s, others in points.items():
                    for length, between in ((t - s, lows - others), (s - t, others - lows)):
                        self._implied([length], between)
                        self._implied([length], length - between)
                points[t] = lows
        return points[box.last + 1] - points[box.first]
