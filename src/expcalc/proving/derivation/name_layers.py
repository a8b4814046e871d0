"""Builds the document around derived theorems: the definitions that they use, and a name for each new layer."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import cast

from expcalc.model.affine import Affine
from expcalc.model.document import Definition, Document, Params, Side, Statement, Theorem
from expcalc.model.layers import Combined, Filtered, NamedLayer, source_of
from expcalc.model.node import Node, postorder
from expcalc.model.schemes import Scheme, walk_with_clauses

LETTERS = "ABCDEGHJKNSTVWYZ"


def document_of(theorems: Sequence[Theorem], context: Document, taken: Collection[str]) -> Document:
    names = (x for x in chain(LETTERS, (f"A{k}" for k in count(1))) if x not in taken)
    renamed: dict[Node, Node] = {}
    new_layers = []

    def change(part: Node | Affine) -> Node | Affine:
        return part if isinstance(part, Affine) else renamed.get(part, part)

    later: list[Node] = [side for theorem in theorems for side in theorem.sides[1:]]
    for node in postorder(later, lambda node: () if isinstance(node, Definition) else node.children):
        if not isinstance(node, Definition):
            renamed[node] = result = node.rebuilt(change)
            # A layer that holds the index of a sum cannot be defined outside it.
            if isinstance(result, Filtered | Combined) and node.variables <= set(context.params):
                new_layers.append(NamedLayer(next(names), result))
                renamed[node] = new_layers[-1]
    theorems = [
        replace(theorem, steps=tuple(replace(step, right=cast(Side, change(step.right))) for step in theorem.steps))
        for theorem in theorems
    ]
    sides = [side for theorem in theorems for side in theorem.sides]
    used = set(walk_with_clauses(*sides))
    source = source_of(*sides) or context.source
    params = [item for item in context.statements if isinstance(item, Params)]
    definitions = [x for x in context.statements if isinstance(x, Definition | Scheme) and x in used]
    statements: list[Statement] = [*params, source, *definitions, *new_layers, *theorems]
    return Document(tuple(statements), "<derivation>")
