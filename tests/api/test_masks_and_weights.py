"""Masks, weights, and the smaller conveniences, held against scipy, sympy and plain sorting."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import ndimage

import expcalc as ec
from tests.cli.running import run

RANDOM = np.random.default_rng(1)


@pytest.mark.parametrize("mask", [np.ones(3, int), [1, 0, 1], np.ones((3, 3)), [[1, 1], [1, 1]], [True, False]])
@pytest.mark.parametrize("build", [ec.median, ec.dilate, ec.opening, lambda x: ec.rank(1, x)])
def test_a_mask_is_not_taken_for_offsets(mask, build):
    with pytest.raises(ec.ExpcalcError, match="footprint"):
        build(mask)


@pytest.mark.parametrize("size", [(3,), (4,), (3, 3), (2, 5), (4, 1)])
def test_a_footprint_is_centred_as_in_scipy(size):
    mask, signal = RANDOM.integers(0, 2, size), RANDOM.normal(size=(9, 8)[: len(size)])
    mask.flat[0] = mask.flat[-1] = 1
    expected = ndimage.rank_filter(signal.reshape(-1, signal.shape[-1]), 1, footprint=np.atleast_2d(mask), mode="wrap")
    assert np.array_equal(np.atleast_2d(ec.rank(2, ec.footprint(mask)).apply(signal, mode="wrap")), expected)


@pytest.mark.parametrize("mask", [[0, 0], [1, 2, 1], np.ones((2, 2, 2)), [[1], [1, 1]], "101", 3])
def test_bad_masks(mask):
    with pytest.raises(ec.ExpcalcError):
        ec.footprint(mask)


def test_offsets_may_be_lists_or_rows():
    pairs = [(0, 0), (1, 0), (0, 1)]
    assert ec.dilate(np.array(pairs)) == ec.dilate([list(x) for x in pairs]) == ec.dilate(pairs)
    assert ec.dilate(np.array([-1, 0, 2])) == ec.dilate([-1, 0, 2])


def test_repeated_offsets_get_a_warning(recwarn):
    for repeated in (lambda: ec.median([-1, 0, 0, 0, 1]), lambda: ec.evaluate("phi(rank(1, {0..2, 1}))")):
        with pytest.warns(UserWarning, match="weighted_median"):
            repeated()
    assert "weighted_median" in ec.check("theorem t: median({-1, 0, 0, 0, 1}) = M(1)").warnings[0].message
    assert "weighted_median" in run("eval", "phi(median({-1, 0, 0, 0, 1}))").err
    assert not run("eval", "phi(dilate({0, 0}) median({-1..1}))").err


@pytest.mark.parametrize("weights", ["1/2, 1, 1/3, 1, 1/2", "1/3, 1/3, 1, 1/3, 1/3", "1/2, 1/2, 5/2, 1/2, 1"])
def test_fractional_weights(weights):
    listed = [Fraction(x) for x in weights.split(",")]
    ties = any(
        2 * sum(w for w, x in zip(listed, bits, strict=True) if x) == sum(listed) for bits in product((0, 1), repeat=5)
    )
    if ties:
        with pytest.raises(ec.ExpcalcError, match="exactly half"):
            ec.weighted_median(*listed)
        return
    median = ec.filter(f"weighted_median({weights})")
    assert median == ec.weighted_median(*listed)
    for bits in product((0, 1), repeat=5):
        assert median.apply(bits)[2] == (2 * sum(w for w, x in zip(listed, bits, strict=True) if x) > sum(listed))


def test_weights_in_the_plane():
    weights, image = np.array([[0, 1, 0], [2, 3, 1], [1, 1, 0]]), RANDOM.normal(size=(3, 3))
    median = ec.weighted_median(weights)
    assert median == ec.filter("weighted_median((0, 1, 0), (2, 3, 1), (1, 1, 0))")
    assert median.apply(image)[1, 1] == np.median(np.repeat(image.ravel(), weights.ravel()))


def test_a_polynomial_at_a_term():
    assert ec.evaluate(ec.phi(ec.L(2))(ec.q)) == 1 - ec.phi(ec.U(2))


@pytest.mark.parametrize(
    "formula", ["(n+1) p^n q + phi(M(1))", "sum(i = 3..n, i q^i)", "binomial(n-2, 1)", "derivative(p^n q)"]
)
def test_a_formula_in_sympy(formula):
    expression = ec.term(formula, params="n >= 0").to_sympy()
    for n in range(5):
        assert (expression.subs("n", n).doit() - ec.evaluate(formula, n=n).to_sympy()).simplify() == 0


def test_an_event_with_a_parameter_is_no_formula():
    with pytest.raises(ec.ExpcalcError, match="derive"):
        ec.Term.phi(ec.U(ec.param("n"))).to_sympy()


def test_latex_from_the_command_line():
    assert run("eval", "phi(M(1))", "--latex").out == "3 p^{2} - 2 p^{3}\n"
    assert run("eval", "phi(M(1))", "--latex", "--at", "1/3").out == "\\frac{7}{27}\n"
    assert r"\begin{cases}" in run("eval", "(0, n)_X", "--latex", "--param", "n >= 0").out


@pytest.mark.parametrize(
    ("name", "typeset"), [("G_even", r"G_{\text{even}}"), ("G_4", "G_{4}"), ("G_if", r"\text{G\_if}")]
)
def test_a_name_with_a_subscript_is_typeset_with_one(name, typeset):
    assert ec.p.named(name).latex() == typeset
    assert ec.check(f"let {name} = p theorem t: $${typeset} = 1 - q$$")


def test_a_mask_of_two_by_two_gets_a_warning():
    with pytest.warns(UserWarning, match="footprint"):
        ec.dilate(np.eye(2, dtype=int))


def test_only_the_ratios_of_weights_count():
    assert ec.weighted_median(2, 2, 2) == ec.weighted_median(*[Fraction(2, 3)] * 3) == ec.weighted_median(np.ones(3))
    assert ec.weighted_median(0.5, 0.75, 0.5) == ec.weighted_median(2, 3, 2)
