"""Splits pasted mathematics into its equations, by its rows, gaps, commas and words.

Nothing on the two sides of a break in the layout becomes a product: either a sign joins them, or one of them is
another equation, a condition or a remark, or else the formula is refused.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.parsing.brackets import CASES, Group, Item, flattened
from expcalc.syntax.parsing.equations import Doubt, Equation, has_relation, is_condition
from expcalc.syntax.parsing.lexer import BEGIN, COLUMN, END, GAP, INLINE, LABEL, LAYOUT, ROW, Token
from expcalc.syntax.parsing.prose import AND, IF, OTHERWISE, PROSE
from expcalc.syntax.parsing.remarks import after_lead, english_in, is_citation, is_harmless, is_remark, is_tag
from expcalc.syntax.parsing.row_conditions import RowConditions
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import INFIX, RELATIONS, UNEQUAL

_PUNCTUATION = (",", ".", ";")
_WORDS = (AND, IF, OTHERWISE)
_SIGNS = ("+", "-")
_CONDITION_SIGNS = (*RELATIONS, *UNEQUAL, "in")


@dataclass
class _Cell:
    """What stands between two breaks in the layout, with the breaks `before` it."""

    before: list[Token]
    items: list[Item]
    has_aligned_relation: bool = False

    def after(self, *kinds: str) -> bool:
        return any(token.kind in kinds for token in self.before)


def equations_in(items: Sequence[Item], source: SourceText, defined: Container[str], doubt: Doubt) -> list[Equation]:
    """`defined` holds the names that are not parameters, and so make no condition."""
    splitter = _Splitter(source, defined, doubt)
    return [case for equation in splitter.split(items) for case in splitter.cases(equation)]


class _Splitter:
    """Goes through a display row by row, and sorts its cells into equations, conditions and remarks."""

    def __init__(self, source: SourceText, defined: Container[str], doubt: Doubt, of_case: bool = False) -> None:
        self.source = source
        self.defined = defined
        self.doubt = doubt
        self.row_conditions = RowConditions()
        self.of_case = of_case  # then all that follows the value is a condition
        self.equations: list[Equation] = []
        self.current: Equation | None = None
        self.in_row: list[Equation] = []  # those of the last row that had any
        self.in_columns = False
        self.formula = 0
        self.label: str | None = None
        self.letters: set[str] = set()  # those in use, which make a tag such as (2a) doubtful

    def split(self, items: Sequence[Item]) -> list[Equation]:
        self.letters = {token.text for token in flattened([x for x in items if not is_tag(x)]) if token.kind == "NAME"}
        for row in self._rows(items):
            self._read_row(row)
        for condition in self.row_conditions.doubtful():
            hint = "put it on the first or the last row alone, or begin a new equation at its row"
            self._doubt(condition, "a condition on the whole chain", "a condition on its own step", hint)
        for equation in self.equations:
            equation.items = _without_elisions(equation.items)
        claims = [x for x in self.equations if not self._is_condition_of_others(x)]
        for equation in claims:
            equation.conditions += [x.items for x in self.equations if x not in claims]
        return claims

    def _doubt(self, items: Sequence[Item], taken: str, other: str, hint: str) -> None:
        written = self.source.quote(items[0].start, items[-1].end)
        self.doubt(self.source.place(items[0].start), f"`{written}`", taken, other, hint)

    def _is_condition_of_others(self, equation: Equation) -> bool:
        """Whether `equation` is like `n >= 2` on a row of its own, beside a claim about n."""
        items = equation.items
        if equation.conditions or not (has_relation(items) and is_condition(items, self.defined)):
            return False
        kinds = [item.kind for item in items]
        if "=" in kinds and (kinds[:2] != ["NAME", "="] or any(x.text != "=" for x in flattened(items[1:2]))):
            return False
        letter = next(token.text for token in flattened(items) if token.kind == "NAME")
        others = [
            x for x in self.equations if x.formula == equation.formula and not is_condition(x.items, self.defined)
        ]
        return any(token.text == letter for other in others for token in flattened(other.items))

    def _rows(self, items: Sequence[Item]) -> Iterator[list[_Cell]]:
        row = [_Cell([], [])]
        for i, item in enumerate(items):
            cell = row[-1]
            is_mark = item.kind in _PUNCTUATION and (_in_math(item) or (bool(cell.before) and not cell.items))
            is_mark |= item.kind == "," and i + 1 < len(items) and items[i + 1].kind in (GAP, ROW, *_WORDS)
            if isinstance(item, Token) and (item.kind in LAYOUT or item.kind in _WORDS or is_mark):
                if self._ends_row(items, i) and any(cell.items for cell in row):
                    yield row
                    row = [_Cell([] if cell.items else [x for x in cell.before if x.kind in _PUNCTUATION], [])]
                elif cell.items:
                    row.append(_Cell([], []))
                row[-1].before.append(item)
            elif cell.items and (item.kind == "by" or self._stands_apart(item, cell.items)):
                row.append(_Cell([], [item]))
            else:
                cell.items.append(item)
        yield row

    def _ends_row(self, items: Sequence[Item], i: int) -> bool:
        token = items[i]
        if token.kind not in (BEGIN, END) or not isinstance(token, Token):
            return token.kind == ROW
        if token.text not in INLINE:
            return True
        left, right = (i - 1, i) if token.kind == BEGIN else (i, i + 1)
        return left >= 0 and right < len(items) and "\n" in self.source.text[items[left].end : items[right].start]

    def _stands_apart(self, item: Item, before: list[Item]) -> bool:
        """Whether `item` is a remark or a condition even with no gap before it."""
        if isinstance(item, Token):
            return is_citation(item) and before[-1].kind not in (*INFIX, "_") and not is_citation(before[0])
        is_probability = isinstance(before[-1], Token) and before[-1].text == "P"
        is_bracketed = (
            item.kind in ("(", "[") and any(x.kind in _CONDITION_SIGNS for x in item.items) and _in_math(item)
        )
        may_follow = before[-1].kind not in INFIX and not is_probability and not is_citation(before[0])
        return may_follow and (is_citation(item) or (is_bracketed and self._is_bracketed_condition([item])))

    def _is_bracketed_condition(self, items: Sequence[Item]) -> bool:
        if len(items) != 1 or not isinstance(items[0], Group) or items[0].kind not in ("(", "["):
            return False
        inner = [item for item in items[0].items if item.kind not in LAYOUT]
        return any(x.kind in _CONDITION_SIGNS for x in inner) and (
            inner[0].kind == IF or is_condition(inner, self.defined)
        )

    def _read_row(self, row: list[_Cell]) -> None:
        marks = [token for cell in row for token in cell.before]
        self.formula = next((token.start for token in marks if token.kind == BEGIN), self.formula)
        self.label = next((token.text for token in marks if token.kind == LABEL), self.label)
        cells = _joined(list(self._without_remarks(row)))
        touched: list[Equation] = []
        conditions: list[tuple[int, list[Item]]] = []  # each with the number of equations before it in the row
        for i, cell in enumerate(cells):
            if cell.after(OTHERWISE):
                conditions.append((len(touched), [next(token for token in cell.before if token.kind == OTHERWISE)]))
            if not cell.items:
                continue
            if self._is_condition(cell, cells[i + 1 :], bool(touched), bool(conditions)):
                conditions.append((len(touched), cell.items + _domain(cell, cells)))
            elif (equation := self._place(cell, bool(touched))) not in touched:
                touched.append(equation)
        if touched:
            self.in_row = touched
            self.row_conditions.end_row(touched)
            touched[-1].label, self.label = touched[-1].label or self.label, None
        if conditions and not self.in_row:
            raise self.source.error(conditions[0][1][0].start, "this condition has no equation before it")
        for count, condition in conditions:  # it is for the equations since the last condition
            start = max((earlier for earlier, _ in conditions if earlier < count), default=0)
            for equation in touched[start:count] or self.in_row:
                self.row_conditions.add(equation, condition)

    def _without_remarks(self, row: list[_Cell]) -> Iterator[_Cell]:
        last = self.current.items[-1].kind if self.current else ""
        before: list[Token] = []
        for i, cell in enumerate(row):
            following = next((x for x in row[i + 1 :] if x.items), None)
            is_first = not any(x.items for x in row[:i])
            if cell.items and last not in INFIX and (led := self._without_lead(cell, following if is_first else None)):
                cell = led
            is_signed = following and following.items[0].kind in _SIGNS and following.after(GAP)
            opens_a_side = is_first and following and following.items[0].kind in INFIX and not is_signed
            is_all = not last and not following
            if [item.kind for item in cell.items] == [r"\vdots"] or (
                cell.items and last not in INFIX and not opens_a_side and not is_all and self._is_remark(cell)
            ):
                self._doubt_unknown_words(cell.items)
                before += [token for token in cell.before if token.kind != AND]
                continue
            if self._is_bracketed_condition(cell.items) and isinstance(group := cell.items[0], Group):
                yield from (x for line in self._rows([group.opener.respelled(IF), *group.items]) for x in line)
            else:
                yield _Cell(before + cell.before, cell.items)
            before, last = [], cell.items[-1].kind if cell.items else last

    def _doubt_unknown_words(self, remark: list[Item]) -> None:
        words = " ".join(token.text for token in flattened(remark) if token.kind in (PROSE, "NAME", "NUMBER", *_WORDS))
        if any(x.kind == PROSE for x in flattened(remark)) and not is_tag(remark[0]) and not is_harmless(words):
            hint = r"write a reason as (\text{by ...}) and a condition as n \ge 2, and leave other words out"
            self._doubt(remark, "a remark", "a part of the claim", hint)

    def _without_lead(self, cell: _Cell, following: _Cell | None) -> _Cell | None:
        """The equation or condition after words such as `since` or `(b)`. `following` may hold its relation."""
        rest, first = after_lead(cell.items), next(flattened(cell.items))
        if not rest or rest[0].kind in INFIX - {"-"}:
            return None
        if is_condition(rest, self.defined) and is_citation(first):  # or it gives values to the letters of a lemma
            return _Cell([first.respelled(IF)], rest) if first.text.lower() in ("since", "because") else None
        is_equation = has_relation(rest) or (following is not None and following.items[0].kind in RELATIONS)
        return _Cell([*cell.before, first.respelled(AND)], rest) if is_equation else None

    def _is_remark(self, cell: _Cell) -> bool:
        first = cell.items[0]
        if cell.after(IF) or first.kind == "by":
            return False
        if len(cell.items) == 1 and is_tag(first):
            return first.kind == PROSE or self.letters.isdisjoint(token.text for token in flattened([first]))
        if len(cell.items) == 1 and isinstance(first, Group) and first.kind == "{" and first.items:
            return self._is_remark(_Cell(cell.before, first.items))
        return is_remark(cell.items) and (is_citation(first) or not self.of_case or first.kind != PROSE)

    def _is_condition(self, cell: _Cell, rest: list[_Cell], after_equation: bool, after_condition: bool) -> bool:
        items = cell.items
        if items[0].kind == "by":
            return False
        if self.of_case and after_equation:
            return True
        if words := [token.text for token in cell.before if token.kind == IF]:
            return words[-1] not in ("where", "with") or is_condition(items, self.defined)
        if after_condition and all(token.kind in ("NUMBER", "…") for token in flattened(items)):
            return True
        if self.current is None or not is_condition(items, self.defined) or items[0].kind in RELATIONS:
            return False
        kinds = [item.kind for item in items]
        if "in" in kinds or after_condition:
            return True
        if is_condition(self.current.items, self.defined) or not has_relation(self.current.items):
            return False
        if self.current.items[-1].kind in INFIX or kinds[0] in INFIX:
            return False
        if kinds == ["NAME"]:  # as n in `n, m >= 1`
            return bool(rest and rest[0].items and rest[0].after(",")) and is_condition(rest[0].items, self.defined)
        if "=" in kinds:
            return after_equation and kinds[:2] == ["NAME", "="]
        return any(kind in _CONDITION_SIGNS for kind in kinds) and (after_equation or cell.after(",", GAP, COLUMN))

    def _place(self, cell: _Cell, in_same_row: bool) -> Equation:
        """The equation that `cell` begins or continues."""
        current, items = self.current, cell.items
        if words := english_in(items):
            raise self._doubtful_words(words)
        self._require_no_hidden_break(items)
        if current is not None and self._continues(current, cell, in_same_row):
            repeats = items[0].kind in (*RELATIONS, "*") and items[0].kind == current.items[-1].kind
            current.items += items[repeats:]
            return current
        self.in_columns = in_same_row and cell.after(COLUMN)
        self.current = Equation(list(items), formula=self.formula)
        # What `where` brings in is needed by what stands before it.
        at = self.equations.index(current) if current and cell.after(IF) else len(self.equations)
        self.equations.insert(at, self.current)
        return self.current

    def _continues(self, current: Equation, cell: _Cell, in_same_row: bool) -> bool:
        first, last = cell.items[0], current.items[-1]
        is_complete, is_parted = has_relation(current.items), cell.after(*_PUNCTUATION, *_WORDS)
        if first.kind == "by":
            return True
        if first.kind in INFIX and self.in_columns and not in_same_row and not cell.has_aligned_relation:
            raise self._two_readings(first, "it could continue the equation of either column", "give each a row")
        if last.kind in INFIX:
            if last.kind in _SIGNS and first.kind in _SIGNS and "-" in (last.kind, first.kind):
                raise self._two_readings(first, "the sign may be the one before the break, repeated", "write it once")
            if is_parted:
                raise self.source.error(last.end, "an expression is missing here")
            return True
        if first.kind in _SIGNS and is_complete and has_relation(cell.items):
            if first.kind == "-" and (cell.has_aligned_relation or is_parted):
                return False
            in_multline = not cell.after(BEGIN, END) and not in_same_row
            if cell.has_aligned_relation or (first.kind == "-" and not in_multline):
                hint = "end the equation before it with a comma, or join the two"
                raise self._two_readings(first, "it could continue the equation before it, or begin one", hint)
        if first.kind in INFIX:
            return True
        is_inline = in_same_row and not cell.after(GAP, COLUMN) and not is_parted
        touches_text = is_inline and not (_in_math(first) and _in_math(last))
        is_new = has_relation(cell.items) or is_parted or (cell.after(BEGIN) and not in_same_row)
        if is_complete and is_new and not touches_text:
            return False
        if is_inline and not (is_complete and has_relation(cell.items)):
            return True
        if in_same_row and not (is_complete or is_new or cell.after(COLUMN)):
            return True
        if is_parted:
            raise self.source.error(first.start, "a list stands only in brackets, and a decimal is written 0.5")
        hint = r"write \cdot for a product or \& for a joint event; a remark goes in brackets, as (\text{by symmetry})"
        raise self._two_readings(first, "it could be a factor of what stands before the break, or not", hint)

    def _require_no_hidden_break(self, items: list[Item]) -> None:
        """A small space does not show whether what follows it is a factor, or a condition as in `p^n \\ n >= 1`."""
        second = next(flattened(items[1:]), None)
        if is_tag(items[0]) and second and second.spaced and second.kind not in INFIX and self.current is None:
            raise self._two_readings(items[0], "it could be a factor, or the number of the equation", r"use \tag")
        for i, item in enumerate(items[1:-2], 1):
            is_bound = item.kind == "NAME" and items[i + 1].kind in RELATIONS and items[i + 1].kind != "="
            may_be_factor = isinstance(item, Token) and item.spaced and items[i - 1].kind not in INFIX
            if is_bound and may_be_factor and has_relation(items[:i]) and is_condition(items[i:], self.defined):
                raise self._two_readings(item, "it could be a factor, or begin a condition", r"write \cdot, or a comma")

    def _doubtful_words(self, words: Item) -> ExpcalcError:
        message = f"the words `{self.source.quote(words.start, words.end)}` cannot be read as mathematics"
        return self.source.error(words.start, message, r"a remark goes at the end of its row, as (\text{by symmetry})")

    def _two_readings(self, item: Item, which: str, hint: str) -> ExpcalcError:
        if item.kind == PROSE:
            return self._doubtful_words(item)
        written = self.source.quote(item.start, item.end)
        return self.source.error(item.start, f"`{written}` has two readings: {which}", hint)

    def cases(self, equation: Equation) -> Iterator[Equation]:
        """`equation`, or one for each row of the `cases` that is its last side."""
        items = equation.items
        at, group = next(((i, x) for i, x in enumerate(items) if isinstance(x, Group) and x.kind == CASES), (0, None))
        if group is None:
            yield equation
            return
        reasons = items[at + 1 :]
        if (at and items[at - 1].kind not in RELATIONS) or (reasons and reasons[0].kind != "by"):
            raise self.source.error(group.start, "cases can be read only as the whole last side of an equation")
        if not at:  # a system of equations
            for part in equations_in(group.items, self.source, self.defined, self.doubt):
                yield replace(part, items=part.items + reasons, conditions=part.conditions + equation.conditions)
            return
        start = max((i + 1 for i, item in enumerate(items[: at - 1]) if item.kind in RELATIONS), default=0)
        if start:
            yield replace(equation, items=items[: at - 1])
        earlier: list[list[list[Item]]] = []
        for row in _split_at(group.items, ROW):
            found = _Splitter(self.source, self.defined, self.doubt, of_case=True).split([*items[start:at], *row])
            if len(found) != 1 or not found[0].conditions:
                raise self.source.error(row[0].start, "each row of cases needs one value and a condition")
            own = [condition for condition in found[0].conditions if condition[0].kind != OTHERWISE]
            unless = list(earlier) if own != found[0].conditions else []
            conditions = own + equation.conditions
            yield Equation(found[0].items + reasons, conditions, unless, equation.label, equation.formula, True)
            earlier.append(own)


def _domain(cell: _Cell, row: list[_Cell]) -> list[Item]:
    """`in Z`, if `cell` is the letter that ends `for all integers n`."""
    name = cell.items[-1]
    is_last = cell is next(x for x in reversed(row) if x.items) and len(cell.items) == 1
    if isinstance(name, Token) and is_last and any("integer" in token.text for x in row for token in x.before):
        return [name.respelled("in"), name._replace(text="Z")]
    return []


def _joined(cells: list[_Cell]) -> list[_Cell]:
    """With those cells of a row joined that a sign links across a gap. A sign may also begin an equation."""
    joined: list[_Cell] = []
    for cell in cells:
        last = joined[-1].items if joined else []
        first = cell.items[0].kind if cell.items else ""
        is_linked = last and first and (last[-1].kind in INFIX or (first in INFIX and first not in _SIGNS))
        if is_linked and not cell.after(*_PUNCTUATION, *_WORDS) and last[0].kind != "by":
            is_first_relation = not has_relation(last) and first in RELATIONS
            joined[-1].has_aligned_relation |= is_first_relation and cell.after(COLUMN)
            last += cell.items
        elif joined and not last:
            joined[-1] = _Cell(joined[-1].before + cell.before, list(cell.items))
        else:
            joined.append(_Cell(cell.before, list(cell.items)))
    return joined


def _without_elisions(items: list[Item]) -> list[Item]:
    """`a = … = b` claims that a = b, and `a <= … = b` that a <= b."""
    kept: list[Item] = []
    for item in items:
        if item.kind in RELATIONS and len(kept) > 2 and kept[-1].kind == "…" and kept[-2].kind in ("=", item.kind):
            del kept[-2:]
        elif item.kind == "=" and len(kept) > 2 and kept[-1].kind == "…" and kept[-2].kind in RELATIONS:
            kept.pop()
            continue
        kept.append(item)
    return kept


def _split_at(items: Sequence[Item], kind: str) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.kind == kind:
            parts.append([])
        else:
            parts[-1].append(item)
    return [part for part in parts if any(item.kind not in LAYOUT for item in part)]


def _in_math(item: Item) -> bool:
    return (item if isinstance(item, Token) else item.opener).in_math
