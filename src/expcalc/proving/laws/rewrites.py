"""Finds what the known laws make of a cascade, at one point of the parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple, cast

from expcalc.kernel.citation_moves import Instance
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.kinds import dual_kind
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.filters import (
    Abbreviation,
    Close,
    Compose,
    Dilate,
    Dual,
    Erode,
    Family,
    Filter,
    FilterCall,
    Open,
    Pointwise,
    compose,
)
from expcalc.model.node import Node, reindexed
from expcalc.model.schemes import Scheme, scheme_of, unrolled
from expcalc.proving.laws.trial_signal import TrialSignal
from expcalc.proving.matching.matcher import solved
from expcalc.proving.matching.patterns import unknown
from expcalc.proving.rules import Known

Cascade = tuple[Filter, ...]  # its stages as they are written, so the last is applied first
MAX_STAGES = 40


def counter_of(node: Node) -> Affine | None:
    """The index on which a filter recurs, if it does."""
    if isinstance(node, FilterCall) and scheme_of(node).is_recursive:
        return node.arguments[scheme_of(node).counter]
    return node.n if isinstance(node, Family) and node.letter in "CF" else None


def stages_of(applied: Filter, dual: bool = False) -> Cascade:
    match applied:
        case Compose(parts):
            return tuple([stage for part in parts for stage in stages_of(part, dual)][: MAX_STAGES + 1])
        case Abbreviation() if not isinstance(applied.meaning, Pointwise):
            return stages_of(applied.meaning, dual)
        case FilterCall() if not scheme_of(applied).is_recursive and not scheme_of(applied).branches[0].conditions:
            return stages_of(unrolled(applied), dual)
        case Dual(inner):
            return stages_of(inner, not dual)
        case Family(letter, n) if dual:
            return (Family(cast(Any, dual_kind(letter)), n),)
        case Open(shape) | Close(shape) if dual:
            return ((Close if isinstance(applied, Open) else Open)(shape),)
        case Dilate() | Erode() if dual and not isinstance(applied.extent, Affine):
            return ((Erode if isinstance(applied, Dilate) else Dilate)(applied.extent),)
    return (Dual(applied) if dual else applied,)


def without_needless_stage(applied: Filter, cell: Conditions) -> tuple[Filter, list[Affine]] | None:
    """An erosion between two dilations that are at least as wide only narrows them, and so with the two exchanged.

    The shorter filter comes with what must be at least 0 for that, which can be so in `cell`.
    """
    passes: list[tuple[type[Dilate | Erode], Affine]] = []
    for stage in stages_of(applied):
        if isinstance(stage, Family) and stage.letter in "LU":
            found = [(kind, stage.n) for kind in ((Dilate, Erode) if stage.letter == "L" else (Erode, Dilate))]
        elif isinstance(stage, Dilate | Erode) and isinstance(stage.extent, Affine):
            found = [(type(stage), stage.extent)]
        else:
            return None
        for kind, radius in found:
            passes.append((kind, radius + passes.pop()[1] if passes and passes[-1][0] is kind else radius))
    for k, ((kind, a), (_, b), (_, c)) in enumerate(zip(passes, passes[1:], passes[2:], strict=False)):
        if cell.plus(a - b, c - b).feasible:
            shorter = [*passes[:k], (kind, a - b + c), *passes[k + 3 :]]
            return compose(*(stage(radius) for stage, radius in shorter)), [a - b, c - b]
    return None


class Rewrite(NamedTuple):
    """`new` may stand for some stages where `needs` are at least 0. With no `known`, this is a definition."""

    new: Cascade
    needs: tuple[Affine, ...] = ()
    known: Known | None = None
    instance: Instance | None = None


class _Law(NamedTuple):
    """`lesser <= greater`, in unknowns."""

    lesser: Cascade
    greater: Cascade
    known: Known
    dual: bool
    backwards: bool


class Rewrites:
    """A parameter of a law that the replaced stages do not fix takes each of the values in `pool`."""

    def __init__(
        self, laws: Sequence[tuple[Known, bool]], pool: Sequence[Affine], signal: TrialSignal, induction: str | None
    ) -> None:
        self._laws = [law for known, dual in laws for law in _directions(known, dual)]
        self._pool = pool
        self._signal = signal
        self._induction = induction
        self._found: dict[tuple[Cascade, bool], list[Rewrite]] = {}
        self.longest = max([3, *(len(side) for law in self._laws for side in law[:2])])

    def of(self, old: Cascade, rising: bool) -> list[Rewrite]:
        """What is at least `old`, or without `rising` at most."""
        if (old, rising) not in self._found:
            found = [x for law in self._laws for x in self._by_law(old, law, rising)] + list(self._by_definition(old))
            self._found[old, rising] = list({x.new: x for x in reversed(found) if x.new != old}.values())
        return self._found[old, rising]

    def _by_definition(self, old: Cascade) -> Iterator[Rewrite]:
        match old:
            case (FilterCall() as call,) | (Dual(FilterCall() as call),):
                needs: list[Affine] = []

                def holds(index: Affine) -> bool:
                    needs.append(index if self._signal.value(index) >= 0 else -index - 1)
                    return needs[-1] is index

                yield Rewrite(stages_of(unrolled(call, holds), old[0] is not call), tuple(needs))
            case (Family(_, n),) if not self._signal.value(n):
                yield Rewrite((), (-n,))
            case (Family("C" | "F" as letter, n),):
                pair = [Family(cast(Any, x), n) for x in ("LU" if letter == "C" else "UL")]
                yield Rewrite((*pair, Family(letter, n - 1)), (n - 1,))

    def _by_law(self, old: Cascade, law: _Law, rising: bool) -> Iterator[Rewrite]:
        pattern, result = (law.lesser, law.greater) if rising else (law.greater, law.lesser)
        if len(pattern) != len(old) or any(_parts(a)[0] != _parts(b)[0] for a, b in zip(pattern, old, strict=True)):
            return
        equations = [
            x - y for a, b in zip(pattern, old, strict=True) for x, y in zip(_parts(a)[1], _parts(b)[1], strict=True)
        ]
        claim, fixed = law.known.claim, solved(equations, Conditions(), {})
        free = [name for name in map(unknown, claim.variables) if name not in fixed]
        for chosen in product(self._pool, repeat=len(free)) if len(free) <= 2 else ():
            values = dict(zip(free, chosen, strict=True))
            values |= {name: value.substitute(values) for name, value in fixed.items()}
            given = {name: values[unknown(name)] for name in claim.variables}
            needs = [y for x in equations for y in (x.substitute(values), -x.substitute(values))]
            needs += [x.substitute(given) for x in claim.conditions.inequalities]
            if law.known.fact is None and self._induction:
                needs += [Affine.of(self._induction) - given[self._induction] - 1]
                others = (Affine.of(name) - value for name, value in given.items() if name != self._induction)
                needs += [y for x in others for y in (x, -x)] * (
                    claim.conditions.least(Affine.of(self._induction)) is None
                )
            if all(self._signal.value(x) >= 0 for x in needs):
                instance = Instance(law.known.fact, Instantiation(given, dual=law.dual), law.backwards)
                yield Rewrite(tuple([reindexed(x, values) for x in result]), tuple(needs), law.known, instance)


def _directions(known: Known, dual: bool) -> Iterator[_Law]:
    claim = known.claim
    unknowns = {name: Affine.of(unknown(name)) for name in claim.variables}
    left, right = (stages_of(reindexed(cast(Filter, side), unknowns), dual) for side in (claim.left, claim.right))
    sign = -claim.sign if dual else claim.sign
    if sign <= 0:
        yield _Law(left, right, known, dual, False)
    if sign >= 0:
        yield _Law(right, left, known, dual, True)


@lru_cache(maxsize=4096)
def _parts(stage: Node) -> tuple[Node, tuple[Affine, ...]]:
    """`stage` with 0 for each index, and those indices."""
    if isinstance(stage, Scheme):
        return stage, ()
    indices: list[Affine] = []

    def blank(part: Node | Affine) -> Node | Affine:
        node, found = (ZERO, (part,)) if isinstance(part, Affine) else _parts(part)
        indices.extend(found)
        return node

    return stage.rebuilt(blank), tuple(indices)
