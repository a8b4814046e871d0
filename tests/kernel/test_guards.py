"""A strategy that asks for a wrong move is refused. The real strategies never do, so these tests stand in for one."""

import ast
from dataclasses import dataclass
from pathlib import Path

import pytest

import expcalc
from expcalc.kernel import facts, moves
from expcalc.kernel.cases import Refused
from expcalc.kernel.citation_moves import Cite, Exclude, Instance, Replace
from expcalc.kernel.claims import Fact
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.forms import IID, STATIONARY, Form
from expcalc.kernel.goals import Goal
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.proving.reasons import lemmas
from expcalc.syntax.load import parse_document
from tests.checking import claim_of

N, M, TWO = Affine.of("n"), Affine.of("m"), Affine(2)
HEADER = "param n >= 1, m layer B = ⋁^1 X "
SOURCE = Path(expcalc.__file__).parent


def claim(statement):
    return claim_of(f"{HEADER} theorem t {statement}")


def computed(statement):
    return facts.computed(claim(statement))


def vanish(m, r=ONE, base=IID):
    return Instance(lemmas()["vanish"].fact, Instantiation({"m": m, "r": r}, base))


def hypothesis(**values):
    return Cite(Instance(None, Instantiation(values)), (0,), UNIT)


def law(statement, dual=False):
    return Replace(Instance(computed(statement), Instantiation({}, IID, dual)), 0)


def cite(statement, coefficient=UNIT, powers=()):
    return Cite(Instance(computed(statement), Instantiation()), (0,), coefficient, powers)


@dataclass(frozen=True)
class Vanishing(moves.Move):
    def apply(self, piece, setting):
        return []


# Each row has a statement with a move that it allows, and a statement with a move that is refused.
ROWS = {
    "unfold": (": (0)_B = 0", moves.Unfold(0, (0,)), ": (¬0)_B = 0", None),
    "unfold a median": (": (0)_B = 0", moves.Unfold(0, (0,)), ": (0)_{M(1) X} = 0", None),
    "independence": (": (0, 1)_X = 0", moves.Independence(0), ": (0, 1)_B = 0", None),
    "independence of a joint event": (": (0)_X = 0", moves.Independence(0), ": (0)_X & (0)_B = 0", None),
    "strip": (": (0..n)_B = 0", moves.Strip(0, 0, ONE, N), None, moves.Strip(0, 0, ONE, N + 1)),
    "strip nothing": (": (0..n)_B = 0", moves.Strip(0, 0, ONE, N), None, moves.Strip(0, 0, TWO, N)),
    "fill": (": (0)_B = 0", moves.Fill(0, IID.origin), None, moves.Fill(0, STATIONARY.origin)),
    "fill at an index": (
        ": (0)_B = 0",
        moves.Fill(0, IID.origin),
        None,
        moves.Fill(0, IID.origin.moved(Affine.of("#0"), ZERO)),
    ),
    "reflect": (": (0, ¬1)_B = 0", moves.Reflect(0, moves.Mirror()), ": (0, ¬1)_{dilate({0, 1, 3}) X} = 0", None),
    "reflect a max": (": (0)_B = 0", moves.Reflect(0, moves.Mirror()), ": (0)_{max(M(1) X, shift(5) B)} = 0", None),
    "reflect weights": (
        ": (0)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        ": (0)_{weighted_median(2, 2, 1) X} = 0",
        None,
    ),
    "reflect a joint event": (": (0)_B = 0", moves.Reflect(0, moves.Mirror()), ": (0)_B & (¬3)_X = 0", None),
    "turn a line": (
        ": (0)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        None,
        moves.Reflect(0, moves.Mirror(diagonal=True)),
    ),
    "choose": (": binomial(n, 2) = 0", moves.Choose(0, 2), None, moves.Choose(0, 1)),
    "pin": ("where n <= m <= n: m n = 0", moves.Pin("m", N), "where n <= m <= n+1: m n = 0", None),
    "interleave": (": sum(i = 0..n, p^i) = 0", moves.Interleave("#0", 2), None, moves.Interleave("n", 2)),
    "drop from an equation": (": n (0)_B >= 0", moves.Drop(), ": n (0)_B = 0", None),
    "drop a negative term": (": (n-1)(0)_B >= 0", moves.Drop(), ": (n-2)(0)_B >= 0", None),
    "drop a negative square": (": n^2 - 1 >= 0", moves.Drop(), ": n^2 - 2 >= 0", None),
    "drop a negative base": (": q^n >= 0", moves.Drop(), ": (1 - 2p)^n >= 0", None),
    "relax": (": (0)_B <= 0", moves.Relax(((0, ()),)), ": (0)_B >= 0", None),
    "relax an equation": (": (0)_B <= 0", moves.Relax(((0, ()),)), ": 0 = (0)_B", None),
    "relax a binomial": (": phi(L(n)) <= 0", moves.Relax(((0, ()),)), ": binomial(n, m) <= 0", None),
    "relax to other sites": (": (0, ¬1)_X <= 0", moves.Relax(((0, (IID.origin,)),)), ": (¬0, 1)_X <= 0", None),
    "relax a power": (": p^n <= 0", moves.Relax((), N), None, moves.Relax((), N - 2)),
    "a move from outside": (": (0)_X = 0", moves.Independence(0), None, Vanishing()),
    "a condition": (
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(vanish(ONE), 0, ZERO, ZERO),
    ),
    "other sites": (
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(vanish(TWO), 0, ONE, ZERO),
    ),
    "other radius": (
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(vanish(TWO, TWO), 0, ZERO, ZERO),
    ),
    "a made-up layer": (
        ": (0, ¬1, 2)_B = 0",
        Cite(vanish(TWO), (0,), UNIT),
        None,
        Cite(vanish(TWO, base=Form("max", (), (IID.origin.between(ONE, N - 5),))), (0,), UNIT),
    ),
    "a loose index": (": (0)_B = 0", Cite(vanish(TWO), (0,), P), None, Cite(vanish(TWO), (0,), Coefficient.of("#0"))),
    "a zero base": (
        ": (0)_B = 0",
        cite(": p = p", powers=((Q, N),)),
        None,
        cite(": p = p", powers=((P + Q - UNIT, -N),)),
    ),
    "a missing value": (
        ": (0)_B = 0",
        Cite(vanish(TWO), (0,), UNIT),
        None,
        Cite(Instance(lemmas()["runs"].fact, Instantiation()), (0,), UNIT),
    ),
    "an inequality in an equation": (": (0)_B >= 0", cite(": (0)_B >= p^3"), ": (0)_B = 0", None),
    "an inequality reversed": (": (0)_B >= 0", cite(": (0)_B >= p^3"), None, cite(": (0)_B <= p")),
    "a negative multiple": (": (0)_B >= 0", cite(": (0)_B >= p^3"), None, cite(": (0)_B >= p^3", -UNIT)),
    "order": (": phi(L(1)) >= 0", law(": L(1) <= I"), ": phi(L(1)) <= 0", None),
    "order of the duals": (": phi(U(1)) <= 0", law(": L(1) <= I", dual=True), ": phi(U(1)) >= 0", None),
    "order in two colours": (": (0, 1)_{L(1) X} >= 0", law(": L(1) <= I"), ": (0, ¬1)_{L(1) X} >= 0", None),
    "order of ranks": (": phi(L(1)) >= 0", law(": L(1) <= I"), ": rsp(L(1), 1) >= 0", None),
}


