"""Groups tokens by their brackets, and refuses brackets that do not match or are nested too deeply."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_NESTING
from expcalc.syntax.parsing.lexer import BEGIN, END, Token
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import RELATIONS, STATEMENT_KEYWORDS

CASES = "CASES"
_CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", CASES: r"\end{cases}"}
_CLOSING = frozenset(_CLOSERS.values())
_NEVER_INSIDE = frozenset([*STATEMENT_KEYWORDS, "by"])


class Group(NamedTuple):
    """A pair of brackets with all that stands between them."""

    opener: Token
    items: list[Item]
    closer: Token

    @property
    def kind(self) -> str:
        return self.opener.kind

    @property
    def start(self) -> int:
        return self.opener.start

    @property
    def end(self) -> int:
        return self.closer.end


Item = Token | Group


def flattened(items: Iterable[Item]) -> Iterator[Token]:
    for item in items:
        if isinstance(item, Group):
            yield from (item.opener, *flattened(item.items), item.closer)
        else:
            yield item


def _with_cases(tokens: Sequence[Token]) -> list[Token]:
    """With `cases` as a pair of brackets, also where it is written as a lone brace before an array."""
    kept: list[Token] = []
    opened: list[int] = []
    for i, token in enumerate(tokens):
        if token.kind == BEGIN:
            opened.append(len(kept))
        elif token.kind == END:
            at = opened.pop()
            is_braced = at > 0 and kept[at - 1].kind == r"\{" and [x.kind for x in tokens[i + 1 : i + 2]] != [r"\}"]
            if token.text in ("cases", "dcases") or (is_braced and token.text in ("array", "aligned")):
                kept[at - is_braced : at + 1] = [kept[at].respelled(CASES)]
                token = token.respelled(_CLOSERS[CASES])
        kept.append(token)
    return kept


def _is_unseen(group: Group, before: Sequence[Item]) -> bool:
    """Whether these braces only tell TeX how to space a sign, or box a whole equation."""
    kinds = [item.kind for item in group.items]
    last = before[-1].kind if before else ""
    is_argument = last in ("^", "_", r"\frac", r"\binom", r"\overline") or (last == "{" and not kinds)
    holds_no_more = kinds in ([], ["+"], ["-"]) or any(kind in RELATIONS for kind in kinds)
    return group.kind == "{" and group.opener.in_math and holds_no_more and not is_argument


def grouped(tokens: Sequence[Token], source: SourceText) -> list[Item]:
    items: list[Item] = []
    outer: list[tuple[Token, list[Item]]] = []
    for token in _with_cases(tokens):
        if token.kind in _CLOSERS:
            outer.append((token, items))
            items = []
            require_shallow(len(outer), token, source)
        elif token.kind in _CLOSING:
            if not outer:
                raise source.error(token.start, f"this `{token.text}` closes nothing", "remove it, or open it earlier")
            opener, around = outer.pop()
            if token.kind != _CLOSERS[opener.kind]:
                place = source.place(opener.start)
                message = f"this `{token.text}` does not match the `{opener.text}` at {place.line}:{place.column}"
                raise source.error(token.start, message, f"that one is closed by {_CLOSERS[opener.kind]}")
            group = Group(opener, items, token)
            around += items if _is_unseen(group, around) else [group]
            items = around
        elif outer and token.kind in _NEVER_INSIDE:
            break
        else:
            items.append(token)
    if outer:
        raise _not_closed(outer[-1][0], source)
    return items


def require_shallow(depth: int, token: Token, source: SourceText) -> None:
    """Refuse brackets that are nested past the limit."""
    if depth > MAX_NESTING:
        raise LimitError(f"brackets and sums are nested past the limit of {MAX_NESTING}", source.place(token.start))


def _not_closed(opener: Token, source: SourceText) -> ExpcalcError:
    return source.error(opener.start, f"this `{opener.text}` is not closed", f"add a {_CLOSERS[opener.kind]}")
