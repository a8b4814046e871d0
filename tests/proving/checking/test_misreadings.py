"""Papers in which dropping a word, a condition or a new definition would prove what the author did not write."""

import pytest

import expcalc as ec

A = r"Let $A = \bigvee X$. "
OLD_A = r" \[ (0)_A = p^2 \]"


def verdict(body):
    """That of the paper, or "unchecked" if a part of it is and nothing is refuted."""
    report = ec.check(f"\\begin{{document}}\n\\[ 1 + 1 = 2 \\]\n{body}\n\\end{{document}}")
    return "unchecked" if report.unchecked and report.verdict == "proved" else report.verdict


@pytest.mark.parametrize(
    ("display", "expected"),
    [
        (r"(0,1)_X = p^2 \mathbf{(1-p)}", "refuted"),
        (r"(0,1)_X = \mathbf{(1-q)} p", "proved"),
        (r"(0,1)_X = p^2 \mbox{($1-p$)}", "refuted"),
        (r"(0,1)_X = p^2 \text{(1-p)}", "unchecked"),
        (r"(0,1)_X = p^2 \quad \text{and by symmetry } (\bar0,\bar1)_X = p^2", "refuted"),
        (r"(0)_X = p, \quad \text{(b) } (0,1)_X = q", "refuted"),
        (r"\text{By (3), } (0)_X = q, \quad (0,1)_X = p^2", "refuted"),
        (r"(0,1)_X = p^2 \quad \text{by (3)} + q", "unchecked"),
        (r"(0,1)_X = p - pq \quad \text{since } p+q=1", "proved"),
        (r"(0,1)_X = p^2 \quad \text{by Lemma 8 with } m = 1", "proved"),
        (r"(0,1)_X = p^2 \quad (\text{inclusion-exclusion})", "proved"),
        (r"(0,1)_X = p^2 \quad \text{independence}", "proved"),
        (r"(0,1)_X = p^2 \quad \text{+ error terms}", "unchecked"),
        (r"(0,1)_X = p^2 \quad \mathit{pq}", "unchecked"),
        (r"(0,1)_X = p^2 \quad (1+\text{err})", "unchecked"),
        (r"(0,1)_X = p^2 \quad \text{is false}", "unchecked"),
        (r"\text{not} \quad (0,1)_X = p^2", "unchecked"),
        (r"(0)_X = p \quad \text{or} \quad (0)_X = q", "unchecked"),
        (r"(1,n)_X = p^2 \quad \text{unless } n = 1", "unchecked"),
        (r"(-1)^n = 1 \quad (n \text{ even})", "unchecked"),
        (r"(0,\overline{0})_X = 0,5", "unchecked"),
        (r"(1,n)_X = p \quad (n = 1), \qquad (1,n)_X = p \quad (n \ge 1)", "refuted"),
        (r"p^n = p \text{ if } n=1, \quad p^n = p^2 \text{ if } n=2", "proved"),
        (r"(1,n)_X = p^2 \quad \text{($n \ge 1$)}", "refuted"),
        (r"(1,n)_X = p^2 \quad \text{($n \ge 2$)}", "proved"),
        (r"(1,n)_X = p^2 \quad [n \ge 2]", "proved"),
        (r"(1,n)_X = p^2 \\ n \ge 2", "proved"),
        (r"np \ge p \tag{$n \ge 0$}", "unchecked"),
        (r"np \ge p \quad \text{for all integers } n", "refuted"),
        (r"np \ge p \quad \text{for } 0 \le k, n \le 5", "refuted"),
        (r"u^2 = u \quad (0 \le u \le 1)", "unchecked"),
        (r"x^2 \ge 3x-2", "unchecked"),
        (r"(0)_X = 1/2, \quad p = 1/2", "unchecked"),
        (r"p \le q, \quad p \le 1/2", "unchecked"),
        (r"q = (\bar0,\bar1)_X", "refuted"),
        (r"(2)\quad -p = 2 - p", "refuted"),
        (r"(2) \ (0,1)_X = 2p^2", "unchecked"),
        (r"P(X_{(1)} \le t) = p", "unchecked"),
        (r"P(X_{01} \le t, X_1 \le t) = p", "unchecked"),
        (r"\left[\frac n2\right] + \left[\frac n2\right] = n", "unchecked"),
        (r"(p-q)(p^n + p^{n-1}q + \cdots + q^n) = p^{n+1} - q^{n+1}", "proved"),
    ],
)
def test_displays(display, expected):
    assert verdict(rf"\[ {display} \]") == expected


