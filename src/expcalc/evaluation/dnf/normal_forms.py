"""Finds a filter's DNF or CNF from its last stage down: it substitutes, drops absorbed terms, and switches form.

A form is a family of sets of variables, each set a bit mask. In a DNF the sets are conjunctions (minima) and the form
is their maximum; in a CNF they are clauses (maxima) and the form is their minimum.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

from expcalc.base.limits import Budget
from expcalc.evaluation.circuit.gates import Gate
from expcalc.model.shapes import Site

WORK = 20_000_000  # operations on masks
BITS_PER_OPERATION = 4096  # a longer mask counts as several operations
_BITS_PER_STORED = 64  # and one that is kept counts by its size, which bounds the memory

Variable = tuple[int, Site]  # a gate and a site
Move = Literal["blow up", "condense", "switch"]


class SetFamily(NamedTuple):
    """A DNF or CNF, as one set of variables for each term or clause. Bit i of a set stands for `variables[i]`."""

    cnf: bool
    variables: Sequence[Variable]
    sets: Sequence[int]

    def listed(self) -> list[list[Variable]]:
        return [[self.variables[i] for i in members(mask)] for mask in self.sets]


def form_budget(units: int = WORK) -> Budget:
    return Budget(units, "operations on the sets of a normal form")


def normal_form(gates: Sequence[Gate], start: SetFamily, cnf: bool, budget: Budget) -> SetFamily:
    """The minimal DNF or CNF of `start`, which is minimal itself, in the variables of the input."""
    last = deque(moves(gates, start, cnf, budget), maxlen=1)
    return last[0][1] if last else start._replace(cnf=cnf)


def moves(gates: Sequence[Gate], form: SetFamily, cnf: bool, budget: Budget) -> Iterator[tuple[Move, SetFamily]]:
    """Each move on the way to `normal_form`, with its result."""
    while True:
        top = max((gate for gate, _ in form.variables), default=0)
        gate = gates[top]
        # A minimum blows up inside a conjunction and a maximum inside a clause, without multiplying out.
        if not top:
            wanted = cnf
        elif gate.spreads is None or len(gate.taps) == 1:
            wanted = form.cnf
        else:
            wanted = gate.k > 1
        if wanted != form.cnf:
            form = SetFamily(wanted, form.variables, switch(form.sets, budget))
            yield "switch", form
        if not top:
            return
        form = _blow_up(form, top, gate, budget)
        yield "blow up", form
        kept = condense(form.sets, budget)
        if len(kept) < len(form.sets):
            form = form._replace(sets=kept)
            yield "condense", form


def members(mask: int) -> list[int]:
    found = []
    while mask:
        highest = mask.bit_length() - 1
        found.append(highest)
        mask ^= 1 << highest
    return found[::-1]


def holders(sets: Sequence[int], budget: Budget) -> list[int]:
    """For each variable, the mask of the positions of the sets that hold it."""
    width = max(sets, default=0).bit_length()
    budget.spend(len(sets) * (1 + width // 16))
    table = "".join([format(mask, f"0{width}b") for mask in reversed(sets)])
    return [int(table[column::width], 2) for column in reversed(range(width))]


def condense(sets: Iterable[int], budget: Budget) -> list[int]:
    """The sets that hold no other, smallest first."""
    ordered = sorted(set(sets), key=lambda mask: (mask.bit_count(), mask))
    holding = holders(ordered, budget)
    cost = 1 + len(ordered) // BITS_PER_OPERATION
    kept: list[int] = []
    left = (1 << len(ordered)) - 1
    while left:
        mask = ordered[(left & -left).bit_length() - 1]
        if mask.bit_count() == ordered[-1].bit_count():  # sets of one size cannot hold each other
            return kept + [ordered[i] for i, bit in enumerate(reversed(format(left, "b"))) if bit == "1"]
        kept.append(mask)
        budget.spend(mask.bit_count() * cost)
        supersets = left
        for variable in members(mask):
            supersets &= holding[variable]
        left ^= supersets
    return kept


def switch(sets: Sequence[int], budget: Budget) -> list[int]:
    """The minimal sets that meet all of the minimal `sets`: the other normal form of the same function.

    This is the depth-first search MMCS of Murakami and Uno. A set is minimal while each of its variables is the only
    one to meet some set, so the search keeps those `private` sets for each variable that it has chosen.
    """
    forced = sum(mask for mask in sets if mask.bit_count() == 1)
    ordered = sorted((mask for mask in sets if not mask & forced), key=int.bit_count)
    holding = holders(ordered, budget)
    cost = 1 + (len(ordered) + len(holding)) // BITS_PER_OPERATION
    found = []
    pending: list[tuple[int, int, int, list[int]]] = [(forced, -1, (1 << len(ordered)) - 1, [])]
    while pending:
        chosen, allowed, unmet, private = pending.pop()
        if not unmet:
            budget.spend(1 + chosen.bit_length() // _BITS_PER_STORED)
            found.append(chosen)
            continue
        choices = ordered[(unmet & -unmet).bit_length() - 1] & allowed
        allowed &= ~choices
        budget.spend((1 + choices.bit_count()) * (4 + len(private) // 2) * cost)
        for variable in members(choices):
            met = holding[variable]
            missed = ~met
            still_private = [mask & missed for mask in private]
            if all(still_private):
                still_private.append(unmet & met)
                pending.append((chosen | 1 << variable, allowed, unmet & missed, still_private))
                allowed |= 1 << variable
    return found


def _blow_up(form: SetFamily, number: int, gate: Gate, budget: Budget) -> SetFamily:
    """`form` with the definition of `gate` in place of each of its variables."""
    used = 0
    for mask in form.sets:
        used |= mask
    budget.spend(used.bit_count() * len(gate.taps))
    reads = {i: _read_by(form.variables[i], number, gate) for i in members(used)}
    variables = sorted({variable for read in reads.values() for variable in read})
    position = {variable: i for i, variable in enumerate(variables)}
    stored = 1 + len(variables) // _BITS_PER_STORED
    cost = 1 + len(variables) // BITS_PER_OPERATION

    # The gate is low when its low taps weigh k, and high when its high taps weigh the rest and one more.
    needed = gate.k if form.cnf else gate.total - gate.k + 1
    patterns = _heavy_enough([tap.weight for tap in gate.taps], needed, budget)
    options: dict[int, list[int]] = {}
    for i, read in reads.items():
        own = patterns if form.variables[i][0] == number else [[0]]
        budget.spend(len(own) * (stored + len(own[0]) * cost))
        options[i] = [sum([1 << position[read[tap]] for tap in pattern]) for pattern in own]

    sets: list[int] = []
    for mask in form.sets:
        budget.spend(stored + mask.bit_count() * cost)
        common, products = 0, [0]
        for i in members(mask):
            if len(options[i]) == 1:
                common |= options[i][0]
            else:
                budget.spend(len(products) * len(options[i]) * stored)
                products = condense([product | option for product in products for option in options[i]], budget)
        sets += [product | common for product in products]
    return SetFamily(form.cnf, variables, sets)


def _read_by(variable: Variable, number: int, gate: Gate) -> list[Variable]:
    own, (x, row) = variable
    return [(tap.gate, (x + tap.offset[0], row + tap.offset[1])) for tap in gate.taps] if own == number else [variable]


def _heavy_enough(weights: list[int], needed: int, budget: Budget) -> list[list[int]]:
    """The minimal sets of positions whose weights add up to `needed` or more."""
    if needed == sum(weights):
        return [list(range(len(weights)))]
    # Taken from heavy to light, a set is minimal at the moment when it first weighs enough.
    order = sorted(range(len(weights)), key=lambda i: -weights[i])
    available = list(accumulate(weights[i] for i in reversed(order)))[::-1]
    found = []
    pending: list[tuple[list[int], int, int]] = [([], 0, needed)]
    while pending:
        chosen, start, missing = pending.pop()
        for at in range(start, len(order)):
            if available[at] < missing:
                break
            budget.spend(4 + len(chosen))
            if weights[order[at]] >= missing:
                found.append([*chosen, order[at]])
            else:
                pending.append(([*chosen, order[at]], at + 1, missing - weights[order[at]]))
    return found
