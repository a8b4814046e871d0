"""Random cascades of two and three stages: for how many does `derive` end in a formula or a recurrence?

Run as `python -m benchmarks.cascades SEED COUNT SECONDS`. Each result is held against the evaluator at small values.
"""

import multiprocessing
import random
import signal
import sys
from collections import Counter
from itertools import product

import expcalc as ec
from expcalc.model.conditions import Conditions
from expcalc.model.document import Document
from expcalc.syntax.load import declare

STAGES = ["⋁^({})", "⋀^({})", "L({})", "U({})"]
RADII = ["1", "2", "n", "n+1", "2n", "m"]
PARAMS = "n >= 1, m >= 1"
OUTCOMES = ["formula", "recurrence", "open", "out of time"]


def drawn(generator, stages):
    """A cascade with a parameter in it, since one without is simply evaluated."""
    while True:
        cascade = " ".join(generator.choice(STAGES).format(generator.choice(RADII)) for _ in range(stages))
        if {"n", "m"} & set(cascade):
            return cascade


def outcome_of(cascade):
    """Raises an error if a result is wrong at some n, m <= 4."""
    try:
        derivation = ec.derive(f"phi({cascade})", params=PARAMS)
    except (ec.BudgetError, ec.LimitError):
        return "open"
    if derivation.remaining:
        return "open"
    signal.setitimer(signal.ITIMER_PROF, 0)
    for n, m in product(range(1, 5), repeat=2):
        values = {ec.evaluate(result, n=n, m=m) for where, result in derivation.cases if _holds(where, n=n, m=m)}
        if values != {ec.phi(cascade, n=n, m=m)}:
            raise ValueError(f"the result for {cascade} is wrong at n = {n}, m = {m}")
    return "recurrence" if derivation.definitions else "formula"


def _holds(where, **values):
    return not where or Conditions.of(declare(Document(), where).comparisons).fixing(values).feasible


def _run(cascade, seconds, answers):
    signal.setitimer(signal.ITIMER_PROF, seconds)
    answers.put(outcome_of(cascade))


def outcome_within(cascade, seconds):
    """In a process of its own, which ends after so many seconds of CPU time."""
    answers = multiprocessing.SimpleQueue()
    process = multiprocessing.Process(target=_run, args=(cascade, seconds, answers))
    process.start()
    process.join()
    if process.exitcode not in (0, -signal.SIGPROF):
        raise SystemExit(f"failed on {cascade}")
    return "out of time" if answers.empty() else answers.get()


def cascades(seed=2027, count=40, seconds=8):
    """the share of random cascades that `derive` closes"""
    generator, found = random.Random(seed), {2: {}, 3: {}}
    ec.derive("phi(U(n))", params=PARAMS)  # so that a forked process finds the prover loaded
    for k in range(count):
        stages = 2 + k % 2
        while (cascade := drawn(generator, stages)) in found[stages]:
            pass
        found[stages][cascade] = outcome_within(cascade, seconds)
        print(f"{found[stages][cascade]}: {cascade}", flush=True)
    print(f"\n| cascades | {' | '.join(OUTCOMES)} |\n|---|--:|--:|--:|--:|")
    for stages, outcomes in found.items():
        counts = Counter(outcomes.values())
        print(f"| {len(outcomes)} of {stages} stages | {' | '.join(str(counts[x]) for x in OUTCOMES)} |")


if __name__ == "__main__":
    cascades(*map(int, sys.argv[1:]))
