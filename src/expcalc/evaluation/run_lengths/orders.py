"""The fewest inputs of one colour that can give that colour to the output of a cascade.

All other inputs have the other colour, and are free. So it is enough to know, after each stage, the price of a run of
each length: `prices[k]` is the fewest inputs that make a run of more than k sites.
"""

from __future__ import annotations

from collections.abc import Sequence

from expcalc.evaluation.support.progress import report
from expcalc.evaluation.support.work import Work


def fewest_sites(stages: Sequence[tuple[bool, int]], high: bool, work: Work) -> int:
    """Each stage is the colour whose runs it shortens, and by how much."""
    needed = [1]  # how many lengths the later stages read, from the last stage backwards
    for shortened, radius in reversed(stages):
        needed.append(needed[-1] + radius if shortened == high else max(1, needed[-1] - radius))
    work.spend(5 * len(stages) + sum(needed) // 20)
    prices = list(range(1, needed.pop() + 1))
    gap = 1  # the shortest run of the other colour
    for done, ((shortened, radius), count) in enumerate(zip(stages, reversed(needed), strict=True)):
        report(done / len(stages), "run lengths, stage by stage")
        if shortened == high:
            prices, gap = prices[radius:], gap + radius
        elif gap > radius:
            prices, gap = ([prices[0]] * radius + prices)[:count], gap - radius
        else:
            prices, gap = _joined(prices, radius, count, work), 1
    return prices[0]


def _joined(prices: list[int], radius: int, count: int, work: Work) -> list[int]:
    """The first `count` prices once runs grow by `radius` and can join. It is a knapsack problem."""
    longest = {price: k + 1 + radius for k, price in enumerate(prices)}
    # No two runs together can stand in for one that costs less than twice the cheapest.
    work.foresee(count * sum(price < 2 * prices[0] for price in longest) // 8)
    best = [(prices[-1] + 1) * count] * count
    for price, length in longest.items():
        if price < best[min(length, count) - 1]:
            work.spend(2 + count // 8)
            for k in range(count):
                joined = price + best[k - length] if k >= length else price
                if joined < best[k]:
                    best[k] = joined
    return best
