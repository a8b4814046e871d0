"""The table of functions: one class and one row make a function, and a file can still use its name."""

import pytest

import expcalc as ec
from expcalc.model.affine import Affine
from expcalc.model.filters import Abbreviation, Family, Filter, compose
from expcalc.model.shapes import Shape
from expcalc.model.terms import P, Term, add, power
from expcalc.syntax.load import extend, parse_document, parse_filter, parse_side, parse_term
from expcalc.syntax.words.functions import FUNCTIONS, RESERVED, TERM, Argument, Function, Kind, call_of
from expcalc.syntax.write.latex_document import latex
from expcalc.syntax.write.text import text
from tests.syntax.support import refusal


class Slope(Term):
    term: Term


class Smooth(Abbreviation):
    n: Affine

    @property
    def meaning(self) -> Filter:
        return compose(Family("U", self.n), Family("L", self.n))


def add_rows(monkeypatch):
    monkeypatch.setitem(FUNCTIONS, "slope", Function("slope", "slope(e)", (TERM,), Slope))
    monkeypatch.setitem(FUNCTIONS, "smooth", Function("smooth", "smooth(n)", (Argument(Kind.INDEX),), Smooth))


@pytest.fixture
def rows(monkeypatch):
    add_rows(monkeypatch)


SAMPLES = {
    Kind.TERM: "q",
    Kind.FILTER: "L(1)",
    Kind.SHAPE: "{0..2}",
    Kind.EXTENT: "{0, 2}",
    Kind.WEIGHTS: "1, 3, 1",
    Kind.STAGES: "I, L(1), U(1)",
}


@pytest.mark.parametrize("row", [row for row in FUNCTIONS.values() if row.arguments], ids=lambda row: row.name)
def test_each_row_prints_what_it_reads(row):
    arguments = [str(i) if x.kind is Kind.INDEX else SAMPLES[x.kind] for i, x in enumerate(row.arguments, 1)]
    call = f"{row.name}({', '.join(arguments)})"
    node = parse_filter(f"open({call})").shape if issubclass(row.model, Shape) else parse_side(call)
    assert type(node) in (row.model, *row.also)
    assert text(node) == call


def test_the_reserved_names_are_those_of_format_1():
    names = "sum phi binomial rsp lower_robustness upper_robustness dilate erode open close rank median weighted_median"
    assert " ".join(RESERVED) == names + " max min med stack shift dual square rect diamond"
    for name in RESERVED:
        assert refusal(parse_document, f"let {name} = p").message == f"the name {name} is built in"


def test_there_is_no_default_for_what_has_no_row():
    assert refusal(parse_term, "slope(p)").message == "unknown name slope"
    assert call_of(Slope(P)) is None
    with pytest.raises(TypeError, match="Slope has no notation"):
        text(Slope(P))


def test_a_row_makes_a_function_of_a_term(rows):
    term = parse_term("slope(p + slope(p))^2")
    assert term is power(Slope(add(P, Slope(P))), Affine(2))
    assert text(term) == "slope(p + slope(p))^2"
    assert parse_term(f"${latex(term)}$") is term
    error = refusal(parse_term, "slope(p, q)")
    assert (error.message, error.hint) == ("slope takes 1 argument, not 2", "write slope(e)")
    assert refusal(parse_term, "2 slope").message == "slope needs an argument"
    assert r"\text{slope}" in refusal(parse_term, "$slope(p)$").hint


def test_a_row_makes_a_filter_that_is_evaluated_and_proved(rows):
    assert str(ec.filter("M(1) smooth(2)")) == "M(1) smooth(2)"
    assert ec.phi("smooth(2)") == ec.phi("U(2) L(2)") != ec.phi("L(2) U(2)")
    assert parse_term(r"$F_{\text{smooth}(2) X}(t)$") is parse_term("(0)_{smooth(2) X}")
    report = ec.check("""param n >= 1
        theorem right: phi(smooth(n)) = phi(U(n) L(n))
        theorem wrong: phi(smooth(n)) = phi(L(n) U(n))""")
    assert [theorem.verdict for theorem in report.theorems] == ["proved", "refuted"]


OWN_USES = [
    "let slope = p\ntheorem t: slope (1 + q)^2 = slope(q)",
    "param slope >= 1\ntheorem t: slope (1 + q) = slope(p + q)",
    "param n >= 0, slope(2) >= n\ntheorem t: slope(p) = p",
    "layer slope = ⋁^1 X\ntheorem t: (0)_slope (1)_slope = p^4",
    "filter slope = L(1)\ntheorem t: slope (U(1)) = slope",
    "filter smooth = L(1)\nlayer A = smooth(X)\ntheorem t: (0)_A = phi(smooth (U(1)))",
    "stationary slope\ntheorem t: (0)_slope (1)_slope = (0)_slope^2",
    "theorem t: sum(slope = 0..2, slope (1 + p)^2 + (slope(q))) = 3",
    r"theorem t: $\sum_{\text{slope}=0}^{2} \text{slope} (1 + p) = 3$",
    "iid X\n$\\text{slope} := p$\ntheorem t: slope (1 + q) = p",
]


@pytest.mark.parametrize("file", OWN_USES)
def test_a_file_that_defines_the_name_keeps_its_meaning(file, monkeypatch):
    before = parse_document(file)
    add_rows(monkeypatch)
    after = parse_document(file)
    for document in (after, parse_document(text(after)), parse_document(text(after, ascii=True))):
        assert [x.all_sides for x in document.theorems] == [x.all_sides for x in before.theorems]
        assert text(document) == text(before)


def test_the_name_is_the_function_wherever_it_is_not_taken(rows):
    first = parse_document("""let a = sum(slope = 0..2, slope (1 + p)) + slope(p)
        theorem slope: slope(p) = 1
        theorem t: a = 1 by slope = slope(p)""")
    document = extend(first, "let slope = q\ntheorem u: slope(p) = a")
    for read in (document, parse_document(text(document))):
        named, cites, hidden = read.theorems
        assert named.first is cites.sides[-1] is cites.first.term.terms[-1] is Slope(P)
        assert text(hidden.first) == "slope p"
    assert text(parse_term("slope(p)", document)) == "slope p"


def test_a_paper_can_call_it_and_then_take_the_name(rows):
    display = r"\[ \operatorname{slope}(p) = 1 \]"
    paper = parse_document(f"\\begin{{document}}\n{display}\n% expcalc: let slope = q\n{display}\n\\end{{document}}")
    assert [text(theorem.first) for theorem in paper.theorems] == ["slope(p)"]
    assert "a product, or the value of slope at an argument" in paper.unchecked[0].message


def test_objects_cannot_use_both_meanings_at_once(rows):
    assert ec.evaluate("slope(p)", slope=3) == ec.evaluate("3p")
    call = ec.term("slope(p)")
    for build in (
        lambda: ec.document(ec.theorem("t", call).equals(ec.param("slope")), params="slope >= 0"),
        lambda: ec.document(ec.theorem("t", call).equals(ec.q.named("slope"))),
        lambda: ec.term(call, slope="q"),
    ):
        assert "both for the built-in function" in refusal(build).message
