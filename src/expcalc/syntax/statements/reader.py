"""Reads parse trees as the statements of a document, and checks that each name is defined once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from expcalc.base.errors import ExpcalcError, Place
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Definition, Document, Import, Params, Statement, Theorem
from expcalc.model.filters import Filter
from expcalc.model.layers import Source, source_of
from expcalc.model.node import Node
from expcalc.model.reasons import BUILTIN_REASONS, RESERVED
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Let, Variable, needs_iid
from expcalc.model.validity import Invalid
from expcalc.syntax.expressions.filters import is_stage, read_filter, read_layer, read_stage
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.scope import DottedRange, Value
from expcalc.syntax.expressions.subscripts import base_of
from expcalc.syntax.expressions.terms import Reader
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.statements.chains import Chain, StepReader, read_sides, require_meaning
from expcalc.syntax.statements.clauses import read_clause
from expcalc.syntax.statements.conditions import Comparisons, read_cases, read_comparison, require_feasible
from expcalc.syntax.statements.definitions import named, read_value
from expcalc.syntax.statements.pasted_equations import PastedEquation, Stance
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import FAMILIES

Importer = Callable[[str, Place], Document]

_BODY_READERS: dict[str, Callable[[IndexReader, ParseTree], Value]] = {
    "layer": read_layer,
    "filter": read_filter,
    "let": read_value,
    "DEFINE": read_value,
}


class StatementReader:
    """Reads more statements after those of `context`."""

    def __init__(self, text: SourceText, context: Document, importer: Importer) -> None:
        self.reader = Reader(text, context)
        self.steps = StepReader(self.reader)
        self.statements = list(context.statements)
        self.given = context.comparisons
        self.importer = importer
        self.written_in_definitions: dict[Node, Place] = {}
        self.imported: set[int] = set()
        for theorem in self._new_theorems(context):
            self.steps.theorems[theorem.name] = theorem

    def read(self, forms: Sequence[ParseTree]) -> tuple[Statement, ...]:
        reader = self.reader
        reader.defined_later = {form.parts[1].text: form for form in forms if form.kind == "definition"}
        for form in forms:
            self._begin()
            try:
                self._statement(form)
            except ExpcalcError as error:
                raise error.at(reader.place(form)) from None
        return tuple(self.statements)

    def _begin(self) -> None:
        """The clauses of one definition stand together."""
        self.reader.begin_statement()
        last = self.statements[-1] if self.statements else None
        self.reader.open_scheme = last if isinstance(last, Scheme) else None

    def _statement(self, form: ParseTree) -> None:
        match form.kind:
            case "params":
                self._add(self._params(form.parts[1]))
            case "source":
                self._add(self._source(*form.parts))
            case "import":
                self._add(self._import(form.parts[1]))
            case "definition":
                self._note_definition(self._definition(*form.parts))
            case "clause":
                keyword, head, _, body, *where = form.parts
                kind = None if keyword.kind == "DEFINE" else keyword.kind
                self._note_definition(read_clause(self.reader, kind, head, body, where[1:]))
            case "pasted":
                self._pasted(Chain.of(form.parts[1]))
            case _:
                self._theorem(form)

    def _add(self, statement: Statement) -> None:
        self.reader.add(statement)
        self.statements.append(statement)

    def _note_definition(self, definition: Definition | Scheme | None) -> None:
        last = self.statements[-1] if self.statements else None
        if isinstance(definition, Scheme) and isinstance(last, Scheme) and last.clauses == definition.clauses[:-1]:
            self.statements.pop()
        self.statements += [definition] if definition else []
        for node, place in self.reader.written.items():
            self.written_in_definitions.setdefault(node, place)

    def _params(self, form: ParseTree) -> Params:
        reader = self.reader
        names: dict[str, None] = {}
        comparisons: list[Comparison] = []
        bare: list[tuple[ParseTree, ParseTree]] = []  # as `a` in `a, b >= 0`, with the condition after it
        previous = None
        for condition in form.parts[::2]:
            new = {name.text: name for name in _names_in(condition) if not self._is_known(name.text)}
            reader.names.update({reader.fresh(name): Variable(name.text) for name in new.values()})
            if len(condition.parts) == 1 and condition.parts[0].kind == "NAME":
                previous = condition.parts[0]
                names[previous.text if new else reader.fresh(previous)] = None
                continue
            if previous and condition.parts[0].text in new:
                bare.append((previous, condition))
            previous = None
            comparisons.append(read_comparison(reader, condition))
            # The order is that of the printed form, so that printing and parsing keeps it.
            in_order = [name for side in comparisons[-1].sides for name, _ in side.linear]
            names.update(dict.fromkeys(name for name in (*in_order, *new) if name in new))
        constrained = {name for comparison in comparisons for side in comparison.sides for name in side.variables}
        for name, condition in bare:
            if name.text not in constrained:
                shared = name.text + " " + reader.text.quote(condition.parts[0].end, condition.end)
                hint = f"write `{shared}` too, or declare it apart, as `param {name.text}`"
                raise reader.error(name, f"`{name.text}, {reader.quote(condition)}` has two readings", hint)
        if not names:
            if defined := next(_names_in(form), None):
                message = f"the name {defined.text} is already defined, and this declares no new parameter"
                raise reader.error(defined, message, "a theorem can narrow the conditions with `where`")
            raise reader.error(form, "this declares no parameter", "write, for example, param n >= 1")
        self.given += tuple(comparisons)
        require_feasible(reader, self.given, form)
        return Params(tuple(names), tuple(comparisons))

    def _is_known(self, name: str) -> bool:
        """Whether a condition can refer to `name`. Any other name in a `param` statement is being declared."""
        return isinstance(self.reader.names.get(name), Variable | Let)

    def _source(self, keyword: ParseTree, name: ParseTree) -> Source:
        reader, source = self.reader, Source(name.text, keyword.kind == "iid")
        if reader.in_paper:  # it may have several, though each claim rests on one
            return Source(reader.fresh(name), source.iid)
        if any(isinstance(statement, Source) for statement in self.statements):
            hint = "define other sequences from it with `layer`"
            raise reader.error(keyword, f"a file has one source, and {reader.source.name} is declared already", hint)
        if source is not reader.source:
            above: list[Node] = [s for s in self.statements if isinstance(s, Node)]
            above += [side for s in self.statements if isinstance(s, Theorem) for side in s.all_sides]
            if source_of(*above) or (not source.iid and needs_iid(*above)):
                message = f"the statements above already use the source `iid {reader.source.name}`"
                raise reader.error(keyword, message, "move this declaration to the top")
        if name.text != reader.source.name:
            reader.fresh(name)
        return source

    def _definition(self, keyword: ParseTree, name: ParseTree, _: ParseTree, body: ParseTree) -> Definition:
        reader = self.reader
        reader.defining = reader.fresh(name)
        if keyword.kind == "let" and is_stage(reader, body):
            kind = "filter" if isinstance(read_stage(reader, body), Filter) else "layer"
            raise reader.error(keyword, f"`let` names an expression, and this is a {kind}", f"write {kind} for let")
        definition = named(name.text, _BODY_READERS[keyword.kind](reader, body))
        reader.defining = None
        if base_of(name.text) in FAMILIES and not reader.in_paper:  # L_2 stays the built-in filter beside this L_n
            reader.add(definition)
        else:
            reader.define(name, definition)
        return definition

    def _pasted(self, chain: Chain) -> None:
        pasted = PastedEquation(self.reader, chain, Stance.STATEMENT).read()
        if pasted.claim:
            hint = "put `theorem name:` before it"
            raise self.reader.error(pasted.claim.first, "this is a claim, and stands in no theorem", hint)
        self._note_definition(pasted.definition)

    def _import(self, form: ParseTree) -> Import:
        path = form.text[1:-1]
        document = self.importer(path, self.reader.text.place(form.start))
        for theorem in self._new_theorems(document):
            if theorem.name in self.steps.theorems:
                message = f"this brings in a second theorem named {theorem.name}"
                raise self.reader.error(form, message, self._clash(theorem.name))
            self.steps.theorems[theorem.name] = theorem
        return Import(path, document)

    def _new_theorems(self, document: Document) -> Iterator[Theorem]:
        """The theorems of `document` and of all that it imports, from each file only once."""
        pending = [document]
        while pending:
            document = pending.pop()
            if id(document) not in self.imported:
                self.imported.add(id(document))
                yield from document.theorems
                pending += [s.document for s in document.statements if isinstance(s, Import)]

    def _clash(self, name: str) -> str:
        place = self.steps.theorems[name].place
        return f"rename one of them; the other is at {place}" if place else "rename one of them"

    def _theorem(self, form: ParseTree) -> None:
        reader, name = self.reader, form.parts[1]
        is_its_file = name.text == Path(reader.text.file).stem and name.text not in BUILTIN_REASONS
        if name.text in RESERVED and not is_its_file:
            raise reader.error(name, f"{name.text} is the name of a rule", "give the theorem another name")
        if name.text in self.steps.theorems:
            raise reader.error(name, f"the theorem {name.text} is already defined", self._clash(name.text))
        lists = [part for part in form.parts if part.kind == "conditions"]
        (where,) = read_cases(reader, lists)
        require_feasible(reader, self.given + where, form.parts[3])
        chains = [Chain.of(part) for part in form.parts if part.kind == "claim"]
        reasons = [chain.steps[-1].parts[2].start for chain in chains if chain.steps[-1].parts[2:]]
        claims: list[Theorem] = []
        for chain in chains:
            reader.begin_statement()
            claim: Chain | None = chain
            if chain.first.token.in_math:
                pasted = PastedEquation(reader, chain, Stance.CLAIM).read()
                self._note_definition(pasted.definition)
                claim = pasted.claim
            is_shared = any(reasons.count(by.start) > 1 for by in chain.steps[-1].parts[2:3])
            for found in self._claims(claim, name.text, where) if claim else ():
                last = replace(found.steps[-1], shared=is_shared)
                claims.append(replace(found, steps=(*found.steps[:-1], last)))
        if not claims:
            raise reader.error(name, f"the theorem {name.text} only defines names, and claims nothing")
        self._add_theorem(name.text, claims, reader.place(form))

    def _add_theorem(self, name: str, claims: Sequence[Theorem], place: Place) -> None:
        first, *others = (replace(claim, name=name) for claim in claims)
        self.steps.theorems[name] = replace(first, place=place, also=tuple(others))
        self.statements.append(self.steps.theorems[name])

    def _claims(self, chain: Chain, name: str, where: Comparisons) -> list[Theorem]:
        """The chain, once for each case of its conditions."""
        reader = self.reader
        cases = read_cases(reader, chain.conditions)
        first, *rights = read_sides(reader, chain.sides)
        steps = self.steps.steps(chain.steps, rights, name)
        needs = tuple(x for x in reader.provisos if isinstance(x, Comparison))
        free = first.variables.union(*(side.variables for side in rights), reader.parameters_and_others()[0])
        if unmet := [x for x in needs if any(not side.variables <= free for side in x.sides)]:
            raise reader.error(chain.first, f"a name is defined only for {unmet[0]}, which cannot be asked of this")
        place = reader.place(chain.first)
        claims = [self._completed(Theorem(name, first, steps, where + x + needs, self.given, place)) for x in cases]
        claims = [claim for claim in claims if claim.conditions.feasible] or claims[:1]
        for claim in claims:
            self._require_meaning(claim, require_feasible(reader, claim.given + claim.where, chain.first))
        return claims

    def _completed(self, claim: Theorem) -> Theorem:
        """A .exc file leaves nothing to be assumed."""
        return claim

    def _require_meaning(self, claim: Theorem, conditions: Conditions) -> None:
        try:
            require_meaning(self.reader, conditions, *claim.sides)
        except Invalid as error:
            if not error.place and error.node in self.written_in_definitions and claim.place:
                error.place = self.written_in_definitions[error.node]
                error.hint = f"it is used by the theorem {claim.name} on line {claim.place.line}"
            raise
        for dots in self.reader.provisos:
            if isinstance(dots, DottedRange) and dots.backwards(conditions):
                hint = "write the lower end first, or `first..last` for a range that may be empty"
                self.reader.doubt(dots.place, f"`{dots.written}`", "empty where it is reversed", "counting down", hint)


def _names_in(form: ParseTree) -> Iterator[ParseTree]:
    if form.kind == "NAME":
        yield form
    for part in form.parts:
        yield from _names_in(part)
