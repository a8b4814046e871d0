"""Reads several tables side by side, to make the table that says whether enough of them hold.

A state is a column of numbers: the weight that must still hold, the weight that must still fail for that to be out of
reach, and the node of each table that is being read. A table that is decided is counted, and then stays at the
largest number, so that states need not remember which ones held.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from expcalc.evaluation.sweeps.tables import FAILS, HOLDS, ROOT, Nodes, Table, with_ends

MIXER = np.uint64(0x9E3779B97F4A7C15)
States = NDArray[np.unsignedinteger[Any]]


class Product:
    """The levels of the table for "those of `tables` that hold weigh at least `wanted`", made one by one."""

    def __init__(self, tables: Sequence[Table], weights: Sequence[int], wanted: int) -> None:
        distinct = {id(table.edges): table.edges for table in tables}
        largest = max(2 * sum(weights), *(edges.shape[1] for levels in distinct.values() for edges in levels))
        kind = np.min_scalar_type(largest)
        narrow = {key: [_with_counted_end(edges, kind) for edges in levels] for key, levels in distinct.items()}
        self._readers: defaultdict[int, dict[int, States]] = defaultdict(dict)
        for number, table in enumerate(tables):
            for place, edges in zip(table.places, narrow[id(table.edges)], strict=True):
                self._readers[place][number] = edges
        self._tables, self._weights = tables, np.array(weights, dtype=kind)
        self.places = sorted(self._readers)
        self.states: States = np.array([[wanted], [sum(weights) - wanted + 1]], dtype=kind)
        self._open: list[int] = []  # the tables that have a row in `states`

    def levels(self) -> Iterator[Nodes]:
        for place in self.places:
            states = self._children(place)
            to_hold, to_fail = states[:2].view(f"i{states.itemsize}")
            following = (to_hold <= 0).astype(np.int32)
            undecided = np.flatnonzero(np.minimum(to_hold, to_fail) > 0)
            firsts, numbers = _distinct(states.take(undecided, axis=1))
            following[undecided] = numbers + ROOT
            self.states = states.take(undecided.take(firsts), axis=1)
            yield with_ends(following.reshape(2, -1))

    def _children(self, place: int) -> States:
        """The states after a low site at `place`, and then those after a high one."""
        reading, kind = self._readers[place], self.states.dtype
        counted = kind.type(np.iinfo(kind).max)
        before = dict(zip(self._open, self.states[2:], strict=True))
        ending = [number for number in reading if self._tables[number].places[-1] == place]
        self._open = [*(x for x in before if x not in reading), *(x for x in reading if x not in ending)]
        numbers, count = self._open + ending, self.states.shape[1]
        children = np.empty((2 + len(numbers), 2, count), dtype=kind)
        children[:2] = self.states[:2, None]
        for row, number in zip(children[2:], numbers, strict=True):
            if number not in reading:
                row[:] = before[number]
            elif number in before:
                reading[number].take(before[number], axis=1, out=row, mode="clip")
            else:
                row[:] = reading[number][:, ROOT, None]
        after, weights = children[-len(reading) :], self._weights[numbers[-len(reading) :]]
        for wanted, end in zip(children, (HOLDS, FAILS), strict=False):
            wanted -= np.einsum("t,tcs->cs", weights, after == end)
        after |= (after < ROOT) * counted
        return children[: 2 + len(self._open)].reshape(2 + len(self._open), -1)


def _with_counted_end(edges: Nodes, kind: np.dtype[Any]) -> States:
    """The same level with one more node, at which a look-up past its end arrives."""
    result: States = np.full((2, edges.shape[1] + 1), np.iinfo(kind).max, dtype=kind)
    result[:, :-1] = edges
    return result


def _distinct(columns: States) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
    """Where each kind of column first stands, and for each column the number of its kind.

    Columns are sorted by a hash and then compared. Two that share a hash by chance cost a state, and change no value.
    """
    count = columns.shape[1]
    places, bits = np.arange(count), count.bit_length()
    keys = np.einsum("r,rc->c", np.full(len(columns), MIXER).cumprod(), columns) >> bits << bits
    keys |= places.view(np.uint64)
    keys.sort()
    order = (keys & ((1 << bits) - 1)).view(np.intp)
    keys >>= bits
    starts = np.ones(count, dtype=bool)
    np.not_equal(keys[1:], keys[:-1], out=starts[1:])
    twins = np.empty_like(places)
    twins[order] = order.take(np.maximum.accumulate(places * starts))
    is_first = (twins == places) | (columns.take(twins, axis=1) != columns).any(axis=0)
    firsts = np.flatnonzero(is_first)
    twins[firsts] = firsts
    return firsts, (is_first.cumsum(dtype=np.int32) - 1).take(twins)
