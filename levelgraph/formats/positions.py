"""The positions that objects and maps hold besides their boxes, in a map's cells."""

import math
from collections.abc import Mapping
from dataclasses import replace

from levelgraph.formats.ldtk.entities import holds, values_of, with_values
from levelgraph.formats.tiled.geometry import bounds, effective
from levelgraph.formats.tiled.properties import texts_of
from levelgraph.model.maps import Map, MapObject

Point = tuple[float, float]
Slot = tuple[str, int]
"""A field's name, and a place in its list."""


def lines_of(thing: MapObject, found: Map) -> list[list[Point]]:
    """A Tiled object's polyline or polygon, or the way from an LDtk entity through each field's points."""
    return _ldtk_lines(thing, found) if found.extension.lower() == ".ldtk" else _tiled_lines(thing)


def _tiled_lines(thing: MapObject) -> list[list[Point]]:
    table, box = effective(thing.native), thing.box
    corners = table.get("polyline") or [*(polygon := table.get("polygon") or ()), *polygon[:1]]
    if not corners or thing.tile:
        return []
    pixels, angle = bounds(table, "", {}), math.radians(table.get("rotation", 0))
    cos, sin = math.cos(angle), math.sin(angle)
    across, down = box.width / (pixels.width or 1), box.height / (pixels.height or 1)
    turned = ((each["x"] * cos - each["y"] * sin, each["x"] * sin + each["y"] * cos) for each in corners)
    return [[(box.x + (x - pixels.x) * across, box.y + (y - pixels.y) * down) for x, y in turned]]


def _ldtk_lines(thing: MapObject, found: Map) -> list[list[Point]]:
    box, lines = thing.box, []
    for field in thing.native.get("fieldInstances", ()):
        if holds(field, "Point") and (points := list(filter(None, values_of(field)))):
            layer = next(layer for layer in found.layers if layer.name == thing.layer)
            step = layer.native["layer"]["__gridSize"] / found.native["cell"]
            own = (box.x + box.width / 2, box.rows[-1] + 0.5)
            lines.append([own, *(((each["cx"] + 0.5) * step, (each["cy"] + 0.5) * step) for each in points)])
    return lines


def points_of(found: Map) -> dict[Slot, tuple[int, int]]:
    """The cells that a map's own fields hold. Only LDtk has a type for them."""
    step = _step(found)
    return {
        (field["__identifier"], at): (int((point["cx"] + 0.5) * step), int((point["cy"] + 0.5) * step))
        for field in found.native.get("level", {}).get("fieldInstances", ())
        if holds(field, "Point")
        for at, point in enumerate(values_of(field))
        if point
    }


def with_points(found: Map, cells: Mapping[Slot, tuple[int, int]]) -> Map:
    """The map with some of its `points_of` elsewhere."""
    if not cells:
        return found
    level, step = found.native["level"], _step(found)
    points = {slot: {"cx": int(x / step), "cy": int(y / step)} for slot, (x, y) in cells.items()}
    fields = [
        with_values(
            field,
            [points.get((field["__identifier"], at), old) for at, old in enumerate(values_of(field))],
            "{cx},{cy}".format_map,
        )
        for field in level["fieldInstances"]
    ]
    return replace(found, native={**found.native, "level": {**level, "fieldInstances": fields}})


def _step(found: Map) -> float:
    """A level's points count on its project's grid, which need not be the map's."""
    cell = found.native.get("cell", 1)
    return float((found.shared.get("defaultGridSize") or cell) / cell)


def texts_of_map(found: Map) -> dict[str, str]:
    """A map's own fields that hold one text or number."""
    fields = found.native.get("level", {}).get("fieldInstances", ())
    plain = (field for field in fields if isinstance(field["__value"], str | int | float))
    return texts_of(found.native) | {field["__identifier"]: str(field["__value"]) for field in plain}
