"""Each guard of the kernel refuses, with its own message. These tests stand in for a strategy that asks wrongly."""

import ast
import traceback
from functools import partial
from pathlib import Path

import pytest

from expcalc.kernel import facts
from expcalc.kernel.cases import Refused
from tests.kernel.refused_calls import CALLS, earlier
from tests.kernel.refused_laws import LAWS
from tests.kernel.refused_moves import ROWS, M, N, computed, moved, near_miss
from tests.kernel.refused_runs import RUNS
from tests.kernel.refused_sums import SUMS

KERNEL = Path(facts.__file__).parent
REFUSALS = {row: (message, partial(near_miss, row)) for row, (message, *_) in ROWS.items()} | CALLS | LAWS | SUMS | RUNS


@pytest.mark.parametrize("row", ROWS)
def test_the_move_beside_a_near_miss_is_made(row):
    _, statement, move, _, _ = ROWS[row]
    assert moved(statement, move)


def test_the_hypothesis_holds_lower_down():
    assert earlier({"n": N - 1})
    assert earlier({"n": N - 1, "m": M - 1}, ": (0)_X m n = 0")


def test_computing_a_false_claim_gives_its_first_false_values():
    assert computed("where n <= 2: p^n = p") == {"n": 2}


@pytest.mark.parametrize("row", REFUSALS)
def test_a_guard_refuses_with_its_message(row):
    message, call = REFUSALS[row]
    with pytest.raises(Refused) as refusal:
        call()
    assert str(refusal.value) == message


def guards():
    """The text of each `require(...)` and `Refused(...)` in the kernel, by its file and first line."""
    return {
        (path.name, node.lineno): ast.unparse(node)
        for path in KERNEL.glob("*.py")
        for definition in ast.parse(path.read_text(encoding="utf-8")).body
        if getattr(definition, "name", None) != "require"
        for node in ast.walk(definition)
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("require", "Refused")
    }


def guard_that_refuses(call):
    with pytest.raises(Refused) as refusal:
        call()
    frame = [x for x in traceback.extract_tb(refusal.tb) if x.name != "require"][-1]
    return Path(frame.filename).name, frame.lineno


def test_each_guard_of_the_kernel_has_a_row():
    """Guards are told apart by their place, since some share a message. Add a row to a table in `REFUSALS`."""
    found, reached = guards(), {guard_that_refuses(call) for _, call in REFUSALS.values()}
    assert reached <= set(found)
    assert {place: text for place, text in found.items() if place not in reached} == {}
