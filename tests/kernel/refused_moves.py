"""Moves that the kernel must refuse, each beside one that it makes."""

from dataclasses import dataclass, replace

from expcalc.kernel import facts, moves
from expcalc.kernel.citation_moves import Cite, Exclude, Instance, Replace
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.forms import IID, STATIONARY, Form
from expcalc.kernel.goals import Goal
from expcalc.kernel.rank_moves import Count, Select
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.proving.rules import lemmas
from tests.checking import claim_of

N, M, TWO = Affine.of("n"), Affine.of("m"), Affine(2)
HEADER = "param n >= 1, m layer B = ⋁^1 X "
COUNTED = "only single sites of a rank filter on an i.i.d. source can be counted"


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


# Each row has a message, a statement with a move that it allows, and then a statement with a move that is refused
# with that message. None stands for the same statement, or the same move.
ROWS = {
    "unfold": ("only the own colour unfolds", ": (0)_B = 0", moves.Unfold(0, (0,)), ": (¬0)_B = 0", None),
    "unfold a median": (
        "only the own colour unfolds",
        ": (0)_B = 0",
        moves.Unfold(0, (0,)),
        ": (0)_{M(1) X} = 0",
        None,
    ),
    "independence": (
        "only the sites of an i.i.d. source are independent",
        ": (0, 1)_X = 0",
        moves.Independence(0),
        ": (0, 1)_B = 0",
        None,
    ),
    "count": (COUNTED, ": (0)_{R(n, 2) X} = 0", Count(0), ": (0)_{R(n, 2) B} = 0", None),
    "count a long block": (COUNTED, ": (0..2)_{R(n, 2) X} = 0", Count(0), ": (0..n)_{R(n, 2) X} = 0", None),
    "count a dilation": (COUNTED, ": (0)_{R(n, 2) X} & (0)_X = 0", Count(0), ": (0)_{R(n, 2) X} & (0)_B = 0", None),
    "select": (
        "only a rank filter selects one rank",
        ": rsp(R(n, 2), 1) = 0",
        Select(0),
        ": rsp(R(n, 2) R(n, 2), 1) = 0",
        None,
    ),
    "select with weights": (
        "only a rank filter selects one rank",
        ": rsp(R(2, 3), 3) = 0",
        Select(0),
        ": rsp(weighted_median(1, 2, 3, 2, 1), 3) = 0",
        None,
    ),
    "select in an event": ("this move needs an rsp", ": rsp(R(n, 2), 1) = 0", Select(0), ": (0)_{R(n, 2) X} = 0", None),
    "independence of a joint event": (
        "only the sites of an i.i.d. source are independent",
        ": (0)_X = 0",
        moves.Independence(0),
        ": (0)_X & (0)_B = 0",
        None,
    ),
    "strip": (
        "the sites are not in the block",
        ": (0..n)_B = 0",
        moves.Strip(0, 0, ONE, N),
        None,
        moves.Strip(0, 0, ONE, N + 1),
    ),
    "strip nothing": (
        "the sites are not in the block",
        ": (0..n)_B = 0",
        moves.Strip(0, 0, ONE, N),
        None,
        moves.Strip(0, 0, TWO, N),
    ),
    "fill": (
        "a layer is not in the piece",
        ": (0)_B = 0",
        moves.Fill(0, IID.origin),
        None,
        moves.Fill(0, STATIONARY.origin),
    ),
    "fill at an index": (
        "an index is not in the piece",
        ": (0)_B = 0",
        moves.Fill(0, IID.origin),
        None,
        moves.Fill(0, IID.origin.moved(Affine.of("#0"), ZERO)),
    ),
    "reflect": (
        "the layer does not have this symmetry",
        ": (0, ¬1)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        ": (0, ¬1)_{dilate({0, 1, 3}) X} = 0",
        None,
    ),
    "reflect a max": (
        "the layer does not have this symmetry",
        ": (0)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        ": (0)_{max(M(1) X, shift(5) B)} = 0",
        None,
    ),
    "reflect weights": (
        "the layer does not have this symmetry",
        ": (0)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        ": (0)_{weighted_median(2, 2, 1) X} = 0",
        None,
    ),
    "reflect a joint event": (
        "only an event on one layer can be mirrored",
        ": (0)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        ": (0)_B & (¬3)_X = 0",
        None,
    ),
    "turn a line": (
        "the layer does not have this symmetry",
        ": (0)_B = 0",
        moves.Reflect(0, moves.Mirror()),
        None,
        moves.Reflect(0, moves.Mirror(diagonal=True)),
    ),
    "choose": ("not fixed", ": binomial(n, 2) = 0", moves.Choose(0, 2), None, moves.Choose(0, 1)),
    "pin": (
        "the cell does not fix this value",
        "where n <= m <= n: m n = 0",
        moves.Pin("m", N),
        "where n <= m <= n+1: m n = 0",
        None,
    ),
    "interleave": (
        "no such index",
        ": sum(i = 0..n, p^i) = 0",
        moves.Interleave("#0", 2),
        None,
        moves.Interleave("n", 2),
    ),
    "drop from an equation": (
        "only an inequality can lose a term, if not negative",
        ": n (0)_B >= 0",
        moves.Drop(),
        ": n (0)_B = 0",
        None,
    ),
    "drop a negative term": (
        "only an inequality can lose a term, if not negative",
        ": (n-1)(0)_B >= 0",
        moves.Drop(),
        ": (n-2)(0)_B >= 0",
        None,
    ),
    "drop a negative square": (
        "only an inequality can lose a term, if not negative",
        ": n^2 - 1 >= 0",
        moves.Drop(),
        ": n^2 - 2 >= 0",
        None,
    ),
    "drop a negative base": (
        "only an inequality can lose a term, if not negative",
        ": q^n >= 0",
        moves.Drop(),
        ": (1 - 2p)^n >= 0",
        None,
    ),
    "relax": ("only an inequality can relax a term", ": (0)_B <= 0", moves.Relax(((0, ()),)), ": (0)_B >= 0", None),
    "relax an equation": (
        "only an inequality can relax a term",
        ": (0)_B <= 0",
        moves.Relax(((0, ()),)),
        ": 0 = (0)_B",
        None,
    ),
    "relax a binomial": (
        "this move needs an event",
        ": phi(L(n)) <= 0",
        moves.Relax(((0, ()),)),
        ": binomial(n, m) <= 0",
        None,
    ),
    "relax to other sites": (
        "the event does not hold those sites",
        ": (0, ¬1)_X <= 0",
        moves.Relax(((0, (IID.origin,)),)),
        ": (¬0, 1)_X <= 0",
        None,
    ),
    "relax a power": ("a power must not rise", ": p^n <= 0", moves.Relax((), N), None, moves.Relax((), N - 2)),
    "a move from outside": ("not a move of the kernel", ": (0)_X = 0", moves.Independence(0), None, Vanishing()),
    "a condition": (
        "a condition fails",
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(vanish(ONE), 0, ZERO, ZERO),
    ),
    "other sites": (
        "the event does not hold those sites",
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(vanish(TWO), 0, ONE, ZERO),
    ),
    "other radius": (
        "the event does not hold those sites",
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(vanish(TWO, TWO), 0, ZERO, ZERO),
    ),
    "a made-up layer": (
        "a layer is not in the piece",
        ": (0, ¬1, 2)_B = 0",
        Cite(vanish(TWO), (0,), UNIT),
        None,
        Cite(vanish(TWO, base=Form("max", (), (IID.origin.between(ONE, N - 5),))), (0,), UNIT),
    ),
    "a loose index": (
        "an index is not in the piece",
        ": (0)_B = 0",
        Cite(vanish(TWO), (0,), P),
        None,
        Cite(vanish(TWO), (0,), Coefficient.of("#0")),
    ),
    "a zero base": (
        "a bad base",
        ": (0)_B = 0",
        cite(": p = p", powers=((Q, N),)),
        None,
        cite(": p = p", powers=((P + Q - UNIT, -N),)),
    ),
    "a missing value": (
        "each parameter needs a value",
        ": (0)_B = 0",
        Cite(vanish(TWO), (0,), UNIT),
        None,
        Cite(Instance(lemmas()["runs"].fact, Instantiation()), (0,), UNIT),
    ),
    "an inequality in an equation": (
        "the inequality points the wrong way",
        ": (0)_B >= 0",
        cite(": (0)_B >= p^3"),
        ": (0)_B = 0",
        None,
    ),
    "an inequality reversed": (
        "the inequality points the wrong way",
        ": (0)_B >= 0",
        cite(": (0)_B >= p^3"),
        None,
        cite(": (0)_B <= p"),
    ),
    "a negative multiple": (
        "the inequality points the wrong way",
        ": (0)_B >= 0",
        cite(": (0)_B >= p^3"),
        None,
        cite(": (0)_B >= p^3", -UNIT),
    ),
    "order": ("it points the wrong way", ": phi(L(1)) >= 0", law(": L(1) <= I"), ": phi(L(1)) <= 0", None),
    "order of the duals": (
        "it points the wrong way",
        ": phi(U(1)) <= 0",
        law(": L(1) <= I", dual=True),
        ": phi(U(1)) >= 0",
        None,
    ),
    "order in two colours": (
        "the factor is not monotone",
        ": (0, 1)_{L(1) X} >= 0",
        law(": L(1) <= I"),
        ": (0, ¬1)_{L(1) X} >= 0",
        None,
    ),
    "order of ranks": (
        "the factor is not monotone",
        ": phi(L(1)) >= 0",
        law(": L(1) <= I"),
        ": rsp(L(1), 1) >= 0",
        None,
    ),
    "no event": ("this move needs an event", ": (0)_X = 0", moves.Independence(0), ": phi(L(1)) = 0", None),
    "strip another block": (
        "no such block",
        ": (0..n)_B = 0",
        moves.Strip(0, 0, ONE, N),
        None,
        moves.Strip(0, 1, ONE, N),
    ),
    "turn a long block": (
        "only blocks of fixed length can be turned",
        ": (0..2)_X = 0",
        moves.Reflect(0, moves.Mirror(diagonal=True)),
        ": (0..n)_X = 0",
        None,
    ),
    "choose from an event": ("no such binomial", ": binomial(n, 2) = 0", moves.Choose(0, 2), ": (0)_B = 0", None),
    "choose many": (
        "a binomial is past the limit of 1,000",
        ": binomial(n, 2) = 0",
        moves.Choose(0, 2),
        ": binomial(n, 1001) = 0",
        moves.Choose(0, 1001),
    ),
    "pin to itself": ("no such variable", "where n <= m <= n: m n = 0", moves.Pin("m", N), None, moves.Pin("m", M)),
    "relax another factor": ("no such factor", ": (0)_B <= 0", moves.Relax(((0, ()),)), None, moves.Relax(((-1, ()),))),
    "cite a claim": (
        "only a fact can be cited",
        ": (0)_B = 0",
        cite(": p = p"),
        None,
        Cite(Instance(claim(": p = q"), Instantiation()), (0,), UNIT),
    ),
    "p for a parameter": (
        "p and q are not indices",
        ": (0)_B = 0",
        Cite(vanish(TWO), (0,), UNIT),
        None,
        Cite(vanish(Affine.of("p")), (0,), UNIT),
    ),
    "cite filters": ("filters need `Replace`", ": (0)_B = 0", cite(": p = p"), None, cite(": L(0) = I")),
    "exclude by a possible event": (
        "the fact must be that an event is 0",
        ": (0, ¬1, 2)_B = 0",
        Exclude(vanish(TWO), 0, ZERO, ZERO),
        None,
        Exclude(Instance(computed(": (0)_B = p^2"), Instantiation()), 0, ZERO, ZERO),
    ),
    "replace another factor": (
        "no such factor",
        ": phi(L(1)) >= 0",
        law(": L(1) <= I"),
        None,
        replace(law(": L(1) <= I"), at=1),
    ),
    "replace by a term": (
        "the fact must be about filters",
        ": phi(L(1)) >= 0",
        law(": L(1) <= I"),
        None,
        law(": p <= 1"),
    ),
}


def moved(statement, move, induction=None):
    goal = Goal.start(claim(statement), induction)
    return goal.rewritten(lambda case, piece: move) is not goal


def near_miss(row):
    _, statement, move, other_statement, other_move = ROWS[row]
    return moved(other_statement or statement, other_move or move)
