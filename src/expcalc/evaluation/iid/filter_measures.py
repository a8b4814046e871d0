"""What a filter does to i.i.d. noise: its transfer polynomial, robustness, window and rank selection."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from expcalc.base.errors import ExpcalcError
from expcalc.base.rationals import fraction
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import Network, reach
from expcalc.evaluation.iid import any_filter
from expcalc.evaluation.iid.event_probability import Probabilities
from expcalc.evaluation.run_lengths.cascade import Cascade, stages_of
from expcalc.evaluation.support.work import Work
from expcalc.model.affine import ZERO
from expcalc.model.filters import Filter
from expcalc.model.layers import DEFAULT_SOURCE, Filtered
from expcalc.model.shapes import Site, Span
from expcalc.model.terms import Event, Part, Sites

CASCADE_WINDOW_ALLOWANCE = 1_500_000


def low_output(of: Filter) -> Event:
    """The event whose probability is phi."""
    return Event((Part(Filtered(of, DEFAULT_SOURCE), (Sites(Span(ZERO, ZERO), False),)),))


def phi(of: Filter, method: str = "auto", work: Work | None = None) -> fmpq_poly:
    return Probabilities(method, work or Work()).of(low_output(of)).expanded()


def robustness(of: Filter, work: Work | None = None) -> tuple[int, int]:
    """The lower and upper order: the fewest low inputs that can make the output low, and the fewest high for high."""
    work = work or Work()
    network = _network(of, work)
    stages = stages_of(network.gates, network.output)
    if stages is not None:
        return Cascade(stages, work).robustness()
    if _is_plain_rank(network):
        return network.gates[1].k, network.gates[1].total + 1 - network.gates[1].k
    return any_filter.robustness(network, work)


def window(of: Filter, work: Work | None = None) -> list[Site]:
    """The inputs on which the output really depends, sorted."""
    work = work or Work()
    network = _network(of, work)
    if _is_plain_rank(network):
        return reach(network)
    # All else about a cascade is quick without a diagram, so a large one is not worth a long wait.
    own = work if stages_of(network.gates, network.output) is None else Work(CASCADE_WINDOW_ALLOWANCE)
    sites = any_filter.window(network, own)
    work.spend(0 if own is work else own.spent)
    return sites


def rank_probabilities(phi: fmpq_poly, size: int, work: Work | None = None) -> list[Fraction]:
    """For each rank from 1, the chance that the output is the input of that rank among `size` inputs."""
    if phi.degree() > size:
        raise ExpcalcError(f"a filter whose phi has degree {phi.degree()} reads more than {size} inputs")
    # With phi = sum of c[j] p^j q^(size-j), c[j] counts the sets of j low inputs that make the output low.
    coefficients = phi.numer().coeffs()
    backwards = fmpz_poly([0] * (size + 1 - len(coefficients)) + coefficients[::-1])
    work = work or Work()
    counts = work.shifted(backwards, 1)
    work.spend(size * size // 40)
    sets, shares = fmpz(1), []
    for j in range(size + 1):
        shares.append(fmpq(counts[size - j], sets * phi.denom()))
        sets = sets * (size - j) // (j + 1)
    return [fraction(b - a) for a, b in pairwise(shares)]


def _network(of: Filter, work: Work) -> Network:
    network = network_of(of)
    work.spend(sum(20 + 2 * len(gate.taps) for gate in network.gates))
    return network


def _is_plain_rank(network: Network) -> bool:
    return network.output == 1 and network.gates[1].total == len(network.gates[1].taps)
