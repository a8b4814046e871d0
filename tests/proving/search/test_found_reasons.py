"""The reasons that the checker finds prove the step when they are written out, and none of them can be left out."""

import pytest

from tests.checking import last_step

HEAD = "param n >= 1, r >= 1  layer B = ⋁^n X\n"
STATIONARY = "stationary X  param n >= 1\n"


def assert_just_enough(text, reasons):
    def verdict(cited):
        return last_step(f"{text} by {', '.join(cited) or 'arithmetic'}").verdict

    assert verdict(reasons) == "proved"
    for dropped in set(reasons) - {"arithmetic"}:
        assert verdict([name for name in reasons if name != dropped]) == "open", f"{dropped} is needless"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "theorem t: (0)_B = (0)_B",
        HEAD + "theorem t: (0, ¬1)_B = p^(n+1) q",
        HEAD + "theorem t: (0, ¬1, 2)_B = 0",
        HEAD + "theorem t: (¬0, ¬1)_B = 1 - 2 (0)_B + (0, 1)_B",
        HEAD + "theorem t: (¬0..¬n)_B = 1 - (n+1) (0)_B + n (0, 1)_B + sum(k = 2..n, (n+1-k) (0, ¬1..¬(k-1), k)_B)",
        HEAD + "theorem t: phi(U(n)) = p^(n+1) + n p^(n+1) q",
        STATIONARY + "layer A = M(1) X  theorem t: (0, ¬1)_A = (¬0, 1)_A",
        "param n >= 0  theorem t: sum(i = 0..n, 2^i) = 2^(n+1) - 1",
        "param n in 1..3  theorem below: L(n) <= I  theorem t: phi(M(1)) = 3p^2 - 2p^3",
    ],
)
def test_a_step_with_no_reasons(text):
    step = last_step(text)
    assert step.verdict == "proved"
    assert_just_enough(text, step.rules)


@pytest.mark.parametrize("claim", ["(0, ¬1)_B = p^(n+1) q", "(¬0, ¬1)_B = 1 - 2 (0)_B + (0, 1)_B"])
def test_the_suggestion_for_an_open_step(claim):
    text = f"{HEAD}theorem t: {claim}"
    step = last_step(f"{text} by reflect")
    assert step.verdict == "open"
    assert_just_enough(text, step.suggestion)
