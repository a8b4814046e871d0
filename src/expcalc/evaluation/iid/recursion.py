"""The values of a definition with arguments, each worked out once and after those that it needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar, cast

from expcalc.base.errors import LimitError
from expcalc.base.limits import MAX_SITES
from expcalc.evaluation.support.work import Work
from expcalc.model.affine import Affine
from expcalc.model.node import Node, postorder, walk
from expcalc.model.schemes import Branch, Scheme
from expcalc.model.terms import Call, Sum, Term

R = TypeVar("R")
Arguments = tuple[int, ...]
Values = dict[str, int]

CALL_COST = 50
INDEX_COST = 4  # of finding one call that a clause makes


class Recursion(Generic[R]):
    """Keeps its own stack, so that a long recursion takes none of Python's.

    `evaluate` gives the value of a clause's body at given values of its variables.
    """

    def __init__(self, scheme: Scheme, evaluate: Callable[[Term, Values], R], work: Work) -> None:
        self._scheme = scheme
        self._evaluate = evaluate
        self._work = work
        self._terms = 0  # of the outermost sums, in the calls that are being listed
        self._known: dict[Arguments, R] = {}
        self._recurring: dict[Node, list[Call | Sum]] = {}
        self._strides = {branch.body: self._strides_of(branch) for branch in scheme.branches}

    def value(self, wanted: Arguments) -> R:
        if wanted not in self._known:
            self._foresee(wanted)
            self._terms = 0
            # All the calls are listed first, since that meets a limit sooner than their arithmetic would.
            for arguments in list(postorder([wanted], self._missing)):
                values = self._values(arguments)
                self._known[arguments] = self._evaluate(self._body(values), values)
        return self._known[wanted]

    def _values(self, arguments: Arguments) -> Values:
        return dict(zip(self._scheme.names, arguments, strict=True))

    def _body(self, values: Values) -> Term:
        for branch in self._scheme.branches:
            if all(_at(x, values) >= 0 for x in branch.conditions):
                return cast(Term, branch.body)
        # This raises the error that names the call.
        return cast(Term, self._scheme.fitting(list(map(Affine, values.values())), lambda x: int(x) >= 0).body)

    def _missing(self, arguments: Arguments) -> Iterator[Arguments]:
        self._work.spend(CALL_COST)
        values = self._values(arguments)
        body = self._body(values)
        self._terms += sum([max(0, _at(x.last - x.first, values) + 1) for x in self._parts(body) if isinstance(x, Sum)])
        require_few_terms(self._terms)
        return (call for call in self._calls(body, values) if call not in self._known)

    def _calls(self, body: Term, values: Values) -> Iterator[Arguments]:
        for part in self._parts(body):
            self._work.spend(INDEX_COST)
            if isinstance(part, Call):
                yield tuple([_at(x, values) for x in part.arguments])
                continue
            first, last = _at(part.first, values), _at(part.last, values)
            require_few_terms(last - first)
            for index in range(first, last + 1):
                yield from self._calls(part.body, {**values, part.index: index})

    def _parts(self, body: Node) -> list[Call | Sum]:
        """The calls of the scheme in `body` that are under no sum, and the outermost sums that hold others."""
        if body not in self._recurring:
            nodes = postorder([body], lambda x: () if isinstance(x, Sum) else x.children)
            self._recurring[body] = [
                x
                for x in nodes
                if (isinstance(x, Call) and x.scheme is self._scheme)
                or (isinstance(x, Sum) and self._scheme in walk(x))
            ]
        return self._recurring[body]

    def _strides_of(self, branch: Branch) -> list[Values]:
        """For each call that adds fixed numbers to the arguments, such as f(k-1), those numbers."""
        calls = (x for x in self._parts(branch.body) if isinstance(x, Call))
        changes = ({name: x - Affine.of(name) for name, x in self._scheme.values(c.arguments).items()} for c in calls)
        return [{name: int(x) for name, x in c.items()} for c in changes if not any(x.linear for x in c.values())]

    def _foresee(self, wanted: Arguments) -> None:
        """Stop at once if one clause is sure to call itself more often than the budget allows."""
        values = self._values(wanted)
        body = self._body(values)
        for stride in self._strides[body]:
            calls = self._work.remaining // CALL_COST + len(self._known) + 1
            for branch in self._scheme.branches:
                fits = _fitting_steps(branch.conditions, values, stride, calls)
                if branch.body is body and 0 in fits:
                    calls = fits.stop
                    break
                calls = fits.start if fits else calls  # an earlier clause takes over there
            self._work.foresee((calls - len(self._known)) * CALL_COST)


def require_few_terms(count: int) -> None:
    if count > MAX_SITES:
        raise LimitError(f"sums are past the limit of {MAX_SITES:,} terms")


def _at(index: Affine, values: Values) -> int:
    return index.constant + sum([c * values[name] for name, c in index.linear])


def _fitting_steps(conditions: Sequence[Affine], values: Values, stride: Values, most: int) -> range:
    """The numbers of strides from `values`, below `most`, after which all of `conditions` are at least 0."""
    start, stop = 0, most
    for condition in conditions:
        height, slope = _at(condition, values), _at(condition, stride) - condition.constant
        if slope > 0:
            start = max(start, -(height // slope))
        elif slope < 0:
            stop = min(stop, height // -slope + 1)
        elif height < 0:
            return range(0)
    return range(start, stop)
