"""LDtk projects for games whose tiles are stacks of layers: one thing of each layer in a cell."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import InputError
from levelgraph.formats.editors.maps import Cells, Clue, Map, Table, Template, on_layer, stacked
from levelgraph.formats.ldtk import writing
from levelgraph.formats.ldtk.definitions import defined, int_grid_values, updated
from levelgraph.formats.ldtk.entities import as_object
from levelgraph.formats.ldtk.grids import Piece, axes, folded, unfolded
from levelgraph.formats.ldtk.layers import grid_tiles
from levelgraph.formats.ldtk.levels import EMPTY, as_map
from levelgraph.formats.ldtk.reading import definitions_of, levels_of
from levelgraph.model import maps as whole

_log = logging.getLogger(__name__)

_Thing = tuple[int, int, str, Clue, Table | None]
_GRIDS = ("IntGrid", "Tiles")
_FLIPS = ("", "h", "v", "hv")


def read(path: Path) -> Map:
    root, found = read_json(path, whole=True), Map(path)
    project, levels = definitions_of(root), [level for *_, level in levels_of(root)]
    stamps: dict[str, Table] = {}
    for entry in levels:
        level = _on_finest_grid(entry, project)
        found.reserve(level.width * level.height, entry)
        name = level.name
        while name in found.levels:
            name += "+"
        found.levels[name] = _cells(level, found, stamps)
    blank = levels[0].value | {"__neighbours": [], "externalRelPath": None, "worldX": 0, "worldY": 0}
    blank["layerInstances"] = [updated(layer, EMPTY) for layer in blank["layerInstances"]]
    # A project's commands would run when a new level is saved.
    project |= {"externalLevels": False, "customCommands": [], "worlds": project.get("worlds", [])[:1]}
    found.template = {"project": project, "level": blank, "stamps": stamps}
    return found


def _on_finest_grid(level: Field, project: Table) -> whole.Map:
    layers = [layer.value for layer in level.get("layerInstances").elements()]
    if not (grids := [layer for layer in layers if layer["__type"] in _GRIDS]):
        level.fail("the level has no IntGrid or tile layer", "Draw its terrain on an IntGrid layer.")
    return as_map(level, project, _finest(grids))


def _finest(grids: list[Table]) -> Table:
    """The layer whose grid is the level's: the finest IntGrid, or else the finest layer of tiles."""
    return min(grids, key=lambda layer: (layer["__type"] != "IntGrid", layer["__gridSize"]))


def _cells(level: whole.Map, found: Map, stamps: dict[str, Table]) -> Cells:
    xs, ys = range(level.width), range(level.height)
    things: dict[tuple[int, int], dict[str, str]] = defaultdict(dict)
    for layer in reversed(level.layers):
        name, lost = layer.name, 0
        for x, y, thing, clue, stamp in _things(level, layer):
            fits = clue.is_object or layer.native["layer"]["__gridSize"] == level.native["cell"]
            if not fits or x not in xs or y not in ys or name in things[x, y]:
                lost += 1
                continue
            things[x, y][name], found.clues[name, thing] = thing, clue
            if stamp:
                stamps.setdefault(name, {}).setdefault(thing, stamp)
        if lost:
            message = "%s: left out %d item(s) of %r that share a cell, lie outside or use another grid."
            _log.warning(message, found.path, lost, name)
    return stacked(things, xs, ys)


