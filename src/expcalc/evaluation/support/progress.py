"""The hook through which long evaluations say how far they are."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from expcalc.base.limits import setting

Listener = Callable[[float, str], None]

_listener: ContextVar[Listener | None] = ContextVar("progress", default=None)


def reporting(listener: Listener) -> AbstractContextManager[None]:
    """Call `listener(fraction, label)` during the evaluations inside a `with` block.

    The fraction runs from 0 to 1 within one piece of work, and starts again for the next. Calls may be frequent.
    """
    return setting(_listener, listener)


def report(fraction: float, label: str) -> None:
    if listener := _listener.get():
        listener(min(fraction, 1.0), label)
