"""Turns a formula in p, q and the parameters into a sympy expression, without passing it any text to parse."""

from __future__ import annotations

from typing import Any

import sympy

from expcalc.api.polynomial import Polynomial
from expcalc.api.polynomial_limits import require_number
from expcalc.base.errors import ExpcalcError
from expcalc.base.recursion import deep_recursion
from expcalc.evaluation.iid.evaluate import evaluate
from expcalc.evaluation.iid.term_interpreter import binomial
from expcalc.evaluation.support.work import Work
from expcalc.model import terms
from expcalc.model.affine import Affine
from expcalc.model.schemes import scheme_of, unrolled
from expcalc.syntax.write.text import text

DERIVATIVE_COST = 400  # for each node of the tree that sympy walks


def to_sympy(term: terms.Term) -> Any:
    with deep_recursion():
        return _Converter().convert(term)


class _Converter:
    """Converts each shared part once. sympy works out numbers and derivatives unasked, so these are sized first."""

    def __init__(self) -> None:
        self._done: dict[terms.Term, Any] = {}
        self._work = Work()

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
            case terms.Add(parts):
                return sympy.Add(*[self.convert(x) for x in parts])
            case terms.Mul(parts):
                factors = [self.convert(x) for x in parts]
                require_number(sum(map(_number_bits, factors)))
                return sympy.Mul(*factors)
            case terms.Power(base, exponent):
                require_number(0 if exponent.linear else _number_bits(self.convert(base)) * exponent.constant)
                return self.convert(base) ** _index(exponent)
            case terms.Derivative(inner) if not isinstance(inner, terms.Phi | terms.Event):  # those are polynomials
                for node in sympy.preorder_traversal(self.convert(inner)):
                    self._work.spend(DERIVATIVE_COST * (max(len(node.args), 1) if node.is_Mul else 1))
                return sympy.diff(self.convert(inner), p)
            case terms.Sum(index, first, last, body):  # sympy negates a reversed sum, where here it is 0
                end = _index(last) if _is_natural(last - first + 1) else sympy.Max(_index(last), _index(first - 1))
                return sympy.Sum(self.convert(body), (sympy.Symbol(index), _index(first), end))
            case terms.Binomial(n, k) if not term.variables:
                return sympy.Integer(int(binomial(int(n), int(k), self._work)))
            case terms.Binomial(n, k):  # sympy extends it to a negative n, where here it is 0
                value = sympy.binomial(_index(n), _index(k))
                return value if _is_natural(n) else sympy.Piecewise((value, _index(n) >= 0), (0, True))
            case terms.Call() if not scheme_of(term).is_recursive and not scheme_of(term).branches[0].conditions:
                return self.convert(unrolled(term))
        if term.variables:
            raise ExpcalcError(f"{text(term)} is not a formula in p and the parameters", hint="use derive first")
        return Polynomial._of(evaluate(term)).to_sympy()


def _number_bits(expression: Any) -> int:
    """Of the number that is a factor of `expression`, rounded down so that 1 has none."""
    number = expression.as_coeff_Mul()[0]
    return int(max(abs(number.p), number.q).bit_length()) - 1


def _index(index: Affine) -> Any:
    return sympy.Add(index.constant, *(c * sympy.Symbol(name) for name, c in index.linear))


def _is_natural(index: Affine) -> bool:
    return index.constant >= 0 and all(c > 0 for _, c in index.linear)
