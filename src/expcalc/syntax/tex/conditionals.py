"""Follows `\\if ... \\else ... \\fi`. Where the test cannot be decided, every branch is read, in doubt."""

from __future__ import annotations

from dataclasses import dataclass

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.tex.macros import Alias, Meanings
from expcalc.syntax.tex.standard import commands
from expcalc.syntax.tex.stream import Stream
from expcalc.syntax.tex.tokens import END, Token

# These take their branches as arguments, and have no `\fi`.
_BRANCHING = commands(
    "ifthenelse iftoggle ifbool ifboolexpr ifdef ifundef ifcsdef ifcsundef ifdefempty ifdefvoid ifdefstring "
    "ifstrequal ifstrempty ifblank ifnumcomp ifnumequal ifnumgreater ifnumless iflanguage nottoggle notbool"
)


def takes_branches(name: str) -> bool:
    return name in _BRANCHING or name.startswith((r"\If", r"\@if"))


def is_conditional(name: str) -> bool:
    return name.startswith(r"\if") and name != r"\iff" and name not in _BRANCHING


def undecided(test: Token) -> str:
    return f"the conditional {test.text} at line {test.place.line} cannot be decided"


@dataclass(frozen=True)
class _Open:
    r"""A conditional whose `\fi` has not yet been read."""

    decided: bool
    doubt: str | None  # from this conditional or one around it
    undecided_count: int


class Conditionals:
    """Keeps track of the open conditionals, and skips the branches that are not taken."""

    def __init__(self, stream: Stream, meanings: Meanings) -> None:
        self._stream = stream
        self._meanings = meanings
        self._open = [_Open(False, None, 0)]

    @property
    def doubt(self) -> str | None:
        return self._open[-1].doubt

    @property
    def undecided_count(self) -> int:
        return self._open[-1].undecided_count

    @property
    def depth(self) -> int:
        return len(self._open)

    def close_down_to(self, depth: int) -> None:
        del self._open[depth:]

    def begin(self, test: Token, value: bool | None) -> None:
        if value is None:
            self._open.append(_Open(False, self.doubt or undecided(test), self.undecided_count + 1))
        elif value or self._skip_to((r"\else", r"\fi"), test) == r"\else":
            self._open.append(_Open(True, self.doubt, self.undecided_count))

    def otherwise(self, token: Token) -> None:
        if self._open[-1].decided:
            self._skip_to((r"\fi",), token)
            self.end()

    def end(self) -> None:
        self.close_down_to(max(1, self.depth - 1))

    def _skip_to(self, stops: tuple[str, ...], start: Token) -> str:
        depth = 0
        while (token := self._stream.take_even_comment()).text != END:
            meaning = self._meanings.get(token.text)
            name = token.text if meaning is None else meaning.text if isinstance(meaning, Alias) else ""
            if depth == 0 and name in stops:
                return name
            depth += is_conditional(name) - (name == r"\fi")
        raise ExpcalcError(r"this conditional is never closed by \fi", start.place)
