"""Works out a filter's window, robustness, rank selection and laws, and gathers them in one record."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_poly

from expcalc.analysis.distribution import NoSuchMoment, OutputLaw
from expcalc.analysis.noise import Noise
from expcalc.analysis.properties import decide_properties
from expcalc.analysis.sample_selection import Selection, selection_if_cheap
from expcalc.base.errors import BudgetError
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import reach
from expcalc.evaluation.iid import filter_measures
from expcalc.model.filters import Filter

Moment = Fraction | float | None  # None if it does not exist


@dataclass(frozen=True)
class FilterSummary:
    """What is reported about one filter.

    Unless `window_exact`, `window` counts all the inputs that the stages reach.
    """

    node: Filter
    window: int
    window_exact: bool
    phi: fmpq_poly
    lower_robustness: int
    upper_robustness: int
    rsp: list[Fraction]
    properties: dict[str, bool | None]
    noise: str
    mean: Moment
    variance: Moment
    input_mean: Moment
    input_variance: Moment
    ssp: Selection | None = None


def facts_of(node: Filter, noise: Noise) -> FilterSummary:
    phi = filter_measures.phi(node)
    lower, upper = filter_measures.robustness(node)
    size, exact = _window_size(node, phi)
    output, source = OutputLaw(phi, noise), OutputLaw(fmpq_poly([0, 1]), noise)
    return FilterSummary(
        node=node,
        window=size,
        window_exact=exact,
        phi=phi,
        lower_robustness=lower,
        upper_robustness=upper,
        rsp=filter_measures.rank_probabilities(phi, size),
        ssp=selection_if_cheap(node) if exact else None,
        properties=decide_properties(node, phi, lower, upper, small=exact),
        noise=noise.name,
        mean=_if_it_exists(output.mean),
        variance=_if_it_exists(output.variance),
        input_mean=_if_it_exists(source.mean),
        input_variance=_if_it_exists(source.variance),
    )


def rank_selection(filter_node: Filter) -> list[Fraction]:
    """For each rank from 1, the chance that the output is the input of that rank in the window."""
    phi = filter_measures.phi(filter_node)
    return filter_measures.rank_probabilities(phi, _window_size(filter_node, phi)[0])


def _window_size(node: Filter, phi: fmpq_poly) -> tuple[int, bool]:
    """The number of inputs that matter and True, or if that is too costly, the number reached and False."""
    reached = len(reach(network_of(node)))
    if phi.degree() == reached:  # an input that does not matter cannot add to the degree
        return reached, True
    try:
        return len(filter_measures.window(node)), True
    except BudgetError:
        return reached, False


def _if_it_exists(moment: Callable[[], Fraction | float]) -> Moment:
    try:
        return moment()
    except NoSuchMoment:
        return None
