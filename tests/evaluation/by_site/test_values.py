"""A chance for each site, importance and sample selection, against enumeration of bit strings and of orders."""

from collections import Counter
from fractions import Fraction as F
from itertools import permutations, product
from math import factorial, prod

import numpy as np
import pytest

import expcalc as ec
from tests import brute
from tests.cli.running import run

FILTERS = [
    "I",
    "shift(3)",
    "M(2)",
    "L(1) U(1)",
    "⋁^1 ⋀^2 ⋁^3",
    "weighted_median(1, 2, 3, 2, 1)",
    "max(rank(2, {-3, 0, 1}), erode(1) shift(2))",
    "median(diamond(1))",
    "open(rect(2, 1)) dilate({(0,0), (0,1)})",
]


def key(text, site):
    return site if "diamond" in text or "rect" in text else site[0]


def chances_for(sites):
    return {site: F(2 + 3 * i, 31) for i, site in enumerate(sites)}


def enumerated(holds, chances):
    strings = (dict(zip(chances, bits, strict=True)) for bits in product((0, 1), repeat=len(chances)))
    return sum(prod(1 - p if x[site] else p for site, p in chances.items()) for x in strings if holds(x))


@pytest.mark.parametrize("text", FILTERS)
def test_phi_and_importance_against_bit_strings(text):
    node = ec.filter(text)._node
    chances = chances_for(brute.reach(node))

    def low(changes):
        return enumerated(lambda x: not brute.output(node, x), chances | changes)

    given = {key(text, site): chances[site] for site in brute.window(node)}
    assert ec.evaluate(f"phi({text})", at=given) == low({})
    expected = {key(text, site): low({site: 1}) - low({site: 0}) for site in brute.window(node)}
    assert ec.filter(text).importance(given) == expected


def test_an_expression_with_joint_events_and_a_default():
    chances = dict.fromkeys([(x, 0) for x in range(-1, 5)], F(1, 3)) | {(2, 0): F(9, 10), (0, 0): F(1, 7)}
    median = ec.M(1)._node

    def event(i):
        return enumerated(
            lambda x: not brute.output(median, x, (i, 0)) and brute.output(median, x, (i + 1, 0)) and x[2, 0], chances
        )

    at = {...: F(1, 3), 2: F(9, 10), 0: F(1, 7)}
    found = ec.evaluate("q sum(i = 0..2, ((i, ¬(i+1))_B & (¬2)_X)^2) + (0, ¬0)_B", B="M(1) X", at=at)
    assert found == F(2, 3) * sum(event(i) ** 2 for i in range(3)) > 0


def test_equal_chances_give_phi_and_its_derivative():
    p, phi = F(2, 7), ec.phi("C(4)")
    assert ec.evaluate("phi(C(4))", at={...: p, 0: p}) == phi(p)
    assert sum(ec.C(4).importance(p).values()) == ec.evaluate("derivative(phi(C(4)))", at=p)


@pytest.mark.parametrize("text", FILTERS)
def test_sample_selection_against_orders(text):
    node = ec.filter(text)._node
    sites, others = brute.window(node), dict.fromkeys(brute.reach(node), -1)
    selected = Counter(
        order[brute.output(node, others | {site: rank for rank, site in enumerate(order)})]
        for order in permutations(sites)
    )
    assert ec.filter(text).ssp() == {key(text, site): F(selected[site], factorial(len(sites))) for site in sites}


def test_against_simulation():
    smoother, x = ec.filter("L(2) U(2)"), np.random.default_rng(1).random(200_000)
    y = smoother.apply(x)
    for site, chance in smoother.ssp().items():
        assert (y == np.roll(x, -site)).mean() == pytest.approx(float(chance), abs=0.004)
    bits = x.reshape(-1, 10) > np.linspace(0.2, 0.8, 10)
    at = {i - 4: F(2, 10) + F(i, 15) for i in range(10)}
    share = 1 - smoother.apply(bits.ravel())[4::10].mean()
    assert share == pytest.approx(float(ec.evaluate("phi(L(2) U(2))", at=at)), abs=0.012)


