"""Random filters and events as text, and short ways to read text."""

from flint import fmpq_poly
from hypothesis import reject
from hypothesis import strategies as st

from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.syntax.load import parse_document, parse_term
from tests import brute

P = fmpq_poly([0, 1])
Q = 1 - P
STATIONARY = parse_document("stationary W")


def value(text, definitions="", method="auto"):
    return evaluate(parse_term(text, parse_document(definitions)), method)


def by_brute_force(function, *arguments):
    """The oracle's answer. An example that is too wide for it is dropped."""
    try:
        return function(*arguments)
    except brute.TooWide:
        reject()


def _set(sites):
    return "{" + ", ".join(map(str, sites)) + "}"


def _chains(stages, most):
    return st.lists(stages, min_size=1, max_size=most).map(" ".join)


def _rank(sites):
    return st.integers(1, len(sites)).map(lambda k: f"rank({k}, {_set(sites)})")


def _over_sets(site, most):
    sets = st.lists(site, min_size=1, max_size=most, unique=True)
    named = st.builds("{}({})".format, st.sampled_from(["dilate", "erode", "open", "close"]), sets.map(_set))
    return named | sets.flatmap(_rank)


def _combined(stages):
    def extend(inner):
        return st.one_of(
            st.builds("dual({})".format, inner),
            st.builds("{} {}".format, inner, inner),
            st.builds("{}({}, {})".format, st.sampled_from(["max", "min"]), inner, inner),
            st.builds("med({}, {}, {})".format, inner, inner, inner),
        )

    return st.recursive(stages, extend, max_leaves=4)


def cascades(radius, stages):
    """Of intervals, in every spelling."""
    r, start = st.integers(0, radius), st.integers(-2, 2)
    interval = st.builds(lambda a, n: f"{{{a}..{a + n}}}", start, r)
    plain = st.builds("{}^{}".format, st.sampled_from("⋁⋀"), r)
    stage = st.one_of(
        plain,
        plain,
        st.builds("{}({})".format, st.sampled_from("LU"), r),
        st.builds("{}({})".format, st.sampled_from("CF"), st.integers(0, max(1, radius // 3))),
        st.builds("{}({})".format, st.sampled_from(["dilate", "erode", "open", "close"]), interval),
        st.builds("shift({})".format, start),
        st.builds("dual({})".format, plain),
    )
    return _chains(stage, stages)


line_filters = _combined(
    st.one_of(
        cascades(2, 1),
        _over_sets(st.integers(-2, 2), 4),
        st.sampled_from(["I", "M(1)", "M(2)", "R(1, 1)", "R(2, 2)", "median({0, 1, 3})"]),
        st.sampled_from(
            ["weighted_median(1, 2, 3, 2, 1)", "weighted_median(2, 0, 1)", "weighted_median(1, 1, 1, 0, 2)"]
        ),
        st.just("stack(x[-1] & (x[0] | x[1]) | x[2] & x[0])"),
    )
)
_points = st.builds("({},{})".format, st.integers(-1, 1), st.integers(0, 1))
plane_filters = _combined(
    _over_sets(_points, 3)
    | st.sampled_from(["open(square(2))", "close(rect(1, 3))", "median(diamond(1))", "stack(x[0, 1] | x[1, 0])"])
)


def line_entries(spread, longest, most):
    def entry(bar, first, extra):
        return f"{bar}{first}..{first + extra}"

    entries = st.builds(entry, st.sampled_from(["", "¬"]), st.integers(0, spread), st.integers(-1, longest))
    return st.lists(entries, min_size=1, max_size=most).map(", ".join)


@st.composite
def spaced_entries(draw, gap, longest, most):
    """Blocks that never clash."""
    site, entries = draw(st.integers(-3, 3)), []
    for _ in range(draw(st.integers(1, most))):
        last = site + draw(st.integers(0, longest))
        entries.append(f"{draw(st.sampled_from(['', '¬']))}{site}..{last}")
        site = last + 1 + draw(st.integers(0, gap))
    return ", ".join(entries)


plane_entries = st.lists(st.builds("{}{}".format, st.sampled_from(["", "¬"]), _points), min_size=1, max_size=3).map(
    ", ".join
)


def events(filters, entries, source="X", parts=2):
    part = st.builds(lambda f, e: f"({e})_{{{f} {source}}}", filters, entries)
    return st.lists(part, min_size=1, max_size=parts).map(" & ".join)
