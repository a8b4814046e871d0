"""The reasons that are built in. The others that may follow `by` are the lemmas in rules/, and theorems."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple


class Offer(Enum):
    """When a step may use a reason that it does not cite."""

    ALWAYS = auto()
    WITHOUT_BY = auto()
    NEVER = auto()  # by the search for a rewriting; `steps` may still try it


class BuiltinReason(NamedTuple):
    offer: Offer
    rewrites: bool  # it can be asked to rewrite a single expression
    summary: str


BUILTIN_REASONS = {
    "shift": BuiltinReason(
        Offer.ALWAYS,
        True,
        "Only the free moves: translate a whole event, merge blocks of sites, read a name as what it stands for.",
    ),
    "arithmetic": BuiltinReason(
        Offer.ALWAYS, True, "Only the free moves: expand, collect, use q = 1 - p; split, reindex and close sums."
    ),
    "definition": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "phi(S) is (0)_{S X}; L, U, open and close are their stages; C(n) = L(n) U(n) C(n-1); like stages merge.",
    ),
    "unfold": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "A low site i of ⋁^r A is the low sites i..i+r of A; likewise for a set, and for max of layers.",
    ),
    "split": BuiltinReason(
        Offer.WITHOUT_BY, True, "(E) = (E, k) + (E, ¬k), for a site of any layer, any number of times."
    ),
    "inclusion_exclusion": BuiltinReason(
        Offer.NEVER, True, "Lemma 7, on all or some sites of an event. It proves what split proves."
    ),
    "independence": BuiltinReason(
        Offer.WITHOUT_BY, True, "On an i.i.d. source, a low and b high distinct sites give p^a q^b."
    ),
    "reflect": BuiltinReason(
        Offer.WITHOUT_BY, True, "Mirror a one-layer event, on a chain of symmetric windows over an i.i.d. source."
    ),
    "duality": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "Use a cited theorem with low and high, p and q, and each filter and its dual exchanged.",
    ),
    "order": BuiltinReason(Offer.WITHOUT_BY, False, "Theorem 5: a cited S <= T gives phi(T) <= phi(S)."),
    "induction": BuiltinReason(
        Offer.NEVER,
        False,
        "`induction on n`: prove the step by the other reasons, assuming that it holds at n-1 wherever n-1 is allowed.",
    ),
    "compute": BuiltinReason(
        Offer.NEVER, False, "Evaluate both sides exactly and compare; only with finitely many values of the parameters."
    ),
    "sorry": BuiltinReason(Offer.NEVER, False, "Admit the step. It stays open, and so does all that rests on it."),
}


def offered(when: Offer) -> tuple[str, ...]:
    return tuple(name for name, reason in BUILTIN_REASONS.items() if reason.offer is when)
