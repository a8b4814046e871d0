"""Past a limit the answer is a `LimitError` with its place, and below the limits big input is read."""

import pytest

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_DEPTH, MAX_DIGITS, MAX_FILE_BYTES, MAX_NESTING
from expcalc.model.terms import P
from expcalc.syntax.load import MAX_IMPORT_DEPTH, load_document, parse_document, parse_term
from expcalc.syntax.write.text import text
from tests.syntax.support import refusal


def lets(count, first, rule):
    return f"let a0 = {first}\n" + "".join(f"let a{i + 1} = {rule.format(f'a{i}')}\n" for i in range(count))


TOO_BIG = {
    "brackets": "let G = " + "(" * 100_000 + "p" + ")" * 100_000,
    "braces": "let G = " + r"\frac{" * 100_000,
    "sums": "let G = " + r"\sum_{i=0}^1 " * 200 + "p",
    "digits": "let G = " + "9" * (MAX_DIGITS + 1),
    "power in an index": "let G = (2^(10^10))_X",
    "power as an exponent": "let G = p^(10^(10^10))",
    "index": "let G = (10^5000)_X",
    "squared index": lets(80, "2", "{0} {0}") + "let G = p^a80",
    "depth": lets(MAX_DEPTH // 2 + 1, "p", "-{0}"),
    "size": "#" * (MAX_FILE_BYTES + 1),
}


@pytest.mark.parametrize("case", TOO_BIG)
def test_past_a_limit(case):
    error = refusal(parse_document, TOO_BIG[case], "a.exc")
    assert isinstance(error, LimitError)
    assert error.place.file == "a.exc"
    assert "limit" in error.message
    assert len(str(error)) < 600


def test_a_big_file(tmp_path):
    (tmp_path / "a.exc").write_bytes(b" " * (MAX_FILE_BYTES + 1))
    assert isinstance(refusal(load_document, tmp_path / "a.exc"), LimitError)


@pytest.mark.parametrize("level", ["1 - 2(@)^2", "p^2(@)", r"\frac{1 - 2@ q}{2}", "-q/2 * [1 + @]^2"])
def test_the_deepest_nesting(level):
    written = "p"
    for _ in range(MAX_NESTING):
        written = level.replace("@", written)
    assert P in parse_term(written).children or parse_term(written).depth > MAX_NESTING


def test_import_chains(tmp_path):
    # Each file imports the next one twice, which is vast as a tree.
    for i in range(MAX_IMPORT_DEPTH + 1):
        (tmp_path / f"{i}.exc").write_text(f'import "{i + 1}.exc" ' * 2 + f"theorem t{i}: p = p by last")
    (tmp_path / f"{MAX_IMPORT_DEPTH + 1}.exc").write_text(f"theorem last: p = {'(' * MAX_NESTING}p{')' * MAX_NESTING}")
    assert load_document(tmp_path / "1.exc").theorems[0].name == "t1"
    assert isinstance(refusal(load_document, tmp_path / "0.exc"), LimitError)


def test_a_sum_of_5000_events():
    term = parse_term(" + ".join(f"(0, ¬{i})_X" for i in range(5_000)))
    assert len(term.terms) == 5_000


def test_1000_steps_on_1000_layers():
    layers = "layer A0 = X\n" + "".join(f"layer A{i + 1} = max(A{i}, ⋁^1 A{i})\n" for i in range(1_000))
    document = parse_document(layers + "theorem a: p" + "".join(f"\n  = ({i})_A1000 by shift" for i in range(1_000)))
    assert len(document.theorems[0].steps) == 1_000
    assert text(document).count("\n") == 2_003


@pytest.mark.parametrize(("first", "rule"), [("1 + p", "{0} {0}"), ("2", "{0}^2"), ("(0)_X", "{0} & {0}")])
def test_eighty_lets_that_each_double_the_last(first, rule):
    document = parse_document(lets(80, first, rule) + "theorem a: a80 = a80")
    assert parse_document(text(document)) == document
