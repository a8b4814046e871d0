"""Text as the user gave it: its encoding, its lines, and places in it."""

from __future__ import annotations

import codecs
import re
from bisect import bisect_right
from functools import cached_property

from expcalc.base.errors import ExpcalcError, LimitError, Place
from expcalc.base.limits import MAX_FILE_BYTES

# UTF-32 comes first, since its mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
_SAVE_AS = "save it as plain text in UTF-8"


def decode(data: bytes, file: str) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252."""
    _require_small(len(data), file)
    encoding = _encoding(data)
    text = data.decode(encoding, "replace").removesuffix("\x1a")  # the end-of-file mark of old Windows tools
    source = SourceText(text, file)
    if control := _CONTROL.search(source.text):
        message = f"this is a binary file, or text with the control character U+{ord(control[0]):04X} in it"
        raise source.error(control.start(), message, _SAVE_AS)
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        message = "this is not text in UTF-8, UTF-16 or Windows-1252, or it mixes them"
        raise source.error(max(0, source.text.find("\ufffd")), message, _SAVE_AS) from None
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Most characters are ASCII, which UTF-16 pads with a zero byte.
    if data[1::2].count(0) * 4 > len(data):
        return "utf-16-le"
    if data[::2].count(0) * 4 > len(data):
        return "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if any(sign.encode() in data for sign in "¬⋁⋀≤≥") else "cp1252"
    return "utf-8"


def _require_small(size: int, file: str) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(f"the input is past the limit of {MAX_FILE_BYTES:,} bytes", Place(file))


class SourceText:
    """A text with `\\n` for every line end, which turns offsets into places."""

    def __init__(self, text: str, file: str) -> None:
        _require_small(len(text), file)
        self.text = _LINE_END.sub("\n", text.removeprefix("\ufeff"))
        self.file = file

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._starts, offset)
        return Place(self.file, line, offset - self._starts[line - 1] + 1, self._lines[line - 1])

    def error(self, offset: int, message: str, hint: str | None = None) -> ExpcalcError:
        return ExpcalcError(message, self.place(offset), hint)

    def quote(self, start: int, end: int) -> str:
        """A stretch of the text, on one line and short enough for a message."""
        return shortened(" ".join(self.text[start:end].split()))


def shortened(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:40]} ... {text[-15:]}"
