import re

import pytest

from expcalc.proving.checking.document import check_document
from expcalc.syntax.load import load_document
from tests.checking import EXAMPLES, TRUE_EXAMPLES


def report(name, **values):
    return check_document(load_document(EXAMPLES / name), values)


@pytest.mark.parametrize("path", TRUE_EXAMPLES, ids=lambda path: path.name)
def test_an_example_is_proved(path):
    assert report(path).verdict == "proved"


@pytest.mark.parametrize("name", ["half_smoothers.exc", "lu_operators.exc", "ceiling_recursion.exc"])
@pytest.mark.parametrize("n", [3, 500])
def test_an_example_is_proved_at_one_value(name, n):
    assert {(x.verdict, x.scope) for x in report(name, n=n).theorems} == {("proved", f"for n = {n}")}


@pytest.mark.parametrize("path", sorted((EXAMPLES / "wrong").glob("*.exc")), ids=lambda path: path.name)
def test_a_wrong_example_fails_as_its_first_line_says(path):
    verdict, line, point = re.match(r"# expect: (\w+) at line (\d+)(.*)", path.read_text(encoding="utf-8")).groups()
    theorems = report(path).theorems
    step = next(step for theorem in theorems for step in theorem.steps if step.verdict != "proved")
    assert {theorem.verdict for theorem in theorems} == {verdict}
    assert step.step.place.line == int(line)
    values = {name: int(value) for name, value in re.findall(r"(\w+) = (\d+)", point)}
    assert (step.witness.values if step.witness else {}) == values


def test_true_at_three_values_is_not_true():
    assert [report("wrong/late_failure.exc", n=n).verdict for n in (1, 2, 3, 4)] == ["proved"] * 3 + ["refuted"]
    step = report("wrong/late_failure.exc").theorems[0].steps[0]
    assert step.notes == ("collapse needs r+1 < m < 2r+4, and here r = 1, m = n+2, so it holds only for n <= 3",)
    assert (step.witness.left, step.witness.right) == ("p^4 q^2 (1 - p^2)", "p^4 q^2")
