"""Taking props off their sheets, so that bare ground is left."""

from collections import Counter

import numpy as np

from generators.from_places.learning.mining import WHOLE_LAYER, Found
from generators.from_places.learning.sheets import GROUND_ROLES, Sheet, Sheets
from generators.from_places.learning.tiles import NEARLY_ALWAYS, Tiles
from generators.from_places.model import Part
from levelgraph.model.arrays import Ints32
from levelgraph.model.places import EMPTY


def lift(sheets: Sheets, tiles: Tiles, props: list[list[Found]]) -> None:
    _take_in_what_they_cover(sheets, tiles, props)
    for sheet, own in zip(sheets, props, strict=True):
        _erase(sheet, own, sheets.parts)


def _take_in_what_they_cover(sheets: Sheets, tiles: Tiles, props: list[list[Found]]) -> None:
    """A floor tile that is nearly always under a prop belongs to it, as a switch does to its wire."""
    covered: list[tuple[tuple[int, int, int], Found]] = []
    for sheet, own in zip(sheets, props, strict=True):
        lifted = {tile for each in own for tile in each.tiles}
        under = {
            (x, y, part): each
            for each in own
            for x, y, _ in each.tiles
            for part in (int(grid[y, x]) for grid in sheet.grids.values())
            if sheets.parts[part].roles == {"floor"} and (x, y, part) not in lifted
        }
        covered += under.items()
    counts = Counter(part for (*_, part), _ in covered)
    for (x, y, part), each in covered:
        if counts[part] >= max(2, NEARLY_ALWAYS * tiles.uses[part]):
            each.tiles.append((x, y, part))


def _erase(sheet: Sheet, props: list[Found], parts: list[Part]) -> None:
    """On a layer that has nothing behind it, or that makes the floor, the plainest tile nearby fills in."""

    def plainest(cells: Ints32, played: frozenset[str]) -> int:
        common = Counter(cells.tolist()).most_common()
        return next((part for part, _ in common if part and parts[part].roles == played), 0)

    tiles, is_open = [tile for each in props for tile in each.tiles], sheet.place.terrain == EMPTY
    is_whole = {number: (grid > 0).mean() >= WHOLE_LAYER for number, grid in sheet.grids.items()}
    for x, y, part in tiles:
        sheet.grids[parts[part].layer][y, x] = 0
    usual: dict[tuple[int, frozenset[str]], int] = {}
    for x, y, part in tiles:
        key = number, played = parts[part].layer, parts[part].roles & GROUND_ROLES
        if played or is_whole[number]:
            grid, near = sheet.grids[number], np.s_[max(0, y - 1) : y + 2, max(0, x - 1) : x + 2]
            if key not in usual:
                usual[key] = plainest(grid[is_open], played)
            around = grid[near][is_open[near]]
            grid[y, x] = (usual[key] not in around and plainest(around, played)) or usual[key]
