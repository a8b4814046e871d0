"""Lists the reasons that may follow `by`, each with its description, for `expcalc rules`."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import takewhile

from expcalc.base.data_files import lemma_files
from expcalc.model.reasons import BUILTIN_REASONS


@dataclass(frozen=True)
class Reason:
    """The name and description of one reason.

    `statement` is the text of a lemma, and None for a move that is built in.
    """

    name: str
    summary: str
    statement: str | None = None


def catalogue() -> list[Reason]:
    reasons = [Reason(name, reason.summary) for name, reason in BUILTIN_REASONS.items()]
    for name, path in lemma_files().items():
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        comment = [line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), lines)]
        reasons.append(Reason(name, " ".join(comment), "\n".join(lines[len(comment) :]).strip()))
    return reasons
