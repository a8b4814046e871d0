"""A display is read as it is laid out, both when it is pasted under a theorem and when it stands in a paper."""

import pytest

from expcalc.base.errors import ExpcalcError
from expcalc.kernel.facts import step_claims
from expcalc.syntax.load import parse_document

PARAMS = "param n >= 1, k >= 1"
in_both = pytest.mark.parametrize("kind", ["exc", "tex"])


def read(kind, formulas, definitions=""):
    if kind == "exc":
        return parse_document(f"{PARAMS}\n{definitions}\ntheorem t:\n{formulas}")
    return parse_document(f"\\begin{{document}}\n% expcalc: {PARAMS}\n{definitions}\n{formulas}\n\\end{{document}}")


def claims(document):
    """Every step with its conditions. A display that was not read is a failure."""
    assert not document.unchecked
    return [step for theorem in document.theorems for chain in theorem.claims for step in step_claims(chain)]


def plain(chains, definitions=""):
    return claims(read("exc", chains, definitions))


def cause(kind, formulas, definitions=""):
    """Why the formulas are not read: an error in a .exc file, and a display that is not checked in a paper."""
    if kind == "exc":
        with pytest.raises(ExpcalcError) as caught:
            read(kind, formulas, definitions)
        return f"{caught.value.message}; {caught.value.hint}"
    document = read(kind, formulas, definitions)
    assert not document.theorems
    return f"{document.unchecked[-1].message}; {document.unchecked[-1].hint}"


TWO = "(0, 1)_X = p; (0)_X = p^2"
ONE = "(0, 1)_X = 1/2 p^2"
BOUNDED = "where n >= 2: (0, n)_X = p^2"
CASES = "where n = 1: (1, n)_X = p; where n >= 2: (1, n)_X = p^2"

LAID_OUT = [
    # A left side of its own starts an equation.
    (r"\begin{align*} (0,1)_X &= p \\ (0)_X &= p^2 \end{align*}", TWO),
    (r"\begin{eqnarray} (0,1)_X &=& p \nonumber \\[2mm] (0)_X &=& p^2 \\ \end{eqnarray}", TWO),
    (r"\begin{gather} (0,1)_X = p \\ (0)_X = p^2 \end{gather}", TWO),
    (r"\begin{align} (0,1)_X &= p & (0)_X &= p^2 \end{align}", TWO),
    (r"\begin{align} (0,1)_X &= p \intertext{and also} (0)_X &= p^2 \end{align}", TWO),
    (r"$$\begin{array}{lcl} (0,1)_X & = & p \\ (0)_X & = & p^2 \end{array}$$", TWO),
    (r"$$\left\{ \begin{array}{l} (0,1)_X = p \\ (0)_X = p^2 \end{array} \right.$$", TWO),
    (r"$$(0,1)_X = p$$ $$(0)_X = p^2$$", TWO),
    ("\\[ (0,1)_X = p \\]\n\\[ (0)_X = p^2 \\]", TWO),
    (r"$$(0,1)_X = p, (0)_X = p^2.$$", TWO),
    (r"$$(0,1)_X = p; \quad (0)_X = p^2$$", TWO),
    (r"$$(0,1)_X = p \qquad (0)_X = p^2$$", TWO),
    (r"$$(0,1)_X = p \ \mbox{and} \ (0)_X = p^2$$", TWO),
    (r"$$(0,1)_X = p \text{, hence } (0)_X = p^2$$", TWO),
    (r"\begin{align} (0)_X &= p \\ -(0)_X &= q \end{align}", "(0)_X = p; -(0)_X = q"),
    # A relation or an operator continues one.
    (r"\begin{align} (0)_X &= p \\ &= 1-q \\ &\leq 1 \end{align}", "(0)_X = p = 1-q <= 1"),
    (r"\begin{align} (0)_X &= p^2 \\ &\quad + pq \end{align}", "(0)_X = p^2 + p q"),
    (r"\begin{align} (0)_X &= 1 \\ &\quad - q \end{align}", "(0)_X = 1 - q"),
    (r"\begin{align} (0,1)_X &= p \\ &\quad \times p \end{align}", "(0, 1)_X = p p"),
    (r"\begin{multline} (0)_X = p^2 + \\ pq \end{multline}", "(0)_X = p^2 + p q"),
    (r"\begin{multline} (0)_X = \\ = p \end{multline}", "(0)_X = p"),
    (r"\begin{equation}\begin{split} &(0)_X \\ &= p \end{split}\end{equation}", "(0)_X = p"),
    (r"$$(0)_X = \cdots = p$$", "(0)_X = p"),
    # Numbers, tags and remarks are no factors.
    *(
        (rf"$$(0,1)_X = \frac{{1}}{{2}} p^2 {mark}$$", ONE)
        for mark in [
            r"\qquad (2)",
            r"\quad (3.1)",
            r"\hspace{2cm} (2a)",
            r"\eqno(2)",
            r"\tag{2}",
            r"\qquad (*)",
            r"\label{eq:2}",
            r"\qquad (\mbox{by} \ (21))",
            r"(\mbox{by} \ (21))",
            r"\quad \text{(by Lemma 2)}",
            r"\quad \text{by \eqref{eq:1}}",
            r", \qquad (2)",
            "% 2\n",
        ]
    ),
    # A small space parts nothing.
    (r"$$(0,1)_X = p \, p$$", "(0, 1)_X = p p"),
    (r"$$(0,1)_X = p \; (1-q)$$", "(0, 1)_X = p (1-q)"),
    # Conditions.
    *(
        (rf"$$(0,n)_X = p^2 {condition}$$", BOUNDED)
        for condition in [
            r"\qquad n \geq 2",
            r", n > 1",
            r"\quad (n \ge 2)",
            r"\text{ for all } n \ge 2.",
            r"\quad \text{if $n \ge 2$}",
            r"\quad \forall n \ge 2",
            r", \quad n = 2, 3, \ldots",
            r"\qquad n \geq 2 \qquad (7)",
        ]
    ),
    (r"$$(k,n)_X = p^2, \quad n, k \geq 2$$", "where n >= 2, k >= 2: (k, n)_X = p^2"),
    (r"$$(k,n)_X = p^2, \quad 2 \le k < n$$", "where 2 <= k < n: (k, n)_X = p^2"),
    (r"$$(0,k)_X = p^2, \quad k = 2, \ldots, n$$", "where 2 <= k <= n: (0, k)_X = p^2"),
    (r"\begin{align} (0,n)_X &= p^2, & n &\ge 2 \\ (n)_X &= p \end{align}", f"{BOUNDED}; (n)_X = p"),
    (r"$$(1,n)_X = \begin{cases} p & n = 1 \\ p^2 & n \geq 2 \end{cases}$$", CASES),
    (r"$$(1,n)_X = \begin{cases} p, & \text{if } n = 1, \\ p^2, & \text{otherwise.} \end{cases}$$", CASES),
    (r"$$(1,n)_X = \left\{ \begin{array}{ll} p & \mbox{if} \ n = 1 \\ p^2 & n > 1 \end{array} \right.$$", CASES),
]


