"""Reads probabilities and robustness off a table, from its last level up."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from math import prod

import numpy as np
from flint import fmpq, fmpz_poly
from numpy.typing import NDArray

from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, require_memory
from expcalc.evaluation.sweeps.tables import HOLDS, LEVEL_COST, ROOT, Nodes, Table

SPARE_BITS = 8  # of the 64 in a digit. A count at most doubles at each level, so carries wait for so many levels.
DIGIT_BITS = 64 - SPARE_BITS
SHORT_BITS = 16  # of a fraction at which weights take less memory than counts
CHUNK = 1 << 13  # digits that are added at once, which fit in the processor's cache

Counts = NDArray[np.uint64]


def node_cost(sites: int, at: fmpq | None) -> float:
    """The work for a node that has so many sites below it."""
    if at is not None:
        return 0.1 + sites * int(at.height_bits()) / 4_000
    return 0.02 + prod(_shape(sites)) / 400


def is_quicker_at(sites: int, at: fmpq) -> bool:
    """Whether to sum at a number. At a tall fraction it is quicker to find the polynomial first."""
    return at.height_bits() <= SHORT_BITS or node_cost(sites, at) < node_cost(sites, None)


def chance(table: Table, work: Work) -> fmpz_poly:
    """The probability that `table` holds, when each site is low with probability p."""
    sites = len(table.places)
    by_lows = [sum(x << DIGIT_BITS * k for k, x in enumerate(digits)) for digits in _counts(table, work).tolist()]
    # The sum of c[j] p^j q^(n-j) is p^n times that of c[j] (1/p - 1)^(n-j).
    backwards = fmpz_poly(by_lows[sites::-1])(fmpz_poly([-1, 1]))
    return fmpz_poly([backwards[sites - k] for k in range(sites + 1)])


def _counts(table: Table, work: Work) -> Counts:
    """For each number of low sites, the digits of the number of inputs on which `table` holds."""
    largest = max(edges.shape[1] * prod(_shape(k + 1)) for k, edges in enumerate(reversed(table.edges)))
    require_memory(2 * 8 * largest, "the polynomial of a decision diagram")
    # Two blocks of memory serve in turn, since touching fresh memory costs more than the sums do.
    blocks = cycle(np.empty((2, largest), dtype=np.uint64))
    counts = np.zeros((ROOT, *_shape(0)), dtype=np.uint64)
    counts[HOLDS, 0, 0] = 1
    for below, (low, high) in _upwards(table, None, work):
        shape = len(low), *_shape(below + 1)
        before, counts = counts, next(blocks)[: prod(shape)].reshape(shape)
        nodes, digits = CHUNK // before[0].size + 1, before.shape[2]
        for start in range(0, len(low), nodes):
            part = slice(start, start + nodes)
            sums = before.take(high[part], axis=0)
            # One more site is low. What this moves from one node into the next is the room at the top, which is 0.
            sums.ravel()[digits:] += before.take(low[part], axis=0).ravel()[:-digits]
            counts[part] = sums if sums.shape[1:] == shape[1:] else _carried(sums, *shape[1:])
    result: Counts = counts[ROOT]
    return result


def _shape(below: int) -> tuple[int, int]:
    """The counts and the digits of a node with so many sites below it. They leave room until the next carry."""
    carried = below - below % SPARE_BITS
    return carried + SPARE_BITS + 1, carried // DIGIT_BITS + 1


def _carried(counts: Counts, powers: int, digits: int) -> Counts:
    wider = np.zeros((len(counts), powers, digits), dtype=np.uint64)
    wider[:, : counts.shape[1], : counts.shape[2]] = counts
    for k in range(digits - 1):
        wider[:, :, k + 1] += wider[:, :, k] >> DIGIT_BITS
        wider[:, :, k] &= (1 << DIGIT_BITS) - 1
    return wider


def chance_at(table: Table, at: fmpq, work: Work) -> fmpq:
    """The same at one value of p. Weights are whole: the denominator comes in at the end."""
    weights = np.array([0, 1], dtype=object)
    for below, (low, high) in _upwards(table, at, work):
        require_memory(4 * len(low) * (50 + below * int(at.height_bits()) // 7), "summing a decision diagram")
        weights = _times(weights.take(low), int(at.p)) + _times(weights.take(high), int(at.q - at.p))
    return fmpq(weights[ROOT], at.q ** len(table.places))


def _times(weights: NDArray[np.object_], factor: int) -> NDArray[np.object_]:
    return weights if factor == 1 else weights * factor


def fewest_deciding(table: Table, work: Work) -> tuple[int, int]:
    """The fewest low sites that make an increasing `table` fail, and the fewest high ones that make it hold."""
    never = len(table.places) + 1
    lows, highs = np.array([0, never]), np.array([never, 0])
    for _, (low, high) in _upwards(table, fmpq(0), work):
        lows, highs = np.minimum(lows[low] + 1, lows[high]), np.minimum(highs[low], highs[high] + 1)
    return int(lows[ROOT]), int(highs[ROOT])


def _upwards(table: Table, at: fmpq | None, work: Work) -> Iterator[tuple[int, Nodes]]:
    """Each level with the number of those below it, after paying for them all."""
    levels = table.edges[::-1]
    work.spend(sum(LEVEL_COST + int(edges.shape[1] * node_cost(k, at)) for k, edges in enumerate(levels)))
    for below, edges in enumerate(levels):
        report(below / len(levels), "summing a decision diagram")
        yield below, edges
