"""Reads parse trees as terms: numbers, events, sums, products and calls of functions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import assert_never, cast

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_DIGITS
from expcalc.model.affine import Affine
from expcalc.model.layers import Layer
from expcalc.model.terms import (
    Chance,
    Event,
    Let,
    Number,
    Part,
    Sum,
    Term,
    add,
    neg,
    power,
)
from expcalc.syntax.expressions.dotted_series import with_series
from expcalc.syntax.expressions.filters import is_stage, read_filter, read_layer, read_stages, read_weights
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.probabilities import is_site_value, read_probability
from expcalc.syntax.expressions.products import read_product
from expcalc.syntax.expressions.sites import is_shape, read_ends, read_entries, read_shape
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.functions import Argument, Kind
from expcalc.syntax.words.numerals import integer_of


class Reader(IndexReader):
    """Reads a parse tree as a term. It passes filters and layers to `filters`, and sites to `sites`."""

    def term(self, form: ParseTree) -> Term:
        if form.kind == "product" and (not is_stage(self, form) or isinstance(self.names.get(form.token.text), Layer)):
            return read_product(self, form.parts)
        return read_product(self, [form]) if form.kind in ("NAME", "call", "power") else self.factor(form)

    def factor(self, form: ParseTree) -> Term:
        parts = form.parts
        match form.kind:
            case "NUMBER":
                return self._number(form)
            case "NAME" if not is_stage(self, form) and not is_site_value(self, form):
                return self._named(form)
            case "expr":
                return self._summands(parts)
            case "signed":
                return self._signed(*parts)
            case "joint":
                return self._joint(parts[::2])
            case "power" if not is_stage(self, form):
                return self.note(power(self.term(parts[0]), self.exponent(form)), form)
            case "group":
                self._doubt_floor(form)
                return self.term(self.only_item(form))
            case "event" if not is_site_value(self, form):
                return Event((self._part(form),))
            case "probability":
                return read_probability(self, form)
            case "sum" if parts[0].text == "sum":
                return self._sum(form)
            case "call" if self.gives(parts[0].text, Term):
                return cast(Term, self.call(form))
        raise self._not_a_term(form)

    def argument(self, wanted: Argument, name: ParseTree, forms: Sequence[ParseTree]) -> object:
        form = forms[0]
        match wanted.kind:
            case Kind.TERM:
                return self.term(form)
            case Kind.FILTER:
                return read_filter(self, form)
            case Kind.SHAPE:
                return read_shape(self, form)
            case Kind.INDEX:
                return self.index(form, wanted.what)
            case Kind.EXTENT:
                return read_shape(self, form) if is_shape(form) else self.index(form, wanted.what)
            case Kind.WEIGHTS:
                return read_weights(self, forms)
            case Kind.STAGES:
                return read_stages(self, name, forms)
        assert_never(wanted.kind)

    def _doubt_floor(self, form: ParseTree) -> None:
        if form.token.in_math and re.fullmatch(
            r"\[\s*(?:\\[dt]?frac\b[^][+]*|\w+\s*/\s*\d+)\s*(?:\\right)?\]", self.quote(form)
        ):
            self.doubt(form, f"`{self.quote(form)}`", "a fraction", "its whole part", "write ( ) to group")

    def _summands(self, parts: Sequence[ParseTree]) -> Term:
        summands: list[Term | ParseTree] = [self.term(parts[0])]
        for i in range(1, len(parts), 2):
            sign, part = parts[i : i + 2]
            if part.kind != "ELLIPSIS":
                summands.append(self._signed(sign, part))
            elif any(other.kind != sign.kind for other in parts[max(1, i - 2) : i + 3 : 2]):
                raise self.error(part, "the signs around these dots differ", "write sum(i = 0..n, e)")
            else:
                summands.append(part)
        return add(*with_series(self, summands))

    def _number(self, form: ParseTree) -> Term:
        whole, _, decimals = form.text.partition(".")
        if len(whole + decimals) > MAX_DIGITS:
            raise LimitError(f"a number is past the limit of {MAX_DIGITS:,} digits", self.text.place(form.start))
        return Number(Fraction(integer_of(whole + decimals), 10 ** len(decimals)))

    def _named(self, form: ParseTree) -> Term:
        value = self.look_up(form)
        if not isinstance(value, Term):
            raise self._not_a_term(form)
        if isinstance(value, Chance):
            self.require_iid(form)
        return value

    def _signed(self, sign: ParseTree, form: ParseTree) -> Term:
        return neg(self.term(form)) if sign.kind == "-" else self.term(form)

    def _joint(self, operands: Sequence[ParseTree]) -> Event:
        parts: list[Part] = []
        for form in operands:
            term = written = self.term(form)
            while isinstance(term, Let):
                term = term.term
            if not isinstance(term, Event):
                hint = "for a power or a multiple of a joint event, put the whole of it in brackets"
                raise self.error(form, f"`&` joins events, and `{self.quote(form)}` is not one", hint)
            # A name brings in only new parts, or each `let` could double the last.
            known = set() if term is written else set(parts)
            parts += [part for part in term.parts if part not in known]
        return Event(tuple(parts))

    def _part(self, form: ParseTree) -> Part:
        sites, _, subscript = form.parts
        layer = read_layer(self, self.only_item(subscript) if subscript.kind == "set" else subscript)
        entries = read_entries(self, sites)
        is_overlined = bool(entries) and sites.start == sites.items[0].start  # it has no brackets but the bar's own
        span = entries[0].span if entries else None
        could_be_two = span and span.row is not None and span.row != span.first and 2 not in layer.traits
        if is_overlined and (could_be_two or len(entries) > 1 or (span and span.first != span.last)):
            one = "one high site of the plane" if could_be_two else "that each site is high"
            self.doubt(form, f"`{self.quote(form)}`", one, "the complement of an event", "bar each site by itself")
        return Part(layer, entries)

    def _sum(self, form: ParseTree) -> Term:
        _, _, name, _, bounds, _, body, _ = form.parts
        index = self.fresh(name)
        first, last = read_ends(self, bounds, "a bound of a sum")
        with self.binding(index, Affine.of(index) - first, last - Affine.of(index)):
            term = self.term(body)
        return self.note(Sum(index, first, last, term), form)

    def _not_a_term(self, form: ParseTree) -> ExpcalcError:
        written = self.quote(form)
        if isinstance(self.names.get(form.text), Layer):
            return self.error(form, f"{written} is a layer, not a number", f"an event on it is written (0)_{written}")
        if is_site_value(self, form):
            hint = f"the probability that it is low is P({written} <= {self.threshold})"
            return self.error(form, f"`{written}` is the value at a site, not a number", hint)
        if form.kind in ("join", "ELLIPSIS"):
            hint = "| stands only in a formula such as stack(x[0] | x[1])" if form.parts else "write sum(i = 0..n, e)"
            return self.error(form, f"`{written}` is not an expression", hint)
        if is_stage(self, form):
            hint = "the probability that a filter S gives a low value is phi(S)"
            return self.error(form, f"`{written}` is a filter, but an expression is needed here", hint)
        if form.kind in ("bar", "range"):
            return self.error(form, f"`{written}` belongs among the sites of an event, as in (0, ¬1..¬3)_X")
        return self.error(form, f"`{written}` is a set, but an expression is needed here", "group with ( ) or [ ]")
