"""Cutting the reasons that a search found down to those that the step needs."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from expcalc.proving.reasons import FREE, Reasons
from expcalc.proving.rules import lemmas
from expcalc.proving.search.retries import BRIEF, FIRST_ATTEMPT, Search

Names = tuple[str, ...]
SLACK = 4  # a proof from fewer rules may take this many times the work of the longest proof so far


def needed_reasons(found: Search) -> Names:
    """What to write after `by` for the proof in `found`, less each reason that the others can do without."""
    allowed = found.reasons
    theorems = {x.name: tuple(y for y in allowed.theorems if y.name == x.name) for x in allowed.theorems}
    hypothesis = f"induction on {allowed.induction}"
    costs = [found.spent]

    def citing(names: Names) -> Search:
        rules = [name for name in names if name != hypothesis]
        return Search(found.claim, Reasons.cited(rules, theorems, allowed.induction if hypothesis in names else None))

    @cache
    def proves(names: Names) -> bool:
        search = citing(names)
        return search.first(BRIEF) or search.persist()

    @cache
    def proves_readily(names: Names) -> bool:
        search, units = citing(names), SLACK * max(costs)
        proved = search.first(min(units, FIRST_ATTEMPT)) or search.by_summation(units)
        if proved := proved or (found.by_inputs and (search.by_laws(units) or search.by_events(units))):
            costs.append(search.spent)
        return proved

    used = tuple(name for name in found.used if name not in FREE)
    if found.plain and used in (("summation",), ("pointwise",)):  # these are tried only once arithmetic has failed
        return used
    # To fail in every way costs a hundred times what a plain proof does, and seldom finds a shorter list.
    names = _trimmed(used, proves_readily if found.plain else proves)
    if names == used and not proves(used):
        # Rules that the proof did not use can still have steered the search to it.
        offered = [*([hypothesis] if allowed.induction else []), *theorems, *sorted(allowed.names), "arithmetic"]
        names = _trimmed(tuple(dict.fromkeys([*used, *offered])), proves)
    return names or ("arithmetic",)


def _trimmed(names: Names, suffice: Callable[[Names], bool]) -> Names:
    """Lemmas are dropped first, since they are applied wherever they fit, and so are most often needless."""
    for dropped in sorted(names, key=lambda name: (name not in lemmas(), -names.index(name))):
        if suffice(fewer := tuple(name for name in names if name != dropped)):
            return _trimmed(fewer, suffice)
    return names
