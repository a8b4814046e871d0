"""Cuts a file into tokens by TeX's rules.

pylatexenc's tokens will not do here: they know no `\\makeatletter`, and a line of spaces is not a blank line to them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from expcalc.base.errors import Place
from expcalc.syntax.words.source_text import SourceText

PARAGRAPH = "\n\n"
END = ""  # the text of the token that ends a file

_SPACE = r"[ \t]*+(?:\n[ \t]*+(?!\n))?"
_TOKEN = r"""
    (\\[{letters}]+) ({space})
  | \\[^\n] | \\{space}
  | %[^\n]* {space}
  | [ \t]*+ \n (?:[ \t]*+\n)+ [ \t]*
  | (?=[ \t\n]) {space}
  | .
"""
_TOKENS = {
    at_is_letter: re.compile(_TOKEN.format(letters="a-zA-Z" + "@" * at_is_letter, space=_SPACE), re.VERBOSE)
    for at_is_letter in (False, True)
}
_FOR_EXPCALC = re.compile(
    r"%[% \t]*expcalc(?:[ \t]*:|[ \t]+(?=(?:skip|check)\s*$|where .*[<>=]))", re.IGNORECASE | re.MULTILINE
)


class Token(NamedTuple):
    """A command, a character, a run of white space, a blank line, or a comment for expcalc."""

    text: str
    source: SourceText
    offset: int
    space: str = ""  # what TeX passes over after a control word
    typed: bool = True  # or else made by the macro at `offset`
    doubt: str | None = None  # why TeX may set something else

    @property
    def place(self) -> Place:
        return self.source.place(self.offset)

    @property
    def is_command(self) -> bool:
        return self.text[:1] == "\\"

    @property
    def is_word(self) -> bool:
        return self.is_command and self.text[-1].isalpha()

    @property
    def is_space(self) -> bool:
        return self.text.isspace() and self.text != PARAGRAPH

    @property
    def is_comment(self) -> bool:
        return self.text[:1] == "%"

    def making(self, *texts: str) -> list[Token]:
        """New tokens that stand where this one does."""
        return [Token(text, self.source, self.offset, "", False, self.doubt) for text in texts]

    def doubted(self, doubt: str | None) -> Token:
        return self._replace(doubt=self.doubt or doubt)

    def comment_body(self) -> Token:
        """What follows `expcalc:` in this comment."""
        body = _FOR_EXPCALC.sub("", self.text, count=1).lstrip(" \t")
        return Token(body.rstrip(), self.source, self.offset + len(self.text) - len(body))


def spelled(tokens: Iterable[Token]) -> str:
    """A name, such as that of a file or an environment."""
    return "".join(token.text for token in tokens if not token.is_comment).strip()


class Lexer:
    """Reads the tokens of one file, one at a time, from its current position."""

    def __init__(self, source: SourceText) -> None:
        self.source = source
        self.offset = 0
        self.end = len(source.text)

    def take(self, at_is_letter: bool) -> Token:
        while match := _TOKENS[at_is_letter].match(self.source.text, self.offset, self.end):
            start, self.offset = match.span()
            text = match[0]
            if match[1]:
                return Token(match[1], self.source, start, match[2])
            if text[0] != "%":
                return Token(PARAGRAPH if text.count("\n") > 1 else text, self.source, start)
            if _FOR_EXPCALC.match(text):
                return Token(text.partition("\n")[0], self.source, start)
        return Token(END, self.source, self.end)

    def skip(self, pattern: re.Pattern[str]) -> bool:
        """Pass over characters without making tokens of them. Says whether the pattern was there."""
        match = pattern.match(self.source.text, self.offset, self.end)
        if match:
            self.offset = match.end()
        return match is not None

    def end_with_line(self, command: Token) -> None:
        """Read no further than the line of `command`."""
        start = command.offset if command.source is self.source else self.offset
        line_end = self.source.text.find("\n", start, self.end)
        self.end = self.end if line_end < 0 else max(self.offset, line_end)
