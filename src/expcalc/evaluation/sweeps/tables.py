"""A decision diagram as an array for each site, in which every path reads every site."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from expcalc.evaluation.support.work import Work

Nodes = NDArray[np.int32]

FAILS, HOLDS, ROOT = 0, 1, 2  # each level numbers its own nodes, and begins with the two ends
LEVEL_COST = 40


class Table(NamedTuple):
    """`edges[k][colour, node]` is the node of the next level if the site at `places[k]` is low (0) or high (1).

    Places number the sites in the order of the sweep, so that to move a table is to add the same to each.
    """

    places: list[int]
    edges: list[Nodes]

    @property
    def size(self) -> int:
        return sum(edges.shape[1] for edges in self.edges)

    def moved(self, by: int) -> Table:
        return Table([place + by for place in self.places], self.edges)

    def negated(self) -> Table:
        return Table(self.places, [with_ends((edges ^ (edges < ROOT))[:, ROOT:]) for edges in self.edges])

    def reduced(self, work: Work) -> Table:
        """The least table for the same function. Unless that is constant, it reads only the sites that matter."""
        places, levels = [], []
        classes, count = np.arange(ROOT), ROOT
        for place, edges in zip(reversed(self.places), reversed(self.edges), strict=True):
            work.spend(LEVEL_COST + edges.size // 30)
            low, high = classes.take(edges)
            if np.array_equal(low, high):
                classes = low
                continue
            # Nodes are sorted by the step from their low branch to their high one, so the two ends come first.
            keys, classes = np.unique((high - low) % count * count + low, return_inverse=True)
            step, low = np.divmod(keys, count)
            places.append(place)
            levels.append(np.array([low, (low + step) % count], dtype=np.int32))
            count = len(keys)
        if not places:
            return Table(self.places[:1], [with_ends(np.full((2, 1), classes[ROOT], dtype=np.int32))])
        return Table(places[::-1], levels[::-1])


def with_ends(edges: Nodes) -> Nodes:
    """The edges of a level, from those of its inner nodes."""
    return np.concatenate((_ENDS, edges), axis=1)


_ENDS = np.array([[FAILS, HOLDS]] * 2, dtype=np.int32)
INPUT = Table([0], [with_ends(np.array([[FAILS], [HOLDS]], dtype=np.int32))])
