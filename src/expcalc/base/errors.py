"""The errors that input can cause."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A position in a text. Lines and columns count from 1, and line 0 means the file as a whole."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


class ExpcalcError(Exception):
    """Input that cannot be used. `hint` is a likely mend."""

    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.hint = hint

    def at(self, place: Place | None) -> ExpcalcError:
        """This error, placed at `place` unless it has a place already."""
        self.place = self.place or place
        return self

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.message}" if self.place else self.message]
        if self.place and self.place.text:
            lines += excerpt(self.place)
        if self.hint:
            lines.append(f"  {self.hint}")
        return "\n".join(lines)


class LimitError(ExpcalcError):
    """The input is past a limit on size."""


class BudgetError(ExpcalcError):
    """The work is past a limit on effort or memory."""


def excerpt(place: Place, width: int = 160) -> list[str]:
    """The line of `place`, cut down to the part around its column, and a caret under that column."""
    start = max(0, min(place.column - width // 2, len(place.text) - width))
    shown = "".join(c if c.isprintable() else " " for c in place.text[start : start + width])
    margin = f"  {place.line} | "
    return [margin + shown.rstrip(), " " * (len(margin) + place.column - 1 - start) + "^"]
