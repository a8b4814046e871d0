"""When and where an attempt uses its cited theorems, and the hypothesis of its induction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

from expcalc.kernel.cases import Case, Refused
from expcalc.kernel.citation_moves import Cite, Instance
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.goals import Goal
from expcalc.kernel.like_terms import grouped
from expcalc.kernel.moves import Move
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import Affine
from expcalc.model.filters import Filter
from expcalc.model.schemes import recursive_calls
from expcalc.proving.matching.instance_guesses import blind_instances, guessed_instances
from expcalc.proving.matching.matcher import Matcher
from expcalc.proving.matching.patterns import Use, patterns
from expcalc.proving.rules import Known, lemmas
from expcalc.proving.search.attempt import Attempt

BOTH_COLOURS = (Use(), Use(dual=True))

# Where a theorem is applied, and in how many sweeps. It may bring in what it replaces, so sweeps are counted.
SCOPES = (
    ("all", 1),
    ("largest", 1),
    ("all", 4),
    ("largest", 12),
    ("whole", 4),
    ("plus", 1),
    ("minus", 1),
    ("largest", 2),
)
MANY = 12  # sweeps with a theorem about a recursion, which brings in nothing that it replaces
UNMATCHED = 6  # guesses at an instance that matches nothing


class Citations:
    """Applies the cited theorems, the lemmas and the induction hypothesis to the goal of one attempt."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._theorems = list(attempt.reasons.theorems)
        self._sweeps: Counter[Known] = Counter()

    @property
    def count(self) -> int:
        return self._sweeps.total()

    def assume_hypothesis(self) -> None:
        """Subtracts a multiple of the claim at n-1, or else keeps it to be cited like a theorem."""
        attempt = self._attempt
        claim, name = attempt.goal.claim, attempt.reasons.induction
        if name is None or name not in claim.parameters:
            return
        hypothesis = Known(f"induction on {name}", claim)
        multiples: list[Coefficient | None] = (
            [None] if isinstance(claim.left, Filter) else [UNIT, None, P, Q, Coefficient.of(2), -UNIT]
        )
        if _is_recursive(claim):
            multiples.insert(0, multiples.pop(1))
        multiple = attempt.choices.pick("hypothesis", multiples)
        if multiple is None:
            self._theorems.append(hypothesis)
        else:
            values = {x: Affine.of(x) - (x == name) for x in claim.variables}
            instance = Instance(None, Instantiation(values))
            self._add(hypothesis, instance, multiple * Coefficient.of(claim.sign or 1), only_if_simpler=False)

    def add_unmatched(self) -> None:
        """May add a theorem as it stands, for a goal in which its terms appear only after other rules."""
        attempt = self._attempt
        for known in attempt.reasons.theorems if len(attempt.reasons.names) + len(attempt.reasons.theorems) > 1 else ():
            if number := attempt.choices.pick(("unmatched", known.claim), range(UNMATCHED + 1)):
                self._theorems.remove(known)
                for guess in islice(
                    blind_instances(known, "duality" in attempt.reasons, attempt.goal), number - 1, number
                ):
                    self._add(known, *guess, only_if_simpler=False)

    def cite(self) -> bool:
        """Sweeps with each theorem as often as it applies and may."""
        before = self.count
        while any(self._cite(known) for known in self._theorems):
            self._attempt.apply_definitions()
        return self.count > before

    def _cite(self, known: Known) -> bool:
        attempt = self._attempt
        pick = attempt.choices.pick
        if attempt.does_without(known.name):
            return False
        duals = pick(("dual", known.claim), [(False, True), (True,)]) if "duality" in attempt.reasons else (False,)
        is_of_recursion = known.fact is None and _is_recursive(known.claim)
        from_right = is_of_recursion and bool(recursive_calls(known.claim.right))
        backwards = pick(("backwards", known.claim), (from_right, not from_right))
        uses = [Use(dual, backwards, attempt.definitions) for dual in duals]
        has_pattern = any(patterns(known.claim, use) for use in uses)
        scope, sweeps = pick(("scope", known.claim), SCOPES) if has_pattern else ("whole", 4)
        if self._sweeps[known] >= (MANY if _is_recursive(known.claim) else sweeps):
            return False
        if scope == "whole":
            done = any(
                self._add(known, *guess) for use in uses for guess in guessed_instances(known, use, attempt.goal)
            )
        else:
            done = any(self._sweep(known, uses, chosen) for chosen in _selections(attempt.goal, scope))
        self._sweeps[known] += done
        return done

    def apply_lemmas_greedily(self) -> None:
        """For a step that uses a lemma in both colours on one layer, which no one direction follows."""
        attempt = self._attempt
        if attempt.allowed_lemmas() and attempt.tries("greedy"):
            while any(
                self._sweep(lemmas()[name], BOTH_COLOURS, chosen, only_if_simpler=True)
                for name in attempt.allowed_lemmas()
                for chosen in _selections(attempt.goal, "largest")
            ):
                pass

    def _sweep(self, known: Known, uses: Sequence[Use], chosen: list[Piece], only_if_simpler: bool = False) -> bool:
        attempt, identities = self._attempt, set(map(id, chosen))
        reasons = attempt.reasons
        matcher = Matcher(
            known, uses, attempt.goal.claim, reasons.induction, may_order="order" in reasons, misses=attempt.misses
        )
        try:
            goal = attempt.goal.rewritten(lambda case, x: matcher(case, x) if id(x) in identities else None)
        except Refused:
            return False
        if only_if_simpler and _size(goal) >= _size(attempt.goal):
            return False
        dual = matcher.used_dual and known.name not in lemmas()
        return attempt.advance([known.name, *["duality"] * dual, *["order"] * matcher.used_order], goal)

    def _add(self, known: Known, instance: Instance, multiple: Coefficient, only_if_simpler: bool = True) -> bool:
        before = self._attempt.goal
        try:
            goal = before.extended(partial(_where_it_holds, known.claim, Cite(instance, (), multiple)))
        except Refused:
            return False
        if only_if_simpler and _size(goal) >= _size(before):
            return False
        return self._attempt.advance([known.name, *["duality"] * instance.reading.dual], goal)


def _is_recursive(claim: Claim) -> bool:
    """Whether the claim gives the value of one call of a recursion."""
    return len(recursive_calls(claim.left)) + len(recursive_calls(claim.right)) == 1


def _where_it_holds(claim: Claim, move: Cite, case: Case, piece: Piece) -> Move | None:
    needed = claim.conditions.substitute(move.instance.reading.values).inequalities
    return move if all(map(case.holds, needed)) else None


def _size(goal: Goal) -> tuple[int, int, int]:
    pieces = goal.pieces
    return sum(len(x.indices) for x in pieces), sum(len(x.factors) for x in pieces), len(pieces)


def _selections(goal: Goal, scope: str) -> Iterator[list[Piece]]:
    """The sets of pieces to try, until a theorem applies to one."""
    pieces = [piece for piece in goal.pieces if piece.factors]
    if scope == "largest":
        yield from sorted(grouped(pieces, lambda piece: piece.factors), key=lambda same: _extent(same[0]), reverse=True)
    else:
        yield [x for x in pieces if scope == "all" or (x.coefficient.monomials()[0][1] > 0) == (scope == "plus")]


def _extent(piece: Piece) -> tuple[int, int, int]:
    slots = piece.slots
    growth = sum(c for slot in slots for _, c in slot.linear)
    return max(factor.depth for factor in piece.factors), growth, sum(slot.constant for slot in slots)
