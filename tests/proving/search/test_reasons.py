"""Each way to `proved`, beside a near miss that is false."""

import re

import pytest

from expcalc.base import data_files
from expcalc.base.errors import ExpcalcError
from expcalc.proving import rules
from expcalc.proving.checking.document import check_document
from expcalc.syntax.load import load_document
from tests.checking import check, last_step

IID = """param n >= 1, r >= 0, m >= 0, k >= 2, j in 1..3
layer A = ⋁^n X  layer R = ⋁^r X  layer E = ⋀^r X  layer N = M(1) X  layer G = dilate({0, 1, 3}) X
"""
LU = "p^(N+1) + (N) p^(N+1) q + p^(2(N)+2) q + 1/2 (N-1)(N+2) p^(2(N)+2) q^2"
UL = "1 - q^(n+1) - n p q^(n+1) - p q^(2n+2) - 1/2 (n-1)(n+2) p^2 q^(2n+2)"
THEOREMS = f"""theorem lu: phi(L(n) U(n)) = {LU.replace("N", "n")}
theorem edge: (0, ¬1)_{{U(n) X}} = p^(n+1) q
theorem below: L(j) <= I by compute
theorem twice: L(j) L(j) = L(j) by compute
theorem rarer: (0..n)_X <= (0..n-1)_X by split
theorem ends: sum(i = 0..n, (0, ¬1..¬i, i+1)_N) = (0)_N - (0, ¬1..¬n+1)_N by split
"""
STATIONARY = """param n >= 1, m >= 0  stationary W  layer A = ⋁^n W  layer N = M(1) W
theorem balance: (0, ¬1..¬n)_W = (¬0..¬n-1, n)_W by split
"""

