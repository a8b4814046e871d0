"""`expcalc rules`: lists the reasons that can follow `by`, and explains them."""

from __future__ import annotations

import textwrap
from difflib import get_close_matches

import click

from expcalc.base.errors import ExpcalcError
from expcalc.cli.options import command
from expcalc.cli.output import Output
from expcalc.proving.catalogue import catalogue

WIDTH = 100


@command("expcalc rules", "expcalc rules collapse")
@click.argument("name", required=False)
def rules(output: Output, name: str | None) -> None:
    """List the reasons that can follow `by`.

    With a NAME, show that one in full.
    """
    name = name and name.split(" on ")[0]
    reasons = catalogue()
    names = [reason.name for reason in reasons]
    if name is None:
        indent = max(map(len, names)) + 2
        lines = [
            textwrap.fill(
                reason.summary, WIDTH, initial_indent=reason.name.ljust(indent), subsequent_indent=" " * indent
            )
            for reason in reasons
        ]
    elif name in names:
        reasons = [reason := reasons[names.index(name)]]
        lines = [
            textwrap.fill(f"{name}: {reason.summary}", WIDTH),
            *(["", reason.statement] if reason.statement else []),
        ]
    else:
        close = get_close_matches(name.lower(), names, n=1)
        hint = f"did you mean {close[0]}?" if close else f"the rules are {', '.join(names)}"
        raise ExpcalcError(f"there is no rule {name}", hint=hint)
    listed = [
        {"name": r.name, "summary": output.spelled(r.summary), "statement": r.statement and output.spelled(r.statement)}
        for r in reasons
    ]
    output.emit("\n".join(lines), {"rules": listed})
