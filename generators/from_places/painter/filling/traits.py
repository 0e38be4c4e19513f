"""The few counts by which terrain is kept like its inputs'."""

import math

import numpy as np

from levelgraph.base.compiling import lean
from levelgraph.model.arrays import Bytes, Floats, Ints32
from levelgraph.model.places import BREAKABLE, CLIMBABLE, DEADLY, ONE_WAY, SOLID, VOID
from levelgraph.model.roles import Player

OUTLINE, CORNERS, FOOTHOLDS, PITS, FIRST_KIND = range(5)
_KINDS = (ONE_WAY, CLIMBABLE, BREAKABLE, DEADLY)
_TRAITS = FIRST_KIND + len(_KINDS)
_WEIGHTS = (0.7, 0.4, 0.3, 0.3, 0.3, 0.3, 0.2, 0.9)
FEW = 3
"""Added to counts before they are compared, so that small ones do not swing."""


def traits_of(terrain: Bytes, player: Player, *, is_bottom: bool = True) -> Floats:
    """How many cells have each trait. Void, which also stands for what is not derived, has none.

    Only terrain that goes down to the bottom of its map has pits.
    """
    counts = np.zeros(_TRAITS)
    _count(np.ascontiguousarray(terrain), player.view == "side", is_bottom, counts)
    return counts


@lean
def _count(terrain: Bytes, is_side: bool, is_bottom: bool, counts: Floats) -> None:
    height, width = terrain.shape
    for y in range(height):
        for x in range(width):
            own, next_y, next_x = terrain[y, x], min(y + 1, height - 1), min(x + 1, width - 1)
            right, below, across = terrain[y, next_x], terrain[next_y, x], terrain[next_y, next_x]
            if max(own, right, below, across) < VOID:
                counts[OUTLINE] += own != right or own != below
                counts[CORNERS] += (own != right or below != across) and (own != below or right != across)
            is_borne = own == CLIMBABLE or (next_y > y and ONE_WAY <= below <= BREAKABLE)
            counts[FOOTHOLDS] += own < SOLID and (is_borne or not is_side)
            counts[PITS] += is_side and is_bottom and next_y == y and own < SOLID
            for at, kind in enumerate(_KINDS):
                counts[FIRST_KIND + at] += own == kind


def region_traits(terrain: Bytes, regions: Ints32, pitch: int, is_side: bool) -> Floats:
    """For each square of an atlas, by the cell."""
    squares, traits = terrain.reshape(-1, pitch, pitch), np.zeros((len(regions), _TRAITS))
    are_bottom = (squares[np.arange(len(regions)), regions[:, 0] - 1, 1] > VOID).tolist()
    for square, (rows, columns) in enumerate(regions[1:, :2].tolist(), start=1):
        _count(
            squares[square, 1 : rows - 1, 1 : columns - 1].copy(), is_side, are_bottom[square], traits[square]
        )
    traits[1:] /= (regions[1:, :2] - 2).prod(axis=1, keepdims=True)
    return traits


@lean
def unlikeness(traits: Floats, wanted: Floats) -> float:
    """How far a map's traits are from those that are wanted, as a flaw."""
    flaw = roughness = 0.0
    for at in range(_TRAITS):
        ratio = math.log((traits[at] + FEW) / (wanted[at] + FEW))
        flaw += _WEIGHTS[at] * max(0.0, abs(ratio) - 0.12)
        # A map that has lost all its pits or hazards has lost its point.
        flaw += 0.3 * (at >= PITS and traits[at] == 0 and wanted[at] >= 1)
        roughness += ratio * ((at == CORNERS) - (at == OUTLINE))
    # More corners in as much outline are rubble, and fewer are dull.
    return flaw + 2.5 * max(0.0, abs(roughness) - 0.04)
