"""Reads a LaTeX file as a document: its displays are the theorems, and its comments add what only its prose says."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import dropwhile

from expcalc.base.advice import rules_listing
from expcalc.base.errors import ExpcalcError, Place
from expcalc.model.conditions import Comparison
from expcalc.model.document import Definition, Document, Notice, Params, Side, Statement, Theorem
from expcalc.model.filters import Filter
from expcalc.model.layers import DEFAULT_SOURCE, NamedLayer, Source
from expcalc.model.node import Node, walk
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Variable, needs_iid
from expcalc.syntax.expressions.scope import UNREADABLE, DottedRange
from expcalc.syntax.expressions.subscripts import base_of
from expcalc.syntax.paper.assumptions import assumptions, may_be_real
from expcalc.syntax.paper.defined_names import DefinedName, defined_names, names_past_fault
from expcalc.syntax.paper.limiting_words import limits_of
from expcalc.syntax.paper.namings import letter_defined_by, naming_of
from expcalc.syntax.paper.prose_definitions import IN_WORDS, LimitedInWords, conditions_beside, read_naming
from expcalc.syntax.paper.sentences import Sentences
from expcalc.syntax.parsing.brackets import flattened
from expcalc.syntax.parsing.claim_tokens import ClaimTokens
from expcalc.syntax.parsing.equations import Equation, has_relation, is_condition
from expcalc.syntax.parsing.lexer import Token, scan
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.parsing.remarks import is_harmless
from expcalc.syntax.statements.chains import Chain
from expcalc.syntax.statements.conditions import Comparisons, read_cases
from expcalc.syntax.statements.pasted_equations import GivesAValue, PastedEquation, Stance
from expcalc.syntax.statements.reader import Importer, StatementReader
from expcalc.syntax.tex.formulas import Comment, Formula
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import FAMILIES, INTEGER_LETTERS, RELATIONS, STATEMENT_KEYWORDS, UNEQUAL, closest

SKIPPED = "it is skipped by a comment"
_OTHER_RELATIONS = (*UNEQUAL, r"\approx", "≈", r"\equiv", r"\sim", r"\to", r"\subset", r"\subseteq")
_DIRECTIVES = ("where", "by", "skip", "check")


@dataclass
class _Directions:
    """What comments have said of the formula to come."""

    places: dict[str, Place] = field(default_factory=dict)
    where: Comparisons = ()
    unbounded: set[str] = field(default_factory=set)
    reasons: tuple[str, ...] = ()
    induction: str | None = None


def read_paper(found: Sequence[Formula | Comment], file: str, importer: Importer) -> Document:
    return _PaperReader(file, importer, Sentences(x for x in found if isinstance(x, Formula))).document(found)


class _PaperReader(StatementReader):
    """Reads a paper's formulas and comments in order, and lists each display that it cannot check."""

    def __init__(self, file: str, importer: Importer, sentences: Sentences) -> None:
        super().__init__(SourceText("", file), Document(file=file), importer)
        self.file = file
        self.reader.in_paper = True
        self.directions = _Directions()
        self.unchecked: list[Notice] = []
        self.definitions: list[Notice] = []
        self.from_comments: set[Node] = set()
        self.sentences = sentences
        # Words may describe these names without taking their meanings away.
        self.given_since_display: set[str] = set()  # by a comment
        self.given_in_sentence: defaultdict[int, set[str]] = defaultdict(set)

    def document(self, found: Sequence[Formula | Comment]) -> Document:
        for item in self._in_order_of_meaning(found):
            self.reader.text = item.source
            if isinstance(item, Comment):
                self._comment(item)
            else:
                self._formula(item)
        for word, place in self.directions.places.items():
            raise ExpcalcError(f"no formula follows this `{word}`", place)
        theorems = [statement for statement in self.statements if isinstance(statement, Theorem)]
        letters = sorted({name for x in theorems for claim in x.claims for name in claim.conditions.variables})
        letters += sorted({name for x in theorems for side in x.all_sides for name in side.variables} - {*letters})
        # A paper may declare a letter twice, so its conditions are kept in the theorems alone.
        statements: list[Statement] = [Params(tuple(letters), ())] if letters else []
        statements += [statement for statement in self.statements if not isinstance(statement, Params)]
        notices = tuple(self.reader.warnings), tuple(self.unchecked), tuple(self.definitions)
        return Document(tuple(statements), self.file, *notices, is_paper=True)

    def _in_order_of_meaning(self, found: Sequence[Formula | Comment]) -> Iterator[Formula | Comment]:
        """The definitions in a `where ...` after a display come before it, since it speaks of them."""
        pending = list(reversed(found))
        while pending:
            item = pending.pop()
            if isinstance(item, Formula) and item.display:
                directions, self.directions = self.directions, _Directions()
                for formula in self.sentences.where_clause(item):
                    if pending[-1] is formula and not _rests_on(formula, item):
                        yield pending.pop()
                self.directions = directions
            yield item

    def _comment(self, comment: Comment) -> None:
        source, directions = comment.source, self.directions
        first = re.match(r"\s*(\w*)", source.text)
        word, rest = (first[1], first.end()) if first else ("", 0)
        if word in STATEMENT_KEYWORDS:
            before = len(self.statements)
            self.read(self.reader.parse(self.reader.claim_tokens().of_document(), "document").parts)
            self.from_comments.update(x for x in self.statements[before:] if isinstance(x, Node))
            self.given_since_display.update(_keys(self.statements[before:]))
            return
        if word not in _DIRECTIVES:
            close = closest(word, [*_DIRECTIVES, *STATEMENT_KEYWORDS])
            hint = f"did you mean {close}?" if close else f"it is a statement, or begins with {', '.join(_DIRECTIVES)}"
            raise source.error(rest - len(word), "this comment for expcalc cannot be read", hint)
        directions.places.setdefault(word, comment.place)
        if word == "where":
            conditions = self.reader.parse(self.reader.claim_tokens().of_conditions(), "conditions")
            self.reader.unbounded = directions.unbounded
            directions.where += read_cases(self.reader, [conditions])[0]
        elif word == "by":
            reasons, induction = self.steps.reasons(_reasons_in(source, rest), "")
            directions.reasons, directions.induction = directions.reasons + reasons, induction or directions.induction
        elif source.text[rest:].strip():
            raise source.error(rest + 1, f"nothing may follow `{word}`")

    def _formula(self, formula: Formula) -> None:
        tokens: list[Token] = []
        equations: list[Equation] = []
        fault = ExpcalcError(formula.fault, formula.place) if formula.fault else None
        in_sentence = self.given_in_sentence[self.sentences.start(formula)]
        if (letter := letter_defined_by(self.sentences, formula)) and self._is_open_to_words(letter):
            self.reader.lose(letter, formula.place, IN_WORDS)
        splitter, before = self.reader.claim_tokens(), len(self.statements)
        try:
            tokens.extend(scan(formula.source, in_paper=True))
            if formula.display or any(token.kind in RELATIONS for token in tokens):
                equations = splitter.equations(splitter.items(tokens))
            if formula.display and (loose := next((x for x in equations if not has_relation(x.items)), None)):
                raise _no_relation(loose, formula.source)  # it may be a part of another, as 5 is of `= 0,5`
            if formula.display and (words := self.sentences.bracketed_remark(formula)) and not is_harmless(words):
                hint = "end the display with a full stop, or take the brackets away"
                self.reader.doubt(formula.place, f"`({words})` after it", "a remark", "a part of the claim", hint)
        except ExpcalcError as error:
            fault = fault or error
        asked = self.directions.places
        is_claim = any(has_relation(x.items) and not is_condition(x.items, splitter.defined) for x in equations)
        is_checked = formula.display or ("check" in asked and bool(is_claim or fault))
        names = defined_names(tokens)
        if "skip" in asked and (is_checked or (is_claim and names)):
            self._lose([x for x in names if self.reader.names.get(x.key) not in self.from_comments], quietly=True)
            self.unchecked += [Notice(formula.place, SKIPPED, is_intended=True)] * formula.display
            del asked["skip"]
        elif fault or (is_checked and not equations):
            self._lose(names + names_past_fault(formula.source, tokens))
            self._leave(formula, fault or ExpcalcError("it states nothing")) if is_checked else None
        elif is_checked:
            self._check(formula, splitter, equations)
        elif not equations:
            self._lose(names)
            if naming := naming_of(self.sentences, formula):
                spared = self.given_since_display | (in_sentence if naming.may_only_describe else set())
                read_naming(self.reader, tokens, naming, spared)
        elif names or any(token.text in ("p", "q") for token in tokens):
            for equation in equations:
                with suppress(ExpcalcError):
                    self._equation(formula, splitter, equation, Stance.PROSE, len(equations) == 1)
        in_sentence.update(_keys(self.statements[before:]))
        if is_checked:
            self.directions = _Directions()
        if formula.display:
            self.given_since_display.clear()

    def _is_open_to_words(self, name: str) -> bool:
        return name in self.reader.names and name not in self.given_since_display

    def _check(self, formula: Formula, splitter: ClaimTokens, equations: list[Equation]) -> None:
        """Make one theorem of the claims of a formula, or one for each label."""
        stance = Stance.CLAIM if "check" in self.directions.places else Stance.DISPLAY
        theorems: list[tuple[str | None, list[Theorem]]] = []
        labels = {equation.label for equation in equations if equation.label}
        defined: list[str] = []
        faults: list[ExpcalcError] = []
        for equation in equations:
            try:
                pasted = self._equation(formula, splitter, equation, stance, len(equations) == 1)
                defined += [self.reader.quote(pasted.chain.first)] * pasted.defines
                claims = self._directed_claims(pasted.claim) if pasted.claim else []
            except _FaultyComment:
                raise
            except ExpcalcError as error:
                faults.append(error)
                continue
            if pasted.definition and (name := pasted.definition.name) in _names_used(theorems):
                message = f"{name} has two readings: as it was, or as this display goes on to define it"
                faults.append(ExpcalcError(message, self.reader.place(pasted.chain.first), "define it first"))
                theorems = []
            if claims and (not theorems or (len(labels) > 1 and theorems[-1][0] != equation.label)):
                theorems.append((equation.label, claims))
            elif claims:
                theorems[-1] = theorems[-1][0] or equation.label, theorems[-1][1] + claims
        is_shared = sum(len(claim.steps) for _, claims in theorems for claim in claims) > 1
        for i, (label, claims) in enumerate(theorems):
            place = (claims[0].place or formula.place) if i else formula.place
            name = self._unused(label or (len(labels) < 2 and formula.label) or f"line_{place.line}")
            self._add_theorem(name, [self._with_reasons(claim, is_shared) for claim in claims], place)
        used = {x for _, claims in theorems for claim in claims for side in claim.sides for x in side.variables}
        stated = {x for comparison in self.directions.where for side in comparison.sides for x in side.variables}
        if theorems and stated and used.isdisjoint(stated):
            message = f"the formula after this comment has no {' or '.join(sorted(stated))}"
            self.reader.warnings.append(Notice(self.directions.places["where"], message))
        if faults:
            self._leave(formula, faults[0], is_partial=bool(theorems or defined))
        if defined:
            self.definitions.append(Notice(formula.place, ", ".join(defined)))

    def _equation(
        self, formula: Formula, splitter: ClaimTokens, equation: Equation, stance: Stance, is_alone: bool
    ) -> PastedEquation:
        """Read what `equation` defines. If that fails, the name is left with no meaning, and not with its old one."""
        reader = self.reader
        self._begin()
        reader.unbounded = set(self.directions.unbounded)

        def beside() -> list[ParseTree]:
            letters = {token.text for token in flattened(equation.items) if token.kind == "NAME"}
            return conditions_beside(reader, limits_of(self.sentences, formula), letters, is_alone)

        try:
            if not has_relation(equation.items):
                raise _no_relation(equation, reader.text)
            claim = reader.parse(splitter.of_equation(equation), "claim")
            pasted = PastedEquation(reader, Chain.of(claim), stance, beside).read()
        except LimitedInWords as error:
            self._lose(defined_names(list(flattened(equation.items))), why=error.why)
            raise
        except ExpcalcError as error:
            names = defined_names(list(flattened(equation.items)))
            self._lose([x for x in names if not isinstance(error, GivesAValue) or self._has_meaning(x)])
            raise
        if pasted.is_explicit or stance is Stance.PROSE:
            names = defined_names(list(flattened(equation.items)))
            left = [x for x in names if x.start > pasted.chain.first.end] if pasted.defines else names
            self._lose([x for x in left if not (pasted.defines and x.is_explicit)])
        self._note_definition(pasted.definition)
        return pasted

    def _has_meaning(self, name: DefinedName) -> bool:
        return name.key in self.reader.names or base_of(name.key) in self.reader.templates

    def _directed_claims(self, chain: Chain) -> list[Theorem]:
        directions = self.directions
        if directions.where and not Theorem("", Variable(""), (), directions.where, self.given).conditions.feasible:
            raise _FaultyComment("no value meets these conditions", directions.places["where"])
        return self._claims(chain, "", directions.where)

    def _with_reasons(self, claim: Theorem, shared: bool) -> Theorem:
        reasons, induction = self.directions.reasons, self.directions.induction
        if not (reasons or induction):
            return claim
        steps = [replace(step, reasons=reasons, induction=induction, shared=shared) for step in claim.steps]
        return replace(claim, steps=tuple(steps))

    def _completed(self, claim: Theorem) -> Theorem:
        """With what must be assumed of its undeclared letters."""
        reader, sides = self.reader, list[Side](claim.sides)
        used = frozenset().union(*(side.variables for side in sides))
        if reader.threshold in used and reader.has_threshold:
            raise ExpcalcError(f"{reader.threshold} is the threshold here, and so is no parameter", claim.place)
        stated = claim.given + claim.where
        letters = used.union(*(side.variables for x in stated for side in x.sides))
        undeclared = {x for x in letters if not isinstance(reader.names.get(x), Variable)} - reader.unbounded
        if real := sorted(may_be_real(undeclared & used, claim)):
            hint = f"if it is one, say so in a comment: `% expcalc: param {real[0]} >= 1`"
            raise ExpcalcError(f"{real[0]} may be a real number, and parameters are integers", claim.place, hint)
        dots = [x for x in reader.provisos if isinstance(x, DottedRange)]
        assumed = assumptions(undeclared, stated, sides, dots)
        is_default = DEFAULT_SOURCE not in self.from_comments and not needs_iid(*sides)
        source = is_default and DEFAULT_SOURCE in walk(*sides)
        return replace(claim, where=stated + assumed, given=(), assumed=assumed, assumes_iid=source)

    def _params(self, form: ParseTree) -> Params:
        """A comment may declare a letter again, which ends its earlier conditions."""
        first = next((x for x in _leaves(form) if x.kind == "NAME"), None)
        if first and isinstance(self.reader.names.get(first.text), Variable):
            del self.reader.names[first.text]
            self.given = tuple(x for x in self.given if not _mentions(x, first.text))
        return super()._params(form)

    def _unused(self, label: str) -> str:
        taken = {*self.steps.theorems, *self.steps.rules}
        return next(x for k in range(1, len(taken) + 2) if (x := label if k == 1 else f"{label}_{k}") not in taken)

    def _lose(self, names: Sequence[DefinedName], quietly: bool = False, why: str = UNREADABLE) -> None:
        reader = self.reader
        for name in names:
            is_stage = (
                isinstance(reader.names.get(base_of(name.key)), Filter | NamedLayer) or base_of(name.key) in FAMILIES
            )
            if name.is_of_stage and not (is_stage or name.is_explicit):
                continue
            place = reader.text.place(name.start)
            is_letter = name.key in INTEGER_LETTERS or isinstance(reader.names.get(name.key), Variable)
            if name.is_explicit or not (name.is_built_in or is_letter):
                for key in name.keys:
                    reader.lose(key, place, why)
            elif name.is_built_in and name.key.endswith("_") and not quietly:
                message = f"this cannot be read as a definition, so {name.key[:-1]} keeps its built-in meaning"
                reader.warnings.append(Notice(place, message))

    def _leave(self, formula: Formula, error: ExpcalcError, is_partial: bool = False) -> None:
        place = error.place
        where = f" (line {place.line}, column {place.column})" if place and place != formula.place else ""
        reason = f"{'in a part of it, ' * is_partial}{error.message}{where}"
        self.unchecked.append(Notice(formula.place, reason, error.hint))


