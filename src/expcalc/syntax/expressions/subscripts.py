"""Names with subscripts, such as `G_{2n-1}`, `L_n` and `X_{i+1}`: their parts, and the families that they define."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from expcalc.model.affine import ZERO, Affine
from expcalc.model.document import Definition
from expcalc.syntax.parsing.lexer import tokens_in
from expcalc.syntax.parsing.parser import ParseTree, parse
from expcalc.syntax.words.source_text import SourceText

DISTRIBUTION = "F(t)"  # the key under which a paper may take the meaning of every F_A away


def base_of(name: str) -> str:
    return name.partition("_")[0]


def is_distribution(form: ParseTree) -> bool:
    """Whether `form` is like F_A or F_{⋁^n X}, whose subscript ends in a layer, and not like the filter F_n."""
    return form.kind == "NAME" and re.fullmatch(r"F_(?:.*[A-Z]\d*'*|.*[A-Z]_[^A-Z]*)[)}]*", form.text) is not None


def subscript_of(form: ParseTree, source: SourceText) -> Sequence[ParseTree]:
    """What stands between the commas of the subscript of the name in `form`; nothing if it has none."""
    tokens = form.token.subscript
    if form.kind != "NAME" or not (tokens or re.fullmatch(r"[^_]+_[^\W_]+", form.text)):
        return ()
    return (
        parse(tokens or tokens_in(f"({form.text.partition('_')[2]})", form.token), source, "expression").parts[0].items
    )


class Template(NamedTuple):
    """A definition of a whole family of names, such as `G_{2n}`: one for each value of the variable in `subscript`."""

    subscript: Affine
    definition: Definition

    @property
    def variable(self) -> str:
        return self.subscript.linear[0][0]

    def solved(self, index: Affine) -> Affine | None:
        """The value of the variable at which the subscript is `index`, if it is a whole one."""
        value, remainder = divmod(index - self.subscript.constant, self.subscript.linear[0][1])
        return value if remainder == ZERO else None

    def may_be(self, index: Affine) -> bool:
        """False if the subscript is never `index`, as 2n is never 2k-1."""
        remainder = divmod(index - self.subscript.constant, self.subscript.linear[0][1])[1]
        return remainder == ZERO or bool(remainder.linear)
