"""Macros come out as TeX would set them, or else the formula has a fault."""

import re
import shutil
import subprocess

import pytest

from expcalc.base.errors import LimitError
from tests.syntax.tex.support import formulas, found, texts

EXPANSIONS = [
    (r"\newcommand{\m}{n+1}", r"$x^\m y$", "$x^n+1y$"),
    (r"\newcommand{\m}{n+1}", r"$\frac\m2 \binom 2\m \sqrt[3]\m$", r"$\frac{n+1}2 \binom 2{n+1}\sqrt[3]{n+1}$"),
    (r"\def\m{n+1}\def\k{\m}\def\one{1}", r"$\frac\k\one \frac{1}\m$", r"$\frac{n+1}1\frac{1}{n+1}$"),
    (r"\newcommand*\m[2]{#2-#1}", r"$\m a {b+c}$", "$b+c-a$"),
    (r"\newcommand{\m}[2][n]{#1^{#2}}", r"$\m{2}\m [k]3\m[{]}]4+\m[]5$", "$n^{2}k^{3}]^{4}+^{5}$"),
    (r"\newcommand{\m}{\alpha}\def\n#1{#1b}", r"$\m x\n\beta$", r"$\alpha x\beta b$"),
    (r"\def\m{1}\renewcommand\m{2}\providecommand\m{3}\providecommand\n{4}", r"$\m\n$", "$24$"),
    (r"\DeclareRobustCommand{\m}[1]{(#1)}", r"$\m{\m a}$", "$((a))$"),
    (r"\def\m(#1,#2){#2#1}", r"$\m({a,b},{c}d)$", "${c}da,b$"),
    (r"\def\m{1}\let\n=\m\def\m{2}\let\ol\overline", r"$\n\m\ol x$", r"$12\overline x$"),
    (r"\let\old\phi\let\phi\varphi\let\varphi\old", r"$\phi\varphi$", r"$\varphi\phi$"),
    (r"\DeclareMathOperator*{\m}{arg}", r"$\m x$", r"$\operatorname*{arg}x$"),
    (r"\def\m{1}{\def\m{2}}\begingroup\def\m{3}\endgroup", r"$\m$", "$1$"),
    (r"\def\m{1}{\def\m{4}\gdef\m{2}{\global\let\n\m}}", r"$\m\n$", "$22$"),
    (r"\def\m{1}", r"${\def\m{2}\m}\m$", "${2}1$"),
    (r"\def\m#1{\def\n##1{#1##1}}\m a", r"$\n b$", "$ab$"),
    (r"\newcommand\m{\ensuremath{n}\xspace}", r"\m", "$n$"),
    (r"\newcommand\m{\ensuremath{n}}", r"$\m\mbox{\m}$", r"$n\mbox{$n$}$"),
    (r"\def\m{\ifmmode a\else b\fi}", r"$\m\mbox{\m}$", r"$a\mbox{b}$"),
    (r"\def\be{\begin{equation}}\def\ee{\end{equation}}", r"\be a\ee", r"\begin{equation}a\end{equation}"),
    (r"\newenvironment{e}[1][k]{\[#1}{.\]}", r"\begin{e}a\end{e}", r"\[ka.\]"),
    (r"\newenvironment{e}{\equation}{\endequation}", r"\begin{e}a\end{e}", r"\begin{equation}a\end{equation}"),
    (r"\def\[{(}\def\]{)}", r"$\[a\]$", "$(a)$"),
    (r"\expandafter\def\csname m\endcsname{1}", r"$\m\csname m\endcsname$", "$11$"),
    (r"\makeatletter\def\m@{1}\def\m{\m@}\makeatother", r"$\m@$", "$1@$"),
    ("\\newcommand\\m{%\n  1%\n}", r"$\m2$", "$12$"),
]


@pytest.mark.parametrize(("definitions", "use", "expected"), EXPANSIONS)
def test_expansion(definitions, use, expected):
    assert texts(found(definitions + use)) == [expected]


