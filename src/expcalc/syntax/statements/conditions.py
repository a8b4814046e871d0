"""Reads conditions on the parameters, as they stand after `param` or `where`, or beside a pasted equation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.subscripts import base_of
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.source_text import shortened
from expcalc.syntax.words.vocabulary import UNEQUAL

Comparisons = tuple[Comparison, ...]
MAX_CASES = 64
_OPPOSITES = {"<": [">="], "<=": [">"], "=": ["<", ">"], ">=": ["<"], ">": ["<="]}
_WHOLE_RANGE = ("0 <= p <= 1", "0 < p < 1", "0 <= p < 1", "0 < p <= 1", "p in [ 0 , 1 ]", "p in ( 0 , 1 )")


def read_comparison(reader: IndexReader, form: ParseTree) -> Comparison:
    parts = form.parts
    if form.kind == "domain":
        raise reader.error(form, f"`{reader.quote(form)}` is not a condition", "write one like n >= 1, or n in 0..3")
    if form.kind == "membership":
        first, _, last = parts[2].parts
        sides, signs = [first, parts[0], last], ["<=", "<="]
    else:
        sides, signs = list(parts[::2]), [sign.kind for sign in parts[1::2]]
    for side in parts[2:-1:2] if form.kind == "condition" else ():
        _require_no_lost_comma(reader, side)
    if not signs:
        raise reader.error(form, f"`{reader.quote(form)}` is not a condition", "write one like n >= 1")
    return Comparison(tuple([reader.index(side, "a condition") for side in sides]), tuple(signs))


def read_cases(reader: IndexReader, lists: list[ParseTree]) -> list[Comparisons]:
    """The conditions of one claim. They make several cases if they exclude others, as `otherwise` does."""
    cases: list[Comparisons] = [()]
    for form in (condition for conditions in lists for condition in conditions.parts[::2]):
        if form.kind == "unless":
            (excluded,) = read_cases(reader, [form.parts[2]])
            cases = [case + other for case in cases for other in _complement(excluded)]
            cases = [case for case in cases if Conditions.of(case).feasible]
            if not 0 < len(cases) <= MAX_CASES:
                word = "≠" if form.token.text in UNEQUAL else "otherwise"
                raise reader.error(form, f"`{word}` must leave from 1 to {MAX_CASES} cases")
        else:
            added = tuple(_narrowing(reader, form))
            cases = [case + added for case in cases]
    return cases


def require_no_unequal(reader: IndexReader, lists: Sequence[ParseTree]) -> None:
    """`n ≠ 1` makes two cases, and a definition has only one."""
    for form in (condition for conditions in lists for condition in conditions.parts[::2]):
        if form.token.text in UNEQUAL:
            raise reader.error(form, "a definition cannot have a condition with ≠", "write it with < or >")


def require_feasible(reader: IndexReader, comparisons: Comparisons, form: ParseTree) -> Conditions:
    conditions = Conditions.of(comparisons)
    if not conditions.feasible:
        listed = shortened(", ".join(map(str, comparisons)))
        raise reader.error(form, f"no value meets the conditions {listed}", "parameters are integers")
    return conditions


def _narrowing(reader: IndexReader, form: ParseTree) -> Iterator[Comparison]:
    """The comparison in `form`, unless it only says what holds anyway: that p is a chance, or n an integer."""
    written = " ".join(_texts(form))
    if written.replace("q", "p") in _WHOLE_RANGE:
        return
    if {"p", "q"}.intersection(written.split()):
        hint = "for the value at a point write phi(S, 1/2), or \\phi_S(1/2)"
        raise reader.error(form, "a claim is for every p, so a condition on p or q cannot be read", hint)
    if form.kind != "domain" or form.parts[0].kind != "NAME":
        yield read_comparison(reader, form)
        return
    name, _, domain = form.parts
    letter = base_of(domain.text).removeprefix(r"\mathbb{").removesuffix("}")
    if letter == "R" and name.text == reader.threshold:
        return
    if letter == "N" and domain.text.endswith("_0"):
        yield Comparison((Affine.of(name.text), ZERO), (">=",))
    elif letter == "Z" and "_" not in domain.text:
        reader.unbounded.add(name.text)
    elif letter != "N" or "_" in domain.text:
        raise reader.error(form, f"`{reader.quote(form)}` cannot be read", "parameters are integers")


def _texts(form: ParseTree) -> Iterator[str]:
    yield from (text for part in form.parts for text in _texts(part)) if form.parts else [form.text]


def _complement(comparisons: Comparisons) -> Iterator[Comparisons]:
    """Disjoint cases in which one of `comparisons` fails."""
    links = [
        Comparison(ends, (sign,)) for x in comparisons for ends, sign in zip(pairwise(x.sides), x.signs, strict=True)
    ]
    for i, link in enumerate(links):
        for sign in _OPPOSITES[link.signs[0]]:
            yield (*links[:i], Comparison(link.sides, (sign,)))


def _require_no_lost_comma(reader: IndexReader, side: ParseTree) -> None:
    """`n >= 1 r >= 0` could be two conditions, or one chain with the product of 1 and r in its middle."""
    for part in side.parts if side.kind in ("expr", "signed") else ():
        _require_no_lost_comma(reader, part)
    for left, right in pairwise(side.parts if side.kind == "product" else ()):
        if left.end < right.start and not {left.kind, right.kind} & {"*", "/"}:
            message = f"`{reader.quote(side)}` has two readings: a product, or parts of two conditions"
            raise reader.error(right, message, "put a comma between conditions, or * between factors")
