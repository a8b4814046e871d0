"""The words of the language, as Python functions and constants."""

from __future__ import annotations

from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from fractions import Fraction
from math import isfinite
from typing import TYPE_CHECKING, Any, Literal, overload

from expcalc.api.arguments import as_fraction, as_items, wrong_type
from expcalc.api.masks import as_lists, offset_items, offsets_of
from expcalc.api.names import as_name
from expcalc.api.objects import Filter, Index, Layer, Site, Sites, Term, Wrapper, as_index, as_sites, filter_part
from expcalc.base.advice import warn
from expcalc.base.errors import ExpcalcError
from expcalc.model import filters, layers, shapes, terms
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.node import walk
from expcalc.model.validity import require_valid
from expcalc.model.weights import weighted_line, weighted_plane

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

p = Term._of(terms.P)
q = Term._of(terms.Q)
I = Filter._of(filters.IDENTITY)  # noqa: E741 (its name in the language)


class Shape(Wrapper[shapes.Shape]):
    """A set of offsets from `square`, `rect`, `diamond` or `footprint`."""


Offsets = Shape | Sites | Iterable[Site | Iterable[int]]


def param(name: str) -> Term:
    """A parameter, or the index of a sum.

    >>> n = ec.param("n")
    >>> print(ec.L(2 * n + 1))
    L(2n+1)
    """
    return Term._of(terms.Variable(as_name(name)))


def iid(name: str = "X") -> Layer:
    """An i.i.d. source.

    >>> X = ec.iid()
    >>> print(ec.evaluate(X.event(0, 1)))
    p^2
    """
    return Layer._of(layers.Source(as_name(name)))


def stationary(name: str) -> Layer:
    """A source of which only translation invariance is known.

    >>> Y = ec.stationary("Y")
    >>> print(Y.event(0, 1))
    (0, 1)_Y
    """
    return Layer._of(layers.Source(as_name(name), iid=False))


def span(first: Index, last: Index) -> Sites:
    """`first..last`, with both ends included.

    >>> print(ec.iid().event(ec.span(0, 3)))
    (0..3)_X
    """
    return Sites._of(terms.Sites(shapes.Span(as_index(first), as_index(last)), False))


def high(sites: Site) -> Sites:
    """`¬sites`: a site or a range, barred.

    >>> print(ec.iid().event(0, ec.high(1)))
    (0, ¬1)_X
    """
    entry = as_sites(sites)
    if entry.high:
        raise ExpcalcError("these sites are barred already")
    return Sites._of(terms.Sites(entry.span, True))


def square(side: Index) -> Shape:
    """The offsets (0..side-1, 0..side-1).

    >>> print(ec.phi(ec.dilate(ec.square(2))))
    p^4
    """
    return rect(side, side)


def rect(width: Index, height: Index) -> Shape:
    """The offsets (0..width-1, 0..height-1).

    >>> print(ec.phi(ec.dilate(ec.rect(2, 3))))
    p^6
    """
    return Shape._of(shapes.Rect(as_index(width), as_index(height)))


def diamond(radius: Index) -> Shape:
    """The offsets (x, y) with |x| + |y| <= radius.

    >>> print(ec.phi(ec.dilate(ec.diamond(1))))
    p^5
    """
    return Shape._of(shapes.Diamond(as_index(radius)))


def footprint(mask: ArrayLike) -> Shape:
    """The offsets of the 1s in an array, from its centre as scipy.ndimage takes it: entry `size // 2` of each axis.

    >>> print(ec.median(ec.footprint([1, 0, 1, 0, 1])))
    median({-2, 0, 2})
    """
    return Shape._of(offsets_of(mask))


def dilate(extent: Index | Offsets) -> Filter:
    """The max of x[i..i+r] for a radius r, or the max of x[i+o] over a set of offsets.

    >>> print(ec.dilate(2), ec.dilate([-1, 0, 2]))
    ⋁^2 dilate({-1, 0, 2})
    """
    return _stage(filters.Dilate(_extent(extent)))


def erode(extent: Index | Offsets) -> Filter:
    """The min of x[i-r..i] for a radius r, or the min of x[i+o] over a set of offsets.

    >>> print(ec.phi(ec.erode(1)))
    1 - q^2
    """
    return _stage(filters.Erode(_extent(extent)))