def moved(statement, move, induction=None):
    goal = Goal.start(claim(statement), induction)
    return goal.rewritten(lambda case, piece: move) is not goal


@pytest.mark.parametrize("row", ROWS)
def test_a_near_miss_of_a_move_is_refused(row):
    statement, move, other_statement, other_move = ROWS[row]
    assert moved(statement, move)
    with pytest.raises(Refused):
        moved(other_statement or statement, other_move or move)


def test_the_hypothesis_holds_only_lower_down_and_within_the_conditions():
    def earlier(values, statement=": (0..n)_X = 0", induction="n"):
        goal = Goal.start(claim(statement), induction)
        return goal.rewritten(lambda case, piece: hypothesis(**values) if case.holds(N - 2) else None) is not goal

    assert earlier({"n": N - 1})
    assert earlier({"n": N - 1, "m": M - 1}, ": (0)_X m n = 0")
    for wrong in ({"n": N}, {"n": N + 1}, {"n": N - 2}):
        with pytest.raises(Refused):
            earlier(wrong)
    with pytest.raises(Refused, match="no induction"):
        earlier({"n": N - 1}, induction=None)
    with pytest.raises(Refused, match="no least value"):
        earlier({"n": N, "m": M - 1}, ": (0)_X m n = 0", "m")
    with pytest.raises(Refused, match="no least value"):
        goal = Goal.start(claim_of("param k, m >= k theorem t: (0)_X m k = 0"), "m")
        goal.rewritten(lambda case, piece: hypothesis(m=M - 1, k=Affine.of("k") - 1))


def test_facts_come_only_from_the_kernel():
    false = claim(": p = q")
    true = computed(": p = 1 - q")
    theorem = parse_document("theorem t: p = q").theorems[0]
    for forge in (
        lambda: Fact(false, object()),
        lambda: Goal(moves.Setting(false), [], object()),
        lambda: facts.rewritten(Goal.start(false)),
        lambda: facts.axiom(theorem),
        lambda: facts.chained(theorem, [true]),
        lambda: facts.chained(theorem, []),
        lambda: facts.restricted(true, false),
        lambda: facts.restricted(computed("where n <= 1: p^n = p"), claim(": p^n = p")),
        lambda: facts.by_values(claim("where n <= 2: p^n = p"), ["n"], lambda part: true),
        lambda: computed(": n = n"),
    ):
        with pytest.raises(Refused):
            forge()
    assert computed("where n <= 2: p^n = p") == {"n": 2}


def test_only_the_kernel_knows_the_seal_and_it_has_no_assert():
    for path in SOURCE.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        assert "SEAL" not in source or path.parent.name == "kernel"
        assert not any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(source)))
