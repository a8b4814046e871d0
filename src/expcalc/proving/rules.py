"""The lemmas in the folder `rules`, as facts. A file that is not pinned is proved before it is used."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from expcalc.base.data_files import lemma_files
from expcalc.base.errors import ExpcalcError, Place
from expcalc.base.limits import setting
from expcalc.kernel.cases import Refused
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.facts import pinned, statement
from expcalc.model.conditions import Comparison
from expcalc.model.document import Document, Theorem
from expcalc.model.filters import Filter
from expcalc.model.node import walk
from expcalc.syntax.load import load_document


@dataclass(frozen=True, eq=False)
class Known:
    """A lemma or a proved theorem; or, with no fact, the hypothesis of an induction."""

    name: str
    claim: Claim
    fact: Fact | None = None
    theorem: Theorem | None = None
    settings: tuple[Comparison, ...] = ()  # those of its conditions that come from values that were set


Theorems = Mapping[str, tuple[Known, ...]]  # the claims of each


@dataclass(frozen=True)
class Rules:
    """The rules that may be used. `proving` names those whose own proofs are being checked."""

    claims: Theorems
    proving: tuple[str, ...] = ()

    @cached_property
    def lemmas(self) -> dict[str, Known]:
        found = [known for known, *_ in self.claims.values() if not isinstance(known.claim.left, Filter)]
        return {x.name: x for x in sorted(found, key=lambda known: sum(1 for _ in walk(known.claim.right)))}

    @cached_property
    def laws(self) -> tuple[Known, ...]:
        return tuple(x for claims in self.claims.values() for x in claims if isinstance(x.claim.left, Filter))


_narrowed: ContextVar[Rules | None] = ContextVar("rules", default=None)


def rules() -> Rules:
    return _narrowed.get() or _every_rule()


def lemmas() -> dict[str, Known]:
    """The rules about events, those with the simplest right side first."""
    return rules().lemmas


def rules_for(document: Document) -> AbstractContextManager[None]:
    """The rules in force inside a `with` block. The file of a rule may use only the others that it cites."""
    name = Path(document.file).stem
    is_rule = name in lemma_files() and Path(document.file).resolve() == lemma_files()[name].resolve()
    if not is_rule or not document.theorems:
        return setting(_narrowed, rules())
    outer = _narrowed.get()
    proving = (*(outer.proving if outer else ()), name)
    cited = {x for claim in document.theorems[0].claims for step in claim.steps for x in step.reasons}
    if circular := cited.intersection(proving):
        raise ExpcalcError(f"the rule {min(circular)} rests on itself", Place(document.file))
    with setting(_narrowed, Rules({}, proving)):
        return setting(_narrowed, Rules(_loaded(cited.intersection(lemma_files())), proving))


@cache
def _every_rule() -> Rules:
    return Rules(_loaded(lemma_files()))


def _loaded(names: Iterable[str]) -> Theorems:
    return {name: _rule(name, lemma_files()[name]) for name in sorted(names)}


def _rule(name: str, path: Path) -> tuple[Known, ...]:
    document = load_document(path)
    if [theorem.name for theorem in document.theorems] != [name]:
        raise ExpcalcError(f"the file of a rule must hold one theorem, named {name}", Place(str(path)))
    claims, text = document.theorems[0].claims, path.read_text(encoding="utf-8", errors="replace")
    try:
        facts = [pinned(statement(claim), text) for claim in claims]
    except Refused:
        return _proved(name, document)
    return tuple(Known(name, fact.claim, fact, claim) for fact, claim in zip(facts, claims, strict=True))


def _proved(name: str, document: Document) -> tuple[Known, ...]:
    from expcalc.proving.checking.document import Checker  # which itself needs the rules

    checker = Checker()
    checker.check(document)
    for step in checker.reports[-1].steps:
        if step.verdict != "proved":
            message = f"the rule {name} is not proved, so nothing can rest on it: {step.message}"
            raise ExpcalcError(message, step.step.place or Place(document.file), "mend this file, or remove it")
    return checker.proved[name]