# `[true|false]` marks where the two versions of a step differ.
FROM_RULES = [
    ": (n, ¬n+1)_A = (0, ¬[1|2])_A by shift",
    ": (0..n, n+1..2n)_A = (0..2n[|+1])_A by shift",
    ": sum(i = 1..n, sum(l = 1..i, l)) = n(n+1)(n+[2|1])/6 by arithmetic",
    ": sum(i = 0..n, sum(l = 0..i, (0..l)_A)) = sum(l = 0..n, (n-l[+1|])(0..l)_A) by arithmetic",
    ": sum(i = 0..n, (0..2i)_A) = sum(i = 1..n, (0..2i)_A) + (0[|, 1])_A by arithmetic",
    ": sum(i = 0..2n+[1|2], (0..i)_A) = sum(i = 0..n, (0..2i)_A + (0..2i+1)_A) by arithmetic",
    ": sum(i = 0..n, (0..i)_A (0..n-i)_N) = sum(i = 0..n, (0..n-i)_A (1..i+[1|2])_N) by arithmetic",
    ": sum(i = 0..n-1, p^i q) = 1 - p^(n[|+1]) by arithmetic",
    ": (p - q) sum(i = 0..n, p^i q^(n-i)) = p^(n+1) [-|+] q^(n+1) by arithmetic",
    ": (1-p)^n (p+q)^m = [q|(-q)]^n by arithmetic",
    ": binomial(n+1, 2) = sum(i = 1..n[|+1], i) by arithmetic",
    ": binomial([m|m-1], 0) = 1 by arithmetic",
    ": phi(L(n)) = (0)_{[⋁^n ⋀^n|⋀^n ⋁^n] X} by definition",
    ": C(k) = [L(k) U(k)|U(k) L(k)] C(k-1) by definition",
    ": phi(F(k)) = phi(U(k) L(k) U(k-1) L(k-1) [F|C](k-2)) by definition",
    ": ⋁^n ⋁^m = ⋁^(n+m[|+1]) by definition",
    ": dual(⋁^r) = [shift(r)|] ⋀^r by definition",
    ": open({0, 1, 3}) = dilate({[0, -1, -3|0, 1, 3]}) erode({0, 1, 3}) by definition",
    ": (0, m)_A = (0..n, m..m+n[|+1])_X by unfold",
    ": ([¬0|0])_E = ([¬0..¬r|0..r])_X by unfold",
    ": (0)_{[max|min](A, N)} = (0)_A & (0)_N by unfold",
    ": (0, ¬1..¬n, n+1)_N = (0, ¬1..¬n)_N - (0, ¬1..¬n+[1|2])_N by split",
    ": (0)_A = (0)_A & (m)_N + (0)_A & (¬m[|+1])_N by split",
    ": (0, n+1)_N = (0..n+1)_N + sum(i = [1|2]..n, (0..i-1, ¬i, n+1)_N) by split",
    ": (0, 1)_N = 1 - 2(¬0)_N [+|-] (¬0, ¬1)_N by inclusion_exclusion",
    ": (0..n)_N = 1 - (n+1)(¬0)_N + sum(i = 0..n-[1|2], (n-i)(¬0, 1..i, ¬i+1)_N) by runs",
    ": (¬0..¬n)_N + (0..m)_N = 2 - (n+1)(0)_N + sum(i = 0..n-1, (n-i)(0, ¬1..¬i, i+1)_N)"
    " - (m+[1|2])(¬0)_N + sum(i = 0..m-1, (m-i)(¬0, 1..i, ¬i+1)_N) by runs",
    "where 2 <= m <= r+[1|2]: (0, ¬1..¬m-1, m)_R = 0 by vanish",
    "where [2|1] <= m <= r+1: (¬0, 1..m-1, ¬m)_E = 0 by vanish",
    ": (-3..0, ¬1..¬n[|+1], n+[1|2], ¬2n+5)_A = 0 by vanish",
    "where r+1 < m < 2r+[4|5]: (0, ¬1..¬m-1, m)_R = (0..r, ¬r+1, ¬m-1, m..m+r)_X by collapse",
    "where r+1 < m < 2r+[4|5]: (¬0, 1..m-1, ¬m)_E = (¬0..¬r, r+1, m-1, ¬m..¬m+r)_X by collapse",
    "where r+1 < m < 2r+[4|5]: (0, ¬1..¬m-1, m)_R = (0..r, ¬r+1, ¬m-1, m..m+r)_X by split, unfold",
    ": (0..n)_X (0..m)_X = (0..n+m[+1|])_X by independence",
    ": (0, ¬1..¬n)_[X|A] = p q^n by independence",
    ": (0, ¬1, n+1)_A = (0, [¬n|n], n+1)_A by reflect",
    ": ((0,0), ¬(1,0))_{dilate(rect(2, [2|3])) X} = ((0,0), ¬(0,1))_{dilate(rect(2, [2|3])) X} by reflect",
    ": (0, ¬1, 2)_{C(n) X} = [0|p^9] by definition, vanish",
    ": sum(i = 0..n, 2^i) = 2^(n+1) [- 1|] by induction on n",
    ": sum(i = 0..m, (-1)^i) = 1/2 [+|-] 1/2 (-1)^m by induction on m",
    ": (0, 1)_A [<=|>=] (0)_A by split",
    ": (0, ¬n)_N [<=|>=] 1 by split",
    ": (0)_N^2 phi(M(2)) [<=|>=] (0)_N by split",
    ": p^(n+1) [<=|>=] p^n by arithmetic",
    ": p^n q^m <= [1|p] - [0|q] by arithmetic",
    ": p^m >= 1 - [m|(m-1)] q by induction on m",
    ": rsp(M(1), [7|2]) = 0 by compute",
    ": q^2 sum(i = 0..n, sum(l = 0..m, p^(i+l))) = (1 - p^(n+1))(1 - p^(m+[1|2])) by arithmetic",
    ": sum(i = 0..n, sum(l = 0..m, (0..i)_X (0..l)_X)) = sum(i = 0..n, sum(l = 0..m, p^(i+l+[2|1]))) by independence",
    ": sum(i = 0..n, sum(l = 0..m, (0..i)_N (0..l)_N)) = sum(l = 0..m, (0..l)_N) sum(i = [0|1]..n, (0..i)_N) by shift",
    ": sum(i = 0..n, (0..i)_N)^2 = sum(i = 0..n, (0..i)_N^2 + [2|1] sum(l = 0..i-1, (0..i)_N (0..l)_N)) by arithmetic",
    ": U(j) L(j) [<=|>=] M(j) by compute",
    ": (-1)^(2n[|+1]) = 1 by arithmetic",
    ": phi(open(square(n)))^n = phi([open|close](square(n)))^n by shift",
    ": lower_robustness(C(n)) = upper_robustness([F|C](n+[0|2])) by duality",
    ": (n-[1|2])(0)_A >= 0 by arithmetic",
    ": phi(M(j)) [<=|>=] phi(U(j) L(j)) by compute",
    ": (2p - 1)^2 [|- 1/1000000] >= 0 by compute",
    ": ((0,0))_{dilate(rect(2, j)) X} = p^([2j|j+1]) by unfold, independence",
    ": phi(U(n)) = p^(n+1) + [n|1] p^(n+1) q",
    # Where a false step could slip through:
    ": ([0..m|1..m])_A = ([0..m+n|1..m+n])_X by unfold",
    ": (0, [n|m])_X = p^2 by independence",
    ": (0)_A & (¬3)_N = ([1|0])_A & (¬4)_N by shift",
    ": (¬0, 1, 2, ¬3)_{⋀^1 X} & (¬[-1|2])_X = (¬0, ¬1, 2, ¬3, ¬4)_X & (¬[0|2])_X by collapse, split, unfold",
    ": (0, 1, ¬3)_[N|G] = (¬0, 2, 3)_[N|G] by reflect",
    ": (0, 1, ¬3)_{[M(2) X|max(⋀^1 X, shift(2) X)]} = (¬0, 2, 3)_{[M(2) X|max(⋀^1 X, shift(2) X)]} by reflect",
    ": sum(i = [1|2]..m, p) = [m|(m-1)] p by arithmetic",
]
FROM_THEOREMS = [
    f": phi(L(2n+1) U(2n+[1|2])) = {LU.replace('N', '2n+1')} by lu",
    f": phi(L(100) U(100)) = {LU.replace('N', '[100|99]')} by lu",
    f"where n >= [3|2]: {LU.replace('N', 'n-2')} = phi(L(n-2) U(n-2)) by lu",
    f": sum(i = [1|0]..n, phi(L(i) U(i))) = sum(i = [1|0]..n, {LU.replace('N', 'i')}) by lu",
    f": (0)_{{L(n) U(n) [X|A]}} = {LU.replace('N', 'n')} by lu, definition",
    f": phi([U(n) L(n)|L(n) U(n)]) = {UL} by duality, lu",
    ": phi(L(j)) [>=|<=] phi(I) by order, below",
    ": I [<=|>=] U(j) by duality, below",
    ": U(2) L(j) [<=|>=] U(2) by below",
    ": (0, ¬1)_{U(1) L(j) L([j|j+1]) N} = (0, ¬1)_{U(1) L(j) N} by twice",
    ": (0, ¬1)_{L(n) X} = [q|p]^(n+1) p by edge, duality, split",
    f": 3(0..n)_{{⋀^(2n) A}} = [3|2]({LU.replace('N', 'n')}) by definition, unfold, lu",
    ": (0..n+3)_X [<=|>=] (0..n+1)_X by rarer",
    ": sum(i = 0..n+2, (0, ¬1..¬i, i+1)_N) + (0, ¬1..¬n+[3|2])_N = (0)_N by ends",
]
ON_ANY_LAYER = [
    ": (0, ¬1..¬2n)_N + (0, ¬1..¬m+1)_A = (¬0..¬2n-1, 2n)_N + (¬0..¬m, m+[1|2])_A by balance",
    ": (¬0, 1..n)_A = (0..n-1, ¬n[|+1])_A by balance, duality",
    ": (0)_N = (0, 1)_W + (0, 2)_W + (1, 2)_W - [2|3](0..2)_W by compute",
    ": sum(i = 0..n-1, (0..i, ¬i+1)_W) = (0)_W - (0..n[|+1])_W by induction on n, split",
    ": (0, ¬1..¬40, 100)_W = (0, ¬1..¬40, 70, 100)_W + (0, ¬1..¬40, ¬[70|71], 100)_W by split",
    ": (0, 1)_W = [(1, 2)_W|(0)_W^2] by independence",
]
ROWS = [(IID, x) for x in FROM_RULES] + [(IID + THEOREMS, x) for x in FROM_THEOREMS]
ROWS += [(STATIONARY, x) for x in ON_ANY_LAYER]


