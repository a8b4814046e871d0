import re
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

import expcalc as ec
from expcalc.analysis import dnf_terms
from expcalc.syntax.load import parse_filter
from tests import brute
from tests.evaluation.examples import by_brute_force, line_filters, plane_filters

filters = line_filters | plane_filters


def test_the_example_of_section_6():
    assert ec.dnf("⋁^1 ⋀^2 ⋁^3").terms == ((0,), (1,), (2,), (-1, 3))
    assert ec.cnf("⋁^1 ⋀^2 ⋁^3").terms == ((-1, 0, 1, 2), (0, 1, 2, 3))
    moves = re.findall(r"^(\w[\w ]*?) +=", ec.dnf("⋁^1 ⋀^2 ⋁^3").steps(), re.MULTILINE)
    assert moves == ["blow up", "blow up", "switch to CNF", "blow up", "condense", "switch to DNF"]


@pytest.mark.parametrize(
    ("n", "conjunctions", "clauses"), [(1, 5, 3), (2, 21, 16), (3, 113, 106), (4, 826, 703), (5, 12018, 5473)]
)
def test_counts_of_the_ceiling(n, conjunctions, clauses):
    assert (ec.dnf(ec.C(n)).count, ec.cnf(ec.C(n)).count) == (conjunctions, clauses)


def test_counts_what_it_cannot_list():
    assert ec.dnf("M(40)").count == comb(81, 41)
    with pytest.raises(ec.BudgetError, match=r"with \.count"):
        str(ec.dnf("M(40)"))


def test_a_wide_opening_needs_no_diagram():
    assert ec.dnf("open(square(12))").count == 144


@given(filters, st.booleans())
def test_the_terms_are_minimal_and_give_the_filter(text, cnf):
    by_brute_force(brute.window, parse_filter(text))
    form = (ec.cnf if cnf else ec.dnf)(text)
    terms = [set(term) for term in form.terms]
    assert not any(a <= b for i, a in enumerate(terms) for b in terms[i + 1 :])
    assert brute.holds(parse_filter(str(form)), "=", parse_filter(text))
    assert ec.filter(str(form)) == form.to_filter()


@given(filters, st.booleans())
def test_diagrams_give_the_same_terms_as_switching(text, cnf):
    node = parse_filter(text)
    by_brute_force(brute.window, node)
    expected = dnf_terms.list_terms(node, cnf)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dnf_terms, "FIRST_TRY", 0)
        assert dnf_terms.list_terms(node, cnf) == expected
        assert dnf_terms.count_terms(node, cnf) == len(expected)


@pytest.mark.parametrize("text", ["I", "shift(2)", "C(2)", "M(1) M(1)", "max(L(1), shift(1) U(1))", "open(square(2))"])
@pytest.mark.parametrize("form", [ec.dnf, ec.cnf])
def test_the_steps_end_in_the_form(text, form):
    last = form(text).steps().splitlines()[-1]
    assert f"stack({last[re.search(r'[(]?x', last).start() :]})" == str(form(text))
