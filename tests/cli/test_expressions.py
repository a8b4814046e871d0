"""`eval`, `rewrite` and `derive`."""

from fractions import Fraction

import pytest

import expcalc as ec
from tests.cli.running import EXAMPLES, run

LU = EXAMPLES / "lu_operators.exc"


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["(0, ¬1)_B", "--define", "B = ⋁^1 X"], "p^2 q"),
        (["G", "--define", "S = ⋁^n", "--define", "G = phi(S)", "--set", "n=2"], "p^3"),
        (["(0)_A", "--file", LU, "--set", "n=4"], "p^5"),
        (["a b", "--set", "a=2,b=-3"], "-6"),
        (["phi(C(n-2))", "--param", "n >= 0", "--set", "n=2"], "p"),
        (["(0)_Y", "--define", "iid Y"], "p"),
        (["-p + 1"], "q"),
        (["p q", "--basis", "p"], "p - p^2"),
        (["p", "--basis", "q"], "1 - q"),
        (["phi(M(1))", "--at", "0.25"], "5/32"),
        (["n p", "--param", "n >= 1", "--param", "n <= 5"], "n p"),
    ],
)
def test_eval(arguments, printed):
    assert run("eval", *arguments) == (0, printed + "\n", "")


def test_eval_as_json_and_from_standard_input():
    done = run("eval", "-", "--json", stdin="(0, ¬1)_{⋁^1 X}\n")
    assert done.json == {"formula": "p^2 q", "coefficients": ["0", "0", "1", "-1"]}
    assert run("eval", "p^2", "--at", "2/4", "--json").json == {"formula": "1/4", "at": "1/2", "value": "1/4"}


def test_a_value_past_pythons_limit_on_digits():
    assert run("eval", "p^5000", "--at", "0.1").out == "1/1" + "0" * 5000 + "\n"


@pytest.mark.parametrize("method", ["rewrite", "runs", "diagram", "exclusion"])
def test_the_methods_agree(method):
    assert run("eval", "phi(L(n) U(n))", "--set", "n=2", "--method", method) == run("eval", "phi(L(2) U(2))")
    value = run("eval", "phi(U(1))", "--method", method, "--at", "1/3").out
    assert Fraction(value) == ec.phi("U(1)")(Fraction(1, 3))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["p", "--at", "2"], "from 0 to 1"),
        (["p", "--at", "1/0"], "not a number"),
        (["p", "--at", "1e999999999"], "not a number"),
        (["p", "--set", "n"], "as in n=3"),
        (["p", "--set", "n=1", "--set", "n=2"], "two values"),
        (["p", "--set", "p=1"], "built in"),
        (["p", "--file", LU, "--set", "n=0"], "does not meet"),
        (["p", "--file", LU, "--set", "A=1"], "already defined"),
        (["p", "--file", LU, "--file", LU], "only once"),
        (["-", "--file", "-"], "only once"),
        (["p", "--param", "n >= 1, n <= 0"], "no value meets"),
        (["n", "--param", "n >= 1", "--at", "1"], "--at needs a value for n"),
        (["n", "--param", "n >= 1", "--method", "runs"], "--method runs needs a value for n"),
        (["phi(M(1))", "--method", "runs"], "run"),
        (["(0)_W", "--define", "stationary W"], "stationary"),
        (["p", "--effort", "nan"], "effort must be"),
        (["p", "--memory", "0"], "memory must be"),
        (["p", "--basis", "r"], "--basis"),
        (["p", "--unknown"], "--unknown"),
        ([], "EXPRESSION"),
    ],
)
def test_unusable_input_is_an_error_in_text_and_in_json(arguments, cause):
    text, data = run("eval", *arguments), run("eval", *arguments, "--json")
    assert (text.status, text.out, data.status, data.err) == (2, "", 2, "")
    assert cause in text.err
    assert cause in data.json["error"]["message"]


