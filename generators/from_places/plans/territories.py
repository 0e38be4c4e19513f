"""Dividing a whole map among its areas, so that each owns its ground, its air, its walls and its things."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import ndimage

from generators.from_places.plans.model import LOOP, Area
from levelgraph.graphs.areas import furniture_of
from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.places import BREAKABLE, DEADLY, EMPTY, ONE_WAY, SOLID


def floors_of(areas: Sequence[Area], shape: tuple[int, ...], *, passages: bool = False) -> Ints32:
    """Each cell's area, or -1."""
    floors = np.full(shape, -1, np.int32)
    for number, area in enumerate(areas):
        for x, y in (*area.cells, *area.passage * passages):
            floors[y, x] = number
    return floors


def interior_of(terrain: Bytes, floors: Bools, is_side: bool) -> Bools:
    """The space that hangs together with where the player stands. Beyond a thin wall lies the exterior."""
    is_open = (terrain < SOLID) | (np.isin(terrain, (BREAKABLE, DEADLY)) & is_side)
    spaces, _ = ndimage.label(is_open)
    found: Bools = np.isin(spaces, spaces[floors]) & is_open
    return found


def owners_of(terrain: Bytes, areas: Sequence[Area], is_side: bool) -> Ints32:
    """Each cell's area."""
    floors = floors_of(areas, terrain.shape, passages=True)
    if is_side:
        return _by_columns(terrain, floors, areas)
    owners = _nearest(floors)
    # A table is not cut in two.
    blocks, _ = ndimage.label(furniture_of(terrain < SOLID, np.zeros(terrain.shape, bool)), np.ones((3, 3)))
    for number, window in enumerate(ndimage.find_objects(blocks), 1):
        own = blocks[window] == number
        owners[window][own] = np.bincount(owners[window][own]).argmax()
    loops = np.array([area.kind == LOOP for area in areas])
    return np.where(loops[owners], np.array([area.parent for area in areas], np.int32)[owners], owners)


def _nearest(floors: Ints32) -> Ints32:
    _, (rows, columns) = ndimage.distance_transform_cdt(floors < 0, "chessboard", return_indices=True)
    found: Ints32 = floors[rows, columns]
    return found


def _by_columns(terrain: Bytes, floors: Ints32, areas: Sequence[Area]) -> Ints32:
    """A platform owns the air above it and the ground below. A gap belongs to the area beyond it."""
    owners, is_air = floors.copy(), interior_of(terrain, floors >= 0, True) & (terrain < SOLID)
    is_air &= terrain != ONE_WAY
    rows = range(len(terrain))
    for y in rows[1:]:
        spreads = (owners[y] < 0) & ~is_air[y]
        owners[y, spreads] = owners[y - 1, spreads]
    for y in rows[-2::-1]:
        spreads = owners[y] < 0
        owners[y, spreads] = owners[y + 1, spreads]
    # What is left under a platform, with nowhere to stand below it, goes with the platform if it floats.
    for y in rows[1:]:
        spreads = (owners[y] < 0) & (terrain[y:] == EMPTY).all(0)
        owners[y, spreads] = owners[y - 1, spreads]
    known, nearest = owners.copy(), _nearest(floors)
    for x, top, bottom in runs_down(known < 0):
        sides = [_beside(known, floors, x, top, bottom, step) for step in (-1, 1)]
        found = sorted(side for side in sides if side is not None)
        owner = found[0][1] if found else nearest[bottom - 1, x]
        if len(found) == 2:
            first, second = sorted(side[1] for side in found)
            owner = second if areas[second].parent == first else owner
        owners[top:bottom, x] = owner
    return owners


def runs_down(cells: Bools) -> Iterator[tuple[int, int, int]]:
    """The x, the first row and the end of each run down a column."""
    for x, column in enumerate(cells.T):
        for top, bottom in (
            np.flatnonzero(np.diff(column, prepend=False, append=False)).reshape(-1, 2).tolist()
        ):
            yield x, top, bottom


def _beside(
    owners: Ints32, floors: Ints32, x: int, top: int, bottom: int, step: int
) -> tuple[int, int] | None:
    """How far the next owned column is, and the area that has the lowest floor or else most cells there."""
    columns = np.flatnonzero((owners[top:bottom] >= 0).any(0))
    columns = columns[columns > x] if step > 0 else columns[columns < x][::-1]
    if not len(columns):
        return None
    standing, own = (grid[top:bottom, columns[0]] for grid in (floors, owners))
    area = standing[standing >= 0][-1] if standing.max() >= 0 else np.bincount(own[own >= 0]).argmax()
    return abs(int(columns[0]) - x), int(area)
