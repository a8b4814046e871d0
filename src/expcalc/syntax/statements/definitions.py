"""Reads definitions as papers write them, with no keyword: `A = ⋁^n X`, `G_{2n} := …`, `Y_i = X_i ∨ X_{i+1}`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack

from expcalc.base.errors import ExpcalcError
from expcalc.model.affine import ZERO, Affine
from expcalc.model.document import Definition
from expcalc.model.filters import Dilate, Erode, Family, Filter, Median, NamedFilter, Rank, compose
from expcalc.model.layers import Layer, NamedLayer, Source, filter_of, source_of
from expcalc.model.schemes import Scheme
from expcalc.model.shapes import interval
from expcalc.model.terms import Let
from expcalc.syntax.expressions.filters import is_stage, read_filter, read_stage
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.probabilities import coordinates_in, is_site_value, read_site_value
from expcalc.syntax.expressions.scope import Value
from expcalc.syntax.expressions.subscripts import base_of, subscript_of
from expcalc.syntax.parsing.parser import ParseTree


def read_value(reader: IndexReader, form: ParseTree) -> Value:
    return read_stage(reader, form) if is_stage(reader, form) else reader.term(form)


def named(name: str, value: Value) -> Definition:
    if isinstance(value, Scheme):
        raise ExpcalcError(f"{value.name} needs its arguments")
    if isinstance(value, Filter):
        return NamedFilter(name, value)
    return NamedLayer(name, value) if isinstance(value, Layer) else Let(name, value)


def site_letters(subscript: Sequence[ParseTree]) -> list[str]:
    """The letters i, or i and j, if a subscript is just these, and so stands for any site."""
    letters = [form.text for form in coordinates_in(subscript) if form.kind == "NAME"]
    return letters if len(set(letters)) == len(coordinates_in(subscript)) <= 2 else []


def layer_by_sites(reader: IndexReader, letters: list[str], body: ParseTree) -> Layer:
    """The layer whose value at the site `letters` is `body`."""
    with ExitStack() as stack:
        for letter in letters:
            stack.enter_context(reader.binding(letter))
        value = read_site_value(reader, body)
    x, *row = map(Affine.of, letters)
    layer = value.seen_from(x, row[0] if row else None)
    if not layer.variables.isdisjoint(letters) or (value.sites.span.row is None) == bool(row):
        message = f"`{reader.quote(body)}` does not move with the site {', '.join(letters)}, so it defines no layer"
        raise reader.error(body, message)
    return layer


def read_site_definition(reader: IndexReader, left: ParseTree, body: ParseTree) -> NamedLayer | None:
    """The layer Y, if `left = body` is like `Y_i = X_i ∨ X_{i+1}`."""
    letters = site_letters(subscript_of(left, reader.text))
    if not letters or not is_site_value(reader, body):
        return None
    return NamedLayer(base_of(left.text), layer_by_sites(reader, letters, body))


def read_operator_definition(reader: IndexReader, left: ParseTree, body: ParseTree) -> tuple[ParseTree, Filter] | None:
    """The operator S and what it is, if `left = body` is like `(S x)_i = x_i ∨ x_{i+1}`."""
    if left.kind != "event" or [item.kind for item in left.parts[0].items] != ["product"]:
        return None
    (applied,), subscript = left.parts[0].items, left.parts[2]
    letters = site_letters(subscript.items if subscript.kind == "set" else [subscript])
    operator, sequence = applied.parts[0], applied.parts[-1]
    is_named = operator.kind in ("NAME", "⋁", "⋀") or (operator.kind == "power" and operator.token.kind in "⋁⋀")
    if not (letters and is_named and len(applied.parts) == 2 and sequence.kind == "NAME"):
        return None
    any_sequence = Source(sequence.text, iid=False)
    with reader.binding(sequence.text):
        reader.names[sequence.text] = any_sequence
        layer = layer_by_sites(reader, letters, body)
    if source_of(layer) is not any_sequence:
        raise reader.error(body, f"`{reader.quote(body)}` is not made from {sequence.text}")
    return operator, filter_of(layer)


def restates_built_in(reader: IndexReader, name: ParseTree, value: Value) -> bool:
    """Whether `name = value` says of a built-in filter what the language says of it."""
    with reader.built_in_families():
        built_in = read_filter(reader, name)
    return value in (built_in, *_spellings(built_in))


def _spellings(built_in: Filter) -> list[Filter]:
    match built_in:
        case Family("L", n):
            return [compose(Dilate(n), Erode(n))]
        case Family("U", n):
            return [compose(Erode(n), Dilate(n))]
        case Family("M", n):
            return [Rank(n + 1, n), Median(interval(-n, n))]
        case Family("C", n):
            return [compose(Family("L", n), Family("U", n), *[Family("C", n - 1)] * (n - 1 != ZERO))]
        case Family("F", n):
            return [compose(Family("U", n), Family("L", n), *[Family("F", n - 1)] * (n - 1 != ZERO))]
    return []
