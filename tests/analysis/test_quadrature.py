"""A moment is right, or is refused."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import expcalc as ec

N, U = stats.Normal, stats.Uniform


def moments(filter, noise):
    output = ec.output_distribution(filter, noise)
    return output.mean(), output.var()


def median_of_three(mixture):
    """The mean and variance from the density 6 F (1 - F) f, with each part of f integrated over its own quantiles."""

    def expected(function):
        z = np.linspace(-8, 8, 16_001)
        total = 0
        for part, weight in zip(mixture.components, mixture.weights, strict=True):
            x = np.where(z < 0, part.icdf(stats.norm.cdf(z)), part.iccdf(stats.norm.sf(z)))
            total += weight * integrate.trapezoid(function(x) * 6 * mixture.cdf(x) * mixture.ccdf(x) * N().pdf(z), z)
        return total

    mean = expected(lambda x: x)
    return mean, expected(lambda x: (x - mean) ** 2)


def test_the_median_on_impulse_noise():
    noise = stats.Mixture([N(), N(mu=100)], weights=[0.99, 0.01])
    assert moments("M(1)", noise)[1] == pytest.approx(3.4094, abs=5e-5)


@pytest.mark.parametrize(
    ("parts", "weights"),
    [
        ([N(), N(mu=-1e6, sigma=1e-2)], [1 - 1e-5, 1e-5]),
        ([N(), N(mu=1e12, sigma=1e9)], [1, 1e-20]),
        ([N(mu=-50), N(mu=50)], [0.5, 0.5]),
        ([N(), U(a=-256, b=-255), U(a=255, b=256)], [0.9, 0.05, 0.05]),
    ],
)
def test_mixtures_with_gaps(parts, weights):
    noise = stats.Mixture(parts, weights=weights)
    assert moments("I", noise) == pytest.approx((noise.mean(), noise.variance()), rel=1e-8, abs=1e-10)
    assert moments("M(1)", noise) == pytest.approx(median_of_three(noise), rel=1e-7, abs=1e-10)


def test_a_peak_that_only_the_cdf_shows():
    class Impulses(stats.rv_continuous):
        def _pdf(self, x):
            return 0.9999 * stats.norm.pdf(x) + 0.0001 * stats.norm.pdf(x - 5000)

        def _cdf(self, x):
            return 0.9999 * stats.norm.cdf(x) + 0.0001 * stats.norm.cdf(x - 5000)

    assert moments("I", Impulses(name="impulses")) == pytest.approx((0.5, 1 + 0.9999 * 2500), rel=1e-8)


def test_a_rare_part_with_a_heavy_tail_leaves_no_mean():
    noise = stats.Mixture([N(sigma=1e3), 1 / U(a=0, b=1)], weights=[1 - 1e-9, 1e-9])
    with pytest.raises(ec.ExpcalcError, match="does not exist"):
        moments("I", noise)


@pytest.mark.parametrize(
    "noise",
    [
        stats.lognorm(10),
        stats.gamma(0.001),
        stats.gamma(1e-5),
        stats.beta(0.01, 0.02),
        stats.weibull_min(0.05),
        stats.loguniform(1e-30, 1e30),
        stats.fisk(2.1),
        stats.dweibull(0.3),
        stats.genextreme(-0.4),
        stats.mielke(2, 2.5),
    ],
    ids=lambda noise: f"{noise.dist.name}{noise.args}",
)
def test_extreme_shapes_against_closed_forms(noise):
    assert moments("I", noise) == pytest.approx(noise.stats(), rel=1e-8)


def test_extremes_of_wide_noise_against_closed_forms():
    larger = 2 * math.exp(50) * stats.norm.cdf(10 / math.sqrt(2))
    assert moments("dilate(1)", "lognorm(10)")[0] == pytest.approx(larger, rel=1e-9)
    least = stats.weibull_min(0.1, scale=100.0**-10)
    assert moments("erode(99)", "weibull_min(0.1)") == pytest.approx(least.stats(), rel=1e-8, abs=0)


@pytest.mark.parametrize("noise", ["lognorm(15)", "lognorm(100)", "norm(0, 1e99)", "weibull_min(0.005)"])
def test_what_the_floats_cannot_hold_is_refused(noise):
    with pytest.raises(ec.BudgetError, match="cannot be integrated"):
        ec.output_distribution("I", noise).moment(4)
