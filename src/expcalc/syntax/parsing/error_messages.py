"""Words a syntax error, with a hint at how to mend it."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.parsing.lexer import Token
from expcalc.syntax.words.numbered_results import paper_name_hint
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import KEYWORDS, RELATIONS, STATEMENT_KEYWORDS, closest

_STATEMENTS = {
    "param": "param n >= 1, r in 0..3",
    "iid": "iid X",
    "stationary": "stationary W",
    "layer": "layer B = ⋁^1 X",
    "filter": "filter S = L(2) U(2)",
    "let": "let G = (0, ¬1)_B",
    "theorem": "theorem name: a = b by rule",
    "import": 'import "lemmas.exc"',
    "PASTED": "$B = \\bigvee^1 X$",
    "DEFINE": "B = ⋁^1 X",
}
_ANY_STATEMENT = f"a statement begins with one of {', '.join(STATEMENT_KEYWORDS)}"
_SITES = "among the sites of an event, as in (0, ¬1..¬n, n+1)_X"
_NO_UNEQUAL = "there is no such relation; treat the cases < and > in a theorem each"
_MENDS = {
    "==": "write =",
    "!=": _NO_UNEQUAL,
    "≠": _NO_UNEQUAL,
    "%": "a comment begins with #",
    ";": "a statement needs no mark at its end",
    ".": "a range is written 0..n, a decimal 0.5, and a statement needs no full stop",
    "…": "dots stand only between two sites; write a series as sum(i = 0..n, e)",
    "..": f"a range has two ends, and stands in a set, in a sum, after `in`, or {_SITES}",
    "¬": f"a bar comes before a whole site, {_SITES}",
    "_": "a subscript follows the sites of an event, as in (0, ¬1)_B",
    "?": "if a sign was lost when the file was saved, save it in UTF-8, or write ⋁^r and ⋀^r as dilate(r) and erode(r)",
    "@": "filters are composed by standing side by side, as in L(2) U(2)",
    "!": "a bar is written ¬ or ~",
    "|": "| stands only in a formula such as stack(x[0] | x[1])",
    '"': "close the quotation on the same line",
    "'": "a derivative is written derivative(e), a path in double quotes, and a prime directly after a name",
    "\u0304": "draw the overline over the whole index, or write ¬ in front",
    "\u0305": "draw the overline over the whole index, or write ¬ in front",
}
_WANTED = {"NAME": "a name", "STRING": "a path in double quotes"}


def syntax_error(source: SourceText, tokens: Sequence[Token], position: int, expected: set[str]) -> ExpcalcError:
    """The error for the token at `position`, or for the end of the text, where one of `expected` could have stood."""
    opening = next((i for i in reversed(range(position)) if tokens[i].kind in _STATEMENTS), None)
    is_expression = opening is None and "theorem" not in expected
    if error := _mistyped_keyword(source, tokens, opening or 0, position, is_expression):
        return error
    before = tokens[position - 1] if position else None
    if before and before.kind == ";" and (position == len(tokens) or tokens[position].kind in _STATEMENTS):
        return source.error(before.start, "unexpected `;`", _MENDS[";"])
    keyword = None if opening is None else tokens[opening].kind
    wanted = _wanted(expected, keyword)
    token = tokens[position] if position < len(tokens) else None
    # What is missing before the next statement is missing at the end of this one.
    if token is None or (before and token.kind in STATEMENT_KEYWORDS and _begins_line(source, token)):
        message = f"{wanted} is missing here" if wanted else "this ends too early"
        return source.error(before.end if before else 0, message, _form_of(keyword))
    message = f"unexpected {_described(source, token)}" + (f", where {wanted} should be" if wanted else "")
    return source.error(token.start, message, _mend(token, before, expected, keyword))


def _mistyped_keyword(
    source: SourceText, tokens: Sequence[Token], first: int, position: int, is_expression: bool
) -> ExpcalcError | None:
    """A keyword that is misspelt reads as a name, so the parser may stop well after it."""
    defined = {name.text for keyword, name in pairwise(tokens) if keyword.kind in _STATEMENTS}
    for i in range(max(first, position - 200), min(position + 1, len(tokens))):
        token = tokens[i]
        if token.kind != "NAME" or token.text in defined:
            continue
        word = token.text.lower()
        if word in KEYWORDS or (word in ("sum", "stack") and word != token.text):
            message = f"`{token.text}` is in the wrong letter case"
            return source.error(token.start, message, f"keywords are lower case: {word}")
        if is_expression or not _begins_line(source, token):
            continue
        following = tokens[i + 1].kind if i + 1 < len(tokens) else ""
        if following in ("NAME", "STRING"):
            is_theorem = word in ("lemma", "corollary", "proposition", "claim")
            if keyword := "theorem" if is_theorem else closest(word, STATEMENT_KEYWORDS):
                return source.error(token.start, f"unknown keyword {token.text}", f"did you mean {keyword}?")
        if following == "=" and position - i < 2:
            return source.error(token.start, "this definition has no keyword", "begin it with layer, filter or let")
    return None


def _begins_line(source: SourceText, token: Token) -> bool:
    return not source.text[source.text.rfind("\n", 0, token.start) + 1 : token.start].strip()


def _described(source: SourceText, token: Token) -> str:
    if token.kind in KEYWORDS:
        return f"keyword `{token.kind}`"
    if token.kind.startswith("\\") and token.kind[1:].isalpha():
        return f"LaTeX command `{source.quote(token.start, token.end)}`"
    if len(token.kind) == 1 and not (token.kind.isascii() and token.kind.isprintable()) and token.kind not in "¬…⋁⋀":
        return f"character U+{ord(token.kind):04X} ({unicodedata.name(token.kind, 'unnamed').lower()})"
    return f"`{source.quote(token.start, token.end)}`"


def _wanted(expected: set[str], keyword: str | None) -> str | None:
    if "NUMBER" in expected and "*" not in expected:
        return "an expression"
    if expected == {"NAME", "{"}:
        return "a layer"
    if 0 < len(expected) <= 2 and "$END" not in expected:
        return " or ".join(_WANTED.get(kind, f"`{kind}`") for kind in sorted(expected - {"…"}))
    if keyword == "theorem" and "=" in expected and not expected & {"theorem", ","}:
        return "a step"
    return None


def _form_of(keyword: str | None) -> str | None:
    return f"the form is `{_STATEMENTS[keyword]}`" if keyword else None


def _mend(token: Token, before: Token | None, expected: set[str], keyword: str | None) -> str | None:
    previous = before.kind if before else ""
    if previous + token.kind in ("=<", "=>", "<=", ">="):
        return f"write {'<' if '<' in (previous, token.kind) else '>'}= as one sign"
    if token.kind == "/" and (previous == "/" or "theorem" in expected):
        return _MENDS["%"]
    if previous in ("^", "*", "/", "+", "-") and token.kind in ("+", "-"):
        return "put a signed number in brackets, as in 2 * (-3)"
    if before and before.end == token.start and before.text.endswith(("Â", "â")):
        return "this looks like UTF-8 that was read as Windows-1252 and saved again; type the sign anew"
    if token.kind in KEYWORDS and "NAME" in expected and len(expected) <= 2:
        return "a keyword cannot be a name"
    if token.kind in _MENDS:
        return _MENDS[token.kind]
    if token.kind.startswith("\\"):
        return r"of LaTeX, formulas may use \overline, \frac, \sum, \binom, \phi, \bigvee, \bigwedge, dots and spacing"
    if before and (hint := paper_name_hint(f"{before.text} {token.text}")):
        return hint
    if "on" in expected:
        return "a step ends with its reasons, each one word, as in `by runs, inclusion_exclusion`"
    if keyword is None and token.kind in RELATIONS and "theorem" not in expected:
        return "one expression is needed here; an equation belongs in a theorem"
    if token.kind == "," and "$END" in expected:
        return f"a decimal is written 0.5, and a list stands only in brackets, such as {_SITES}"
    if "|" in expected:
        return "the formula of stack joins inputs by & and |, as in stack(x[-1] & (x[0] | x[1]))"
    if expected == {","}:
        return "write sum(i = 0..n, e)"
    if "theorem" in expected and "*" not in expected:
        return _ANY_STATEMENT
    if ".." in expected and ")" not in expected:
        return "a range is written 0..n"
    return _form_of(keyword)
