"""An interrupt at any call comes out, and leaves nothing behind that a later check could notice.

The tests interrupt at a sample of the places in the code. With EXPCALC_EXAMPLES set, they interrupt at every place.
"""

import contextvars
import ctypes
import gc
import json
import signal
import subprocess
import sys

import pytest

import expcalc as ec
from expcalc.evaluation.bdd.build import with_diagrams
from expcalc.evaluation.circuit.from_filters import network_of
from expcalc.evaluation.circuit.gates import ORIGIN
from expcalc.evaluation.support.work import Work
from expcalc.syntax.load import parse_filter
from tests.conftest import LONG_RUN

SAMPLE = 20
# Interrupts in these are never sampled away, since they hold state between calls.
KEEPERS = ("solver.py", "managers.py", "limits.py", "recursion.py", "arguments.py", "contextlib.py")

WORK = {
    "solver": "param n >= 0, m >= 0, 2n + 3m <= 7m - 1, 3n >= 2m  theorem t: (0..2n)_X & (0..4m)_X = p^(4m+1)",
    "diagrams": "theorem t: M(1) <= U(1) by compute",
    "witness": "param n >= 1  theorem t: (0, ¬1..¬2, 3)_{⋁^n X} = 0 by vanish",
}
LATER = """
param n >= 0, m >= 0, 2n + 3m <= 7m - 1, 3n >= 2m
theorem true: (0..2n)_X & (0..4m)_X = p^(4m+1)              by independence
theorem false: (0..3n)_X & (0..2m)_X = p^(2m+1)             by independence
theorem law: U(1) L(1) <= M(1)                              by compute
theorem no_law: M(1) <= U(1) L(1)                           by compute
"""


class Interrupter:
    """Raises KeyboardInterrupt where Python would: as a function starts or resumes, or as a call into C returns."""

    def __init__(self, target=None):
        self.target = target
        self.places = {}
        self.raised = False

    def __call__(self, frame, event, _):
        if event in ("call", "c_return"):
            caller = frame.f_back if event == "call" and frame.f_back else frame
            place = frame.f_code, frame.f_lasti, caller.f_code, caller.f_lasti
            self.places[place] = None
            if place == self.target:
                self.raised = True
                raise KeyboardInterrupt  # which also ends the profiling

    def check(self, text):
        forget()
        sys.setprofile(self)
        try:
            ec.check(text)
        finally:
            sys.setprofile(None)


def forget():
    """Empty the caches of answers, so that the solver and the kernel are asked again."""
    for name, module in list(sys.modules.items()):
        if name.startswith("expcalc."):
            for value in vars(module).values():
                if hasattr(value, "cache_clear") and value.cache_parameters()["maxsize"]:
                    value.cache_clear()


def settings():
    return dict(contextvars.copy_context()), sys.getrecursionlimit()


@pytest.fixture(scope="module")
def fresh_report():
    script = "import expcalc, json, sys; print(json.dumps(expcalc.check(json.load(sys.stdin)).to_json()))"
    done = subprocess.run(
        [sys.executable, "-c", script], input=json.dumps(LATER), capture_output=True, text=True, check=True
    )
    report = json.loads(done.stdout)
    assert [theorem["verdict"] for theorem in report["theorems"]] == ["proved", "refuted"] * 2
    return report


@pytest.mark.parametrize(
    ("name", "reaches"), [("solver", "z3core.py"), ("diagrams", "managers.py"), ("witness", "witness_search.py")]
)
def test_an_interrupt_at_each_call_in_turn(name, reaches, fresh_report, monkeypatch):
    ec.check(WORK[name])  # loads the modules
    (survey := Interrupter()).check(WORK[name])
    places = [place for place in survey.places if place[0].co_filename != __file__]
    assert any(place[0].co_filename.endswith(reaches) for place in places)
    stride = 1 if LONG_RUN else len(places) // SAMPLE
    chosen = [x for i, x in enumerate(places) if i % stride == 0 or x[0].co_filename.endswith(KEEPERS)]

    ignored = []  # Python itself drops what is raised in a destructor, and says so through this hook
    monkeypatch.setattr(sys, "unraisablehook", lambda unraisable: ignored.append(unraisable.exc_type))
    monkeypatch.setattr(signal, "getsignal", lambda _: None)  # these interrupts come through no handler
    before, came_out = settings(), 0
    for place in chosen:
        ignored.clear()
        try:
            (interrupter := Interrupter(place)).check(WORK[name])
            assert not interrupter.raised or {KeyboardInterrupt, ctypes.ArgumentError} & {*ignored}, f"lost at {place}"
            assert ec.check(LATER).to_json() == fresh_report, place
        except KeyboardInterrupt:
            came_out += 1
            # The traceback is still alive here, as it is in a notebook.
            assert settings() == before, place
            assert ec.check(LATER).to_json() == fresh_report, place
    gc.collect()

    assert came_out > len(chosen) * 3 // 4
    assert settings() == before


@pytest.mark.parametrize("filter_text", ["M(2) M(1)", "C(5)", "M(4) M(3) M(2)"])
def test_the_work_on_a_diagram_does_not_depend_on_earlier_ones(filter_text):
    def built():
        work = Work()
        return with_diagrams([(network_of(parse_filter(filter_text)), ORIGIN)], lambda _, f: f[0], work), work.spent

    kept, first = built()
    again, second = built()
    assert (first, kept.node_count()) == (second, again.node_count())


def test_the_limits_of_a_with_block_reach_the_calls_inside_it_and_no_others():
    with ec.limits(effort=1e-6), pytest.raises(ec.BudgetError):
        ec.phi("M(2) M(1)")
    assert ec.phi("M(2) M(1)")(1) == 1


SIGNAL_AT = """
import signal, sys
import expcalc as ec

signal.signal(signal.SIGINT, signal.default_int_handler)
work = lambda: {work}

def send(frame, event, _):
    if event == "call" and frame.f_code.co_name == {function!r} and frame.f_globals["__name__"].startswith({module!r}):
        sys.setprofile(None)
        signal.raise_signal(signal.SIGINT)

sys.setprofile(send)
try:
    work()
except KeyboardInterrupt:
    print(work(), signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""


@pytest.mark.parametrize(
    ("module", "function", "work", "result"),
    [
        ("numpy.lib._polynomial", "<module>", "ec.M(1).apply([1, 5, 2, 4]).tolist()", [1, 2, 4, 4]),
        ("z3", "__del__", f"ec.check({WORK['solver']!r}).verdict", "proved"),
        ("z3", "Z3_solver_push", f"ec.check({WORK['solver']!r}).verdict", "proved"),
    ],
    ids=["import", "destructor", "solver"],
)
def test_a_real_signal_is_not_lost_and_ruins_nothing(module, function, work, result):
    script = SIGNAL_AT.format(module=module, function=function, work=work)
    done = subprocess.run([sys.executable, "-X", "utf8", "-"], input=script.encode(), capture_output=True, check=False)
    assert (done.stdout.decode().strip(), done.stderr) == (f"{result} True", b"")
