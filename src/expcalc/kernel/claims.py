"""`Claim`, an equation or inequality to prove, and `Fact`, one that has been proved."""

from __future__ import annotations

from dataclasses import dataclass, field

from expcalc.kernel.cases import require
from expcalc.kernel.pieces import is_index
from expcalc.model.conditions import Conditions
from expcalc.model.document import Relation, Side
from expcalc.model.filters import Filter
from expcalc.model.terms import Term
from expcalc.model.validity import require_valid

SEAL = object()  # only the kernel's own modules import this


@dataclass(frozen=True)
class Claim:
    """The statement that `left relation right` at all values of the parameters that meet `conditions`.

    Conditions that do not bear on the two sides are dropped.
    """

    left: Side
    relation: Relation
    right: Side
    conditions: Conditions = field(default_factory=Conditions)

    def __post_init__(self) -> None:
        kind = Filter if isinstance(self.left, Filter) else Term
        require(isinstance(self.left, kind) and isinstance(self.right, kind), "a filter is not an expression")
        require(self.relation in ("=", "<=", ">="), f"{self.relation} is not a relation")
        require(self.conditions.feasible, "no values of the parameters meet the conditions")
        object.__setattr__(self, "conditions", self.conditions.projected(self.parameters))
        require(not any(x in ("p", "q") or is_index(x) for x in self.variables), "a parameter has a reserved name")
        require_valid(self.conditions, self.left, self.right)

    @property
    def parameters(self) -> list[str]:
        return sorted(self.left.variables | self.right.variables)

    @property
    def variables(self) -> list[str]:
        """The parameters, and any other variable that the conditions need."""
        return sorted(self.conditions.variables.union(self.parameters))

    @property
    def sign(self) -> int:
        """The sign of `left - right`, or 0 for an equation."""
        return {"=": 0, "<=": -1, ">=": 1}[self.relation]

    def under(self, conditions: Conditions) -> Claim:
        return Claim(self.left, self.relation, self.right, conditions)


class Fact:
    """A claim that is proved. `proved` is reported only for a fact, and only the kernel can make one."""

    __slots__ = ("_claim",)

    def __init__(self, claim: Claim, seal: object) -> None:
        require(seal is SEAL, "only the kernel can make a fact")
        self._claim = claim

    @property
    def claim(self) -> Claim:
        return self._claim


def claim_of(fact: Fact) -> Claim:
    require(type(fact) is Fact, "not a fact")
    return fact.claim
