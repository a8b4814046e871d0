"""`expcalc check paper.tex`: places, the summary, JSON and exit statuses."""

from pathlib import Path

import pytest

import expcalc as ec
from tests.cli.running import run

TRUE, FALSE, UNREADABLE = r"\[ (0)_X = p \]", r"\[ (0)_X = q \]", r"\[ \int f = 1 \]"
SKIPPED = f"% expcalc: skip\n{FALSE}"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, *lines):
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name


def paper(*lines):
    """A file whose line 3 is the first of `lines`."""
    return write("paper.tex", r"\documentclass{article}", r"\begin{document}", *lines, r"\end{document}")


@pytest.mark.parametrize(
    ("lines", "status", "strict", "last_line"),
    [
        ([TRUE, r"\[ A = \bigvee X \]"], 0, 0, "1 theorem: 1 proved"),
        ([UNREADABLE, TRUE], 0, 3, "1 theorem: 1 proved; 1 display not checked"),
        ([SKIPPED, TRUE], 0, 0, "1 theorem: 1 proved; 1 display not checked"),
        ([UNREADABLE, FALSE, UNREADABLE], 1, 1, "1 theorem: 1 refuted; 2 displays not checked"),
        (["% expcalc: by sorry", TRUE], 3, 3, "1 theorem: 1 open"),
    ],
)
def test_displays_that_are_not_checked_are_counted_and_fail_only_a_strict_run(lines, status, strict, last_line):
    file = paper(*lines)
    for flags in ([], ["--quiet"]):
        done = run("check", *flags, file)
        assert (done.status, done.out.splitlines()[-1]) == (status, last_line)
    assert run("check", "--strict", file).status == run("check", "--strict", "--json", file).status == strict


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        (["Only $p = q$."], "no display with a claim"),
        ([r"\[ A = \bigvee X \]"], "no display with a claim"),
        ([UNREADABLE], r"paper.tex:3: unexpected LaTeX command `\int`"),
        ([SKIPPED], "skipped by a comment"),
        ([TRUE, "% expcalc: wher n >= 2", TRUE], "paper.tex:4:12"),
        ([r"\input{paper}", TRUE], "paper.tex"),
    ],
)
def test_status_2(lines, says):
    done = run("check", paper(*lines))
    assert (done.status, done.out) == (2, "")
    assert says in done.err
    as_json = run("check", "--json", "paper.tex")
    assert (as_json.status, as_json.json["verdict"]) == (2, "error")


def test_places_are_those_of_the_file_that_holds_the_formula():
    Path("parts").mkdir()
    write(
        "parts/one.tex",
        r"Let $A = \bigvee X$.",
        UNREADABLE,
        r"\begin{align}",
        r"  (0)_A &= p^2 \\",
        r"   &= p^3 \label{bad}",
        r"\end{align}",
    )
    write("two.tex", "", r"\[ \low{0} = p^2 \]")
    file = paper(r"\newcommand{\low}[1]{(#1)_A}", r"\input{parts/one}", r"\include{two}", TRUE)
    found = run("check", "--json", file).json
    theorems = [(x["file"], x["line"], x["name"], x["verdict"]) for x in found["theorems"]]
    assert theorems == [
        ("parts/one.tex", 3, "bad", "refuted"),
        ("two.tex", 2, "line_2", "proved"),
        ("paper.tex", 6, "line_6", "proved"),
    ]
    assert [(step["line"], step["column"]) for x in found["theorems"] for step in x["steps"]] == [
        (4, 10),
        (5, 5),
        (2, 12),
        (6, 10),
    ]
    (unchecked,) = found["unchecked"]
    assert unchecked == {"file": "parts/one.tex", "line": 2, "reason": unchecked["reason"]}
    assert r"\int" in unchecked["reason"]
    lines = run("check", "--quiet", file).out.splitlines()
    at = lines.index("parts/one.tex:5:5: refuted: this step is false")
    assert lines[at + 1].endswith(r"&= p^3 \label{bad}")


def test_comments_and_verbatim_text_are_passed_over():
    file = paper(
        f"% {FALSE}",
        r"\begin{verbatim}",
        FALSE,
        r"\end{verbatim}",
        rf"\verb|{FALSE}|",
        r"\def\r{p}",
        r"\[ (0)_X = \r \]",
    )
    found = run("check", "--json", file).json
    assert ([x["line"] for x in found["theorems"]], found["verdict"], found["unchecked"]) == ([9], "proved", [])


def test_quiet_keeps_the_assumption_the_correcting_comment_and_the_causes():
    out = run("check", "--quiet", paper(r"\[ (1,n)_X = p^2 \]", UNREADABLE)).out
    assert "paper.tex:3: line_3: refuted (claimed for every n, assuming n >= 1)" in out
    assert "`% expcalc: where n >= 2`" in out
    assert "paper.tex:4: not checked: " in out


@pytest.mark.parametrize(
    ("name", "lines", "says"),
    [
        ("g.exc", ["param n >= 1 let G = (0..n)_X", "theorem t: G(n+1) >= G * n"], "`G(n+1)`"),
        ("s.tex", [r"$S = L_1$", r"\[ S = U_1 \]", TRUE], "new definition of S"),
    ],
)
def test_a_warning_shows_under_quiet_and_in_json(name, lines, says):
    done = run("check", "--quiet", write(name, *lines), merged=True)
    assert done.status == 0
    assert any(line.startswith(f"{name}:2:") and "warning" in line and says in line for line in done.out.splitlines())
    found = run("check", "--json", name).json
    (warning,) = found["warnings"]
    assert (warning["file"], warning["line"], found["unchecked"]) == (name, 2, [])
    assert says in warning["message"]


def test_check_file_reports_as_the_command_does():
    file = paper(TRUE, UNREADABLE, FALSE)
    report = ec.check_file(file)
    assert report.verdict == "refuted"
    assert str(report).strip() == run("check", file).out.strip()
