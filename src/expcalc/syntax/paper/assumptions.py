"""Supplies the conditions that a paper leaves unsaid: each letter is at least 1, or more if its formula needs it."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Theorem
from expcalc.model.node import Node, walk
from expcalc.model.validity import Invalid, require_valid
from expcalc.syntax.expressions.scope import DottedRange
from expcalc.syntax.words.vocabulary import INTEGER_LETTERS

MAX_ASSUMPTIONS = 20


def assumptions(
    letters: Collection[str], stated: Sequence[Comparison], sides: Sequence[Node], dots: Sequence[DottedRange]
) -> tuple[Comparison, ...]:
    """Conditions on the undeclared `letters` which, with those `stated`, give `sides` a meaning."""
    given = Conditions.of(stated)
    with_numbers = Conditions.of(x for x in stated if any(not side.linear for side in x.sides))
    assumed = [Affine.of(x) - ONE for x in sorted(letters) if with_numbers.least(Affine.of(x)) is None]
    parameters = frozenset(given.variables).union(*(side.variables for side in sides))
    for _ in range(MAX_ASSUMPTIONS):
        known = given.plus(*assumed)
        failing = _failing(known, sides, dots) if known.feasible else None
        raised = [-x - 1 for x in failing.projected(parameters).inequalities] if failing else []
        useful = [x for x in raised if x.variables <= parameters and _is_a_floor(x, letters, known)]
        if not useful:
            break
        assumed.append(min(useful, key=lambda x: (len(x.linear), -x.constant)))
    needed = [x for x in Conditions().plus(*assumed).inequalities if not given.implies(x)]
    for x in list(needed):
        if given.plus(*(other for other in needed if other != x)).implies(x):
            needed.remove(x)
    return tuple(map(_as_comparison, needed))


def may_be_real(letters: Collection[str], claim: Theorem) -> set[str]:
    """Those `letters` that nothing shows to be integers, where that matters: a free identity holds for reals too."""
    if not claim.where and all(step.relation == "=" for step in claim.steps):
        return set()
    indices = (x for node in walk(*claim.sides) for x in node.fields if isinstance(x, Affine))
    return set(letters).difference(INTEGER_LETTERS, *(index.variables for index in indices))


def _failing(known: Conditions, sides: Sequence[Node], dots: Sequence[DottedRange]) -> Conditions | None:
    """Values at which something has no meaning, or dots run backwards."""
    try:
        require_valid(known, *sides)
    except Invalid as error:
        return error.failing
    return next(filter(None, (x.backwards(known) for x in dots if not x.never_rises(known))), None)


def _is_a_floor(inequality: Affine, letters: Collection[str], known: Conditions) -> bool:
    """Whether `inequality` asks only that a letter be large enough, and can be met."""
    return any(inequality.coefficient(x) > 0 for x in letters) and known.plus(inequality).feasible


def _as_comparison(inequality: Affine) -> Comparison:
    rising = sum((Affine.of(name) * c for name, c in inequality.linear if c > 0), ZERO)
    if inequality.constant > 0 and (falling := rising + inequality.constant - inequality).linear:
        return Comparison((falling, rising + inequality.constant), ("<=",))
    return Comparison((rising, rising - inequality), (">=",))
