"""The words that the language keeps for itself."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

RELATIONS = ("=", "<=", ">=", "<", ">")
# The signs that need something on both sides, and so join two rows or lines.
INFIX = frozenset([*RELATIONS, "+", "-", "*", "/", "^", "∘", "&", r"\&", r"\vee", r"\wedge"])
STATEMENT_KEYWORDS = ("param", "iid", "stationary", "layer", "filter", "let", "theorem", "import")
KEYWORDS = frozenset([*STATEMENT_KEYWORDS, "where", "by", "in", "on"])

# Each function, with the forms in which it is called.
TERM_FUNCTIONS = {
    "sum": "sum(i = 0..n, e)",
    "phi": "phi(S), or phi(S, 1/2) for its value at a point",
    "binomial": "binomial(n, k)",
    "rsp": "rsp(S, i)",
    "lower_robustness": "lower_robustness(S)",
    "upper_robustness": "upper_robustness(S)",
}
FILTER_FUNCTIONS = {
    "dilate": "dilate(r) or dilate({-1, 0, 2})",
    "erode": "erode(r) or erode({-1, 0, 2})",
    "open": "open({0..2})",
    "close": "close({0..2})",
    "rank": "rank(k, {-1, 0, 2})",
    "median": "median({-1..1})",
    "weighted_median": "weighted_median(1, 2, 3, 2, 1)",
    "max": "max(S, T)",
    "min": "min(S, T)",
    "med": "med(R, S, T)",
    "stack": "stack(x[-1] & (x[0] | x[1]))",
    "shift": "shift(a), or shift(a, b) in two dimensions",
    "dual": "dual(S)",
}
SHAPE_FUNCTIONS = {"square": "square(k)", "rect": "rect(a, b)", "diamond": "diamond(r)"}
FUNCTIONS = TERM_FUNCTIONS | FILTER_FUNCTIONS | SHAPE_FUNCTIONS

# These letters are filters only before an argument, so they are free as names.
FAMILIES = {letter: f"{letter}(n)" for letter in "LUCFM"} | {"R": "R(n, k)"}
INTEGER_LETTERS = frozenset("ijklmnr")  # which no reader takes for functions
# As the paper writes them: L_n, C_2.
SUBSCRIPTED_FAMILY = "([LUCFM])_([0-9]+|[a-z])"


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The one of `choices` of which `word` may be a misspelling."""
    return next(iter(get_close_matches(word[:60].lower(), sorted(choices), n=1, cutoff=0.7)), None)
