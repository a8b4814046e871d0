"""The relations that can be decided, and what is handed back when one is false."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import fmpq_poly

Relation = Literal["=", "<=", ">="]


@dataclass(frozen=True)
class Counterexample:
    """Where a relation fails, and the values of its two sides there.

    The values are polynomials in p on an i.i.d. source, and else constants.
    `p` is where an inequality fails. `word` is one period of a stationary source, "0" for low and "1" for high, with
    rows parted by "/", or a mixture such as "0 or 1, each with chance 1/2". `input` gives filters 0 or 1 at each site.
    """

    left: fmpq_poly
    right: fmpq_poly
    p: Fraction | None = None
    word: str | None = None
    input: dict[str, int] | None = None
