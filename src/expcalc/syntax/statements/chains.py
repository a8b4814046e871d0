"""Reads a chain of steps, with its conditions and reasons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, cast

from expcalc.base.data_files import lemma_files
from expcalc.model.conditions import Conditions
from expcalc.model.document import Relation, Side, Step, Theorem
from expcalc.model.layers import Layer, filter_of, source_of
from expcalc.model.node import Node
from expcalc.model.reasons import BUILTIN_REASONS
from expcalc.model.shapes import Span
from expcalc.model.terms import Variable
from expcalc.model.validity import Invalid, require_valid
from expcalc.syntax.expressions.filters import is_stage, read_filter, read_layer, read_stage
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.probabilities import is_site_value, read_site_value
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.numbered_results import paper_name_hint
from expcalc.syntax.words.source_text import shortened
from expcalc.syntax.words.vocabulary import closest


class Chain(NamedTuple):
    """The parts of a claim in the grammar: lists of conditions, a first side, and steps."""

    conditions: list[ParseTree]
    first: ParseTree
    steps: Sequence[ParseTree]
    is_case: bool = False

    @staticmethod
    def of(claim: ParseTree) -> Chain:
        steps = [part for part in claim.parts if part.kind == "step"]
        conditions = [part for part in claim.parts if part.kind == "conditions"]
        return Chain(conditions, claim.parts[-len(steps) - 1], steps, any(x.kind == "CASE" for x in claim.parts))

    @property
    def sides(self) -> list[ParseTree]:
        return [self.first, *(step.parts[1] for step in self.steps)]


def read_side(reader: IndexReader, form: ParseTree) -> Side:
    return read_filter(reader, form) if is_stage(reader, form) else reader.term(form)


def read_sides(reader: IndexReader, forms: Sequence[ParseTree]) -> list[Side]:
    """Terms or filters. Pasted layers, or their values at a site, are compared as the filters that make them."""
    first = forms[0]
    if is_site_value(reader, first):
        values = [read_site_value(reader, form) for form in forms]
        layers = [value.seen_from(values[0].sites.span.first, values[0].sites.span.row) for value in values]
    elif not is_stage(reader, first):
        return [reader.term(form) for form in forms]
    elif first.token.in_math and isinstance(read_stage(reader, first), Layer):
        layers = [read_layer(reader, form) for form in forms]
    else:
        return [read_filter(reader, form) for form in forms]
    source_of(*layers)
    return list[Side](map(filter_of, layers))


def require_meaning(reader: IndexReader, conditions: Conditions, *roots: Node) -> None:
    """`require_valid`, with a fault placed where it was written."""
    try:
        require_valid(conditions, *roots)
    except Invalid as error:
        if error.node in reader.written:
            error.at(reader.written[error.node])
        if isinstance(error.node, Span):
            error.hint = "a site is written 0 in one dimension and (0,0) in two, as in ((0,0), ¬(1,0))_Y"
        raise


class StepReader:
    """Reads the steps of a chain and the reasons after `by`.

    `theorems` are those that a step may cite, besides the rules.
    """

    def __init__(self, reader: IndexReader) -> None:
        self.reader = reader
        self.rules = (*BUILTIN_REASONS, *lemma_files())
        self.theorems: dict[str, Theorem] = {}

    def steps(self, forms: Sequence[ParseTree], rights: Sequence[Side], theorem: str) -> tuple[Step, ...]:
        signs = [step.parts[0] for step in forms if step.parts[0].kind != "="]
        steps = tuple([self._step(form, right, theorem) for form, right in zip(forms, rights, strict=True)])
        if mixed := [sign for sign in signs if sign.kind != signs[0].kind]:
            raise self.reader.error(mixed[0], "a chain does not mix <= with >=", "split it into two theorems")
        return steps

    def _step(self, form: ParseTree, right: Side, theorem: str) -> Step:
        sign, _, *by = form.parts
        if sign.kind in ("<", ">"):
            raise self.reader.error(sign, "a step is one of =, <= and >=", f"write {sign.kind}=")
        return Step(cast(Relation, sign.kind), right, *self.reasons(by[1::2], theorem), self.reader.place(sign))

    def reasons(self, forms: Sequence[ParseTree], theorem: str) -> tuple[tuple[str, ...], str | None]:
        """The reasons that are names, and the parameter of the induction."""
        reasons: list[str] = []
        induction = None
        for reason in forms:
            if reason.parts[0].text != "induction" and len(reason.parts) == 1:
                reasons.append(self._reason(reason.parts[0], theorem))
            elif induction:
                hint = "prove the inner one as a theorem first"
                raise self.reader.error(reason, "a step has only one induction", hint)
            else:
                induction = self._induction(reason)
        return tuple(reasons), induction

    def _induction(self, form: ParseTree) -> str:
        if form.parts[0].text != "induction":
            self._reason(form.parts[0])  # it may be misspelt, which is the better thing to report
        if form.parts[0].text != "induction" or len(form.parts) == 1:
            raise self.reader.error(form, f"`{self.reader.quote(form)}` is not a reason", "write induction on n")
        name = form.parts[2]
        if not isinstance(self.reader.look_up(name), Variable):
            raise self.reader.error(name, f"induction needs a parameter, and {name.text} is not one")
        return name.text

    def _reason(self, form: ParseTree, theorem: str | None = None) -> str:
        name = form.text
        if name in self.rules or name in self.theorems:
            return name
        if name == theorem:
            raise self.reader.error(form, f"the theorem {name} cites itself", "for an induction, write induction on n")
        known = [*self.rules, *self.theorems]
        if same := [other for other in known if other.lower() == name.lower()]:
            raise self.reader.error(form, f"`{name}` is in the wrong letter case", f"did you mean {same[0]}?")
        close = closest(name, known)
        hint = f"did you mean {close}?" if close else f"cite a theorem from above, or one of {', '.join(self.rules)}"
        raise self.reader.error(form, f"unknown reason {shortened(name)}", paper_name_hint(name) or hint)
