"""The LaTeX of formulas and documents. That formulas parse again is in test_printing."""

import re

import pytest

from expcalc.syntax.load import load_document, parse_document, parse_side, parse_term
from expcalc.syntax.write.latex_document import latex, latex_document
from tests.syntax.support import CONTEXT, EXAMPLES

# All of these are in both amsmath and KaTeX.
KNOWN = set(
    re.findall(
        r"\w+",
        "begin end text textbf noindent quad qquad overline ldots cdot sum frac binom phi bigvee bigwedge leq geq "
        "mathbin wedge vee max min left right biggl biggr alpha",
    )
)
CHAIN = "theorem my_chain: p = 1 - q by arithmetic = q by inclusion_exclusion, split = p"


@pytest.mark.parametrize(
    ("written", "typeset"),
    [
        ("(0, ¬1..¬n+1, n+2)_B", r"(0, \overline{1}, \ldots, \overline{n+1}, n+2)_{B}"),
        ("(0, 5..9)_C'", r"(0, 5\,..\,9)_{C'}"),
        ("1/2 (n-1) p^(2n+2)", r"\frac{1}{2} (n-1) p^{2n+2}"),
        ("phi(L(n) U(n))", r"\phi_{L_{n} U_{n}}"),
        ("⋁^n ⋀^(2n)", r"{\bigvee}^{n} {\bigwedge}^{2n}"),
        ("sum(i = 0..n, p - i) q", r"\left(\sum_{i=0}^{n} (p - i)\right) q"),
        ("n G_even", r"n G_{\text{even}}"),
    ],
)
def test_the_look_of_the_paper(written, typeset):
    assert latex(parse_side(written, CONTEXT)) == typeset


def test_a_chain_with_its_reasons_and_marks():
    verdicts = {("my_chain", 0): "proved", ("my_chain", 1): "refuted", ("my_chain", 2): "open"}
    assert latex_document(parse_document(CHAIN), verdicts).splitlines() == [
        r"\noindent \textbf{Theorem} (my\_chain).",
        r"\begin{align*}",
        r"p &= 1 - q && \text{(by arithmetic)} \\",
        r"&= q \\",
        r"&\qquad \text{(by inclusion\_exclusion, split) \textbf{[refuted]}} \\",
        r"&= p && \text{\textbf{[open]}}",
        r"\end{align*}",
    ]


def test_an_admitted_step_is_marked_even_unchecked():
    assert "[open]" in latex_document(parse_document("theorem a: p = q by sorry"))
    assert "[" not in latex_document(parse_document(CHAIN))


def test_standalone_wraps_the_fragment():
    document = parse_document(CHAIN)
    whole = latex_document(document, standalone=True)
    assert whole.startswith(r"\documentclass")
    assert whole.endswith(latex_document(document) + "\\end{document}\n")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
@pytest.mark.parametrize("notebook", [False, True])
def test_examples_use_only_common_commands(path, notebook):
    typeset = latex_document(load_document(path), notebook=notebook)
    assert set(re.findall(r"\\([a-zA-Z]+)", typeset.replace(r"\\", " "))) <= KNOWN
    assert all(line.count("{") == line.count("}") for line in typeset.splitlines())


def test_a_notebook_gets_one_display():
    typeset = latex_document(parse_document("param aα >= 0 iid X theorem αα where aα < 3: p = p"), notebook=True)
    assert typeset.startswith(r"$$\begin{aligned}")
    assert "$" not in typeset[2:-2]
    assert "align*" not in typeset


def test_a_long_bracket_is_broken_and_loses_nothing():
    written = "q (1/2 + " + " + ".join(f"{i}p^{i}" for i in range(2, 60)) + ")"
    typeset = latex_document(parse_document(f"let G = {written}"))
    assert len(typeset.splitlines()) > 6
    assert r"\left" not in typeset
    assert parse_document(f"let {typeset}").statements[0].term is parse_term(written)
