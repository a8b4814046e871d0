"""Tells the words in a formula apart: names, words that join equations or bring in a condition, and remarks."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence

from expcalc.syntax.parsing.lexer import COLUMN, WORDS, Token, tokens_in
from expcalc.syntax.words.functions import FUNCTIONS
from expcalc.syntax.words.spellings import CONDITION_WORDS
from expcalc.syntax.words.vocabulary import KEYWORDS, SUBSCRIPTED_FAMILY

AND, IF, OTHERWISE, PROSE = "AND", "IF", "OTHERWISE", "PROSE"

_LEADS = {
    AND: r"(?:and|hence|so|thus|therefore|whence|while|i\.e\.|that is|as well as)",
    IF: CONDITION_WORDS,
    OTHERWISE: r"(?:otherwise|else)",
}
_LEAD = re.compile("|".join(rf"(?P<{kind}>{words}(?!\w))" for kind, words in _LEADS.items()) + "|[,.;:]", re.IGNORECASE)


def is_word_of_a_formula(word: str) -> bool:
    """Whether `word` joins equations, brings in a condition or is a keyword, so that it cannot be a subscript."""
    return bool(_LEAD.match(word)) or word in KEYWORDS or word in ("P", "Pr", "Prob")


def with_words_read(tokens: Sequence[Token], names: Container[str]) -> Iterator[Token]:
    """`tokens`, with each run of words replaced by what it is. `names` are those that are defined."""
    following = [*(token.kind for token in tokens[1:]), "", ""]
    declared = {
        token.text
        for i, token in enumerate(tokens)
        if token.kind == WORDS
        and (following[i + (following[i] == COLUMN)] == "=" or (i and tokens[i - 1].kind in KEYWORDS))
    }
    for i, token in enumerate(tokens):
        if token.kind != WORDS:
            yield token._replace(kind=IF, text="for all") if token.kind == r"\forall" else token
        elif token.text in declared or (token.text in FUNCTIONS and following[i] in ("(", "_", r"\{")):
            yield from tokens_in(token.text, token)
        elif token.text in ("P", "Pr", "Prob"):
            yield token._replace(kind="NAME", text=token.text if token.text in names else "P")
        else:
            yield from _read(token, names)


def _read(token: Token, names: Container[str]) -> Iterator[Token]:
    text = re.sub(rf"^\(({CONDITION_WORDS}\b.*)\)$", r"\1", token.text)
    while text not in names and (lead := _LEAD.match(text)):
        yield token._replace(kind=lead.lastgroup or ",", text=lead[0].lower())
        text = text[lead.end() :].lstrip()
    inner = tokens_in(text, token)

    def is_notation(part: Token) -> bool:
        if part.kind != "NAME":
            return part.kind not in KEYWORDS
        is_call = part.text in FUNCTIONS and f"{part.text}(" in text
        is_letter = len(part.text.rstrip("'")) == 1 or re.fullmatch(f"(?:{SUBSCRIPTED_FAMILY})+", part.text)
        return bool(is_call or is_letter or part.text in names)

    if all(map(is_notation, inner)) and not text.startswith(("(", "[")):
        yield from inner
    else:
        yield token._replace(kind=PROSE, text=text)
