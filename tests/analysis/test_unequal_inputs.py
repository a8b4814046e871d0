"""A noise for each site, and the response to a signal, against enumeration, closed forms and simulation."""

import math
import pickle
from collections import Counter
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import expcalc as ec
from tests import brute
from tests.cli.running import run

IMPULSES = stats.Mixture([stats.Normal(), stats.Normal(mu=100)], weights=[0.99, 0.01])


def enumerated(text, faces):
    """The chance of each output, when the input at each site is equally likely to be any of its `faces`."""
    node = ec.filter(text)._node
    counts = Counter(brute.output(node, dict(zip(faces, values, strict=True))) for values in product(*faces.values()))
    return {value: F(counts[value], counts.total()) for value in sorted(counts)}


def moment(chances, order, about=0):
    return sum((value - about) ** order * chance for value, chance in chances.items())


def quantile(chances, level):
    totals = zip(chances, np.cumsum(list(chances.values())), strict=True)
    return next(value for value, total in totals if total >= level)


@pytest.mark.parametrize("text", ["M(1)", "L(1) U(1)", "⋁^1 ⋀^2 ⋁^3"])
def test_unlike_dice_against_enumeration(text):
    faces = {(x, y): range(x, 3 + abs(x) % 2 * 2 + x) for x, y in brute.reach(ec.filter(text)._node)}
    law = ec.output_distribution(text, {x: stats.randint(die.start, die.stop) for (x, _), die in faces.items()})
    chances = enumerated(text, faces)
    assert (law.mean(), law.var()) == (moment(chances, 1), moment(chances, 2, moment(chances, 1)))
    np.testing.assert_allclose(law.pmf([*chances, 0.5]), [*map(float, chances.values()), 0], atol=1e-15)
    np.testing.assert_allclose(law.cdf(list(chances)), np.cumsum(list(chances.values())).astype(float))
    levels = [0, F(1, 10), *np.cumsum(list(chances.values()))]
    assert law.ppf(levels).tolist() == [quantile(chances, level) for level in levels]


@pytest.mark.parametrize(
    ("text", "signal"),
    [
        ("L(1) U(1)", [0.1, 0.1, 2.3, 0.7, -5, -5]),
        ("weighted_median(1, 1, 3, 1, 1)", [0, 0, 1, 1, 1]),
        ("rank(2, {(0,0), (1,0), (0,-1), (1,2)})", [[0, 1.5, 0], [2, 0.25, 7]]),
    ],
)
def test_response_against_enumeration(text, signal):
    found, grid = ec.response(text, signal, "randint(-1, 2)"), np.reshape(signal, (len(signal), -1))
    mean, std, levels = found.mean, found.std, [0, F(1, 5), F(1, 2), F(9, 10), 1]
    quantiles = found.quantile(levels)
    for place in np.ndindex(np.shape(signal)):
        here = np.array([*place, 0][:2])
        sites = brute.reach(ec.filter(text)._node)
        clean = {site: grid[tuple((here + site).clip(0, np.array(grid.shape) - 1))] for site in sites}
        chances = enumerated(text, {site: [value - 1, value, value + 1] for site, value in clean.items()})
        assert mean[place] == pytest.approx(moment(chances, 1), abs=1e-9)
        assert std[place] ** 2 == pytest.approx(moment(chances, 2, moment(chances, 1)), abs=1e-9)
        assert quantiles[:, *place] == pytest.approx([quantile(chances, level) for level in levels], abs=1e-15)


@pytest.mark.parametrize("text", ["M(5)", "L(5) U(5)"])
@pytest.mark.parametrize("noise", [stats.laplace(), stats.uniform(-1, 2), stats.t(3)], ids=["laplace", "uniform", "t"])
def test_response_against_simulation(text, noise):
    signal, runs = np.repeat([0.0, 3.0], 14), 10_000
    noisy = np.pad(signal, 10, "edge") + noise.rvs((runs, 48), random_state=1)
    outputs = ec.filter(text).apply(noisy.ravel()).reshape(noisy.shape)[:, 10:-10]
    found = ec.response(text, signal, noise)
    assert (abs(outputs.mean(axis=0) - found.mean) < 4.5 * found.std / runs**0.5).all()
    np.testing.assert_allclose(outputs.std(axis=0), found.std, rtol=0.05)
    np.testing.assert_allclose((outputs <= found.quantile(0.9)).mean(axis=0), 0.9, atol=0.013)


