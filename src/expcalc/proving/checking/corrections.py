"""Suggests a narrower assumption for a step of a paper that is false under the one that was made."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from expcalc.base.errors import ExpcalcError
from expcalc.kernel.claims import Claim
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Theorem
from expcalc.proving.checking.witness_search import WitnessSearch

MAX_LETTERS = 3


def correction(theorem: Theorem, claim: Claim, witness: Mapping[str, int]) -> tuple[str, ...]:
    """A hint, if the refuted `claim` of `theorem` speaks of a letter about which something was assumed."""
    letters = [x for x in claim.parameters if x in Conditions.of(theorem.assumed).variables][:MAX_LETTERS]
    if not letters:
        return ()
    assumed = ", ".join(map(str, theorem.assumed))
    if mending := next((x for x in _candidates(letters, witness) if _seems_true(claim, x)), None):
        return (f"{assumed} was assumed; if {mending} is meant, put `% expcalc: where {mending}` before the formula",)
    return (f"{assumed} was assumed; other conditions go in a comment, `% expcalc: where ...`",)


def _candidates(letters: list[str], witness: Mapping[str, int]) -> Iterator[Comparison]:
    """A higher floor, an order between two letters, or one value."""
    for rise in (1, 2):
        yield from (Comparison((Affine.of(x), Affine(witness[x] + rise)), (">=",)) for x in letters)
    for a, b in ((a, b) for a in letters for b in witness if a != b):
        yield from (Comparison((Affine.of(a), Affine.of(b)), (sign,)) for sign in ("<=", ">=", "<", ">"))
    for change in (-1, 1):
        yield from (Comparison((Affine.of(x), Affine(witness[x] + change)), ("=",)) for x in letters)


def _seems_true(claim: Claim, condition: Comparison) -> bool:
    with suppress(ExpcalcError):
        hunt = WitnessSearch(claim.under(claim.conditions.plus(*condition.inequalities())))
        return not hunt.small() and bool(hunt.tested)
    return False
