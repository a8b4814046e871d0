"""Words the messages, notes and hints that explain a step's verdict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby, islice
from textwrap import shorten

from expcalc.base.errors import ExpcalcError
from expcalc.base.limits import Budget
from expcalc.evaluation.compare import Counterexample
from expcalc.kernel.cases import cases, spending
from expcalc.kernel.claims import Claim
from expcalc.kernel.goals import Goal, fixed_values
from expcalc.kernel.pieces import has_index
from expcalc.model.conditions import Conditions, point_text
from expcalc.model.document import Document, Step, Theorem
from expcalc.model.filters import Dual, Filter
from expcalc.model.layers import DEFAULT_SOURCE
from expcalc.model.least_points import Point, least_points
from expcalc.model.node import walk
from expcalc.model.terms import Robustness, number
from expcalc.proving.checking.witness_search import WitnessSearch
from expcalc.proving.matching.matcher import Miss
from expcalc.proving.readback.conditions import described, thinness
from expcalc.proving.readback.pieces import Presenter
from expcalc.proving.reasons import FREE, canonical
from expcalc.proving.report import StepReport, Witness
from expcalc.proving.search.retries import Search
from expcalc.syntax.write.polynomial_term import polynomial_term
from expcalc.syntax.write.text import text

MAX_NOTES = 3  # of one kind
MAX_SHOWN_PIECES = 12
NOTE_BUDGET = 5_000


def scope(theorem: Theorem, values: Mapping[str, int]) -> str:
    """What a verdict on `theorem` covers."""
    free = _parameters(theorem).difference(values)
    conditions = theorem.conditions.substitute(values).projected(free)
    parts = [point_text(values)] if values else []
    if free and theorem.assumed and theorem.assumed == theorem.where:  # the conditions follow, as assumptions
        parts.append(f"every {' and '.join(sorted(free))}")
    elif free:
        unlimited = sorted(free - conditions.variables)
        stated = ", ".join(filter(None, [described(conditions, Conditions()), *unlimited]))
        parts.append(stated if free <= fixed_values(conditions).keys() else f"every {stated}")
    assumed = [str(x) for x in theorem.assumed if any(not side.variables.isdisjoint(free) for side in x.sides)]
    assumed += [f"{DEFAULT_SOURCE.name} i.i.d."] * theorem.assumes_iid
    covered = ["for " + " and ".join(parts)] if parts else []
    return ", ".join([*covered, f"assuming {', '.join(assumed)}"] if assumed else covered)


def _parameters(theorem: Theorem) -> frozenset[str]:
    return frozenset().union(*(side.variables for side in theorem.sides))


def shown(used: Sequence[str]) -> tuple[str, ...]:
    """`arithmetic` is free, so it is named only when it is all that was used."""
    return tuple(name for name in used if name not in FREE) or tuple(used)


def proved(step: Step, claim: Claim, used: Sequence[str], *, hinting: bool) -> StepReport:
    """No `hinting` at values that were set, where a reason may be idle that is needed in general."""
    if not step.cited:
        return StepReport(step, "proved", shown(used), f"proved by {', '.join(shown(used))}")
    if step.shared:
        named = tuple(name for name in step.cited if canonical(name) in used) or shown(used)
        return StepReport(step, "proved", named, f"proved by {', '.join(named)}")
    idle = [name for name in step.cited if hinting and canonical(name) not in (*used, *FREE)]
    # A filter's dual is free, yet `duality` is the natural reason to give for it.
    if "duality" in idle and any(isinstance(node, Dual | Robustness) for node in walk(claim.left, claim.right)):
        idle = [name for name in idle if name != "duality"]
    hints = (f"{', '.join(idle)} {'is' if len(idle) == 1 else 'are'} not needed here",) if idle else ()
    return StepReport(step, "proved", step.cited, f"proved by {', '.join(step.cited)}", hints=hints)


def refuted(
    step: Step, point: Point, found: Counterexample, theorem: Theorem, conditions: Conditions, misses: Iterable[Miss]
) -> StepReport:
    """The witness also gives the theorem's other parameters their least values."""
    values = next(least_points(conditions.fixing(point), sorted(_parameters(theorem))))
    declared = [name for x in theorem.given for side in x.sides for name, _ in side.linear]
    values = {name: values[name] for name in [*declared, *values] if name in values}
    left, right = (text(polynomial_term(side)) for side in (found.left, found.right))
    witness = Witness(values, left, right, None if found.p is None else str(found.p), found.word, found.input)
    message = "this step is false" + (f" at {point_text(values)}" if values else "")
    notes = _side_conditions((miss for miss in misses if _breaks_at(miss, point)), conditions)
    return StepReport(step, "refuted", step.cited, message, tuple(notes), witness=witness)