def test_unlike_noises_against_simulation():
    noises = {-1: stats.expon(), 0: stats.poisson(1.5), 1: stats.weibull_min(2, scale=3)}
    outputs = np.median([noise.rvs(100_000, random_state=site + 1) for site, noise in noises.items()], axis=0)
    law = ec.output_distribution("M(1)", noises)
    assert (law.mean(), law.std()) == pytest.approx((outputs.mean(), outputs.std()), abs=0.012)
    assert law.cdf([0.9, 1, 2.5]) == pytest.approx([(outputs <= x).mean() for x in (0.9, 1, 2.5)], abs=0.006)


def test_a_series_system_of_exponential_parts_is_exponential():
    law = ec.output_distribution(
        "erode(2)", {-i: stats.expon(scale=1 / rate) for i, rate in enumerate([0.5, 0.3, 0.2])}
    )
    x = np.array([1e-9, 1, 200])
    assert law.sf(1) == pytest.approx(0.3678794)
    for name in ("cdf", "sf", "pdf"):
        np.testing.assert_allclose(getattr(law, name)(x), getattr(stats.expon, name)(x), rtol=1e-12)
    levels = [0, 1e-30, 0.3, 1 - 1e-12, 1]
    np.testing.assert_allclose(law.ppf(levels), stats.expon.ppf(levels), rtol=1e-12)
    assert (law.mean(), law.var(), law.moment(5)) == pytest.approx((1, 1, 120), rel=1e-9)
    assert pickle.loads(pickle.dumps(law)).sf(1) == law.sf(1)


def test_uniform_noises_give_fractions():
    # The larger has the cdf t^2/2 up to 1, and then t/2 up to 2.
    law = ec.output_distribution("dilate(1)", {...: "uniform", 1: "uniform(0, 2)"})
    assert (law.mean(), law.moment(2)) == (F(13, 12), F(17, 12))
    assert str(law) == "⋁^1 on {1: uniform(0, 2), ...: uniform} noise"


@pytest.mark.parametrize(
    ("noise", "mean", "variance"),
    [
        (IMPULSES, 1, 100),
        ("lognorm(10)", math.exp(50), math.exp(200) - math.exp(100)),
        ("gamma(0.001)", 0.001, 0.001),
        ("t(2.1)", 0, 21),
        ("pareto(2.5)", 5 / 3, 20 / 9),
        ("poisson(30)", 30, 30),
        ("bernoulli(0.01)", 0.01, 0.0099),
    ],
    ids=lambda value: str(value)[:9],
)
def test_hard_noises_against_closed_forms(noise, mean, variance):
    found = ec.response("I", [0], noise)
    assert found.mean[0] == pytest.approx(mean, rel=1e-8)
    assert found.std[0] ** 2 == pytest.approx(variance, rel=1e-8)


def test_rare_impulses_and_high_edges():
    assert ec.response("M(1)", [0], IMPULSES).std[0] ** 2 == pytest.approx(3.4094, abs=1e-4)
    # Beside so high an edge, the median of three is the larger of two.
    found = ec.response("M(1)", [0, 1e9], "norm")
    assert found.mean[0] == pytest.approx(math.pi**-0.5, rel=1e-9)
    assert found.std == pytest.approx([(1 - 1 / math.pi) ** 0.5] * 2, rel=1e-9)


def test_a_moment_exists_if_no_heavy_sites_can_decide_the_output_alone():
    assert ec.output_distribution("M(1)", {...: "norm", 0: "cauchy"}).var() < 1
    two = ec.output_distribution("M(1)", {...: "cauchy", 0: "norm"})
    assert two.mean() == 0
    with pytest.raises(ec.ExpcalcError, match=r"variance does not exist.*t\^-2"):
        two.var()
    assert ec.response("M(2)", [0], "cauchy").std[0] ** 2 == pytest.approx(1.22125, abs=1e-5)


