"""Past a limit a step is open and names it. Below the limits, size alone breaks nothing."""

import pytest

from expcalc.base.limits import limits
from tests.checking import check, last_step


def doubling(first, operator):
    return f"let a0 = {first} " + " ".join(f"let a{k + 1} = a{k} {operator} a{k}" for k in range(80))


@pytest.mark.parametrize(
    "text",
    [
        "theorem t: 2^(10^10) = 1",
        "theorem t: (1+p)^1000000000 = 1",
        "theorem t: q^1000000000 = 1",
        "theorem t: phi(C(100000)) = p",
        "theorem t: phi(C(100000)) = p by definition",
        "param n in 1..1000000000 theorem t: phi(M(n)) <= 1 by compute",
        f"{doubling('3', '*')} theorem t: a80 = 1",
        f"{doubling('1 + p', '*')} theorem t: a80 = 1",
    ],
    ids=lambda text: text[:40],
)
def test_past_a_limit(text):
    step = last_step(text)
    assert step.verdict == "open"
    assert "limit" in step.message


def test_effort_raises_the_budget():
    text = "param n in 1..30 theorem t: phi(M(n)) <= 1 by compute"
    with limits(effort=0.01):
        assert check(text).verdict == "open"
    assert check(text).verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "theorem t: (0..1000000000)_X = p^1000000001",
        "let a0 = 1 " + " ".join(f"let a{k + 1} = a{k} + p" for k in range(2000)) + " theorem t: a2000 = 1 + 2000p",
        "theorem t: sum(i = 1..1000000000, i) = 500000000500000000",
        f"param n >= 0 {doubling('p^n', '+')} theorem t: a80 = 2^80 p^n",
        "layer B = ⋁^1 X theorem t: " + " + ".join(f"(0, {k + 2})_B" for k in range(5000)) + " = 5000 p^4",
        "param n >= 1 layer B = ⋁^n X theorem t: (0, ¬1)_B " + " ".join(f"= ({k}, ¬{k + 1})_B" for k in range(1000)),
        "param n >= 1 layer A0 = ⋁^n X "
        + " ".join(f"layer A{k + 1} = max(A{k}, shift(1) A{k}, A{max(0, k - 1)})" for k in range(999))
        + " theorem t: (0)_A999 = p^(n+1000) by unfold, independence",
    ],
    ids=lambda text: text[:40],
)
def test_below_the_limits(text):
    assert check(text).verdict == "proved"


def test_many_parameters_of_either_sign():
    names = [f"n{k}" for k in range(20)]
    assert check(f"param {' param '.join(names)} theorem t: {' + '.join(names)} = 0").verdict == "refuted"


@pytest.mark.parametrize(
    ("right", "verdict"),
    [
        ("(3 + p + p^900)^(2n) 4^n q^n", "proved"),
        ("(3 + p + p^900)^(2n) 2^n q^n", "refuted"),
        ("(3 + p + p^900)^n 4^n q^n", "refuted"),
        ("(3 + p + p^900)^(2n) 4^n (p - 1)^n", "refuted"),
    ],
)
def test_a_base_that_is_too_large_to_factor(right, verdict):
    assert check(f"param n >= 1 theorem t: ((6 + 2p + 2p^900)^2 (1 - p))^n = {right}").verdict == verdict


def test_a_filter_that_recurses_too_deeply_leaves_its_step_open():
    assert check("filter S(0) = I filter S(k) = S(k-1) theorem t: phi(S(30000)) = p by compute").verdict == "open"
