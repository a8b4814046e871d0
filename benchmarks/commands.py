"""Whole commands, start-up included, and how their time grows with the input."""

import tempfile
from pathlib import Path

from benchmarks.papers import as_exc, as_latex
from benchmarks.timing import cost_row, process_time


def commands():
    """whole commands against importing sympy"""
    sympy = process_time("-c", "import sympy")
    for arguments, at_most in ((["eval", "phi(C(5))"], 2), (["check", "examples/lu_operators.exc"], 4)):
        seconds = process_time("-m", "expcalc", *arguments)
        cost_row(f"`expcalc {' '.join(arguments)}`", seconds, "`import sympy`", sympy, at_most)


def proofs():
    """proofs for every n against start-up, and a large value of n against a small one"""
    start_up = process_time("-m", "expcalc", "check", "examples/first_steps.exc")
    for name in ("lu_operators.exc", "ceiling_recursion.exc"):
        check = "-m", "expcalc", "check", f"examples/{name}"
        cost_row(f"`check` of `{name}`", process_time(*check), "`first_steps.exc`", start_up, 1 + 1 / start_up)
        small, large = (process_time(*check, "--set", f"n={n}") for n in (5, 500))
        cost_row("the same with `--set n=500`", large, "`--set n=5`", small, 2)


def scaling():
    """ten times the theorems, and ten times the terms of a sum"""
    cases = [("theorems", _theorems, 100), ("terms, by rules", _long_sum, 500), ("terms, by `compute`", _computed, 500)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scaling.exc")
        for what, write, count in cases:
            times = []
            for size in (count, 10 * count):
                path.write_text("layer B = ⋁^2 X\n" + write(size), encoding="utf-8")
                times.append(process_time("-m", "expcalc", "check", str(path), repeats=2))
            cost_row(f"`check` of {10 * count:,} {what}", times[1], f"{count:,}", times[0], 12)


def paper():
    """a LaTeX paper against the same theorems as a .exc file"""
    with tempfile.TemporaryDirectory() as folder:
        latex, exc = Path(folder, "paper.tex"), Path(folder, "paper.exc")
        latex.write_text(text := as_latex(10), encoding="utf-8")
        exc.write_text(as_exc(10), encoding="utf-8")
        times = [process_time("-m", "expcalc", "check", "--strict", str(path), repeats=2) for path in (latex, exc)]
    name = f"`check` of a paper of 50 displays and {len(text.splitlines())} lines"
    cost_row(name, times[0], "its theorems as `.exc`", times[1], 1.5)


def _theorems(count):
    step = "theorem t{0}: (0..{0})_B = (0..{1})_X by unfold = p^{2} by independence\n"
    return "".join(step.format(i, i + 2, i + 3) for i in range(count))


def _long_sum(count, reasons="unfold"):
    left = " + ".join(f"(0, {i})_B" for i in range(count))
    right = " + ".join(f"(0..2, {i}..{i + 2})_X" for i in range(count))
    return f"theorem long: {left} = {right} by {reasons}\n"


def _computed(count):
    return _long_sum(count, "compute")
