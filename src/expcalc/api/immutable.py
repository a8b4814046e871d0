"""What all public objects share: they cannot be changed, and they show as text or LaTeX."""

from __future__ import annotations

from typing import NoReturn, Self

from expcalc.base.errors import ExpcalcError


class Immutable:
    """The base class of public objects. It refuses changes, and shows the object in a terminal or a notebook."""

    __array_ufunc__ = None  # so that numpy's integers leave `n * term` to us

    def __init__(self, *args: object, **named: object) -> None:
        raise ExpcalcError(f"a {type(self).__name__} is made by the functions of expcalc, not by calling its class")

    @classmethod
    def _with(cls, **attributes: object) -> Self:
        result = cls.__new__(cls)
        vars(result).update(attributes)
        return result

    def latex(self) -> str:
        raise NotImplementedError

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self.latex()}$"

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")
