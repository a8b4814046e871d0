"""Reads the signal that is given to `--signal`."""

from __future__ import annotations

import re

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_SITES

_ITEM = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)(?:\*(\d{1,30}))?", re.ASCII)


def read_signal(text: str) -> list[float]:
    """Numbers between commas or spaces, where `1*20` stands for twenty ones."""
    signal: list[float] = []
    for word in "*".join(part.strip() for part in text.split("*")).replace(",", " ").split():
        if not (item := _ITEM.fullmatch(word)):
            hint = "write numbers with commas or spaces between them; 1*20 is twenty ones"
            raise ExpcalcError(f"cannot read {word[:40]!r}, at sample {len(signal)} of the signal", hint=hint)
        count = int(item[2] or 1)
        if len(signal) + count > MAX_SITES:
            raise LimitError(f"the signal is past the limit of {MAX_SITES:,} samples")
        signal += [float(item[1])] * count
    return signal
