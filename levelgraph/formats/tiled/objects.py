"""Objects, between Tiled's tables and `MapObject`s."""

import logging
import math
from pathlib import Path

from levelgraph.base.documents import Field
from levelgraph.formats.relative_paths import followed
from levelgraph.formats.tiled.documents import load, moved_paths
from levelgraph.formats.tiled.geometry import TEMPLATE, bounds, effective, resized, tidy
from levelgraph.formats.tiled.properties import class_of, references_of, texts_of
from levelgraph.formats.tiled.tilesets import Firsts, Tilesets, tile_name
from levelgraph.formats.tiled.vocabulary import SAVE_AGAIN, SHAPES, Table, without
from levelgraph.model.maps import Box, Map, MapObject, unflipped

_log = logging.getLogger(__name__)

_INHERITED = ("name", "type", "class", "width", "height", "rotation", "visible", "opacity", "properties")


class ObjectReader:
    def __init__(self, tilesets: Tilesets, firsts: Firsts, cell: tuple[int, int]) -> None:
        self._tilesets, self._firsts, self._cell = tilesets, firsts, cell
        self._templates: dict[str, tuple[Table, dict[str, str]]] = {}

    def read(self, entry: Field, layer: str, offset: tuple[float, float]) -> MapObject:
        for key in ("x", "y", "width", "height", "rotation"):
            entry.get(key, 0).number()
        x, y = entry.value.get("x", 0), entry.value.get("y", 0)
        # The box gives the place again, to six decimals.
        native = without(entry.value, "id", "gid", *(("x", "y") if (tidy(x), tidy(y)) == (x, y) else ()))
        inherited: dict[str, str] = {}
        if native.get("template"):
            native[TEMPLATE], inherited = self._template(entry.get("template"))
        table = effective(native)
        tile = tile_name(entry.get("gid", 0).whole(0), self._firsts, entry.file) or table.get("gid", "")
        of_tile = self._tilesets.stated.get(unflipped(tile), {})
        box, (wide, high) = bounds(table, tile, self._tilesets.tables), self._cell
        box = box.moved(x + offset[0], y + offset[1])
        if not all(map(math.isfinite, box)):
            entry.fail("the object lies nowhere", SAVE_AGAIN)
        is_plain = not (tile or table.get("rotation", 0) % 360 or any(table.get(key) for key in SHAPES))
        kind, classes = class_of(table) or of_tile.get("class", ""), self._tilesets.classes
        own = classes.member_texts(native) | texts_of(native)
        return MapObject(
            layer,
            Box(box.x / wide, box.y / high, box.width / wide, box.height / high),
            type=kind,
            name=str(table.get("name", "")),
            tile=tile,
            properties=classes.default_texts("object", kind) | of_tile | inherited | own,
            id=str(entry.get("id", 0).whole(0)),
            references=references_of(native),
            is_rectangle=is_plain and bool(box.width or box.height),
            native=native,
        )

    def _template(self, path: Field) -> tuple[Table, dict[str, str]]:
        if path.of(str) not in self._templates:
            file = followed(path.value, self._tilesets.folder)
            if not file.is_file():
                _log.warning(
                    "%s: the template %s is missing, so its objects lack its fields.", path.file, path.value
                )
            self._templates[path.value] = self._load_template(file) if file.is_file() else ({}, {})
        return self._templates[path.value]

    def _load_template(self, file: Path) -> tuple[Table, dict[str, str]]:
        classes = self._tilesets.classes
        root = Field(classes.typed(load(file).value), str(file))
        given = root.get("objects").elements(1)[0] if root.has("objects") else root.get("object")
        base = {key: given.value[key] for key in (*_INHERITED, *SHAPES) if key in given.value}
        base = moved_paths(base, file.parent, self._tilesets.folder)
        if gid := given.get("gid", 0).whole(0):
            entries = root.get("tilesets").elements() if root.has("tilesets") else [root.get("tileset")]
            base["gid"] = tile_name(gid, self._tilesets.add(entries, file.parent), root.file)
        return base, classes.member_texts(given.value) | texts_of(given.value)


def object_table(thing: MapObject, found: Map, offset: tuple[float, float]) -> Table:
    """An object on a layer with this offset. It has no id yet, and its `gid` is still a tile's name."""
    tilesets, wide, high = (
        found.shared.get("tilesets", {}),
        found.native["tilewidth"],
        found.native["tileheight"],
    )
    table, known = dict(thing.native), effective(thing.native)
    if thing.tile and thing.tile != known.get("gid"):
        table["gid"] = thing.tile
    if thing.name != known.get("name", ""):
        table["name"] = thing.name
    if thing.type != (class_of(known) or found.properties_of("", thing.tile).get("class", "")):
        table["class" if "class" in table else "type"] = thing.type
    table |= resized(known, thing.tile, tilesets, thing.box.width * wide, thing.box.height * high)
    box = bounds(effective(table), thing.tile, tilesets)
    place = {"x": thing.box.x * wide - box.x - offset[0], "y": thing.box.y * high - box.y - offset[1]}
    for key, value in place.items():
        if abs(table.get(key, math.inf) - value) > 1e-6:
            table[key] = tidy(value)
    return without(table, TEMPLATE)


def detached(table: Table, thing: MapObject) -> Table:
    """An `object_table` that says itself what its template said."""
    base = thing.native[TEMPLATE]
    whole = without(effective(table | {TEMPLATE: base}), "template", TEMPLATE)
    entries = {entry["name"]: entry for each in (base, table) for entry in each.get("properties") or ()}
    return whole | ({"properties": list(entries.values())} if entries else {})
