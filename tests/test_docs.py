"""The examples in the README and the manual do what they show.

| fence     | how it is run                                                                                     |
|-----------|---------------------------------------------------------------------------------------------------|
| `pycon`   | as a doctest, with one namespace for each page                                                    |
| `console` | each `$ expcalc ...` must print what follows it. A line `...` skips lines, and `> file` redirects |
| `exc`     | as a file that is proved, or as its `# expect:` line says. `exc name.exc` also saves it           |
| `tex`     | `tex name.tex` saves it, for the commands that follow                                             |

Each page runs from top to bottom in a scratch folder that holds `examples`.
"""

import doctest
import glob
import re
import shlex
import shutil
import textwrap
from pathlib import Path

import pytest

import expcalc as ec
from tests.cli.running import EXAMPLES, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*) *([^\n]*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert faults_of(page.read_text(encoding="utf-8"), page.name) == ""


def test_every_display_of_the_example_paper_is_proved_or_a_definition():
    report = ec.check_file(EXAMPLES / "paper.tex")
    assert (report.verdict, report.unchecked, report.warnings) == ("proved", [], [])


def table_rows(page, heading):
    """The cells of the first table under a heading, without its head."""
    section = (ROOT / "docs" / page).read_text(encoding="utf-8").split(f"## {heading}\n")[1]
    table = re.search(r"(?:^\|.*\n)+", section, re.MULTILINE)[0]
    return [[cell.strip() for cell in row.strip("|").split("|")] for row in table.splitlines()[2:]]


def test_each_rule_is_listed_and_proves_the_formula_beside_it():
    header = "param r >= 0, m >= 0, n >= 0, j >= 0, k layer A = M(1) X layer B = ⋁^r A"
    listed, proved = [], []
    for name, formula, _ in table_rows("rules.md", "The reasons"):
        listed.append(rule := name.strip("`").split()[0])
        if equation := re.fullmatch(r"`([^`]*)`(?: for `([^`]*)`)?", formula):
            where = f"where {equation[2]}" if equation[2] else ""
            assert ec.check(f"{header} theorem t {where}: {equation[1]} by {rule}").verdict == "proved", rule
            proved.append(rule)
    assert sorted(listed) == sorted(ec.rules())
    assert set(listed) - set(proved) == {"duality", "order", "induction", "compute", "sorry"}


@pytest.mark.parametrize("example", [row[1].strip("`") for row in table_rows("language.md", "What cannot be stated")])
def test_what_cannot_be_stated_is_an_input_error(example):
    colon = "" if example.startswith("where") else ":"
    with pytest.raises(ec.ExpcalcError):
        ec.check(f"param n >= 1, m >= 1 theorem t{colon} {example}")


@pytest.mark.parametrize("page", ["architecture.md", "proved.md", "glossary.md"])
def test_each_source_file_that_a_page_names_exists(page):
    paths = [
        f"{path.as_posix()}{'/' * path.is_dir()}"
        for folder in ("src", "tests", "rules", "grammar")
        for path in (ROOT / folder, *(ROOT / folder).rglob("*"))
    ]
    named = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert named
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []


def faults_of(markdown, page):
    namespace, faults = {}, []
    for fence in FENCE.finditer(markdown):
        kind, name, body = fence[2], fence[3].strip(), textwrap.dedent(fence[4])
        line = markdown.count("\n", 0, fence.start()) + 1
        if kind == "pycon":
            found = python_faults(body, namespace, page, line)
        elif kind == "console":
            found = console_faults(body)
        else:
            if name and kind in ("exc", "tex"):
                Path(name).write_text(body, encoding="utf-8")
            found = file_faults(body) if kind == "exc" else []
        faults += [f"{page}:{line}: {fault}" for fault in found]
    return "\n".join(faults)


def python_faults(body, namespace, page, line):
    faults = []
    test = doctest.DocTestParser().get_doctest(body, namespace, page, page, line)
    doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test, out=faults.append, clear_globs=False)
    namespace.update(test.globs)
    return faults


def console_faults(body):
    for transcript in re.split(r"^\$ ", body.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = transcript.rstrip().split("\n")
        program, *words = shlex.split(command, comments=True)
        if program != "expcalc":
            yield f"a console block runs only expcalc; put `{command}` in an sh block"
            continue
        target = words[-1] if words[-2:-1] == [">"] else None
        arguments = [path for word in words[: -2 if target else None] for path in expanded(word)]
        done = run(*arguments, merged=not target)
        if target:
            Path(target).write_text(done.out, encoding="utf-8")
        printed = done.err if target else done.out
        pattern = "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + "\n" for line in shown)
        if not re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in printed.rstrip().splitlines())):
            yield f"$ {command}\n{printed}"


def expanded(word):
    return sorted(glob.glob(word)) if "*" in word and word.endswith(".exc") else [word]


def file_faults(body):
    expected = re.match(r"# expect: (\w+)", body)
    try:
        report = ec.check(body)
    except ec.ExpcalcError as error:
        yield str(error)
    else:
        if report.verdict != (expected[1] if expected else "proved"):
            yield str(report)


@pytest.mark.parametrize(
    "markdown",
    [
        "```pycon\n>>> 1 + 1\n3\n```",
        "```console\n$ expcalc eval 'p + q'\n2\n```",
        "```console\n$ expcalc eval 'p + q'\n```",
        "```console\n$ ls\n```",
        "```exc\ntheorem t: p = q\n```",
        "```exc\n# expect: refuted\ntheorem t: p = p\n```",
        "```exc\ntheorem t: p =\n```",
    ],
)
def test_a_wrong_example_is_caught(markdown):
    assert faults_of(markdown, "page.md").startswith("page.md:1: ")
