"""A Tiled map as its editor shows it, without parallax and blend modes."""

import math
from collections.abc import Iterator
from functools import cache

from levelgraph.formats.relative_paths import followed
from levelgraph.formats.scenes.plain import filled_cells, marker
from levelgraph.formats.scenes.values import (
    CLEAR,
    FLIP_DIAGONAL,
    FLIP_X,
    FLIP_Y,
    WHITE,
    Placed,
    Scene,
    Sprite,
    colour_of,
    stable_colour,
)
from levelgraph.formats.tiled.geometry import bounds, effective, layer_offset, resized, size_of
from levelgraph.formats.tiled.tilesets import tile_parts
from levelgraph.formats.tiled.vocabulary import Table
from levelgraph.model.maps import Layer, Map, MapObject, Native, unflipped

_FLIPS = {"h": FLIP_X, "v": FLIP_Y, "d": FLIP_DIAGONAL}


def scene(level: Map) -> Scene:
    stage = _Stage(level)
    images = [stage.file(tileset["image"]) for tileset in stage.tilesets.values() if tileset.get("image")]
    # One tile speaks for a collection of images, which may have hundreds.
    firsts = (tile for tileset in stage.tilesets.values() for tile in tileset.get("tiles", ())[:1])
    images += (stage.file(tile["image"]) for tile in firsts if tile.get("image"))
    background = colour_of(level.native.get("backgroundcolor"), CLEAR)
    return Scene(stage.cell, background, images, [], stage.of_layer, stage.of_objects)


class _Stage:
    def __init__(self, level: Map) -> None:
        self._level, self.tilesets = level, level.shared.get("tilesets", {})
        self.cell = (level.native["tilewidth"], level.native["tileheight"])
        self.file = cache(lambda path: str(followed(path, level.folder)))
        self._tiles = cache(lambda name: {tile["id"]: tile for tile in self.tilesets[name].get("tiles", ())})

    def of_layer(self, layer: Layer) -> Iterator[Placed]:
        if layer.kind == "tiles":
            return self._cells(layer)
        return self._image(layer) if layer.native.get("image") else iter(())

    def _cells(self, layer: Layer) -> Iterator[Placed]:
        (width, height), order = self.cell, self._level.native.get("renderorder", "right-down")
        cells, look, offset = list(filled_cells(layer)), _look(layer), layer_offset(layer.native)
        if order != "right-down":
            across, down = (-1 if word in order else 1 for word in ("left", "up"))
            cells.sort(key=lambda cell: (down * cell[1], across * cell[0]))
        known: dict[int, Placed] = {}
        for x, y, tile in cells:
            if tile not in known:
                sprite, right, below = self._in_cell(layer.tiles[tile], look)
                known[tile] = sprite, _pixel(right + offset[0]), _pixel(below + offset[1])
            sprite, right, below = known[tile]
            yield sprite, x * width + right, y * height + below

    def _in_cell(self, tile: str, look: Sprite) -> tuple[Sprite, float, float]:
        """A tile stands on its cell's bottom left corner, whatever its size."""
        sprite, tileset = self._sprite(tile, look)
        if tileset.get("tilerendersize") != "grid":
            right, below = _tile_offset(tileset)
            return sprite, right, below + self.cell[1] - sprite.size[1]
        return _fitted(sprite, tileset, self.cell)

    def _sprite(self, tile: str, look: Sprite) -> tuple[Sprite, Table]:
        name, number, letters = tile_parts(tile)
        tileset, tiles = self.tilesets[name], self._tiles(name)
        if frames := tiles.get(number, {}).get("animation"):
            number = frames[0]["tileid"]
        own, size = tiles.get(number, {}), (tileset.get("tilewidth", 0), tileset.get("tileheight", 0))
        sprite = look._replace(colour=stable_colour(unflipped(tile)), size=size if all(size) else self.cell)
        if tileset.get("image"):
            margin = tileset.get("margin", 0)
            sprite = sprite._replace(
                file=self.file(tileset["image"]),
                part=(margin, margin, *sprite.size),
                nth=(number, tileset.get("spacing", 0)),
                transparent=colour_of(tileset.get("transparentcolor"), CLEAR),
            )
        elif own.get("image"):
            width, height = (round(side) for side in size_of({}, f"{name}:{number}", self.tilesets))
            sprite = sprite._replace(file=self.file(own["image"]), size=(width, height), fit="standing")
            if own.get("width") and own.get("height"):
                sprite = sprite._replace(
                    part=(own.get("x", 0), own.get("y", 0), width, height), fit="stretch"
                )
        size = sprite.size[::-1] if "d" in letters else sprite.size
        return sprite._replace(size=size, flips=sum(_FLIPS.get(letter, 0) for letter in letters)), tileset

    def _image(self, layer: Layer) -> Iterator[Placed]:
        own, level = layer.native, self._level
        corner = zip(layer_offset(own), "xy", level.native.get("$extent", (0, 0)), self.cell, strict=False)
        x, y = (_pixel(offset + own.get(key, 0) - start * side) for offset, key, start, side in corner)
        sprite = _look(layer)._replace(
            file=self.file(own["image"]),
            fit="hanging",
            transparent=colour_of(own.get("transparentcolor"), CLEAR),
        )
        across, down = own.get("repeatx"), own.get("repeaty")
        if across or down:
            size = (level.width * self.cell[0] if across else 0, level.height * self.cell[1] if down else 0)
            part = (-x if across else 0, -y if down else 0, 0, 0)
            sprite = sprite._replace(fit="wallpaper", size=size, part=part)
        yield sprite, 0 if across else x, 0 if down else y

    def of_objects(self, layer: Layer, things: list[MapObject]) -> Iterator[Placed]:
        look, found = _look(layer), []
        for thing in things:
            table = effective(thing.native)
            if table.get("visible", True):
                x, y, width, height = (
                    length * side for length, side in zip(thing.box, self.cell * 2, strict=True)
                )
                table |= resized(table, thing.tile, self.tilesets, width, height)
                anchor = y - bounds(table, thing.tile, self.tilesets).y
                found.append(
                    (round(anchor, 6), self._object(thing, table, look, x + width / 2, y + height / 2))
                )
        if layer.native.get("draworder") != "index":
            found.sort(key=lambda pair: pair[0])
        return (placed for _, placed in found)

    def _object(self, thing: MapObject, table: Table, look: Sprite, x: float, y: float) -> Placed:
        """The object with its middle at (x, y)."""
        width, height = size_of(table, thing.tile, self.tilesets)
        turn, look = table.get("rotation", 0), look._replace(opacity=look.opacity * table.get("opacity", 1))
        if thing.tile:
            sprite, tileset = self._sprite(thing.tile, look)
            sprite, right, below = _fitted(sprite, tileset, (width, height))
            right, below = _turned(
                right + (sprite.size[0] - width) / 2, below + (sprite.size[1] - height) / 2, turn
            )
            x, y = x + right, y + below
        elif corners := table.get("polygon") or table.get("polyline"):
            box, (sprite, left, top) = bounds(table, "", self.tilesets), marker(thing, self.cell)
            points = [_turned(corner["x"], corner["y"], turn) for corner in corners]
            points += points[:1] if table.get("polygon") else []
            line = tuple((_pixel(right - box.x), _pixel(below - box.y)) for right, below in points)
            return sprite._replace(size=(sprite.size[0] + 1, sprite.size[1] + 1), line=line), left, top
        else:
            sprite = marker(thing, self.cell)[0]
            if width and height:
                shape = sprite._replace(size=(max(1, round(width)), max(1, round(height))))
                sprite = shape._replace(shape="ellipse") if table.get("ellipse") else shape
        return sprite._replace(turn=turn), _pixel(x - sprite.size[0] / 2), _pixel(y - sprite.size[1] / 2)


