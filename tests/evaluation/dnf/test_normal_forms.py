from hypothesis import given
from hypothesis import strategies as st

from expcalc.evaluation.dnf.normal_forms import condense, form_budget, switch

families = st.lists(st.integers(1, 255), min_size=1, max_size=10)


def minimal(sets):
    return sorted({a for a in sets if not any(b != a and a & b == b for b in sets)})


@given(families)
def test_condense_keeps_the_minimal_sets(sets):
    assert sorted(condense(sets, form_budget())) == minimal(sets)


@given(families.map(minimal))
def test_switch_gives_the_minimal_transversals_and_undoes_itself(sets):
    switched = switch(sets, form_budget())
    assert sorted(switched) == minimal([mask for mask in range(256) if all(mask & each for each in sets)])
    assert sorted(switch(switched, form_budget())) == sets
