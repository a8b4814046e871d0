"""Input as people save, type and paste it reads like the clean form, or is refused where it was typed."""

import codecs

import pytest

from expcalc.syntax.load import load_document, parse_document, parse_side
from expcalc.syntax.words.source_text import decode
from tests.syntax.support import CONTEXT, refusal

CLEAN = "# café\nlayer B = dilate(1) X\ntheorem a: (0, ¬1)_B\n  = p^2 q by compute\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "a.exc"
    path.write_bytes(CLEAN.replace("\n", line_end).encode(encoding))
    document = load_document(path)
    assert document == parse_document(CLEAN)
    assert str(document.theorems[0].steps[0].place) == f"{path}:4:3"


@pytest.mark.parametrize("blank", ["\t", "\xa0", "\u202f", "\u2009", " \u200b"])
def test_other_blanks(blank):
    assert parse_document(CLEAN.replace(" ", blank)) == parse_document(CLEAN)


@pytest.mark.parametrize(
    ("data", "place", "says"),
    [
        (bytes(range(256)), "a.exc:1:1", "binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a.exc:2:1", "binary"),
        (bytes(64), "a.exc:1:1", "binary"),
        (b"iid X\n# \x1b[0m", "a.exc:2:3", "U+001B"),
        ("let G = (¬0)_X\n# caf".encode() + b"\xe9", "a.exc:2:6", "mixes"),
        (codecs.BOM_UTF16_LE + b"a\0b", "a.exc:1:2", "not text"),
    ],
)
def test_not_text(data, place, says):
    error = refusal(decode, data, "a.exc")
    assert says in error.message
    assert str(error.place) == place


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        ("2p⁴ − 3·p × q**2", "2p^4 - 3p q^2"),
        ("p¹²q + pⁿ⁺¹ + p²n", "p^12 q + p^(n+1) + p^2 n"),
        ("½ 𝑝 – 𝑞", "1/2 p - q"),
        ("2φ(∨^1 ∧^n) ϕ(⋁² ∘ L₂)", "2 phi(⋁^1 ⋀^n) phi(⋁^2 L(2))"),
        ("(0, 1̅, …, n̅+̅1̅, 1̅0̅)_C′", "(0, ¬1..¬n+1, ¬10)_C'"),
        ("((̅0̅,̅ 1̅)̅)_X", "(¬(0,1))_X"),
        ("(0, ..., n, n+2, . . . , 2n, ¬1, · · · , ¬k)_X", "(0..n, n+2..2n, ¬1..¬k)_X"),
        ("(0, 1, 2, …, n)_X", "(0..n)_X"),
        ("(¬0, 1, …, n)_X", "(¬0, 1..n)_X"),
        ("median({-1, …, 1})", "median({-1..1})"),
        ("stack(x[0] ∧ (x[1] ∨ x[2]))", "stack(x[0] & (x[1] | x[2]))"),
        (r"(\overline{0}, \ol{1}, \bar{2}, \bar 3, \ol{n+5})_{B}", "(¬0, ¬1, ¬2, ¬3, ¬n+5)_B"),
        (r"(\overline{0, 1}, 2, \overline{3, \dots, n})_X", "(¬0, ¬1, 2, ¬3..¬n)_X"),
        (r"(\ol{0}, \cdots \ol{n-1}, n \ldots, 2n)_X", "(¬0..¬n-1, n..2n)_X"),
        (r"4 \ol{(0,0)}_X + (\ol{(0,0)}, (1,0))_X", "4(¬(0,0))_X + (¬(0,0), (1,0))_X"),
        (r"\bigvee^n \bigwedge^{2n} {\bigvee}^{n-1} C_{n-1}", "⋁^n ⋀^(2n) ⋁^(n-1) C(n-1)"),
        (r"\phi_{L_nU_n}(p) - \phi_{L_nU_{n-1}} + \phi_S (0)_X", "phi(L(n) U(n)) - phi(L(n) U(n-1)) + phi(S) (0)_X"),
        (r"\phi_{my_filter} \phi(\mathcal{F}_n R_{n,1})", "phi(my_filter) phi(F(n) R(n, 1))"),
        (r"\frac{n+1}{2}p \, \frac12 \quad \left[ 1 - q \right]", "1/2 (n+1) p * 1/2 (1 - q)"),
        (r"\sum_{i=0}^{n-1} [n-i] p^i + q", "sum(i = 0..n-1, (n-i) p^i) + q"),
        (r"$n\sum^n_{i=0}\sum_{j=0}^i -ij - 1$", "n sum(i = 0..n, sum(j = 0..i, -i j)) - 1"),
        (r"$np^{n+1} + p^2n + p^nq$", "n p^(n+1) + p^2 n + p^n q"),
        (r"$(0)_{\bigvee^1C_0X} G_4 G_{even} \mathit{G\_even}$", "(0)_{⋁^1 C(0) X} G_4 G_even G_even"),
        (r"\(\binom{n}{2}~\alpha\) \(kp\) $q$$q$", "binomial(n, 2) α k p q q"),
        (r"$(0)_B & (1)_X \& (2)_X$", "(0)_B & (1)_X & (2)_X"),
        (r"$(0,$ $n)_X$", "(0, n)_X"),
        (r"$\max(S, dilate({0, 2}), erode(\{1\}))$", "max(S, dilate({0, 2}), erode({1}))"),
        (
            r"$\sum\limits_{j=n+1}^{2n+1}{2n+1 \choose j}p^jq^{2n+1-j},\\$",
            "sum(j = n+1..2n+1, binomial(2n+1, j) p^j q^(2n+1-j))",
        ),
        (
            r"$p^{n+1} +np^{n+1} q +p^{2n+2}q + \frac{1}{2}" "\n" r"(n-1)(n+2) p^{2n+2}q^2.\hspace{1cm}$",
            "p^(n+1) + n p^(n+1) q + p^(2n+2) q + 1/2 (n-1)(n+2) p^(2n+2) q^2",
        ),
    ],
)
def test_reads_like_the_clean_form(pasted, clean):
    assert parse_side(pasted, CONTEXT) is parse_side(clean, CONTEXT)


