"""A report as text: each theorem step by step, then what is wrong with each step that is not proved."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from textwrap import wrap

from expcalc.base.errors import Place, excerpt
from expcalc.evaluation.circuit.gates import merged
from expcalc.model.conditions import point_text
from expcalc.model.document import Definition, Notice, Side, Theorem
from expcalc.model.node import walk
from expcalc.model.schemes import Scheme, walk_with_clauses
from expcalc.proving.report import FileReport, StepReport, TheoremReport, Witness
from expcalc.syntax.write.text import text
from expcalc.syntax.write.text_formula import Notation

FORMULA_WIDTH = 68
MOST_SITES = 12
MOST_LINES = 8  # of one side: the file has the rest
MOST_DEFINITIONS = 12
VERDICTS = ("proved", "open", "refuted")

Paint = Callable[[str], str]


def report_text(report: FileReport, *, steps: bool = True, ascii: bool = False, paint: Paint = str) -> str:
    """Without `steps`, only the steps that need attention are shown. `paint` may colour a verdict."""
    blocks: list[tuple[Place | None, str]] = [(x.place, _warning(x)) for x in report.warnings]
    for theorem in report.theorems:
        place = theorem.theorem.place
        where = f"{theorem.file}:{place.line}" if place else theorem.file
        lines = [f"{where}: {theorem.theorem.name}: {paint(theorem.verdict)} {_scope(theorem)}".rstrip()]
        if steps:
            lines += _definitions(theorem.theorem, ascii) if report.document.is_paper else []
            lines += _chains(theorem, ascii, paint)
        for step in theorem.steps:
            if steps and step.verdict != "proved":
                lines.append("")
            lines += _explanation(step, step.step.place or Place(theorem.file), paint)
        blocks.append((place, "\n".join(lines)))
    for skipped in report.skipped:
        where = f"{skipped.place.file}:{skipped.place.line}" if skipped.place else report.document.file
        why = f"since its conditions exclude {point_text(report.values)}"
        blocks.append((skipped.place, f"{where}: {skipped.name}: skipped, {why}"))
    for notice in report.unchecked:
        hint = f"\n  hint: {notice.hint}" if notice.hint and steps else ""
        blocks.append((notice.place, f"{notice.place.file}:{notice.place.line}: not checked: {notice.message}{hint}"))
    for notice in report.document.definitions if steps else ():
        blocks.append((notice.place, f"{notice.place.file}:{notice.place.line}: definition of {notice.message}"))
    if report.document.is_paper:
        files = list(dict.fromkeys([report.document.file, *(place.file for place, _ in blocks if place)]))
        blocks.sort(key=lambda block: (files.index(block[0].file), block[0].line) if block[0] else (0, 0))
    return ("\n\n" if steps else "\n").join(block for _, block in blocks)


def summary(reports: Sequence[FileReport], paint: Paint = str) -> str:
    """Such as "2 theorems: 1 proved, 1 refuted"."""
    counts = Counter[str](theorem.verdict for report in reports for theorem in report.theorems)
    parts = [f"{counts[verdict]} {paint(verdict)}" for verdict in VERDICTS if counts[verdict]]
    if skipped := sum(len(report.skipped) for report in reports):
        parts.append(f"{skipped} skipped")
    total = counts.total() + skipped
    values = {name: value for report in reports for name, value in report.values.items()}
    line = f"{_counted(total, 'theorem')}: {', '.join(parts)}" + f" for {point_text(values)}" * bool(values)
    if unchecked := sum(len(report.unchecked) for report in reports):
        line += f"; {_counted(unchecked, 'display')} not checked"
    if warnings := sum(len(report.warnings) for report in reports):
        line += f"; {_counted(warnings, 'warning')}"
    return line


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _warning(notice: Notice) -> str:
    hint = [f"  hint: {notice.hint}"] if notice.hint else []
    return "\n".join([f"{notice.place}: warning: {notice.message}", excerpt(notice.place)[0], *hint])


def _definitions(theorem: Theorem, ascii: bool) -> Iterator[str]:
    """What the names in a paper's formula were taken to mean, since it may define a name more than once."""
    used = [node for node in walk(*theorem.all_sides) if isinstance(node, Definition)]
    listed = "; ".join(f"{x.name} = {text(x.children[0], ascii=ascii)}" for x in used[-MOST_DEFINITIONS:])
    for scheme in (x for x in walk_with_clauses(*theorem.all_sides) if isinstance(x, Scheme)):
        for head, body, where in Notation().clauses(scheme):
            listed += f"{'; ' * bool(listed)}{head} = {' '.join(body)}{where and ' where '}{where}"
    yield from wrap(listed, 110, initial_indent="  with ", subsequent_indent=" " * 7, max_lines=MOST_LINES)


