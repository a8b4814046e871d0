from pathlib import Path

from expcalc.syntax.tex.formulas import Formula, parse_tex

NOWHERE = Path(__file__).parent / "no such folder"


def found(text):
    return parse_tex(text, "paper.tex", NOWHERE)


def formulas(text):
    return [item for item in found(text) if isinstance(item, Formula)]


def texts(items):
    """The text of each formula, or None for one with a fault."""
    return [None if item.fault else item.source.text for item in items if isinstance(item, Formula)]
