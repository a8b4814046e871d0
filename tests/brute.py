"""An oracle that reads the language's tables literally and enumerates. It shares no code with `expcalc.evaluation`.

Sites are (x, row), with row 0 in 1-D. A word is one period, "0" for low and "1" for high, its rows parted by "/".
Parameters are given in `values`, or substituted beforehand.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import pairwise
from math import comb
from operator import and_, or_

from flint import fmpq, fmpq_poly

from expcalc.model import filters as f
from expcalc.model import layers, terms
from expcalc.model.affine import Affine
from expcalc.model.node import walk
from expcalc.model.shapes import Diamond, Rect

MAX_SITES = 22
ORIGIN = (0, 0)
P = fmpq_poly([0, 1])


class TooWide(Exception):
    """There are too many sites to enumerate."""


def value(term, values=None):
    """The exact value on an i.i.d. source, as an `fmpq_poly` in p."""
    return _value(terms.substitute(term, values or {}), _iid_probability, {})


def value_on_word(term, word, values=None):
    """The exact value, as a `Fraction`, on a periodic word that is read at a random phase."""
    rows = word.split("/")
    width, height = len(rows[0]), len(rows)

    def source(site):
        # One bit for each phase.
        x, y = site[0] % width, site[1] % height
        return int("".join(row[x:] + row[:x] for row in rows[y:] + rows[:y]), 2)

    read = _reader(source, _kth_of_masks, lambda site: (site[0] % width, site[1] % height))

    def probability(literals):
        return fmpq_poly([fmpq(_holding(literals, read, width * height).bit_count(), width * height)])

    result = _value(terms.substitute(term, values or {}), probability, {})
    if result.degree() > 0:
        raise ValueError("p and q have no meaning on a word")
    return Fraction(int(result[0].p), int(result[0].q))


def phi(filter):
    return value(terms.Phi(filter))


def output(node, signal, site=ORIGIN):
    """A filter or layer at one site. `signal` maps sites to numbers, as a function or a mapping."""
    source = signal.__getitem__ if isinstance(signal, Mapping) else signal
    return _reader(source, lambda k, items: sorted(items)[k - 1])(_layer(node), site)


def apply_periodic(node, period):
    """A filter or layer on the periodic signal with this period: a list of numbers, or a list of rows."""
    flat = not isinstance(period[0], list | tuple)
    rows = [period] if flat else period
    width, height = len(rows[0]), len(rows)
    read = _reader(
        lambda site: rows[site[1]][site[0]],
        lambda k, items: sorted(items)[k - 1],
        lambda site: (site[0] % width, site[1] % height),
    )
    result = [[read(_layer(node), (x, y)) for x in range(width)] for y in range(height)]
    return result[0] if flat else result


def reach(node):
    """The inputs that the stages read for the output at the origin, sorted."""
    return _inputs([(_layer(node), ORIGIN, True)])


def window(filter):
    """The inputs on which the output really depends, sorted."""
    sites = reach(filter)
    (table,) = truth_tables([filter], sites)
    columns = _columns(len(sites))
    return [site for i, site in enumerate(sites) if (table & columns[i]) >> (1 << i) != table & ~columns[i]]


def truth_tables(nodes, sites):
    """For each filter or layer, an integer whose bit b is its output when `sites[i]` is bit i of b."""
    read = _reader(dict(zip(sites, _columns(len(sites)), strict=True)).__getitem__, _kth_of_masks)
    return [read(_layer(node), ORIGIN) for node in nodes]


def holds(left, relation, right):
    """Whether two filters are related by "=", "<=" or ">=" on every input."""
    a, b = truth_tables([left, right], sorted({*reach(left), *reach(right)}))
    return {"=": a == b, "<=": not a & ~b, ">=": not b & ~a}[relation]


def rank_probabilities(filter):
    """For each rank among the inputs in the window, the chance that the output is the input of that rank."""
    sites, size = reach(filter), len(window(filter))
    (table,) = truth_tables([filter], sites)
    # The other inputs are held low.
    inside = set(window(filter))
    others = reduce(
        or_, (column for site, column in zip(sites, _columns(len(sites)), strict=True) if site not in inside), 0
    )
    by_highs = _by_highs(len(sites))
    low = [Fraction((by_highs[size - j] & ~table & ~others).bit_count(), comb(size, j)) for j in range(size + 1)]
    return [low[j] - low[j - 1] for j in range(1, size + 1)]


def robustness(filter):
    """The orders of phi at p = 0 and of 1 - phi at q = 0."""
    low = phi(filter)
    return tuple(next(k for k, c in enumerate(poly.coeffs()) if c) for poly in (low, 1 - low(1 - P)))


def _value(term, probability, known):
    def of(inner):
        return _value(inner, probability, known)

    if term in known:
        return known[term]
    match term:
        case terms.Number(number):
            result = fmpq(number.numerator, number.denominator)
        case terms.Chance(high):
            result = 1 - P if high else P
        case terms.Neg(inner):
            result = -of(inner)
        case terms.Let(_, inner):
            result = of(inner)
        case terms.Call():
            result = of(_called(term))
        case terms.Add(items):
            result = sum(map(of, items))
        case terms.Mul(items):
            result = reduce(lambda a, b: a * b, map(of, items), 1)
        case terms.Power(base, exponent):
            result = of(base) ** int(exponent) if int(exponent) else 1
        case terms.Sum(index, first, last, body):
            result = sum(of(terms.substitute(body, {index: i})) for i in range(int(first), int(last) + 1))
        case terms.Binomial(n, k):
            result = comb(int(n), int(k)) if 0 <= int(k) <= int(n) else 0
        case terms.Event(parts):
            entries = [(part.layer, entry) for part in parts for entry in part.entries]
            result = probability([(layer, site, entry.high) for layer, entry in entries for site in _span(entry.span)])
        case terms.Phi(filter):
            result = probability([(_layer(filter), ORIGIN, False)])
        case terms.PhiAt(filter, point):
            result = phi(filter)(of(point))
        case terms.Derivative(inner):
            result = of(inner).derivative()
        case terms.Rsp(filter, rank):
            chance = sum(rank_probabilities(filter)[int(rank) - 1 : int(rank)], Fraction(0))
            result = fmpq(chance.numerator, chance.denominator)
        case terms.Robustness(side, filter):
            result = robustness(filter)[side == "upper"]
        case _:
            raise ValueError(f"{term} has no value")
    known[term] = fmpq_poly() + result
    return known[term]


def _called(call):
    """The body of the first clause that fits, at the call's numbers."""
    scheme, arity = call.scheme, call.scheme.arity
    for clause in scheme.clauses:
        pairs = list(zip(clause.patterns, call.arguments, strict=False))
        values = dict(zip(scheme.names[arity:], call.arguments[arity:], strict=True))
        values |= {str(pattern): x for pattern, x in pairs if pattern.linear}
        conditions = [int(x.substitute(values)) >= 0 for where in clause.where for x in where.inequalities()]
        if all(conditions) and all(pattern.linear or pattern == x for pattern, x in pairs):
            body, done = terms.substitute(clause.body, values), {}
            for node in walk(body):
                if isinstance(node, type(call)) and node.scheme is None:
                    done[node] = type(call)(scheme, node.arguments + call.arguments[arity:])
                else:
                    done[node] = node.rebuilt(lambda part, done=done: done.get(part, part))
            return layers.filter_of(done[body]) if isinstance(body, layers.Layer) else done[body]
    raise ValueError(f"no clause gives {call}")


