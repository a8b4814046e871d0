"""The files in `rules` are proved, and the pins are exactly theirs. Run as a program, this prints the pins."""

import shutil

import pytest

import expcalc as ec
from expcalc.base import data_files
from expcalc.kernel.facts import statement
from expcalc.kernel.pins import PINS, digest
from expcalc.proving import rules
from expcalc.proving.checking.document import check_document
from expcalc.syntax.load import load_document
from tests.cli.running import run

FALSE = "param n >= 1\ntheorem wrong: (0..n, ¬n+1)_X = 0"


def proved_pins():
    for name, path in data_files.lemma_files().items():
        document = load_document(path)
        assert check_document(document).verdict == "proved", name
        for claim in document.theorems[0].claims:
            yield digest(statement(claim), path.read_text(encoding="utf-8")), name


def test_the_pins_are_those_of_the_proved_files():
    assert dict(proved_pins()) == PINS


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A copy of the rules, which is in force."""
    grammar = data_files.data_folder("grammar")
    shutil.copytree(data_files.data_folder("rules"), tmp_path / "rules")
    monkeypatch.setattr(data_files, "data_folder", lambda name: tmp_path / name if name == "rules" else grammar)
    rules._every_rule.cache_clear()
    yield tmp_path / "rules"
    rules._every_rule.cache_clear()


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize(
    "use",
    [
        lambda: ec.check("param n >= 1 theorem t: p^(n+1) q = 0 by wrong, independence"),
        lambda: ec.check("\\begin{document} \\[ (0)_X = p \\] \\end{document}"),
        lambda: ec.derive("(0..n, ¬n+1)_X", params="n >= 1"),
        lambda: ec.rewrite("(0, ¬1)_X", by="split"),
        lambda: ec.evaluate("(0, 1, ¬2)_X", method="rewrite"),
    ],
)
def test_nothing_comes_of_a_false_rule(folder, use):
    (folder / "wrong.exc").write_text(FALSE, encoding="utf-8")
    with pytest.raises(ec.ExpcalcError, match=r"wrong\.exc:2:.*the rule wrong is not proved"):
        use()


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [("m <= r+1", "m <= r+2", "is false"), ("pointwise", "sorry", "admitted"), ("pointwise", "vanish", "itself")],
)
def test_an_edited_rule_is_checked(folder, old, new, says):
    edit(folder / "vanish.exc", old, new)
    with pytest.raises(ec.ExpcalcError, match=rf"vanish\.exc.*{says}"):
        ec.check("theorem t: p = p")


def test_rules_cannot_prove_each_other(folder):
    (folder / "wrong.exc").write_text(FALSE + " by other", encoding="utf-8")
    (folder / "other.exc").write_text(FALSE.replace("wrong", "other") + " by wrong", encoding="utf-8")
    with pytest.raises(ec.ExpcalcError, match="rests on itself"):
        ec.check("theorem t: p = p")


def test_a_new_true_rule_is_a_reason(folder):
    (folder / "twice.exc").write_text("param n >= 0\ntheorem twice: U(n) U(n) = U(n) by widest", encoding="utf-8")
    assert ec.check("param k >= 1 theorem t: M(k) U(2k) U(2k) = M(k) U(2k) by twice")


def test_the_rules_can_be_checked_from_the_command_line(folder):
    assert run("check", *map(str, folder.iterdir())).status == 0
    (folder / "wrong.exc").write_text(FALSE, encoding="utf-8")
    assert run("check", str(folder / "wrong.exc")).status == 1


@pytest.mark.parametrize("name", ["pointwise", "widest"])
def test_a_theorem_keeps_its_name_against_a_newer_reason(name):
    head, law = f"param n >= 1 theorem {name}: (0..n)_X = ", "theorem u: L(n) L(n) = L(n)"
    report = ec.check(f"{head} p^(n+1) theorem t: (0..2n)_X = p^(2n+1) by {name} {law} by {name}")
    assert [theorem.verdict for theorem in report.theorems] == ["proved", "proved", "open"]
    assert name not in ec.check(f"{head} p^(n+1) {law}").theorems[1].steps[0].rules
    assert ec.check(f"{head} p {law} by {name}").theorems[1].verdict == "open"


if __name__ == "__main__":
    print(*(f'    "{pin}": "{name}",' for pin, name in proved_pins()), sep="\n")
