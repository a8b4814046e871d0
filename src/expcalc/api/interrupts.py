"""Lets Ctrl-C stop a call from Python, and leaves the process fit for the next call."""

from __future__ import annotations

import _thread
import signal
import threading
from collections.abc import Callable
from contextvars import copy_context
from types import FrameType
from typing import TypeVar

from expcalc.base.recursion import deep_recursion

T = TypeVar("T")

RETRY_SECONDS = 0.01


def interruptible(work: Callable[[], T]) -> T:
    """The result of `work`, none of whose settings outlive it.

    An interrupt can fall between making a setting and the `try` that would undo it, so `work` gets its own context.
    """
    recursion = deep_recursion()  # never entered: closing it ends the blocks that `work` leaves open
    handler = _Handler() if _has_usual_handler() else None
    try:
        if handler:
            signal.signal(signal.SIGINT, handler)
        return copy_context().run(work)
    except KeyboardInterrupt:
        recursion.close()
        raise
    finally:
        if handler:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            if handler.cancel_retry():
                raise KeyboardInterrupt


def _has_usual_handler() -> bool:
    on_main_thread = threading.current_thread() is threading.main_thread()
    return on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler


class _Handler:
    """Raises KeyboardInterrupt as Python's own handler does, but a moment later if now would do harm."""

    _retry: threading.Timer | None = None

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.cancel_retry()
        if not _is_delicate(frame):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            raise KeyboardInterrupt
        self._retry = threading.Timer(RETRY_SECONDS, _thread.interrupt_main)
        self._retry.start()

    def cancel_retry(self) -> bool:
        """Whether an interrupt was waiting."""
        retry, self._retry = self._retry, None
        if retry:
            retry.cancel()
        return retry is not None


def _is_delicate(frame: FrameType | None) -> bool:
    """Whether the work is in a destructor, which would lose an interrupt, or in an import, which it could ruin."""
    while frame and frame.f_code is not interruptible.__code__:
        if frame.f_code.co_name == "__del__" or frame.f_globals.get("__name__") in ("importlib._bootstrap", "weakref"):
            return True
        frame = frame.f_back
    return False
