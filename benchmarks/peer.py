"""phi by CUDD, driven from Python through the dd package: built layer by layer, polynomial included.

Sites are in row order, reordering is off, and rank filters count.
"""

from collections import defaultdict
from functools import reduce
from operator import and_, or_

from flint import fmpz_poly

from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN


def phi(filter):
    from dd.cudd import BDD

    gates, output = network_of(filter)
    needed = defaultdict(set, {output: {ORIGIN}})
    for number in range(output, 0, -1):
        for below, (dx, dy), _ in gates[number].taps:
            needed[below].update((x + dx, y + dy) for x, y in needed[number])
    bdd = BDD()
    bdd.configure(reordering=False)
    high = {}
    for x, y in sorted(needed[0], key=lambda site: site[::-1]):
        bdd.declare(f"{x},{y}")
        high[0, x, y] = bdd.var(f"{x},{y}")
    for number in range(1, output + 1):
        taps = sorted(gates[number].taps, key=lambda tap: tap.offset[::-1], reverse=True)
        for x, y in needed[number]:
            inputs = [high[below, x + dx, y + dy] for below, (dx, dy), weight in taps for _ in range(weight)]
            high[number, x, y] = _kth_smallest(bdd, gates[number].k, inputs)
    return 1 - _chance(bdd, high[output, *ORIGIN], len(needed[0]))


def _kth_smallest(bdd, k, inputs):
    if k in (1, len(inputs)):
        return reduce(and_ if k == 1 else or_, inputs)
    wanted = len(inputs) - k + 1
    at_least = [bdd.true] + [bdd.false] * wanted
    for done, function in enumerate(inputs, 1):
        for count in range(min(done, wanted), max(0, done - k), -1):
            at_least[count] = bdd.ite(function, at_least[count - 1], at_least[count])
    return at_least[wanted]


def _chance(bdd, root, variables):
    """Level by level from the top, with the chance of reaching each node."""
    ahead = defaultdict(dict)
    ahead[root.level][root] = fmpz_poly(1)
    for level in range(variables):
        nodes = ahead.pop(level, {})
        while nodes:
            node, weight = nodes.popitem()
            low, high = (~node.low, ~node.high) if node.negated else (node.low, node.high)
            share = weight.left_shift(1)
            for child, part in ((low, share), (high, weight - share)):
                into = ahead[child.level]
                known = into.get(child)
                into[child] = part if known is None else known + part
    return ahead[bdd.true.level][bdd.true]
