"""Derivations are read back, checked, and compared with the evaluators and with brute force."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.model.affine import Affine
from expcalc.model.conditions import Conditions
from expcalc.model.document import Document
from expcalc.model.node import walk
from expcalc.model.terms import Event, Phi, substitute
from expcalc.proving.derivation.derive import derive, rewrite
from expcalc.syntax.load import extend, parse_term
from expcalc.syntax.write.text import text
from tests import brute
from tests.checking import EXAMPLES, check

MOST_STEPS = 20


def context_of(params="", more=""):
    return extend(Document(), f"{'param ' * bool(params)}{params} {more}")


def derived(expression, params="", more=""):
    context = context_of(params, more)
    derivation = derive(parse_term(expression, context), context)
    report = check(text(derivation.document))
    assert report.verdict == "proved"
    return report.document.theorems, derivation.remaining


def assert_closed(expression, params=""):
    theorems, remaining = derived(expression, params)
    assert not remaining
    names = sorted(theorems[0].first.variables)
    small = [6 - Affine.of(name) for name in names]
    covered = []
    for theorem in theorems:
        assert len(theorem.steps) <= MOST_STEPS
        assert not any("compute" in step.reasons for step in theorem.steps)
        assert not any(isinstance(node, Event | Phi) for node in walk(theorem.sides[-1]))
        for point in theorem.conditions.plus(*small).points(names):
            assert evaluate(substitute(theorem.sides[-1], point)) == evaluate(substitute(theorem.first, point))
            covered.append(tuple(point.values()))
    everywhere = Conditions.of(context_of(params).comparisons).plus(*small).points(names)
    assert sorted(covered) == [tuple(point.values()) for point in everywhere]
    return theorems


@pytest.mark.parametrize("filter", ["L(2) U(2)", "C(2)", "open(square(2))", "⋁^1 ⋀^2 ⋁^3", "max(L(1), shift(2) U(1))"])
def test_numbers_reach_the_polynomial(filter):
    (theorem,) = assert_closed(f"phi({filter})")
    assert brute.value(theorem.sides[-1]) == brute.value(theorem.first)


@settings(max_examples=25)
@given(
    st.lists(st.builds("{}^{}".format, st.sampled_from("⋁⋀"), st.integers(1, 3)), min_size=2, max_size=2),
    st.dictionaries(st.integers(0, 7), st.sampled_from(["", "¬"]), min_size=1, max_size=4),
)
def test_four_nearby_sites_on_two_stages_by_every_method(stages, sites):
    (theorem,) = assert_closed(
        f"({', '.join(bar + str(site) for site, bar in sites.items())})_{{{' '.join(stages)} X}}"
    )
    values = [evaluate(theorem.first, method) for method in ("runs", "diagram", "exclusion")]
    assert values == [brute.value(theorem.first)] * 3 == [brute.value(theorem.sides[-1])] * 3


def families(heading):
    """The rows of one table in the manual."""
    page = (EXAMPLES.parent / "docs" / "formulas.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(.*?)` \| (?:`(.*)` )?\| (.*) \|$", page.split(heading)[1].split("\n## ")[0], re.MULTILINE)
    assert rows
    return [(x if "_" in x else f"phi({x})", params or "n >= 1", last) for x, params, last in rows]


@pytest.mark.parametrize(("expression", "params", "cases"), families("## Families that close"))
def test_families_that_close(expression, params, cases):
    assert len(assert_closed(expression, params)) == int(cases)


def assert_recurrence(expression, params):
    """The checker has passed the derivation, so this only compares the results with the evaluator."""
    context = context_of(params)
    term = parse_term(expression, context)
    derivation = derive(term, context)
    assert not derivation.remaining
    cases = [x for x in derivation.document.theorems if x.name not in derivation.lemmas]
    names = sorted(term.variables)
    for point in Conditions.of(context.comparisons).plus(*(6 - Affine.of(x) for x in names)).points(names):
        (result,) = (x.sides[-1] for x in cases if x.conditions.fixing(point).feasible)
        assert evaluate(substitute(result, point)) == evaluate(substitute(term, point))
    return derivation.lemmas


@pytest.mark.parametrize(("expression", "params", "why"), families("## Recurrences"))
def test_families_that_end_in_a_recurrence(expression, params, why):
    assert assert_recurrence(expression, params)


@pytest.mark.parametrize("seed", range(3))
def test_a_random_long_stage_over_a_small_filter(seed):
    choice = random.Random(seed).choice
    outer, radius = choice(["⋁^({})", "⋀^({})", "L({})", "U({})"]), choice(["n", "n+1", "2n"])
    assert_recurrence(f"phi({outer.format(radius)} {choice(['M(1)', 'erode({0, 2})', 'R(1, 2)', '⋁^2'])})", "n >= 1")


@pytest.mark.parametrize(("expression", "params", "why"), families("## Families that do not"))
def test_families_that_do_not_close(expression, params, why):
    assert derived(expression, params)[1]


def test_a_case_that_differs_is_kept_apart():
    assert [text(x.sides[-1]) for x in assert_closed("phi(L(n) U(n))", "n >= 0")][:1] == ["p"]


def test_a_sum_of_powers_is_closed():
    assert text(assert_closed("sum(i = 0..n, q (0..i)_X)", "n >= 0")[0].sides[-1]) == "p - p^(n+2)"


def test_ranges_with_several_bounds_are_written():
    assert len(assert_closed("sum(i = 0..n, (i, m)_X (¬0..¬i)_X)", "n >= 0, m >= 0")) >= 2


def test_a_finite_range_is_taken_value_by_value():
    theorems, remaining = derived("phi(M(n) M(1))", "n in 1..2")
    assert (len(theorems), remaining) == (2, ())
    for n, theorem in enumerate(theorems, 1):
        assert brute.value(theorem.sides[-1]) == brute.value(theorem.first, {"n": n})


def test_theorem_11_comes_out_as_the_paper_has_it():
    (theorem,), _ = derived("phi(L(n) U(n))", "n >= 1")
    assert text(theorem.sides[-1]) == "p^(n+1) + n p^(n+1) q + p^(2n+2) q + 1/2 (n-1)(n+2) p^(2n+2) q^2"
    assert max(len(step.reasons) for step in theorem.steps) == 2


def test_where_the_rules_run_out_the_events_are_named():
    (theorem,), remaining = derived("phi(C(n))", "n >= 1")
    assert "(0..n)_A" in remaining
    assert len(theorem.steps) > 3


def test_a_stationary_source_is_as_far_as_it_goes():
    _, remaining = derived("(0, ¬1)_{⋁^n W}", "n >= 1", "stationary W")
    assert remaining == ("(0..n)_W", "(0..n+1)_W")


def test_a_median_is_computed():
    (theorem,), remaining = derived("phi(M(1))")
    assert (theorem.steps[-1].reasons, text(theorem.sides[-1]), remaining) == (("compute",), "3p^2 - 2p^3", ())


def test_given_names_are_used_and_not_taken():
    (theorem,), _ = derived("(¬0)_{⋀^1 Y}", more="layer A = ⋀^5 X layer Y = ⋁^2 X")
    assert text(theorem.sides[1]) == "(¬0, ¬1)_Y"


@pytest.mark.parametrize(
    ("expression", "reasons", "result"),
    [
        ("(¬0..¬n)_X", ["runs"], "1 - (n+1)(0)_X + sum(i = 0..n-1, (n-i)(0, ¬1..¬i, i+1)_X)"),
        ("(0..n)_X", ["runs"], "1 - (n+1)(¬0)_X + sum(i = 0..n-1, (n-i)(¬0, 1..i, ¬i+1)_X)"),
        ("(3, ¬4, ¬5, 6)_B", ["collapse"], "(0, 1, ¬2, 3, 4)_X"),
        ("(0..n)_B", ["unfold", "independence"], "p^(n+2)"),
        ("(0..2)_X", ["inclusion_exclusion"], "1 - 3(¬0)_X + 2(¬0, ¬1)_X + (¬0, ¬2)_X - (¬0..¬2)_X"),
        ("(0, ¬1, ¬3)_B", ["reflect"], "(¬0, ¬2, 3)_B"),
        ("(¬0, ¬2, 3)_B", ["reflect"], "(0, ¬1, ¬3)_B"),
        ("phi(L(n+1))", ["definition"], "(0)_{⋁^(n+1) ⋀^(n+1) X}"),
        ("2(0)_B", ["low"], "2p^2"),
        ("(0)_B", ["vanish"], "(0)_B"),
    ],
)
def test_rewrite(expression, reasons, result):
    context = context_of("n >= 0", "layer B = ⋁^1 X theorem low: (0)_B = p^2")
    document = rewrite(parse_term(expression, context), reasons, context).document
    assert text(document.theorems[-1].sides[-1]) == result
    assert check(text(document)).verdict == "proved"


@pytest.mark.parametrize("reason", ["sorry", "compute", "hole", "nonsense"])
def test_rewrite_refuses_what_is_no_rule(reason):
    context = context_of(more="theorem hole: (0)_X = p by sorry")
    with pytest.raises(ExpcalcError, match=reason):
        rewrite(parse_term("(0)_X", context), [reason], context)
