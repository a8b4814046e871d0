"""Follows `\\input` and its kin into other files."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.tex.expansion import Expander
from expcalc.syntax.tex.files import Inputs, is_system_file
from expcalc.syntax.tex.groups import Groups
from expcalc.syntax.tex.standard import STRUCTURE, commands
from expcalc.syntax.tex.stream import OpenFile
from expcalc.syntax.tex.tokens import END, Lexer, Token, spelled

_DEFINED = re.compile(r"\\(?:[gex]?def|let|[a-zA-Z]*[cC]ommand|Declare[a-zA-Z]+)[\s*{]*(\\[a-zA-Z@]+)")


class Includer:
    """Opens the files that a paper inputs, and closes them at their ends.

    `readers` holds what to do at each command that opens or ends a file.
    """

    def __init__(self, expander: Expander, groups: Groups, folder: Path) -> None:
        self.in_preamble = False
        self._has_begun = False  # so that a `\documentclass` to come is that of a subfile
        self._expander = expander
        self._stream = expander.stream
        self._groups = groups
        self._inputs = Inputs(folder)
        self._packages: set[Path] = set()
        self._open_packages: list[OpenFile] = []
        self._at_begin: list[Token] = []
        self._borrowed_preamble: Lexer | None = None
        self._subfiles: list[Lexer] = []
        self.readers: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys(commands("input include subfile subfileinclude InputIfFileExists"), self._input),
            **dict.fromkeys(commands("import subimport inputfrom subinputfrom includefrom"), self._input),
            **dict.fromkeys(commands("usepackage RequirePackage LoadClass"), self._use_packages),
            **dict.fromkeys(commands("documentclass documentstyle"), self._document_class),
            r"\endinput": self._end_input,
            r"\AtBeginDocument": self._keep_for_beginning,
        }

    @property
    def in_paper(self) -> bool:
        return not self.in_preamble and not self._open_packages

    @property
    def in_package(self) -> bool:
        return bool(self._open_packages)

    def give_up_package(self, error: ExpcalcError) -> None:
        """Go on without the rest of a package whose programming is too deep, and doubt all that it seems to define."""
        closed = []
        package = self._open_packages[-1]
        while package not in closed:
            closed.append(self._stream.files.pop())
            closed[-1].on_end()
        for file in closed:
            for name in set(_DEFINED.findall(file.lexer.source.text)) - STRUCTURE:
                doubt = f"{name} is defined in a package that cannot be followed past {error.place}"
                self._expander.meanings.doubt(name, doubt)

    def begin_document(self, command: Token) -> None:
        if self._stream.lexer is self._borrowed_preamble:
            self._stream.drop_rest_of_file()
        elif self._at_begin:
            self._stream.push([*self._at_begin, *command.making(r"\begin", "{", *"document", "}")])
            self._at_begin = []
        elif self.in_preamble:
            self.in_preamble = False
            self._expander.conditionals.close_down_to(1)

    def end_document(self) -> None:
        while len(self._stream.files) > 1 and self._stream.lexer not in self._subfiles:
            self._stream.files.pop()
        self._stream.drop_rest_of_file()

    def _keep_for_beginning(self, command: Token) -> None:
        doubt = self._expander.conditionals.doubt or self._groups.top.doubt or command.doubt
        tokens = [token.doubted(doubt) for token in self._stream.argument()]
        if self.in_preamble:
            self._at_begin += tokens
        else:
            self._stream.push(tokens)

    def _is_certain(self, command: Token) -> bool:
        return not (command.doubt or self._expander.conditionals.doubt or self._groups.top.doubt)

    def _end_input(self, command: Token) -> None:
        if self._is_certain(command):
            self._stream.lexer.end_with_line(command)

    def _document_class(self, command: Token) -> None:
        options = spelled(self._stream.optional() or [])
        name = self._expander.name()
        if len(self._stream.files) > 1 and not self.in_preamble and self._has_begun:
            self._subfiles.append(self._stream.lexer)
            self._skip_preamble(command)
            return
        self.in_preamble = self._has_begun = True
        if name == "subfiles":
            self._open(options, command)
            self._borrowed_preamble = self._stream.lexer
        else:
            self._use_package(name, ".cls", command)

    def _skip_preamble(self, command: Token) -> None:
        """A file that is a document of its own is read without its preamble, and as a group."""
        while (token := self._stream.take_even_comment()).text != END:
            if token.text == r"\begin" and spelled(self._stream.argument()) == "document":
                break
        depth = self._groups.depth
        self._groups.enter("document", command)
        self._stream.files[-1].on_end = lambda: self._groups.leave_down_to(depth)

    def _input(self, command: Token) -> None:
        self._has_begun |= command.text.startswith(r"\subfile")
        if command.text.endswith(("import", "from")):
            self._stream.accept("*")
            name = str(Path(self._expander.name(), self._expander.name()))
        else:
            name = self._file_name()
        self._open(name.strip('"'), command)

    def _file_name(self) -> str:
        first = self._stream.take_visible()
        self._stream.push([first])
        if first.text == "{":
            return self._expander.name()
        name = ""
        while (token := self._expander.take_expanded()).text.strip() not in ("", "}") and not token.is_command:
            name += token.text
        self._stream.push([token])
        return name

    def _open(self, name: str, command: Token) -> None:
        if path := self._inputs.find(name, ".tex", self._stream.lexer.source):
            self._push(path, command)
            return
        may_be_missing = self._open_packages or command.text == r"\InputIfFileExists" or not self._is_certain(command)
        if not may_be_missing and not (is_system_file(name) and (self.in_preamble or not self._has_begun)):
            hint = "it is looked for from the folder of the main file, and then from that of the file that names it"
            raise ExpcalcError(f"cannot find the file {name!r}", command.place, hint)

    def _push(self, path: Path, command: Token) -> OpenFile:
        source = self._inputs.load(path, command.place, [file.lexer.source for file in self._stream.files])
        self._stream.files.append(OpenFile(Lexer(source)))
        return self._stream.files[-1]

    def _use_packages(self, command: Token) -> None:
        self._stream.optional()
        name, _, others = self._expander.name().partition(",")
        if others:
            self._stream.charge(len(others), command)
            self._stream.push(command.making(command.text, "{", *others, "}"))
        self._use_package(name.strip(), ".cls" if command.text == r"\LoadClass" else ".sty", command)

    def _use_package(self, name: str, suffix: str, command: Token) -> None:
        path = self._inputs.find(name, suffix, self._stream.lexer.source)
        if path is None or path in self._packages or is_system_file(name):
            return
        self._packages.add(path)
        at_was_letter, conditionals, groups = (
            self._stream.at_is_letter,
            self._expander.conditionals.depth,
            self._groups.depth,
        )

        def restore() -> None:
            self._open_packages.pop()
            self._stream.at_is_letter = at_was_letter
            self._expander.conditionals.close_down_to(conditionals)
            self._groups.leave_down_to(groups)

        self._open_packages.append(self._push(path, command))
        self._open_packages[-1].on_end = restore
        self._stream.at_is_letter = True
