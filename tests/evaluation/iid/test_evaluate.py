import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.syntax.load import parse_document, parse_term
from tests import brute
from tests.evaluation.examples import STATIONARY, P, Q, value


@st.composite
def expressions(draw, indices=(), depth=3):
    index = st.sampled_from(["0", "1", "2", "3", *indices, *(f"{name}+1" for name in indices)])
    inner = expressions(indices, depth - 1)
    choices = [
        st.sampled_from(["p", "q", "0", "1", "(2/3)", "(-1)", "(1 - q)", "(0)_{⋁^1 X}", *indices]),
        st.builds("binomial({}, {})".format, index, index),
        st.builds("(0, ¬{})_{{⋁^({}) X}}".format, index, index),
        st.builds("{}(L({}))".format, st.sampled_from(["phi", "lower_robustness", "upper_robustness"]), index),
    ]
    if depth:
        name = "ijk"[len(indices)]
        body = expressions((*indices, name), depth - 1)
        choices += 2 * [
            st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
            st.builds("(({})^({}))".format, inner, index),
            st.builds(f"sum({name} = {{}}..{{}}, {{}})".format, index, index, body),
        ]
    return draw(draw(st.sampled_from(choices)))


@given(expressions())
def test_arithmetic_agrees_with_brute_force(text):
    term = parse_term(text)
    assert evaluate(term) == brute.value(term)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("()_X", 1),
        ("(0, ¬0)_X", 0),
        ("(0, 0, ¬3..¬2)_X", P),
        ("0^0 + (-1)^100000000000000000001", 0),
        ("(1 - q)^3 + (q - 1)^3 + (q - 1)^2", P**2),
        ("sum(i = 3..1, p)", 0),
        ("sum(i = 1..3, sum(j = 1..i, i j))", 25),
        ("sum(i = 0..2, i sum(j = 0..2, j + sum(k = 0..i, 1)))", 33),
        ("binomial(3, 4) + binomial(3, -1) + binomial(-1, 0)", 0),
        ("binomial(1000000000000, 2)", 10**12 * (10**12 - 1) // 2),
        ("sum(i = 1..3, i rsp(M(1), i))", 2),
        ("sum(i = 1..9, rsp(⋁^1 ⋀^2 ⋁^3, i))", 1),
        ("(0, 1000000000000000000000000000000)_{M(1) X}", (3 * P**2 - 2 * P**3) ** 2),
        ("((0,0), ¬(0,1))_{dilate(rect(3, 1)) X}", P**3 * (1 - P**3)),
        ("1/2 q", Q * fmpq(1, 2)),
    ],
)
def test_edge_cases(text, expected):
    assert value(text) == expected


def test_every_method_gives_the_same_polynomial():
    assert (
        len({str(value("phi(C(2)) - (0, ¬2)_{U(1) X}", method=m)) for m in ("auto", "runs", "diagram", "exclusion")})
        == 1
    )


@pytest.mark.parametrize(
    ("text", "method", "message"),
    [
        ("phi(M(1))", "runs", "run lengths need"),
        ("phi(open(square(2)))", "runs", "run lengths need"),
        ("p", "guess", "no method"),
    ],
)
def test_what_cannot_be_evaluated(text, method, message):
    with pytest.raises(ExpcalcError, match=message):
        value(text, method=method)


def test_a_stationary_event_has_no_value():
    with pytest.raises(ExpcalcError, match="stationary"):
        evaluate(parse_term("(0)_W", STATIONARY))


def test_a_parameter_needs_a_value():
    with pytest.raises(ExpcalcError, match="n needs a value"):
        evaluate(parse_term("n p", parse_document("param n >= 0")))
