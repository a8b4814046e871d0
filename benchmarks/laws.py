"""Random inequalities between words in L, U and M: how many of the true ones are proved, and of the false refuted.

Run as `python -m benchmarks.laws SEED COUNT`, it lists each one that did not get its verdict.
"""

import random
import sys
import time
from contextlib import suppress
from itertools import product

import expcalc as ec
from expcalc.evaluation.compare import compare
from expcalc.model.terms import substitute
from expcalc.proving.laws.trial_signal import TrialSignal
from expcalc.syntax.load import parse_document

ARGUMENTS = ["a", "b", "a+1", "2a"]
TRIED, DECIDED = 5, 2  # the greatest values at which a long word is evaluated, and at which all inputs are


def drawn(generator):
    """Two words, of which the first is not the second with more Ls or fewer Us."""
    while True:
        left, right = (
            [f"{generator.choice('LUM')}({generator.choice(ARGUMENTS)})" for _ in range(generator.randint(1, 3))]
            for _ in range(2)
        )
        if not _is_trivial(left, right):
            return f"param a >= 1, b >= 1 theorem t: {' '.join(left)} <= {' '.join(right)}"


def _is_trivial(left, right):
    if not left and not right:
        return True
    return bool(
        (left[:1] == right[:1] and _is_trivial(left[1:], right[1:]))
        or (left and left[0][0] == "L" and _is_trivial(left[1:], right))
        or (right and right[0][0] == "U" and _is_trivial(left, right[1:]))
    )


def is_true(text):
    """By exact evaluation at small values."""
    left, right = parse_document(text).theorems[0].sides
    for a, b in product(range(1, TRIED + 1), repeat=2):
        if not TrialSignal({"a": a, "b": b}, left, right).at_most((left,), (right,)):
            return False
    for a, b in product(range(1, DECIDED + 1), repeat=2):
        with suppress(ec.LimitError), ec.limits(effort=0.05):
            if compare(substitute(left, {"a": a, "b": b}), "<=", substitute(right, {"a": a, "b": b})):
                return False
    return True


def laws(seed=2027, count=100):
    """random inequalities between words in L, U and M"""
    generator, results, seen = random.Random(seed), {True: [], False: []}, set()
    while min(map(len, results.values())) < count:
        text = drawn(generator)
        if text in seen or len(results[truth := is_true(text)]) == count:
            continue
        seen.add(text)
        start = time.process_time()
        verdict = ec.check(text).verdict
        results[truth].append((verdict, time.process_time() - start))
        if verdict != ("proved" if truth else "refuted"):
            print(
                f"{verdict} in {results[truth][-1][1]:.1f} s, and {str(truth).lower()} at small values: {text}",
                flush=True,
            )
    print("\n| inequalities | proved | open | refuted | median time | longest |\n|---|--:|--:|--:|--:|--:|")
    for truth, found in results.items():
        verdicts, times = [verdict for verdict, _ in found], sorted(seconds for _, seconds in found)
        counts = " | ".join(str(verdicts.count(verdict)) for verdict in ("proved", "open", "refuted"))
        print(f"| {count} {str(truth).lower()} | {counts} | {times[count // 2]:.2f} s | {times[-1]:.2f} s |")


if __name__ == "__main__":
    laws(*map(int, sys.argv[1:]))
