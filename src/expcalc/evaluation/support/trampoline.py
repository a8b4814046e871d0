"""Recursion that costs no Python stack, for definitions that are thousands of levels deep."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


def unwind(root: Task, solve: Callable[[Task], Generator[Task, Result, Result]]) -> Result:
    """The result of `solve(root)`, a generator that yields a task wherever it would call itself."""
    pending = [solve(root)]
    answer: Any = None
    while True:
        try:
            needed = pending[-1].send(answer)
        except StopIteration as stop:
            pending.pop()
            result: Result = stop.value
            if not pending:
                return result
            answer = result
        else:
            pending.append(solve(needed))
            answer = None
