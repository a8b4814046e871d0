"""Sums of binomials, rank filters, derivatives and orders of robustness for every n, each beside a false neighbour."""

from itertools import islice

import pytest

from expcalc.model.least_points import least_points
from tests.checking import claim_of, false_by_brute_force, last_step

HEADER = "param n >= 1, m >= 1, k >= 0 theorem t"
# A true statement, and a change that makes it false.
SUMS = [
    (": binomial(n, k) = binomial(n-1, k-1) + binomial(n-1, k)", "binomial(n-1, k)", "binomial(n-1, k+1)"),
    (": k binomial(n, k) = n binomial(n-1, k-1)", "k-1", "k"),
    (": sum(j = 0..n, j binomial(n, j) p^j q^(n-j)) = n p", "0..n", "0..n-1"),
    (": sum(j = 0..n, (j - n p)^2 binomial(n, j) p^j q^(n-j)) = n p q", "0..n", "1..n"),
    (": sum(j = 0..n, binomial(n, j)^2) = binomial(2n, n)", "0..n", "1..n"),
    (": sum(j = 0..n, j 2^j) = (n-1) 2^(n+1) + 2", "0..n", "2..n"),
    (": sum(j = 0..n, binomial(2n+1, j)) = 4^n", "2n+1", "2n"),
    (": sum(j = 0..n, binomial(n, 2j)) = 2^(n-1)", "0..n", "0..n-2"),
    (": sum(j = k..n, binomial(j, k)) = binomial(n+1, k+1)", "k..n", "k+1..n"),
    (": sum(j = 0..k, (-1)^j binomial(n, j)) = (-1)^k binomial(n-1, k)", "n-1", "n"),
]
RANKS = [
    (": phi(M(n), 1/2) = 1/2", "M(n)", "R(n, n)"),
    (": (0, 1)_{M(n) X} = phi(M(n)) - binomial(2n, n) p^(n+1) q^(n+1)", "(0, 1)", "(0, 2)"),
    (": (0)_{M(n) X} & (0)_X = p sum(j = n..2n, binomial(2n, j) p^j q^(2n-j))", "(0)_X", "(2)_X"),
    ("where m <= 2n+1: rsp(R(n, m), m) = 1", ", m) = 1", ", n+1) = 1"),
    (": rsp(M(n), n) = 0", "), n)", "), 3)"),
]
DERIVATIVES_AND_POWERS = [
    (r": $\phi_{U_n}'(p) = (n+1)^2 p^n - n(n+2) p^{n+1}$", "n+2", "n+1"),
    (r": $\frac{d}{dp} \phi_{M_n}(p) = (2n+1) \binom{2n}{n} p^n (1-p)^n$", "(2n+1)", "3"),
    (": derivative(q^n) = -n q^(n-1)", "-n q", "n q"),
    (": (0, ¬1)_X^n = p^n q^n", "¬1", "¬0"),
    (": phi(U(1))^n = p^(2n) (2-p)^n", "(2-p)^n", "(2-p)"),
]
ORDERS = [
    ("where m <= 2n+1: lower_robustness(R(n, m)) = m", "lower", "upper"),
    (": lower_robustness(L(n)) = 1", "L(n)", "L(n) U(n-1)"),
    (": lower_robustness(⋁^1 ⋀^n) = 1", "⋀^n", "⋀^(n-1)"),
    (": upper_robustness(L(n)) = n+1", "n+1", "2"),
    (": lower_robustness(L(n)) <= lower_robustness(M(n))", "<=", ">="),
]
BOUNDS = [
    (": phi(R(n, 1)) >= phi(M(n))", ">=", "<="),
    (": (0..n+1)_{M(m) X} <= (0..n)_{M(m) X}", "0..n+1", "1..n"),
]


@pytest.mark.parametrize(("statement", "old", "new"), SUMS + RANKS + DERIVATIVES_AND_POWERS + ORDERS + BOUNDS)
def test_a_statement_is_proved_and_its_neighbour_refuted(statement, old, new):
    assert last_step(f"{HEADER} {statement}").verdict == "proved"
    claim = claim_of(f"{HEADER} {statement}")
    assert not any(false_by_brute_force(claim, x) for x in islice(least_points(claim.conditions, claim.parameters), 5))

    neighbour = f"{HEADER} {statement.replace(old, new)}"
    step = last_step(neighbour)
    assert step.verdict == "refuted"
    assert false_by_brute_force(claim_of(neighbour), step.witness.values)


@pytest.mark.parametrize(
    ("statement", "values"),
    [
        ("binomial(k, m-1) = binomial(k-1, m-2) + binomial(k-1, m-1)", {"k": 0, "m": 1}),
        ("sum(j = 0..k, (-1)^j binomial(k, j)) = 0", {"k": 0}),
        ("sum(j = 0..n, binomial(n, j)) = 2^n + binomial(0, n-9)", {"n": 9}),
        ("sum(j = 0..11, binomial(n, j)) = 2^n", {"n": 12}),
    ],
)
def test_a_failure_at_a_boundary_is_found(statement, values):
    step = last_step(f"{HEADER}: {statement}")
    assert (step.verdict, dict(step.witness.values)) == ("refuted", values)


@pytest.mark.parametrize(
    ("statement", "reasons", "too_few"),
    [
        ("sum(j = 0..n, binomial(n, j)) = 2^n", "summation", "arithmetic"),
        ("(0)_{R(n, 2) X} = 1 - q^(2n+1) - (2n+1) p q^(2n)", "independence, summation", "summation"),
        ("rsp(M(n), n+1) = 1", "definition", "independence"),
    ],
)
def test_a_step_uses_only_its_reasons(statement, reasons, too_few):
    assert last_step(f"{HEADER}: {statement} by {reasons}").verdict == "proved"
    assert last_step(f"{HEADER}: {statement} by {too_few}").verdict == "open"


def test_duality_turns_the_sign_of_a_derivative():
    cited = "param n >= 1 theorem a: derivative(phi(⋁^n)) = (n+1) p^n theorem t: derivative(phi(⋀^n)) ="
    assert last_step(f"{cited} (n+1) q^n by a, duality").verdict != "refuted"
    assert last_step(f"{cited} (n+1) q^n").verdict == "proved"
    assert last_step(f"{cited} -(n+1) q^n by a, duality").verdict == "refuted"

    cited = "param n >= 1 theorem a: (0..n)_X = p derivative(p^(n+1)) - n p^(n+1) theorem t: (¬0..¬n)_X ="
    assert last_step(f"{cited} q^(n+1) by a, duality").verdict == "proved"
    assert last_step(f"{cited} q derivative(q^(n+1)) - n q^(n+1) by a, duality").verdict == "refuted"


def test_a_file_keeps_its_own_meaning_of_the_new_names():
    assert last_step("let derivative = p theorem t: derivative (1 + q) = p + p q").verdict == "proved"
    text = "param n >= 1 theorem summation: p = q theorem t: sum(j = 0..n, binomial(n, j)) = 2^n by summation"
    assert last_step(text).verdict == "open"
