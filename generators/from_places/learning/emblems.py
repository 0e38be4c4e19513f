"""Giving objects the tiles that mark them, such as a goal its flag, whatever layer those are on."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from generators.from_places.learning.rails import MOSTLY, OFTEN, SOME, rails_in
from generators.from_places.learning.sheets import Sheet, Sheets
from generators.from_places.model import Member
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.places import EMPTY

_REACH = 3
"""How far beyond its box an object's art may go, as a gate's does around a point."""
_LARGEST = 4
"""An object with a longer side is a zone, and what lies under it is ground."""
_COVERING = frozenset(("floor", "solid"))
"""Art may have these roles, since plain floor or wall can take its place."""
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))

_Tile = tuple[int, int, int]
"""(x, y, part)."""
Pair = tuple[int, int, int]
"""(down, first, second), as in `PainterModel.neighbours`."""


class _Bearer(NamedTuple):
    """An object, and the tiles near it that may be its art."""

    sheet: Sheet
    member: Member
    near: list[_Tile]


def lift_emblems(sheets: Sheets) -> set[Pair]:
    """Move such tiles from the grids to `Sheet.emblems`. Returns what they were seen beside."""
    looks = _looks(sheets)
    bearers = [
        _Bearer(sheet, member, list(_near(sheet, member, sheets)))
        for sheet in sheets
        # Of two objects on one flag, that with a role has it.
        for member in sorted(sheet.members, key=lambda each: not sheets.roles.of_object(each.thing))
        if max(member.thing.box[2:]) <= _LARGEST
    ]
    owned = _owned(sheets, bearers, looks)
    claimed: set[tuple[Sheet, _Tile]] = set()
    for sheet, member, near in bearers:
        own = owned[member.thing.kind]
        free = [tile for tile in near if looks[tile[2]] in own and (sheet, tile) not in claimed]
        if art := _joined(member, free):
            sheet.emblems[member.thing] = art
            claimed.update((sheet, tile) for tile in art)
    is_emblem = np.isin(looks, [look for own in owned.values() for look in own])
    for sheet, thing, rail in rails_in(sheets, [(each.sheet, each.member) for each in bearers], ~is_emblem):
        sheet.emblems.setdefault(thing, []).extend(rail)
        is_emblem[rail[0][2]] = True
    if not is_emblem.any():
        return set()
    pairs = Counter(pair for sheet in sheets for grid in sheet.grids.values() for pair in _pairs(grid))
    ground = Counter({pair: count for pair, count in pairs.items() if not is_emblem[list(pair[1:])].any()})
    for sheet in sheets:
        for number, grid in list(sheet.grids.items()):
            _fill_in(grid, is_emblem, sheet, sheets, ground)
            if not grid.any():
                del sheet.grids[number]
    return pairs.keys() - ground.keys()


def _looks(sheets: Sheets) -> Ints32:
    """For each part, the first that shows the same picture. Only a tileset's tile does on any layer."""
    firsts: dict[object, int] = {}
    keys = ((part.tile, part.roles) if ":" in part.tile else part for part in sheets.parts)
    return np.array([firsts.setdefault(key, number) for number, key in enumerate(keys)], np.int32)


def _near(sheet: Sheet, member: Member, sheets: Sheets) -> Iterator[_Tile]:
    """Art lies in the open, or in the wall that its object is set into. What it stands on is not its art."""
    box, terrain = member.thing.box, sheet.place.terrain
    (height, width), allowed = terrain.shape, {EMPTY, *terrain[box.cells()].ravel().tolist()}
    if EMPTY in terrain[box.cells()]:
        allowed = {EMPTY}
    for y in range(max(0, box.rows.start - _REACH), min(height, box.rows.stop + _REACH)):
        for x in range(max(0, box.columns.start - _REACH), min(width, box.columns.stop + _REACH)):
            for grid in sheet.grids.values() if terrain[y, x] in allowed else ():
                if (part := int(grid[y, x])) and sheets.parts[part].roles <= _COVERING:
                    yield x, y, part


