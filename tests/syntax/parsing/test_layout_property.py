"""However known equations are laid out, the same claims come back. A refusal fails the test."""

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.syntax.test_displays import claims, in_both, plain, read

# Each is LaTeX with its plain spelling. A `@` is a place for a small space.
TERMS = [
    ("(0,1)_X", "(0, 1)_X"),
    (r"(0,\overline{n})_X", "(0, ¬n)_X"),
    (r"\left(0,\ldots,k\right)_X", "(0..k)_X"),
    ("(2)_X", "(2)_X"),
    ("p^{n+1}@q", "p^(n+1) q"),
    (r"\frac{1}{2}@p^2", "1/2 p^2"),
    ("n@p@(1-q)", "n p (1-q)"),
    (r"\phi_{L_n}(p)", "phi(L(n))"),
    (r"P(X_0 \le t, X_k > t)", "(0, ¬k)_X"),
    ("2@q", "2q"),
]
INEQUALITIES = [(r"\leq", "<="), (r"\ge", ">=")]
CONDITIONS = [
    (r"\qquad n \geq 2", "n >= 2"),
    (r", \quad k \le n", "k <= n"),
    (r"\quad (n > 2)", "n > 2"),
    (r"\quad \text{for all } n, k \ge 3", "n >= 3, k >= 3"),
    (r"\quad \mbox{if $n = 2$}", "n = 2"),
]
REMARKS = [r"\qquad (2)", r"\quad (3.1)", r"\qquad (\mbox{by} \ (21))", r"\quad \text{(by Lemma 2)}", r"\quad (*)"]
UNSEEN = [r"\tag{4}", r"\nonumber", r"\notag", "% = 2 p\n"]
SPACES = [" ", "  ", "\n", r"\,", r"\;", r"\!", r" \ "]
ROWS = [r"\\", "\\\\\n", r"\\[2mm]", r"\\*"]
SEPARATORS = [",", r", \quad", r"\qquad", r";\quad", r"\quad \text{and} \quad"]
# The opening, the closing, and a relation as it is aligned there.
WITH_ROWS = [
    (r"\begin{align}", r"\end{align}", "& {}"),
    (r"\begin{align*}", r"\end{align*}", "{} &"),
    (r"\begin{eqnarray*}", r"\end{eqnarray*}", "& {} &"),
    (r"\begin{gather}", r"\end{gather}", "{}"),
    (r"\begin{equation}\begin{aligned}", r"\end{aligned}\end{equation}", "& {}"),
    (r"$$\begin{array}{rcl}", r"\end{array}$$", "& {} &"),
]
WITH_ONE_ROW = [("$$", "$$", "{}"), (r"\[", r"\]", "{}"), (r"\begin{equation*}", r"\end{equation*}", "{}")]


@st.composite
def displays(draw):
    """A display, and its chains in plain spelling."""

    def one_of(choices):
        return draw(st.sampled_from(choices))

    def maybe(choices):
        return one_of(choices) if draw(st.booleans()) else ""

    def term():
        latex, spelled = one_of(TERMS)
        return latex.replace("@", f" {one_of(SPACES)} "), spelled

    opening, closing, aligned = environment = one_of(WITH_ROWS + WITH_ONE_ROW)
    has_rows = environment in WITH_ROWS
    pieces, chains = [opening], []
    count = draw(st.integers(1, 3))
    for i in range(count):
        (latex, chain), relations = term(), [("=", "="), one_of(INEQUALITIES)]
        pieces += [one_of(ROWS if has_rows else SEPARATORS) * (i > 0), latex]
        for step in range(draw(st.integers(1, 3))):
            (sign, relation), (latex, spelled) = one_of(relations), term()
            breaks = step and has_rows and draw(st.booleans())
            pieces += [maybe(REMARKS), maybe(UNSEEN), one_of(ROWS)] if breaks else []
            pieces += [aligned.format(sign) if breaks or not step else sign, maybe(SPACES), latex]
            chain += f" {relation} {spelled}"
            if draw(st.booleans()):
                latex, spelled = term()
                pieces += [maybe(ROWS) * has_rows, "+", latex]
                chain += f" + {spelled}"
        # A condition ends a row, and holds for all the equations in it.
        latex, condition = (maybe(CONDITIONS) if has_rows or i == count - 1 else "") or ("", "")
        pieces += [latex, maybe(REMARKS), maybe(UNSEEN)]
        chains.append(chain)
        row = slice(i if has_rows else 0, None)
        chains[row] = [f"where {condition}: {x}" if condition else x for x in chains[row]]
    # A blank line is not allowed in a display.
    lines = " ".join([*pieces, maybe([".", ","]), closing]).splitlines()
    return "\n".join(line for line in lines if line.strip()), chains


@in_both
@settings(phases=[Phase.generate])  # shrinking takes minutes
@given(st.lists(displays(), min_size=1, max_size=2))
def test_the_layout_does_not_change_the_claims(kind, laid_out):
    document = read(kind, "\n".join(latex for latex, _ in laid_out))
    assert claims(document) == plain("; ".join(chain for _, chains in laid_out for chain in chains))
    assert not document.warnings
