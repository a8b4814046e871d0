"""Writes LaTeX: single formulas, and whole documents with their chains of steps."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from expcalc.model.document import Document, Import, Params, Statement, Step, Theorem
from expcalc.model.filters import NamedFilter
from expcalc.model.layers import NamedLayer, Source
from expcalc.model.node import Node
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Let
from expcalc.syntax.write.latex_formula import LatexNotation, escaped
from expcalc.syntax.write.text_document import wrapped

Verdicts = Mapping[tuple[str, int], str]

_WIDTH = 84  # of a line, in characters of about the width of a digit
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\setlength{\textwidth}{17cm}
\setlength{\oddsidemargin}{-0.5cm}
\setlength{\textheight}{22cm}
\setlength{\topmargin}{-1cm}
\allowdisplaybreaks
\begin{document}
"""
# Where a long formula may break: before a sign between terms, and failing that, after a comma or before a factor.
_BREAKS = (re.compile(r" (?=[-+] )"), re.compile(r"(?<=,) | (?=\\mathbin|\\vee|\\cdot)"), re.compile(" "))
_UNSEEN = re.compile(r"\\(?:overline|text(?:bf)?|left|right|mathbin|frac|binom|bigg[lr])\b|\\,")
_SUM_SIGN = re.compile(r"\\sum_\{[^{}]*\}\^\{[^{}]*\}")


class _Block(NamedTuple):
    """Lines of prose, in which formulas stand between `$` signs, and then the rows of one aligned display."""

    prose: list[str]
    rows: list[str]


def latex(x: Node) -> str:
    """A term, a filter or a layer, for math mode."""
    return LatexNotation()(x)


def latex_document(
    document: Document, verdicts: Verdicts | None = None, *, standalone: bool = False, notebook: bool = False
) -> str:
    """`document` as a fragment for amsmath, as a whole file, or with `notebook` as one display for KaTeX.

    `verdicts` is keyed by a theorem's name and a step's number from 0. A step that is not proved is marked.
    """
    blocks = list(_blocks(document.statements, verdicts or {}, LatexNotation()))
    if notebook:
        return _one_display(blocks)
    body = "\n".join(map(_paragraph, blocks))
    return _PREAMBLE + (body or "\\mbox{}\n") + "\\end{document}\n" if standalone else body


def _paragraph(block: _Block) -> str:
    prose = "".join(f"{line}\n" for line in block.prose)
    rows = " \\\\\n".join(block.rows)
    return (prose and f"\\noindent {prose}") + (rows and f"\\begin{{align*}}\n{rows}\n\\end{{align*}}\n")


