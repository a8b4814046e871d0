"""The words around a formula never leave a display to be proved in a sense that its author did not give it."""

import pytest

from expcalc.syntax.load import parse_document
from expcalc.syntax.write.latex_document import latex_document
from tests.proving.checking.test_paper import TRUE, outline, paper
from tests.syntax.test_displays import cause, claims, in_both, plain, read

A = r"Put $A = \bigvee X$."
OF_A = r"\[ (0)_A = p^2 \]"


def unchecked(*lines):
    """The displays of a paper that are not checked. Its line 2 is the first of `lines`."""
    return parse_document("\n".join([r"\begin{document}", *lines, r"\end{document}"])).unchecked


@pytest.mark.parametrize(
    "sentence",
    [
        r"Now $A$ = $\bigwedge X$.",
        r"Now $A$ := $\bigwedge X$.",
        r"Now \(A\)~\textbf{=}~\(\bigwedge X\).",
        r"Now $A$ $= \bigwedge X$.",
        r"Now A = $\bigwedge X$.",
        r"Now $\bigwedge X$ =: $A$.",
        r"Now $A$ is $\bigwedge X$.",
        r"Let $A$ be $\bigwedge X$.",
        r"Let $B$ and $A$ be minima.",
        r"Let $A, B$ be minima.",
        r"Let $A_i$ be the least of $X_i$ and $X_{i+1}$.",
        r"Let $A$ be a stationary sequence of minima.",
        r"From now on $A$ \emph{denotes} the minimum.",
        r"\newcommand{\is}{stands for}Here $A$ \is{} the minimum.",
        r"Denote the running minimum by $A$.",
        r"We write $A$ for the running minimum.",
        r"Suppose that $A$ is an erosion.",
        r"Take any sequence $A$.",
        r"Put $A = \bigvee X$ first, and now let $A$ be its dual.",
    ],
)
def test_a_name_that_words_define_anew_loses_its_meaning_until_a_comment_gives_it(sentence):
    (notice,) = unchecked(A, sentence, OF_A)
    assert "the definition of A on line 3 is in words" in notice.message
    assert "% expcalc:" in notice.hint
    assert not unchecked(A, sentence, "% expcalc: layer A = ⋀^1 X", OF_A)


@pytest.mark.parametrize(
    "lines",
    [
        [r"Put $g(k) := k$. Let $g(k)$ be $k+1$.", r"\[ g(1) = 1 \]"],
        [r"Put $G_n := p^n$. Let $G_n$ denote its complement.", r"\[ G_2 = p^2 \]"],
        [r"Put $S = L_1$. Let $S$ be a median.", r"\[ \phi_S = \phi_{L_1} \]"],
        [r"Let $L_n$ be $\bigvee^n$.", r"\[ \phi_{L_1} = 2p - 2p^2 + p^3 \]"],
        [r"Let $X$ be the output of a median.", TRUE],
        [r"Let $p$ be the probability that $X_0 > t$.", TRUE],
        [A, OF_A + " where $A$ is the running minimum."],
        ["% expcalc: layer A = ⋁^1 X", OF_A, "Let $A$ be the minimum.", OF_A],
    ],
)
def test_words_may_define_any_kind_of_name(lines):
    (notice,) = unchecked(*lines)
    assert "is in words" in notice.message


@pytest.mark.parametrize(
    "prose",
    [
        A + " Let $A$ be as above. The law of $A$ is the following. Then $A$ is stationary. Let us study $A$.",
        A + " % Let $A$ be the minimum.",
        A + " Let $X$ be i.i.d. and let $p$ be the probability that $X_0 \\le t$. Let $n$ be an integer.",
        r"Let $A = \bigvee X$, where $A$ denotes the maximum.",
        r"\[ A := \bigvee X, \] where $A$ denotes the maximum.",
        "% expcalc: layer A = ⋁^1 X\nLet $A$ be the running maximum.",
        r"For brevity write $A = \bigvee X$ for the maximum of $2$ sites.",
        r"If $A = \bigvee X$, then",
        r"Put $A_i = X_i \vee X_{i+1}$ for all $i \in \mathbb{Z}$.",
        r"Put $A = \bigvee X$, $q = 1-p$ and $B = \bigvee A$. Let $n$ be even.",
    ],
)
def test_other_words_leave_a_definition_alone(prose):
    assert outline(paper(prose, OF_A)).removeprefix("definition ") == "proved"


