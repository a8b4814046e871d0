"""Decides whether two filters are equal, or one is below the other, on every input."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from flint import fmpq_poly

from expcalc.base.errors import BudgetError
from expcalc.evaluation.bdd import path_sums
from expcalc.evaluation.bdd.build import Diagrams, with_patterns
from expcalc.evaluation.circuit.events import Block
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import inputs_of
from expcalc.evaluation.circuit.periodic_words import Word, WordEvaluator
from expcalc.evaluation.compare.counterexample import Counterexample, Relation
from expcalc.evaluation.stationary import trial_words
from expcalc.evaluation.support.work import ALLOWANCE, Work
from expcalc.model.filters import Filter
from expcalc.model.shapes import Site
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction


def compare_filters(left: Filter, relation: Relation, right: Filter) -> Counterexample | None:
    """An input on which the relation fails, or None. Filters commute with thresholds, so inputs of 0 and 1 decide."""
    builder = GateBuilder()
    outputs = [(Block(builder.add(side), 0, 0, 0, True),) for side in (left, right)]
    if outputs[0] == outputs[1]:
        return None
    gates = builder.gates
    sites = inputs_of(gates, [output[0][:4] for output in outputs])
    xs, rows = zip(*sites, strict=True)
    box = max(xs) - min(xs) + 1, max(rows) - min(rows) + 1
    planar = dimension(left, right) == 2

    def counterexample(highs: set[Site], left_is_high: bool) -> Counterexample:
        named = {f"({x},{row})" if planar else str(x): int((x, row) in highs) for x, row in sites}
        return Counterexample(fmpq_poly([int(left_is_high)]), fmpq_poly([int(not left_is_high)]), input=named)

    def decide(diagrams: Diagrams, functions: list[BDDFunction]) -> Counterexample | None:
        a, b = functions
        # `x.imp_strict(y)` is true where x is low and y is high.
        if relation != ">=" and (above := diagrams.counted(b.imp_strict(a))).satisfiable():
            return counterexample(path_sums.highs_of_an_input(diagrams, above), True)
        if relation != "<=" and (below := diagrams.counted(a.imp_strict(b))).satisfiable():
            return counterexample(path_sums.highs_of_an_input(diagrams, below), False)
        return None

    def try_word(word: Word, work: Work) -> Counterexample | None:
        reading = WordEvaluator(word, gates, work)
        a, b = (reading.holds(output) for output in outputs)
        phases = {"=": a ^ b, "<=": a & ~b, ">=": b & ~a}[relation]
        if not phases:
            return None
        phase = phases.bit_length() - 1
        dy, dx = divmod(phase, word.width)
        letters = str(word).split("/")
        highs = {(x, y) for x, y in sites if letters[(y + dy) % word.height][(x + dx) % word.width] == "1"}
        return counterexample(highs, bool(a >> phase & 1))

    try:
        return with_patterns(gates, outputs, decide, Work(ALLOWANCE * 3 // 4))
    except BudgetError:
        # A diagram that is too large leaves a law unproved, but an input can still refute it.
        work = Work(ALLOWANCE // 4)
        with suppress(BudgetError):
            for word in trial_words.random_words(gates, box):
                if found := try_word(word, work):
                    return found
        raise
