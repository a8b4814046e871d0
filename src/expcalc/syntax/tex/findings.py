"""What is found in a LaTeX file: formulas and comments, whose texts know their places in it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from expcalc.base.errors import Place
from expcalc.syntax.tex.tokens import Token
from expcalc.syntax.words.source_text import SourceText


@dataclass(frozen=True)
class Formula:
    """A formula with its delimiters, without comments, and with the file's own macros expanded."""

    source: SourceText
    display: bool
    place: Place
    label: str | None = None  # of the innermost theorem around it
    fault: str | None = None  # why the text may not be what TeX sets
    before: str = ""  # the prose since the last formula, with its macros expanded
    after: str = ""  # and that up to the next one


@dataclass(frozen=True)
class Comment:
    """What follows the colon of `% expcalc:`."""

    source: SourceText
    place: Place


class TokenText(SourceText):
    """Tokens written out, with each character placed where it was typed or where its macro was used."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        pieces = [token.text + (token.space or _gap(token, after)) for token, after in pairwise(tokens)]
        pieces.append(tokens[-1].text)
        super().__init__("".join(pieces), tokens[0].source.file)
        self._tokens = tokens
        self._token_starts = [0, *accumulate(map(len, pieces[:-1]))]

    def place(self, offset: int) -> Place:
        index = bisect_right(self._token_starts, offset) - 1
        token = self._tokens[index]
        within = min(offset - self._token_starts[index], len(token.text + token.space)) if token.typed else 0
        return token.source.place(token.offset + within)


def _gap(token: Token, after: Token) -> str:
    return " " if token.is_word and after.text[:1].isalpha() else ""
