"""Decides what in a display is a remark, and so may be passed over: only what cannot change the claim."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from expcalc.base.data_files import lemma_files
from expcalc.model.reasons import BUILTIN_REASONS
from expcalc.syntax.parsing.brackets import Group, Item, flattened
from expcalc.syntax.parsing.lexer import LAYOUT, Token
from expcalc.syntax.parsing.prose import IF, PROSE
from expcalc.syntax.words.spellings import CITING_WORDS, HEDGING_WORDS

_TAG = re.compile(r"[(\[](?:(?:[A-Z]\.?)?[0-9][0-9.]*[a-d]?'*|(?:[*^†]|\\star|\\dagger)+|[a-d]|[ivx]+)[)\]]")
_CITATION = re.compile(rf"[(\[]?\s*{CITING_WORDS}\b", re.IGNORECASE)
_NAMES_A_REASON = re.compile(
    r"\b(?:independen\w+|stationar\w+|symmetr\w+|dual\w*|invarian\w+|induction|hypothesis|i\.?i\.?d|lemma|theorem|rule"
    r"|identity|inclusion|as (?:claimed|required|desired|above|before)|say|q\.?e\.?d)\b",
    re.IGNORECASE,
)
_MAY_ALTER = re.compile(
    r"\b(?:not?|false|wrong|fails?|even|odd|prime|only|unless|except|iff?|for|when|up to|times|plus|minus|mod\w*"
    r"|large|small|approx\w*|roughly|asymptotic\w*|errors?|terms|(?:of|higher|lower) order)\b"
    r"|[+*/^=<>]|(?<![^\W\d]{2})-",
    re.IGNORECASE,
)
_HEDGE = re.compile(rf"\b{HEDGING_WORDS}\b", re.IGNORECASE)
_CITED_NAMES = re.compile(r"\(?by \w+(?:, \w+)*\)?")
_HARMLESS = re.compile(
    r"an?|the|of|and|in|on|to|is|are|again|also|both|twice|above|below|before|previous|last|first|second|step|case|base"
    r"|eas(?:y|ily)|simple|direct(?:ly)?|elementary|routine|trivial(?:ly)?|clear(?:ly)?|obvious(?:ly)?|similarly"
    r"|arithmetic|algebra|calculation|computation|definitions?|assumption|construction|linearity|monotonicity|inductive"
    r"|exclusion|shift|translation|complement\w*|disjoint\w*|idempoten\w+|absorption|total|probability|law|de|morgan"
    r"|geometric|binomial|series|sums?|formula|telescop\w+|events?|sites?|terms?|sides|corollary|proposition|ih"
    r"|(?:expand|simplif|cancel|collect|rearrang|regroup|reindex|substitut|factor|unfold|condition)\w*|\w"
)
_ENGLISH = frozenset(["not", "or", "iff", "some", "now", "even", "odd", "here", "false", "unless", "except"])
_AMONG_WORDS = frozenset([PROSE, "NUMBER", "AND", ",", ".", ";", ":", "(", ")", "[", "]", "{", "}", *LAYOUT])


def is_tag(item: Item) -> bool:
    """Whether `item` is like (3), (2a) or (ii), in words or not."""
    is_bracketed = isinstance(item, Group) or item.kind == PROSE
    return is_bracketed and _TAG.fullmatch("".join(token.text for token in flattened([item]))) is not None


def english_in(items: Sequence[Item]) -> Token | None:
    """The first words in `items` that cannot be the name of anything, nor are the subscript of one."""
    tokens = [token for token in flattened(items) if token.kind != "{"]
    for before, token in zip([None, *tokens], tokens, strict=False):
        is_english = token.kind == PROSE and (" " in token.text or token.text.lower() in _ENGLISH)
        if is_english and not (before and before.kind == "_"):
            return token
    return None


def is_citation(item: Item) -> bool:
    """Whether `item` opens a remark beyond doubt, as `by` and `(Lemma` do."""
    if isinstance(item, Token):
        return item.kind == PROSE and _CITATION.match(item.text) is not None
    return item.kind in ("(", "[") and bool(item.items) and is_citation(item.items[0])


def is_remark(items: Sequence[Item]) -> bool:
    """Whether `items`, which stand apart from any equation, are a citation or harmless words."""
    first, tokens = items[0], list(flattened(items))
    if len(items) == 1 and isinstance(first, Group) and first.kind == "{":
        return bool(first.items) and is_remark(first.items)
    if is_citation(first):
        defines = any(a.text == ":=" or (a.kind == "=" and b.kind in ("⋁", "⋀")) for a, b in pairwise(tokens))
        adds = len(items) > 1 and (isinstance(first, Group) or any(x.kind in ("+", "*", "/") for x in items))
        return not (defines or adds)
    words = " ".join(token.text for token in tokens if token.kind == PROSE)
    if not words or any(token.kind not in _AMONG_WORDS or token.kind == IF for token in tokens):
        return False
    is_bracketed = len(items) == 1 and tokens[0].text.startswith(("(", "["))
    return not _MAY_ALTER.search(words) and (is_bracketed or _NAMES_A_REASON.search(words) is not None)


def is_hedged(words: str) -> bool:
    """Whether `words` limit a formula or take it back, as `for odd n` and `up to sign` do."""
    return _HEDGE.search(words) is not None


def is_harmless(words: str) -> bool:
    """Whether a remark is known to leave its formula as it is: it cites something, or each word is of a reason."""
    if _CITATION.match(words):
        return bool(_CITED_NAMES.fullmatch(words)) or not is_hedged(words)
    others = re.findall(r"\b[^\W\d_]+\b", _NAMES_A_REASON.sub("", words).lower())
    return all(_HARMLESS.fullmatch(word) or word in BUILTIN_REASONS or word in lemma_files() for word in others)


def after_lead(items: Sequence[Item]) -> list[Item] | None:
    """What follows the citation or the label of an item, such as (b), with which `items` begin, if they do."""
    first = items[0]
    if first.kind != PROSE or not (is_citation(first) or is_tag(first)):
        return None
    last = max(i for i, item in enumerate(items) if item.kind == PROSE) if is_citation(first) else 0
    return list(items[last + 1 :])
