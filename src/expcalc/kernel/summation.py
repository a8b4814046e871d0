"""Checks that sums of binomials add up to 0 at every point of a cell, from a recurrence and its certificate.

Write G for the total. A recurrence says that m0 G(v) + m1 G(v - s) + m2 G(v - 2s) + ... is 0, where v is the point, s a
step, and the m are polynomials. Where m0 is not 0 and the earlier points are in the cell, induction gives G(v) = 0.
Every other part of the cell is checked afresh. Nothing is divided, and only terms inside a range are ever used.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from expcalc.kernel.cases import Case, cases, require, spend
from expcalc.kernel.coefficient import UNIT, Coefficient, as_index, total
from expcalc.kernel.hypergeometric import INDEX, K, Layout, add_up_to_zero, layout_of
from expcalc.kernel.pieces import Piece, is_index
from expcalc.model.affine import ZERO, Affine, solutions
from expcalc.model.conditions import Conditions


class Recurrence(NamedTuple):
    """In each stretch, the combined summand is the difference of its certificate times its term, from k to k+1."""

    multipliers: tuple[Coefficient, ...]
    certificates: tuple[Coefficient, ...]


class Induction(NamedTuple):
    """`find` gives a recurrence along `step` for a case, or None to have that case checked afresh."""

    step: Mapping[str, int]
    find: Callable[[Case], Recurrence | None]


class Remainders(NamedTuple):
    """Take each remainder of the parameter `name` on division by `modulus` by itself."""

    name: str
    modulus: int


Plan = Callable[[list[Piece], Conditions], Induction | Remainders]


def require_zero(pieces: Sequence[Piece], cell: Conditions, plan: Plan) -> None:
    """Refuses unless `pieces` add up to 0 at every point of `cell`. The plan is not trusted."""
    spend(10)
    if values := solutions(x for x in cell.inequalities if cell.implies(-x)):
        return require_zero([piece.substitute(values) for piece in pieces], cell.substitute(values), plan)
    live = [piece for piece in pieces if piece.cell.meets(cell)]
    chosen = plan(live, cell)
    if isinstance(chosen, Remainders):
        require(chosen.modulus >= 1 and _is_parameter(chosen.name), "only a parameter has remainders to take")
        for values in ({chosen.name: Affine.of(chosen.name) * chosen.modulus + k} for k in range(chosen.modulus)):
            if cell.substitute(values).feasible:
                require_zero([piece.substitute(values) for piece in live], cell.substitute(values), plan)
        return None
    require(all(map(_is_parameter, chosen.step)), "only parameters can take a step")
    descends = any(x.substitute(moved_back(chosen.step, 1)).constant < x.constant for x in cell.inequalities)
    require(descends or not chosen.step, "the step could be taken back for ever")
    for part, is_done in cases(cell, partial(_follows, live, cell, chosen)):
        if not is_done:
            require_zero(live, part, plan)
    return None


def moved_back(step: Mapping[str, int], times: int) -> dict[str, Affine]:
    return {name: Affine.of(name) - times * size for name, size in step.items()}


def earlier_layout(
    case: Case, pieces: Sequence[Piece], cell: Conditions, step: Mapping[str, int], count: int
) -> Layout | None:
    """The total at `count` points, from this one backwards. None if one of them is not in `cell`."""
    points = [moved_back(step, times) for times in range(count)]
    if not all(case.holds(x.substitute(point)) for point in points for x in cell.inequalities):
        return None
    return layout_of(case, [[piece.substitute(point) for piece in pieces] for point in points])


def _follows(pieces: list[Piece], cell: Conditions, induction: Induction, case: Case) -> bool:
    """Whether the total is 0 in this case, given that it is at the earlier points of `cell`."""
    if (recurrence := induction.find(case)) is None:
        return False
    multipliers, certificates = recurrence
    require(len(multipliers) == 1 or (multipliers and induction.step), "a recurrence needs a step")
    require(not any(is_index(x) for m in multipliers for x in m.variables), "a multiplier holds an index")
    layout = earlier_layout(case, pieces, cell, induction.step, len(multipliers))
    if layout is None or not _is_nonzero(case, multipliers[0]):
        return False
    require(len(certificates) == len(layout.stretches), "each sum needs a certificate")
    rest = [summand.times(m) for m, singles in zip(multipliers, layout.singles, strict=True) for summand in singles]
    for stretch, certificate in zip(layout.stretches, certificates, strict=True):
        summand = total(m * polynomial for m, polynomial in zip(multipliers, stretch.polynomials, strict=True))
        if certificate or not summand.vanishes():
            following, current = stretch.ratio
            difference = certificate.substitute({INDEX: K + 1}) * following - certificate * current
            require((difference - summand * current).vanishes(), "the certificate does not telescope")
            # All terms but the last telescope, so the term just past the range is never needed.
            rest.append(stretch.term.times(certificate + summand).at(stretch.last))
            rest.append(stretch.term.times(-certificate).at(stretch.first))
    require(add_up_to_zero(rest), "the boundary terms do not cancel")
    return True


def _is_nonzero(case: Case, multiplier: Coefficient) -> bool:
    """Whether, at each point of the case, it is not 0 as a polynomial in p. One of its coefficients must show that."""
    require(not multiplier.vanishes(), "the first multiplier is 0")
    for factor, _ in multiplier.in_p().factored():
        plainest = min(factor.by_powers("p").values(), key=lambda c: sum(map(c.degree, c.variables)))
        for part, _ in plainest.factored():
            if (index := as_index(part.monomials())) is not None:
                if case.eq(index, ZERO):
                    return False
            else:
                is_signed = any(Piece(case.cell, part * sign).is_positive() for sign in (UNIT, -UNIT))
                require(is_signed, "the first multiplier may be 0")
    return True


def _is_parameter(name: str) -> bool:
    return not is_index(name) and name not in ("p", "q")
