"""The Python objects for terms, filters and layers, with their operators. Each wraps a node of the model."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, NoReturn, Self, TypeVar

from expcalc.api.arguments import as_choice, as_fraction, as_integer, guarded, wrong_type
from expcalc.api.immutable import Immutable
from expcalc.api.names import as_name, require_values
from expcalc.api.polynomial import Polynomial, reciprocal
from expcalc.base.errors import ExpcalcError
from expcalc.model import filters, layers, shapes, terms
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.node import Node
from expcalc.model.schemes import walk_with_clauses
from expcalc.model.validity import require_valid
from expcalc.syntax.expressions.linear_values import Folder
from expcalc.syntax.load import parse_filter
from expcalc.syntax.write.text import text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

N = TypeVar("N", bound=Node)

_COMPOSE = "to compose filters, write S @ T, which applies T first"


class Wrapper(Immutable, Generic[N]):
    """The base class of objects that wrap a node of the model.

    Two are equal when they are written alike, whatever their values are.
    """

    _node: N

    @classmethod
    def _of(cls, node: N) -> Self:
        return cls._with(_node=node)

    def __eq__(self, other: object) -> bool:
        return self._node is other._node if isinstance(other, Wrapper) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._node)

    def __reduce__(self) -> tuple[Any, ...]:
        # With its parts first, pickle never has to recurse into a deep value.
        return self._of_last, (list(walk_with_clauses(self._node)),)

    @classmethod
    def _of_last(cls, nodes: list[N]) -> Self:
        return cls._of(nodes[-1])

    @guarded
    def __str__(self) -> str:
        return text(self._node)

    @guarded
    def latex(self) -> str:
        """As LaTeX for math mode."""
        from expcalc.syntax.write.latex_document import latex

        return latex(self._node)


class Condition(Immutable):
    """A linear condition on parameters, such as `n >= 1`."""

    _comparison: Comparison

    def __bool__(self) -> NoReturn:
        raise ExpcalcError("a condition is neither true nor false", hint="write 1 <= n <= 6 as [n >= 1, n <= 6]")

    def __eq__(self, other: object) -> bool:
        return self._comparison == other._comparison if isinstance(other, Condition) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._comparison)

    def __str__(self) -> str:
        return text(self._comparison)

    def latex(self) -> str:
        """As LaTeX for math mode."""
        from expcalc.syntax.write.latex_formula import LatexNotation

        return LatexNotation().comparison(self._comparison)


class Term(Wrapper[terms.Term]):
    """An expression. Terms combine with `+ - * / **`, events with `&`, and `<=` on indices makes a `Condition`."""

    _earlier: Term
    _last: terms.Term

    @cached_property
    def _node(self) -> terms.Term:  # type: ignore[override]
        """A sum is put together when first needed, or adding n terms one by one would take n^2 steps."""
        summands, term = [], self
        while "_node" not in vars(term):
            summands.append(term._last)
            term = term._earlier
        return terms.add(term._node, *reversed(summands))

    def _plus(self, node: terms.Term) -> Term:
        return Term._with(_earlier=self, _last=node)

    def named(self, name: str) -> Term:
        """`let name = self`."""
        return Term._of(terms.Let(as_name(name), self._node))

    @staticmethod
    def phi(filter: Filter) -> Term:
        """`phi(filter)`, not evaluated."""
        return Term._of(terms.Phi(filter_part(filter)))

    @staticmethod
    def rsp(filter: Filter, rank: Index) -> Term:
        """`rsp(filter, rank)`."""
        return Term._of(terms.Rsp(filter_part(filter), as_index(rank)))

    @staticmethod
    def lower_robustness(filter: Filter) -> Term:
        """`lower_robustness(filter)`."""
        return Term._of(terms.Robustness("lower", filter_part(filter)))

    @staticmethod
    def upper_robustness(filter: Filter) -> Term:
        """`upper_robustness(filter)`."""
        return Term._of(terms.Robustness("upper", filter_part(filter)))

    @guarded
    def to_sympy(self) -> Any:
        """As a sympy expression in symbols named p and like the parameters, which it takes not to be negative."""
        from expcalc.api.sympy_terms import to_sympy

        return to_sympy(self._node)

    def derivative(self) -> Term:
        """`derivative(self)`, with respect to p, not evaluated."""
        return Term._of(terms.Derivative(self._node))

    @staticmethod
    def binomial(n: Index, k: Index) -> Term:
        """`binomial(n, k)`."""
        return Term._of(terms.Binomial(as_index(n), as_index(k)))

    @staticmethod
    def sum(index: Term, first: Index, last: Index, body: Operand) -> Term:
        """`sum(index = first..last, body)`, where `index` is made by `param`."""
        if not (isinstance(index, Term) and isinstance(index._node, terms.Variable)):
            raise ExpcalcError("the index of a sum must be one name", hint='make it with param("i")')
        return Term._of(terms.Sum(index._node.name, as_index(first), as_index(last), term_part(body)))

    def __add__(self, other: Operand) -> Term:
        return self._plus(term_part(other))

    def __radd__(self, other: Operand) -> Term:
        return Term._of(term_part(other)) + self

    def __sub__(self, other: Operand) -> Term:
        return self._plus(terms.neg(term_part(other)))

    def __rsub__(self, other: Operand) -> Term:
        return Term._of(term_part(other)) - self

    def __neg__(self) -> Term:
        return Term._of(terms.neg(self._node))

    def __mul__(self, other: Operand) -> Term:
        return Term._of(terms.mul(self._node, term_part(other)))

    def __rmul__(self, other: Operand) -> Term:
        return Term._of(terms.mul(term_part(other), self._node))

    def __truediv__(self, divisor: int | Fraction) -> Term:
        return reciprocal(divisor) * self

    def __rtruediv__(self, other: object) -> NoReturn:
        raise ExpcalcError("one can divide only by a number")

    def __pow__(self, exponent: Index) -> Term:
        index = as_index(exponent)
        if not index.linear and index.constant < 0:
            raise ExpcalcError("the exponent must be at least 0")
        return Term._of(terms.power(self._node, index))

    def __rpow__(self, base: Operand) -> Term:
        return Term._of(term_part(base)) ** self

    def __xor__(self, other: object) -> NoReturn:
        raise ExpcalcError("in Python, ^ is not a power", hint="write ** instead")

    def __invert__(self) -> NoReturn:
        raise ExpcalcError("~ does not apply to a Term", hint="a high site is high(n), and a complement is 1 - event")

    def __and__(self, other: Term) -> Term:
        return Term._of(terms.Event(_event_parts(self._node) + _event_parts(term_part(other))))

    def __lt__(self, other: Index) -> Condition:
        return self._compared("<", other)

    def __le__(self, other: Index) -> Condition:
        return self._compared("<=", other)

    def __gt__(self, other: Index) -> Condition:
        return self._compared(">", other)

    def __ge__(self, other: Index) -> Condition:
        return self._compared(">=", other)

    def equals(self, other: Index) -> Condition:
        """The condition `self = other`, since `==` asks whether two terms are written alike."""
        return self._compared("=", other)

    def _compared(self, sign: str, other: Index) -> Condition:
        if any(isinstance(side, Term) and Folder().linear(side._node) is None for side in (self, other)):
            hint = "to state a claim, use theorem(name, left) with .equals, .at_most or .at_least"
            raise ExpcalcError("a condition must be linear in the parameters", hint=hint)
        return Condition._with(_comparison=Comparison((as_index(self), as_index(other)), (sign,)))


Index = int | Term
Operand = Term | Polynomial | int | Fraction


class Filter(Wrapper[filters.Filter]):
    """A stack filter. `S @ T` applies T first, `S & T` is their min, `S | T` their max, and `S(layer)` a layer."""

    def named(self, name: str) -> Filter:
        """`filter name = self`."""
        return Filter._of(filters.NamedFilter(as_name(name), self._node))

    def __matmul__(self, first: Filter) -> Filter:
        if not isinstance(first, Filter | str):
            raise wrong_type(first, "a Filter or its text", _how_to_filter(first))
        return Filter._of(filters.compose(self._node, filter_part(first)))

    def __mul__(self, other: object) -> NoReturn:
        raise ExpcalcError("* does not apply to a filter", hint=_how_to_filter(other) or _COMPOSE)

    def __pow__(self, other: object) -> NoReturn:
        raise ExpcalcError("** does not apply to a filter", hint="to apply S twice, write S @ S")

    def __le__(self, other: object) -> NoReturn:
        hint = "to claim S <= T, use theorem(name, S).at_most(T); their max is S | T, and their min S & T"
        raise ExpcalcError("Python cannot compare filters", hint=hint)

    __lt__ = __gt__ = __ge__ = __le__

    def __and__(self, other: Filter) -> Filter:
        return self._joined("min", other)

    def __or__(self, other: Filter) -> Filter:
        return self._joined("max", other)

    def _joined(self, operation: filters.Operation, other: Filter) -> Filter:
        left = self._node
        before = left.filters if isinstance(left, filters.Pointwise) and left.operation == operation else (left,)
        return Filter._of(filters.Pointwise(operation, (*before, filter_part(other))))

    def __call__(self, layer: Layer) -> Layer:
        if not isinstance(layer, Layer):
            raise wrong_type(layer, "a Layer", _how_to_filter(layer))
        return Layer._of(layers.Filtered(self._node, layer._node))

    @guarded
    def rsp(self) -> list[Fraction]:
        """The probability that the output is the i-th smallest input of the window, for i = 1, 2, ..."""
        from expcalc.analysis.description import rank_selection

        return rank_selection(as_filter_node(self))

    @guarded
    def ssp(self) -> dict[Any, Fraction]:
        """For each site of the window, the probability that the output is that input: its Shapley value."""
        from expcalc.analysis.sample_selection import selection_of

        return selection_of(as_filter_node(self))

    @guarded
    def importance(self, p: float | Fraction | Mapping[Any, float | Fraction]) -> dict[Any, Any]:
        """For each site of the window, Birnbaum's importance: the probability that this input decides the output.

        `p` is the chance that an input is low, or a dictionary of these by site. Floats give floats.
        """
        from expcalc.api.by_site import importance

        return importance(as_filter_node(self), p)

    @guarded
    def apply(self, array: ArrayLike, mode: str = "nearest", cval: float = 0) -> NDArray[Any]:
        """Filter a signal or an image, which is first extended past its ends by `mode`, as in scipy.ndimage."""
        from expcalc.analysis.signals import MODES, apply

        return apply(as_filter_node(self), array, mode=as_choice(mode, list(MODES), "mode"), cval=cval)


class Sites(Wrapper[terms.Sites]):
    """A site or a range of sites, low or high: an entry of an event or of a set of offsets."""


Site = Index | tuple[Index, Index] | range | Sites


class Layer(Wrapper[layers.Layer]):
    """A random sequence: a source, or what filters make of one."""

    def named(self, name: str) -> Layer:
        """`layer name = self`."""
        return Layer._of(layers.NamedLayer(as_name(name), self._node))

    def event(self, *sites: Site) -> Term:
        """The probability that each of `sites` is low here, or high if it is made by `high`."""
        return Term._of(terms.Event((terms.Part(self._node, tuple(map(as_sites, sites))),)))


def _how_to_filter(operand: object) -> str | None:
    """What was likely meant by applying a filter to `operand`."""
    if isinstance(operand, Filter | str):
        return _COMPOSE
    if isinstance(operand, Layer):
        return "to filter a layer, write S(layer)"
    if isinstance(operand, Iterable):
        return "to filter an array, use .apply"
    return "for the transfer polynomial at a point, write phi(S)(x)" if isinstance(operand, numbers.Real) else None


def as_index(value: object) -> Affine:
    form = Folder().linear(term_part(value, "an integer, or a Term that is linear in the parameters"))
    if form is None or any(coefficient.denominator != 1 for coefficient in form.values()):
        raise ExpcalcError("an index must be an integer, or linear in the parameters like 2 * n + 1")
    whole = {name: as_integer(coefficient.numerator) for name, coefficient in form.items()}
    return Affine(whole.pop("", 0), tuple(sorted(whole.items())))


def as_sites(value: object) -> terms.Sites:
    if isinstance(value, Sites):
        return value._node
    if isinstance(value, range):
        if value.step != 1:
            raise ExpcalcError("a range of sites must have the step 1", hint="unpack it with *")
        return terms.Sites(shapes.Span(as_index(value.start), as_index(value.stop - 1)), False)
    if isinstance(value, list | set):
        raise wrong_type(value, "a site", "give the sites one by one, or unpack them with *")
    if isinstance(value, tuple):
        if len(value) != 2:
            raise ExpcalcError(f"a site has one or two coordinates, not a tuple of {len(value)}")
        return terms.Sites(shapes.Span(as_index(value[0]), as_index(value[0]), as_index(value[1])), False)
    return terms.Sites(shapes.Span(as_index(value), as_index(value)), False)


def term_part(value: object, wanted: str = "a Term, a Polynomial, an integer or a Fraction") -> terms.Term:
    """The node of something that is to be part of a larger value, and so may still lack its conditions."""
    if isinstance(value, Term):
        return value._node
    if isinstance(value, Polynomial):
        return value._term()
    if isinstance(value, numbers.Rational):
        return terms.number(as_fraction(value, wanted))
    hint = "the probability that a filter S gives a low value is Term.phi(S)" if isinstance(value, Filter) else None
    raise wrong_type(value, wanted, hint)


def filter_part(value: object) -> filters.Filter:
    if isinstance(value, Filter):
        return value._node
    if not isinstance(value, str):
        hint = "the probability that a layer is low is layer.event(0)" if isinstance(value, Layer) else None
        raise wrong_type(value, "a Filter or its text", hint)
    return parse_filter(value)


def as_filter_node(value: str | Filter) -> filters.Filter:
    """The node of a filter that is valid and has no parameters."""
    node = filter_part(value)
    require_values(node, "put a number in place of {}")
    require_valid(Conditions(), node)
    return node


def _event_parts(node: terms.Term) -> tuple[terms.Part, ...]:
    while isinstance(node, terms.Let):
        node = node.term
    if not isinstance(node, terms.Event):
        raise ExpcalcError("& joins two events", hint="in Python, * and + bind tighter than &: write n * (a & b)")
    return node.parts
