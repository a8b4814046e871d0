"""Facts for the tests of the kernel, made by the checker."""

from expcalc.proving.checking.document import Checker
from expcalc.syntax.load import parse_document


def fact_of(text):
    """The fact of the theorem named `t`."""
    checker = Checker()
    checker.check(parse_document(text))
    return checker.proved["t"][0].fact
