"""What the tests of the kernel and of the strategies share."""

from fractions import Fraction
from itertools import product
from pathlib import Path

from flint import fmpq

from expcalc.kernel.facts import step_claims
from expcalc.model.filters import Filter
from expcalc.model.layers import source_of
from expcalc.model.terms import substitute
from expcalc.proving.checking.document import check_document
from expcalc.syntax.load import parse_document
from tests import brute

EXAMPLES = Path(__file__).parent.parent / "examples"
TRUE_EXAMPLES = sorted(path for path in EXAMPLES.rglob("*.exc") if path.parent.name != "wrong")
WORDS = ["".join(bits) for size in range(1, 8) for bits in product("01", repeat=size)]


def check(text, **values):
    return check_document(parse_document(text), values)


def last_step(text, **values):
    return check(text, **values).theorems[-1].steps[-1]


def claim_of(text):
    return step_claims(parse_document(text).theorems[-1])[-1]


def at(poly, p):
    value = poly(fmpq(p.numerator, p.denominator))
    return Fraction(int(value.p), int(value.q))


def false_by_brute_force(claim, point):
    """Whether enumeration finds the claim false at these values. Raises `brute.TooWide`."""
    left, right = substitute(claim.left, point), substitute(claim.right, point)
    if isinstance(left, Filter):
        return not brute.holds(left, claim.relation, right)
    source = source_of(left, right)
    if source and not source.iid:
        gaps = (brute.value_on_word(left, word) - brute.value_on_word(right, word) for word in WORDS)
    else:
        gap = brute.value(left) - brute.value(right)
        gaps = (at(gap, Fraction(k, 40)) for k in range(41)) if claim.sign else [gap]
    return any(gap * claim.sign < 0 if claim.sign else gap != 0 for gap in gaps)
