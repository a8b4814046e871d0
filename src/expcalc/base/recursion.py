"""Raises Python's recursion limit while deeply nested input is worked on, and puts it back afterwards.

The limit is shared by all threads, so it goes back only when the last of the calls that need it has ended.
Code that recurses deeply must call itself directly: a call through C (`map`, a generator, `f(*arguments)`) uses the
machine's stack, which does not grow.
"""

from __future__ import annotations

import sys
import threading
from itertools import count

from expcalc.base.limits import MAX_DEPTH, MAX_NESTING

FRAMES_FOR_VALUES = 8 * MAX_DEPTH
FRAMES_FOR_TEXT = 1_000 + 30 * MAX_NESTING  # fewer, since reading does make calls through C

_lock = threading.RLock()
_serials = count()
_open: list[deep_recursion] = []
_usual_limit: int | None = None  # None while the limit is not ours


class deep_recursion:
    """Allows recursion to a depth of `frames`, for the work inside a `with` block.

    Not a generator: one that an interrupt had left behind would take the room away in the middle of later work.
    """

    def __init__(self, frames: int = FRAMES_FOR_VALUES) -> None:
        self.frames = frames
        self.thread = threading.get_ident()
        self.serial = next(_serials)

    def __enter__(self) -> None:
        with _lock:
            _open.append(self)
            _set_limit()

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End this block, and any later one of the same thread that an interrupt has left open."""
        with _lock:
            _open[:] = [block for block in _open if block.thread != self.thread or block.serial < self.serial]
            _set_limit()


def _set_limit() -> None:
    global _usual_limit
    if _usual_limit is None:
        _usual_limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max([_usual_limit, *[block.frames for block in _open]]))
    if not _open:
        _usual_limit = None
