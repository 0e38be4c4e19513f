"""Telling backdrops, which lie behind or before the terrain whatever its shape, from the ground's own art."""

import numpy as np

from generators.from_places.learning.sheets import Sheet, Sheets
from levelgraph.model.arrays import Bools, Ints
from levelgraph.model.maps import Layer

_FOLLOWING = 2.0
"""A layer follows the terrain if it changes this many times as often at the outline as elsewhere."""


def lift_backdrops(sheets: Sheets) -> None:
    """Seen from the top, all art lies on the ground, so only a side view has them."""
    if sheets.roles.player.view == "top":
        return
    has_role = np.array([bool(part.roles) for part in sheets.parts])
    for sheet in sheets:
        for number, grid in list(sheet.grids.items()):
            if not grid.any():
                del sheet.grids[number]
            elif len(sheet.source.tile_layers) > 1 and not has_role[grid].any() and _is_backdrop(grid, sheet):
                used, cells = np.unique(np.append(grid, 0), return_inverse=True)
                tiles = tuple(sheets.parts[part].tile for part in used.tolist())
                sheet.backdrops[number] = Layer(
                    "", "tiles", tiles, cells[:-1].reshape(grid.shape).astype(np.int32)
                )
                del sheet.grids[number]


def _is_backdrop(grid: Ints, sheet: Sheet) -> bool:
    outline, changes = _changes(sheet.place.terrain), _changes(grid)
    filled = _changes(grid > 0)
    if outline.all() or not outline.any():
        return False
    return all(
        each[outline].mean() <= _FOLLOWING * each[~outline].mean() + 0.05 for each in (changes, filled)
    )


def _changes(grid: np.ndarray) -> Bools:
    return np.concatenate(((grid[:, 1:] != grid[:, :-1]).ravel(), (grid[1:] != grid[:-1]).ravel()))
