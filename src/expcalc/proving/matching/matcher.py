"""Finding where a lemma or theorem applies, and at which values. The kernel checks what is found."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import permutations

from expcalc.kernel.cases import Case
from expcalc.kernel.citation_moves import Cite, Exclude, Instance, Replace
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import Coefficient
from expcalc.kernel.filters_to_forms import Instantiation
from expcalc.kernel.forms import STATIONARY, Form
from expcalc.kernel.kinds import rises_with_layers
from expcalc.kernel.moves import Move
from expcalc.kernel.pieces import Piece
from expcalc.model.affine import ZERO, Affine
from expcalc.model.conditions import Conditions
from expcalc.model.filters import Filter
from expcalc.model.node import walk
from expcalc.proving.matching.patterns import Use, is_unknown, patterns, unknown
from expcalc.proving.rules import Known

X, ROW = Affine.of("?#x"), Affine.of("?#row")  # where an event lies inside a longer one


@dataclass(frozen=True)
class Miss:
    """A near miss: a fact fitted a piece on `cell` at `values`, but its conditions do not hold on all of the cell."""

    known: Known
    values: tuple[tuple[str, Affine], ...]
    cell: Conditions


@dataclass
class Fit:
    """Collects the equations and inequalities under which a pattern is a given form.

    `wishes` are preferred equations: they fix only the unknowns that `equations` leave free.
    """

    equations: list[Affine] = field(default_factory=list)
    inequalities: list[Affine] = field(default_factory=list)
    wishes: list[Affine] = field(default_factory=list)
    layers: dict[Form, Form] = field(default_factory=dict)

    def form(self, pattern: Form, target: Form) -> bool:
        pending = [(pattern, target)]
        while pending:
            pattern, target = pending.pop()
            if pattern in self.layers or pattern is STATIONARY:
                if self.layers.setdefault(pattern, target) is not target:
                    return False
                continue
            sizes = [(x.kind, x.scheme, len(x.numbers), [block.high for block in x.blocks]) for x in (pattern, target)]
            if sizes[0] != sizes[1]:
                return False
            self.layers[pattern] = target
            self.equations += [a - b for a, b in zip(pattern.numbers, target.numbers, strict=True)]
            for a, b in zip(pattern.blocks, target.blocks, strict=True):
                self.equations += [a.row - b.row, a.first - b.first, a.last - b.last]
                pending.append((a.layer, b.layer))
        return True

    def inside(self, pattern: Form, target: Form, start: int) -> bool:
        """The blocks of `pattern` are those of `target` from `start` on, of which the outer two may be longer."""
        pairs = list(zip(pattern.blocks, target.blocks[start:], strict=False))
        if any(a.high != b.high for a, b in pairs) or not all(self.form(a.layer, b.layer) for a, b in pairs):
            return False
        x = X + pairs[0][1].last
        ends = [end for a, b in pairs for end in (a.first + x - b.first, b.last - a.last - x)]
        self.equations += ends[1:-1] + [a.row + ROW - b.row for a, b in pairs]
        self.inequalities = self.wishes = [ends[0], ends[-1]]
        return True


def solved(equations: Sequence[Affine], cell: Conditions, values: dict[str, Affine]) -> dict[str, Affine]:
    """`values`, with the unknowns that `equations` give in integers."""
    progress = True
    while progress:
        progress = False
        for equation in (x.substitute(values) for x in equations if x.linear):
            names = [name for name, _ in equation.linear if is_unknown(name)]
            found = next(((x, value) for x in names if (value := equation.solve(x)) is not None), None)
            if found is None and len(names) == 1:
                rest = equation.substitute({names[0]: 0})
                only = cell.span(rest)
                if only and len(only) == 1 and (value := (equation - rest + only[0]).solve(names[0])) is not None:
                    found = names[0], value
            if found:
                values = {name: value.substitute(dict([found])) for name, value in values.items()} | dict([found])
                progress = True
                break
    return values


@dataclass
class Matcher:
    """A tactic that applies `known`, read in one of the ways in `uses`, to factors that `wanted` accepts."""

    known: Known
    uses: Sequence[Use]
    goal: Claim
    induction: str | None = None
    wanted: Callable[[Form], bool] = lambda factor: True
    may_order: bool = True
    misses: dict[Miss, None] = field(default_factory=dict)
    used_dual: bool = False
    used_order: bool = False

    def __post_init__(self) -> None:
        self._hopeless: set[Hashable] = set()
        self._patterns = [(use, pattern) for use in self.uses for pattern in patterns(self.known.claim, use)]

    def __call__(self, case: Case, piece: Piece) -> Move | None:
        positions = [at for at, factor in enumerate(piece.factors) if self.wanted(factor)]
        for use, pattern in self._patterns if positions else ():
            if use.sign(self.known.claim) and not self.goal.sign:
                continue
            if isinstance(self.known.claim.left, Filter):
                moves = self._replacements(case, piece, positions, use, pattern)
            elif use.excludes(self.known.claim):
                moves = self._exclusions(case, piece, positions, use, pattern)
            else:
                moves = self._citations(case, piece, positions, use, pattern)
            for move in moves:
                self.used_dual |= use.dual
                return move
        return None

    def _citations(self, case: Case, piece: Piece, positions: list[int], use: Use, pattern: Piece) -> Iterator[Move]:
        for matched in permutations(positions[:12], len(pattern.factors)):
            fit = Fit(wishes=[exponent - piece.exponent(base) for base, exponent in pattern.powers])
            if not all(fit.form(a, piece.factors[at]) for a, at in zip(pattern.factors, matched, strict=True)):
                continue
            if (values := self._values(case, fit, pattern)) is None:
                continue
            divisor = pattern.coefficient.substitute(values)
            if divisor and (quotient := piece.coefficient.over(divisor)):
                multiplier = piece.without(*matched)._replace(cell=case.cell, coefficient=quotient)
                for base, exponent in pattern.powers:
                    multiplier = multiplier.raised(base, -exponent.substitute(values))
                sign = use.sign(self.known.claim)
                if not sign or multiplier.scaled(Coefficient.of(sign)).is_nonnegative():
                    yield Cite(self._instance(use, fit, values), matched, multiplier.coefficient, multiplier.powers)

    def _exclusions(self, case: Case, piece: Piece, positions: list[int], use: Use, pattern: Piece) -> Iterator[Move]:
        event = pattern.factors[0]
        for at in positions:
            target = piece.factors[at]
            for start in range(len(target.blocks) - len(event.blocks) + 1 if target.kind == "event" else 0):
                fit = Fit()
                if fit.inside(event, target, start) and (values := self._values(case, fit, pattern)) is not None:
                    yield Exclude(
                        self._instance(use, fit, values),
                        at,
                        X.substitute(values) + target.blocks[start].last,
                        ROW.substitute(values),
                    )

    def _replacements(self, case: Case, piece: Piece, positions: list[int], use: Use, pattern: Piece) -> Iterator[Move]:
        sign = use.sign(self.known.claim) * (-1 if use.dual else 1)
        for at in positions:
            factor = piece.factors[at]
            rises = rises_with_layers(factor.kind, {block.high for block in factor.blocks})
            ordering = bool(sign) and factor.kind != "output"
            if sign:
                falls = piece.without(at).within(case.cell).scaled(Coefficient.of(sign if rises else -sign))
                if rises is None or not falls.is_nonnegative() or (ordering and not self.may_order):
                    continue
            for layer in reversed(list(walk(*factor.children))):
                fit = Fit()
                fits = isinstance(layer, Form) and fit.form(pattern.factors[0], layer)
                if fits and (values := self._values(case, fit, pattern)) is not None:
                    self.used_order |= ordering
                    yield Replace(self._instance(use, fit, values), at)

    def _values(self, case: Case, fit: Fit, pattern: Piece) -> dict[str, Affine] | None:
        """Values of the unknowns at which the pattern fits, in the part of the case where it does."""
        if any(x.constant and not x.linear for x in fit.equations):
            return None
        question = pattern.cell, case.cell, *fit.equations, None, *fit.wishes
        if question in self._hopeless:
            return None
        cell = case.cell
        values = self._solve(case, fit, pattern)
        if values is None and case.cell is cell:
            self._hopeless.add(question)
        return values

    def _solve(self, case: Case, fit: Fit, pattern: Piece) -> dict[str, Affine] | None:
        claim = self.known.claim
        names = claim.variables
        values = solved(fit.equations + pattern.cell.equations(), case.cell, {})
        if any(is_unknown(name) for x in fit.equations for name in x.substitute(values).variables):
            return None
        # A parameter that the pattern does not fix is the goal's own of that name, or else as small as it may be.
        same = [Affine.of(unknown(name)) - Affine.of(name) for name in names if name in self.goal.parameters]
        values = solved(fit.wishes + same, case.cell, values)
        for name in map(unknown, names):
            if name not in values:
                least = pattern.cell.substitute(values).least(Affine.of(name))
                values = solved([Affine.of(name) - (least or 0)], case.cell, values)
        equations = [x.substitute(values) for x in fit.equations]
        shape = [*equations, *(-x for x in equations), *(x.substitute(values) for x in fit.inequalities)]
        shape = [x for x in shape if x != ZERO]
        fitting = case.cell.plus(*shape)
        if not fitting.feasible:
            return None
        given = {name: values[unknown(name)] for name in names}
        needed = shape + [x.substitute(values) for x in pattern.cell.inequalities]
        if self.known.fact is None and self.induction in given:
            needed.append(Affine.of(self.induction) - given[self.induction] - 1)
        elif not fitting.lies_in(claim.conditions.substitute(given)):
            self.misses[Miss(self.known, tuple(given.items()), fitting)] = None
        return values if case.cell.plus(*needed).feasible and all(map(case.holds, needed)) else None

    def _instance(self, use: Use, fit: Fit, values: dict[str, Affine]) -> Instance:
        given = {name: values[unknown(name)] for name in self.known.claim.variables}
        reading = Instantiation(given, fit.layers.get(STATIONARY, STATIONARY), use.dual)
        return Instance(self.known.fact, reading, use.backwards, use.definitions)
