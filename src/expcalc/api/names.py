"""Checks that the names given to Python objects are ones that a .exc file could use."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from expcalc.api.arguments import wrong_type
from expcalc.base.advice import rules_listing
from expcalc.base.errors import ExpcalcError
from expcalc.model.filters import NamedFilter
from expcalc.model.layers import DEFAULT_SOURCE, NamedLayer, Source, source_of
from expcalc.model.node import Node, walk
from expcalc.model.schemes import Scheme, walk_with_clauses
from expcalc.model.terms import Let, Sum
from expcalc.syntax.parsing.lexer import scan
from expcalc.syntax.words.functions import RESERVED, call_of, is_newer
from expcalc.syntax.words.numbered_results import paper_name_hint
from expcalc.syntax.words.source_text import SourceText, shortened

Named = Source | NamedLayer | NamedFilter | Let | Scheme


def as_word(name: object) -> str:
    """`name`, if the language reads it as one name."""
    if not isinstance(name, str):
        raise wrong_type(name, "a name")
    try:
        tokens = [(token.kind, token.text) for token in scan(SourceText(name, "<name>"))]
    except ExpcalcError:
        tokens = []
    if tokens != [("NAME", name)]:
        hint = "a name is a letter, then letters, digits or _, then any primes, and is not a keyword"
        raise ExpcalcError(f"{shortened(name)!r} is not a name", hint=hint)
    return name


def as_reason(name: str) -> str:
    """`name`, if a rule or a theorem can have it."""
    try:
        return as_word(name)
    except ExpcalcError:
        hint = paper_name_hint(name) or f"reasons are names, with commas between them; {rules_listing()}"
        raise ExpcalcError(f"unknown reason {shortened(name)!r}", hint=hint) from None


def as_name(name: object) -> str:
    """`name`, if a definition or a parameter can have it."""
    word = as_word(name)
    if word in ("p", "q", "I") or word in RESERVED:
        raise ExpcalcError(f"the name {word} is built in", hint="choose another name")
    return word


def definitions_in(nodes: Sequence[Node], params: Collection[str]) -> list[Named]:
    """The source and the named parts of `nodes`, each before its use."""
    source = source_of(*nodes)
    found: list[Named] = [source] if source else []
    found += [part for part in walk_with_clauses(*nodes) if isinstance(part, NamedLayer | NamedFilter | Let | Scheme)]
    indices = {part.index for part in walk(*nodes) if isinstance(part, Sum)}
    seen = set() if source else {DEFAULT_SOURCE.name}
    for name in (*params, *indices, *(definition.name for definition in found)):
        if name in seen:
            raise ExpcalcError(f"the name {name} is given to two different things", hint="choose another name")
        seen.add(name)
    require_unhidden(nodes, seen)
    return found


def schemes_in(*nodes: Node) -> list[Scheme]:
    """The definitions with arguments that `nodes` call, each before its use."""
    return [part for part in walk_with_clauses(*nodes) if isinstance(part, Scheme)]


def require_unhidden(nodes: Sequence[Node], names: Iterable[str]) -> None:
    """Refuse to call a function where one of `names` hides it, since no text could say that."""
    if hidden := set(filter(is_newer, names)):
        for call in map(call_of, walk_with_clauses(*nodes)):
            if call and call[0] in hidden:
                message = f"the name {call[0]} is used both for the built-in function and for something else"
                raise ExpcalcError(message, hint="choose another name")


def require_values(node: Node, hint: str) -> None:
    """`hint` says how to give a value, with `{}` for the parameter's name."""
    if node.variables:
        name = min(node.variables)
        raise ExpcalcError(f"the parameter {name} needs a value here", hint=hint.format(name))
