"""Reads files, texts and single expressions. The rest of the program reads only through these functions."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from expcalc.base.advice import warn
from expcalc.base.errors import ExpcalcError, LimitError, Place
from expcalc.base.limits import MAX_FILE_BYTES
from expcalc.base.recursion import FRAMES_FOR_TEXT, deep_recursion
from expcalc.model.conditions import Conditions
from expcalc.model.document import Document, Side
from expcalc.model.filters import Filter
from expcalc.model.layers import Layer
from expcalc.model.node import Node
from expcalc.model.terms import Term
from expcalc.syntax.expressions.filters import read_filter, read_layer
from expcalc.syntax.expressions.terms import Reader
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.statements.chains import read_side, require_meaning
from expcalc.syntax.statements.reader import Importer, StatementReader
from expcalc.syntax.words.source_text import SourceText, decode, shortened

MAX_IMPORT_DEPTH = 50

N = TypeVar("N", bound=Node)
_EMPTY = Document()
_IS_LATEX = re.compile(r"^[ \t]*\\(?:documentclass|begin\{document\})", re.MULTILINE)
_IS_EXC = re.compile(
    r"(?:\s|#.*)*+(?:param |iid |stationary |import \"|(?:layer|filter|let) \S+ *=|theorem \w+ *(?::|where ))"
)


def load_document(path: str | Path) -> Document:
    """Read a .exc or .tex file and all that it imports."""
    return _Files().load(Path(path), Place(str(path)))


def parse_document(text: str, file: str = "<text>", folder: Path | None = None) -> Document:
    """Read the text of a file. Its imports are found from `folder`, or else from the current folder."""
    return _Files().read(SourceText(text, file), Document(file=file), folder or Path())


def extend(context: Document, text: str, file: str = "<text>") -> Document:
    """`context` with the statements of `text` after its own."""
    return _Files().read(SourceText(text, file), context, Path())


def define(context: Document, text: str, file: str = "<definition>") -> Document:
    """`context` with a definition such as `B = ⋁^1 X`, whose keyword may be left out."""
    keywords = ("layer", "filter", "let", "iid", "stationary")
    return _Files().read(SourceText(text, file), context, Path(), implied="DEFINE", keywords=keywords)


def declare(context: Document, text: str, file: str = "<parameters>") -> Document:
    """`context` with parameters such as `n >= 1, r >= 0`."""
    return _Files().read(SourceText(text, file), context, Path(), implied="param", keywords=("param",))


def parse_term(text: str, context: Document = _EMPTY, file: str = "<expression>") -> Term:
    return _expression(Reader.term, text, context, file)


def parse_filter(text: str, context: Document = _EMPTY, file: str = "<expression>") -> Filter:
    return _expression(read_filter, text, context, file)


def parse_layer(text: str, context: Document = _EMPTY, file: str = "<expression>") -> Layer:
    return _expression(read_layer, text, context, file)


def parse_side(text: str, context: Document = _EMPTY, file: str = "<expression>") -> Side:
    """A term or a filter, whichever `text` is."""
    return _expression(read_side, text, context, file)


def _expression(read: Callable[[Reader, ParseTree], N], text: str, context: Document, file: str) -> N:
    source = SourceText(text, file)
    reader = Reader(source, context)
    with deep_recursion(FRAMES_FOR_TEXT):
        tokens = reader.claim_tokens().of_expression()
        (form,) = reader.parse(tokens, "expression").parts
        try:
            node = read(reader, form)
            require_meaning(reader, Conditions.of(context.comparisons), node)
        except ExpcalcError as error:
            raise error.at(source.place(form.start)) from None
    for notice in reader.warnings:
        if notice.place.file.startswith("<"):  # not from a file that has its own report
            warn(notice.message + (f"; {notice.hint}" if notice.hint else ""))
    return node


class _Files:
    """Loads a file and its imports, parsing each only once and refusing a cycle."""

    def __init__(self) -> None:
        self.done: dict[str, Document] = {}
        self.in_progress: dict[str, str] = {}  # from the real path to the name in messages

    def read(
        self,
        source: SourceText,
        context: Document,
        folder: Path,
        implied: str | None = None,
        keywords: tuple[str, ...] = (),
    ) -> Document:
        """`implied` opens the first statement, unless the text begins with one of `keywords`."""
        if not (implied or context.statements) and _IS_LATEX.search(source.text):
            return self._read_paper(source.text, source.file, folder)
        statements = StatementReader(source, context, self._importer(folder))
        with deep_recursion(FRAMES_FOR_TEXT):
            tokens = statements.reader.claim_tokens().of_document(implied, keywords)
            found = statements.read(statements.reader.parse(tokens, "document").parts)
        return Document(found, context.file, tuple(statements.reader.warnings))

    def _read_paper(self, text: str, file: str, folder: Path) -> Document:
        from expcalc.syntax.paper.reader import read_paper
        from expcalc.syntax.tex.formulas import parse_tex

        with deep_recursion(FRAMES_FOR_TEXT):
            return read_paper(parse_tex(text, file, folder), file, self._importer(folder))

    def _importer(self, folder: Path) -> Importer:
        return lambda path, place: self.load(folder / path, place)

    def load(self, path: Path, asked_at: Place) -> Document:
        file = str(path)
        try:
            key = os.path.realpath(path)
            if key in self.done:
                return self.done[key]
            self._require_no_cycle(key, file, asked_at)
            if asked_at.line and path.exists() and not path.is_file():  # a pipe or a device could block for ever
                raise ValueError
            with path.open("rb") as stream:
                data = stream.read(MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else "this is not the name of a file"
            hint = "an import is found relative to the file that names it" if asked_at.line else None
            what = shortened(file) if asked_at.line else "the file"
            raise ExpcalcError(f"cannot read {what}: {str(cause).lower()}", asked_at, hint) from None
        self.in_progress[key] = file
        source = SourceText(decode(data, file), file)
        if path.suffix.lower() in (".tex", ".ltx", ".latex") and not _IS_EXC.match(source.text):
            self.done[key] = self._read_paper(source.text, file, path.parent)
        else:
            self.done[key] = self.read(source, Document(file=file), path.parent)
        del self.in_progress[key]
        return self.done[key]

    def _require_no_cycle(self, key: str, file: str, asked_at: Place) -> None:
        if key in self.in_progress:
            cycle = list(self.in_progress.values())[list(self.in_progress).index(key) :]
            hint = "move what the files share into a file of its own"
            raise ExpcalcError(f"the imports form a cycle: {' -> '.join([*cycle, file])}", asked_at, hint)
        if len(self.in_progress) > MAX_IMPORT_DEPTH:
            raise LimitError(f"imports are nested past the limit of {MAX_IMPORT_DEPTH} files", asked_at)
