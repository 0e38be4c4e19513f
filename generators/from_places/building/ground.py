"""The ground of a layout in the game's art: what the tiler is asked for in each cell, and how firmly."""

import numpy as np

from generators.from_places.building.gaps import Ground
from generators.from_places.building.materials import Materials
from generators.from_places.painter.tiling.states import States
from generators.from_places.painter.tiling.tiler import FORBIDDEN, Tiled, Wanted, tiled
from generators.from_places.plans.cells import BEHIND, CLAIMED, EXTERIOR, LOCK, NONE, WEAK
from generators.from_places.plans.layout import Layout
from levelgraph.model.arrays import Ints
from levelgraph.model.places import BREAKABLE, CLIMBABLE, DEADLY, EMPTY, ONE_WAY, SOLID

_CHANGES = (FORBIDDEN, 14, 10, 6, 4)
"""What another terrain costs in a cell that is claimed, a piece's own, its wall, its wish, or filled."""
_OUT_OF_SIGHT = 3
"""What it costs to swap rock and the space beyond the walls."""
_STRAY_FOOTHOLD = 8
_LOST_HAZARD = 5
"""From the side, a hazard that has lost what it stood on should go rather than float."""
_CAVE_IN_THE_OPEN = 10
_NARROWED = 24
"""From the top, what it costs to block a cell of a floor, where the plan leaves that open."""


def ground_of(layout: Layout, materials: Materials, rng: np.random.Generator) -> Tiled:
    mosaic, painter = layout.mosaic, materials.painter
    states, ground = materials.states(mosaic.home.frame), Ground(mosaic, materials)
    firmness = np.digitize(mosaic.ranks, (CLAIMED + 1, BEHIND, WEAK, NONE))
    sorts = np.stack([ground.kinds, firmness, mosaic.floors >= 0, ground.is_bare], -1).reshape(-1, 4)
    _, firsts, demands = np.unique(sorts @ (32, 4, 2, 1), return_index=True, return_inverse=True)
    is_cave = materials.cave_fills[painter.fills[states.stacks]]
    prices = [
        _prices(kind, firm, bool(is_floor), layout, states) + _CAVE_IN_THE_OPEN * is_bare * is_cave
        for kind, firm, is_floor, is_bare in sorts[firsts].tolist()
    ]
    wanted = Wanted(
        ground.kinds.astype(np.uint8), ground.stacks, demands.reshape(firmness.shape), np.array(prices)
    )
    found = tiled(wanted, states, materials.neighbours, painter, rng)
    return found._replace(stacks=ground.swept(found.kinds, found.stacks))


def _prices(kind: int, firmness: int, is_floor: bool, layout: Layout, states: States) -> Ints:
    """What each state costs in such a cell."""
    prices = np.where(states.kinds == kind, 0, _CHANGES[firmness])
    if kind in (SOLID, EXTERIOR) and firmness:
        prices[states.kinds == SOLID + EXTERIOR - kind] = _OUT_OF_SIGHT * (
            1 + (_CHANGES[firmness] > 2 * _OUT_OF_SIGHT)
        )
    if layout.mosaic.home.is_side:
        is_borne = (states.cells[7] >= ONE_WAY) & (states.cells[7] <= BREAKABLE)
        prices[((states.kinds < SOLID) & is_borne) | (states.kinds == CLIMBABLE)] += _STRAY_FOOTHOLD * (
            not is_floor
        )
        if kind == DEADLY and firmness:
            prices[states.kinds == EMPTY] = _LOST_HAZARD
    elif layout.is_given or any(link.lock for link in layout.links):
        # One more free cell could be a way round a lock, or an edge that the plan lacks.
        prices[(states.kinds < SOLID) & (firmness > 0)] = FORBIDDEN
    elif is_floor:
        prices[states.kinds == SOLID] = _NARROWED
    if kind != LOCK:
        prices[states.kinds == LOCK] = FORBIDDEN
    if kind != DEADLY:
        prices[states.kinds == DEADLY] += _CHANGES[1]
    return prices
