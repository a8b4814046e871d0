"""Reading files, arguments and standard input, and writing files."""

from __future__ import annotations

import os
import re
import shutil
import sys
from pathlib import Path

import click

from expcalc.api.arguments import blaming
from expcalc.base.errors import ExpcalcError, Place
from expcalc.base.limits import MAX_FILE_BYTES
from expcalc.cli import progress
from expcalc.model.document import Document
from expcalc.syntax.load import load_document, parse_document
from expcalc.syntax.words.source_text import decode

STDIN = "<stdin>"


def load(file: str) -> Document:
    """The document in `file`, where `-` is standard input."""
    with blaming(STDIN if file == "-" else file):
        return parse_document(_standard_input(), STDIN, Path()) if file == "-" else load_document(Path(file))


def argument_text(argument: str) -> str:
    """The argument itself, or for `-` all of standard input."""
    return _standard_input() if argument == "-" else decoded(argument)


def decoded(argument: str) -> str:
    """Bytes that the locale could not decode are read as those of a file are."""
    return decode(os.fsencode(argument), "<argument>") if re.search("[\udc80-\udcff]", argument) else argument


def _standard_input() -> str:
    seen = click.get_current_context().meta
    if STDIN in seen:
        raise ExpcalcError("standard input can be read only once", Place(STDIN))
    seen[STDIN] = True
    try:
        with progress.hidden():
            return decode(sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b"", STDIN)
    except OSError as error:
        raise ExpcalcError(f"cannot read it: {error.strerror}", Place(STDIN)) from None


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write all of `content` to `path`, or else leave what is there untouched."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must not be replaced
            Path(path).write_bytes(content)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".expcalc-{os.urandom(6).hex()}")
        try:
            with draft.open("xb") as stream:
                stream.write(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ExpcalcError(f"cannot write it: {error.strerror}", Place(os.fspath(path))) from None
