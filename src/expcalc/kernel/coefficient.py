"""Polynomials over the rationals in p, q, the parameters and the indices of sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from math import comb, prod
from typing import Any

from flint import fmpq_mpoly_ctx, fmpq_poly

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_DEGREE, require_bits
from expcalc.base.rationals import fraction, rational
from expcalc.model.affine import ZERO, Affine

MAX_PRODUCT_BITS = 2**28  # an estimate of the size of a product or power, made before it is formed
MAX_SUMMAND_DEGREE = 200
MAX_FACTORED_DEGREE = 500  # factoring has no bound on its time

Monomials = list[tuple[dict[str, int], Fraction]]


@lru_cache(maxsize=1024)
def _ring(names: tuple[str, ...]) -> Any:
    # FLINT takes only ASCII names.
    return fmpq_mpoly_ctx.get(tuple("v" + name.encode().hex() for name in names), "lex")


class Coefficient:
    """An immutable FLINT polynomial, in a ring whose sorted `names` include p and q."""

    def __init__(self, poly: Any, names: tuple[str, ...] = ("p", "q")) -> None:
        self._poly = poly
        self._names = names

    @staticmethod
    def of(value: int | Fraction | str | Affine) -> Coefficient:
        """A number, a variable by its name, or an index."""
        if isinstance(value, int | Fraction):
            return Coefficient(_ring(("p", "q")).constant(rational(value)))
        index = Affine.of(value)
        names = tuple(sorted({"p", "q", *index.variables}))
        ring = _ring(names)
        poly = sum((ring.gen(names.index(name)) * c for name, c in index.linear), ring.constant(index.constant))
        return Coefficient(poly, names)

    def _in(self, names: tuple[str, ...]) -> Any:
        return self._poly if names == self._names else self._poly.project_to_context(_ring(names))

    def _with(self, other: Coefficient) -> tuple[str, ...]:
        return self._names if self._names == other._names else tuple(sorted({*self._names, *other._names}))

    def __add__(self, other: Coefficient) -> Coefficient:
        names = self._with(other)
        return Coefficient(self._in(names) + other._in(names), names)

    def __neg__(self) -> Coefficient:
        return Coefficient(-self._poly, self._names)

    def __sub__(self, other: Coefficient) -> Coefficient:
        return self + -other

    def __mul__(self, other: Coefficient) -> Coefficient:
        if len(self._poly) > 1 or len(other._poly) > 1 or self._bits + other._bits > 1000:
            dense = 1
            for name in self._with(other):
                dense *= self.degree(name) + other.degree(name) + 1
            _require_small(min(dense, len(self._poly) * len(other._poly)), self._bits + other._bits)
        names = self._with(other)
        return Coefficient(self._in(names) * other._in(names), names)

    def __pow__(self, exponent: int) -> Coefficient:
        count = len(self._poly)
        dense = 1
        for name in self.variables:
            dense *= self.degree(name) * exponent + 1
        if count > 1 and exponent * int(self._poly.total_degree()) > MAX_DEGREE:
            raise LimitError(f"a polynomial is past the limit of degree {MAX_DEGREE:,}")
        terms = min(dense, comb(exponent + count - 1, exponent)) if count > 1 else 1
        _require_small(terms, exponent * (self._bits + max(count - 1, 0).bit_length()))
        return Coefficient(self._poly**exponent, self._names)

    def over(self, divisor: Coefficient) -> Coefficient | None:
        """The quotient, if it is exact."""
        names = self._with(divisor)
        quotient, remainder = divmod(self._in(names), divisor._in(names))
        return Coefficient(quotient, names) if remainder.is_zero() else None

    def gcd(self, other: Coefficient) -> Coefficient:
        names = self._with(other)
        return Coefficient(self._in(names).gcd(other._in(names)), names)

    def derivative(self) -> Coefficient:
        """With respect to p, where q is 1 - p."""
        by_p, by_q = (self._poly.derivative(self._names.index(name)) for name in "pq")
        return Coefficient(by_p - by_q, self._names)

    def __len__(self) -> int:
        return len(self._poly)

    def __bool__(self) -> bool:
        return not self._poly.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coefficient) and not self - other

    def __hash__(self) -> int:
        return hash(self.key)

    @cached_property
    def key(self) -> str:
        return str(self._poly)

    @cached_property
    def _bits(self) -> int:
        return max((c.height_bits() - 1 for c in self._poly.coeffs()), default=0)

    @cached_property
    def _degrees(self) -> dict[str, int]:
        return {name: int(d) for name, d in zip(self._names, self._poly.degrees(), strict=True) if d > 0}

    @property
    def variables(self) -> frozenset[str]:
        return frozenset(self._degrees)

    def degree(self, name: str) -> int:
        return self._degrees.get(name, 0)

    def monomials(self) -> Monomials:
        return [
            ({name: int(e) for name, e in zip(self._names, exponents, strict=True) if e}, fraction(c))
            for exponents, c in self._poly.terms()
        ]

    def by_powers(self, name: str) -> dict[int, Coefficient]:
        """The coefficient of each power of `name` that occurs."""
        if not self.degree(name):
            return {0: self}
        at = self._names.index(name)
        groups: dict[int, dict[tuple[int, ...], Any]] = {}
        for exponents, c in self._poly.terms():
            groups.setdefault(int(exponents[at]), {})[(*exponents[:at], 0, *exponents[at + 1 :])] = c
        return {k: Coefficient(_ring(self._names).from_dict(terms), self._names) for k, terms in groups.items()}

    def by_chances(self) -> list[tuple[int, int, Coefficient]]:
        """Each a and b for which p^a q^b occurs, with its coefficient."""
        return [(a, b, c) for a, row in self.by_powers("p").items() for b, c in row.by_powers("q").items()]

    def factored(self) -> list[tuple[Coefficient, int]]:
        """A number and polynomials, with their multiplicities. They are irreducible unless the degree is high."""
        is_small = not self or (self._poly // self._poly.term_content()).total_degree() <= MAX_FACTORED_DEGREE
        content, factors = self._poly.factor() if is_small else self._poly.factor_squarefree()
        parts = [(_ring(self._names).constant(content), 1), *factors]
        return [(Coefficient(poly, self._names), int(k)) for poly, k in parts if not poly.is_one()]

    def substitute(self, values: Mapping[str, Affine | Coefficient]) -> Coefficient:
        """Replace all the variables in `values` at once."""
        if self.variables.isdisjoint(values):
            return self
        images = [values[name] if name in values and self.degree(name) else name for name in self._names]
        polys = [image if isinstance(image, Coefficient) else Coefficient.of(image) for image in images]
        for name, poly in zip(self._names, polys, strict=True):
            if self.degree(name) > 100:
                poly ** self.degree(name)  # raises if the result would be too large
        names = tuple(sorted({name for poly in polys for name in poly._names}))
        return Coefficient(self._poly.compose(*(poly._in(names) for poly in polys), ctx=_ring(names)), names)

    def in_p(self) -> Coefficient:
        return self.substitute({"q": UNIT - P})

    def vanishes(self) -> bool:
        """Whether this is 0 when q = 1 - p."""
        if len(self._poly) <= 1 or not self.degree("q"):
            return not self
        # A common power of q may be vast, and makes no difference.
        return not Coefficient(self._poly // self._poly.term_content(), self._names).in_p()

    def equal_forms(self) -> Iterator[Coefficient]:
        """This polynomial, then the same with each term of one degree in p and q, where more signs are plain."""
        yield self
        if 0 < self.degree("p") + self.degree("q") <= MAX_SUMMAND_DEGREE:
            parts = self.in_p().by_powers("p")
            yield total(c * P**k * (P + Q) ** (max(parts) - k) for k, c in parts.items())

    def bases(self) -> list[tuple[Coefficient, int]]:
        """The factors of a polynomial in p and q that does not vanish, with q in place of p - 1."""
        found = []
        for factor, multiplicity in self.in_p().factored():
            found += [(x, multiplicity) for x in ([Q, -UNIT] if factor == P - UNIT else [factor])]
        number = prod((x**k for x, k in found if not x.variables), start=UNIT)
        signed = [-UNIT, -number] if number.monomials()[0][1] < 0 else [number]
        return [(x, 1) for x in signed if x != UNIT] + [(x, k) for x, k in found if x.variables]

    def summed(self, index: str, first: Affine, last: Affine) -> Coefficient:
        """The sum over `index` from `first` to `last`, which must be at least `first - 1`."""
        if self.degree(index) > MAX_SUMMAND_DEGREE:
            raise LimitError(f"a summand is past the limit of degree {MAX_SUMMAND_DEGREE} in its index")
        x = Coefficient.of(index)
        primitive = total(
            c * x**j * Coefficient.of(fraction(b) / (k + 1))
            for k, c in self.by_powers(index).items()
            for j, b in enumerate(fmpq_poly.bernoulli_poly(k + 1).coeffs())
        )
        return primitive.substitute({index: last + 1}) - primitive.substitute({index: first})

    def __repr__(self) -> str:
        return " + ".join(f"{c} {powers}" for powers, c in self.monomials()) or "0"


def as_index(monomials: Monomials) -> Affine | None:
    """A polynomial as an index, if it is linear with whole coefficients."""
    if any(sum(powers.values()) > 1 or c.denominator != 1 for powers, c in monomials):
        return None
    return sum((Affine.of(next((x for x in powers if powers[x]), 1)) * c.numerator for powers, c in monomials), ZERO)


def total(coefficients: Iterable[Coefficient]) -> Coefficient:
    """Adds in pairs, so that a long sum is not copied once for each term."""
    parts = list(coefficients) or [Coefficient.of(0)]
    while len(parts) > 1:
        parts = [parts[i] + parts[i + 1] if i + 1 < len(parts) else parts[i] for i in range(0, len(parts), 2)]
    return parts[0]


def _require_small(terms: int, bits: int) -> None:
    require_bits(bits)
    if terms * (bits + 512) > MAX_PRODUCT_BITS:
        raise LimitError(f"a polynomial is past the limit of {MAX_PRODUCT_BITS // 2**23} MiB")


UNIT = Coefficient.of(1)
P = Coefficient.of("p")
Q = Coefficient.of("q")
