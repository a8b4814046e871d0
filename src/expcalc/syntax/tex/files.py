"""Finds and loads the files that a paper inputs."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from expcalc.base.errors import ExpcalcError, LimitError, Place
from expcalc.base.limits import MAX_FILE_BYTES
from expcalc.syntax.words.source_text import SourceText, decode

MAX_INPUT_DEPTH = 50
MAX_INPUTS = 1_000

_SYSTEM_FILE_NAMES = (
    "glyphtounicode xy xypic epsf epsfig psfig amssym amstex pictex prepictex postpictex pstricks diagrams tcilatex "
    "insbox pdfcolor supp-pdf cyracc binhex ushyphex amsmath amssymb amsthm amsart mathtools etoolbox"
)


def is_system_file(name: str) -> bool:
    """Whether a file of this name comes with TeX, and so says nothing about the paper."""
    stem, suffix = os.path.splitext(name)
    return stem in _SYSTEM_FILE_NAMES.split() or suffix in (".def", ".cfg", ".clo", ".fd")


def load(path: Path, asked_at: Place) -> SourceText:
    try:
        if asked_at.line and not path.is_file():  # a pipe or a device could block for ever
            raise ExpcalcError(f"cannot read {path}: it is not a regular file", asked_at)
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise ExpcalcError(f"cannot read {path}: {getattr(error, 'strerror', error)}", asked_at) from None
    return SourceText(decode(data, str(path)), str(path))


class Inputs:
    """The files of one paper, with limits on them all together."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._count = 0
        self._size = 0

    def find(self, name: str, suffix: str, including: SourceText) -> Path | None:
        names = [name] if name.endswith(suffix) else [name + suffix, name] if suffix == ".tex" else [name + suffix]
        paths = [folder / name for folder in (self._folder, Path(including.file).parent) for name in names]
        return next((path for path in paths if os.path.exists(path) and not os.path.isdir(path)), None)

    def load(self, path: Path, asked_at: Place, open_files: Sequence[SourceText]) -> SourceText:
        names = [source.file for source in open_files]
        for index, name in enumerate(names):
            if os.path.exists(name) and os.path.samefile(name, path):
                raise ExpcalcError(f"the inputs form a cycle: {' -> '.join([*names[index:], str(path)])}", asked_at)
        if len(names) > MAX_INPUT_DEPTH:
            raise LimitError(f"inputs are nested past the limit of {MAX_INPUT_DEPTH} files", asked_at)
        source = load(path, asked_at)
        self._count += 1
        self._size += len(source.text)
        if self._count > MAX_INPUTS or self._size > MAX_FILE_BYTES:
            limit = f"{MAX_INPUTS:,} files" if self._count > MAX_INPUTS else f"{MAX_FILE_BYTES:,} bytes in all"
            raise LimitError(f"the inputs are past the limit of {limit}", asked_at)
        return source
