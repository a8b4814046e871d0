"""Hides the warnings of scipy and matplotlib during our own calls to them, and no others.

`warnings.catch_warnings` will not do: it silences every thread, and for good if two threads overlap in it.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from expcalc.base.limits import setting

_hidden: ContextVar[str | None] = ContextVar("hidden_warnings", default=None)


class _HiddenHere:
    """Stands for the pattern in a warnings filter. It matches only in a thread that is inside `hiding_warnings`."""

    pattern = "(?!)"  # for code that copies filters by their patterns: this one matches nothing

    def match(self, message: str) -> bool:
        hidden = _hidden.get()
        return hidden is not None and re.match(hidden, message) is not None


_FILTER = ("ignore", _HiddenHere(), Warning, None, 0)


@contextmanager
def hiding_warnings(pattern: str = "") -> Iterator[None]:
    """Hide the warnings that start with `pattern`, for the work inside a `with` block."""
    filters: Any = warnings.filters
    with setting(_hidden, pattern):
        try:
            filters.insert(0, _FILTER)
            yield
        finally:
            with suppress(ValueError):  # the filters were reset meanwhile
                filters.remove(_FILTER)
