"""Keeps track of the braces, environments and formulas that are open."""

from __future__ import annotations

from dataclasses import dataclass

from expcalc.base.errors import LimitError
from expcalc.syntax.tex.macros import Meanings
from expcalc.syntax.tex.tokens import Token

MAX_GROUPS = 255  # as in TeX


@dataclass
class Theorem:
    """An open theorem-like environment, with its label if it has one."""

    label: str | None = None


@dataclass
class Group:
    """One open brace, environment or formula, and what will close it."""

    closer: str  # `}`, `\endgroup`, a formula's delimiter, or the name of an environment
    math: bool | None = False  # None in the argument of a command that may set text
    theorem: Theorem | None = None  # the innermost
    owns_labels: bool = False  # a `\label` here is the theorem's
    doubt: str | None = None
    command: Token | None = None  # whose argument this may be
    arguments_due: int = 0  # of the last command in this group
    due_after_option: int = 0


class Groups:
    """A stack of groups, each of which is the scope of its definitions."""

    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings
        self._open = [Group("")]

    @property
    def top(self) -> Group:
        return self._open[-1]

    @property
    def depth(self) -> int:
        return len(self._open)

    def enter(self, closer: str, opener: Token) -> Group:
        """Open a group that is like the one around it."""
        if self.depth > MAX_GROUPS:
            raise LimitError(f"braces and environments are nested past the limit of {MAX_GROUPS}", opener.place)
        self._open.append(Group(closer, self.top.math, self.top.theorem, self.top.owns_labels, self.top.doubt))
        self._meanings.enter()
        return self.top

    def find(self, closer: str) -> int | None:
        """How many groups lie outside the innermost that `closer` ends."""
        return next((depth for depth in range(self.depth - 1, 0, -1) if self._open[depth].closer == closer), None)

    def leave_down_to(self, depth: int) -> None:
        while self.depth > depth:
            if command := self._open.pop().command:
                self._meanings.leave_in_doubt(f"in an argument of {command.text}, which is not followed")
            else:
                self._meanings.leave()
