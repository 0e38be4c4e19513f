"""The `[editor]` table of a game definition."""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from levelgraph.base.documents import Field
from levelgraph.formats.extensions import MAPS
from levelgraph.model.game import Editor, Stack, Tile


def parse_editor(table: Field, tiles: Mapping[str, Tile]) -> Editor:
    """Read the table. Its folder is made absolute in place, so that a saved model still finds it."""
    table.allow("format", "folder", "wall", "start", "template", "tiles")
    folder = os.path.realpath(Path(table.file).parent / table.get("folder", ".").of(str).replace("\0", ""))
    if table.has("folder"):
        table.value["folder"] = folder
    stacks: dict[str, Stack] = {}
    for char, entry in table.get("tiles").entries():
        if char not in tiles:
            entry.fail(f"{char!r} is not a tile", "Declare it under [tiles], or leave it out.")
        stacks[char] = _stack(entry)
    text = table.get("template", "{}")
    try:
        template = json.loads(text.of(str))
    except (ValueError, RecursionError):
        text.fail("the template is damaged", "Copy it from a new draft by `levelgraph game init`.")
    return Editor(
        extension="." + table.get("format").one_of([extension[1:] for extension in MAPS]),
        folder=folder,
        template=template,
        stacks=stacks,
        wall=table.get("wall").one_of(tiles) if table.has("wall") else None,
        start=_stack(table.get("start", {})),
    )


def _stack(entry: Field) -> Stack:
    things = (
        (layer, str(one.value) if type(one.value) is int else one.of(str)) for layer, one in entry.entries()
    )
    return tuple(sorted(things))
