"""Papers in several files, and files that are not papers."""

import os
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from expcalc.base.errors import ExpcalcError, LimitError
from expcalc.syntax.tex.formulas import read_tex
from expcalc.syntax.words.source_text import decode
from tests.syntax.tex.support import found, texts
from tests.syntax.tex.test_macros import EXPANSIONS


@pytest.fixture
def read(tmp_path):
    def write_and_read(main, others=()):
        for name, text in {"main.tex": main, **dict(others)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return read_tex(tmp_path / "main.tex")

    return write_and_read


def document(preamble, body):
    return rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"


@pytest.mark.parametrize(
    "command",
    [
        r"\input{s/a}",
        r"\input s/a ",
        r"\include{s/a.tex}",
        r"\subfile{s/a}",
        r"\def\d{s}\input{\d/a}",
        r"\import{s}{a}",
    ],
)
def test_inputs_are_read_in_place(read, tmp_path, command):
    others = {"s/a.tex": "\n $b$\\input{c}\\input{d}\\endinput\n$no$", "c.tex": "$c$", "s/c.tex": "", "s/d.tex": "$d$"}
    items = read(f"$a${command}$e$", others)
    assert texts(items) == ["$a$", "$b$", "$c$", "$d$", "$e$"]
    assert str(items[1].source.place(1)) == f"{tmp_path / 's/a.tex'}:2:3"


def test_packages_beside_the_paper_give_their_macros(read):
    style = r"\RequirePackage{mine}\def\m@{1}\newcommand\m{\m@}\def\equation{$$\@eqn}\input{absent}\setbox0\hbox{$x$}"
    main = document(r"\usepackage[a]{amsmath, mine}\input{glyphtounicode}", r"\begin{equation}\m@\end{equation}")
    assert texts(read(main, {"mine.sty": style})) == [r"\begin{equation}1@\end{equation}"]


def test_a_package_that_cannot_be_followed_spoils_only_its_own_macros(read):
    style = r"\catcode`\^=7 \def\m{1}\def\spin{\spin}\spin\renewcommand{\phi}{2}"
    main = document(r"\usepackage{deep}\def\n{3}", r"$\m$ $\phi$ $x^\n$")
    assert texts(read(main, {"deep.sty": style})) == [None, None, "$x^3$"]


def test_a_subfile_has_the_preamble_of_its_main_file(read, tmp_path):
    part = r"\documentclass[main]{subfiles}\begin{document}$\m$\def\m{2}\end{document}$no$"
    assert texts(read(document(r"\def\m{1}", r"\subfile{part}$\m+$"), {"part.tex": part})) == ["$1$", "$1+$"]
    assert texts(read_tex(tmp_path / "part.tex")) == ["$1$"]


@pytest.mark.parametrize("main", ["\n\\input{absent}", document("\n\\input{absent}", "")])
def test_a_missing_input_is_an_error(read, main):
    with pytest.raises(ExpcalcError, match=r"main\.tex:2:1: cannot find the file 'absent'"):
        read(main)


def test_an_input_that_may_be_missing_is_not(read):
    assert texts(read(r"\IfFileExists{absent}{\input{absent}}{}\InputIfFileExists{absent}{}{} $a$")) == ["$a$"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused(read, tmp_path):
    os.mkfifo(tmp_path / "pipe.tex")
    with pytest.raises(ExpcalcError, match="not a regular file"):
        read(r"\input{pipe}")


def test_files_that_loop_or_double_are_refused(read):
    with pytest.raises(ExpcalcError, match=r"a\.tex:1:1: the inputs form a cycle"):
        read(r"\input{a}", {"a.tex": r"\input{./main}"})
    with pytest.raises(LimitError, match="1,000 files"):
        read(r"\input{0}", {f"{n}.tex": rf"\input{{{n + 1}}}" * 2 * (n < 30) for n in range(31)})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    (tmp_path / "a.tex").write_bytes(f"% é{line_end}é $¬a$".encode(encoding))
    (formula,) = read_tex(tmp_path / "a.tex")
    assert (formula.source.text, formula.place.line, formula.place.column) == ("$¬a$", 2, 3)


PIECES = r"""
    $ $$ { } [ ] # #1 % & \\ \ \[ \] \( \) * = ` @ 1 \m \n \def \let \newcommand \newenvironment \begin \end {m} {align}
    {document} {verbatim} {lemma} \iffalse \iftrue \ifx \if \ifnum \unless \else \fi \csname \endcsname \expandafter
    \global \verb \url \input \usepackage \documentclass {subfiles} \endinput \label \text \frac \bar \ensuremath \newif
    \catcode \bgroup \egroup \equation \endequation \comment \AtBeginDocument \NewDocumentCommand %expcalc:
"""
PIECE = st.sampled_from([*PIECES.split(), " ", "\n", "\n\n"])


@st.composite
def mangled(draw):
    text = "".join(definitions + use for definitions, use, _ in draw(st.lists(st.sampled_from(EXPANSIONS), max_size=3)))
    for piece in draw(st.lists(PIECE, max_size=4)):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + piece + text[at + draw(st.integers(0, 3)) :]
    return text


@settings(max_examples=300)
@given((mangled() | st.lists(PIECE, max_size=30).map("".join)).map(str.encode) | st.binary())
def test_any_file_gives_placed_findings_or_a_clear_error(data):
    with suppress(ExpcalcError):
        for item in found(decode(data, "paper.tex")):
            for offset in range(len(item.source.text) + 1):
                place = item.source.place(offset)
                assert 1 <= place.column <= len(place.text) + 1
