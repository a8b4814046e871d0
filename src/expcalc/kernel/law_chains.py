"""Checks a chain of filters, each of which is at most the next by one law. Every filter is increasing, so a law
S <= T gives A S B <= A T B."""

from __future__ import annotations

from typing import NamedTuple

from expcalc.kernel.cases import Case, Refused, cases, require
from expcalc.kernel.citation_moves import Instance
from expcalc.kernel.filters_to_forms import Definitions, Instantiation, filtered
from expcalc.kernel.forms import IID, Block, compare_forms
from expcalc.kernel.goals import fixed_values
from expcalc.kernel.moves import Setting
from expcalc.kernel.pieces import Piece
from expcalc.model.conditions import Conditions
from expcalc.model.filters import Filter
from expcalc.model.validity import require_valid

Cascade = list[tuple[Filter, Instantiation]]  # in the order applied


class Link(NamedTuple):
    """`outer S inner <= outer T inner`, where `instance` says that S <= T or S = T."""

    outer: Filter
    instance: Instance
    inner: Filter


class LawChain(NamedTuple):
    """Where one link ends the next begins, once `definitions` are applied."""

    links: tuple[Link, ...]
    definitions: Definitions

    def check(self, lesser: Filter, greater: Filter, cell: Conditions, setting: Setting) -> None:
        """Refuses unless this shows that `lesser <= greater` on all of `cell`."""
        plain = Instantiation()
        reached: Cascade = [(lesser, plain)]
        for outer, instance, inner in self.links:
            old, new, sign = instance.sides(Piece(cell), setting)
            if not (isinstance(old, Filter) and isinstance(new, Filter)):
                raise Refused("a link needs a fact about filters")
            require(sign * (-1 if instance.reading.dual else 1) <= 0, "a link of the chain points downwards")
            require_valid(cell, outer, inner)
            self._require_same(reached, [(inner, plain), (old, instance.reading), (outer, plain)], cell)
            reached = [(inner, plain), (new, instance.reading), (outer, plain)]
        self._require_same(reached, [(greater, plain)], cell)

    def _require_same(self, one: Cascade, other: Cascade, cell: Conditions) -> None:
        fixed = fixed_values(cell)

        def output(case: Case, cascade: Cascade) -> Block:
            site = IID.origin
            for stage, reading in cascade:
                values = {**fixed, **{name: value.substitute(fixed) for name, value in reading.values.items()}}
                site = filtered(case, stage, site, Instantiation(values, dual=reading.dual))
            return site.through([self.definitions.apply(case, site.layer)])[0]

        def is_same(case: Case) -> bool:
            a, b = output(case, one), output(case, other)
            return not compare_forms(case, a.layer, b.layer) and case.eq(a.first, b.first) and case.eq(a.row, b.row)

        require(all(same for _, same in cases(cell, is_same)), "the links of the chain do not meet")
