"""The evaluator, against CUDD and against FLINT's own multiplication."""

import random
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec
from multiprocessing import get_context
from statistics import geometric_mean

from flint import fmpz_poly

from benchmarks import peer
from benchmarks.timing import cost_row, speed_row, timed
from expcalc.evaluation.iid import filter_measures
from expcalc.syntax.load import parse_filter

GENERAL_FILTERS = [
    "close(square(3)) open(square(3))",
    "open(square(6))",
    "M(3) M(3) M(3) M(3)",
    "open(diamond(3))",
    "close(rect(3, 8))",
    "median(square(3)) median(square(3))",
    "M(5) M(5) M(5)",
]
OPENINGS = {"open(square(6))", "open(diamond(3))", "close(rect(3, 8))"}  # these need no diagram


def cascade():
    """phi(C(9)) against CUDD"""
    if _has_peer():
        ours, theirs = _both("C(9)", repeats=5)
        speed_row("`phi(C(9))`", ours, "CUDD", theirs, at_least=1000)


def large():
    """phi(C(60)) and phi(C(100)) against one product, their memory, and robustness alone"""
    for text, target in (("C(60)", 15), ("C(100)", 5)):
        seconds, degree, bits, mebibytes = _in_new_process(_whole_phi, text)
        product = _one_product(degree, bits)
        cost_row(f"`phi({text})`: degree {degree:,}, {mebibytes:,} MiB", seconds, "one FLINT product", product, target)
    orders, _ = _in_new_process(timed, partial(filter_measures.robustness, parse_filter(text)))
    cost_row(f"robustness orders of `{text}`", orders, f"`phi({text})`", seconds, 1 / 3)


def diagrams():
    """2-D filters and chains of medians against CUDD"""
    if _has_peer():
        _both("M(5) M(5)")  # loads the libraries
        times = {}
        for text in GENERAL_FILTERS:
            ours, theirs = times[text] = _both(text)
            speed_row(f"`phi({text})`", ours, "CUDD", theirs, at_least=1.2)
        for name, texts in (
            ("these {}", times),
            ("the {} that are no single opening or closing", times.keys() - OPENINGS),
        ):
            ours, theirs = (geometric_mean(times[text][k] for text in texts) for k in (0, 1))
            speed_row(f"geometric mean of {name.format(len(texts))}", ours, "CUDD", theirs, at_least=2.5)


def _has_peer():
    found = find_spec("dd") and find_spec("dd.cudd")
    if not found:
        print("skipped: the comparison with CUDD needs `pip install -e '.[bench]'`", file=sys.stderr)
    return bool(found)


def _both(text, repeats=1):
    filter = parse_filter(text)
    ours, phi = timed(partial(filter_measures.phi, filter), repeats)
    theirs, expected = timed(partial(peer.phi, filter))
    if phi != expected:
        raise SystemExit(f"phi({text}) differs from CUDD's")
    return ours, theirs


def _in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
        return pool.submit(function, *arguments).result()


def _whole_phi(text):
    seconds, phi = timed(partial(filter_measures.phi, parse_filter(text)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return seconds, phi.degree(), phi.numer().height_bits(), peak


def _one_product(degree, bits):
    """The time of a product whose result has this degree and coefficients of this many bits."""
    generator = random.Random(0)
    half = 1 << (bits // 2)
    a, b = (fmpz_poly([generator.randrange(-half, half) for _ in range(degree // 2 + 1)]) for _ in range(2))
    return timed(lambda: a * b, repeats=3)[0]
