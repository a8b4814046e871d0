"""Polynomials in p, as values that can be hashed, pickled and printed at any size."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import TYPE_CHECKING, Any, NoReturn, overload

from flint import fmpq_poly, fmpz_poly

from expcalc.api.arguments import as_choice, as_fraction, as_integer, as_items, guarded, wrong_type
from expcalc.api.immutable import Immutable
from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_DEGREE
from expcalc.base.rationals import fraction, rational
from expcalc.model import terms
from expcalc.model.affine import Affine
from expcalc.syntax.words.numerals import integer_of
from expcalc.syntax.write.polynomial_term import BASES, polynomial_term
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from expcalc.api.objects import Term

MAX_NUMBER_BITS = 2**25  # of one coefficient of a power, which can then still be printed in seconds
MAX_RESULT_BITS = 2**33  # FLINT aborts the process when memory runs out, so products are sized first


class Polynomial(Immutable):
    """An exact polynomial in p. `coefficients` ascend in p, and may be ints, Fractions or strings like "-2/5"."""

    _poly: fmpq_poly  # mutable, so it is never handed out

    @guarded
    def __init__(self, coefficients: Iterable[int | Fraction | str] = ()) -> None:
        fractions = [read_fraction(c) if isinstance(c, str) else as_fraction(c) for c in as_items(coefficients)]
        denominator = lcm(*(c.denominator for c in fractions))
        numerators = [c.numerator * (denominator // c.denominator) for c in fractions]
        vars(self)["_poly"] = fmpq_poly(fmpz_poly(numerators), denominator)

    def __xor__(self, other: object) -> NoReturn:
        raise ExpcalcError("in Python, ^ is not a power", hint="write ** instead")

    @classmethod
    def _of(cls, poly: fmpq_poly) -> Polynomial:
        return cls._with(_poly=poly)

    @cached_property
    def coefficients(self) -> tuple[int | Fraction, ...]:
        """Ascending in p, with no zero at the end: ints where they are whole, else Fractions."""
        numerators, denominator = map(int, self._poly.numer().coeffs()), int(self._poly.denom())
        return tuple(c // denominator if c % denominator == 0 else Fraction(c, denominator) for c in numerators)

    @property
    def degree(self) -> int:
        """The highest power of p, and -1 for the zero polynomial."""
        return int(self._poly.degree())

    @overload
    def __call__(self, p: Polynomial) -> Polynomial: ...
    @overload
    def __call__(self, p: Term) -> Term: ...
    @overload
    def __call__(self, p: int | Fraction) -> Fraction: ...
    @overload
    def __call__(self, p: float) -> float: ...
    @overload
    def __call__(self, p: ArrayLike) -> Any: ...
    @guarded
    def __call__(self, p: Any) -> Any:
        """Exact at an int or a Fraction, accurate at a float or an array, and composed at a Polynomial or a Term."""
        if isinstance(p, Polynomial):
            _require_room(self.degree * p.degree, self._bits + self.degree * p._bits)
            return Polynomial._of(self._poly(p._poly))
        if _is_term(p):
            powers = ((c, terms.power(p._node, Affine(k))) for k, c in enumerate(self.coefficients) if c)
            return p._of(terms.add(*(terms.mul(terms.number(c), power) for c, power in powers)))
        if isinstance(p, numbers.Rational):
            point = _operand(p)
            _require_room(0, self._bits + self.degree * point._bits)
            return fraction(self._poly(point._poly[0]))
        from expcalc.analysis.numerics import evaluate_floats

        return evaluate_floats(self._poly, p)

    @guarded
    def format(self, basis: str = "short") -> str:
        """As a formula that parses again, in the basis "short", "p", "q" or "bernstein"."""
        return text(self._term(basis))

    @guarded
    def latex(self, basis: str = "short") -> str:
        """As LaTeX for math mode, in the same bases as `format`."""
        from expcalc.syntax.write.latex_document import latex

        return latex(self._term(basis))

    def to_json(self, basis: str = "short") -> dict[str, Any]:
        """What `expcalc eval --json` prints. `Polynomial(data["coefficients"])` reads it back."""
        return {"formula": self.format(basis), "coefficients": [str(c) for c in self._poly.coeffs()]}

    def to_sympy(self) -> Any:
        """As a sympy expression in `sympy.Symbol("p")`."""
        import sympy

        p = sympy.Symbol("p")
        powers = [sympy.Rational(c.numerator, c.denominator) * p**k for k, c in enumerate(self.coefficients) if c]
        return sympy.Add(*powers)

    def _term(self, basis: str = "short") -> terms.Term:
        return polynomial_term(self._poly, as_choice(basis, BASES, "basis"))

    @property
    def _bits(self) -> int:
        """A bound on the bits of the sum of the coefficients' sizes, which products add up."""
        numerator = self._poly.numer()
        count = sum(map(bool, numerator.coeffs()))
        return int(numerator.height_bits()) + count.bit_length() + int(self._poly.denom().bit_length())

    def __add__(self, other: Polynomial | int | Fraction) -> Polynomial:
        return NotImplemented if _is_term(other) else Polynomial._of(self._poly + _operand(other)._poly)

    __radd__ = __add__

    def __sub__(self, other: Polynomial | int | Fraction) -> Polynomial:
        return NotImplemented if _is_term(other) else Polynomial._of(self._poly - _operand(other)._poly)

    def __rsub__(self, other: int | Fraction) -> Polynomial:
        return -self + other

    def __neg__(self) -> Polynomial:
        return Polynomial._of(-self._poly)

    def __mul__(self, other: Polynomial | int | Fraction) -> Polynomial:
        if _is_term(other):
            return NotImplemented
        factor = _operand(other)
        _require_room(self.degree + factor.degree, self._bits + factor._bits)
        return Polynomial._of(self._poly * factor._poly)

    __rmul__ = __mul__

    def __truediv__(self, divisor: int | Fraction) -> Polynomial:
        return self * reciprocal(divisor)

    @guarded
    def __pow__(self, exponent: int) -> Polynomial:
        exponent = as_integer(exponent, "an integer exponent")
        if exponent < 0:
            raise ExpcalcError("the exponent must be at least 0")
        zeros = next((k for k, c in enumerate(self._poly.coeffs()) if c), 0)
        # A power of p costs nothing, so only the rest counts towards the size.
        rest = Polynomial._of(self._poly.right_shift(zeros))
        _require_degree(self.degree * exponent)
        _require_room(rest.degree * exponent, rest._bits * exponent)
        if (rest._poly.numer().height_bits() + rest._poly.denom().bit_length() - 2) * exponent > MAX_NUMBER_BITS:
            raise LimitError(f"a coefficient would be past the limit of {MAX_NUMBER_BITS:,} bits")
        return Polynomial._of((rest._poly**exponent).left_shift(zeros * exponent))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            return bool(self._poly == other._poly)
        return self.degree <= 0 and self._constant == other if isinstance(other, numbers.Number) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._constant if self.degree <= 0 else self.coefficients)

    @property
    def _constant(self) -> int | Fraction:
        return self.coefficients[0] if self else 0

    def __reduce__(self) -> tuple[Any, ...]:
        # Hexadecimal, since old pickle protocols write ints in decimal, which Python limits to 4,300 digits.
        return _unpickled, (tuple(hex(int(c)) for c in (self._poly.denom(), *self._poly.numer().coeffs())),)

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        return f"<Polynomial of degree {self.degree}>" if self._is_large else super().__repr__()

    def _repr_latex_(self) -> str | None:
        return None if self._is_large else super()._repr_latex_()

    @property
    def _is_large(self) -> bool:
        """Too much to show unasked at a prompt or in a notebook."""
        return self.degree * self._bits > 100_000