@pytest.mark.parametrize(
    "body",
    [
        *(A + rf"$A {sign} \bigwedge X$" + OLD_A for sign in (r"\equiv", r"\leftarrow", r"\stackrel{d}{=}")),
        A + r"$A(i) = X(i) \wedge X(i+1)$" + OLD_A,
        A + r"$(A_i) = (X_i \wedge X_{i+1})$" + OLD_A,
        A + r"$(A, B) = (\bigwedge X, X)$" + OLD_A,
        A + r"$A, B := \bigwedge X$" + OLD_A,
        A + r"$B = A = \bigwedge X$" + OLD_A,
        A + r"\[ (0)_A = p^2 \quad \text{using } A = \bigwedge X \]",
        A + r"\[ (0)_A = p^2, \quad A := \bigwedge X \]",
        r"$U_n X := \bigvee^n X$ \[ \phi_{U_1} = 2p^2-p^3 \]",
        r"$U(n) := \bigvee^n$ \[ \phi_{U_1} = 2p^2-p^3 \]",
        r"$(\bigvee^n x)_i = \max(x_{i-n},\dots,x_{i+n})$ \[ \phi_{\bigvee^1} = p^2 \]",
        r"$P(X_0 > t) = p$ \[ P(X_0 \le t) = p \]",
        r"$p = P(X_0 \ge t)$ \[ (0)_X = p \]",
        r"$q = p^2$ \[ p + q = 1 \]",
        r"$F_X(t) := P(X_0 > t)$ \[ F_X(t) = p \]",
        r"$G_n = p^n$ and $G_1 = 0$ \[ G_1 + 0 = p \]",
    ],
)
def test_an_old_meaning_ends_with_a_definition_that_is_not_read(body):
    assert verdict(body) == "unchecked"


@pytest.mark.parametrize("sign", [r"\vcentcolon=", r"\mathrel{\mathop:}=", r"\,{=}\,", r"\overset{\mathrm{def}}="])
def test_other_signs_that_define(sign):
    assert verdict(A + rf"$A {sign} \bigwedge X$" + OLD_A) == "refuted"


def test_a_definition_between_rows():
    assert (
        verdict(A + r"\begin{align} p &= 1-q \intertext{with $A = \bigwedge X$,} (0)_A &= p^2 \end{align}") == "refuted"
    )


def test_comments_are_not_lost():
    assert verdict("% expcalc where n >= 2\n\\[ (1,n)_X = p^2 \\]") == "proved"
    assert verdict("% expcalc: skip\nAs $(0)_X = p$, \\[ (0)_X = q \\]") == "unchecked"


def test_a_factor_on_its_own_line():
    assert ec.check("theorem t: (0,1)_X\n  = p\n  (1-q)\n  = p^2")
    with pytest.raises(ec.ExpcalcError, match="two readings"):
        ec.check("theorem t:\n  (0,¬0)_X\n  = 0\n  (0)_X\n  = 0")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"$f(k) := 1$ for $k \le 0$ and $f(k) := 2$ for $k \ge 1$. \[ f(0) = 2 \]", "refuted"),
        (r"$f(0) := 1$ and $f(k) := p f(k-1)$ for $k \ge 1$. \[ f(2) = p^2 \]", "proved"),
        (
            r"\[ f(k) := \begin{cases} j & k \le 0 \\ \sum_{j=1}^{1} f(k-1) & \text{otherwise} \end{cases} \]"
            r"\[ f(1) = 1 \]",
            "unchecked",
        ),
    ],
)
def test_clauses_of_a_definition(body, expected):
    assert verdict(body) == expected
