"""Proves a claim for every stationary source, or refutes it by a periodic signal or a mixture of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, combinations, count, product

from flint import fmpq, fmpq_mat

from expcalc.base.errors import BudgetError
from expcalc.evaluation.algebra.multivariate import Multivariate, linear_polynomial
from expcalc.evaluation.circuit.periodic_words import Torus, Word
from expcalc.evaluation.stationary import trial_words
from expcalc.evaluation.stationary.de_bruijn import negative_cycle
from expcalc.evaluation.stationary.event_polynomials import Mixture, Unknowns, alone
from expcalc.evaluation.stationary.zero_test import Indicators
from expcalc.evaluation.support.work import ALLOWANCE, Work

GUESSING = ALLOWANCE // 6  # for each round of guesses
SMALL_BOX = 16  # sites that events read, up to which deciding is quicker than guessing
QUICK_CYCLE_WIDTH = 12
MAX_CYCLE_WIDTH = 18
EVENTS_TO_IMITATE = 12  # from each end of a sum, and from its middle
WORDS_TO_MIX = 12
UNCONFIRMED = "a counterexample on a stationary source could not be confirmed"


class StationaryClaim:
    """Decides whether the polynomial `gap` is 0 on every stationary source, or with `equation` false at least 0."""

    def __init__(self, gap: Multivariate, equation: bool, events: Unknowns, work: Work) -> None:
        self._gap = gap
        self._equation = equation
        self._events = events
        self._work = work
        self._used = gap.unknowns
        self._tried: list[Word] = []
        boxes = [events.boxes[i] for i in self._used]
        self._width, self._height = (max((b.greatest[k] - b.least[k] for b in boxes), default=0) + 1 for k in (0, 1))

    def refutation(self) -> Mixture | None:
        """None only if the claim is proved."""
        if not self._gap.terms:
            return None
        found = self._guess(self._short_words(4))
        if not found and self._width * self._height > SMALL_BOX:
            work = Work(3 * GUESSING)
            found = self._guess(self._likely_words(work), work)
        if found:
            return found
        try:
            found = self._decide_equation() if self._equation else self._decide_inequality()
        except BudgetError:
            found = self._guess(self._other_words()) or self._mix_two()
            if not found:
                raise
        if found is None:
            return None
        if not self._fails(found, Work()):
            raise BudgetError(UNCONFIRMED)
        length = found[0][0].width * found[0][0].height if len(found) == 1 else 9
        return self._guess(self._short_words(min(length - 1, 8))) or found

    def _fails(self, mixture: Mixture, work: Work) -> bool:
        gap = self._events.value(self._gap, mixture, work)
        return bool(gap != 0 if self._equation else gap < 0)

    # Guesses, which can only refute.

    def _guess(self, words: Iterable[Word], work: Work | None = None) -> Mixture | None:
        work = work or Work(GUESSING)
        with suppress(BudgetError):
            for word in words:
                if len(self._tried) < WORDS_TO_MIX and word not in self._tried:
                    self._tried.append(word)
                if self._fails(alone(word), work):
                    return alone(word)
        return None

    def _mix_two(self) -> Mixture | None:
        """A claim that is not linear may hold of two words and yet fail for their mixture."""
        work = Work(GUESSING)
        pairs = combinations(self._tried if self._gap.degree > 1 else [], 2)
        with suppress(BudgetError):
            for (a, b), chance in product(pairs, (fmpq(1, 2), fmpq(1, 10), fmpq(9, 10))):
                if self._fails([(a, chance), (b, 1 - chance)], work):
                    return [(a, chance), (b, 1 - chance)]
        return None

    def _short_words(self, sites: int) -> Iterator[Word]:
        return trial_words.short_words(sites, planar=self._height > 1)

    def _likely_words(self, work: Work) -> Iterator[Word]:
        # In a long sum the first and last terms are the likeliest to be wrong.
        used, few = self._used, EVENTS_TO_IMITATE
        ends = chain.from_iterable(zip(used[: -few - 1 : -1], used[:few], strict=True))
        for i in dict.fromkeys(chain(ends, used[:: len(used) // few + 1])):
            # A term that is missing from a sum differs from its neighbour by a site.
            for extra in (0, 1, -1):
                if pattern := trial_words.stretched(self._events.patterns[i], extra):
                    box = self._width + max(extra, 0), self._height
                    yield from trial_words.words_showing(pattern, self._events.gates, box, work)

    def _other_words(self) -> Iterator[Word]:
        yield from self._short_words(6)
        lengths = [block.size for i in self._used for block in self._events.patterns[i]]
        yield from trial_words.random_words(self._events.gates, (self._width, self._height), lengths)

    # Decisions, whose None is a proof.

    @cached_property
    def _indicators(self) -> Indicators:
        return Indicators(self._events.gates, {i: self._events.patterns[i] for i in self._used}, self._work)

    def _word_against(self, polynomial: Multivariate) -> Word | None:
        """A word on which a linear polynomial is not 0, or None if it is 0 on every stationary source."""
        highs = self._indicators.unbalanced_inputs(*polynomial.linear_parts())
        if highs is None:
            return None
        spans = [max(axis) - min(axis) for axis in zip(*highs, strict=True)] or [0, 0]
        # The last margin keeps every event from seeing two periods at once, and the others may give a shorter word.
        for margin in (*(m for m in (1, 2, 3, 4, 6, 8) if m < self._width), max(self._width, self._height)):
            torus = Torus(spans[0] + min(margin, self._width), spans[1] + min(margin, self._height), self._work)
            for sites in (highs, highs[1:], []):
                word = Word(torus.width, torus.height, torus.of(sites))
                if self._events.value(polynomial, alone(word), self._work):
                    return word
        raise BudgetError(UNCONFIRMED)

    def _decide_equation(self) -> Mixture | None:
        if self._gap.degree <= 1:
            word = self._word_against(self._gap)
            return None if word is None else alone(word)
        # The values that the events can take together form a convex set. A polynomial vanishes on it exactly when it
        # vanishes on its affine hull, which some words span. So write it in the chances of all but the first of those.
        words, points = self._spanning_words()
        others = list(enumerate(points[1:], 1))
        events = {i: linear_polynomial(x, [(k, p[i] - x) for k, p in others], self._work) for i, x in points[0].items()}
        in_chances = self._gap.at(events.__getitem__, lambda number: Multivariate.constant(number, self._work))
        if not in_chances.terms:
            return None
        # Fix the chances one by one, each at the first value that leaves the polynomial not zero.
        chances: dict[int, fmpq] = {}
        for k, _ in others:
            for chance in chain([fmpq(0)], (fmpq(1, n) for n in count(len(words)))):
                if (rest := in_chances.given(k, chance)).terms:
                    chances[k], in_chances = chance, rest
                    break
        chances = {0: 1 - sum(chances.values(), fmpq(0)), **chances}
        return self._guess(words) or self._mix_two() or [(words[k], chance) for k, chance in chances.items() if chance]

    def _spanning_words(self) -> tuple[list[Word], list[dict[int, fmpq]]]:
        """Words, with the events' values on each, such that any linear relation true of them is true of all sources."""
        words: list[Word] = []
        points: list[dict[int, fmpq]] = []
        word: Word | None = Word(1, 1, 0)
        while word is not None:
            words.append(word)
            points.append(self._events.frequencies(alone(word), self._used, self._work))
            self._work.spend(len(points) * len(self._used) * (2 + len(points) // 20))
            relations = _orthogonal([[fmpq(1), *point.values()] for point in points])
            polynomials = (
                linear_polynomial(r[0], list(zip(self._used, r[1:], strict=True)), self._work) for r in relations
            )
            word = next((word for word in map(self._word_against, polynomials) if word is not None), None)
        return words, points

    def _decide_inequality(self) -> Mixture | None:
        if all(coefficient > 0 for coefficient in self._gap.terms.values()):
            return None
        linear, flat = self._gap.degree <= 1, self._height == 1
        if linear and flat and self._width <= QUICK_CYCLE_WIDTH:
            return self._by_cycles()
        if (linear and self._holds_pointwise()) or self._decide_equation() is None:
            return None
        if linear and flat and self._width <= MAX_CYCLE_WIDTH:
            return self._by_cycles()
        raise BudgetError("this inequality on a stationary source could be neither proved nor refuted")

    def _holds_pointwise(self) -> bool:
        """On every input, with the events placed as they are written, or lined up at either corner."""
        lined_up = [[(-box[corner][0], -box[corner][1]) for box in self._events.boxes] for corner in (0, 1)]
        placings = (self._events.written_at, *lined_up)
        return any(self._indicators.never_negative(*self._gap.linear_parts(), shifts) for shifts in placings)

    def _by_cycles(self) -> Mixture | None:
        constant, coefficients = self._gap.linear_parts()
        events = [(self._events.patterns[i], self._events.boxes[i].least[0], c) for i, c in coefficients]
        word = negative_cycle(self._events.gates, [((), 0, constant), *events], self._width, self._work)
        return None if word is None else alone(word)


def _orthogonal(rows: list[list[fmpq]]) -> Iterator[list[fmpq]]:
    """A basis of the vectors that are orthogonal to all of `rows`."""
    echelon, rank = fmpq_mat(rows).rref()
    size = len(rows[0])
    pivots = [next(j for j in range(size) if echelon[i, j]) for i in range(rank)]
    for free in sorted(set(range(size)) - set(pivots)):
        relation = [fmpq(int(j == free)) for j in range(size)]
        for i, pivot in enumerate(pivots):
            relation[pivot] = -echelon[i, free]
        yield relation
