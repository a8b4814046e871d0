"""The verdicts on pasted formulas and on papers: what is assumed, what comments add, and how long a name holds."""

import re
from fractions import Fraction

import pytest

import expcalc as ec
from expcalc.base.errors import ExpcalcError
from tests import brute
from tests.checking import at, check, claim_of
from tests.syntax.test_displays import in_both

TRUE = r"\[ (0)_X = p \]"


def paper(*lines):
    """The report on a paper whose line 2 is the first of `lines`."""
    return check("\n".join([r"\begin{document}", *lines, r"\end{document}"]))


def outline(report):
    """What became of each display, in the order of the paper."""
    found = [(x.theorem.place.line, x.verdict) for x in report.theorems]
    found += [(x.place.line, "unchecked") for x in report.unchecked]
    found += [(x.place.line, "definition") for x in report.document.definitions]
    return " ".join(word for _, word in sorted(found))


@in_both
@pytest.mark.parametrize(
    ("pasted", "verdicts"),
    [
        (r"\begin{align*} (0,1)_X &= p \\ (0)_X &= p^2 \end{align*}", "refuted refuted"),
        (r"\begin{align*} (0,1)_X &= p^2 \\ (0)_X &= p^2 \end{align*}", "proved refuted"),
        (r"$$(0,1)_X = p$$ $$(0)_X = p^2$$", "refuted refuted"),
        (r"$$(0,1)_X = \frac{1}{2} p^2 \qquad (2)$$", "refuted"),
        (r"$$(0,1)_X = p^2 \qquad (\mbox{by} \ (21))$$", "proved"),
        (r"$$(1,n)_X = p^2 \qquad n \geq 1$$", "refuted"),
        (r"$$(1,n)_X = p^2 \qquad n \geq 2$$", "proved"),
        (r"$$(1,n)_X = \begin{cases} p & n = 1 \\ p^2 & \text{otherwise} \end{cases}$$", "proved proved"),
        (r"$$(2,n)_X = \begin{cases} p & n = 2 \\ p^3 & n > 2 \end{cases}$$", "proved refuted"),
        (r"$$\phi_{U_1} \circ \phi_{L_1} = \phi_{L_1} \circ \phi_{U_1}$$", "refuted"),
        (r"$$\phi_{\bigvee^n}^2(p) = p^{2n+3}$$", "refuted"),
        (r"$$\phi_{\bigvee^n}^2(p) = p^{2n+2}$$", "proved"),
        (r"$$\phi_{\bigvee^n}\left[1-p\right] = p^{n+1} q$$", "refuted"),
        (r"$$\phi_{\bigvee^n}{(q)} = q^{n+1}$$", "proved"),
        (r"$$q (1 + p + \cdots + p^n) = 1 - p^{n+1}$$", "proved"),
        (r"$$2 + 3 + \cdots + (n+1) = \binom{n+2}{2}$$", "refuted"),
    ],
)
def test_each_equation_has_its_own_verdict(kind, pasted, verdicts):
    report = check(f"param n >= 1 theorem t: {pasted}") if kind == "exc" else paper(pasted)
    assert [step.verdict for theorem in report.theorems for step in theorem.steps] == verdicts.split()
    assert (report.verdict == "proved") == ("refuted" not in verdicts)


@pytest.mark.parametrize("sign", ["∘", r"\circ"])
def test_values_of_phi_compose(sign):
    text = f"theorem t: phi(U(1)) {sign} phi(L(1)) = phi(L(1)) {sign} phi(U(1))"
    claim = claim_of(text)
    assert check(text).verdict == "refuted"
    assert [at(brute.value(side), Fraction(1, 2)) * 512 for side in (claim.left, claim.right)] == [275, 237]


def test_a_parameter_that_is_given_by_others():
    report = check("param k >= 1, n = 2k+m  theorem t: (n)_X = p  theorem u: p = q")
    assert [theorem.verdict for theorem in report.theorems] == ["proved", "refuted"]


def test_every_claim_of_a_theorem_is_cited_and_none_if_one_is_false():
    for second, verdict in [("p^2", "proved"), ("p^3", "open")]:
        report = check(f"theorem t: (0)_X = p; (0, 1)_X = {second}  theorem u: (0)_X + (0, 1)_X = p + p^2 by t")
        assert report.theorems[1].verdict == verdict


