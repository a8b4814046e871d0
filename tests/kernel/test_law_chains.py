"""Chains of laws that the kernel accepts, each beside a false law that nearly the same chain must not prove."""

import pytest

from expcalc.kernel import facts
from expcalc.kernel.cases import Refused
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.law_chains import LawChain
from tests.checking import false_by_brute_force
from tests.kernel.refused_laws import chained, link
from tests.kernel.refused_moves import N, claim

APART = "the links of the chain do not meet"
LOWERS, RAISES = link("lowers", n=N), link("lowers", dual=True, backwards=True, n=N)
IN_CONTEXT = link("lowers", "M(n)", "⋁^1", n=N)
WIDER, NARROWER = link("widening", m=N, n=N + 1), link("widening", m=N + 1, n=N)
# A law and its links, a false law and its links, and the refusal.
NEAR_MISSES = {
    "the start": (": L(n) <= I", [LOWERS], ": U(n) <= I", [LOWERS], APART),
    "the end": (": L(n) <= I", [LOWERS], ": L(n) <= L(n+1)", [LOWERS], APART),
    "the middle": (": L(n) <= U(n)", [LOWERS, RAISES], ": L(n) >= U(n)", [RAISES, LOWERS], APART),
    "the direction": (": I >= L(n)", [LOWERS], ": L(n) >= I", [LOWERS], APART),
    "the context": (": M(n) L(n) ⋁^1 <= M(n) ⋁^1", [IN_CONTEXT], ": M(n) L(n) ⋁^1 <= M(n)", [IN_CONTEXT], APART),
    "a shift": (": L(n) <= I", [LOWERS], ": L(n) <= shift(1)", [LOWERS], APART),
    "one value": ("where n = 1: I <= shift(n-1)", [], ": I <= shift(n-1)", [], APART),
    "a condition": (": L(n+1) <= L(n)", [WIDER], ": L(n) <= L(n+1)", [NARROWER], "a condition fails"),
}


@pytest.mark.parametrize("row", NEAR_MISSES)
def test_a_chain_proves_its_law_and_not_the_neighbour(row):
    law, links, false_law, false_links, message = NEAR_MISSES[row]
    assert chained(law, *links).claim == claim(law)
    assert false_by_brute_force(claim(false_law), {"n": 2})
    with pytest.raises(Refused, match=message):
        chained(false_law, *false_links)


def test_rows_must_meet_too():
    assert chained(": shift(1, n) <= shift(0, n) shift(1, 0)")
    with pytest.raises(Refused, match=APART):
        chained(": shift(1, n) <= shift(1, 0)")


@pytest.mark.parametrize(
    ("at", "induction", "message"),
    [
        (N, "n", "the hypothesis holds only at lesser values"),
        (N, None, "there is no induction"),
        (N - 1, "n", "a condition fails"),  # there is no base case
    ],
)
def test_a_false_law_does_not_follow_from_itself(at, induction, message):
    with pytest.raises(Refused, match=message):
        chained(": ⋁^n <= I", link(None, "⋁^1" if at != N else "I", n=at), induction=induction)


def test_an_induction_needs_its_base():
    """The step from n-1 to n is the same in both laws. The second is false at n = 1."""

    def by_induction(right):
        def search(case):
            links = (link(None, "⋀^1", n=N - 1),) if case.holds(N - 2) else ()
            return [LawChain(links, Definitions())]

        return facts.by_laws(claim(f": ⋀^n <= {right}"), search, "n")

    assert by_induction("⋀^(n-1) ⋀^1")
    with pytest.raises(Refused, match=APART):
        by_induction("⋀^(n+1)")
