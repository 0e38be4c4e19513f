"""Where an object lies, in pixels from its own `x` and `y`."""

import math
from collections.abc import Mapping
from typing import Any

from levelgraph.formats.tiled.tilesets import tile_parts
from levelgraph.formats.tiled.vocabulary import OUTLINES, SHAPES, Table, without
from levelgraph.model.maps import Box

TEMPLATE = "$template"
"""What an object's template says, with its tile's name as `gid`."""


def effective(native: Mapping[str, Any]) -> Table:
    """An object with what it takes from its template."""
    base = native.get(TEMPLATE, {})
    if any(native.get(key) for key in SHAPES):
        base = without(base, *SHAPES)
    if native.get("type") or native.get("class"):
        base = without(base, "type", "class")
    unset = (key for key in ("name", "type", "class", "width", "height") if not native.get(key))
    return {**base, **without(native, *unset)}


def size_of(table: Table, tile: str, tilesets: Mapping[str, Table]) -> tuple[float, float]:
    """A tile object with no size of its own is as large as its tile."""
    width, height = table.get("width", 0), table.get("height", 0)
    if tile and not (width and height):
        name, number, _ = tile_parts(tile)
        tileset = tilesets[name]
        own: Table = next((each for each in tileset.get("tiles", ()) if each["id"] == number), {})
        wide, high = (
            own.get(side) or own.get(f"image{side}") or tileset.get(f"tile{side}", 0)
            for side in ("width", "height")
        )
        return width or wide, height or high
    return width, height


def bounds(table: Table, tile: str, tilesets: Mapping[str, Table]) -> Box:
    """The upright box around an `effective` object."""
    width, height = size_of(table, tile, tilesets)
    left = top = 0.0
    if tile:
        anchor = tilesets[tile_parts(tile)[0]].get("objectalignment", "unspecified")
        anchor = "bottomleft" if anchor == "unspecified" else anchor
        left = -width * (0 if "left" in anchor else 1 if "right" in anchor else 0.5)
        top = -height * (0 if "top" in anchor else 1 if "bottom" in anchor else 0.5)
    points = [(point["x"], point["y"]) for key in OUTLINES for point in table.get(key) or ()]
    points = points or [(x, y) for x in (left, left + width) for y in (top, top + height)]
    if angle := math.radians(table.get("rotation", 0)):
        cos, sin = math.cos(angle), math.sin(angle)
        points = [(round(x * cos - y * sin, 9), round(x * sin + y * cos, 9)) for x, y in points]
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def resized(table: Table, tile: str, tilesets: Mapping[str, Table], width: float, height: float) -> Table:
    """The entries to change so that an `effective` object's box has this size."""
    old = bounds(table, tile, tilesets)
    if table.get("point") or math.dist((old.width, old.height), (width, height)) < 1e-6:
        return {}
    sides = [(old.width, width), (old.height, height)]
    if 45 < table.get("rotation", 0) % 180 < 135:
        sides.reverse()
    across, down = (new / was if was else 1 for was, new in sides)
    for key in OUTLINES:
        if table.get(key):
            return {
                key: [{"x": tidy(each["x"] * across), "y": tidy(each["y"] * down)} for each in table[key]]
            }
    wide, high = size_of(table, tile, tilesets)
    return {"width": tidy(wide * across or sides[0][1]), "height": tidy(high * down or sides[1][1])}


def tidy(number: float) -> float:
    """A length without the noise of arithmetic, and whole if it can be."""
    rounded = round(float(number), 6)
    return int(rounded) if rounded.is_integer() else rounded


def layer_offset(native: Mapping[str, Any]) -> tuple[float, float]:
    """That of a layer and all its groups."""
    tables = (native, *native.get("$groups", ()))
    return sum(each.get("offsetx", 0) for each in tables), sum(each.get("offsety", 0) for each in tables)
