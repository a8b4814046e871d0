"""Limits on the size of input and on effort. Effort is counted in work done, so that verdicts repeat."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace
from math import log2
from typing import TypeVar

from expcalc.base.advice import more_effort
from expcalc.base.errors import BudgetError, LimitError

T = TypeVar("T")

MAX_FILE_BYTES = 4_000_000
MAX_NESTING = 100  # brackets in one expression
MAX_DEPTH = 5_000  # of a value, with every name read as what it stands for
MAX_DEGREE = 200_000  # of a polynomial in p
MAX_DIGITS = 100_000  # of one number
MAX_BITS = int(MAX_DIGITS * log2(10)) + 1  # of the largest number of that many digits
MAX_SITES = 1_000_000  # in one window or event, where they have to be listed


def require_bits(bits: float) -> None:
    """Refuse a number of `bits` binary digits if it is past the limit on decimal ones."""
    if bits > MAX_BITS:
        raise LimitError(f"a number is past the limit of {MAX_DIGITS:,} digits")


@dataclass(frozen=True)
class Limits:
    """The limits that a user may raise. `effort` multiplies every budget of work."""

    effort: float = 1
    memory_mib: int = 2048

    def scaled(self, budget: int) -> int:
        return int(budget * self.effort)


class Budget:
    """A count of work that ends in a `BudgetError`. `units` is the allowance at effort 1."""

    def __init__(self, units: int, what: str) -> None:
        self.allowed = current_limits().scaled(units)
        self.spent = 0
        self.what = what

    def spend(self, units: int = 1) -> None:
        self.spent += units
        if self.spent > self.allowed:
            raise BudgetError(f"over the limit of {self.allowed:,} {self.what}", hint=more_effort())


_limits: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (frozen)


def current_limits() -> Limits:
    return _limits.get()


@contextmanager
def limits(*, effort: float | None = None, memory_mib: int | None = None) -> Iterator[None]:
    """Change the limits for the work done inside a `with` block."""
    changed = current_limits()
    if effort is not None:
        changed = replace(changed, effort=effort)
    if memory_mib is not None:
        changed = replace(changed, memory_mib=memory_mib)
    with setting(_limits, changed):
        yield


@contextmanager
def setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    """Give `variable` a value for the work inside a `with` block."""
    token = variable.set(value)
    try:
        yield
    finally:
        with suppress(ValueError):  # an interrupt can leave this to the garbage collector, in another context
            variable.reset(token)
