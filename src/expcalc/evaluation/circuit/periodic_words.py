"""Evaluates events on a periodic signal of lows and highs. Started at a random site, it is a stationary source."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from flint import fmpq

from expcalc.base.errors import BudgetError
from expcalc.base.limits import MAX_SITES
from expcalc.evaluation.circuit.events import Pattern
from expcalc.evaluation.circuit.gates import Gate
from expcalc.evaluation.support.work import Work
from expcalc.model.shapes import Site

MAX_PERIOD = 8 * MAX_SITES


class Word(NamedTuple):
    """One period of a signal of lows and highs. Bit `row * width + x` of `highs` is set where the site is high."""

    width: int
    height: int
    highs: int

    def __str__(self) -> str:
        text = format(self.highs, f"0{self.width * self.height}b")[::-1]
        return "/".join(text[start : start + self.width] for start in range(0, len(text), self.width))


class Torus:
    """Makes and shifts sets of sites in one period, whose edges wrap around. A set is the bits of an integer."""

    def __init__(self, width: int, height: int, work: Work) -> None:
        self.width, self.height, self.size = width, height, width * height
        if self.size > MAX_PERIOD:
            raise BudgetError(f"a periodic word would be past the limit of {MAX_PERIOD:,} sites")
        self._work = work
        self._cost = 1 + self.size // 4000
        self.pay(10)
        self.all = (1 << self.size) - 1
        self._column = int(("0" * (width - 1) + "1") * height, 2) if height > 1 else 1

    def pay(self, passes: int) -> None:
        self._work.spend(self._cost * passes)

    def of(self, sites: Iterable[Site]) -> int:
        result = 0
        for x, row in sites:
            self.pay(1)
            result |= 1 << (row % self.height * self.width + x % self.width)
        return result

    def read(self, sites: int, dx: int, dy: int) -> int:
        """The sites s for which s + (dx, dy) is in `sites`."""
        self.pay(1)
        if dx := dx % self.width:
            stay = (self._column << (self.width - dx)) - self._column
            sites = (sites >> dx) & stay | (sites << (self.width - dx)) & (self.all ^ stay)
        if dy := dy % self.height * self.width:
            sites = sites >> dy | (sites << (self.size - dy)) & self.all
        return sites

    def meeting(self, sites: int, row: int, first: int, last: int) -> int:
        """The sites s for which some site s + (first..last, row) is in `sites`."""
        count, covered = min(last - first + 1, self.width), 1
        while covered < count:
            step = min(covered, count - covered)
            sites |= self.read(sites, step, 0)
            covered += step
        return self.read(sites, first, row)


class WordEvaluator:
    """Runs gates on one periodic word, and finds where and how often an event holds."""

    def __init__(self, word: Word, gates: Sequence[Gate], work: Work) -> None:
        self._torus = Torus(word.width, word.height, work)
        self._highs = {0: word.highs}
        self._doubled: dict[tuple[int, bool], list[int]] = {}
        for number in range(1, len(gates)):
            work.spend(4)
            self._highs[number] = self._gate(gates[number])

    def holds(self, pattern: Pattern) -> int:
        """The phases at which `pattern` holds."""
        result = self._torus.all
        for gate, row, first, last, high in pattern:
            if result:
                result &= self._all_of((gate, row, first, last), high)
        return result

    def frequency(self, pattern: Pattern) -> fmpq:
        return fmpq(self.holds(pattern).bit_count(), self._torus.size)

    def _all_of(self, run: tuple[int, int, int, int], high: bool) -> int:
        """The sites from which a run (gate, row, first, last) is all of one colour."""
        gate, row, first, last = run
        torus, highs = self._torus, self._highs[gate]
        count = min(last - first + 1, torus.width)
        # Entry j is for 2^j sites, and two such stretches cover any run.
        doubled = self._doubled.setdefault((gate, high), [highs if high else torus.all ^ highs])
        level = count.bit_length() - 1
        while len(doubled) <= level:
            doubled.append(doubled[-1] & torus.read(doubled[-1], 1 << (len(doubled) - 1), 0))
        result = torus.read(doubled[level], first, row)
        rest = count - (1 << level)
        return result & torus.read(result, rest, 0) if rest and result else result

    def _gate(self, gate: Gate) -> int:
        everywhere = self._torus.all
        if gate.spreads is not None:
            own = everywhere
            for run in gate.runs:
                own &= self._all_of(run, gate.spreads)
            return own if gate.spreads else everywhere ^ own
        # The weight of the high taps is added up in binary at all sites at once, from a start that makes it carry into
        # the top digit just when it is enough.
        size = gate.total.bit_length()
        start = (1 << size) - (gate.total - gate.k + 1)
        digits = [everywhere * (start >> i & 1) for i in range(size + 1)]
        self._torus.pay(len(gate.taps) * (size // 3))
        for below, offset, weight in gate.taps:
            highs, carry = self._torus.read(self._highs[below], *offset), 0
            for i, digit in enumerate(digits):
                added = highs if weight >> i & 1 else 0
                digits[i], carry = digit ^ added ^ carry, digit & added | carry & (digit | added)
        return digits[size]
