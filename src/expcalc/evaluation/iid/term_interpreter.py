"""Works out the sums, products and powers in a term, given a way to find the value of each event."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from math import lgamma, log
from typing import Generic, TypeVar

from flint import fmpq, fmpq_poly, fmpz

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_BITS, MAX_SITES, require_bits
from expcalc.base.rationals import rational
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.algebra.univariate import Ring, Total, Value
from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.iid.event_probability import Probabilities
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work
from expcalc.model.affine import Affine
from expcalc.model.filters import Filter
from expcalc.model.node import Node, postorder, reindexed, walk
from expcalc.model.schemes import unrolled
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
        self._calls: dict[Call, R] = {}
        self._uses: Counter[Node] = Counter()

    def values(self, *terms: Term) -> list[R]:
        for term in terms:
            for name in sorted(term.variables):
                int(Affine.of(name))  # raises the error that asks for a value
        self._uses = Counter([*terms, *(child for node in walk(*terms) for child in node.children)])
        scope: _Scope[R] = _Scope({})
        with deep_recursion():
            return [self._value(term, scope) for term in terms]

    def _value(self, term: Term, scope: _Scope[R]) -> R:
        self._work.spend(6)
        home = scope
        while home.outer is not None and home.index not in term.variables:
            home = home.outer
        if term in home.known:
            return home.known[term]
        value = self._compute(term, home)
        # Values can be large, so only those that will be asked for again are kept.
        if home is not scope or self._uses[term] > 1:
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
                if self._terms + sure_to_come > MAX_SITES:
                    raise LimitError(f"sums are past the limit of {MAX_SITES:,} terms")
                result = Total(self._zero)
                for done in range(count):
                    if scope.outer is None:
                        report(done / count, "adding up a sum")
                    inner_scope = _Scope({**scope.indices, index: start + done}, index, scope, count - done - 1)
                    result.add(self._value(body, inner_scope))
                return result.value()
            case Binomial(n, k):
                return self._constant(fmpq(_binomial(number(n), number(k), self._work)))
            case Chance() | Event():
                return self._probability(self._closed(term, scope))
            case Phi(inner_filter):
                return self._probability(filter_measures.low_output(self._closed(inner_filter, scope)))
            case PhiAt(inner_filter, point):
                phi = filter_measures.phi(self._closed(inner_filter, scope), self._method, self._work)
                return self._value_at(phi.coeffs(), self._value(point, scope))
            case Call():
                return self._called(self._closed(term, scope))
            case Derivative(inner):
                slope = self._polynomial(substitute(inner, scope.indices)).derivative()
                return self._value_at(slope.coeffs() or [fmpq(0)], self._probability(P))
            case Robustness(side, inner_filter):
                lower, upper = filter_measures.robustness(self._closed(inner_filter, scope), self._work)
                return self._constant(fmpq({"lower": lower, "upper": upper}[side]))
            case Rsp(inner_filter, rank):
                return self._constant(self._rank_probability(self._closed(inner_filter, scope), number(rank)))
        raise ExpcalcError(f"{type(term).__name__} is not an expression")

    def _called(self, wanted: Call) -> R:
        """Each value is worked out once, after those that it needs, so a long recursion takes no stack."""
        pending = [wanted]
        while pending:
            if pending[-1] in self._calls:
                pending.pop()
                continue
            self._work.spend(60)
            body = unrolled(pending[-1])
            if missing := [call for call in _calls_in(body, pending[-1].scheme) if call not in self._calls]:
                self._work.spend(20 * len(missing))
                pending += missing
            else:
                self._calls[pending[-1]] = self._value(body, _Scope({}))
        return self._calls[wanted]

    def _polynomial(self, term: Term) -> fmpq_poly:
        """A derivative needs the whole polynomial, whatever the ring is."""
        return polynomial_arithmetic(self._method, self._work).values(term)[0].expanded()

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


def _calls_in(term: Term, scheme: Node | None) -> Iterator[Call]:
    """The calls of `scheme` in a term without variables, with its sums written out."""
    for node in postorder(
        [term], lambda x: () if isinstance(x, Sum) else [y for y in x.children if isinstance(y, Term)]
    ):
        if isinstance(node, Call) and node.scheme is scheme:
            yield node
        elif isinstance(node, Sum) and any(part is scheme for part in walk(node)):
            if int(node.last - node.first) > MAX_SITES:
                raise LimitError(f"sums are past the limit of {MAX_SITES:,} terms")
            for index in range(int(node.first), int(node.last) + 1):
                yield from _calls_in(substitute(node.body, {node.index: index}), scheme)


def _binomial(n: int, k: int, work: Work) -> fmpz:
    k = min(k, n - k)
    if k < 0:
        return fmpz(0)
    require_bits(k if k <= MAX_BITS else MAX_BITS + 1)  # it is at least 2^k
    bits = (k * log(n - k + 1) - lgamma(k + 1)) / log(2)  # a lower bound that is close
    require_bits(bits)
    work.spend(2 + (k + max(0, int(bits))) // 20)
    return fmpz.bin_uiui(n, k) if n < 1 << 31 else fmpz(n - k + 1).rising(k) // fmpz(1).rising(k)
