"""Guesses, on the low side, how many states a pass has yet to meet, from how their number has grown."""

from __future__ import annotations

RECENT = 4  # levels


class Forecast:
    """Is told the number of states at each level in turn. It only ever refuses work: no value rests on it."""

    def __init__(self, wide_levels: float) -> None:
        """After about `wide_levels`, the pass narrows."""
        self._wide_levels = wide_levels
        self._records = [1] * RECENT  # the most states so far, after each level

    def ahead(self, states: int) -> float:
        """A pass stays wide, and with many levels left, recent growth happens once more."""
        growth = max(1, states / self._records[-RECENT])
        self._records.append(max(states, self._records[-1]))
        left = max(0, self._wide_levels - len(self._records) + RECENT)
        return float(left * states * growth ** min(1, left / (4 * RECENT)))
