"""Map files of any editor: telling them from other files, reading them, and their text."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike, read_text
from levelgraph.formats.editors import ldtk, number_grid, tiled, tiled_template
from levelgraph.formats.editors.maps import Cells, Map, Template, relocated, reporting_damage
from levelgraph.formats.extensions import MAPS, WORLD, split_source
from levelgraph.formats.ldtk.writing import text_of
from levelgraph.formats.number_grid import is_grid
from levelgraph.formats.tiled.documents import document_text
from levelgraph.model.game import Editor

_MODULES = {".tmx": tiled, ".tmj": tiled, ".json": tiled, ".ldtk": ldtk, ".csv": number_grid, WORLD: tiled}


def is_map(source: PathLike) -> bool:
    """Whether a file is an editor's map. Only the content tells one .json from another."""
    path, _ = split_source(source)
    if path.suffix.lower() != ".json":
        return path.suffix.lower() in _MODULES
    try:
        text = read_text(path)
    except InputError:
        return False
    # In a saved model, the quotes of a map's template are escaped.
    return all(re.search(rf'(?<!\\)"{key}"\s*:', text) for key in ("layers", "orientation", "tileheight"))


def holds_map(path: Path) -> bool:
    """Whether a file that was found in a folder is a map. A world only lists others."""
    if path.name.startswith(".") or path.suffix.lower() == WORLD or not path.is_file() or not is_map(path):
        return False
    try:
        return path.suffix.lower() != ".csv" or is_grid(read_text(path))
    except InputError:
        return False


def module_of(extension: str) -> ModuleType:
    return _MODULES[extension.lower()]


def extensions_like(extension: str) -> tuple[str, ...]:
    """The extensions of the same editor."""
    return tuple(other for other in MAPS if module_of(other) is module_of(extension))


def read_map(source: PathLike) -> Map:
    """Read a map. `project.ldtk#Name` keeps only the level of that name."""
    path, name = split_source(source)
    with reporting_damage("the map", path, "Save it again in its editor."):
        found: Map = module_of(path.suffix).read(path)
        for thing, clue in found.clues.items():
            "".join((*thing, *clue[:3])).encode()  # Fails unless all names are text.
    if name and name not in found.levels:
        raise InputError(f"there is no level named {name!r}", file=path, fix=suggest(name, found.levels))
    if name:
        found.levels = {name: found.levels[name]}
    return found


def merged_template(maps: Sequence[Map]) -> Template:
    """One template that can hold the cells of all the maps, with paths from the first one's folder."""
    first = maps[0].path
    for found in maps:
        if module_of(found.path.suffix) is not module_of(first.suffix):
            cause = f"this map is not from the same editor as {os.fspath(first)}"
            raise InputError(cause, file=found.path, fix="Name the maps of one editor.")
    if maps[0].originals:
        with reporting_damage("the map", first, "Save it again in its editor."):
            return tiled_template.template_of([one for found in maps for one in found.originals.values()])
    template: Template = {}
    for found in maps:
        with reporting_damage("the map", found.path, "Save it again in its editor."):
            own = relocated(found.template, found.path.parent, first.parent)
            if template:
                module_of(first.suffix).merge(template, own, found.path)
            template = template or own
    return template


def map_text(cells: Cells, editor: Editor, path: Path) -> str:
    """What the map at `path` holds, with its tilesets' paths leading from there."""
    fix = "Draft the game again with `levelgraph game init`."
    module = module_of(path.suffix)
    with reporting_damage("the game's [editor] table", path, fix):
        document = (tiled_template if module is tiled else module).document(cells, editor.template, path.stem)
        if isinstance(document, str):
            return document
        document = relocated(document, editor.folder, path.parent)
        return document_text(document, path) if module is tiled else text_of(document, document)
