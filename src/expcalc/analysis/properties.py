"""Decides which laws a filter obeys, such as idempotence and self-duality.

A stack filter obeys each for all real signals just if it does for all binary ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly

from expcalc.base.errors import BudgetError, LimitError
from expcalc.evaluation.bdd.build import Diagrams, Job, with_diagrams
from expcalc.evaluation.circuit.events import Block
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN, reach
from expcalc.evaluation.circuit.periodic_words import MAX_PERIOD, Word, WordEvaluator
from expcalc.evaluation.support.work import Work
from expcalc.model.filters import IDENTITY, Dual, Filter, compose
from expcalc.model.shapes import Site
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

ALLOWANCE = 3_000_000  # for all the diagrams of one filter together

# From the name in Python and JSON to the name in a table.
PROPERTIES = {
    "idempotent": "idempotent",
    "self_dual": "self-dual",
    "above_identity": "above the identity",
    "below_identity": "below the identity",
    "trend_preserving": "neighbour trend preserving",
    "rise_preserving": "neighbour rise preserving",
}


def decide_properties(node: Filter, phi: fmpq_poly, lower: int, upper: int, small: bool) -> dict[str, bool | None]:
    """Each of `PROPERTIES`, or None where it is too costly. Diagrams are tried only for a `small` filter."""
    work = Work(ALLOWANCE)

    def decided(job: Job[bool], *outputs: tuple[Filter, Site]) -> bool | None:
        if not small or work.remaining <= 0:
            return None
        try:
            return with_diagrams([(network_of(each), site) for each, site in outputs], job, work)
        except (BudgetError, LimitError):
            return None

    def equals(other: Filter) -> bool | None:
        return decided(_equal, (node, ORIGIN), (other, ORIGIN))

    def along_each_axis(job: Job[bool]) -> bool | None:
        answers = [
            decided(job, (IDENTITY, ORIGIN), (IDENTITY, step), (node, ORIGIN), (node, step))
            for step in ((1, 0), (0, 1))[: dimension(node) or 1]
        ]
        return False if False in answers else None if None in answers else True

    # The cheap refutations come first, since they serve filters of any size.
    symmetric = lower == upper and phi(fmpq(1, 2)) == fmpq(1, 2)
    rises = along_each_axis(_keeps_rises)
    answers = {
        "above_identity": upper == 1 and _passes_impulse(node, True),
        "below_identity": lower == 1 and _passes_impulse(node, False),
        "rise_preserving": rises,
        "trend_preserving": rises and along_each_axis(_keeps_falls),
        "self_dual": symmetric and (network_of(Dual(node)) == network_of(node) or equals(Dual(node))),
        "idempotent": equals(compose(node, node)),
    }
    return {name: answers[name] for name in PROPERTIES}


def _passes_impulse(node: Filter, high: bool) -> bool | None:
    """An increasing filter that keeps a lone high site keeps every high site, and so is above the identity."""
    network = network_of(node)
    sites = reach(network)
    if ORIGIN not in sites:
        return False
    # In a period that is longer than the reach, the output at the origin sees only one impulse.
    width, height = (1 + max(map(abs, axis)) for axis in zip(*sites, strict=True))
    if width * height > MAX_PERIOD:
        return None
    word = Word(width, height, 1 if high else (1 << width * height) - 2)
    try:
        return bool(
            WordEvaluator(word, network.gates, Work(ALLOWANCE)).holds((Block(network.output, 0, 0, 0, high),)) & 1
        )
    except BudgetError:
        return None


def _equal(diagrams: Diagrams, functions: Sequence[BDDFunction]) -> bool:
    return functions[0] == functions[1]


def _keeps_rises(diagrams: Diagrams, functions: Sequence[BDDFunction]) -> bool:
    """The output falls only where the input falls."""
    here, there, output_here, output_there = functions
    return diagrams.counted((output_here & ~output_there).imp(here & ~there)).valid()


def _keeps_falls(diagrams: Diagrams, functions: Sequence[BDDFunction]) -> bool:
    here, there, output_here, output_there = functions
    return _keeps_rises(diagrams, (there, here, output_there, output_here))
