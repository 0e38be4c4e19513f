"""Worlds: files that list maps and say where each lies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.documents import Field, format_json, read_json
from levelgraph.base.files import natural_order
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.relative_paths import followed
from levelgraph.formats.tiled.documents import moved_paths
from levelgraph.formats.tiled.patterns import compiled, coordinate
from levelgraph.formats.tiled.reading import read_map
from levelgraph.formats.tiled.vocabulary import SAVE_AGAIN, Table, without
from levelgraph.formats.tiled.writing import map_text
from levelgraph.model.maps import Map


def read_world(path: Path) -> list[Map]:
    root = read_json(path, whole=True)
    maps: dict[str, Map] = {}
    seen: set[Path] = set()
    size = 0
    for entry in _entries(root, path.parent):
        file = followed(entry.get("fileName").of(str), path.parent)
        if file in seen:
            continue
        seen.add(file)
        if not file.is_file():
            entry.fail(
                f"the map {entry.value['fileName']} is missing", "Put it there, or take it out of the world."
            )
        with reporting_damage("the map", file, SAVE_AGAIN):
            found = read_map(file)
        limits.CORPUS_TILES.require(size := size + sum(layer.cells.size for layer in found.layers), path)
        name = found.name
        while name in maps:
            name += "+"
        settings = moved_paths(without(root.value, "maps", "patterns"), path.parent, found.folder)
        world = {"place": without(entry.value, "fileName"), "settings": settings}
        maps[name] = replace(found, name=name, native={**found.native, "$world": world})
    if not maps:
        root.fail("the world has no map", "Add one in Tiled.")
    return list(maps.values())


def _entries(root: Field, folder: Path) -> Iterator[Field]:
    for listed in root.get("maps", []).elements():
        for key in ("x", "y", "width", "height"):
            listed.get(key, 0).number()
        yield listed
    for pattern in root.get("patterns", []).elements():
        expression = compiled(pattern.get("regexp"))
        for name in sorted((file.name for file in folder.iterdir() if file.is_file()), key=natural_order):
            if match := expression.search(name):
                entry: Table = {"fileName": name}
                for group, axis in enumerate("XY", start=1):
                    step = pattern.get(f"multiplier{axis}", 1).whole()
                    start = pattern.get(f"offset{axis}", 0).whole()
                    entry[axis.lower()] = coordinate(match[group]) * step + start
                yield Field(entry, root.file, pattern.place)


def world_files(maps: Sequence[Map], path: Path) -> dict[Path, str | bytes]:
    """The world, and its maps in a folder of its name. A map that had no place goes on the right."""
    files: dict[Path, str | bytes] = {}
    entries, right = [], 0
    for found in maps:
        name = re.sub(r'[/\\:*?"<>|\0]', "_", found.name)
        while (file := path.parent / path.stem / f"{name}{found.extension}") in files:
            name += "+"
        files[file] = map_text(found, file)
        size = {side: getattr(found, side) * found.native[f"tile{side}"] for side in ("width", "height")}
        place = found.native.get("$world", {}).get("place", {}) if found.source else {}
        entries.append({"fileName": f"{path.stem}/{file.name}", "x": right, "y": 0} | size | place)
        right = max(right, entries[-1]["x"] + entries[-1]["width"])
    settings = moved_paths(maps[0].native.get("$world", {}).get("settings", {}), maps[0].folder, path.parent)
    return {path: format_json({"maps": entries, "type": "world"} | settings)} | files