def test_a_name_that_words_make_any_sequence_is_no_longer_the_layer_that_it_was():
    no_peak = r"\[ (0, \overline{1}, 2)_A = 0 \]"
    report = paper(A, no_peak, "Let $A$ be a stationary sequence.", no_peak, r"\[ (0)_A = (1)_A \]")
    assert outline(report) == "proved refuted proved"
    assert "any stationary sequence" in report.document.warnings[0].message


@pytest.mark.parametrize(
    ("lines", "became"),
    [
        ([A, OF_A, r"where $A = \bigwedge X$."], "refuted"),
        ([A, "% expcalc: where n >= 2", r"\[ (0)_B (1,n)_X = p^5, \]", r"where $B = \bigvee A$."], "proved"),
        ([A, OF_A, r"With $A = \bigwedge X$ it fails."], "proved"),
        ([A, r"\[ A := \bigvee^2 X \] with $B = \bigvee A$.", r"\[ (0)_B = p^4 \]"], "definition proved"),
    ],
)
def test_a_where_after_a_display_defines_its_names(lines, became):
    assert outline(paper(*lines)) == became


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        (r"Put $g(k) := k$ for even $k$.", "for even k"),
        (r"Put $g(k) := k$ if $k$ is a square.", "if k is a square"),
        (r"Put $g(k) := k$, where $k$ is a square.", "where k is a square"),
        (r"Put $g(k) := k$ ($k$ a square).", "k a square"),
        (r"Put $g(k) := k$ for squares.", "for squares"),
        (r"Put $g(k) := k$ and $h(k) := 0$ when $k$ is a square.", "when k is a square"),
        (r"Put $g(k) := k$ unless $k = 1$.", "unless k = 1"),
        (r"Put $g(k) := k$ for $k = 0$ or $k = 1$.", "for k = 0 or k = 1"),
        (r"Put \[ g(k) := k \] whenever $3 \mid k$.", r"3 \mid k"),
        (r"For square $k$, put \[ g(k) := k. \]", "For square k"),
        (r"Let $k$ be even and put $g(k) := k$.", "Let k be even"),
    ],
)
def test_a_definition_that_words_limit_is_not_used(sentence, words):
    notice = unchecked(sentence, r"\[ g(1) = 1 \]")[-1]
    assert notice.place.line == 3
    assert "the definition of g on line 2 is limited" in notice.message and words in notice.message


@pytest.mark.parametrize(
    ("sentence", "became"),
    [
        (r"Put $g(k) := k$ for $k \ge 1$.", "unchecked proved"),
        (r"Put $g(k) := k$, $k \ge 1$.", "unchecked proved"),
        (r"For $k \in \mathbb{N}$ put $g(k) := k$.", "unchecked proved"),
        (r"Put $g(k) := k$ for every positive integer $k$.", "unchecked proved"),
        (r"Put $g(k) := k$ for all $k$.", "proved proved"),
        (r"Put $g(k) := k$ for $k \ge 1$ and $g(k) := 7$ for $k < 1$.", "refuted proved"),
        (r"Put $g(0) := 0$ and $g(k) := 1 + g(k-1)$ for $k \ge 1$.", "proved proved"),
        (r"\[ g(k) := k, \quad k \ge 1 \]", "definition unchecked proved"),
        (r"\[ g(k) := k, \quad k \ne 0 \]", "unchecked unchecked unchecked"),
    ],
)
def test_a_condition_beside_a_definition_is_a_part_of_it(sentence, became):
    assert outline(paper(sentence, r"\[ g(0) = 0 \]", r"\[ g(2) = 2 \]", TRUE)) == f"{became} proved"


def test_a_verdict_states_the_condition_of_a_definition_that_it_uses():
    (theorem,) = paper(r"For $n \ge 2$ put $A = \bigvee^n X$.", r"\[ (0)_A = p^{n+1} \]").theorems
    assert (theorem.verdict, theorem.scope) == ("proved", "for every n >= 2")


CHAIN = r"\begin{{align}} (0)_X &= 1-q {} \\ &= p^n {} \\ &= p {} \end{{align}}"
BARE_CHAIN = "(0)_X = 1-q = p^n = p"


