"""Files: their statements, their imports, and the mistakes in them."""

import pytest

from expcalc.base.data_files import lemma_files
from expcalc.model.affine import Affine
from expcalc.model.conditions import Comparison
from expcalc.model.document import Document, Params, Step
from expcalc.model.filters import Dilate, NamedFilter
from expcalc.model.layers import Filtered, NamedLayer, Source
from expcalc.model.terms import Let, P, Q
from expcalc.syntax.load import declare, define, extend, load_document, parse_document, parse_term
from tests.syntax.support import refusal

N = Affine.of("n")


def test_a_theorem_keeps_its_parts_and_places():
    document = parse_document(
        "param n in 1..6\ntheorem a where n < 3: p\n  <= q by runs, induction on n, split\n  = p\nparam k", "a.exc"
    )
    (theorem,) = document.theorems
    assert theorem.given == (Comparison((Affine(1), N, Affine(6)), ("<=", "<=")),)
    assert theorem.where == (Comparison((N, Affine(3)), ("<",)),)
    assert theorem.steps == (Step("<=", Q, ("runs", "split"), "n"), Step("=", P))
    assert [str(step.place) for step in theorem.steps] == ["a.exc:3:3", "a.exc:4:3"]
    assert document.statements[-1] == Params(("k",), ())


@pytest.mark.parametrize(
    ("written", "names"),
    [
        ("a >= 0, b >= a", "ab"),
        ("1 <= k <= n", "kn"),
        ("r+1 < m < 2r+4", "rm"),
        ("n, k, 0 <= k <= n", "nk"),
        ("n >= 0, k", "nk"),
        ("a, b", "ab"),
        ("n ∈ {1, …, 6}", "n"),
    ],
)
def test_param_declares_each_new_name(written, names):
    assert declare(Document(), written).params == tuple(names)


def test_a_definition_is_checked_where_it_is_used():
    start = "param n >= 0\nlayer A = ⋁^(n-1) X\n"
    assert parse_document(start + "theorem a where n >= 1: (0)_A = p^n").theorems
    error = refusal(parse_document, start + "theorem a: (0)_A = p^n")
    assert (error.place.line, error.place.column) == (2, 11)
    assert "line 3" in error.hint


def test_each_theorem_has_its_own_dimension():
    assert len(parse_document("theorem a: (0)_X = p  theorem b: ((0,0))_X = p").theorems) == 2


def test_the_whole_message():
    error = refusal(parse_document, "param n >= 1\n\ntheorem a: p\n  = 1 + np by runs", "a.exc")
    assert str(error) == (
        "a.exc:4:9: unknown name np\n"
        "  4 |   = 1 + np by runs\n"
        "              ^\n"
        "  did you mean `n p`? A product of names needs a space between them"
    )


@pytest.mark.parametrize(
    ("written", "place", "says"),
    [
        ("Theorem a: p = p", "1:1", "wrong letter case"),
        ("layer B = ⋁^1 X\nTheorem a: p = p", "2:1", "wrong letter case"),
        ("layer B = ⋁^1 X\nParam n", "2:1", "wrong letter case"),
        ("theorem a: p = p\nLET G = p", "2:1", "wrong letter case"),
        ("theorem a: p = p BY shift", "1:18", "wrong letter case"),
        ("theorem a: p = p By shift, split", "1:18", "wrong letter case"),
        ("theorem a: p = p by Shift", "1:21", "wrong letter case"),
        ("param n IN 1..3", "1:9", "wrong letter case"),
        ("param n\ntheorem a: p = p by Induction on n", "2:21", "wrong letter case"),
        ("theorm a: p = p", "1:1", "did you mean theorem"),
        ("lemma a: p = p", "1:1", "did you mean theorem"),
        ("layer B = ⋁^1 X\nD = ⋁^1 B", "2:1", "no keyword"),
        ("hello", "1:1", "a statement begins with"),
        ("% note", "1:1", "a comment begins with #"),
        ("theorem a p = p", "1:11", "`:`"),
        ("theorem a: p\n\ntheorem b: p = p", "1:13", "a step is missing"),
        ("theorem a: p = (p\ntheorem b: p = p)", "1:16", "not closed"),
        ("theorem a: p == p", "1:14", "write ="),
        ("theorem a: p => p", "1:15", "write >="),
        ("theorem a: p < 1", "1:14", "write <="),
        ("theorem a: p <= 1 = 1 >= q", "1:23", "does not mix"),
        ("theorem a: L(1) = p", "1:19", "two filters or two expressions"),
        ("theorem a: p = p by shift split", "1:27", "by runs, inclusion_exclusion"),
        ("theorem a: p = p by vanishes", "1:21", "did you mean vanish"),
        ("theorem a: p = p by a", "1:21", "cites itself"),
        ("theorem a: p = p by b\ntheorem b: p = p", "1:21", "unknown reason b"),
        ("theorem a: p = p by induction", "1:21", "induction on n"),
        ("theorem a: p = p by induction on p", "1:34", "needs a parameter"),
        ("param n, k\ntheorem a: p = p by induction on n, induction on k", "2:37", "only one induction"),
        ("theorem runs: p = p", "1:9", "name of a rule"),
        ("theorem split: p = p", "1:9", "name of a rule"),
        ("theorem a: p = p\ntheorem a: q = q", "2:9", "already defined"),
        ("theorem a where k >= 0: p = p", "1:17", "unknown name k"),
        ("param n >= 3\ntheorem a where n < 3: p = p", "2:17", "no value meets"),
        ("theorem a: (0)_X = ((0,0))_X", "1:21", "dimensional"),
        ("param n >= 1, n <= 0", "1:7", "no value meets"),
        ("param 0 < 2n < 2", "1:7", "no value meets"),
        ("param a, b >= 0", "1:7", "two readings"),
        ("param n >= 1 r >= 0", "1:14", "two readings"),
        ("param n >= 1\nparam n >= 2", "2:7", "already defined"),
        ("param p >= 1", "1:7", "built in"),
        ("param n != 1", "1:9", "no such relation"),
        ("layer X = ⋁^1 X", "1:7", "already defined"),
        ("layer in = X", "1:7", "a keyword cannot be a name"),
        ("layer A = ⋁^1 A", "1:15", "cycle"),
        ("layer A = ⋁^1 B\nlayer B = ⋁^1 A", "1:15", "before its definition on line 2"),
        ("layer A = ?^1 X", "1:11", "dilate(r)"),
        ("let S = L(1)", "1:1", "write filter"),
        ("iid X\nstationary W", "2:1", "one source"),
        ("layer B = ⋁^1 X\nstationary W", "2:1", "to the top"),
        ("theorem a: p = p\nstationary W", "2:1", "to the top"),
        ("stationary W\ntheorem a: 1 = p + q", "2:16", "stationary"),
        ("stationary W\ntheorem a: phi(I) = 1", "2:12", "stationary"),
        ("stationary W\ntheorem a: (0)_X = 1", "2:16", "the source is W"),
        ("import lemmas", "1:8", "double quotes"),
    ],
)
def test_refused(written, place, says):
    error = refusal(parse_document, written, "a.exc")
    assert says in f"{error.message} {error.hint}"
    assert str(error.place) == f"a.exc:{place}"