def version(row, which):
    return re.sub(r"\[([^|\]]*)\|([^\]]*)\]", lambda match: match[which], row)


@pytest.mark.parametrize(("header", "row"), ROWS, ids=[row for _, row in ROWS])
def test_a_step_is_proved_and_its_near_miss_is_refuted(header, row):
    report = check(f"{header} theorem true {version(row, 1)} theorem false {version(row, 2)}")
    assert [theorem.verdict for theorem in report.theorems[-2:]] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("step", "suggestion"),
    [
        ("(0)_A = (0..n)_X by split", "unfold"),
        ("phi(⋁^n) = (0)_A by unfold", "definition"),
        ("(0, ¬1..¬n, n+1)_A = 0 by unfold", "vanish"),
        ("(0..n)_X = p^(n+1) by arithmetic", "independence"),
        ("(0, ¬1, 5)_{M(2) X} = (0, ¬4, 5)_{M(2) X} by shift", "reflect"),
        ("phi(M(1)) = 3p^2 - 2p^3 by definition, unfold", "compute"),
        (f"phi(U(n) L(n)) = {UL} by lu", "duality"),
        ("phi(L(j)) >= phi(I) by below", "order"),
        ("(0)_A = p^(n+1) by compute", "unfold"),
    ],
)
def test_a_true_step_with_the_wrong_reason_is_open_and_gets_the_right_one(step, suggestion):
    report = last_step(f"{IID} {THEOREMS} theorem t: {step}")
    assert report.verdict == "open"
    assert suggestion in report.suggestion
    assert suggestion in report.message
    assert (
        last_step(f"{IID} {THEOREMS} theorem t: {step.split(' by ')[0]} by {', '.join(report.suggestion)}").verdict
        == "proved"
    )


