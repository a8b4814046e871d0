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
    """What is known of one built-in reason: when it is offered, and its line in `expcalc rules`."""

    offer: Offer
    rewrites: bool  # it can be asked to rewrite a single expression
    summary: str


BUILTIN_REASONS = {
    "shift": BuiltinReason(
        Offer.ALWAYS,
        True,
        "Free in every step: translate a whole event, (1, ¬2) = (0, ¬1), or join its sites, (0, 1..n) = (0..n).",
    ),
    "arithmetic": BuiltinReason(
        Offer.ALWAYS, True, "Free in every step: expand, collect, use q = 1 - p; split, reindex and evaluate sums."
    ),
    "definition": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "Expand a definition: phi(S) = (0)_{S X}, C(n) = L(n) U(n) C(n-1); L, U, open and close become max and min.",
    ),
    "unfold": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "A max is low exactly when all that it reads is low: (0)_B = (0..r)_A for B = ⋁^r A.",
    ),
    "split": BuiltinReason(
        Offer.WITHOUT_BY, True, "A site k of any layer is either low or high: (E) = (E, k) + (E, ¬k)."
    ),
    "inclusion_exclusion": BuiltinReason(
        Offer.NEVER,
        True,
        "Lemma 7: write high sites by low ones, as in (¬0, ¬1) = 1 - (0) - (1) + (0, 1). It proves what split proves.",
    ),
    "independence": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "On an i.i.d. source, each low site gives a factor p and each high site a factor q: (0, 1, ¬2)_X = p^2 q. "
        "Sites of a rank filter on it give a binomial sum, and events whose windows do not meet a product.",
    ),
    "reflect": BuiltinReason(
        Offer.WITHOUT_BY,
        True,
        "Mirror an event, as in (0, ¬1) = (¬0, 1), on a layer that symmetric filters make from an i.i.d. source.",
    ),
    "pointwise": BuiltinReason(
        Offer.WITHOUT_BY,
        False,
        "It holds for each input by itself: a law of filters; an event is impossible, implies another, or is the same.",
    ),
    "summation": BuiltinReason(
        Offer.WITHOUT_BY, False, "An identity of sums of binomials and powers, by a recurrence that both sides obey."
    ),
    "renewal": BuiltinReason(
        Offer.WITHOUT_BY,
        False,
        "On a cascade of intervals over an i.i.d. source, the two sides of a change of colour are independent.",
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
        "`induction on n`: the other reasons prove the step at the smallest n, and at each larger n given it at n-1.",
    ),
    "compute": BuiltinReason(
        Offer.NEVER, False, "Evaluate both sides exactly and compare; only with finitely many values of the parameters."
    ),
    "sorry": BuiltinReason(Offer.NEVER, False, "Admit the step. It stays open, and so does all that rests on it."),
}

# No theorem may take these names. Any later reason or rule gives way to a file's own theorem of its name.
RESERVED = frozenset(
    {"shift", "arithmetic", "definition", "unfold", "split", "inclusion_exclusion", "independence", "reflect"}
    | {"duality", "order", "induction", "compute", "sorry", "runs", "vanish", "collapse"}
)


def offered(when: Offer) -> tuple[str, ...]:
    return tuple(name for name, reason in BUILTIN_REASONS.items() if reason.offer is when)