@pytest.mark.parametrize(("name", "path"), lemma_files().items())
def test_only_its_own_file_may_take_the_name_of_a_rule_of_format_1(name, path):
    assert [theorem.name for theorem in load_document(path).theorems] == [name]
    text = path.read_text(encoding="utf-8")
    if name in ("runs", "vanish", "collapse"):
        assert "name of a rule" in refusal(parse_document, text).message
    else:
        assert [theorem.name for theorem in parse_document(text).theorems] == [name]


@pytest.mark.parametrize(
    ("written", "kind"),
    [("B = ⋁^1 X", NamedLayer), ("layer B = X", NamedLayer), ("S := L(1)", NamedFilter), ("G = (0)_X", Let)],
)
def test_define_finds_the_kind(written, kind):
    assert type(define(Document(), written).statements[0]) is kind


def test_errors_in_options_are_placed_as_typed():
    assert str(refusal(define, Document(), "B = ⋁^1 Y").place) == "<definition>:1:9"
    assert str(refusal(declare, Document(), "n >= ").place) == "<parameters>:1:5"


def test_a_context_may_be_built_from_objects():
    layer = NamedLayer("B", Filtered(Dilate(N), Source("W", iid=False)))
    context = Document((Params(("n",), (Comparison((N, Affine(0)), (">=",)),)), layer))
    assert [part.layer for part in parse_term("(0)_B & (n)_W", context).parts] == [layer, Source("W", iid=False)]
    extended = extend(extend(context, "theorem a: (0)_B = (1)_B"), "theorem b: 1 = 1 by a")
    assert extended.statements[:2] == context.statements
    assert extended.theorems[1].given == context.comparisons


def write(folder, **files):
    for name, content in files.items():
        (folder / f"{name}.exc").write_text(content, encoding="utf-8")


def test_imports_are_relative_transitive_and_shared(tmp_path):
    inner = tmp_path / "mes lemmes é"
    inner.mkdir()
    write(inner, base="layer B = X theorem t: p = p", left='import "base.exc"', right='import "./base.exc"')
    write(tmp_path, top='import "mes lemmes é/left.exc" import “mes lemmes é/right.exc” theorem u: q = q by t')
    left, right, _ = load_document(tmp_path / "top.exc").statements
    assert left.document.statements[0].document is right.document.statements[0].document
    assert "unknown name B" in refusal(parse_document, 'import "base.exc" let G = (0)_B', "a", inner).message


@pytest.mark.parametrize(
    ("files", "place", "says"),
    [
        ({"a": 'import "a.exc"'}, "a.exc:1:8", "cycle"),
        ({"a": 'import "b.exc"', "b": '\nimport "a.exc"'}, "b.exc:2:8", "cycle"),
        ({"a": 'import "b.exc"'}, "a.exc:1:8", "no such file"),
        ({"a": 'import "."'}, "a.exc:1:8", "not the name of a file"),
        ({"a": 'import "b.exc"', "b": "theorem t: p = z"}, "b.exc:1:16", "unknown name z"),
        ({"a": 'theorem t: p = p\nimport "b.exc"', "b": "theorem t: p = p"}, "a.exc:2:8", "second theorem named t"),
        ({"a": 'import "b.exc"\ntheorem t: p = p', "b": "theorem t: p = p"}, "a.exc:2:9", "already defined"),
        ({}, "a.exc", "no such file"),
    ],
)
def test_bad_imports(tmp_path, files, place, says):
    write(tmp_path, **files)
    error = refusal(load_document, tmp_path / "a.exc")
    assert says in error.message
    assert str(error.place) == str(tmp_path / place)
