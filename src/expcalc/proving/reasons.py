"""What a step may use: moves of the kernel by name, lemmas, and theorems."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from expcalc.base.data_files import lemma_files
from expcalc.base.errors import ExpcalcError, Place
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import axiom
from expcalc.model.conditions import Comparison
from expcalc.model.document import Theorem
from expcalc.model.node import walk
from expcalc.model.reasons import Offer, offered
from expcalc.syntax.load import load_document

FREE = offered(Offer.ALWAYS)


@dataclass(frozen=True, eq=False)
class Known:
    """A lemma or a proved theorem; or, with no fact, the hypothesis of an induction."""

    name: str
    claim: Claim
    fact: Fact | None = None
    theorem: Theorem | None = None
    settings: tuple[Comparison, ...] = ()  # those of its conditions that come from values that were set


Theorems = Mapping[str, tuple[Known, ...]]  # the claims of each


@cache
def lemmas() -> dict[str, Known]:
    """The lemmas in `rules`, those with the simplest right side first."""
    found = []
    for name, path in lemma_files().items():
        theorems = load_document(path, lemma=True).theorems
        if [theorem.name for theorem in theorems] != [name]:
            raise ExpcalcError(f"a file of a lemma must hold one theorem, named {name}", Place(str(path)))
        fact = axiom(theorems[0])
        found.append(Known(name, fact.claim, fact, theorems[0]))
    return {known.name: known for known in sorted(found, key=lambda known: _complexity(known.claim))}


def _complexity(claim: Claim) -> int:
    return sum(1 for _ in walk(claim.right))


@dataclass(frozen=True)
class Reasons:
    """What one step may use: the names of rules, the theorems that it cites, and the parameter of its induction."""

    names: frozenset[str]
    theorems: tuple[Known, ...] = ()
    induction: str | None = None

    @staticmethod
    def cited(names: Iterable[str], theorems: Theorems, induction: str | None = None) -> Reasons:
        names = list(dict.fromkeys(names))
        claims = tuple(known for name in names for known in theorems.get(name, ()))
        return Reasons(frozenset(map(canonical, names)), claims, induction)

    @staticmethod
    def every_rule(theorems: Iterable[Known] = ()) -> Reasons:
        return Reasons(frozenset({*offered(Offer.WITHOUT_BY), *lemmas()}), tuple(theorems))

    def __contains__(self, name: str) -> bool:
        return name in self.names or name in FREE


def canonical(name: str) -> str:
    return "split" if name == "inclusion_exclusion" else name
