"""Checking documents, and the reasons that their steps can cite."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from expcalc.api.arguments import as_integer, as_path, blaming, guarded, wrong_type
from expcalc.api.documents import Document, Theorem, document
from expcalc.api.reports import Report
from expcalc.base.errors import ExpcalcError
from expcalc.model import document as model
from expcalc.model.node import postorder
from expcalc.syntax.load import load_document, parse_document

if TYPE_CHECKING:
    from expcalc.proving.catalogue import Reason


@guarded
def check(source: str | Document | Theorem, /, **values: int) -> Report:
    """Check the text of a file, or objects. Keywords give values to parameters, as --set does.

    >>> report = ec.check("theorem yes: (0, 1)_X = p^2  theorem no: (0, 1)_X = p")
    >>> [theorem.verdict for theorem in report.theorems]
    ['proved', 'refuted']
    """
    if isinstance(source, Theorem):
        source = document(source)
    if not isinstance(source, str | Document):
        error = wrong_type(source, "the text of a file, a Document or a Theorem")
        error.hint = "for a file on disk, use check_file" if isinstance(source, os.PathLike) else None
        raise error
    if isinstance(source, str) and re.fullmatch(r"[^\n:=#]*\.(?:exc|tex)", source):
        raise ExpcalcError("this is the name of a file, and check takes its text", hint="use check_file")
    return _checked(parse_document(source) if isinstance(source, str) else source._document, values)


@guarded
def check_file(path: str | os.PathLike[str], /, **values: int) -> Report:
    """Check a file, and the files that it imports. Keywords give values to parameters, as --set does.

    >>> _ = Path("pair.exc").write_text("theorem pair: (0, 1)_X = p^2")
    >>> bool(ec.check_file("pair.exc"))
    True
    """
    file = as_path(path)
    with blaming(file):
        return _checked(load_document(file), values)


@guarded
def rules() -> dict[str, Reason]:
    """Each reason that can follow `by`, with its `name`, its `summary`, and for a lemma its `statement`.

    >>> ec.rules()["duality"].name
    'duality'
    """
    from expcalc.proving.catalogue import catalogue

    return {reason.name: reason for reason in catalogue()}


def report_on(parsed: model.Document, values: Mapping[str, int]) -> Report:
    from expcalc.proving.checking.document import check_document

    with blaming(parsed.file):
        return Report._with(_report=check_document(parsed, values))


def require_declared(names: Iterable[str], documents: Iterable[model.Document]) -> None:
    """A value for a name that no file has is a slip, which would otherwise pass unseen."""
    by_id = {id(parsed): parsed for parsed in documents}  # hashing a document would walk all of it

    def imported(key: int) -> list[int]:
        found = {id(s.document): s.document for s in by_id[key].statements if isinstance(s, model.Import)}
        by_id.update(found)
        return list(found)

    declared = sorted({name for key in postorder(list(by_id), imported) for name in by_id[key].params})
    for name in names:
        if name not in declared:
            hint = f"the parameters are {', '.join(declared)}" if declared else "no parameter is declared"
            raise ExpcalcError(f"there is no parameter {name} to give a value to", hint=hint)


def _checked(parsed: model.Document, values: Mapping[str, int]) -> Report:
    require_declared(values, [parsed])
    return report_on(parsed, {name: as_integer(value, f"an integer for {name}") for name, value in values.items()})
