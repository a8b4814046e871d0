"""Writes an event on a small filter as disjoint events on the layer that the filter reads."""

from __future__ import annotations

from collections.abc import Sequence

from expcalc.evaluation.bdd.build import diagram_of
from expcalc.evaluation.circuit.events import Block, Pattern, tidy
from expcalc.evaluation.circuit.gates import Gate, ancestors, inputs_of
from expcalc.evaluation.support.work import Work

MOST_SITES = 16


def cases_on(layer: int, pattern: Pattern, gates: Sequence[Gate], most: int, work: Work) -> list[Pattern] | None:
    """`pattern` must read the input only through the gate `layer`. None unless `most` cases in one row will do."""
    used = set(ancestors(gates, {block.gate for block in pattern}))
    work.spend(len(gates) + sum(len(gates[number].taps) for number in used if number > layer))
    # With that gate as the input, each case is a path of the diagram.
    upper = [_reading_input(gate, layer) if k > layer and k in used else gate for k, gate in enumerate(gates)]
    blocks = tuple(block._replace(gate=0) if block.gate == layer else block for block in pattern)
    sites = inputs_of(upper, [block[:4] for block in blocks])
    if len(sites) > MOST_SITES or len({row for _, row in sites}) > 1:
        return None
    diagrams, root = diagram_of(upper, blocks, work)
    cases: list[Pattern] = []
    pending = [(root, list[Block]())]
    while pending and len(cases) <= most:
        node, path = pending.pop()
        work.spend(5)
        if branches := node.cofactors():
            x, row = diagrams.sites[node.node_var() or 0]
            pending += [(branches[not high], [*path, Block(layer, row, x, x, high)]) for high in (False, True)]
        elif node.valid():
            cases.append(tidy(path) or ())
    return cases if len(cases) <= most else None


def _reading_input(gate: Gate, layer: int) -> Gate:
    return Gate(gate.k, tuple(sorted(tap._replace(gate=0) if tap.gate == layer else tap for tap in gate.taps)))