def opening(offsets: Offsets) -> Filter:
    """`open(offsets)`: an erosion, then a dilation by the mirror image.

    >>> ec.phi(ec.opening([0, 1, 2])) == ec.phi(ec.L(2))
    True
    """
    return _stage(filters.Open(_shape(offsets)))


def closing(offsets: Offsets) -> Filter:
    """`close(offsets)`: a dilation, then an erosion by the mirror image.

    >>> ec.phi(ec.closing([0, 1, 2])) == ec.phi(ec.U(2))
    True
    """
    return _stage(filters.Close(_shape(offsets)))


def L(n: Index) -> Filter:
    """The opening that removes upward pulses of width up to n.

    >>> print(ec.dnf(ec.L(1)))
    stack(x[-1] & x[0] | x[0] & x[1])
    """
    return _family("L", n)


def U(n: Index) -> Filter:
    """The closing that removes downward pulses of width up to n.

    >>> print(ec.cnf(ec.U(1)))
    stack((x[-1] | x[0]) & (x[0] | x[1]))
    """
    return _family("U", n)


def C(n: Index) -> Filter:
    """The ceiling filter L(n) U(n) C(n-1).

    >>> ec.phi(ec.C(1)) == ec.phi(ec.L(1) @ ec.U(1))
    True
    """
    return _family("C", n)


def F(n: Index) -> Filter:
    """The floor filter U(n) L(n) F(n-1).

    >>> ec.phi(ec.F(1)) == ec.phi(ec.U(1) @ ec.L(1))
    True
    """
    return _family("F", n)


def M(n: Index) -> Filter:
    """The median of x[i-n..i+n].

    >>> print(ec.phi(ec.M(1)))
    3p^2 - 2p^3
    """
    return _family("M", n)


def R(n: Index, k: Index) -> Filter:
    """The k-th smallest of x[i-n..i+n], from 1.

    >>> print(ec.phi(ec.R(1, 3)))
    p^3
    """
    return _stage(filters.Rank(as_index(k), as_index(n)))


def rank(k: Index, offsets: Offsets) -> Filter:
    """The k-th smallest over a set of offsets, from 1.

    >>> print(ec.dnf(ec.rank(1, [0, 2])))
    stack(x[0] & x[2])
    """
    return _stage(filters.Rank(as_index(k), _counted_once(_shape(offsets))))


def median(offsets: Offsets) -> Filter:
    """The median over an odd number of offsets.

    >>> ec.phi(ec.median([-1, 0, 1])) == ec.phi(ec.M(1))
    True
    """
    return _stage(filters.Median(_counted_once(_shape(offsets))))


def weighted_median(*weights: Any) -> Filter:
    """The centred weighted median: an odd number of weights, with an odd total.

    The weights may be Fractions, or one array in one or two dimensions.

    >>> print(ec.dnf(ec.weighted_median(1, 3, 1)))
    stack(x[0])
    """
    listed = [as_lists(x) for x in weights]
    listed = [as_lists(x) for x in listed[0]] if len(listed) == 1 and isinstance(listed[0], list | tuple) else listed
    if listed and all(isinstance(row, list | tuple) for row in listed):
        return _stage(weighted_plane([list(map(_weight, row)) for row in listed]))
    return _stage(weighted_line(list(map(_weight, listed))))


def shift(offset: Index, row: Index | None = None) -> Filter:
    """x[i + offset], or in two dimensions x[i + offset, j + row].

    >>> print(ec.dnf(ec.shift(2) @ ec.dilate(1)))
    stack(x[2] | x[3])
    """
    return Filter._of(filters.Shift(as_index(offset), None if row is None else as_index(row)))


def dual(filter: Filter) -> Filter:
    """-filter(-x).

    >>> ec.phi(ec.dual(ec.L(2))) == ec.phi(ec.U(2))
    True
    """
    return Filter._of(filters.Dual(filter_part(filter)))