def test_a_step_with_no_reason_names_those_found():
    report = last_step(f"param n >= 1 theorem t: phi(L(n) U(n)) = {LU.replace('N', 'n')}")
    assert set(report.rules) == {"definition", "unfold", "runs", "vanish", "collapse", "independence"}


def test_a_reason_that_is_not_needed_is_a_hint():
    report = last_step("theorem t: (0, 1)_X = p^2 by vanish, independence")
    assert (report.verdict, report.hints) == ("proved", ("vanish is not needed here",))


def test_a_parameter_is_replaced_inside_layers_too():
    header = "param n >= 1 layer A = ⋁^n X theorem low: (0)_A = p^(n+1) by unfold, independence"
    assert last_step(f"{header} theorem t: (0)_{{⋁^(n+1) X}} = p^(n+2) by low").verdict == "proved"
    assert last_step(f"{header} theorem t: (0)_A = p^(n+2) by low").verdict == "refuted"


def test_a_value_is_not_captured_by_the_index_of_a_theorem():
    header = "param n >= 0 theorem low: (0..n)_X = p - q sum(i = 1..n, p^i) by independence theorem t:"
    assert (
        last_step(f"{header} sum(i = 0..n, (0..i)_X) = sum(i = 0..n, p - q sum(k = 1..i, p^k)) by low").verdict
        == "proved"
    )
    assert (
        last_step(f"{header} sum(i = 0..n, (0..i)_X) = sum(i = 0..n, p - q sum(k = 1..n, p^k)) by low").verdict
        == "refuted"
    )


