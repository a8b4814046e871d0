"""Finds the sentences that say what a name is, such as `let $A$ be ...` and `$A$ = $...$`."""

from __future__ import annotations

import re
from enum import Enum, auto
from typing import NamedTuple

from expcalc.syntax.paper.sentences import Sentences, body_of
from expcalc.syntax.tex.formulas import Formula

_AND = r" ?(?:,|,? ?and) ?"
_MORE, _EARLIER = rf"(?:{_AND}\$)* ?", rf" ?(?:\${_AND})*$"
_ADVERBS = r"(?:(?:now|here|again|also|instead|henceforth|always|simply|just|will|shall) )*"
_PREPOSITION = r"(?:of|in|on|to|for|from|with|by|at|than|under|over|between)\b"
_EQUALS = re.compile(r" ?:?= ?")
_MEANS = re.compile(
    rf"{_MORE}{_ADVERBS}(?:(?:to )?(?:be|denotes?|stands? for|represents?|means?|refers? to|becomes?|equals?)\b"
    rf"|(?:is|are) {_ADVERBS}(?:(?:re)?defined|given|obtained|replaced|taken|chosen|set|short|equal|the\b|(?=[$#])))"
    r"(?: (?:defined|given|equal))?(?: (?:as|by|to be|to|for)\b)?:? ?"
)
_IS_ONE = re.compile(rf"{_MORE}(?:is|are) (?=(?:an?|any) )")
_SUPPOSING = re.compile(rf"\b(?:if|when(?:ever)?|where|here|now|suppose|assume)(?: that)?{_EARLIER}")
_AFTER_PREPOSITION = re.compile(rf"\b(?<!now )(?<!here ){_PREPOSITION}{_EARLIER}")
_NAMING = re.compile(
    rf"(?:\b(?:let|(?:re)?define|put|set|take|fix|choose|replace|call(?:ed)?|(?:re)?named?|denoted?|written"
    rf"|an?|any|every|each|some|another|new|arbitrary)(?: (?!{_PREPOSITION}|that\b|and\b|us\b)[\w-]+){{0,3}}"
    rf"|\bdenoted?\b[^,]* by|=:){_EARLIER}"
)
_WRITING = re.compile(rf"\b(?:write|writing|use|by){_EARLIER}")
_WRITTEN_FOR = re.compile(rf"{_MORE}(?:for|we (?:\w+ )?(?:denote|mean))\b ?")
_AS_BEFORE = re.compile(r"(?:(?:be|is|are|defined|given|the|again) )*(?:as (?:defined )?(?:above|before|in)|same)\b")
_BARE_LETTER = re.compile(r"(?:\blet ([A-Z]) (?:be|denote)|\b([A-Z]) (?:denotes|:?=)) ?$", re.IGNORECASE)
_ANY_SEQUENCE = re.compile(
    r"(?:an?|any) (?:(?:arbitrary|bi-infinite|doubly|infinite|strictly|stationary|random|real|identically|distributed"
    r"|sequence|process|of|variables),? ?)+(?:$|and (?:let|put|\$))"
)


class How(Enum):
    """How the prose gives a name a meaning."""

    BY_FORMULA = auto()  # `$A$ = $...$`, or `let $A$ be $...$`
    IN_WORDS = auto()
    AS_ANY_SEQUENCE = auto()  # `let $A$ be a stationary sequence`


class Naming(NamedTuple):
    """A sentence that says what a name is. `words` are all of it, and `formula` is the next one in it."""

    how: How
    words: str
    formula: str

    @property
    def may_only_describe(self) -> bool:
        """Whether it could put into words what a formula of the same sentence has defined."""
        return self.how is How.IN_WORDS and not re.search(r"\b(?:now|instead|replace|redefine)", self.words)


def naming_of(sentences: Sentences, formula: Formula) -> Naming | None:
    """What the sentence says that `formula` is, if it says so."""
    before, at, after = sentences.sides(formula)
    is_subject = not _AFTER_PREPOSITION.search(before)
    link = (
        _EQUALS.match(after)
        or (is_subject and _MEANS.match(after))
        or (_SUPPOSING.search(before) and _IS_ONE.match(after))
        or (_WRITING.search(before) and _WRITTEN_FOR.match(after))
    )
    rest = after[link.end() :] if link else after
    if not (link or _NAMING.search(before)) or _AS_BEFORE.match(re.sub(f"^{_MORE}", "", after)):
        return None
    how = How.IN_WORDS
    if (link and rest.startswith(("$", "#"))) or before.rstrip().endswith("=:"):
        how = How.BY_FORMULA
    elif link and (match := _ANY_SEQUENCE.match(rest)) and re.search("stationary|identically", match[0]):
        how = How.AS_ANY_SEQUENCE
    following = sentences.formulas(at + 1, after)
    return Naming(how, before + after, body_of(following[0]) if following else "")


def letter_defined_by(sentences: Sentences, formula: Formula) -> str | None:
    """The A of `A = $...$`, where it is typed outside any formula."""
    before, at, _ = sentences.sides(formula)
    match = _BARE_LETTER.search(sentences.text[at - len(before) : at])
    return match[1] or match[2] if match else None
