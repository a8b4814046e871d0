"""Defines the chance of a long run as a sequence in p and q, and proves that it is one."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from typing import NamedTuple

from flint import nmod_mat

from expcalc.base.errors import BudgetError
from expcalc.base.limits import Budget
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.kernel.cases import Case, cases, spending
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import UNIT, Coefficient
from expcalc.kernel.distant_moves import defined
from expcalc.kernel.forms import Form
from expcalc.kernel.goals import Goal
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.document import Step, Theorem
from expcalc.model.schemes import Clause, Scheme
from expcalc.model.terms import Call, P, Q, Term, add, index_term, mul, neg, number, power, substitute
from expcalc.proving.readback.coefficients import shortest_terms
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import Reasons
from expcalc.proving.rules import Known
from expcalc.proving.search.attempt import Aim, Attempt, Reached
from expcalc.proving.search.choices import Choices
from expcalc.proving.search.long_runs import automaton_for, has_no_formula
from expcalc.proving.search.plan import run
from expcalc.proving.search.retries import FIRST_ATTEMPT, Search, budget_for
from expcalc.proving.search.telescoping import solution_of
from expcalc.syntax.write.polynomial_term import polynomial_term

MAX_ORDER = 24
MAX_SEQUENCES = 4
SOLVING = 100_000  # units of work on finding one recurrence
PRIME, TRIAL_P = 2**61 - 1, 3**37


class RunSequence(NamedTuple):
    """A scheme, and the theorem that it is the chance of a run of `letter` sites."""

    scheme: Scheme
    letter: str
    theorem: Theorem
    known: Known


def towards_formula(
    start: Goal, reasons: Reasons, presenter: Presenter, units: int = FIRST_ATTEMPT
) -> tuple[Attempt, list[RunSequence]]:
    """Rewrites `start` as far as it goes. Each long run on the way becomes a sequence, whose theorem is then cited."""
    found: dict[tuple[Form, bool], RunSequence] = {}

    def is_new(event: Form, cell: Conditions) -> bool:
        return has_no_formula(event, cell) and (event.inputs[0], event.blocks[0].high) not in found

    while True:
        theorems = (*(x.known for x in found.values()), *reasons.theorems)
        attempt = Attempt(start, replace(reasons, theorems=theorems), Choices(), Aim.FORMULA)
        attempt.stops_at = is_new if len(found) < MAX_SEQUENCES else lambda event, cell: False
        try:
            with spending(budget_for(start.claim, units)), suppress(BudgetError):
                run(attempt)
            return attempt, list(found.values())
        except Reached as reached:
            sequence = _sequence_for(reached.event, start.claim, presenter)
            found[reached.event.inputs[0], reached.event.blocks[0].high] = sequence
            presenter.taken |= {sequence.scheme.name, sequence.theorem.name, sequence.letter}


def _sequence_for(long_run: Form, claim: Claim, presenter: Presenter) -> RunSequence:
    """`long_run` is a long run in the rewriting of `claim`."""
    taken = presenter.taken
    name, letter = (next(x for x in _names(letters) if x not in taken) for letters in ("hgfs", "kmji"))
    k, (block,) = Affine.of(letter), long_run.blocks
    event = presenter.layers.factor(Form("event", (), (block.between(ZERO, k - 1),)))
    clauses = _over_a_window(long_run, k) if block.layer.variables else _over_a_small_filter(long_run, k, event)
    scheme = Scheme("let", name, tuple(clauses))
    step = Step("=", scheme.call(k), (), letter)
    where = tuple(Comparison((x, ZERO), (">=",)) for x in claim.conditions.inequalities)
    wanted = Claim(event, "=", step.right, Conditions.of(where).plus(k))
    search = Search(wanted, Reasons(frozenset(["definition", "independence", "split", "unfold"]), (), letter))
    if not (search.first() or search.persist()):
        raise BudgetError("the checker could not confirm a recurrence")
    step = Step("=", step.right, tuple(x for x in sorted(search.reasons.names) if x in search.used), letter)
    where_needed = tuple(x for x in where if not Conditions.of(presenter.given).implies(x.sides[0]))
    theorem = Theorem(next(x for x in _names([f"run_{name}"]) if x not in taken), event, (step,), where_needed)
    return RunSequence(scheme, letter, theorem, Known(theorem.name, wanted, search.fact))


def _names(first: Collection[str]) -> Iterator[str]:
    return chain(first, (f"{next(iter(first))}{k}" for k in count(1)))


def _over_a_window(long_run: Form, k: Affine) -> list[Clause]:
    """The run first ends where the source has one site of its colour, and then a whole window of the other."""
    reach = long_run.inputs[0].blocks[0].last
    own, other = (P, Q) if long_run.blocks[0].high else (Q, P)
    window = power(own, reach + 1)
    short = add(number(1), neg(window), neg(mul(index_term(k - 1), window, other)))
    long = add(Call(None, (k - 1,)), neg(mul(window, other, Call(None, (k - reach - 2,)))))
    return [Clause((ZERO,), number(1)), Clause((k,), short, (Comparison((k, reach + 1), ("<=",)),)), Clause((k,), long)]


def _over_a_small_filter(long_run: Form, k: Affine, event: Term) -> list[Clause]:
    """The shortest recurrence that the weights of the filter's states obey, and the values before it holds."""
    with spending(Budget(SOLVING, "units of work for a recurrence")):
        ((_, (multipliers, settled)),) = cases(Conditions(), lambda case: _annihilator(case, long_run))
    weights = [add(*shortest_terms(Piece(Conditions(), -c))) for c in multipliers]
    order = len(weights)

    def recurrence(value: Callable[[int], Term]) -> Term:
        return add(*(mul(w, value(back)) for back, w in enumerate(weights, 1) if w is not number(0)))

    chances = [evaluate(substitute(event, {k.linear[0][0]: n})) for n in range(settled + order + 1)]
    first = [polynomial_term(chance) for chance in chances]
    while len(first) > max(order, 1) and evaluate(recurrence(lambda back: first[-1 - back])) == chances[len(first) - 1]:
        first.pop()
    last = Clause((k,), recurrence(lambda back: Call(None, (k - back,))))
    return [*(Clause((Affine(n),), value) for n, value in enumerate(first)), last]


