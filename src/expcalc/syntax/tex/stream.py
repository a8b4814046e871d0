"""The tokens still to be read, from open files and from macros, and the arguments that they form."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from expcalc.base.errors import LimitError
from expcalc.syntax.tex.tokens import END, PARAGRAPH, Lexer, Token

MAX_TOKENS_OF_USE = 50_000  # made by one use of a macro
TOKENS_PER_TYPED = 10  # and so many more for each token of its arguments
MAX_TOKENS_MADE = 2_000_000


class MissingArgumentError(Exception):
    """An argument is not there, or is never closed. What was read of it has been put back."""


@dataclass(eq=False)
class OpenFile:
    """A file that is being read, with the tokens that wait to be read before its next one."""

    lexer: Lexer
    on_end: Callable[[], None] = lambda: None
    waiting: list[Token] = field(default_factory=list)  # to be read before the rest of the file, last first


class Stream:
    """Tokens in reading order. A file's `END` is given again and again until the file is closed."""

    def __init__(self, main: Lexer, on_comment: Callable[[Token], None]) -> None:
        self.files = [OpenFile(main)]
        self.at_is_letter = False
        self.in_formula = False  # where no argument goes past a blank line
        self._on_comment = on_comment
        self._allowance = MAX_TOKENS_OF_USE
        self._made = 0

    @property
    def lexer(self) -> Lexer:
        return self.files[-1].lexer

    def take_afresh(self) -> Token:
        """The next token, when no command is in the middle of reading its arguments."""
        if not self.files[-1].waiting:
            self._allowance = MAX_TOKENS_OF_USE
        return self.take()

    def take(self) -> Token:
        while (token := self.take_even_comment()).is_comment:
            self._on_comment(token)
        return token

    def take_even_comment(self) -> Token:
        file = self.files[-1]
        if file.waiting:
            return file.waiting.pop()
        self._allowance += TOKENS_PER_TYPED
        return file.lexer.take(self.at_is_letter)

    def take_visible(self) -> Token:
        while (token := self.take()).is_space:
            pass
        return token

    def push(self, tokens: Sequence[Token]) -> None:
        """Have these tokens read next."""
        self.files[-1].waiting.extend(token for token in reversed(tokens) if token.text != END)

    def charge(self, count: int, use: Token) -> None:
        """Count tokens that are about to be made, or read again."""
        self._allowance -= count
        self._made += count
        if self._allowance < 0:
            message = f"the macro here expands past the limit of {MAX_TOKENS_OF_USE:,} tokens"
            raise LimitError(message, use.place, f"is {use.text} defined in terms of itself?")
        if self._made > MAX_TOKENS_MADE:
            raise LimitError(f"the macros expand past the limit of {MAX_TOKENS_MADE:,} tokens in all", use.place)

    def peek(self) -> Token:
        token = self.take()
        self.push([token])
        return token

    def comes_next(self, text: str) -> bool:
        """Whether the next visible token is `text`."""
        passed = [self.take()]
        while passed[-1].is_space:
            passed.append(self.take())
        self.push(passed)
        return passed[-1].text == text

    def accept(self, text: str) -> bool:
        """Take the next visible token if it is `text`."""
        return self.comes_next(text) and self.take_visible().text == text

    def skip_characters(self, pattern: re.Pattern[str]) -> str:
        """Pass over characters of the file and return them, unless some have been made into tokens already."""
        start = self.lexer.offset
        is_skipped = not self.files[-1].waiting and self.lexer.skip(pattern)
        return self.lexer.source.text[start : self.lexer.offset] if is_skipped else ""

    def drop_rest_of_file(self) -> None:
        self.files[-1].waiting.clear()
        self.lexer.end = self.lexer.offset

    def argument(self) -> list[Token]:
        """One token, or a group without its braces."""
        token = self.take_visible()
        if token.text in (END, PARAGRAPH, "}") or (self.in_formula and token.text == "$"):
            self.push([token])
            raise MissingArgumentError
        if token.text != "{":
            return [token]
        try:
            return self._balanced(["}"])
        except MissingArgumentError:
            self.push([token])
            raise

    def optional(self) -> list[Token] | None:
        return self.until(["]"]) if self.accept("[") else None

    def until(self, delimiter: Sequence[str]) -> list[Token]:
        """An argument that ends at `delimiter`. As in TeX, it loses braces that enclose all of it."""
        tokens = self._balanced(delimiter)
        return tokens[1:-1] if is_group(tokens) else tokens

    def _balanced(self, delimiter: Sequence[str]) -> list[Token]:
        tokens: list[Token] = []
        depth = 0
        while True:
            token = self.take_even_comment()
            tokens.append(token)
            if depth == 0 and [shape(last) for last in tokens[-len(delimiter) :]] == delimiter:
                return tokens[: -len(delimiter)]
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0 or token.text == END or (self.in_formula and token.text == PARAGRAPH):
                self.charge(len(tokens), tokens[0])
                self.push(tokens)
                raise MissingArgumentError


def shape(token: Token) -> str:
    """A token's text, with all spaces alike, and a blank line as TeX reads it."""
    return " " if token.is_space else r"\par" if token.text == PARAGRAPH else token.text


def is_group(tokens: Sequence[Token]) -> bool:
    depth = 0
    for count, token in enumerate(tokens, 1):
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0:
            return count == len(tokens) > 1
    return False
