"""The base of filters, layers and terms: immutable nodes, of which equal ones are the same object.

Definitions share structure, so a value is a DAG that may be deep, and vast as a tree. Interning makes equality and
hashing take constant time, and `postorder` visits each node once, without recursion.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self, TypeVar, cast, dataclass_transform
from weakref import WeakValueDictionary

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_DEPTH
from expcalc.model.affine import Affine

T = TypeVar("T", bound=Hashable)
_table: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()
_table_lock = threading.RLock()


@dataclass_transform(frozen_default=True, eq_default=False)
class _Interned(type):
    """The metaclass that returns the existing node, if there is one, in place of an equal new one."""

    def __init__(cls, *args: Any) -> None:
        super().__init__(*args)
        dataclass(frozen=True, eq=False, repr=False)(cast(type, cls))

    def __call__(cls, *args: Any, **named: Any) -> Any:
        if not named and (known := _table.get((cls, *args))) is not None:
            return known
        node = super().__call__(*args, **named)
        key = (cls, *node.fields)
        with _table_lock:
            known = _table.get(key)
            if known is None:
                node.measure()
                known = _table[key] = node
        return known


class Node(metaclass=_Interned):
    """An immutable part of a filter, layer or term. Equal nodes are the same object, so `is` compares them.

    Subclasses are frozen dataclasses whose fields are nodes, indices, plain values, or tuples of these.
    """

    __match_args__: ClassVar[tuple[str, ...]]
    children: ClassVar[tuple[Node, ...]]  # these four are set on each node by `measure`
    variables: ClassVar[frozenset[str]]  # the free ones
    depth: ClassVar[int]
    traits: ClassVar[frozenset[Hashable]]  # `own_traits` of this node and of all below it

    @property
    def fields(self) -> tuple[Any, ...]:
        return tuple([getattr(self, name) for name in self.__match_args__])

    def measure(self) -> None:
        parts: list[Node | Affine] = []
        _gather(self.fields, parts)
        children = tuple([part for part in parts if isinstance(part, Node)])
        depth = 1 + max([child.depth for child in children], default=0)
        if depth > MAX_DEPTH:
            raise LimitError(f"definitions are nested past the limit of {MAX_DEPTH:,} levels")
        traits = frozenset(self.own_traits()).union(*[child.traits for child in children])
        vars(self).update(children=children, depth=depth, variables=self.free_variables(parts), traits=traits)

    def free_variables(self, parts: list[Node | Affine]) -> frozenset[str]:
        return frozenset().union(*[part.variables for part in parts])

    def own_traits(self) -> tuple[Hashable, ...]:
        """What a value must agree on with all that goes with it: a source, a dimension 1 or 2, or "iid"."""
        return ()

    def rebuilt(self, change: Callable[[Any], Any]) -> Self:
        """This node with `change` applied to each node and index directly in it."""

        def visit(value: Any) -> Any:
            if isinstance(value, tuple):
                return tuple(map(visit, value))
            return change(value) if isinstance(value, Node | Affine) else value

        return type(self)(*visit(self.fields))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.fields

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.fields)) if self.depth < 9 else '...'})"


def _gather(values: tuple[Any, ...], parts: list[Node | Affine]) -> None:
    for value in values:
        if isinstance(value, tuple):
            _gather(value, parts)
        elif isinstance(value, (Affine, Node)):
            parts.append(value)


def postorder(roots: Iterable[T], children: Callable[[T], Iterable[T]]) -> Iterator[T]:
    """Each item that `roots` reach, once, after its children."""
    seen: set[T] = set()
    path: list[T] = []
    pending = [iter(roots)]
    while pending:
        for item in pending[-1]:
            if item not in seen:
                seen.add(item)
                path.append(item)
                pending.append(iter(children(item)))
                break
        else:
            pending.pop()
            if path:
                yield path.pop()


def walk(*roots: Node) -> Iterator[Node]:
    """Every node in `roots`, once, after its children."""
    return postorder(roots, lambda node: node.children)


def mapped(root: Node, change: Callable[[Node], Node]) -> Any:
    """`root` with `change` applied to each node, after its parts."""
    done: dict[Any, Node] = {}
    for node in walk(root):
        done[node] = change(node.rebuilt(lambda part: done.get(part, part)))
    return done[root]


N = TypeVar("N", bound=Node)


def reindexed(root: N, values: Mapping[str, Affine | int], special: Callable[[Node], Node | None] | None = None) -> N:
    """`root` with `values` in its indices. A term needs `terms.substitute`, which rebuilds `special` nodes."""
    done: dict[Node, Node] = {}

    def change(part: Node | Affine) -> Node | Affine:
        return part.substitute(values) if isinstance(part, Affine) else done.get(part, part)

    def affected(nodes: Iterable[Node]) -> list[Node]:
        return [node for node in nodes if not node.variables.isdisjoint(values)]

    for node in postorder(affected([root]), lambda node: affected(node.children)):
        done[node] = (special and special(node)) or node.rebuilt(change)
    return cast(N, done.get(root, root))
