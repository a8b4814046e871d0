"""Finds the names that a formula seems to define, even where the formula cannot be read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from expcalc.syntax.expressions.subscripts import DISTRIBUTION
from expcalc.syntax.parsing.lexer import BEGIN, COLUMN, END, GAP, LABEL, ROW, WORDS, Token
from expcalc.syntax.parsing.prose import AND, IF, PROSE
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import FAMILIES

# One character for each token: N a name, 0 a number, ; a break, W a big wedge, o any other.
_CODES = {
    "NAME": "N",
    WORDS: "w",
    PROSE: "w",
    "NUMBER": "0",
    "⋁": "W",
    "⋀": "W",
    "[": "(",
    "]": ")",
    r"\{": "(",
    r"\}": ")",
}
_CODES |= {sign: sign for sign in "_^{}()="} | dict.fromkeys([BEGIN, END, ROW, GAP, AND, IF, ",", ";"], ";")
_CODES |= dict.fromkeys([r"\equiv", r"\doteq", r"\leftarrow", r"\gets"], "=")
_SCRIPT = r"(?:[Nw0]|\{(?:[^{}=]|\{[^{}=]*\})*\})"
_NAME = rf"(?P<name>[NwW])(?:_(?P<subscript>{_SCRIPT}))?"
_PATTERNS = (
    re.compile(rf"(?:^|(?<=[;w])){_NAME}(?:\([N0;]*\))?[;{{]*(?P<sign>=)"),
    re.compile(rf"(?:^|(?<=[;w]))\(?{_NAME}(?P<applied>(?:\^{_SCRIPT})?(?:N|\(N\)))\)?(?:_{_SCRIPT})?;*(?P<sign>=)"),
    re.compile(rf"(?P<listed>(?<==)|(?<=^\()|(?<=^;\()|(?<=^;\(N;)){_NAME}(?:(?:;N)*\))?(?P<sign>=)"),
    re.compile(rf"(?:^|(?<=[;w]))\({_NAME}(?:\^{_SCRIPT})?N\)_{_SCRIPT};*(?P<sign>=)"),
    re.compile(rf"(?P<listed>(?<=^;)){_NAME}(?:;N)+(?P<sign>=)"),
    re.compile(rf"(?P<sign>>);*{_NAME}"),
)
_BEFORE_EQUALS = re.compile(r"(?<![\w\\^])([A-Z]'*)[\s&]*(?::?=|\\(?:stackrel|overset|colone))")


class DefinedName(NamedTuple):
    """A name that a formula seems to define.

    `keys` are the names that lose their meaning: `G`, `G_4`, or `G_` for all of G's with a subscript.
    """

    keys: tuple[str, ...]
    start: int
    is_explicit: bool  # by := or =:
    is_built_in: bool
    is_of_stage: bool = False  # it can be a definition only of a filter or a layer, as in `S x = ...` or `B = A = ...`

    @property
    def key(self) -> str:
        return self.keys[0]


def defined_names(tokens: Sequence[Token]) -> list[DefinedName]:
    tokens = [token for token in tokens if token.kind not in (COLUMN, LABEL, "&")]
    codes = "".join(">" if token.text == "=:" else _CODES.get(token.kind, "o") for token in tokens)
    found = []
    for match in (match for pattern in _PATTERNS for match in pattern.finditer(codes)):
        before, name = codes[: match.start()], tokens[match.start("name")]
        subscript = "".join(x.text for x in tokens[match.start("subscript") : match.end("subscript")]).strip("{}")
        is_distribution = name.text == "F" and (subscript[:1].isupper() or "X" in subscript)
        introduces = re.match(r"\(N_", codes[match.end() :]) and tokens[match.end() + 1].text == name.text == "X"
        is_of_stage = not {"applied", "listed"}.isdisjoint(match.groupdict())
        is_inside = before.count("(") > before.count(")") + (is_of_stage and "(" in codes[:2])
        applied = tokens[match.start("applied") : match.end("applied")] if "applied" in match.groupdict() else []
        if any(token.text in FAMILIES for token in applied):  # a cascade, such as L_n U_n
            continue
        if introduces or (is_inside and match["sign"] == "=" and not re.search(r"\([;w]", before)):
            continue
        is_explicit = tokens[match.start("sign")].text in (":=", "=:")
        if is_distribution or name.text == "phi":
            body = tokens[match.end() :]
            if is_explicit and body[:1] and body[0].text == "P" and any(x.kind in ("<", ">", ">=") for x in body):
                found.append(DefinedName((DISTRIBUTION if is_distribution else "phi",), name.start, True, True))
            continue
        is_family = bool(subscript) and re.search("[A-Za-z]", subscript) and "w" not in match["subscript"]
        keys = (f"{name.text}_", name.text) if is_family else (f"{name.text}_{subscript}" if subscript else name.text,)
        is_built_in = (name.text in FAMILIES and bool(subscript)) or name.text in ("p", "q", "I", "⋁", "⋀")
        if name.text in FAMILIES and codes[match.end("name") :].startswith("(") and is_explicit:  # as in U(n) := ...
            keys = (f"{name.text}_", name.text)
        found.append(DefinedName(keys, name.start, is_explicit, is_built_in, is_of_stage))
    return list({name.start: name for name in reversed(found)}.values())


def names_past_fault(source: SourceText, tokens: Sequence[Token]) -> list[DefinedName]:
    """The capital letters before an `=`, in the part of a formula after `tokens`, which could not be scanned."""
    start = tokens[-1].start if tokens else 0
    found = _BEFORE_EQUALS.finditer(source.text, start)
    return [DefinedName((match[1],), match.start(), False, False) for match in found if match[1] not in "IX"]
