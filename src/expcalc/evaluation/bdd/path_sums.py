"""Reads probabilities, robustness and inputs off a decision diagram, by following its paths.

Each pass goes level by level, holding only the nodes just ahead.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from flint import fmpz_poly

from expcalc.evaluation.bdd.build import Diagrams
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import require_memory
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

NODE_COST = 3
PACKED_SITES = 128


def chance(diagrams: Diagrams, function: BDDFunction) -> fmpz_poly:
    """The probability that `function` is true, when each variable is false with probability p."""
    count = len(diagrams.sites)
    if count > PACKED_SITES:
        return fmpz_poly(_chance(diagrams, function, fmpz_poly(1), fmpz_poly.left_shift, 1))
    # A short polynomial is quicker as one integer, its value at p = 2^bits. No coefficient can pass 3^count.
    bits = (3**count).bit_length() + 1
    packed = _chance(diagrams, function, 1, int.__lshift__, bits)
    half, coefficients = 1 << (bits - 1), []
    while packed:
        packed, digit = divmod(packed + half, 1 << bits)
        coefficients.append(digit - half)
    return fmpz_poly(coefficients)


def _chance(diagrams: Diagrams, function: BDDFunction, one: Any, shift: Callable[[Any, int], Any], by: int) -> Any:
    """`shift(weight, by)` is p times the weight."""
    nodes, done = function.node_count(), 0
    diagrams.work.foresee(nodes * NODE_COST)
    # The chance of reaching each node, by its variable. The two terminals have none.
    ahead: defaultdict[int | None, dict[Any, Any]] = defaultdict(dict)
    ahead[function.node_var()][function] = one
    for variable in range(len(diagrams.sites)):
        level = ahead.pop(variable, None)
        if not level:
            continue
        size = max(_bytes(next(iter(level.values()))), _bytes(next(reversed(level.values()))))
        require_memory(3 * len(level) * (size + 200), "the polynomial of a decision diagram")
        diagrams.work.spend(len(level) * (NODE_COST + size // 350))
        report(done / nodes, "summing a decision diagram")
        done += len(level)
        while level:
            node, weight = level.popitem()
            high, low = node.cofactors()
            share = shift(weight, by)
            into = ahead[low.node_var()]
            known = into.get(low)
            into[low] = share if known is None else known + share
            share = weight - share
            into = ahead[high.node_var()]
            known = into.get(high)
            into[high] = share if known is None else known + share
    return ahead[None].get(diagrams.manager.true(), 0)


def _bytes(weight: int | fmpz_poly) -> int:
    if isinstance(weight, int):
        return weight.bit_length() // 8
    bits = int(weight.height_bits())
    return weight.length() * (8 if bits < 62 else 48 + bits // 8)


def highs_of_an_input(diagrams: Diagrams, function: BDDFunction) -> set[Site]:
    """The high sites of an input on which `function` is true, with each site in turn low if it can be."""
    highs = set()
    while branches := function.cofactors():
        high, low = branches
        if not low.satisfiable():
            highs.add(diagrams.sites[function.node_var() or 0])
        function = low if low.satisfiable() else high
    return highs


def support(diagrams: Diagrams, function: BDDFunction) -> list[Site]:
    """The sites on which `function` depends, sorted."""
    variables: set[int] = set()
    _fewest(diagrams, function, variables.add)
    return sorted(diagrams.sites[variable] for variable in variables)


def fewest_deciding(diagrams: Diagrams, function: BDDFunction) -> tuple[int, int]:
    """The fewest false variables that make an increasing `function` false, and the fewest true that make it true."""
    ends = _fewest(diagrams, function, lambda variable: None)
    return ends[diagrams.manager.false()][0], ends[diagrams.manager.true()][1]


def _fewest(diagrams: Diagrams, function: BDDFunction, meet: Callable[[int], None]) -> dict[Any, tuple[int, int]]:
    """For each terminal, the fewest false edges and the fewest true edges on a path to it."""
    diagrams.work.spend(function.node_count() * 2)
    ahead: defaultdict[int | None, dict[Any, tuple[int, int]]] = defaultdict(dict)
    ahead[function.node_var()][function] = 0, 0
    for variable in range(len(diagrams.sites)):
        if variable in ahead:
            meet(variable)
        for node, (lows, highs) in ahead.pop(variable, {}).items():
            for child, counts in zip(node.cofactors(), ((lows, highs + 1), (lows + 1, highs)), strict=True):
                into = ahead[child.node_var()]
                known = into.get(child)
                into[child] = counts if known is None else (min(known[0], counts[0]), min(known[1], counts[1]))
    return ahead[None]
