"""`dnf` and `cnf`: a filter as a max of mins, or as a min of maxes."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from expcalc.analysis import dnf_terms, dnf_text
from expcalc.api.analysis.shared import Result
from expcalc.api.arguments import guarded
from expcalc.api.objects import Filter, as_filter_node
from expcalc.model import filters
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    pass


class NormalForm(Result):
    """The minimal conjunctions or clauses of a filter. Each part is computed when it is first asked for."""

    _node: filters.Filter
    _cnf: bool

    @cached_property
    @guarded
    def count(self) -> int:
        """The number of terms, found without listing them where they are many."""
        return len(self._terms) if "_terms" in vars(self) else dnf_terms.count_terms(self._node, self._cnf)

    @cached_property
    def terms(self) -> tuple[tuple[Any, ...], ...]:
        """Each term as its offsets, shorter terms first. An offset is an int, or in 2-D a pair."""
        return tuple(self._terms if self._planar else (tuple([x for x, _ in term]) for term in self._terms))

    @guarded
    def steps(self) -> str:
        """The way to this form by blowing up, condensing and switching."""
        return dnf_text.working_text(dnf_text.working(self._node, self._cnf))

    @guarded
    def to_filter(self) -> Filter:
        """The form as a `stack` filter."""
        return Filter._of(dnf_text.stack_filter(self._terms, self._cnf, self._planar))

    def to_json(self) -> dict[str, Any]:
        """What `expcalc dnf --json` prints."""
        terms = [[list(site) for site in term] if self._planar else list(term) for term in self.terms]
        return {"count": str(self.count), "terms": terms, "formula": str(self)}

    def __str__(self) -> str:
        return dnf_text.stack_text(self._terms, self._cnf, self._planar)

    def __repr__(self) -> str:
        return f"<{'CNF' if self._cnf else 'DNF'} of {Filter._of(self._node)}>"

    @cached_property
    @guarded
    def _terms(self) -> dnf_terms.Terms:
        return dnf_terms.list_terms(self._node, self._cnf)

    @property
    def _planar(self) -> bool:
        return dimension(self._node) == 2


@guarded
def dnf(filter: str | Filter) -> NormalForm:
    """`filter` as a max of the fewest mins of its inputs.

    >>> ec.dnf("M(1)").terms
    ((-1, 0), (-1, 1), (0, 1))
    """
    return NormalForm._with(_node=as_filter_node(filter), _cnf=False)


@guarded
def cnf(filter: str | Filter) -> NormalForm:
    """`filter` as a min of the fewest maxes of its inputs.

    >>> print(ec.cnf("L(1)"))
    stack(x[0] & (x[-1] | x[1]))
    """
    return NormalForm._with(_node=as_filter_node(filter), _cnf=True)
