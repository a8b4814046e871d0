"""Passes over text that TeX does not read as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Callable

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.tex.expansion import Expander
from expcalc.syntax.tex.standard import VERBATIM, commands
from expcalc.syntax.tex.tokens import END, Token, spelled

_OPTIONS = r"(?:\[[^\]\n]*\])?"
_BRACED = r"\{(?:[^{}\n]|\{[^{}\n]*\})*+\}"
_FENCED = r"([^\s{])[^\n]*?\1"
_INLINE = {
    r"\verb": re.compile(r"\*?+([^\n])[^\n]*?\1"),
    r"\mintinline": re.compile(rf"{_OPTIONS}{_BRACED}(?:{_BRACED}|{_FENCED})"),
    **dict.fromkeys(commands("url nolinkurl href"), re.compile(rf"{_OPTIONS}(?:{_BRACED}|{_FENCED})")),
    **dict.fromkeys(commands("lstinline Verb"), re.compile(rf"\*?+{_OPTIONS}+(?:{_BRACED}|{_FENCED})")),
    r"\path": re.compile(_BRACED),
}
_DECLARATIONS = commands("excludecomment lstnewenvironment DefineVerbatimEnvironment newtcblisting excludeversion")


class Verbatim:
    r"""Skips `\verb`, listings and other text that is set as it is typed.

    `readers` holds what to do at each command that takes such text, or declares an environment of it.
    """

    def __init__(self, expander: Expander) -> None:
        self.environments = set(VERBATIM)
        self._expander = expander
        self._stream = expander.stream
        self.readers: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys(_INLINE, self._skip_inline),
            **dict.fromkeys(_DECLARATIONS, lambda _: self.environments.add(expander.name())),
            r"\includecomment": lambda _: self.environments.discard(expander.name()),
            r"\string": self._skip_token,
        }

    def skip_environment(self, name: str, opener: Token) -> None:
        """Pass over all up to and including `\\end{name}`."""
        if self._stream.skip_characters(re.compile(rf".*?\\end *\{{{re.escape(name)}\}}", re.DOTALL)):
            return
        while (token := self._stream.take_even_comment()).text != END:
            if token.text == r"\end" and spelled(self._stream.argument()) == name:
                return
        raise ExpcalcError(f"this {name} environment is never closed", opener.place)

    def _skip_token(self, _: Token) -> None:
        self._stream.take()

    def _skip_inline(self, command: Token) -> None:
        if self._stream.skip_characters(_INLINE[command.text]):
            return
        # In the argument of a macro, the characters are tokens already.
        if command.text == r"\verb":
            self._stream.accept("*")
            self._stream.until([self._stream.take().text])
        elif self._stream.peek().text == "{":
            self._stream.argument()
