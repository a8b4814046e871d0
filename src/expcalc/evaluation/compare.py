"""Deciding a relation between two terms, or two filters, that have no free variables."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq_poly

from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.base.rationals import fraction
from expcalc.evaluation.algebra.sign_on_unit_interval import negative_point
from expcalc.evaluation.bdd import path_sums
from expcalc.evaluation.bdd.build import Diagrams, with_patterns
from expcalc.evaluation.circuit.events import Block
from expcalc.evaluation.circuit.gates import GateBuilder, inputs_of
from expcalc.evaluation.circuit.periodic_words import Word, WordEvaluator
from expcalc.evaluation.iid.evaluate import evaluate_together
from expcalc.evaluation.stationary import trial_words
from expcalc.evaluation.stationary.decide import StationaryClaim
from expcalc.evaluation.stationary.event_polynomials import Mixture, Unknowns
from expcalc.evaluation.support.work import ALLOWANCE, Work
from expcalc.model.filters import Filter
from expcalc.model.layers import source_of
from expcalc.model.shapes import Site
from expcalc.model.terms import Term, needs_iid
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction


@dataclass(frozen=True)
class Counterexample:
    """The values of the two sides: polynomials in p on an i.i.d. source, and else constants.

    `p` is where an inequality fails. `word` is one period of a stationary source, "0" for low and "1" for high, with
    rows parted by "/", or a mixture such as "0 or 1, each with chance 1/2". `input` gives filters 0 or 1 at each site.
    """

    left: fmpq_poly
    right: fmpq_poly
    p: Fraction | None = None
    word: str | None = None
    input: dict[str, int] | None = None


def compare(left: Term | Filter, relation: str, right: Term | Filter) -> Counterexample | None:
    """None if `left relation right` is decided to be true. Raises `BudgetError` if it cannot be decided."""
    if relation not in ("=", "<=", ">="):
        raise ExpcalcError(f"there is no relation {relation!r}", hint="choose from =, <= and >=")
    if isinstance(left, Filter) and isinstance(right, Filter):
        return _compare_filters(left, relation, right)
    if not (isinstance(left, Term) and isinstance(right, Term)):
        raise ExpcalcError("a filter can be compared only with a filter, and an expression with an expression")
    source = source_of(left, right)
    if source and not source.iid:
        if needs_iid(left, right):
            raise ExpcalcError(f"p, q and phi have no meaning on the stationary source {source.name}")
        return _compare_stationary(left, relation, right)
    work = Work()
    a, b = evaluate_together([left, right], "auto", work)
    if relation == "=":
        return None if a == b else Counterexample(a, b)
    p = negative_point(b - a if relation == "<=" else a - b, work)
    return None if p is None else Counterexample(a, b, p=fraction(p))


def _compare_stationary(left: Term, relation: str, right: Term) -> Counterexample | None:
    work = Work(ALLOWANCE // 2)
    events = Unknowns([left, right], work)
    lesser, greater = events.polynomials[:: -1 if relation == ">=" else 1]
    mixture = StationaryClaim(greater + -lesser, relation == "=", events, work).refutation()
    if mixture is None:
        return None
    a, b = (events.value(polynomial, mixture, Work()) for polynomial in events.polynomials)
    return Counterexample(fmpq_poly([a]), fmpq_poly([b]), word=_described(mixture))


def _described(mixture: Mixture) -> str:
    if len(mixture) == 1:
        return str(mixture[0][0])
    if len({chance for _, chance in mixture}) == 1:
        return " or ".join(str(word) for word, _ in mixture) + f", each with chance {mixture[0][1]}"
    return " or ".join(f"{word} with chance {chance}" for word, chance in mixture)


def _compare_filters(left: Filter, relation: str, right: Filter) -> Counterexample | None:
    """Stack filters commute with thresholds, so inputs of 0 and 1 decide."""
    lowering = GateBuilder()
    outputs = [(Block(lowering.add(side), 0, 0, 0, True),) for side in (left, right)]
    if outputs[0] == outputs[1]:
        return None
    gates = lowering.gates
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
