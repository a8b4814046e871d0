"""What the tests of the syntax share."""

from pathlib import Path

import pytest

from expcalc.base.errors import ExpcalcError
from expcalc.syntax.load import parse_document

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples").rglob("*.exc"))

CONTEXT = parse_document("""
param n >= 1, k >= 0, len_1 >= 0, α >= 0
layer B = ⋁^1 X
layer C = ⋁^n B
layer C' = ⋀^1 B
layer βγ_2 = max(B, C)
filter S = L(1)
filter my_filter = U(2)
let G_even = (0, ¬1)_B
let G_4 = p q
let m = 2n+1
""")


def refusal(read, *arguments) -> ExpcalcError:
    with pytest.raises(ExpcalcError) as caught:
        read(*arguments)
    return caught.value
