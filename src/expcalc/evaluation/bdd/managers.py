"""Finds memory for decision diagrams. An oxidd manager cannot grow, so work that overflows one restarts in a larger.

No manager is used twice. Nodes left in it would be free for the next job, whose count of work would then not repeat.
"""

from __future__ import annotations

import mmap
import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import copy_context
from typing import TYPE_CHECKING, TypeVar

from expcalc.base.errors import BudgetError
from expcalc.base.limits import current_limits
from expcalc.evaluation.support.work import Work, out_of_memory

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager

T = TypeVar("T")

SMALL_JOBS = (1 << 12, 1 << 15)  # nodes; these get managers that are much quicker to make than the first full one
SPARE_ROOM = 16  # so that oxidd never collects garbage under a small job, which it does at no fixed moment
FIRST_CAPACITY = 1 << 20
MAX_CAPACITY = 1 << 31
NODE_BYTES = 56  # with its share of the unique table, and an entry of the cache
MAX_VARIABLES = 12_000  # oxidd recurses once for each, on a stack whose overflow would kill the process
FEW_VARIABLES = 22  # no diagram over so few comes near the first capacity


class Space:
    """The memory for the diagrams of one job: an oxidd manager with room for `capacity` nodes.

    With `most_made`, it overflows at that many instead.
    """

    def __init__(self, capacity: int, most_made: int | None = None) -> None:
        from oxidd.bdd import BDDManager

        os.environ.setdefault("OXIDD_STACK_SIZE", str(16 << 20))  # else 1 GiB of address space for each manager
        try:
            # oxidd aborts if the system refuses it memory, so ask first.
            mmap.mmap(-1, capacity * NODE_BYTES + (64 << 20)).close()
        except (OSError, OverflowError):
            raise BudgetError("the system has too little memory for a decision diagram of this size") from None
        cache = 4 * most_made if most_made else 1 << (capacity.bit_length() - 1)
        self.manager: BDDManager = BDDManager(capacity, cache, 1)
        self.capacity = capacity
        self._largest = cache // 4  # on operands near the size of the cache, one operation can take exponential time
        self._crowded = capacity * 3 // 4
        self._most_made = most_made or capacity
        self._nodes = 0

    def pay_for(self, function: BDDFunction, work: Work) -> None:
        """Pay for the nodes made since the last call, and overflow if there is too little room to go on."""
        before, self._nodes = self._nodes, self.manager.approx_num_inner_nodes()
        made = max(0, self._nodes - before)
        work.spend(2 + made)
        too_large = self._nodes > self._most_made or (
            made > self._largest // 256 and function.node_count() > self._largest
        )
        if too_large or (self._nodes > self._crowded and self._collect() > self.capacity // 2):
            from oxidd.util import DDMemoryError

            raise DDMemoryError

    def run(self, attempt: Callable[[Space], T], variables: int, work: Work) -> T:
        self.manager.add_vars(variables)
        return attempt(self) if variables <= FEW_VARIABLES else self._watch(attempt, work)

    def _collect(self) -> int:
        self.manager.gc()
        self._nodes = self.manager.approx_num_inner_nodes()
        return self._nodes

    def _watch(self, attempt: Callable[[Space], T], work: Work) -> T:
        """One operation can take seconds and ignores Ctrl-C, so the attempt gets a thread of its own."""
        results: list[T] = []
        errors: list[BaseException] = []
        done = threading.Event()

        def target() -> None:
            try:
                results.append(attempt(self))
            except BaseException as error:
                errors.append(error)
            done.set()

        try:
            threading.Thread(target=copy_context().run, args=(target,), daemon=True).start()
            while not done.wait(0.01):
                if self.manager.approx_num_inner_nodes() > self._crowded:
                    # Near capacity oxidd collects garbage, which empties the cache under the running operation and can
                    # stall it for minutes. Waiting for the exclusive lock holds that off until the operation has ended.
                    self.manager.add_vars(0)
        except BaseException:
            work.allowed = 0  # the thread stops at its next step
            raise
        if errors:
            raise errors.pop()
        return results[0]


def if_small(attempt: Callable[[Space], T], variables: int, work: Work, nodes: int) -> T | None:
    """The result of `attempt`, or None if it makes more than so many `nodes`."""
    from oxidd.util import DDMemoryError

    before = work.spent
    if variables <= MAX_VARIABLES and SPARE_ROOM * nodes * NODE_BYTES < current_limits().memory_mib << 20:
        with suppress(DDMemoryError):
            return Space(SPARE_ROOM * nodes, nodes).run(attempt, variables, work)
    work.spent = before  # the next manager charges for the same work
    return None


def first_to_fit(
    attempts: Sequence[Callable[[Space], T]], variables: int, work: Work, before_growing: Callable[[], None]
) -> T:
    """The result of the first of `attempts` that fits, trying all of them at each capacity before the next."""
    from oxidd.util import DDMemoryError

    if variables > MAX_VARIABLES:
        raise BudgetError(f"a decision diagram would read more than the limit of {MAX_VARIABLES:,} sites")
    most = min(max((current_limits().memory_mib << 20) // NODE_BYTES, 128), MAX_CAPACITY)
    capacity = min(FIRST_CAPACITY, most)
    for nodes in SMALL_JOBS if capacity > SPARE_ROOM * SMALL_JOBS[-1] else ():
        if found := if_small(lambda space: [attempts[0](space)], variables, work, nodes):
            return found[0]
    while True:
        for attempt in attempts:
            before = work.spent
            try:
                return Space(capacity).run(attempt, variables, work)
            except DDMemoryError:
                work.spend(max(0, capacity // 2 - (work.spent - before)))
        if capacity >= most:
            raise out_of_memory("a decision diagram")
        if capacity == FIRST_CAPACITY:
            before_growing()
        # One operation cannot be stopped, so it is the capacity that holds it to the work that is left.
        work.foresee(2 * capacity)
        capacity = min(most, 4 * capacity, work.remaining)