class _FaultyComment(ExpcalcError):
    """An error in a `% expcalc:` comment.

    It ends the run, where a fault in a formula would only leave that one unchecked.
    """


def _no_relation(equation: Equation, source: SourceText) -> ExpcalcError:
    if sign := next((x for x in equation.items if x.kind in _OTHER_RELATIONS), None):
        return source.error(sign.start, f"only =, <= and >= can be checked, and not `{sign.kind}`")
    first, last = equation.items[0], equation.items[-1]
    return source.error(first.start, f"`{source.quote(first.start, last.end)}` has no relation such as = or <=")


def _rests_on(formula: Formula, display: Formula) -> bool:
    """Whether the right side of `formula` has a name that `display` defines."""
    with suppress(ExpcalcError):
        defined = {base_of(name.key) for name in defined_names(list(scan(display.source, in_paper=True)))}
        right = dropwhile(lambda token: token.kind != "=", scan(formula.source, in_paper=True))
        return any(token.text in defined for token in right)
    return False


def _keys(statements: Iterable[Statement]) -> set[str]:
    """The names that `statements` define, with `G_` for a name such as `G_n`."""
    names = [x.name for x in statements if isinstance(x, Definition | Scheme | Source)]
    return {*names, *(f"{base_of(name)}_" for name in names if "_" in name)}


