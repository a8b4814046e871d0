"""Layers: random sequences. Each is a source, or is made from other layers by a filter."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, TypeVar

from expcalc.base.errors import ExpcalcError
from expcalc.model.filters import IDENTITY, Filter, Operation, Pointwise, compose
from expcalc.model.node import Node, postorder

if TYPE_CHECKING:
    import networkx

N = TypeVar("N", bound=Node)


class Layer(Node):
    """The base class of random sequences, on which events are stated."""

    def inputs(self) -> tuple[Layer, ...]:
        return tuple(child for child in self.children if isinstance(child, Layer))


class Source(Layer):
    """An input sequence. It is i.i.d., or else all that is known is that translation keeps its distribution."""

    name: str
    iid: bool = True

    def own_traits(self) -> tuple[Hashable, ...]:
        return (self,)


class Filtered(Layer):
    """The output of `filter` on `layer`."""

    filter: Filter
    layer: Layer


class Combined(Layer):
    """The `max`, `min` or `med` of several layers at each site."""

    operation: Operation
    layers: tuple[Layer, ...]


class NamedLayer(Layer):
    """A layer under the name that a definition gave it."""

    name: str
    layer: Layer


DEFAULT_SOURCE = Source("X")


def layer_graph(layers: Iterable[N], inputs: Callable[[N], Iterable[N]]) -> networkx.DiGraph:
    """The DAG of `layers` and all below them, with an edge from each input to the layer that reads it."""
    import networkx

    graph = networkx.DiGraph()
    for layer in postorder(layers, inputs):
        graph.add_node(layer)
        graph.add_edges_from((below, layer) for below in inputs(layer))
    return graph


def filter_of(layer: Layer) -> Filter:
    """The filter that makes `layer` from its source."""
    made: dict[Layer, Filter] = {}
    for node in postorder([layer], Layer.inputs):
        below = tuple([made[x] for x in node.inputs()])
        if isinstance(node, Filtered):
            made[node] = compose(node.filter, *below)
        else:
            made[node] = Pointwise(node.operation, below) if isinstance(node, Combined) else (*below, IDENTITY)[0]
    return made[layer]


def source_of(*nodes: Node) -> Source | None:
    """The one source that `nodes` rest on, or None if they hold no layer."""
    sources = sorted({x for node in nodes for x in node.traits if isinstance(x, Source)}, key=lambda x: x.name)
    if len(sources) > 1:
        raise ExpcalcError(f"there can be only one source, but here are {sources[0].name} and {sources[1].name}")
    return sources[0] if sources else None
