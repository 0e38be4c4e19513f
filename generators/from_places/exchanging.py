"""Exchanging a map's keys and locks for others of its corpus."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from generators.from_places.key_looks import Look
from generators.from_places.model import PainterModel
from levelgraph.model.maps import Layer, Map, MapObject
from levelgraph.model.places import Spot


class Exchange:
    """A map while it is changed. Its objects keep their numbers and ids."""

    def __init__(self, found: Map, painter: PainterModel) -> None:
        self._found, self._painter = found, painter
        self._layers = list(found.layers)
        self._objects: list[MapObject | None] = list(found.objects)

    def map(self) -> Map:
        return replace(self._found, layers=tuple(self._layers), objects=tuple(filter(None, self._objects)))

    def put(self, spot: Spot, old: Look | None, new: Look) -> int | None:
        """Give a spot another look, and return its number among the objects."""
        if old is new:
            return spot.object
        x, y = spot.box.foot
        for dx, dy, part in old.art if old else ():
            self._paint(x + dx, y + dy, part, erase=True)
        for dx, dy, part in new.art:
            self._paint(x + dx, y + dy, part, erase=False)
        if new.is_tile:
            if spot.object is not None:
                self._objects[spot.object] = None
            return None
        thing = replace(
            new.member.thing.moved(x, y),
            layer=self._layers[self._layer(new.member.layer)].name,
            references=tuple(self._nearest(kind, spot) for kind in new.member.targets),
        )
        if spot.object is None:
            self._objects.append(replace(thing, id=f"added-{len(self._objects)}"))
            return len(self._objects) - 1
        self._objects[spot.object] = replace(thing, id=self._found.objects[spot.object].id)
        return spot.object

    def point(self, number: int | None, slots: Sequence[int], targets: Sequence[int | None]) -> None:
        """Make these references of an object lead to those objects, and any spare ones nowhere."""
        if number is not None and (thing := self._objects[number]):
            ids = [other.id for at in targets if at is not None and (other := self._objects[at])]
            new = dict.fromkeys(slots, "") | dict(zip(slots, ids, strict=False))
            references = tuple(new.get(at, old) for at, old in enumerate(thing.references))
            self._objects[number] = replace(thing, references=references)

    def _nearest(self, kind: str, spot: Spot) -> str:
        others = (
            (math.dist(one.box[:2], spot.box[:2]), one.id) for one in self._found.objects if one.kind == kind
        )
        return min(others, default=(0, ""))[1]

    def _layer(self, number: int) -> int:
        """Where the map has a layer of the grammar, under any input's name. It is added if need be."""
        model = self._painter.layers[number]
        names = {model.name} | {
            layer.name
            for frame in self._painter.frames
            for own, layer in zip(frame.layers, frame.blank.layers, strict=True)
            if own == number
        }
        for at, layer in enumerate(self._layers):
            if layer.name in names and layer.kind == model.kind:
                return at
        name, size = model.name, (self._found.height, self._found.width)
        while any(layer.name == name for layer in self._layers):
            name += "+"
        cells = np.zeros(size if model.kind == "tiles" else (0, 0), np.int32)
        self._layers.append(replace(model, name=name, tiles=("",), cells=cells))
        return len(self._layers) - 1

    def _paint(self, x: int, y: int, number: int, *, erase: bool) -> None:
        if not (0 <= x < self._found.width and 0 <= y < self._found.height):
            return
        part = self._painter.parts[number]
        layer = self._layers[at := self._layer(part.layer)]
        if not erase:
            self._layers[at] = _with_tile(layer, x, y, part.tile)
        elif layer.tiles[layer.cells[y, x]] == part.tile and "floor" not in part.roles:
            self._layers[at] = _with_tile(layer, x, y, "")


def _with_tile(layer: Layer, x: int, y: int, tile: str) -> Layer:
    tiles, cells = tuple(dict.fromkeys((*layer.tiles, tile))), layer.cells.copy()
    cells[y, x] = tiles.index(tile)
    return replace(layer, tiles=tiles, cells=cells)
