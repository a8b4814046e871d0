"""What expressions mean, and which are refused."""

from fractions import Fraction

import pytest

from expcalc.model import filters as f
from expcalc.model import terms as t
from expcalc.model.affine import Affine
from expcalc.model.layers import DEFAULT_SOURCE as X
from expcalc.model.layers import Combined, Filtered
from expcalc.model.shapes import Diamond, Offsets, Rect, Span
from expcalc.syntax.load import parse_document, parse_filter, parse_layer, parse_side, parse_term
from expcalc.syntax.parsing.parser import build_parser
from tests.syntax.support import CONTEXT, refusal

N, ZERO, ONE, TWO = Affine.of("n"), Affine(0), Affine(1), Affine(2)
L2, U2 = f.Family("L", TWO), f.Family("U", TWO)


def part(*entries, layer=X):
    return t.Part(layer, tuple(t.Sites(Span(*span), high) for span, high in entries))


LOW_0 = part(((ZERO, ZERO), False))
HIGH_1 = part(((ONE, ONE), True))


def test_the_grammar_has_no_conflicts():
    assert build_parser(strict=True).rules


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("2p^4", t.Mul((t.number(2), t.Power(t.P, Affine(4))))),
        ("-p^2", t.Neg(t.Power(t.P, TWO))),
        ("p^n+1", t.Add((t.Power(t.P, N), t.number(1)))),
        ("1 - p - q", t.Add((t.number(1), t.Neg(t.P), t.Neg(t.Q)))),
        ("1 - (p - q)", t.Add((t.number(1), t.Neg(t.Add((t.P, t.Neg(t.Q))))))),
        ("1/2 p", t.Mul((t.number(Fraction(1, 2)), t.P))),
        ("2^(10^10)", t.Power(t.number(2), Affine(10**10))),
        ("(1+p)^1000000000", t.Power(t.Add((t.number(1), t.P)), Affine(10**9))),
        ("p^m", t.Power(t.P, 2 * N + 1)),
        ("()_X", t.Event((part(),))),
        ("(¬n+1)_X", t.Event((part(((N + 1, N + 1), True)),))),
        ("(¬1..n)_X", t.Event((part(((ONE, N), True)),))),
        ("(¬(1,0))_X", t.Event((part(((ONE, ONE, ZERO), True)),))),
        ("(0)_X (¬1)_X", t.Mul((t.Event((LOW_0,)), t.Event((HIGH_1,))))),
        ("2(0)_X & (¬1)_X p", t.Mul((t.number(2), t.Event((LOW_0, HIGH_1)), t.P))),
        ("(0)_{L(2) U(2) X}", t.Event((t.Part(Filtered(f.compose(L2, U2), X), LOW_0.entries),))),
        ("sum(i = 0..n-1, i)", t.Sum("i", ZERO, N - 1, t.Variable("i"))),
        ("phi(L(2))^2", t.Power(t.Phi(L2), TWO)),
        ("binomial(2n, 2^3)", t.Binomial(2 * N, Affine(8))),
        ("rsp(L(2), 1)", t.Rsp(L2, ONE)),
        ("upper_robustness(L(2))", t.Robustness("upper", L2)),
        ("⋁^n ⋀^(2n)", f.compose(f.Dilate(N), f.Erode(2 * N))),
        ("dilate({2})", f.Dilate(Offsets((Span(TWO, TWO),)))),
        ("R(n, 2)", f.Rank(TWO, N)),
        ("rank(2, diamond(1))", f.Rank(TWO, Diamond(ONE))),
        ("close(square(2))", f.Close(Rect(TWO, TWO))),
        ("open(rect(1, 2))", f.Open(Rect(ONE, TWO))),
        ("I", f.IDENTITY),
        ("shift(1, 2)", f.Shift(ONE, TWO)),
        ("C(n) F(0)", f.compose(f.Family("C", N), f.Family("F", ZERO))),
        ("med(I, L(2), dual(U(2)))", f.Pointwise("med", (f.IDENTITY, L2, f.Dual(U2)))),
        (
            "stack(x[0] | x[1] & x[2])",
            f.Stack(f.Pointwise("max", (f.Shift(ZERO), f.Pointwise("min", (f.Shift(ONE), f.Shift(TWO)))))),
        ),
    ],
)
def test_meaning(written, value):
    assert parse_side(written, CONTEXT) is value


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("p^2q", "p^2 q"),
        ("p^2(1-p)", "p^2 (1 - p)"),
        ("n(n+1)/2", "1/2 n (n+1)"),
        ("3p/4", "3/4 p"),
        ("p/(-2)", "-1/2 p"),
        ("0.25", "1/4"),
        ("1 + -p", "1 - p"),
        ("(~0..~n)_B", "(¬0..n)_B"),
        ("(2(n+1), (4n+2)/2)_X", "(2n+2, m)_X"),
        ("((0,1)..(3,1))_X", "((0..3, 1))_X"),
        ("(0)_C(1)_C", "(0)_C * (1)_C"),
        ("G_even & (2)_X", "(0, ¬1)_B & (2)_X"),
        ("dilate(n) erode(2)", "⋁^n ⋀^2"),
        ("(S L(1)) (U(1))", "S L(1) U(1)"),
    ],
)
def test_same_value(written, plain):
    assert parse_side(written, CONTEXT) is parse_side(plain, CONTEXT)


