"""The choices that a strategy makes, and the order in which other ones are tried."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")


class Choices:
    """Makes the choices of one attempt, and notes which came up, so that a retry can make others.

    It takes the first option of each, unless `changed` says otherwise.
    """

    def __init__(self, changed: Mapping[Hashable, int] | None = None) -> None:
        self.changed = dict(changed or {})
        self.asked: dict[Hashable, int] = {}

    def pick(self, key: Hashable, options: Sequence[T]) -> T:
        self.asked.setdefault(key, len(options))
        return options[self.changed.get(key, 0) % len(options)]


def is_promising(key: Hashable) -> bool:
    """The choices that come up only where they are likely to be what a step needs."""
    return isinstance(key, tuple) and key[0] == "union bound"


def variations(first: Choices) -> Iterator[Choices]:
    """The choices after `first`, with the fewest changes first. Each must be used before the next is asked for."""
    seen: set[frozenset[tuple[Hashable, int]]] = set()
    tried = deque([first])
    while tried:
        earlier = tried.popleft()
        for option in range(1, max(earlier.asked.values(), default=0)):
            for key, count in sorted(earlier.asked.items(), key=lambda item: not is_promising(item[0])):
                changed = {**earlier.changed, key: option}
                if option < count and key not in earlier.changed and frozenset(changed.items()) not in seen:
                    seen.add(frozenset(changed.items()))
                    tried.append(Choices(changed))
                    yield tried[-1]
