"""Help, encodings, signals and start-up."""

import io
import os
import signal
import subprocess
import sys

import pytest

from expcalc import cli
from expcalc.cli import progress
from expcalc.evaluation.support.progress import report
from tests.cli.running import EXAMPLES, PROGRAM, ROOT, run, run_program

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.mark.parametrize("command", cli.COMMANDS)
def test_help_has_examples_in_any_encoding(command):
    for encoding in ("utf-8", "ascii", "cp1252"):
        done = run(command, "--help", encoding=encoding)
        assert done.status == 0
        assert f"expcalc {command}" in done.out.partition("Examples:")[2]
        assert "\\u" not in done.out
    assert command in run("--help").out


def test_every_option_is_in_the_manual():
    manual = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("command-line.md", "analysis.md"))
    options = {
        name
        for command in cli.COMMANDS
        for parameter in cli.expcalc.get_command(None, command).params
        for name in parameter.opts
    }
    assert [name for name in options if name.startswith("-") and name not in manual] == []


def test_no_command_or_an_unknown_one():
    assert run().status == 2
    assert "no command 'prove'" in run("prove", "--json").json["error"]["message"]
    assert run("--version").out.startswith("expcalc ")


def test_rules():
    listed = {rule["name"]: rule for rule in run("rules", "--json").json["rules"]}
    assert listed["vanish"]["statement"].strip() in run("rules", "vanish").out
    assert all(name in run("rules").out for name in listed)
    assert "did you mean collapse?" in run("rules", "colapse").err


@pytest.mark.parametrize(("options", "encoding"), [(["--ascii"], "utf-8"), ([], "ascii"), ([], "cp1252")])
def test_the_ascii_forms_are_asked_for_or_fallen_back_on(options, encoding):
    done = run("check", EXAMPLES / "cascade_1d.exc", *options, encoding=encoding)
    assert done.out.isascii()
    assert "phi(dilate(1) erode(2) dilate(3))" in done.out
    assert "(~0, ~1)_Z" in done.out


def test_the_caret_follows_the_ascii_forms():
    heading, line, caret, _ = run("eval", "phi(⋁^1 ⋀^2 zz)", "--ascii").err.splitlines()
    assert heading.startswith("<expression>:1:13: error: unknown name zz")
    assert line[caret.index("^") :] == "zz)"


def test_eval_starts_without_the_slow_libraries():
    done = run_program("eval", "phi(C(5))", PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in done.err.splitlines()}
    assert (done.status, "flint" in loaded) == (0, True)
    assert loaded.isdisjoint(["sympy", "numpy", "scipy", "networkx", "z3", "matplotlib", "tqdm"])


@posix_only
def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "eval", "p"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_that_cannot_be_written_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*PROGRAM, "eval", "p", "--json"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@posix_only
def test_arguments_that_the_locale_could_not_decode():
    event, layer = (text.encode().decode("ascii", "surrogateescape") for text in ("(¬0)_B", "B = ⋀^1 X"))
    assert run("eval", event, "--define", layer).out == "q^2\n"


@posix_only
def test_ctrl_c_ends_cleanly(tmp_path):
    os.mkfifo(tmp_path / "slow.exc")
    process = subprocess.Popen(
        [*PROGRAM, "check", tmp_path / "slow.exc"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits SIG_IGN
    )
    with open(tmp_path / "slow.exc", "w"):  # returns once the program has opened the other end
        process.send_signal(signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == (b"interrupted\n", 130)


@pytest.mark.parametrize(("terminal", "delay", "shown"), [(True, 0, True), (True, 3600, False), (False, 0, False)])
def test_the_progress_bar_is_for_long_work_on_a_terminal(terminal, delay, shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "DELAY_SECONDS", delay)
    with progress.bar(ascii=True):
        report(0.5, "run lengths")
        if terminal:
            progress._bar.draw(ascii=True)  # in place of waiting for the thread
    assert ("run lengths  50%" in stream.getvalue()) is shown
    assert stream.getvalue().rpartition("\r")[2].strip() == ""