@pytest.mark.parametrize("letter", "LUCFMRDSE")
def test_a_layer_may_be_named_like_a_filter(letter):
    context = parse_document(f"layer {letter} = ⋁^1 X")
    named = context.statements[0]
    stages = f.compose(*(f.Family(x, ONE) for x in "LUCFM"), f.Rank(ONE, ONE))
    assert parse_layer(f"L(1) U(1) C(1) F(1) M(1) R(1, 1) {letter}", context) is Filtered(stages, named)
    assert parse_layer(f"max({letter}, X)", context) is Combined("max", (named, X))


def test_a_filter_or_a_let_may_be_named_like_a_family():
    context = parse_document("filter F = L(2) let M = p")
    named, let = context.statements
    assert parse_filter("F F(2) F (U(2))", context) is f.compose(named, f.Family("F", TWO), named, U2)
    assert parse_term("M (2) phi(M(2))", context) is t.mul(let, t.number(2), t.Phi(f.Family("M", TWO)))


@pytest.mark.parametrize(
    ("written", "column", "says"),
    [
        ("p^2n", 1, "write p^(2n) or p^2 n"),
        ("p^2(n+1)", 1, "write p^(2(n+1)) or p^2 (n+1)"),
        ("phi(⋁^2n)", 5, "write ⋁^(2n) or ⋁^2 n"),
        ("1/2n", 1, "write 1/2 n or 1/(2n)"),
        ("q p^2^3", 3, "write (p^2)^3 or p^(2^3)"),
        ("phi(S)(p)", 7, "two readings"),
        ("phi(S)(1-p)", 7, "two readings"),
        ("phi(S)(0.3)", 7, "two readings"),
        ("phi(S)(phi(S))", 7, "two readings"),
        ("1 000", 3, "side by side"),
        ("2 1/2", 3, "side by side"),
        ("1 + np", 5, "did you mean `n p`"),
        ("p2", 1, "did you mean p^2"),
        ("G_evn", 1, "did you mean G_even"),
        ("(0)_b", 5, "did you mean B"),
        ("(0)_Y", 5, "layer Y ="),
        ("r p", 1, 'params="r >= 1"'),
        ("Phi(S)", 1, "wrong letter case"),
        ("SUM(i = 0..n, p)", 1, "wrong letter case"),
        ("(0..¬n)_X", 2, "write 0..n or ¬0..¬n"),
        ("(0, 1)", 1, "needs its layer"),
        ("(0)_{L(1)}", 6, "a layer is needed"),
        ("phi(L(1) X)", 5, "a filter is needed"),
        ("1 + L(1)", 5, "`L(1)` is a filter"),
        ("1 + B", 5, "(0)_B"),
        ("phi(L)", 5, "write L(n)"),
        ("phi(L(1, 2))", 5, "takes 1 argument, not 2"),
        ("phi(max())", 5, "at least 1"),
        ("L(1)^2", 5, "no powers"),
        ("⋁^n+1", 1, "⋁^(n+1)"),
        ("⋁ S", 1, "needs a radius"),
        ("(0)_{X S}", 8, "nothing can follow"),
        ("max(S, B)", 1, "not both"),
        ("open(3)", 6, "not a set"),
        ("dilate({¬1})", 8, "no bars"),
        ("dilate({})", 8, "must not be empty"),
        ("median({0, 1})", 1, "rank(1, ...) or rank(2, ...)"),
        ("weighted_median(1, 2, 1)", 1, "odd total"),
        ("weighted_median(n)", 17, "must be a number"),
        ("stack(y[0])", 7, "not an input"),
        ("stack(x[0] + x[1])", 12, "& and |"),
        ("(0)_B & 2", 9, "joins events"),
        ("p/0", 3, "division by zero"),
        ("p/(n - n)", 3, "division by zero"),
        ("1/n", 3, "only a number can divide"),
        ("(n^2)_X", 2, "linear"),
        ("q^p", 3, "linear"),
        ("(0.5)_X", 2, "whole number"),
        ("(n/2)_X", 2, "whole number"),
        ("((0,1,2))_X", 2, "two coordinates"),
        ("((0,0)..(1,1))_X", 2, "one row"),
        ("1 + p^(k-1)", 5, "the exponent k-1 must be at least 0"),
        ("phi(S ⋁^(k-1))", 7, "the radius k-1 must be at least 0"),
        ("phi(C(n-2))", 5, "must be at least 0"),
        ("(0, 0)_{open(square(2)) X}", 2, "(0,0) in two"),
        ("sum(n = 0..3, p)", 5, "already defined"),
        ("sum(i = 0..3, sum(i = 0..3, p))", 19, "already defined"),
        ("sum(i = 0..i, p)", 12, "unknown name i"),
        ("sum(i = 0..3, p) i", 18, "unknown name i"),
        ("p^-1", 3, "in brackets"),
        ("1,5", 2, "0.5"),
        ("p = q", 3, "belongs in a theorem"),
        ("p +", 4, "an expression is missing"),
        ("", 1, "an expression is missing"),
        ("2((0)_B", 2, "not closed"),
        ("(0]_B", 3, "does not match"),
        ("p)", 2, "closes nothing"),
        ("p ☺", 3, "U+263A"),
    ],
)
def test_refused(written, column, says):
    error = refusal(parse_side, written, CONTEXT)
    assert says in f"{error.message} {error.hint}"
    assert (error.place.line, error.place.column, error.place.text) == (1, column, written)


def test_a_sum_bounds_its_index():
    assert isinstance(parse_term("sum(i = 0..n, p^(n-i))", CONTEXT), t.Sum)
    assert "at least 0" in refusal(parse_term, "sum(i = 0..n+1, p^(n-i))", CONTEXT).message
