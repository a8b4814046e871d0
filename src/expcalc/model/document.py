"""A file of definitions and theorems."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

from expcalc.base.errors import Place
from expcalc.model.conditions import Comparison, Conditions
from expcalc.model.filters import Filter, NamedFilter
from expcalc.model.layers import DEFAULT_SOURCE, NamedLayer, Source
from expcalc.model.schemes import Scheme
from expcalc.model.terms import Let, Term

Relation = Literal["=", "<=", ">="]
Side = Term | Filter


@dataclass(frozen=True)
class Step:
    """One link of a chain: a relation, the next expression, and the reasons given for it.

    `relation right by reasons`, placed at its relation sign. `induction on n` is kept apart from `reasons`.
    """

    relation: Relation
    right: Side
    reasons: tuple[str, ...] = ()
    induction: str | None = None
    place: Place | None = field(default=None, compare=False)
    shared: bool = field(default=False, compare=False)  # its reasons were given for several steps at once

    @property
    def cited(self) -> tuple[str, ...]:
        """All that follows `by`, as it is written."""
        return (f"induction on {self.induction}", *self.reasons) if self.induction else self.reasons


@dataclass(frozen=True)
class Theorem:
    """A named claim with its proof, which is a chain of steps.

    `also` holds any further chains, and `given` the conditions of the `param`s above it.
    """

    name: str
    first: Side
    steps: tuple[Step, ...]
    where: tuple[Comparison, ...] = ()
    given: tuple[Comparison, ...] = ()
    place: Place | None = field(default=None, compare=False)
    also: tuple[Theorem, ...] = ()
    assumed: tuple[Comparison, ...] = ()  # those of `where` that a paper does not state
    assumes_iid: bool = False  # the paper does not say that its source is i.i.d.

    @property
    def claims(self) -> tuple[Theorem, ...]:
        """Each chain by itself."""
        return (replace(self, also=()), *self.also) if self.also else (self,)

    @property
    def sides(self) -> tuple[Side, ...]:
        """Those of the first chain."""
        return (self.first, *(step.right for step in self.steps))

    @property
    def all_sides(self) -> tuple[Side, ...]:
        return tuple(side for claim in self.claims for side in claim.sides)

    @property
    def conditions(self) -> Conditions:
        return Conditions.of(self.given + self.where)


@dataclass(frozen=True)
class Params:
    """A `param` statement: the names that it brings in, and its conditions. `n in 1..6` is `1 <= n <= 6`."""

    names: tuple[str, ...]
    comparisons: tuple[Comparison, ...]


@dataclass(frozen=True)
class Import:
    """An `import` statement, with the document that it brings in.

    `path` is as it is written. A file that is imported twice gives the same `document` object.
    """

    path: str
    document: Document


Definition = NamedLayer | NamedFilter | Let
Statement = Params | Source | Definition | Scheme | Theorem | Import


@dataclass(frozen=True)
class Notice:
    """Something to tell the author about a place in a file."""

    place: Place
    message: str
    hint: str | None = None
    is_intended: bool = False  # the author asked for what it reports


@dataclass(frozen=True)
class Document:
    """The statements of one file, in order, and the warnings from reading it.

    A paper also has displays that could not be read, in `unchecked`, and ones that are `definitions`.
    """

    statements: tuple[Statement, ...] = ()
    file: str = field(default="<text>", compare=False)
    warnings: tuple[Notice, ...] = field(default=(), compare=False)
    unchecked: tuple[Notice, ...] = field(default=(), compare=False)
    definitions: tuple[Notice, ...] = field(default=(), compare=False)
    is_paper: bool = field(default=False, compare=False)

    @property
    def source(self) -> Source:
        return next((s for s in self.statements if isinstance(s, Source)), DEFAULT_SOURCE)

    @property
    def params(self) -> tuple[str, ...]:
        return tuple(name for s in self.statements if isinstance(s, Params) for name in s.names)

    @property
    def comparisons(self) -> tuple[Comparison, ...]:
        return tuple(c for s in self.statements if isinstance(s, Params) for c in s.comparisons)

    @property
    def theorems(self) -> tuple[Theorem, ...]:
        return tuple(s for s in self.statements if isinstance(s, Theorem))
