"""Writes a document as a .exc file, with wrapped lines, aligned reasons, and blank lines between theorems."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison
from expcalc.model.document import Document, Import, Params, Statement, Theorem
from expcalc.model.filters import NamedFilter
from expcalc.model.layers import NamedLayer, Source
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Let
from expcalc.syntax.write.text_formula import Notation

WIDTH = 110
_LAST_REASON_COLUMN = 80


def document_text(document: Document, write: Notation) -> str:
    lines: list[str] = []
    after_theorem = False
    for statement in document.statements:
        is_theorem = isinstance(statement, Theorem)
        if lines and (is_theorem or after_theorem):
            lines.append("")
        lines += statement_lines(statement, write)
        after_theorem = is_theorem
    return "".join(line + "\n" for line in lines)


def statement_lines(statement: Statement, write: Notation) -> list[str]:
    match statement:
        case Params():
            return [f"param {', '.join(_declarations(statement, write))}"]
        case Source(name, iid):
            return [f"{'iid' if iid else 'stationary'} {name}"]
        case Import(path):
            return [f'import "{path}"']
        case NamedLayer(name, layer):
            return [f"layer {name} = {write(layer)}"]
        case NamedFilter(name, filter):
            return [f"filter {name} = {write(filter)}"]
        case Scheme(keyword):
            clauses = (
                (head, [*body, *[f" where {where}"] * bool(where)]) for head, body, where in write.clauses(statement)
            )
            return [line for head, body in clauses for line in _lines(f"{keyword} {head} =", body, WIDTH)]
        case Let(name, term):
            return _lines(f"let {name} =", write.summands(term), WIDTH)
    return _theorem_lines(statement, write)


def wrapped(pieces: Iterable[str], width: int, taken: int = 0, measure: Callable[[str], int] = len) -> list[str]:
    """`pieces` joined by spaces into lines of about `width`, of which the first has `taken` columns in use."""
    lines: list[list[str]] = [[]]
    for piece in pieces:
        size = measure(piece) + 1
        if lines[-1] and taken + size > width:
            lines.append([])
            taken = 0
        lines[-1].append(piece)
        taken += size
    return [" ".join(line) for line in lines]


def _lines(head: str, pieces: list[str], width: int) -> list[str]:
    first, *rest = wrapped(pieces, width - 3, len(head) - 3)
    return [f"{head} {first}", *(f"    {line}" for line in rest)]


def _theorem_lines(theorem: Theorem, write: Notation) -> list[str]:
    """With several claims, each has its conditions before it, and ends in `;`."""
    if not theorem.also:
        return _chain_lines(f"theorem {theorem.name} {_where(theorem, write)}".rstrip() + ":", theorem, write)
    lines = [f"theorem {theorem.name}:"]
    for claim in theorem.claims:
        lines += _chain_lines(f"  {_where(claim, write)}:" if claim.where else " ", claim, write)
        lines[-1] += ";"
    return [*lines[:-1], lines[-1].removesuffix(";")]


def _where(theorem: Theorem, write: Notation) -> str:
    return f"where {', '.join(map(write.comparison, theorem.where))}" if theorem.where else ""


def _chain_lines(head: str, theorem: Theorem, write: Notation) -> list[str]:
    lines = _lines(head, write.summands(theorem.first), WIDTH)
    widths = [_LAST_REASON_COLUMN - 2 if step.cited else WIDTH for step in theorem.steps]
    steps = [
        _lines(f"  {step.relation}", write.summands(step.right), width)
        for step, width in zip(theorem.steps, widths, strict=True)
    ]
    ends = [len(own[-1]) + 2 for own, step in zip(steps, theorem.steps, strict=True) if step.cited]
    column = max((end for end in ends if end <= _LAST_REASON_COLUMN), default=_LAST_REASON_COLUMN)
    for own, step in zip(steps, theorem.steps, strict=True):
        if step.cited:
            last = own.pop() if len(own[-1]) + 2 <= column else ""
            own.append(f"{last:{column}}by {', '.join(step.cited)}")
        lines += own
    return lines


def _declarations(params: Params, write: Notation) -> list[str]:
    """The conditions, and by themselves such names as these would leave out or bring in out of order."""
    conditions = [_condition(comparison, write) for comparison in params.comparisons]
    used = dict.fromkeys(name for c in params.comparisons for side in c.sides for name, _ in side.linear)
    brought_in = tuple(name for name in used if name in params.names)
    if brought_in == params.names[: len(brought_in)]:
        return [*conditions, *params.names[len(brought_in) :]]
    return [*params.names, *conditions]


def _condition(comparison: Comparison, write: Notation) -> str:
    if comparison.signs == ("<=", "<="):
        low, middle, high = comparison.sides
        if middle.linear and middle == Affine.of(middle.linear[0][0]) and not (low.linear or high.linear):
            return f"{write.index(middle)} in {write.index(low)}..{write.index(high)}"
    return write.comparison(comparison)
