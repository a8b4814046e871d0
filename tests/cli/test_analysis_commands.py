import subprocess
import sys

import pytest

from tests.cli.running import run

EXAMPLE = "⋁^1 ⋀^2 ⋁^3"


@pytest.fixture
def expcalc(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        done = run(*arguments, merged=True)
        assert done.status == status
        return done.json if "--json" in arguments else done.out

    return call


def test_describe_as_json(expcalc):
    data = expcalc("describe", EXAMPLE, "--json")
    assert data == data | {
        "window": 5,
        "coefficients": ["0", "0", "0", "0", "2", "-1"],
        "lower_robustness": 4,
        "upper_robustness": 1,
        "rsp": ["0", "0", "0", "2/5", "3/5"],
        "mean": pytest.approx(0.76667, abs=1e-5),
        "variance": pytest.approx(0.03127, abs=1e-5),
    }
    assert data["exact"]["mean"] == "23/30"


def test_describe_several_with_definitions_and_noise(expcalc):
    data = expcalc("describe", "S", "M(n)", "--define", "S = L(n)", "--set", "n=1", "--noise", "cauchy", "--json")
    assert [(each["filter"], each["mean"]) for each in data["filters"]] == [("S", None), ("M(1)", 0)]


def test_columns_line_up_in_ascii(expcalc):
    head, window, *_ = expcalc("describe", EXAMPLE, "M(1)", "--ascii").splitlines()
    assert head.isascii()
    assert head.index("M(1)") == window.index("3")


def test_describe_on_uniform_noise_does_not_load_scipy():
    code = "import sys; from expcalc.cli import run; run(['describe', 'L(2)']); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_dnf(expcalc):
    data = expcalc("dnf", EXAMPLE, "--json")
    assert (data["count"], data["terms"]) == ("4", [[0], [1], [2], [-1, 3]])
    assert expcalc("dnf", "C(3)", "--count") == "113\n"
    assert expcalc("dnf", "C(3)", "--count", "--cnf", "--json") == {"count": "106"}
    assert expcalc("dnf", EXAMPLE, "--steps", "--json")["steps"][-1] == {
        "move": "switch to DNF",
        "formula": "x[0] | x[1] | x[2] | x[-1] & x[3]",
    }


def test_a_dnf_is_fed_back(expcalc):
    again = expcalc("describe", expcalc("dnf", "C(3)"), "--json")
    assert again["coefficients"] == expcalc("describe", "C(3)", "--json")["coefficients"]


@pytest.mark.parametrize(
    ("name", "start", "arguments"),
    [
        ("a.png", b"\x89PNG", ["M(2)", EXAMPLE]),
        ("a.svg", b"<?xml", ["M(2)", "--kind", "rsp"]),
        ("a.PDF", b"%PDF", ["M(2)", "--noise", "cauchy"]),
        ("a.png", b"\x89PNG", ["--kind", "layers", "--define", "A = L(1) X"]),
    ],
)
def test_plot(expcalc, tmp_path, name, start, arguments):
    assert expcalc("plot", *arguments, "-o", name, "--json")["file"] == name
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ([], 2),
        (["M(1)", "L("], 2),
        (["M(1)", "--noise", "nope"], 2),
        (["M(1)", "--kind", "rsp", "--noise", "norm"], 2),
        (["--kind", "layers"], 2),
        (["close(square(9)) open(square(9))", "--effort", "0.001"], 3),
    ],
)
def test_a_failed_plot_overwrites_nothing(expcalc, tmp_path, arguments, status):
    (tmp_path / "a.png").write_text("old")
    assert "error" in expcalc("plot", *arguments, "-o", "a.png", status=status)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["describe", "L(n)"], 2, "n"),
        (["describe", "C(100000)"], 2, "limit"),
        (["dnf", "C(6)", "--steps", "--effort", "0.001"], 3, "limit"),
        (["plot", "I", "-o", "a.exc"], 2, ".png"),
        (["plot", "I", "-o", "missing/a.png"], 2, "cannot write"),
    ],
)
def test_errors(expcalc, arguments, status, message):
    assert message in expcalc(*arguments, "--json", status=status)["error"]["message"]
