"""What a display is split into: equations with their conditions, and how to tell the one from the other."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field

from expcalc.base.errors import Place
from expcalc.syntax.parsing.brackets import Item, flattened
from expcalc.syntax.words.vocabulary import RELATIONS, UNEQUAL

_IN_AN_INDEX = frozenset(["NUMBER", "+", "-", "*", "…", "..", ",", "(", ")", "in", *UNEQUAL, *RELATIONS])

Doubt = Callable[[Place, str, str, str, str], None]  # `Scope.doubt`


@dataclass(eq=False)
class Equation:
    """A chain of sides and relations. It holds where all of `conditions` do, and none of the lists in `unless`."""

    items: list[Item]
    conditions: list[list[Item]] = field(default_factory=list)
    unless: list[list[list[Item]]] = field(default_factory=list)
    label: str | None = None
    formula: int = 0  # where the formula that holds it begins
    is_case: bool = False


def has_relation(items: Sequence[Item]) -> bool:
    return any(item.kind in RELATIONS for item in items)


def is_condition(items: Sequence[Item], defined: Container[str]) -> bool:
    """Whether `items` speak of nothing but the values of parameters, or the range of p."""
    kinds = [item.kind for item in items]
    if "in" in kinds:
        return True
    if kinds[:3] == ["NAME", "(", "="] and next(flattened(items[2:])).text == ":=":
        return False
    names = [token.text for token in flattened(items) if token.kind == "NAME"]
    if names in (["p"], ["q"]) and kinds[0] == "NAME" and has_relation(items[1:2]) and {"/", r"\frac"} & {*kinds}:
        return True
    if not names or any(token.kind not in _IN_AN_INDEX and token.kind != "NAME" for token in flattened(items)):
        return False
    if names in (["p"], ["q"]):
        return len(items) in (3, 5) and has_relation(items) and ("=" not in kinds or kinds[::2] == ["NAME", "NUMBER"])
    is_bound = "=" not in kinds and "NUMBER" in kinds
    return all(x not in defined and x not in ("p", "q") and "_" not in x and (x.islower() or is_bound) for x in names)
