"""Writes the kernel's forms as layers and terms of the language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import Any, cast

from expcalc.base.errors import ExpcalcError
from expcalc.kernel.cases import Refused, cases, require
from expcalc.kernel.filters_to_forms import Instantiation, layer_site
from expcalc.kernel.forms import Block, Form
from expcalc.kernel.goals import fixed_values
from expcalc.model import filters, terms
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.layers import Combined, Filtered, Layer, NamedLayer, Source, filter_of
from expcalc.model.shapes import Offsets, Rect, Shape, Span

LISTED_IN_PLANE = 4  # a block of up to this many sites is written site by site
Placed = tuple[Layer, Affine, Affine]  # a layer whose site 0 is the site (x, row) of a form


class LayerTerms:
    """Writes a factor of a piece as a term, with the names in `names` for the layers that have one.

    With `stagewise`, each stage of a filter is written as a layer of its own.
    """

    def __init__(
        self, source: Source, names: Iterable[NamedLayer], conditions: Conditions, planar: bool, stagewise: bool = False
    ) -> None:
        self.stagewise = stagewise
        self.source = source
        self.planar = planar
        self._named: dict[Form, Placed] = {}
        reading = Instantiation(fixed_values(conditions))
        for name in names:
            with suppress(ExpcalcError):
                found = cases(conditions, partial(layer_site, layer=name, reading=reading))
                # In the other cases a radius is 0, and there the name is right as well.
                site = max((site for _, site in found), key=lambda site: site.layer.depth)
                if site.layer.blocks:
                    self._named.setdefault(site.layer, (name, site.first, site.row))

    def factor(self, form: Form) -> terms.Term:
        if form.kind == "event":
            return self._event(form)
        if form.kind == "call":
            return terms.Call(form.scheme, form.numbers)
        if form.kind == "binomial":
            return terms.Binomial(*form.numbers)
        applied = filter_of(self._layer(form.blocks[0].layer)[0])
        if form.kind == "robustness":
            return terms.Robustness("lower", applied)
        require(form.kind in ("phi", "rsp"), "the output of a filter is not a term")
        return terms.Phi(applied) if form.kind == "phi" else terms.Rsp(applied, form.numbers[0])

    def _event(self, event: Form) -> terms.Event:
        _, x0, row0 = self._layer(event.blocks[0].layer)
        parts = []
        for form, blocks in groupby(event.blocks, lambda block: block.layer):
            layer, x, row = self._layer(form)
            moved = [block.moved(x0 - x, row0 - row) for block in blocks]
            parts.append(terms.Part(layer, tuple(terms.Sites(span, b.high) for b in moved for span in self._spans(b))))
        return terms.Event(tuple(parts))

    def _spans(self, block: Block) -> list[Span]:
        extra = block.last - block.first
        row = block.row if self.planar else None
        if not extra.linear and extra.constant < (LISTED_IN_PLANE if self.planar else 2):
            return [Span(block.first + k, block.first + k, row) for k in range(extra.constant + 1)]
        return [Span(block.first, block.last, row)]

    def _shape(self, blocks: Sequence[Block]) -> Shape:
        rectangle = [(Affine(row), ZERO, blocks[0].last) for row in range(len(blocks))]
        if self.planar and [(block.row, block.first, block.last) for block in blocks] == rectangle:
            return Rect(blocks[0].last + 1, Affine(len(blocks)))
        return Offsets(tuple(span for block in blocks for span in self._spans(block)))

    def _layer(self, form: Form) -> Placed:
        if not form.blocks:
            return self.source, ZERO, ZERO
        if form not in self._named:
            one_input = len(form.inputs) == 1 and form.kind != "med"
            self._named[form] = self._stage(form) if one_input else self._combination(form)
        return self._named[form]

    def _stage(self, form: Form) -> Placed:
        below, x, row = self._layer(form.blocks[0].layer)
        stage: filters.Filter
        match form.kind:
            case "max" | "min" if len(form.blocks) == 1 and not self.planar:
                radius = form.blocks[0].last
                stage, x = (filters.Dilate(radius), x) if form.kind == "max" else (filters.Erode(radius), x - radius)
            case "max" | "min" | "open" | "close":
                kinds = {"max": filters.Dilate, "min": filters.Erode, "open": filters.Open, "close": filters.Close}
                stage = kinds[form.kind](self._shape(form.blocks))
            case "rank" if len(form.blocks) == 1 and not self.planar and divmod(form.blocks[0].last, 2)[1] == ZERO:
                radius = divmod(form.blocks[0].last, 2)[0]
                k, x = form.numbers[0], x - radius
                stage = filters.Family("M", radius) if k == radius + 1 else filters.Rank(k, radius)
            case "rank":
                stage = filters.Rank(form.numbers[0], self._shape(form.blocks))
            case "box_max" | "box_min":
                box = Rect(form.blocks[0].last + 1, form.numbers[0] + 1)
                stage = filters.Dilate(box) if form.kind == "box_max" else filters.Erode(box)
            case "defined" | "dual_defined":
                stage = filters.FilterCall(form.scheme, form.numbers)
                stage = filters.Dual(stage) if form.kind == "dual_defined" else stage
            case "weighted":
                stage = filters.WeightedMedian(tuple(map(int, form.numbers)))
            case "L" | "U" | "C" | "F" | "M":
                stage = filters.Family(form.kind, form.numbers[0])
            case _:
                raise Refused(f"{form.kind} is not a layer")
        if isinstance(below, Filtered) and not self.stagewise:
            stage, below = filters.compose(stage, below.filter), below.layer
        return Filtered(stage, below), x, row

    def _combination(self, form: Form) -> Placed:
        inputs: list[Layer] = []
        for block in form.blocks:
            layer, x, row = self._layer(block.layer)
            block = block.moved(-x, -row)
            if block.first != block.last:
                layer = Filtered((filters.Dilate if form.kind == "max" else filters.Erode)(self._shape([block])), layer)
            elif (block.first, block.row) != (ZERO, ZERO):
                layer = Filtered(filters.Shift(block.first, block.row if self.planar else None), layer)
            inputs.append(layer)
        return Combined(cast(Any, form.kind), tuple(inputs)), ZERO, ZERO
