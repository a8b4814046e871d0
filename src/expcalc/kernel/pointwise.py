"""Turns a law of filters, or a relation between two events, into scenes that must be impossible.

S <= T fails only if some input of 0s and 1s makes S high and T low at site 0, since a stack filter commutes with
thresholds. An event is at most as likely as another if it implies a translate of it.
"""

from __future__ import annotations

from collections.abc import Iterator

from expcalc.kernel.cases import Case, Refused, cases
from expcalc.kernel.claims import Claim
from expcalc.kernel.filters_to_forms import Definitions, Instantiation, filtered
from expcalc.kernel.forms import IID, Block
from expcalc.kernel.goals import fixed_values
from expcalc.kernel.scenes import Scene
from expcalc.kernel.terms_to_pieces import PieceBuilder
from expcalc.model.affine import Affine
from expcalc.model.document import Side
from expcalc.model.filters import Filter
from expcalc.model.terms import Chance, Event, Let, Phi, number


def scenes(claim: Claim, definitions: Definitions, x: Affine, row: Affine) -> Iterator[Scene]:
    """If each is impossible, `claim` holds. An event on the right is first translated by (x, row)."""
    if not (x.variables | row.variables) <= set(claim.parameters):
        raise Refused("a translation must be in terms of the parameters")
    reading = Instantiation(fixed_values(claim.conditions))

    def sides(case: Case) -> list[list[Block] | None]:
        left, right = (_blocks(case, side, reading) for side in (claim.left, claim.right))
        if right and not isinstance(claim.right, Filter):
            right = [block.moved(x, row) for block in right]
        return [side and [b.through([definitions.apply(case, b.layer)])[0] for b in side] for side in (left, right)]

    for cell, (left, right) in cases(claim.conditions, sides):
        for premises, conclusion in [(left, right)] * (claim.sign <= 0) + [(right, left)] * (claim.sign >= 0):
            if premises is not None:
                denied: list[Block | None] = [None] if conclusion is None else list(conclusion)
                yield from (Scene(cell, premises, block) for block in denied if block not in premises)


def _blocks(case: Case, side: Side, reading: Instantiation) -> list[Block] | None:
    """The sites that `side` asks for, or None for the event that never happens."""
    match side:
        case Filter():
            return [filtered(case, side, IID.origin, reading).coloured(True)]
        case Phi(applied):
            return [filtered(case, applied, IID.origin, reading)]
        case Chance(high):
            return [IID.origin.coloured(high)]
        case Event():
            return PieceBuilder(reading).blocks(case, side)
        case Let(_, meaning):
            return _blocks(case, meaning, reading)
    if side not in (number(0), number(1)):
        raise Refused("only filters, events, 0 and 1 can be compared site by site")
    return None if side is number(0) else []
