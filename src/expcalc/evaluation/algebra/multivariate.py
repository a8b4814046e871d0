"""Polynomials in numbered unknowns. A term on a stationary source is one, with its events as the unknowns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from flint import fmpq

from expcalc.base.limits import require_bits
from expcalc.evaluation.algebra.univariate import Ring, Value, total
from expcalc.evaluation.support.work import Work, require_degree

R = TypeVar("R", bound=Ring)

Monomial = tuple[tuple[int, int], ...]  # (unknown, exponent), sorted


class Multivariate:
    """A polynomial in numbered unknowns, with rational coefficients.

    Held as a dictionary, since a sum may have thousands of unknowns and FLINT gives each term room for all.
    """

    def __init__(self, terms: Iterable[tuple[Monomial, fmpq]], work: Work) -> None:
        self.work = work
        collected: dict[Monomial, fmpq] = {}
        for monomial, coefficient in terms:
            bits = int(coefficient.height_bits())
            require_bits(bits)
            work.spend(2 + len(monomial) + bits // 100)
            collected[monomial] = collected.get(monomial, 0) + coefficient
        self.terms = {monomial: coefficient for monomial, coefficient in collected.items() if coefficient}

    @staticmethod
    def constant(number: fmpq, work: Work) -> Multivariate:
        return Multivariate([((), number)], work)

    @staticmethod
    def unknown(number: int, work: Work) -> Multivariate:
        return Multivariate([(((number, 1),), fmpq(1))], work)

    @cached_property
    def degree(self) -> int:
        return max((sum(exponent for _, exponent in monomial) for monomial in self.terms), default=0)

    @cached_property
    def unknowns(self) -> list[int]:
        return sorted({unknown for monomial in self.terms for unknown, _ in monomial})

    def linear_parts(self) -> tuple[fmpq, list[tuple[int, fmpq]]]:
        """The constant and each unknown's coefficient, where the degree is at most 1."""
        return self.terms.get((), fmpq(0)), [(monomial[0][0], c) for monomial, c in self.terms.items() if monomial]

    def at(self, values: Callable[[int], R], constant: Callable[[fmpq], R]) -> R:
        """The value in another ring."""

        def product(monomial: Monomial, coefficient: fmpq) -> R:
            result = constant(coefficient)
            for unknown, exponent in monomial:
                result = result * values(unknown) ** exponent
            return result

        return total((product(*term) for term in self.terms.items()), constant(fmpq(0)))

    def value(self, values: Callable[[int], fmpq], work: Work) -> fmpq:
        if self.degree <= 1:
            work.spend(2 * len(self.terms))
            constant, coefficients = self.linear_parts()
            return sum((c * values(unknown) for unknown, c in coefficients), constant)
        result = self.at(lambda i: Value.constant(values(i), work), lambda c: Value.constant(c, work))
        return result.poly[0]

    def given(self, unknown: int, value: fmpq) -> Multivariate:
        """With a value for one unknown."""
        terms = [(dict(monomial), coefficient) for monomial, coefficient in self.terms.items()]
        scaled = [(exponents, c * value ** exponents.pop(unknown, 0)) for exponents, c in terms]
        return Multivariate(((tuple(exponents.items()), c) for exponents, c in scaled), self.work)

    def __neg__(self) -> Multivariate:
        return Multivariate(((monomial, -coefficient) for monomial, coefficient in self.terms.items()), self.work)

    def __add__(self, other: Multivariate) -> Multivariate:
        return Multivariate([*self.terms.items(), *other.terms.items()], self.work)

    def __mul__(self, other: Multivariate) -> Multivariate:
        require_degree(self.degree + other.degree)
        self.work.foresee(4 * len(self.terms) * len(other.terms))
        self.work.spend(2 * len(self.terms) * len(other.terms))
        return Multivariate(
            ((_times(a, b), c * d) for a, c in self.terms.items() for b, d in other.terms.items()), self.work
        )

    def __pow__(self, exponent: int) -> Multivariate:
        require_degree(self.degree * exponent)
        result = Multivariate.constant(fmpq(1), self.work)
        for bit in bin(exponent)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result


def linear_polynomial(constant: fmpq, coefficients: Sequence[tuple[int, fmpq]], work: Work) -> Multivariate:
    return Multivariate([((), constant), *((((unknown, 1),), c) for unknown, c in coefficients)], work)


def _times(a: Monomial, b: Monomial) -> Monomial:
    exponents = dict(a)
    for unknown, exponent in b:
        exponents[unknown] = exponents.get(unknown, 0) + exponent
    return tuple(sorted(exponents.items()))
