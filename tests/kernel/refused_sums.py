"""Plans, certificates and orders of robustness that the kernel must refuse."""

from expcalc.kernel import facts
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.goals import Goal
from expcalc.kernel.hypergeometric import INDEX, K, Summand, common_factor
from expcalc.kernel.summation import Induction, Recurrence, Remainders
from expcalc.model.affine import ONE, Affine
from expcalc.proving.search import telescoping
from tests.checking import claim_of
from tests.kernel.proved import fact_of
from tests.kernel.refused_moves import HEADER, M, N, claim

NOTHING = Coefficient.of(0)
GEOMETRIC = ": sum(j = 0..n, j 2^j) = (n-1) 2^(n+1) + 2"
CERTIFICATE = Coefficient.of(K - 2)  # (k-1) 2^(k+1) - (k-2) 2^k = k 2^k
CONSTANT = ": p + n + m = q + n + m"
DILATION = "phi(⋁^n) = p^(n+1)"


def summed(statement, plan=telescoping.plan):
    return facts.summed(Goal.start(claim(statement)), plan)


def always(multipliers=(UNIT,), certificates=(), **step):
    """The plan that has one recurrence for every case."""
    return lambda pieces, cell: Induction(step, lambda case: Recurrence(multipliers, certificates))


def order_of(formula, robustness, order, plan=telescoping.plan):
    subject = claim_of(f"{HEADER} theorem t: {robustness} = 0").left
    return facts.order_of(fact_of(f"{HEADER} theorem t: {formula}"), subject, order, plan)


# Each row has a message, and a call that is refused with it.
SUMS = {
    "a claim for a goal": ("not a goal", lambda: facts.summed(claim(": p = q"), always())),
    "unlike terms": (
        "the terms are not alike",
        lambda: common_factor([Summand(UNIT, ((P, N),)), Summand(UNIT, ((Q, N),))]),
    ),
    "a large factorial": (
        "a binomial is past the limit of 5,000",
        lambda: common_factor([Summand(UNIT, (), (Affine(5_001),))]),
    ),
    "distant binomials": (
        "two binomials are more than the limit of 200 apart",
        lambda: summed("where m in 0..n: binomial(n+201, m) = binomial(n, m)", always()),
    ),
    "a double sum": (
        "only single sums can be added up",
        lambda: summed(": sum(i = 0..n, sum(j = 0..i, binomial(n, i) binomial(i, j))) = 3^n", always()),
    ),
    "a long sum of fixed length": (
        "a sum is past the limit of 200 terms to write out",
        lambda: summed(": sum(j = 0..200, binomial(n+j, j)) = 0", always()),
    ),
    "a range up to n/2": (
        "a range ends at a fraction",
        lambda: summed(": sum(j = 0..n, binomial(n, 2j)) = 0", always()),
    ),
    "no remainders": (
        "only a parameter has remainders to take",
        lambda: summed(": p = q", lambda pieces, cell: Remainders("n", 0)),
    ),
    "remainders of p": (
        "only a parameter has remainders to take",
        lambda: summed(": p = q", lambda pieces, cell: Remainders("p", 2)),
    ),
    "a step in p": ("only parameters can take a step", lambda: summed(CONSTANT, always(n=1, p=1))),
    "a step in an index": ("only parameters can take a step", lambda: summed(CONSTANT, always(n=1, **{INDEX: 1}))),
    # The total is the same at every point, so that only a floor can show it to be 0.
    "a step with no floor": (
        "the step could be taken back for ever",
        lambda: summed(CONSTANT, always((UNIT, -UNIT), m=1)),
    ),
    "a step away from the floor": (
        "the step could be taken back for ever",
        lambda: summed(CONSTANT, always((UNIT, -UNIT), n=-1)),
    ),
    "a step of 0": ("the step could be taken back for ever", lambda: summed(CONSTANT, always((UNIT, -UNIT), n=0))),
    "a step along the floor": (
        "the step could be taken back for ever",
        lambda: facts.summed(
            Goal.start(claim_of(f"param m, n >= m theorem t {CONSTANT}")), always((UNIT, -UNIT), n=1, m=1)
        ),
    ),
    "a recurrence without a step": ("a recurrence needs a step", lambda: summed(CONSTANT, always((UNIT, -UNIT)))),
    "no multipliers": ("a recurrence needs a step", lambda: summed(CONSTANT, always((), n=1))),
    "an index in a multiplier": (
        "a multiplier holds an index",
        lambda: summed(GEOMETRIC, always((Coefficient.of(K),))),
    ),
    "a multiplier of 0": ("the first multiplier is 0", lambda: summed(CONSTANT, always((NOTHING,)))),
    "a multiplier of p + q - 1": ("the first multiplier is 0", lambda: summed(CONSTANT, always((P + Q - UNIT,)))),
    "a multiplier with a root": (
        "the first multiplier may be 0",
        lambda: summed(CONSTANT, always((Coefficient.of(N) ** 2 - Coefficient.of(M),))),
    ),
    "no certificate": ("each sum needs a certificate", lambda: summed(GEOMETRIC, always())),
    "a certificate of 0": (
        "the certificate does not telescope",
        lambda: summed(GEOMETRIC, always(certificates=(NOTHING,))),
    ),
    "a wrong certificate": (
        "the certificate does not telescope",
        lambda: summed(GEOMETRIC, always(certificates=(CERTIFICATE + UNIT,))),
    ),
    "a sum one term short": (
        "the boundary terms do not cancel",
        lambda: summed(GEOMETRIC.replace("0..n", "0..n-1"), always(certificates=(CERTIFICATE,))),
    ),
    "a sum without its first terms": (
        "the boundary terms do not cancel",
        lambda: summed(GEOMETRIC.replace("0..n", "2..n"), always(certificates=(CERTIFICATE,))),
    ),
    "the order of another filter": (
        "an order needs a formula for its phi",
        lambda: order_of(DILATION, "lower_robustness(⋀^n)", N + 1),
    ),
    "the order on the other side": (
        "an order needs a formula for its phi",
        lambda: order_of(DILATION, "upper_robustness(⋁^n)", N + 1),
    ),
    "an order from a bound": (
        "an order needs a formula for its phi",
        lambda: order_of("phi(⋁^1) <= p", "lower_robustness(⋁^1)", ONE),
    ),
    "an order from an event": (
        "an order needs a formula for its phi",
        lambda: order_of("phi(⋁^n) = (0..n)_X", "lower_robustness(⋁^n)", N + 1),
    ),
    "an order in another letter": (
        "an order must be in terms of the parameters",
        lambda: order_of(DILATION, "lower_robustness(⋁^n)", Affine.of("r")),
    ),
    "too low an order": ("the leading coefficient may be 0", lambda: order_of(DILATION, "lower_robustness(⋁^n)", N)),
    "too high an order": (
        "the boundary terms do not cancel",
        lambda: order_of(DILATION, "lower_robustness(⋁^n)", N + 2, always()),
    ),
    "an order far too high": (
        "too many terms of the formula would have to cancel",
        lambda: order_of(DILATION, "lower_robustness(⋁^n)", N * 2),
    ),
    "an order from a power of 1 + p": (
        "only powers of p and q can be expanded",
        lambda: order_of(
            "phi(⋁^1) = p^2 + sum(j = 0..n, binomial(n, j) p^j) - (1+p)^n",
            "lower_robustness(⋁^1)",
            ONE,
        ),
    ),
}
