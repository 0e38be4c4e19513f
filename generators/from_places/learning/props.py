"""From the occurrences of props to productions, each with the terrain that it needs."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.ndimage import binary_dilation

from generators.from_places.learning.groups import cells_of
from generators.from_places.learning.mining import Found
from generators.from_places.learning.partners import cells_along, is_line
from generators.from_places.learning.sheets import Sheet, Sheets, rounded
from generators.from_places.model import OUTSIDE, Cell, Prop
from levelgraph.formats.positions import lines_of
from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.places import EMPTY, SOLID

_ZONE = 3
"""An object with a longer side is a zone, which needs only its foot to be as it was."""


class Catalogue:
    """The distinct props of a corpus."""

    def __init__(self, sheets: Sheets) -> None:
        self.props: list[Prop] = []
        self._sheets = sheets
        self._numbers: dict[object, int] = {}

    def add(
        self, sheet: Sheet, own: list[Found], stacks: Ints32, reached: Bools
    ) -> list[tuple[int, int, int]]:
        """Count one map's props, and return each with the (x, y) of its foot."""
        terrain = np.pad(sheet.place.terrain, 1, constant_values=OUTSIDE)
        near_reach = binary_dilation(reached)
        placed = []
        for found in own:
            x, y = self._foot(found, sheet)
            prop = self._prop(found, (x, y), terrain, self._track(found, sheet))
            is_borne = self._sheets.roles.player.view == "side" and EMPTY < terrain[y + 2, x + 1] < OUTSIDE
            ground = frozenset({int(stacks[y + is_borne, x])})
            members = tuple(
                (layer, thing.kind, thing.name, thing.tile, rounded(thing.box), json.dumps(thing.properties))
                for thing, layer, _ in prop.members
            )
            needed = np.where(prop.needs, prop.footing, 255)
            key = prop.tiles, members, prop.corner, needed.shape, needed.tobytes(), bool(near_reach[y, x])
            number = self._numbers.setdefault(key, len(self.props))
            home = round(x / max(1, sheet.source.width - 1), 3), round(y / max(1, sheet.source.height - 1), 3)
            if number == len(self.props):
                self.props.append(
                    replace(prop, weight=0, is_reached=key[-1], home=home, heights=(home[1], home[1]))
                )
            known = self.props[number]
            heights = min(home[1], *known.heights), max(home[1], *known.heights)
            self.props[number] = replace(
                known, weight=known.weight + 1, grounds=known.grounds | ground, heights=heights
            )
            placed.append((x, y, number))
        return placed

    def _foot(self, found: Found, sheet: Sheet) -> Cell:
        played = [member for member in found.members if self._sheets.roles.of_object(member.thing)]
        if played or not found.tiles:
            riders = [m for m in found.members if not is_line(m.thing, sheet.source, self._sheets.roles)]
            x, y = (played or riders or found.members)[0].thing.box.foot
        else:
            marked = [
                tile for tile in found.tiles if self._sheets.parts[tile[2]].roles - {"floor"}
            ] or found.tiles
            y = max(y for _, y, _ in marked)
            lowest = sorted(x for x, row, _ in marked if row == y)
            x = lowest[len(lowest) // 2]
        return min(max(x, 0), sheet.source.width - 1), min(max(y, 0), sheet.source.height - 1)

    def _track(self, found: Found, sheet: Sheet) -> set[Cell]:
        """The open cells along its lines. One that tours the map would fit nowhere, and asks for none."""
        sheets, terrain = self._sheets, sheet.place.terrain
        things = [member.thing for member in found.members]
        if len(things) == 1 and is_line(things[0], sheet.source, sheets.roles):
            return set()  # Nothing follows it, so it may well outline a zone.
        cells = cells_along([line for thing in things for line in lines_of(thing, sheet.source)])
        is_end = any(sheets.roles.of_object(thing) & {"start", "goal", "key"} for thing in things)
        if not cells or np.ptp(list(cells), axis=0).max() > (_ZONE if is_end else 2 * sheets.side):
            return set()
        height, width = terrain.shape
        return {(x, y) for x, y in cells if 0 <= x < width and 0 <= y < height and terrain[y, x] < SOLID}

    def _prop(self, found: Found, foot: Cell, terrain: Bytes, track: set[Cell]) -> Prop:
        """`terrain` has a rim."""
        height, width = terrain.shape
        small = [m for m in found.members if max(m.thing.box[2:]) <= _ZONE]
        solid = cells_of(Found(found.tiles, small)) | {foot}
        if len(found.members) + len(found.tiles) > 1 and len(rows := {y for _, y in solid}) <= 2:
            # What walks between two marks needs the floor between them.
            solid |= {(x, max(rows)) for x in range(min(solid)[0], max(solid)[0])}
        solid |= track
        xs, ys = (np.array(sorted(cells_of(found) | solid)) + 1).T
        left, top = max(0, xs.min() - 1), max(0, ys.min() - 1)
        footing = terrain[top : ys.max() + 2, left : xs.max() + 2]
        covers = np.zeros(footing.shape, bool)
        for x, y in solid:
            covers[min(max(y + 1, 0), height - 1) - top, min(max(x + 1, 0), width - 1) - left] = True
        tiles = tuple(sorted((x - foot[0], y - foot[1], part) for x, y, part in found.tiles))
        members = tuple(each._replace(thing=each.thing.moved(-foot[0], -foot[1])) for each in found.members)
        corner = int(left) - 1 - foot[0], int(top) - 1 - foot[1]
        needs = self._needs(footing, covers, is_large=len(found.tiles) > 1)
        return Prop(
            self._name(found), 1, tiles, members, corner, footing.copy(), needs, frozenset(), False, (0, 0)
        )

    def _needs(self, footing: Bytes, covers: Bools, *, is_large: bool) -> Bools:
        """Its own cells, what it stands on or else hangs from, and the edge that may have cut it."""
        around: Bools = binary_dilation(covers) & ~covers
        needs: Bools = covers | (around & (footing == OUTSIDE) & is_large)
        if self._sheets.roles.player.view == "top":
            return needs
        below: Bools = np.roll(covers, 1, 0) & ~covers
        below[0] = False
        lowest = np.flatnonzero(below.any(1))[-1:]
        needs[lowest] |= below[lowest]
        holds: Bools = (footing != EMPTY) & (footing != OUTSIDE)
        if (below & holds).any():
            return needs | (below & holds)
        above: Bools = np.roll(covers, -1, 0) & around & holds
        return needs | (above if above.any() else around & holds)

    def _name(self, found: Found) -> str:
        parts, layers = self._sheets.parts, self._sheets.layers
        names = Counter(member.thing.kind for member in found.members)
        names.update(min(played) for *_, part in found.tiles if (played := parts[part].roles - {"floor"}))
        if names:
            return " and ".join(name if count == 1 else f"{count} of {name}" for name, count in names.items())
        xs, ys, used = zip(*found.tiles, strict=True)
        on = " and ".join(dict.fromkeys(layers[parts[part].layer].name for part in used))
        if len(used) == 1:
            return f"tile {parts[used[0]].tile} on {on}"
        return f"{max(xs) - min(xs) + 1} by {max(ys) - min(ys) + 1} on {on}"
