"""Each move in a scene ends a true claim, and leaves possible a neighbour that enumeration finds false."""

import random
from contextlib import suppress

import pytest

from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.pointwise import scenes
from expcalc.kernel.scenes import gate_of
from expcalc.model.affine import ZERO, Affine
from expcalc.model.terms import substitute
from tests import brute
from tests.checking import claim_of


def claim(statement):
    return claim_of(f"param n >= 1 theorem t: {statement}")


def no_move(scene):
    pass


def open_each(scene, leftwards=False):
    for box in scene.boxes:
        if (gate := gate_of(box.layer)) and gate.own != box.high:
            scene.open(box, box.first, box.top, leftwards)


def open_leftwards(scene):
    open_each(scene, True)


def open_outside(scene):
    """A site outside a box says nothing."""
    open_each(scene)
    for box in scene.boxes:
        if (gate := gate_of(box.layer)) and gate.own != box.high:
            for x, row in [(box.first - 1, box.top), (box.last + 1, box.top), (box.first, box.bottom + 1)]:
                scene.open(box, x, row)


def scan_between(scene):
    """Names the first high site of the source in 0..n, whose neighbour on the left is then known to be low."""
    box = scene.boxes[-1]
    source = box.layer.inputs[0] if box.layer.inputs else box.layer
    scene.scan(box._replace(layer=source, first=ZERO, last=Affine.of("n"), high=False))
    open_each(scene)


def is_impossible(statement, moves):
    found = list(scenes(claim(statement), Definitions(), ZERO, ZERO))
    for scene in found:
        moves(scene)
    return all(scene.solution() is None for scene in found)


def happens(event, n):
    return brute.value(substitute(claim(f"{event} = 0").left, {"n": n})) != 0


# The moves, an impossible event, and a possible one.
NEAR_MISSES = {
    "clash": (no_move, "(0..n)_{⋁^1 X} & (¬n+1..¬2n+1)_X", "(0..n)_{⋁^1 X} & (¬n+2..¬2n+1)_X"),
    "clash with an empty block": (no_move, "(0)_{⋁^n X} & (¬1..¬n)_X", "(0)_{⋁^n X} & (¬2..¬n)_X"),
    "spread of a max": (no_move, "(0)_{⋁^n X} & (¬0)_X", "(0)_{⋁^n X} & (¬-1)_X"),
    "spread of a min": (no_move, "(¬0)_{⋀^n X} & (-n)_X", "(¬0)_{⋀^n X} & (-n-1)_X"),
    "spread of a set": (no_move, "(0)_{dilate({0, n+1}) X} & (¬n+1)_X", "(0)_{dilate({0, n+1}) X} & (¬n)_X"),
    "open of a max": (open_outside, "(¬0)_{⋁^n X} & (0..n)_X", "(¬0)_{⋁^n X} & (0..n-1)_X"),
    "open of a max at its left": (open_outside, "(¬0)_{⋁^n X} & (0..n)_X", "(¬0)_{⋁^n X} & (1..n+1)_X"),
    "open of a min, leftwards": (open_leftwards, "(0)_{⋀^n X} & (¬-n..¬0)_X", "(0)_{⋀^n X} & (¬1-n..¬0)_X"),
    "open of a high median": (open_outside, "(¬0)_{M(n) X} & (0..n)_X", "(¬0)_{M(n) X} & (1..n+1)_X"),
    "open of a low rank": (open_each, "(0)_{R(n, 2) X} & (¬1-n..¬n)_X", "(0)_{R(n, 2) X} & (¬2-n..¬n)_X"),
    "open of a weighted median": (
        open_each,
        "(0)_{weighted_median(1, 1, 3) X} & (¬1)_X",
        "(0)_{weighted_median(1, 1, 3) X} & (¬-1..¬0)_X",
    ),
    "open of a med": (
        open_each,
        "(0)_{med(I, shift(n), shift(-n)) X} & (¬0..¬n)_X",
        "(0)_{med(I, shift(n), shift(-n)) X} & (¬0..¬n-1)_X",
    ),
    "scan": (scan_between, "(¬0)_{⋁^n X} & (0..n)_X", "(¬0)_{⋁^n X} & (0..n-1)_X"),
    "spread of a box": (
        no_move,
        "((0,0))_{dilate(rect(2, n)) X} & (¬(1,n-1))_X",
        "((0,0))_{dilate(rect(2, n)) X} & (¬(1,n))_X",
    ),
    "open of a box in another row": (
        open_outside,
        "(¬(0,1))_{dilate(rect(2, n)) X} & ((0,1))_{dilate(rect(3, n)) X}",
        "(¬(0,0))_{dilate(rect(2, n)) X} & ((0,1))_{dilate(rect(3, n)) X}",
    ),
    "open of a box": (
        open_outside,
        "(¬(0,0))_{dilate(rect(2, n)) X} & ((0,0))_{dilate(rect(3, n)) X}",
        "(¬(0,0))_{dilate(rect(2, n+1)) X} & ((0,0))_{dilate(rect(3, n)) X}",
    ),
}


