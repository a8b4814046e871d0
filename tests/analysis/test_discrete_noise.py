import math
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import stats

import expcalc as ec
from tests import brute

TABLE = stats.rv_discrete(values=([-1.5, 0.1, 0.3, 100], [0.2, 0.3, 0.49, 0.01]))


def enumerated(text, chances):
    node, law = ec.filter(text)._node, Counter()
    sites = brute.reach(node)
    for values in product(chances, repeat=len(sites)):
        law[brute.output(node, dict(zip(sites, values, strict=True)))] += math.prod(map(chances.get, values))
    return dict(sorted(law.items()))


@pytest.mark.parametrize("text", ["M(1)", "L(1) U(1)"])
@pytest.mark.parametrize(
    ("noise", "chances"),
    [
        ("randint(1, 5)", dict.fromkeys(range(1, 5), 0.25)),
        ("binom(2, 0.1, 0.1)", {0.1: 0.81, 1.1: 0.18, 2.1: 0.01}),
        (stats.bernoulli(0.3, loc=-4), {-4: 0.7, -3: 0.3}),
        (TABLE, dict(zip(TABLE.xk, TABLE.pk, strict=True))),
        ("binom(3, 1)", {3: 1}),
    ],
)
def test_against_enumeration_and_simulation(text, noise, chances):
    law, output = enumerated(text, chances), ec.output_distribution(text, noise)
    values, masses = np.array(list(law)), np.array(list(law.values()))
    np.testing.assert_allclose(output.pmf(values), masses, rtol=1e-12)
    for between in (0, 0.05):
        np.testing.assert_allclose(output.cdf(values + between), masses.cumsum(), rtol=1e-12)
        np.testing.assert_allclose(output.sf(values + between), 1 - masses.cumsum(), atol=1e-13)
    assert not output.pmf([-np.inf, *(values + 0.05), np.inf]).any()
    assert output.ppf(masses.cumsum() - masses / 2).tolist() == values.tolist()
    mean = masses @ values
    assert (output.mean(), output.var()) == pytest.approx((mean, masses @ (values - mean) ** 2), rel=1e-11)
    sample = ec.simulate(text, 40_000, noise, seed=1)
    np.testing.assert_allclose([(sample == value).mean() for value in values], masses, atol=0.015)


def test_dice_are_exact():
    assert ec.output_distribution("stack((x[0] | x[1]) & (x[2] | x[3]))", "randint(1, 21)").mean() == Fraction(
        893333, 80000
    )
    found = ec.describe("M(1)", noise="randint(1, 7)")
    assert (found.mean, found.input_variance) == (Fraction(7, 2), Fraction(35, 12))
    assert found.to_json()["exact"]["mean"] == "7/2"


def test_a_level_on_a_step_gives_the_lower_value():
    output = ec.output_distribution("M(1)", "randint(1, 7)")
    assert output.ppf([0, 2 / 27, 0.5, 25 / 27, 1]).tolist() == [1, 1, 3, 5, 6]


@pytest.mark.parametrize(
    "noise", [stats.poisson(1e4), stats.geom(0.01), stats.dlaplace(0.5), stats.skellam(3, 8), stats.zipf(4.5)]
)
def test_endless_noise_has_the_moments_that_scipy_knows(noise):
    output = ec.output_distribution("I", noise)
    assert (output.mean(), output.var()) == pytest.approx(noise.stats(), rel=1e-7)


def test_the_least_of_geometric_values_is_geometric():
    output, least = ec.output_distribution("erode(2)", "geom(0.5)"), stats.geom(7 / 8)
    np.testing.assert_allclose(output.pmf([1, 2, 100]), least.pmf([1, 2, 100]), rtol=1e-11)
    assert output.var() == pytest.approx(least.var(), rel=1e-11)


def test_a_small_step_keeps_its_digits():
    output = ec.output_distribution("dilate(1)", stats.randint(1, 10**12 + 1))
    assert output.pmf(4e11) == pytest.approx((8e11 - 1) / 1e24, rel=1e-11, abs=0)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="scipy has it from 1.16")
def test_a_distribution_of_the_newer_kind():
    output = ec.output_distribution("dilate(1)", stats.Binomial(n=2, p=0.5))
    assert (output.cdf(1.5), output.pmf(1), output.mean()) == pytest.approx((9 / 16, 1 / 2, 11 / 8))


@pytest.mark.parametrize(
    ("noise", "ask", "message"),
    [
        ("poisson(3)", lambda output: output.pdf(1), "no density"),
        ("norm", lambda output: output.pmf(1), "continuous"),
        ("zipf(2)", lambda output: output.mean(), "does not exist"),
        ("geom(1e-9)", lambda output: output.mean(), "limit"),
        ("randint(0, 1e12)", lambda output: output.mean(), "limit"),
    ],
)
def test_refusals(noise, ask, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        ask(ec.output_distribution("I", noise))