@pytest.mark.parametrize(
    ("lines", "became"),
    [
        (
            [r"\[ \int_0^1 f = 1 \]", TRUE, r"\[ p + q \]", r"\[ (0 = p \]", TRUE],
            "unchecked proved unchecked unchecked proved",
        ),
        ([r"\[ (0)_X = p, \quad \int f = 1 \]"], "proved unchecked"),
        (["Suppose $p = q$.", TRUE], "proved"),
        ([r"\[ A = \bigvee^n X \]", r"\[ (0)_A = p^{n+1} \]"], "definition proved"),
        ([r"\[ G := (0,1)_X = p^3 \]"], "definition refuted"),
        ([r"\[ G = (0,1)_X \]", r"\[ G = p^3 \]"], "definition refuted"),
        (
            [r"\[ G_{2n} := (0,\ldots,n)_X \]", r"\[ G_{2k+2} = p G_{2k} \]", r"\[ G_3 + p = p \]"],
            "definition proved unchecked",
        ),
        # A name holds until it is defined again,
        ([r"$A = \bigvee X$", r"\[ (0)_A = p^2 \]", r"$A = \bigvee^2 X$", r"\[ (0)_A = p^2 \]"], "proved refuted"),
        ([r"$A = \bigvee X$ $B = \bigvee A$ $A = \bigwedge X$", r"\[ (0)_B = p^3 \]"], "proved"),
        # even by what cannot be read.
        ([r"$A = \bigvee X$", TRUE, r"$A = \int X$", r"\[ (0)_A = p^2 \]"], "proved unchecked"),
        ([r"$A = \bigvee X$", TRUE, r"\[ A := \Psi(X \]", r"\[ (0)_A = p^2 \]"], "proved unchecked unchecked"),
        ([r"$A = \bigvee X$", TRUE, r"$A_i = \sqrt{X_i}$", r"\[ (0)_A = p^2 \]"], "proved unchecked"),
        ([r"$G := p^2$", TRUE, r"$\int f =: G$", r"\[ (0,1)_X = G \]"], "proved unchecked"),
        ([r"$G_n := p^n$", TRUE, r"$G_k := \sqrt{k}$", r"\[ (0,1)_X = G_2 \]"], "proved unchecked"),
        ([TRUE, r"$L_n := \int f$", r"\[ \phi_{L_1} = 2p - 2p^2 + p^3 \]"], "proved unchecked"),
        ([TRUE, r"$p = P(X_0 > t)$", TRUE], "proved unchecked"),
        ([r"$p = F_X(t)$ and $q = 1-p$", r"\[ (\overline{0})_X = q \]"], "proved"),
        ([r"$A = \int X$", r"$A = \bigvee X$", r"\[ (0)_A = p^2 \]"], "proved"),
        # Comments.
        (["% expcalc: skip", r"\[ p = q \]", r"\[ p = q \]"], "unchecked refuted"),
        (
            [r"$A = \bigvee X$", TRUE, "% expcalc: skip", r"\[ A = \bigwedge X \]", r"\[ (0)_A = p^2 \]"],
            "proved unchecked unchecked",
        ),
        (["% expcalc: check", "For $n$ sites, $(0,1)_X = p^3$,", "and $(0)_X = q$."], "refuted"),
        (["% expcalc: where n >= 2", "Of $X$:", r"\[ (1,n)_X = p^2 \]", r"\[ (1,n)_X = p^2 \]"], "proved refuted"),
        (["% expcalc: where n >= 2", "% expcalc: where k > n", r"\[ (1,n,k)_X = p^3 \]"], "proved"),
        (["% expcalc: by shift", r"\[ (0,\ldots,n)_X = p^{n+1} \]", r"\[ (0,\ldots,n)_X = p^{n+1} \]"], "open proved"),
        (["% expcalc: by induction on n, arithmetic", r"\[ q \sum_{i=0}^n p^i = 1 - p^{n+1} \]"], "proved"),
        (
            [
                r"\[ (0,\ldots,n)_X = p^{n+1} \label{eq:run} \]",
                "% expcalc: by eq:run",
                r"\[ (0,\ldots,k+1)_X = p^{k+2} \]",
            ],
            "proved proved",
        ),
        (["% expcalc: layer A = ⋁^2 X", r"\[ (0)_A = p^3 \]"], "proved"),
        (
            ["% expcalc: param n >= 2", r"\[ (1,n)_X = p^2 \]", "% expcalc: param n >= 1", r"\[ (1,n)_X = p^2 \]"],
            "proved refuted",
        ),
        (["% expcalc: stationary X", r"\[ (0,1)_X = (0)_X (1)_X \]"], "refuted"),
        (["% expcalc: theorem extra: (0)_X = q", TRUE], "refuted proved"),
    ],
)
def test_what_becomes_of_each_display(lines, became):
    assert outline(paper(*lines)) == became


def test_a_lost_name_is_reported_with_the_line_that_defined_it_again():
    (unchecked,) = paper(TRUE, r"$A = \bigvee X$", r"$A = \int X$", r"\[ (0)_A = p^2 \]").unchecked
    assert re.search(r"\bA\b.* line 4\b", unchecked.message)


