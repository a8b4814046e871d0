"""Cuts text into tokens, each with its place. Between `$` signs, letters are read as TeX does."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from expcalc.syntax.words import spellings
from expcalc.syntax.words.functions import RESERVED
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.spellings import GREEK, NAMES, PHIS, SIGNS, SUBSCRIPTS, SUPERSCRIPTS
from expcalc.syntax.words.vocabulary import KEYWORDS

# The kinds of token that show how a formula is laid out. None of them reaches the grammar.
BEGIN, END = "BEGIN", "END"  # of a formula or an environment, whose delimiter or name is the text
ROW, COLUMN, GAP, LABEL = "ROW", "COLUMN", "GAP", "LABEL"
WORDS = "WORDS"  # from \text and the like: names or prose, which `prose` tells apart
LAYOUT = frozenset([BEGIN, END, ROW, COLUMN, GAP, LABEL])
INLINE = ("$", r"\(", "math")


class Token(NamedTuple):
    """One word, number or sign, with its place in the text.

    `kind` is NAME, NUMBER, STRING, FUNCTION or a kind of layout, or else the keyword, sign or command itself.
    """

    kind: str
    text: str
    start: int
    end: int
    in_math: bool = False
    spaced: bool = False  # TeX sets a small space before it
    subscript: tuple[Token, ...] = ()  # of a name such as G_{2n-1}

    def respelled(self, sign: str) -> Token:
        """Another keyword or sign in the same place."""
        return Token(sign, sign, self.start, self.end, self.in_math, self.spaced)


_FRACTIONS = "¼-¾⅐-⅞"
_OVERLINES = "\u0304\u0305"
# Python counts these as letters. Read as parts of names, they would turn a power into a subscript or the like.
_NOT_LETTERS = f"{SUPERSCRIPTS}{SUBSCRIPTS}{_FRACTIONS}{PHIS}ªº\u02b0-\u02ff\u1d2c-\u1d6a\u2090-\u209c"
_LETTER = rf"[^\W\d_{_NOT_LETTERS}]"
_ACCENT = "[\u0300-\u0303\u0306-\u030c\u0327]"
_PRIMES = "'′’"
_WORD = rf"{_LETTER}(?:_*(?:{_LETTER}|[0-9])|{_ACCENT})*[{_PRIMES}]*"
_MATH_WORD = rf"(?:{'|'.join(RESERVED)})(?=\s*(?:\\left)?\()|{_LETTER}{_ACCENT}*[{_PRIMES}]*"
_INSIDE = r"(?:\\.|[^{}\\]|\{(?:\\.|[^{}\\]|\{[^{}]*\})*\})*+"  # of braces, with two more levels in it
_BRACED = rf"\s*\{{{_INSIDE}\}}"
_COLON = r"(?::|\{\s*(?:\\mathop\s*)?:\s*\})"
_HEDGED_NOTE = re.compile(rf"(?si)\\(?:tag|stackrel|overset)(?!.*ref\b).*\b{spellings.HEDGING_WORDS}\b")
_OPENS_MATH = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}


@cache
def _pattern(in_math: bool, in_paper: bool = False) -> re.Pattern[str]:
    alternatives = {
        "blank": r"[\s\u200b-\u200f\u2060\ufeff]+" + r"|#[^\n]*" * (not in_paper) + r"|%[^\n]*" * in_math,
        "barred": rf"(?:\S[{_OVERLINES}])(?:[ ]?\S[{_OVERLINES}]|[ ][{_OVERLINES}])*",
        "NUMBER": r"[0-9]+(?:\.[0-9]+)?",
        "NAME": _MATH_WORD if in_math else _WORD,
        "STRING": r'"[^"\n]*"|[“„][^“„”"\n]*[“”"]',
        "superscript": f"[{SUPERSCRIPTS}]+",
        "subscript": f"[{SUBSCRIPTS}]+",
        "fraction": f"[{_FRACTIONS}]",
        "dots": r"\.[ ]?\.[ ]?\.|[·⋅][ ]?[·⋅][ ]?[·⋅]",
        "delimiter": r"\$\$?|\\[][()]|\\(?:begin|end)\s*\{[A-Za-z]+\*?\}",
        "label": rf"\\label{_BRACED}",
        "unseen": rf"\\(?:vspace\*?|tag\*?|color|textcolor|vphantom){_BRACED}|\\(?:left|right|[bB]igg?[lr]?)\s*\.",
        "space": rf"\\(?:hspace\*?|h?phantom){_BRACED}|\\\s" + "|~" * in_math,
        "font": r"\\(?:math(?:cal|bb|bf|sf|frak|scr)|boldsymbol|bm)(?:\s*\{\s*[A-Za-z]\s*\}|\s+[A-Za-z])"
        r"|\{\s*\\(?:cal|bf)\s+[A-Za-z]\s*\}",
        "reference": rf"\\(?:eqref|ref|[cC]ref|autoref|cite){_BRACED}",
        "words": r"\\(?:text(?:it|rm|tt|bf|sf|up|normal)?|math(?:it|rm|sf|tt|bf|cal|bin)|[mh]box|operatorname)"
        rf"{_BRACED}|\{{\s*\\(?:rm|it)\b(?=[^{{}}\\]*[A-Za-z]{{2}}){_INSIDE}\}}",
        "annotated": rf"\\(?:stackrel|overset)(?P<note>{_BRACED})\s*(?P<braced>\{{\s*)?"
        r"(?P<relation>=|\\[lg]eq?(?:slant)?\b)(?(braced)\s*\})",
        "row": rf"\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{{2}}\s*\])?|\\cr\b|\\(?:short)?intertext{_BRACED}",
        "defining": r"\\(?:vcent)?colon\s*=",
        "sign": r"\\[A-Za-z]+|\\.|\.\.|[<>=!:]=|\*\*|" + (rf"{_COLON}\s*=|=:|" if in_math else "") + "(?s:.)",
    }
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in alternatives.items()))


def scan(source: SourceText, in_paper: bool = False) -> Iterator[Token]:
    """With `in_paper`, the text is from a .tex file, so `~` is a space and a letter's font is a part of its name."""
    return _Scanner(source, in_paper).tokens(0, len(source.text))


