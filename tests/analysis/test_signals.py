from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import ndimage

import expcalc as ec
from expcalc.analysis import array_gates
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.evaluation.examples import line_filters, plane_filters

MODES = ["nearest", "reflect", "mirror", "wrap", "constant"]
values = st.integers(-9, 9)
signals = arrays(np.int64, st.integers(1, 30), elements=values, fill=st.nothing())
images = arrays(np.int64, st.tuples(st.integers(1, 5), st.integers(1, 5)), elements=values, fill=st.nothing())
radii = st.integers(1, 4)
separators = st.sampled_from(["L({0})", "U({0})", "L({0}) U({0})", "U({0}) L({0})"])


def by_definition(text, array, mode, cval=0):
    grid = array.reshape(len(array), -1)

    def folded(i, n):
        if mode == "nearest" or n == 1:
            return min(max(i, 0), n - 1)
        period = {"wrap": n, "reflect": 2 * n, "mirror": 2 * n - 2}[mode]
        i %= period
        return i if i < n else period - i - (mode == "reflect")

    def extended(site):
        if mode == "constant":
            return grid[site] if all(0 <= i < n for i, n in zip(site, grid.shape, strict=True)) else cval
        return grid[tuple(map(folded, site, grid.shape))]

    node = parse_filter(text)
    return np.reshape([brute.output(node, extended, site) for site in np.ndindex(grid.shape)], array.shape)


@given(st.tuples(line_filters, signals) | st.tuples(plane_filters, images), st.sampled_from(MODES))
def test_agrees_with_the_definition_in_every_mode(case, mode):
    text, array = case
    np.testing.assert_array_equal(ec.filter(text).apply(array, mode, cval=3), by_definition(text, array, mode, 3))


@pytest.mark.parametrize("text", ["median(diamond(1))", "rank(3, rect(2, 4))", "med(I, shift(0, 1), open(square(2)))"])
def test_ranks_by_scipy_and_by_sorting_in_chunks(text, monkeypatch):
    image = np.random.default_rng(0).normal(size=(7, 6))
    expected = by_definition(text, image, "mirror")
    np.testing.assert_array_equal(ec.filter(text).apply(image, "mirror"), expected)
    monkeypatch.setattr(array_gates, "_MAX_FOOTPRINT_TABLE", 0)
    monkeypatch.setattr(array_gates, "_CHUNK", 20)
    np.testing.assert_array_equal(ec.filter(text).apply(image, "mirror"), expected)


@pytest.mark.parametrize("mode", MODES)
def test_modes_are_those_of_scipy(mode):
    x = np.random.default_rng(1).normal(size=40)
    np.testing.assert_array_equal(ec.M(3).apply(x, mode, cval=0.5), ndimage.median_filter(x, 7, mode=mode, cval=0.5))


@pytest.mark.parametrize("n", [1, 2, 5])
def test_agrees_with_scipy_away_from_the_ends(n):
    x, inside = np.random.default_rng(n).normal(size=100), slice(2 * n, -2 * n)
    np.testing.assert_array_equal(ec.L(n).apply(x)[inside], ndimage.grey_opening(x, size=n + 1)[inside])
    np.testing.assert_array_equal(ec.U(n).apply(x)[inside], ndimage.grey_closing(x, size=n + 1)[inside])


@given(separators, radii, signals)
def test_separators_are_idempotent_and_co_idempotent(family, n, x):
    smoother = ec.filter(family.format(n))
    y = smoother.apply(x, "wrap")
    np.testing.assert_array_equal(smoother.apply(y, "wrap"), y)
    assert not smoother.apply(x - y, "wrap").any()


@given(separators, radii, signals, st.sampled_from(["nearest", "wrap", "reflect"]))
def test_separators_preserve_trend_and_total_variation(family, n, x, mode):
    y = ec.filter(family.format(n)).apply(x, mode)
    for part in (y, x - y):
        assert (np.diff(part)[np.diff(x) >= 0] >= 0).all()
        assert (np.diff(part)[np.diff(x) <= 0] <= 0).all()
    assert ec.total_variation(x) == ec.total_variation(y) + ec.total_variation(x - y)


@given(radii, signals, st.sampled_from(MODES))
def test_lu_and_ul_give_n_monotone_output(n, x, mode):
    assert ec.is_monotone((ec.L(n) @ ec.U(n)).apply(x, mode), n)
    assert ec.is_monotone((ec.U(n) @ ec.L(n)).apply(x, mode), n)


