"""Entities as objects, and the fields of entities and levels."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from levelgraph.formats.ldtk.definitions import Table, defined, updated
from levelgraph.formats.ldtk.grids import Axis
from levelgraph.model.maps import Box, MapObject, Native

Retarget = Callable[[Table], Table | None]
"""Gives what a reference is written as."""


def as_object(
    entity: Table, layer: str, spare_id: str, project: Native, across: Axis, down: Axis
) -> MapObject:
    definition, fields = defined(project, "entities", entity.get("defUid")), entity["fieldInstances"]
    (x, y), (pivot_x, pivot_y) = entity["px"], _pivot(entity, definition)
    width, height = _size(entity, definition)
    pixels = (x + across.shift - pivot_x * width, y + down.shift - pivot_y * height, width, height)
    properties = {"class": entity["__identifier"]}
    if tags := entity.get("__tags") or definition.get("tags"):
        properties["tags"] = " ".join(tags)
    for field in fields:
        value = field["__value"]
        properties[field.get("__identifier", "")] = value if isinstance(value, str) else json.dumps(value)
    return MapObject(
        layer,
        Box(*(length / across.cell for length in pixels)),
        type=entity["__identifier"],
        properties=properties,
        id=entity.get("iid") or spare_id,
        references=tuple(reference["entityIid"] for reference in references_in(fields)),
        is_rectangle=bool(definition.get("resizableX") and definition.get("resizableY")),
        native=entity,
    )


def as_entity(thing: MapObject, project: Native, across: Axis, down: Axis, is_reshaped: bool) -> Table:
    """The entity where the object's box now is. Its ids and references are still the old ones.

    Its points are brought inside the level if it has moved, or if the level `is_reshaped`.
    """
    entity, box = thing.native, thing.box
    definition = defined(project, "entities", entity.get("defUid"))
    pivot, size = _pivot(entity, definition), [round(side * across.cell) for side in box[2:]]
    px = [
        round(start * axis.cell - axis.shift + share * length)
        for start, axis, share, length in zip(box[:2], (across, down), pivot, size, strict=True)
    ]
    changes: Table = {"px": px, "width": size[0], "height": size[1]}
    shift = (0, 0)
    if px != entity["px"]:
        before, after = (_grid_cell(place, pivot, across.step) for place in (entity["px"], px))
        changes["__grid"], shift = after, (after[0] - before[0], after[1] - before[1])
    if is_reshaped or px != entity["px"]:
        changes["fieldInstances"] = with_points_moved(
            entity["fieldInstances"], shift, across.steps, down.steps
        )
    return updated(entity, changes)


def _pivot(entity: Native, definition: Native) -> list[float]:
    return entity.get("__pivot") or [definition.get("pivotX", 0), definition.get("pivotY", 0)]


def _size(entity: Native, definition: Native) -> list[int]:
    return [entity[key] if key in entity else definition[key] for key in ("width", "height")]


def _grid_cell(px: list[int], pivot: list[float], step: int) -> list[int]:
    """A pivot on the far edge belongs to the cell before it."""
    return [int((at - (share == 1)) / step) for at, share in zip(px, pivot, strict=True)]


def holds(field: Native, kind: str) -> bool:
    return field.get("__type") in (kind, f"Array<{kind}>")


def values_of(field: Native) -> list[Any]:
    return field["__value"] if isinstance(field["__value"], list) else [field["__value"]]


def references_in(fields: Iterable[Table]) -> Iterator[Table]:
    for field in fields:
        if holds(field, "EntityRef"):
            yield from filter(None, values_of(field))


def with_values(field: Table, values: list[Any], spelt: Callable[[Any], str]) -> Table:
    """The field with other values, for games and for the editor, which reads only their text."""
    if values == values_of(field):
        return field
    saved = [value and {"id": "V_String", "params": [spelt(value)]} for value in values]
    if isinstance(field["__value"], list):
        return field | {"__value": values, "realEditorValues": saved}
    return field | {"__value": values[0], "realEditorValues": saved if values[0] else []}


def with_points_moved(fields: list[Table], shift: tuple[int, int], columns: int, rows: int) -> list[Table]:
    def moved(point: Table) -> Table:
        x, y = point["cx"] + shift[0], point["cy"] + shift[1]
        return {"cx": min(max(x, 0), columns - 1), "cy": min(max(y, 0), rows - 1)}

    return [
        with_values(field, [point and moved(point) for point in values_of(field)], "{cx},{cy}".format_map)
        if holds(field, "Point")
        else field
        for field in fields
    ]


def retargeted(fields: list[Table], retarget: Retarget) -> list[Table]:
    """Fields with their references changed in turn. A list loses those that are cleared."""

    def changed(field: Table) -> Table:
        pairs = [(old, old and retarget(old)) for old in values_of(field)]
        values = [new for old, new in pairs if new or not old or not isinstance(field["__value"], list)]
        return with_values(field, values, "{entityIid}".format_map)

    return [changed(field) if holds(field, "EntityRef") else field for field in fields]
