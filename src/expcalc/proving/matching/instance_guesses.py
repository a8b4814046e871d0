"""Guesses values for the parameters of a fact that has no term to match, such as one whose events are all in sums."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

from expcalc.kernel.citation_moves import Instance
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import UNIT, Coefficient
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.forms import STATIONARY, Form
from expcalc.kernel.goals import Goal
from expcalc.kernel.like_terms import collected
from expcalc.kernel.pieces import Piece, is_index
from expcalc.model.affine import Affine
from expcalc.model.filters import Family, Filter
from expcalc.model.node import Node, walk
from expcalc.model.terms import Binomial, Power, Sum
from expcalc.proving.matching.matcher import solved
from expcalc.proving.matching.patterns import Use, unknown
from expcalc.proving.rules import Known

MAX_GUESSES = 24
MAX_ALIKE = 200


def guessed_instances(known: Known, use: Use, goal: Goal) -> Iterator[tuple[Instance, Coefficient]]:
    """Instances of a fact that has no event outside a sum, each with a multiple that cancels a piece of the goal."""
    claim = known.claim
    if isinstance(claim.left, Filter):
        return
    layers: list[Form] = [*{b.layer: None for x in goal.pieces for f in x.factors for b in f.blocks}]
    bases = [STATIONARY] + [x for x in walk(*layers) if isinstance(x, Form) and not any(map(is_index, x.variables))]
    for values, base in list(product(_guessed_values(claim, goal.claim), dict.fromkeys(bases)))[:MAX_GUESSES]:
        cell = goal.claim.conditions.plus(*claim.conditions.substitute(values).inequalities)
        if cell.feasible:
            old = collected(use.pieces(claim, Piece(cell), use.sides(claim)[0], values, base))
            for a, b in product(old, goal.pieces):
                if (a.factors, a.powers) == (b.factors, b.powers) and (multiple := b.coefficient.over(a.coefficient)):
                    reading = Instantiation(values, base, use.dual)
                    yield Instance(known.fact, reading, use.backwards, use.definitions), multiple


def blind_instances(known: Known, with_dual: bool, goal: Goal) -> Iterator[tuple[Instance, Coefficient]]:
    """Instances of which one side cancels something, then the likeliest ones as they stand."""
    duals = (False, True) if with_dual else (False,)
    for dual, backwards in product(duals, (True, False)):
        yield from islice(guessed_instances(known, Use(dual, backwards), goal), 1)
    for values, dual, multiple in product(_guessed_values(known.claim, goal.claim), duals, (UNIT, -UNIT)):
        yield Instance(known.fact, Instantiation(values, dual=dual)), multiple


def _guessed_values(claim: Claim, goal: Claim) -> list[dict[str, Affine]]:
    """From sums, powers, binomials and filters that look alike in the two claims, and from the parameters' names."""
    names = claim.variables
    unknowns = {name: Affine.of(unknown(name)) for name in names}
    same = [unknowns[name] - Affine.of(name) for name in names if name in goal.parameters]
    alike = product(
        *([x for x in walk(c.left, c.right) if isinstance(x, Sum | Power | Binomial | Family)] for c in (claim, goal))
    )
    systems = [
        [x.substitute(unknowns) - y for x, y in zip(_indices(a), _indices(b), strict=True)]
        for a, b in islice(alike, MAX_ALIKE)
        if type(a) is type(b)
    ]
    found = {}
    for equations in [*systems, []]:
        values = solved(equations + same, goal.conditions, {})
        given = {name: unknowns[name].substitute(values) for name in names}
        if all(value.variables <= set(goal.parameters) for value in given.values()):
            found[tuple(given.values())] = given
    return list(found.values())


def _indices(node: Node) -> list[Affine]:
    return [value for value in node.fields if isinstance(value, Affine)]
