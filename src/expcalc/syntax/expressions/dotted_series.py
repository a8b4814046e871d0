"""Reads a series written with dots, such as `2 + 3 + … + n`, as a sum.

A term is taken apart into its features: its coefficient, its exponents, and the ends of its blocks of sites. The dots
are read only if each feature goes up or down by a fixed step, from the terms before them to the term after them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import chain, count
from math import gcd

from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.shapes import Span
from expcalc.model.terms import (  # fmt: skip
    Binomial,
    Event,
    Mul,
    Neg,
    Part,
    Power,
    Sites,
    Sum,
    Term,
    index_term,
    mul,
    power,
)
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.parsing.parser import ParseTree

Features = dict[Hashable, Affine]
Change = Callable[[Hashable, Affine], Affine]


def with_series(reader: IndexReader, summands: Sequence[Term | ParseTree]) -> list[Term]:
    """`summands`, in which dots are a `ParseTree`, with each series as one sum."""
    terms: list[Term] = []
    pending = list(reversed(summands))
    while pending:
        item = pending.pop()
        if isinstance(item, Term):
            terms.append(item)
        elif not (terms and pending and isinstance(last := pending.pop(), Term)):
            raise reader.error(item, "these dots do not stand between two terms", "write sum(i = 0..n, e)")
        elif (series := _Series(reader, last).summed(item, terms, pending)) is None:
            hint = "give two terms before the dots, or write sum(i = 0..n, e)"
            raise reader.error(item, "the terms that these dots stand for are not plain from their neighbours", hint)
        else:
            terms.append(series)
    return terms


class _Series:
    """Finds the general term of a dotted series from the terms around the dots, and makes the sum."""

    def __init__(self, reader: IndexReader, last: Term) -> None:
        self.reader = reader
        self.last = last
        self.end = self._features(last)

    def summed(self, dots: ParseTree, before: list[Term], after: list[Term | ParseTree]) -> Term | None:
        """The sum. It takes the terms that belong to it off the ends of `before` and `after`."""
        start = self._features(before[-1])
        rise = _difference(self.end, start)
        step = self._step(start, rise, self._features(before[-2]) if before[1:] else None)
        key = next(iter(step), None)
        if key is None:
            return None
        last = divmod(rise.get(key, ZERO), step[key].constant)[0]
        goes_on = any(c > 0 for _, c in last.linear) or (not last.linear and last.constant > 0)
        if not goes_on or rise != {key: last * x.constant for key, x in step.items()}:
            return None

        # A term may lack a factor that the others have, as the last of p^n + p^(n-1) q + … + q^n does.
        model, place = (before[-1], ZERO) if start.keys() - self.end.keys() else (self.last, last)

        def at(j: Affine) -> Term:
            return self._rebuilt(model, lambda key, x: x + (j - place) * step.get(key, ZERO).constant)

        if self._features(at(last)) != self.end:
            return None
        first = 1
        while before and self._features(before[-1]) == self._features(at(Affine(first - 1))):
            before.pop()
            first -= 1
        if first == 1:
            return None
        end = last
        while after and isinstance(after[-1], Term) and self._features(after[-1]) == self._features(at(end + 1)):
            after.pop()
            end += 1
        self.reader.note_dots(dots, Affine(first), end)
        taken = self.last.variables | self.reader.names.keys()
        name = next(x for x in chain("jik", (f"j{k}" for k in count(1))) if x not in taken)
        # The index runs as the first feature that goes up by 1 does, which is how a person would write it.
        offset = next((start.get(key, ZERO) for key, x in step.items() if x == ONE), Affine(-first))
        return Sum(name, offset + first, offset + end, at(Affine.of(name) - offset))

    def _step(self, start: Features, rise: Features, earlier: Features | None) -> Features:
        """From the two terms before the dots, or where only one is like the last, steps of 1."""
        if earlier is not None and earlier.keys() <= self.end.keys() | start.keys() and self._is_alike(earlier):
            step = _difference(start, earlier)
            return {} if any(x.linear for x in step.values()) else step
        sizes = [x.linear[0][1] if x.linear else x.constant for x in rise.values()]
        has_stride = any(gcd(*(c for _, c in x.linear)) > 1 for x in rise.values())
        may_have_stride = list(rise) == ["factor"] and not rise["factor"].linear and abs(start["factor"].constant) > 1
        if has_stride or may_have_stride:
            return {}
        return {key: Affine(1 if size > 0 else -1) for key, size in zip(rise, sizes, strict=True)}

    def _is_alike(self, earlier: Features) -> bool:
        """Whether a term has all the blocks of sites that the last has, without which it shows no step."""
        return all(key in earlier for key in self.end if isinstance(key, tuple) and key[0] == "sites")

    def _features(self, term: Term) -> Features:
        found: Features = {}

        def note(key: Hashable, index: Affine) -> Affine:
            found[key] = found.get(key, ZERO) + index
            return index

        self._rebuilt(term, note)
        return {key: x for key, x in found.items() if x != ZERO or not (isinstance(key, tuple) and key[0] == "power")}

    def _rebuilt(self, term: Term, change: Change) -> Term:
        """`term` with each feature replaced by what `change` makes of it."""
        sign, term = (-1, term.term) if isinstance(term, Neg) else (1, term)
        coefficient, factors = Affine(sign), []
        for factor in term.factors if isinstance(term, Mul) else (term,):
            index = self.reader.whole_index(factor)
            if isinstance(factor, Power) and not factor.exponent.linear and self.reader.whole_index(factor.base):
                moved = change(("base", factor.exponent), self.reader.whole_index(factor.base) or ZERO)
                factors.append(power(index_term(moved), factor.exponent))
            elif index is not None and not (index.linear and coefficient.linear):
                coefficient = coefficient * index.constant if coefficient.linear else index * coefficient.constant
            elif isinstance(factor, Binomial):
                factors.append(Binomial(change(("top",), factor.n), change(("bottom",), factor.k)))
            elif isinstance(factor, Event):
                factors.append(Event(tuple(_rebuilt_part(part, len(factors), change) for part in factor.parts)))
            else:
                base, exponent = (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, ONE)
                factors.append(power(base, change(("power", base), exponent)))
        return mul(index_term(change("factor", coefficient)), *factors)


def _rebuilt_part(part: Part, position: int, change: Change) -> Part:
    entries = []
    for i, entry in enumerate(_blocks(part.entries)):
        key = "sites", position, part.layer, i, entry.high, entry.span.row
        ends = change((*key, "first"), entry.span.first), change((*key, "last"), entry.span.last)
        entries.append(Sites(Span(*ends, entry.span.row), entry.high))
    return Part(part.layer, tuple(entries))


def _blocks(entries: Sequence[Sites]) -> list[Sites]:
    """In the order written, without empty ranges, and with neighbours of one colour taken together."""
    blocks: list[Sites] = []
    for entry in entries:
        span = entry.span
        if span.last - span.first == -ONE:
            continue
        if blocks and (blocks[-1].high, blocks[-1].span.row) == (entry.high, span.row):
            before = blocks[-1].span
            if ONE in (span.first - before.last, before.first - span.last):
                low, high = (before, span) if span.first - before.last == ONE else (span, before)
                entry = Sites(Span(low.first, high.last, span.row), blocks.pop().high)
        blocks.append(entry)
    return blocks


def _difference(a: Features, b: Features) -> Features:
    return {key: x for key in a | b if (x := a.get(key, ZERO) - b.get(key, ZERO)) != ZERO}
