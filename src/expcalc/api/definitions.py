"""Definitions with arguments, as Python objects that can be called."""

from __future__ import annotations

from typing import Any

from expcalc.api.arguments import guarded
from expcalc.api.objects import Filter, Index, Layer, Term, Wrapper, as_index
from expcalc.base.errors import ExpcalcError
from expcalc.model import layers, terms
from expcalc.model.document import Document
from expcalc.model.schemes import Scheme
from expcalc.syntax.write.text import text


class Definition(Wrapper[Scheme]):
    """A definition with arguments, made by `define`. Calling it with indices gives a Term, a Filter or a Layer."""

    @property
    def name(self) -> str:
        """The name by which a call is printed."""
        return self._node.name

    def __call__(self, *arguments: Index) -> Any:
        scheme = self._node
        if len(arguments) != scheme.arity:
            wanted = f"{scheme.arity} argument{'s' * (scheme.arity > 1)}"
            raise ExpcalcError(f"{scheme.name} takes {wanted}, not {len(arguments)}")
        call = scheme.call(*map(as_index, arguments))
        if isinstance(call, terms.Call):
            return Term._of(call)
        if scheme.keyword == "filter":
            return Filter._of(call)
        return Layer._of(layers.Filtered(call, layers.source_of(scheme) or layers.DEFAULT_SOURCE))

    @guarded
    def __str__(self) -> str:
        return text(Document((self._node,))).rstrip()

    def __repr__(self) -> str:
        return f"<Definition of {self.name}>"

    @guarded
    def latex(self) -> str:
        """As a LaTeX fragment, with a row for each clause."""
        from expcalc.syntax.write.latex_document import latex_document

        return latex_document(Document((self._node,)))

    def _repr_latex_(self) -> str:
        from expcalc.syntax.write.latex_document import latex_document

        return latex_document(Document((self._node,)), notebook=True)