def _look(layer: Layer) -> Sprite:
    """An empty sprite with the opacity and tint of a layer and its groups."""
    tables = (layer.native, *layer.native.get("$groups", ()))
    tints = zip(*(colour_of(table.get("tintcolor"), WHITE) for table in tables), strict=True)
    red, green, blue, alpha = (round(255 * math.prod(part / 255 for part in parts)) for parts in tints)
    opacity = math.prod(table.get("opacity", 1) for table in tables)
    return Sprite((0, 0), CLEAR, opacity=opacity, tint=(red, green, blue, alpha))


def _fitted(sprite: Sprite, tileset: Native, room: tuple[float, float]) -> tuple[Sprite, float, float]:
    """A tile that is scaled to a box, and where it lies in that."""
    scale = [side / max(1, own) for side, own in zip(room, sprite.size, strict=True)]
    if tileset.get("fillmode") == "preserve-aspect-fit":
        scale = [min(scale)] * 2
    width, height = (max(1, round(own * share)) for own, share in zip(sprite.size, scale, strict=True))
    right, below = (offset * share for offset, share in zip(_tile_offset(tileset), scale, strict=True))
    sprite = sprite._replace(size=(width, height), fit="stretch")
    return sprite, right + (room[0] - width) / 2, below + (room[1] - height) / 2


def _tile_offset(tileset: Native) -> tuple[float, float]:
    offset = tileset.get("tileoffset") or {}
    return offset.get("x", 0), offset.get("y", 0)


def _turned(x: float, y: float, degrees: float) -> tuple[float, float]:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return x * cos - y * sin, x * sin + y * cos


def _pixel(length: float) -> int:
    return math.floor(round(length, 6) + 0.5)
