"""Expressions, as they are written. The lower-case functions build them in the form that prints well."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Literal, TypeVar

from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.filters import Filter
from expcalc.model.layers import Layer
from expcalc.model.node import Node, reindexed, walk
from expcalc.model.shapes import Span

N = TypeVar("N", bound=Node)


class Term(Node):
    """The base class of expressions, whose values are numbers or polynomials in p."""


class Number(Term):
    """A rational that is not negative; `number` puts a `Neg` around the others."""

    value: Fraction


class Variable(Term):
    """A parameter, or the index of a sum."""

    name: str

    def free_variables(self, parts: list[Node | Affine]) -> frozenset[str]:
        return frozenset([self.name])


class Chance(Term):
    """The probability p that a site of the i.i.d. source is low, or with `high` the probability q = 1 - p."""

    high: bool

    def own_traits(self) -> tuple[Hashable, ...]:
        return ("iid",)


class Neg(Term):
    """The negative of a term."""

    term: Term


class Add(Term):
    """A sum of listed terms."""

    terms: tuple[Term, ...]


class Mul(Term):
    """A product of listed terms."""

    factors: tuple[Term, ...]


class Power(Term):
    """A term raised to an index. 0^0 is 1."""

    base: Term
    exponent: Affine


class Sum(Term):
    """`sum(index = first..last, body)`. It is 0 when `last < first`."""

    index: str
    first: Affine
    last: Affine
    body: Term

    def free_variables(self, parts: list[Node | Affine]) -> frozenset[str]:
        return self.first.variables | self.last.variables | (self.body.variables - {self.index})

    @property
    def bounds(self) -> tuple[Affine, Affine]:
        """What is at least 0 inside the sum."""
        return Affine.of(self.index) - self.first, self.last - Affine.of(self.index)


class Sites(Node):
    """One entry of an event, such as `3`, `¬1..¬i` or `¬(1,0)`."""

    span: Span
    high: bool


class Part(Node):
    """The entries of an event that lie on one layer: `(0, ¬1)_A`."""

    layer: Layer
    entries: tuple[Sites, ...]


class Event(Term):
    """The probability of one part, or of several joined by `&`."""

    parts: tuple[Part, ...]


class Phi(Term):
    """`phi(S)`, the transfer polynomial: the probability that the output of S on the i.i.d. source is low."""

    filter: Filter

    def own_traits(self) -> tuple[Hashable, ...]:
        return ("iid",)


class PhiAt(Term):
    """The transfer polynomial of `filter`, with `point` in place of p. Build it with `phi_at`."""

    filter: Filter
    point: Term

    def own_traits(self) -> tuple[Hashable, ...]:
        return ("iid",)


class Derivative(Term):
    """The derivative of `term` with respect to p, where q is 1 - p."""

    term: Term

    def own_traits(self) -> tuple[Hashable, ...]:
        return ("iid",)


class Binomial(Term):
    """The binomial coefficient of n and k. It is 0 unless 0 <= k <= n."""

    n: Affine
    k: Affine


class Rsp(Term):
    """`rsp(S, i)`: the probability that S selects the i-th smallest input. It is 0 past the size of the window."""

    filter: Filter
    rank: Affine


class Robustness(Term):
    """The lower or the upper order of robustness of a filter."""

    side: Literal["lower", "upper"]
    filter: Filter


class Call(Term):
    """A use of a definition with arguments. `schemes` says what it stands for."""

    scheme: Node | None
    arguments: tuple[Affine, ...]


class Let(Term):
    """A term under the name that a `let` gave it."""

    name: str
    term: Term


P = Chance(False)
Q = Chance(True)
_ZERO = Number(Fraction(0))
_ONE = Number(Fraction(1))


def number(value: int | Fraction) -> Term:
    return Number(Fraction(value)) if value >= 0 else Neg(Number(Fraction(-value)))


def neg(term: Term) -> Term:
    return term.term if isinstance(term, Neg) else term if term is _ZERO else Neg(term)


def add(*terms: Term) -> Term:
    """A flat sum without zeros."""
    flat = [x for term in terms for x in (term.terms if isinstance(term, Add) else (term,)) if x is not _ZERO]
    return Add(tuple(flat)) if len(flat) > 1 else flat[0] if flat else _ZERO


def mul(*factors: Term) -> Term:
    """A flat product without ones, with its sign in front."""
    unsigned = [factor.term if isinstance(factor, Neg) else factor for factor in factors]
    flat = [
        x for factor in unsigned for x in (factor.factors if isinstance(factor, Mul) else (factor,)) if x is not _ONE
    ]
    product = Mul(tuple(flat)) if len(flat) > 1 else flat[0] if flat else _ONE
    return neg(product) if sum(isinstance(factor, Neg) for factor in factors) % 2 else product


def power(base: Term, exponent: Affine) -> Term:
    return _ONE if exponent == ZERO else base if exponent == ONE else Power(base, exponent)


def phi_at(applied: Filter, point: Term) -> Term:
    return Phi(applied) if point is P else PhiAt(applied, point)


def index_term(index: Affine) -> Term:
    return add(*(mul(number(c), Variable(name)) for name, c in index.linear), number(index.constant))


def substitute(root: N, values: Mapping[str, Affine | int]) -> N:
    """`root` with indices for some of its free variables. A name keeps standing for its changed definition."""

    def special(node: Node) -> Node | None:
        if isinstance(node, Variable):
            return index_term(Affine.of(values[node.name]))
        if not isinstance(node, Sum):
            return None
        inner = {name: value for name, value in values.items() if name != node.index}
        brought_in = frozenset().union(*(Affine.of(value).variables for value in inner.values()))
        index = node.index
        while index in brought_in or (index != node.index and index in node.body.variables):
            index += "'"  # or the sum would capture a variable of a value
        if index == node.index and len(inner) == len(values):
            return None
        body = substitute(node.body, inner | {node.index: Affine.of(index)})
        return Sum(index, node.first.substitute(values), node.last.substitute(values), body)

    return reindexed(root, values, special)


def events_in(*roots: Node) -> list[Term]:
    """What keeps a term from being a plain formula: its events, and its values of filters."""
    found = (node for node in walk(*roots) if isinstance(node, Event | Phi | PhiAt | Rsp | Robustness | Call))
    return [node for node in found if not isinstance(node, Call) or "events" in node.traits]


def needs_iid(*roots: Node) -> bool:
    """Whether p, q or phi occurs."""
    return any("iid" in root.traits for root in roots)
