"""Pieces: the terms that the kernel adds up. Each is a polynomial times powers times events, perhaps under sums."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import count
from math import lcm
from typing import NamedTuple

from expcalc.kernel.cases import Case, cases, require, spend
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q, as_index
from expcalc.kernel.forms import Block, Form, anchored, arranged, compare_forms
from expcalc.kernel.kinds import FACTORS
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.conditions import Conditions

MAX_WRITTEN_OUT = 24
Powers = tuple[tuple[Coefficient, Affine], ...]


def is_index(name: str) -> bool:
    """The indices of sums are named `#...`, which no parameter can be."""
    return name[0] == "#"


def has_index(index: Affine) -> bool:
    return any(is_index(name) for name, _ in index.linear)


def is_short(first: Affine, last: Affine) -> bool:
    """Whether a sum over this range is written out, and so needs no index."""
    return first.linear == last.linear and last.constant - first.constant < MAX_WRITTEN_OUT


class Piece(NamedTuple):
    """One term of an expression: `coefficient * powers * factors`, summed over its indices.

    `cell` holds the conditions on the parameters under which the term is there, and the ranges of the indices.

    `cell` is feasible and bounds each index. A base of `powers` is a polynomial in p and q that is not 0, and its
    exponent may be negative: values are rational functions of p, and polynomials that agree as such agree everywhere.
    """

    cell: Conditions
    coefficient: Coefficient = UNIT
    powers: Powers = ()
    factors: tuple[Form, ...] = ()

    @property
    def indices(self) -> list[str]:
        return sorted(filter(is_index, self.cell.variables))

    @property
    def slots(self) -> list[Affine]:
        return [slot for factor in self.factors for slot in factor.slots]

    @property
    def shaping(self) -> frozenset[str]:
        """The variables in its factors and exponents."""
        return frozenset().union(*(x.variables for x in self.factors), *(x.variables for _, x in self.powers))

    def within(self, cell: Conditions) -> Piece:
        return Piece(cell, self.coefficient, self.powers, self.factors)

    def scaled(self, factor: Coefficient) -> Piece:
        return Piece(self.cell, self.coefficient * factor, self.powers, self.factors)

    def times(self, factor: Form) -> Piece:
        return Piece(self.cell, self.coefficient, self.powers, (*self.factors, factor))

    def without(self, *positions: int) -> Piece:
        return self._replace(factors=tuple(x for at, x in enumerate(self.factors) if at not in positions))

    def exponent(self, base: Coefficient) -> Affine:
        return dict(self.powers).get(base, ZERO)

    def with_exponent(self, base: Coefficient, exponent: Affine) -> Piece:
        powers = [power for power in self.powers if power[0] != base] + [(base, exponent)] * (exponent != ZERO)
        return self._replace(powers=tuple(sorted(powers, key=lambda power: power[0].key)))

    def raised(self, base: Coefficient, exponent: Affine) -> Piece:
        """This piece times `base ^ exponent`."""
        exponent = self.exponent(base) + exponent
        if base.key == "-1":
            exponent = divmod(exponent, 2)[1]
        if not exponent.linear and exponent.constant >= 0:
            return self.with_exponent(base, ZERO).scaled(base**exponent.constant)
        return self.with_exponent(base, exponent)

    def substitute(self, values: Mapping[str, Affine]) -> Piece:
        factors = tuple([factor.substitute(values) for factor in self.factors])
        piece = Piece(self.cell.substitute(values), self.coefficient.substitute(values), (), factors)
        for base, exponent in self.powers:
            piece = piece.raised(base, exponent.substitute(values))
        return piece

    def fresh_index(self) -> Affine:
        return Affine.of(next(f"#{k}" for k in count() if f"#{k}" not in self.cell.variables))

    def summed(self, index: Affine, first: Affine, last: Affine) -> list[Piece]:
        """This piece under one more sum, over `fresh_index`; nothing if that is always empty."""
        cell = self.cell.plus(index - first, last - index)
        return [self.within(cell)] if cell.feasible else []

    def times_event(self, blocks: Callable[[Case], Iterable[Block]]) -> list[Piece]:
        spend()
        found = cases(self.cell, lambda case: arranged(case, blocks(case)))
        return [
            self.within(cell).times(Form("event", (), anchored(word))) if word else self.within(cell)
            for cell, word in found
            if word is not None
        ]

    def times_blocks(self, blocks: Iterable[Block]) -> list[Piece]:
        listed = list(blocks)
        return self.times_event(lambda case: listed)

    def is_nonnegative(self) -> bool:
        """True only if no term of this piece is negative for 0 < p < 1."""
        signed = any(not FACTORS[factor.kind].is_nonnegative for factor in self.factors)
        if signed or any(base not in (P, Q) for base, _ in self.powers):
            return False
        forms = self.coefficient.equal_forms()
        return any(all(self._is_nonnegative(c) for _, _, c in form.by_chances()) for form in forms)

    def is_positive(self) -> bool:
        """True only if this piece holds no p, q or event, and each of its terms is above 0."""
        binomials = all(
            x.kind == "binomial" and self.cell.lies_in(Conditions().plus(x.numbers[1], x.numbers[0] - x.numbers[1]))
            for x in self.factors
        )
        if not binomials or self.powers or self.coefficient.variables & {"p", "q"}:
            return False
        # A polynomial in integers that is not 0 is at least one over the common denominator of its coefficients.
        least = Fraction(1, lcm(*(c.denominator for _, c in self.coefficient.monomials())))
        return self._is_nonnegative(self.coefficient - Coefficient.of(least))

    def derivative(self) -> list[Piece]:
        """With respect to p, which its factors must not depend on."""
        require(all(FACTORS[x.kind].is_constant for x in self.factors), "a derivative needs a formula for its events")
        pieces = [self._replace(coefficient=self.coefficient.derivative())]
        for base, exponent in self.powers:
            pieces.append(self.scaled(Coefficient.of(exponent) * base.derivative()).raised(base, -ONE))
        return [piece for piece in pieces if piece.coefficient]

    def _is_nonnegative(self, coefficient: Coefficient) -> bool:
        if (index := as_index(coefficient.monomials())) is not None:
            return self.cell.implies(index)
        # Measured from its least value, each variable is not negative.
        least = {name: self.cell.least(Affine.of(name)) for name in coefficient.variables}
        shifted = {name: Affine.of(name) + value for name, value in least.items() if value is not None}
        return len(shifted) == len(least) and all(c >= 0 for _, c in coefficient.substitute(shifted).monomials())


def tidied(piece: Piece) -> Iterator[Piece]:
    """The same value with as few indices as can be had, sorted factors, and each index named for its place."""
    for part in eliminated(piece, piece.indices):
        order = cmp_to_key(partial(_factor_order, part.cell))
        yield _reindexed(part._replace(factors=tuple(sorted(part.factors, key=order))) if part.factors[1:] else part)


def _factor_order(cell: Conditions, a: Form, b: Form) -> int:
    """By value where `cell` decides that, else as written: splitting here would cut up sums that later close."""
    by_value = {order for _, order in cases(cell, lambda case: compare_forms(case, a, b))}
    if not by_value >= {-1, 1}:
        return sum(by_value)
    return -1 if [slot.key for slot in a.slots] < [slot.key for slot in b.slots] else 1


def eliminated(piece: Piece, indices: list[str]) -> Iterator[Piece]:
    """The same value without those `indices` that an equation fixes, or whose sum closes."""
    if not piece.coefficient:
        return
    for name in indices:
        for equation in piece.cell.equations():
            if (value := equation.solve(name)) is not None:
                yield from eliminated(piece.substitute({name: value}), [x for x in indices if x != name])
                return
    for name in indices:
        if name not in piece.shaping and all(abs(x.coefficient(name)) <= 1 for x in piece.cell.inequalities):
            for part in _closed(piece, name):
                yield from eliminated(part, [x for x in indices if x != name])
            return
    yield piece


def _closed(piece: Piece, name: str) -> Iterator[Piece]:
    index = Affine.of(name)
    lower = [index - x for x in piece.cell.inequalities if x.coefficient(name) > 0]
    upper = [index + x for x in piece.cell.inequalities if x.coefficient(name) < 0]
    others = [x for x in piece.cell.inequalities if not x.coefficient(name)]

    def bounds(case: Case) -> tuple[Affine, Affine]:
        order = cmp_to_key(case.before)
        return sorted(lower, key=order)[-1], sorted(upper, key=order)[0]

    not_empty = Conditions().plus(*others, *(last - first for first in lower for last in upper))
    for cell, (first, last) in cases(not_empty, bounds):
        yield piece._replace(cell=cell, coefficient=piece.coefficient.summed(name, first, last))


def _reindexed(piece: Piece) -> Piece:
    """Changes each index, one to one on the integers, so that the first slot that holds it is that index."""
    names: dict[str, Affine] = {}
    free = piece.indices
    while free:
        slots = piece.slots + [exponent for _, exponent in piece.powers]
        slot = next((slot for slot in slots if slot.mentions(free)), Affine.of(free[0]))
        name = min((x for x in free if slot.coefficient(x)), key=lambda x: abs(slot.coefficient(x)))
        step, index = slot.coefficient(name), Affine.of(name)
        change = (index - divmod(slot - index * step, abs(step))[0]) * (1 if step > 0 else -1)
        if change != index:
            piece = piece.substitute({name: change})
        free.remove(name)
        names[name] = Affine.of(f"#{len(names)}")
    return piece.substitute(names) if any(Affine.of(name) != new for name, new in names.items()) else piece
