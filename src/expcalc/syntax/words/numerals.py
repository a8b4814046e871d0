"""Integers to and from digits. Python's own conversions refuse more than 4,300, or as few as 640 if so set."""

from __future__ import annotations

_SAFE_DIGITS = 600
_SAFE_SIZE = 10**_SAFE_DIGITS


def digits_of(value: int) -> str:
    if abs(value) < _SAFE_SIZE:
        return str(value)
    from flint import fmpz

    return str(fmpz(value))


def integer_of(digits: str) -> int:
    if len(digits) <= _SAFE_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))
