"""Turns a text into the tokens of the grammar, writing each pasted equation as a claim with its conditions."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, pairwise

from expcalc.syntax.parsing.brackets import CASES, Group, Item, flattened, grouped
from expcalc.syntax.parsing.displays import equations_in
from expcalc.syntax.parsing.equations import Doubt, Equation
from expcalc.syntax.parsing.latex_tokens import translated
from expcalc.syntax.parsing.lexer import BEGIN, COLUMN, END, GAP, LAYOUT, ROW, WORDS, Token, scan
from expcalc.syntax.parsing.prose import AND, IF, OTHERWISE, PROSE, with_words_read
from expcalc.syntax.parsing.underbraces import without_underbraces
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import INFIX, KEYWORDS, RELATIONS, STATEMENT_KEYWORDS, UNEQUAL

_PASTED = LAYOUT | {AND, IF, OTHERWISE, PROSE}
_DEFINING = ("layer", "filter", "let", "DEFINE")


class ClaimTokens:
    """Prepares the tokens of one text for the parser.

    `parameters` and `defined` are the names in force before the text: its parameters, and all the others.
    """

    def __init__(self, source: SourceText, parameters: Collection[str], defined: Collection[str], doubt: Doubt) -> None:
        self.doubt = doubt
        self.source = source
        self.parameters = parameters
        self.defined = defined

    def items(self, tokens: Sequence[Token]) -> list[Item]:
        """`tokens` with their words read, in their brackets."""
        if any(token.kind in _PASTED or token.kind in (WORDS, r"\forall") for token in tokens):
            plain = [token for token in tokens if token.kind not in LAYOUT]
            self.defined = {*self.defined, *(b.text for a, b in pairwise(plain) if a.kind in _DEFINING)}
            named = {token.text for token in tokens if token.kind == "NAME"}
            tokens = list(with_words_read(tokens, {*self.parameters, *self.defined, *named}))
        return _with_columns(without_underbraces(grouped(tokens, self.source), self.source))

    def of_document(self, implied: str | None = None, keywords: Collection[str] = ()) -> list[Token]:
        """`implied` opens the first statement, unless the text begins with one of `keywords`."""
        tokens = list(scan(self.source))
        if implied and not (tokens and tokens[0].kind in keywords):
            tokens.insert(0, Token(implied, "", 0, 0))
        statements: list[list[Item]] = [[]]
        for item in self.items(tokens):
            if item.kind in STATEMENT_KEYWORDS:
                statements.append([])
            statements[-1].append(item)
        return [token for statement in statements if statement for token in self._statement(statement)]

    def of_expression(self) -> list[Token]:
        items = self.items(list(scan(self.source)))
        equations = self.equations(items)
        if len(equations) > 1 or any(equation.conditions for equation in equations):
            extra = equations[1].items if len(equations) > 1 else equations[0].conditions[0]
            raise self.source.error(extra[0].start, "one expression is needed here, and this is more")
        return translated(equations[0].items if equations else [], self.source)

    def of_conditions(self) -> list[Token]:
        """What follows the word `where`, with which the text begins."""
        return self._head(self.items(list(scan(self.source))))[1:]

    def of_listed_conditions(self, tokens: Sequence[Token]) -> list[Token]:
        """An inline formula that holds only conditions."""
        items = [item for item in self.items(tokens) if item.kind not in (*LAYOUT, ".")]
        runs = groupby(items, lambda item: item.kind == ",")
        return self._conditions([list(run) for is_comma, run in runs if not is_comma])

    def equations(self, items: list[Item]) -> list[Equation]:
        if not any(item.kind in _PASTED or item.kind == CASES for item in items):
            return [Equation(items)] if items else []
        return equations_in(items, self.source, self.defined, self.doubt)

    def of_equation(self, equation: Equation) -> list[Token]:
        """`where CONDITIONS: CHAIN`."""
        at = next(flattened(equation.items))
        unequal = [cell for cell in equation.conditions if _is_unequal(cell)]
        if unequal and any([item.kind for item in cell] == ["NAME"] for cell in equation.conditions):
            raise self.source.error(unequal[0][0].start, "this condition has two readings", "give each letter its own")
        conditions = [self._conditions([cell for cell in equation.conditions if cell not in unequal])]
        excluded = [(at.respelled("UNLESS"), earlier) for earlier in equation.unless]
        for cell in unequal:
            sign = next(x for x in flattened(cell) if x.kind in UNEQUAL)
            excluded.append((sign._replace(kind="UNLESS"), [[sign.respelled("=") if x is sign else x for x in cell]]))
        for word, cells in excluded:
            conditions.append([word, at.respelled("("), *self._conditions(cells), at.respelled(")")])
        head = [x for listed in conditions if listed for x in (at.respelled("where"), *listed, at.respelled(":"))]
        return [*head, *[at.respelled("CASE")] * equation.is_case, *translated(equation.items, self.source)]

    def _statement(self, items: list[Item]) -> Iterator[Token]:
        keyword = items[0].kind
        if keyword == "theorem":
            colon = next((i for i, item in enumerate(items) if item.kind == ":"), len(items))
            yield from self._head(items[: colon + 1])
            yield from self._claims(items[colon + 1 :])
        elif keyword in _DEFINING:
            where = next((i for i, item in enumerate(items) if item.kind == "where"), len(items))
            equations = self.equations(items[1:where])
            first = equations[0].items if equations else []
            is_site = keyword in ("layer", "DEFINE") and [item.kind for item in first[1:2]] == ["_"]
            if len(equations) > 1 or is_site or any(equation.conditions for equation in equations):
                yield from self._pasted(equations)
            else:
                yield from translated([items[0], *first], self.source)
            yield from self._head(items[where:])
        else:
            end = self._start_of_formulas(items)
            yield from self._head(items[:end])
            yield from self._pasted(self.equations(items[end:]))

    def _start_of_formulas(self, items: list[Item]) -> int:
        """Where a formula follows a statement that is complete."""
        depth, last = 0, ""
        for i, item in enumerate(items):
            if item.kind == BEGIN and not depth and last not in (*INFIX, *KEYWORDS, ",", "..", "…"):
                return i
            depth += (item.kind == BEGIN) - (item.kind == END)
            last = last if item.kind in LAYOUT else item.kind
        return len(items)

    def _head(self, items: list[Item]) -> list[Token]:
        """A statement, or the opening of a theorem, in which a break in the layout parts two conditions."""
        kept: list[Item] = []
        for is_break, run in groupby(items, lambda item: item.kind in LAYOUT or item.kind == AND):
            found = list(run)
            if not is_break:
                kept += found
            elif (wide := next((x for x in found if x.kind in (GAP, ROW, AND)), None)) and isinstance(wide, Token):
                kept.append(wide.respelled("BREAK"))
        parted: list[Item] = []
        for before, item, after in zip([None, *kept], kept, [*kept[1:], None], strict=False):
            ends = after is None or after.kind == ":"
            if item.kind in (",", ".", ";") and isinstance(item, Token) and item.in_math and ends:
                continue
            if item.kind != "BREAK" or not isinstance(item, Token):
                parted.append(item)
            elif before and after and not ends and {before.kind, after.kind}.isdisjoint([*INFIX, *KEYWORDS, ","]):
                parted.append(item.respelled(","))
        return translated(parted, self.source)

    def _pasted(self, equations: list[Equation]) -> Iterator[Token]:
        for equation in equations:
            yield next(flattened(equation.items)).respelled("PASTED")
            yield from self.of_equation(equation)

    def _claims(self, items: list[Item]) -> Iterator[Token]:
        """The body of a theorem: claims parted by `;`, each of which may be a display of many equations."""
        start = 0
        for end, item in enumerate([*items, None]):
            if item is None or (isinstance(item, Token) and item.kind == ";" and not item.in_math):
                yield from self._claim(items[start:end])
                yield from [item] if item else []
                start = end + 1

    def _claim(self, items: list[Item]) -> Iterator[Token]:
        head: list[Token] = []
        if items and items[0].kind == "where":
            colon = next((i for i, item in enumerate(items) if item.kind == ":"), len(items))
            head, items = self._head(items[: colon + 1]), items[colon + 1 :]
        equations = self.equations(items)
        for later, equation in pairwise(reversed(equations)):
            if equation.formula == later.formula and not _reasons(equation.items):
                equation.items += _reasons(later.items)
        for i, equation in enumerate(equations):
            self._require_one_chain(equation.items)
            yield from [next(flattened(equation.items)).respelled(";")] * (i > 0)
            yield from (*head, *self.of_equation(equation))

    def _require_one_chain(self, items: list[Item]) -> None:
        """Refuse a plain line that may be the left side of an equation of its own, and not a factor."""
        text, sign, doubtful = self.source.text, None, None

        def column(item: Item) -> int:
            return self.source.place(item.start).column

        for before, item in pairwise(items):
            if item.kind == "by":
                sign = doubtful = None
            elif item.kind in RELATIONS:
                if sign and doubtful:
                    begins_line = "\n" in text[: items[0].start].rstrip(" \t")[-1:]
                    least = max(column(sign), column(items[0]) + 1 if begins_line else 0)
                    is_indented = column(doubtful) >= min(least, column(sign) + 1)
                    word = doubtful.text if isinstance(doubtful, Token) else ""
                    if word.lower() in STATEMENT_KEYWORDS:
                        hint = f"write it in lower case: {word.lower()}"
                        raise self.source.error(doubtful.start, f"`{word}` is in the wrong letter case", hint)
                    if not is_indented or "\n" not in text[doubtful.start : item.start]:
                        message = "this line has two readings: an equation of its own, or a factor of the line above"
                        hint = "put `;` or `theorem name:` before an equation, and * before a factor"
                        raise self.source.error(doubtful.start, message, hint)
                sign, doubtful = item, None
            elif "\n" in text[before.end : item.start] and {before.kind, item.kind}.isdisjoint(INFIX):
                doubtful = doubtful if next(flattened([item])).in_math else item

    def _conditions(self, cells: list[list[Item]]) -> list[Token]:
        """Conditions as a list, with `n, m >= 1` and `n = 1, 2, …` written out."""
        written: list[list[Item]] = []
        letters: list[Item] = []
        pending = cells[::-1]
        while pending:
            cell = pending.pop()
            if cell[0].kind == OTHERWISE:
                raise self.source.error(cell[0].start, "`otherwise` can be read only in a row of cases")
            if [item.kind for item in cell] == ["NAME"]:
                letters += cell
                continue
            if [item.kind for item in cell[:2]] == ["NAME", "="]:
                values = [cell[2:]]
                while pending and not any(item.kind in (*RELATIONS, "in") for item in pending[-1]):
                    values.append(pending.pop())
                cell = self._listed(cell[0], values) if values[1:] else cell
            if pending and _is_bound(cell, at_end=True) and _is_bound(pending[-1], at_end=False):  # 0 <= k, n <= 5
                upper = pending.pop()
                cell, pending = cell + upper[1:], [*pending, cell[:-1] + upper]
            if letters and cell[0].kind != "NAME":
                raise self.source.error(letters[0].start, "this condition has two readings", "give each letter its own")
            written += [[letter, *cell[1:]] for letter in letters] + [cell]
            letters = []
        tokens: list[Token] = []
        for cell in written:
            tokens += [next(flattened(cell)).respelled(",")] * bool(tokens) + translated(cell, self.source)
        return tokens

    def _listed(self, name: Item, values: list[list[Item]]) -> list[Item]:
        """The condition that `name` is one of `values`, which go up by 1."""
        at = next(flattened([name]))
        texts = ["".join(token.text for token in flattened(value)) for value in values]
        dots = texts.index("…") if "…" in texts else len(texts)
        is_number = [text.removeprefix("-").isdecimal() and len(text) < 100 for text in texts[:dots]]
        counts_up = dots == 1 or (all(is_number) and all(int(b) == int(a) + 1 for a, b in pairwise(texts[:dots])))
        if not (dots and counts_up) or len(texts) > dots + 2:
            raise self.source.error(name.start, "a list of values can be read only if it goes up by 1")
        upper = [] if texts[-1] == "…" else [at.respelled("<="), *values[-1]]
        return [*values[0], at.respelled("<="), name, *upper] if upper else [name, at.respelled(">="), *values[0]]


def _is_unequal(cell: list[Item]) -> bool:
    """Whether `cell` is like `n ≠ 1`."""
    signs = [item.kind for item in cell if item.kind in (*RELATIONS, *UNEQUAL, "in")]
    return len(signs) == 1 and signs[0] in UNEQUAL


def _is_bound(cell: list[Item], at_end: bool) -> bool:
    """Whether `cell` is like `0 <= k`, or without `at_end` like `k <= n`."""
    kinds = [item.kind for item in (cell[::-1] if at_end else cell)]
    is_single = sum(kind in RELATIONS for kind in kinds) == 1 and not (at_end and "NAME" in kinds[2:])
    return is_single and kinds[:2] in (["NAME", "<="], ["NAME", "<"])


def _reasons(items: list[Item]) -> list[Item]:
    """The `by` clause that ends a chain, if it has one."""
    for i in reversed(range(len(items))):
        if items[i].kind in (*RELATIONS, "by"):
            return items[i:] if items[i].kind == "by" else []
    return []


def _with_columns(items: list[Item]) -> list[Item]:
    """Outside an environment with columns, an `&` that cannot be joining events is there to align the lines."""
    runs = [list(run) for _, run in groupby(items, lambda item: item.kind == "&")]
    result: list[Item] = []
    for i, run in enumerate(runs):
        first = run[0]
        if isinstance(first, Token) and first.kind == "&":
            before = runs[i - 1][-1].kind if i else ""
            after = runs[i + 1][0].kind if i + 1 < len(runs) else ""
            in_tex = first.in_math and (after in ("+", "-") or before == BEGIN)
            if in_tex or before in (ROW, *RELATIONS) or after in (PROSE, IF, *RELATIONS):
                run = [first.respelled(COLUMN)]
        result += [x._replace(items=_with_columns(x.items)) if isinstance(x, Group) else x for x in run]
    return result
