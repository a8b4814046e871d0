"""The probability of an event on an i.i.d. source, by the method that suits it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq, fmpq_poly, fmpz

from expcalc.base.advice import suggesting_simulation, worded
from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import MAX_SITES
from expcalc.evaluation.algebra.univariate import Value, total
from expcalc.evaluation.automata import passes
from expcalc.evaluation.automata.states import Automaton, TooManyStates
from expcalc.evaluation.bdd.cases import cases_on
from expcalc.evaluation.bdd.managers import MAX_VARIABLES
from expcalc.evaluation.circuit.events import Block, Pattern, at_origin, on_fewer_layers, pattern_of, under_long_stage
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import Gate, ancestors, extents, inputs_of
from expcalc.evaluation.iid import any_filter
from expcalc.evaluation.run_lengths.cascade import Cascade, Stage, stages_of
from expcalc.evaluation.support.work import Work, require_degree
from expcalc.model.terms import Event

METHODS = ("auto", "runs", "diagram", "exclusion")
NARROW = 24  # sites that a cascade reads, up to which its diagrams are small whatever the event
LONG = 100  # sites of an event, from which on a narrow cascade a diagram is faster, unless run lengths are at hand
WIDE = 100  # sites that a cascade reads, from which a filter of its output is split into cases
MAX_CASES = 20_000  # one-layer events that a joint event may turn into
SMALL_WINDOW = 64  # sites, below which a long event is read by an automaton if that has few states
KEPT_CASCADES = 8
SMALL_BITS = 4_000  # of a value that is worth keeping for the other terms of a sum


class Probabilities:
    """Finds the probabilities of events, as polynomials in p, or with `at` as their values there.

    Events share the gates and run lengths of their layers.
    """

    def __init__(self, method: str, work: Work, at: fmpq | None = None) -> None:
        if method not in METHODS:
            raise ExpcalcError(f"there is no method {method!r}", hint=f"choose from {', '.join(METHODS)}")
        self._method = method
        self._work = work
        self._at = at
        self.p = Value(fmpq_poly(1), work, shift=1) if at is None else Value.constant(at, work)
        self.q = Value.constant(1, work) + -self.p
        self._cascades: dict[tuple[Stage, ...], Cascade] = {}
        self._forget_gates()

    def _forget_gates(self) -> None:
        self._builder = GateBuilder()
        self._gates = self._builder.gates
        self._extents = [(0, 0)]
        self._small: dict[Pattern, Value] = {}
        self._stages: dict[int, tuple[Stage, ...] | None] = {}

    def of(self, event: Event) -> Value:
        with suggesting_simulation():
            return self._of(event)

    def _of(self, event: Event) -> Value:
        if self._method == "exclusion":
            from expcalc.evaluation.dnf.exclusion import probability

            return self._value(probability(event))
        if self._builder.size > MAX_SITES // 20:
            self._forget_gates()  # the limits on size are for one event, not for all the terms of a sum
        if self._method == "auto" and (unfolded := under_long_stage(event)) and self._suits_automaton(unfolded[0]):
            value = self._of(unfolded[0])
            return value if unfolded[1] else Value.constant(1, self._work) + -value
        before = self._builder.size, len(self._gates)
        pattern = pattern_of(event, self._builder)
        self._work.spend(30 + 3 * (self._builder.size - before[0]) + 20 * (len(self._gates) - before[1]))
        self._extents = extents(self._gates, 0, self._extents)
        if pattern is None:
            return Value.constant(0, self._work)
        if self._method == "diagram":
            return Value(any_filter.chance_by_oxidd(pattern, self._gates, self._at, self._work), self._work)
        return self._product(pattern)

    def _suits_automaton(self, event: Event) -> bool:
        """Run lengths are the better way to the polynomial of a cascade."""
        gate = self._builder.add(event.parts[0].layer)
        self._extents = extents(self._gates, 0, self._extents)
        return self._is_small(gate) and (self._at is not None or self._cascade_of(gate) is None)

    def _is_small(self, gate: int) -> bool:
        return self._extents[gate][1] - self._extents[gate][0] < SMALL_WINDOW

    def _product(self, pattern: Pattern) -> Value:
        self._work.spend(10 + 5 * len(pattern))
        if all(block.gate == 0 for block in pattern):
            highs = sum(block.size for block in pattern if block.high)
            return self.p ** (sum(block.size for block in pattern) - highs) * self.q**highs
        result = Value.constant(1, self._work)
        for group, count in Counter(map(at_origin, self._independent_groups(pattern))).items():
            value = self._small.get(group) or self._connected(group)
            if value.poly.length() * value.bits < SMALL_BITS:
                self._small[group] = value
            result = result * value**count
        return result

    def _independent_groups(self, pattern: Pattern) -> Iterator[Pattern]:
        """Blocks read disjoint inputs if the columns that they reach are apart."""
        group: list[Block] = []
        end = 0
        for block in sorted(pattern, key=lambda block: block.first + self._extents[block.gate][0]):
            left, right = self._extents[block.gate]
            if group and block.first + left > end:
                yield tuple(sorted(group))
                group = []
            end = max(end, block.last + right) if group else block.last + right
            group.append(block)
        yield tuple(sorted(group))

    def _connected(self, pattern: Pattern) -> Value:
        top = pattern[-1].gate
        if top == 0:
            return self._product(pattern)
        gate, forced = self._gates[top], self._method == "runs"
        one_line = pattern[0][:2] == pattern[-1][:2]
        are_cascades = all(self._cascade_of(block.gate) is not None for block in pattern)
        if not forced and (value := self._by_automaton(pattern, are_cascades)):
            return value
        if are_cascades:
            stages = self._cascade_of(top) or ()
            wide = any(self._extents[block.gate][1] - self._extents[block.gate][0] > NARROW for block in pattern)
            span = pattern[-1].last - pattern[0].first
            few_blocks = len(pattern) <= 8 and (stages in self._cascades or span < LONG)
            if one_line and (forced or wide or few_blocks or span > MAX_VARIABLES // 2):
                return self._by_runs(stages, pattern)
            if (forced or wide) and (cases := self._one_line_cases(pattern)) is not None:
                products = (Value.constant(n, self._work) * self._product(case) for case, n in cases.items() if n)
                return total(products, Value.constant(0, self._work))
        if forced:
            raise ExpcalcError(
                "run lengths need cascades of dilations and erosions by intervals, and a joint event must be short",
                hint=worded(flag="--method diagram", python='method="diagram"') + " takes any event",
            )
        if len(pattern) == pattern[0].size == 1 and (low := self._by_composition(gate)):
            return Value.constant(1, self._work) + -low if pattern[0].high else low
        if (paths := self._cases_on_a_cascade(pattern)) is not None:
            return total(map(self._product, paths), Value.constant(0, self._work))
        return Value(any_filter.chance(pattern, self._gates, self._at, self._work), self._work)

    def _by_automaton(self, pattern: Pattern, are_cascades: bool) -> Value | None:
        span = max(block.last for block in pattern) - min(block.first for block in pattern)
        if span < LONG or (are_cascades and self._at is None) or not all(self._is_small(x.gate) for x in pattern):
            return None
        used = ancestors(self._gates, {block.gate for block in pattern})
        if any(block.row for block in pattern) or any(run[1] for gate in used for run in self._gates[gate].runs):
            return None
        with suppress(TooManyStates):
            automaton = Automaton(pattern, self._gates, self._extents, self._work)
            return Value(passes.chance(automaton, self._at, self._work), self._work)
        return None

    def _by_composition(self, gate: Gate) -> Value | None:
        """The chance of a low site, if the taps of `gate` are on one gate and read no input in common."""
        below = gate.taps[0].gate
        if below != gate.taps[-1].gate or gate.total != len(gate.taps):
            return None
        if below == 0:
            return self._value(_rank_transfer(gate, self._work))
        each = len(inputs_of(self._gates, [(below, 0, 0, 0)]))
        if len(inputs_of(self._gates, gate.runs)) != each * len(gate.taps):
            return None
        inner, result = self._product((Block(below, 0, 0, 0, False),)), Value.constant(0, self._work)
        for coefficient in reversed(_rank_transfer(gate, self._work).coeffs()):
            result = result * inner + Value.constant(coefficient, self._work)
        return result

    def _cases_on_a_cascade(self, pattern: Pattern) -> list[Pattern] | None:
        """For a small filter of the output of one wide cascade, whose diagram would be far larger."""
        tops = {block.gate for block in pattern}
        if all(self._extents[gate][1] - self._extents[gate][0] < WIDE for gate in tops):
            return None
        upper = {gate for gate in ancestors(self._gates, tops) if self._cascade_of(gate) is None}
        layer, *others = tops.union(run[0] for gate in upper for run in self._gates[gate].runs) - upper
        width = self._extents[layer][1] - self._extents[layer][0]
        if others or not upper or width < WIDE:
            return None
        return cases_on(layer, pattern, self._gates, width // 2, self._work)

    def _cascade_of(self, gate: int) -> tuple[Stage, ...] | None:
        if gate not in self._stages:
            self._work.spend(gate)
            self._stages[gate] = stages_of(self._gates, gate)
        return self._stages[gate]

    def _one_line_cases(self, pattern: Pattern) -> Counter[Pattern] | None:
        """A joint event as a signed sum of events on one row of one layer, if few will do."""
        cases: Counter[Pattern] = Counter()
        pending, made = [(1, pattern)], 0
        while pending:
            sign, case = pending.pop()
            if not case or case[-1].gate == 0 or case[0][:2] == case[-1][:2]:
                cases[at_origin(case)] += sign
                continue
            simpler = on_fewer_layers(case, self._gates, MAX_CASES - made)
            if simpler is None:
                return None
            made += len(simpler)
            self._work.spend(5 * (len(simpler) + 1) * (len(case) + 2))
            pending += [(sign * factor, blocks) for factor, blocks in simpler]
        return cases

    def _by_runs(self, stages: tuple[Stage, ...], pattern: Pattern) -> Value:
        require_degree(sum(stage.radius for stage in stages) + pattern[-1].last - pattern[0].first + 1)
        cascade = self._cascades.pop(stages, None) or Cascade(stages, self._work, self._at)
        self._cascades[stages] = cascade
        if len(self._cascades) > KEPT_CASCADES:
            del self._cascades[next(iter(self._cascades))]
        return Value(cascade.probability(pattern), self._work)

    def _value(self, poly: fmpq_poly) -> Value:
        if self._at is None:
            return Value(poly, self._work)
        return Value.constant(self._work.value(poly, self._at), self._work)


def _rank_transfer(gate: Gate, work: Work) -> fmpq_poly:
    """The chance that at least k of n independent sites are low: the sum of (-1)^(j-k) C(j-1, k-1) C(n, j) p^j."""
    n, k = len(gate.taps), gate.k
    require_degree(n)
    work.spend_on_product(n, 2 * n)
    coefficients = [fmpz(0)] * k + [fmpz.bin_uiui(n, k)]
    for j in range(k, n):
        coefficients.append(-coefficients[-1] * (j * (n - j)) // ((j - k + 1) * (j + 1)))
    return fmpq_poly(coefficients)
