"""Writes a DNF or CNF in the notation of `stack`, alone or with the steps that lead to it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from expcalc.analysis.dnf_terms import Terms, listing_budget
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN, Gate
from expcalc.evaluation.dnf.normal_forms import SetFamily, Variable, form_budget, moves
from expcalc.model.affine import Affine
from expcalc.model.filters import Filter, Operation, Pointwise, Shift, Stack
from expcalc.model.validity import dimension


class Working(NamedTuple):
    """The steps that lead to a normal form, as text.

    `stages` defines y1, y2, ... at the site 0. Each of `steps` is a move and a formula that equals the output.
    """

    stages: list[str]
    steps: list[tuple[str, str]]


def stack_filter(terms: Terms, cnf: bool, planar: bool) -> Filter:
    def joined(operation: Operation, parts: Sequence[Filter]) -> Filter:
        return Pointwise(operation, tuple(parts)) if len(parts) > 1 else parts[0]

    sites = {site for term in terms for site in term}
    inputs = {(x, row): Shift(Affine(x), Affine(row) if planar else None) for x, row in sites}
    inner: Operation = "max" if cnf else "min"
    return Stack(joined("min" if cnf else "max", [joined(inner, [inputs[site] for site in term]) for term in terms]))


def stack_text(terms: Terms, cnf: bool, planar: bool) -> str:
    """The text of `stack_filter`, which is far quicker to write than to build."""
    names = {site: _name((0, site), planar) for site in {site for term in terms for site in term}}
    return f"stack({_formula([[names[site] for site in term] for term in terms], cnf)})"


def working(node: Filter, cnf: bool) -> Working:
    network, planar = network_of(node), dimension(node) == 2
    listed = listing_budget()

    def written(form: SetFamily) -> str:
        listed.spend(sum(mask.bit_count() for mask in form.sets))
        terms = sorted(form.listed(), key=lambda term: (len(term), term))
        names = {variable: _name(variable, planar) for variable in form.variables}
        return _formula([[names[variable] for variable in term] for term in terms], form.cnf)

    start = SetFamily(cnf, [(network.output, ORIGIN)], [1])
    steps = [("start", written(start))]
    for move, form in moves(network.gates, start, cnf, form_budget()):
        formula = written(form)
        if formula != steps[-1][1]:  # a lone minimum or maximum is written the same in both forms
            steps.append((f"switch to {'CNF' if form.cnf else 'DNF'}" if move == "switch" else move, formula))
    stages = [
        f"{_name((number, ORIGIN), planar)} = {_definition(network.gates[number], planar)}"
        for number in range(1, network.output + 1)
    ]
    return Working(stages, steps)


def working_text(found: Working) -> str:
    width = max(len(move) for move, _ in found.steps)
    lines = [f"{move:<{width}}  {'=' if i else ' '} {formula}" for i, (move, formula) in enumerate(found.steps)]
    return "\n".join([*found.stages, "", *lines]).lstrip()


def _name(variable: Variable, planar: bool) -> str:
    gate, (x, row) = variable
    return (f"y{gate}" if gate else "x") + (f"[{x}, {row}]" if planar else f"[{x}]")


def _formula(terms: list[list[str]], cnf: bool) -> str:
    if not cnf:
        return " | ".join(" & ".join(term) for term in terms)
    return " & ".join(
        f"({' | '.join(term)})" if len(term) > 1 and len(terms) > 1 else " | ".join(term) for term in terms
    )


def _definition(gate: Gate, planar: bool) -> str:
    names = [_name((tap.gate, tap.offset), planar) for tap in gate.taps]
    if gate.spreads is not None:
        return _formula([names], cnf=gate.k > 1)
    weighted = [
        name if tap.weight == 1 else f"{name} ({tap.weight} times)" for name, tap in zip(names, gate.taps, strict=True)
    ]
    return f"rank {gate.k} of {', '.join(weighted)}"
