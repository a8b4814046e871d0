"""Reads one clause of a definition with arguments, such as `let f(k) = q f(k-1) where k >= 1`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, cast

from expcalc.model.affine import Affine
from expcalc.model.document import Definition
from expcalc.model.filters import Filter
from expcalc.model.layers import Layer
from expcalc.model.node import walk
from expcalc.model.schemes import AnyCall, Clause, Scheme
from expcalc.model.terms import P
from expcalc.syntax.expressions.filters import is_stage, read_stage
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.statements.conditions import read_comparison
from expcalc.syntax.words.vocabulary import FAMILIES


def read_clause(
    reader: IndexReader, keyword: str | None, head: ParseTree, body: ParseTree, conditions: Sequence[ParseTree]
) -> Scheme:
    """The scheme with this clause as its last, now in force. With no `keyword`, the body shows what it defines."""
    name, group = head.parts
    earlier = reader.open_scheme if reader.open_scheme and reader.open_scheme.name == name.text else None
    if earlier is None:
        _require_new(reader, name)
    elif any(not branch.conditions for branch in earlier.branches):
        message = f"this clause is never used, since an earlier one gives {name.text} for all arguments"
        raise reader.error(head, message, "put the special cases first, or give the earlier clause a condition")
    letters = [form.text for form in group.items if form.kind == "NAME"]
    if not group.items or len(set(letters)) < len(letters) or (earlier and earlier.arity != len(group.items)):
        message = f"each clause of {name.text} needs the same number of arguments, and no letter twice"
        raise reader.error(group, message)
    patterns = tuple([_pattern(reader, form) for form in group.items])
    with ExitStack() as stack:
        for letter in letters:
            stack.enter_context(reader.binding(letter))
        kind = keyword or (earlier.keyword if earlier else _kind_of(reader, name.text, patterns, body))
        stack.enter_context(reader.recurring(Scheme(cast(Any, kind), name.text, (Clause(patterns, P),))))
        value = read_stage(reader, body) if is_stage(reader, body) else reader.term(body)
        listed = (form for found in conditions for form in found.parts[::2] if form.kind != "unless")
        where = tuple([read_comparison(reader, form) for form in listed])
    found = "layer" if isinstance(value, Layer) else "filter" if isinstance(value, Filter) else "let"
    if (keyword and found != keyword) or (earlier and found != earlier.keyword):
        raise reader.error(body, f"this clause of {name.text} needs the word {found}, and so do any others")
    _require_no_hidden_use(reader, head, value, letters)
    clauses = (*(earlier.clauses if earlier else ()), Clause(patterns, value, where))
    scheme = Scheme(cast(Any, found), name.text, clauses)
    reader.forget(name.text)
    reader.add(scheme)
    reader.open_scheme = scheme
    return scheme


def _require_new(reader: IndexReader, name: ParseTree) -> None:
    if isinstance(reader.names.get(name.text), Scheme) and not reader.in_paper:
        hint = "the clauses of one name stand together, and two names cannot recur through each other"
        raise reader.error(name, f"the name {name.text} is already defined", hint)
    if reader.fresh(name) in FAMILIES:
        reader.warn(name, f"from here on, {name.text}(...) is not the built-in filter, but what this defines")


def _pattern(reader: IndexReader, form: ParseTree) -> Affine:
    if form.kind == "NAME" and form.text not in ("p", "q", "I"):
        return Affine.of(form.text)
    if (form.parts[-1:] and form.kind != "signed") or form.kind == "NAME" or reader.index(form).linear:
        hint = "an argument is a whole number, so it is not p or q; for f(k+1) = ..., write f(k) = ..."
        raise reader.error(form, f"`{reader.quote(form)}` must be a new letter or a number", hint)
    return reader.index(form)


def _kind_of(reader: IndexReader, name: str, patterns: tuple[Affine, ...], body: ParseTree) -> str:
    with reader.recurring(Scheme("let", name, (Clause(patterns, P),))):
        return "filter" if is_stage(reader, body) else "let"


def _require_no_hidden_use(reader: IndexReader, head: ParseTree, value: Any, letters: list[str]) -> None:
    """An argument may be named like a parameter, but not like one that a name in the clause stands on."""
    for node in walk(value):
        if isinstance(node, AnyCall) and isinstance(node.scheme, Scheme):
            name, inside = node.scheme.name, frozenset(node.scheme.names)
        elif isinstance(node, Definition) and reader.names.get(node.name) is node:
            name, inside = node.name, node.variables
        else:
            continue
        if clash := sorted(inside.intersection(letters)):
            message = f"{clash[0]} has two readings here: the argument, or the parameter in {name}"
            raise reader.error(head, message, f"rename the argument, or give {name} an argument too")
