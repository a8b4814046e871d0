"""One set of theorems, written both as a LaTeX paper and as a .exc file. Neither gives reasons."""

from string import Template

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\newcommand{\hi}[1]{\overline{#1}}
\newcommand{\transfer}[1]{\phi_{#1}}
\begin{document}
"""
_PROSE = "A site of $X$ is \\emph{low} with chance $p$, and $(0, \\hi{1})_X$ is the chance of a rise. % a remark\n" * 14

# Each display, and the same claim in the language. @r is the radius, which differs in each section.
_CLAIMS = [
    (
        r"""\[ (0, \hi{1})_A = (0)_A - (0, 1)_A = p^{@r+1} q \]""",
        "(0, ¬1)_A@k = (0)_A@k - (0, 1)_A@k = p^(@r+1) q",
    ),
    (
        r"""\begin{equation}
  (0, \hi{1}, \dots, \hi{@r+1}, @r+2)_A = p^{2(@r)+2} q
\end{equation}""",
        "(0, ¬1..¬@r+1, @r+2)_A@k = p^(2(@r)+2) q",
    ),
    (
        r"""\begin{align*}
  \transfer{U_{@r}}(p) &= 1 - (\hi{0}, \dots, \hi{@r})_A \\
    &= (@r+1) (0)_A - \sum_{i=0}^{@r-1} (@r-i) (0, \hi{1}, \dots, \hi{i}, i+1)_A \\
    &= (@r+1) p^{@r+1} - (@r) p^{@r+2}
\end{align*}""",
        """phi(U(@r)) = 1 - (¬0..¬@r)_A@k
  = (@r+1) (0)_A@k - sum(i = 0..@r-1, (@r-i) (0, ¬1..¬i, i+1)_A@k)
  = (@r+1) p^(@r+1) - (@r) p^(@r+2)""",
    ),
    (
        r"""\begin{align*}
  \transfer{L_{@r} U_{@r}}(p) &= P(B_0, \dots, B_{@r} \le t) \\
    &= p^{@r+1} + (@r) p^{@r+1} q + p^{2(@r)+2} q + \frac{1}{2} (@r-1) (@r+2) p^{2(@r)+2} q^2
\end{align*}""",
        """phi(L(@r) U(@r)) = (0..@r)_B@k
  = p^(@r+1) + (@r) p^(@r+1) q + p^(2(@r)+2) q + 1/2 (@r-1) (@r+2) p^(2(@r)+2) q^2""",
    ),
]
_LAYERS = (
    r"\[ A := \bigvee^{@r} X, \qquad B := \bigwedge^{2(@r)} A \]",
    "layer A@k = ⋁^(@r) X\nlayer B@k = ⋀^(2(@r)) A@k",
)


class _Text(Template):
    delimiter = "@"


def as_latex(sections):
    """Five displays and about 90 lines for each section."""
    section = "".join(f"{_PROSE}\n{display}\n" for display, _ in [_LAYERS, *_CLAIMS])
    return _PREAMBLE + _repeated(section, sections) + "\\end{document}\n"


def as_exc(sections):
    theorems = "".join(f"theorem t{i}_@k: {claim}\n" for i, (_, claim) in enumerate(_CLAIMS))
    return "param n >= 1\n" + _repeated(f"{_LAYERS[1]}\n{theorems}", sections)


def _repeated(section, count):
    return "".join(_Text(section).substitute(k=k, r=f"n+{k}") for k in range(count))
