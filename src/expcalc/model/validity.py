"""Checks that a term or filter has a meaning at all allowed values: for instance, that no radius is negative."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import combinations, islice
from weakref import WeakKeyDictionary

from expcalc.base.errors import ExpcalcError
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Definition
from expcalc.model.filters import Dilate, Erode, Family, FilterCall, Median, Pointwise, Rank, WeightedMedian
from expcalc.model.layers import Combined, source_of
from expcalc.model.least_points import least_points
from expcalc.model.node import Node, postorder, reindexed
from expcalc.model.schemes import Scheme, walk_with_clauses
from expcalc.model.shapes import Diamond, Offsets, Rect, Shape, Span
from expcalc.model.termination import domain_of, ends
from expcalc.model.terms import Call, Power, Rsp, Sum, needs_iid

MAX_LISTED_VALUES = 1_000

_valid_under: WeakKeyDictionary[Node, set[Conditions]] = WeakKeyDictionary()


class Invalid(ExpcalcError):
    """A term or filter has no meaning at some allowed values. `node` is the part at fault."""

    node: Node | None = None
    failing: Conditions | None = None  # where an index is out of range, if that is the fault


def require_valid(conditions: Conditions, *roots: Node) -> None:
    """Raise unless `roots` have a meaning, together, at every point of `conditions`."""
    source = source_of(*roots)
    if source and not source.iid and needs_iid(*roots):
        raise Invalid(f"p, q and phi have no meaning on the stationary source {source.name}")
    dimension(*roots)

    def unchecked(nodes: Iterable[Node], known: Conditions) -> list[tuple[Node, Conditions]]:
        # A name is shared, and is checked once for all the uses that say the same of its variables.
        items = [(x, known.projected(x.variables) if isinstance(x, Definition) else known) for x in nodes]
        return [(node, known) for node, known in items if known not in _valid_under.get(node, ())]

    def below(item: tuple[Node, Conditions]) -> list[tuple[Node, Conditions]]:
        node, known = item
        if isinstance(node, Sum):
            known = known.projected(node.variables)
            if node.index in known.variables | node.variables:
                raise _invalid(node, f"the index {node.index} of a sum is already in use")
            known = known.plus(*node.bounds)
        return unchecked(node.children, known)

    top = set(roots)
    for node, known in postorder(unchecked(roots, conditions), below):
        _require_in_range(node, known)
        if node in top or isinstance(node, Definition):
            _valid_under.setdefault(node, set()).add(known)


def dimension(*roots: Node) -> int | None:
    """1 or 2, or None if nothing in `roots` says which."""
    found = [size for size in (1, 2) if any(size in root.traits for root in roots)]
    if len(found) == 2:
        first = next(size for node in walk_with_clauses(*roots) for size in found if size in node.own_traits())
        other = next(node for node in walk_with_clauses(*roots) if 3 - first in node.own_traits())
        raise _invalid(other, f"this is {3 - first}-dimensional, but what goes with it is {first}-dimensional")
    return found[0] if found else None


def _invalid(node: Node, message: str, failing: Conditions | None = None) -> Invalid:
    error = Invalid(message)
    error.node, error.failing = node, failing
    return error


def _require_in_range(node: Node, known: Conditions) -> None:
    def at_least(least: int, what: str, index: Affine) -> None:
        if not known.implies(index - least):
            why = ", which the conditions do not ensure" if index.linear else ""
            raise _invalid(node, f"{what} {index} must be at least {least}{why}", known.plus(least - index - 1))

    match node:
        case Dilate(Affine() as radius) | Erode(Affine() as radius) | Diamond(radius):
            at_least(0, "the radius", radius)
        case Family(letter, n):
            at_least(0, f"in {letter}({n}), the index", n)
        case Call(Scheme() as scheme, arguments) | FilterCall(Scheme() as scheme, arguments) if known.feasible:
            _require_defined(node, scheme, arguments, known)
        case Power(_, exponent):
            at_least(0, "the exponent", exponent)
        case Rsp(_, rank):
            at_least(1, "the rank", rank)
        case Rect(width, height):
            at_least(1, "the side", width)
            at_least(1, "the side", height)
        case Offsets(items) if known.plus(*(span.first - span.last - 1 for span in items)).feasible:
            raise _invalid(node, "a set of offsets must not be empty")
        case Rank(k):
            at_least(1, "the rank", k)
            for size, where in _sizes(node.shape, known):
                if not where.implies(size - k):
                    message = f"the rank {k} must be at most {size}, the size of the window"
                    raise _invalid(node, message, where.plus(k - size - 1))
        case Median(shape):
            for size, _ in _sizes(shape, known):
                half, odd = divmod(size, 2)
                if odd == ZERO:
                    message = f"a set of {size} offsets has no median: use rank({half}, ...) or rank({half + 1}, ...)"
                    raise _invalid(node, message)
                elif odd.linear:
                    message = f"a median needs an odd number of offsets, and {size} may be even: use rank(k, ...)"
                    raise _invalid(node, message)
        case WeightedMedian(weights) if len(weights) % 2 == 0 or sum(weights) % 2 == 0 or min(weights) < 0:
            raise _invalid(node, "a weighted median needs an odd number of weights, none negative, with an odd total")
        case Pointwise(operation, inputs) | Combined(operation, inputs):
            if not inputs or (operation == "med" and len(inputs) % 2 == 0):
                message = f"{operation} needs {'an odd number of arguments' if operation == 'med' else 'an argument'}"
                raise _invalid(node, message)


def _require_defined(call: Node, scheme: Scheme, arguments: tuple[Affine, ...], known: Conditions) -> None:
    written = f"{scheme.name}({', '.join(map(str, arguments[: scheme.arity]))})"
    values = scheme.values(arguments)
    if scheme.is_recursive:
        domain = domain_of(scheme, arguments, known)
        if not ends(scheme, domain):
            error = _invalid(call, f"the recursion of {written} may not end")
            error.hint = "an argument must fall at each call, down to a clause that does not recur"
            raise error
    else:
        gaps = [Affine.of(f"§{name}") - value for name, value in values.items()]
        linked = known.plus(*gaps, *(-gap for gap in gaps)).projected([f"§{name}" for name in values])
        others = {
            name: Affine.of(f"§§§{name}") for name in linked.variables if name[1:] not in values or name[0] != "§"
        }
        domain = linked.substitute({f"§{name}": Affine.of(name) for name in values} | others)
    for cell, branch in scheme.regions(domain):
        if branch is None:
            point = next(least_points(cell, scheme.names[: scheme.arity]))
            needed = f"{scheme.name}({', '.join(map(str, point.values()))})"
            failing = None if scheme.is_recursive else known.plus(*cell.substitute(values).inequalities)
            raise _invalid(
                call, f"no clause gives {needed}" + f", which {written} may need" * (needed != written), failing
            )
        try:
            require_valid(cell, branch.written)
        except Invalid as error:
            message = re.sub(r"§(\d+)", lambda k: str(scheme.clauses[-1].patterns[int(k[1])]), error.message)
            raise _invalid(call, f"in the definition of {written}, {message}") from None


def _sizes(shape: Shape, known: Conditions) -> Iterator[tuple[Affine, Conditions]]:
    """The number of offsets in `shape`, for each of some cases that cover `known`."""
    names = sorted(shape.variables)
    if not names and not (isinstance(shape, Offsets) and len(shape.items) == 1):
        yield Affine(len(shape.sites())), known
    elif names and all(known.span(Affine.of(name)) is not None for name in names) and _few(known, names):
        for point in known.points(names):
            yield from _sizes(reindexed(shape, point), known.fixing(point))
    elif isinstance(shape, Offsets) and _apart(shape.items, known):
        yield sum((span.last - span.first + 1 for span in shape.items), ZERO), known
    else:
        raise _invalid(shape, "the size of this set must be linear in the parameters, or they must have few values")


def _few(known: Conditions, names: list[str]) -> bool:
    return next(islice(known.points(names), MAX_LISTED_VALUES, None), None) is None


def _apart(spans: tuple[Span, ...], known: Conditions) -> bool:
    """Whether no span is reversed, and no two can meet."""

    def can_meet(a: Span, b: Span) -> bool:
        rows = (a.row or ZERO) - (b.row or ZERO)
        return known.plus(rows, -rows, a.last - b.first, b.last - a.first).feasible

    sound = all(known.implies(span.last - span.first + 1) for span in spans)
    return sound and not any(can_meet(a, b) for a, b in combinations(spans, 2))
