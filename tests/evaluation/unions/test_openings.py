import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from expcalc.evaluation.iid import filter_measures
from expcalc.evaluation.support.work import Work
from expcalc.evaluation.unions import chains, placings
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.evaluation.examples import P, Q, by_brute_force, value

_sets = st.lists(st.tuples(st.integers(-1, 2), st.integers(0, 2)), min_size=1, max_size=6, unique=True).map(
    lambda sites: "{" + ", ".join(map(str, sites)) + "}"
)
_shapes = _sets | st.builds("rect({}, {})".format, st.integers(1, 3), st.integers(1, 4)) | st.just("diamond(1)")
openings = st.one_of(
    st.builds("{}({})".format, st.sampled_from(["open", "close"]), _shapes),
    st.builds("dilate({}) erode({})".format, _shapes, _shapes),
    st.builds("erode({}) dilate({})".format, _shapes, _shapes),
)


def block(columns, rows):
    return [(x, y) for x in range(columns) for y in range(rows)]


@given(openings)
def test_all_that_is_said_of_an_opening_agrees_with_brute_force(text):
    f = parse_filter(text)
    assert by_brute_force(brute.window, f) == filter_measures.window(f)
    assert brute.robustness(f) == filter_measures.robustness(f)
    assert brute.phi(f) == value(f"phi({text})") == 1 - value(f"(¬(0,0))_{{{text} X}}")


@given(openings)
def test_an_opening_agrees_with_its_diagram(text):
    assert value(f"phi({text})") == value(f"phi({text})", method="diagram")


@given(st.integers(1, 6), st.integers(1, 6), st.data())
def test_chains_agree_with_the_sum_for_any_shape(width, height, data):
    offsets = data.draw(st.tuples(st.integers(1, width + 1), st.integers(1, height + 1)))
    expected = placings.chance_of_some(block(width, height), block(*offsets), Work())
    assert chains.chance_of_some((width, height), offsets, Work()) == expected


@pytest.mark.parametrize("text", ["open(square(5))", "close(rect(3, 8))", "open(diamond(3))"])
def test_large_shapes_agree_with_their_diagrams(text):
    assert value(f"phi({text})") == value(f"phi({text})", method="diagram")


def test_a_large_square_has_the_right_first_terms():
    # Each placing, less each pair of neighbours.
    n = 20
    high = 1 - value(f"phi(open(square({n})))")(Q)
    assert high.truncate(n * n + n + 1) == n * n * P ** (n * n) - 2 * n * (n - 1) * P ** (n * n + n)


@pytest.mark.parametrize(("n", "count"), [(3, 95), (4, 23360), (9, 2285218507961233452756479)])
def test_matrices_with_a_block_of_two_by_two(n, count):
    """OEIS A255936."""
    assert value(f"phi(erode(square({n - 1})) dilate(square(2)))")(fmpq(1, 2)) * 2 ** (n * n) == count
