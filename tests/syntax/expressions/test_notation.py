"""The notation of papers means what its plain spelling does, in a .exc file and in a paper."""

import re

import pytest

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.syntax.load import parse_document
from expcalc.syntax.parsing.latex_tokens import MAX_SUBSCRIPTS
from expcalc.syntax.write.latex_document import latex_document
from expcalc.syntax.write.text import text
from tests import brute
from tests.cli.running import run
from tests.syntax.test_displays import cause, claims, in_both, plain, read

LAYERS = r"$Y = \bigvee^n X$ $B = \bigwedge^1 Y$"


def left_side(kind, pasted, definitions=""):
    document = read(kind, f"$${pasted} = 0$$", definitions)
    assert not document.warnings
    (claim,) = claims(document)
    return claim.left


def assert_same_values(term, spelled, definitions="", values=(1, 2)):
    (expected,) = plain(f"{spelled} = 0", definitions)
    for n in values:
        assert brute.value(term, {"n": n, "k": 1}) == brute.value(expected.left, {"n": n, "k": 1})


@in_both
@pytest.mark.parametrize(
    ("pasted", "spelled"),
    [
        (r"P(Y_0, Y_1 \leq t)", "(0, 1)_Y"),
        (r"\Pr(Y_0 \le t, Y_2 > t)", "(0, ¬2)_Y"),
        (r"\mathbb{P}[Y_0 \le t \ \mbox{and} \ Y_1 > t]", "(0, ¬1)_Y"),
        (r"P\left(Y_0 \le t < Y_1\right)", "(0, ¬1)_Y"),
        (r"P(t \geq Y_0, t < Y_1)", "(0, ¬1)_Y"),
        (r"P(Y_{-1} \wedge Y_0 > t, B_2 \le t)", "(¬-1, ¬0)_Y & (2)_B"),
        (r"P(Y_{-1} \wedge Y_0 \le t)", "1 - (¬-1, ¬0)_Y"),
        (r"P(X_0 \vee X_2 > t)", "1 - p^2"),
        (r"P(Y_0, \ldots, Y_n \le t)", "(0..n)_Y"),
        (r"P(X_0 \le t, X_1 > t, \dots, X_{n+1} > t)", "p q^(n+1)"),
        (r"P(X_0 \vee \cdots \vee X_n \le t)", "p^(n+1)"),
        (r"P(\max(X_0, X_1) \le t, \min(X_1, X_2) \le t)", "p^2"),
        (r"P((\bigvee^2 X)_1 \le t, X_0 > t)", "p^3 q"),
        (r"P(X_{(0,0)}, X_{(0,1)} \le t, X_{1,0} > t)", "p^2 q"),
        (r"F_B(t)", "(0)_B"),
        (r"F_X(t)^2", "p^2"),
        (r"F_{L_n X}(t)", "phi(L(n))"),
        (r"F_{L_1 U_1 X}(t)", "phi(L(1) U(1))"),
        (r"(0, \overline{1})_{\bigvee X}", "p^2 q"),
        (r"\phi_{\mathcal{F}_1}(p)", "phi(U(1) L(1))"),
        (r"\phi_{U_n}(q)", "1 - phi(L(n))"),
        (r"\phi_{\bigvee^n}(1-p)", "q^(n+1)"),
        (r"\phi_{\bigvee^n}(1/2)", "(1/2)^(n+1)"),
        (r"\phi_{\bigvee^n}(p^2)", "p^(2n+2)"),
        (r"\phi_{\bigvee^n}^2(p)", "p^(2n+2)"),
        (r"\phi_{\bigvee^n}(q)^2", "q^(2n+2)"),
        (r"\phi_{\bigvee^n}\left[1-p\right]", "q^(n+1)"),
        (r"\phi_{\bigvee^n}{(q)}", "q^(n+1)"),
        (r"\phi_{\bigvee^n} \cdot (1-p)", "p^(n+1) q"),
        (r"\phi_{\bigvee^1} \circ \phi_{\bigwedge^1}", "(1 - q^2)^2"),
        (r"(\phi_{\bigwedge^1} \circ \phi_{\bigvee^1})(q)", "1 - (1 - q^2)^2"),
        (r"\phi_{\bigvee^1}(\phi_{\bigwedge^1}(p))", "(1 - q^2)^2"),
        (r"\phi_{\bigvee^1}(F_X(t))", "p^2"),
    ],
)
def test_probabilities_and_values_of_phi(kind, pasted, spelled):
    assert_same_values(left_side(kind, pasted, LAYERS), spelled, "layer Y = ⋁^n X layer B = ⋀^1 Y")


