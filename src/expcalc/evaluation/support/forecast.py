"""Guesses, on the low side, how many states a pass has yet to meet, from how their number has grown."""

from __future__ import annotations

WIDEST_AT = 0.7  # the share of its levels after which a pass usually narrows
RECENT = 4  # levels


class Forecast:
    """Is told the number of states at each of `levels` in turn. It only ever refuses work: no value rests on it."""

    def __init__(self, levels: int) -> None:
        self._wide_levels = WIDEST_AT * levels
        self._records = [1] * RECENT  # the most states so far, after each level

    def ahead(self, states: int) -> float:
        """A pass stays wide for most of its levels, and with many of them left, recent growth happens once more."""
        growth = max(1, states / self._records[-RECENT])
        self._records.append(max(states, self._records[-1]))
        left = max(0, self._wide_levels - len(self._records) + RECENT)
        return float(left * states * growth ** min(1, left / (4 * RECENT)))
