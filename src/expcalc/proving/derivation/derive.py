"""`derive` and `rewrite`: rewriting one term, with a theorem for each case of the parameters."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from expcalc.base.advice import more_effort, rules_listing
from expcalc.base.errors import BudgetError, ExpcalcError
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.kernel.cases import Refused, cases, remembering, spending
from expcalc.kernel.claims import Claim
from expcalc.kernel.facts import values_of
from expcalc.kernel.forms import STATIONARY
from expcalc.kernel.formulas import with_formulas
from expcalc.kernel.goals import Goal, fixed_values
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Document, Params, Step, Theorem
from expcalc.model.filters import Filter
from expcalc.model.reasons import BUILTIN_REASONS, RESERVED
from expcalc.model.terms import Phi, Term, events_in, number, substitute
from expcalc.proving.checking.closed_sums import writings
from expcalc.proving.checking.document import Checker, check_document
from expcalc.proving.checking.formulas_first import FormulasFirst, subjects_in
from expcalc.proving.checking.merge_cases import MAX_CASES, results
from expcalc.proving.checking.recurrences import RunSequence, towards_formula
from expcalc.proving.derivation.name_layers import document_of
from expcalc.proving.derivation.trail_to_steps import Chain, Line, lines_of
from expcalc.proving.laws.rewrites import without_needless_stage
from expcalc.proving.readback.conditions import comparisons, thinness
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import Reasons, hiding
from expcalc.proving.report import Derivation
from expcalc.proving.rules import rules, rules_for
from expcalc.proving.search.attempt import Aim, Attempt
from expcalc.proving.search.choices import Choices, variations
from expcalc.proving.search.plan import run
from expcalc.proving.search.retries import FIRST_ATTEMPT, Search, budget_for
from expcalc.syntax.words.numbered_results import paper_name_hint
from expcalc.syntax.write.polynomial_term import polynomial_term
from expcalc.syntax.write.text import text

MAX_LEFT_PIECES = 60
BEFORE_SIMPLIFYING = 6_000  # units of work on a cascade as it stands, if it has a needless stage


def derive(term: Term, context: Document) -> Derivation:
    """The checked rewriting of `term` to a formula free of events, or as far as the rules go."""
    with deep_recursion(), remembering(), rules_for(Document()), hiding(x.name for x in context.theorems):
        claim = Claim(term, "=", number(0), Conditions.of(context.comparisons))
        chains = _chains(claim, context)
        document = _document(context, claim, chains)
    if check_document(document).verdict != "proved":
        raise _unconfirmed()
    lemmas = tuple(dict.fromkeys(x.theorem.name for chain in chains for x in chain.sequences))
    return Derivation(document, tuple(map(text, events_in(*(x.sides[-1] for x in document.theorems)))), lemmas)


def _chains(claim: Claim, context: Document) -> list[Chain]:
    if chains := _through_formulas(claim, context) or _closed(claim, context):
        return chains
    points = []
    with suppress(ExpcalcError):
        points = values_of(claim, claim.parameters) if context.source.iid else []
    if 1 < len(points) <= MAX_CASES:
        return [x for point in points for x in _chains(claim.under(claim.conditions.fixing(point)), context)]
    try:
        return _as_far_as_possible(claim, context)
    except Refused as error:
        raise BudgetError(f"the rules do not apply: {error.message}") from None


def _through_formulas(claim: Claim, context: Document) -> list[Chain] | None:
    """With a first step that puts in formulas for derivatives, orders and the like."""
    if not (claim.parameters and subjects_in(claim.left)):
        return None
    chains: list[Chain] = []
    with suppress(ExpcalcError):
        search = FormulasFirst(Reasons.every_rule(), True, subjects_in(claim.left))
        for part, formulas in search.cases(claim):
            plain = with_formulas(part, formulas)
            for chain in _to_formulas(plain.under(part.conditions), context) or _as_far_as_possible(plain, context):
                chain.cell = chain.cell.plus(*part.conditions.inequalities)
                chain.begin_with(_term(claim), tuple(search.used))
                chains.append(chain)
        return chains
    return None


def _closed(claim: Claim, context: Document) -> list[Chain] | None:
    """A needless stage can use up the whole budget, so the shorter cascade is tried before most of that is spent."""
    found = without_needless_stage(claim.left.filter, claim.conditions) if isinstance(claim.left, Phi) else None
    early = found and (_to_formulas(claim, context, BEFORE_SIMPLIFYING) or _simplified(claim, context, *found))
    return early or _to_formulas(claim, context)


def _to_formulas(claim: Claim, context: Document, units: int = FIRST_ATTEMPT) -> list[Chain] | None:
    """None unless every event goes, or else reaches a stationary source."""
    with suppress(ExpcalcError):
        presenter = Presenter(claim, context, stagewise=True)
        with spending(budget_for(claim, FIRST_ATTEMPT)):
            start = Goal.start(claim)
        attempt, sequences = towards_formula(start, Reasons.every_rule(), presenter, units)
        left = [x for piece in attempt.goal.pieces for x in piece.factors if x.kind not in ("binomial", "call")]
        for pieces in writings(attempt.goal.pieces) if all(x.inputs == [STATIONARY] for x in left) else ():
            with suppress(ExpcalcError):
                found = results(claim, pieces, presenter, final=True)
                return [_chain(claim, presenter, lines_of(start, attempt.trail), *x, sequences) for x in found]
    return None


def _simplified(claim: Claim, context: Document, shorter: Filter, needs: list[Affine]) -> list[Chain] | None:
    """With a first step that takes a needless stage out of a cascade, where `needs` are at least 0."""
    chains: list[Chain] = []
    for cell, applies in cases(claim.conditions, lambda case: all(map(case.holds, needs))):
        own = _to_formulas(Claim(Phi(shorter) if applies else claim.left, "=", claim.right, cell), context)
        if not own:
            return None
        for chain in own if applies else ():
            chain.cell = chain.cell.plus(*cell.inequalities)
            chain.begin_with(_term(claim), ("pointwise",))
        chains += own
    return chains if len({x.scheme for c in chains for x in c.sequences}) == len(_sequences(chains)) else None


def _sequences(chains: Sequence[Chain]) -> list[RunSequence]:
    return list({x.theorem.name: x for chain in chains for x in chain.sequences}.values())


def _as_far_as_possible(claim: Claim, context: Document) -> list[Chain]:
    """The paper's way down as far as it leads. Where the parameters are numbers, evaluation does the rest."""
    term, presenter = _term(claim), Presenter(claim, context, stagewise=True)
    values = {name: int(value) for name, value in fixed_values(claim.conditions).items()}
    is_numeric = term.variables <= values.keys() and presenter.layers.source.iid
    if is_numeric and subjects_in(term):
        chain = Chain(term, claim.conditions, presenter, [])
        chain.end_by_computing(polynomial_term(evaluate(substitute(term, values))))
        return [chain]
    lines, goal = _lines(claim, Aim.PROGRESS)
    if is_numeric:
        chain = Chain(term, claim.conditions, presenter, lines)
        chain.end_by_computing(polynomial_term(evaluate(substitute(term, values))))
        return [chain]
    while len(lines) > 1 and len(lines[-1].goal.pieces) > MAX_LEFT_PIECES:
        lines.pop()
    chains = []
    for cell, result in results(claim, (lines[-1].goal if lines else goal).pieces, presenter, final=True):
        # A case with few values may close where the wide one does not.
        narrow = claim.under(cell)
        closed = _to_formulas(narrow, context) if events_in(result) and narrow != claim and thinness(cell) else None
        chains += closed or [_chain(claim, presenter, lines, cell, result)]
    return chains