@pytest.mark.parametrize("row", NEAR_MISSES)
def test_a_move_ends_an_impossible_scene_and_not_its_neighbour(row):
    moves, impossible, possible = NEAR_MISSES[row]
    assert not any(happens(impossible, n) for n in (1, 2, 3))
    assert is_impossible(f"{impossible} = 0", moves)
    assert any(happens(possible, n) for n in (1, 2))
    assert not is_impossible(f"{possible} = 0", moves)


@pytest.mark.parametrize("leftwards", [False, True])
@pytest.mark.parametrize("colours", ["(0..3)", "(¬0..¬3)", "(0, ¬1, 2, ¬3)", "(¬0, 1..2, ¬3)"])
def test_a_scan_names_the_first_exception_or_the_site_past_the_end(colours, leftwards):
    (scene,) = scenes(claim(f"{colours}_X = 0"), Definitions(), ZERO, ZERO)
    boxes = scene.boxes
    highs = [x for box in boxes if box.high for x in range(int(box.first), int(box.last) + 1)]
    scene.scan(boxes[0]._replace(first=ZERO, last=Affine(3), high=False), leftwards)
    (name,) = scene.boxes[-1].first.variables
    assert scene.solution()[name] == (max(highs, default=-1) if leftwards else min(highs, default=4))


LINE = ["⋁^n", "⋀^n", "L(n)", "U(1)", "M(n)", "R(n, 2)", "weighted_median(1, 2, 2)", "erode({-1, n})", "C(1)"]
LINE += ["med(I, ⋁^n, shift(-1))", "max(⋀^n, shift(1))", "dual(R(1, 1))"]
PLANE = ["dilate(rect(2, n))", "erode(square(n))", "open(rect(1, n))", "close(rect(n, n))", "rank(2, square(2))"]


def random_event(chance):
    """It colours so many sites that a move which adds too much is likely to be contradicted."""
    if chance.random() < 0.3:
        sites, layers = [f"({x},{y})" for x in range(2) for y in range(2)], [f"{chance.choice(PLANE)} X", "X"]
    else:
        inner = f"{chance.choice(LINE)} X"
        sites, layers = ["-2", "-1", "0", "1", "2"], [f"{chance.choice(LINE)} {inner}", inner, "X"]
    parts = [chance.sample(sites, len(sites) - 1 if layer == "X" else chance.randint(1, 2)) for layer in layers]
    return " & ".join(
        f"({', '.join(chance.choice(['', '¬']) + x for x in part)})_{{{layer}}}"
        for part, layer in zip(parts, layers, strict=True)
    )


def random_move(scene, chance):
    def near(*indices):
        return chance.choice(indices) + chance.choice([-1, 0, 0, 0, 1])

    box, other, leftwards = chance.choice(scene.boxes), chance.choice(scene.boxes), chance.random() < 0.5
    xs, rows = (box.first, box.last, other.first, other.last), (box.top, box.bottom, other.top)
    closed = [x for x in scene.boxes if (gate := gate_of(x.layer)) and gate.own != x.high]
    if closed and chance.random() < 0.7:
        box = chance.choice(closed)
        row = near(*rows) if chance.random() < 0.2 else chance.choice([box.top, box.bottom])
        scene.open(box, near(box.first, box.last, other.first), row, leftwards)
    else:
        scanned = box._replace(first=near(*xs), last=near(*xs), bottom=chance.choice(rows), high=chance.random() < 0.5)
        scene.scan(scanned._replace(guards=chance.choice([(), other.guards])), leftwards)


def test_random_moves_never_end_a_possible_scene():
    chance, possible, ended = random.Random(0), 0, 0
    for _ in range(150):
        event, n = random_event(chance), chance.randint(1, 2)
        with suppress(brute.TooWide):
            is_possible = happens(event, n)
            # Two bounds that meet would put a number for n, and a box needs a parameter.
            law = claim_of(f"param n >= {n}, k >= 0 theorem t where n + k <= {n}: {event} = 0")
            found = list(scenes(law, Definitions(), ZERO, ZERO))
            for scene in found * 10:
                random_move(scene, chance)
            is_ended = all(scene.solution() is None for scene in found)
            assert not (is_possible and is_ended), (event, n)
            possible, ended = possible + is_possible, ended + is_ended
    assert possible >= 40
    assert ended >= 20