def test_what_is_admitted_reaches_all_that_rests_on_it():
    report = check("theorem a: p = 1 - q by sorry  theorem b: 2p = 2 - 2q by a  theorem c: 3p = 3 - 3q by b")
    assert [theorem.verdict for theorem in report.theorems] == ["open"] * 3


def test_a_theorem_is_citable_only_where_it_was_checked():
    text = "param n >= 1 theorem a: phi(M(n)) <= 1 by compute theorem b: phi(M({})) <= 1 by a"
    assert check(text.format("n"), n=3).verdict == "proved"
    assert check(text.format("n+1"), n=3).theorems[1].verdict == "open"
    assert check(text.format("n")).verdict == "open"


def test_only_the_conditions_on_its_own_parameters_bind_a_theorem():
    text = "param a >= 1, b >= a theorem t: (0, b)_X = p^2 by independence theorem u: (0, {})_X = p^2 by t"
    assert check(text.format("7")).verdict == "proved"
    assert check(text.format("a-1")).verdict == "refuted"


def test_values_that_are_set():
    text = "param n >= 1 theorem one where n = 1: p^n = p theorem more where n >= 2: (0, 1..n)_X = p^(n+1)"
    report = check(text, n=3)
    assert [(x.theorem.name, x.scope) for x in report.theorems] == [("more", "for n = 3")]
    assert report.theorems[0].steps[0].message == "proved by independence for n = 3"
    assert [theorem.name for theorem in report.skipped] == ["one"]
    assert check("param n >= 0 theorem t: sum(i = 0..n, 2^i) = 2^(n+1) - 1 by induction on n", n=90).verdict == "proved"
    with pytest.raises(ExpcalcError, match="n = 0 does not meet n >= 1"):
        check(text, n=0)


def test_an_induction_at_a_value_that_is_set_does_not_prove_a_near_miss():
    text = "param n >= 0 theorem t: sum(i = 0..n, 2^i) = 2^(n+1) - {} by induction on n"
    assert [check(text.format(k), n=90).verdict for k in (1, 2)] == ["proved", "refuted"]


def test_imported_theorems(tmp_path):
    (tmp_path / "any.exc").write_text(STATIONARY + "theorem hole: (0)_W = (1)_W by sorry", encoding="utf-8")
    (tmp_path / "iid.exc").write_text("iid Y theorem square: (0, 1)_Y = (0)_Y^2 by independence", encoding="utf-8")

    def verdict(text):
        (tmp_path / "main.exc").write_text(f'import "any.exc" import "iid.exc" {text}', encoding="utf-8")
        return check_document(load_document(tmp_path / "main.exc")).theorems[-1].verdict

    assert verdict("theorem t: (0, ¬1..¬5)_{C(3) X} = (¬0..¬4, 5)_{C(3) X} by balance") == "proved"
    assert verdict("theorem t: (0, 1)_X = (0)_X^2 by square") == "proved"
    assert verdict("stationary V theorem t: (0, 1)_V = (0)_V^2 by square") == "refuted"
    assert verdict("theorem t: (0)_X = (1)_X by hole") == "open"


def test_editing_a_lemma_changes_what_the_engine_does(tmp_path, monkeypatch):
    step = "theorem t: (0, ¬1..¬3, 4)_{⋁^3 X} = 0 by vanish"
    assert check(step).verdict == "proved"
    for path in data_files.lemma_files().values():
        edited = path.read_text(encoding="utf-8").replace("2 <= m <= r+1", "2 <= m <= r")
        (tmp_path / path.name).write_text(edited, encoding="utf-8")
    folder = data_files.data_folder
    monkeypatch.setattr(data_files, "data_folder", lambda name: tmp_path if name == "rules" else folder(name))
    rules._every_rule.cache_clear()
    try:
        assert check(step).verdict == "open"
    finally:
        rules._every_rule.cache_clear()
