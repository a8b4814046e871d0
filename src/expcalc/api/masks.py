"""Tells masks from lists of offsets, and turns a mask into the set of its offsets."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

from expcalc.api.arguments import wrong_type
from expcalc.base.advice import warn
from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.base.limits import MAX_SITES
from expcalc.model.affine import Affine
from expcalc.model.shapes import Offsets, Span


def as_lists(value: Any) -> Any:
    """An array as nested lists, and anything else as it is."""
    return value.tolist() if hasattr(value, "tolist") and getattr(value, "shape", ()) != () else value


def offset_items(items: Sequence[Any]) -> list[Any]:
    """`items` with each row as a pair. Refuses what is more likely a mask."""
    rows = [tuple(as_lists(x)) if isinstance(as_lists(x), list | tuple) else x for x in items]
    flat = [x for row in rows for x in (row if isinstance(row, tuple) else [row])]
    if flat and all(isinstance(x, numbers.Real) and x in (0, 1) for x in flat):
        is_no_list = any(isinstance(row, tuple) and len(row) != 2 for row in rows) or isinstance(flat[0], bool)
        if is_no_list or len(set(rows)) < len(rows):
            raise ExpcalcError("this looks like a mask, and offsets are needed here", hint="write footprint(mask)")
        if len(rows) == 2 and not any(isinstance(item, tuple | numbers.Real) for item in items):
            warn("this is read as two offsets in the plane; for a mask of 2 by 2, write footprint(mask)")
    return rows


def offsets_of(mask: Any) -> Offsets:
    rows = as_lists(mask)
    if isinstance(rows, str | bytes) or not isinstance(rows, Iterable):
        raise wrong_type(mask, "an array of 0s and 1s")
    rows = list(map(as_lists, rows))
    is_planar = bool(rows) and all(isinstance(row, list | tuple) for row in rows)
    rows = rows if is_planar else [rows]
    if sum(map(len, rows)) > MAX_SITES and sum(row.count(1) for row in rows) > MAX_SITES:
        raise LimitError(f"a mask is past the limit of {MAX_SITES:,} sites")
    if len(set(map(len, rows))) > 1 or not all(isinstance(x, numbers.Real) and x in (0, 1) for r in rows for x in r):
        hint = "for weights, use weighted_median"
        raise ExpcalcError("a mask is an array of 0s and 1s, in one or two dimensions", hint=hint)
    sites = [(x - len(row) // 2, y - len(rows) // 2) for y, row in enumerate(rows) for x, on in enumerate(row) if on]
    if not sites:
        raise ExpcalcError("a mask needs at least one 1")
    # As in `apply`, the first coordinate of a site is the first axis of an array.
    spans = (Span(Affine(y), Affine(y), Affine(x)) if is_planar else Span(Affine(x), Affine(x)) for x, y in sites)
    return Offsets(tuple(spans))
