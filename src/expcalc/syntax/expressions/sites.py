"""Reads parse trees as the sites of an event, and as sets of offsets."""

from __future__ import annotations

from typing import cast

from expcalc.model.affine import ONE, Affine
from expcalc.model.shapes import Offsets, Shape, Span
from expcalc.model.terms import Sites
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.functions import gives


def is_shape(form: ParseTree) -> bool:
    return form.kind == "set" or (form.kind == "call" and gives(form.parts[0].text, Shape))


def read_shape(reader: IndexReader, form: ParseTree) -> Shape:
    if not is_shape(form):
        hint = "a set is written {-1, 0, 2}, {0..4}, {(0,0), (1,0)}, square(k), rect(a, b) or diamond(r)"
        raise reader.error(form, f"`{reader.quote(form)}` is not a set of offsets", hint)
    if form.kind == "set":
        entries = read_entries(reader, form)
        if any(entry.high for entry in entries):
            raise reader.error(form, "a set of offsets has no bars", "a negative offset is written -1")
        return reader.note(Offsets(tuple([entry.span for entry in entries])), form)
    return cast(Shape, reader.call(form))


def read_entries(reader: IndexReader, brackets: ParseTree) -> tuple[Sites, ...]:
    entries: list[Sites] = []
    for form in brackets.items:
        if form.kind != "range":
            entry = _site(reader, form)
        elif form.parts[1].kind == "…":
            entry = continued(reader, form, entries, _site(reader, form.parts[0]), _site(reader, form.parts[2]))
        else:
            entry = _range(reader, form, _site(reader, form.parts[0]), _site(reader, form.parts[2]))
        reader.note(entry.span, form)
        entries.append(entry)
    return tuple(entries)


def counts_down(span: Span) -> bool:
    """Whether a reader would take `first, …, last` to run downwards, as in `k, …, 1`."""
    length = span.last - span.first
    return all(coefficient < 0 for _, coefficient in length.linear) if length.linear else length.constant < 0


def sets_the_step(before: Sites, entry: Sites) -> bool:
    """Whether in `before, first, …, last` a reader would take the step from the first two."""
    return before.high == entry.high and before.span.first == before.span.last and before.span.row == entry.span.row


def continued(reader: IndexReader, form: ParseTree, entries: list[Sites], first: Sites, last: Sites) -> Sites:
    """The range that dots stand for. It takes over the last of `entries` that lead up to it, as in `0, 1, …, n`."""
    entry = _range(reader, form, first, last)
    start, end = entry.span.first, entry.span.last
    # In a paper's formula, `k, …, 1` runs downwards.
    step = -ONE if form.token.in_math and counts_down(entry.span) and end - start != -ONE else ONE
    if step == ONE:
        _require_upward(reader, form, entry.span)
    if entries and sets_the_step(entries[-1], entry) and start - entries[-1].span.first != step:
        message = f"`{reader.quote(form)}` has two readings, since the site before it suggests a step other than 1"
        raise reader.error(form, message, f"for every site between the two, write {start}..{end}")
    while entries and sets_the_step(entries[-1], entry) and start - entries[-1].span.first == step:
        start = entries.pop().span.first
    low, high = (start, end) if step == ONE else (end, start)
    reader.note_dots(form, low, high)
    return Sites(Span(low, high, entry.span.row), entry.high)


def _range(reader: IndexReader, form: ParseTree, first: Sites, last: Sites) -> Sites:
    if first.high != last.high and (last.high or not form.parts or form.parts[1].kind == "…"):
        a, b = first.span.first, last.span.last
        raise reader.error(form, "only one end of this range has a bar", f"write {a}..{b} or ¬{a}..¬{b}")
    if first.span.row != last.span.row or any(end.span.first != end.span.last for end in (first, last)):
        raise reader.error(form, "a range must lie in one row", "write each row by itself, as in (0..3, 0), (0..3, 1)")
    return Sites(Span(first.span.first, last.span.last, first.span.row), first.high)


def _site(reader: IndexReader, form: ParseTree) -> Sites:
    high = form.kind == "bar"
    if high:
        form = form.parts[1]
    if form.kind != "group" or len(form.items) < 2:
        index = reader.index(form, "a site")
        return Sites(Span(index, index), high)
    if len(form.items) > 2:
        raise reader.error(form, "a site has one or two coordinates", "a bar covers one site or one range")
    column, row = form.items
    return Sites(Span(*read_ends(reader, column, "a site"), reader.index(row, "a site")), high)


def read_ends(reader: IndexReader, form: ParseTree, what: str) -> tuple[Affine, Affine]:
    """The two ends of a range of indices, or one index twice."""
    if form.kind != "range":
        index = reader.index(form, what)
        return index, index
    first, last = (reader.index(end, what) for end in form.parts[::2])
    if form.parts[1].kind == "…":
        _require_upward(reader, form, Span(first, last))
        reader.note_dots(form, first, last)
    return first, last


def _require_upward(reader: IndexReader, form: ParseTree, span: Span) -> None:
    if counts_down(span):
        hint = f"write the lower end first; the range {span.first}..{span.last} is empty when it is reversed"
        raise reader.error(form, f"`{reader.quote(form)}` seems to count down", hint)
