"""Other ways to write the signs of the language: ASCII, Unicode and LaTeX."""

from __future__ import annotations

import re
import unicodedata

# `\vee` and `\wedge` are `⋁` and `⋀` before a radius, and otherwise `|` and `&`.
_SPELLINGS = {
    "-": "− – ‐ ‑ ‒",
    "*": r"· × ⋅ ∗ ∙ \cdot \times \ast",
    "∘": r"\circ",
    "/": r"÷ ⁄ ∕ \div",
    "^": "** ˆ",
    ":=": r":= ≔ \coloneqq \coloneq \triangleq \colonequals \defeq \eqdef",
    "=:": r"=: \eqqcolon",
    ":": r"\colon \vcentcolon",
    "<": r"\lt",
    ">": r"\gt",
    "<=": r"≤ ⩽ ≦ \le \leq \leqq \leqslant",
    ">=": r"≥ ⩾ ≧ \ge \geq \geqq \geqslant",
    "¬": r"~ ∼ ˜ \neg \lnot",
    "…": r"⋯ \cdots \ldots \dots \dotsc \dotsb \dotsm",
    "..": "‥",
    "⋁": r"\bigvee",
    "⋀": r"\bigwedge",
    "|": r"\mid",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "in": r"∈ \in",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\vee": r"∨ \lor",
    r"\wedge": r"∧ \land",
    r"\sum": "∑",
    r"\overline": r"\ol \bar",
    r"\frac": r"\dfrac \tfrac",
    r"\binom": r"\dbinom \tbinom",
}
SIGNS = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings.split()}

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲᵏᵐʳᵃᵇ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙᵢⱼₖₘᵣ"
PHIS = "φϕ𝜑𝜙"
_GREEK_COMMANDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)


def _greek_letter(name: str) -> str:
    case = "SMALL" if name.islower() else "CAPITAL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.lower().replace('lambda', 'lamda')}")


GREEK = {f"\\{name}": _greek_letter(name) for name in _GREEK_COMMANDS.split()}
NAMES = GREEK | dict.fromkeys([*PHIS, r"\phi", r"\varphi"], "phi") | {r"\max": "max", r"\min": "min", r"\Pr": "P"}
NAMES |= {r"\ell": "l", r"\varepsilon": "ε"}

_UNSEEN = (
    r"\nonumber \notag \allowbreak \displaybreak \qedhere \limits \nolimits \boxed \lefteqn \MoveEqLeft \mathstrut "
    r"\ds \displaystyle \textstyle \left \right \middle \mathop \mathrel \cal \it \rm \bf \mathcal \mathbf "
    r"\IEEEyesnumber \IEEEnonumber \IEEEyessubnumber \IEEEQEDhere \qed \small \footnotesize \scriptstyle "
    r"\big \Big \bigg \Bigg \bigl \Bigl \biggl \Biggl \bigr \Bigr \biggr \Biggr"
)
UNSEEN_COMMANDS = frozenset(_UNSEEN.split())

# Widths in eighteenths of an em. A space that is wide parts what stands on its two sides.
WIDE = 12
SPACES = {r"\!": -3, r"\,": 3, r"\thinspace": 3, r"\:": 4, r"\>": 4, r"\;": 5, r"\enspace": 9}
SPACES |= dict.fromkeys([r"\quad", r"\qquad", r"\hfill", r"\eqno", r"\leqno"], 18)
_UNITS = {"mu": 1, "pt": 1.8, "mm": 5, "ex": 8, "em": 18, "cm": 50, "in": 130}


def width(space: str) -> float:
    """The width of a spacing command."""
    if length := re.search(rf"\{{\s*(-?[0-9]{{0,9}}\.?[0-9]{{1,9}})\s*({'|'.join(_UNITS)})\s*\}}", space):
        return float(length[1]) * _UNITS[length[2]]
    return SPACES.get(space, WIDE if "{" in space else 6)


WITH_COLUMN_ARGUMENT = ("array", "alignat", "alignedat", "xalignat", "IEEEeqnarray")
WITH_COLUMNS = frozenset([*WITH_COLUMN_ARGUMENT, "align", "aligned", "flalign", "eqnarray", "split", "cases", "dcases"])
_WITHOUT_COLUMNS = "math displaymath equation subequations gather gathered multline multlined dmath"
ENVIRONMENTS = WITH_COLUMNS.union(_WITHOUT_COLUMNS.split())

CONDITION_WORDS = r"(?:for(?: all| every| each| any)?(?: integers?)?|if|when(?:ever)?|provided(?: that)?|where|with|at)"
CITING_WORDS = (
    r"(?:by|from|see|cf|since|because|using|via|dual of|lemma|theorem|corollary|proposition|definition|eq(?=[. ~])"
    r"|equation)"
)
# Words that keep a formula to some cases, and words that take back some of what it says.
RESTRICTING_WORDS = r"(?:even|odd|primes?|divisible|multiples? of|sufficiently|large enough|unless|except|mod(?:ulo)?)"
HEDGING_WORDS = (
    rf"(?:{RESTRICTING_WORDS}|not|false\w*|wrong\w*|incorrect\w*|untrue|fails?|only|up to|conjectur\w+|approx\w*"
    r"|roughly|asymptotic\w*|(?:large|small) \w)"
)
