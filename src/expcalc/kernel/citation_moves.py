"""The moves that use a lemma, a theorem, or the hypothesis of an induction."""

from __future__ import annotations

from dataclasses import dataclass

from expcalc.kernel.cases import Case, Refused, cases, require
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.coefficient import UNIT, Coefficient
from expcalc.kernel.filters_to_forms import Definitions, Instantiation, filtered, rebuilt, restaged
from expcalc.kernel.forms import IID, STATIONARY, Block, Form, compare_forms, covers
from expcalc.kernel.kinds import rises_with_layers
from expcalc.kernel.like_terms import collected
from expcalc.kernel.moves import Define, Move, Setting, event_at, on_changed_layers, require_below, require_known
from expcalc.kernel.pieces import Piece, Powers
from expcalc.kernel.terms_to_pieces import PieceBuilder
from expcalc.model.affine import Affine
from expcalc.model.document import Side
from expcalc.model.filters import Filter
from expcalc.model.terms import Event, number


@dataclass(frozen=True)
class Instance:
    """One use of a fact: values for its parameters, a layer for its source, and which side is replaced.

    With no fact, it is a use of the induction hypothesis.
    """

    fact: Fact | None
    reading: Instantiation
    backwards: bool = False
    definitions: Definitions | None = None

    def sides(self, piece: Piece, setting: Setting) -> tuple[Side, Side, int]:
        """The side to replace, the other, and the sign of their difference. Refuses if a condition can fail."""
        require(self.fact is None or type(self.fact) is Fact, "only a fact can be cited")
        claim = self.fact.claim if self.fact else setting.claim
        values = self.reading.values
        require(sorted(values) == claim.variables, "each parameter needs a value")
        require_known(piece, *values.values())
        if self.reading.base not in (IID, STATIONARY):
            require_below(piece.factors, self.reading.base)
        require(not any(x.mentions(("p", "q")) for x in values.values()), "p and q are not indices")
        require(piece.cell.lies_in(claim.conditions.substitute(values)), "a condition fails")
        if self.fact is None:
            self._require_earlier(claim, setting.induction, piece)
        return (claim.right, claim.left, -claim.sign) if self.backwards else (claim.left, claim.right, claim.sign)

    def _require_earlier(self, claim: Claim, name: str | None, piece: Piece) -> None:
        """Refuses an induction hypothesis unless it is used at a lesser n, and n has a lower bound."""
        values = self.reading.values
        if name is None or name not in values:
            raise Refused("there is no induction")
        n = Affine.of(name)
        require(piece.cell.implies(n - values[name] - 1), "the hypothesis holds only at lesser values")
        others_stay = all(value == Affine.of(other) for other, value in values.items() if other != name)
        has_floor = any(x.coefficient(name) > 0 for x in claim.conditions.inequalities)
        # Induction needs a lower bound on n. A bound such as n >= k counts only if the hypothesis leaves k unchanged.
        require((others_stay and has_floor) or claim.conditions.least(n) is not None, f"{name} has no least value")

    def defined(self, case: Case, block: Block) -> Block:
        return block.through([self.definitions.apply(case, block.layer)])[0] if self.definitions else block


@dataclass(frozen=True)
class Cite(Move):
    """Replaces one side of a fact by the other, in a piece.

    It adds `multiplier * (other side - replaced side)`, which is 0 for an equation. The multiplier is `coefficient *
    powers` times the factors of the piece that are not `matched`.
    """

    instance: Instance
    matched: tuple[int, ...]
    coefficient: Coefficient
    powers: Powers = ()

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        old, new, sign = self.instance.sides(piece, setting)
        require_known(piece, self.coefficient, *(exponent for _, exponent in self.powers))
        require(all(base.variables <= {"p", "q"} and not base.vanishes() for base, _ in self.powers), "a bad base")
        require(not isinstance(old, Filter) and not isinstance(setting.claim.left, Filter), "filters need `Replace`")
        multiplier = piece.without(*self.matched)._replace(coefficient=self.coefficient, powers=())
        for base, exponent in self.powers:
            multiplier = multiplier.raised(base, exponent)
        if sign:
            lowers = multiplier.scaled(Coefficient.of(sign)).is_nonnegative()
            require(setting.claim.sign and lowers, "the inequality points the wrong way")
        lowering = PieceBuilder(self.instance.reading)
        taken, given = lowering.times(multiplier.scaled(-UNIT), old), lowering.times(multiplier, new)
        if self.instance.definitions:
            define = Define(self.instance.definitions)
            taken, given = ([x for part in side for x in define.apply(part, setting)] for side in (taken, given))
        return collected([piece, *taken]) + given


@dataclass(frozen=True)
class Exclude(Move):
    """Removes a piece whose event contains an impossible one, translated by (`x`, `row`)."""

    instance: Instance
    at: int
    x: Affine
    row: Affine

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        event, value, sign = self.instance.sides(piece, setting)
        _, blocks = event_at(piece, self.at)
        if not isinstance(event, Event) or value is not number(0) or sign > 0:
            raise Refused("the fact must be that an event is 0")

        def inside(case: Case) -> bool:
            entries = [b for b in PieceBuilder(self.instance.reading).blocks(case, event) if case.le(b.first, b.last)]
            needed = [self.instance.defined(case, block).moved(self.x, self.row) for block in entries]
            return covers(case, blocks, needed)

        require(all(holds for _, holds in cases(piece.cell, inside)), "the event does not hold those sites")
        return []


@dataclass(frozen=True)
class Replace(Move):
    """Replaces one filter by another inside a layer, by a fact that relates them.

    Every stage is increasing, so an inequality carries to the top.
    """

    instance: Instance
    at: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        old, new, sign = self.instance.sides(piece, setting)
        require(0 <= self.at < len(piece.factors), "no such factor")
        if not (isinstance(old, Filter) and isinstance(new, Filter)):
            raise Refused("the fact must be about filters")
        reading, rest, factor = self.instance.reading, piece.without(self.at), piece.factors[self.at]
        if sign:
            rises = rises_with_layers(factor.kind, {block.high for block in factor.blocks})
            require(rises is not None, "the factor is not monotone")
            falls = sign * (-1 if reading.dual else 1) * (1 if rises else -1)
            require(
                setting.claim.sign and rest.scaled(Coefficient.of(falls)).is_nonnegative(), "it points the wrong way"
            )
        key = object()

        def change(case: Case, top: Form) -> Block:
            before, after = (
                self.instance.defined(case, filtered(case, x, reading.base.origin, reading)) for x in (old, new)
            )

            def swap(layer: Form, blocks: list[Block]) -> Block:
                if compare_forms(case, layer, before.layer):
                    return restaged(case, layer, blocks)
                return after.moved(-before.first, -before.row)

            return rebuilt(case, top, swap, key)

        return on_changed_layers(rest, factor, change)
