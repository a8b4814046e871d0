"""Expands macros and conditionals, and gives the tokens that are left."""

from __future__ import annotations

import operator
from collections.abc import Callable
from itertools import pairwise

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_NESTING
from expcalc.syntax.tex.conditionals import Conditionals, is_conditional
from expcalc.syntax.tex.macros import Alias, Macro, Meanings
from expcalc.syntax.tex.standard import STRUCTURE, commands
from expcalc.syntax.tex.stream import MissingArgumentError, Stream, shape
from expcalc.syntax.tex.tokens import END, Token, spelled

_MAX_UNDECIDED = 3  # deeper than this, a macro is probably a loop whose end cannot be seen
_DELIMITERS = commands("begin end [ ] ( )") | {"$"}
_DEFINERS = commands("def gdef edef xdef let newcommand renewcommand DeclareRobustCommand RenewDocumentCommand")
_RELATIONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_DIGITS = frozenset("0123456789")


class Expander:
    """Takes tokens from a stream, and replaces each macro by its body as TeX would."""

    def __init__(self, stream: Stream, in_math: Callable[[], bool | None]) -> None:
        self.stream = stream
        self.meanings = Meanings()
        self.conditionals = Conditionals(stream, self.meanings)
        self._in_math = in_math
        self._nesting = 0

    def expand(self, token: Token) -> Token | None:
        """Expand a token once, and give None; or give what it stands for, if it does not expand."""
        meaning = self.meanings.get(token.text)
        if isinstance(meaning, Macro):
            return self._expand_macro(token, meaning)
        if meaning and is_conditional(meaning.text):
            self.conditionals.begin(token, None if meaning.doubt else self._decide(meaning.text))
            return None
        if meaning:
            token = token.doubted(meaning.doubt)._replace(text=meaning.text, space="", typed=False)
        if not token.is_command:
            return token
        if self._nesting >= MAX_NESTING:
            raise LimitError(f"commands are nested past the limit of {MAX_NESTING}", token.place)
        self._nesting += 1
        try:
            return self._expand_primitive(token)
        finally:
            self._nesting -= 1

    def take_expanded(self) -> Token:
        while (token := self.expand(self.stream.take())) is None:
            pass
        return token

    def name(self) -> str:
        """An argument that names something, with its macros expanded."""
        tokens = self.stream.argument()
        if not any(token.is_command for token in tokens):
            return spelled(tokens)
        self.stream.push([*tokens, *tokens[0].making(r"\endcsname")])
        return spelled(self._rest_of_name()).strip()

    def _rest_of_name(self) -> list[Token]:
        tokens = []
        while (token := self.take_expanded()).text not in (r"\endcsname", END):
            tokens.append(token)
        return tokens

    def _expand_macro(self, use: Token, macro: Macro) -> Token | None:
        doubt = macro.doubt or self._obstacle(use, macro)
        if doubt:
            use = use.doubted(doubt)
            texts = macro.texts
            self.stream.charge(len(texts) // 10, use)
            # A doubtful `\be` is still expanded, so that its display is reported.
            if not texts or texts[0] not in _DELIMITERS or len(texts) > 30:
                self._doubt_what_it_defines(use, texts)
                return use
        try:
            macro.expand(use, self.stream)
        except MissingArgumentError:
            return use.doubted(f"an argument of {use.text} is missing or never closed")
        return None

    def _obstacle(self, use: Token, macro: Macro) -> str | None:
        if self.conditionals.undecided_count > _MAX_UNDECIDED:
            return self.conditionals.doubt
        for name in macro.internals:
            if self.meanings.get(name) is None:
                return f"{use.text} is defined by means of {name}, which is not followed"
        return None

    def _doubt_what_it_defines(self, use: Token, texts: list[str]) -> None:
        for definer, name in pairwise(text for text in texts if text.startswith("\\")):
            if definer in _DEFINERS and "@" not in name and name not in STRUCTURE:
                self.meanings.doubt(name, f"{name} may be defined by {use.text}, which is not followed")

    def _expand_primitive(self, token: Token) -> Token | None:
        match token.text:
            case r"\else":
                self.conditionals.otherwise(token)
            case r"\fi":
                self.conditionals.end()
            case r"\unless":
                test = self.stream.take()
                meaning = self.meanings.get(test.text)
                value = self._decide(meaning.text if isinstance(meaning, Alias) and not meaning.doubt else test.text)
                self.conditionals.begin(test, None if value is None else not value)
            case r"\csname":
                parts = self._rest_of_name()
                doubt = next((part.doubt for part in parts if part.doubt), None)
                name = f"\\{spelled(parts)}"
                if not name[1:].removesuffix("*").isalpha() and self.meanings.get(name) is None:
                    doubt = doubt or rf"\csname makes {name}, which is not defined"
                self.stream.push(token.doubted(doubt).making(name))
            case r"\expandafter":
                self._expand_after()
            case name if is_conditional(name):
                self.conditionals.begin(token, self._decide(name))
            case _:
                return token
        return None

    def _expand_after(self) -> None:
        first, second = self.stream.take(), self.stream.take()
        # What stands before the end of an undecided branch must stay in doubt.
        if self.conditionals.doubt and second.text in (r"\else", r"\fi"):
            self.stream.push([first, second])
        else:
            left = self.expand(second)
            self.stream.push([first, second.doubted(left.doubt)] if left else [first])

    def _decide(self, test: str) -> bool | None:
        """Read a test, and give its value if that is certain."""
        match test:
            case r"\iftrue" | r"\iffalse":
                return test == r"\iftrue"
            case r"\ifmmode":
                return self._in_math()
            case r"\ifdefined":
                meaning = self.meanings.get(self.stream.take().text)
                return True if isinstance(meaning, Macro) and not meaning.doubt else None
            case r"\ifx":
                self.stream.take()
                self.stream.take()
            case r"\if":
                left, right = self.take_expanded(), self.take_expanded()
                if not any(side.is_command or side.doubt for side in (left, right)):
                    return shape(left) == shape(right)
            case r"\ifnum":
                first = self.number()
                relation = next((holds for sign, holds in _RELATIONS.items() if self.stream.accept(sign)), None)
                if first is not None and relation and (second := self.number()) is not None:
                    return bool(relation(first, second))
        return None

    def number(self) -> int | None:
        """A number in decimal digits, if one comes next."""
        while (token := self.take_expanded()).is_space:
            pass
        digits = ""
        while token.text in _DIGITS and not token.doubt and len(digits) < 10:
            digits += token.text
            token = self.stream.take()
            if isinstance(self.meanings.get(token.text), Macro):  # it may go on with more digits
                self.stream.push([token])
                token = self.take_expanded()
        if not token.is_space:
            self.stream.push([token])
        return int(digits) if digits and not token.doubt else None
