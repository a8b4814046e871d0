"""The state of one attempt at a goal: where it stands, what it may use, and the trail that led there."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from expcalc.kernel.cases import Case, Refused
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.forms import Form
from expcalc.kernel.goals import Goal, Tactic
from expcalc.kernel.moves import Define, Move
from expcalc.kernel.pieces import Piece
from expcalc.model.conditions import Conditions
from expcalc.proving.matching.matcher import Miss
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import lemmas
from expcalc.proving.search import event_tactics
from expcalc.proving.search.choices import Choices

Sweep = tuple[str, Tactic]  # a rule, and the tactic that applies it


class Aim(Enum):
    """What an attempt is for, which decides when it stops."""

    PROOF = auto()  # nothing left
    REWRITE = auto()  # each rule applied wherever it applies
    FORMULA = auto()  # no events left, so they are split only where that takes them down a layer
    PROGRESS = auto()  # the same, short of the moves that make long or joint events


@dataclass(frozen=True)
class TrailEntry:
    """A goal that an attempt passed through, and the rules that led to it.

    `level` counts the layers that had been worked through.
    """

    rules: tuple[str, ...]
    goal: Goal
    level: int


class Reached(Exception):
    """The goal holds an event at which the attempt was to stop."""

    def __init__(self, event: Form) -> None:
        self.event = event


class NothingLeft(Exception):
    """Raised when the goal is proved, to skip the rest of the plan."""


@dataclass
class Attempt:
    """One try at a goal: applies tactics to it, and records the goals that it passes through.

    `definitions` are those applied so far, and `misses` the facts that fitted but for their conditions.
    """

    goal: Goal
    reasons: Reasons
    choices: Choices = field(default_factory=Choices)
    aim: Aim = Aim.PROOF
    trail: list[TrailEntry] = field(default_factory=list)
    misses: dict[Miss, None] = field(default_factory=dict)
    definitions: Definitions | None = None
    level: int = 0
    has_unrolled: bool = False
    stops_at: Callable[[Form, Conditions], bool] | None = None  # an event at which to raise `Reached`

    @property
    def used(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(rule for stop in self.trail for rule in stop.rules))

    def events(self) -> Iterator[Form]:
        return (event for piece in self.goal.pieces for _, event in event_tactics.events(piece))

    def allows(self, rule: str) -> bool:
        return rule in self.reasons and not self.does_without(rule)

    def does_without(self, reason: str) -> bool:
        return ("use", reason) in self.choices.changed

    def allowed_lemmas(self) -> list[str]:
        return [name for name in lemmas() if self.allows(name)]

    def tries(self, choice: Hashable) -> bool:
        """Whether to do something that only a later attempt at a proof does."""
        return self.aim is Aim.PROOF and self.choices.pick(choice, (False, True))

    def advance(self, rules: Sequence[str], goal: Goal) -> bool:
        """Moves on to `goal`, unless nothing has changed or this attempt does without the first of `rules`."""
        if goal is self.goal or goal.pieces == self.goal.pieces:
            return False
        if rules[0] != "arithmetic" and not self.choices.pick(("use", rules[0]), (True, False)):
            return False
        self.goal = goal
        self.trail.append(TrailEntry(tuple(rules), goal, self.level))
        if not goal.pieces:
            raise NothingLeft
        return True

    def sweep(self, rule: str, tactic: Tactic) -> bool:
        """One move on each piece that `tactic` has one for."""
        try:
            return self.allows(rule) and self.advance([rule], self.goal.rewritten(tactic))
        except Refused:
            return False

    def repeat(self, rule: str, tactic: Tactic) -> bool:
        start = self.goal
        while self.sweep(rule, tactic):
            pass
        return self.goal is not start

    def apply_definitions(self) -> None:
        def define(case: Case, piece: Piece) -> Move | None:
            if not (definitions := self.definitions):
                return None
            layers = (layer for factor in piece.factors for layer in factor.inputs)
            changes = any(definitions.apply(case, layer).layer is not layer for layer in layers)
            return Define(definitions) if changes or any(factor.kind == "phi" for factor in piece.factors) else None

        self.sweep("definition", define)
