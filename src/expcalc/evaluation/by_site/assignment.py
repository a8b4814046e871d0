"""Gives each site something of its own, such as a chance or a noise, with a default for the others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from expcalc.base.errors import ExpcalcError
from expcalc.model.shapes import Site

T = TypeVar("T")

Key = int | tuple[int, int]  # a site as users write it
MAX_NAMED = 8  # sites in one message


def key_of(site: Site, planar: bool) -> Key:
    return site if planar else site[0]


@dataclass(frozen=True)
class Assignment(Generic[T]):
    """`listed` at some sites and `default`, if there is one, at the rest.

    For messages, `what` names the kind of thing, and `advice` says how to give a default.
    """

    listed: Mapping[Site, T]
    default: T | None
    planar: bool
    what: str
    advice: str

    def at(self, sites: Sequence[Site]) -> list[T]:
        if self.default is not None:
            return [self.listed.get(site, self.default) for site in sites]
        if missing := sorted(site for site in sites if site not in self.listed):
            named = ", ".join(str(key_of(site, self.planar)) for site in missing[:MAX_NAMED])
            more = f" and {len(missing) - MAX_NAMED:,} more" if len(missing) > MAX_NAMED else ""
            subject = f"the sites {named}{more} have" if len(missing) > 1 else f"the site {named} has"
            raise ExpcalcError(f"{subject} no {self.what}", hint=self.advice)
        return [self.listed[site] for site in sites]