@pytest.mark.parametrize(
    ("pasted", "clean"),
    [
        (
            r"$$(\ol{0}, \ol{1}, \cdots, \ol{n})_X \ = \ 1- [n+1] (0)_X"
            r" + \ds\sum_{i=0}^{n-1} [n-i] (0, \ol{1}, \cdots,  \ol{i}, i+1)_X$$ by runs",
            "(¬0..¬n)_X = 1 - (n+1)(0)_X + sum(i = 0..n-1, (n-i)(0, ¬1..¬i, i+1)_X) by runs",
        ),
        (
            "\\begin{eqnarray*}\n"
            "\\phi_{U_n}(p) &= & np \\\\ % a remark\n\\\\\n& & + q \\nonumber \\\\\n& \\leq & 1.\\label{x}\n"
            "\\end{eqnarray*}",
            "phi(U(n)) = n p + q <= 1",
        ),
        ("U_n L_n ≤ M_n ≤ L_nU_n", "U(n) L(n) <= M(n) <= L(n) U(n)"),
    ],
)
def test_pasted_theorems(pasted, clean):
    assert parse_document(f"param n ≥ 0 theorem a: {pasted}") == parse_document(f"param n >= 0 theorem a: {clean}")


def test_a_defined_name_wins_over_a_subscripted_filter():
    context = parse_document("filter L_1 = U(3)")
    assert parse_side("L_1", context) is context.statements[0]


@pytest.mark.parametrize(
    ("pasted", "column", "says"),
    [
        ("(0, 2, …, 2n)_X", 5, "two readings"),
        ("(n, …, 0)_X", 2, "count down"),
        ("(3, …, 0)_X", 2, "count down"),
        ("sum(i = n, …, 0, p)", 9, "count down"),
        ("(¬1, …, n)_X", 2, "only one end"),
        ("(0–3)_X", 3, "two readings"),
        ("(1̅0)_X", 2, "only a part"),
        ("(10̅)_X", 4, "whole index"),
        (r"(\ol{n}+1)_X", 2, "only a part"),
        (r"(n+\ol{1})_X", 4, "whole site"),
        ("2½", 2, "two readings"),
        (r"2\frac{1}{2}", 2, "two readings"),
        ("$p^12$", 4, "two readings"),
        ("$(0, ~1)_X$", 6, "two readings"),
        ("$2{n+1}$", 3, "two readings"),
        ("${np}^2$", 2, "two readings"),
        (r"\phi_S(n+1)", 7, "two readings"),
        (r"\[ p \] \(q\)", 11, "two readings"),
        ("(0)_X && (1)_X", 8, "unexpected `&`"),
        (r"1 + \cdots - n", 5, "sum(i"),
        (r"\sum_{i} p", 1, "two bounds"),
        (r"\sum_{i=0}^{n}", 1, "nothing after it"),
        (r"\frac{1}", 1, "needs an argument"),
        (r"\frac{1}{n}", 9, "only a number"),
        (r"p \sqrt{2}", 3, r"LaTeX command `\sqrt`"),
        (r"$\frac{1}{2} p^{n+z}$", 19, "unknown name z"),
        ("p⁴ + p⁵ + z", 11, "unknown name z"),
        ("$G_even$", 2, r"\text{G_even}"),
        ("G_{2n-1}", 1, "unknown name"),
        ("q $p", 3, "not closed"),
        (r"p \]", 3, "closes nothing"),
        ("2⒎", 2, "U+248E"),
        ("(Â¬0)_X", 3, "Windows-1252"),
    ],
)
def test_refused_where_it_was_typed(pasted, column, says):
    error = refusal(parse_side, pasted, CONTEXT)
    assert says in f"{error.message} {error.hint}"
    assert (error.place.column, error.place.text) == (column, pasted)