def _things(level: whole.Map, layer: whole.Layer) -> Iterator[_Thing]:
    own, size = layer.native["layer"], level.native["cell"]
    if own["__type"] == "IntGrid":
        meanings = int_grid_values(defined(level.shared, "layers", own["layerDefUid"]))
        for x, y, value, _ in unfolded(layer, *axes(level, own)):
            entry = meanings.get(value, {})
            yield (
                x,
                y,
                str(value),
                Clue(entry.get("identifier") or f"value {value}", colour=entry.get("color", "")),
                None,
            )
    for tile in grid_tiles(level, layer) if own["__type"] == "Tiles" else ():
        thing = f"{tile['t']}{_FLIPS[tile['f']]}"
        yield tile["px"][0] // size, tile["px"][1] // size, thing, Clue(f"tile {tile['t']}"), tile
    for each in (each for each in level.objects if each.layer == layer.name):
        entity, box, name = dict(each.native), each.box, each.type
        # Its cell holds the middle of its foot.
        x, y = int((box.x + box.width / 2) // 1), int((box.y + box.height - min(box.height, 1) / 2) // 1)
        usual, (width, height) = (
            defined(level.shared, "entities", entity["defUid"]),
            (round(side * size) for side in box[2:]),
        )
        thing = name if (usual["width"], usual["height"]) == (width, height) else f"{name} {width}x{height}"
        clue = Clue(name, " ".join(entity.get("__tags", [])), entity.get("__smartColor", ""), is_object=True)
        yield x, y, thing, clue, entity | {"px": [entity["px"][0] - x * size, entity["px"][1] - y * size]}


def merge(template: Template, other: Template, file: Path) -> None:
    """Take the samples of another project, which must define the same layers and entities."""
    for key in ("layers", "entities"):
        ours, theirs = (
            {(entry["uid"], entry["identifier"]) for entry in one["project"]["defs"][key]}
            for one in (template, other)
        )
        if not theirs <= ours:
            raise InputError(f"this project has other {key} than the first", file=file, fix="Name only one.")
    for layer, stamps in other["stamps"].items():
        template["stamps"][layer] = stamps | template["stamps"].get(layer, {})


def document(cells: Cells, template: Template, name: str) -> Table:
    blank = _blank(template)
    digits = "".join(filter(str.isdigit, name.encode("ascii", "ignore").decode()))
    level = replace(blank, name=f"Level_{digits}", width=len(cells[0]), height=len(cells))
    objects = [
        _placed(level, layer, template["stamps"][layer.name][thing], x, y)
        for layer in level.layers
        if layer.kind == "objects"
        for x, y, thing in on_layer(cells, layer.name)
    ]
    layers = [_filled(level, layer, cells) if layer.kind == "tiles" else layer for layer in level.layers]
    return writing.document([replace(level, layers=tuple(layers), objects=tuple(objects))])


def _blank(template: Template) -> whole.Map:
    """The template's level, as a map of one empty cell."""
    one_cell = {"__cWid": 1, "__cHei": 1, "intGridCsv": [0]}
    layers = [layer | one_cell for layer in template["level"]["layerInstances"]]
    main = _finest([layer for layer in layers if layer["__type"] in _GRIDS])
    size = {
        f"px{side}": max(1, main["__gridSize"] + main.get(f"pxOffset{axis}", 0))
        for side, axis in (("Wid", "X"), ("Hei", "Y"))
    }
    try:
        return as_map(
            Field(template["level"] | size | {"layerInstances": layers}, ""), template["project"], main
        )
    except InputError as error:  # Only the caller knows which file the template is for.
        raise ValueError(error.cause) from None


def _filled(level: whole.Map, layer: whole.Layer, cells: Cells) -> whole.Layer:
    """A thing's place counts in its layer's own grid, however that is shifted."""
    across, down = axes(level, layer.native["layer"])
    pieces = [
        Piece(x, y, int(number := thing.rstrip("hv")), _FLIPS.index(thing.removeprefix(number)))
        for x, y, thing in on_layer(cells, layer.name)
    ]
    return folded(replace(layer, native={"layer": layer.native["layer"]}), pieces, across, down)


def _placed(level: whole.Map, layer: whole.Layer, stamp: Table, x: int, y: int) -> whole.MapObject:
    """A stamp's `px` counts from its cell, and its `__grid` says where its points were seen from."""
    across, down = axes(level, layer.native["layer"])
    step, cell = across.step, across.cell
    places = zip(stamp["px"], stamp["__pivot"], stamp["__grid"], strict=True)
    before = [inside + (index - (inside - (pivot == 1)) // step) * step for inside, pivot, index in places]
    thing = as_object(stamp | {"px": before}, layer.name, "", level.shared, across, down)
    right, below = (
        index + (inside - old) / cell for index, inside, old in zip((x, y), stamp["px"], before, strict=True)
    )
    return replace(thing.moved(right, below), id="", references=())
