"""Reads what is said of the values at sites, as in `X_i ∨ … ∨ X_{i+n}` and `P(Y_0, Y_1 <= t, B_2 > t)`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.filters import Dilate, Erode, Operation, Shift
from expcalc.model.layers import Combined, Filtered, Layer
from expcalc.model.shapes import Offsets, Span
from expcalc.model.terms import Event, Part, Sites
from expcalc.syntax.expressions.filters import is_stage, read_layer
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.sites import continued, read_ends
from expcalc.syntax.expressions.subscripts import base_of, subscript_of
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.vocabulary import FAMILIES

_MIRRORED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<", "=": "="}


class Stretch(NamedTuple):
    """One site of a layer, or a range of its sites, as in `X_0, …, X_n`."""

    layer: Layer
    sites: Sites

    def seen_from(self, x: Affine, row: Affine | None) -> Layer:
        """The layer whose site (x, row) is the first site of this."""
        span = self.sites.span
        dx, drow = span.first - x, None if span.row is None else span.row - (row or ZERO)
        return self.layer if dx == ZERO and drow in (None, ZERO) else Filtered(Shift(dx, drow), self.layer)


def is_site_value(reader: IndexReader, form: ParseTree) -> bool:
    """Whether `form` begins like the value of a layer at a site. C_n alone is the filter, whatever C is."""
    is_alone = form.kind == "NAME"
    while (operands := _operands(form)[1]) or (form.kind == "group" and form.items):
        form = operands[0] if operands else form.items[0]
    if form.kind == "event":
        return is_stage(reader, form.parts[0])
    if form.kind == "sum":
        return form.parts[0].text != "sum"
    base = base_of(form.text)
    is_site = base != form.text and form.text not in reader.names and isinstance(reader.names.get(base), Layer)
    return is_site and not (base in reader.templates or (is_alone and base in FAMILIES))


def read_site_value(reader: IndexReader, form: ParseTree) -> Stretch:
    """A value made from sites by max and min, as one site of a layer."""
    if form.kind == "group":
        return read_site_value(reader, reader.only_item(form))
    operation, stretches = _extreme(reader, form, False)
    if operation:
        return _combined(operation, stretches)
    if form.kind == "event":
        group, _, subscript = form.parts
        layer, coordinates = read_layer(reader, group), subscript.items if subscript.kind == "set" else [subscript]
    elif (coordinates := subscript_of(form, reader.text)) and form.text not in reader.names:
        layer = read_layer(reader, ParseTree(form.token._replace(text=base_of(form.text), subscript=())))
    else:
        hint = "a site of a layer is written X_0, X_{i+1}, X_{(0,1)} or (S X)_i"
        raise reader.error(form, f"`{reader.quote(form)}` is not the value at a site", hint)
    if [len(x.items) for x in coordinates if x.kind == "group"] == [1] and len(coordinates) == 1:
        reader.doubt(form, f"`{reader.quote(form)}`", "a site", "an order statistic", "write a site without brackets")
    if any(x.kind == "NUMBER" and x.text.startswith("0") and x.text != "0" for x in coordinates):
        raise reader.error(form, f"`{reader.quote(form)}` has two readings", "a site of the plane is written X_{0,1}")
    coordinates = coordinates_in(coordinates)
    if len(coordinates) not in (1, 2):
        raise reader.error(form, "a site has one or two coordinates")
    x, *row = (reader.index(coordinate, "a site") for coordinate in coordinates)
    return Stretch(layer, Sites(reader.note(Span(x, x, *row), form), False))


def coordinates_in(subscript: Sequence[ParseTree]) -> Sequence[ParseTree]:
    """`(i, j)` and `i, j` are the same subscript."""
    return subscript[0].items if len(subscript) == 1 and subscript[0].kind == "group" else subscript


def read_probability(reader: IndexReader, form: ParseTree) -> Event:
    """Each value with no relation of its own shares the next one."""
    listed: list[tuple[ParseTree, bool | None]] = []
    waiting: list[ParseTree] = []
    for outcome in form.parts[2:-1:2]:
        if len(outcome.parts) == 1:
            waiting.append(outcome.parts[0])
            continue
        for value, high in _compared(reader, outcome.parts):
            listed += [(x, high) for x in (*waiting, value)]
            waiting = []
    if waiting:
        message = f"`{reader.quote(waiting[-1])}` is compared with nothing"
        raise reader.error(waiting[-1], message, f"write P(X_0 <= {reader.threshold}, X_1 > {reader.threshold})")
    stretches = _stretches(reader, [(value, bool(high)) for value, high in listed], None)
    groups = groupby(stretches, lambda stretch: stretch.layer)
    return Event(tuple(Part(layer, tuple(stretch.sites for stretch in same)) for layer, same in groups))


def _compared(reader: IndexReader, parts: Sequence[ParseTree]) -> Iterator[tuple[ParseTree, bool]]:
    """Each value that a chain such as `X_0 <= t < X_1` compares with the threshold, and whether it is high."""
    for left, sign, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        is_mirrored = left.text == reader.threshold
        value, threshold = (right, left) if is_mirrored else (left, right)
        reader.require_threshold(threshold)
        relation = _MIRRORED[sign.kind] if is_mirrored else sign.kind
        if relation not in ("<=", ">"):
            t = reader.threshold
            message = f"`{relation} {t}` is not the same event as `<= {t}` or `> {t}`, since a value may equal {t}"
            raise reader.error(sign, message, f"the calculus has only low sites, <= {t}, and high ones, > {t}")
        yield value, relation == ">"


def _operands(form: ParseTree) -> tuple[Operation | None, Sequence[ParseTree]]:
    if form.kind in ("join", "joint") and all(sign.text in "∨∧" for sign in form.parts[1::2]):
        return "max" if form.kind == "join" else "min", form.parts[::2]
    if form.kind == "call" and form.parts[0].text in ("max", "min"):
        items = [x for item in form.parts[1].items for x in (item.parts if item.kind == "range" else [item])]
        return "max" if form.parts[0].text == "max" else "min", items
    return None, ()


def _extreme(reader: IndexReader, form: ParseTree, high: bool) -> tuple[Operation | None, list[Stretch]]:
    """If `form` is a max or a min, which of them, and the sites that it reads, in the colour `high`."""
    operation, operands = _operands(form)
    if operation:
        return operation, _stretches(reader, [(operand, high) for operand in operands], operation)
    if form.kind != "sum" or form.parts[0].text == "sum":
        return None, []
    kind, _, name, _, bounds, _, body, _ = form.parts
    index, (first, last) = reader.fresh(name), read_ends(reader, bounds, "a bound")
    with reader.binding(index):
        layer, sites = read_site_value(reader, body)
    x, row = sites.span.first, sites.span.row
    if abs(x.coefficient(index)) != 1 or index in layer.variables | (row or ZERO).variables:
        raise reader.error(body, f"`{reader.quote(body)}` must move along its row by one site with each {index}")
    ends = [x.substitute({index: end}) for end in (first, last)][:: x.coefficient(index)]
    return "max" if kind.text == "max" else "min", [Stretch(layer, Sites(Span(ends[0], ends[1], row), high))]


def _stretches(
    reader: IndexReader, values: Sequence[tuple[ParseTree, bool]], within: Operation | None
) -> list[Stretch]:
    """The sites of a list, with its dots read as ranges. `within` is the max or min that the list is of, if any."""
    result: list[Stretch] = []
    dots = None
    for form, high in values:
        if form.kind in ("ELLIPSIS", "…", ".."):
            dots = form
            continue
        # A max is low, and a min high, when all that it reads is.
        spreads = within is None and _operation_of(form) == ("min" if high else "max")
        found = _extreme(reader, form, high)[1] if spreads else []
        if not found:
            layer, sites = read_site_value(reader, form)
            found = [Stretch(layer, Sites(sites.span, high))]
        if dots is None:
            result += found
            continue
        layer = found[0].layer
        entries: list[Sites] = []
        while result and result[-1].layer is layer:
            entries.insert(0, result.pop().sites)
        if len(found) > 1 or not entries:
            raise reader.error(dots, "these dots do not stand between two sites of one layer")
        entries.append(continued(reader, dots, entries, entries.pop(), found[0].sites))
        result += [Stretch(layer, entry) for entry in entries]
        dots = None
    if dots:
        raise reader.error(dots, "these dots do not stand between two sites of one layer")
    return result


def _operation_of(form: ParseTree) -> str | None:
    return form.parts[0].text if form.kind == "sum" else _operands(form)[0]


def _combined(operation: Operation, stretches: list[Stretch]) -> Stretch:
    """The max or min of these sites, by ⋁ or ⋀ where they make an interval."""
    stage = Dilate if operation == "max" else Erode
    parts = []
    for layer, same in groupby(stretches, lambda stretch: stretch.layer):
        spans = _merged([stretch.sites.span for stretch in same])
        x, row = spans[0].first, spans[0].row
        if len(spans) > 1 or (row is not None and spans[0].last != x):
            moved = [Span(s.first - x, s.last - x, None if s.row is None else s.row - (row or ZERO)) for s in spans]
            layer = Filtered(stage(Offsets(tuple(moved))), layer)
        elif spans[0].last != x:
            layer, x = Filtered(stage(spans[0].last - x), layer), x if operation == "max" else spans[0].last
        parts.append(Stretch(layer, Sites(Span(x, x, row), False)))
    if len(parts) == 1:
        return parts[0]
    origin = parts[0].sites.span
    return Stretch(Combined(operation, tuple(x.seen_from(origin.first, origin.row) for x in parts)), parts[0].sites)


def _merged(spans: list[Span]) -> list[Span]:
    """With single neighbours in one dimension taken together."""
    if any(span.row is not None or span.first != span.last for span in spans):
        return spans
    sites = sorted((span.first for span in spans), key=lambda site: site.key)
    is_interval = all(b - a == ONE for a, b in pairwise(sites))
    return [Span(sites[0], sites[-1])] if is_interval else spans
