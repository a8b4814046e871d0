"""`describe`: the window, robustness, rank selection and moments of filters, singly or side by side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from expcalc.analysis import tables
from expcalc.analysis.description import FilterSummary, Moment, facts_of
from expcalc.analysis.noise import as_noise
from expcalc.api import by_site
from expcalc.api.analysis.shared import Result, filter_nodes
from expcalc.api.arguments import guarded
from expcalc.api.objects import Filter
from expcalc.api.polynomial import Polynomial, fraction_text

if TYPE_CHECKING:
    pass


class Description(Result):
    """What `describe` finds out about one filter on one noise.

    A moment that does not exist is None, and so is a property that is not decided.
    """

    filter: Filter
    window: int
    window_exact: bool
    phi: Polynomial
    lower_robustness: int
    upper_robustness: int
    rsp: list[Fraction]
    ssp: dict[Any, Fraction] | None = None  # older pickles lack it
    properties: dict[str, bool | None]
    noise: str
    mean: Moment
    variance: Moment
    input_mean: Moment
    input_variance: Moment

    @classmethod
    def _from(cls, facts: FilterSummary) -> Description:
        fields = vars(facts) | {"filter": Filter._of(facts.node), "phi": Polynomial._of(facts.phi)}
        del fields["node"]
        return cls._with(**fields)

    @property
    def _facts(self) -> FilterSummary:
        fields: dict[str, Any] = vars(self) | {"node": self.filter._node, "phi": self.phi._poly}
        del fields["filter"]
        return FilterSummary(**fields)

    @guarded
    def to_json(self) -> dict[str, Any]:
        """What `expcalc describe --json` prints for one filter."""
        moments = {name: getattr(self, name) for name in ("mean", "variance", "input_mean", "input_variance")}
        exact = isinstance(self.mean, Fraction)
        return {
            "filter": str(self.filter),
            "window": self.window,
            "window_exact": self.window_exact,
            "coefficients": [str(c) for c in self.phi._poly.coeffs()],
            "lower_robustness": self.lower_robustness,
            "upper_robustness": self.upper_robustness,
            "rsp": [fraction_text(chance) for chance in self.rsp],
            "ssp": None if self.ssp is None else by_site.as_json(self.ssp),
            "properties": dict(self.properties),
            "noise": self.noise,
            **{name: None if value is None else float(value) for name, value in moments.items()},
            "exact": {name: fraction_text(value) for name, value in moments.items()} if exact else None,
        }

    def __str__(self) -> str:
        return tables.as_text([self._facts])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return tables.as_html([self._facts])


class DescriptionTable(Result):
    """The descriptions of several filters, which print side by side. It can be indexed and iterated."""

    _descriptions: tuple[Description, ...]

    def __len__(self) -> int:
        return len(self._descriptions)

    def __getitem__(self, index: int) -> Description:
        return self._descriptions[index]

    def __iter__(self) -> Iterator[Description]:
        return iter(self._descriptions)

    def to_json(self) -> dict[str, Any]:
        """What `expcalc describe --json` prints for several filters."""
        return {"filters": [each.to_json() for each in self]}

    def __str__(self) -> str:
        return tables.as_text([each._facts for each in self])

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return tables.as_html([each._facts for each in self])


@overload
def describe(filter: str | Filter, /, *, noise: object = "uniform") -> Description: ...  # type: ignore[overload-overlap]
@overload
def describe(*filters: str | Filter | Sequence[str | Filter], noise: object = "uniform") -> DescriptionTable: ...
@guarded
def describe(*filters: Any, noise: object = "uniform") -> Description | DescriptionTable:
    """The `Description` of one filter, or a `DescriptionTable` of several or of a list.

    `noise` is a distribution of scipy.stats, or its name with any parameters, such as "t(3)".

    >>> median = ec.describe("M(1)")
    >>> median.window, median.variance
    (3, Fraction(1, 20))
    """
    nodes, law = filter_nodes(filters), as_noise(noise)
    found = tuple(Description._from(facts_of(node, law)) for node in nodes)
    alone = len(filters) == 1 and isinstance(filters[0], str | Filter)
    return found[0] if alone else DescriptionTable._with(_descriptions=found)
