"""Cuts the prose of a paper into sentences, in which the formulas have their places."""

from __future__ import annotations

import re
from collections.abc import Iterable

from expcalc.syntax.tex.formulas import Formula
from expcalc.syntax.words.source_text import shortened

_REACH = 300  # characters of a sentence that are looked at, on each side of a formula

# The paper is made into one text, in which $ stands for an inline formula, # for a display, and ¶ ends a sentence.
_CLEANING = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"\\(?:[a-zA-Z]*ref|cite[a-z]*|index|[hv]space)\b[ *]*(?:\[[^][]*\])?\{[^{}]*\}|[$#¶]", " "),
        (r"\\(?:begin|end) *$", " "),  # of a formula
        (r"\n\s*\n|\\(?:par|item|begin|end|(?:sub)*section|paragraph)\b", "¶"),
        (r"\\(?:colon|def)eqq?\b|:\s+=", ":="),
        (r"\\[a-zA-Z@]+|\\.|[~&]", " "),
        (r"[{}]", ""),
        (r"\b(i\.i\.d|i\.e|e\.g|cf|resp|[Ee]q)\.(?!\s+[A-Z])", r"\1"),
        (r"[.;!?](?!\w)", "¶"),
        (r"\s+", " "),
    ]
]
_DELIMITERS = re.compile(r"^(?:\$+|\\[([]|\\begin\s*\{[^{}]*\})|(?:\$+|\\[])]|\\end\s*\{[^{}]*\})$")
_OPENS_WITH_EQUALS = re.compile(r"[\s{}]*(?::?\s*=|\\(?:colone|equiv|triangleq))")
_CLOSES_SENTENCE = re.compile(r"(?<!\.)(?<!\\right)\.(?:\s|\\[,;\\]|\\(?:label|end)\{[^{}]*\}|\\[a-z]+)*$")

_WHERE = re.compile(r" ?,? ?(?:where|in which|with(?![^#]*\bwe\b))\b(?:(?!\b(?:then|so|hence|thus|we)\b)[^#])*")

# Words that add nothing to the formulas among them.
PLAIN = re.compile(
    r"(?:\b(?:for|if|when(?:ever)?|provided|assuming|suppose|assume|that|where|with|on|at|all|every|each|any|and|an?|is"
    r"|are|fixed|given|arbitrary|positive|natural|(?:integer|number|parameter|site|sequence)s?|index|indices)\b|[$, ])*"
)
_BRACKETED = re.compile(r" ?,? ?[(\[]([^][()#]*)")


def body_of(formula: Formula) -> str:
    return _DELIMITERS.sub("", formula.source.text).strip()


class Sentences:
    """The prose of a paper, to be asked about the words on the two sides of each formula."""

    def __init__(self, formulas: Iterable[Formula]) -> None:
        self._at: dict[int, Formula] = {}
        self._offsets: dict[int, int] = {}  # by the identity of a formula
        pieces: list[str] = []
        length = 0
        for formula in formulas:
            body = body_of(formula)
            lead = ("" if pieces else _cleaned(formula.before)) + "=" * bool(_OPENS_WITH_EQUALS.match(body))
            self._offsets[id(formula)] = offset = length + len(lead)
            self._at[offset] = formula
            end = "=:" if body.endswith("=:") else "¶" * bool(_CLOSES_SENTENCE.search(body[-_REACH:]))
            pieces.append(lead + "$#"[formula.display] + end + _cleaned(formula.after))
            length += len(pieces[-1])
        self.text = "".join(pieces)
        self._lower = self.text.encode().lower().decode()  # only ASCII, so that the offsets stay

    def sides(self, formula: Formula) -> tuple[str, int, str]:
        """Its sentence up to `formula`, its offset, and the rest of the sentence, in lower case."""
        at = self._offsets[id(formula)]
        before, after = self._lower[max(0, at - _REACH) : at], self._lower[at + 1 : at + _REACH]
        return before.rpartition("¶")[2], at, after.partition("¶")[0].rstrip()

    def formulas(self, start: int, words: str) -> list[Formula]:
        """Those among `words`, which begin at the offset `start`."""
        return [self._at[start + mark.start()] for mark in re.finditer("[$#]", words)]

    def quoted(self, start: int, words: str) -> str:
        formulas = iter(self.formulas(start, words))
        written = re.sub("[$#]", lambda _: body_of(next(formulas)), self.text[start : start + len(words)])
        return shortened(" ".join(written.split()))

    def start(self, formula: Formula) -> int:
        """The offset at which the sentence of `formula` begins, or goes on after a display."""
        before, at, _ = self.sides(formula)
        return at - len(before.rpartition("#")[2])

    def where_clause(self, display: Formula) -> list[Formula]:
        """The formulas of a `where ...` that follows `display`."""
        _, at, after = self.sides(display)
        clause = _WHERE.match(self.text[at + 1 : at + 1 + len(after)])
        return self.formulas(at + 1, clause[0]) if clause else []

    def bracketed_remark(self, display: Formula) -> str | None:
        """The words in a bracket that opens right after `display`, in the same sentence."""
        _, at, after = self.sides(display)
        match = _BRACKETED.match(after)
        is_condition = match and PLAIN.fullmatch(match[1])
        return self.quoted(at + 1 + match.start(1), match[1]) if match and not is_condition else None


def _cleaned(prose: str) -> str:
    for pattern, replacement in _CLEANING:
        prose = pattern.sub(replacement, prose)
    return prose
