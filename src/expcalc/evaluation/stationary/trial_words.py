"""Guesses periodic signals on which a false claim is likely to fail. Nothing rests on a guess: each is evaluated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, product
from random import Random

from expcalc.evaluation.circuit.events import Pattern, tidy
from expcalc.evaluation.circuit.gates import Gate, ancestors
from expcalc.evaluation.circuit.periodic_words import Torus, Word
from expcalc.evaluation.support.work import Work

LONGEST_RUN = 100_000
NOISE_SIDE = 1_000
RANDOM_WORDS = 200  # of each kind


def short_words(sites: int, planar: bool) -> Iterator[Word]:
    """All with at most so many sites, the shortest first. Of a word's rotations within one row, only one is given."""
    for size in range(1, sites + 1):
        for height in (h for h in range(1, size + 1 if planar else 2) if size % h == 0):
            for letters in map("".join, product("01", repeat=size)):
                if height > 1 or all(letters < letters[i:] + letters[:i] for i in range(1, size)):
                    yield Word(size // height, height, int(letters[::-1], 2))


def stretched(pattern: Pattern, extra: int) -> Pattern | None:
    """`pattern` with its longest block `extra` sites longer, and all that follows moved along."""
    end = max(pattern, key=lambda block: block.size).last
    blocks = [
        b._replace(first=b.first + extra * (b.first > end), last=b.last + extra * (b.last >= end)) for b in pattern
    ]
    return tidy(block for block in blocks if block.size > 0)


def words_showing(pattern: Pattern, gates: Sequence[Gate], box: tuple[int, int], work: Work) -> Iterator[Word]:
    """Words on which `pattern` is likely to hold somewhere. `box` is as wide and high as all that any event reads."""
    width, height = box
    for size in ((width, height), (2 * width, 2 * height - 1)):
        torus = Torus(*size, work)
        wanted: defaultdict[int, list[int]] = defaultdict(lambda: [0, 0])  # by gate, the low and the high sites
        for number, row, first, last, high in pattern:
            wanted[number][high] |= torus.meeting(1, -row, -last, -first)
        for number in reversed(ancestors(gates, list(wanted))):
            gate = gates[number]
            for below, row, first, last in gate.runs:
                spread = [torus.meeting(sites, -row, -last, -first) for sites in wanted[number]]
                # A colour that spreads is forced on all taps, and the other takes the taps that are left.
                own = bool(gate.spreads)
                wanted[below][own] |= spread[own] & ~(spread[not own] if gate.spreads is None else 0)
                wanted[below][not own] |= spread[not own] & ~spread[own] & ~wanted[below][own]
        lows, highs = wanted[0]
        yield Word(*size, highs)
        yield Word(*size, torus.all & ~lows)


def random_words(gates: Sequence[Gate], box: tuple[int, int], lengths: Sequence[int] = ()) -> Iterator[Word]:
    """In turn, runs about as long as the stages or `lengths`, and noise around `box`. Always the same words."""
    radii = [last - first for gate in gates for _, _, first, last in gate.runs]
    runs = _words_of_runs([box[0], *lengths, *radii], RANDOM_WORDS)
    noise = _noise(min(2 * box[0], NOISE_SIDE), min(2 * box[1] - 1, NOISE_SIDE), RANDOM_WORDS)
    return chain.from_iterable(zip(runs, noise, strict=True))


def _words_of_runs(lengths: Sequence[int], count: int) -> Iterator[Word]:
    """Words of a few runs, each about as long as one of `lengths`, or a sum or difference of two."""
    random = Random(0)
    choices = sorted({0, 1, *(length for length in lengths if length < LONGEST_RUN)})

    def length() -> int:
        other = random.choice((0, 0, 1, -1)) * random.choice(choices)
        return max(1, abs(random.choice(choices) + other) + random.choice((-1, 0, 0, 1, 2)))

    for attempt in range(count):
        letters = "".join(letter * length() for letter in "01" * (1 + attempt % 4))
        yield Word(len(letters), 1, int(letters[::-1], 2))


def _noise(width: int, height: int, count: int) -> Iterator[Word]:
    """Words of independent sites, in turn even, mostly low and mostly high."""
    random, size = Random(0), width * height
    for attempt in range(count):
        highs = random.getrandbits(size)
        for _ in range(attempt // 2 % 4):
            highs &= random.getrandbits(size)
        yield Word(width, height, highs ^ ((1 << size) - 1) if attempt % 2 else highs)