@pytest.mark.skipif(not shutil.which("latex"), reason="needs LaTeX")
def test_latex_sets_each_expansion_as_it_sets_the_original(tmp_path):
    def box(text):
        return rf"\setbox0\vbox{{\setcounter{{equation}}{{0}}{text}}}\showbox0" + "\n"

    pairs = [(definitions + use, texts(found(definitions + use))[0]) for definitions, use, _ in EXPANSIONS]
    pairs = [pair for pair in pairs if "DeclareMathOperator" not in pair[0]]  # that is for the preamble only
    forget = r"\global\let\m\undefined\global\let\n\undefined"
    (tmp_path / "boxes.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath,xspace}\showboxdepth99 \showboxbreadth999 \begin{document}"
        + "".join(box(original) + forget + box(expanded) for original, expanded in pairs)
        + r"\end{document}"
    )
    subprocess.run(["latex", "-interaction=batchmode", "boxes.tex"], cwd=tmp_path, capture_output=True, check=False)
    boxes = re.findall(r"> \\box0=\n(.*?)\n! OK", (tmp_path / "boxes.log").read_text(), re.DOTALL)
    assert len(boxes) == 2 * len(pairs)
    assert [pair for pair, left, right in zip(pairs, boxes[::2], boxes[1::2], strict=True) if left != right] == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\def\m{1}\edef\m{2}$\m$", r"\edef"),
        (r"\NewDocumentCommand{\m}{m}{$#1$}$\m a$", r"\NewDocumentCommand"),
        (r"\NewDocumentCommand{\eq}{m}{\[#1\]}\eq{a=b}", r"\NewDocumentCommand"),
        (r"\DeclarePairedDelimiter\m{(}{)}\let\n\m$\n a$", r"\DeclarePairedDelimiter"),
        (r"\def\m{1}\ifpdf\def\m{2}\fi$\m$", r"\ifpdf"),
        (r"\def\m{1}\ifthenelse{a}{}{\def\m{2}}$\m$", r"\ifthenelse"),
        (r"\def\m{1}\foo{\def\m{2}}$\m$", r"\foo"),
        (r"\def\m{1}\NewDocumentCommand\n{}{\renewcommand{\m}{2}}\n$\m$", r"by \n"),
        (r"\newif\ifa\ifpdf\atrue\fi$\ifa 1\fi$", r"\ifa"),
        (r"\ifpdf\def\be{\[}\fi\be a\]", r"\ifpdf"),
        (r"\def\m#1{\ifx#1\empty\else\m{#1}\m{#1}\fi}$\m a$", r"\ifx"),
        (r"\makeatletter\def\m{\@ifstar ab}$\m$", r"\@ifstar"),
        (r"\newcommand\m{1}\newcommand\m{2}$\m$", "defined already"),
        (r"\providecommand\alpha{1}$\alpha$", r"\providecommand"),
        (r"\def\m{n+1}$\overline\m$", "add braces"),
        (r"\def\m#1#2{}$\m a$", "missing"),
        (r"\def\m{1}\begin{align}\def\m{2}&\m\end{align}", "another cell"),
        (r"\catcode`\+=13 $a+b$", r"\catcode"),
        (r"\NewEnviron{hide}{}\begin{hide}$a$\end{hide}", r"\NewEnviron"),
    ],
)
def test_what_is_not_followed_is_a_fault_of_that_formula_alone(text, cause):
    doubtful, plain = formulas(text + " $z$")
    assert cause in doubtful.fault
    assert plain.fault is None


def test_definitions_hold_in_order_and_within_their_environments():
    text = r"""\documentclass{article}\AtBeginDocument{\def\m{1}}\def\m{0}\begin{document}
    $\m$ \begin{proof}\def\m{2}$\m$\end{proof} $\m\def\m{3}$ $\m$ \renewcommand\m{4}$\m$"""
    assert texts(found(text)) == ["$1$", "$2$", "$1$", "$1$", "$4$"]


def test_a_body_is_placed_at_the_use_and_an_argument_where_it_was_typed():
    (formula,) = formulas("\\def\\m#1{\\sqrt{#1}}\n$a+\\m{\nxy}$")
    assert formula.source.text == "$a+\\sqrt{\nxy}$"
    places = [formula.source.place(offset) for offset in range(len(formula.source.text) + 1)]
    expected = [(2, 1), (2, 2), (2, 3), *[(2, 4)] * 6, (2, 7), (3, 1), (3, 2), (2, 4), (3, 4), (3, 5)]
    assert [(place.line, place.column) for place in places] == expected


@pytest.mark.parametrize(
    "definitions",
    [
        r"\def\m{\m}",
        r"\def\m{x\m\m}",
        r"\def\m{\n x}\def\n#1{\n{#1#1}}",
        r"\def\m{{\m}}",
        r"\def\m{\csname\m}",
        r"\def\m{\ifnum\m}",
        r"\def\m{\begin{m}}",
        r"\def\a{xxxxxxxxxx}\def\d#1{#1#1#1#1}\def\m{\d{\d{\d{\d{\d{\d{\d{\d{\d\a}}}}}}}}}",
    ],
)
def test_loops_and_doubling_are_refused_at_the_use(definitions):
    with pytest.raises(LimitError) as caught:
        found(definitions + "\n$a\\m$")
    assert str(caught.value.place) == "paper.tex:2:3"


def test_a_bracket_from_a_macro_does_not_become_the_height_of_a_row():
    assert texts(found(r"\def\m{[a]}\[1\\\m\\[2pt]\]")) == [r"\[1\\{}[a]\\[2pt]\]"]


def test_a_long_argument_is_no_loop():
    assert texts(found(r"\def\m#1{#1}\m{" + "word " * 12_000 + "$a$}")) == ["$a$"]
