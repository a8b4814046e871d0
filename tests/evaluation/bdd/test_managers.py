from concurrent.futures import ThreadPoolExecutor

import pytest

from expcalc.base.errors import BudgetError
from expcalc.base.limits import limits
from expcalc.evaluation.bdd import managers
from expcalc.evaluation.bdd.build import with_diagrams
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN
from expcalc.evaluation.iid import filter_measures
from expcalc.syntax.load import parse_filter
from tests.evaluation.examples import P, value


def test_a_diagram_stops_at_the_limit_on_memory():
    with limits(memory_mib=1), pytest.raises(BudgetError, match="1 MiB"):
        value("phi(open(square(6)))", method="diagram")


def test_a_diagram_stops_at_the_limit_on_sites():
    with pytest.raises(BudgetError, match="12,000 sites"):
        value("(0..20000)_{M(1) X}", method="diagram")


def test_the_deepest_diagram_fits_on_the_stack():
    assert value("(0..11990)_{⋁^3 X} & (¬11995)_X", method="diagram") == P**11994 * (1 - P)


def test_a_diagram_grows_past_its_first_capacity(monkeypatch):
    expected = value("phi(C(6))", method="runs")
    monkeypatch.setattr(managers, "FIRST_CAPACITY", 256)
    output = network_of(parse_filter("C(6)")), ORIGIN
    assert with_diagrams([output], lambda diagrams, functions: functions[0].node_count()) > 256
    assert value("phi(C(6))", method="diagram") == expected


def test_threads_do_not_disturb_each_other():
    filters = [parse_filter(f"C({n % 5 + 1}) U({n % 3})") for n in range(24)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda f: filter_measures.phi(f, "diagram"), filters)) == [
            filter_measures.phi(f) for f in filters
        ]