def _scope(theorem: TheoremReport) -> str:
    """A theorem that is refuted as a claim for every n may still hold for some."""
    claimed = theorem.verdict != "proved" and "every" in theorem.scope.split()
    return f"(claimed {theorem.scope})" if claimed else theorem.scope


def _chains(theorem: TheoremReport, ascii: bool, paint: Paint) -> Iterator[str]:
    claims, steps = theorem.theorem.claims, iter(theorem.steps)
    for claim in claims:
        if any(other.where != claim.where for other in claims) and claim.where:
            yield f"  where {', '.join(map(str, claim.where))}:"
        yield from _chain(claim.first, list(islice(steps, len(claim.steps))), ascii, paint)


def _chain(first: Side, steps: list[StepReport], ascii: bool, paint: Paint) -> Iterator[str]:
    numbers = [str(step.step.place.line) if step.step.place else "" for step in steps]
    number_width = max(3, *map(len, numbers))
    margin = " " * (number_width + len("  refuted "))
    yield from (margin + line for line in _wrapped("", first, ascii))
    sides = [_wrapped(f"{step.step.relation} ", step.step.right, ascii) for step in steps]
    width = min(FORMULA_WIDTH, max(len(lines[-1]) for lines in sides))
    for number, step, lines in zip(numbers, steps, sides, strict=True):
        if step.rules:
            lines[-1] = f"{lines[-1]:{width}}  by {', '.join(step.rules)}{'' if step.step.cited else ' (found)'}"
        label = f"{number:>{number_width}}  "
        yield label + paint(step.verdict) + margin[len(label + step.verdict) :] + lines[0]
        yield from (margin + line for line in lines[1:])


def _wrapped(sign: str, side: Side, ascii: bool) -> list[str]:
    first, *pieces = re.split(r" (?=[-+] )", text(side, ascii=ascii))
    lines = [sign + first]
    for piece in pieces:
        if len(lines[-1]) + 1 + len(piece) <= FORMULA_WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(f"  {piece}")
    if len(lines) > MOST_LINES + 1:
        lines[MOST_LINES:] = [f"  [and {len(lines) - MOST_LINES:,} more lines]"]
    return lines


def _explanation(step: StepReport, place: Place, paint: Paint) -> Iterator[str]:
    if step.verdict == "proved":
        yield from (f"{place}: hint: {hint}" for hint in step.hints)
        return
    yield f"{place}: {paint(step.verdict)}: {step.message}"
    if place.text:
        yield excerpt(place)[0]
    yield from (f"  {note}" for note in step.notes)
    if step.witness:
        yield from (f"  {line}" for line in _witness(step.witness))
    yield from (f"  hint: {hint}" for hint in step.hints)


def _input_text(values: Mapping[str, int]) -> str:
    """Site by site if it is short, and else by its runs of ones."""
    if len(values) <= MOST_SITES:
        return point_text({f"x[{site}]": value for site, value in values.items()})
    rows: dict[str, list[tuple[int, int]]] = {}
    for x, comma, row in (site.strip("()").partition(",") for site, value in values.items() if value):
        rows.setdefault(comma + row, []).append((int(x), int(x)))
    runs = [f"x[{a}{f'..{b}' * (a < b)}{row}]" for row, spans in rows.items() for a, b in merged(spans)]
    return f"that is 1 at {', '.join(runs)} and 0 elsewhere" if runs else "that is 0 everywhere"


def _witness(witness: Witness) -> Iterator[str]:
    if witness.word is not None:
        yield f"on the periodic word {witness.word}, where 0 is low and 1 is high"
    if witness.input is not None:
        yield from wrap(f"on the input {_input_text(witness.input)}", 110, subsequent_indent="  ")
    point = {**witness.values, **({} if witness.p is None else {"p": witness.p})}
    parts = [*([f"at {point_text(point)}"] if point else []), f"left = {witness.left}", f"right = {witness.right}"]
    yield from parts if sum(map(len, parts)) > 110 else ["   ".join(parts)]
