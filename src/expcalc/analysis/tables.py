"""Descriptions of filters side by side, as text or HTML. All of them are on the same noise."""

from __future__ import annotations

import html
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import groupby

from expcalc.analysis.description import FilterSummary, Moment
from expcalc.analysis.properties import PROPERTIES
from expcalc.analysis.sample_selection import selection_table
from expcalc.base.advice import worded
from expcalc.syntax.write.polynomial_term import polynomial_term
from expcalc.syntax.write.text import text

Table = list[list[str]]  # the first row is the head

MAX_SHOWN_RANKS = 100
MAX_SHOWN_POLYNOMIAL = 40_000  # bits
MAX_SHOWN_DENOMINATOR = 10**20
_ANSWERS = {True: "yes", False: "no", None: "not decided"}


def as_text(facts: Sequence[FilterSummary], ascii: bool = False) -> str:
    names = [text(each.node, ascii=ascii) for each in facts]
    blocks = [_aligned(table) for table in _tables(facts, names)]
    return "\n\n".join([*blocks, "\n".join(_remarks(facts, names))])


def as_html(facts: Sequence[FilterSummary]) -> str:
    def escaped(words: str) -> str:
        return html.escape(words).replace("$", "<span>$</span>")  # a pair of $ would start mathematics in a notebook

    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escaped(cell)}</{tag}>" for cell in cells) + "</tr>"

    names = [text(each.node) for each in facts]
    tables = [
        f"<table><thead>{row(head, 'th')}</thead><tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>"
        for head, *body in _tables(facts, names)
    ]
    return "\n".join([*tables, *(f"<p>{escaped(remark)}</p>" for remark in _remarks(facts, names))])


def _tables(facts: Sequence[FilterSummary], names: list[str]) -> list[Table]:
    first = facts[0]
    summary = [
        ["filter", *names],
        ["window", *(f"{each.window}{'' if each.window_exact else ' at most'}" for each in facts)],
        ["lower robustness", *(str(each.lower_robustness) for each in facts)],
        ["upper robustness", *(str(each.upper_robustness) for each in facts)],
        *([label, *(_ANSWERS[each.properties[key]] for each in facts)] for key, label in PROPERTIES.items()),
    ]
    moments = [
        [f"on {first.noise} noise", *names, "input"],
        ["mean", *(_number(each.mean) for each in facts), _number(first.input_mean)],
        ["variance", *(_number(each.variance) for each in facts), _number(first.input_variance)],
    ]
    samples = selection_table([each.ssp for each in facts], names, _number)
    return [summary, moments, [["rank selection", *names], *_rank_rows(facts)], *samples]


def _rank_rows(facts: Sequence[FilterSummary]) -> Table:
    if _has_many_ranks(facts):
        chosen = [[rank for rank, chance in enumerate(each.rsp, 1) if chance] for each in facts]
        likeliest = [max(enumerate(each.rsp, 1), key=lambda item: float(item[1])) for each in facts]
        return [
            ["ranks selected", *(_span(ranks) for ranks in chosen)],
            ["likeliest rank", *(str(rank) for rank, _ in likeliest)],
            ["its probability", *(_number(chance) for _, chance in likeliest)],
        ]

    def cells(rank: int) -> list[str]:
        return [_number(each.rsp[rank - 1]) if rank <= each.window else "" for each in facts]

    ranks = range(1, max(each.window for each in facts) + 1)
    return [[_span(list(alike)), *row] for row, alike in groupby(ranks, cells)]


def _has_many_ranks(facts: Sequence[FilterSummary]) -> bool:
    return any(each.window > MAX_SHOWN_RANKS for each in facts)


def _span(ranks: list[int]) -> str:
    return f"{ranks[0]}..{ranks[-1]}" if len(ranks) > 1 else str(ranks[0])


def _remarks(facts: Sequence[FilterSummary], names: list[str]) -> list[str]:
    remarks = []
    in_full = worded(flag="--json", python=".to_json()")
    for each, name in zip(facts, names, strict=True):
        coefficients = map(int, each.phi.numer().coeffs())
        if sum(8 + c.bit_length() for c in coefficients if c) <= MAX_SHOWN_POLYNOMIAL:
            remarks.append(f"phi({name}) = {text(polynomial_term(each.phi, 'short'))}")
        else:
            remarks.append(f"phi({name}) has degree {each.phi.degree()}; {in_full} has its coefficients.")
    if _has_many_ranks(facts):
        remarks.append(f"There are over {MAX_SHOWN_RANKS} ranks; {in_full} has the exact probability of each.")
    for each, name in zip(facts, names, strict=True):
        if not each.window_exact:
            remarks.append(
                f"Which inputs {name} really depends on is too costly to decide, "
                f"so its ranks are among all {each.window} inputs that its stages reach."
            )
    return remarks


def _number(value: Moment) -> str:
    """Six digits, and the exact value too where it is short."""
    if value is None:
        return "does not exist"
    if isinstance(value, float):
        return f"{value:.6g}"
    if value.denominator == 1 and abs(value) < MAX_SHOWN_DENOMINATOR:
        return str(value)
    rounded = f"{float(value):.6g}" if 1e-300 < abs(value) < 1e300 else _beyond_floats(value)
    return f"{rounded} ({value})" if max(abs(value.numerator), value.denominator) < MAX_SHOWN_DENOMINATOR else rounded


def _beyond_floats(value: Fraction) -> str:
    return f"{Context(prec=6).divide(Decimal(value.numerator), Decimal(value.denominator)):g}"


def _aligned(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in table)