def stack(formula: Filter) -> Filter:
    """`stack(formula)`, where `formula` joins shifts with `&` and `|`: `shift(-1)` stands for x[-1].

    >>> print(ec.stack(ec.shift(-1) & (ec.shift(0) | ec.shift(1))))
    stack(x[-1] & (x[0] | x[1]))
    """
    node = filter_part(formula)
    for part in walk(node):
        if not (isinstance(part, filters.Shift) or (isinstance(part, filters.Pointwise) and part.operation != "med")):
            raise ExpcalcError("the formula of a stack filter is made of shifts, & and |")
    return _stage(filters.Stack(node))


@overload
def maximum(*inputs: Filter) -> Filter: ...
@overload
def maximum(first: Layer, /, *others: Layer) -> Layer: ...
def maximum(*inputs: Filter | Layer) -> Filter | Layer:
    """`max(...)`, pointwise, of filters or of layers.

    >>> print(ec.maximum(ec.L(1), ec.M(1)))
    max(L(1), M(1))
    """
    return _pointwise("max", inputs)


@overload
def minimum(*inputs: Filter) -> Filter: ...
@overload
def minimum(first: Layer, /, *others: Layer) -> Layer: ...
def minimum(*inputs: Filter | Layer) -> Filter | Layer:
    """`min(...)`, pointwise, of filters or of layers.

    >>> print(ec.minimum(ec.U(1), ec.M(1)))
    min(U(1), M(1))
    """
    return _pointwise("min", inputs)


@overload
def med(*inputs: Filter) -> Filter: ...
@overload
def med(first: Layer, /, *others: Layer) -> Layer: ...
def med(*inputs: Filter | Layer) -> Filter | Layer:
    """`med(...)`, pointwise, of an odd number of filters or of layers.

    >>> print(ec.phi(ec.med(ec.shift(-1), ec.I, ec.shift(1))))
    3p^2 - 2p^3
    """
    return _pointwise("med", inputs)


def _pointwise(operation: filters.Operation, inputs: tuple[Filter | Layer, ...]) -> Filter | Layer:
    if not inputs or (operation == "med" and len(inputs) % 2 == 0):
        raise ExpcalcError(f"{operation} needs {'an odd number of arguments' if operation == 'med' else 'an argument'}")
    below = tuple(item._node for item in inputs if isinstance(item, Layer))
    if not below:
        return Filter._of(filters.Pointwise(operation, tuple(map(filter_part, inputs))))
    if len(below) < len(inputs):
        raise ExpcalcError(f"{operation} takes filters or layers, but not both")
    return Layer._of(layers.Combined(operation, below))


def _family(letter: Literal["L", "U", "C", "F", "M"], n: Index) -> Filter:
    return _stage(filters.Family(letter, as_index(n)))


def _stage(node: filters.Filter) -> Filter:
    """One with parameters is checked where it is used, since only then are their conditions known."""
    if not node.variables:
        require_valid(Conditions(), node)
    return Filter._of(node)


def _weight(value: object) -> Fraction:
    """A float stands for the decimal that it prints as."""
    if isinstance(value, float) and isfinite(value):
        return Fraction(str(float(value)))
    return as_fraction(value, "a number as a weight")


def _counted_once(shape: shapes.Shape) -> shapes.Shape:
    if shapes.has_repeats(shape):
        warn(shapes.REPEATS)
    return shape


def _extent(value: object) -> Affine | shapes.Shape:
    return _shape(value) if isinstance(value, Shape | Sites | Iterable) else as_index(value)


def _shape(offsets: object) -> shapes.Shape:
    if isinstance(offsets, Shape):
        return offsets._node
    if isinstance(offsets, str | bytes) or not isinstance(offsets, Sites | Iterable):
        raise wrong_type(offsets, "a set of offsets, such as [-1, 0, 2], span(0, 4) or square(2)")
    whole = isinstance(offsets, range) and offsets.step == 1
    entries = [as_sites(item) for item in ([offsets] if whole else offset_items(list(as_items(as_lists(offsets)))))]
    if any(entry.high for entry in entries):
        raise ExpcalcError("a set of offsets takes no bars")
    spans = [entry.span for entry in entries]
    if isinstance(offsets, AbstractSet):  # which has no order of its own to print in
        spans.sort(key=lambda item: (item.first.key, item.last.key, item.row.key if item.row else ((), 0)))
    return shapes.Offsets(tuple(spans))
