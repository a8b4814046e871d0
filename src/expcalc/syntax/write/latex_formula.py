"""Terms, filters and layers in LaTeX, as the paper sets them. Only amsmath is needed, and all of it parses again."""

from __future__ import annotations

import re
from collections.abc import Sequence

from expcalc.model.affine import Affine
from expcalc.model.layers import Layer
from expcalc.model.node import Node
from expcalc.model.terms import (
    Add,
    Binomial,
    Derivative,
    Let,
    Neg,
    Number,
    Phi,
    PhiAt,
    Power,
    Sites,
    Sum,
    Term,
    needs_iid,
)
from expcalc.syntax.expressions.sites import counts_down, sets_the_step
from expcalc.syntax.parsing.prose import is_word_of_a_formula
from expcalc.syntax.words.spellings import GREEK
from expcalc.syntax.write.text_formula import Notation

_GREEK_COMMANDS = {letter: command for command, letter in GREEK.items()}
_ACCENTED = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝßæøÆØ"  # known to both pdflatex and KaTeX
_ESCAPES = {c: f"\\{c}" for c in "_#$%&{}"} | {c: rf"\({c}\)" for c in "<>|"} | {"\\": r"\(\backslash\)"}
_ESCAPES |= {"^": r"\^{}", "~": r"\~{}", '"': "''"}


class LatexNotation(Notation):
    """Writes formulas as `Notation` does, with LaTeX's spelling of each sign."""

    TIMES = r" \cdot "
    AND = r" \mathbin{\&} "
    STACK_SIGNS = (r" \wedge ", r" \vee ")
    BRACES = (r"\{", r"\}")

    def name(self, name: str) -> str:
        letter = name.rstrip("'")
        if re.fullmatch(r"[A-Za-z]_\{[-+,0-9a-z]+\}", name):
            return name
        if (split := re.fullmatch(r"([A-Za-z])_([0-9]+|[A-Za-z]+)", name)) and not is_word_of_a_formula(split[2]):
            is_plain = len(split[2]) == 1 or split[2].isdecimal()
            return f"{split[1]}_{{{split[2]}}}" if is_plain else rf"{split[1]}_{{\text{{{split[2]}}}}}"
        if len(letter) == 1 and letter.isascii() and letter.isalpha():
            return name
        return f"{_GREEK_COMMANDS[name]} " if name in _GREEK_COMMANDS else rf"\text{{{escaped(name)}}}"

    def function(self, name: str) -> str:
        return f"\\{name}" if name in ("max", "min") else rf"\text{{{escaped(name)}}}"

    def relation(self, sign: str) -> str:
        return {"<=": r"\leq", ">=": r"\geq"}.get(sign, sign)

    def bracket(self, written: str) -> str:
        is_tall = any(command in written for command in (r"\sum_", r"\frac", r"\binom"))
        return rf"\left({written}\right)" if is_tall else f"({written})"

    def bar(self, site: str) -> str:
        return rf"\overline{{{site}}}"

    def wedge(self, dilation: bool, radius: Affine) -> str:
        return (r"{\bigvee}^" if dilation else r"{\bigwedge}^") + self.superscript(radius)

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def superscript(self, index: Affine) -> str:
        return f"{{{self.index(index)}}}"

    def subscript(self, layer: Layer) -> str:
        return f"{{{self(layer)}}}"

    def family(self, letter: str, *indices: Affine) -> str:
        return f"{letter}_{{{self.arguments(indices)}}}"

    def _call(self, node: Node) -> str:
        """Binomials and phi have their usual signs, unless phi at a point could then be read as a product."""
        match node:
            case Phi(filter):
                return rf"\phi_{{{self(filter)}}}"
            case PhiAt(filter, point) if needs_iid(point) or (isinstance(point, Number) and point.value <= 1):
                return self._call(Phi(filter)) + self.bracket(self(point))
            case Derivative(Phi() as phi):
                return self._call(phi) + "'(p)"
            case Derivative(term):
                return r"\frac{d}{dp}" + self.bracket(self(term))
            case Binomial(n, k):
                return rf"\binom{{{self.index(n)}}}{{{self.index(k)}}}"
        return super()._call(node)

    def sum(self, term: Sum) -> str:
        body = self.bracketed(term.body) if isinstance(term.body, Add | Neg) else self(term.body)
        return f"{self.sum_sign(term)} {body}"

    def sum_sign(self, term: Sum) -> str:
        return rf"\sum_{{{self.name(term.index)}={self.index(term.first)}}}^{{{self.index(term.last)}}}"

    def factor(self, term: Term, last: bool) -> str:
        """A sum would take in the factors after it."""
        return self.bracketed(term) if isinstance(term, Sum | Derivative) and not last else super().factor(term, last)

    def gap(self, left: Term, right: Term, written: str, count: int) -> str:
        """A dot where the factors would run together into a mixed number, or into phi at a point."""
        opens = written.startswith(("(", r"\left("))
        may_take_it = opens and isinstance(left.base if isinstance(left, Power) else left, Phi | Let)
        if written[0].isdigit() or isinstance(right, Number) or may_take_it:
            return self.TIMES
        return r" \, " if written.startswith(r"\text") or self(left).startswith(r"\text") else " "

    def cascade(self, stages: Sequence[str]) -> str:
        return (r" \, " if any(stage.startswith(r"\text") for stage in stages) else " ").join(stages)

    def entries(self, entries: Sequence[Sites]) -> str:
        """A range has the paper's dots, unless these would suggest other sites than it has."""
        written = []
        for before, entry in zip([None, *entries], entries, strict=False):
            misleads = counts_down(entry.span) or (before is not None and sets_the_step(before, entry))
            written.append(self.entry(entry, r"\,..\," if misleads else r", \ldots, "))
        return ", ".join(written)


def escaped(words: str) -> str:
    """Any words, for text mode."""
    return "".join(map(_escaped_character, words))


def _escaped_character(character: str) -> str:
    if character in _GREEK_COMMANDS:
        return rf"\({_GREEK_COMMANDS[character]}\)"
    if (character.isascii() and character.isprintable()) or character in _ACCENTED:
        return _ESCAPES.get(character, character)
    return f"[U+{ord(character):04X}]"
