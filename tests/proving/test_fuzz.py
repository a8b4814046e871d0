"""On any theorem, only `ExpcalcError` escapes, and no verdict goes against brute force.

Each test also requires a share of its inputs to reach a verdict, so that it fails if all of them are refused.
"""

from collections import Counter
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import limits
from expcalc.kernel.facts import step_claims
from expcalc.model.affine import Affine
from expcalc.model.document import Document
from expcalc.model.reasons import BUILTIN_REASONS
from expcalc.proving.derivation.derive import derive, rewrite
from expcalc.proving.rules import lemmas
from expcalc.syntax.load import declare, parse_term
from tests import brute
from tests.checking import check, false_by_brute_force
from tests.random_terms import STAGES, expressions

params = st.sampled_from(["n >= 0, m >= 0", "n >= 1, 0 <= m <= n", "n in 0..2, m in 1..2", "n >= 0, m = 2n"])
names = [x for x in (*BUILTIN_REASONS, *lemmas()) if x != "induction"]
rewriting = [x for x in names if x in lemmas() or BUILTIN_REASONS[x].rewrites]
reasons = st.lists(st.sampled_from([*names, "induction on n", "earlier", "earlier"]), max_size=4, unique=True)
filters = st.lists(st.sampled_from(STAGES), min_size=1, max_size=2).map(" ".join)
relations = st.sampled_from(["=", "=", "<=", ">="])
steps = st.one_of(
    st.builds("{} {} {}".format, expressions, relations, expressions),
    st.builds(
        lambda x, sign, other: f"{x} {sign} {x.replace('n+', other)}",
        expressions,
        relations,
        st.sampled_from(["m+", "2n+"]),
    ),
    st.builds("{} {} {}".format, filters, relations, filters),
    st.builds("phi({}) {} phi({})".format, filters, relations, filters),
)
earlier = st.sampled_from(["⋀^n <= I", "(0..n)_X = p^(n+1)", "(0..n+1)_X <= (0..n)_X", "phi(⋁^m) = p^(m+1)", "p = q"])


def outcome_of_step(text):
    """The verdict, which has been held against brute force if it is `proved` or `refuted`."""
    report = check(text).theorems[-1]
    claim, witness = step_claims(report.theorem)[0], report.steps[0].witness
    if report.verdict == "proved":
        points = ({"n": n, "m": m} for n, m in product(range(3), repeat=2))
        assert not any(false_by_brute_force(claim, x) for x in points if claim.conditions.fixing(x).feasible)
    elif report.verdict == "refuted":
        if witness.p is not None:
            return "refuted at one p"
        assert false_by_brute_force(claim, dict(witness.values))
    return report.verdict


def outcome_of_rewriting(conditions, expression, cited):
    context = declare(Document(), conditions)
    term = parse_term(expression, context)
    outcome = "unchanged"
    for theorem in (rewrite(term, cited, context) if cited else derive(term, context)).document.theorems:
        for point in theorem.conditions.plus(2 - Affine.of("n"), 2 - Affine.of("m")).points(["n", "m"]):
            assert brute.value(theorem.sides[-1], point) == brute.value(term, point)
            if theorem.sides[-1] is not term:
                outcome = "rewritten"
    return outcome


def attempted(outcome, *arguments):
    try:
        return outcome(*arguments)
    except ExpcalcError:
        return "refused"
    except brute.TooWide:
        return "too wide for brute force"


def test_any_step():
    counts = Counter()

    @given(params, earlier, steps, reasons)
    def sample(conditions, lemma, step, cited):
        by = f"by {', '.join(cited)}" if cited else ""
        text = f"param {conditions} theorem earlier: {lemma} theorem t: {step} {by}"
        with limits(effort=0.03):
            counts[attempted(outcome_of_step, text)] += 1

    sample()
    assert counts["refused"] <= counts.total() / 4, counts
    assert counts["proved"] >= counts.total() / 10, counts
    assert counts["refuted"] >= counts.total() / 10, counts


def test_any_rewriting():
    counts = Counter()

    @given(params, expressions, st.lists(st.sampled_from(rewriting), max_size=2))
    def sample(conditions, expression, cited):
        with limits(effort=0.02):
            counts[attempted(outcome_of_rewriting, conditions, expression, cited)] += 1

    sample()
    assert counts["rewritten"] >= counts.total() / 2, counts