def test_a_response_can_be_stored_and_not_changed():
    found = ec.response("M(1)", [0, 1], "norm")
    found.mean[0] = 99
    assert pickle.loads(pickle.dumps(found)).mean.tolist() == found.mean.tolist()
    assert repr(found) == "<Response M(1) on 2 samples in norm noise>"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ec.output_distribution("M(1)", {0: "norm", 1: "norm"}), "the site -1 has no noise"),
        (lambda: ec.output_distribution("M(1)", {...: "norm", 1: "nrom"}), "the noise of the site 1: "),
        (lambda: ec.output_distribution("M(1)", {...: "norm", 1: "poisson(1)"}).pdf(0), "no density"),
        (lambda: ec.output_distribution("M(1)", {...: "norm", 1: "poisson(1)"}).pmf(0), "discrete noise at every"),
        (lambda: ec.output_distribution("M(1)", {...: "norm", 1: "t(3)"}).autocovariance(1), "the same noise"),
        (lambda: ec.response("M(1)", [], "norm"), "at least one value"),
        (lambda: ec.response("M(1)", [0, math.inf], "norm"), "finite"),
        (lambda: ec.response("M(1)", [1e308, -1e308], "norm"), "within"),
        (lambda: ec.response("M(1)", [0], "zipf(4)").mean, "too heavy"),
        (lambda: ec.response("M(1)", [0, math.nan], "norm"), "NaN at"),
        (lambda: ec.response("M(1)", [[0, 1]], "norm"), "2-dimensional"),
        (lambda: ec.response("M(1)", [0], None), "the noise must be"),
        (lambda: ec.response("M(1)", [0], "norm").quantile(95), "from 0 to 1"),
        (lambda: ec.response("L(1)", [0], "cauchy").mean, "the mean does not exist"),
        (lambda: ec.response("M(1)", [0], "cauchy").std, "the standard deviation does not exist"),
        (lambda: ec.response("I", [0], "norm(1e9, 1e-3)").std, "cannot be integrated in floats"),
        (lambda: ec.plot("M(1)", signal=[0, 1]), "takes a signal"),
        (lambda: ec.plot("open(square(2))", kind="response"), "one dimension"),
        (lambda: ec.plot("open(square(2))", "I", kind="ssp"), "one filter at a time"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        call()


def test_the_plots_show_the_values():
    ax = ec.plot("rank(1, {0, 3})", kind="ssp", ax=Figure().add_subplot())
    assert ax.lines[0].get_xydata().tolist() == [[0, 0.5], [1, 0], [2, 0], [3, 0.5]]
    ax = ec.plot("stack(x[0,0] | x[1,0] & x[0,2])", kind="ssp", ax=Figure().add_subplot())
    np.testing.assert_allclose(ax.images[0].get_array().filled(0), [[2 / 3, 0, 1 / 6], [1 / 6, 0, 0]])
    ax = ec.plot("M(1)", kind="response", signal=[0, 9], noise="norm", ax=Figure().add_subplot())
    assert ax.lines[1].get_ydata() == pytest.approx([math.pi**-0.5, 9 - math.pi**-0.5])
    assert ax.collections[0].get_paths()[0].vertices[:, 1].min() == pytest.approx(stats.norm.ppf(0.05**0.5))
    assert "median" in ec.plot("L(1)", kind="response", noise="cauchy", ax=Figure().add_subplot()).get_ylabel()


def test_the_command_line(tmp_path):
    def plot(signal, **named):
        return run("plot", "M(1)", "--noise", "norm", "--signal", signal, "-o", tmp_path / "a.svg", "--json", **named)

    assert plot("-", stdin="0 * 3, -1.5e0\n2\n").json["kind"] == "response"
    assert "'x', at sample 3" in plot("0*3, x").json["error"]["message"]
    assert "limit" in plot("0*99999999999").json["error"]["message"]
