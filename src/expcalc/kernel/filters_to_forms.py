"""Converts filters and layers to forms.

Shifts are kept in an offset, so layers that differ only by a shift share one form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from expcalc.base.errors import LimitError
from expcalc.kernel.cases import Case, Refused, require, spend
from expcalc.kernel.forms import IID, STATIONARY, Block, Form, anchored, arranged, size
from expcalc.kernel.kinds import Reads, dual_kind, layer_kind
from expcalc.model import filters, layers
from expcalc.model.affine import ONE, ZERO, Affine, Linear
from expcalc.model.node import reindexed
from expcalc.model.schemes import Scheme
from expcalc.model.shapes import Diamond, Rect, Shape

MAX_UNROLLED = 1_000


@dataclass(frozen=True)
class Instantiation:
    """What to substitute while a term is converted to forms.

    `values` replace its variables, `base` replaces a stationary source, and `dual` exchanges low and high.

    The dual is the term about the negated source: colours, p and q, and each filter and its dual change places.
    """

    values: Mapping[str, Affine] = field(default_factory=dict)
    base: Form = STATIONARY
    dual: bool = False

    def index(self, index: Affine) -> Affine:
        return index.substitute(self.values)

    def kind(self, kind: str) -> str:
        return dual_kind(kind) if self.dual else kind


def window(case: Case, blocks: Iterable[Block]) -> list[Block]:
    sites = arranged(case, blocks)
    if not sites:
        raise Refused("a window must not be empty")
    return sites


def gate(kind: str, numbers: tuple[Affine, ...], blocks: Sequence[Block]) -> Block:
    """The site that holds `kind` of `blocks`."""
    return Form(kind, numbers, anchored(blocks)).origin.moved(blocks[0].first, blocks[0].row)


def stage(case: Case, kind: str, numbers: tuple[Affine, ...], blocks: Sequence[Block]) -> Block:
    """Like `gate`, for a window in any order, and with no gate where it would change nothing."""
    if layer_kind(kind).reads is Reads.WINDOW:
        blocks = window(case, blocks)
        if len(blocks) == 1 and case.le(blocks[0].last, blocks[0].first):
            return blocks[0].between(blocks[0].first, blocks[0].first)
    elif layer_kind(kind).is_family:
        require(case.le(ZERO, numbers[0]), f"the index of {kind} must not be negative")
        if case.le(numbers[0], ZERO):
            return blocks[0]
    return gate(kind, numbers, blocks)


def layer_site(case: Case, layer: layers.Layer, reading: Instantiation) -> Block:
    """Site 0 of `layer`."""

    def read() -> Block:
        match layer:
            case layers.Source(_, iid):
                return (IID if iid else reading.base).origin
            case layers.NamedLayer(_, meaning):
                return layer_site(case, meaning, reading)
            case layers.Filtered(applied, below):
                return filtered(case, applied, layer_site(case, below, reading), reading)
            case layers.Combined(operation, inputs):
                return stage(case, reading.kind(operation), (), [layer_site(case, x, reading) for x in inputs])
        raise Refused(f"{layer!r} is not a layer")

    values = tuple(map(reading.values.get, layer.variables))
    symbolic = bool(layer.variables or reading.base.variables)
    return case.remember((layer, values, reading.base, reading.dual), symbolic, read)


def filtered(case: Case, applied: filters.Filter, site: Block, reading: Instantiation) -> Block:
    """What `applied` makes of the layer of `site`, at that site."""
    key = applied, tuple(map(reading.values.get, applied.variables)), site.layer, reading.dual
    symbolic = bool(applied.variables or site.layer.variables)
    output = case.remember(key, symbolic, lambda: _filtered(case, applied, site.layer.origin, reading))
    return output.moved(site.first, site.row)


def _filtered(case: Case, applied: filters.Filter, site: Block, reading: Instantiation) -> Block:
    match applied:
        case filters.Compose(parts):
            for part in reversed(parts):
                site = filtered(case, part, site, reading)
            return site
        case filters.Abbreviation():
            return filtered(case, applied.meaning, site, reading)
        case filters.FilterCall(Scheme() as scheme, written):
            arguments = tuple(map(reading.index, written))
            if scheme.is_recursive:
                return Form(reading.kind("defined"), arguments, (site,), scheme).origin
            return _by_clause(case, scheme, arguments, site, reading.dual)
        case filters.Dual(meaning):
            return filtered(case, meaning, site, replace(reading, dual=not reading.dual))
        case filters.Shift(offset, row):
            return site.moved(reading.index(offset), reading.index(row or ZERO))
        case filters.Pointwise(operation, parts):
            return stage(case, reading.kind(operation), (), [filtered(case, part, site, reading) for part in parts])
        case filters.Family(letter, n):
            return stage(case, reading.kind(letter), (reading.index(n),), [site])
        case filters.WeightedMedian(weights):
            return gate(reading.kind("weighted"), tuple(map(Affine, weights)), [site])
        case filters.Dilate() | filters.Erode() | filters.Open() | filters.Close() if _is_tall(applied.shape, reading):
            return _by_box(applied, site, reading)
        case filters.Dilate() | filters.Erode():
            kind = "max" if isinstance(applied, filters.Dilate) else "min"
            return stage(case, reading.kind(kind), (), _offsets(applied.shape, site, reading))
        case filters.Open(shape) | filters.Close(shape):
            kind = "open" if isinstance(applied, filters.Open) else "close"
            return Form(reading.kind(kind), (), anchored(window(case, _offsets(shape, site, reading)))).origin
        case filters.Rank(k):
            sites = window(case, _offsets(applied.shape, site, reading))
            return stage(
                case, "rank", (size(sites) + 1 - reading.index(k) if reading.dual else reading.index(k),), sites
            )
        case filters.Median(shape):
            sites = window(case, _offsets(shape, site, reading))
            half, odd = divmod(size(sites), 2)
            require(odd == ONE, "the size of a median's window must be odd as a formula")
            return stage(case, "rank", (half + 1,), sites)
    raise Refused(f"{applied!r} is not a filter")


def _by_clause(case: Case, scheme: Scheme, arguments: tuple[Affine, ...], site: Block, dual: bool) -> Block:
    body = scheme.fitting(arguments, case.holds).body
    return filtered(case, cast(filters.Filter, body), site, Instantiation(scheme.values(arguments), dual=dual))


def _is_tall(shape: Shape, reading: Instantiation) -> bool:
    """Whether `shape` is a rectangle whose rows cannot be listed."""
    return isinstance(shape, Rect) and bool(reading.index(shape.height).linear)


def _by_box(
    applied: filters.Dilate | filters.Erode | filters.Open | filters.Close, site: Block, reading: Instantiation
) -> Block:
    x, rows = (reading.index(side) - 1 for side in applied.shape.fields)
    kinds = ["box_max", "box_min"] if isinstance(applied, filters.Dilate | filters.Close) else ["box_min", "box_max"]
    site = gate(reading.kind(kinds[0]), (rows,), [site.between(ZERO, x)])
    if isinstance(applied, filters.Open | filters.Close):
        site = gate(reading.kind(kinds[1]), (rows,), [site.between(-x, ZERO).moved(ZERO, -rows)])
    return site


def _offsets(shape: Shape, origin: Block, reading: Instantiation) -> list[Block]:
    shape = reindexed(shape, reading.values)
    match shape:
        case Rect(_, height) | Diamond(height):
            require(not height.linear, "the number of rows of a shape must be a number")
    return [Block(origin.layer, span.row or ZERO, span.first, span.last) for span in shape.spans()]


def rebuilt(case: Case, layer: Form, change: Callable[[Form, list[Block]], Block], key: object) -> Block:
    """Site 0 of `layer`, rebuilt from the source up: `change` gets each gate and its blocks on the rebuilt inputs."""

    def build() -> Block:
        return change(layer, [b.through([rebuilt(case, b.layer, change, key)])[0] for b in layer.blocks])

    return case.remember((key, layer), bool(layer.variables) or not isinstance(key, Definitions), build)


def restaged(case: Case, layer: Form, blocks: list[Block]) -> Block:
    """Site 0 of the gate `layer`, on other inputs."""
    if layer.scheme:
        return Form(layer.kind, layer.numbers, anchored(blocks), layer.scheme).origin.moved(
            blocks[0].first, blocks[0].row
        )
    if layer_kind(layer.kind).reads is Reads.OFFSETS:
        return Form(layer.kind, (), anchored(blocks)).origin.moved(blocks[0].first, blocks[0].row)
    return stage(case, layer.kind, layer.numbers, blocks) if blocks else layer.origin


@dataclass(frozen=True)
class Definitions:
    """Expands filters by their definitions, and says how far.

    C(k) and F(k) are expanded while k is above the floor given for its variable part.
    """

    floors: tuple[tuple[Linear, int], ...] = ()
    merge: bool = True

    def apply(self, case: Case, layer: Form) -> Block:
        return rebuilt(case, layer, lambda below, blocks: self._define(case, below, blocks), self)

    def _define(self, case: Case, layer: Form, blocks: list[Block]) -> Block:
        kind = layer.kind
        if kind in ("max", "min"):
            return self._extreme(case, kind, blocks)
        if kind in ("open", "close"):
            site = blocks[0].between(blocks[0].first, blocks[0].first)
            return self._two_passes(case, kind == "open", layer.blocks, site)
        if kind in ("L", "U"):
            return self._two_passes(case, kind == "L", [IID.origin.between(ZERO, layer.numbers[0])], blocks[0])
        if kind == "M":
            n, site = layer.numbers[0], blocks[0]
            return stage(case, "rank", (n + 1,), [site.between(site.first - n, site.first + n)])
        if kind == "rank" and layer.numbers[0] in (ONE, size(layer.blocks)):
            return self._extreme(case, "min" if layer.numbers[0] == ONE else "max", blocks)
        if layer.scheme:
            n = layer.numbers[layer.scheme.counter]
            if not n.linear or n.constant > dict(self.floors).get(n.linear, n.constant):
                spend(10)
                site = _by_clause(case, layer.scheme, layer.numbers, layer.blocks[0], kind == "dual_defined")
                return site.through([self.apply(case, site.layer)])[0]
        if kind in ("C", "F"):
            n = layer.numbers[0]
            times = n.constant - dict(self.floors).get(n.linear, n.constant)
            if times > MAX_UNROLLED:
                raise LimitError(f"{kind}({n}) would unroll past the limit of {MAX_UNROLLED:,} times")
            if times > 0:
                below = stage(case, kind, (n - 1,), [layer.blocks[0]])
                for letter in "UL" if kind == "C" else "LU":
                    below = gate(letter, (n,), [below])
                return self.apply(case, below.layer)
        return restaged(case, layer, blocks)

    def _two_passes(self, case: Case, opening: bool, offsets: Sequence[Block], site: Block) -> Block:
        """An opening or a closing at `site`. Only the positions of `offsets` count."""
        for kind in ("min", "max") if opening else ("max", "min"):
            site = self._extreme(case, kind, [offset.through([site])[0] for offset in offsets])
            offsets = [Block(o.layer, -o.row, -o.last, -o.first) for o in offsets]
        return site

    def _extreme(self, case: Case, kind: str, blocks: list[Block]) -> Block:
        if self.merge:
            blocks = [x for b in blocks for x in (b.through(b.layer.blocks) if b.layer.kind == kind else [b])]
        return stage(case, kind, (), blocks)