def test_known_values():
    assert ec.M(1).importance(0.2) == {-1: 0.32, 0: 0.32, 1: 0.32}
    assert list(ec.weighted_median(1, 2, 3, 2, 1).ssp().values()) == [F(1, 15), F(7, 30), F(2, 5), F(7, 30), F(1, 15)]
    # Votes of 10, 10, 20 and 30, of which 50 are needed.
    game = ec.filter("stack(x[3] & x[2] | x[3] & x[0] & x[1])")
    assert list(game.ssp().values()) == [F(1, 12), F(1, 12), F(1, 4), F(7, 12)]


def test_the_command_line():
    assert run("eval", "phi(M(1))", "--at", "0.1", "--at", "x[0]=0.9").out == "43/250\n"
    data = run("eval", "phi(dilate(rect(1, 2)))", "--at", "x[0,0]=1/2", "--at", "x[0, 1] = 1/3", "--json").json
    sites = [{"site": [0, 0], "chance": "1/2"}, {"site": [0, 1], "chance": "1/3"}]
    assert data == {"formula": "1/6", "value": "1/6", "at": None, "sites": sites}


def test_describe_shows_sample_selection():
    assert ec.describe("L(1)").to_json()["ssp"] == [
        {"site": site, "chance": chance} for site, chance in [(-1, "1/6"), (0, "2/3"), (1, "1/6")]
    ]
    table = str(ec.describe("rank(1, {0, 1, 3})", "dilate(rect(1, 2))")).split("sample selection")[1].split("\n\n")[0]
    assert [row.split("  ")[0] for row in table.splitlines()[1:]] == ["0..1", "3", "(0, 0)", "(0, 1)"]
    assert "a likeliest site" in str(ec.describe("dilate(101)"))
    with ec.limits(effort=0.05):
        assert ec.describe("C(5)").ssp is None


@pytest.mark.parametrize(
    ("expression", "settings", "message"),
    [
        ("phi(M(1))", ["x[0]=1/2"], "the sites -1, 1 have no chance"),
        ("phi(M(9))", ["x[0]=1/2"], "-2 and 10 more have no chance"),
        ("p (0)_X", ["x[0]=1/2"], "default chance"),
        ("phi(M(1))", ["1/2", "x[0]=2"], "the chance of the site 0: a probability must be from 0 to 1"),
        ("phi(M(1))", ["1/2", "x[0]=a"], "not a number"),
        ("phi(M(1))", ["1/2", "x0=1"], "not a site and its chance"),
        ("phi(M(1))", ["x[0]=1", "x[0]=0"], "two chances"),
        ("phi(M(1))", ["1/2", "x[0,0]=1"], "one integer"),
        ("phi(open(square(2)))", ["1/2", "x[0]=1"], "a pair"),
        ("derivative(phi(M(1)))", ["1/2", "x[0]=1"], "one p for all sites"),
    ],
)
def test_bad_chances_on_the_command_line(expression, settings, message):
    done = run("eval", expression, *(f"--at={setting}" for setting in settings))
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ec.evaluate("phi(I)", at={}), "the site 0 has no chance"),
        (lambda: ec.evaluate("phi(I)", at={0: 0.5}), "Fraction"),
        (lambda: ec.evaluate("phi(I)", at={"0": 1}), "expected a site"),
        (lambda: ec.evaluate("phi(I)", at={0: 1}, method="runs"), "one chance for all"),
        (lambda: ec.evaluate(ec.stationary("W").event(0), at={0: 1}), "stationary"),
        (lambda: ec.M(1).importance(float("nan")), "from 0 to 1"),
        (lambda: ec.M(1).importance("half"), "not str"),
        (lambda: ec.M(1).importance({0: 0.5, 1: 0.5}), "the site -1 has no chance"),
        (lambda: ec.M(ec.param("n")).ssp(), "n"),
    ],
)
def test_bad_chances_in_python(call, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        call()