@in_both
@pytest.mark.parametrize(("pasted", "chains"), LAID_OUT)
def test_a_display_makes_these_claims(kind, pasted, chains):
    document = read(kind, pasted)
    assert claims(document) == plain(chains)
    assert not document.warnings


@in_both
@pytest.mark.parametrize(
    ("pasted", "says"),
    [
        (r"$$(0,1)_X = p \qquad p$$", "two readings"),
        (r"\begin{align} (0,1)_X &= p \\ & p \end{align}", "two readings"),
        (r"$$(0,1)_X = \frac{1}{2} p^2 \ (2)$$", "the number of the equation"),
        (r"$$(0,n)_X = p^2 \ n \geq 2$$", "begin a condition"),
        (r"\begin{align} (0)_X &= 1 - \\ & - q \end{align}", "repeated"),
        (r"\begin{align} (0)_X &= p \\ + (1)_X &= p \end{align}", "two readings"),
        (r"\begin{align} (0)_X &= p & (1)_X &= p \\ + q \end{align}", "either column"),
        (r"$$0,5 = (0)_X$$", "a decimal is written 0.5"),
        (r"$$(0)_X = 2 \, 3$$", "side by side"),
        (r"$$(0,n)_X = p^2, \quad n = 2, 4, \ldots$$", "goes up by 1"),
        (r"$$(0,n)_X = p^2 \quad \text{otherwise}$$", "only in a row of cases"),
        (r"$$(1,n)_X = \begin{cases} p & n = 1 \\ p^2 \end{cases}$$", "one value and a condition"),
        (r"$$(1,n)_X = p \begin{cases} 1 & n = 1 \\ p & n > 1 \end{cases}$$", "whole last side"),
        (r"$$(0)_X \stackrel{d}{=} p$$", "may change what it means"),
        (r"$$(0)_X = \begin{pmatrix} n \\ k \end{pmatrix}$$", r"\binom"),
        (r"$$(0)_X \not= p$$", r"\not"),
        (r"$$(0)_X = p \pmod{2}$$", r"\pmod"),
        (r"$$(0)_X = n!$$", "!"),
    ],
)
def test_a_doubtful_display_is_not_read(kind, pasted, says):
    assert says in cause(kind, pasted)


def test_a_plain_line_under_a_theorem_has_two_readings():
    with pytest.raises(ExpcalcError, match="two readings") as caught:
        parse_document("theorem t: (0, ¬0)_X = 0\n(0)_X = 0")
    assert (caught.value.place.line, caught.value.place.column) == (2, 1)


def test_a_plain_line_with_no_relation_goes_on_with_the_product():
    assert plain("(0, 1)_X = (0)_X\n  (1)_X") == plain("(0, 1)_X = (0)_X (1)_X")


def test_each_pasted_equation_is_a_claim_of_the_one_theorem_and_shares_its_reasons():
    (theorem,) = read("exc", r"\begin{align} (0)_X &= p \\ (1)_X &= p \end{align} by independence").theorems
    assert [chain.steps[0].reasons for chain in theorem.claims] == [("independence",)] * 2
