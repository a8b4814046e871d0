import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from expcalc import check
from expcalc.base.errors import BudgetError, LimitError
from expcalc.base.limits import MAX_BITS, MAX_DEPTH, limits
from expcalc.evaluation.circuit import from_filters
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.syntax.load import parse_document, parse_term
from tests.evaluation.examples import P, value


def chain(first, step, count):
    return first + "".join(step.format(i=i, next=i + 1) for i in range(count))


@pytest.mark.parametrize(
    "text",
    [
        "2^10000000000",
        "(1+p)^1000000000",
        "p^200001",
        "(0..1000000000)_X",
        "phi(C(100000))",
        "binomial(1000000000000, 500000000)",
        "sum(i = 1..1000000000, i)",
        "sum(i = 1..100000, sum(j = 1..100000, i j))",
    ],
)
def test_sizes_past_a_limit_are_refused(text):
    with pytest.raises(LimitError, match="limit"):
        value(text)


def test_a_power_that_would_not_fit_in_memory_is_refused():
    with pytest.raises(BudgetError, match="memory_mib="):
        value("(1+p)^150000")


@pytest.mark.parametrize(("base", "error"), [("3", LimitError), ("p", LimitError), ("1 + p", BudgetError)])
def test_repeated_squaring_is_refused(base, error):
    with limits(memory_mib=32), pytest.raises(error):
        value("a80", chain(f"let a0 = {base}", " let a{next} = a{i} a{i}", 80))


def test_repeated_composition_is_refused(monkeypatch):
    monkeypatch.setattr(from_filters, "MAX_STAGES", 5000)
    with pytest.raises(LimitError):
        value("phi(S80)", chain("filter S0 = M(1)", " filter S{next} = S{i} S{i}", 80))


@pytest.mark.parametrize("text", ["phi(C(300))", "phi(M(30) M(30))", "rsp(C(30), 5)", "sum(i = 1..100000, i)"])
def test_work_is_held_to_the_effort(text):
    with limits(effort=0.005), pytest.raises(BudgetError, match="units of work"):
        value(text)


def test_shared_definitions_are_evaluated_once():
    assert value("a1000", chain("let a0 = (0)_{M(1) X}", " let a{next} = a{i} + a{i}", 1000)) == 2**1000 * value(
        "phi(M(1))"
    )


def test_a_thousand_layers():
    assert value("(0)_A1000", chain("layer A0 = X", " layer A{next} = ⋁^1 A{i}", 1000)) == P**1001
    rejoining = chain("layer A0 = ⋁^1 X", " layer A{next} = max(A{i}, min(A{i}, X))", 1000)
    assert value("(0, ¬1)_A1000", rejoining) == P**2 * (1 - P)


def test_a_sum_of_many_events():
    near = value("sum(i = 1..2, (0, ¬i)_{M(1) X})")
    assert value("sum(i = 1..2000, (0, ¬i)_{M(1) X})") == near + 1998 * value("phi(M(1)) (1 - phi(M(1)))")


@pytest.mark.parametrize(
    ("first", "step", "text"),
    [
        ("layer A0 = X", " layer A{next} = shift(1) A{i}", "(0)_A{last}"),
        ("filter S0 = M(0)", " filter S{next} = dual(S{i})", "phi(S{last})"),
        ("let a0 = p", " let a{next} = 1 a{i}", "a{last}"),
    ],
)
def test_the_deepest_values_are_evaluated_in_a_thread_with_a_small_stack(first, step, text):
    last = MAX_DEPTH // 2 - 10
    term = parse_term(text.format(last=last), parse_document(chain(first, step, last)))
    before = threading.stack_size(256 << 10)
    try:
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(evaluate, term).result() == P
    finally:
        threading.stack_size(before)


@pytest.mark.parametrize("claim", ["{0} >= 1 by compute", "p {0} + p = p + {0} p", "p/{0} = p/{0} by compute"])
def test_the_reader_the_kernel_and_the_evaluator_have_one_limit_on_digits(claim):
    assert check("theorem t: " + claim.format(f"2^{MAX_BITS - 2}")).verdict == "proved"
    try:
        said = str(check("theorem t: " + claim.format(f"2^{MAX_BITS + 2}")))
    except LimitError as error:
        said = str(error)
    assert "past the limit of 100,000 digits" in said