@in_both
@pytest.mark.parametrize(
    ("pasted", "says"),
    [
        (r"P(X_0 < t)", "not the same event"),
        (r"P(X_0 \geq t)", "not the same event"),
        (r"P(X_0 \le t, X_1)", "compared with nothing"),
        (r"P(X_0 \le t, X_1 \le s)", "threshold"),
        (r"P(X_0, \ldots, Y_n \le t)", "two sites of one layer"),
        (r"F_X(2t)", "threshold"),
        (r"P(X_0 \le t \mid X_1 \le t)", "conditional probability"),
        (r"\phi_{U_1}(n+1)", "two readings"),
        (r"\phi_{U_1}^{(2)}(p)", "two readings"),
        (r"\phi_{U_1} \circ p", "composes"),
        (r"p \circ q", "composes"),
        (r"p + \cdots", "between two terms"),
        (r"1 + 2 + 4 + \cdots + n", "not plain"),
        (r"p^2 + \cdots + p^{2n}", "not plain"),
        (r"p + \cdots + q^n", "not plain"),
    ],
)
def test_what_the_calculus_cannot_say_is_not_read(kind, pasted, says):
    assert says in cause(kind, f"$${pasted} = 0$$", LAYERS)


@in_both
@pytest.mark.parametrize(
    ("definitions", "pasted", "spelled"),
    [
        (r"$A = \bigvee^n X$", "(0)_A", "p^(n+1)"),
        (r"$$A := \bigwedge^n X$$", "(0)_A", "1 - q^(n+1)"),
        (r"$$\bigvee^n X =: A$$", "(0)_A", "p^(n+1)"),
        (r"$$A = \bigvee X, \quad B = \bigwedge^2 A \ \mbox{and} \ D = \bigvee B$$", "(0)_D", "phi(⋁^1 ⋀^2 ⋁^1)"),
        (r"\begin{align} A &= \bigvee^n X \\ B &= \bigwedge^n A \end{align}", "(0)_B", "phi(U(n))"),
        (r"$Y_i = (\bigvee^3 X)_i$", "(0, 1)_Y", "p^5"),
        (r"$Y_i = X_{i-1} \vee X_{i+1}$", r"P(Y_0 \le t, X_0 > t)", "p^2 q"),
        (r"$Y_i = \max(X_i, \ldots, X_{i+n})$", r"P(Y_0 \le t, X_{-1} > t)", "p^(n+1) q"),
        (r"$Y_i = X_{i-n} \wedge \cdots \wedge X_i$", r"P(Y_0 > t, X_1 \le t)", "q^(n+1) p"),
        (r"$Y_{(i,j)} := X_{(i,j)} \wedge X_{(i-1,j)}$", r"P(Y_{(0,0)}, Y_{(1,0)}, Y_{(0,1)} > t)", "q^5"),
        (r"$S = L_1 U_1$", r"F_{SX}(t)", "phi(L(1) U(1))"),
        (r"$(Sx)_i = x_i \wedge x_{i+2}$", r"\phi_S(p)", "1 - q^2"),
        (r"$G_{2n-1} := p^n$ $G_{2n} := q^n$", "G_{2n+1} + G_4 + G_1", "p^(n+1) + q^2 + p"),
        (r"$C = \bigvee^2 X$", r"(0)_C + \phi_{C_1}", "p^3 + phi(L(1) U(1))"),
        (r"$C = \bigvee^2 X$", r"P(C_0, C_1 \le t)", "p^4"),
    ],
)
def test_definitions(kind, definitions, pasted, spelled):
    assert_same_values(left_side(kind, pasted, definitions), spelled)


