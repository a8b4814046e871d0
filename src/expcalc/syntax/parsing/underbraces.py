"""Reads `\\underbrace{x}_{label}` and `\\overbrace{x}^{label}` as x, where the label is no part of the formula."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Sequence

from expcalc.syntax.parsing.brackets import Group, Item, flattened
from expcalc.syntax.parsing.lexer import LAYOUT
from expcalc.syntax.parsing.remarks import is_hedged
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import RELATIONS

_SCRIPTS = {r"\underbrace": "_", r"\overbrace": "^"}
_BOUNDS_A_SUM = frozenset(["", "+", ",", ".", ";", *RELATIONS])
_COUNTS_OR_DEFINES = re.compile(r"\b(?:times|copies|fold)\b|:=|=:")


def without_underbraces(items: Sequence[Item], source: SourceText) -> list[Item]:
    kept: list[Item] = []
    pending = deque(items)
    while pending:
        item = pending.popleft()
        if isinstance(item, Group):
            kept.append(item._replace(items=without_underbraces(item.items, source)))
        elif item.kind in _SCRIPTS and pending and isinstance(body := pending[0], Group) and body.kind == "{":
            pending.popleft()
            if len(pending) > 1 and pending[0].kind == _SCRIPTS[item.kind]:
                pending.popleft()
                _require_plain_label(body, pending.popleft(), source)
            body = body._replace(items=without_underbraces(body.items, source))
            before = next((x.kind for x in reversed(kept) if x.kind not in LAYOUT), "")
            after = next((x.kind for x in pending if x.kind not in LAYOUT), "")
            # Anywhere else the braces stay, and are refused if it matters whether they group.
            kept += body.items if before in _BOUNDS_A_SUM and after in _BOUNDS_A_SUM | {"-"} else [body]
        else:
            kept.append(item)
    return kept


def _require_plain_label(body: Group, label: Item, source: SourceText) -> None:
    words = " ".join(token.text for token in flattened([label]))
    if any(item.kind == "…" for item in body.items) or _COUNTS_OR_DEFINES.search(words) or is_hedged(words):
        message = "this label may be a part of the formula: a count, a definition or a condition"
        raise source.error(label.start, message, "write the formula without the brace")
