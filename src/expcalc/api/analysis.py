"""What phi says about a filter: descriptions, output distributions, normal forms, signals and plots."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from expcalc.analysis import dnf_terms, dnf_text, plots, signals, tables
from expcalc.analysis.description import FilterSummary, Moment, facts_of
from expcalc.analysis.distribution import OutputLaw
from expcalc.analysis.noise import as_noise
from expcalc.analysis.numerics import as_floats, unwrapped
from expcalc.api.arguments import as_choice, as_integer, as_items, as_path, guarded, wrong_type
from expcalc.api.immutable import Immutable
from expcalc.api.objects import Filter, as_filter_node
from expcalc.api.polynomial import Polynomial, fraction_text
from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.iid import filter_measures
from expcalc.model import filters
from expcalc.model.validity import dimension

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray

__all__ = [
    "Description",
    "DescriptionTable",
    "NormalForm",
    "OutputDistribution",
    "cnf",
    "describe",
    "dnf",
    "is_monotone",
    "output_distribution",
    "plot",
    "plot_layers",
    "simulate",
    "total_variation",
]


class _Result(Immutable):
    """It has no LaTeX, so a notebook shows its HTML or its text."""

    def _repr_latex_(self) -> str | None:
        return None


class Description(_Result):
    """One filter on one noise. A moment that does not exist is None, and so is a property that is not decided."""

    filter: Filter
    window: int
    window_exact: bool
    phi: Polynomial
    lower_robustness: int
    upper_robustness: int
    rsp: list[Fraction]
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


class DescriptionTable(_Result):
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

    `noise` is a continuous distribution of scipy.stats, or its name with any parameters, such as "t(3)".
    """
    nodes, law = _nodes(filters), as_noise(noise)
    found = tuple(Description._from(facts_of(node, law)) for node in nodes)
    alone = len(filters) == 1 and isinstance(filters[0], str | Filter)
    return found[0] if alone else DescriptionTable._with(_descriptions=found)


class OutputDistribution(_Result):
    """The distribution of one output value, with the method names of scipy.stats.

    Moments are Fractions on uniform noise, and floats on any other. One that does not exist is an `ExpcalcError`.
    """

    _filter: Filter
    _law: OutputLaw

    @guarded
    def cdf(self, x: ArrayLike) -> Any:
        """P(output <= x)."""
        return unwrapped(self._law.cdf(as_floats(x)))

    @guarded
    def sf(self, x: ArrayLike) -> Any:
        """P(output > x), with all its digits where it is small."""
        return unwrapped(self._law.sf(as_floats(x)))

    @guarded
    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return unwrapped(self._law.pdf(as_floats(x)))

    @guarded
    def ppf(self, level: ArrayLike) -> Any:
        """The quantile: the inverse of `cdf`."""
        return unwrapped(self._law.ppf(as_floats(level)))

    @guarded
    def mean(self) -> Fraction | float:
        """The expected value."""
        return self._law.mean()

    @guarded
    def var(self) -> Fraction | float:
        """The variance."""
        return self._law.variance()

    @guarded
    def std(self) -> float:
        """The standard deviation."""
        return float(self.var() ** 0.5)

    @guarded
    def moment(self, order: int) -> Fraction | float:
        """The expected value of the output to the power `order`."""
        return self._law.moment(_at_least(0, order, "the order"))

    def __str__(self) -> str:
        return f"{self._filter} on {self._law.noise.name} noise"

    def __reduce__(self) -> tuple[Any, ...]:
        return output_distribution, (self._filter, self._law.noise)


@guarded
def output_distribution(filter: str | Filter, noise: object = "uniform") -> OutputDistribution:
    """The distribution of the output of `filter` on i.i.d. `noise`, which is given as for `describe`."""
    node, law = as_filter_node(filter), as_noise(noise)
    return OutputDistribution._with(_filter=Filter._of(node), _law=OutputLaw(filter_measures.phi(node), law))


class NormalForm(_Result):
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
    """`filter` as a max of the fewest mins of its inputs."""
    return NormalForm._with(_node=as_filter_node(filter), _cnf=False)


@guarded
def cnf(filter: str | Filter) -> NormalForm:
    """`filter` as a min of the fewest maxes of its inputs."""
    return NormalForm._with(_node=as_filter_node(filter), _cnf=True)


@guarded
def total_variation(signal: ArrayLike) -> float:
    """The sum of the absolute differences of neighbours, along both axes of an image. An exact int for integers."""
    return signals.total_variation(signal)


@guarded
def is_monotone(signal: ArrayLike, n: int) -> bool:
    """Whether `signal` is n-monotone: any n+2 consecutive values are monotone."""
    return signals.is_monotone(signal, _at_least(0, n, "n"))


@guarded
def simulate(filter: str | Filter, samples: int = 100_000, *, noise: object = "uniform", seed: int = 0) -> NDArray[Any]:
    """Neighbouring outputs of `filter` on i.i.d. `noise`, free of edge effects, and the same for the same `seed`.

    On uniform noise, the share of them that is at most p estimates phi(p).
    """
    count = _at_least(1, samples, "the number of samples")
    return signals.simulate(as_filter_node(filter), count, as_noise(noise), _at_least(0, seed, "the seed"))


@guarded
def plot(
    *filters: str | Filter | Sequence[str | Filter],
    kind: str = "transfer",
    noise: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the "transfer" curves, "rsp" or "density" of filters on `ax`, or on new pyplot axes, and return those."""
    plots.require_matplotlib()
    if as_choice(kind, plots.KINDS, "kind of plot") != "density" and noise is not None:
        raise ExpcalcError("only densities depend on the noise", hint='add kind="density"')
    return _drawn(plots.filter_drawing(kind, _nodes(filters), as_noise("uniform" if noise is None else noise)), ax)


@guarded
def plot_layers(path: str | os.PathLike[str], *, ax: Axes | None = None) -> Axes:
    """Draw the layer DAG of the file at `path`, in the same way as `plot`."""
    from expcalc.analysis.layer_plot import layer_drawing
    from expcalc.syntax.load import load_document

    plots.require_matplotlib()
    return _drawn(layer_drawing(load_document(as_path(path))), ax)


def _drawn(drawing: plots.Drawing, ax: Axes | None) -> Axes:
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").add_subplot()
    elif not isinstance(ax, Axes):
        raise wrong_type(ax, "matplotlib Axes")
    drawing(ax)
    return ax


def _nodes(arguments: Sequence[object]) -> list[filters.Filter]:
    nodes = [as_filter_node(item) for argument in arguments for item in as_items(argument)]
    if not nodes:
        raise ExpcalcError("give at least one filter")
    return nodes


def _at_least(least: int, value: object, name: str) -> int:
    number = as_integer(value, f"an integer for {name}")
    if number < least:
        raise ExpcalcError(f"{name} must be at least {least}")
    return number
