"""Keeps track of the names in force while a text is read, and of where each part was written."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from expcalc.base.advice import worded
from expcalc.base.errors import ExpcalcError, Place
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Document, Notice, Params, Statement
from expcalc.model.filters import IDENTITY, Filter, NamedFilter
from expcalc.model.layers import Layer, NamedLayer, Source, source_of
from expcalc.model.node import Node
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Let, P, Q, Term, Variable
from expcalc.syntax.expressions.subscripts import Template, base_of
from expcalc.syntax.parsing.calls import with_newer_calls, with_own_calls
from expcalc.syntax.parsing.claim_tokens import ClaimTokens
from expcalc.syntax.parsing.lexer import Token
from expcalc.syntax.parsing.parser import ParseTree, parse
from expcalc.syntax.words.functions import FUNCTIONS, RESERVED, gives, is_newer
from expcalc.syntax.words.source_text import SourceText, shortened
from expcalc.syntax.words.vocabulary import FAMILIES, KEYWORDS, closest

Value = Term | Filter | Layer | Scheme
N = TypeVar("N", bound=Node)

UNREADABLE = "could not be read"
_BUILT_IN: dict[str, Value] = {"p": P, "q": Q, "I": IDENTITY}


class DottedRange(NamedTuple):
    """A range written with dots, kept until the conditions show whether it could count down.

    Its last end is `length` past its first, inside sums whose indices keep `bounds` at least 0.
    """

    length: Affine
    bounds: tuple[Affine, ...]
    written: str
    place: Place

    def backwards(self, known: Conditions) -> Conditions | None:
        """Where the dots could be read as counting down. A range that ends just before it begins is plainly empty."""
        where = known.plus(*self.bounds, -self.length - 2)
        return where if where.feasible else None

    def never_rises(self, known: Conditions) -> bool:
        return known.plus(*self.bounds).implies(-self.length)

    def substitute(self, values: Mapping[str, Affine]) -> DottedRange:
        bounds = tuple(bound.substitute(values) for bound in self.bounds)
        return self._replace(length=self.length.substitute(values), bounds=bounds)


Proviso = Comparison | DottedRange  # what a claim must meet if it uses a definition, or holds dots


class Loss(NamedTuple):
    """Where a name was defined in a way that cannot be read, and why it cannot."""

    place: Place
    why: str


class Scope:
    """Says what each name means at this point of a text, and makes errors and warnings with their places.

    In a paper, a name can be defined again, and an undeclared letter is a parameter.
    """

    def __init__(self, text: SourceText, context: Document) -> None:
        self.text = text
        self.names = dict(_BUILT_IN)
        self.in_paper = False
        self.threshold = "t"
        self.templates: dict[str, list[Template]] = {}  # by the name without its subscript, the latest first
        self.unreadable: dict[str, Loss] = {}  # names whose latest definition could not be read
        self.provisos_of: dict[Node, list[Proviso]] = {}
        self.warnings = list(context.warnings)
        self.begin_statement()
        self.open_scheme: Scheme | None = None  # the last definition, if another clause may follow
        self.own_scheme: Scheme | None = None  # stands in for the one whose clause is being read
        self.defining: str | None = None
        self.defined_later: dict[str, ParseTree] = {}
        # A context built from objects may rest on a source that it does not declare.
        rests_on = source_of(*(s for s in context.statements if isinstance(s, Layer | Let | Scheme)))
        self.source = rests_on or context.source
        self.names[self.source.name] = self.source
        for statement in context.statements:
            self.add(statement)

    def begin_statement(self) -> None:
        self.written: dict[Node, Place] = {}
        self.provisos: list[Proviso] = []
        self.unbounded: set[str] = set()  # letters that are said to range over all the integers
        self.has_threshold = False

    def add(self, statement: Statement) -> None:
        match statement:
            case Params(names):
                self.names.update({name: Variable(name) for name in names})
            case Source(name):
                self.forget(name if self.in_paper else self.source.name)
                self.source = self.names[name] = statement
            case NamedLayer(name) | NamedFilter(name) | Let(name) | Scheme(_, name):
                self.names[name] = statement

    @contextmanager
    def recurring(self, stand_in: Scheme) -> Iterator[None]:
        """Inside a `with` block, a call of this name is the definition that is being read."""
        hidden, self.names[stand_in.name], self.own_scheme = self.names.get(stand_in.name), stand_in, stand_in
        try:
            yield
        finally:
            self.own_scheme = None
            del self.names[stand_in.name]
            self.names.update({stand_in.name: hidden} if hidden else {})

    def gives(self, name: str, kind: type[Term] | type[Filter]) -> bool:
        """Whether a call of `name` is a term, or with `Filter` a filter or a layer."""
        if isinstance(scheme := self.names.get(name), Scheme):
            return (scheme.keyword == "let") == (kind is Term)
        return gives(name, kind)

    def forget(self, key: str) -> None:
        """Leave a name as if it had never been defined; with a key such as `G_`, every G with a subscript."""
        self.unreadable.pop(key, None)
        self.names.pop(key, None)
        if key.endswith("_"):
            self.templates.pop(key[:-1], None)
            self.names = {name: value for name, value in self.names.items() if not name.startswith(key)}

    def lose(self, key: str, place: Place, why: str = UNREADABLE) -> None:
        """The name is defined at `place` in a way that cannot be read, so its old meaning must not be used."""
        self.forget(key)
        self.unreadable[key] = Loss(place, why)

    @contextmanager
    def built_in_families(self) -> Iterator[None]:
        """Inside a `with` block, L_n and the like are the filters of the language, whatever the text has defined."""
        templates, unreadable, self.templates, self.unreadable = self.templates, self.unreadable, {}, {}
        try:
            yield
        finally:
            self.templates, self.unreadable = templates, unreadable

    def parameters_and_others(self) -> tuple[set[str], set[str]]:
        parameters = {name for name, value in self.names.items() if isinstance(value, Variable)}
        return parameters, self.names.keys() - parameters

    def claim_tokens(self) -> ClaimTokens:
        return ClaimTokens(self.text, *self.parameters_and_others(), self.doubt)

    def parse(self, tokens: Sequence[Token], start: str) -> ParseTree:
        """The tree of `tokens`, in which a name that is in force hides a newer function of that name."""
        schemes = [name for name, value in self.names.items() if isinstance(value, Scheme)]
        return parse(
            with_own_calls(with_newer_calls(tokens, {*self.names, *self.unreadable}), schemes), self.text, start
        )

    def note(self, node: N, form: ParseTree) -> N:
        """Remember where `node` was first written, for a fault that is found later."""
        self.written.setdefault(node, self.place(form))
        return node

    def place(self, form: ParseTree) -> Place:
        return self.text.place(form.start)

    def warn(self, form: ParseTree, message: str, hint: str | None = None) -> None:
        if (notice := Notice(self.place(form), message, hint)) not in self.warnings[-20:]:
            self.warnings.append(notice)

    def doubt(self, at: ParseTree | Place, written: str, taken: str, other: str, hint: str | None = None) -> None:
        """`written` is read as `taken`, though `other` is as likely. A paper's formula is then left unchecked."""
        place = at if isinstance(at, Place) else self.place(at)
        hint = hint or ("write \\cdot for a product" if self.in_paper else "write * for a product")
        if self.in_paper:
            raise ExpcalcError(f"{written} has two readings: {taken}, or {other}", place, hint)
        notice = Notice(place, f"{written} has two readings, and is read as {taken}, not as {other}", hint)
        self.warnings += [notice] * (notice not in self.warnings[-20:])

    def error(self, form: ParseTree, message: str, hint: str | None = None) -> ExpcalcError:
        return self.text.error(form.start, message, hint)

    def quote(self, form: ParseTree) -> str:
        return self.text.quote(form.start, form.end)

    def fresh(self, form: ParseTree) -> str:
        """The name in `form`, which must not be in use."""
        name = form.text
        if name in _BUILT_IN or name in RESERVED:
            raise self.error(form, f"the name {name} is built in", "choose another name")
        if name in self.names and not self.in_paper:
            message = f"the name {shortened(name)} is already defined, as {kind_of(self.names[name])}"
            raise self.error(form, message, "choose another name")
        return name

    def require_iid(self, form: ParseTree) -> None:
        if not (self.source.iid or self.in_paper):
            message = f"{form.text} has no meaning on the stationary source {self.source.name}"
            raise self.error(form, message, f"write events, such as (0)_{self.source.name}, or declare it with `iid`")

    def require_threshold(self, form: ParseTree) -> None:
        self.has_threshold = True
        if form.text != self.threshold:
            message = f"the calculus has one threshold, {self.threshold}, and here is `{self.quote(form)}`"
            raise self.error(form, message, f"write P(X_0 <= {self.threshold}) or F_X({self.threshold})")
        if form.text in self.names:
            raise self.error(form, f"{form.text} is {kind_of(self.names[form.text])}, and so is not the threshold")

    def require_readable(self, form: ParseTree, *keys: str) -> None:
        for key in keys:
            if key in self.unreadable:
                place, why = self.unreadable[key]
                where = f"line {place.line}" if place.file == self.place(form).file else f"{place.file}:{place.line}"
                message = f"the definition of {key.removesuffix('_')} on {where} {why}"
                hint = "give it after that in a comment: `% expcalc:` and then layer, filter, let or stationary"
                raise self.error(form, message, "p is P(X_0 <= t), and q is 1-p" if key in ("p", "q") else hint)

    def undefined(self, form: ParseTree, wanted: str | None) -> Value:
        """What a name without a definition is: in a paper a parameter, if it is one letter, and else an error."""
        name = form.text
        self.require_readable(form, name, *[base_of(name) + "_"] * ("_" in name))
        if not self.in_paper:
            raise self._unknown(form)
        if len(name.rstrip("'")) == 1 and not wanted:
            return Variable(name)
        examples = f"`% expcalc: filter {name} = ...`, `layer {name} = ...` or `stationary {name}`"
        hint = f"say what it is in a comment: {examples if wanted else f'`% expcalc: let {name} = ...`'}"
        raise self.error(form, f"{self.quote(form)} is not defined" + (f" as {wanted}" if wanted else ""), hint)

    def _unknown(self, form: ParseTree) -> ExpcalcError:
        name = shortened(form.text)
        if usage := (name in RESERVED or name != self.defining) and usage_of(name):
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

    def _split_word(self, form: ParseTree) -> str | None:
        """The longer name that the letter in `form` is a part of, if there is one."""
        start = max(0, form.start - 60)
        for word in re.finditer(r"[^\W\d_]\w*", self.text.text[start : form.end + 60]):
            if word.start() <= form.start - start < word.end() and (word[0] in self.names or is_newer(word[0])):
                return word[0]
        return None

    def _mend(self, name: str, form: ParseTree) -> str:
        known = [*self.names, *FUNCTIONS]
        if name.upper() in FAMILIES and self.text.text[form.end : form.end + 1] == "(":
            return f"letter case matters: did you mean {FAMILIES[name.upper()]}?"
        if re.fullmatch(f"(?:[{''.join(FAMILIES)}]\\d+){{2,}}", name):
            return "did you mean `" + re.sub(r"(\d+)", r"(\1) ", name).strip() + "`?"
        if name == "P":
            return f"a probability is written as an event, such as (0, ¬1)_{self.source.name}, or as P(X_0 <= t)"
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


def usage_of(name: str) -> str | None:
    """How the function or the family of filters `name` is called, if it is one."""
    return FUNCTIONS[name].usage if name in FUNCTIONS else FAMILIES.get(name)


def kind_of(value: Value) -> str:
    match value:
        case Variable():
            return "a parameter or the index of a sum"
        case Scheme():
            return "a definition with arguments"
        case Source():
            return "the source"
        case Layer():
            return "a layer"
        case Filter():
            return "a filter"
    return "an expression"
