"""The value of an expression that is linear in its variables, for use as an index or a divisor."""

from __future__ import annotations

from fractions import Fraction

from expcalc.base.limits import require_bits
from expcalc.model.node import postorder
from expcalc.model.terms import Add, Let, Mul, Neg, Number, Power, Term, Variable

# The coefficient of each variable, with the constant under "". No coefficient is 0.
Linear = dict[str, Fraction]


class Folder:
    """Works out a term as a linear combination of its variables, if it is one.

    It remembers each value, since a `let` may be used many times over.
    """

    def __init__(self) -> None:
        self._values: dict[Term, Linear | None] = {}

    def linear(self, term: Term) -> Linear | None:
        """None if `term` is not linear."""
        for node in postorder([term], self._pending):
            if node not in self._values:
                self._values[node] = _value(node, [self._values[operand] for operand in _operands(node)])
        return self._values[term]

    def _pending(self, term: Term) -> tuple[Term, ...]:
        return () if term in self._values else _operands(term)


def _operands(term: Term) -> tuple[Term, ...]:
    match term:
        case Add(operands) | Mul(operands):
            return operands
        case Neg(operand) | Let(_, operand) | Power(operand):
            return (operand,)
    return ()


def _value(term: Term, operands: list[Linear | None]) -> Linear | None:
    values = [operand for operand in operands if operand is not None]
    if len(values) < len(operands):
        return None
    match term:
        case Number(value):
            return _scaled({"": Fraction(1)}, value)
        case Variable(name):
            return {name: Fraction(1)}
        case Let():
            return values[0]
        case Neg():
            return _scaled(values[0], Fraction(-1))
        case Add():
            return _total(values)
        case Mul():
            return _product(values)
        case Power(_, exponent) if not exponent.linear and (base := constant(values[0])) is not None:
            if exponent.constant < 0:
                return None
            require_bits((_bits(base) - 1) * exponent.constant)
            return _scaled({"": Fraction(1)}, base**exponent.constant)
    return None


def constant(value: Linear | None) -> Fraction | None:
    """The number that `value` is, if it is one."""
    return None if value is None or value.keys() - {""} else value.get("", Fraction(0))


def bounded(value: Fraction) -> Fraction:
    require_bits(_bits(value))
    return value


def _total(values: list[Linear]) -> Linear:
    total: Linear = {}
    for value in values:
        for name, coefficient in value.items():
            total[name] = bounded(total.get(name, 0) + coefficient)
    return {name: coefficient for name, coefficient in total.items() if coefficient}


def _product(values: list[Linear]) -> Linear | None:
    product = values[0]
    for value in values[1:]:
        if (factor := constant(value)) is not None:
            product = _scaled(product, factor)
        elif (factor := constant(product)) is not None:
            product = _scaled(value, factor)
        else:
            return None
    return product


def _scaled(value: Linear, factor: Fraction) -> Linear:
    return {name: bounded(coefficient * factor) for name, coefficient in value.items()} if factor else {}


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())
