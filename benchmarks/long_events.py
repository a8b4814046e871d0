"""Long and wide events, against short programs that are written for each."""

from collections import Counter
from fractions import Fraction
from functools import partial

import expcalc as ec
from benchmarks.timing import check_time, cost_row, speed_row, timed


def scan_by_chain(trials, window, k, p):
    """The chance of k lows in some window. A state holds the ages of the lows that are still in reach."""
    weights = Counter({(): 1})
    for _ in range(trials):
        before, weights = weights, Counter()
        for ages, weight in before.items():
            older = tuple(age + 1 for age in ages if age + 2 < window)
            weights[older] += weight * (p.denominator - p.numerator)
            if len(ages) + 1 < k:
                weights[0, *older] += weight * p.numerator
    return 1 - Fraction(sum(weights.values()), p.denominator**trials)


def run_by_recurrence(tosses, length):
    """The number of words of fair tosses with a run of so many lows."""
    free = [1 << k for k in range(length)] + [(1 << length) - 1]
    for _ in range(tosses - length):
        free = [*free[1:], 2 * free[-1] - free[0]]
    return (1 << tosses) - free[-1]


def long_events():
    """scan statistics and long runs"""
    ec.evaluate("phi(M(2) M(2))")  # so that no row pays for the imports
    for trials, window, k in ((1_000, 10, 4), (1_000, 30, 3), (10_000, 10, 4)):
        p, formula = Fraction(1, 20), f"phi(erode({trials - window}) rank({k}, {{0..{window - 1}}}))"
        seconds, value = timed(lambda: ec.evaluate(formula, at=p))  # noqa: B023
        chain, expected = timed(lambda: scan_by_chain(trials, window, k, p))  # noqa: B023
        _require_same(value, expected)
        speed_row(f"`{formula}` at 0.05", seconds, "a Markov chain", chain, 1)
    recurrence, words = timed(lambda: run_by_recurrence(100_000, 20))
    for tosses in (100_000, 1_000_000):
        formula = f"phi(erode({tosses - 20}) dilate(19))"
        seconds, value = timed(partial(ec.evaluate, formula, at=Fraction(1, 2)))
        if tosses == 100_000:
            _require_same(value * (1 << tosses), words)
        speed_row(f"`{formula}` at 1/2", seconds, "a recurrence, for 100,000 tosses", recurrence, 1)


def wide_events():
    """wide filters in the plane, and a false step"""
    sites = ", ".join(f"¬({x},{y})" for x in range(11) for y in range(11))
    pairs = [
        ("phi(erode(square(11)) dilate(square(2)))", "as one event", f"1 - ({sites})_{{dilate(square(2)) X}}"),
        (
            "phi(median(rect(31, 1)) median(rect(1, 31)))",
            "the other order",
            "phi(median(rect(1, 31)) median(rect(31, 1)))",
        ),
    ]
    for formula, name, other in pairs:
        (seconds, value), (best, expected) = (
            timed(partial(ec.evaluate, x, at=Fraction(1, 2)), 2) for x in (formula, other)
        )
        _require_same(value, expected)
        cost_row(f"`{formula}` at 1/2", seconds, name, best, 2)
    false = "param n >= 14, k >= 2 theorem t: (0, ¬1..¬k, k+1)_{⋁^n X} = 0"
    trivial = check_time()
    for name, text in (("by `vanish`", f"{false} by vanish"), ("with no `by`", false)):
        cost_row(f"a false step, {name}", check_time(text, 1), "a trivial check", trivial, 3)


def _require_same(value, expected):
    if value != expected:
        raise SystemExit("the two programs disagree")
