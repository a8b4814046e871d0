"""Finds what the sentence around a definition says of where it holds, such as `for $k \\ge 2$` or `for even $k$`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from expcalc.syntax.paper.sentences import PLAIN, Sentences, body_of
from expcalc.syntax.tex.formulas import Formula
from expcalc.syntax.words.spellings import RESTRICTING_WORDS

# Of words, in which $ is a formula.
_RESTRICTS = re.compile(rf"\b(?:{RESTRICTING_WORDS}|otherwise|else)\b")
_IF = r"if|when(?:ever)?|provided|assuming|suppose|assume|as long as|in (?:the )?case|only|up to"
_MAIN_CLAUSE = r",? ?(?:and )?(?:then|we|let|put|set|define|write)\b"
_WORD = r"(?:[^,()]|(?<=\$), ?(?=\$))"
_LEADING = re.compile(rf"\b(?:{_IF}|for)\b(?:(?!{_MAIN_CLAUSE}|(?<=\$) the\b){_WORD})*")
_TRAILING = re.compile(rf"[,( ]*((?:(?:{_IF}|for|where|with|on|at)\b|(?<=[,(]) ?\$)(?:(?!{_MAIN_CLAUSE}){_WORD})*)")
_NEXT_IN_LIST = re.compile(r" ?(?:,? ?and|,) ?\$")
_SAYS_NO_CASE = re.compile(
    r"for (?:short|brevity|convenience|simplicity|example|instance|now|later|its|this|the(?! case| values?| first))\b"
    r"|(?:where|with|on|at|\$).*\b(?:the|denotes?|as)\b"
)
_NEGATES = re.compile(r"\b(?:or|not|some)\b")

# Of the text of a formula.
_LETTER = re.compile(r"(?<![A-Za-z\\])[a-z](?![A-Za-z])")
_COMPARES = re.compile(r"[<>=≤≥≠∈]|\\(?:[lgn]eq?(?:slant)?|in|notin|n?mid|equiv)\b")
_DEFINES = re.compile(r"\(?(?:[A-Z]|\\mathcal).*=|[pq]\s*=.*[A-Zpq]|.*(?::\s*=|\\colone)", re.DOTALL)
_IS_ANYTHING = re.compile(r"[^<>=]*\\in\s*(?:\\mathbb\s*\{?[ZR]\}?|\\times|\^\{?[2d]?|[}\s.,])+")
_IS_NATURAL = re.compile(r"[a-z,\s]+\\in\s*\\mathbb\s*\{?N[}\s.,]*")


class Limits(NamedTuple):
    """What the sentence around a definition says of where it holds."""

    conditions: list[tuple[Formula, bool]]  # each with whether it stands right beside the definition
    positive: list[str]  # letters that are said to be so
    unread: str | None = None  # words that limit it in some other way


class _Phrase(NamedTuple):
    """Words that may hold a condition. They are right beside the definition if no other formula stands between."""

    start: int
    words: str
    is_beside: bool


def limits_of(sentences: Sentences, formula: Formula) -> Limits:
    before, at, after = sentences.sides(formula)
    before, after = before.rpartition("#")[2], after.partition("#")[0]
    limits = Limits([], [])
    for start, words, is_beside in (
        *_leading(sentences, at - len(before), before),
        *_trailing(sentences, at + 1, after),
    ):
        formulas = {x: body_of(x) for x in sentences.formulas(start, words)}
        compared = [x for x, body in formulas.items() if _COMPARES.search(body) and not _IS_ANYTHING.fullmatch(body)]
        is_about_cases = any(map(_LETTER.search, formulas.values())) or re.match(f"{_IF}|for", words)
        is_unread = is_about_cases and not (PLAIN.fullmatch(words) or _SAYS_NO_CASE.match(words))
        if is_unread or (compared and _NEGATES.search(words)):
            return Limits([], [], sentences.quoted(start, words))
        limits.conditions.extend((x, is_beside) for x in compared)
        for body in formulas.values():
            if re.search("positive|natural", words) or _IS_NATURAL.fullmatch(body):
                limits.positive.extend(_LETTER.findall(body))
    for start, words in ((at + 1, after), (at - len(before), before)):
        if found := _RESTRICTS.search(words):
            first = words.rfind(",", 0, found.start()) + 1
            return Limits([], [], sentences.quoted(start + first, words[first:].partition(",")[0]))
    return limits


def _leading(sentences: Sentences, start: int, before: str) -> Iterator[_Phrase]:
    for match in _LEADING.finditer(before):
        rest = before[match.end() :]
        is_of_earlier = before[: match.start()].rstrip(",( ").endswith("$") and not re.search(r"\w", rest)
        phrase = _up_to_definition(sentences, _Phrase(start + match.start(), match[0], "$" not in rest))
        if not is_of_earlier and any(_LETTER.search(body_of(x)) for x in sentences.formulas(*phrase[:2])):
            yield phrase


def _trailing(sentences: Sentences, start: int, after: str) -> Iterator[_Phrase]:
    """The phrase after a definition, or after the list of definitions that it is in."""
    at = 0
    while (listed := _NEXT_IN_LIST.match(after, at)) and _defines(sentences, start + listed.end() - 1):
        at = listed.end()
    if match := _TRAILING.match(after, at):
        words = match[1].lstrip()
        yield _up_to_definition(sentences, _Phrase(start + match.end() - len(words), words, not at))


def _up_to_definition(sentences: Sentences, phrase: _Phrase) -> _Phrase:
    marks = (mark.start() for mark in re.finditer(r"\$", phrase.words))
    end = next((at for at in marks if _defines(sentences, phrase.start + at)), None)
    return phrase._replace(words=phrase.words[:end])


def _defines(sentences: Sentences, offset: int) -> bool:
    return _DEFINES.match(body_of(sentences.formulas(offset, "$")[0])) is not None
