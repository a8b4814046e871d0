"""Turns a formula in p, q and the parameters into a sympy expression, without passing it any text to parse."""

from __future__ import annotations

from typing import Any

import sympy

from expcalc.api.polynomial import Polynomial
from expcalc.base.errors import ExpcalcError
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.model import terms
from expcalc.model.affine import Affine
from expcalc.model.schemes import scheme_of, unrolled
from expcalc.syntax.write.text import text


def to_sympy(term: terms.Term) -> Any:
    with deep_recursion():
        return _Converter().convert(term)


class _Converter:
    """Converts each shared part once."""

    def __init__(self) -> None:
        self._done: dict[terms.Term, Any] = {}

    def convert(self, term: terms.Term) -> Any:
        if term not in self._done:
            self._done[term] = self._converted(term)
        return self._done[term]

    def _converted(self, term: terms.Term) -> Any:
        p = sympy.Symbol("p")
        match term:
            case terms.Number(value):
                return sympy.Rational(value.numerator, value.denominator)
            case terms.Variable(name):
                return sympy.Symbol(name)
            case terms.Chance(high):
                return 1 - p if high else p
            case terms.Let(_, inner):
                return self.convert(inner)
            case terms.Neg(inner):
                return -self.convert(inner)
            case terms.Add(parts) | terms.Mul(parts):
                return (sympy.Add if isinstance(term, terms.Add) else sympy.Mul)(*[self.convert(x) for x in parts])
            case terms.Power(base, exponent):
                return self.convert(base) ** _index(exponent)
            case terms.Derivative(inner):
                return sympy.diff(self.convert(inner), p)
            case terms.Sum(index, first, last, body):  # sympy negates a reversed sum, where here it is 0
                end = _index(last) if _is_natural(last - first + 1) else sympy.Max(_index(last), _index(first - 1))
                return sympy.Sum(self.convert(body), (sympy.Symbol(index), _index(first), end))
            case terms.Binomial(n, k):  # sympy extends it to a negative n, where here it is 0
                value = sympy.binomial(_index(n), _index(k))
                return value if _is_natural(n) else sympy.Piecewise((value, _index(n) >= 0), (0, True))
            case terms.Call() if not scheme_of(term).is_recursive and not scheme_of(term).branches[0].conditions:
                return self.convert(unrolled(term))
        if term.variables:
            raise ExpcalcError(f"{text(term)} is not a formula in p and the parameters", hint="use derive first")
        return Polynomial._of(evaluate(term)).to_sympy()


def _index(index: Affine) -> Any:
    return sympy.Add(index.constant, *(c * sympy.Symbol(name) for name, c in index.linear))


def _is_natural(index: Affine) -> bool:
    return index.constant >= 0 and all(c > 0 for _, c in index.linear)
