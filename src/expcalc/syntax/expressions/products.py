"""Reads factors that stand side by side. Only what a mathematician would read as a product becomes one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from expcalc.model.affine import ZERO
from expcalc.model.layers import Layer, Source
from expcalc.model.node import walk
from expcalc.model.shapes import Span
from expcalc.model.terms import (  # fmt: skip
    Chance,
    Event,
    Let,
    Number,
    P,
    Part,
    Phi,
    Power,
    Sites,
    Term,
    Variable,
    mul,
    needs_iid,
    number,
    phi_at,
    power,
)
from expcalc.syntax.expressions.filters import read_filter, read_layer
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.linear_values import bounded, constant
from expcalc.syntax.expressions.subscripts import DISTRIBUTION, is_distribution, subscript_of
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.vocabulary import INTEGER_LETTERS

_SIGNS = ("*", "/", "∘")


class _Function(NamedTuple):
    """Something that a bracket after it may be the argument of: phi, a distribution, or what is made of these."""

    at: Callable[[Term], Term]
    of_threshold: bool  # its argument is the threshold, and not a chance
    is_pasted: bool  # it is written as in a paper, where the argument follows in brackets


def _distribution_layer(reader: IndexReader, form: ParseTree) -> Layer | None:
    """The layer A, if `form` is the distribution function F_A."""
    if not is_distribution(form) or reader.meaning(form):
        return None
    reader.require_readable(form, DISTRIBUTION)
    return read_layer(reader, subscript_of(form, reader.text)[0])


def read_product(reader: IndexReader, parts: Sequence[ParseTree]) -> Term:
    factors: list[Term] = []
    i = 0
    while i < len(parts):
        part, before, end = parts[i], parts[i - 1].kind if i else "*", i + 1
        if part.kind == "∘":
            hint = "write * for a product"
            raise reader.error(part, "`∘` composes filters, or values of phi, and one of these is missing", hint)
        if before == "/":
            _divide(reader, factors, part)
        elif part.kind not in _SIGNS:
            value, end = _applied(reader, parts, i)
            if before != "*":
                _require_one_reading(reader, parts, i, factors[-1], value)
            factors.append(value)
        i = end
    return mul(*factors)


def _applied(reader: IndexReader, parts: Sequence[ParseTree], i: int) -> tuple[Term, int]:
    """The factor that begins at `i`, with its argument if it takes one, and where the next begins."""
    function, end = _composition(reader, parts, i)
    if function is None:
        return reader.factor(parts[i]), i + 1
    is_composed = end > i + 1
    following = parts[end] if end < len(parts) else None
    bracket = following.parts[0] if following and following.kind == "power" else following
    takes_argument = function.is_pasted or is_composed or parts[i].kind == "group"
    if takes_argument and following and bracket and bracket.kind == "group":
        value = function.at(_argument(reader, function, parts[end - 1], following, bracket))
        return (value if bracket is following else power(value, reader.exponent(following))), end + 1
    if is_composed and following and following.kind not in _SIGNS:
        message = f"`{reader.quote(following)}` has two readings: it may be inside the composition, or a factor of it"
        raise reader.error(following, message, "write * for a factor, and phi(S, x) for the value at x")
    return function.at(P), end


def _composition(reader: IndexReader, parts: Sequence[ParseTree], i: int) -> tuple[_Function | None, int]:
    outer = _function(reader, parts[i])
    if outer is None or i + 2 >= len(parts) or parts[i + 1].kind != "∘":
        return outer, i + 1
    inner, end = _composition(reader, parts, i + 2)
    if inner is None or outer.of_threshold:
        raise reader.error(parts[i + 1], "`∘` composes phi with another value of phi, or with a distribution F_X")
    return _Function(lambda x: outer.at(inner.at(x)), inner.of_threshold, inner.is_pasted), end


def _function(reader: IndexReader, form: ParseTree) -> _Function | None:
    if form.kind == "call" and form.parts[0].text == "phi" and len(form.parts[1].items) == 1:
        reader.require_iid(form.parts[0])
        reader.require_readable(form, "phi")
        applied = read_filter(reader, form.parts[1].items[0])
        return _Function(lambda x: phi_at(applied, x), False, bool(form.token.subscript))
    if layer := _distribution_layer(reader, form):
        low = P if isinstance(layer, Source) and layer.iid else Event((Part(layer, (Sites(_origin(layer), False),)),))
        return _Function(lambda _: low, True, True)
    if form.kind == "power" and (base := _function(reader, form.parts[0])):
        if [item.kind for item in form.parts[2].items] == ["group"]:
            message = f"`{reader.quote(form)}` has two readings: a power, or a derivative or an iterate"
            raise reader.error(form, message, "write a power without brackets of its own")
        exponent = reader.exponent(form)
        return base._replace(at=lambda x: reader.note(power(base.at(x), exponent), form))
    if form.kind == "group" and len(form.items) == 1:
        parts = form.items[0].parts if form.items[0].kind == "product" else form.items
        if form.items[0].kind != "product" or (all(sign.kind == "∘" for sign in parts[1::2]) and len(parts) % 2):
            function, end = _composition(reader, parts, 0)
            return function if end == len(parts) and function and (function.is_pasted or end > 1) else None
    return None


def _origin(layer: Layer) -> Span:
    return Span(ZERO, ZERO, ZERO if 2 in layer.traits else None)


def _may_be_point(reader: IndexReader, value: Term) -> bool:
    fixed = constant(reader.linear(value))
    return needs_iid(value) or isinstance(value, Event) if fixed is None else 0 <= fixed <= 1


def _argument(
    reader: IndexReader, function: _Function, name: ParseTree, following: ParseTree, bracket: ParseTree
) -> Term:
    inside = reader.only_item(bracket)
    if function.of_threshold:
        reader.require_threshold(inside)
        return P
    point = reader.term(inside)
    is_set_apart = bracket.token.spaced or following is not bracket
    if not _may_be_point(reader, point) or (is_set_apart and not isinstance(point, Chance)):
        written = reader.text.quote(name.start, following.end)
        hint = r"for a product write \cdot, and for the value at a point x write phi(S, x)"
        raise reader.error(bracket, f"`{written}` has two readings: a value of phi, or a product", hint)
    return point


def _require_one_reading(reader: IndexReader, parts: Sequence[ParseTree], i: int, before: Term, value: Term) -> None:
    """Check the factor `i`, which follows the one before it with no sign between them."""
    left, right = parts[i - 1], parts[i]
    base = right.parts[0] if right.kind == "power" else right
    if left.kind == "NUMBER" and base.kind == "NUMBER":
        a, b = reader.quote(left), reader.quote(right)
        hint = f"write {a} * {b} for a product, or put the missing sign or comma between them"
        raise reader.error(right, f"the numbers {a} and {b} stand side by side", hint)
    touches = left.end == right.start
    is_set_close = touches or (right.token.in_math and not right.token.spaced)  # TeX takes no notice of blanks
    written = reader.text.quote(left.start, right.end)
    if is_set_close and i > 2 and parts[i - 2].kind == "/":
        a, b, c = reader.quote(parts[i - 3]), reader.quote(left), reader.quote(right)
        if touches:
            raise reader.two_readings(parts[i - 3], right, f"{a}/{b} {c}", f"{a}/({b}{c})")
        reader.doubt(parts[i - 3], f"`{a}/{b} {c}`", f"({a}/{b}) {c}", f"{a}/({b} {c})", r"write \frac")
    reader.refuse_loose_exponent(left, right, value)
    if base.kind != "group" or reader.text.text[base.start] not in "([":
        return
    if right is parts[-1] and right is base and right.items[0].kind == "NUMBER" and not touches:
        gap = reader.text.text[left.end : right.start]
        if right.token.spaced or (gap != " " and not right.token.in_math):
            message = f"`{reader.quote(right)}` has two readings: a factor, or the number of the equation"
            raise reader.error(right, message, "write * before a factor, and # before a remark")
        reader.doubt(right, f"`{reader.quote(right)}`", "a factor", "the number of the equation")
    inside = value.base if base is not right and isinstance(value, Power) else value
    while left.kind == "power":
        left = left.parts[0]
    is_phi = left.kind == "call" and left.parts[0].text == "phi" and len(left.parts[1].items) == 1
    if is_phi and is_set_close and (needs_iid(inside) or not inside.variables):
        hint = "phi(S) is already the value at p; for a product write *, and for the value at x write phi(S, x)"
        raise reader.error(right, f"`{written}` has two readings", hint)
    has_phi = left.kind == "group" and any(isinstance(node, Phi) for node in walk(before))
    if ((has_phi or is_phi) and isinstance(inside, Chance | Number)) or (
        has_phi and _holds_bare_phi(left) and _may_be_point(reader, inside)
    ):
        reader.doubt(right, f"`{written}`", "a product", "a value at a point")
    elif left.kind == "NAME" and is_set_close and _may_be_function(reader, left):
        reader.doubt(left, f"`{written}`", "a product", f"the value of {left.text} at an argument")


def _holds_bare_phi(form: ParseTree) -> bool:
    """Whether `form` holds a `\\phi_S` with no argument, and so may itself be a function."""
    following = [*(part.kind for part in form.parts[1:]), ""]
    return any(
        kind != "group" if part.kind == "call" and part.token.subscript else _holds_bare_phi(part)
        for part, kind in zip(form.parts, following, strict=False)
    )


def _may_be_function(reader: IndexReader, name: ParseTree) -> bool:
    value = reader.look_up(name)
    is_undeclared = isinstance(value, Variable) and name.text not in reader.names
    return isinstance(value, Let) or (is_undeclared and name.text not in INTEGER_LETTERS)


def _divide(reader: IndexReader, factors: list[Term], form: ParseTree) -> None:
    """Divide the last factor if it is a number, and else the coefficient in front."""
    divisor = constant(reader.linear(reader.term(form), form))
    if divisor is None:
        hint = "multiply both sides by it instead; for a power of a fraction write (1/2)^n"
        raise reader.error(form, f"only a number can divide, and `{reader.quote(form)}` is not one", hint)
    if not divisor:
        raise reader.error(form, "division by zero")
    for i in (-1, 0):
        if isinstance(factor := factors[i], Number):
            factors[i] = number(bounded(factor.value / divisor))
            return
    factors.insert(0, number(1 / divisor))
