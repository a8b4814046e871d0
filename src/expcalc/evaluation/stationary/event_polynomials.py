"""Terms on a stationary source, as polynomials in their events."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.algebra.multivariate import Multivariate
from expcalc.evaluation.circuit.events import Pattern, at_origin, pattern_of
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import extents
from expcalc.evaluation.circuit.periodic_words import Word, WordEvaluator
from expcalc.evaluation.iid.term_interpreter import Arithmetic
from expcalc.evaluation.support.work import Work
from expcalc.model.shapes import Site
from expcalc.model.terms import Chance, Event, Term

Mixture = list[tuple[Word, fmpq]]  # each word with its chance


class Box(NamedTuple):
    """The corners of a rectangle around the inputs that an event reads."""

    least: Site
    greatest: Site


class Unknowns:
    """Writes terms as polynomials in which each event is an unknown.

    Events are numbered as they come, and translates of one event share a number.
    """

    def __init__(self, terms: Iterable[Term], work: Work) -> None:
        self._work = work
        self._builder = GateBuilder()
        self._numbers: dict[Pattern, int] = {}
        self.written_at: list[Site] = []  # each pattern is moved to the origin, from here
        arithmetic = Arithmetic(lambda number: Multivariate.constant(number, work), self._unknown, "auto", work)
        self.polynomials = arithmetic.values(*terms)
        self.gates = self._builder.gates
        self.patterns = list(self._numbers)
        columns, rows = extents(self.gates, 0), extents(self.gates, 1)
        self.boxes = [
            Box(
                (min(b.first + columns[b.gate][0] for b in blocks), min(b.row + rows[b.gate][0] for b in blocks)),
                (max(b.last + columns[b.gate][1] for b in blocks), max(b.row + rows[b.gate][1] for b in blocks)),
            )
            for blocks in self.patterns
        ]

    def frequencies(self, mixture: Mixture, events: Iterable[int], work: Work) -> dict[int, fmpq]:
        readings = [(WordEvaluator(word, self.gates, work), chance) for word, chance in mixture]
        values = {i: sum((r.frequency(self.patterns[i]) * chance for r, chance in readings), fmpq(0)) for i in events}
        work.spend(4 * len(values) * len(mixture))
        return values

    def value(self, polynomial: Multivariate, mixture: Mixture, work: Work) -> fmpq:
        return polynomial.value(self.frequencies(mixture, polynomial.unknowns, work).__getitem__, work)

    def _unknown(self, term: Chance | Event) -> Multivariate:
        if isinstance(term, Chance):
            raise ExpcalcError("p and q have no meaning on a stationary source")
        before = self._builder.size
        pattern = pattern_of(term, self._builder)
        self._work.spend(30 + 3 * (self._builder.size - before) + 5 * len(pattern or ()))
        if not pattern:
            return Multivariate.constant(fmpq(0 if pattern is None else 1), self._work)
        number = self._numbers.setdefault(at_origin(pattern), len(self._numbers))
        if number == len(self.written_at):
            self.written_at.append((pattern[0].first, pattern[0].row))
        return Multivariate.unknown(number, self._work)


def alone(word: Word) -> Mixture:
    return [(word, fmpq(1))]
