"""What phi says about a filter: descriptions, output distributions, normal forms, signals and plots.

Pickles of format 1 look for their classes, and for `output_distribution`, in this module.
"""

from expcalc.api.analysis.descriptions import Description, DescriptionTable, describe
from expcalc.api.analysis.distributions import OutputDistribution, output_distribution
from expcalc.api.analysis.normal_forms import NormalForm, cnf, dnf
from expcalc.api.analysis.plots import plot, plot_layers
from expcalc.api.analysis.responses import Response, response
from expcalc.api.analysis.signals import is_monotone, simulate, total_variation

__all__ = [
    "Description",
    "DescriptionTable",
    "NormalForm",
    "OutputDistribution",
    "Response",
    "cnf",
    "describe",
    "dnf",
    "is_monotone",
    "output_distribution",
    "plot",
    "plot_layers",
    "response",
    "simulate",
    "total_variation",
]
