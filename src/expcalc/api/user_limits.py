"""The limits that a user may raise."""

from __future__ import annotations

import numbers
from contextlib import AbstractContextManager

from expcalc.api.arguments import as_integer
from expcalc.base import limits as model_limits
from expcalc.base.errors import ExpcalcError

MAX_SETTING = 10**9


def limits(*, effort: float | None = None, memory_mib: int | None = None) -> AbstractContextManager[None]:
    """Inside a `with` block, multiply every budget of work by `effort`, and let evaluation use `memory_mib`.

    >>> with ec.limits(effort=10):
    ...     print(ec.phi("M(1)"))
    3p^2 - 2p^3
    """
    if effort is not None and not (isinstance(effort, numbers.Real) and 0 < effort <= MAX_SETTING):
        raise ExpcalcError(f"the effort must be a number above 0 and at most {MAX_SETTING:,}")
    if memory_mib is not None and not 0 < as_integer(memory_mib, "a whole number of MiB") <= MAX_SETTING:
        raise ExpcalcError(f"the memory must be from 1 to {MAX_SETTING:,} MiB")
    return model_limits.limits(effort=effort, memory_mib=memory_mib)
