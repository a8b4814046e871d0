"""Claims, terms, inductions and ways to a fact that the kernel must refuse."""

from dataclasses import replace

from expcalc.kernel import facts, moves
from expcalc.kernel.cases import Case
from expcalc.kernel.claims import Claim, Fact
from expcalc.kernel.filters_to_forms import Instantiation, filtered, layer_site, stage, window
from expcalc.kernel.forms import IID, Form
from expcalc.kernel.formulas import with_formulas
from expcalc.kernel.goals import Goal
from expcalc.kernel.terms_to_pieces import PieceBuilder
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.filters import Family, Filter, Median
from expcalc.model.layers import Layer
from expcalc.model.shapes import Rect
from expcalc.model.terms import Term, Variable
from expcalc.syntax.load import parse_document
from tests.checking import claim_of
from tests.kernel.proved import fact_of
from tests.kernel.refused_moves import HEADER, TWO, M, N, claim, computed, hypothesis


def earlier(values, statement=": (0..n)_X = 0", induction="n"):
    goal = Goal.start(claim(statement), induction)
    return goal.rewritten(lambda case, piece: hypothesis(**values) if case.holds(N - 2) else None) is not goal


def under_a_falling_bound():
    goal = Goal.start(claim_of("param k, m >= k theorem t: (0)_X m k = 0"), "m")
    return goal.rewritten(lambda case, piece: hypothesis(m=M - 1, k=Affine.of("k") - 1))


def start(statement):
    return Goal.start(claim(statement))


def theorem(statement):
    return parse_document(f"theorem t: {statement}").theorems[0]


def anywhere():
    return Case(Conditions(), [])


def at_a_point(statement, formula):
    return with_formulas(claim_of(statement), [fact_of(formula)])


FALSE, TRUE = claim(": p = q"), computed(": p = 1 - q")
PHI = f"{HEADER} theorem t: phi(⋁^n, q) = 0"
EVENT = claim(": (0)_X = 0").left

