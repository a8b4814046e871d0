"""Decides whether a pasted equation defines a name or makes a claim, and brings its definition into force."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto

from expcalc.base.errors import ExpcalcError
from expcalc.model.document import Definition
from expcalc.model.filters import Dilate, Erode, Family, Filter
from expcalc.model.layers import Layer, Source
from expcalc.model.node import walk
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Event, P, Part, Q, Term, Variable, add, needs_iid, neg, number
from expcalc.syntax.expressions.filters import read_filter
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.expressions.probabilities import is_site_value
from expcalc.syntax.expressions.scope import Value
from expcalc.syntax.expressions.subscripts import base_of, is_distribution
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.statements.chains import Chain
from expcalc.syntax.statements.clauses import read_clause
from expcalc.syntax.statements.conditions import read_cases, require_no_unequal
from expcalc.syntax.statements.definitions import (
    named,
    read_operator_definition,
    read_site_definition,
    read_value,
    restates_built_in,
)
from expcalc.syntax.words.functions import RESERVED
from expcalc.syntax.words.vocabulary import FAMILIES, INTEGER_LETTERS


class Stance(Enum):
    """Where an equation stands, which says how readily its `=` is taken to define."""

    STATEMENT = auto()  # by itself in a .exc file: always
    PROSE = auto()  # in a paper's running text: unless it gives a letter a value
    DISPLAY = auto()  # in a paper's display: if the name is new, or cannot be compared with what follows
    CLAIM = auto()  # in a theorem, or marked to be checked: only for a new filter or layer


class PastedEquation:
    """Reads one pasted equation as a definition, a claim, or both.

    After `read`, `definition` is what it brought into force, and `claim` what is left to check. `beside` gives the
    conditions that the text around the equation puts on a definition.
    """

    def __init__(
        self, reader: IndexReader, chain: Chain, stance: Stance, beside: Callable[[], list[ParseTree]] = list
    ) -> None:
        self.beside = beside
        self.reader = reader
        self.chain = chain
        self.stance = stance
        self.definition: Definition | Scheme | None = None
        self.defines = False  # true also where it only restates what is built in
        self.claim: Chain | None = chain
        self.is_explicit = False

    def read(self) -> PastedEquation:
        chain = self.chain
        (first_sign, second, *_), (last_sign, last, *_) = chain.steps[0].parts, chain.steps[-1].parts
        self.is_explicit = first_sign.text == ":=" or last_sign.text == "=:" or self.stance is Stance.STATEMENT
        if last_sign.text == "=:" and self._define(last, chain.sides[-2]):
            self.claim = chain._replace(steps=chain.steps[:-1])
        elif first_sign.kind == "=" and self._define(chain.first, second):
            self.claim = chain._replace(first=second, steps=chain.steps[1:])
        elif last_sign.kind == "=" and last.text in ("p", "q") and self.stance is Stance.PROSE:
            self._name_a_chance(last)
        self.defines = self.claim is not chain
        self.claim = self.claim if self.claim and self.claim.steps else None
        return self

    def _define(self, left: ParseTree, body: ParseTree) -> bool:
        reader = self.reader
        if left.kind == "call" and self.is_explicit and left.parts[0].text not in RESERVED:
            self.definition = read_clause(reader, None, left, body, self._conditions())
            return True
        if left.kind == "NAME" and left.text in ("p", "q"):
            return reader.in_paper and self._name_a_chance(left)
        if self.stance is not Stance.CLAIM and (operator := read_operator_definition(reader, left, body)):
            return self._bring_in(*operator)
        if left.kind != "NAME" or (is_distribution(left) and self.stance is not Stance.STATEMENT):
            return False
        old = reader.meaning(left)
        if not (reader.in_paper or self.stance is Stance.STATEMENT) and (old or self._is_built_in(left)):
            return False
        is_new_layer = reader.in_paper or base_of(left.text) not in reader.names or self.stance is Stance.STATEMENT
        if is_new_layer and (layer := read_site_definition(reader, left, body)):
            return self._bring_in(ParseTree(left.token._replace(text=layer.name, subscript=())), layer.layer)
        if is_site_value(reader, body):
            return False
        is_letter = isinstance(old, Variable) or (old is None and left.text in INTEGER_LETTERS)
        if is_letter and not self.is_explicit:
            return False
        reader.defining = left.text
        try:
            value = read_value(reader, body)
        finally:
            reader.defining = None
        return (self.is_explicit or self._is_meant_to_define(left, old, value)) and self._bring_in(left, value)

    def _conditions(self) -> list[ParseTree]:
        require_no_unequal(self.reader, self.chain.conditions)
        return self.chain.conditions + self.beside()

    def _is_built_in(self, name: ParseTree) -> bool:
        if name.text in self.reader.names or base_of(name.text) not in FAMILIES:
            return False
        return name.text.startswith("R_") or self.reader.subscript_index(name) is not None

    def _is_meant_to_define(self, left: ParseTree, old: Value | None, value: Value) -> bool:
        reader, stance = self.reader, self.stance
        if isinstance(value, Layer):
            return True
        if isinstance(value, Term):
            if left.text in value.variables or stance is Stance.CLAIM:
                return False
            if reader.linear(value) is not None and not (stance is Stance.DISPLAY and isinstance(old, Term)):
                raise GivesAValue(f"this gives {left.text} a value", reader.place(left), "to define it, write :=")
            if old is None and stance is Stance.DISPLAY:  # it may be a claim about what could not be read
                reader.require_readable(left, left.text, *[base_of(left.text) + "_"] * ("_" in left.text))
        if old is None and self._is_built_in(left) and isinstance(value, Filter):
            return self._redefines_built_in(left, value)
        if not isinstance(old, Filter if isinstance(value, Filter) else Term):
            return True
        if stance is Stance.CLAIM or (stance is Stance.DISPLAY and isinstance(value, Term)):
            return False
        if old.children[:1] != (value,):
            hint = "to have it checked as a claim, put `% expcalc: check` before it"
            reader.warn(left, f"this is read as a new definition of {left.text}", hint)
        return True

    def _redefines_built_in(self, left: ParseTree, value: Filter) -> bool:
        reader, letter = self.reader, base_of(left.text)
        if self.stance is Stance.CLAIM:
            return False
        if restates_built_in(reader, left, value):
            return self.stance is Stance.PROSE or value is read_filter(reader, left)
        if any(isinstance(node, Family) and node.letter == letter for node in walk(value)):
            return False
        if self.stance is Stance.DISPLAY and value.variables:
            message = f"this is read as a claim about the built-in filter {letter}, which keeps its meaning"
            reader.warn(left, message, "to define it anew, write :=")
        return self.stance is Stance.PROSE

    def _bring_in(self, name: ParseTree, value: Value) -> bool:
        reader = self.reader
        if self.chain.is_case:
            raise reader.error(name, "a definition by cases cannot be read", "define each case under a name of its own")
        (conditions,) = read_cases(reader, self._conditions())
        if name.kind != "NAME":
            return self._restate_wedge(name, value)
        if isinstance(value, Filter) and self._is_built_in(name):
            if restates_built_in(reader, name, value):
                reader.forget(base_of(name.text) + "_" if value.variables else name.text)
                return True
            letter = base_of(name.text)
            if any(isinstance(node, Family) and node.letter == letter for node in walk(value)) and value.variables:
                raise reader.error(name, f"{name.text} is defined by itself, which cannot be read")
            reader.warn(name, f"from here on, {reader.quote(name)} is not the built-in filter, but what this defines")
        self.definition = named(reader.fresh(name), value)
        reader.define(name, self.definition, conditions)
        return True

    def _restate_wedge(self, wedge: ParseTree, value: Value) -> bool:
        sign = wedge.token.kind
        self.reader.forget(sign)
        if not isinstance(value, Dilate | Erode) or value is not read_filter(self.reader, wedge):
            self.reader.lose(sign, self.reader.place(wedge))
            raise self.reader.error(wedge, f"this is not the {sign} of the calculus, which cannot be defined anew")
        return True

    def _name_a_chance(self, name: ParseTree) -> bool:
        """A paper may say what p or q is. If that is not what it is here, formulas that use it cannot be checked."""
        reader, others = self.reader, [side for side in self.chain.sides if side is not name]
        if self.stance is Stance.CLAIM:
            return False
        if name.text == "p" and (letter := _threshold_in(others[0])):
            reader.threshold = letter
        try:
            values = [reader.term(other) for other in others]
        except ExpcalcError:
            if self.is_explicit or any(other.kind == "probability" for other in others):
                reader.lose(name.text, reader.place(name))
            raise
        if name is not self.chain.first and not (self.is_explicit or all(map(_is_one_site, values))):
            return False
        if self.stance is Stance.PROSE:
            is_said = any(isinstance(value, Event) or (name.text == "q" and needs_iid(value)) for value in values)
        else:
            is_said = any(map(_is_one_site, values))
        if not (self.is_explicit or is_said or (_means(values[0], name.text == "q") and values[0] not in (P, Q))):
            return False
        if not all(_means(value, name.text == "q") for value in values):
            reader.lose("q", reader.place(name))
            reader.lose(name.text, reader.place(name))
            raise reader.error(name, f"here {name.text} is not what it is in the calculus, where p = P(X_0 <= t) = 1-q")
        return True


class GivesAValue(ExpcalcError):
    """The error for an equation that only gives a letter a value.

    An equation such as `m = 2n+1` speaks of one case, and neither defines nor claims anything.
    """


def _threshold_in(form: ParseTree) -> str | None:
    """The x of `F_X(x)` or of `P(X_0 <= x)`."""
    if form.kind == "product" and len(form.parts) == 2 and is_distribution(form.parts[0]) and form.parts[1].items:
        return form.parts[1].items[0].text or None
    if form.kind == "probability" and [part.kind for part in form.parts[2].parts[1:]] == ["<=", "NAME"]:
        return form.parts[2].parts[2].text
    return None


def _is_one_site(value: Term) -> bool:
    return isinstance(value, Event) and (_means(value, False) or _means(value, True))


def _means(value: Term, high: bool) -> bool:
    """Whether `value` is a usual way to write p, or with `high` q."""
    match value:
        case Event((Part(Source(), (entry,)),)):
            return entry.high == high and entry.span.first == entry.span.last
    return value in ((Q, add(number(1), neg(P))) if high else (P, add(number(1), neg(Q))))
