"""A place: a map as its game sees it. It is terrain, and the spots where play starts, ends and turns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.maps import Box, Map, MapObject
from levelgraph.model.pairing import PLAIN, evident_rules, is_switch, marks_of, pair_names
from levelgraph.model.roles import ROLES, SPOT_ROLES, Roles

EMPTY, ONE_WAY, CLIMBABLE, SOLID, BREAKABLE, DEADLY, VOID = range(7)
"""The kinds of terrain. The player can be in those below `SOLID`."""
TERRAIN_NAMES = ("empty", "one-way", "climbable", "solid", "breakable", "deadly", "void")

TERRAIN_LETTERS = ".=H#%^@"
SPOT_LETTERS = {"collectible": "o", "enemy": "E", "key": "K", "lock": "L", "goal": "G", "start": "S"}
"""A sketch shows a place in these. Of two spots in one cell, it shows the later."""


class Spot(NamedTuple):
    """A start, goal, key, lock, enemy or collectible."""

    box: Box
    name: str = ""
    """Its object's kind, or its tile."""
    object: int | None = None
    """Its number among the map's objects, unless it is a tile."""
    tags: frozenset[str] = PLAIN
    """A key opens the locks with which it shares one."""
    pair: str = ""
    """A short name for the keys and locks that go together, such as `red`. Plain ones have none."""
    opens_all: bool = False
    """Whether it is a key that no lock uses up, as a lever is."""


@dataclass(frozen=True, eq=False)
class Place:
    terrain: Bytes
    """A lock's cells are empty here. They block only while it is shut."""
    spots: Mapping[str, tuple[Spot, ...]] = field(default_factory=dict)
    """By the names in `SPOT_ROLES`: tiles in reading order, and then objects. The first start counts."""
    source: str = ""

    def having(self, role: str) -> tuple[Spot, ...]:
        return self.spots.get(role, ())

    def covered(self, role: str) -> Bools:
        cells = np.zeros(self.terrain.shape, bool)
        for spot in self.having(role):
            cells[spot.box.cells()] = True
        return cells

    def sketch(self) -> list[str]:
        """Rows of `TERRAIN_LETTERS`, with each spot's letter at its foot if the player can be there."""
        letters = np.array(list(TERRAIN_LETTERS))[self.terrain]
        height, width = self.terrain.shape
        for role, letter in SPOT_LETTERS.items():
            for x, y in (spot.box.foot for spot in self.having(role)):
                is_inside = 0 <= x < width and 0 <= y < height
                if is_inside and (self.terrain[y, x] == EMPTY or role in ("start", "goal")):
                    letters[y, x] = letter
        return list(map("".join, letters.tolist()))


def place_of(found: Map, roles: Roles) -> Place:
    """Read a map under a game's roles."""
    covered = {role: np.zeros((found.height, found.width), bool) for role in ROLES}
    spots: dict[str, list[Spot]] = {role: [] for role in SPOT_ROLES}
    for layer in found.tile_layers:
        played = [
            roles.of_tile(layer.name, tile, found.properties_of(layer.name, tile)) for tile in layer.tiles
        ]
        for role in frozenset().union(*played):
            cells = np.array([role in own for own in played])[layer.cells]
            if role in spots:
                new = np.argwhere(cells & ~covered[role]).tolist()
                spots[role] += (Spot(Box(x, y, 1, 1), layer.tiles[layer.cells[y, x]]) for y, x in new)
            covered[role] |= cells
    for tiles in spots.values():
        tiles.sort(key=lambda spot: (spot.box.y, spot.box.x))
    for number, thing in enumerate(found.objects):
        for role in roles.of_object(thing):
            covered[role][thing.box.cells()] = True
            if role in spots:
                spots[role].append(Spot(thing.box, thing.kind, number))
    if spots["lock"]:
        spots["key"], spots["lock"] = _paired(found, roles, spots["key"], spots["lock"])
    terrain = terrain_of(covered, has_floor=bool(roles.selectors.get("floor")))
    return Place(terrain, {role: tuple(own) for role, own in spots.items()}, found.source)


def thing_of(found: Map, roles: Roles, role: str, spot: Spot) -> MapObject:
    """A spot's object, or else its tile as one."""
    if spot.object is not None:
        return found.objects[spot.object]
    x, y = spot.box.foot
    layer = next(
        layer.name
        for layer in found.tile_layers
        if layer.tiles[layer.cells[y, x]] == spot.name
        and role in roles.of_tile(layer.name, spot.name, found.properties_of(layer.name, spot.name))
    )
    return MapObject(layer, spot.box, tile=spot.name, properties=found.properties_of(layer, spot.name))


def _paired(found: Map, roles: Roles, keys: list[Spot], locks: list[Spot]) -> tuple[list[Spot], list[Spot]]:
    own = [thing_of(found, roles, "key", spot) for spot in keys]
    others = [thing_of(found, roles, "lock", spot) for spot in locks]
    marks = marks_of(own, others, evident_rules(own, others) if roles.pairing is None else roles.pairing)
    names = pair_names(own + others, marks)
    spots = [spot._replace(tags=marks[at].tags, pair=names[at]) for at, spot in enumerate(keys + locks)]
    for at, thing in enumerate(own):
        lasts = roles.key_opens == "all" if roles.key_opens else marks[at].is_exact or is_switch(thing)
        spots[at] = spots[at]._replace(opens_all=lasts)
    return spots[: len(keys)], spots[len(keys) :]


def terrain_of(covered: Mapping[str, Bools], *, has_floor: bool) -> Bytes:
    """The terrain of cells, from which of them each role covers."""
    terrain = np.full(covered["solid"].shape, EMPTY, np.uint8)
    if has_floor:
        terrain[~covered["floor"]] = SOLID
    terrain[covered["one-way"]] = ONE_WAY
    terrain[covered["solid"]] = SOLID
    terrain[covered["breakable"]] = BREAKABLE
    terrain[covered["climbable"]] = CLIMBABLE
    terrain[covered["deadly"]] = DEADLY
    terrain[covered["void"]] = VOID
    terrain[covered["lock"]] = EMPTY
    return terrain


def place_of_sketch(rows: Sequence[str], source: str = "") -> Place:
    """The inverse of `Place.sketch`."""
    roles = {letter: role for role, letter in SPOT_LETTERS.items()}
    terrain = np.zeros((len(rows), len(rows[0])), np.uint8)
    spots: dict[str, tuple[Spot, ...]] = {}
    for y, row in enumerate(rows):
        for x, letter in enumerate(row):
            if letter in roles:
                spots[roles[letter]] = (*spots.get(roles[letter], ()), Spot(Box(x, y, 1, 1), letter))
            elif letter in TERRAIN_LETTERS:
                terrain[y, x] = TERRAIN_LETTERS.index(letter)
            else:
                meanings = (*zip(TERRAIN_LETTERS, TERRAIN_NAMES, strict=True), *roles.items())
                fix = f"Use {', '.join(f'{own} {name}' for own, name in meanings)}."
                place = f"row {y + 1}, column {x + 1}"
                raise InputError(
                    f"{letter!r} stands for nothing in a sketch", file=source, place=place, fix=fix
                )
    return Place(terrain, spots, source)
