"""Plans and orders that are handed straight to the kernel make a fact only of what is true."""

from contextlib import suppress
from itertools import product

import pytest

from expcalc.base.errors import BudgetError
from expcalc.base.limits import Budget
from expcalc.kernel.cases import Refused, spending
from expcalc.kernel.coefficient import UNIT, Coefficient
from expcalc.kernel.facts import order_of
from expcalc.kernel.summation import Induction, Recurrence, Remainders
from expcalc.model.affine import Affine
from expcalc.model.terms import substitute
from expcalc.proving.search import telescoping
from tests import brute
from tests.checking import claim_of, false_by_brute_force
from tests.kernel.proved import fact_of
from tests.kernel.refused_moves import N, claim
from tests.kernel.refused_sums import CERTIFICATE, GEOMETRIC, always, summed


def at_first(first):
    """A plan that starts as `first` does, and leaves the other parts of the cell to the search."""
    plans = iter([first])
    return lambda pieces, cell: next(plans, telescoping.plan)(pieces, cell)


def test_the_right_certificate_is_accepted():
    assert summed(GEOMETRIC, always(certificates=(CERTIFICATE,))).claim == claim(GEOMETRIC)


def test_the_floor_of_an_induction_is_checked():
    """2^n obeys this recurrence, and is not 0."""
    doubling = always((UNIT, Coefficient.of(-2)), n=1)
    assert summed(": 4^n = 2^(2n)", at_first(always((UNIT, Coefficient.of(-4)), n=1)))
    with pytest.raises(Refused):
        summed(": 2^n = 0", at_first(doubling))


@pytest.mark.parametrize("root", [1, 2, 7])
def test_a_root_of_the_first_multiplier_is_checked_afresh(root):
    """The left side is 1 at n = root and otherwise 0, so n - root times it is 0 everywhere."""
    plan = always((Coefficient.of(N - root),))
    assert summed(f"where n >= {root + 1}: binomial(0, n - {root}) = 0", at_first(plan))
    with pytest.raises(Refused):
        summed(f": binomial(0, n - {root}) = 0", at_first(plan))


def test_a_plan_that_never_finds_anything_proves_nothing():
    with pytest.raises(BudgetError), spending(Budget(500, "units")):
        summed(": p = q", lambda pieces, cell: Induction({}, lambda case: None))


@pytest.mark.parametrize("modulus", [1, 2, 3])
def test_each_remainder_is_checked(modulus):
    for only in range(1, 4):
        with pytest.raises(Refused):
            summed(f": binomial(0, n - {only}) = 0", at_first(lambda pieces, cell: Remainders("n", modulus)))


def test_the_certificates_of_a_true_sum_prove_no_false_neighbour():
    found = []

    def recording(pieces, cell):
        induction = telescoping.plan(pieces, cell)
        return induction._replace(
            find=lambda case: found.append((induction.step, induction.find(case))) or found[-1][1]
        )

    true = ": sum(j = 0..n, binomial(n, j)^2) = binomial(2n, n)"
    assert summed(true, recording)
    plans = [always(*recurrence, **step) for step, recurrence in found if isinstance(recurrence, Recurrence) and step]
    assert plans
    assert summed(true, at_first(plans[0]))
    changes = [("0..n", "1..n"), ("0..n", "0..n-1"), ("= binomial", "= 2 binomial"), ("2n, n", "2n, n+1"), ("^2", "^3")]
    for change, plan in product(changes, plans):
        assert false_by_brute_force(claim(true.replace(*change)), {"n": 2})
        with pytest.raises(Refused):
            summed(true.replace(*change), at_first(plan))


@pytest.mark.parametrize(
    ("filter", "formula"),
    [
        ("U(n)", "(n+1) p^(n+1) - n p^(n+2)"),
        ("L(n)", "1 - q^(n+1) - n p q^(n+1)"),
        ("⋀^n", "1 - q^(n+1)"),
        ("M(n)", "sum(j = n+1..2n+1, binomial(2n+1, j) p^j q^(2n+1-j))"),
        ("⋁^1 ⋀^n", "1 - 2q^(n+1) + q^(n+2)"),
    ],
)
def test_only_the_true_order_is_accepted(filter, formula):
    fact = fact_of(f"param n >= 1 theorem t: phi({filter}) = {formula}")
    subject, accepted = claim_of(f"param n >= 1 theorem t: lower_robustness({filter}) = 0").left, []
    for slope, constant in product((0, 1, 2), range(-1, 4)):
        with suppress(Refused):
            order_of(fact, subject, order := N * slope + constant, telescoping.plan)
            accepted.append(order)
    (order,) = accepted
    for n in (1, 2, 3):
        assert int(order.substitute({"n": Affine(n)})) == brute.robustness(substitute(subject, {"n": n}).filter)[0]


def test_leading_terms_that_cancel_at_one_value_only():
    """The coefficient of p is n, so the order is 1 except at n = 0."""
    fact = fact_of("param n >= 0 theorem t: phi(⋁^1 ⋀^n) = 1 - 2q^(n+1) + q^(n+2)")
    subject = claim_of("param n >= 0 theorem t: lower_robustness(⋁^1 ⋀^n) = 0").left
    assert [brute.robustness(substitute(subject, {"n": n}).filter)[0] for n in (0, 1, 2)] == [2, 1, 1]
    for order in (1, 2):
        with pytest.raises(Refused):
            order_of(fact, subject, Affine(order), telescoping.plan)
