"""Change one number, bar or sign of an example: no step that is then false may be proved.

`python -m tests.proving.test_mutations 2000` runs a larger sample and prints the counts.
"""

import random
import re
import sys
from collections import Counter
from itertools import islice

import pytest

from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.compare import compare
from expcalc.kernel.facts import step_claims
from expcalc.model.filters import Filter
from expcalc.model.least_points import least_points
from expcalc.model.terms import substitute
from expcalc.syntax.load import parse_document
from tests import brute
from tests.checking import TRUE_EXAMPLES, check, false_by_brute_force
from tests.proving.laws.test_random_laws import fails

UNRELATED = ("laws_2d.exc", "shapes_of_output.exc", "ranks.exc")  # in these, no theorem names another
SLOW = ("families.exc", "long_runs.exc")  # their near misses are in checking/test_long_runs.py
CHANGES = [
    (r"(?<![A-Za-z_\d])\d+", lambda old: [str(int(old) + 1), str(abs(int(old) - 1))]),
    (r"¬", lambda old: [""]),
    (r"(?<=[(,])\s?(?=[\dn][^()]*\)_)", lambda old: [old + "¬"]),
    (r"[+-]", lambda old: ["+" if old == "-" else "-"]),
    (r"<=|>=|⋁|⋀", lambda old: [{"<=": ">=", ">=": "<=", "⋁": "⋀", "⋀": "⋁"}[old]]),
]


def mutants(path):
    text = re.sub(r"#.*", "", path.read_text(encoding="utf-8"))
    return [
        text[: match.start()] + new + text[match.end() :]
        for pattern, change in CHANGES
        for match in re.finditer(pattern, text)
        for new in change(match[0])
    ]


def only_changed(text, path):
    """`text` without its unchanged theorems. If a statement above them has changed, only the first is kept."""
    original = re.sub(r"#.*", "", path.read_text(encoding="utf-8"))
    (head, *theorems), (_, *before) = (re.split(r"(?m)^(?=theorem )", x) for x in (text, original))
    return head + next((new for new, old in zip(theorems, before, strict=True) if new != old), theorems[0])


def is_false(claim, point, counts):
    try:
        false = false_by_brute_force(claim, point)
        counts["values decided by brute force"] += 1
    except brute.TooWide:
        false = compare(substitute(claim.left, point), claim.relation, substitute(claim.right, point)) is not None
        counts["values too wide, decided by the evaluator"] += 1
    return false


def first_points(claim):
    return islice(least_points(claim.conditions, claim.parameters), 3 * len(claim.parameters) or 1)


def is_false_early(claim, counts):
    if isinstance(claim.left, Filter) and 2 in claim.left.traits:  # too wide even for the evaluator
        counts["laws in the plane, tried on random inputs where they are wide"] += 1
        sides = [(substitute(claim.left, x), substitute(claim.right, x)) for x in first_points(claim)]
        return any(fails(left, claim.relation, right, random.Random(k)) for k, (left, right) in enumerate(sides))
    return any(is_false(claim, point, counts) for point in first_points(claim))


def verdict_on(text, original, counts):
    """Holds each verdict on a changed step against the truth at its first few values, or at its witness."""
    try:
        report = check(text)
    except ExpcalcError:
        return "refused"
    for theorem in report.theorems:
        for claim, step in zip(step_claims(theorem.theorem), theorem.steps, strict=True):
            if step.verdict == "proved" and claim not in original:
                assert not is_false_early(claim, counts), text
            elif step.verdict == "open" and "rests on" not in step.message:
                false = is_false_early(claim, counts)
                counts[f"open steps that are {'false' if false else 'true'} at their first values"] += 1
            elif step.verdict == "refuted" and step.witness.word is None and step.witness.p is None:
                assert is_false(claim, dict(step.witness.values), counts), text
    return report.verdict


def run(path, sample):
    theorems = parse_document(path.read_text(encoding="utf-8")).theorems
    original = {claim for theorem in theorems for claim in step_claims(theorem)}
    counts = Counter()
    for text in sample:
        counts[verdict_on(text, original, counts)] += 1
    return counts


@pytest.mark.parametrize("path", [x for x in TRUE_EXAMPLES if x.name not in SLOW], ids=lambda path: path.name)
def test_no_false_mutant_is_proved(path):
    size = 7 if path.name in UNRELATED else 5  # many mutants in the plane allow an empty square, and are refused
    sample = random.Random(path.name).sample(mutants(path), size)
    counts = run(path, [only_changed(text, path) for text in sample] if path.name in UNRELATED else sample)
    # A mutant that is refused as input is not counted as caught.
    assert counts["refuted"] >= 1, counts
    assert counts["proved"] + counts["refuted"] + counts["open"] >= 3, counts


if __name__ == "__main__":
    everything = [(path, text) for path in TRUE_EXAMPLES for text in mutants(path)]
    chosen = random.Random(0).sample(everything, min(int(sys.argv[1]), len(everything)))
    total = sum((run(path, [text for where, text in chosen if where == path]) for path in TRUE_EXAMPLES), Counter())
    print(f"{len(chosen)} of {len(everything)} mutants:", dict(total))
