import re

import pytest

import expcalc as ec
from tests import brute
from tests.checking import claim_of, last_step

ELEVEN_ROOTS = "".join(f"(n-{k})" for k in range(1, 12))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("where n >= 500: (0, ¬1..¬n-1, n)_B = (0..498, ¬499, ¬n-1, n..n+498)_X by collapse", {"n": 1000}),
        (": (0, ¬1..¬n, n+1)_{⋁^999 X} = 0 by vanish", {"n": 1000}),
        (": (0..n, 37)_X = p^(n+2) by independence", {"n": 37}),
        (": (n, 37)_X = p^2", {"n": 37}),
        (f": (0..n)_X = p^(n+1) + {ELEVEN_ROOTS} p^n by independence", {"n": 12}),
        (": sum(i = k..30, p) = (31-k) p by arithmetic", {"k": 32}),
        (": (0..n, 37)_X = p^(n+2) by sorry", {"n": 37}),
        (": (0..n, 37)_X = p^(n+2) by vanish", {"n": 37}),
        (": (n, 2k+50)_X = p^2", {"n": 50, "k": 0}),
        (": ⋁^n <= ⋁^200", {"n": 201}),
        (": L(n) L(9) = L(9)", {"n": 10}),
        (": n^2 + sum(i = 5000..n, 1) <= 10000", {"n": 101}),
        (": phi(dilate(rect(2, n))) = p^(2n) + sum(i = 8..n, p)", {"n": 8}),
        (": (z, -20)_X = p^2", {"z": -20}),
        ("where n <= 50: binomial(n, 45) = 0 by compute", {"n": 45}),
    ],
)
def test_the_least_witness_is_found_however_late(text, values):
    step = last_step(f"param n >= 1, k >= 0, z layer B = ⋁^498 X theorem t {text}")
    assert (step.verdict, step.witness.values) == ("refuted", values)
    assert step.witness.left != step.witness.right


def test_a_stationary_witness_is_a_word_on_which_the_sides_differ():
    text = "param n >= 1 stationary W theorem t: (0, ¬1..¬n, n+1)_{⋁^20 W} = 0 by vanish"
    witness, claim = last_step(text).witness, claim_of(text)
    assert witness.values == {"n": 21}
    assert str(brute.value_on_word(claim.left, witness.word, witness.values)) == witness.left != "0"


def test_a_witness_against_filters_is_an_input():
    text = "param n >= 1 theorem t: L(n) U(n) <= M(n)"
    witness, claim = last_step(text).witness, claim_of(text.replace("(n)", "(1)"))
    signal = {(int(site), 0): value for site, value in witness.input.items()}
    assert (brute.output(claim.left, signal), brute.output(claim.right, signal)) == (1, 0)


def test_an_open_step_shows_what_is_left_and_what_was_tested():
    step = last_step("param n in 4..8 theorem t: (0, n)_X = p^2 by sorry")
    assert step.notes == ("tested and true at n = 4..8",)
    step = last_step("param n >= 0 theorem t: (1..n)_X = p^n by arithmetic")
    assert step.notes[0] == "for n >= 1, what is left of left - right is -p^n + (0..n-1)_X"


def test_a_large_witness_in_the_plane_is_printed_by_its_runs():
    report = str(ec.check("theorem t: erode(square(9)) >= dilate(square(9))"))
    assert re.search(r"that is 1 at x\[-?\d+(\.\.-?\d+)?,-?\d+\]", report)
