"""Converts between Python's fractions and FLINT's."""

from __future__ import annotations

from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, cast

from flint import fmpq


def rational(number: int | Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


@Rational.register
class _Reduced(NamedTuple):
    """A fraction that is known to be in lowest terms.

    `Fraction` takes a rational as it is, where from two integers it would spend quadratic time on their gcd.
    """

    numerator: int
    denominator: int


def fraction(number: fmpq) -> Fraction:
    return Fraction(cast(Rational, _Reduced(int(number.p), int(number.q))))
