"""Looks for a witness: the least values of the parameters at which a claim is false, by exact evaluation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product, takewhile

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import MAX_DEGREE, current_limits, limits
from expcalc.evaluation.compare import Counterexample, compare
from expcalc.kernel.claims import Claim
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.layers import source_of
from expcalc.model.least_points import Point, least_points, size_order
from expcalc.model.node import walk
from expcalc.model.terms import substitute
from expcalc.proving.matching.matcher import Miss

SMALL_POINTS = (1, 6, 21)  # with no parameter, with one, and with more
CHEAP_POINTS = (1, 32, 66)
POINTS_IN_A_CELL = 3
MAX_SUSPECTS = 60
EARLY_SUSPECTS = 3
MAX_SCANNED = 3_000
FAR = (100, 1_000)
CHEAP_EFFORT, SMALL_EFFORT, LATE_EFFORT = 0.001, 0.05, 0.5


class WitnessSearch:
    """Evaluates one claim at chosen values of its parameters, to find where it is false.

    `tested` holds where the claim was found true, and `undecided` where some effort did not settle it.
    """

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.tested: list[Point] = []
        self.undecided: list[tuple[Point, float]] = []
        self.found: tuple[Point, Counterexample] | None = None
        self.obstacle: ExpcalcError | None = None

    def small(self, suspects: Sequence[Point] = ()) -> bool:
        """The least values, and the next ones for as long as they cost next to nothing."""
        names = self.claim.parameters
        kind = min(len(names), 2)
        points = list(islice(least_points(self.claim.conditions, names), SMALL_POINTS[kind]))
        # An inequality on a stationary source can be undecided at one value, and cheaply refuted at the next.
        source = source_of(self.claim.left, self.claim.right)
        patience = 12 if self.claim.sign and source and not source.iid else 2
        if self.test(points, SMALL_EFFORT if names else LATE_EFFORT, patience):
            return True
        if self.test([{name: point[name] for name in names} for point in suspects], LATE_EFFORT):
            self._descend()
            return True
        further = islice(least_points(self.claim.conditions, names), len(points), CHEAP_POINTS[kind])
        return self.test(further, CHEAP_EFFORT, patience - 1)

    def early(self, misses: Iterable[Miss]) -> bool:
        """The first few points at which a side condition breaks, before any costly search for a proof."""
        names, suspects = self.claim.parameters, []
        with suppress(ExpcalcError):
            suspects = _ordered(self._breaking(islice(misses, EARLY_SUSPECTS)))
        if not self.test(suspects[:EARLY_SUSPECTS], SMALL_EFFORT / 5, 1) or not self.found:
            return False
        bound = size_order(self.found[0])
        smaller = takewhile(lambda point: size_order(point) < bound, least_points(self.claim.conditions, names))
        self.test(islice(smaller, SMALL_POINTS[-1]), SMALL_EFFORT)
        self._descend()
        return True

    def _breaking(self, misses: Iterable[Miss]) -> Iterator[Point]:
        for miss in misses:
            for needed in miss.known.claim.conditions.substitute(dict(miss.values)).inequalities:
                yield from self._points_of(Piece(miss.cell.plus(-needed - 1)))

    def late(self, pieces: Iterable[Piece], misses: Iterable[Miss]) -> bool:
        """Looks for a counterexample after a failed proof.

        It tries where terms were left over or a condition failed, then near the claim's own numbers, then far out.
        """
        suspects: list[Point] = []
        guesses: list[Point] = []
        with suppress(ExpcalcError):
            for piece in islice(pieces, MAX_SUSPECTS):
                suspects += self._points_of(piece)
            suspects += self._breaking(islice(misses, MAX_SUSPECTS))
            for name, size in product(self.claim.parameters[:3], [*_numbers(self.claim)[-4:], *FAR]):
                guesses += islice(self._points_of(Piece(Conditions().plus(Affine.of(name) - size - 1))), 1)
        if self.test(_ordered(suspects), LATE_EFFORT) or self.test(_ordered(guesses), SMALL_EFFORT / 5, 1):
            self._descend()
        return self.found is not None

    def _descend(self) -> None:
        """Lowers each parameter of the witness by bisection, to where the value below is no witness."""
        for name in self.claim.parameters if self.found else ():
            point = self.found[0] if self.found else {}
            line = self.claim.conditions.fixing({x: value for x, value in point.items() if x != name})
            low, high = (line.plus(Affine.of(name)).least(Affine.of(name)) or 0) - 1, point[name]
            middle = high - 1
            while low < middle < high:
                false = line.fixing({name: middle}).feasible and self.test([{**point, name: middle}], LATE_EFFORT)
                low, high = (low, middle) if false else (middle, high)
                middle = (low + high) // 2

    def _points_of(self, piece: Piece) -> Iterator[Point]:
        """The least points at which the piece is there and its coefficient is not 0."""
        names = self.claim.parameters
        cell = piece.cell.plus(*self.claim.conditions.inequalities).projected(names)
        points = islice(least_points(cell, names), MAX_SCANNED)
        live = (x for x in points if piece.coefficient.substitute({name: Affine(x[name]) for name in names}))
        # Under a sum, the coefficient may be 0 at each of the first few values of the index.
        return islice(live, POINTS_IN_A_CELL + sum(map(piece.coefficient.degree, piece.indices)))

    def test(self, points: Iterable[Point], effort: float, patience: int = 2) -> bool:
        """Evaluates at each point until one is a witness, or `patience` of them could not be decided."""
        with limits(effort=current_limits().effort * effort), suppress(ExpcalcError):
            for point in points:
                if point in self.tested or any(point == x and effort <= spent for x, spent in self.undecided):
                    continue
                try:
                    left, right = (substitute(side, point) for side in (self.claim.left, self.claim.right))
                    counterexample = compare(left, self.claim.relation, right)
                except ExpcalcError as error:
                    self.obstacle = error
                    self.undecided.append((point, effort))
                    if not (patience := patience - 1):
                        break
                    continue
                if counterexample:
                    self.found = point, counterexample
                    return True
                self.tested.append(point)
        return False


def _ordered(points: Iterable[Point]) -> list[Point]:
    return sorted({tuple(point.items()): point for point in points}.values(), key=size_order)[:MAX_SUSPECTS]


def _numbers(claim: Claim) -> list[int]:
    """The sizes of the numbers in a claim, in order."""
    fields = [value for node in walk(claim.left, claim.right) for value in node.fields]
    sizes = {abs(x.constant) if isinstance(x, Affine) else int(x) for x in fields if isinstance(x, Affine | Fraction)}
    return sorted(size for size in sizes if size <= MAX_DEGREE)