class _Scanner:
    """Cuts one text into tokens, keeping track of whether it is inside a formula."""

    def __init__(self, source: SourceText, in_paper: bool) -> None:
        self.source = source
        self.in_paper = in_paper
        self.opened: list[tuple[Token, str]] = []  # the `$` signs and environments not yet closed, with their closers

    def in_math(self, position: int, end: int) -> Iterator[Token]:
        """The tokens of a stretch that lies inside a formula."""
        self.opened.append((Token(BEGIN, "$", position, position, True), ""))
        return self.tokens(position, end)

    def tokens(self, position: int, end: int) -> Iterator[Token]:
        text, last, space = self.source.text, "", 0.0
        while match := _pattern(bool(self.opened), self.in_paper).match(text, position, end):
            position, kind = match.end(), match.lastgroup
            if kind == "unseen" and re.match(r"(?s)\\tag.*(?:[<>=]|\\[lg]eq?\b|\\in\b)", match[0]):
                raise self.source.error(match.start(), "this tag may be a condition", r"write it after \quad")
            if kind in ("unseen", "annotated") and self.in_paper and _HEDGED_NOTE.match(match[0]):
                message = f"`{self.source.quote(*match.span())}` may change what is claimed"
                raise self.source.error(match.start(), message, "leave these words out of the formula")
            if kind in ("blank", "unseen") or match[0] in spellings.UNSEEN_COMMANDS:
                continue
            self._require_one_reading(match, last)
            if kind == "space" or match[0] in spellings.SPACES:
                before, space = space, space + spellings.width(match[0])
                if before < spellings.WIDE <= space:
                    yield Token(GAP, match[0], *match.span(), bool(self.opened))
                continue
            if kind == "delimiter":
                found = [self._delimiter(match)]
                position = found[0].end
            else:
                found = list(self._tokens(match))
            for token in found:
                yield token._replace(spaced=True) if space > 0 else token
                last, space = token.kind, 0
        if self.opened and self.opened[-1][1]:
            opener, closer = self.opened[-1]
            message = f"this `{self.source.quote(opener.start, opener.end)}` is not closed"
            raise self.source.error(opener.start, message, f"add {closer}")

    def _delimiter(self, match: re.Match[str]) -> Token:
        written = "".join(match[0].split())
        if self.opened and self.opened[-1][1] and written.startswith(self.opened[-1][1]):
            opener, closer = self.opened.pop()
            # In `$a$$b$`, one `$` closes and the next opens.
            return Token(END, opener.text, match.start(), match.end() - len(written) + len(closer), True)
        if written in _OPENS_MATH:
            self.opened.append((Token(BEGIN, written, *match.span(), True), _OPENS_MATH[written]))
        elif written.startswith(r"\begin"):
            name, end = written[len(r"\begin{") : -1].removesuffix("*"), match.end()
            if name not in spellings.ENVIRONMENTS:
                hint = r"a binomial is written \binom{n}{k}" if name.endswith("matrix") else None
                raise self.source.error(match.start(), f"the environment {name} cannot be read", hint)
            options = r"(?:\[[tbc]\])?" + _BRACED * (name in spellings.WITH_COLUMN_ARGUMENT)
            if skipped := re.compile(options).match(self.source.text, end):
                end = skipped.end()
            self.opened.append((Token(BEGIN, name, match.start(), end, True), r"\end" + written[len(r"\begin") :]))
        else:
            raise self.source.error(match.start(), f"this `{match[0]}` closes nothing")
        return self.opened[-1][0]

    def _require_one_reading(self, match: re.Match[str], last: str) -> None:
        start, source = match.start(), self.source
        if match[0] == "~" and self.opened and not self.in_paper and last in ("(", ",", "..", "…"):
            raise source.error(start, "`~` has two readings here: a bar, or TeX's space", r"write \overline{...} or \,")
        if match[0] == "–" and re.fullmatch("[0-9]–[0-9a-or-z]", source.text[max(0, start - 1) : start + 2]):
            hint = "write .. for a range, or - for a difference"
            raise source.error(start, "the dash `–` has two readings here", hint)

    def _tokens(self, match: re.Match[str]) -> Iterator[Token]:
        kind, text, here = match.lastgroup, match[0], (*match.span(), bool(self.opened))
        if kind == "label":
            yield Token(LABEL, text[text.index("{") + 1 : -1].strip(), *here)
        elif kind == "row":
            yield Token(ROW, text, *here)
            yield from self._definitions_between_rows(match)
        elif kind == "reference":
            yield Token(WORDS, "see elsewhere", *here)
        elif kind == "words":
            yield from self._words(match)
        elif kind == "font":
            yield Token("NAME", self._letter(match), *here)
        elif kind == "annotated":
            yield self._annotated(match)
        elif text == "&" and self.opened and self.opened[-1][0].text in spellings.WITH_COLUMNS:
            yield Token(COLUMN, text, *here)
        else:
            yield from _spelled(match, *here)

    def _definitions_between_rows(self, match: re.Match[str]) -> Iterator[Token]:
        """Each formula of an `\\intertext` that may define a name, as a row."""
        for formula in re.compile(r"\$[^$]*\$").finditer(self.source.text, *match.span()):
            if re.match(r"\$\s*[A-Z][^=()]*(?:=|\\colone|\\equiv)", formula[0]):
                yield from self._inside(formula)
                yield Token(ROW, match[0], *match.span(), True)

    def _inside(self, formula: re.Match[str]) -> list[Token]:
        return list(_Scanner(self.source, self.in_paper).tokens(*formula.span()))[1:-1]

    def _letter(self, match: re.Match[str]) -> str:
        """A letter in another font is another name, except as this notation is known to use it."""
        font, letter = re.findall("[A-Za-z]+", match[0])
        font = {"cal": "mathcal", "bf": "mathbf"}.get(font, font)
        is_family = font == "mathcal" and letter in "CF" and self.source.text.startswith("_", match.end())
        is_plain = letter == "P" or is_family or (font in ("mathcal", "mathbf", "mathsf") and not self.in_paper)
        return letter if is_plain else rf"\{font}{{{letter}}}"

    def _annotated(self, match: re.Match[str]) -> Token:
        """A relation with a note over it. Only a note that leaves its meaning alone can be passed over."""
        note = re.sub(r"\\(?:text|math|script|tiny|rm)[a-z]*|[{}\s]", "", match["note"])
        relation = SIGNS.get(match["relation"], "=")
        if relation == "=" and note.lower() in ("def", "def.", "df", r"\triangle", r"\delta"):
            return Token("=", ":=", *match.span(), True)
        if not re.fullmatch(
            r"\([^<>=]*\)|\\(?:eq)?ref.*|(?:by|Lem|Thm|Theorem|Prop|Cor|IH|i\.?i\.?d|indep).*|[?!]", note
        ):
            raise self.source.error(match.start(), "the note over this sign may change what it means", "leave it out")
        return Token(relation, relation, *match.span(), True)

    def _words(self, match: re.Match[str]) -> Iterator[Token]:
        """The words in `\\text{...}`, and the formulas between `$` signs among them."""
        opening = re.compile(r"\{(?:\s*\\(?:rm|it)\b)?").search(self.source.text, match.start())
        start, end = opening.end() if opening else match.start(), match.end() - 1
        text, in_math = self.source.text, bool(self.opened)
        if match[0].startswith(r"\math") and re.fullmatch(r"(?!.*[A-Za-z]{3}).*[-+=()[\]^].*", text[start:end]):
            inner = _Scanner(self.source, self.in_paper)  # a formula in another font
            yield from inner.in_math(start - 1, end + 1) if in_math else inner.tokens(start, end)
            return
        is_remark = re.fullmatch(rf"(?si)\s*[(\[]{spellings.CITING_WORDS}\b.*[)\]][\s.,;]*", text[start:end])
        formulas = [] if is_remark else list(re.compile(r"\$[^$]*\$").finditer(text, start, end))
        if not formulas:
            yield Token(WORDS, _plain_words(text[start:end]), *match.span(), in_math)
            return
        if bracketed := re.compile(r"(?s)\s*\((.*)\)[\s.,;]*").fullmatch(text, start, end):
            start, end = bracketed.span(1)
            yield Token("(", "(", start - 1, start, in_math)
        for formula in [*formulas, None]:
            stop = formula.start() if formula else end
            yield Token(WORDS, _plain_words(text[start:stop]), start, stop, in_math)
            if formula:
                yield from self._inside(formula)
                start = formula.end()
        if bracketed:
            yield Token(")", ")", end, end + 1, in_math)


