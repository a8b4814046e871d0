"""The library leaves the process as it found it, also when calls overlap in threads."""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest
import z3

import expcalc as ec
from expcalc.analysis.noise import Noise
from expcalc.base.limits import MAX_DEPTH, MAX_NESTING
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.evaluation.support.progress import reporting
from expcalc.model.affine import Affine
from expcalc.model.linear_solver import solvable
from expcalc.syntax.load import parse_document, parse_term

NESTED = "(1 + " * (MAX_NESTING - 1) + "p" + ")" * (MAX_NESTING - 1)
PATIENCE = 60  # seconds, so that a failure does not hang


@pytest.fixture(autouse=True)
def usual_limit():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1100)
    yield
    sys.setrecursionlimit(before)


@contextmanager
def paused(work):
    """Run `work(pause)` in a thread as far as its call of `pause`. Gives the function that lets it finish."""
    arrived, released = threading.Event(), threading.Event()

    def pause(*_):
        arrived.set()
        assert released.wait(PATIENCE)

    def finish():
        released.set()
        return future.result(PATIENCE)

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, pause)
        try:
            assert arrived.wait(PATIENCE)
            yield finish
        finally:
            released.set()


def test_the_recursion_limit_is_put_back_after_deep_brackets():
    assert ec.check(f"theorem t: {NESTED} = {MAX_NESTING - 1} + p").verdict == "proved"
    assert sys.getrecursionlimit() == 1100


def test_the_recursion_limit_is_put_back_after_an_error():
    with pytest.raises(ec.LimitError, match="nested past the limit"):
        ec.check(f"theorem t: (({NESTED})) = p")
    assert sys.getrecursionlimit() == 1100


def test_a_higher_recursion_limit_is_never_lowered():
    sys.setrecursionlimit(100_000)
    with deep_recursion():
        assert sys.getrecursionlimit() == 100_000
    assert sys.getrecursionlimit() == 100_000


@pytest.mark.parametrize("interrupted", [False, True])
def test_the_recursion_limit_is_put_back_when_the_last_of_two_calls_ends(interrupted):
    count = MAX_DEPTH // 2 - 10
    lets = "let a0 = p" + "".join(f" let a{i + 1} = a{i} + 1" for i in range(count))
    deep = parse_term(f"sum(i = 1..1, a{count})", parse_document(lets))

    def first(pause):
        def hook(*_):
            pause()
            if interrupted:
                raise KeyboardInterrupt

        with reporting(hook), suppress(KeyboardInterrupt):
            ec.check("theorem t: sum(i = 1..1, i) = 1 by compute")

    def second(pause):
        with reporting(pause):
            return evaluate(deep)

    with paused(first) as finish_first, paused(second) as finish_second:
        finish_first()
        assert finish_second().coeffs() == [count, 1]
    assert sys.getrecursionlimit() == 1100


def asking_a_law_that_warns(pause):
    class Law:
        def cdf(self, x):
            pause()
            warnings.warn("overflow far out in a tail", RuntimeWarning, stacklevel=1)
            return x

    return Noise("law", Law())("cdf", 0.5)


@pytest.mark.filterwarnings("error")
def test_only_the_warnings_of_our_own_calls_are_hidden():
    asking_a_law_that_warns(lambda: None)  # loads scipy, which adds filters of its own
    before = list(warnings.filters)
    with paused(asking_a_law_that_warns) as finish_first, paused(asking_a_law_that_warns) as finish_second:
        with pytest.raises(UserWarning):
            warnings.warn("the user's own", stacklevel=1)
        assert (finish_first(), finish_second()) == (0.5, 0.5)
    assert warnings.filters == before


@pytest.mark.filterwarnings("error")
def test_warnings_are_not_left_hidden_by_a_users_block_that_overlaps_a_call():
    with paused(asking_a_law_that_warns) as finish, warnings.catch_warnings():
        finish()
    with pytest.raises(UserWarning):
        warnings.warn("the user's own", stacklevel=1)


def test_finished_threads_leave_no_solver_behind():
    def ask_in_a_new_thread(bound):
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(solvable.__wrapped__, (Affine.of("n") - bound,)).result()

    ask_in_a_new_thread(0)
    before = z3.Z3_get_estimated_alloc_size()
    for bound in range(1, 9):
        ask_in_a_new_thread(bound)
    assert z3.Z3_get_estimated_alloc_size() - before < 4 << 20  # one solver holds about 17 MB
