"""Which stretches of a file are formulas, and where they are."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pylatexenc.latexwalker import LatexMathNode, LatexWalker

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.tex.formulas import Comment
from tests.syntax.tex.support import formulas, found, texts

ENVIRONMENTS = ["equation", "displaymath", "align", "alignat", "flalign", "eqnarray", "gather", "multline", "dmath"]


@pytest.mark.parametrize(
    ("text", "display"),
    [
        ("$a$", False),
        (r"\(a\)", False),
        (r"\begin{math}a\end{math}", False),
        ("$$a$$", True),
        (r"\[ a \]", True),
        (r"$$a \text{ if $k$$j$ and \(m\)} \mbox{$b^{2}$}$$", True),
        (r"$a \textcolor{red}{$b$} \hbox{$c$}$", False),
        (r"\[\begin{cases*} 1 & if $k$ \\[2pt] 0 \end{cases*} \label{x} \tag{$*$}\]", True),
        ("\\[ \\alpha  b \\$ \\% \\{\n  c\\\n d \\]", True),
        *((rf"\begin{{{name}{star}}}a\\b\end{{{name}{star}}}", True) for name in ENVIRONMENTS for star in ("", "*")),
    ],
)
def test_a_formula_without_macros_is_given_as_typed(text, display):
    (formula,) = formulas(f"Let\n so {text} be.")
    assert (formula.source.text, formula.display, formula.fault) == (text, display, None)
    assert str(formula.place) == "paper.tex:2:5"
    for offset, character in enumerate(text + " "):
        place = formula.source.place(offset)
        assert (place.text + "\n")[place.column - 1] == character


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$a$$b$", ["$a$", "$b$"]),
        (r"\$ 5\% $a$ \\$b$ % $c$", ["$a$", "$b$"]),
        ("$1% $\n  2$ $\\alpha%\nb$", ["$12$", r"$\alpha b$"]),
        (r"\verb|$| \verb*+%+ \url{a%20$} \lstinline[a]!$! \href{%}{$a$}", ["$a$"]),
        (r"\mintinline{tex}{$} \string$ $a$", ["$a$"]),
        ("\\begin{verbatim}\n$b$ % \\end{verbatim} $a$", ["$a$"]),
        (r"\begin{comment}$b$\end{comment}\begin{lstlisting}[x]{$\end{lstlisting}$a$", ["$a$"]),
        (r"\excludecomment{old}\begin{old}$b$\end{old}$a$", ["$a$"]),
        (r"\newenvironment{old}{\comment}{\endcomment}\begin{old}$b$\end{old}$a$", ["$a$"]),
        (r"\newcommand\m[1]{#1}\m{\verb|$b$| \url{$} $a$}", ["$a$"]),
        (r"\iffalse $b \iff c$ \ifx ab\else\fi \else $a$\fi \iftrue $c$\else $d$\fi", ["$a$", "$c$"]),
        (r"\newif\iflong \iflong $a$\fi \longtrue \iflong $b$\else $c$\fi \unless\iflong $d$\fi", ["$b$"]),
        (r"\if0 $a$ \fi \def\v{1}\if1\v $b$\fi \ifnum\v>0 $c$\else $d$\fi", ["$b$", "$c$"]),
        (r"\ifpdf $a$\else $b$\fi $c$ \ifthenelse{x}{$d$}{$e$} $f$", [None, None, "$c$", None, None, "$f$"]),
        (r"\documentclass{article}\title{$t$}\begin{document}$a$\end{document}$b$", ["$a$"]),
        ("$a$ \\endinput $b$\n$c$", ["$a$", "$b$"]),
        (r"\newcommand\m{$b$}\def\n{\[c\]}\newenvironment{e}{$}{$}$a$", ["$a$"]),
        (r"\footnote{$a$}\begin{tabular}{c}$b$&$c$\end{tabular}\caption{$d$}", ["$a$", "$b$", "$c$", "$d$"]),
        (r"\begin{subequations}\[a\]\end{subequations}", [r"\[a\]"]),
        ("$a\n \t\n$b$", [None, "$b$"]),
        (r"$a \[b\] \[c \begin{equation}d\end{equation}", [None, r"\[b\]", None, r"\begin{equation}d\end{equation}"]),
        (r"\begin{proof}$a\end{proof} $b$ \emph{$c} $d$", [None, "$b$", None, "$d$"]),
        (r"$x^{a$ $b$ \[\frac{c\] $d$", [None, "$b$", None, "$d$"]),
        (r"$$a$ $b$ \[c}\] $^^41$ $d", [None, "$b$", None, None, None]),
        ("\\def\\m#1{#1}$\\m{a$\n\n$b$", [None, "$b$"]),
    ],
)
def test_what_is_a_formula(text, expected):
    assert texts(found(text)) == expected


@pytest.mark.parametrize("text", [r"\iffalse $a$", r"\begin{verbatim} $a$", r"\def\m{ $a$"])
def test_what_would_hide_the_rest_is_an_error(text):
    with pytest.raises(ExpcalcError, match=r"paper\.tex:2:.*never closed"):
        found("\n" + text)


def test_comments_come_in_order_with_their_places():
    items = found(
        "% expcalc: param n\n$a$ %%ExpCalc :  skip \n\\[b % expcalc: by split\n c\\] % not expcalc: this\n"
        "\\iffalse % expcalc: hidden\n\\fi \\def\\m#1{#1}\\m{$d$ % expcalc: check\n $e$}%expcalc:"
    )
    expected = ["param n", "$a$", "skip", "by split", r"\[b c\]", "$d$", "check", "$e$", ""]
    assert [item.source.text for item in items] == expected
    comments = [item for item in items if isinstance(item, Comment)]
    assert (str(comments[1].place), str(comments[1].source.place(1))) == ("paper.tex:2:5", "paper.tex:2:19")


def test_a_formula_has_the_label_of_the_innermost_theorem():
    text = r"""\newtheorem{obs}{Observation} $a$
    \begin{obs}[Name] $b$ \begin{enumerate}\item\label{item} $c$\end{enumerate} \[d\label{eq}\] \label{first}
    \begin{lemma} $e$ \end{lemma} \end{obs} \begin{proof}\label{no} $f$ \end{proof}"""
    assert [formula.label for formula in formulas(text)] == [None, "first", "first", "first", None, None]


MATH = st.lists(st.sampled_from(["a", r"\alpha ", "^{2}", r"\$", r"\text{ $k$ }", " ", r"\frac{1}{2}"]), max_size=5)
FORMULA = st.builds(
    lambda ends, inside: ends[0] + "x" + "".join(inside) + ends[1],
    st.sampled_from([("$", "$"), ("$$", "$$"), (r"\[", r"\]"), (r"\(", r"\)")]),
    MATH,
)
PROSE = st.sampled_from(["word", "\n\n", r"\$", "% $a\n", r"\verb|$|", r"\\ a", r"\emph{so}"])


@given(st.lists(FORMULA | PROSE, max_size=12))
def test_another_parser_finds_the_same_formulas(pieces):
    text = " ".join(pieces)
    nodes = LatexWalker(text).get_latex_nodes()[0]
    assert texts(found(text)) == [node.latex_verbatim() for node in nodes if isinstance(node, LatexMathNode)]
