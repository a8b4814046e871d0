"""The table of the language's functions, from which calls are both read and printed.

A new function is a class in `model` and a row in `_NEWER`. The fields of the class are its arguments, in order.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from expcalc.model import filters, layers, shapes, terms
from expcalc.model.affine import Affine
from expcalc.model.node import Node


class Kind(Enum):
    """What can stand as an argument. `Reader.argument` reads each kind."""

    TERM = auto()
    FILTER = auto()
    SHAPE = auto()
    INDEX = auto()
    EXTENT = auto()  # a radius or a shape
    WEIGHTS = auto()  # one or more numbers, or rows of them, which are read as their weighted median
    STAGES = auto()  # one or more filters, or one or more layers

    @property
    def is_list(self) -> bool:
        """Whether it takes all the remaining arguments of the call, as one tuple."""
        return self in (Kind.WEIGHTS, Kind.STAGES)


class Argument(NamedTuple):
    """One argument of a function. `what` names an index in messages. Only the last arguments can be `optional`."""

    kind: Kind
    what: str = "an index"
    optional: bool = False


@dataclass(frozen=True)
class Function:
    """One row of the table: a call of `name` with `arguments` stands for a node of the class `model`."""

    name: str
    usage: str  # shown after "write" when a call is wrong
    arguments: tuple[Argument, ...]
    model: type[Node]
    fixed: tuple[object, ...] = ()  # the first fields of the node, where several functions share a class
    build: Callable[..., Node] | None = None  # from the fields to the node, where calling `model` will not do
    also: tuple[type[Node], ...] = ()  # other classes that `build` gives
    unbuild: Callable[[Any], tuple[Affine | Node, ...] | None] | None = None  # where the fields are not the arguments
    needs_iid: bool = False

    @property
    def counts(self) -> range | None:
        """How many arguments a call can have, or None if they end in a list."""
        if any(argument.kind.is_list for argument in self.arguments):
            return None
        return range(sum(not argument.optional for argument in self.arguments), len(self.arguments) + 1)

    def node(self, *values: object) -> Node:
        """What a call with these arguments stands for."""
        return (self.build or self.model)(*self.fixed, *values)

    def arguments_of(self, node: Node) -> tuple[Affine | Node, ...] | None:
        """The arguments of the call that stands for `node`, or None if it is no call of this function."""
        if type(node) not in (self.model, *self.also) or node.fields[: len(self.fixed)] != self.fixed:
            return None
        if self.unbuild:
            return self.unbuild(node)
        values = [x for field in node.fields[len(self.fixed) :] for x in (field if type(field) is tuple else [field])]
        return tuple([Affine(x) if isinstance(x, int) else x for x in values if x is not None])


TERM, FILTER, SHAPE = Argument(Kind.TERM), Argument(Kind.FILTER), Argument(Kind.SHAPE)
_EXTENT, _STAGES = Argument(Kind.EXTENT, "a radius"), Argument(Kind.STAGES)
_RANK, _SIZE, _OFFSET = (Argument(Kind.INDEX, what) for what in ("a rank", "a size", "an offset"))


def _pointwise(name: filters.Operation, usage: str) -> Function:
    def build(operation: filters.Operation, inputs: tuple[Any, ...]) -> Node:
        return (layers.Combined if isinstance(inputs[0], layers.Layer) else filters.Pointwise)(operation, inputs)

    return Function(name, usage, (_STAGES,), filters.Pointwise, (name,), build, also=(layers.Combined,))


# `sum` and `stack` list no arguments, since each has a rule of its own in the grammar.
_FORMAT_1 = [
    Function("sum", "sum(i = 0..n, e)", (), terms.Sum),
    Function(
        "phi",
        "phi(S), or phi(S, 1/2) for its value at a point",
        (FILTER, Argument(Kind.TERM, optional=True)),
        terms.Phi,
        build=lambda applied, point=terms.P: terms.phi_at(applied, point),
        also=(terms.PhiAt,),
        needs_iid=True,
    ),
    Function("binomial", "binomial(n, k)", (Argument(Kind.INDEX, "an argument of binomial"),) * 2, terms.Binomial),
    Function("rsp", "rsp(S, i)", (FILTER, _RANK), terms.Rsp),
    Function("lower_robustness", "lower_robustness(S)", (FILTER,), terms.Robustness, fixed=("lower",)),
    Function("upper_robustness", "upper_robustness(S)", (FILTER,), terms.Robustness, fixed=("upper",)),
    Function("dilate", "dilate(r) or dilate({-1, 0, 2})", (_EXTENT,), filters.Dilate),
    Function("erode", "erode(r) or erode({-1, 0, 2})", (_EXTENT,), filters.Erode),
    Function("open", "open({0..2})", (SHAPE,), filters.Open),
    Function("close", "close({0..2})", (SHAPE,), filters.Close),
    Function("rank", "rank(k, {-1, 0, 2})", (_RANK, SHAPE), filters.Rank),
    Function("median", "median({-1..1})", (SHAPE,), filters.Median),
    Function(
        "weighted_median",
        "weighted_median(1, 2, 3, 2, 1)",
        (Argument(Kind.WEIGHTS),),
        filters.WeightedMedian,
        build=lambda median: median,
    ),
    _pointwise("max", "max(S, T)"),
    _pointwise("min", "min(S, T)"),
    _pointwise("med", "med(R, S, T)"),
    Function("stack", "stack(x[-1] & (x[0] | x[1]))", (), filters.Stack),
    Function(
        "shift",
        "shift(a), or shift(a, b) in two dimensions",
        (_OFFSET, _OFFSET._replace(optional=True)),
        filters.Shift,
    ),
    Function("dual", "dual(S)", (FILTER,), filters.Dual),
    Function(
        "square",
        "square(k)",
        (_SIZE,),
        shapes.Rect,
        build=lambda side: shapes.Rect(side, side),
        unbuild=lambda rect: (rect.width,) if rect.width == rect.height else None,
    ),
    Function("rect", "rect(a, b)", (_SIZE, _SIZE), shapes.Rect),
    Function("diamond", "diamond(r)", (_SIZE,), shapes.Diamond),
]

# A stored file may use one of these names for something of its own, and then keeps its meaning: see `parsing.calls`.
_NEWER = [Function("derivative", "derivative(e)", (TERM,), terms.Derivative, needs_iid=True)]

FUNCTIONS = {function.name: function for function in (*_FORMAT_1, *_NEWER)}
RESERVED = tuple([function.name for function in _FORMAT_1])  # which no file can define


def is_newer(name: str) -> bool:
    """Whether `name` is a function that came after format 1, and so is one that a file may define for itself."""
    return name in FUNCTIONS and name not in RESERVED


def gives(name: str, kind: type[Node]) -> bool:
    """Whether `name` is a function whose value is a `kind`: a `Term`, a `Filter` or a `Shape`."""
    return name in FUNCTIONS and issubclass(FUNCTIONS[name].model, kind)


def takes_a_set(name: str) -> bool:
    """Whether the function `name` can have a set of offsets as an argument."""
    return any(argument.kind in (Kind.SHAPE, Kind.EXTENT) for argument in FUNCTIONS[name].arguments)


def call_of(node: Node) -> tuple[str, tuple[Affine | Node, ...]] | None:
    """The name and the arguments of the call that stands for `node`, by the first row that fits."""
    for function in FUNCTIONS.values():
        if function.arguments and (arguments := function.arguments_of(node)) is not None:
            return function.name, arguments
    return None
