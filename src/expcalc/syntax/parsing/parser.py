"""Parses tokens by the grammar in grammar/. The tree does not yet say what is a term and what is a filter."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, cast

import lark

from expcalc.base.data_files import data_folder
from expcalc.syntax.parsing.error_messages import syntax_error
from expcalc.syntax.parsing.lexer import Token
from expcalc.syntax.words.source_text import SourceText

_STARTS = ("document", "expression", "claim", "conditions")


class ParseTree:
    """A rule of the grammar with its `parts`, or a token with its `text`. It spans `start` to `end` of the source."""

    __slots__ = ("end", "kind", "parts", "start", "text", "token")

    def __init__(self, token: Token, rule: str = "", parts: Sequence[ParseTree] = ()) -> None:
        self.token = token  # the first, for a rule
        self.kind = rule or token.kind
        self.parts = parts
        self.text = "" if rule else token.text
        self.start = token.start
        self.end: int = parts[-1].end if parts else token.end

    @property
    def items(self) -> Sequence[ParseTree]:
        """What stands between the brackets and commas of a group or a set."""
        return self.parts[1:-1:2]


class _NoLexer(lark.lexer.Lexer):
    """Stands in for lark's lexer. Tokens are fed to the parser, so lark need not compile a lexer."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *state: Any) -> Any:
        return iter(())


def build_parser(starts: Sequence[str] = _STARTS, *, strict: bool = False) -> lark.Lark:
    grammar = (data_folder("grammar") / "expcalc.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=_NoLexer, start=list(starts), keep_all_tokens=True, strict=strict)


@cache
def _parser(starts: tuple[str, ...]) -> tuple[lark.Lark, dict[str, str]]:
    """The parser, and lark's name for each keyword and sign."""
    parser = build_parser(starts)
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


def parse(tokens: Sequence[Token], source: SourceText, start: str) -> ParseTree:
    # Many runs read only expressions, and building the tables for the rest is a sixth of their time.
    parser, terminals = _parser((start,) if start == "expression" else _STARTS)
    state = parser.parse_interactive(start=start)
    position = 0
    try:
        for position, token in enumerate(tokens):  # noqa: B007 (read by the handler)
            state.feed_token(lark.Token(terminals.get(token.kind, token.kind), token))
        position = len(tokens)
        tree = state.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken as error:
        signs = {name: sign for sign, name in terminals.items()}
        raise syntax_error(source, tokens, position, {signs.get(name, name) for name in error.expected}) from None
    return _form(tree)


def _form(tree: lark.Tree[lark.Token] | lark.Token) -> ParseTree:
    if isinstance(tree, lark.Token):
        return ParseTree(cast(Token, tree.value))
    parts = [_form(child) for child in tree.children]
    return ParseTree(parts[0].token if parts else Token("", "", 0, 0), str(tree.data), parts)
