"""Writes pieces that hold binomials as products of factorials, so that like terms differ only by polynomials.

Everything here is used only where each binomial(n, k) has 0 <= k <= n, so no factorial is of a negative number.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from math import factorial, prod
from typing import NamedTuple

from flint import fmpz

from expcalc.kernel.cases import Case, require, spend
from expcalc.kernel.coefficient import UNIT, Coefficient, total
from expcalc.kernel.forms import Form
from expcalc.kernel.like_terms import grouped
from expcalc.kernel.pieces import Piece, Powers, has_index
from expcalc.model.affine import ZERO, Affine, Linear

INDEX = "#k"
K = Affine.of(INDEX)
MAX_WRITTEN_OUT = 200  # terms of a sum, or factors of a quotient of factorials
MAX_FACTORIAL = 5_000


class Summand(NamedTuple):
    """`coefficient`, times the `powers`, the factorials of `above` over those of `below`, and any `other` factors."""

    coefficient: Coefficient
    powers: Powers = ()
    above: tuple[Affine, ...] = ()
    below: tuple[Affine, ...] = ()
    other: tuple[Form, ...] = ()

    def at(self, index: Affine) -> Summand:
        values = {INDEX: index}
        above, below = (tuple([x.substitute(values) for x in side]) for side in (self.above, self.below))
        powers = tuple([(base, exponent.substitute(values)) for base, exponent in self.powers])
        other = tuple([factor.substitute(values) for factor in self.other])
        return Summand(self.coefficient.substitute(values), powers, above, below, other)

    def times(self, factor: Coefficient) -> Summand:
        return self._replace(coefficient=self.coefficient * factor)

    @property
    def likeness(self) -> Hashable:
        """The same for two summands whose quotient is a rational function."""
        balance = Counter([x.linear for x in self.above])
        balance.subtract([x.linear for x in self.below])
        growth = {(base, exponent.linear) for base, exponent in self.exponents.items() if exponent.linear}
        return frozenset(growth), frozenset(item for item in balance.items() if all(item)), self.other

    @property
    def exponents(self) -> dict[Coefficient, Affine]:
        found: dict[Coefficient, Affine] = {}
        for base, exponent in self.powers:
            found[base] = found.get(base, ZERO) + exponent
        return {base: divmod(x, 2)[1] if base.key == "-1" else x for base, x in found.items()}


def common_factor(summands: Sequence[Summand]) -> tuple[Summand, list[Coefficient]]:
    """One summand with the coefficient 1, and the polynomial by which to multiply it to get each of `summands`."""
    require(len({summand.likeness for summand in summands}) == 1, "the terms are not alike")
    spend(len(summands))
    polynomials = [summand.coefficient for summand in summands]
    exponents = [summand.exponents for summand in summands]
    powers = []
    for base in dict.fromkeys(base for found in exponents for base in found):
        least = min((found.get(base, ZERO) for found in exponents), key=lambda x: x.constant)
        polynomials = [
            c * base ** (x.get(base, ZERO) - least).constant for c, x in zip(polynomials, exponents, strict=True)
        ]
        powers.append((base, least))
    above: list[Affine] = []
    below: list[Affine] = []
    for linear in dict.fromkeys(x.linear for summand in summands for x in summand.above + summand.below):
        tops = [[x.constant for x in summand.above if x.linear == linear] for summand in summands]
        bottoms = [[x.constant for x in summand.below if x.linear == linear] for summand in summands]
        if linear:
            constants = [c for found in tops + bottoms for c in found]
            low, high, most = min(constants), max(constants), max(map(len, tops))
            above += [Affine(low, linear)] * most
            below += [Affine(high, linear)] * (most - len(tops[0]) + len(bottoms[0]))
        for i, (top, bottom) in enumerate(zip(tops, bottoms, strict=True)):
            if not linear:
                polynomials[i] *= Coefficient.of(Fraction(_factorials(top), _factorials(bottom)))
                continue
            ranges = [(low, c) for c in top] + [(c, high) for c in bottom] + [(low, high)] * (most - len(top))
            polynomials[i] = prod((_quotient(linear, *ends) for ends in ranges), start=polynomials[i])
    return Summand(UNIT, tuple(powers), tuple(above), tuple(below), summands[0].other), polynomials


def _factorials(numbers: list[int]) -> int:
    require(all(0 <= x <= MAX_FACTORIAL for x in numbers), f"a binomial is past the limit of {MAX_FACTORIAL:,}")
    return prod(map(factorial, numbers))


def _quotient(linear: Linear, low: int, high: int) -> Coefficient:
    """(linear + high)! over (linear + low)!."""
    require(high - low <= MAX_WRITTEN_OUT, f"two binomials are more than the limit of {MAX_WRITTEN_OUT} apart")
    return prod((Coefficient.of(Affine(c, linear)) for c in range(low + 1, high + 1)), start=UNIT)


def add_up_to_zero(summands: Iterable[Summand]) -> bool:
    alike = grouped(summands, lambda summand: summand.likeness)
    return all(total(common_factor(group)[1]).vanishes() for group in alike)


class Stretch(NamedTuple):
    """For each of some expressions, the sum over `INDEX` from `first` to `last` of its polynomial times `term`."""

    first: Affine
    last: Affine
    term: Summand
    polynomials: tuple[Coefficient, ...]

    @property
    def ratio(self) -> tuple[Coefficient, Coefficient]:
        """Polynomials that are to each other as the next term is to this one, where both are in the range."""
        following, current = common_factor([self.term.at(K + 1), self.term])[1]
        return following, current


class Layout(NamedTuple):
    """Some expressions in one case of the parameters: for each its terms without a sum, and the sums of all."""

    singles: list[list[Summand]]
    stretches: list[Stretch]


def layout_of(case: Case, expressions: Sequence[Sequence[Piece]]) -> Layout:
    """Like sums are cut at each other's ends. A stretch is not empty, and one of a fixed length is written out."""
    layout = Layout([[] for _ in expressions], [])
    sums: list[tuple[int, Affine, Affine, Summand]] = []
    for i, piece in ((i, piece) for i, pieces in enumerate(expressions) for piece in pieces):
        require(len(piece.indices) <= 1, "only single sums can be added up")
        piece = with_binomials_in_range(piece.substitute(dict.fromkeys(piece.indices, K)))
        if not all(case.holds(x) for x in piece.cell.inequalities if not has_index(x)):
            continue
        if not piece.indices:
            layout.singles[i].append(_summand(piece))
        elif case.le(*(ends := _ends(case, piece))):
            sums.append((i, *ends, _summand(piece)))
    for alike in grouped(sums, lambda found: found[3].likeness):
        cuts = sorted(dict.fromkeys(x for _, a, b, _ in alike for x in (a, b + 1)), key=cmp_to_key(case.before))
        for first, last in ((a, b - 1) for a, b in pairwise(cuts) if case.le(a, b - 1)):
            present = [(i, x) for i, a, b, x in alike if case.le(a, first) and case.le(last, b)]
            if present and first.linear == last.linear:
                count = (last - first).constant + 1
                require(count <= MAX_WRITTEN_OUT, f"a sum is past the limit of {MAX_WRITTEN_OUT} terms to write out")
                for i, summand in present:
                    layout.singles[i] += [summand.at(first + k) for k in range(count)]
            elif present:
                term, found = common_factor([summand for _, summand in present])
                owners = [i for i, _ in present]
                each = (total(c for c, j in zip(found, owners, strict=True) if j == i) for i in range(len(expressions)))
                layout.stretches.append(Stretch(first, last, term, tuple(each)))
    return layout