def _iid_probability(literals):
    sites = _inputs(literals)
    count = len(sites)
    read = _reader(dict(zip(sites, _columns(count), strict=True)).__getitem__, _kth_of_masks)
    table = _holding(literals, read, 1 << count)
    strings = [(table & mask).bit_count() for mask in _by_highs(count)]
    return sum(n * (1 - P) ** highs * P ** (count - highs) for highs, n in enumerate(strings))


def _holding(literals, read, bits):
    masks = (read(layer, site) if high else ~read(layer, site) for layer, site, high in literals)
    return reduce(and_, masks, (1 << bits) - 1)


def _inputs(literals):
    sites = set()
    read = _reader(sites.add, lambda k, items: None)
    for layer, site, _ in literals:
        read(layer, site)
    return sorted(sites)


@cache
def _columns(count):
    """For each variable, the bit strings in which it is high."""
    if count > MAX_SITES:
        raise TooWide(f"{count} sites")
    if not count:
        return []
    half = 1 << (count - 1)
    return [*(column | column << half for column in _columns(count - 1)), ((1 << half) - 1) << half]


@cache
def _by_highs(count):
    """For each number of high sites, the bit strings that have it."""
    if not count:
        return [1]
    fewer = _by_highs(count - 1)
    return [same | less << (1 << (count - 1)) for same, less in zip([*fewer, 0], [0, *fewer], strict=True)]


def _kth_of_masks(k, masks):
    """The k-th smallest of many bits at once: high where more than len - k are."""
    if k in (1, len(masks)):
        return reduce(and_ if k == 1 else or_, masks)
    at_least = [-1] + [0] * (len(masks) - k + 1)
    for mask in masks:
        at_least[1:] = [same | (fewer & mask) for fewer, same in pairwise(at_least)]
    return at_least[-1]


