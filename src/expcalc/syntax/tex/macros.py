"""Stores what each macro means in each group, and puts arguments into a macro's body."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from expcalc.syntax.tex.stream import MissingArgumentError, Stream, shape
from expcalc.syntax.tex.tokens import Token


@dataclass(frozen=True)
class Macro:
    """The definition of one macro. A number in the body stands for that argument, counted from 0."""

    body: tuple[Token | int, ...] = ()
    delimiters: tuple[tuple[str, ...], ...] = ()  # what ends each argument: nothing, if it is a token or a group
    prefix: tuple[str, ...] = ()  # what must come before the first
    default: tuple[Token, ...] | None = None  # of the first, if that is optional
    doubt: str | None = None

    @cached_property
    def texts(self) -> list[str]:
        return [f"#{part + 1}" if isinstance(part, int) else part.text for part in self.body]

    @cached_property
    def internals(self) -> list[str]:
        """The commands in the body that have an @ in their names."""
        return list(dict.fromkeys(text for text in self.texts if "@" in text and len(text) > 2))

    def expand(self, use: Token, stream: Stream) -> None:
        """Read the arguments, and put the body in their place."""
        arguments: list[list[Token]] = []
        try:
            self._read_arguments(use, stream, arguments)
        except MissingArgumentError:
            stream.push([token for argument in arguments for token in [*use.making("{"), *argument, *use.making("}")]])
            raise
        stream.charge(1 + sum(len(arguments[part]) if isinstance(part, int) else 1 for part in self.body), use)
        tokens: list[Token] = []
        for part in self.body:
            if isinstance(part, int):
                tokens += arguments[part]
            else:
                tokens.append(_moved(part, use))
        stream.push(tokens)

    def _read_arguments(self, use: Token, stream: Stream, arguments: list[list[Token]]) -> None:
        for text in self.prefix:
            if shape(stream.peek()) != text:
                raise MissingArgumentError
            stream.take()
        if self.default is not None:
            given = stream.optional()
            arguments.append([_moved(token, use) for token in self.default] if given is None else given)
        for delimiter in self.delimiters[len(arguments) :]:
            arguments.append(stream.until(list(delimiter)) if delimiter else stream.argument())


def _moved(token: Token, use: Token) -> Token:
    return Token(token.text, use.source, use.offset, token.space, False, token.doubt or use.doubt)


@dataclass(frozen=True)
class Alias:
    """A name that was `\\let` to a character, or to a command as LaTeX defines it."""

    text: str
    doubt: str | None = None


Meaning = Macro | Alias
_UNDEFINED = (Alias(r"\relax"), Alias(r"\undefined"), Alias(r"\@undefined"))


class Meanings:
    """The names that the file has defined. Leaving a group gives back the meanings from before it."""

    def __init__(self) -> None:
        self._current: dict[str, Meaning | None] = {}
        self._before: list[dict[str, Meaning | None]] = [{}]
        self.get = self._current.get

    def define(self, name: str, meaning: Meaning, *, everywhere: bool = False) -> None:
        if everywhere:
            for before in self._before:
                before.pop(name, None)
        else:
            self._before[-1].setdefault(name, self.get(name))
        self._current[name] = meaning

    def doubt(self, name: str, doubt: str, *, everywhere: bool = False) -> None:
        self.define(name, replace(self.get(name) or Macro(), doubt=doubt), everywhere=everywhere)

    def is_defined(self, name: str) -> bool:
        meaning = self.get(name)
        return meaning is not None and meaning not in _UNDEFINED

    def local_names(self) -> list[str]:
        return list(self._before[-1])

    def enter(self) -> None:
        self._before.append({})

    def leave(self) -> None:
        self._current.update(self._before.pop())

    def leave_in_doubt(self, why: str) -> None:
        """Leave braces that may have been no group, so that their definitions may still hold."""
        inside = {name: self.get(name) or Macro() for name in self._before[-1]}
        self.leave()
        for name, meaning in inside.items():
            self.define(name, replace(meaning, doubt=meaning.doubt or f"{name} is defined {why}"))
