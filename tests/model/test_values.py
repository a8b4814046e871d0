import pickle

import pytest

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.filters import Dilate, Family, compose
from expcalc.model.layers import Filtered, Source, layer_graph, source_of
from expcalc.model.terms import Phi, Sum, Variable, substitute
from expcalc.model.validity import require_valid
from expcalc.syntax.load import parse_document
from tests.checking import check

N = Affine.of("n")


def test_equal_values_are_one_object_also_after_pickling():
    term = Phi(compose(Family("L", N), Dilate(N + 1)))
    assert term is Phi(compose(Family("L", N), Dilate(1 + N)))
    assert pickle.loads(pickle.dumps(term)) is term


def test_substitution_reaches_layers_and_spares_a_bound_index():
    assert substitute(Phi(Dilate(N)), {"n": 2}) is Phi(Dilate(Affine(2)))
    assert substitute(Sum("i", ZERO, N, Variable("i")), {"i": 5, "n": 1}) is Sum("i", ZERO, ONE, Variable("i"))


def test_the_graph_of_layers_has_the_source_as_its_only_root():
    layers = parse_document("layer A = ⋁^1 X  layer B = ⋀^1 X  layer Z = max(A, B)").statements
    graph = layer_graph(layers[-1:], lambda layer: layer.inputs())
    assert [layer for layer, degree in graph.in_degree if not degree] == [source_of(layers[-1])] == [Source("X")]


def test_two_sources_are_refused():
    with pytest.raises(ExpcalcError, match="only one source"):
        require_valid(Conditions(), Source("X"), Source("Y"))


def test_depth_is_limited():
    layer = Source("X")
    with pytest.raises(LimitError):
        for _ in range(6000):
            layer = Filtered(Dilate(ONE), layer)


def test_a_name_may_hold_a_sum_over_the_index_that_it_is_used_under():
    assert check("let G = sum(i = 0..1, i + p)  theorem t: sum(i = 0..2, i G) = 3 + 6p").verdict == "proved"


def test_a_name_is_checked_again_under_other_conditions():
    with pytest.raises(ExpcalcError, match="radius n-1"):
        parse_document("param n >= 0 layer A = ⋁^(n-1) X theorem a where n >= 1: (0)_A = p^n theorem b: (0)_A = p^n")
