"""Reads what callers give site by site, and words the results that come site by site."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from expcalc.api.arguments import as_fraction, as_integer
from expcalc.api.expression_context import Scope
from expcalc.api.polynomial import fraction_text, read_fraction
from expcalc.api.term_results import value_of
from expcalc.base.advice import worded
from expcalc.base.errors import ExpcalcError
from expcalc.evaluation.by_site import values
from expcalc.evaluation.by_site.assignment import Assignment, Key, key_of
from expcalc.model.filters import Filter
from expcalc.model.node import Node
from expcalc.model.shapes import Site
from expcalc.model.terms import Term
from expcalc.model.validity import dimension

T = TypeVar("T")

_INTEGER = r"\s*([-+]?[0-9]{1,100})\s*"
_SETTING = re.compile(rf"\s*[xX]\s*\[{_INTEGER}(?:,{_INTEGER})?\]\s*=(.*)", re.DOTALL)


def assignment(given: Mapping[Any, Any], subject: Node, what: str, read: Callable[[Any], T]) -> Assignment[T]:
    """From a dictionary whose keys are sites of `subject`, or `...` for all other sites. `read` checks each value."""
    own = dimension(subject)
    planar = own == 2 if own else any(isinstance(key, tuple) for key in given)
    listed: dict[Site, T] = {}
    default = None
    for key, value in given.items():
        site = None if key is ... else _as_site(key, planar)
        try:
            checked = read(value)
        except ExpcalcError as error:
            where = f"the default {what}" if site is None else f"the {what} of the site {key_of(site, planar)}"
            raise type(error)(f"{where}: {error.message}", hint=error.hint) from None
        if site is None:
            default = checked
        else:
            listed[site] = checked
    advice = worded(flag="give a default too, as in --at 1/2", python="the key ... gives a default for all other sites")
    return Assignment(listed, default, planar, what, advice)


def value_by_site(term: Term, scope: Scope, method: str, given: Mapping[Any, Any]) -> Fraction:
    """`scope` must give a value to every parameter of `term`."""
    fixed = scope.fixed(term)
    if list(given) == [...]:
        return value_of(term, scope, method, as_fraction(given[...]))
    chances = assignment(given, fixed, "chance", _as_chance)
    if method not in ("auto", "diagram"):
        raise ExpcalcError(f"the method {method} needs one chance for all sites", hint="use auto or diagram")
    return values.evaluate_by_site(fixed, chances)


def importance(node: Filter, p: Any) -> dict[Any, Any]:
    """Exact, unless some chance is a float."""
    if isinstance(p, Mapping):
        given, chances = p, assignment(p, node, "chance", _as_real_chance)
    else:
        given = {...: p}
        chances = assignment({...: _as_real_chance(p)}, node, "chance", _as_chance)
    exact = all(isinstance(chance, numbers.Rational) for chance in given.values())
    found = values.importance(node, chances)
    return {key_of(site, chances.planar): value if exact else float(value) for site, value in found.items()}


def read_chances(settings: Sequence[str]) -> dict[Any, Fraction]:
    """The dictionary that texts like `0.1`, `x[0]=0.9` and `x[1,-1]=1/2` stand for."""
    given: dict[Any, Fraction] = {}
    for setting in settings:
        key: Any = ...
        if match := _SETTING.fullmatch(setting):
            key = int(match[1]) if match[2] is None else (int(match[1]), int(match[2]))
        elif "=" in setting or "[" in setting:
            hint = "write x[0]=0.9, or in 2-D x[0,1]=0.9; a number alone is the default"
            raise ExpcalcError(f"{setting[:40]!r} is not a site and its chance", hint=hint)
        chance = read_fraction(match[3] if match else setting)
        if key is not ... and given.get(key, chance) != chance:
            raise ExpcalcError(f"the site {key} is given two chances")
        given[key] = chance  # of two defaults the last counts, as with any option
    return given


def chances_json(given: Mapping[Any, Fraction]) -> dict[str, Any]:
    """The keys of `eval --json` that say where the value was taken."""
    listed = {key: chance for key, chance in given.items() if key is not ...}
    return {"at": fraction_text(given[...]) if ... in given else None} | ({"sites": as_json(listed)} if listed else {})


def as_json(chances: Mapping[Key, Fraction]) -> list[dict[str, Any]]:
    return [
        {"site": list(key) if isinstance(key, tuple) else key, "chance": fraction_text(chance)}
        for key, chance in chances.items()
    ]


def _as_site(key: object, planar: bool) -> Site:
    if isinstance(key, tuple) and len(key) == 2:
        site = as_integer(key[0], "integers in a site"), as_integer(key[1], "integers in a site")
        if not planar:
            raise ExpcalcError(f"in one dimension a site is one integer, not the pair {site}")
        return site
    x = as_integer(key, "a site, which is an integer or a pair of integers")
    if planar:
        raise ExpcalcError(f"in two dimensions a site is a pair of integers, not {x}")
    return x, 0


def _as_chance(value: object) -> Fraction:
    chance = as_fraction(value)
    if not 0 <= chance <= 1:
        raise ExpcalcError("a probability must be from 0 to 1")
    return chance


def _as_real_chance(value: Any) -> Fraction:
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        if not 0 <= float(value) <= 1:
            raise ExpcalcError("a probability must be from 0 to 1")
        return Fraction(str(float(value)))  # the decimal that was typed, which keeps the numbers short
    return _as_chance(value)