@pytest.mark.parametrize(
    ("comment", "says"),
    [
        ("wher n >= 2", "did you mean where?"),
        ("", "cannot be read"),
        ("where n >=", "an expression is missing"),
        ("where n >= 2, n <= 1", "no value"),
        ("by independance", "independence"),
        ("by shift,", "a reason is missing"),
        ("by Lemma 8", "runs"),
        ("skip this", "nothing may follow"),
        ("layer A = ⋁^1 Z", "Z"),
    ],
)
def test_a_faulty_comment_is_an_input_error(comment, says):
    with pytest.raises(ExpcalcError) as caught:
        paper(TRUE, f"% expcalc: {comment}", r"\[ (n)_X = p \]")
    assert says in f"{caught.value.message} {caught.value.hint}"
    assert caught.value.place.line == 3


@pytest.mark.parametrize("comment", ["skip", "check", "where n >= 2", "by shift"])
def test_a_comment_needs_a_formula_after_it(comment):
    with pytest.raises(ExpcalcError, match="no formula follows"):
        paper(TRUE, f"% expcalc: {comment}")


@pytest.mark.parametrize(
    ("lines", "scope"),
    [
        ([r"\[ (0,n)_X = p^2 \]"], "for every n, assuming n >= 1"),
        ([r"\[ (0,1)_X = (0)_X (1)_X \]"], "assuming X i.i.d."),
        ([r"\[ (0)_{\bigvee^{n-3} X} = p^{n-2} \]"], "for every n, assuming n >= 3"),
        ([r"\[ (0,\ldots,n-3)_X = p^{n-2} \]"], "for every n, assuming n >= 2"),
        ([r"\[ (0,\ldots,n)_X = p^{n+1}, \quad n \geq 0 \]"], "for every n >= 0"),
        (["% expcalc: where n >= 0", r"\[ (0,\ldots,n)_X = p^{n+1} \]"], "for every n >= 0"),
        (["% expcalc: param n >= 4", r"\[ (0,n)_X = p^2 \]"], "for every n >= 4"),
    ],
)
def test_the_verdict_states_what_was_assumed(lines, scope):
    (theorem,) = paper(*lines).theorems
    assert (theorem.verdict, theorem.scope) == ("proved", scope)


def test_one_letter_may_have_to_be_as_large_as_another():
    (theorem,) = paper(r"\[ p^{n-k} p^k = p^n \]").theorems
    assert theorem.verdict == "proved"
    assert {"k >= 1", "n >= k"} <= set(theorem.scope.partition("assuming ")[2].split(", "))


@pytest.mark.parametrize(
    ("formula", "condition"),
    [
        ("(1,n)_X = p^2", "n >= 2"),
        ("(1,2,n)_X = p^3", "n >= 3"),
        (r"(0,\ldots,n,k)_X = p^{n+1}", "k <= n"),
        ("p^n = p", "n = 1"),
    ],
)
def test_the_comment_that_a_refutation_shows_corrects_it(formula, condition):
    (hint,) = paper(rf"\[ {formula} \]").theorems[0].steps[0].hints
    assert "was assumed" in hint and f"`% expcalc: where {condition}`" in hint
    assert outline(paper(f"% expcalc: where {condition}", rf"\[ {formula} \]")) == "proved"


def test_no_condition_is_offered_where_none_would_help_or_nothing_was_assumed():
    report = paper(r"\[ (n)_X = q \]", r"\[ (0)_X = q \]", r"\[ (1,n)_X = p^2, \quad n \ge 1 \]")
    hopeless, *stated = (" ".join(theorem.steps[0].hints) for theorem in report.theorems)
    assert "`% expcalc: where ...`" in hopeless
    assert not any("assumed" in hints for hints in stated)


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        ([TRUE, r"\begin{equation} \label{eq:a-1} (0)_X = p \end{equation}"], ["line_2", "eq:a-1"]),
        ([r"\begin{align} (0)_X &= p \label{a} \\ (1)_X &= p \label{b} \end{align}"], ["a", "b"]),
        ([r"\begin{align} (0)_X &= 1-q \\ &= p \label{a} \end{align}"], ["a"]),
        ([r"\[ (0)_X = p \label{a} \]"] * 2, ["a", "a_2"]),
        ([r"\[ (0)_X = p \label{runs} \]"], ["runs_2"]),
    ],
)
def test_a_label_names_its_theorem(lines, names):
    assert [x.theorem.name for x in paper(*lines).theorems] == names


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: ec.phi("max(x[1], x[2])"), "stack"),
        (lambda: ec.check("paper.tex"), "check_file"),
        (lambda: ec.phi("L(2) @ U(2)"), "side by side"),
        (lambda: ec.phi(ec.L(1)) ^ 2, "**"),
    ],
)
def test_the_advice_names_the_cause(slip, advice):
    with pytest.raises(ExpcalcError) as caught:
        slip()
    assert advice in str(caught.value)
