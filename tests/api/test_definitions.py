"""Definitions with arguments from Python, and the sequences in a derived result."""

import pickle
from fractions import Fraction

import pytest

import expcalc as ec
from expcalc.syntax.load import parse_document
from tests.cli.running import run

n = ec.param("n")
f = ec.define("let f(0) = 1 let f(k) = q f(k-1)")


def test_a_call_is_a_term_a_filter_or_a_layer():
    S, B = ec.define("filter S(a, b) = L(a) U(b)"), ec.define("layer B(0) = X layer B(r) = ⋁^r B(r-1)")
    assert ec.evaluate(f(n + 1), n=2) == ec.evaluate("g(3)", g=f) == ec.evaluate("q^3")
    assert ec.phi(S(2, 1)) == ec.phi("L(2) U(1)")
    assert ec.evaluate(B(2).event(0)) == ec.evaluate("p^4")


def test_a_document_holds_the_definitions_that_its_calls_need():
    g = ec.define("let g(k) = G f(k)", f=f, G=ec.p)
    file = ec.document(ec.theorem("t", g(n)).equals(ec.p * ec.q**n), params=n >= 0)
    assert f"{f}\n{g}" in str(file).replace("let G = p\n", "")
    assert ec.check(pickle.loads(pickle.dumps(file))).verdict == "proved"


def test_a_value_goes_into_the_clauses():
    g = ec.define("let g(k) = p^(n+k) where k <= n let g(k) = 0", params="n >= 0")
    fixed = ec.term(g(1), n=2)
    assert ec.check(ec.theorem("t", fixed).equals(ec.p**3)).verdict == "proved"
    assert ec.evaluate(g(1), n=0) == 0


@pytest.mark.parametrize(
    "clauses",
    [
        "filter A(0) = I filter A(k) = L(2k) A(k-1)",
        "layer B(0) = X layer B(r) = ⋁^r B(r-1)",
        "let g(k, w) = 1 where k <= w, w >= 0 let g(k, w) = g(k-1, w) - p^(w+1) q g(k-w-2, w)",
        "let fib(-1) = 0 let fib(0) = 1 let fib(kk) = sum(i = 0..kk-1, fib(i))^2",
    ],
)
def test_text_latex_and_pickles_give_the_definition_back(clauses):
    defined = ec.define(clauses)
    assert ec.define(str(defined)) == pickle.loads(pickle.dumps(defined)) == defined
    assert parse_document(defined.latex()).statements == (defined._node,)


@pytest.mark.parametrize(
    "call",
    [lambda: f(1, 2), lambda: f(ec.p), lambda: ec.define("G = p"), lambda: ec.define(3), lambda: ec.evaluate(f(-1))],
)
def test_bad_input(call):
    with pytest.raises(ec.ExpcalcError):
        call()


def test_a_long_recursion_takes_each_value_once():
    g = ec.define("let g(k) = 1 where k <= 1 let g(k) = p g(k-1) + q g(k-2)")
    assert ec.evaluate(g(1500), at=Fraction(1, 3)) == 1


def test_a_derived_sequence_comes_with_its_definition():
    derivation = pickle.loads(pickle.dumps(ec.derive("phi(⋀^n ⋁^1)", params=n >= 1)))
    (h,) = derivation.definitions
    assert ec.evaluate(derivation.result, n=7) == ec.evaluate(str(derivation.result), n=7, h=h) == ec.phi("⋀^7 ⋁^1")
    words = ["phi(⋀^n ⋁^1)", "--param", "n >= 1"]
    assert run("eval", *words).out == f"{h}\n{derivation.result}\n"
    assert run("derive", *words, "--json").json["definitions"] == [str(h)]
