"""Shows that a call of a definition ends, and that every value which it needs has a clause.

It finds a domain: linear conditions that the arguments of the call meet, and that every further call keeps. On that
domain some measure must fall at each call, and stay above a floor.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, permutations

from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.schemes import Scheme, own_calls

SMALL = range(-3, 4)  # the floors that are tried, besides the least value of an argument
Further = tuple[Conditions, dict[str, Affine]]  # where a scheme calls itself, and the values that it then passes


def domain_of(scheme: Scheme, arguments: Sequence[Affine], known: Conditions) -> Conditions:
    """Conditions on the names of `scheme` that hold for these `arguments`, and for all that the call leads to."""
    names, values = list(map(Affine.of, scheme.names)), scheme.values(arguments)
    directions = [*names, *(-x for x in names), *(a - b for a, b in permutations(names, 2))]
    directions += [sign * (x - x.constant) for branch in scheme.branches for x in branch.conditions for sign in (1, -1)]
    candidates = []
    for direction in dict.fromkeys(directions):
        if (least := known.least(direction.substitute(values))) is not None:
            candidates += [direction - floor for floor in {least, *SMALL} if floor <= least]
    return _kept(scheme, frozenset(candidates))


@lru_cache(maxsize=1024)
def _kept(scheme: Scheme, candidates: frozenset[Affine]) -> Conditions:
    while True:
        domain = Conditions().plus(*candidates)
        calls = _further(scheme, domain)
        kept = {x for x in candidates if all(cell.implies(x.substitute(values)) for cell, values in calls)}
        if kept == candidates:
            return domain
        candidates = frozenset(kept)


def _further(scheme: Scheme, domain: Conditions) -> list[Further]:
    found = (x for cell, branch in scheme.regions(domain) if branch for x in own_calls(branch.written, cell))
    return [(cell, dict(zip(scheme.names, arguments, strict=False))) for arguments, cell in found if cell.feasible]


@lru_cache(maxsize=1024)
def ends(scheme: Scheme, domain: Conditions) -> bool:
    """Whether some measures, in order, rule out an endless chain of calls."""
    names = list(map(Affine.of, scheme.names))
    measures = [*names, *(-x for x in names), *(a - b for a, b in permutations(names, 2))]
    measures += [a + b for a, b in combinations(names, 2)]
    calls = _further(scheme, domain)
    while calls:
        for measure in measures:
            falls = [(cell, measure - measure.substitute(values)) for cell, values in calls]
            if all(cell.implies(fall) for cell, fall in falls):
                done = [cell.implies(fall - 1) and cell.least(measure) is not None for cell, fall in falls]
                if any(done):
                    calls = [call for call, is_done in zip(calls, done, strict=True) if not is_done]
                    break
        else:
            return False
    return True
