"""Finds the calls of functions that are newer than format 1, whose names a text is free to define for itself.

Such a name before a bracket is the function, unless the text's own meaning is in force: from its definition onwards,
or inside the sum whose index it is. There the tokens stay just as they were before the function existed.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Sequence

from expcalc.syntax.parsing.lexer import Token
from expcalc.syntax.words.functions import FUNCTIONS
from expcalc.syntax.words.vocabulary import FAMILIES, RELATIONS, STATEMENT_KEYWORDS

_DEFINING = ("layer", "filter", "let", "DEFINE")
_BEGIN_A_CLAUSE = frozenset([*STATEMENT_KEYWORDS, *RELATIONS, "PASTED", "by", ";"])


def with_newer_calls(tokens: Sequence[Token], defined: Container[str]) -> list[Token]:
    """`tokens`, with the name in each such call made a FUNCTION. `defined` are the names in force before them."""
    return _marked(tokens, defined, {})


def _marked(tokens: Sequence[Token], defined: Container[str], outer: dict[str, int]) -> list[Token]:
    own = dict.fromkeys(outer, 0)  # the names that the text has taken, each with the depth of brackets where it holds
    kinds = ["", "", *(token.kind for token in tokens), ""]
    marked, depth, clause = [], 0, ""
    for token, second_last, last, following in zip(tokens, kinds, kinds[1:], kinds[3:], strict=False):
        if token.kind in _BEGIN_A_CLAUSE and not (clause == "param" and token.kind in RELATIONS):
            clause = token.kind
        elif token.kind == "(":
            depth += 1
        elif token.kind == ")":
            depth -= 1
            own = {name: inside for name, inside in own.items() if inside <= depth}
        if token.subscript:
            token = token._replace(subscript=tuple(_marked(token.subscript, defined, own)))
        name = token.text
        is_value = token.kind == "NAME" and clause != "by" and last != "theorem"  # reasons have names of their own
        if is_value and name in FUNCTIONS and name not in own and name not in defined:
            if following == "(" and last not in ("_", *_DEFINING) and clause != "param":
                token = token._replace(kind="FUNCTION")
            else:  # with no argument it is being defined, or else the reader will refuse it
                own[name] = depth if (second_last, last) == ("sum", "(") else 0
        marked.append(token)
    return marked


def with_own_calls(tokens: Sequence[Token], schemes: Collection[str]) -> list[Token]:
    """`tokens`, with each name that is defined with arguments made a FUNCTION before a bracket."""
    known, marked = set(schemes), []
    for i, token in enumerate(tokens):
        last = tokens[i - 1].kind if i else "PASTED"
        if token.subscript:
            token = token._replace(subscript=tuple(with_own_calls(token.subscript, known)))
        if token.kind == "NAME" and [x.kind for x in tokens[i + 1 : i + 2]] == ["("] and last not in ("by", "on"):
            if last in _DEFINING or (last in ("PASTED", ":", "CASE") and _is_pasted_head(tokens[i : i + 20])):
                known.add(token.text)
            token = token._replace(kind="FUNCTION") if token.text in known and last != "_" else token
        marked.append(token)
    return marked


def _is_pasted_head(tokens: Sequence[Token]) -> bool:
    """Whether `tokens` begin like `h(k, 0) :=`. The letters of the built-in filters are not defined in this way."""
    rest = [x for x in tokens[2:] if x.kind not in ("NAME", "NUMBER", ",", "-")]
    return [x.text for x in rest[:2]] == [")", ":="] and tokens[0].text not in (*FAMILIES, "p", "q", "P", "X")
