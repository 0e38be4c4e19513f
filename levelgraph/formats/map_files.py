"""Reading and writing the maps of any editor.

Each editor has a module with `read`, `files`, `unified` and `relocated`.
"""

import importlib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol, cast

from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.extensions import extension_of, split_source
from levelgraph.formats.layout import like_original
from levelgraph.model.maps import Map

_EDITORS = dict.fromkeys((".tmx", ".tmj", ".json", ".world"), "tiled")
_EDITORS |= {".ldtk": "ldtk", ".csv": "number_grid", ".txt": "text_maps"}
_FIX = "Save it again in its editor."


class _Editor(Protocol):
    def read(self, path: Path) -> list[Map]: ...
    def files(self, maps: Sequence[Map], path: Path) -> dict[Path, str | bytes]: ...
    def unified(self, maps: Sequence[Map]) -> list[Map]: ...
    def relocated(self, found: Map, folder: PathLike, /) -> Map: ...


def _editor(extension: str) -> _Editor:
    return cast(_Editor, importlib.import_module(f"levelgraph.formats.{_EDITORS[extension.lower()]}"))


def extensions_of_editor(extension: str) -> tuple[str, ...]:
    """The extensions under which a map that came with this one can be written."""
    return tuple(other for other, editor in _EDITORS.items() if editor == _EDITORS.get(extension.lower()))


def read_maps(source: PathLike) -> list[Map]:
    """The maps in a file. `project.ldtk#Name` and `all.world#Name` give only the one of that name."""
    path, name = split_source(source)
    editor = _editor(extension_of(path, _EDITORS))
    with reporting_damage("the map", path, _FIX):
        maps = editor.read(path)
    names = [found.name for found in maps]
    if name and name not in names:
        raise InputError(f"there is no level named {name!r}", file=path, fix=suggest(name, names))
    return [maps[names.index(name)]] if name else maps


def map_files(maps: Sequence[Map], path: PathLike) -> dict[Path, str | bytes]:
    """The files that hold the maps at `path`, ready for `write_files`. Their paths lead from its folder.

    Only an LDtk project and a Tiled world hold more than one map. A map keeps the layout of its file.
    """
    if not maps:
        raise InputError("there is no map to write", file=path, fix="Give at least one.")
    editor = _common_editor(maps)
    extension = extension_of(path, extensions_of_editor(maps[0].extension))
    if len(maps) > 1 and extension not in (".ldtk", ".world"):
        cause = f"a {extension} file holds one map, and there are {len(maps)}"
        raise InputError(cause, file=path, fix="Write each to a file of its own.")
    with reporting_damage("the map", maps[0].source or path, _FIX):
        files = editor.files([_keeping_comments(found, extension) for found in maps], Path(path))
    for file, original in _originals(maps, list(files)).items():
        if isinstance(text := files[file], str):
            files[file] = like_original(text, file, original)
    return files


def _keeping_comments(found: Map, extension: str) -> Map:
    """The writer would announce the loss of XML comments, which `like_original` puts back."""
    source = Path(found.source)
    if extension in (".tmx", ".world") and source.suffix.lower() == ".tmx" and source.is_file():
        return replace(found, native={**found.native, "$comments": False})
    return found


def _originals(maps: Sequence[Map], files: list[Path]) -> dict[Path, Path]:
    """The file that each of `files` is a new version of. A project or world comes first."""
    main, *others = files
    sources = [split_source(found.source)[0] for found in maps if found.source]
    if main.suffix.lower() == ".world":
        pairs = zip(others, maps, strict=True)
        return {main: main} | {file: Path(found.source) for file, found in pairs if found.source}
    if not sources:
        return {}
    return {main: sources[0]} | {file: sources[0].with_suffix("") / file.name for file in others}


def without_exports(found: Map) -> Map:
    """For a variation of a map, whose exports would write over those of its original."""
    if found.extension.lower() == ".ldtk":
        from levelgraph.formats.ldtk.definitions import updated
        from levelgraph.formats.ldtk.writing import NO_EXPORTS

        return replace(found, shared=updated(found.shared, NO_EXPORTS))
    if not isinstance(settings := found.native.get("editorsettings"), dict):
        return found
    native = {key: value for key, value in found.native.items() if key != "editorsettings"}
    rest = {key: value for key, value in settings.items() if key != "export"}
    return replace(found, native=native | ({"editorsettings": rest} if rest else {}))


def unified(maps: Sequence[Map]) -> list[Map]:
    """The same maps with one `folder`, `shared` and `tile_properties`, so that they can swap parts."""
    if not maps:
        return []
    with reporting_damage("one of the maps", maps[0].folder, _FIX):
        return _common_editor(maps).unified(maps)


def relocated(found: Map, folder: PathLike) -> Map:
    """The same map, with paths that lead from `folder` to where they did."""
    if not found.folder:
        return replace(found, folder=os.path.realpath(folder))
    return _editor(found.extension).relocated(found, folder)


def _common_editor(maps: Sequence[Map]) -> _Editor:
    first = maps[0]
    for found in maps:
        if found.extension.lower() not in extensions_of_editor(first.extension):
            cause = f"this map is not from the same editor as {first.source or first.name}"
            raise InputError(cause, file=found.source or found.name, fix="Name the maps of one editor.")
    return _editor(first.extension)