@given(
    st.tuples(st.sampled_from(["{0, 1}", "{0..3}", "{2, 3, 7}"]), signals)
    | st.tuples(
        st.sampled_from(["square(2)", "rect(4, 1)", "rect(2, 3)", "{(0,0), (1,0), (0,2)}", "{(1,1), (3,2)}"]), images
    )
)
def test_openings_by_even_and_asymmetric_shapes(case):
    shape, x = case
    opening, closing = ec.filter(f"open({shape})"), ec.filter(f"close({shape})")
    for mode in MODES:
        assert (opening.apply(x, mode) <= x).all()
        assert (closing.apply(x, mode) >= x).all()
        np.testing.assert_array_equal((opening @ opening).apply(x, mode), opening.apply(x, mode))
    np.testing.assert_array_equal(opening.apply(opening.apply(x, "wrap"), "wrap"), opening.apply(x, "wrap"))


@pytest.mark.parametrize(
    "levels",
    [
        np.array([False, True]),
        *(np.array([np.iinfo(t).min, 1, np.iinfo(t).max - 1, np.iinfo(t).max], t) for t in "bBhHiIqQ"),
        *(np.array([-np.inf, 1, 1 + np.finfo(t).eps, np.inf], t) for t in "efdg"),
        np.array([1, 2, 3], ">i4"),
        np.array([1, 2, 3], ">f8"),
        np.array([1, 2, 3], "Q"),
        np.array([Fraction(1, 3), Fraction(1, 2), 10**30]),
    ],
    ids=lambda levels: levels.dtype.str,
)
@pytest.mark.parametrize("text", ["C(2)", "M(2)", "rank(2, {0, 1, 3})", "weighted_median(1, 2, 2)"])
def test_the_dtype_and_every_digit_are_kept(levels, text):
    ranks = np.random.default_rng(2).integers(len(levels), size=60)
    result = ec.filter(text).apply(levels[ranks])
    assert result.dtype == levels.dtype
    assert (result == levels[by_definition(text, ranks, "nearest")]).all()


def test_the_input_is_left_alone():
    x = np.arange(10.0)[::-2]
    x.flags.writeable = False
    assert not np.shares_memory(ec.I.apply(x), x)
    assert ec.L(2).apply(np.zeros(0, np.uint8)).dtype == np.uint8


@pytest.mark.parametrize(
    ("text", "array", "options", "message"),
    [
        ("L(1)", [1.0, np.nan], {}, r"NaN at \[1\]"),
        ("L(1)", np.ma.array([1, 2], mask=[0, 1]), {}, "masked"),
        ("L(1)", [1j], {}, "real numbers"),
        ("L(1)", ["1"], {}, "real numbers"),
        ("L(1)", [[1], [1, 2]], {}, "rectangular"),
        ("L(1)", 3, {}, "1 or 2 dimensions"),
        ("L(1)", [[1]], {}, "1-dimensional"),
        ("open(square(2))", [1], {}, "2-dimensional"),
        ("L(1)", [1], {"mode": "edge"}, "one of nearest"),
        ("L(1)", [1], {"mode": "constant", "cval": 0.5}, "cval"),
        ("L(1)", [1.0], {"mode": "constant", "cval": np.nan}, "cval"),
        ("L(1)", np.zeros(2, np.uint8), {"mode": "constant", "cval": -1}, "cval"),
        ("dilate({0, 1000000000})", [1], {}, "limit"),
    ],
)
def test_bad_input(text, array, options, message):
    with pytest.raises(ec.ExpcalcError, match=message):
        ec.filter(text).apply(array, **options)


def test_total_variation():
    assert ec.total_variation(np.array([0, 255, 0], np.uint8)) == 510
    assert ec.total_variation(np.array([-(2**63), 2**63 - 1])) == 2**64 - 1
    assert ec.total_variation([[0, 1], [2, 4]]) == 8
    assert ec.total_variation([True, False]) == 1
    assert ec.total_variation([np.inf, np.inf]) == ec.total_variation([]) == 0


@given(st.lists(st.integers(0, 2), max_size=9), st.integers(0, 4))
def test_is_monotone_looks_at_n_plus_2_values(x, n):
    windows = [x[i : i + n + 2] for i in range(len(x))]
    assert ec.is_monotone(x, n) == all(w in (sorted(w), sorted(w, reverse=True)) for w in windows)


@pytest.mark.parametrize("text", ["L(2) U(2)", "shift(1000000000) M(1)", "open(square(2))"])
def test_a_simulation_is_seeded_and_follows_phi(text):
    sample = ec.simulate(text, 50_000, seed=1)
    assert sample.shape == (50_000,)
    assert (sample <= 0.4).mean() == pytest.approx(ec.phi(text)(0.4), abs=0.015)
    assert (sample == ec.simulate(text, 50_000, "uniform", 1)).all()
    assert (sample != ec.simulate(text, 50_000, seed=2)).any()
