"""Moves on distant sites and on recursions that the kernel must refuse, in rows like those of `refused_moves`."""

from expcalc.kernel.distant_moves import Apart, Renew, Sweep
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.goals import Goal
from expcalc.kernel.terms_to_pieces import PieceBuilder, Unroll
from expcalc.model.affine import ONE, ZERO
from tests.checking import claim_of
from tests.kernel.refused_moves import moved

RECURSION = "param n >= 1 let f(0) = 1 let f(k) = q f(k-1) theorem t: f(n) = 0"
SWEEP, RENEW = Sweep(0, ZERO, 1), Renew((0, 1), (1, 1))
NOT_A_CASCADE = "renewal needs a cascade of intervals on an i.i.d. source"


def on(term, move):
    return lambda: moved(f": {term} = 0", move)


def renewed(layer, one="0, ¬1..¬2", other="0..1, ¬2"):
    return on(f"({one})_{{{layer}}} ({other})_{{{layer}}}", RENEW)


def on_stationary(term, move):
    goal = Goal.start(claim_of(f"stationary W theorem t: {term} = 0"))
    return goal.rewritten(lambda case, piece: move)


def read_as_dual():
    claim = claim_of(RECURSION)
    return PieceBuilder(Instantiation(dual=True)).times(Goal.start(claim).pieces[0], claim.left)


RUNS = {
    "windows that just touch": ("the windows may meet", on("(0, ¬1)_B", Apart(0, (0,)))),
    "windows that touch at n = 1": ("the windows may meet", on("(0, ¬n)_B", Apart(0, (0,)))),
    "apart on a stationary source": (
        "the event is not a fixed number of stages above an i.i.d. source",
        lambda: on_stationary("(0, ¬5)_W", Apart(0, (0,))),
    ),
    "sweep a growing filter": ("only a filter of fixed size can be swept", on("(¬0)_{⋁^n X}", SWEEP)),
    "sweep the plane": ("only one row can be swept", on("(¬(0,0))_{dilate(square(2)) X}", SWEEP)),
    "sweep a wide filter": ("a window is past the limit of 11 sites to sweep", on("(¬0)_{⋁^11 X}", SWEEP)),
    "sweep far": ("a sweep is past the limit of 200 sites", on("(¬0..¬n)_B", Sweep(0, ZERO, 201))),
    "sweep from inside": ("a sweep must begin before the event", on("(¬0..¬n)_B", Sweep(0, ONE, 1))),
    "renew one event": ("renewal needs two events", on("(0, ¬1)_B", Renew((0, 1), (0, 1)))),
    "renew two layers": ("renewal is for one row of one layer", on("(0, ¬1)_B (0, ¬1)_X", RENEW)),
    "renew a median": (NOT_A_CASCADE, renewed("M(1) X")),
    "renew a set with gaps": (NOT_A_CASCADE, renewed("dilate({0, 2}) X")),
    "renew a stationary source": (NOT_A_CASCADE, lambda: on_stationary("(0, ¬1..¬2)_W (0..1, ¬2)_W", RENEW)),
    "renew a rise and a fall": ("the changes of colour differ", renewed("B", other="¬0, 1")),
    "renew one block": ("no block comes before this one", renewed("B", other="0..1")),
    "renew across a gap": ("the blocks do not touch", renewed("B", other="0, ¬2")),
    "unroll an event": ("this move needs a call", on("(0)_B", Unroll(0))),
    "the dual of a recursion": ("a recursion cannot be read as its dual, or on another layer", read_as_dual),
}
