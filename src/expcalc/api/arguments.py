"""Checks on what callers pass in, so that a bad argument is always an `ExpcalcError`."""

from __future__ import annotations

import functools
import numbers
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

from expcalc.api.interrupts import interruptible
from expcalc.base.errors import BudgetError, ExpcalcError, LimitError, Place
from expcalc.base.limits import MAX_SITES
from expcalc.syntax.expressions.indices import MAX_INDEX_DIGITS

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_INTEGER_BOUND = 10**MAX_INDEX_DIGITS


@contextmanager
def blaming(file: str | None = None) -> Iterator[None]:
    """Turn Python's own limits into ours, and name `file` in each error that has no place."""
    place = Place(file) if file else None
    try:
        yield
    except ExpcalcError as error:
        error.at(place)
        raise
    except RecursionError:
        raise LimitError("the input is nested past the limit of Python's stack", place) from None
    except OverflowError:
        raise LimitError("a number is past the limit of what can be worked with here", place) from None
    except MemoryError:
        raise BudgetError("the work is past the limit of the memory available", place) from None


def guarded(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a public function safe to interrupt, and turn Python's own limits into ours."""

    @functools.wraps(function)
    def call(*args: Arguments.args, **named: Arguments.kwargs) -> Result:
        with blaming():
            return interruptible(functools.partial(function, *args, **named))

    return call


def wrong_type(value: object, wanted: str, hint: str | None = None) -> ExpcalcError:
    return ExpcalcError(f"expected {wanted}, not {type(value).__name__}", hint=hint or _likely_slip(value))


def _likely_slip(value: object) -> str | None:
    if isinstance(value, float):
        return "arithmetic is exact: use an int or a fractions.Fraction"
    if isinstance(value, bool):
        return "== only asks whether two things are written alike: a step or a condition is made by .equals"
    if isinstance(value, FunctionType) and value.__module__.startswith("expcalc."):
        return f"call it first, as in {value.__name__}(...)"
    return None


def as_integer(value: Any, wanted: str = "an integer") -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(value, wanted)
    if abs(integer := operator.index(value)) >= _INTEGER_BOUND:
        raise LimitError(f"an integer is past the limit of {MAX_INDEX_DIGITS:,} digits")
    return integer


def as_fraction(value: Any, wanted: str = "an integer or a Fraction") -> Fraction:
    if isinstance(value, bool) or not isinstance(value, numbers.Rational):
        raise wrong_type(value, wanted)
    return Fraction(int(value.numerator), int(value.denominator))


def as_choice(value: object, choices: Sequence[str], what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ExpcalcError(f"the {what} must be one of {', '.join(choices)}")
    return value


def as_items(value: object) -> list[Any]:
    """The items of a collection, or else `value` as the one item. None has no items."""
    if value is None:
        return []
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        return [value]
    try:
        iterator = iter(value)
    except TypeError:  # an array with no axes
        return [value]
    items = list(islice(iterator, MAX_SITES + 1))
    if len(items) > MAX_SITES:
        raise LimitError(f"a collection is past the limit of {MAX_SITES:,} items")
    return items


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise wrong_type(path, "the path of a file")
    return os.fsdecode(path)