def left_open(
    step: Step,
    search: Search,
    hunt: WitnessSearch,
    unproved: Sequence[str],
    suggestion: tuple[str, ...],
    document: Document,
) -> StepReport:
    notes: list[str] = []
    hints: list[str] = []
    if "sorry" in step.reasons:
        message = "this step is admitted"
    elif unproved:
        message = (
            f"this step rests on {' and '.join(unproved)}, which {'is' if len(unproved) == 1 else 'are'} not proved"
        )
    elif obstacle := search.obstacle:
        message = f"this step is not decided: {obstacle.message}"
        hints += [obstacle.hint] if obstacle.hint else []
    else:
        message = f"this step does not follow by {', '.join(step.cited)}" if step.cited else "no proof was found"
        notes += _side_conditions(search.misses if step.cited else (), search.claim.conditions)
        notes += (
            _left_over(search.left_over, document) if search.left_over and search.reasons.names != {"compute"} else []
        )
    if suggestion:
        message += f"; it can be proved by {', '.join(suggestion)}"
    notes.append(_tested(hunt))
    return StepReport(step, "open", step.cited, message, tuple(notes), tuple(hints), suggestion=suggestion)


def _tested(hunt: WitnessSearch) -> str:
    names = hunt.claim.parameters
    if not hunt.tested:
        return "no values could be tested" + (f": {hunt.obstacle.message}" if hunt.obstacle else "")
    if not names:
        return "tested: exact evaluation finds it true"
    if len(names) > 1:
        ranges = [f"{x} in {min(p[x] for p in hunt.tested)}..{max(p[x] for p in hunt.tested)}" for x in names]
        return f"tested and true at {len(hunt.tested)} points with {', '.join(ranges)}"
    values = sorted(point[names[0]] for point in hunt.tested)
    runs = [[value for _, value in run] for _, run in groupby(enumerate(values), lambda pair: pair[1] - pair[0])]
    listed = [f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"tested and true at {names[0]} = {', '.join(listed)}"


def _breaks_at(miss: Miss, point: Point) -> bool:
    there = miss.cell.fixing(point)
    return not there.lies_in(miss.known.claim.conditions.substitute(dict(miss.values)))


def _side_conditions(misses: Iterable[Miss], given: Conditions) -> Iterator[str]:
    """One line for each fact that fitted but for its conditions."""
    for miss in islice(
        {miss.known.name: miss for miss in sorted(misses, key=lambda x: -thinness(x.cell))}.values(), MAX_NOTES
    ):
        theorem, values = miss.known.theorem, dict(miss.values)
        if theorem is None:
            continue
        needs = [
            comparison
            for comparison in theorem.where + theorem.given
            if all(side.variables <= values.keys() for side in comparison.sides)
            and not all(miss.cell.implies(x.substitute(values)) for x in comparison.inequalities())
        ]
        mentioned = [name for comparison in needs for side in comparison.sides for name, _ in side.linear]
        here = ", ".join(f"{name} = {values[name]}" for name in dict.fromkeys(mentioned))
        allowed = miss.known.claim.conditions.substitute(values)
        verb = "was checked only for" if set(needs) <= set(miss.known.settings) else "needs"
        line = f"{miss.known.name} {verb} {', '.join(map(str, needs))}, and here {here}"
        if allowed.meets(given) and not any(map(has_index, values.values())):
            line += f", so it holds only for {described(allowed, given)}"
        if needs:
            yield line.replace("#0", "i").replace("#1", "j").replace("#2", "k")


def _left_over(goal: Goal, document: Document) -> list[str]:
    """What is left of the difference, in each case of the parameters."""
    claim: Claim = goal.claim
    if isinstance(claim.left, Filter):
        return []
    pieces = goal.pieces[:MAX_SHOWN_PIECES]
    more = f" + {len(goal.pieces) - len(pieces):,} more terms" if len(goal.pieces) > len(pieces) else ""
    difference = "right - left" if claim.sign < 0 else "left - right"
    notes = []
    with suppress(ExpcalcError), spending(Budget(NOTE_BUDGET, "units of work")):
        found = cases(claim.conditions, partial(Presenter(claim, document).term, pieces))
        for cell, term in sorted(found, key=lambda case: thinness(case[0])):
            if term is not number(0):
                where = described(cell, claim.conditions)
                left = shorten(text(term), 240, placeholder=" ...") + more
                notes.append(f"{f'for {where}, ' if where else ''}what is left of {difference} is {left}")
    return notes[:MAX_NOTES]