def test_a_limit_names_the_file_of_definitions():
    done = run("eval", "(0)_C", "--file", LU, "--set", "n=1000000000", "--json")
    assert (done.json["error"]["kind"], done.json["error"]["file"]) == ("limit", str(LU))


def test_effort_sets_the_budget():
    done = run("eval", "phi(C(2))", "--method", "exclusion", "--effort", "1e-9", "--json")
    assert (done.status, done.json["error"]["kind"]) == (3, "budget")
    assert run("eval", "phi(C(2))", "--method", "exclusion").status == 0


def test_memory_sets_the_limit():
    done = run("eval", "phi(C(60))", "--memory", "1")
    assert (done.status, "limit of 1 MiB" in done.err) == (3, True)


def test_a_formula_in_n_has_the_values_of_the_evaluator():
    formula = run("eval", "phi(L(n) U(n))", "--param", "n >= 1").out
    assert [ec.evaluate(formula, n=n) for n in (1, 2, 5)] == [ec.phi(ec.L(n) @ ec.U(n)) for n in (1, 2, 5)]


def test_each_case_is_a_line_that_parses():
    arguments = ["rewrite", "(0, n)_X", "--by", "independence", "--param", "n >= 0"]
    lines = run(*arguments).out.splitlines()
    assert all("# where" in line for line in lines)
    assert sorted(ec.evaluate(line).degree for line in lines) == [1, 2]
    assert run(*arguments, "--json").json["formula"] is None


def test_rewrite_prints_no_name_that_was_not_given():
    result = run("rewrite", "phi(L(2) U(2))", "--by", "definition,unfold").out
    assert "phi" not in result
    assert ec.evaluate(result) == ec.phi("L(2) U(2)")


def test_rewrite_by_a_theorem_at_a_value():
    result = run("rewrite", "phi(L(n) U(n))", "--file", LU, "--by", "lu", "--set", "n=3").out
    assert "phi" not in result
    assert ec.evaluate(result) == ec.phi("L(3) U(3)")


@pytest.mark.parametrize("reason", ["runz", "a b", ""])
def test_rewrite_refuses_an_unknown_reason(reason):
    assert run("rewrite", "p", "--by", reason).status == 2


@pytest.mark.parametrize(
    "arguments",
    [["phi(U(n))", "--param", "n >= 1"], ["(0, ¬1)_B", "--file", LU, "--set", "n=2"], ["phi(L(1) U(1))", "--ascii"]],
)
def test_derive_prints_a_file_that_checks(arguments):
    done = run("derive", *arguments)
    assert (done.status, run("check", "-", stdin=done.out).status) == (0, 0)
    assert run("derive", *arguments, "--json").json["text"] == done.out


def test_where_the_rules_run_out():
    done = run("derive", "phi(M(n) M(1))", "--param", "n >= 2")
    assert (done.status, run("check", "-", stdin=done.out).status) == (3, 0)
    assert "# The rules ran out at:" in done.out
    last = run("eval", "phi(M(n) M(1))", "--param", "n >= 2")
    assert last.status == 3
    assert ec.evaluate(last.out, n=2) == ec.phi("M(2) M(1)")
    assert last.out.splitlines()[-1].strip("# ") in last.out.splitlines()[0]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["eval", "p^100000", "--basis", "q"], "past the limit"),
        (["eval", "1 + p^100000", "--basis", "bernstein"], "past the limit"),
        (["eval", "phi(U(n))"], "--set n=3"),
        (["eval", "phi(l(1))"], "did you mean L(n)"),
        (["eval", "phi(L2U2)"], "L(2) U(2)"),
        (["eval", r"$p \mbox{ is small } + q$"], "a remark"),
        (["derive", "(0..α)_X", "--param", "α >= 0", "--ascii"], "cannot be printed in ASCII"),
        (["eval", "(0..α)_X", "--param", "α >= 0", "--ascii"], "cannot be printed in ASCII"),
    ],
)
def test_a_refusal_names_its_cause(arguments, advice):
    done = run(*arguments)
    assert (done.status, done.out) == (2, "")
    assert advice in done.err
