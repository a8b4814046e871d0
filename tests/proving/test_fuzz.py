"""On any theorem, only `ExpcalcError` escapes, and no verdict goes against brute force."""

from contextlib import suppress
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
from expcalc.proving.reasons import lemmas
from expcalc.syntax.load import declare, parse_term
from tests import brute
from tests.checking import check, false_by_brute_force
from tests.random_terms import STAGES, expressions

params = st.sampled_from(["n >= 0, m >= 0", "n >= 1, 0 <= m <= n", "n in 0..2, m in 1..2", "n >= 0, m = 2n"])
names = [x for x in (*BUILTIN_REASONS, *lemmas()) if x != "induction"]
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


@given(params, earlier, steps, reasons)
def test_any_step(conditions, lemma, step, cited):
    text = f"param {conditions} theorem earlier: {lemma} theorem t: {step} {'by ' * bool(cited)}{', '.join(cited)}"
    with suppress(ExpcalcError, brute.TooWide), limits(effort=0.03):
        report = check(text).theorems[-1]
        claim, witness = step_claims(report.theorem)[0], report.steps[0].witness
        if report.verdict == "proved":
            points = ({"n": n, "m": m} for n, m in product(range(3), repeat=2))
            assert not any(false_by_brute_force(claim, x) for x in points if claim.conditions.fixing(x).feasible)
        elif witness and witness.p is None:
            assert false_by_brute_force(claim, dict(witness.values))


@given(params, expressions, st.lists(st.sampled_from(names), max_size=2))
def test_any_rewriting(conditions, expression, cited):
    context = declare(Document(), conditions)
    with suppress(ExpcalcError, brute.TooWide), limits(effort=0.02):
        term = parse_term(expression, context)
        for theorem in (rewrite(term, cited, context) if cited else derive(term, context)).document.theorems:
            for point in theorem.conditions.plus(2 - Affine.of("n"), 2 - Affine.of("m")).points(["n", "m"]):
                assert brute.value(theorem.sides[-1], point) == brute.value(term, point)
