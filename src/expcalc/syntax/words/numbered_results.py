"""The numbers that the rules have in the paper, for a user who cites a rule by its number."""

from __future__ import annotations

import re

_RULES = {
    ("Theorem", "5"): "order",
    ("Lemma", "7"): "inclusion_exclusion",
    ("Lemma", "8"): "runs",
    ("Lemma", "9"): "vanish, collapse",
    ("Lemma", "10"): "vanish, collapse",
}
_CITATION = re.compile(r"(?:(?P<lemma>lem(?:mas?)?)|theorem|thm)[\s._~-]*(?P<number>[0-9]+)", re.IGNORECASE)


def paper_name_hint(written: str) -> str | None:
    """What to write for a reason such as `Lemma 8`, `lemma8` or `Thm. 5`. None if the paper's number is of no rule."""
    found = _CITATION.fullmatch(written.strip())
    if not found:
        return None
    kind, number = "Lemma" if found["lemma"] else "Theorem", found["number"]
    rules = _RULES.get((kind, number))
    return f"for the paper's {kind} {number}, write `{rules}`" if rules else None
