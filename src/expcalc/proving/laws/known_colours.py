"""Works out, for one solution of a scene's clauses, which colours its boxes force on the layers above them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from expcalc.kernel.forms import Form
from expcalc.kernel.scenes import Box, Gate
from expcalc.model.affine import Affine


class End(NamedTuple):
    """An index, with its value in the solution. Of two with one value, the plainer is the lesser."""

    value: int
    size: int
    key: object
    index: Affine  # type: ignore[assignment]

    def plus(self, other: End | int, sign: int = 1) -> End:
        if isinstance(other, int):
            return end(self.index + other, self.value + other)
        return end(self.index + other.index * sign, self.value + other.value * sign)


def end(index: Affine, value: int) -> End:
    return End(value, len(index.linear), index.key, index)


def greatest(*ends: End) -> End:
    return max(ends, key=lambda x: (x.value, -x.size))


class Patch(NamedTuple):
    """The sites `first..last` in the rows `top..bottom`."""

    first: End
    last: End
    top: End
    bottom: End

    def __bool__(self) -> bool:
        return self.first.value <= self.last.value and self.top.value <= self.bottom.value

    def meet(self, other: Patch) -> Patch:
        first, top = greatest(self.first, other.first), greatest(self.top, other.top)
        return Patch(first, min(self.last, other.last), top, min(self.bottom, other.bottom))

    def holds(self, x: int, row: int) -> bool:
        return self.first.value <= x <= self.last.value and self.top.value <= row <= self.bottom.value

    def covers(self, other: Patch) -> bool:
        return self.holds(other.first.value, other.top.value) and self.holds(other.last.value, other.bottom.value)

    def reading(self, window: Patch, whole: bool) -> Patch:
        """The sites whose window lies in this patch, or without `whole` those whose window meets it."""
        ends = window if whole else (window.last, window.first, window.bottom, window.top)
        return Patch(*(a.plus(b, -1) for a, b in zip(self, ends, strict=True)))


class KnownColours:
    """`stated` has the boxes that speak of some site. `forced` has what follows from the layers below."""

    def __init__(self, boxes: Iterable[Box], values: Mapping[str, int]) -> None:
        self._values = values
        self.stated: dict[Form, list[tuple[Box, Patch]]] = {}
        self.forced: dict[tuple[Form, bool], list[Patch]] = {}
        self._known: dict[tuple[Form, bool], list[Patch]] = {}
        for box in boxes:
            if all(self.value(x) >= 0 for x in box.conditions):
                self.stated.setdefault(box.layer, []).append((box, self.patch(box)))

    def value(self, index: Affine) -> int:
        return index.constant + sum([c * self._values.get(name, 0) for name, c in index.linear])

    def end(self, index: Affine) -> End:
        return end(index, self.value(index))

    def patch(self, box: Box) -> Patch:
        return Patch(self.end(box.first), self.end(box.last), self.end(box.top), self.end(box.bottom))

    def known(self, layer: Form, high: bool) -> list[Patch]:
        if (layer, high) not in self._known:
            stated = [patch for box, patch in self.stated.get(layer, ()) if box.high == high]
            self._known[layer, high] = _joined(stated + self.forced.get((layer, high), []))
        return self._known[layer, high]

    def push(self, layer: Form, gate: Gate) -> None:
        """Find what is forced on `layer`. Those below it must have been done."""
        for high in (False, True):
            if gate.own is None:
                found = list(self._by_counting(layer, gate, high))
            else:
                parts = [self._reading(part, high, whole=high == gate.own) for part in gate.window]
                found = parts[0]
                for part in parts[1:]:
                    found = _joined([a.meet(b) for a in found for b in part]) if high == gate.own else found + part
            self.forced[layer, high] = _joined(found)

    def _reading(self, part: Box, high: bool, whole: bool) -> list[Patch]:
        window = self.patch(part)
        return [found for patch in self.known(part.layer, high) if (found := patch.reading(window, whole))]

    def _by_counting(self, layer: Form, gate: Gate, high: bool) -> Iterator[Patch]:
        """For a rank: the sites that see enough of one long run, and single ones that see enough in all."""
        windows = [self.patch(part) for part in gate.window]
        size = sum((x.last.index - x.first.index + 1) * w for x, w in zip(windows, gate.weights, strict=True))
        needed = self.end(size + 1 - gate.k if high else gate.k)
        sites = [(x, patch.top) for _, patch in self.stated.get(layer, ()) for x in (patch.first, patch.last)]
        for part, window in zip(gate.window, windows, strict=True):
            for patch in self.known(part.layer, high):
                near, spare = patch.reading(window, False), needed.plus(-1)
                if len(windows) == 1 and patch.last.value - patch.first.value >= spare.value:
                    yield near._replace(first=near.first.plus(spare), last=near.last.plus(spare, -1))
                inside = patch.reading(window, True)
                sites += [(x, near.top) for x in (inside.first, inside.last, near.first, near.last)]
        for x, row in sites:
            seen = [
                weight
                * self.count(part.layer, high, row.value + w.top.value, x.value + w.first.value, w.last.value + x.value)
                for part, w, weight in zip(gate.window, windows, gate.weights, strict=True)
            ]
            if sum(seen) >= needed.value:
                yield Patch(x, x, row, row)

    def count(self, layer: Form, high: bool, row: int, first: int, last: int) -> int:
        """How many of the sites `first..last` are known to have this colour."""
        total = 0
        for patch in sorted(x for x in self.known(layer, high) if x.top.value <= row <= x.bottom.value):
            start, stop = max(first, patch.first.value), min(last, patch.last.value)
            total, first = total + max(0, stop - start + 1), max(first, stop + 1)
        return total


def _joined(patches: Iterable[Patch]) -> list[Patch]:
    """The same sites, with patches that make a box together taken as one."""
    kept: list[Patch] = []
    pending = [patch for patch in patches if patch][::-1]
    while pending:
        patch = pending.pop()
        if any(other.covers(patch) for other in kept):
            continue
        kept = [other for other in kept if not patch.covers(other)]
        for other in kept:
            if (union := _union(patch, other)) is not None:
                pending.append(union)
                break
        else:
            kept.append(patch)
    return kept


def _union(a: Patch, b: Patch) -> Patch | None:
    common = a.meet(b)
    same_rows = (a.top.value, a.bottom.value) == (b.top.value, b.bottom.value)
    same_columns = (a.first.value, a.last.value) == (b.first.value, b.last.value)
    if (same_rows and common.first.value <= common.last.value + 1) or (
        same_columns and common.top.value <= common.bottom.value + 1
    ):
        return Patch(min(a.first, b.first), greatest(a.last, b.last), min(a.top, b.top), greatest(a.bottom, b.bottom))
    return None
