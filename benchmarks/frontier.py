"""The largest filters that are within reach, and how soon those far beyond it are refused. Whole commands."""

from benchmarks.timing import check_time, cost_row, process_time

IN_REACH = [
    "open(square(8))",
    "open(square(50))",
    "open(diamond(5))",
    "median(square(5)) median(square(3))",
    "M(3) C(30)",
    "M(7) M(7) M(7)",
    "close(square(4)) open(square(4))",
]
HOPELESS = [
    "open(square(100))",
    "open(diamond(9))",
    "median(square(7)) median(square(7))",
    "M(12) M(12) M(12)",
    "close(square(6)) open(square(6))",
    "C(30) M(1)",
    "C(300)",
]


def reach():
    """the largest diagrams and openings"""
    trivial = check_time()
    for text in IN_REACH:
        cost_row(f"`phi({text})`", _eval_time(text), "a trivial check", trivial)


def giving_up():
    """hopeless work"""
    trivial = check_time()
    for text in HOPELESS:
        cost_row(f"refusing `phi({text})`", _eval_time(text, status=3), "a trivial check", trivial, 3)
    seconds = check_time("param n >= 1 theorem t: n^1000000 = n", status=3)
    cost_row("checking `n^1000000 = n`", seconds, "a trivial check", trivial, 3)


def _eval_time(text, status=0):
    return process_time("-m", "expcalc", "eval", f"phi({text})", repeats=1, status=status)
