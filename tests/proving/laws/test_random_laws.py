"""Random laws with every kind of stage go straight to the two provers. None that is false may be proved.

`python -m tests.proving.laws.test_random_laws 10000` runs a larger sample and prints the counts. A second number is
the seed.
"""

import random
import sys
from collections import Counter
from contextlib import suppress
from itertools import product
from unittest.mock import patch

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import Budget
from expcalc.kernel.cases import spending
from expcalc.model.terms import substitute
from expcalc.proving.laws import openings
from expcalc.proving.laws.chains import prove_law
from expcalc.proving.laws.openings import prove_pointwise
from expcalc.proving.reasons import Reasons
from tests import brute
from tests.checking import claim_of

MOST_SITES = 16  # that are enumerated
WORK = 300  # for one search. With more, nearly all the time goes on those that fail
INDICES = ["n", "n", "n", "m", "n+1", "1"]
# Each @ is an index, and each $ a filter.
LINE = {
    "intervals": ["⋁^(@)", "⋀^(@)"],
    "smoothers": ["L(@)", "U(@)"],
    "sets": ["dilate({0, @})", "erode({-1, @})", "open({0, @})", "close({0, 1, 3})", "erode({0..@})"],
    "ranks": ["R(@, 1)", "R(@+1, 2)", "R(n, n+1)", "rank(2, {-1, 0..@})", "rank(n+1, {0..n+@})"],
    "medians": ["M(@)", "median({-1, 0, @+1})"],
    "weighted": ["weighted_median(1, 2, 2)", "weighted_median(1, 1, 3, 1, 1)", "weighted_median(2, 1, 2)"],
    "max, min, med": ["max($, $)", "min($, $)", "med($, I, $)", "max(I, $)", "min(I, $)"],
    "shift": ["shift(@)", "shift(-1)"],
    "dual": ["dual($)"],
    "C and F": ["C(@)", "F(@)"],
}
PLANE = {
    "boxes": [f"{f}({box})" for f in ("open", "close", "erode", "dilate") for box in ("square(@+1)", "rect(@+1, @+1)")],
    "sets in the plane": ["open({(0,0), (@,1)})", "dilate(diamond(1))", "rank(2, square(2))", "shift(@, 1)"],
    "combined in the plane": ["max($, $)", "min($, $)", "dual($)"],
}
# With S for one stage, T for another, and Z for S with new indices.
LAWS = ["S ? I", "S ? T", "S ? Z", "S ? Z", "S S ? S", "S Z ? S", "S T ? T", "S T ? S", "S T ? Z T", "T S ? T Z"]


def random_law(chance):
    """Its text, and the kinds of its stages."""
    table, kinds = PLANE if chance.random() < 0.2 else LINE, set()

    def pattern(depth=0):
        kind = chance.choice([k for k in table if not depth or "$" not in table[k][0]])
        kinds.add(kind)
        return "".join(pattern(1) if x == "$" else x for x in chance.choice(table[kind]))

    def filled(text):
        return "".join(chance.choice(INDICES) if x == "@" else x for x in text)

    law, first = chance.choice(LAWS), pattern()
    parts = {"S": filled(first), "Z": filled(first), "T": filled(pattern()) if "T" in law else ""}
    parts["?"] = chance.choice(["<=", "<=", ">=", ">=", "="])
    where = chance.choice(["", "where m <= n"])
    return f"param n >= 0, m >= 0 theorem t {where}: {''.join(parts.get(x, x) for x in law)}", kinds


def fails(left, relation, right, chance):
    """On some input if there are few sites, and otherwise on a random periodic one."""
    sites = {*brute.reach(left), *brute.reach(right)}
    if len(sites) <= MOST_SITES:
        return not brute.holds(left, relation, right)
    height, width = (7, 7) if any(row for _, row in sites) else (1, 60)
    density = chance.choice([0.2, 0.5, 0.8])
    rows = [[int(chance.random() < density) for _ in range(width)] for _ in range(height)]
    a, b = ([x for row in brute.apply_periodic(side, rows) for x in row] for side in (left, right))
    return any((x > y and relation != ">=") or (x < y and relation != "<=") for x, y in zip(a, b, strict=True))


def is_false(claim, chance):
    points = [{"n": n, "m": m} for n, m in product(range(3), repeat=2)]
    points = [point for point in points if claim.conditions.fixing(point).feasible]
    sides = dict.fromkeys((substitute(claim.left, point), substitute(claim.right, point)) for point in points)
    return any(fails(left, claim.relation, right, chance) for left, right in sides)


def by_chain(claim):
    reasons = Reasons(Reasons.every_rule().names, induction="n")
    with suppress(ExpcalcError), spending(Budget(WORK, "units of work")):
        return prove_law(claim, reasons)


def trials(count, seed=0):
    """For each law that has two different sides: its text, its kinds, the provers that prove it, and if it is false."""
    chance, seen = random.Random(seed), set()
    while len(seen) < count:
        text, kinds = random_law(chance)
        claim = claim_of(text)
        if claim.left is not claim.right and claim not in seen:
            seen.add(claim)
            with patch.object(openings, "WORK", WORK):
                provers = [prove.__name__ for prove in (prove_pointwise, by_chain) if prove(claim)]
            yield text, kinds, provers, is_false(claim, random.Random(text))


def test_no_false_law_is_proved(monkeypatch):
    monkeypatch.setattr(f"{__name__}.WORK", 120)
    results = list(trials(50))
    assert [text for text, _, provers, false in results if provers and false] == []
    assert {kind for _, kinds, _, _ in results for kind in kinds} == {*LINE, *PLANE}
    assert sum(len(provers) == 2 for _, _, provers, _ in results) >= 5
    assert sum(false for *_, false in results) >= 15


if __name__ == "__main__":
    counts = Counter()
    for done, (text, _, provers, false) in enumerate(trials(*map(int, sys.argv[1:])), 1):
        counts.update([*provers, f"{'false' if false else 'not found false'}, {'proved' if provers else 'not proved'}"])
        if provers and false:
            print("FALSE AND PROVED:", text, flush=True)
        if done % 100 == 0 or done == int(sys.argv[1]):
            print(f"{done} laws:", dict(counts), flush=True)
    sys.exit(counts["false, proved"] > 0)
