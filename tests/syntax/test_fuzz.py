"""Whatever the input, only `ExpcalcError` escapes, and what is accepted prints and parses again."""

import re
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.load import extend, parse_document
from expcalc.syntax.words.functions import FUNCTIONS
from expcalc.syntax.words.source_text import decode
from expcalc.syntax.words.spellings import SIGNS
from expcalc.syntax.words.vocabulary import FAMILIES, KEYWORDS
from expcalc.syntax.write.latex_document import latex_document
from expcalc.syntax.write.text import text, to_ascii
from tests.syntax.support import CONTEXT, EXAMPLES

thorough = settings(max_examples=150)

_OTHERS = (
    r"0 1 2 10 0.5 p q n k i x I X B S m G_4 L_n ( ) [ ] { } , .. ... _ ^ + - * / & | = < : ' $ $$ \\ \{ \} ¬ ⋁ ⋀ "
    r"\frac \sum \binom \choose \over \overline \phi \vee \text{a} \text{} \left \begin{align} \end{align} ² ₂ ½ 1̅ "
    r"(0)_X _{i=0} ^{n} {1} (1) {} () (p) induction runs"
)
WORDS = sorted({*_OTHERS.split(), *SIGNS, *KEYWORDS, *FAMILIES, *(f"{name}(" for name in FUNCTIONS), " ", "\n"})
TEXTS = [re.sub("#.*", "", path.read_text(encoding="utf-8")) for path in EXAMPLES]
SAMPLES = [re.findall(r"\w+|\.\.|\s+|.", sample) for sample in TEXTS if len(sample) < 900 and "import" not in sample]
words = st.sampled_from(WORDS) | st.sampled_from(_OTHERS.split())


def survives(written, read=parse_document):
    try:
        document = read(written)
    except ExpcalcError as error:
        assert error.place is not None, written
        assert to_ascii(str(error)).isascii()
        return
    assert parse_document(text(document)) == document, written
    assert latex_document(document, standalone=True)


@thorough
@given(st.sampled_from(SAMPLES), st.lists(st.tuples(st.integers(0, 999), st.integers(0, 2), words), max_size=3))
def test_edited_examples(sample, edits):
    pieces = list(sample)
    for position, removed, word in edits:
        start = position % len(pieces)
        pieces[start : start + removed] = [word]
    survives("".join(pieces))


_bracketed = st.recursive(
    words,
    lambda inner: st.builds(
        lambda around, gap, parts: around.replace("@", gap.join(parts)),
        st.sampled_from(["@", "(@)", "{@}", "$@$", "(@)_X", "phi(@)", "p^{@}", r"\ol{@}", "max(@)", "L(@)"]),
        st.sampled_from(["", " ", ",", "+", ".."]),
        st.lists(inner, max_size=3),
    ),
    max_leaves=8,
)


@thorough
@given(st.sampled_from(["let G =", "filter T =", "layer Y =", "param", "theorem a: p ="]), _bracketed)
def test_jumbled_words(start, rest):
    survives(f"{start} {rest}", lambda written: extend(CONTEXT, written))


@settings(max_examples=100)
@given(st.text(), st.binary())
def test_any_characters_and_bytes(characters, data):
    survives(f"let G = {characters}")
    with suppress(ExpcalcError):
        survives(decode(data, "a.exc"))