def _names_used(theorems: Iterable[tuple[str | None, list[Theorem]]]) -> set[str]:
    sides = (side for _, claims in theorems for claim in claims for side in claim.sides)
    return {node.name for node in walk(*sides) if isinstance(node, Definition)}


def _reasons_in(source: SourceText, start: int) -> list[ParseTree]:
    """The reasons of a `by` comment. They are not cut into tokens, since a label may hold any sign."""
    forms = []
    for written in re.compile(r"(?:^|(?<=,)|(?<=by))[^,]*").finditer(source.text, start):
        if written.start() > start and source.text[written.start() - 1] != ",":
            continue
        words = re.fullmatch(r"\s*(induction)\s+(on)\s+(\S+)\s*|\s*(\S.*?)\s*", written[0])
        if not words:
            raise source.error(written.start(), "a reason is missing here", rules_listing())
        spans = [(written.start() + words.start(k), written.start() + words.end(k)) for k in range(1, 5) if words[k]]
        parts = [ParseTree(Token("NAME", source.text[a:b], a, b)) for a, b in spans]
        forms.append(ParseTree(parts[0].token, "reason", parts))
    return forms


def _leaves(form: ParseTree) -> Iterable[ParseTree]:
    return (leaf for part in form.parts for leaf in _leaves(part)) if form.parts else [form]


def _mentions(comparison: Comparison, name: str) -> bool:
    return any(side.coefficient(name) for side in comparison.sides)
