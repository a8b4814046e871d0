"""The names in force while a text is read, and where its parts were written."""

from __future__ import annotations

import re
from typing import TypeVar

from expcalc.model.document import Document, Params, Statement
from expcalc.model.errors import ExpcalcError
from expcalc.model.filters import IDENTITY, Filter, NamedFilter
from expcalc.model.interface import worded
from expcalc.model.layers import Layer, NamedLayer, Source, source_of
from expcalc.model.node import Node
from expcalc.model.terms import Let, P, Q, Term, Variable
from expcalc.syntax.parsing import Form
from expcalc.syntax.source import SourceText, shortened
from expcalc.syntax.vocabulary import FAMILIES, FUNCTIONS, KEYWORDS, closest

Value = Term | Filter | Layer
N = TypeVar("N", bound=Node)

_BUILT_IN: dict[str, Value] = {"p": P, "q": Q, "I": IDENTITY}


class Scope:
    def __init__(self, text: SourceText, context: Document) -> None:
        self.text = text
        self.names = dict(_BUILT_IN)
        self.written: dict[Node, Form] = {}
        self.defining: str | None = None
        self.defined_later: dict[str, Form] = {}
        # A context built from objects may rest on a source that it does not declare.
        rests_on = source_of(*(s for s in context.statements if isinstance(s, Layer | Let)))
        self.source = rests_on or context.source
        self.names[self.source.name] = self.source
        for statement in context.statements:
            self.add(statement)

    def add(self, statement: Statement) -> None:
        match statement:
            case Params(names):
                self.names.update({name: Variable(name) for name in names})
            case Source(name):
                self.names.pop(self.source.name, None)
                self.source = self.names[name] = statement
            case NamedLayer(name) | NamedFilter(name) | Let(name):
                self.names[name] = statement

    def note(self, node: N, form: Form) -> N:
        """Remember where `node` was first written, for a fault that is found later."""
        self.written.setdefault(node, form)
        return node

    def error(self, form: Form, message: str, hint: str | None = None) -> ExpcalcError:
        return self.text.error(form.start, message, hint)

    def quote(self, form: Form) -> str:
        return self.text.quote(form.start, form.end)

    def fresh(self, form: Form) -> str:
        """The name in `form`, which must not be in use."""
        name = form.text
        if name in _BUILT_IN or name in FUNCTIONS:
            raise self.error(form, f"the name {name} is built in", "choose another name")
        if name in self.names:
            message = f"the name {shortened(name)} is already defined, as {kind_of(self.names[name])}"
            raise self.error(form, message, "choose another name")
        return name

    def look_up(self, form: Form) -> Value:
        if form.text not in self.names:
            raise self._unknown(form)
        return self.names[form.text]

    def _unknown(self, form: Form) -> ExpcalcError:
        name = shortened(form.text)
        if self.text.text.startswith("(\\mbox", form.start - 1):
            return self.error(form, "a remark cannot stand in a formula", "delete it; a step's reasons follow `by`")
        if usage := FUNCTIONS.get(name) or (name != self.defining and FAMILIES.get(name)):
            also = f", or define a layer {name} first" if name in FAMILIES else ""
            return self.error(form, f"{name} needs an argument", f"write {usage}{also}")
        if name == self.defining:
            return self.error(form, f"{name} is defined by itself, which is a cycle", "use only names defined above")
        if name in self.defined_later:
            line = self.text.place(self.defined_later[name].start).line
            hint = "a name is defined before its use, so definitions cannot form a cycle"
            return self.error(form, f"{name} is used before its definition on line {line}", hint)
        if name.lower() in KEYWORDS or name.lower() in FUNCTIONS:
            return self.error(form, f"`{name}` is in the wrong letter case", f"write it in lower case: {name.lower()}")
        if word := self._split_word(form):
            hint = f"between $ signs each letter is a name, so write \\text{{{word}}}"
            return self.error(form, f"unknown name {name}", hint)
        return self.error(form, f"unknown name {name}", self._mend(name, form))

    def _split_word(self, form: Form) -> str | None:
        """The longer name that the letter in `form` is a part of, if there is one."""
        start = max(0, form.start - 60)
        for word in re.finditer(r"[^\W\d_]\w*", self.text.text[start : form.end + 60]):
            if word.start() <= form.start - start < word.end() and word[0] in self.names:
                return word[0]
        return None

    def _mend(self, name: str, form: Form) -> str:
        known = [*self.names, *FUNCTIONS]
        if name.upper() in FAMILIES and self.text.text[form.end : form.end + 1] == "(":
            return f"letter case matters: did you mean {FAMILIES[name.upper()]}?"
        if re.fullmatch(f"(?:[{''.join(FAMILIES)}]\\d+){{2,}}", name):
            return "did you mean `" + re.sub(r"(\d+)", r"(\1) ", name).strip() + "`?"
        if name == "P":
            return f"a probability is written as an event, such as (0, ¬1)_{self.source.name}, or as p"
        if same := [other for other in known if other.lower() == name.lower()]:
            return f"letter case matters: did you mean {same[0]}?"
        if name[0] in "pq" and name[1:].isdecimal():
            return f"did you mean {name[0]}^{name[1:]}?"
        if factors := self._factors(name):
            return f"did you mean `{' '.join(factors)}`? A product of names needs a space between them"
        if close := closest(name, [*known, *KEYWORDS]):
            return f"did you mean {close}?"
        if name[0].isupper():
            return f"define it first, as in `layer {name} = ⋁^1 {self.source.name}`; the source is {self.source.name}"
        if self.text.file == "<expression>":
            return "if it is a parameter, " + worded(
                flag=f"declare it with --param '{name} >= 1', or give a value with --set {name}=3",
                python=f'give it a value, or for a formula use derive(..., params="{name} >= 1")',
            )
        return f"if it is a parameter, declare it first, as in `param {name} >= 1`"

    def _factors(self, name: str) -> list[str] | None:
        """Known names that spell `name` when they are run together."""
        spelled: dict[int, list[str]] = {0: []}
        for end in range(1, len(name) + 1):
            for start in list(spelled):
                piece = name[start:end]
                if piece in self.names or (end == len(name) and (piece in FUNCTIONS or piece in FAMILIES)):
                    spelled.setdefault(end, [*spelled[start], piece])
        return spelled.get(len(name))


def kind_of(value: Value) -> str:
    match value:
        case Variable():
            return "a parameter or the index of a sum"
        case Source():
            return "the source"
        case Layer():
            return "a layer"
        case Filter():
            return "a filter"
    return "an expression"
