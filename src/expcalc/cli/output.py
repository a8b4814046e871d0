"""Writing results and errors, as text or JSON, in characters that the terminal can show."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TextIO

import click

from expcalc.base.errors import BudgetError, ExpcalcError, LimitError, Place, excerpt
from expcalc.cli import progress

STATUS = {"proved": 0, "refuted": 1, "open": 3}
UNUSABLE = 2
COLOURS = {"proved": "green", "refuted": "red", "open": "yellow"}


class OutputLost(Exception):
    """Raised when the output cannot be written, so that not even an error in JSON can be."""


@dataclass(frozen=True)
class Output:
    """Writes a command's result or error, as text or as JSON.

    `ascii` asks for the ASCII forms, which a stream that cannot show the others gets anyway.
    """

    json: bool = False
    ascii: bool = False

    def emit(self, text: str, data: Mapping[str, Any]) -> None:
        """Print `data` under --json, and `text` otherwise."""
        if self.json:
            self.print_json(data)
        else:
            self.print(text)

    def require_spellable(self, formulas: str) -> None:
        """What is printed as a formula must parse again, and a name in other letters has no ASCII form."""
        if self.prints_ascii and not formulas.isascii() and not self.json:
            letter = next(c for c in formulas if not c.isascii())
            raise ExpcalcError(f"a name with {letter} cannot be printed in ASCII", hint="rename it, or use UTF-8")

    def print(self, text: str) -> None:
        _write(sys.stdout, self.spelled(text))

    def print_json(self, data: Mapping[str, Any]) -> None:
        escape = self.ascii or not _encoding(sys.stdout).lower().startswith("utf")
        _write(sys.stdout, json.dumps(data, ensure_ascii=escape))

    def warn(self, text: str) -> None:
        _write(sys.stderr, self.spelled(text, sys.stderr))

    def spelled(self, text: str, stream: TextIO | None = None) -> str:
        """`text`, with the notation in ASCII if that is asked for or needed."""
        if text.isascii() or not self._needs_ascii(stream or sys.stdout):
            return text
        from expcalc.syntax.write.text import to_ascii

        return to_ascii(text)

    @property
    def prints_ascii(self) -> bool:
        return self._needs_ascii(sys.stdout)

    def _needs_ascii(self, stream: TextIO) -> bool:
        return self.ascii or "?" in "¬⋁⋀".encode(_encoding(stream), "replace").decode(_encoding(stream))

    def painted(self, verdict: str) -> str:
        colour = sys.stdout is not None and sys.stdout.isatty() and os.name == "posix"
        plain = not colour or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        return verdict if plain else click.style(verdict, fg=COLOURS[verdict])

    def fail(self, error: ExpcalcError) -> int:
        """Report the error that ends a command, and return the exit status."""
        if self.json:
            self.print_json({"error": error_data(error)})
        else:
            self.print_error(error)
        return error_status(error)

    def print_error(self, error: ExpcalcError) -> None:
        place = error.place
        lines = [f"{place or 'expcalc'}: error: {error.message}"]
        if place and place.text:
            # ASCII forms are wider, and the caret must stay under its column.
            before = self.spelled(place.text[: place.column - 1], sys.stderr)
            after = self.spelled(place.text[place.column - 1 :], sys.stderr)
            lines += excerpt(replace(place, column=len(before) + 1, text=before + after))
        if error.hint:
            lines.append(f"  {error.hint}")
        self.warn("\n".join(lines))


class SpelledHelp(click.Command):
    """Makes a command's --help use the ASCII forms where the terminal cannot show the others."""

    def get_help(self, ctx: click.Context) -> str:
        return Output(ascii=bool(ctx.params.get("ascii"))).spelled(super().get_help(ctx))


def error_status(error: ExpcalcError) -> int:
    return STATUS["open"] if isinstance(error, BudgetError) else UNUSABLE


def error_data(error: ExpcalcError) -> dict[str, Any]:
    place = error.place or Place("")
    return {
        "kind": "budget" if isinstance(error, BudgetError) else "limit" if isinstance(error, LimitError) else "input",
        "message": error.message,
        "file": place.file or None,
        "line": place.line or None,
        "column": place.column or None,
        "hint": error.hint,
    }


def _encoding(stream: TextIO | None) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = _encoding(stream)
    try:
        with progress.hidden():
            stream.write(text.removesuffix("\n").encode(encoding, "backslashreplace").decode(encoding) + "\n")
            stream.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputLost(error.strerror) from None
