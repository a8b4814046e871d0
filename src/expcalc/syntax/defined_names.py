"""Finds the names that a formula seems to define, even where the formula cannot be read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from expcalc.syntax.prose import AND, IF, PROSE
from expcalc.syntax.scanning import BEGIN, COLUMN, END, GAP, LABEL, ROW, WORDS, Token
from expcalc.syntax.vocabulary import FAMILIES

# One character for each token: N a name, 0 a number, ; a break, W a big wedge, o any other.
_CODES = {
    "NAME": "N",
    WORDS: "w",
    PROSE: "w",
    "NUMBER": "0",
    "⋁": "W",
    "⋀": "W",
    r"\equiv": "=",
    r"\{": "(",
    r"\}": ")",
}
_CODES |= {sign: sign for sign in "_^{}()="} | dict.fromkeys([BEGIN, END, ROW, GAP, AND, IF, ",", ";"], ";")
_SCRIPT = r"(?:[Nw0]|\{(?:[^{}=]|\{[^{}=]*\})*\})"
_NAME = rf"(?P<name>[NwW])(?:_(?P<subscript>{_SCRIPT}))?"
_PATTERNS = (
    re.compile(rf"(?:^|(?<=[;w])){_NAME}(?:\([N0;]*\))?;*(?P<sign>=)"),
    re.compile(rf"(?:^|(?<=[;w]))\({_NAME}(?:\^{_SCRIPT})?N\)_{_SCRIPT};*(?P<sign>=)"),
    re.compile(rf"(?P<sign>>);*{_NAME}"),
)


class DefinedName(NamedTuple):
    """`keys` are the names that lose their meaning: `G`, `G_4`, or `G_` for all of G's with a subscript."""

    keys: tuple[str, ...]
    start: int
    is_explicit: bool  # by := or =:
    is_built_in: bool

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
        if before.count("(") > before.count(")") and match["sign"] == "=" and "(;" not in before:
            continue
        if is_distribution or introduces or name.text == "phi":
            continue
        is_family = bool(subscript) and re.search("[A-Za-z]", subscript) and "w" not in match["subscript"]
        keys = (f"{name.text}_", name.text) if is_family else (f"{name.text}_{subscript}" if subscript else name.text,)
        is_built_in = (name.text in FAMILIES and bool(subscript)) or name.text in ("p", "q", "I", "⋁", "⋀")
        is_explicit = tokens[match.start("sign")].text in (":=", "=:")
        found.append(DefinedName(keys, name.start, is_explicit, is_built_in))
    return found
