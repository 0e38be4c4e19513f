"""Tilesets, and the names of tiles: `tileset:id`, with any flips after a `^`, whatever the global id."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.formats.relative_paths import followed, rebased
from levelgraph.formats.tiled.classes import Classes
from levelgraph.formats.tiled.documents import load, moved_paths
from levelgraph.formats.tiled.properties import texts_of
from levelgraph.formats.tiled.vocabulary import Table, without

FLIPS = {"h": 1 << 31, "v": 1 << 30, "d": 1 << 29, "r": 1 << 28}
ID_BITS = 0x0FFFFFFF
_LOOKS = {"image", "imagewidth", "imageheight", "x", "y", "width", "height", "animation"}
_FILE_KEYS = ("type", "version", "tiledversion", "editorsettings", "$comments", "$outdated")

Firsts = list[tuple[int, str]]
"""Each tileset's first global id and name, in rising order."""


class Tilesets:
    """Those of one map and its templates, with paths from the map's folder."""

    def __init__(self, folder: str, classes: Classes) -> None:
        self.folder, self.classes = folder, classes
        self.tables: dict[str, Table] = {}
        self.tile_properties: dict[str, dict[str, str]] = {}
        self.stated: dict[str, dict[str, str]] = {}
        """The same without the defaults of classes, which an object takes from its own class."""

    def add(self, entries: list[Field], folder: Path) -> Firsts:
        """Take in the tilesets that a file in `folder` lists."""
        entries = sorted(entries, key=lambda entry: entry.get("firstgid").whole(1))
        return [(entry.get("firstgid").whole(), self._add(entry, folder)) for entry in entries]

    def _add(self, entry: Field, folder: Path) -> str:
        if entry.has("source"):
            file = followed(entry.get("source").of(str), folder)
            for name, table in self.tables.items():
                if "source" in table and followed(table["source"], self.folder) == file:
                    return name
            table = self._external(entry, file, folder)
        else:
            table = without(moved_paths(entry.value, folder, self.folder), "firstgid", "source")
        name = re.sub(r"[|^]", "_", Field(table, entry.file).get("name", "").of(str)) or "tileset"
        while name in self.tables:
            name += "+"
        for number, texts in _texts_by_id(table, self.classes).items():
            defaults = self.classes.default_texts("tile", texts.get("class", ""))
            self.stated[f"{name}:{number}"], self.tile_properties[f"{name}:{number}"] = (
                texts,
                defaults | texts,
            )
        self.tables[name] = _lean(table) if table.get("source", "").lower().endswith(".tsx") else table
        return name

    def _external(self, entry: Field, file: Path, folder: Path) -> Table:
        source = entry.value["source"]
        if source.startswith((":/", "qrc:")):  # One that is built into Tiled.
            return {"name": file.stem, "source": source}
        if not file.is_file():
            entry.fail(f"the tileset {source} is missing", "Put it there, or embed it in the map in Tiled.")
        table = without(self.classes.typed(load(file).value), "firstgid", *_FILE_KEYS)
        source = source if str(folder) == self.folder else rebased(source, folder, self.folder)
        moved: Table = moved_paths(table, file.parent, self.folder)
        return moved | {"source": source}


def tile_name(gid: int, firsts: Firsts, file: str) -> str:
    if not gid & ID_BITS:
        return ""
    for first, name in reversed(firsts):
        if (number := (gid & ID_BITS) - first) >= 0:
            flips = "".join(letter for letter, bit in FLIPS.items() if gid & bit)
            return f"{name}:{number}" + f"^{flips}" * bool(flips)
    cause = f"the tile id {gid & ID_BITS} belongs to no tileset"
    raise InputError(cause, file=file, fix="Add its tileset in Tiled.")


def tile_parts(tile: str) -> tuple[str, int, str]:
    """A tile's tileset, id and flips.

    >>> tile_parts("cave:12^hv")
    ('cave', 12, 'hv')
    """
    plain, _, flips = tile.partition("^")
    tileset, _, number = plain.rpartition(":")
    return tileset, int(number), flips


def global_id(tile: str, firsts: Mapping[str, int]) -> int:
    if not tile:
        return 0
    tileset, number, flips = tile_parts(tile)
    return firsts[tileset] + number + sum(FLIPS[letter] for letter in flips)


def counted(tileset: Table) -> Table:
    """Its `columns` and `tilecount`, which old files leave out."""
    margin, spacing = tileset.get("margin", 0), tileset.get("spacing", 0)

    def fitting(side: str) -> int:
        tile, room = tileset.get(f"tile{side}", 1), tileset.get(f"image{side}", 0) - margin + spacing
        # The tiles of an empty collection have no size.
        return int(max(0, room // (tile + spacing))) if tile else 0

    columns, rows = fitting("width"), fitting("height")
    count = columns * rows or len(tileset.get("tiles", ()))
    return {"columns": tileset.get("columns", columns), "tilecount": tileset.get("tilecount", count)}


def id_count(tileset: Table) -> int:
    """How many global ids it takes. A collection of images may have gaps."""
    return int(max([counted(tileset)["tilecount"], *(tile["id"] + 1 for tile in tileset.get("tiles", ()))]))


def _texts_by_id(tileset: Table, classes: Classes) -> dict[int, dict[str, str]]:
    found = {}
    for tile in tileset.get("tiles", ()):
        stated = {"collision-shape": "true"} if (tile.get("objectgroup") or {}).get("objects") else {}
        if tile.get("image"):
            stated["image"] = PurePosixPath(tile["image"].replace("\\", "/")).stem
        if texts := stated | classes.member_texts(tile) | texts_of(tile):
            found[int(tile["id"])] = texts
    return found


def _lean(tileset: Table) -> Table:
    """A .tsx file is never embedded, so only what places and draws its tiles is needed."""
    tiles = [
        {key: value for key, value in tile.items() if key in _LOOKS or key == "id"}
        for tile in tileset.get("tiles", ())
        if tile.keys() & _LOOKS
    ]
    return without(tileset, "wangsets", "terrains", "properties") | counted(tileset) | {"tiles": tiles}
