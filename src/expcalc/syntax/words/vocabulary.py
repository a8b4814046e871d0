"""The keywords, signs and letters that the language keeps for itself. Its functions are in `functions`."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

RELATIONS = ("=", "<=", ">=", "<", ">")
UNEQUAL = (r"\neq", r"\ne", "≠")  # read only in a condition
# The signs that need something on both sides, and so join two rows or lines.
INFIX = frozenset([*RELATIONS, "+", "-", "*", "/", "^", "∘", "&", r"\&", r"\vee", r"\wedge"])
STATEMENT_KEYWORDS = ("param", "iid", "stationary", "layer", "filter", "let", "theorem", "import")
KEYWORDS = frozenset([*STATEMENT_KEYWORDS, "where", "by", "in", "on"])

# These letters are filters only before an argument, so they are free as names.
FAMILIES = {letter: f"{letter}(n)" for letter in "LUCFM"} | {"R": "R(n, k)"}
INTEGER_LETTERS = frozenset("ijklmnr")  # which no reader takes for functions
# As the paper writes them: L_n, C_2.
SUBSCRIPTED_FAMILY = "([LUCFM])_([0-9]+|[a-z])"


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The one of `choices` of which `word` may be a misspelling."""
    return next(iter(get_close_matches(word[:60].lower(), sorted(choices), n=1, cutoff=0.7)), None)
