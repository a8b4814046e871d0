"""Works out the sums, products and powers in a term, given a way to find the value of each event."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from math import lgamma, log
from typing import Generic, TypeVar

from flint import fmpq, fmpz

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import MAX_BITS, require_bits
from expcalc.base.rationals import rational
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.algebra.univariate import Ring, Total, Value
from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.iid.event_probability import Probabilities
from expcalc.evaluation.iid.recursion import Recursion, require_few_terms
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work
from expcalc.model.affine import Affine
from expcalc.model.filters import Filter
from expcalc.model.node import Node, reindexed, walk
from expcalc.model.schemes import Scheme, scheme_of
from expcalc.model.terms import (
    Add,
    Binomial,
    Call,
    Chance,
    Derivative,
    Event,
    Let,
    Mul,
    Neg,
    Number,
    P,
    Phi,
    PhiAt,
    Power,
    Robustness,
    Rsp,
    Sum,
    Term,
    Variable,
    substitute,
)

R = TypeVar("R", bound=Ring)
N = TypeVar("N", bound=Node)


class _Scope(Generic[R]):
    """One pass through the body of a sum: the values of the indices, and the results that hold for as long."""

    def __init__(self, indices: dict[str, int], index: str = "", outer: _Scope[R] | None = None, left: int = 0) -> None:
        self.indices = indices
        self.index = index
        self.outer = outer
        self.left = left  # passes after this one
        self.known: dict[Term, R] = {}


class Arithmetic(Generic[R]):
    """Evaluates terms in a ring, such as the polynomials in p.

    `constant` brings a number into the ring, and `probability` gives p, q, or an event without variables.
    """

    def __init__(
        self, constant: Callable[[fmpq], R], probability: Callable[[Chance | Event], R], method: str, work: Work
    ) -> None:
        self._constant = constant
        self._probability = probability
        self._method = method
        self._work = work
        self._zero = constant(fmpq(0))
        self._terms = 0
        self._ranks: dict[Filter, list[fmpq]] = {}
        self._recursions: dict[Scheme, Recursion[R]] = {}
        self._shared: set[Node] = set()

    def values(self, *terms: Term) -> list[R]:
        for term in terms:
            for name in sorted(term.variables):
                int(Affine.of(name))  # raises the error that asks for a value
        self._terms = 0
        self._count_uses(*terms)
        scope: _Scope[R] = _Scope({})
        with deep_recursion():
            return [self._value(term, scope) for term in terms]

    def _count_uses(self, *roots: Node) -> None:
        uses = Counter([*roots, *(child for node in walk(*roots) for child in node.children)])
        self._shared.update(node for node, count in uses.items() if count > 1)

    def _value(self, term: Term, scope: _Scope[R]) -> R:
        self._work.spend(6)
        home = scope
        while home.outer is not None and home.index not in term.variables:
            home = home.outer
        if term in home.known:
            return home.known[term]
        value = self._compute(term, home)
        # Values can be large, so only those that will be asked for again are kept.
        if home is not scope or term in self._shared:
            home.known[term] = value
        return value

    def _compute(self, term: Term, scope: _Scope[R]) -> R:
        def number(index: Affine) -> int:
            return int(index.substitute(scope.indices))

        match term:
            case Number(value):
                return self._constant(rational(value))
            case Variable(name):
                return self._constant(fmpq(scope.indices[name]))
            case Let(_, inner):
                return self._value(inner, scope)
            case Neg(inner):
                return -self._value(inner, scope)
            case Mul(factors):
                product = self._value(factors[0], scope) if factors else self._constant(fmpq(1))
                for factor in factors[1:]:
                    product = product * self._value(factor, scope)
                return product
            case Power(base, exponent):
                if number(exponent) < 0:
                    raise ExpcalcError(f"the exponent {exponent} must be at least 0")
                return self._value(base, scope) ** number(exponent)
            case Add(terms):
                result = Total(self._zero)
                for item in terms:
                    result.add(self._value(item, scope))
                return result.value()
            case Sum(index, first, last, body):
                start, count = number(first), max(0, number(last - first) + 1)
                self._terms += count
                sure_to_come = 0 if scope.index in (last - first).variables else scope.left * count
                require_few_terms(self._terms + sure_to_come)
                result = Total(self._zero)
                for done in range(count):
                    if scope.outer is None:
                        report(done / count, "adding up a sum")
                    inner_scope = _Scope({**scope.indices, index: start + done}, index, scope, count - done - 1)
                    result.add(self._value(body, inner_scope))
                return result.value()
            case Binomial(n, k):
                return self._constant(fmpq(binomial(number(n), number(k), self._work)))
            case Chance() | Event():
                return self._probability(self._closed(term, scope))
            case Phi(inner_filter):
                return self._probability(filter_measures.low_output(self._closed(inner_filter, scope)))
            case PhiAt(inner_filter, point):
                phi = filter_measures.phi(self._closed(inner_filter, scope), self._method, self._work)
                return self._value_at(phi.coeffs(), self._value(point, scope))
            case Call(_, arguments):
                return self._recursion(scheme_of(term)).value(tuple(map(number, arguments)))
            case Derivative(inner):
                slope = self._in_p.values(substitute(inner, scope.indices))[0].expanded().derivative()
                return self._value_at(slope.coeffs() or [fmpq(0)], self._probability(P))
            case Robustness(side, inner_filter):
                lower, upper = filter_measures.robustness(self._closed(inner_filter, scope), self._work)
                return self._constant(fmpq({"lower": lower, "upper": upper}[side]))
            case Rsp(inner_filter, rank):
                return self._constant(self._rank_probability(self._closed(inner_filter, scope), number(rank)))
        raise ExpcalcError(f"{type(term).__name__} is not an expression")

    def _recursion(self, scheme: Scheme) -> Recursion[R]:
        if scheme not in self._recursions:
            for branch in scheme.branches:
                self._count_uses(branch.body)
            self._recursions[scheme] = Recursion(scheme, lambda body, at: self._value(body, _Scope(at)), self._work)
        return self._recursions[scheme]

    @cached_property
    def _in_p(self) -> Arithmetic[Value]:
        """A derivative needs the whole polynomial, whatever the ring is."""
        inner = polynomial_arithmetic(self._method, self._work)
        inner._in_p = inner  # so that a recursion through derivatives shares its values at every depth
        return inner

    def _value_at(self, coefficients: list[fmpq], point: R) -> R:
        """Pairs neighbours and squares the point, since Horner's rule would pass over a long result once a degree."""
        values = list(map(self._constant, coefficients))
        while len(values) > 1:
            values = [
                values[k] + values[k + 1] * point if k + 1 < len(values) else values[k]
                for k in range(0, len(values), 2)
            ]
            point = point * point if len(values) > 1 else point
        return values[0]

    def _closed(self, node: N, scope: _Scope[R]) -> N:
        if node.variables:
            self._work.spend(40 * node.depth)
        return reindexed(node, scope.indices)

    def _rank_probability(self, of: Filter, rank: int) -> fmpq:
        if of not in self._ranks:
            size = len(filter_measures.window(of, self._work))
            phi = filter_measures.phi(of, self._method, self._work)
            self._ranks[of] = [rational(chance) for chance in filter_measures.rank_probabilities(phi, size, self._work)]
        return self._ranks[of][rank - 1] if 1 <= rank <= len(self._ranks[of]) else fmpq(0)


def polynomial_arithmetic(method: str, work: Work, at: fmpq | None = None) -> Arithmetic[Value]:
    """Evaluates terms on an i.i.d. source: as polynomials in p, or with `at` as numbers."""
    probabilities = Probabilities(method, work, at)

    def probability(term: Chance | Event) -> Value:
        if isinstance(term, Event):
            return probabilities.of(term)
        return probabilities.q if term.high else probabilities.p

    return Arithmetic(lambda number: Value.constant(number, work), probability, method, work)


def binomial(n: int, k: int, work: Work) -> fmpz:
    """It is 0 unless 0 <= k <= n. Its size is found first."""
    k = min(k, n - k)
    if k < 0:
        return fmpz(0)
    require_bits(k if k <= MAX_BITS else MAX_BITS + 1)  # it is at least 2^k
    bits = (k * log(n - k + 1) - lgamma(k + 1)) / log(2)  # a lower bound that is close
    require_bits(bits)
    work.spend(2 + (k + max(0, int(bits))) // 20)
    return fmpz.bin_uiui(n, k) if n < 1 << 31 else fmpz(n - k + 1).rising(k) // fmpz(1).rising(k)
