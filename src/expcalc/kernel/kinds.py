"""What the kernel knows of each kind of form. A form of a kind that is not listed here cannot be made."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from expcalc.kernel.cases import Refused


class Reads(Enum):
    """What the blocks of a layer stand for."""

    NOTHING = auto()
    WINDOW = auto()  # a set of sites
    OFFSETS = auto()  # a set that counts only up to translation, on one layer
    ROWS = auto()  # one block, and as many copies in the following rows as its number says
    LIST = auto()  # single sites, which may repeat
    SITE = auto()  # site 0 of the layer below


class Symmetry(Enum):
    """When a stage commutes with a mirror."""

    OF_WINDOW = auto()  # if its blocks are their own image
    OF_NUMBERS = auto()  # if the mirror keeps rows as rows, and the numbers read the same backwards
    NONE = auto()


class LayerKind(NamedTuple):
    """The properties of one kind of layer: what it reads, its dual and its symmetry.

    Every layer must be increasing in its inputs, and commute with translations. The moves rely on both.
    """

    reads: Reads
    dual: str | None  # the kind that, with the same numbers, is the same stage with the colours exchanged
    symmetry: Symmetry
    is_family: bool  # its one number is not negative, and at 0 it changes nothing


LAYERS = {
    "iid": LayerKind(Reads.NOTHING, None, Symmetry.NONE, False),
    "stationary": LayerKind(Reads.NOTHING, None, Symmetry.NONE, False),
    "max": LayerKind(Reads.WINDOW, "min", Symmetry.OF_WINDOW, False),
    "min": LayerKind(Reads.WINDOW, "max", Symmetry.OF_WINDOW, False),
    "box_max": LayerKind(Reads.ROWS, "box_min", Symmetry.NONE, False),
    "box_min": LayerKind(Reads.ROWS, "box_max", Symmetry.NONE, False),
    "rank": LayerKind(Reads.WINDOW, None, Symmetry.OF_WINDOW, False),  # the k-th smallest; its number is k
    "open": LayerKind(Reads.OFFSETS, "close", Symmetry.OF_WINDOW, False),
    "close": LayerKind(Reads.OFFSETS, "open", Symmetry.OF_WINDOW, False),
    "med": LayerKind(Reads.LIST, "med", Symmetry.NONE, False),
    "weighted": LayerKind(Reads.SITE, "weighted", Symmetry.OF_NUMBERS, False),  # a median; its numbers are the weights
    "defined": LayerKind(Reads.SITE, "dual_defined", Symmetry.NONE, False),  # by a recursion, of its numbers
    "dual_defined": LayerKind(Reads.SITE, "defined", Symmetry.NONE, False),
    "L": LayerKind(Reads.SITE, "U", Symmetry.OF_NUMBERS, True),
    "U": LayerKind(Reads.SITE, "L", Symmetry.OF_NUMBERS, True),
    "C": LayerKind(Reads.SITE, "F", Symmetry.OF_NUMBERS, True),
    "F": LayerKind(Reads.SITE, "C", Symmetry.OF_NUMBERS, True),
    "M": LayerKind(Reads.SITE, "M", Symmetry.OF_NUMBERS, True),
}


class FactorKind(NamedTuple):
    """The properties of one kind of factor of a piece."""

    is_nonnegative: bool
    is_constant: bool  # it does not depend on p
    rises: bool | None  # or falls, as its layer rises with its blocks low; None if neither is known


# The three that describe a filter have one block, on the layer that the filter makes from the i.i.d. source.
FACTORS = {
    "event": FactorKind(True, False, False),  # the probability that each block has its colour
    "phi": FactorKind(True, False, False),
    "rsp": FactorKind(True, True, None),  # its number is the rank
    "robustness": FactorKind(True, True, True),  # the lower order
    "output": FactorKind(False, False, True),  # the value at the site of its one block, for any one input
    "call": FactorKind(False, False, None),  # of a recursion, whose arguments are its numbers
    "binomial": FactorKind(True, True, None),  # its numbers are n and k
}


def layer_kind(name: str) -> LayerKind:
    if name not in LAYERS:
        raise Refused(f"the kernel knows no layer of the kind {name}")
    return LAYERS[name]


def dual_kind(name: str) -> str:
    if (dual := layer_kind(name).dual) is None:
        raise Refused(f"the kind {name} has no dual with the same numbers")
    return dual


def rises_with_layers(kind: str, colours: set[bool]) -> bool | None:
    """Whether a factor with blocks of these colours rises, or else falls, as its layers rise. None if unknown."""
    rises = FACTORS[kind].rises
    return None if rises is None or len(colours) != 1 else rises or True in colours