# Each row has a message, and a call that is refused with it.
CALLS = {
    "the hypothesis at n": ("the hypothesis holds only at lesser values", lambda: earlier({"n": N})),
    "the hypothesis at n+1": ("the hypothesis holds only at lesser values", lambda: earlier({"n": N + 1})),
    "the hypothesis too low": ("a condition fails", lambda: earlier({"n": N - 2})),
    "a hypothesis without induction": ("there is no induction", lambda: earlier({"n": N - 1}, induction=None)),
    "induction without a bound": (
        "m has no least value",
        lambda: earlier({"n": N, "m": M - 1}, ": (0)_X m n = 0", "m"),
    ),
    "induction under a falling bound": ("m has no least value", under_a_falling_bound),
    "a forged fact": ("only the kernel can make a fact", lambda: Fact(FALSE, object())),
    "a forged goal": ("a goal starts from a claim", lambda: Goal(moves.Setting(FALSE), [], object())),
    "an unfinished goal": ("something is left of the difference", lambda: facts.rewritten(Goal.start(FALSE))),
    "a forged lemma": ("this is not a rule that the tests have proved", lambda: facts.pinned(FALSE, "")),
    "a chain of other facts": (
        "the facts are not the steps of this chain",
        lambda: facts.chained(theorem("p = q"), [TRUE]),
    ),
    "a chain of no facts": ("the facts are not the steps of this chain", lambda: facts.chained(theorem("p = q"), [])),
    "a chain both ways": (
        "a chain needs a step, and cannot mix <= with >=",
        lambda: facts.statement(replace(theorem("p <= 1"), steps=theorem("p <= 1").steps + theorem("1 >= q").steps)),
    ),
    "restricted to another claim": ("the fact is about something else", lambda: facts.restricted(TRUE, FALSE)),
    "restricted to more values": (
        "the fact has other conditions",
        lambda: facts.restricted(computed("where n <= 1: p^n = p"), claim(": p^n = p")),
    ),
    "another fact at a value": (
        "the fact is about something else",
        lambda: facts.by_values(claim("where n <= 2: p^n = p"), ["n"], lambda part: TRUE),
    ),
    "computed for every n": ("n has infinitely many values", lambda: computed(": n = n")),
    "a claim for a fact": ("not a fact", lambda: facts.restricted(FALSE, FALSE)),
    "another fact at a point": ("the fact is about something else", lambda: facts.by_formulas(FALSE, [], TRUE)),
    "another fact for a case": ("the fact is about something else", lambda: facts.by_cases(FALSE, [TRUE])),
    "too few cases": (
        "a case is missing",
        lambda: facts.by_cases(claim(": p^n = p"), [computed("where n <= 1: p^n = p")]),
    ),
    "an event for a formula": (
        "a formula must give phi in p and q alone",
        lambda: at_a_point(PHI, f"{HEADER} theorem t: phi(⋁^n) = (0..n)_X"),
    ),
    "the derivative of an event": (
        "a derivative needs a formula for its events",
        lambda: start(": derivative((0)_B) = 0"),
    ),
    "a bound for a formula": (
        "a formula must be an equation of terms",
        lambda: at_a_point(PHI, "theorem t: phi(⋁^1) <= p"),
    ),
    "a formula for fewer values": (
        "the formula has other conditions",
        lambda: at_a_point(PHI, "param n = 1 theorem t: phi(⋁^n) = p^2"),
    ),
    "a formula under a sum": (
        "a sum would capture a parameter",
        lambda: at_a_point("theorem t: sum(n = 1..2, phi(⋁^n, q)) = 0", "param n theorem t: phi(⋁^1) = p^2 + n - n"),
    ),
    "a point under a sum": (
        "a sum would capture a parameter",
        lambda: at_a_point(f"{HEADER} theorem t: phi(⋁^1, p^n) = 0", "theorem t: phi(⋁^1) = sum(n = 2..2, p^n)"),
    ),
    "a filter equal to a term": ("a filter is not an expression", lambda: Claim(Family("L", ONE), "=", EVENT)),
    "a strict inequality": ("< is not a relation", lambda: Claim(EVENT, "<", EVENT)),
    "no values": ("no values of the parameters meet the conditions", lambda: FALSE.under(Conditions().plus(N - 1, -N))),
    "a parameter called p": ("a parameter has a reserved name", lambda: Claim(Variable("p"), "=", EVENT)),
    "an empty window": ("a window must not be empty", lambda: window(anywhere(), [IID.origin.between(ONE, ZERO)])),
    "a negative index": ("the index of L must not be negative", lambda: stage(anywhere(), "L", (-ONE,), [IID.origin])),
    "an even median": (
        "the size of a median's window must be odd as a formula",
        lambda: filtered(anywhere(), Median(Rect(TWO, ONE)), IID.origin, Instantiation()),
    ),
    "n rows": ("the number of rows of a shape must be a number", lambda: start(": phi(dilate(diamond(n))) = 0")),
    "a long product": (
        "a product is past the limit of 1,000 events",
        lambda: PieceBuilder(Instantiation()).times(
            start(": (0)_X = 0").pieces[0]._replace(factors=(IID,) * 1_000), EVENT
        ),
    ),
    "a high power": ("a product is past the limit of 1,000 factors", lambda: start(": (0)_X^1001 = 0")),
    "an event to the power n": (
        "a power with a parameter in its exponent must be of a polynomial in p and q",
        lambda: start(": (0)_X^n = 0"),
    ),
    "phi at a point": (
        "phi at a point other than p or q needs a formula for phi",
        lambda: start(": phi(L(n), 1/2) = 0"),
    ),
    "an unknown term": (
        "Term() is not a term",
        lambda: PieceBuilder(Instantiation()).times(Goal.start(FALSE).pieces[0], Term()),
    ),
    "an unknown layer": ("Layer() is not a layer", lambda: layer_site(anywhere(), Layer(), Instantiation())),
    "an unknown filter": (
        "Filter() is not a filter",
        lambda: filtered(anywhere(), Filter(), IID.origin, Instantiation()),
    ),
    "a form of an unlisted kind": ("the kernel knows no form of the kind new", lambda: Form("new", (), (IID.origin,))),
    "a stage of an unlisted kind": (
        "the kernel knows no layer of the kind new",
        lambda: stage(anywhere(), "new", (), [IID.origin]),
    ),
    "the dual of an unlisted kind": (
        "the kernel knows no layer of the kind new",
        lambda: Instantiation(dual=True).kind("new"),
    ),
    "the mirror image of a kind that is no layer": (
        "the kernel knows no layer of the kind phi",
        lambda: moves.Mirror().keeps(anywhere(), Form("phi", (), (IID.origin,))),
    ),
    "the dual of a rank": (
        "the kind rank has no dual with the same numbers",
        lambda: Instantiation(dual=True).kind("rank"),
    ),
}
