"""Turns the goals that a rewriting passed through into the steps of a theorem, each of which the checker accepts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import Budget
from expcalc.kernel.cases import cases, spending
from expcalc.kernel.claims import Claim
from expcalc.kernel.goals import Goal
from expcalc.model.conditions import Conditions
from expcalc.model.document import Step
from expcalc.model.terms import Term
from expcalc.proving.checking.messages import shown
from expcalc.proving.checking.recurrences import RunSequence
from expcalc.proving.readback.conditions import thinness
from expcalc.proving.readback.pieces import Presenter, summand_count
from expcalc.proving.reasons import Reasons
from expcalc.proving.search.attempt import TrailEntry
from expcalc.proving.search.retries import Search

NATURAL_PAIRS = [{"unfold", "vanish"}, {"unfold", "collapse"}, {"vanish", "collapse"}]
MAX_SUMMANDS = 20  # a longer line is left out, and its two steps become one
MAX_LINES = 18
CANDIDATES = 2
LINE_BUDGET = 10_000


class Line(NamedTuple):
    """A goal that may be shown as a line of the derivation, and the rules that led to it."""

    rules: tuple[str, ...]
    goal: Goal


def lines_of(start: Goal, trail: Sequence[TrailEntry]) -> list[Line]:
    """The stops worth showing: one rule or a natural pair to each, and none in the midst of unfolding an event."""
    lines: list[Line] = []
    rules: dict[str, None] = {}
    entangled: set[int] = set()
    for stop, following in zip(trail, [*trail[1:], None], strict=False):
        rules.update(dict.fromkeys(stop.rules))
        if _has_joint_event(stop.goal) and not _has_joint_event(start):
            entangled.add(stop.level)
        if following:
            together = {*rules, *following.rules} - {"arithmetic"}
            if following.level == stop.level and (len(together) <= 1 or together in NATURAL_PAIRS):
                continue
            if following.level == stop.level and stop.level in entangled:
                continue
        lines.append(Line(tuple(rules), stop.goal))
        rules = {}
    while len(lines) > MAX_LINES:
        at = max(
            range(len(lines) - 1), key=lambda k: (len(lines[k].goal.pieces), -len(lines[k].rules + lines[k + 1].rules))
        )
        lines[at : at + 2] = [Line(_union(lines[at].rules, lines[at + 1].rules), lines[at + 1].goal)]
    return lines


def _has_joint_event(goal: Goal) -> bool:
    return any(len(factor.inputs) > 1 for piece in goal.pieces for factor in piece.factors)


def _union(a: Sequence[str], b: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*a, *b]))


class Chain:
    """Builds the checked steps that lead from the term `first`, in one case of the parameters."""

    def __init__(
        self,
        first: Term,
        cell: Conditions,
        presenter: Presenter,
        lines: Sequence[Line],
        sequences: Sequence[RunSequence] = (),
    ) -> None:
        self.sequences = sequences  # whose theorems its steps may cite
        self.cell = cell
        self.presenter = presenter
        self.sides = [first]
        self.reasons: list[tuple[str, ...]] = []
        self._owed: tuple[str, ...] = ()  # the rules of lines that were left out
        for line in lines:
            self._follow(line)

    def steps(self) -> tuple[Step, ...]:
        def named(rule: str) -> str:
            return "inclusion_exclusion" if rule == "split" and not self.sides[0].variables else rule

        return tuple(
            Step("=", side, tuple(map(named, x))) for side, x in zip(self.sides[1:], self.reasons, strict=True)
        )

    def _follow(self, line: Line) -> None:
        """Adds the line if one short formula for it holds in the whole case."""
        self._owed = _union(self._owed, line.rules)
        for term in self._formulas(line.goal):
            if term is self.sides[-1] or self._step_to(term):
                return

    def end_in(self, result: Term, rules: Sequence[str]) -> bool:
        """Adds the last line, giving up earlier ones if it does not follow from them."""
        self._owed = _union(self._owed, rules)
        while not ((self.reasons and result is self.sides[-1]) or self._step_to(result)):
            if not self.reasons:
                return False
            self.sides.pop()
            self._owed = _union(self.reasons.pop(), self._owed)
        return True

    def begin_with(self, first: Term, rules: tuple[str, ...]) -> None:
        if self.sides[1:] == self.sides[:1]:
            del self.sides[0], self.reasons[0]
        self.sides.insert(0, first)
        self.reasons.insert(0, shown(rules) or ("arithmetic",))

    def end_by_computing(self, result: Term) -> None:
        self.sides.append(result)
        self.reasons.append(("compute",))

    def _formulas(self, goal: Goal) -> Iterator[Term]:
        found = []
        if len(goal.pieces) <= 6 * MAX_SUMMANDS:
            with suppress(ExpcalcError), spending(Budget(LINE_BUDGET, "units of work")):
                found = cases(self.cell, partial(self.presenter.term, goal.pieces))
        widest = dict.fromkeys(term for _, term in sorted(found, key=lambda case: thinness(case[0])))
        return (term for term in list(widest)[:CANDIDATES] if summand_count(term) <= MAX_SUMMANDS)

    def _step_to(self, term: Term) -> bool:
        try:
            search = Search(
                Claim(self.sides[-1], "=", term, self.cell),
                Reasons.cited(self._owed, {x.known.name: (x.known,) for x in self.sequences}),
            )
        except ExpcalcError:  # the formula of one case may have no meaning in another
            return False
        if not (search.first() or search.by_summation() or search.retry(LINE_BUDGET // 2)):
            return False
        # Without a rule that came to nothing, the checker takes the same path.
        needed = [rule for rule in self._owed if rule in search.used]
        if needed[:2] == ["unfold", "split"]:  # they take turns, and the paper names the split first
            needed[:2] = ["split", "unfold"]
        self.sides.append(term)
        self.reasons.append(shown(needed) or ("arithmetic",))
        self._owed = ()
        return True
