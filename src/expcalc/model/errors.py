"""Where pickles of format 1 look for the errors and for `Place`. They are defined in `base.errors`."""

from expcalc.base.errors import BudgetError, ExpcalcError, LimitError, Place

__all__ = ["BudgetError", "ExpcalcError", "LimitError", "Place"]
