"""Telling backdrops, which lie behind or before the terrain whatever its shape, from the ground's own art."""

from collections import defaultdict

import numpy as np

from generators.from_places.learning.sheets import Sheet, Sheets
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.maps import Layer
from levelgraph.model.places import SOLID

_NEARLY_ALL = 0.95
_BANDED = 0.7
_HEEDING = 1.25
_FOLLOWING = 2.0
"""A layer follows the terrain if it changes this many times as often at the outline as elsewhere."""


def lift_backdrops(sheets: Sheets) -> None:
    """Seen from the top, all art lies on the ground, so only a side view has them."""
    if sheets.roles.player.view == "top":
        return
    has_role = np.array([bool(part.roles) for part in sheets.parts])
    votes = defaultdict(list)
    for sheet in sheets:
        for number, grid in sheet.grids.items():
            if len(sheet.source.tile_layers) > 1 and not has_role[grid].any():
                votes[number].append(
                    (sheet, set(np.unique(grid[grid > 0]).tolist()), _is_backdrop(grid, sheet))
                )
    for number, own in votes.items():
        for sheet, parts, _ in own:
            # Maps that will swap regions must agree, or a new map would have a layer twice or not at all.
            if (
                np.mean(
                    [
                        vote
                        for _, others, vote in own
                        if 4 * len(parts & others) >= min(len(parts), len(others))
                    ]
                )
                > 0.5
            ):
                grid = sheet.grids.pop(number)
                grid = _carried_on(grid, sheet) if _is_frieze(grid, sheet) else grid
                used = np.union1d(grid, [0])
                tiles = tuple(sheets.parts[part].tile for part in used.tolist())
                sheet.backdrops[number] = Layer(
                    "", "tiles", tiles, np.searchsorted(used, grid).astype(np.int32)
                )


def _is_backdrop(grid: Ints32, sheet: Sheet) -> bool:
    """It lies in bands across the whole map, and pays the terrain no heed."""
    outline, filled, solid = _changes(sheet.place.terrain), grid > 0, sheet.place.terrain >= SOLID
    if filled[~solid | solid.all()].mean() >= _NEARLY_ALL:
        return not _follows(grid, outline)
    if _is_frieze(grid, sheet):
        return True
    by_row, share = filled.mean(1), filled.mean()
    is_banded = np.minimum(by_row, 1 - by_row).mean() <= min(share, 1 - share) * _BANDED
    # Hills at the horizon may well be hidden by the ground, so only rows that have them can tell.
    rows = (by_row > 0)[:, None]
    on_solid, in_open = (
        filled[cells].mean() if cells.any() else share for cells in (solid & rows, ~solid & rows)
    )
    is_heedless = max(on_solid, in_open) <= _HEEDING * min(on_solid, in_open)
    is_wide = filled.any(0).mean() >= _BANDED
    return bool(
        is_banded
        and is_heedless
        and is_wide
        and not _follows(grid, outline)
        and not _follows(filled, outline)
    )


def _is_frieze(grid: Ints32, sheet: Sheet) -> bool:
    """It fills whole rows of the open space, is left out behind walls, and does not lie on the ground."""
    filled, is_open = grid > 0, sheet.place.terrain < SOLID
    shares = (filled & is_open).sum(1) / np.maximum(is_open.sum(1), 1)
    in_bands = (filled & is_open)[shares >= _BANDED].sum()
    is_borne = filled[:-1] & ~is_open[1:]
    return bool(
        in_bands >= _BANDED * filled.sum() > 0
        and 2 * is_borne.sum() < filled.sum()
        and not filled[is_open].all()
    )


def _carried_on(grid: Ints32, sheet: Sheet) -> Ints32:
    """Its bands behind the walls too, where a new map may have none."""
    grid = grid.copy()
    for row, is_open in zip(grid, sheet.place.terrain < SOLID, strict=True):
        if is_open.any() and (row[is_open] > 0).mean() >= _BANDED:
            row[row == 0] = np.resize(row[row > 0], np.count_nonzero(row == 0))
    return grid


def _follows(grid: np.ndarray, outline: Bools) -> bool:
    if outline.all() or not outline.any():
        return True
    changes = _changes(grid)
    return bool(changes[outline].mean() > _FOLLOWING * changes[~outline].mean() + 0.05)


def _changes(grid: np.ndarray) -> Bools:
    return np.concatenate(((grid[:, 1:] != grid[:, :-1]).ravel(), (grid[1:] != grid[:-1]).ravel()))