def _owned(sheets: Sheets, bearers: list[_Bearer], looks: Ints32) -> dict[str, set[int]]:
    """For each kind of object, the looks that recur at one spot of it, and are seldom seen elsewhere."""

    def spot(member: Member, tile: _Tile) -> tuple[str, int, int, int]:
        x, y = member.thing.box.foot
        return member.thing.kind, tile[0] - x, tile[1] - y, int(looks[tile[2]])

    uses = np.zeros(len(looks))
    for grid in (grid for sheet in sheets for grid in sheet.grids.values()):
        uses += np.bincount(looks[grid].ravel(), minlength=len(looks))
    kinds = Counter(member.thing.kind for _, member, _ in bearers)
    spots = Counter(spot(member, tile) for _, member, near in bearers for tile in near)
    least = {kind: max(2, min(OFTEN, count), SOME * count) for kind, count in kinds.items()}
    arts = [
        [tile for tile in near if spots[spot(member, tile)] >= least[member.thing.kind]]
        for _, member, near in bearers
    ]
    # To drop a tile may cut others off from their object, so this goes on until none is dropped.
    while True:
        arts = [_joined(each.member, art) for each, art in zip(bearers, arts, strict=True)]
        met = {(each.sheet, tile) for each, art in zip(bearers, arts, strict=True) for tile in art}
        counts = Counter(int(looks[part]) for _, (*_, part) in met)
        meetings = Counter(
            (each.member.thing.kind, look)
            for each, art in zip(bearers, arts, strict=True)
            for look in {int(looks[part]) for *_, part in art}
        )
        owned: dict[str, set[int]] = defaultdict(set)
        for (kind, look), count in meetings.items():
            if count >= least[kind] and counts[look] >= MOSTLY * uses[look]:
                owned[kind].add(look)
        kept = [
            [tile for tile in art if looks[tile[2]] in owned[each.member.thing.kind]]
            for each, art in zip(bearers, arts, strict=True)
        ]
        if kept == arts:
            return owned
        arts = kept


def _joined(member: Member, tiles: Collection[_Tile]) -> list[_Tile]:
    """Those of the tiles that lie under the object, or hang together with one that does."""
    box, left = member.thing.box, {(x, y) for x, y, _ in tiles}
    front = [(x, y) for x in box.columns for y in box.rows]
    while front:
        x, y = cell = front.pop()
        if cell in left:
            left.remove(cell)
            front += ((x + across, y + down) for across, down in _SIDES)
    return [tile for tile in tiles if tile[:2] not in left]


def _pairs(grid: Ints32) -> Iterator[Pair]:
    for down, (first, second) in enumerate(((grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:]))):
        some = (first > 0) | (second > 0)
        yield from ((down, *pair) for pair in zip(first[some].tolist(), second[some].tolist(), strict=True))


def _fill_in(grid: Ints32, is_emblem: Bools, sheet: Sheet, sheets: Sheets, ground: Counter[Pair]) -> None:
    """Give each emblem's cell the tile, or the lack of one, that is most often seen among its neighbours."""
    holes, terrain, (height, width) = is_emblem[grid], sheet.place.terrain, grid.shape
    for y, x in np.argwhere(holes).tolist():
        played = sheets.parts[grid[y, x]].roles
        around = [
            (abs(down), across + down, int(grid[y + down, x + across]))
            for across, down in _SIDES
            if 0 <= x + across < width and 0 <= y + down < height and not holes[y + down, x + across]
        ]
        offers = []
        alike, uses = np.unique(grid[(terrain == terrain[y, x]) & ~holes], return_counts=True)
        for part, count in zip(alike.tolist(), uses.tolist(), strict=True):
            if sheets.parts[part].roles == played:
                # Nothing beside nothing is not counted, and is as usual as nothing is.
                pairs = ((down, part, to) if way > 0 else (down, to, part) for down, way, to in around)
                seen = [ground[pair] if any(pair[1:]) else count for pair in pairs]
                offers.append((sum(map(bool, seen)), min(seen, default=0), count, part))
        grid[y, x], holes[y, x] = max(offers, default=(0,))[-1], False
