"""Says what one step may use: the built-in reasons by name, the rules, and theorems."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass

from expcalc.base.limits import setting
from expcalc.model.reasons import Offer, offered
from expcalc.proving.rules import Known, Theorems, rules

FREE = offered(Offer.ALWAYS)

_hidden: ContextVar[frozenset[str]] = ContextVar("hidden", default=frozenset())


def hiding(names: Iterable[str]) -> AbstractContextManager[None]:
    """Inside a `with` block these names are a file's own theorems, so no built-in reason is found under them."""
    return setting(_hidden, frozenset(names))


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
        return Reasons(frozenset(canonical(x) for x in names if x not in theorems), claims, induction)

    @staticmethod
    def every_rule(theorems: Iterable[Known] = ()) -> Reasons:
        return Reasons(frozenset({*offered(Offer.WITHOUT_BY), *rules().claims}) - _hidden.get(), tuple(theorems))

    def __contains__(self, name: str) -> bool:
        return name in self.names or name in FREE


def canonical(name: str) -> str:
    return "split" if name == "inclusion_exclusion" else name
