"""Moves in a scene, and chains of laws, that the kernel must refuse."""

from expcalc.kernel import facts
from expcalc.kernel.citation_moves import Instance
from expcalc.kernel.filters_to_forms import Definitions, Instantiation
from expcalc.kernel.forms import IID, Form
from expcalc.kernel.law_chains import LawChain, Link
from expcalc.kernel.pointwise import scenes
from expcalc.kernel.scenes import Box, gate_of
from expcalc.model.affine import ONE, ZERO, Affine
from expcalc.model.filters import compose
from expcalc.proving.laws.openings import unrolling
from expcalc.proving.rules import lemmas, rules
from tests.kernel.refused_moves import N, claim

UNNAMED = Affine.of("#s0")
NO_FILTER = compose()


def scene_of(statement, x=ZERO):
    return next(scenes(claim(statement), Definitions(), x, ZERO))


def opened(statement, x=ZERO, box=None):
    scene = scene_of(statement)
    scene.open(box or scene.boxes[0], x, ZERO)


def site(layer, x=ZERO):
    return Box(layer, x, x, ZERO, ZERO)


def filter_of(text):
    return claim(f": {text} = I").left


def link(name, outer="I", inner="I", dual=False, backwards=False, **values):
    """A use of the rule `name`, or with None of the hypothesis."""
    fact = rules().claims[name][0].fact if name else None
    return Link(filter_of(outer), Instance(fact, Instantiation(values, dual=dual), backwards), filter_of(inner))


def chained(statement, *links, induction=None):
    law = claim(statement)
    return facts.by_laws(law, lambda case: [LawChain(links, unrolling(law.left, law.right))], induction)


def of_events():
    return Link(NO_FILTER, Instance(lemmas()["runs"].fact, Instantiation({"m": ONE})), NO_FILTER)


LAWS = {
    "a possible scene": (
        "the colours may occur together",
        lambda: facts.pointwise(claim(": ⋁^n <= I"), lambda scene: None, Definitions()),
    ),
    "a scene of a sum": (
        "only filters, events, 0 and 1 can be compared site by site",
        lambda: scene_of(": (0)_X + (1)_X = 0"),
    ),
    "a scene of a half": (
        "only filters, events, 0 and 1 can be compared site by site",
        lambda: scene_of(": (0)_X <= 1/2"),
    ),
    "a translation that depends on the input": (
        "a translation must be in terms of the parameters",
        lambda: scene_of(": (0)_X <= (¬0)_X", UNNAMED),
    ),
    "a gate that is not defined": (
        "a layer of the kind L must be defined before it is looked into",
        lambda: gate_of(Form("L", (N,), (IID.origin,))),
    ),
    "a scan of another layer": (
        "the layer is not in the scene",
        lambda: scene_of(": (0)_X = 0").scan(scene_of(": (0)_B = 0").boxes[0]),
    ),
    "a scan up to its own variable": (
        "a variable is not in the scene",
        lambda: scene_of(": (0)_X = 0").scan(site(IID, UNNAMED)),
    ),
    "an opening at its own variable": ("a variable is not in the scene", lambda: opened(": (¬0)_B = 0", UNNAMED)),
    "an opening of another box": (
        "the box is not in the scene",
        lambda: opened(": (¬0)_B = 0", box=scene_of(": (¬0..¬1)_B = 0").boxes[0]),
    ),
    "an opening of the own colour": ("this box has no site to open", lambda: opened(": (0)_B = 0")),
    "an opening of the source": ("this box has no site to open", lambda: opened(": (¬0)_X = 0")),
    "a chain between terms": ("only filters are linked by laws", lambda: chained(": p <= q")),
    "one chain for an equation": ("each direction needs a chain", lambda: chained(": L(n) = I", link("lowers", n=N))),
    "a link about events": ("a link needs a fact about filters", lambda: chained(": L(n) <= I", of_events())),
    "a link backwards": (
        "a link of the chain points downwards",
        lambda: chained(": I <= L(n)", link("lowers", backwards=True, n=N)),
    ),
    "a dual link": (
        "a link of the chain points downwards",
        lambda: chained(": U(n) <= I", link("lowers", dual=True, n=N)),
    ),
    "no link": ("the links of the chain do not meet", lambda: chained(": I <= L(n)")),
}
