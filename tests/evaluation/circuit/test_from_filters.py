import pytest

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.model.affine import Affine
from expcalc.model.filters import Family, Filter, Pointwise
from expcalc.syntax.load import parse_filter


def test_an_unlisted_kind_of_filter_is_refused():
    with pytest.raises(ExpcalcError, match="Filter is not a filter or a layer that can be evaluated"):
        network_of(Filter())


@pytest.mark.parametrize("node", [Family("Z", Affine.of(1)), Pointwise("mean", (parse_filter("M(1)"),) * 3)])
def test_an_unlisted_letter_or_operation_is_not_taken_for_another(node):
    with pytest.raises(AssertionError, match="unreachable"):
        network_of(node)
