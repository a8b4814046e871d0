"""The covariance of two outputs of a filter on i.i.d. noise, from their joint law at two thresholds.

By Hoeffding's formula, Cov(Y, Z) is the integral of P(Y <= s, Z <= t) - P(Y <= s) P(Z <= t) over the plane. Folded onto
s < t, the integrand is a polynomial in a = P(input <= s) and c = P(input > t), here called the dependence.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb, arb_mat, ctx, fmpq, fmpq_poly, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

from expcalc.analysis.distribution import OutputLaw
from expcalc.analysis.noise import Noise
from expcalc.analysis.quadrature import ACCEPTED, NODES, gauss_rule
from expcalc.base.errors import BudgetError
from expcalc.base.rationals import fraction
from expcalc.evaluation.algebra.mirroring import mirrored
from expcalc.evaluation.bdd.build import Diagrams, with_diagrams
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN, Network, extents, reach
from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.support.work import Work
from expcalc.model.filters import Filter
from expcalc.model.shapes import Site

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

    from expcalc.analysis.numerics import Floats

Dependence = dict[tuple[int, int], int]  # the coefficient of a^i c^j


def autocovariances(network: Network, law: OutputLaw, lags: Iterable[Site]) -> list[Fraction | float]:
    """For each lag, the covariance of two outputs so far apart. `law` is that of one output."""
    variance, work = law.variance(), Work()
    sites = set(reach(network))
    found: list[Fraction | float] = []
    integrals: _Integrals | None = None
    for dx, dy in lags:
        work.spend(1 + len(sites) // 4)
        if (dx, dy) == ORIGIN:
            found.append(variance)
        elif not variance or not any((x + dx, y + dy) in sites for x, y in sites):
            found.append(variance * 0)
        else:
            dependence = _dependence(network, law.phi, (dx, dy), work)
            if law.noise.uniform:
                found.append(_on_uniform(dependence) * (law.noise.uniform[1] - law.noise.uniform[0]) ** 2)
            else:
                integrals = integrals or _Integrals(law, variance, len(sites), work)
                found.append(integrals.of(dependence))
    return found


def along_first_axis(node: Filter, noise: Noise) -> list[float]:
    """The autocovariance at the lags 0, 1, ..., up to the first at which two outputs can share no input."""
    network = network_of(node)
    first, last = extents(network.gates, 0)[network.output]
    law = OutputLaw(filter_measures.phi(node), noise)
    return [float(value) for value in autocovariances(network, law, ((lag, 0) for lag in range(last - first + 2)))]


def power_spectrum(covariances: list[float], frequencies: Floats) -> Floats:
    """The sum of covariances[|k|] cos(2 pi f k) over all integers k, with f in cycles per sample."""
    import numpy as np

    series = np.polynomial.Chebyshev(covariances)
    return np.asarray(2 * series(np.cos(2 * np.pi * frequencies)) - covariances[0])


def _dependence(network: Network, phi: fmpq_poly, lag: Site, work: Work) -> Dependence:
    def job(diagrams: Diagrams, outputs: list[BDDFunction]) -> fmpz_mpoly:
        first, second = outputs
        return _low_and_high(diagrams, first, second) + _low_and_high(diagrams, second, first)

    joint = with_diagrams([(network, ORIGIN), (network, lag)], job, work)
    dependence = _if_independent(phi)
    for (i, j), coefficient in joint.to_dict().items():
        dependence[int(i), int(j)] = dependence.get((int(i), int(j)), 0) - int(coefficient)
    return dependence


def _if_independent(phi: fmpq_poly) -> Dependence:
    """Twice P(Y <= s) P(Z > t). This is also the dependence of an output on itself."""
    low, high = ([int(c) for c in each.numer().coeffs()] for each in (phi, 1 - mirrored(phi)))
    return {(i, j): 2 * a * c for i, a in enumerate(low) for j, c in enumerate(high) if a and c}


def _low_and_high(diagrams: Diagrams, first: BDDFunction, second: BDDFunction) -> fmpz_mpoly:
    """P(first <= s, second > t). Both diagrams are walked at once: an input is below s, above t, or between."""
    ring = fmpz_mpoly_ctx.get(("a", "c"), "lex")
    (a, c), zero = ring.gens(), ring.from_dict({})
    true, false, end = diagrams.manager.true(), diagrams.manager.false(), len(diagrams.sites)

    def level(node: BDDFunction) -> int:
        variable = node.node_var()
        return end if variable is None else variable

    def branches(node: BDDFunction, variable: int) -> Any:
        return node.cofactors() if level(node) == variable else (node, node)

    ahead: defaultdict[int, dict[Any, fmpz_mpoly]] = defaultdict(dict)
    ahead[min(level(first), level(second))][first, second] = zero + 1
    for variable in range(end):
        for (one, other), weight in ahead.pop(variable, {}).items():
            diagrams.work.spend(20 + len(weight) * (1 + variable // 40) // 4)
            (one_high, one_low), (other_high, other_low) = branches(one, variable), branches(other, variable)
            below, above = weight * a, weight * c
            for pair, share in (
                ((one_low, other_low), below),
                ((one_high, other_low), weight - below - above),
                ((one_high, other_high), above),
            ):
                if pair[0] != true and pair[1] != false:
                    into = ahead[min(map(level, pair))]
                    into[pair] = into[pair] + share if pair in into else share
    return ahead[end].get((false, true), zero)


def _on_uniform(dependence: Dependence) -> Fraction:
    """The integral of a^i c^j over the triangle a + c < 1 is i! j! / (i + j + 2)!."""
    terms = (fmpq(value, math.comb(i + j, i) * (i + j + 1) * (i + j + 2)) for (i, j), value in dependence.items())
    return fraction(sum(terms, fmpq(0)))


class _Integrals:
    """The integrals of a^i c^j over s < t on one noise, with enough digits to survive the cancelling of their sum."""

    def __init__(self, law: OutputLaw, variance: Fraction | float, degree: int, work: Work) -> None:
        self._faces = law.noise.die
        self._precision = 128 + 5 * degree
        if self._faces:
            self._table = _on_die(len(self._faces), degree, work)
            return
        with ctx.workprec(self._precision):
            self._table = _on_panels(*_panels(law, float(variance)), degree, work)
        # The integrand at any lag lies between 0 and that at lag 0, whose integral is known.
        if not math.isclose(self.of(_if_independent(law.phi)), variance, rel_tol=ACCEPTED):
            raise BudgetError(f"the autocovariance on the noise {law.noise.name} cannot be integrated in floats")

    def of(self, dependence: Dependence) -> Fraction | float:
        terms = [(i, j, value) for (i, j), value in dependence.items() if value]
        if self._faces:
            count = len(self._faces)
            return fraction(sum((fmpq(v * self._table[i, j], 2 * count ** (i + j)) for i, j, v in terms), fmpq(0)))
        with ctx.workprec(self._precision):
            return float(sum((value * self._table[i, j] for i, j, value in terms), arb(0)))


def _on_die(count: int, degree: int, work: Work) -> Any:
    """The integrals times 2 count^(i + j). Thresholds in the same gap between two faces fill half a square."""
    work.spend(count * (degree + 1) * (2 + degree // 20))
    before, lows, highs = [0] * (degree + 1), [], []
    for gap in range(1, count):
        powers = [gap**i for i in range(degree + 1)]
        lows.append([2 * total + power for total, power in zip(before, powers, strict=True)])
        highs.append([(count - gap) ** j for j in range(degree + 1)])
        before = [total + power for total, power in zip(before, powers, strict=True)]
    return fmpz_mat(lows).transpose() * fmpz_mat(highs)


def _panels(law: OutputLaw, variance: float) -> tuple[Floats, Floats, Floats]:
    """The panels that matter to the variance, from the left: their widths, and a and c at their nodes."""
    import numpy as np

    mean, parts = float(law.mean()), []
    for side, half in zip(law.sides, law.integrated(2, mean)[1], strict=True):
        widths, distances = np.diff(half.edges), abs(half.edges[1:] - side.sign * mean) + math.sqrt(variance)
        matters = side.transfer(half.chances.max(axis=1).clip(0, 1)) * widths * distances > 1e-15 * variance
        widths, beyond = widths[matters], half.chances[matters]
        lower = widths[::-1], beyond[::-1, ::-1], 1 - beyond[::-1, ::-1]
        parts.append(lower if side.sign < 0 else (widths, 1 - beyond, beyond))
    widths, lows, highs = (np.concatenate(pair) for pair in zip(*parts, strict=True))
    return widths, lows, highs


def _on_panels(widths: Floats, lows: Floats, highs: Floats, degree: int, work: Work) -> Any:
    """The integrals as balls. On discrete noise a panel has one node, since a and c are constant on it."""
    rule = gauss_rule()
    work.spend(lows.size * (degree + 1) * (2 + degree // 8))
    weights, inner = [[1.0]], [[0.5]]
    if lows.shape[1] == NODES:
        weights, inner = [rule.weights.tolist()], ((rule.weights[:, None] - rule.onwards) * rule.weights).tolist()
    whole, triangle = arb_mat(weights), arb_mat(inner)

    def powers(chances: Floats, others: Floats) -> arb_mat:
        # A chance near 1 is taken from its small complement, which has more digits.
        exact = [arb(x) if x <= y else 1 - arb(y) for x, y in zip(chances.tolist(), others.tolist(), strict=True)]
        return arb_mat([[x**i for i in range(degree + 1)] for x in exact])

    table, before = arb_mat(degree + 1, degree + 1), arb_mat(degree + 1, 1)
    for width, a, c in zip(widths.tolist(), lows, highs, strict=True):
        low, high = powers(a, c).transpose() * arb(width), powers(c, a) * arb(width)
        table += before * (whole * high) + low * triangle * high
        before += low * whole.transpose()
    return table
