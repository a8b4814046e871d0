"""The progress bar: on standard error, on a terminal only, and only once the work has proved long."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from expcalc.evaluation.support.progress import reporting

DELAY_SECONDS = 2.0
TICK_SECONDS = 0.2
_UNMEASURED = (0.0, "")


class _Bar:
    """The progress bar.

    A thread draws it, so that it also shows during one long call into a library, or work that reports nothing.
    """

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.drawn: Any = None
        self.restart()

    def restart(self) -> None:
        self.since = time.monotonic()
        self.state = _UNMEASURED

    def note(self, fraction: float, label: str) -> None:
        self.state = (fraction, label) if fraction < 1 else _UNMEASURED

    def draw(self, ascii: bool) -> None:
        with self.lock:
            seconds = time.monotonic() - self.since
            if seconds < DELAY_SECONDS:
                return
            if self.drawn is None:
                from tqdm import tqdm

                tqdm.set_lock(self.lock)  # its own is a semaphore, which Ctrl-C would leak
                columns, rows = shutil.get_terminal_size()  # tqdm draws nothing on a terminal that has no size
                self.drawn = tqdm(
                    total=1, leave=False, ncols=columns - 1, nrows=rows, ascii=ascii or None, bar_format=" "
                )
            self.drawn.n, self.drawn.desc = self.state
            measure = "{desc} {percentage:3.0f}%|{bar}|" if self.drawn.desc else "working"
            self.drawn.bar_format = f"{measure} {seconds:.0f} s"
            self.drawn.refresh()

    def erase(self) -> None:
        if self.drawn is not None:
            self.drawn.close()
            self.drawn = None


_bar = _Bar()


@contextmanager
def bar(ascii: bool) -> Iterator[None]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()

    def keep_drawing() -> None:
        while not finished.wait(TICK_SECONDS):
            _bar.draw(ascii)

    _bar.restart()
    drawer = threading.Thread(target=keep_drawing, daemon=True)
    drawer.start()
    try:
        with reporting(_bar.note):
            yield
    finally:
        finished.set()
        drawer.join()
        _bar.erase()


@contextmanager
def hidden() -> Iterator[None]:
    """Keep the bar off the terminal while something is printed or typed."""
    with _bar.lock:
        _bar.erase()
        try:
            yield
        finally:
            _bar.restart()
