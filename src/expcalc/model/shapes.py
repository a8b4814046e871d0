"""Windows: the sets of offsets that a filter reads. A site is (x, row), and a 1-D set lies in row 0."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_SITES
from expcalc.model.affine import ZERO, Affine
from expcalc.model.node import Node

Site = tuple[int, int]
REPEATS = "an offset is listed twice, and counts once in a rank or a median; for weights, use weighted_median"


class Span(Node):
    """The sites `first..last`, none if `last < first`. The 2-D site (x, y) is `Span(x, x, y)`."""

    first: Affine
    last: Affine
    row: Affine | None = None

    def own_traits(self) -> tuple[Hashable, ...]:
        return (1 if self.row is None else 2,)

    def sites(self) -> list[Site]:
        _require_listable(int(self.last - self.first))
        row = int(self.row or ZERO)
        return [(x, row) for x in range(int(self.first), int(self.last) + 1)]


class Shape(Node):
    """The base class of windows: finite sets of offsets."""

    def spans(self) -> tuple[Span, ...]:
        """The set as spans, which may overlap. The number of rows must be a number."""
        raise NotImplementedError

    def sites(self) -> list[Site]:
        """The distinct offsets, sorted."""
        spans = self.spans()
        _require_listable(sum(max(0, int(span.last - span.first) + 1) for span in spans))
        return sorted({site for span in spans for site in span.sites()})


class Offsets(Shape):
    """A set as it is listed: `{-1, 0, 2..4}` or `{(0,0), (1,0)}`."""

    items: tuple[Span, ...]

    def spans(self) -> tuple[Span, ...]:
        return self.items


class Rect(Shape):
    """The sites (0..width-1, 0..height-1). `square(k)` is `Rect(k, k)`."""

    width: Affine
    height: Affine

    def own_traits(self) -> tuple[Hashable, ...]:
        return (2,)

    def spans(self) -> tuple[Span, ...]:
        _require_listable(int(self.height) ** 2)
        return tuple(Span(ZERO, self.width - 1, Affine(row)) for row in range(int(self.height)))


class Diamond(Shape):
    """The sites with |x| + |y| <= radius."""

    radius: Affine

    def own_traits(self) -> tuple[Hashable, ...]:
        return (2,)

    def spans(self) -> tuple[Span, ...]:
        r = int(self.radius)
        _require_listable(r * r)
        return tuple(Span(Affine(abs(row) - r), Affine(r - abs(row)), Affine(row)) for row in range(-r, r + 1))


def has_repeats(shape: Shape) -> bool:
    """Whether a listed set names one offset twice, whatever the parameters are."""
    if not isinstance(shape, Offsets):
        return False
    if shape.variables:
        return len(set(shape.items)) < len(shape.items)
    spans = sorted((int(x.row or ZERO), int(x.first), int(x.last)) for x in shape.items if int(x.last - x.first) >= 0)
    return any(a[0] == b[0] and b[1] <= a[2] for a, b in pairwise(spans))


def interval(first: Affine, last: Affine) -> Offsets:
    return Offsets((Span(first, last),))


def _require_listable(count: int) -> None:
    if count > MAX_SITES:
        raise LimitError(f"a set of sites is past the limit of {MAX_SITES:,}")