def _layer(node):
    return layers.Filtered(node, layers.DEFAULT_SOURCE) if isinstance(node, f.Filter) else node


def _reader(source, kth, wrap=lambda site: site):
    """A function from a layer and a site to the value there."""

    def stage(reads, k):
        return cache(lambda site: kth(k, [signal(wrap((site[0] + x, site[1] + y))) for signal, (x, y) in reads]))

    def pointwise(operation, signals, dual):
        k = {"min": 1, "med": (len(signals) + 1) // 2, "max": len(signals)}[operation]
        return stage([(signal, ORIGIN) for signal in signals], len(signals) + 1 - k if dual else k)

    @cache
    def filtered(filter, signal, dual):
        match filter:
            case f.NamedFilter(_, inner) | f.Stack(inner):
                return filtered(inner, signal, dual)
            case f.FilterCall():
                return filtered(_called(filter), signal, dual)
            case f.Dual(inner):
                return filtered(inner, signal, not dual)
            case f.Pointwise(operation, items):
                return pointwise(operation, [filtered(item, signal, dual) for item in items], dual)
            case f.Compose(items):
                return reduce(lambda below, item: filtered(item, below, dual), reversed(items), signal)
            case f.Family(letter, n) if letter != "M":
                return filtered(_spelled_out(letter, int(n)), signal, dual)
        for k, offsets in _ranks(filter):
            # -S(-x) takes the k-th largest where S takes the k-th smallest.
            signal = stage([(signal, offset) for offset in offsets], len(offsets) + 1 - k if dual else k)
        return signal

    @cache
    def signal_of(layer):
        match layer:
            case layers.NamedLayer(_, inner):
                return signal_of(inner)
            case layers.Filtered(filter, inner):
                return filtered(filter, signal_of(inner), False)
            case layers.Combined(operation, items):
                return pointwise(operation, [signal_of(item) for item in items], False)
        return source

    return lambda layer, site: signal_of(layer)(wrap(site))


@lru_cache(maxsize=256)
def _spelled_out(letter, n):
    index = Affine(n)
    if letter in "LU":
        return f.compose(*[f.Dilate(index), f.Erode(index)][:: 1 if letter == "L" else -1])
    outer, inner = "LU" if letter == "C" else "UL"
    return f.Compose(tuple(f.Family(x, Affine(i)) for i in range(n, 0, -1) for x in (outer, inner)))


def _ranks(filter):
    """Each pass of a simple filter, as the rank that it takes and the offsets that it reads, with repeats."""
    match filter:
        case f.Shift(offset, row):
            return [(1, [(int(offset), int(row or 0))])]
        case f.Dilate(extent):
            sites = _line(0, int(extent)) if isinstance(extent, Affine) else _offsets(extent)
            return [(len(sites), sites)]
        case f.Erode(extent):
            return [(1, _line(-int(extent), 0) if isinstance(extent, Affine) else _offsets(extent))]
        case f.Open(shape) | f.Close(shape):
            sites = _offsets(shape)
            ranks = [1, len(sites)] if isinstance(filter, f.Open) else [len(sites), 1]
            return [(ranks[0], sites), (ranks[1], [(-x, -y) for x, y in sites])]
        case f.Family("M", n):
            return [(int(n) + 1, _line(-int(n), int(n)))]
        case f.Rank(k, extent):
            return [(int(k), _line(-int(extent), int(extent)) if isinstance(extent, Affine) else _offsets(extent))]
        case f.Median(shape):
            return [((len(_offsets(shape)) + 1) // 2, _offsets(shape))]
        case f.WeightedMedian(weights):
            sites = [(i - len(weights) // 2, 0) for i, weight in enumerate(weights) for _ in range(weight)]
            return [((len(sites) + 1) // 2, sites)]
    raise ValueError(f"{filter} is not a filter")


def _offsets(shape):
    match shape:
        case Rect(width, height):
            return [(x, y) for x in range(int(width)) for y in range(int(height))]
        case Diamond(radius):
            r = int(radius)
            return [(x, y) for x in range(-r, r + 1) for y in range(-r, r + 1) if abs(x) + abs(y) <= r]
    return sorted({site for span in shape.items for site in _span(span)})


def _span(span):
    return [(x, int(span.row or 0)) for x in range(int(span.first), int(span.last) + 1)]


def _line(first, last):
    return [(x, 0) for x in range(first, last + 1)]
