"""Sums over the sets of placings of any shape, one placing at a time. Most terms cancel, or merge, on the way."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from operator import or_

from flint import fmpz_poly

from expcalc.evaluation.support.forecast import Forecast
from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work, require_memory
from expcalc.model.shapes import Site


def chance_of_some(shape: Sequence[Site], offsets: Sequence[Site], work: Work) -> fmpz_poly:
    """That `shape`, moved by one of `offsets`, has the colour throughout. The variable is the chance for one site."""
    work.spend(len(shape) * len(offsets) // 3)
    numbers: dict[Site, int] = {}
    placings = [
        sum(1 << numbers.setdefault((x + dx, y + dy), len(numbers)) for x, y in shape) for dx, dy in sorted(offsets)
    ]
    ahead = [*accumulate(reversed(placings), or_, initial=0)][::-1]
    # The signed sum for the sets of placings so far, by the part of their union that a later placing can meet.
    terms = {0: fmpz_poly(1)}
    forecast, cost = Forecast(len(placings)), 3 + len(numbers) // 200
    for done, placing in enumerate(placings, 1):
        report(done / len(placings), "adding up the placings of a shape")
        work.spend(len(terms) * cost)
        work.foresee(int(forecast.ahead(len(terms)) * cost))
        require_memory(len(terms) * (500 + 16 * len(numbers)), "a sum over the placings of a shape")
        before, terms, kept = terms, {}, ahead[done]
        for union, weight in before.items():
            added = -weight.left_shift((placing & ~union).bit_count())
            for part, term in ((union & kept, weight), ((union | placing) & kept, added)):
                if part in terms:
                    term += terms.pop(part)
                if term:
                    terms[part] = term
    return 1 - terms[0]