def with_binomials_in_range(piece: Piece) -> Piece:
    """The same value, since a binomial is 0 elsewhere. The cell may have no point."""
    binomials = [factor.numbers for factor in piece.factors if factor.kind == "binomial"]
    return piece.within(piece.cell.plus(*(x for n, k in binomials for x in (k, n - k))))


def _ends(case: Case, piece: Piece) -> tuple[Affine, Affine]:
    bounds = [x for x in piece.cell.inequalities if has_index(x)]
    require(all(abs(x.coefficient(INDEX)) == 1 for x in bounds), "a range ends at a fraction")
    order = cmp_to_key(case.before)
    first = sorted((K - x for x in bounds if x.coefficient(INDEX) > 0), key=order)[-1]
    return first, sorted((K + x for x in bounds if x.coefficient(INDEX) < 0), key=order)[0]


def _summand(piece: Piece) -> Summand:
    binomials = [factor.numbers for factor in piece.factors if factor.kind == "binomial"]
    above, below = tuple([n for n, _ in binomials]), tuple([x for n, k in binomials for x in (k, n - k)])
    powers = tuple([(x, exponent * k) for base, exponent in piece.powers for x, k in _primes(base).items()])
    return Summand(piece.coefficient, powers, above, below, tuple([x for x in piece.factors if x.kind != "binomial"]))


def _primes(base: Coefficient) -> Mapping[Coefficient, int]:
    """A small positive number as powers of primes, so that 4^n is like 2^(2n)."""
    value = Fraction(0) if base.variables else base.monomials()[0][1]
    if value <= 0 or max(value.numerator, value.denominator) >> 64:
        return {base: 1}
    parts = ((1, value.numerator), (-1, value.denominator))
    return {Coefficient.of(int(prime)): sign * int(k) for sign, whole in parts for prime, k in fmpz(whole).factor()}
