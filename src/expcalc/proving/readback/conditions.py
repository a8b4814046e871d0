"""Writes conditions on the parameters as a person would state them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from expcalc.model.affine import Affine, solutions
from expcalc.model.conditions import Comparison, Conditions, settings


def essential(inequalities: Iterable[Affine], given: Conditions) -> list[Affine]:
    """Those that `given` and the others do not imply. The earlier ones are the first to go."""
    kept = list(inequalities)
    for inequality in list(kept):
        others = [x for x in kept if x is not inequality]
        if given.plus(*others).implies(inequality):
            kept = others
    return kept


def comparisons(cell: Conditions, given: Conditions) -> tuple[Comparison, ...]:
    """What `cell` adds to `given`: `n = 1`, `2 <= n <= 4`, `a <= 2b+3`."""
    whole = cell.plus(*given.inequalities)
    spans = {name: whole.span(Affine.of(name)) for name in sorted(whole.variables)}
    fixed = {name: span[0] for name, span in spans.items() if span is not None and span.stop - span.start == 1}
    found = [x for x in settings(fixed) if not all(map(given.implies, x.inequalities()))]
    simplest_last = sorted(whole.substitute(fixed).inequalities, key=lambda x: -len(x.linear))
    needed = essential(simplest_last, given.substitute(fixed))
    while needed:
        inequality = needed.pop()
        sign = inequality.linear[0][1]
        main = Affine(0, tuple((x, c) for x, c in inequality.linear if (c > 0) == (sign > 0)))
        lower, upper = (main - inequality, None) if sign > 0 else (None, inequality - main)
        main = main if sign > 0 else -main
        if opposite := next((x for x in needed if x.linear == (-inequality).linear), None):
            needed.remove(opposite)
            lower, upper = (lower, opposite + main) if sign > 0 else (main - opposite, upper)
        if lower is not None and upper is not None:
            found.append(
                Comparison((main, lower), ("=",)) if lower == upper else Comparison((lower, main, upper), ("<=", "<="))
            )
        else:
            found.append(
                Comparison((main, lower), (">=",)) if lower is not None else Comparison((main, upper or main), ("<=",))
            )
    return tuple(found)


def solved_parameters(cell: Conditions) -> dict[str, Affine]:
    """Each parameter that `cell` fixes, in terms of the others."""
    return solutions(x for x in cell.inequalities if cell.implies(-x))


def described(cell: Conditions, given: Conditions) -> str:
    return ", ".join(map(str, comparisons(cell, given)))


def hull(cells: Sequence[Conditions]) -> Conditions:
    """The least cell around `cells` with sides parallel to theirs."""
    directions = {Affine(0, x.linear): None for cell in cells for x in cell.inequalities}
    bounds = [(direction, [cell.least(direction) for cell in cells]) for direction in directions]
    return Conditions().plus(*(x - min(b or 0 for b in least) for x, least in bounds if None not in least))


def thinness(cell: Conditions) -> int:
    """Counts the inequalities that are also bounded the other way. `n >= 1` gives 0, and `1 <= n <= 3` gives 2."""
    return sum(cell.span(inequality) is not None for inequality in cell.inequalities)