def _lines(claim: Claim, aim: Aim) -> tuple[list[Line], Goal]:
    with spending(budget_for(claim, FIRST_ATTEMPT)):
        start = Goal.start(claim)
        attempt = Attempt(start, Reasons.every_rule(), Choices(), aim)
        with suppress(BudgetError):
            run(attempt)
    return lines_of(start, attempt.trail), attempt.goal


def _chain(
    claim: Claim,
    presenter: Presenter,
    lines: list[Line],
    cell: Conditions,
    result: Term,
    sequences: Sequence[RunSequence] = (),
) -> Chain:
    chain = Chain(_term(claim), cell, presenter, lines, sequences)
    if not (chain.end_in(result, ()) or chain.end_in(result, sorted(Reasons.every_rule().names))):
        raise _unconfirmed()
    return chain


def _unconfirmed() -> BudgetError:
    return BudgetError("the checker could not confirm the rewriting", hint=more_effort())


def rewrite(term: Term, reasons: Sequence[str], context: Document) -> Derivation:
    """`term` after the named rules and theorems, applied wherever they apply."""
    checker = Checker()
    if not RESERVED.issuperset(reasons):
        checker.check(context)
    for name in reasons:
        if name in BUILTIN_REASONS and name not in checker.proved and not BUILTIN_REASONS[name].rewrites:
            raise ExpcalcError(f"{name} is not a rule for rewriting", hint=rules_listing())
        if name not in (*BUILTIN_REASONS, *rules().claims, *checker.proved):
            known = any(report.theorem.name == name for report in checker.reports)
            message = f"the theorem {name} is not proved" if known else f"there is no rule or theorem {name!r}"
            raise ExpcalcError(message, hint=paper_name_hint(name) or rules_listing())
    with deep_recursion(), remembering(), rules_for(Document()), hiding(x.name for x in context.theorems):
        claim = Claim(term, "=", number(0), Conditions.of(context.comparisons))
        presenter = Presenter(claim, context)
        laws = {name: claims for name, claims in rules().claims.items() if name not in rules().lemmas}
        cited = Reasons.cited(reasons, laws | checker.proved)
        found = results(claim, _rewritten(claim, cited).pieces, presenter, final=False)
        for cell, result in found:
            searches = [Search(Claim(term, "=", result, cell), x) for x in (cited, Reasons.every_rule(cited.theorems))]
            if not any(search.first() or search.retry() for search in searches):
                raise _unconfirmed()
        theorems = [
            Theorem(
                f"case_{k}",
                term,
                (Step("=", result, tuple(reasons)),),
                comparisons(cell, claim.conditions),
                context.comparisons,
            )
            for k, (cell, result) in enumerate(found, 1)
        ]
    return Derivation(Document((*context.statements, *theorems), context.file))


