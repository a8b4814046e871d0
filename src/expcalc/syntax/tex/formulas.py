"""Finds the formulas and the `% expcalc:` comments of a LaTeX file."""

from __future__ import annotations

from pathlib import Path

from expcalc.base.errors import Place
from expcalc.syntax.tex.files import load
from expcalc.syntax.tex.findings import Comment, Formula
from expcalc.syntax.tex.walking import Walk
from expcalc.syntax.words.source_text import SourceText

__all__ = ["Comment", "Formula", "parse_tex", "read_tex"]


def read_tex(path: Path) -> list[Formula | Comment]:
    """The formulas and comments of a file and of all that it inputs, in reading order.

    A comment that stands inside a formula comes just before that formula.
    """
    return Walk(load(path, Place(str(path))), path.parent).findings()


def parse_tex(text: str, file: str, folder: Path) -> list[Formula | Comment]:
    """As `read_tex`, for a text that is called `file` and finds its inputs in `folder`."""
    return Walk(SourceText(text, file), folder).findings()
