"""Applies what the prose says of a name: it ends the name's old meaning, or limits its new one."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager

from expcalc.base.errors import ExpcalcError
from expcalc.model.document import Notice
from expcalc.model.layers import DEFAULT_SOURCE, Source
from expcalc.model.terms import Variable
from expcalc.syntax.expressions.indices import IndexReader
from expcalc.syntax.paper.defined_names import DefinedName, defined_names
from expcalc.syntax.paper.limiting_words import Limits
from expcalc.syntax.paper.namings import How, Naming
from expcalc.syntax.parsing.lexer import Token, scan
from expcalc.syntax.parsing.parser import ParseTree
from expcalc.syntax.statements.conditions import read_cases
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import FAMILIES

IN_WORDS = "is in words, which are not read"
_IID = re.compile(r"\b(?:independent|i\.?i\.?d)")
_OF_A_SOURCE = re.compile(
    rf"{_IID.pattern}|\b(?:sequence|process|input|signal|source|array|field|noise|random|stationary)"
)
_MADE_FROM = re.compile(r"\b(?:output|result|image|obtained|filtered|smoothed|dilat|ero[ds]|running|moving)")
_OTHER_CHANCE = {"p": r"[A-Z].*(?:>|\\ge)|1\s*-\s*F", "q": r"[A-Z].*(?:<|\\le(?!ft))|^F_"}


def read_naming(reader: IndexReader, tokens: Sequence[Token], naming: Naming, spared: Container[str]) -> None:
    """Take their meanings from the names in `tokens`, unless `spared`."""
    for name in _bare_names(tokens):
        place, old = reader.text.place(name.start), reader.names.get(name.keys[-1])
        is_by_formula = naming.how is How.BY_FORMULA
        if name.keys[-1] in spared or name.key in spared or (name.is_of_stage and not is_by_formula):
            continue
        if name.key in _OTHER_CHANCE:
            if re.search(_OTHER_CHANCE[name.key], naming.formula):
                for key in _OTHER_CHANCE:
                    reader.lose(key, place, IN_WORDS)
        elif isinstance(old, Source) and not is_by_formula and _describes(naming.words, old):
            continue
        elif naming.how is How.AS_ANY_SEQUENCE and re.fullmatch("[A-Z]'*", name.key):
            if old is not (source := Source(name.key, iid=False)):
                reader.warnings.append(Notice(place, f"from here on, {name.key} is read as any stationary sequence"))
                reader.forget(name.key)
                reader.names[name.key] = source
        elif any(_is_defined(reader, key) for key in name.keys) or (name.is_built_in and is_by_formula):
            for key in name.keys:
                reader.lose(key, place, IN_WORDS)
        elif name.is_built_in and name.key[0] in FAMILIES and "as follows" not in naming.words:
            message = f"these words are not read as a definition, so {name.key[0]} keeps its built-in meaning"
            reader.warnings.append(Notice(place, message))


def _bare_names(tokens: Sequence[Token]) -> list[DefinedName]:
    """The names that a formula such as `A, B_i` would define if an `=` followed each."""
    completed: list[Token] = []
    depth = 0
    for token in tokens[:-1]:
        depth += (token.kind in "([{") - (token.kind in ")]}")
        completed += [token.respelled("="), token] if token.kind == "," and not depth else [token]
    return defined_names([*completed, tokens[-1].respelled("=")])


def _is_defined(reader: IndexReader, key: str) -> bool:
    if key.endswith("_"):
        return key[:-1] in reader.templates or any(name.startswith(key) for name in reader.names)
    is_member = "_" in key and key.partition("_")[0] in reader.templates
    return is_member or (key in reader.names and not isinstance(reader.names[key], Variable))


def _describes(words: str, source: Source) -> bool:
    """Whether `words` only introduce `source` again. A verdict on the default one says what it assumes."""
    if _MADE_FROM.search(words):
        return False
    if source.name == DEFAULT_SOURCE.name:
        return bool(_OF_A_SOURCE.search(words))
    return source.iid and bool(_IID.search(words))


class LimitedInWords(ExpcalcError):
    """The error for a definition that its sentence limits in a way that cannot be read."""

    def __init__(self, words: str) -> None:
        self.why = f"is limited by the words `{words}`, which are not read"
        hint = "skip it, and give it in a comment: `% expcalc:` and then layer, filter or let"
        super().__init__(f"this definition {self.why}", None, hint)


def conditions_beside(reader: IndexReader, limits: Limits, letters: set[str], is_alone: bool) -> list[ParseTree]:
    """The conditions that its sentence puts on a definition with these `letters`, which `is_alone` in its formula."""
    if limits.unread:
        raise LimitedInWords(limits.unread)
    sources = [(formula.source, is_beside and is_alone, formula.fault) for formula, is_beside in limits.conditions]
    sources += [(SourceText(f"${letter} > 0$", reader.text.file), False, None) for letter in limits.positive]
    found = []
    for source, is_its_own, fault in sources:
        with _reading(reader, source):
            tokens = list(scan(source, in_paper=True))
            if not is_its_own and letters.isdisjoint(token.text for token in tokens):
                continue
            if fault:
                raise ExpcalcError(fault)
            conditions = reader.parse(reader.claim_tokens().of_listed_conditions(tokens), "conditions")
            found += [conditions] * bool(read_cases(reader, [conditions])[0])
    return found


@contextmanager
def _reading(reader: IndexReader, condition: SourceText) -> Iterator[None]:
    text, reader.text = reader.text, condition
    try:
        yield
    except ExpcalcError:
        raise LimitedInWords(condition.quote(0, len(condition.text))) from None
    finally:
        reader.text = text
