"""Turns a lemma or theorem into patterns to match: its sides as pieces, with unknowns for its parameters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import Budget
from expcalc.kernel.cases import Case, cases, spending
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import UNIT
from expcalc.kernel.filters_to_forms import Definitions, Instantiation, filtered
from expcalc.kernel.forms import STATIONARY, Form
from expcalc.kernel.like_terms import collected
from expcalc.kernel.moves import Define, Setting
from expcalc.kernel.pieces import Piece
from expcalc.kernel.terms_to_pieces import PieceBuilder
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Side
from expcalc.model.filters import Filter
from expcalc.model.terms import Event, number

PATTERN_BUDGET = 20_000


@dataclass(frozen=True)
class Use:
    """One way to apply a fact: as it stands or as its dual, forwards or backwards, with definitions expanded or not."""

    dual: bool = False
    backwards: bool = False
    definitions: Definitions | None = None

    def sides(self, claim: Claim) -> tuple[Side, Side]:
        return (claim.right, claim.left) if self.backwards else (claim.left, claim.right)

    def sign(self, claim: Claim) -> int:
        """Of the replaced side less the other."""
        return -claim.sign if self.backwards else claim.sign

    def excludes(self, claim: Claim) -> bool:
        """Whether the fact says that an event is 0, and so is any event that holds it."""
        old, new = self.sides(claim)
        return isinstance(old, Event) and new is number(0) and self.sign(claim) <= 0

    def pieces(self, claim: Claim, start: Piece, side: Side, values: dict[str, Affine], base: Form) -> list[Piece]:
        pieces = PieceBuilder(Instantiation(values, base, self.dual)).times(start, side)
        if self.definitions:
            pieces = [part for piece in pieces for part in Define(self.definitions).apply(piece, Setting(claim))]
        return pieces


def unknown(name: str) -> str:
    return f"?{name}"


def is_unknown(name: str) -> bool:
    return name[0] == "?"


@lru_cache(maxsize=4096)
def patterns(claim: Claim, use: Use) -> tuple[Piece, ...]:
    """For each case of the unknowns, the one piece of the replaced side to look for. A filter is one factor."""
    values = {name: Affine.of(unknown(name)) for name in claim.variables}
    start = Piece(claim.conditions.substitute(values))
    old, new = use.sides(claim)

    def difference(cell: Conditions) -> list[Piece]:
        left = use.pieces(claim, Piece(cell), old, values, STATIONARY)
        return collected(left + use.pieces(claim, Piece(cell, -UNIT), new, values, STATIONARY))

    def layer(case: Case) -> Form:
        site = filtered(case, old, STATIONARY.origin, Instantiation(values, dual=use.dual))  # type: ignore[arg-type]
        return use.definitions.apply(case, site.layer).layer if use.definitions else site.layer

    # A budget of its own keeps a step's count of work the same whether or not this result is cached.
    try:
        with spending(Budget(PATTERN_BUDGET, "units of work")):
            if isinstance(old, Filter):
                found = [Piece(cell, factors=(x,)) for cell, x in cases(start.cell, layer) if x is not STATIONARY]
            else:
                found = collected(use.pieces(claim, start, old, values, STATIONARY))
            kept: list[Piece] = []
            for piece in sorted((x for x in found if x.factors and not x.indices), key=_detail, reverse=True):
                apart = not any(piece.cell.meets(other.cell) for other in kept)
                if apart and difference(piece.cell):
                    kept.append(piece)
            return tuple(kept)
    except ExpcalcError:
        return ()


def _detail(piece: Piece) -> tuple[int, int]:
    return max(factor.depth for factor in piece.factors), len(piece.slots)
