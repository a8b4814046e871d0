"""The moves of the calculus. Each rewrites one piece as a sum of pieces, or refuses.

The value stays the same, except that in the goal of an inequality it may fall.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import factorial, prod

from expcalc.kernel.cases import Case, cases, require
from expcalc.kernel.claims import Claim
from expcalc.kernel.coefficient import UNIT, Coefficient, P, Q
from expcalc.kernel.filters_to_forms import Definitions
from expcalc.kernel.forms import IID, Block, Form, anchored, arranged, compare_forms, covers, size
from expcalc.kernel.kinds import Symmetry, layer_kind
from expcalc.kernel.pieces import Piece, is_index, is_short
from expcalc.model.affine import ZERO, Affine

MAX_FALLING_FACTORS = 1_000
LayerChange = Callable[[Case, Form], Block]


@dataclass(frozen=True)
class Setting:
    """What a move may know of its goal: the claim, and the parameter that it is proved by induction on."""

    claim: Claim
    induction: str | None = None


class Move:
    """One rewriting of a piece. It checks its own side conditions, and raises `Refused` if they fail."""

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        raise NotImplementedError


def event_at(piece: Piece, at: int) -> tuple[Piece, tuple[Block, ...]]:
    """The rest of `piece`, and the blocks of its factor `at`."""
    require(0 <= at < len(piece.factors) and piece.factors[at].kind == "event", "this move needs an event")
    return piece.without(at), piece.factors[at].blocks


def require_known(piece: Piece, *parts: Affine | Coefficient) -> None:
    """What a strategy hands in must not hold an index that a later sum could capture."""
    names = {name for part in parts for name in part.variables}
    require(all(name in piece.cell.variables for name in names if is_index(name)), "an index is not in the piece")


def require_below(forms: Iterable[Form], layer: Form) -> None:
    """A layer that a strategy hands in must be one that is there, and so is well formed and has the same source."""
    require(any(x.rests_on(layer) for form in forms for x in form.inputs), "a layer is not in the piece")


def require_sites(piece: Piece, at: int, blocks: Iterable[Block]) -> None:
    for block in blocks:
        require_below([piece.factors[at]], block.layer)
        require_known(piece, block.row, block.first, block.last)


def on_changed_layers(piece: Piece, factor: Form, change: LayerChange) -> list[Piece]:
    """`piece` times `factor`, with the site that `change` gives in place of site 0 of each layer."""

    def blocks(case: Case) -> list[Block]:
        return [block.through([change(case, block.layer)])[0] for block in factor.blocks]

    if factor.kind == "event":
        return piece.times_event(blocks)
    if not factor.blocks:
        return [piece.times(factor)]
    return [
        piece.within(cell).times(
            Form(factor.kind, factor.numbers, tuple(x) if factor.kind == "output" else anchored(x))
        )
        for cell, x in cases(piece.cell, blocks)
    ]


@dataclass(frozen=True)
class Define(Move):
    """Expands definitions: phi(S) becomes the event (0) on S X, and a filter becomes its stages."""

    definitions: Definitions

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        pieces = [piece._replace(factors=())]
        for factor in piece.factors:
            factor = Form("event", (), factor.blocks) if factor.kind == "phi" else factor
            pieces = [part for x in pieces for part in on_changed_layers(x, factor, self.definitions.apply)]
        return pieces


@dataclass(frozen=True)
class Unfold(Move):
    """Moves blocks down one layer: a max is low, or a min is high, exactly when all that it reads is."""

    at: int
    positions: tuple[int, ...]

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        result = []
        for position, block in enumerate(blocks):
            if position in self.positions:
                require(block.layer.kind == ("min" if block.high else "max"), "only the own colour unfolds")
                result += block.through(block.layer.blocks)
            else:
                result.append(block)
        return rest.times_blocks(result)


@dataclass(frozen=True)
class Fill(Move):
    """Splits an event on the colour of one more site: (E) = (E, k) + (E, ¬k). k is the first site of `site`."""

    at: int
    site: Block

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        require_sites(piece, self.at, [self.site])
        site = self.site.between(self.site.first, self.site.first)
        low = rest.times_blocks([*blocks, site.coloured(False)])
        return low + rest.times_blocks([*blocks, site.coloured(True)])


@dataclass(frozen=True)
class Strip(Move):
    """Takes the sites a..b out of an event, and subtracts the ways in which they could have the other colour.

    (E, a..b) = (E) - the sum over j = a..b of (E, a..j-1, ¬j), or of (E, ¬j, j+1..b); likewise for high sites.
    """

    at: int
    position: int
    first: Affine
    last: Affine
    leftwards: bool = False

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        require(0 <= self.position < len(blocks), "no such block")
        require_known(piece, self.first, self.last)
        block, a, b = blocks[self.position], self.first, self.last
        require(
            all(map(piece.cell.implies, (a - block.first, b - a, block.last - b))), "the sites are not in the block"
        )
        kept = [*blocks[: self.position], block.between(block.first, a - 1), block.between(b + 1, block.last)]
        kept += blocks[self.position + 1 :]
        negated = rest.scaled(-UNIT)
        if is_short(a, b):
            terms = [(negated, a + k) for k in range((b - a).constant + 1)]
        else:
            index = rest.fresh_index()
            terms = [(term, index) for term in negated.summed(index, a, b)]
        result = rest.times_blocks(kept)
        for term, j in terms:
            before = block.between(j + 1, b) if self.leftwards else block.between(a, j - 1)
            result += term.times_blocks([*kept, before, block.between(j, j).coloured(not block.high)])
        return result


@dataclass(frozen=True)
class Independence(Move):
    """Evaluates an event on the i.i.d. source: a low sites and b high sites give p^a q^b."""

    at: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        require(all(block.layer is IID for block in blocks), "only the sites of an i.i.d. source are independent")
        return [rest.raised(P, size(b for b in blocks if not b.high)).raised(Q, size(b for b in blocks if b.high))]


@dataclass(frozen=True)
class Mirror:
    """A symmetry of the plane: first the diagonal one if `diagonal`, then x to -x and the row to its negative."""

    x: bool = True
    rows: bool = False
    diagonal: bool = False

    def image(self, blocks: tuple[Block, ...]) -> list[Block]:
        result = list(blocks)
        if self.diagonal:
            require(all(b.first.linear == b.last.linear for b in blocks), "only blocks of fixed length can be turned")
            lengths = [(b, (b.last - b.first).constant + 1) for b in blocks]
            result = [Block(b.layer, b.first + k, b.row, b.row, b.high) for b, length in lengths for k in range(length)]
        if self.x:
            result = [b.between(-b.last, -b.first) for b in result]
        return [b._replace(row=-b.row) for b in result] if self.rows else result

    def keeps(self, case: Case, layer: Form) -> bool:
        """Whether `layer` is a chain of windows with this symmetry, over an i.i.d. source."""
        while len(layer.inputs) == 1:
            if not self._keeps_stage(case, layer):
                return False
            layer = layer.blocks[0].layer
        return layer is IID

    def _keeps_stage(self, case: Case, layer: Form) -> bool:
        match layer_kind(layer.kind).symmetry:
            case Symmetry.OF_WINDOW:
                image = anchored(arranged(case, self.image(layer.blocks)) or ())
                return not compare_forms(case, Form(layer.kind, layer.numbers, image), layer)
            case Symmetry.OF_NUMBERS:
                return not self.diagonal and layer.numbers == layer.numbers[::-1]
            case Symmetry.NONE:
                return False


@dataclass(frozen=True)
class Reflect(Move):
    """Replaces an event by its mirror image, on a layer that has that symmetry."""

    at: int
    mirror: Mirror

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        rest, blocks = event_at(piece, self.at)
        require(len({block.layer for block in blocks}) == 1, "only an event on one layer can be mirrored")
        symmetric = cases(piece.cell, partial(self.mirror.keeps, layer=blocks[0].layer))
        require(all(holds for _, holds in symmetric), "the layer does not have this symmetry")
        return rest.times_blocks(self.mirror.image(blocks))


@dataclass(frozen=True)
class Choose(Move):
    """Writes binomial(n, k) as a polynomial in n, where k or n-k is the number `count`. It is 0 outside 0 <= k <= n."""

    at: int
    count: int = 0

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        require(0 <= self.at < len(piece.factors) and piece.factors[self.at].kind == "binomial", "no such binomial")
        n, k = piece.factors[self.at].numbers
        inside = piece.cell.plus(k, n - k)
        if not inside.feasible:
            return []
        require(0 <= self.count <= MAX_FALLING_FACTORS, f"a binomial is past the limit of {MAX_FALLING_FACTORS:,}")
        require(any(inside.implies(x - self.count) and inside.implies(self.count - x) for x in (k, n - k)), "not fixed")
        falling = prod((Coefficient.of(n - j) for j in range(self.count)), start=UNIT)
        return [
            piece.without(self.at).within(inside).scaled(falling * Coefficient.of(Fraction(1, factorial(self.count))))
        ]


@dataclass(frozen=True)
class Pin(Move):
    """Write `value` for the variable `name`, where the cell makes them equal."""

    name: str
    value: Affine

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        gap = Affine.of(self.name) - self.value
        require(self.name in piece.cell.variables and not self.value.coefficient(self.name), "no such variable")
        require(piece.cell.implies(gap) and piece.cell.implies(-gap), "the cell does not fix this value")
        pinned = piece.substitute({self.name: self.value})
        return [pinned if is_index(self.name) else pinned.within(pinned.cell.plus(gap, -gap))]


@dataclass(frozen=True)
class Stay(Move):
    """Changes nothing, but keeps apart the cases that a tactic asked for."""

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        return [piece]


@dataclass(frozen=True)
class Interleave(Move):
    """Splits a sum by the remainder of its index on division by `step`."""

    name: str
    step: int

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        require(self.name in piece.indices and self.step >= 1, "no such index")
        parts = [piece.substitute({self.name: Affine.of(self.name) * self.step + k}) for k in range(self.step)]
        return [part for part in parts if part.cell.feasible]


@dataclass(frozen=True)
class Drop(Move):
    """Leaves out a piece that is not negative, in the goal of an inequality."""

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        require(setting.claim.sign and piece.is_nonnegative(), "only an inequality can lose a term, if not negative")
        return []


@dataclass(frozen=True)
class Relax(Move):
    """Bounds a negative piece from below, by leaving out sites of its events or factors that are at most 1.

    `kept` has, for some events and `phi`s by position, the blocks that remain. The powers of p and q fall too.
    """

    kept: tuple[tuple[int, tuple[Block, ...]], ...]
    fewer_p: Affine = ZERO
    fewer_q: Affine = ZERO

    def apply(self, piece: Piece, setting: Setting) -> list[Piece]:
        require(setting.claim.sign and piece.scaled(-UNIT).is_nonnegative(), "only an inequality can relax a term")
        require_known(piece, self.fewer_p, self.fewer_q)
        require(piece.cell.implies(self.fewer_p) and piece.cell.implies(self.fewer_q), "a power must not rise")
        kept = dict(self.kept)
        pieces = [piece.without(*kept).raised(P, -self.fewer_p).raised(Q, -self.fewer_q)]
        for at, blocks in kept.items():
            require(0 <= at < len(piece.factors), "no such factor")
            if blocks or piece.factors[at].kind != "phi":
                _, whole = event_at(piece, at)
                require_sites(piece, at, blocks)
                inside = cases(piece.cell, partial(covers, outer=whole, inner=blocks))
                require(all(holds for _, holds in inside), "the event does not hold those sites")
            pieces = [part for x in pieces for part in x.times_blocks(blocks)]
        return pieces
