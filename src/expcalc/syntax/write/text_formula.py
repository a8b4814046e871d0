"""Writes terms, filters and layers in the notation of .exc files. `latex_formula` changes only the spelling."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import cast

from expcalc.base.errors import LimitError
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison
from expcalc.model.filters import (
    Compose,
    Dilate,
    Erode,
    Family,
    Filter,
    FilterCall,
    NamedFilter,
    Pointwise,
    Rank,
    Shift,
    Stack,
)
from expcalc.model.layers import Filtered, Layer, NamedLayer, Source
from expcalc.model.node import Node, postorder
from expcalc.model.schemes import Scheme
from expcalc.model.shapes import Offsets, Span
from expcalc.model.terms import (
    Add,
    Call,
    Chance,
    Derivative,
    Event,
    Let,
    Mul,
    Neg,
    Number,
    Part,
    Power,
    Sites,
    Sum,
    Term,
    Variable,
)
from expcalc.syntax.words.functions import call_of
from expcalc.syntax.words.numerals import digits_of

# A value that shares unnamed parts can be vast when it is written out.
MAX_PRINTED = 500_000_000
_NAMED = (Let, NamedFilter, NamedLayer)


class Notation:
    """Writes a term, a filter or a layer as text.

    Each node is written once, after its parts, so depth needs no recursion.
    """

    TIMES = " * "
    AND = " & "
    STACK_SIGNS = (" & ", " | ")
    BRACES = ("{", "}")

    _own: Scheme  # the one whose clauses are being written

    def __init__(self) -> None:
        self._written: dict[Node, str] = {}

    def __call__(self, node: Node) -> str:
        if node not in self._written:
            total = 0
            for part in postorder([node], self._unwritten):
                total += sum(len(self._written.get(child, "")) for child in part.children)
                if total > MAX_PRINTED:
                    raise LimitError(f"writing this out is past the limit of {MAX_PRINTED:,} characters")
                self._written[part] = self._write(part)
        return self._written[node]

    def clauses(self, scheme: Scheme) -> list[tuple[str, list[str], str]]:
        """For each clause its head, the summands of its body, and its conditions."""
        inner = type(self)()
        inner._own = scheme
        return [
            (
                f"{self.name(scheme.name)}({self.arguments(clause.patterns)})",
                inner.summands(clause.body),
                ", ".join(map(self.comparison, clause.where)),
            )
            for clause in scheme.clauses
        ]

    def _unwritten(self, node: Node) -> list[Node]:
        return (
            []
            if isinstance(node, (*_NAMED, Call, FilterCall))
            else [child for child in node.children if child not in self._written]
        )

    def _write(self, node: Node) -> str:
        match node:
            case Let(name) | NamedFilter(name) | NamedLayer(name) | Source(name) | Variable(name):
                return self.name(name)
            case Call(scheme, arguments) | FilterCall(scheme, arguments):
                called = scheme if isinstance(scheme, Scheme) else self._own
                return f"{self.name(called.name)}({self.arguments(arguments[: called.arity])})"
            case Filtered(FilterCall(scheme) as call, Source()) if cast(Scheme, scheme or self._own).keyword == "layer":
                return self(call)
            case Term():
                return self._term(node)
            case Filter():
                return self._filter(node)
            case Filtered(filter, layer):
                below = self.bracket(self(layer)) if isinstance(layer, Filtered) else self(layer)
                return self.cascade([self(filter), below])
            case Part(layer, entries):
                return f"({self.entries(entries)})_{self.subscript(layer)}"
            case Sites():
                return self.entries([node])
            case Span():
                return self.entries([Sites(node, False)])
            case Offsets(items):
                return self.entries([Sites(span, False) for span in items]).join(self.BRACES)
        return self._call(node)

    def _call(self, node: Node) -> str:
        """What has no signs of its own is written as a call, by its row in the table of functions."""
        if (call := call_of(node)) is None:
            raise TypeError(f"{type(node).__name__} has no notation: it needs a row in syntax.words.functions")
        return self.call(call[0], *call[1])

    def _term(self, term: Term) -> str:
        match term:
            case Number(value):
                top = digits_of(value.numerator)
                return top if value.denominator == 1 else self.fraction(top, digits_of(value.denominator))
            case Chance(high):
                return "q" if high else "p"
            case Neg(inner):
                return "-" + self._summand(inner)
            case Add():
                return " ".join(self.summands(term))
            case Mul(factors):
                return self.product(factors)
            case Power(base, exponent):
                return f"{self(base) if _is_atom(base) else self.bracketed(base)}^{self.superscript(exponent)}"
            case Sum():
                return self.sum(term)
            case Event(parts):
                return self.AND.join(map(self, parts))
        return self._call(term)

    def _filter(self, filter: Filter) -> str:
        match filter:
            case Dilate(Affine() as radius) | Erode(Affine() as radius):
                return self.wedge(isinstance(filter, Dilate), radius)
            case Family(letter, n):
                return self.family(letter, n)
            case Rank(k, Affine() as n):
                return self.family("R", n, k)
            case Stack(formula):
                return self._stack(formula)
            case Compose(filters):
                return self.cascade([self(stage) for stage in filters]) or "I"
        return self._call(filter)

    def _stack(self, formula: Filter) -> str:
        written: dict[Filter, str] = {}
        for node in postorder([formula], lambda node: node.filters if isinstance(node, Pointwise) else ()):
            match node:
                case Shift(offset, row):
                    written[node] = f"x[{self.arguments([offset] if row is None else [offset, row])}]"
                case Pointwise("min" | "max" as operation, inputs):
                    operands = (f"({written[x]})" if isinstance(x, Pointwise) else written[x] for x in inputs)
                    written[node] = self.STACK_SIGNS[operation == "max"].join(operands)
                case _:
                    return self(formula)  # no formula of `stack` says it, but it is a filter as it stands
        return f"{self.function('stack')}({written[formula]})"

    def summands(self, node: Node) -> list[str]:
        """The pieces between which a line may break: each but the first begins with its sign."""
        if not isinstance(node, Add) or not node.terms:
            return [self(node) if not isinstance(node, Add) else "0"]
        first, *rest = node.terms
        signed = (f"- {self._summand(x.term)}" if isinstance(x, Neg) else f"+ {self._summand(x)}" for x in rest)
        return [self(first), *signed]

    def _summand(self, term: Term) -> str:
        return self.bracketed(term) if isinstance(term, Add | Neg) else self(term)

    def bracketed(self, term: Term) -> str:
        """In brackets, and without spaces if it looks like an index."""
        if isinstance(term, Add) and all(map(_is_multiple, term.terms)):
            return self.bracket("".join(x.replace(" ", "", x[0] in "+-") for x in self.summands(term)))
        return self.bracket(self(term))

    def product(self, factors: Sequence[Term]) -> str:
        pieces = [self.factor(factor, i == len(factors)) for i, factor in enumerate(factors, 1)]
        for i in range(1, len(factors)):
            pieces[i] = self.gap(factors[i - 1], factors[i], pieces[i], len(factors)) + pieces[i]
        return "".join(pieces) or "1"

    def factor(self, term: Term, last: bool) -> str:
        return self._summand(term)

    def gap(self, left: Term, right: Term, written: str, count: int) -> str:
        """What comes between two of `count` factors, of which the second is `written`."""
        if written[0].isdigit():
            return self.TIMES
        letter = isinstance(right.base if isinstance(right, Power) else right, Chance | Variable)
        if isinstance(left, Number):
            return "" if left.value.denominator == 1 and (letter or written[0] == "(") else " "
        if written[0] == "(":
            return "" if isinstance(left, Variable | Add) else " "
        return "" if isinstance(left, Add) and letter and count == 2 else " "

    def index(self, index: Affine) -> str:
        return index.written(self.name, digits_of)

    def comparison(self, comparison: Comparison) -> str:
        sides = list(map(self.index, comparison.sides))
        return sides[0] + "".join(f" {self.relation(s)} {x}" for s, x in zip(comparison.signs, sides[1:], strict=True))

    def arguments(self, arguments: Iterable[Node | Affine]) -> str:
        return ", ".join(self.index(x) if isinstance(x, Affine) else self(x) for x in arguments)

    def call(self, name: str, *arguments: Node | Affine) -> str:
        return f"{self.function(name)}({self.arguments(arguments)})"

    def entries(self, entries: Sequence[Sites]) -> str:
        return ", ".join(self.entry(entry, "..") for entry in entries)

    def entry(self, entry: Sites, dots: str) -> str:
        span = entry.span
        ends = [self.index(end) for end in dict.fromkeys([span.first, span.last])]
        if span.row is not None:
            ends = [f"({'..'.join(ends)},{self.index(span.row)})"]
        return dots.join(map(self.bar, ends) if entry.high else ends)

    def name(self, name: str) -> str:
        return name

    def function(self, name: str) -> str:
        return name

    def cascade(self, stages: Sequence[str]) -> str:
        return " ".join(stages)

    def relation(self, sign: str) -> str:
        return sign

    def bracket(self, written: str) -> str:
        return f"({written})"

    def bar(self, site: str) -> str:
        return f"¬{site}"

    def wedge(self, dilation: bool, radius: Affine) -> str:
        return f"{'⋁' if dilation else '⋀'}^{self.superscript(radius)}"

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def superscript(self, index: Affine) -> str:
        is_name = bool(index.linear) and index == Affine.of(index.linear[0][0])
        return self.index(index) if is_name or (not index.linear and index.constant >= 0) else f"({self.index(index)})"

    def subscript(self, layer: Layer) -> str:
        return self(layer) if isinstance(layer, Source | NamedLayer) else f"{{{self(layer)}}}"

    def family(self, letter: str, *indices: Affine) -> str:
        return self.call(letter, *indices)

    def sum(self, term: Sum) -> str:
        return f"sum({term.index} = {self.index(term.first)}..{self.index(term.last)}, {self(term.body)})"


def _is_atom(term: Term) -> bool:
    match term:
        case Number(value):
            return value.denominator == 1
        case Event(parts):
            return len(parts) == 1
    return not isinstance(term, Add | Neg | Mul | Power | Sum | Derivative)


def _is_multiple(term: Term) -> bool:
    """Whether `term` is a whole number, a variable or a whole multiple of one, with either sign."""
    match term.term if isinstance(term, Neg) else term:
        case Number(value) | Mul((Number(value), Variable())):
            return value.denominator == 1
        case Variable():
            return True
    return False
