"""Stack filters, as they are written."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Literal

from expcalc.model.affine import ZERO, Affine
from expcalc.model.node import Node
from expcalc.model.shapes import Shape, interval

Operation = Literal["max", "min", "med"]


class Filter(Node):
    """The base class of filters: maps from one sequence, or image, to another."""


class Dilate(Filter):
    """The max over a window.

    `⋁^r` when `extent` is an index, else the max over exactly the offsets of a set.
    """

    extent: Affine | Shape

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1,) if isinstance(self.extent, Affine) else ()

    @property
    def shape(self) -> Shape:
        return interval(ZERO, self.extent) if isinstance(self.extent, Affine) else self.extent


class Erode(Filter):
    """The min over a window.

    `⋀^r` when `extent` is an index, else the min over exactly the offsets of a set.
    """

    extent: Affine | Shape

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1,) if isinstance(self.extent, Affine) else ()

    @property
    def shape(self) -> Shape:
        return interval(-self.extent, ZERO) if isinstance(self.extent, Affine) else self.extent


class Open(Filter):
    """An erosion by `shape`, then a dilation by its mirror image."""

    shape: Shape


class Close(Filter):
    """A dilation by `shape`, then an erosion by its mirror image."""

    shape: Shape


class Family(Filter):
    """One of the LULU filters L(n), U(n), C(n) and F(n), or the median M(n). Each is the identity at n = 0."""

    letter: Literal["L", "U", "C", "F", "M"]
    n: Affine

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1,)


class Rank(Filter):
    """The k-th smallest value in a window, counted from 1.

    It is `R(n, k)` when `extent` is the index n, else `rank(k, SET)`.
    """

    k: Affine
    extent: Affine | Shape

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1,) if isinstance(self.extent, Affine) else ()

    @property
    def shape(self) -> Shape:
        return interval(-self.extent, self.extent) if isinstance(self.extent, Affine) else self.extent


class Median(Filter):
    """The middle value in the window `shape`, which has an odd number of sites."""

    shape: Shape


class WeightedMedian(Filter):
    """The median of a centred window, in which each site counts as often as its weight says.

    There is an odd number of weights, none negative, with an odd total.
    """

    weights: tuple[int, ...]

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1,)


class Shift(Filter):
    """The filter that outputs x[i + offset] at i. In 2-D, `row` is the second coordinate of the offset."""

    offset: Affine
    row: Affine | None = None

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1 if self.row is None else 2,)


class Pointwise(Filter):
    """The `max`, `min` or `med` of several filters' outputs at each site. `med` takes an odd number; repeats count."""

    operation: Operation
    filters: tuple[Filter, ...]


class Abbreviation(Filter):
    """A filter that is short for another. The kernel and the evaluators need to know nothing but its `meaning`."""

    @property
    def meaning(self) -> Filter:
        raise NotImplementedError

    def measure(self) -> None:
        """The meaning counts as a part, so that it must be valid, and of the right dimension."""
        super().measure()
        if (meaning := self.meaning) not in self.children:
            depth = max(self.depth, meaning.depth + 1)
            vars(self).update(children=(*self.children, meaning), traits=self.traits | meaning.traits, depth=depth)


class Stack(Abbreviation):
    """A filter given by a Boolean formula, as in `stack(x[0] & x[1])`.

    The formula is made of `Shift` for x[i], and of `Pointwise` min for `&` and max for `|`.
    """

    formula: Filter

    @property
    def meaning(self) -> Filter:
        return self.formula


class Dual(Filter):
    """The dual of a filter S, which is -S(-x): the same filter with low and high exchanged."""

    filter: Filter


class Compose(Filter):
    """A cascade: filters in the order written, so the last is applied first. Build it with `compose`."""

    filters: tuple[Filter, ...]


class FilterCall(Filter):
    """A use of a definition with arguments. `schemes` says what it stands for."""

    scheme: Node | None
    arguments: tuple[Affine, ...]


class NamedFilter(Abbreviation):
    """A filter under the name that a definition gave it."""

    name: str
    filter: Filter

    @property
    def meaning(self) -> Filter:
        return self.filter


IDENTITY = Compose(())


def compose(*filters: Filter) -> Filter:
    flat = tuple(part for f in filters for part in (f.filters if isinstance(f, Compose) else (f,)))
    return flat[0] if len(flat) == 1 else Compose(flat)
