"""Walks through a paper, and collects each formula from its opening to its end."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.tex import standard
from expcalc.syntax.tex.conditionals import takes_branches, undecided
from expcalc.syntax.tex.definitions import Definitions
from expcalc.syntax.tex.expansion import Expander
from expcalc.syntax.tex.findings import Comment, Formula, TokenText
from expcalc.syntax.tex.groups import Groups, Theorem
from expcalc.syntax.tex.including import Includer
from expcalc.syntax.tex.macros import Macro
from expcalc.syntax.tex.stream import MissingArgumentError, Stream, is_group
from expcalc.syntax.tex.tokens import END, PARAGRAPH, Lexer, Token, spelled
from expcalc.syntax.tex.verbatim import Verbatim
from expcalc.syntax.words.source_text import SourceText

_PROSE = re.compile(r"[^\\$%{}&]+")
_DISPLAY = re.compile(r"(?<!\\)\\\[|\$\$|\\begin\{(?:" + "|".join(map(re.escape, standard.DISPLAYS)) + r")\}")
_CLOSERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_BRACES = {"{": "}", r"\bgroup": "}", r"\begingroup": r"\endgroup"}
_LEAVE = "\\end:"  # put before an environment's name, this makes a token that no file can hold


@dataclass
class _OpenFormula:
    """A formula whose end has not yet been read, with its tokens so far."""

    tokens: list[Token]
    display: bool
    depth: int  # of the groups around it
    theorem: Theorem | None
    faults: list[str | None] = field(default_factory=list)
    row_takes_height: bool = True  # the last `\\` was typed with one

    @property
    def ends_in_plain_row_end(self) -> bool:
        last = next(token for token in reversed(self.tokens) if not token.is_space)
        return last.text == "\\\\" and not self.row_takes_height


class Walk:
    """Goes once through a paper, and collects its formulas and its comments for expcalc."""

    def __init__(self, source: SourceText, folder: Path) -> None:
        self._found: list[tuple[Formula | Comment, Theorem | None]] = []
        self._prose: list[list[str]] = [[]]  # before each formula that is found, and after the last
        self._comments: set[tuple[SourceText, int]] = set()
        self._formula: _OpenFormula | None = None
        self._command: Token | None = None  # whose argument a brace would now open
        self._theorems = set(standard.THEOREMS)
        self._stream = Stream(Lexer(source), self._note_comment)
        self._expander = Expander(self._stream, lambda: self._groups.top.math)
        self._meanings = self._expander.meanings
        self._groups: Groups = Groups(self._meanings)
        self._includer = Includer(self._expander, self._groups, folder)
        self._verbatim = Verbatim(self._expander)
        self._readers: dict[str, Callable[[Token], None]] = {
            **Definitions(self._expander, self._doubt_here, lambda: self._includer.in_package).readers,
            **self._includer.readers,
            **self._verbatim.readers,
            **dict.fromkeys(standard.SILENT, lambda _: None),
            **dict.fromkeys(_BRACES, self._open_brace),
            **dict.fromkeys(("}", r"\egroup", r"\endgroup"), self._close_brace),
            **dict.fromkeys((r"\(", r"\["), lambda token: self._open_formula([token], _CLOSERS[token.text])),
            **dict.fromkeys((r"\)", r"\]"), lambda token: self._close(token.text, [token])),
            **dict.fromkeys((PARAGRAPH, r"\par"), lambda _: self._abandon_formula()),
            **dict.fromkeys(("&", "\\\\"), self._end_cell),
            **dict.fromkeys(standard.commands("makeatletter makeatother"), self._make_at),
            **dict.fromkeys(standard.commands("newtheorem declaretheorem spnewtheorem"), self._new_theorem),
            **{f"\\{end}{name}": self._bare_delimiter for name in standard.FORMULAS for end in ("", "end")},
            **dict.fromkeys(standard.commands("verbatim comment"), self._bare_verbatim),
            "$": self._dollar,
            r"\begin": self._begin,
            r"\end": self._end,
            r"\label": self._label,
            r"\ensuremath": self._ensure_math,
        }

    def findings(self) -> list[Formula | Comment]:
        while self._stream.files:
            try:
                self._step()
            except ExpcalcError as error:
                if not self._includer.in_package:
                    raise
                self._abandon_formula()
                self._includer.give_up_package(error)
        prose = pairwise(map("".join, self._prose))
        findings: list[Formula | Comment] = []
        for found, theorem in self._found:
            if isinstance(found, Formula):
                before, after = next(prose)
                found = replace(found, label=theorem.label if theorem else None, before=before, after=after)
            findings.append(found)
        return findings

    def _step(self) -> None:
        if not self._formula and not self._command:
            self._prose[-1].append(self._stream.skip_characters(_PROSE))
        written = self._stream.take_afresh()
        if written.text == END:
            if len(self._stream.files) == 1 or self._includer.in_package:
                self._abandon_formula()
            self._stream.files.pop().on_end()
            return
        if self._formula and self._takes_as_argument(written):
            return
        token = self._expander.expand(written)
        if self._formula:
            self._formula.faults.append(self._doubt_here() or (token or written).doubt)
        if token is None:
            return
        if not self._formula and token.text not in (*_CLOSERS, *standard.SILENT, r"\label", r"\ensuremath"):
            self._prose[-1].append(" " if token.text.startswith(_LEAVE) else token.text + " " * token.is_word)
        unexpanded = token.text == written.text and isinstance(self._meanings.get(token.text), Macro)
        try:
            if token.text.startswith(_LEAVE):
                self._close(token.text.removeprefix(_LEAVE), [])
            elif token.text in self._readers and not unexpanded:
                if token.text not in ("{", "}"):
                    self._command = None
                if token.text in self._verbatim.readers:
                    self._fault(f"it holds {token.text}")
                self._readers[token.text](token)
            else:
                self._set(token)
        except MissingArgumentError:
            self._fault(f"an argument of {token.text} is missing or never closed")

    def _doubt_here(self) -> str | None:
        return self._expander.conditionals.doubt or self._groups.top.doubt

    def _note_comment(self, token: Token) -> None:
        if (token.source, token.offset) not in self._comments:  # a macro may repeat its argument
            self._comments.add((token.source, token.offset))
            self._found.append((Comment(TokenText([token.comment_body()]), token.place), None))

    # The text of a formula

    def _fault(self, fault: str) -> None:
        if self._formula:
            self._formula.faults.append(fault)

    def _write(self, tokens: list[Token]) -> None:
        if self._formula:
            self._formula.tokens += tokens

    def _set(self, token: Token) -> None:
        """A token that has no bearing on the structure."""
        if token.is_word:
            self._command = None if token.text in standard.WITHOUT_ARGUMENTS else token
        elif not token.is_space and token.text != "*":
            self._command = None
        if not self._formula:
            self._report_hidden_display(token)
            return
        if token.text == "^" == self._formula.tokens[-1].text:
            self._fault("it holds ^^, which TeX reads as the code of a character")
        if token.text in ("[", "*") and self._formula.ends_in_plain_row_end:
            self._write(token.making("{", "}"))
        if takes_branches(token.text):
            self._fault(undecided(token))
        if count := standard.ARGUMENT_COUNTS.get(token.text, token.text in standard.ACCENTS):
            self._groups.top.arguments_due = count
        self._formula.tokens.append(token)

    def _report_hidden_display(self, token: Token) -> None:
        """A macro that is not followed may make a display, which must not go unmentioned."""
        macro = self._meanings.get(token.text)
        if isinstance(macro, Macro) and not macro.internals and _DISPLAY.search("".join(macro.texts)):
            self._finish(_OpenFormula([token], True, self._groups.depth, self._groups.top.theorem))

    def _takes_as_argument(self, token: Token) -> bool:
        """Put a macro in braces if it is a whole argument, as in `\\frac\\m2`, and say whether that was done."""
        group = self._groups.top
        if token.text == "[" and self._command and self._command.text in standard.WITH_OPTION:
            group.due_after_option, group.arguments_due = group.arguments_due, 0
        elif token.text == "]" and group.due_after_option:
            group.due_after_option, group.arguments_due = 0, group.due_after_option
            return False
        if not group.arguments_due or token.is_space or token.text == "*":
            return False
        macro = self._meanings.get(token.text)
        if isinstance(macro, Macro) and not macro.doubt and not self._is_one_argument(macro):
            if self._command and self._command.text in standard.ACCENTS:
                self._fault(f"{self._command.text} may take all of {token.text} or only its start: add braces")
            else:
                self._stream.push([*token.making("{"), token, *token.making("}")])
                return True
        # A macro leaves the count to the token or the group that it expands to.
        group.arguments_due -= not isinstance(macro, Macro)
        return False

    def _is_one_argument(self, macro: Macro) -> bool:
        tokens = [part for part in macro.body if isinstance(part, Token)]
        return not macro.delimiters and (is_group(tokens) or (len(tokens) == 1 and not tokens[0].is_space))

    def _end_cell(self, token: Token) -> None:
        if self._formula or self._groups.top.closer in standard.TABLES:
            for name in self._meanings.local_names():
                self._meanings.doubt(name, f"{name} is defined in another cell")
        self._write([token])
        if self._formula and token.text == "\\\\":
            self._formula.row_takes_height = self._stream.comes_next("[") or self._stream.comes_next("*")

    def _ensure_math(self, command: Token) -> None:
        tokens = self._stream.argument()
        self._stream.charge(len(tokens), command)
        dollar = command.making("$") if tokens and self._groups.top.math is False else []
        self._stream.push([*dollar, *tokens, *dollar])

    # Opening and closing formulas

    def _dollar(self, token: Token) -> None:
        top = self._groups.top
        if self._formula and top.closer == "$":
            self._close("$", [token])
        elif self._formula and not top.math:
            self._open_formula([token], "$")
        elif self._formula and self._groups.find("$") is not None:
            self._close("$", [token])
        elif self._stream.peek().text == "$":
            dollars = [token, self._stream.take()]
            if self._groups.find("$$") is None:
                self._open_formula(dollars, "$$")
            else:
                self._close("$$", dollars)
        elif self._formula:
            self._fault("it holds a single $")
            self._close("$$", [token])
        else:
            self._open_formula([token], "$")

    def _open_formula(self, opener: list[Token], closer: str) -> None:
        display = closer not in ("$", r"\)", "math")
        if display or self._groups.top.math:
            self._abandon_formula()
        if not self._formula:
            self._formula = _OpenFormula([], display, self._groups.depth, self._groups.top.theorem)
            self._formula.faults.append(self._doubt_here())
            self._stream.in_formula = True
        self._write(opener)
        self._groups.enter(closer, opener[0]).math = True

    def _close(self, closer: str, tokens: list[Token]) -> None:
        """End the innermost group that `closer` ends, and all inside it."""
        depth = self._groups.find(closer)
        if self._formula and depth is not None and depth < self._formula.depth:
            self._abandon_formula()
        self._write(tokens)
        if depth is None:
            self._fault(f"{spelled(tokens) or closer} closes nothing")
            return
        if depth < self._groups.depth - 1:
            self._fault("a brace or an environment in it is never closed")
        self._groups.leave_down_to(depth)
        if self._formula and depth == self._formula.depth:
            self._finish(self._formula)

    def _abandon_formula(self) -> None:
        if self._formula:
            self._formula.faults.insert(0, "it is never closed")
            self._groups.leave_down_to(self._formula.depth)
            self._finish(self._formula)

    def _finish(self, formula: _OpenFormula) -> None:
        self._formula = None
        self._stream.in_formula = False
        if self._includer.in_paper:
            fault = next(filter(None, [*formula.faults, *(token.doubt for token in formula.tokens)]), None)
            found = Formula(TokenText(formula.tokens), formula.display, formula.tokens[0].place, fault=fault)
            self._found.append((found, formula.theorem))
            self._prose.append([])

    # Braces and environments

    def _open_brace(self, token: Token) -> None:
        command, self._command = self._command, None
        self._write([token])
        group = self._groups.enter(_BRACES[token.text], token)
        if command is None or token.text != "{":
            return
        group.command = command
        group.owns_labels &= command.text != r"\footnote"
        if takes_branches(command.text):
            group.doubt = group.doubt or undecided(command)
        if command.text in standard.TEXT_BOXES:
            group.math = False
        elif group.math and command.text not in standard.MATH_ARGUMENTS:
            group.math = None

    def _close_brace(self, token: Token) -> None:
        command = self._groups.top.command
        closer = token.text if token.text == r"\endgroup" else "}"
        self._close(closer, [token])
        self._command = command

    def _delimiter(self, command: Token) -> tuple[str, list[Token]]:
        """The name after `\\begin` or `\\end`, and the whole as tokens."""
        start = self._stream.peek()
        name = self._expander.name()
        written = f"{{{name}}}"
        typed = start.typed and start.source.text.startswith(written, start.offset)
        return name, [command, start._replace(text=written, space="", typed=typed)]

    def _begin(self, command: Token) -> None:
        name, opener = self._delimiter(command)
        meaning = self._meanings.get(f"\\{name}")
        if name == "document":
            self._includer.begin_document(command)
        elif meaning is None and name in standard.FORMULAS:
            self._open_formula(opener, name)
        elif meaning is None and name in self._verbatim.environments:
            if name != "comment":
                self._fault(f"it holds a {name} environment")
            self._verbatim.skip_environment(name, command)
        else:
            group = self._groups.enter(name, command)
            if name in self._theorems:
                group.theorem = Theorem()
            group.owns_labels = name in self._theorems
            if meaning is None:
                self._write(opener)
                if group.math and name in standard.TEXT_CELLS:
                    group.math = None
            else:
                group.doubt = group.doubt or (
                    meaning.doubt if self._formula or "Environ" in (meaning.doubt or "") else None
                )
                self._stream.push(command.making(f"\\{name}"))

    def _end(self, command: Token) -> None:
        name, closer = self._delimiter(command)
        if name == "document":
            if not self._doubt_here():
                self._abandon_formula()
                self._includer.end_document()
        elif self._meanings.get(f"\\{name}") is None:
            self._close(name, closer)
        else:
            ending = [f"\\end{name}"] if self._meanings.get(f"\\end{name}") else []
            self._stream.push(command.making(*ending, _LEAVE + name))

    def _bare_delimiter(self, command: Token) -> None:
        """`\\equation` and the like, of which other environments are made."""
        name = command.text[1:]
        if name in standard.FORMULAS:
            self._open_formula(command.making(r"\begin", f"{{{name}}}"), name)
        else:
            self._close(name[3:], command.making(r"\end", f"{{{name[3:]}}}"))

    def _bare_verbatim(self, command: Token) -> None:
        """`\\verbatim` in the definition of an environment. Anywhere else it is some package's command."""
        name = self._groups.top.closer
        if command.typed or self._meanings.get(f"\\{name}") is None:
            self._set(command)
        else:
            self._verbatim.skip_environment(name, command)
            self._close(name, [])

    def _new_theorem(self, _: Token) -> None:
        self._stream.accept("*")
        self._stream.optional()
        self._theorems.add(self._expander.name())

    def _label(self, command: Token) -> None:
        group = self._groups.top
        if self._formula:
            self._set(command)
        elif (label := self._expander.name()) and group.theorem and group.owns_labels:
            group.theorem.label = group.theorem.label or label

    def _make_at(self, command: Token) -> None:
        self._stream.at_is_letter = command.text == r"\makeatletter"
