"""Theorems, and the documents that hold them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from expcalc.api.arguments import as_items, as_path, guarded, wrong_type
from expcalc.api.definitions import Definition
from expcalc.api.immutable import Immutable
from expcalc.api.names import as_reason, as_word, definitions_in, schemes_in
from expcalc.api.objects import Condition, Filter, Operand, Term, term_part
from expcalc.base.errors import ExpcalcError
from expcalc.model import document as model
from expcalc.model import filters, terms
from expcalc.model.node import postorder
from expcalc.syntax.load import declare, parse_document
from expcalc.syntax.write.text import text, to_ascii

if TYPE_CHECKING:
    from expcalc.api.term_results import Case
    from expcalc.proving import report

Conditions = str | Condition | Iterable[str | Condition]


class Theorem(Immutable):
    """A chain of steps, begun by `theorem`. Each method gives a new chain that is one step longer."""

    _theorem: model.Theorem
    _cites: tuple[Theorem, ...]

    def equals(self, right: Filter | Operand, by: Reasons = (), *, induction: Term | None = None) -> Theorem:
        """The step `= right by ...`. `by` holds the names of rules, or theorems; `induction` is a parameter."""
        return self._step("=", right, by, induction)

    def at_most(self, right: Filter | Operand, by: Reasons = (), *, induction: Term | None = None) -> Theorem:
        """The step `<= right by ...`."""
        return self._step("<=", right, by, induction)

    def at_least(self, right: Filter | Operand, by: Reasons = (), *, induction: Term | None = None) -> Theorem:
        """The step `>= right by ...`."""
        return self._step(">=", right, by, induction)

    def _step(self, relation: model.Relation, right: object, by: object, induction: object) -> Theorem:
        side = _side(right)
        if isinstance(side, filters.Filter) != isinstance(self._theorem.first, filters.Filter):
            raise ExpcalcError("a theorem relates expressions or filters, but not one to the other")
        variable = None if induction is None else term_part(induction, "a parameter")
        if variable is not None and not isinstance(variable, terms.Variable):
            raise ExpcalcError("induction needs a parameter", hint='make it with param("n")')
        reasons = as_items(by)
        step = model.Step(relation, side, tuple(reason_names(reasons)), variable.name if variable else None)
        cites = self._cites + tuple(reason for reason in reasons if isinstance(reason, Theorem))
        return Theorem._with(_theorem=replace(self._theorem, steps=(*self._theorem.steps, step)), _cites=cites)

    def __eq__(self, other: object) -> bool:
        return self._theorem == other._theorem if isinstance(other, Theorem) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._theorem)

    @guarded
    def __str__(self) -> str:
        return text(self._theorem)

    def latex(self) -> str:
        """As a LaTeX fragment."""
        return Document._with(_document=model.Document((self._theorem,))).latex()

    def _repr_latex_(self) -> str:
        return Document._with(_document=model.Document((self._theorem,)))._repr_latex_()


Reasons = str | Theorem | Iterable[str | Theorem]


class Document(Immutable):
    """Definitions and theorems. `str` of it is a file that `check` reads."""

    _document: model.Document

    def __eq__(self, other: object) -> bool:
        return self._document == other._document if isinstance(other, Document) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._document)

    @guarded
    def __str__(self) -> str:
        return text(self._document)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(theorem.name for theorem in self._document.theorems)}>"

    @guarded
    def latex(self, standalone: bool = False) -> str:
        """As a LaTeX fragment, or a whole document. No step is marked: `check(...).latex()` does that."""
        from expcalc.syntax.write.latex_document import latex_document

        return latex_document(self._document, None, standalone=bool(standalone))

    def _repr_latex_(self) -> str:
        from expcalc.syntax.write.latex_document import latex_document

        return latex_document(self._document, None, notebook=True)


class Derivation(Document):
    """A checked document that rewrites one term, with a theorem for each case of the parameters."""

    cases: tuple[tuple[str, Term], ...]  # the conditions of each case, and its last line
    remaining: tuple[str, ...]  # the events at which the rules ran out

    @classmethod
    def _found(cls, found: report.Derivation, cases: Sequence[Case]) -> Self:
        pairs = tuple((case.conditions, Term._of(case.result)) for case in cases)
        return cls._with(_document=found.document, cases=pairs, remaining=found.remaining)

    @property
    def definitions(self) -> tuple[Definition, ...]:
        """The definitions with arguments that the last lines call, such as the sequences of a recurrence."""
        return tuple(map(Definition._of, schemes_in(*(result._node for _, result in self.cases))))

    @property
    def result(self) -> Term:
        """The last line, when there is one case."""
        if len(self.cases) != 1:
            listed = "; ".join(conditions for conditions, _ in self.cases)
            hint = "narrow the conditions, or read derive(..., by=...).cases"
            raise ExpcalcError(f"the result depends on the case: {listed}", hint=hint)
        return self.cases[0][1]

    def __str__(self) -> str:
        return derivation_text(self._document, self.remaining)


def theorem(name: str, first: Filter | Operand, *, where: Condition | Iterable[Condition] = ()) -> Theorem:
    """Begin `theorem name where ...: first`. Add its steps with `.equals`, `.at_most` and `.at_least`.

    >>> pair = ec.theorem("pair", ec.iid().event(0, 1)).equals(ec.p**2)
    >>> bool(ec.check(pair))
    True
    """
    conditions = as_items(where)
    for condition in conditions:
        if not isinstance(condition, Condition):
            raise wrong_type(condition, "a Condition such as n >= 1")
    comparisons = tuple(condition._comparison for condition in conditions)
    return Theorem._with(_theorem=model.Theorem(as_word(name), _side(first), (), comparisons), _cites=())


@guarded
def document(
    *theorems: Theorem,
    params: Conditions = (),
    imports: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
) -> Document:
    """A file of `theorems`, after the theorems that they cite and the definitions that they use.

    >>> print(ec.document(ec.theorem("total", ec.p + ec.q).equals(1)), end="")
    theorem total: p + q
      = 1
    """
    for item in theorems:
        if not isinstance(item, Theorem):
            raise wrong_type(item, "a Theorem")
    chains = [item._theorem for item in postorder(theorems, lambda item: item._cites)]
    if unfinished := [chain.name for chain in chains if not chain.steps]:
        raise ExpcalcError(f"the theorem {unfinished[0]} has no step", hint="add one with .equals(...)")
    conditions = condition_texts(params)
    head = declare(model.Document(), ", ".join(conditions)) if conditions else model.Document()
    sides = [side for chain in chains for side in chain.sides]
    used = {name for side in sides for name in side.variables}
    used |= {name for chain in chains for c in chain.where for side in c.sides for name in side.variables}
    undeclared = sorted(used.difference(head.params))
    statements = (
        *(model.Import(_import_path(path), model.Document()) for path in as_items(imports)),
        *head.statements,
        *(model.Params((name,), ()) for name in undeclared),
        *definitions_in(sides, [*head.params, *undeclared]),
        *chains,
    )
    # Reading its own text holds the document to every rule of the language, and gives each step its line.
    return Document._with(_document=parse_document(text(model.Document(statements)), "<document>"))


def derivation_text(derived: model.Document, remaining: Sequence[str], ascii: bool = False) -> str:
    comment = "\n".join(remaining_comment(remaining))
    return text(derived, ascii=ascii) + (f"\n{to_ascii(comment) if ascii else comment}\n" if comment else "")


def remaining_comment(remaining: Sequence[str]) -> list[str]:
    return ["# The rules ran out at:", *(f"#   {event}" for event in remaining)] if remaining else []


def condition_texts(params: object) -> list[str]:
    conditions = as_items(params)
    for condition in conditions:
        if not isinstance(condition, str | Condition):
            raise wrong_type(condition, "a condition such as n >= 1, or its text")
    return [str(condition) for condition in conditions if condition != ""]


def reason_names(by: object) -> list[str]:
    names: list[str] = []
    for reason in as_items(by):
        if isinstance(reason, Theorem):
            names.append(reason._theorem.name)
        elif isinstance(reason, str):
            names += [as_reason(name.strip()) for name in reason.split(",")]
        else:
            raise wrong_type(reason, "the name of a rule, or a Theorem")
    return names


def _side(value: object) -> model.Side:
    return value._node if isinstance(value, Filter) else term_part(value, "a Term, a Filter or a number")


def _import_path(path: object) -> str:
    written = as_path(path)
    if '"' in written or not written.isprintable():
        raise ExpcalcError("the path of an import cannot hold a quotation mark or a control character")
    return written