def _plain_words(text: str) -> str:
    words = re.sub(r"\\\((\\\w+)\\\)", lambda greek: GREEK.get(greek[1], greek[0]), text)
    return " ".join(re.sub(r"~|\\[ ,;]|\\q?quad\b", " ", words.replace(r"\_", "_")).split())


def tokens_in(text: str, at: Token) -> list[Token]:
    """What `text` stands for outside a formula, all placed where `at` is."""
    matches = _pattern(False, True).finditer(text)
    return [token for match in matches for token in _spelled(match, at.start, at.end, at.in_math)]


def _spelled(match: re.Match[str], start: int, end: int, in_math: bool) -> Iterator[Token]:
    """What `match` stands for. All of it is placed from `start` to `end`."""
    kind, text = match.lastgroup or "", match[0]
    if kind == "NAME":
        name = text if text.isascii() else re.sub(f"[{_PRIMES}]", "'", unicodedata.normalize("NFKC", text))
        if name == text or re.fullmatch(_WORD, name):
            yield Token(name if name in KEYWORDS else "NAME", name, start, end, in_math)
        else:  # a sign such as ⒎, which Python counts as a letter
            yield Token(text, text, start, end, in_math)
    elif kind in ("NUMBER", "STRING"):
        yield Token(kind, text, start, end, in_math)
    elif text in NAMES:
        yield Token("NAME", NAMES[text], start, end, in_math)
    elif kind == "dots":
        yield Token("…", "…", start, end, in_math)
    elif kind in ("barred", "superscript", "subscript", "fraction"):
        yield from tokens_in(_spelled_out(kind, text), Token("", "", start, end, in_math))
    elif kind != "blank" and text not in spellings.UNSEEN_COMMANDS and text not in spellings.SPACES:
        is_defining = kind == "defining" or re.fullmatch(rf"{_COLON}\s*=", text)
        sign = ":=" if is_defining else SIGNS.get("".join(text.split()), text)
        yield Token("=" if sign in (":=", "=:") else sign, sign, start, end, in_math)


def _spelled_out(kind: str, text: str) -> str:
    if kind == "barred":
        return r"\overline{" + re.sub(f"[{_OVERLINES}]", "", text) + "}"
    plain = unicodedata.normalize("NFKC", text)
    if kind == "fraction":
        return r"\frac{" + plain.replace("⁄", "}{") + "}"
    return f"{'^' if kind == 'superscript' else '_'}{{{plain}}}"