def _annihilator(case: Case, long_run: Form) -> tuple[list[Coefficient], int]:
    """c1, c2, ... for which h(k) + c1 h(k-1) + ... is 0, and the least argument that this may use."""
    automaton, blocks = automaton_for(long_run.inputs), defined(case, long_run.blocks)
    vectors = [[UNIT] * (1 << automaton.width - 1)] if automaton else []
    trials: list[list[int]] = []
    while automaton and len(vectors) < automaton.width + MAX_ORDER:
        vectors.append(automaton.advanced(vectors[-1], blocks))
        if not (late := vectors[automaton.width - 1 :]):
            continue
        trials += map(_at_trial_point, late[len(trials) :])
        # Vectors that are independent at one p are so as polynomials. Otherwise that p shows which states will do.
        echelon, rank = nmod_mat(trials, PRIME).rref()
        if rank < len(late):
            states = [next(k for k in range(len(late[0])) if int(echelon[row, k])) for row in range(rank)]
            if found := solution_of([[vector[k].in_p() for vector in late] for k in states], len(late)):
                multipliers = [c.over(found[-1]) or c * Coefficient.of(0) for c in reversed(found[:-1])]
                return multipliers, automaton.width - 1
    raise BudgetError(f"a recurrence is past the limit of order {MAX_ORDER}")


def _at_trial_point(weights: list[Coefficient]) -> list[int]:
    """Polynomials in p and q with whole coefficients, at one p and modulo a prime."""

    def value(weight: Coefficient) -> int:
        terms = ((int(c), x.get("p", 0), x.get("q", 0)) for x, c in weight.monomials())
        return sum(c * pow(TRIAL_P, a, PRIME) * pow(1 - TRIAL_P, b, PRIME) for c, a, b in terms) % PRIME

    values = {key: value(weight) for key, weight in {weight.key: weight for weight in weights}.items()}
    return [values[weight.key] for weight in weights]
