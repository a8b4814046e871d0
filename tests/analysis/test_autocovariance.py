import math
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from scipy import stats

import expcalc as ec
from tests import brute

LOPSIDED = "stack(x[0] | x[1] & x[3])"


def pairs_of_outputs(text, lag, inputs):
    """The two outputs on each of `inputs(number of sites)`, with that input."""
    node, lag = ec.filter(text)._node, lag if isinstance(lag, tuple) else (lag, 0)
    sites = sorted({site for x, y in brute.reach(node) for site in ((x, y), (x + lag[0], y + lag[1]))})
    signals = [dict(zip(sites, values, strict=True)) for values in inputs(len(sites))]
    return [(brute.output(node, each), brute.output(node, each, lag), list(each.values())) for each in signals]


def over_orders(text, lag, mean, product_mean):
    """The covariance, from the moments of the order statistics i <= j of n values."""
    pairs = pairs_of_outputs(text, lag, lambda n: permutations(range(1, n + 1)))
    n = len(pairs[0][2])
    first = sum(mean(i, n) for i, _, _ in pairs) / len(pairs)
    return sum(product_mean(min(i, j), max(i, j), n) for i, j, _ in pairs) / len(pairs) - first**2


CASES = [("M(1)", 1), ("L(1)", 2), ("L(1) U(1)", 1), (LOPSIDED, 1), (LOPSIDED, -3), ("erode(square(1))", (1, 0))]


@pytest.mark.parametrize(("text", "lag"), CASES)
def test_uniform_noise_against_all_orders(text, lag):
    expected = over_orders(
        text, lag, lambda i, n: Fraction(i, n + 1), lambda i, j, n: Fraction(i * (j + 1), (n + 1) * (n + 2))
    )
    assert ec.output_distribution(text).autocovariance(lag) == expected
    assert ec.output_distribution(text, "uniform(5, 3)").autocovariance(lag) == 9 * expected


@pytest.mark.parametrize(("text", "lag"), CASES)
def test_exponential_noise_against_all_orders(text, lag):
    def mean(i, n, power=1):  # the spacings are independent and exponential
        return sum((n - k) ** -power for k in range(i))

    expected = over_orders(text, lag, mean, lambda i, j, n: mean(i, n, 2) + mean(i, n) * mean(j, n))
    assert ec.output_distribution(text, "expon").autocovariance(lag) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("text", ["M(1)", LOPSIDED])
@pytest.mark.parametrize(
    ("noise", "chances"),
    [
        ("randint(2, 5)", dict.fromkeys([2, 3, 4], Fraction(1, 3))),
        (stats.rv_discrete(values=([-1, 0.5, 7], [0.2, 0.7, 0.1])), {-1: 0.2, 0.5: 0.7, 7: 0.1}),
    ],
)
def test_discrete_noise_against_all_inputs(text, noise, chances):
    pairs = pairs_of_outputs(text, 1, lambda n: product(chances, repeat=n))
    weighted = [(y, z, math.prod(map(chances.get, values))) for y, z, values in pairs]
    expected = sum(y * z * w for y, z, w in weighted) - sum(y * w for y, _, w in weighted) ** 2
    found = ec.output_distribution(text, noise).autocovariance(1)
    assert found == (expected if isinstance(expected, Fraction) else pytest.approx(expected, rel=1e-12))


def test_the_median_of_three():
    output = ec.output_distribution("M(1)")
    expected = [Fraction(1, 20), Fraction(1, 36), Fraction(17, 1260), 0, 0]
    assert [output.autocovariance(lag) for lag in (0, 1, 2, 3, 10**30)] == expected


def test_integration_agrees_with_exact_values_at_high_degree():
    exact, integrated = (ec.output_distribution("M(12)", noise) for noise in ("uniform", "beta(1, 1)"))
    assert integrated.autocovariance(20) == pytest.approx(float(exact.autocovariance(20)), rel=1e-10)


@pytest.mark.parametrize(
    "noise", ["t(3)", "poisson(2)", stats.Mixture([stats.Normal(), stats.Normal(mu=30)], weights=[0.7, 0.3])]
)
def test_against_simulation(noise):
    sample = ec.simulate("L(2) U(2)", 400_000, noise, seed=1)
    found = ec.output_distribution("L(2) U(2)", noise).autocovariance(2)
    assert found == pytest.approx(np.cov(sample[2:], sample[:-2])[0, 1], rel=0.03)


@pytest.mark.parametrize(
    ("text", "noise", "lag", "message"),
    [
        ("M(1)", "cauchy", 9, "variance does not exist"),
        ("dilate(1)", "t(2.01)", 1, "cannot be integrated"),
        ("M(1)", "uniform", 0.5, "integer"),
        ("M(1)", "uniform", (1, 0), "integer"),
        ("erode(square(1))", "uniform", 1, "a pair"),
        ("erode(square(1))", "uniform", (1, 2, 3), "two coordinates"),
    ],
)
def test_refusals(text, noise, lag, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        ec.output_distribution(text, noise).autocovariance(lag)
