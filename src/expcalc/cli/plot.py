"""`expcalc plot`: draws the curves of filters, or the layers of a file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click

from expcalc.analysis import plots
from expcalc.analysis.layer_plot import layer_drawing
from expcalc.analysis.noise import as_noise
from expcalc.api.expression_context import Scope
from expcalc.base.errors import ExpcalcError, Place
from expcalc.cli.files import argument_text, write_file
from expcalc.cli.options import command, definitions
from expcalc.cli.output import Output
from expcalc.cli.signal_text import read_signal


@command(
    "expcalc plot 'M(2)' 'L(2) U(2)' -o transfer.png",
    "expcalc plot 'C(5)' 'F(5)' --kind rsp -o ranks.svg",
    "expcalc plot 'M(2)' --kind density --noise laplace -o density.pdf",
    "expcalc plot 'M(2)' --kind response --signal '0*10, 5*3, 0*10' --noise norm -o pulse.png",
    "expcalc plot --kind layers --file examples/lu_operators.exc -o layers.png",
)
@click.argument("texts", metavar="[FILTER]...", nargs=-1)
@click.option("-o", "--output", "path", required=True, metavar="FILE", help="The picture to write: .png, .svg or .pdf.")
@click.option(
    "--kind", type=click.Choice([*plots.KINDS, "layers"]), help="[default: transfer, or density with --noise]"
)
@click.option("--noise", metavar="NAME", help="A distribution of scipy.stats, for the kinds that depend on it.")
@click.option("--signal", metavar="NUMBERS", help="For responses, as in '0*10, 1*10'.  [default: an edge]")
@definitions()
def plot(
    output: Output,
    scope: Scope,
    texts: Sequence[str],
    path: str,
    kind: str | None,
    noise: str | None,
    signal: str | None,
) -> None:
    """Draw transfer curves, rank or sample selection, densities, spectra, responses or layers."""
    plots.require_matplotlib()
    kind = kind or ("response" if signal is not None else "transfer" if noise is None else "density")
    file_format = Path(path).suffix.lower().removeprefix(".")
    if file_format not in plots.FORMATS:
        raise ExpcalcError(f"the name of a picture must end in one of .{', .'.join(plots.FORMATS)}", Place(path))
    if noise is not None and kind not in plots.NOISE_KINDS:
        raise ExpcalcError(
            f"the kind {kind} does not depend on the noise", hint="use --kind density, or leave out --noise"
        )
    if kind == "layers":
        if texts or signal is not None or not scope.document.statements:
            raise ExpcalcError(
                "--kind layers draws a file, and takes no filter or signal", hint="name the file with --file"
            )
        drawing = layer_drawing(scope.document)
    elif texts:
        nodes = [scope.filter(argument_text(text)) for text in texts]
        samples = None if signal is None else read_signal(argument_text(signal))
        drawing = plots.filter_drawing(kind, nodes, as_noise("uniform" if noise is None else noise), samples)
    else:
        raise ExpcalcError("give at least one filter", hint="or draw the layers of a file with --kind layers")
    write_file(path, plots.rendered(drawing, file_format))
    output.emit(f"wrote {path}", {"file": path, "kind": kind})
