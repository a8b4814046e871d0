"""The automaton, the jump along a recurrence and the composition of stages, held against decision diagrams."""

from fractions import Fraction
from random import Random

import pytest
from flint import fmpq

import expcalc as ec
from expcalc.evaluation.automata import passes
from expcalc.evaluation.automata.linear_recurrences import term_of
from expcalc.evaluation.automata.states import Automaton
from expcalc.evaluation.circuit.events import pattern_of
from expcalc.evaluation.circuit.from_filters import GateBuilder
from expcalc.evaluation.circuit.gates import extents
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.evaluation.support.work import Work
from expcalc.syntax.load import parse_term

FILTERS = ["I", "M(1)", "⋁^2", "dilate({0, 2})", "rank(2, {0..3})", "L(1) U(1)", "shift(3) ⋀^1", "min(I, ⋁^2)"]


def random_event(random):
    parts = []
    for _ in range(random.randint(1, 2)):
        entries, site = [], random.randint(-3, 3)
        for _ in range(random.randint(1, 3)):
            bar, last = random.choice(["", "¬"]), site + random.choice([0, 1, 5, 70])
            entries.append(f"{bar}{site}..{bar}{last}")
            site = last + random.choice([1, 1, 2, 9])
        parts.append(f"({', '.join(entries)})_{{{random.choice(FILTERS)} X}}")
    return parse_term(" & ".join(parts))


@pytest.mark.parametrize("seed", range(40))
def test_the_automaton_agrees_with_diagrams(seed):
    event, builder = random_event(Random(seed)), GateBuilder()
    expected = evaluate(event, "diagram")
    if (pattern := pattern_of(event, builder)) is None:
        assert expected == 0
        return
    automaton = Automaton(pattern, builder.gates, extents(builder.gates, 0), Work())
    assert passes.chance(automaton, None, Work()) == expected
    for p in (fmpq(2, 7), fmpq(0), fmpq(1)):
        assert passes.chance(automaton, p, Work()) == expected(p)


@pytest.mark.parametrize(
    "formula",
    [
        "phi(erode(150) M(1))",
        "phi(dilate({-20..130}) dilate({0, 2}) ⋀^1)",
        "(¬3)_{⋁^120 M(1) X} + (¬0)_{⋀^120 ⋁^3 X}",
        "phi(median(rect(3, 1)) median(rect(1, 3)))",
        "(¬0)_{rank(2, {0, 5, 10}) L(2) X}",
        "phi(median({0, 2, 4}) M(1))",
    ],
)
def test_the_automatic_choice_agrees_with_diagrams(formula):
    expected = ec.evaluate(formula, method="diagram")
    assert ec.evaluate(formula) == expected
    assert ec.evaluate(formula, at=Fraction(1, 3)) == expected(Fraction(1, 3))


def test_known_values():
    assert round(float(ec.evaluate("phi(erode(990) rank(4, {0..9}))", at=Fraction(1, 20))), 13) == 0.2860704674445
    assert round(float(ec.evaluate("phi(erode(99980) dilate(19))", at=Fraction(1, 2))), 14) == 0.04655696496629
    words = ec.evaluate("phi(erode(square(8)) dilate(square(2)))", at=Fraction(1, 2)) * 2**81
    assert words == 2285218507961233452756479  # OEIS A255936


def test_a_recurrence_whose_coefficients_pass_the_first_prime():
    terms = [1, 5]
    while len(terms) < 30:
        terms.append(3**200 * terms[-1] - 7 * terms[-2])
    assert [term_of(terms[:4], k, 1, Work()) for k in (0, 1, 4, 29)] == [terms[k] for k in (0, 1, 4, 29)]


def test_work_without_an_end_is_refused():
    with pytest.raises(ec.LimitError):
        ec.Polynomial([2]) ** 10**9
    assert ec.check("param n >= 1 theorem t: n^1000000 = n").verdict != "proved"
