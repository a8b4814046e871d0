"""Looks for a chain of laws from one filter up to another.

The chain is found at one typical point of the parameters, from both ends, through only such cascades as lie between
the two on a trial signal. What its laws need then becomes a case, and the other cases get chains of their own.
Where the two ends do not meet, `pointwise` is tried on the narrowest gaps.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import combinations_with_replacement, count, islice, permutations, product
from typing import NamedTuple, cast

from expcalc.kernel.cases import Case, Refused, spend
from expcalc.kernel.citation_moves import Instance
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import by_laws
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.law_chains import LawChain, Link
from expcalc.model.affine import Affine
from expcalc.model.filters import Dual, Family, Filter, compose
from expcalc.model.least_points import Point
from expcalc.proving.laws.openings import prove_pointwise, unrolling
from expcalc.proving.laws.rewrites import MAX_STAGES, Cascade, Rewrite, Rewrites, counter_of, stages_of
from expcalc.proving.laws.trial_signal import TrialSignal, indices_in, trial_points
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import Known, rules

POINTWISE = "pointwise"
CASCADES = (40, 400)  # that are looked at before the first gaps are tried, and before the last
GAPS = (2, 12)
SPARE_STAGES = 2
MAX_UNROLLED = 3
TRIAL_POINTS = 10


def prove_law(claim: Claim, reasons: Reasons) -> tuple[Fact, tuple[str, ...]]:
    """The fact, and the reasons that were used. Raises if no chain is found."""
    search = _LawSearch(claim, reasons)
    fact = by_laws(claim, search.chains, reasons.induction)
    used = [name for name in search.used if name not in search.of_rules]
    needs_pointwise = POINTWISE in search.used or not all(name in reasons for name in search.used if name not in used)
    return fact, tuple(dict.fromkeys([*used, POINTWISE] if needs_pointwise else search.used))


class _Step(NamedTuple):
    """How a cascade was reached: by `rewrite` of the stages `start..stop` of `previous`."""

    previous: Cascade
    start: int
    stop: int
    rewrite: Rewrite


class _LawSearch:
    def __init__(self, claim: Claim, reasons: Reasons) -> None:
        self.claim = claim
        self.reasons = reasons
        self.used: dict[str, None] = {}
        # The rules about filters are proved by `pointwise`, and only save it work.
        self.of_rules = {law.name for law in rules().laws} - {known.name for known in reasons.theorems}
        self.laws = [
            (x, dual) for x in rules().laws if x.name in reasons or POINTWISE in reasons for dual in (False, True)
        ]
        theorems = [known for known in reasons.theorems if isinstance(known.claim.left, Filter)]
        if reasons.induction in claim.parameters:
            theorems.append(Known(f"induction on {reasons.induction}", claim))
        duals = (False, True) if "duality" in reasons else (False,)
        self.laws += [(known, dual) for known in theorems for dual in duals]
        self.attempts: dict[Claim, Fact | None] = {}

    def chains(self, case: Case) -> list[LawChain]:
        left, right = cast(Filter, self.claim.left), cast(Filter, self.claim.right)
        indices = indices_in(left, right)
        signal = TrialSignal(trial_points(case.cell, self.claim.parameters, indices, 1)[0], left, right)
        ends = [stages_of(left), stages_of(right)]
        if max(map(len, ends)) > MAX_STAGES:
            raise Refused(f"a cascade is past the limit of {MAX_STAGES} stages for a search among laws")
        directions = [ends] * (self.claim.sign <= 0) + [ends[::-1]] * (self.claim.sign >= 0)
        if not all(signal.at_most(*direction) for direction in directions):
            raise FalseAt(signal.point)
        return [_Meeting(self, case, signal, *direction).chain() for direction in directions]

    def lemma(self, lesser: Cascade, greater: Cascade, case: Case, signal: TrialSignal) -> Rewrite | None:
        """`lesser <= greater` by `pointwise`, where their indices are ordered as far as that seems to need."""
        left, right = compose(*lesser), compose(*greater)
        indices = indices_in(left, right)
        orders = [a - b - k for k in (0, 1) for a, b in permutations(indices, 2) if signal.value(a - b - k) >= 0]
        needs: list[Affine] = []
        for point in trial_points(case.cell, signal.point, indices, TRIAL_POINTS):
            trial = TrialSignal(point, left, right)
            if all(trial.value(x) >= 0 for x in needs) and not trial.at_most(lesser, greater):
                needs += [next((x for x in orders if trial.value(x) < 0), Affine(-1))]
        if not (cell := case.cell.plus(*needs)).feasible:
            return None
        claim = Claim(left, "<=", right, cell)
        if claim not in self.attempts:
            self.attempts[claim] = prove_pointwise(claim)
        if (fact := self.attempts[claim]) is None:
            return None
        instance = Instance(fact, Instantiation({name: Affine.of(name) for name in claim.variables}))
        return Rewrite(greater, tuple(needs), Known(POINTWISE, claim, fact), instance)


class FalseAt(Refused):
    """A law fails on the trial signal at `point`."""

    def __init__(self, point: Point) -> None:
        super().__init__("the law fails on a trial signal")
        self.point = point


class _Meeting:
    """The search for one chain. `reached[True]` has cascades that are at least `lesser`, and `reached[False]` such
    as are at most `greater`."""

    def __init__(self, search: _LawSearch, case: Case, signal: TrialSignal, lesser: Cascade, greater: Cascade) -> None:
        self.search, self.case, self.signal = search, case, signal
        self.ends = {True: lesser, False: greater}
        self.laws = list(search.laws)
        self._begin()

    def _begin(self) -> None:
        stages = self.ends[True] + self.ends[False]
        pool = [stage.n for stage in stages if isinstance(stage, Family)] + indices_in(*stages)
        pool += [n - 1 for n in map(counter_of, stages) if n]
        self.rewrites = Rewrites(self.laws, list(dict.fromkeys(pool)), self.signal, self.search.reasons.induction)
        self.longest = max(map(len, self.ends.values())) + SPARE_STAGES * (1 + sum(map(_is_recursive, stages)))
        self.reached: dict[bool, dict[Cascade, _Step | None]] = {rising: {x: None} for rising, x in self.ends.items()}
        self.between: dict[bool, list[Cascade]] = {True: [], False: []}
        self.order = count()
        self.pending = [(0, next(self.order), 0, rising, end) for rising, end in self.ends.items()]
        self.tried: set[tuple[Cascade, Cascade]] = set()

    def chain(self) -> LawChain:
        links = self._links()
        if links is None and POINTWISE in self.search.reasons and (own := list(self._own_laws())):
            self.laws += own
            self._begin()
            links = self._links()
        if links is None:
            raise Refused("no chain of laws was found")
        ends = compose(*self.ends[True]), compose(*self.ends[False])
        return LawChain(tuple(links), unrolling(*ends, further=MAX_UNROLLED))

    def _links(self) -> list[Link] | None:
        for cascades, gaps in zip(CASCADES, GAPS, strict=True):
            if (middle := self._meet(cascades)) is not None:
                return self._links_to(middle, True) + self._links_to(middle, False)
            for lower, upper, start, stop in islice(self._gaps(), gaps * (POINTWISE in self.search.reasons)):
                if bridge := self.search.lemma(
                    lower[start : len(lower) - stop], upper[start : len(upper) - stop], self.case, self.signal
                ):
                    link = self._link(_Step(lower, start, len(lower) - stop, bridge))
                    return self._links_to(lower, True) + link + self._links_to(upper, False)
        return None

    def _meet(self, most: int) -> Cascade | None:
        """A cascade that is reached from both ends."""
        if self.ends[True] == self.ends[False]:
            return self.ends[True]
        while self.pending and sum(map(len, self.between.values())) < most:
            _, _, depth, rising, cascade = heappop(self.pending)
            spend()
            if not self.signal.at_most(*((cascade, self.ends[False]) if rising else (self.ends[True], cascade))):
                continue
            self.between[rising].append(cascade)
            for start, stop in combinations_with_replacement(range(len(cascade) + 1), 2):
                for rewrite in (
                    self.rewrites.of(cascade[start:stop], rising) if stop - start <= self.rewrites.longest else ()
                ):
                    new = cascade[:start] + rewrite.new + cascade[stop:]
                    if new not in self.reached[rising] and len(new) <= self.longest:
                        self.reached[rising][new] = _Step(cascade, start, stop, rewrite)
                        if new in self.reached[not rising]:
                            return new
                        length = sum(not _is_recursive(x) for x in new) if rewrite.known is None else len(new)
                        heappush(self.pending, (2 * length + depth, next(self.order), depth + 1, rising, new))
        return None

    def _gaps(self) -> Iterator[tuple[Cascade, Cascade, int, int]]:
        """A cascade from each end, with the numbers of stages that they share at the start and at the stop."""
        found: list[tuple[int, int, tuple[Cascade, Cascade], tuple[Cascade, Cascade, int, int]]] = []
        for lower, upper in product(self.between[True], self.between[False]):
            if self.signal.at_most(lower, upper):
                start = _shared(lower, upper)
                stop = _shared(lower[start:][::-1], upper[start:][::-1])
                for a, b in {(start, stop), (start, 0), (0, stop), (0, 0)}:
                    gap = lower[a : len(lower) - b], upper[a : len(upper) - b]
                    found.append((_hardness(*gap), len(found), gap, (lower, upper, a, b)))
        for _, _, gap, place in sorted(found):
            if gap not in self.tried and self.signal.at_most(*gap):
                self.tried.add(gap)
                yield place

    def _own_laws(self) -> Iterator[tuple[Known, bool]]:
        """The simplest laws of those stages of which the rules say nothing."""
        stages = [x for x in dict.fromkeys(self.ends[True] + self.ends[False]) if not isinstance(x, Family)][:4]
        pairs: list[tuple[Cascade, Cascade]] = [((x,), ()) for x in stages]
        pairs += [((x, y), (z,)) for x, y in product(stages, repeat=2) for z in dict.fromkeys([x, y])]
        for one, other in pairs:
            holding = [pair for pair in ((one, other), (other, one)) if self.signal.at_most(*pair)]
            for pair in holding if len(holding) == 2 or not other else ():
                if (found := self.search.lemma(*pair, self.case, self.signal)) and found.known:
                    yield found.known, False

    def _links_to(self, cascade: Cascade, rising: bool) -> list[Link]:
        links: list[Link] = []
        while step := self.reached[rising][cascade]:
            links += self._link(step)
            cascade = step.previous
        return links[::-1] if rising else links

    def _link(self, step: _Step) -> list[Link]:
        previous, start, stop, (_, needs, known, instance) = step
        for needed in needs:
            self.case.holds(needed)
        if known is None or instance is None:
            return []
        self.search.used[known.name] = None
        if instance.reading.dual and known.name not in self.search.of_rules:
            self.search.used["duality"] = None
        return [Link(compose(*previous[:start]), instance, compose(*previous[stop:]))]


def _is_recursive(stage: Filter) -> bool:
    return counter_of(stage.filter if isinstance(stage, Dual) else stage) is not None


def _shared(a: Cascade, b: Cascade) -> int:
    return next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x is not y), min(len(a), len(b)))


def _hardness(lesser: Cascade, greater: Cascade) -> int:
    """`pointwise` sees nothing of a recursive filter but its top, and counts less easily than it compares."""
    stages = lesser + greater
    return len(stages) + sum(4 * _is_recursive(x) + (isinstance(x, Family) and x.letter == "M") for x in stages)
