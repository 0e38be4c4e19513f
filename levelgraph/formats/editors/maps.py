"""What the editors' maps have in common, before a game gives their cells characters."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.base.files import PathLike
from levelgraph.formats.damage import reporting_damage as reporting_damage
from levelgraph.formats.relative_paths import relative_path as relative_path
from levelgraph.model import maps as whole
from levelgraph.model.game import Stack

Cells = list[list[Stack]]
Table = dict[str, Any]
"""An object in an editor's JSON."""
Template = dict[str, Any]
"""A map with its cells taken out, in the editor's JSON. Its entry `stamps` has a sample of each object."""

_PATH_KEYS = {"image", "source", "template", "relPath", "bgRelPath", "externalRelPath", "__tilesetRelPath"}


class Clue(NamedTuple):
    """What a map says of one thing on one layer."""

    name: str
    words: str = ""
    """Its class, tags and properties."""
    colour: str = ""
    is_object: bool = False


@dataclass
class Map:
    """One file of an editor."""

    path: Path
    template: Template = field(default_factory=dict)
    levels: dict[str, Cells] = field(default_factory=dict)
    clues: dict[tuple[str, str], Clue] = field(default_factory=dict)
    size: int = 0
    originals: dict[str, whole.Map] = field(default_factory=dict)
    """The Tiled maps that the levels were made from."""
    earlier: Callable[[], dict[str, Cells]] | None = None
    """The levels without templates, rotation, alignment and offsets, as older games list their tiles."""

    def reserve(self, cells: int, where: Field) -> None:
        """Count cells before they are made or decompressed."""
        self.size += cells
        limits.MAP_CELLS.require(self.size, where.file, where.place)


def stacked(things: dict[tuple[int, int], dict[str, str]], xs: range, ys: range) -> Cells:
    """Rows of cells, from what each layer has at each (x, y)."""
    return [[tuple(sorted(things[x, y].items())) if (x, y) in things else () for x in xs] for y in ys]


def on_layer(cells: Cells, layer: str) -> Iterator[tuple[int, int, str]]:
    for y, row in enumerate(cells):
        for x, stack in enumerate(row):
            yield from ((x, y, thing) for name, thing in stack if name == layer)


def relocated(value: Any, old: PathLike, new: PathLike) -> Any:
    """A copy of a document for the folder `new`, whose paths lead where they did from `old`."""
    if isinstance(value, list):
        return [relocated(item, old, new) for item in value]
    if not isinstance(value, dict):
        return value
    copy = {key: relocated(item, old, new) for key, item in value.items()}
    for key in copy.keys() & (_PATH_KEYS | {"value"} if value.get("type") == "file" else _PATH_KEYS):
        # Tiled names its own resources as `:/name` or `qrc:/name`.
        if isinstance(copy[key], str) and copy[key] and not re.match(r"\w*:", copy[key]):
            copy[key] = relative_path(Path(os.path.realpath(old), copy[key]), new)
    return copy
