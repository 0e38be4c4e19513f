"""Telling backdrops, which lie behind or before the terrain whatever its shape, from the ground's own art."""

from collections import defaultdict

import numpy as np

from generators.from_places.learning.sheets import Sheet, Sheets
from levelgraph.model.arrays import Bools, Ints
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
        sequels = _sequels([sheet.grids[number] for sheet, *_ in own], len(sheets.parts))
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
                if (grid > 0)[sheet.place.terrain < SOLID].mean() >= _NEARLY_ALL:
                    grid = _completed(grid, sequels)
                used = np.union1d(grid, [0])
                tiles = tuple(sheets.parts[part].tile for part in used.tolist())
                sheet.backdrops[number] = Layer(
                    "", "tiles", tiles, np.searchsorted(used, grid).astype(np.int32)
                )


def _sequels(grids: list[Ints], parts: int) -> Ints:
    """For each quarter turn of the grids, the part that most often comes to the right of each part, or 0."""
    sequels = np.zeros((4, parts), np.int32)
    for turn in range(4):
        turned = [np.rot90(grid, turn).astype(np.int64) for grid in grids]
        codes = np.concatenate([(grid[:, :-1] * parts + grid[:, 1:]).ravel() for grid in turned])
        codes, counts = np.unique(codes[(codes >= parts) & (codes % parts > 0)], return_counts=True)
        firsts, seconds = np.divmod(codes[np.argsort(counts, kind="stable")], parts)
        sequels[turn, firsts] = seconds
    return sequels


def _completed(grid: Ints, sequels: Ints) -> Ints:
    """A backdrop that was left out where rock hid it, carried on there. A new map has its rock elsewhere."""
    grid = grid.copy()
    for turn in (0, 2, 1, 3) * 2:
        turned = np.rot90(grid, turn)
        for x in range(1, turned.shape[1]):
            turned[:, x] = np.where(turned[:, x], turned[:, x], sequels[turn][turned[:, x - 1]])
    return grid


def _is_backdrop(grid: Ints, sheet: Sheet) -> bool:
    """It lies in bands across the whole map, and pays the terrain no heed."""
    outline, filled, solid = _changes(sheet.place.terrain), grid > 0, sheet.place.terrain >= SOLID
    if filled.mean() >= _NEARLY_ALL:
        return not _follows(grid, outline)
    by_row, share = filled.mean(1), filled.mean()
    is_banded = np.minimum(by_row, 1 - by_row).mean() <= min(share, 1 - share) * _BANDED
    # Hills at the horizon may well be hidden by the ground, so only rows that have both can tell.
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


def _follows(grid: np.ndarray, outline: Bools) -> bool:
    if outline.all() or not outline.any():
        return True
    changes = _changes(grid)
    return bool(changes[outline].mean() > _FOLLOWING * changes[~outline].mean() + 0.05)


def _changes(grid: np.ndarray) -> Bools:
    return np.concatenate(((grid[:, 1:] != grid[:, :-1]).ravel(), (grid[1:] != grid[:-1]).ravel()))
