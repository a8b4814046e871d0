"""Writes any part of the model as text that can be read back, in Unicode or in ASCII."""

from __future__ import annotations

import re
import unicodedata

from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison
from expcalc.model.document import Document, Theorem
from expcalc.model.node import Node
from expcalc.syntax.words.spellings import PHIS, SIGNS, SUPERSCRIPTS
from expcalc.syntax.write.text_document import document_text, statement_lines
from expcalc.syntax.write.text_formula import Notation

_SUPERSCRIPT = re.compile(f"[{SUPERSCRIPTS}]+")
_WEDGE = re.compile(r"([⋁⋀∨∧])\^(?:\(([^()]*)\)|\{([^{}]*)\}|([0-9]+|\w+'*))")
_WEDGE_NAMES = {"⋁": "dilate", "⋀": "erode", "∨": "dilate", "∧": "erode"}
_ASCII = str.maketrans(
    {spelling: sign for spelling, sign in SIGNS.items() if not spelling.isascii() and sign.isascii()}
    | dict.fromkeys(PHIS, "phi")
    | {"∘": "o", "⋁": "dilate", "⋀": "erode", "∨": "|", "∧": "&", "¬": "~", "…": "...", "⋯": "...", "\xa0": " "}
)


class _AsciiNotation(Notation):
    """Writes formulas with `~`, `dilate` and `erode` in place of the signs that are not ASCII."""

    def bar(self, site: str) -> str:
        return f"~{site}"

    def wedge(self, dilation: bool, radius: Affine) -> str:
        return self.call("dilate" if dilation else "erode", radius)


def text(x: Node | Affine | Comparison | Theorem | Document, *, ascii: bool = False) -> str:
    """`x` as it is written in a file. A name is written as the name, and a document with its definitions."""
    write = _AsciiNotation() if ascii else Notation()
    match x:
        case Affine():
            return write.index(x)
        case Comparison():
            return write.comparison(x)
        case Theorem():
            return "\n".join(statement_lines(x, write))
        case Document():
            return document_text(x, write)
    return write(x)


def to_ascii(s: str) -> str:
    """A message or a formula in the ASCII forms. A caret under a quoted line still points at the same thing."""
    if s.isascii():
        return s
    lines = s.split("\n")
    written = list(map(_ascii_line, lines))
    for i, line in enumerate(lines):
        if i and line.lstrip(" ") == "^":
            quoted = lines[i - 1]
            column = len(line) - 1
            column = next((m.start() for m in _WEDGE.finditer(quoted) if m.start() < column < m.end()), column)
            written[i] = " " * (len(_ascii_line(quoted[:column].ljust(column)))) + "^"
    return "\n".join(written)


def _ascii_line(line: str) -> str:
    line = _SUPERSCRIPT.sub(lambda match: f"^({unicodedata.normalize('NFKC', match[0])})", line)
    line = _WEDGE.sub(lambda match: f"{_WEDGE_NAMES[match[1]]}({match[2] or match[3] or match[4]})", line)
    return line.translate(_ASCII).encode("ascii", "backslashreplace").decode()
