"""Reads parse trees as filters and layers. A "stage" is either of the two."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, cast

from expcalc.base.errors import ExpcalcError
from expcalc.model.affine import ONE, Affine
from expcalc.model.filters import (
    Dilate,
    Erode,
    Family,
    Filter,
    Pointwise,
    Rank,
    Shift,
    Stack,
    compose,
)
from expcalc.model.layers import Filtered, Layer
from expcalc.model.weights import weighted_line, weighted_plane
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.linear_values import constant
from expcalc.syntax.expressions.sites import is_shape
from expcalc.syntax.expressions.subscripts import base_of, is_distribution, subscript_of
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.vocabulary import FAMILIES, SUBSCRIPTED_FAMILY

_WEDGES = {"⋁": Dilate, "⋀": Erode}


def is_stage(reader: IndexReader, form: ParseTree) -> bool:
    """Whether `form` begins like a filter or a layer, and not like an expression."""
    while form.kind in ("expr", "product", "power") or (form.kind == "group" and form.items):
        form = form.items[0] if form.kind == "group" else form.parts[0]
    if form.kind == "NAME":
        if value := reader.meaning(form):
            return isinstance(value, Filter | Layer)
        return (base_of(form.text) in FAMILIES and not is_distribution(form)) or _is_subscripted(form.text)
    return form.kind in ("stack", *_WEDGES) or (form.kind == "call" and reader.gives(form.parts[0].text, Filter))


def read_filter(reader: IndexReader, form: ParseTree) -> Filter:
    stage = read_stage(reader, form)
    if isinstance(stage, Layer):
        hint = f"a filter is written without a layer, and an event on this one is (0)_{{{reader.quote(form)}}}"
        raise reader.error(form, f"`{reader.quote(form)}` is a layer, but a filter is needed here", hint)
    return stage


def read_layer(reader: IndexReader, form: ParseTree) -> Layer:
    stage = read_stage(reader, form)
    if isinstance(stage, Filter):
        hint = f"apply it to a layer, as in {reader.quote(form)} {reader.source.name}"
        raise reader.error(form, f"`{reader.quote(form)}` is a filter, but a layer is needed here", hint)
    return stage


def read_stage(reader: IndexReader, form: ParseTree) -> Filter | Layer:
    parts = form.parts
    match form.kind:
        case "NAME" if "_" in form.text and not reader.meaning(form) and is_stage(reader, form):
            return _subscripted(reader, form)
        case "NAME" if isinstance(value := reader.look_up(form, "a filter or a layer"), Filter | Layer):
            return value
        case "group":
            return read_stage(reader, reader.only_item(form))
        case "product":
            return _cascade(reader, parts)
        case "power" if parts[0].kind in _WEDGES:
            reader.require_readable(form, parts[0].kind)
            return reader.note(_WEDGES[parts[0].kind](reader.exponent(form, "a radius")), form)
        case "power" if is_stage(reader, form):
            raise reader.error(form, "a filter has no powers", "write it as many times as it is applied")
        case "⋁" | "⋀" if form.token.in_math or reader.quote(form).startswith("\\"):
            reader.require_readable(form, form.kind)
            return _WEDGES[form.kind](ONE)
        case "⋁" | "⋀":
            raise reader.error(form, f"{form.kind} needs a radius", f"write {form.kind}^1")
        case "stack":
            return Stack(_formula(reader, parts[2]))
        case "call" if reader.gives(parts[0].text, Filter):
            return cast(Filter | Layer, reader.call(form))
    hint = "a filter is written like L(2) U(2) or ⋁^1 ⋀^2, and a theorem relates two filters or two expressions"
    if form.kind == "expr" and is_stage(reader, parts[0]):
        hint = "filters are not added; a radius with a sign in it needs brackets, as in ⋁^(n+1)"
    elif is_shape(form):
        hint = f"a set is the argument of a filter, as in dilate({reader.quote(form)})"
    raise reader.error(form, f"`{reader.quote(form)}` is not a filter or a layer", hint)


def _cascade(reader: IndexReader, parts: Sequence[ParseTree]) -> Filter | Layer:
    """Filters side by side, and perhaps a layer after them."""
    filters: list[Filter] = []
    pending = [part for part in reversed(parts) if part.kind not in ("*", "∘")]
    while pending:
        form = pending.pop()
        if form.kind == "ELLIPSIS":
            filters.append(_alternating(reader, form, filters, pending))
            continue
        if pending and form.kind == "NAME" and form.text in FAMILIES and _is_argument(reader, pending[-1]):
            arguments = reader.arguments(form, pending.pop(), 2 if form.text == "R" else 1)
            filters.append(_family(reader, form, form.text, [reader.index(x) for x in arguments]))
            continue
        if (
            pending
            and form.kind == "power"
            and pending[-1].kind in ("NAME", "group")
            and not is_stage(reader, pending[-1])
        ):
            reader.refuse_loose_exponent(form, pending[-1], reader.term(pending[-1]))
        stage = read_stage(reader, form)
        if isinstance(stage, Filter):
            filters.append(stage)
        elif pending:
            if pending[-1].kind == "NAME" and not is_stage(reader, pending[-1]):
                reader.look_up(pending[-1])  # it may be a mistyped keyword, which is the better thing to report
            message = f"`{reader.quote(form)}` is a layer, so nothing can follow it"
            raise reader.error(pending[-1], message, "filters come before the layer that they are applied to")
        else:
            return Filtered(compose(*filters), stage)
    return compose(*filters)


def _is_argument(reader: IndexReader, form: ParseTree) -> bool:
    if form.kind == "power" and form.parts[0].kind == "group":
        raise reader.error(form.parts[1], "a filter has no powers", "write it as many times as it is applied")
    return form.kind == "group" and not is_stage(reader, form)


def _family(reader: IndexReader, form: ParseTree, letter: str, indices: list[Affine]) -> Filter:
    """A built-in filter, unless the text has given its letter a meaning of its own."""
    own = reader.instance(form, letter, indices[0]) if len(indices) == 1 else None
    if isinstance(own, Filter):
        return own
    reader.require_readable(form, f"{letter}_", form.text * ("_" in form.text))
    if own or len(indices) != (2 if letter == "R" else 1):
        raise reader.error(form, f"`{reader.quote(form)}` is not a filter", f"write {FAMILIES[letter]}")
    return reader.note(Rank(indices[1], indices[0]) if letter == "R" else Family(cast(Any, letter), indices[0]), form)


def _is_subscripted(name: str) -> bool:
    return re.fullmatch(f"(?:{SUBSCRIPTED_FAMILY})+", name) is not None


def _subscripted(reader: IndexReader, form: ParseTree) -> Filter:
    """`C_{n-1}`, `R_{nk}` or `L_nU_n`, where no such name is defined."""
    if _is_subscripted(form.text):
        pairs = re.findall(SUBSCRIPTED_FAMILY, form.text)
        tokens = [(x, form.token._replace(kind="NUMBER" if n.isdecimal() else "NAME", text=n)) for x, n in pairs]
        return compose(
            *(_family(reader, form, x, [reader.index(ParseTree(n._replace(subscript=())))]) for x, n in tokens)
        )
    subscript = subscript_of(form, reader.text)
    if form.text[0] == "R" and len(subscript) == 1 and [x.kind for x in subscript[0].parts] == ["NAME", "NAME"]:
        subscript = subscript[0].parts
    return _family(reader, form, base_of(form.text), [reader.index(x) for x in subscript])


def _alternating(reader: IndexReader, dots: ParseTree, before: list[Filter], after: list[ParseTree]) -> Filter:
    """C(n) for `L_n U_n … L_1 U_1`, and likewise F(n). It takes its stages off the ends of `before` and `after`."""
    error = reader.error(dots, "dots in a cascade can be read only as in L_n U_n … L_1 U_1", "write C(n) or F(n)")
    last = [read_stage(reader, after.pop()) for _ in range(min(2, len(after)))]
    letters = [stage.letter if isinstance(stage, Family) else "" for stage in last]
    if sorted(letters) != ["L", "U"] or not (before and isinstance(before[-1], Family)):
        raise error

    def pair(n: Affine) -> list[Filter]:
        return [Family(cast(Any, letter), n) for letter in letters]

    if last == pair(Affine(2)):
        last = [read_stage(reader, after.pop()) for _ in range(min(2, len(after)))]
    n = before[-1].n
    if last != pair(ONE) or before[-2:] != pair(n):
        raise error
    while before[-4:] == pair(n + 1) + pair(n):
        del before[-2:]
        n += 1
    del before[-2:]
    if before and isinstance(before[-1], Family) and before[-2:] == pair(before[-1].n):
        raise error  # it suggests another step
    return reader.note(Family("C" if letters[0] == "L" else "F", n), dots)


def read_weights(reader: IndexReader, forms: Sequence[ParseTree]) -> Filter:
    """The weighted median of these weights, or of these rows of weights."""

    def weight(form: ParseTree) -> Fraction:
        if (value := constant(reader.linear(reader.term(form), form))) is None:
            raise reader.error(form, "a weight must be a number")
        return value

    try:
        if all(form.kind == "group" for form in forms) and any(len(form.items) > 1 for form in forms):
            return weighted_plane([list(map(weight, form.items)) for form in forms])
        return weighted_line(list(map(weight, forms)))
    except ExpcalcError as error:
        raise error.at(reader.place(forms[0])) from None


def read_stages(reader: IndexReader, name: ParseTree, arguments: Sequence[ParseTree]) -> tuple[Filter | Layer, ...]:
    """The arguments of a function such as max: all filters, or all layers."""
    operation = name.text
    if any(x.token.text == "x" and x.kind == "product" and "x" not in reader.names for x in arguments):
        formula = (" & " if operation == "min" else " | ").join(map(reader.quote, arguments))
        hint = f"write {'stack(' + formula + ')' if operation != 'med' else 'median({-1, 0, 1}), or use stack(...)'}"
        raise reader.error(name, f"{operation} takes filters or layers, and x[1] stands only in stack", hint)
    stages = [read_stage(reader, argument) for argument in arguments]
    layers = tuple([stage for stage in stages if isinstance(stage, Layer)])
    filters = tuple([stage for stage in stages if isinstance(stage, Filter)])
    if layers and filters:
        hint = f"apply each filter to a layer, or write I for {reader.source.name}"
        raise reader.error(name, f"{operation} takes filters or layers, but not both", hint)
    return layers or filters


def _formula(reader: IndexReader, form: ParseTree) -> Filter:
    if form.kind == "bracketed":
        return _formula(reader, form.parts[1])
    if form.kind in ("any", "all"):
        return Pointwise("max" if form.kind == "any" else "min", tuple([_formula(reader, x) for x in form.parts[::2]]))
    name, group = form.parts
    if name.text != "x" or len(group.items) not in (1, 2):
        raise reader.error(form, f"`{reader.quote(form)}` is not an input", "write x[-1], or x[0, 1] in two dimensions")
    return reader.note(Shift(*(reader.index(offset, "an offset") for offset in group.items)), form)
