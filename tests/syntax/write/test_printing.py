"""What is printed reads well and parses again."""

import pytest
from hypothesis import given, settings

from expcalc.base.errors import LimitError
from expcalc.model.affine import Affine
from expcalc.model.document import Document, Step, Theorem
from expcalc.model.filters import IDENTITY, Dual
from expcalc.model.terms import Add, P, Power, add, mul, number, power
from expcalc.syntax.load import load_document, parse_document, parse_layer, parse_side, parse_term
from expcalc.syntax.write import text_formula
from expcalc.syntax.write.latex_document import latex
from expcalc.syntax.write.text import text, to_ascii
from tests.syntax import strategies
from tests.syntax.support import CONTEXT, EXAMPLES, refusal

thorough = settings(max_examples=80)


def forms(x):
    return [text(x), text(x, ascii=True), latex(x), f"${latex(x)}$"]


@thorough
@given(strategies.terms | strategies.terms.map(lambda term: mul(term, term)))
def test_terms_parse_again(term):
    for written in forms(term):
        assert parse_side(written, CONTEXT) is term, written


@given(strategies.filters | strategies.planar_events)
def test_filters_and_planar_events_parse_again(side):
    for written in forms(side):
        assert parse_side(written, CONTEXT) is side, written


@settings(max_examples=30)
@given(strategies.layers)
def test_layers_parse_again(layer):
    for written in forms(layer):
        assert parse_layer(written, CONTEXT) is layer, written


@pytest.mark.parametrize(
    "written",
    [
        "2p^4 - p^5",
        "n p^(n+1) q + 1/2 (n-1)(n+2) p^(2n+2) q^2",
        "1 - (n+1)(0)_B + sum(i = 0..n-1, (n-i)(0, ¬1..¬i, i+1)_B)",
        "(n+1)p^(n+1) + n(G_even - G_4) + n G_even",
        "p^4 q^2 (p + p^2 q)^2",
        "-(1/2)^n * 2",
        "4(¬(0,0), (1,-1))_X",
        "(0)_B & (¬2)_{L(2) U(2) X}",
        "⋁^n ⋀^(2n) dilate({-1, 0, 2..4})",
        "stack(x[-1] & (x[0] | x[1]))",
    ],
)
def test_the_usual_look_is_kept(written):
    assert text(parse_side(written, CONTEXT)) == written


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_parse_again(path):
    document = load_document(path)
    assert text(document, ascii=True).isascii()
    for written in (text(document), text(document, ascii=True), to_ascii(text(document))):
        assert parse_document(written, folder=path.parent) == document


@pytest.mark.parametrize("conditions", ["n, k, 0 <= k <= n", "b + a >= 0, c", "a - a >= 0", "n in 1..6, 0 < k < n"])
def test_parameters_parse_again(conditions):
    document = parse_document(f"param {conditions}")
    assert parse_document(text(document)) == document


def test_the_look_of_a_file():
    written = """\
param n in 1..6
stationary W
layer B = ⋁^n W

theorem a where n >= 2: (0)_B
  = (0..n)_W  by unfold
  <= 1        by induction on n, split

theorem b: 1
  = 1
"""
    assert text(parse_document(written)) == written


def test_long_lines_wrap_between_terms():
    long = add(*(mul(number((-3) ** i), power(P, Affine(i))) for i in range(60)))
    document = Document((Theorem("a", long, (Step("=", long, ("shift",)), Step("=", long))),))
    lines = text(document).splitlines()
    assert max(map(len, lines)) <= 110
    assert all(line.startswith(("  = ", "    + ", "    - ")) for line in lines[1:])
    assert parse_document(text(document)) == document


def test_numbers_of_any_size():
    term = mul(number(-(7**20_000)), P)
    assert parse_term(text(term)) is parse_term(latex(term)) is term
    assert text(Power(P, Affine(10**5_000))) == "p^1" + "0" * 5_000


def test_depth_needs_no_recursion():
    deep = IDENTITY
    for _ in range(4_500):
        deep = Dual(deep)
    assert text(deep) == "dual(" * 4_500 + "I" + ")" * 4_500


def test_a_value_that_is_vast_as_a_tree_is_refused(monkeypatch):
    monkeypatch.setattr(text_formula, "MAX_PRINTED", 10_000)
    term = P
    for _ in range(80):
        term = Add((term, term))
    assert isinstance(refusal(text, term), LimitError)


def test_ascii_messages_keep_their_caret():
    message = to_ascii(str(refusal(parse_term, "phi(⋁^1 ⋀^(2n)) (¬0)_X p⁴ z", CONTEXT)))
    _, quoted, caret, _ = message.splitlines()
    assert quoted.endswith("phi(dilate(1) erode(2n)) (~0)_X p^(4) z")
    assert len(caret) == len(quoted)


def test_ascii_leaves_nothing_else():
    assert to_ascii("≤ − φ café") == r"<= - phi caf\xe9"
