"""Finds the recurrences and certificates by which sums of binomials add up to 0, as Gosper and Zeilberger do."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial, reduce
from itertools import combinations, product
from math import gcd

from expcalc.kernel.cases import Case, Refused, cases, spend
from expcalc.kernel.coefficient import UNIT, Coefficient
from expcalc.kernel.hypergeometric import INDEX, K, Stretch, with_binomials_in_range
from expcalc.kernel.pieces import Piece, is_index
from expcalc.kernel.summation import Induction, Recurrence, Remainders, earlier_layout, moved_back
from expcalc.model.conditions import Conditions

MAX_ORDER = 3
MAX_MODULUS = 6
MAX_TERMS = 3_000  # of one entry in the linear system
THIN = 6
_ZERO = Coefficient.of(0)
Row = list[Coefficient]


def is_summable(pieces: Sequence[Piece]) -> bool:
    """Whether these pieces are of the kind that `plan` can do anything for."""
    has_binomial = any(factor.kind == "binomial" for piece in pieces for factor in piece.factors)
    return (has_binomial or any(x.indices or x.powers for x in pieces)) and all(len(x.indices) <= 1 for x in pieces)


def plan(pieces: list[Piece], cell: Conditions) -> Induction | Remainders:
    """The first step along which every case has a recurrence. No step at all is tried first."""
    for bound in (x for piece in pieces for x in with_binomials_in_range(piece).cell.inequalities):
        for stride in (abs(c) for name, c in bound.linear if is_index(name) and 1 < abs(c) <= MAX_MODULUS):
            name, c = next((name, c) for name, c in bound.linear if c % stride)
            return Remainders(name, stride // gcd(stride, c))
    solve = cache(recurrence_for)
    for step in _steps(pieces, cell):
        induction = Induction(step, partial(_find, pieces, cell, step, solve))
        with suppress(Refused):
            cases(cell, induction.find)
            return induction
    raise Refused("no recurrence was found")


def _steps(pieces: list[Piece], cell: Conditions) -> Iterator[dict[str, int]]:
    yield {}
    names = sorted(cell.variables.intersection(frozenset().union(*(x.shaping | x.cell.variables for x in pieces))))
    steps = [{name: size} for size in (1, -1) for name in names]
    steps += [
        dict(zip(pair, sizes, strict=True)) for pair in combinations(names, 2) for sizes in product((1, -1), repeat=2)
    ]
    for step in steps:
        if any(x.substitute(moved_back(step, 1)).constant < x.constant for x in cell.inequalities):
            yield step


def _find(
    pieces: list[Piece], cell: Conditions, step: Mapping[str, int], solve: Callable[..., Recurrence | None], case: Case
) -> Recurrence | None:
    for count in range(2, MAX_ORDER + 2) if step else [1]:
        if _is_sliced(case):
            return None
        layout = earlier_layout(case, pieces, cell, step, count)
        if layout is None or _is_sliced(case):
            return None
        if found := solve(tuple(layout.stretches), count):
            return found
    raise Refused("no recurrence was found")


def _is_sliced(case: Case) -> bool:
    """Narrows a case that is only a few values thick to one slice, in which a parameter can be eliminated."""
    for x in case.cell.inequalities:
        if any(abs(c) == 1 for _, c in x.linear) and case.cell.implies(THIN - x):
            return any(case.holds(height - x) for height in range(THIN + 1))
    return False


def recurrence_for(stretches: tuple[Stretch, ...], count: int) -> Recurrence | None:
    """Multipliers for which each stretch telescopes. They are the last unknowns, after those of the certificates."""
    trials = [_trial_certificates(stretch) for stretch in stretches]
    width = sum(map(len, trials))
    rows: list[Row] = []
    start = 0
    for stretch, own in zip(stretches, trials, strict=True):
        columns = [_ZERO] * start + [image for _, image in own] + [_ZERO] * (width - start - len(own))
        parts = [x.in_p().by_powers(INDEX) for x in (*columns, *(-x for x in reversed(stretch.polynomials)))]
        rows += [[part.get(k, _ZERO) for part in parts] for k in {k for part in parts for k in part}]
        start += len(own)
    if (solution := solution_of(rows, width + count)) is None:
        return None
    values = iter(solution)
    certificates = [sum((next(values) * certificate for certificate, _ in own), _ZERO) for own in trials]
    return Recurrence(tuple(values)[::-1], tuple(certificates))


def _trial_certificates(stretch: Stretch) -> list[tuple[Coefficient, Coefficient]]:
    """Gosper's form of a certificate, for each power of the index, with the summand that it telescopes."""
    if all(polynomial.vanishes() for polynomial in stretch.polynomials):
        return []
    following, current = (x.in_p() for x in stretch.ratio)
    shared = following.gcd(current)
    following, current = _exact(following, shared), _exact(current, shared)
    previous, k = current.substitute({INDEX: K - 1}), Coefficient.of(K)
    degree = max(x.degree(INDEX) for x in stretch.polynomials) - max(following.degree(INDEX), current.degree(INDEX))
    return [(previous * k**j, following * (k + UNIT) ** j - previous * k**j) for j in range(max(degree, 0) + 2)]


def solution_of(rows: list[Row], width: int) -> Row | None:
    """Polynomials, of which the last is not 0, that make each row add up to 0."""
    pivots: dict[int, Row] = {}
    for column in range(width):
        pivot = min((row for row in rows if row[column]), key=lambda row: sum(map(len, row)), default=None)
        if pivot is None:
            continue
        if column == width - 1:
            return None
        rows = [_eliminated(row, pivot, column) for row in rows if row is not pivot]
        pivots = {at: _eliminated(row, pivot, column) for at, row in pivots.items()} | {column: pivot}
    last = reduce(lambda a, b: a * _exact(b, a.gcd(b)), (row[at] for at, row in pivots.items() if row[-1]), UNIT)
    solved = {at: -_exact(row[-1] * last, row[at]) for at, row in pivots.items()}
    return _primitive([solved.get(column, _ZERO) for column in range(width - 1)] + [last])


def _eliminated(row: Row, pivot: Row, column: int) -> Row:
    if not row[column]:
        return row
    size = sum(map(len, row)) + sum(map(len, pivot))
    spend(1 + size // 10)
    if size > MAX_TERMS * len(row):
        raise Refused("no recurrence was found")
    return _primitive([a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)])


def _primitive(row: Row) -> Row:
    shared = reduce(Coefficient.gcd, row)
    return [_exact(x, shared) for x in row] if shared else row


def _exact(dividend: Coefficient, divisor: Coefficient) -> Coefficient:
    return dividend.over(divisor) or _ZERO
