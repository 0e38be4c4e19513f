"""Finding the rows and columns of one tile that show an object's path, as a chain does a saw's."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import find_objects, label

from generators.from_places.learning.sheets import Sheet, Sheets
from generators.from_places.model import Member
from levelgraph.model.arrays import Bools
from levelgraph.model.maps import MapObject
from levelgraph.model.places import EMPTY

MOSTLY = 0.75
"""A tile belongs to objects if this share of its uses do. The rest are the artist's slips."""
OFTEN = 3
"""Fewer meetings of a tile and a kind of object are chance."""
SOME = 0.2
"""A kind may have a few looks. What fewer of its objects lie on is ground, as in a room that was copied."""

_Tiles = tuple[tuple[int, int, int], ...]
"""Each part with its (x, y)."""


def rails_in(
    sheets: Sheets, members: Sequence[tuple[Sheet, Member]], is_free: Bools
) -> list[tuple[Sheet, MapObject, _Tiles]]:
    """Each rail with the object on it. Only the parts that `is_free` marks are looked at."""
    uses = Counter(
        part for sheet in sheets for grid in sheet.grids.values() for part in grid.ravel().tolist()
    )
    sorts = Counter((member.layer, member.thing.kind) for _, member in members)
    riders: dict[tuple[Sheet, _Tiles], list[Member]] = defaultdict(list)
    known: dict[tuple[Sheet, int], dict[tuple[int, int], _Tiles]] = {}
    for sheet, member in members:
        box = member.thing.box
        under = {part for grid in sheet.grids.values() for part in grid[box.cells()].ravel().tolist()}
        for part in sorted(part for part in under if part and is_free[part] and not sheets.parts[part].roles):
            if (sheet, part) not in known:
                known[sheet, part] = _runs(sheet, sheets.parts[part].layer, part)
            runs = (known[sheet, part].get((x, y)) for x in box.columns for y in box.rows)
            if run := next(filter(None, runs), None):
                riders[sheet, run].append(member)
    met = Counter((run[0][2], m.layer, m.thing.kind) for (_, run), own in riders.items() for m in own)
    usual = {key for key, count in met.items() if count >= max(OFTEN, SOME * sorts[key[1:]])}
    layers, rails, covered = {key[:2] for key in usual}, [], Counter[int]()
    for (sheet, run), own in riders.items():
        part = run[0][2]
        covered[part] += len(run) * any((part, m.layer, m.thing.kind) in usual for m in own)
        # A rarer kind on the same layer rides it too.
        fitting = {m.thing: met[part, m.layer, m.thing.kind] for m in own if (part, m.layer) in layers}
        if fitting:
            rails.append((sheet, max(fitting, key=fitting.__getitem__), run))
    return [rail for rail in rails if covered[rail[2][0][2]] >= MOSTLY * uses[rail[2][0][2]]]


def _runs(sheet: Sheet, layer: int, part: int) -> dict[tuple[int, int], _Tiles]:
    """For each cell of a straight line of that part in the open, the whole line."""
    labels, _ = label((sheet.grids[layer] == part) & (sheet.place.terrain == EMPTY))
    runs: dict[tuple[int, int], _Tiles] = {}
    for rows, columns in find_objects(labels):
        if sorted(np.minimum(labels[rows, columns].shape, 2)) == [1, 2]:
            cells = [(x, y) for x in range(columns.start, columns.stop) for y in range(rows.start, rows.stop)]
            runs |= dict.fromkeys(cells, tuple((x, y, part) for x, y in cells))
    return runs
