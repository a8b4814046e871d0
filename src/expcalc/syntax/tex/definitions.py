"""Reads the commands that define macros and environments."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.tex.expansion import Expander
from expcalc.syntax.tex.macros import Alias, Macro, Meaning
from expcalc.syntax.tex.standard import STRUCTURE, commands, is_standard
from expcalc.syntax.tex.stream import MissingArgumentError, shape
from expcalc.syntax.tex.tokens import END, Token, spelled

_COMMANDS = commands("newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd")
_DEFS = commands("def gdef edef xdef")
_EXPANDING_DEFS = commands("edef xdef csedef csxdef")
_LETS = commands("let LetLtxMacro NewCommandCopy RenewCommandCopy DeclareCommandCopy")
_VERBS = ("New", "Renew", "Provide", "Declare")
# Definitions that are not followed, with the number of arguments that come after the name.
_UNFOLLOWED = {
    **{rf"\{verb}{kind}DocumentCommand": 2 for verb in _VERBS for kind in ("", "Expandable")},
    **{rf"\{verb}DocumentEnvironment": 3 for verb in _VERBS},
    **dict.fromkeys(commands("chardef mathchardef futurelet undef csundef foreach @for @tfor"), 0),
    **dict.fromkeys(commands("NewEnviron RenewEnviron newcommandx renewcommandx newunicodechar"), 1),
    **dict.fromkeys(commands("appto preto gappto gpreto eappto g@addto@macro cslet csletcs letcs"), 1),
    **dict.fromkeys(commands("pgfmathsetmacro pgfmathtruncatemacro"), 1),
    **dict.fromkeys(commands("DeclarePairedDelimiter"), 2),
    **dict.fromkeys(commands("DeclarePairedDelimiterX DeclareMathSymbol DeclareMathAccent apptocmd pretocmd"), 3),
    **dict.fromkeys(commands("patchcmd xpatchcmd"), 4),
    **dict.fromkeys(commands("DeclarePairedDelimiterXPP DeclareMathDelimiter"), 5),
}
_LETTER = 11
_ACTIVE = (13, 0x8000)
_NAMED_DEFS = commands("@namedef csdef csgdef csedef csxdef")


class Definitions:
    r"""Reads `\newcommand`, `\def` and the like, and records what they define.

    `readers` holds what to do at each defining command.
    """

    def __init__(
        self, expander: Expander, doubt_here: Callable[[], str | None], in_package: Callable[[], bool]
    ) -> None:
        self._expander = expander
        self._stream = expander.stream
        self._meanings = expander.meanings
        self._doubt_here = doubt_here
        self._in_package = in_package
        self._global = False
        self.readers: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys(_COMMANDS, self._command),
            **dict.fromkeys(_DEFS | _NAMED_DEFS, self._def),
            **dict.fromkeys(_LETS, self._let),
            **dict.fromkeys(_UNFOLLOWED, self._unfollowed),
            **dict.fromkeys(commands("newenvironment renewenvironment"), self._environment),
            **dict.fromkeys(commands("catcode mathcode"), self._code),
            r"\DeclareMathOperator": self._operator,
            r"\newif": self._switch,
            r"\global": self._make_global,
        }

    def _define(self, name: str, meaning: Meaning, command: Token) -> None:
        everywhere, self._global = self._global or command.text.endswith(("gdef", "xdef")), False
        if not name.startswith("\\") and name != "~":  # this matters only after `\catcode`, which is a fault already
            return
        if name in STRUCTURE and (meaning.doubt or _uses_internals(meaning)):
            return
        if not meaning.doubt and (doubt := command.doubt or self._doubt_here()):
            meaning = replace(meaning, doubt=f"{name} is defined where {doubt}")
        self._meanings.define(name, meaning, everywhere=everywhere)

    def _make_global(self, _: Token) -> None:
        following = self._expander.take_expanded()
        self._global = following.text in {*self.readers, r"\long", r"\protected"}
        self._stream.push([following])

    def _name(self) -> str:
        """The command to be defined, perhaps in braces."""
        name = [token for token in self._stream.argument() if not token.is_space]
        if name and name[0].text == r"\csname":
            raise MissingArgumentError
        return spelled(name)

    def _body(self, count: int) -> tuple[Token | int, ...]:
        try:
            return _with_parameters(self._stream.argument(), count)
        except MissingArgumentError:
            if (brace := self._stream.peek()).text == "{":
                raise ExpcalcError("the brace that opens this definition is never closed", brace.place) from None
            raise

    def _latex_macro(self) -> Macro:
        """What follows the name in `\\newcommand`."""
        written = spelled(self._stream.optional() or []) or "0"
        default = self._stream.optional()
        if not re.fullmatch("[0-9]", written):
            return Macro(self._body(0), doubt="a macro's number of arguments is not a digit")
        count = int(written)
        return Macro(self._body(count), ((),) * count, default=None if default is None else tuple(default))

    def _command(self, command: Token) -> None:
        self._stream.accept("*")
        name = self._name()
        macro = self._latex_macro()
        before = self._meanings.get(name)
        if command.text == r"\providecommand":
            if self._meanings.is_defined(name):
                return
            if before is None and is_standard(name):
                macro = replace(macro, doubt=rf"\providecommand may or may not change {name}")
        elif command.text == r"\newcommand" and isinstance(before, Macro) and before.texts != macro.texts:
            macro = replace(macro, doubt=rf"{name} is defined already when \newcommand defines it")
        self._define(name, macro, command)

    def _environment(self, command: Token) -> None:
        self._stream.accept("*")
        name = self._expander.name()
        opening, closing = self._latex_macro(), Macro(self._body(0))
        if f"\\{name}" not in STRUCTURE or not (_uses_internals(opening) or _uses_internals(closing)):
            self._define(f"\\{name}", opening, command)
            self._define(f"\\end{name}", closing, command)

    def _def(self, command: Token) -> None:
        name = f"\\{self._expander.name()}" if command.text in _NAMED_DEFS else self._stream.take_visible().text
        parts: list[list[str]] = [[]]
        doubt = _not_followed(name, command) if command.text in _EXPANDING_DEFS else None
        while (token := self._stream.take()).text not in ("{", "}", END):
            if token.text != "#":
                parts[-1].append(shape(token))
            elif self._stream.peek().text == str(len(parts)):
                self._stream.take()
                parts.append([])
            else:
                doubt = f"the parameters of {name} are not followed"
        self._stream.push([token])
        prefix, *delimiters = map(tuple, parts)
        self._define(name, Macro(self._body(len(delimiters)), tuple(delimiters), prefix, doubt=doubt), command)

    def _let(self, command: Token) -> None:
        if command.text == r"\let":
            name = self._stream.take_visible().text
            self._stream.accept("=")
            value = self._stream.take_visible().text
        else:
            name, value = self._name(), self._name()
        if value in (END, "{", "}"):
            value = {"{": r"\bgroup", "}": r"\egroup"}.get(value, r"\relax")
        self._define(name, self._meanings.get(value) or Alias(value), command)

    def _operator(self, command: Token) -> None:
        star = ["*"] * self._stream.accept("*")
        name = self._name()
        body = (*command.making(r"\operatorname", *star, "{"), *self._body(0), *command.making("}"))
        self._define(name, Macro(body), command)

    def _switch(self, command: Token) -> None:
        name = self._name()
        self._define(name, Alias(r"\iffalse"), command)
        for value in ("true", "false"):
            self._define(f"\\{name[3:]}{value}", Macro(tuple(command.making(r"\let", name, rf"\if{value}"))), command)

    def _unfollowed(self, command: Token) -> None:
        self._stream.accept("*")
        name = self._name()
        if "Environ" in command.text or command.text.startswith(r"\cs"):
            name = f"\\{name}"
        body: list[Token] = []
        for _ in range(_UNFOLLOWED[command.text]):
            while self._stream.optional() is not None:
                pass
            body += self._stream.argument()
        self._define(name, Macro(tuple(body), doubt=_not_followed(name, command)), command)

    def _code(self, command: Token) -> None:
        """A character is given another role."""
        if not self._stream.accept("`"):
            return
        character = self._stream.take().text[-1:]
        self._stream.accept("=")
        code = self._expander.number()
        if character == "@":
            self._stream.at_is_letter = code == _LETTER
            return
        # Packages change the codes to and fro for their own use, by means that cannot be followed.
        active = code in _ACTIVE or self._stream.comes_next(r"\active") or self._stream.comes_next('"')
        if character.strip() and (active or not self._in_package()):
            self._meanings.define(character, Alias(character, f"{command.text} changes the meaning of {character}"))


def _not_followed(name: str, command: Token) -> str:
    return f"{name} is defined by {command.text}, which is not followed"


def _uses_internals(meaning: Meaning) -> bool:
    return any("@" in text for text in (meaning.texts if isinstance(meaning, Macro) else [meaning.text]))


def _with_parameters(tokens: Sequence[Token], count: int) -> tuple[Token | int, ...]:
    numbers = {str(index + 1): index for index in range(count)}
    body: list[Token | int] = []
    rest = iter(tokens)
    for token in rest:
        if token.text == "#":
            after = next(rest, token)
            body.append(numbers.get(after.text, after if after.text == "#" else after.doubted("a # has no argument")))
        elif not token.is_comment:
            body.append(token)
    return tuple(body)
