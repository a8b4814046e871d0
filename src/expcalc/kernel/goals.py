"""Proof by rewriting: a goal holds the difference of the two sides of a claim, and is proved when nothing is left."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from expcalc.kernel import citation_moves, distant_moves, moves, rank_moves
from expcalc.kernel.cases import Case, cases, require, spend
from expcalc.kernel.claims import SEAL, Claim
from expcalc.kernel.coefficient import Coefficient
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.like_terms import collected
from expcalc.kernel.moves import Move, Setting
from expcalc.kernel.pieces import Piece
from expcalc.kernel.terms_to_pieces import PieceBuilder, Unroll
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions

TRUSTED = frozenset(
    {moves.Define, moves.Unfold, moves.Fill, moves.Strip, moves.Independence, moves.Reflect, moves.Choose}
    | {moves.Pin, moves.Stay, moves.Interleave, moves.Drop, moves.Relax}
    | {rank_moves.Count, rank_moves.Select}
    | {distant_moves.Apart, distant_moves.Sweep, distant_moves.Renew, Unroll}
    | {citation_moves.Cite, citation_moves.Exclude, citation_moves.Replace}
)

# A tactic may ask any comparisons, and names a move or none. It is not trusted.
Tactic = Callable[[Case, Piece], Move | None]


def fixed_values(conditions: Conditions) -> dict[str, Affine]:
    """The variables that `conditions` set to a number."""
    solved = [(x.linear[0][0], x.solve(x.linear[0][0])) for x in conditions.equations() if len(x.linear) == 1]
    return {name: value for name, value in solved if value is not None}


class Goal:
    """What is left to prove of a claim: the difference of its two sides, as a sum of pieces.

    `pieces` add up to `left - right` of an equation. For an inequality they add up to at most the larger side less the
    smaller.
    """

    __slots__ = ("_pieces", "_setting")

    def __init__(self, setting: Setting, pieces: Sequence[Piece], seal: object) -> None:
        require(seal is SEAL, "a goal starts from a claim")
        self._setting = setting
        self._pieces = tuple(pieces)

    @staticmethod
    def start(claim: Claim, induction: str | None = None) -> Goal:
        if claim.left is claim.right:
            return Goal(Setting(claim, induction), [], SEAL)
        lowering, sign = PieceBuilder(Instantiation(fixed_values(claim.conditions))), claim.sign or 1
        pieces = lowering.times(Piece(claim.conditions, Coefficient.of(sign)), claim.left)
        pieces += lowering.times(Piece(claim.conditions, Coefficient.of(-sign)), claim.right)
        return Goal(Setting(claim, induction), collected(pieces), SEAL)

    @property
    def claim(self) -> Claim:
        return self._setting.claim

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return self._pieces

    def rewritten(self, tactic: Tactic) -> Goal:
        """After the move that `tactic` names for each piece. It is this same goal if it names none."""
        return self._rewritten(tactic, self._pieces, [])

    def extended(self, tactic: Tactic) -> Goal:
        """Like `rewritten`, but of a piece that is 0, so as to add an instance of a fact that matches no piece."""
        return self._rewritten(tactic, [Piece(self.claim.conditions, Coefficient.of(0))], list(self._pieces))

    def _rewritten(self, tactic: Tactic, pieces: Sequence[Piece], settled: list[Piece]) -> Goal:
        new: list[Piece] = []
        moved = False
        for piece in pieces:
            found = cases(piece.cell, partial(_ask, tactic, piece))
            if all(move is None for _, move in found):
                settled += [piece] if piece.coefficient else []
                continue
            moved = True
            for cell, move in found:
                spend()
                require(move is None or type(move) in TRUSTED, "not a move of the kernel")
                new += move.apply(piece.within(cell), self._setting) if move else [piece.within(cell)]
        return Goal(self._setting, collected(new, settled), SEAL) if moved else self


def _ask(tactic: Tactic, piece: Piece, case: Case) -> Move | None:
    return tactic(case, piece)
