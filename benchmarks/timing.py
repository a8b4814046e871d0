"""Timing, and the Markdown table that the benchmarks print."""

import resource
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
HEADER = "| benchmark | time | compared with | its time | ratio | target | met |\n|---|--:|---|--:|--:|---|---|"


def timed(function, repeats=1):
    """The least CPU time of some calls, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = function()
        times.append(time.process_time() - start)
    return min(times), result


def process_time(*arguments, repeats=5, text="", status=0):
    """The least CPU time of a Python process, which reads `text` and must end with `status`."""
    times = []
    for _ in range(repeats):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=ROOT, input=text, capture_output=True, encoding="utf-8", check=False)
        if done.returncode != status:
            raise SystemExit(f"{' '.join(arguments)} ended with status {done.returncode}\n{done.stdout}{done.stderr}")
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times)


def check_time(text="param n >= 1 theorem t: (0..n)_{⋁^n X} = p^(2n+1)", status=0):
    """Of the whole command. The default text is the trivial check with which others are compared."""
    return process_time("-m", "expcalc", "check", "-", repeats=2, text=text, status=status)


def cost_row(name, seconds, other, other_seconds, at_most=None):
    """A row for something that may take at most so many times as long as `other`."""
    ratio = seconds / other_seconds
    target, met = (f"at most {at_most:.3g}", ratio <= at_most) if at_most else ("", None)
    _row(name, seconds, other, other_seconds, f"{ratio:.2f}", target, met)


def speed_row(name, seconds, other, other_seconds, at_least=None):
    """A row for something that should be at least so many times as fast as `other`."""
    ratio = other_seconds / seconds
    shown = f"{ratio:,.{1 if ratio < 100 else 0}f} times as fast"
    target, met = (f"at least {at_least:,}", ratio >= at_least) if at_least else ("", None)
    _row(name, seconds, other, other_seconds, shown, target, met)


def _row(name, seconds, other, other_seconds, ratio, target, met):
    verdict = {True: "yes", False: "NO", None: ""}[met]
    print("|", " | ".join([name, _time(seconds), other, _time(other_seconds), ratio, target, verdict]), "|", flush=True)


def _time(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
