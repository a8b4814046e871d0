import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import expcalc as ec


@pytest.mark.parametrize(("n", "variance"), [(1, 0.448671104578), (2, 0.286833661606), (4, 0.166101281359)])
def test_variance_of_the_median_of_normal_values(n, variance):
    output = ec.output_distribution(ec.M(n), "norm")
    assert output.var() == pytest.approx(variance, abs=1e-12)
    assert output.mean() == 0


def test_moments_on_uniform_noise_are_exact():
    assert ec.output_distribution("M(1)").var() == Fraction(1, 20)
    assert ec.output_distribution("L(1) U(1)").var() == Fraction(419, 8400)
    assert ec.output_distribution("M(1)", stats.uniform(-1, scale=2)).var() == Fraction(1, 5)
    assert ec.output_distribution("⋁^1", "uniform(0.1, 0.3)").mean() == Fraction(3, 10)
    assert ec.output_distribution("⋁^4").moment(3) == Fraction(5, 8)


def test_integration_agrees_with_exact_moments_at_high_degree():
    exact, integrated = (ec.output_distribution("C(20)", noise) for noise in ("uniform", "beta(1, 1)"))
    assert integrated.var() == pytest.approx(float(exact.var()), rel=1e-10)
    assert integrated.moment(5) == pytest.approx(float(exact.moment(5)), rel=1e-10)


def test_a_rank_of_uniform_values_has_a_beta_distribution():
    output, beta = ec.output_distribution("R(20, 7)"), stats.beta(7, 35)
    x = np.array([[-1, 0, 1e-9, 0.1], [0.5, 0.99, 1, 2]])
    for name in ("cdf", "sf", "pdf"):
        np.testing.assert_allclose(getattr(output, name)(x), getattr(beta, name)(x), rtol=1e-11)
    levels = np.array([0, 1e-100, 0.01, 0.5, 0.9, 1 - 1e-12, 1])
    np.testing.assert_allclose(output.ppf(levels), beta.ppf(levels), rtol=1e-11)


def test_far_tails_keep_their_digits():
    output = ec.output_distribution("⋀^3", "expon")  # the least of four is exponential at four times the rate
    assert output.sf(50.0) == pytest.approx(math.exp(-200), rel=1e-11, abs=0)
    assert output.pdf(50.0) == pytest.approx(4 * math.exp(-200), rel=1e-11, abs=0)
    assert (output.mean(), output.std(), output.moment(0)) == pytest.approx((0.25, 0.25, 1), rel=1e-10)


@pytest.mark.parametrize(
    "noise",
    [
        stats.t(2.05),
        stats.t(300),
        stats.lognorm(3),
        stats.gamma(0.1),
        stats.beta(0.3, 0.3),
        stats.laplace(5, 1e-3),
        stats.triang(0.2),
        stats.gumbel_r(),
        stats.rv_histogram(([1, 0, 1], [0, 1, 2, 3]), density=False),
    ],
)
def test_no_filter_gives_the_moments_that_scipy_knows(noise):
    output = ec.output_distribution("I", noise)
    assert (output.mean(), output.var()) == pytest.approx((noise.mean(), noise.var()), rel=1e-8)


@pytest.mark.parametrize(
    ("text", "noise", "highest"),
    [
        ("L(1)", "cauchy", 0),
        ("U(1)", "cauchy", 0),
        ("M(1)", "cauchy", 1),
        ("M(2)", "cauchy", 2),
        ("I", "t(2)", 1),
        ("L(1)", "pareto(1.5)", 2),
        ("U(1)", "pareto(1.5)", 1),
        ("M(2)", "levy", 1),
    ],
)
def test_moments_exist_below_the_tail_index_times_the_robustness(text, noise, highest):
    output = ec.output_distribution(text, noise)
    assert math.isfinite(output.moment(highest))
    with pytest.raises(ec.ExpcalcError, match="does not exist"):
        output.moment(highest + 1)


def test_a_heavy_tail_that_the_filter_tames():
    assert ec.output_distribution("⋀^2", "pareto(0.4)").mean() == pytest.approx(stats.pareto(1.2).mean(), rel=1e-9)


def test_describe_says_that_a_moment_does_not_exist():
    found = ec.describe("M(1)", noise=stats.cauchy)
    assert (found.mean, found.variance, found.input_mean) == (0, None, None)
    assert "does not exist" in str(found)


@pytest.mark.parametrize("noise", ["norm(1, 2)", "norm(scale=2, loc=1)", stats.norm(1, 2), stats.Normal(mu=1, sigma=2)])
def test_ways_to_give_the_noise(noise):
    assert ec.output_distribution("⋁^1", noise).mean() == pytest.approx(1 + 2 / math.sqrt(math.pi), rel=1e-10)
    assert ec.simulate("I", 10_000, noise=noise).std() == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("noise", "message"),
    [
        ("normal", "did you mean norm"),
        ("poison(3)", "did you mean poisson"),
        ("t", r"t\(df, loc=0, scale=1\)"),
        ("t(-1)", "outside their range"),
        ("uniform(0, 0)", "outside their range"),
        ("norm(loc=1, loc=2)", "twice"),
        ("norm(1+1)", "cannot read"),
        ("print('x')", "cannot read"),
        ("vonmises(1)", "circle"),
        ("poisson(-3)", "outside their range"),
        ("randint(3, 3)", "outside their range"),
        ("poisson(3, scale=2)", r"poisson\(mu, loc=0\)"),
        (stats.poisson([1, 2]), "not an array"),
        (stats.norm([0, 1]), "one number for each"),
        (None, "a distribution of scipy"),
    ],
)
def test_bad_noise(noise, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        ec.output_distribution("I", noise)


@pytest.mark.parametrize(
    ("method", "argument"), [("ppf", 1.5), ("ppf", math.nan), ("cdf", "x"), ("moment", -1), ("moment", 10**6)]
)
def test_bad_arguments(method, argument):
    with pytest.raises(ec.ExpcalcError):
        getattr(ec.output_distribution("M(1)", "norm"), method)(argument)
