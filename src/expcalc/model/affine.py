"""Indices: integer combinations of parameters. A number is the constant case."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any

from expcalc.base.advice import give_a_value
from expcalc.base.errors import ExpcalcError

Linear = tuple[tuple[str, int], ...]
_NO_NAMES: frozenset[str] = frozenset()


class Affine:
    """An index such as 2n + 1: a whole number plus whole multiples of variables.

    `linear` holds the variables with their coefficients. It is sorted and holds no zero.
    """

    __slots__ = ("_hash", "constant", "linear")

    def __init__(self, constant: int = 0, linear: Linear = ()) -> None:
        self.constant = constant
        self.linear = linear
        self._hash = hash((constant, linear))

    @staticmethod
    def of(value: Affine | int | str) -> Affine:
        """An index from a number or from the name of a variable."""
        if isinstance(value, Affine):
            return value
        return Affine(0, ((value, 1),)) if isinstance(value, str) else Affine(value)

    @property
    def variables(self) -> frozenset[str]:
        return frozenset(dict(self.linear)) if self.linear else _NO_NAMES

    @property
    def key(self) -> tuple[Linear, int]:
        """For sorting into a repeatable order, which says nothing about values."""
        return self.linear, self.constant

    def coefficient(self, name: str) -> int:
        for other, coefficient in self.linear:
            if other == name:
                return coefficient
        return 0

    def mentions(self, names: Container[str]) -> bool:
        for name, _ in self.linear:  # noqa: SIM110 (a hot path, where a generator costs three times as much)
            if name in names:
                return True
        return False

    def substitute(self, values: Mapping[str, Affine | int]) -> Affine:
        """Replace all the variables in `values` at once."""
        if not self.mentions(values):
            return self
        constant = self.constant
        total: dict[str, int] = {}
        for name, coefficient in self.linear:
            value = Affine.of(values.get(name, name))
            constant += value.constant * coefficient
            for other, c in value.linear:
                total[other] = total.get(other, 0) + c * coefficient
        return Affine(constant, _linear(total))

    def solve(self, name: str) -> Affine | None:
        """What `name` is when this index is 0, if that has integer coefficients."""
        coefficient = self.coefficient(name)
        if not coefficient:
            return None
        quotient, remainder = divmod(Affine.of(name) * coefficient - self, coefficient)
        return quotient if remainder == ZERO else None

    def __int__(self) -> int:
        if self.linear:
            name = self.linear[0][0]
            raise ExpcalcError(f"the parameter {name} needs a value here", hint=give_a_value(name))
        return self.constant

    def __add__(self, other: Affine | int) -> Affine:
        if isinstance(other, int):
            return Affine(self.constant + other, self.linear)
        if not (other.linear or other.constant):
            return self
        if not (self.linear and other.linear):
            return Affine(self.constant + other.constant, self.linear or other.linear)
        total = dict(self.linear)
        for name, coefficient in other.linear:
            total[name] = total.get(name, 0) + coefficient
        return Affine(self.constant + other.constant, _linear(total))

    __radd__ = __add__

    def __mul__(self, factor: int) -> Affine:
        if not (factor and self.linear):
            return Affine(self.constant * factor)
        return Affine(self.constant * factor, tuple([(name, c * factor) for name, c in self.linear]))

    __rmul__ = __mul__

    def __neg__(self) -> Affine:
        return self * -1

    def __sub__(self, other: Affine | int) -> Affine:
        if isinstance(other, int):
            return Affine(self.constant - other, self.linear)
        return Affine(self.constant - other.constant) if self.linear == other.linear else self + other * -1

    def __rsub__(self, other: int) -> Affine:
        return -self + other

    def __divmod__(self, divisor: int) -> tuple[Affine, Affine]:
        """Divide each coefficient, rounding down: `self == quotient * divisor + remainder`."""
        linear = tuple((name, c // divisor) for name, c in self.linear if c // divisor)
        quotient = Affine(self.constant // divisor, linear)
        return quotient, self - quotient * divisor

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Affine) and self.constant == other.constant and self.linear == other.linear

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Affine, (self.constant, self.linear)

    def written(self, name: Callable[[str], str] = str, digits: Callable[[int], str] = str) -> str:
        """As the language writes it, with a positive term first where there is one: `2n-i+1`, `3-n`."""
        terms = [*sorted(self.linear, key=lambda term: term[1] < 0), ("", self.constant)]
        if terms[0][1] < 0 < self.constant:
            terms.insert(0, terms.pop())
        pieces = (
            ("-" if c < 0 else "+") + (digits(abs(c)) if abs(c) != 1 or not x else "") + (x and name(x))
            for x, c in terms
            if c
        )
        return "".join(pieces).removeprefix("+") or "0"

    def __str__(self) -> str:
        return self.written()

    __repr__ = __str__


def solutions(equations: Iterable[Affine]) -> dict[str, Affine]:
    """The variables that these indices, all being 0, give in integers and in terms of the others."""
    values: dict[str, Affine] = {}
    for written in equations:
        equation = written.substitute(values)
        for name, _ in equation.linear:
            if (value := equation.solve(name)) is not None:
                values = {other: x.substitute({name: value}) for other, x in values.items()} | {name: value}
                break
    return values


def _linear(coefficients: dict[str, int]) -> Linear:
    return tuple(sorted([term for term in coefficients.items() if term[1]]))


ZERO = Affine(0)
ONE = Affine(1)
