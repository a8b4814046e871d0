"""Claims written as text, for the tests of `compare`."""

import re

from hypothesis import strategies as st

from expcalc.syntax.load import parse_document, parse_side

RELATIONS = st.sampled_from(["=", "<=", ">="])


def related(a, relation, b):
    return {"=": a == b, "<=": a <= b, ">=": a >= b}[relation]


def claim(text, definitions=""):
    left, relation, right = re.split("(?<!\\(i) (=|<=|>=) ", text)
    context = parse_document(definitions)
    return parse_side(left, context), relation, parse_side(right, context)
