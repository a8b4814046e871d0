"""Polynomials in p, as values that can be hashed, pickled and printed at any size."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, overload

from flint import fmpq_poly, fmpz, fmpz_poly

from expcalc.api.arguments import as_choice, as_fraction, as_integer, as_items, guarded, wrong_type
from expcalc.api.immutable import Immutable
from expcalc.api.polynomial_limits import (
    require_bits_in_all,
    require_number,
    require_polynomial_degree,
    require_reducible,
    require_room,
    require_room_for_sum,
)
from expcalc.base.errors import ExpcalcError
from expcalc.base.rationals import fraction, rational
from expcalc.model import terms
from expcalc.model.affine import Affine
from expcalc.syntax.words.numerals import integer_of
from expcalc.syntax.write.polynomial_term import BASES, polynomial_term
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from expcalc.api.objects import Term


class Polynomial(Immutable):
    """An exact polynomial in p. `coefficients` ascend in p, and may be ints, Fractions or strings like "-2/5"."""

    _poly: fmpq_poly  # mutable, so it is never handed out

    @guarded
    def __init__(self, coefficients: Iterable[int | Fraction | str] = ()) -> None:
        fractions = [read_fraction(c) if isinstance(c, str) else as_fraction(c) for c in as_items(coefficients)]
        denominator, count = fmpz(1), sum(map(bool, fractions))
        given = sum(c.denominator.bit_length() for c in fractions if c)
        for own in {c.denominator for c in fractions}:
            denominator = denominator.lcm(own)
            require_bits_in_all(count * denominator.bit_length() - given)  # what the numerators gain
        numerators = [c.numerator and c.numerator * (denominator // c.denominator) for c in fractions]
        vars(self)["_poly"] = fmpq_poly(fmpz_poly(numerators), denominator)

    def __xor__(self, other: object) -> NoReturn:
        raise ExpcalcError("in Python, ^ is not a power", hint="write ** instead")

    @classmethod
    def _of(cls, poly: fmpq_poly) -> Polynomial:
        return cls._with(_poly=poly)

    @cached_property
    def coefficients(self) -> tuple[int | Fraction, ...]:
        """Ascending in p, with no zero at the end: ints where they are whole, else Fractions."""
        if self._poly.denom() == 1:
            return tuple(map(int, self._poly.numer().coeffs()))
        self._require_reducible()
        return tuple(int(c.p) if c.q == 1 else fraction(c) for c in self._poly.coeffs())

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
            require_room(self.degree * p.degree, self._bits + self.degree * p._bits)
            return Polynomial._of(self._poly(p._poly))
        if _is_term(p):
            powers = ((c, terms.power(p._node, Affine(k))) for k, c in enumerate(self.coefficients) if c)
            return p._of(terms.add(*(terms.mul(terms.number(c), power) for c, power in powers)))
        if isinstance(p, numbers.Rational):
            point = _operand(p)
            require_room(0, self._bits + self.degree * point._bits)
            require_reducible(1, self.degree * (int(point._poly.denom().bit_length()) - 1))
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
        self._require_reducible()
        return polynomial_term(self._poly, as_choice(basis, BASES, "basis"))

    def _require_reducible(self) -> None:
        if (denominator := self._poly.denom()) != 1:
            bits = int(denominator.bit_length())
            require_reducible(sum(c.bit_length() > bits // 2 for c in self._poly.numer().coeffs()), bits)

    @property
    def _bits(self) -> int:
        """A bound on the bits of the sum of the coefficients' sizes, which products add up."""
        numerator = self._poly.numer()
        count = sum(map(bool, numerator.coeffs()))
        return int(numerator.height_bits()) + count.bit_length() + int(self._poly.denom().bit_length())

    def __add__(self, other: Polynomial | int | Fraction) -> Polynomial:
        return NotImplemented if _is_term(other) else _sum(self._poly, _operand(other)._poly)

    __radd__ = __add__

    def __sub__(self, other: Polynomial | int | Fraction) -> Polynomial:
        return NotImplemented if _is_term(other) else _sum(self._poly, -_operand(other)._poly)

    def __rsub__(self, other: int | Fraction) -> Polynomial:
        return -self + other

    def __neg__(self) -> Polynomial:
        return Polynomial._of(-self._poly)

    def __mul__(self, other: Polynomial | int | Fraction) -> Polynomial:
        if _is_term(other):
            return NotImplemented
        factor = _operand(other)
        require_room(self.degree + factor.degree, self._bits + factor._bits)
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
        require_polynomial_degree(self.degree * exponent)
        require_room(rest.degree * exponent, rest._bits * exponent)
        require_number((rest._poly.numer().height_bits() + rest._poly.denom().bit_length() - 2) * exponent)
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
        return max(self.degree, 1) * self._bits > 100_000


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


def _sum(a: fmpq_poly, b: fmpq_poly) -> Polynomial:
    require_room_for_sum(a, b)
    return Polynomial._of(a + b)
