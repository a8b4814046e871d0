"""Reads the indices in a tree, and the names whose meaning depends on one. The other readers build on this."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import cast

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison
from expcalc.model.document import Definition, Document
from expcalc.model.filters import Filter, Median, Rank
from expcalc.model.layers import Filtered, source_of
from expcalc.model.node import Node
from expcalc.model.schemes import Scheme
from expcalc.model.shapes import REPEATS, has_repeats
from expcalc.model.terms import Power, Term, Variable, substitute
from expcalc.syntax.expressions.linear_values import Folder, Linear
from expcalc.syntax.expressions.scope import DottedRange, Scope, Value, usage_of
from expcalc.syntax.expressions.subscripts import Template, base_of, subscript_of
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.words.functions import FUNCTIONS, Argument
from expcalc.syntax.words.numerals import integer_of
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import FAMILIES

# Indices go into messages and to the solver, by conversions that Python stops at 4,300 digits.
MAX_INDEX_DIGITS = 1_000
_INDEX_BOUND = 10**MAX_INDEX_DIGITS


class IndexReader(Scope, ABC):
    """Reads indices, the arguments of calls, and subscripted names. `Reader` adds the reading of terms."""

    def __init__(self, text: SourceText, context: Document) -> None:
        super().__init__(text, context)
        self._folder = Folder()
        self._bounds: list[Affine] = []  # on the indices of the sums around what is being read

    @abstractmethod
    def term(self, form: ParseTree) -> Term: ...

    @abstractmethod
    def factor(self, form: ParseTree) -> Term:
        """Like `term`, for one factor that takes no argument after it."""

    @abstractmethod
    def argument(self, wanted: Argument, name: ParseTree, forms: Sequence[ParseTree]) -> object:
        """The value of the first of `forms` in a call of `name`, or of all of them if a list is `wanted`."""

    def call(self, form: ParseTree) -> Node:
        """What a call stands for, by its function's row in the table."""
        name, group = form.parts
        if isinstance(scheme := self.names.get(name.text), Scheme):
            return self._own_call(scheme, form)
        function = FUNCTIONS[name.text]
        forms = self.arguments(name, group, *(function.counts or ()))
        if function.needs_iid:
            self.require_iid(name)
        values = [self.argument(wanted, name, forms[i:]) for i, wanted in enumerate(function.arguments[: len(forms)])]
        node = function.node(*values)
        if isinstance(node, Median | Rank) and has_repeats(node.shape):
            self.warn(form, REPEATS)
        return self.note(node, form)

    def _own_call(self, scheme: Scheme, form: ParseTree) -> Node:
        written = form.parts[1].items
        if len(written) != scheme.arity:
            message = f"{scheme.name} takes {scheme.arity} argument{'s' * (scheme.arity > 1)}, not {len(written)}"
            raise self.error(form, message)
        arguments = tuple([self.index(x, "an argument") for x in written])
        call = scheme.call(*arguments)
        call = self.note(type(call)(None, arguments) if scheme is self.own_scheme else call, form)
        is_layer = scheme.keyword == "layer" and isinstance(call, Filter)
        return Filtered(cast(Filter, call), source_of(scheme) or self.source) if is_layer else call

    def index(self, form: ParseTree, what: str = "an index") -> Affine:
        if form.kind == "NUMBER" and form.text.isdecimal() and len(form.text) <= MAX_INDEX_DIGITS:
            return Affine(integer_of(form.text))  # the usual case, which needs no folding
        term = self.term(form)
        if self.linear(term, form) is None:
            message = f"{what} must be linear in the parameters, and `{self.quote(form)}` is not"
            raise self.error(form, message, "use whole numbers and multiples of parameters, as in 2n+1")
        index = self.whole_index(term)
        if index is None:
            message = f"{what} must be a whole number, and `{self.quote(form)}` has a fraction in it"
            raise self.error(form, message, "a range is written 0..5" if "." in form.text else None)
        if any(abs(c) >= _INDEX_BOUND for _, c in (("", index.constant), *index.linear)):
            raise LimitError(f"{what} is past the limit of {MAX_INDEX_DIGITS:,} digits", self.place(form))
        return index

    def exponent(self, form: ParseTree, what: str = "an exponent") -> Affine:
        """The exponent in the power `form`."""
        if len(form.parts) > 3:
            a, b, c = map(self.quote, form.parts[:5:2])
            raise self.two_readings(form, form, f"({a}^{b})^{c}", f"{a}^({b}^{c})")
        base, _, script = form.parts
        is_raised = self.text.text[script.start] != "(" and [item.kind for item in script.items] == ["group"]
        if is_raised and self.text.text[script.items[0].start] in "([⁽" and base.kind not in ("⋁", "⋀"):
            hint = "write a power without brackets of its own"
            self.doubt(form, f"`{self.quote(form)}`", "a power", "a derivative or an index", hint)
        return self.index(script, what)

    def only_item(self, form: ParseTree) -> ParseTree:
        """The one thing between a pair of brackets."""
        if len(form.items) != 1 or form.items[0].kind in ("bar", "range"):
            hint = f"an event needs its layer, as in {self.quote(form)}_{self.source.name}"
            raise self.error(form, f"`{self.quote(form)}` is not an expression", hint if form.kind == "group" else None)
        return form.items[0]

    def arguments(self, name: ParseTree, group: ParseTree, *counts: int) -> Sequence[ParseTree]:
        """The arguments of a call: as many as one of `counts`, or with no `counts` at least one."""
        given = len(group.items)
        if given not in counts if counts else not given:
            wanted = " or ".join(map(str, counts)) or "at least 1"
            message = f"{name.text} takes {wanted} argument{'' if max(counts, default=1) == 1 else 's'}, not {given}"
            raise self.error(name, message, f"write {usage_of(name.text)}")
        return group.items

    def refuse_loose_exponent(self, left: ParseTree, right: ParseTree, value: Term) -> None:
        """Refuse `p^2n`, where the factor `right`, read as `value`, could as well belong to the exponent of `left`."""
        touches_digits = left.kind == "power" and left.parts[-1].kind == "NUMBER" and left.end == right.start
        if touches_digits and self.linear(value.base if isinstance(value, Power) else value, right) is not None:
            base, exponent, factor = self.quote(left.parts[0]), self.quote(left.parts[-1]), self.quote(right)
            raise self.two_readings(left, right, f"{base}^({exponent}{factor})", f"{base}^{exponent} {factor}")

    def two_readings(self, first: ParseTree, last: ParseTree, one: str, other: str) -> ExpcalcError:
        written = self.text.quote(first.start, last.end)
        return self.error(first, f"`{written}` has two readings", f"write {one} or {other}")

    def linear(self, term: Term, form: ParseTree | None = None) -> Linear | None:
        try:
            return self._folder.linear(term)
        except LimitError as error:
            raise error.at(self.place(form) if form else None) from None

    def whole_index(self, term: Term) -> Affine | None:
        """`term` as an index, if it is linear with whole coefficients."""
        value = self.linear(term)
        if value is None or any(c.denominator != 1 for c in value.values()):
            return None
        return Affine(int(value.get("", 0)), tuple(sorted((name, int(c)) for name, c in value.items() if name)))

    @contextmanager
    def binding(self, name: str, *bounds: Affine) -> Iterator[None]:
        """Inside a `with` block, `name` is a variable, and each of `bounds` is at least 0."""
        hidden = self.names.get(name)
        self.names[name] = Variable(name)
        self._bounds, outer = [*self._bounds, *bounds], self._bounds
        try:
            yield
        finally:
            self._bounds = outer
            del self.names[name]
            self.names.update({name: hidden} if hidden else {})

    def note_dots(self, form: ParseTree, first: Affine, last: Affine) -> None:
        """Dots run from `first` to `last`. Whether they run upwards is asked once the conditions are known."""
        if (last - first).linear:
            self.provisos.append(DottedRange(last - first, tuple(self._bounds), self.quote(form), self.place(form)))

    def subscript_index(self, form: ParseTree) -> Affine | None:
        """The subscript of the name in `form`, if it is one index."""
        with suppress(ExpcalcError):
            subscript = subscript_of(form, self.text)
            return self.index(subscript[0]) if len(subscript) == 1 else None
        return None

    def define(self, name: ParseTree, definition: Definition, conditions: Sequence[Comparison] = ()) -> None:
        """Bring `definition` into force under `conditions`. That of `G_{2n}` serves for `G_4` too."""
        provisos, base = [*self.provisos, *conditions], base_of(name.text)
        index = self.subscript_index(name)
        is_family = index is not None and len(index.linear) == 1 and index.variables <= definition.variables
        self.forget(name.text)
        self.provisos_of[definition] = provisos
        if index is not None and is_family:
            self.templates.setdefault(base, []).insert(0, Template(index, definition))
            self.unreadable.pop(f"{base}_", None)
        elif base in FAMILIES and definition.variables and name.text != base and self.in_paper:
            self.lose(f"{base}_", self.place(name))
        if not (is_family and self.in_paper):  # there a later family may take the name over
            self.names[name.text] = definition

    def meaning(self, form: ParseTree) -> Value | None:
        """What the name in `form` is defined as, by itself or as one of a family."""
        base = base_of(form.text)
        if form.text in self.names or base not in self.templates or base == form.text:
            return self.names.get(form.text)
        index = self.subscript_index(form)
        return None if index is None else self.instance(form, base, index)

    def instance(self, form: ParseTree, base: str, index: Affine) -> Definition | None:
        """The member `index` of the family `base`, by its latest definition that can have it."""
        template = next((x for x in self.templates.get(base, ()) if x.may_be(index)), None)
        if template is None or form.text in self.unreadable:
            return None
        definition, value = template.definition, template.solved(index)
        apart = [
            name
            for name in (*self.names, *self.unreadable)
            if base_of(name) == base and name[len(base) + 1 :].isdecimal()
        ]
        if value is None or (index.linear and apart):
            other = definition.name if value is None else apart[0]
            raise self.error(form, f"`{self.quote(form)}` has two readings: it is {other} for some values only")
        if index == template.subscript:
            return definition
        values = {template.variable: value}
        member = replace(substitute(definition, values), name=form.text if "_" in form.text else f"{base}_{{{index}}}")
        self.provisos_of[member] = [proviso.substitute(values) for proviso in self.provisos_of.get(definition, ())]
        return member

    def look_up(self, form: ParseTree, wanted: str | None = None) -> Value:
        """`wanted` says what is needed, if a parameter will not do."""
        value = self.meaning(form) or self.undefined(form, wanted)
        if isinstance(value, Scheme):
            hint = (
                f"write {value.name}({', '.join(map(str, value.clauses[-1].patterns))}), in braces if it is a subscript"
            )
            raise self.error(form, f"{value.name} needs its arguments", hint)
        self.provisos += [x for x in self.provisos_of.get(value, ()) if x not in self.provisos]
        return value