def read_fraction(text: str) -> Fraction:
    """The exact value of `3`, `-2/5` or `0.25`, at any number of digits."""
    match = re.fullmatch(r"\s*([-+]?)(?=\.?\d)(\d*)(?:\.(\d*)|\s*/\s*(\d+))?\s*", text, re.ASCII)
    if not match or (match[4] and not match[4].strip("0")):
        raise ExpcalcError(f"{text[:40]!r} is not a number like 3, 2/5 or 0.25")
    decimals = match[3] or ""
    value = Fraction(integer_of(match[2] + decimals), integer_of(match[4] or "1") * 10 ** len(decimals))
    return -value if match[1] == "-" else value


def fraction_text(value: Fraction) -> str:
    """Like `str`, which Python refuses past 4,300 digits."""
    return str(rational(value))


def reciprocal(divisor: object) -> Fraction:
    value = as_fraction(divisor, "a number to divide by")
    if not value:
        raise ExpcalcError("division by zero")
    return 1 / value


def _unpickled(numbers_in_hex: tuple[str, ...]) -> Polynomial:
    denominator, *numerators = (int(number, 16) for number in numbers_in_hex)
    return Polynomial._of(fmpq_poly(fmpz_poly(numerators), denominator))


def _is_term(other: object) -> bool:
    """A Term's own operators take a Polynomial. Its module imports this one, so its class cannot be named here."""
    return isinstance(other, Immutable) and not isinstance(other, Polynomial) and hasattr(other, "__radd__")


def _operand(value: object) -> Polynomial:
    if isinstance(value, Polynomial):
        return value
    if not isinstance(value, numbers.Rational):
        raise wrong_type(value, "a Polynomial, an integer or a Fraction")
    return Polynomial([as_fraction(value)])


def _require_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"the degree is past the limit of {MAX_DEGREE:,}")


def _require_room(degree: int, bits: int) -> None:
    _require_degree(degree)
    if (max(degree, 0) + 1) * bits > MAX_RESULT_BITS:
        raise LimitError(f"the result is past the limit of {MAX_RESULT_BITS // 2**23:,} MiB for one polynomial")