@in_both
@pytest.mark.parametrize(
    ("pasted", "spelled"),
    [
        (r"1 + 2 + \cdots + n", "sum(i = 1..n, i)"),
        (r"2 + 3 + \ldots + (n+2)", "sum(i = 2..n+2, i)"),
        (r"1 + 3 + \cdots + (2n+1)", "(n+1)^2"),
        (r"n + (n-1) + \cdots + 1", "sum(i = 1..n, i)"),
        (r"1^2 + 2^2 + \cdots + n^2", "sum(i = 1..n, i^2)"),
        (r"1 + p + \cdots + p^n", "sum(i = 0..n, p^i)"),
        (r"q + p + p^2 + \cdots + p^n + q", "2q + sum(i = 1..n, p^i)"),
        (r"p^2 + p^4 + \cdots + p^{2n}", "sum(i = 1..n, p^(2i))"),
        (r"p + 2p^2 + \cdots + np^n", "sum(i = 1..n, i p^i)"),
        (r"p^n q + p^{n-1}q^2 + \cdots + pq^n", "sum(i = 1..n, p^(n+1-i) q^i)"),
        (r"1 - p - p^2 - \cdots - p^n", "1 - sum(i = 1..n, p^i)"),
        (r"p + \cdots + p^{n-1} + p^n", "sum(i = 1..n, p^i)"),
        (r"\binom{n}{0} + \binom{n}{1} + \cdots + \binom{n}{n}", "2^n"),
        (r"(\overline{0})_X + (0, \overline{1})_X + \cdots + (0, \ldots, n-1, \overline{n})_X", "1 - p^(n+1)"),
    ],
)
def test_a_series_with_dots(kind, pasted, spelled):
    assert_same_values(left_side(kind, pasted), spelled, values=(2, 3, 6))


@in_both
@pytest.mark.parametrize(
    ("definitions", "pasted"),
    [
        (r"$G := (0, \ldots, n)_X$", r"G(n+1) \geq G(n)"),
        ("", r"\overline{(0,1)}_X = q"),
        ("", r"(n, \ldots, k)_X = 1, \quad k < n"),
        ("", r"(0)_X = 1/2 p"),
        ("", r"1 - p + p^2 - \cdots + p^{2n} = 1"),
    ],
)
def test_the_other_reading_is_never_passed_over_in_silence(kind, definitions, pasted):
    try:
        document = read(kind, f"$${pasted}$$", definitions)
    except ExpcalcError as error:
        assert "dots" in error.message or "two readings" in error.message
    else:
        assert document.warnings or (document.unchecked and not document.theorems)


def test_a_name_before_a_bracket_is_still_a_product_with_a_warning():
    document = read("exc", "G(n+1) >= G(n)", "let G = (0..n)_X")
    assert claims(document) == plain("G * (n+1) >= G * n", "let G = (0..n)_X")
    assert [(x.place.line, x.place.column) for x in document.warnings] == [(4, 1), (4, 11)]


@pytest.mark.parametrize("written", ["phi(U(1))(q)", "phi(U(1))(1/2)"])
def test_a_bracket_that_touches_plain_phi_points_to_the_plain_spelling(written):
    assert "phi(S, x)" in cause("exc", f"{written} = p")


def test_subscripts_nest_up_to_a_limit():
    def nested(depth):
        return f"let {'G_{' * depth}1{'}' * depth} = p"

    assert len(parse_document(nested(MAX_SUBSCRIPTS)).statements) == 1
    for depth in (MAX_SUBSCRIPTS + 1, 40):
        with pytest.raises(LimitError, match="subscripts are nested past the limit") as caught:
            parse_document(nested(depth))
        assert caught.value.place.line == 1


SEVERAL = [
    r"\begin{align} (0,1)_X &= p^2 \\ &\le p \\ (0)_X &= p \end{align} by independence",
    r"$$(1,n)_X = \begin{cases} p & n = 1 \\ p^2 & \text{otherwise} \end{cases}$$",
    r"$$\phi_{U_n}(1/2) = \phi_{U_1} \circ \phi_{L_1}, \quad 1 + p + \cdots + p^n \ge P(X_0 \le t)$$",
    "where k <= n: (0..k)_X = p^(k+1) by independence; L(1) <= U(1) by order; where n >= 3: p^n <= p^3",
]


@pytest.mark.parametrize("ascii", [False, True])
@pytest.mark.parametrize("body", SEVERAL)
def test_a_theorem_with_several_claims_prints_as_it_reads(body, ascii):
    document = read("exc", body)
    assert len(document.theorems[0].claims) > 1
    assert parse_document(text(document, ascii=ascii)) == document


@pytest.mark.parametrize("body", SEVERAL)
def test_the_latex_of_each_claim_reads_back_as_that_claim(body):
    document = read("exc", body)
    shown = re.findall(r"(?s)(?:For (\$[^\n]*\$):\n)?(\\begin\{align\*\}.*?\\end\{align\*\})", latex_document(document))
    pasted = [f"where {where}: {display}" if where else display for where, display in shown]
    assert plain("; ".join(pasted)) == claims(document)


def test_the_latex_marks_the_claim_that_is_refuted():
    exported = run("export", "-", "--to", "latex", stdin="theorem t: (0)_X = p; (1)_X = q; (2)_X = p").out
    assert ["refuted" in claim for claim in exported.split("Also.")] == [False, True, False]
