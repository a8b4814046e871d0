"""What is known of the commands and environments of LaTeX and its usual packages."""

from __future__ import annotations

from functools import cache


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _starred_too(names: str) -> frozenset[str]:
    return frozenset(name + star for name in names.split() for star in ("", "*"))


DISPLAYS = _starred_too(
    "equation displaymath align alignat xalignat xxalignat flalign eqnarray gather multline IEEEeqnarray dmath empheq"
)
FORMULAS = DISPLAYS | {"math"}
VERBATIM = _starred_too("verbatim Verbatim BVerbatim LVerbatim lstlisting minted comment filecontents alltt CCSXML")
TABLES = _starred_too("tabular tabularx tabulary longtable")
TEXT_CELLS = TABLES | {"cases*", "dcases*", "rcases*", "minipage", "tikzpicture", "picture"}
THEOREMS = _starred_too(
    "theorem lemma corollary proposition conjecture claim fact definition example remark thm lem cor prop"
)

# A redefinition of these in terms of LaTeX's internals changes only the layout.
STRUCTURE = (
    commands("begin end [ ] ( ) label input include usepackage document enddocument newtheorem par item \\ verb url")
    | {f"\\{end}{name}" for name in FORMULAS | VERBATIM | {"array", "cases"} for end in ("", "end")}
    | commands("newcommand renewcommand providecommand newenvironment renewenvironment footnote caption")
)
SILENT = commands("relax protect xspace ignorespaces ignorespacesafterend long outer protected")
WITHOUT_ARGUMENTS = commands("par noindent indent item medskip smallskip bigskip newpage clearpage maketitle centering")
WITH_OPTION = commands("sqrt cfrac")
TEXT_BOXES = commands(
    "text mbox hbox fbox makebox framebox parbox raisebox vbox intertext shortintertext tag emph "
    "textrm textit textbf textsf texttt textsl textsc textup textnormal"
)

# These take a macro as one argument before it is expanded, unlike `^` and `_`.
ARGUMENT_COUNTS = {
    **dict.fromkeys(commands("frac dfrac tfrac cfrac nicefrac binom dbinom tbinom stackrel overset underset"), 2),
    **dict.fromkeys(commands("mathbb mathcal mathscr mathfrak mathrm mathbf mathit mathsf mathtt boldsymbol bm"), 1),
    **dict.fromkeys(commands("operatorname underline underbrace overbrace boxed pmod substack"), 1),
    **dict.fromkeys(commands("phantom hphantom vphantom label"), 1),
    **dict.fromkeys(TEXT_BOXES - commands("hbox vbox"), 1),
}
# Whether these do so depends on the packages, or on an optional argument.
ACCENTS = commands("bar hat tilde vec dot ddot check breve acute grave widehat widetilde overline sqrt")
MATH_ARGUMENTS = (ACCENTS | set(ARGUMENT_COUNTS) | commands("mathop mathbin mathrel")) - TEXT_BOXES

_OPERATORS = commands("Pr max min sup inf lim log exp binom bigvee bigwedge vee wedge lor land neg lnot le ge")


def is_standard(name: str) -> bool:
    """Whether LaTeX or a usual package may have defined this command."""
    return name in _OPERATORS or name in ARGUMENT_COUNTS or name in ACCENTS or name[1:] in _listed_names()


@cache
def _listed_names() -> frozenset[str]:
    from pylatexenc import latex2text, latexwalker

    tables = (latex2text.get_default_latex_context_db(), latexwalker.get_default_latex_context_db())
    return frozenset(spec.macroname for table in tables for spec in table.iter_macro_specs())
