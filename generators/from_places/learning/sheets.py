"""A corpus's maps as grids of parts, from which backdrops and props are lifted until the ground is left."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from generators.from_places.anchors import anchors_in
from generators.from_places.fixtures import fixtures_in, is_outside
from generators.from_places.learning.layers import joined_layers
from generators.from_places.learning.partners import Partners, is_line, partners_in
from generators.from_places.learning.regions import region_side
from generators.from_places.model import Anchor, Member, Part, Shape
from levelgraph.model.arrays import Ints32
from levelgraph.model.maps import Box, Layer, Map, MapObject
from levelgraph.model.places import Place, place_of
from levelgraph.model.roles import SPOT_ROLES, TERRAIN_ROLES, Roles

GROUND_ROLES = frozenset((*TERRAIN_ROLES, "lock"))
_BOX_ROLES = frozenset(("solid", "one-way", "floor"))


@dataclass(eq=False)
class Sheet:
    source: Map
    place: Place
    layers: tuple[int, ...]
    grids: dict[int, Ints32] = field(default_factory=dict)
    """The parts on each layer of tiles."""
    shapes: dict[tuple[int, str], Ints32] = field(default_factory=dict)
    """The parts of the objects that are terrain, by layer and kind."""
    members: list[Member] = field(default_factory=list)
    """The other objects."""
    backdrops: dict[int, Layer] = field(default_factory=dict)
    emblems: dict[MapObject, list[tuple[int, int, int]]] = field(default_factory=dict)
    """The parts that mark a member, each with its (x, y)."""
    partners: list[Partners] = field(default_factory=list)
    fixtures: list[Member] = field(default_factory=list)
    anchors: tuple[Anchor, ...] = ()


class Sheets:
    def __init__(self, maps: Sequence[Map], places: Sequence[Place], roles: Roles) -> None:
        self.roles = roles
        self.layers, numbers = joined_layers(maps, roles)
        self.parts: list[Part] = [Part(-1, "", frozenset())]
        self.shapes: list[Shape] = []
        self._numbers: dict[Part, int] = {}
        self._shape_numbers: dict[object, int] = {}
        self._fixtures = fixtures_in(maps, roles)
        self._sizes: dict[str, Counter[tuple[int, int]]] = defaultdict(Counter)
        for thing in (thing for found in maps for thing in found.objects):
            self._sizes[thing.kind][len(thing.box.columns), len(thing.box.rows)] += 1
        self.side = region_side(maps)
        relations = partners_in(maps, roles, self.side), anchors_in(maps, places)
        self.all = [self._sheet(*each) for each in zip(maps, places, numbers, *relations, strict=True)]

    def __iter__(self) -> Iterator[Sheet]:
        return iter(self.all)

    def _number(self, part: Part) -> int:
        if part not in self._numbers:
            self._numbers[part] = len(self.parts)
            self.parts.append(part)
        return self._numbers[part]

    def _sheet(
        self,
        found: Map,
        place: Place,
        numbers: tuple[int, ...],
        partners: list[Partners],
        anchors: tuple[Anchor, ...],
    ) -> Sheet:
        sheet = Sheet(found, place, numbers, partners=partners, anchors=anchors)
        for layer, number in zip(found.layers, numbers, strict=True):
            if layer.kind == "tiles" and layer.cells.any():
                parts = [
                    self._number(
                        Part(
                            number,
                            tile,
                            self.roles.of_tile(layer.name, tile, found.properties_of(layer.name, tile)),
                        )
                    )
                    for tile in layer.tiles[1:]
                ]
                sheet.grids[number] = np.array([0, *parts], np.int32)[layer.cells]
        layer_numbers = {layer.name: number for layer, number in zip(found.layers, numbers, strict=True)}
        # A reference that leaves the map gets no kind, so that it finds no target in a new one.
        kinds = {thing.id: thing.kind for thing in found.objects}
        movers = self._movers(found, partners)
        if movers:
            still = replace(found, objects=tuple(each for each in found.objects if each not in movers))
            sheet.place = replace(place, terrain=place_of(still, self.roles).terrain)
        for thing in found.objects:
            targets = tuple(kinds.get(target, "") for target in thing.references)
            member, played = Member(thing, layer_numbers[thing.layer], targets), self.roles.of_object(thing)
            if thing in self._fixtures:
                sheet.fixtures.append(member)
                if not played or (played.isdisjoint(SPOT_ROLES) and is_outside(thing.box, found)):
                    continue
            if played & GROUND_ROLES and played.isdisjoint(("start", "goal", "key")) and thing not in movers:
                self._dissolve(member, played, sheet)
            else:
                sheet.members.append(member)
        return sheet

    def _movers(self, found: Map, partners: list[Partners]) -> set[MapObject]:
        """The terrain that has a path. It goes with that path, and not with the ground around it."""
        return {
            thing
            for thing, other in partners
            if self.roles.of_object(thing) & GROUND_ROLES and is_line(other, found, self.roles)
        }

    def _dissolve(self, member: Member, played: frozenset[str], sheet: Sheet) -> None:
        """Turn an object into the cells that it covers, so that it goes wherever its terrain does."""
        thing = member.thing
        columns, rows, stretches = thing.box.columns, thing.box.rows, self._stretch(thing, played)
        own = thing.moved(-columns.start, -rows.start)
        if stretches and played <= _BOX_ROLES:
            own = replace(own, box=Box(0, 0, len(columns), len(rows)))
        key = (
            thing.kind,
            played,
            stretches,
            thing.tile,
            tuple(thing.properties.items()),
            stretches or rounded(own.box),
        )
        shape = self._shape_numbers.setdefault(key, len(self.shapes))
        if shape == len(self.shapes):
            self.shapes.append(Shape(member._replace(thing=own), stretches))
        grid = sheet.shapes.setdefault(
            (member.layer, thing.kind), np.zeros(sheet.place.terrain.shape, np.int32)
        )
        part = Part(self.shapes[shape].member.layer, "", played, shape=shape)
        if stretches:
            grid[thing.box.cells()] = self._number(part)
            return
        for y in range(max(0, rows.start), min(len(grid), rows.stop)):
            for x in range(max(0, columns.start), min(grid.shape[1], columns.stop)):
                grid[y, x] = self._number(part._replace(offset=(x - columns.start, y - rows.start)))

    def _stretch(self, thing: MapObject, played: frozenset[str]) -> Literal["", "across", "down"]:
        """A rectangle takes any size if its kind comes in several, or if it is a mere collision box."""
        sizes = self._sizes[thing.kind]
        is_box = played <= _BOX_ROLES and not thing.type
        if not thing.is_rectangle or thing.references or "lock" in played or (len(sizes) < 2 and not is_box):
            return ""
        across, down = (sum(size[axis] * count for size, count in sizes.items()) for axis in (0, 1))
        return "down" if down > across else "across"


def rounded(box: Box) -> tuple[float, ...]:
    return tuple(round(value, 3) for value in box)