def _one_display(blocks: list[_Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        lines += map(_prose_in_math, block.prose)
        if block.rows:
            lines.append("\\quad \\begin{aligned}\n" + " \\\\\n".join(block.rows) + "\n\\end{aligned}")
    return notebook_display(lines)


def notebook_display(lines: Iterable[str]) -> str:
    """Lines in math mode, one under the other and flush left."""
    return "$$\\begin{aligned}\n" + " \\\\[1ex]\n".join(f"& {line}" for line in lines) + "\n\\end{aligned}$$"


def _prose_in_math(prose: str) -> str:
    """Without `$` signs, at which a notebook would end the display."""
    pieces = re.split(r"(?<!\\)\$", prose)
    return "".join(piece if i % 2 else piece and rf"\text{{{piece}}}" for i, piece in enumerate(pieces))


def _blocks(statements: Sequence[Statement], verdicts: Verdicts, write: LatexNotation) -> Iterator[_Block]:
    block = _Block([], [])
    for statement in statements:
        ends_block = block.prose or block.rows if isinstance(statement, Theorem) else block.rows
        if ends_block and not isinstance(statement, Let | NamedFilter | NamedLayer | Scheme):
            yield block
            block = _Block([], [])
        match statement:
            case Theorem():
                done = 0
                for claim in statement.claims:
                    yield _theorem(claim, verdicts, write, done)
                    done += len(claim.steps)
            case Scheme():
                for head, body, where in write.clauses(statement):
                    written = " ".join(body) + (where and rf" \quad \text{{if }} {where}")
                    block.rows.extend(_rows(head, ":=", _broken(written, _WIDTH - len(head))))
            case Let(name) | NamedFilter(name) | NamedLayer(name):
                lines = _broken(write(statement.children[0]), _WIDTH - len(name))
                block.rows.extend(_rows(write.name(name), ":=", lines))
            case _:
                block.prose.append(_sentence(statement, write))
    if block.prose or block.rows:
        yield block


def _sentence(statement: Params | Source | Import, write: LatexNotation) -> str:
    match statement:
        case Params(names, comparisons):
            listed = ", ".join(f"${write.name(name)}$" for name in names)
            conditions = ", ".join(f"${write.comparison(comparison)}$" for comparison in comparisons)
            return f"Let {listed} be {'integers' if names[1:] else 'an integer'}{conditions and ' with '}{conditions}."
        case Source(name, iid):
            return f"Let ${write.name(name)}$ be {'an i.i.d.' if iid else 'a stationary'}\\ source."
    return f"The theorems of {escaped(statement.path)} are used."


def _theorem(theorem: Theorem, verdicts: Verdicts, write: LatexNotation, done: int) -> _Block:
    """One claim of a theorem, whose earlier claims have `done` steps."""
    conditions = ", ".join(f"${write.comparison(comparison)}$" for comparison in theorem.where)
    title = "Also." if done else rf"\textbf{{Theorem}} ({escaped(theorem.name)})."
    title += conditions and f" For {conditions}:"
    notes = [_note(step, verdicts.get((theorem.name, i), "proved")) for i, step in enumerate(theorem.steps, done)]
    first = write(theorem.first)
    # The notes share a column. One that would make it too wide goes under its step.
    margin = max((size + 4 for size in map(_size, notes) if 0 < size <= _WIDTH // 3), default=0)
    # A long first side has lines of its own, or it would push every step to the right.
    longest = max((_size(write(step.right)) for step in theorem.steps), default=_WIDTH)
    beside = first if theorem.steps and _size(first) <= max(_WIDTH // 5, _WIDTH - margin - longest - 4) else ""
    rows = [] if beside else _rows("", "", _broken(first, _WIDTH - margin))
    width = _WIDTH - _size(beside) - margin
    for i, (step, note) in enumerate(zip(theorem.steps, notes, strict=True)):
        lines = _broken(write(step.right), width)
        rows += _rows("" if i else beside, write.relation(step.relation), lines)
        if _size(note) > _WIDTH // 3:
            rows += [rf"&\qquad \text{{{line}}}" for line in wrapped(note.split(), width - 4, measure=_size)]
        elif note:
            rows[-1] += rf" && \text{{{note}}}"
    return _Block([title], rows)


def _note(step: Step, verdict: str) -> str:
    reasons = f"(by {escaped(', '.join(step.cited))})" if step.cited else ""
    if verdict == "proved" and "sorry" in step.reasons:
        verdict = "open"
    return reasons if verdict == "proved" else rf"{reasons} \textbf{{[{escaped(verdict)}]}}".lstrip()


def _rows(left: str, relation: str, lines: list[str]) -> list[str]:
    return [f"{left} &{relation} {lines[0]}".lstrip(), *(rf"&\quad {{}} {line}" for line in lines[1:])]


def _broken(formula: str, width: int) -> list[str]:
    """`formula` in lines. Brackets get a fixed size, since `\\left` and `\\right` must share a line."""
    formula = formula.replace(r"\left(", r"\biggl(").replace(r"\right)", r"\biggr)")
    return wrapped(_pieces(formula, width, 0), width, measure=_size)


def _pieces(formula: str, width: int, level: int) -> Iterator[str]:
    """Parts of `formula` that fit in `width`, cut at the outermost and weakest joints that serve."""
    if _size(formula) <= width or level >= 4 * len(_BREAKS):
        yield formula
        return
    brackets, weakness = level % 4, level // 4
    start = position = round_depth = brace_depth = 0
    for joint in _BREAKS[weakness].finditer(formula):
        passed, position = formula[position : joint.start()], joint.start()
        round_depth += passed.count("(") - passed.count(")")
        brace_depth += passed.count("{") - passed.count("}") - passed.count(r"\{") + passed.count(r"\}")
        if not brace_depth and (round_depth <= brackets or brackets == 3):
            yield from _pieces(formula[start:position], width, level + 1)
            start = joint.end()
    yield from _pieces(formula[start:], width, level + 1)


def _size(formula: str) -> int:
    """About how many digits wide `formula` is set."""
    seen = re.sub(r"\\[A-Za-z]+", "##", _UNSEEN.sub("", _SUM_SIGN.sub("SUMS", formula)))
    return len(re.sub("[{}^_ ]", "", seen)) + formula.count(" + ") + formula.count(" - ")