@pytest.mark.parametrize(
    ("pasted", "taken", "says"),
    [
        (r"\[ p^{(2)} = p \]", "p^2 = p", "a derivative"),
        (r"\[ q^{\left(n+1\right)} = p \]", "q^(n+1) = p", "a derivative"),
        (r"\[ (0)_X^{[2]} = p \]", "(0)_X^2 = p", "a derivative"),
        (r"\[ (0)_X = p \quad \text{(conjecturally incorrect)} \]", "(0)_X = p", "a part of the claim"),
        (r"\[ (0)_X = p \quad (\text{on squares}) \]", "(0)_X = p", "a part of the claim"),
        (r"\[ (0)_X = p \quad \text{contradicting independence} \]", "(0)_X = p", "a part of the claim"),
        (r"\[ (0)_X = p \quad \text{(by Lemma 2, for odd $n$)} \]", "(0)_X = p", "a part of the claim"),
        (CHAIN.format("", "&& n = 1", ""), f"where n = 1: {BARE_CHAIN}", "its own step"),
        (CHAIN.format(r"&& k \ge 2", "", "&& n = 1"), f"where k >= 2, n = 1: {BARE_CHAIN}", "its own step"),
    ],
)
def test_two_readings_leave_a_display_unchecked_and_are_warned_of_in_a_file(pasted, taken, says):
    assert says in cause("tex", pasted)
    document = read("exc", pasted)
    assert claims(document) == plain(taken)
    assert [says in notice.message for notice in document.warnings] == [True]


@pytest.mark.parametrize(
    "display",
    [
        TRUE + " (conjecturally incorrect)",
        TRUE + " (for odd $n$)",
        r"\[ (0)_X = p \tag{for odd $n$} \]",
        r"\[ (0)_X \stackrel{(\text{up to sign})}{=} p \]",
    ],
)
def test_words_at_the_edge_of_a_display_may_change_it(display):
    assert len(unchecked(display)) == 1


@pytest.mark.parametrize("after", [r"(see Lemma~\ref{odd})", "(for all $n$)", ". (It is not hard.)"])
def test_a_citation_or_a_new_sentence_after_a_display_is_passed_over(after):
    assert not unchecked(TRUE + after)


@in_both
@pytest.mark.parametrize(
    ("pasted", "chains"),
    [
        (r"\[ p^{(n)+(1)} = p^{\frac{4}{2}} \]", "p^(n+1) = p^2"),
        (r"\[ (0)_X = p \quad \text{(easy arithmetic)} \]", "(0)_X = p"),
        (r"\[ (0)_X = p \quad \text{(unfold, runs)} \]", "(0)_X = p"),
        (CHAIN.format("&& n = 1", "", ""), f"where n = 1: {BARE_CHAIN}"),
        (CHAIN.format("", "", "&& n = 1"), f"where n = 1: {BARE_CHAIN}"),
        (CHAIN.format("&& n = 1", "&& n = 1", ""), f"where n = 1, n = 1: {BARE_CHAIN}"),
        (r"\[ (2,n)_X = p^2, \quad n \ne 2 \]", "where n < 2: (2,n)_X = p^2; where n > 2: (2,n)_X = p^2"),
        (r"\[ (k,n)_X = p^2 \quad (n \neq k) \]", "where n < k: (k,n)_X = p^2; where n > k: (k,n)_X = p^2"),
        (r"\[ 1 = \underbrace{p + q}_{\text{all of it}} - 0 \]", "1 = p + q - 0"),
        (r"\[ \underbrace{(0)_X}_{= p} q = \overbrace{p q}^a \]", "(0)_X q = p q"),
    ],
)
def test_these_have_one_reading(kind, pasted, chains):
    document = read(kind, pasted)
    assert claims(document) == plain(chains)
    assert not document.warnings


@in_both
@pytest.mark.parametrize(
    ("pasted", "says"),
    [
        (r"\[ 0 = 1 - \underbrace{p + q}_{1} \]", "they seem to group"),
        (r"\[ \underbrace{p \cdots p}_{n} = p^2 \]", "a count"),
        (r"\[ \underbrace{p}_{=: G} = p \]", "a definition"),
        (r"\[ (k,n)_X = p^2, \quad \text{for } k, n \ne 2 \]", "give each letter its own"),
    ],
)
def test_these_are_refused(kind, pasted, says):
    assert says in cause(kind, pasted)


def test_the_reasons_in_an_exported_file_are_read_as_remarks():
    document = parse_document("theorem peak: (0)_X = p  theorem next: (0)_X + q = 1 by peak, shift")
    again = parse_document(latex_document(document, standalone=True))
    assert claims(again) == claims(document)