def _rewritten(claim: Claim, reasons: Reasons) -> Goal:
    """The usual direction of each rule or, if that changes nothing, the first other one that does."""
    with spending(budget_for(claim, FIRST_ATTEMPT)):
        start, first = Goal.start(claim), Choices()
        attempt = run(Attempt(start, reasons, first, Aim.REWRITE))
        for choices in variations(first):
            if attempt.trail or len(choices.changed) > 1:
                break
            attempt = run(Attempt(start, reasons, choices, Aim.REWRITE))
    return attempt.goal


def _term(claim: Claim) -> Term:
    if not isinstance(claim.left, Term):
        raise ExpcalcError("a filter cannot be rewritten", hint="write phi(...) of it")
    return claim.left


def _document(context: Document, claim: Claim, chains: list[Chain]) -> Document:
    taken = chains[0].presenter.taken
    names = ["derived"] if len(chains) == 1 else [f"case_{k + 1}" for k in range(len(chains))]
    theorems = [
        Theorem(
            name + "_" * (name in taken),
            _term(claim),
            chain.steps(),
            comparisons(chain.cell, claim.conditions),
            context.comparisons,
        )
        for name, chain in zip(names, chains, strict=True)
    ]
    sequences = _sequences(chains)
    lemmas = [x.theorem for x in sequences]
    letters = tuple(dict.fromkeys(x.letter for x in sequences))
    if letters:
        params = Params(letters, tuple(Comparison((Affine.of(x), ZERO), (">=",)) for x in letters))
        context = Document((*context.statements, params, *(x.scheme for x in sequences)))
        theorems = [replace(theorem, given=context.comparisons) for theorem in (*lemmas, *theorems)]
    return document_of(theorems, context, taken)
