"""LDtk projects: IntGrid values, entities and tiles placed by hand. Auto-layers follow from those."""

import copy
import hashlib
import logging
import uuid
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from levelgraph.documents import Field, read_json
from levelgraph.errors import InputError
from levelgraph.formats.editors.ldtk_rules import draw_auto_layers
from levelgraph.formats.editors.maps import Cells, Clue, Map, Table, Template, on_layer, stacked

_log = logging.getLogger(__name__)

_Thing = tuple[int, int, str, Clue, Table | None]
_EMPTY: Table = {"intGridCsv": [], "autoLayerTiles": [], "gridTiles": [], "entityInstances": []}


def read(path: Path) -> Map:
    root, found = read_json(path), Map(path)
    if not isinstance(root.value, dict) or not root.has("defs"):
        root.fail("this is not an LDtk project", "Name the project's .ldtk file.")
    worlds = root.get("worlds", []).elements()
    levels = [_whole(level, path) for world in (root, *worlds) for level in world.get("levels").elements()]
    if not levels:
        root.fail("the project has no level", "Add one in LDtk.")
    stamps: dict[str, Table] = {}
    for level in levels:
        name = level.get("identifier").of(str)
        while name in found.levels:
            name += "+"
        found.levels[name] = _cells(level, root.value["defs"], found, stamps)
    blank = levels[0].value | {"__neighbours": [], "externalRelPath": None, "worldX": 0, "worldY": 0}
    blank["layerInstances"] = [layer | _EMPTY for layer in blank["layerInstances"]]
    # A project's commands would run when a new level is saved.
    project = root.value | {"levels": [], "externalLevels": False, "toc": [], "customCommands": []}
    project["worlds"] = [world.value | {"levels": []} for world in worlds[:1]]
    found.template = {"project": project, "level": blank, "stamps": stamps}
    return found


def _whole(level: Field, project: Path) -> Field:
    if level.has("layerInstances"):
        return level
    name = level.get("externalRelPath").of(str)
    if not (project.parent / name).is_file():
        level.fail(f"the level file {name} is missing", "Keep the project's folder of levels beside it.")
    return read_json(project.parent / name)


def _terrain(layers: list[Table]) -> Table | None:
    """The layer whose grid is the level's: the finest IntGrid, or else the finest layer of tiles."""
    grids = [layer for layer in layers if layer["__type"] in ("IntGrid", "Tiles")]
    return min(grids, key=lambda layer: (layer["__type"] != "IntGrid", layer["__gridSize"]), default=None)


def _cells(level: Field, defs: Table, found: Map, stamps: dict[str, Table]) -> Cells:
    layers = level.get("layerInstances").elements()
    terrain = _terrain([layer.value for layer in layers])
    if terrain is None:
        level.fail("the level has no IntGrid or tile layer", "Draw its terrain on an IntGrid layer.")
    grid = Field(terrain, level.file, level.place)
    xs, ys = range(grid.get("__cWid").whole(1)), range(grid.get("__cHei").whole(1))
    found.reserve(len(xs) * len(ys), level)
    things: dict[tuple[int, int], dict[str, str]] = defaultdict(dict)
    for layer in layers:
        name, lost = layer.get("__identifier").of(str), 0
        for x, y, thing, clue, stamp in _things(layer, terrain, defs):
            fits = clue.is_object or layer.value["__gridSize"] == terrain["__gridSize"]
            if not fits or x not in xs or y not in ys or name in things[x, y]:
                lost += 1
                continue
            things[x, y][name], found.clues[name, thing] = thing, clue
            if stamp:
                stamps.setdefault(name, {}).setdefault(thing, stamp)
        if lost:
            message = "%s: left out %d item(s) of %r that share a cell, lie outside or use another grid."
            _log.warning(message, level.file, lost, name)
    return stacked(things, xs, ys)


def _things(field: Field, terrain: Table, defs: Table) -> Iterator[_Thing]:
    layer, size = field.value, terrain["__gridSize"]
    if layer["__type"] == "IntGrid":
        values, width = field.get("intGridCsv"), field.get("__cWid").whole(1)
        definition = {entry["uid"]: entry for entry in defs["layers"]}[layer["layerDefUid"]]
        meanings = {entry["value"]: entry for entry in definition["intGridValues"]}
        for at, cell in enumerate(values.elements(width * field.get("__cHei").whole(1))):
            if value := cell.whole(0):
                entry = meanings.get(value, {})
                clue = Clue(entry.get("identifier") or f"value {value}", colour=entry.get("color", ""))
                yield at % width, at // width, str(value), clue, None
    for tile in layer.get("gridTiles", []):
        thing = f"{tile['t']}{('', 'h', 'v', 'hv')[tile['f']]}"
        yield tile["px"][0] // size, tile["px"][1] // size, thing, Clue(f"tile {tile['t']}"), tile
    usual = {entry["uid"]: (entry["width"], entry["height"]) for entry in defs["entities"]}
    shift = [layer[key] - terrain[key] for key in ("__pxTotalOffsetX", "__pxTotalOffsetY")]
    for entity in layer.get("entityInstances", []):
        name, width, height = entity["__identifier"], entity["width"], entity["height"]
        (left, top), (across, down) = entity["px"], entity["__pivot"]
        # Its cell holds the middle of its foot.
        x = int((left + shift[0] + (0.5 - across) * width) // size)
        y = int((top + shift[1] + (1 - down) * height - min(height, size) / 2) // size)
        thing = name if usual[entity["defUid"]] == (width, height) else f"{name} {width}x{height}"
        clue = Clue(name, " ".join(entity.get("__tags", [])), entity.get("__smartColor", ""), is_object=True)
        yield x, y, thing, clue, entity | {"px": [left - x * size, top - y * size]}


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
    project: Table = copy.deepcopy(template["project"])
    level = copy.deepcopy(template["level"])
    # The same level always gets the same ids, and another level others.
    seed = hashlib.sha256(repr((name, cells)).encode()).hexdigest()

    def iid(*parts: object) -> str:
        return str(uuid.uuid5(uuid.NAMESPACE_OID, repr((seed, parts))))

    terrain = _terrain(level["layerInstances"])
    assert terrain
    size = terrain["__gridSize"]
    level |= {
        "pxWid": len(cells[0]) * size,
        "pxHei": len(cells) * size,
        "iid": iid(),
        "useAutoIdentifier": False,
    }
    level["identifier"] = "Level_" + "".join(filter(str.isdigit, name.encode("ascii", "ignore").decode()))
    level["identifier"] = level["identifier"].rstrip("_")
    level["fieldInstances"] = [_moved(entry, (0, 0), terrain) for entry in level["fieldInstances"]]
    for layer in level["layerInstances"]:
        title, own = layer["__identifier"], layer["__gridSize"]
        width, height = -(-level["pxWid"] // own), -(-level["pxHei"] // own)
        layer |= copy.deepcopy(_EMPTY) | {"__cWid": width, "__cHei": height, "iid": iid(title)}
        if layer["__type"] == "IntGrid":
            layer["intGridCsv"] = [0] * (width * height)
        for x, y, thing in on_layer(cells, title):
            if layer["__type"] == "IntGrid":
                layer["intGridCsv"][y * width + x] = int(thing)
                continue
            stamp = template["stamps"][title][thing]
            if layer["__type"] == "Tiles":
                layer["gridTiles"].append(stamp | {"px": [x * size, y * size], "d": [y * width + x]})
            else:
                entity = _placed(stamp, x * size, y * size, layer)
                layer["entityInstances"].append(entity | {"iid": iid(title, x, y)})
    draw_auto_layers(level, project["defs"])
    (project["worlds"] or [project])[0]["levels"] = [level]
    return project | {"iid": iid("project", 0)}


def _placed(stamp: Table, left: int, top: int, layer: Table) -> Table:
    px, size = [stamp["px"][0] + left, stamp["px"][1] + top], layer["__gridSize"]
    cell = [int((at - pivot * size) / size + 0.5) for at, pivot in zip(px, stamp["__pivot"], strict=True)]
    shift = (cell[0] - stamp["__grid"][0], cell[1] - stamp["__grid"][1])
    fields = [_moved(entry, shift, layer) for entry in stamp["fieldInstances"]]
    world = {
        key: at for key, at in zip(("__worldX", "__worldY"), px, strict=True) if stamp.get(key) is not None
    }
    return stamp | {"px": px, "__grid": cell, "fieldInstances": fields} | world


def _moved(entry: Table, shift: tuple[int, int], layer: Table) -> Table:
    """A field whose points move with their entity. References are cleared: their targets are gone."""
    kind, is_list = entry["__type"], isinstance(entry["__value"], list)
    if kind in ("EntityRef", "Array<EntityRef>"):
        return entry | {"__value": [] if is_list else None, "realEditorValues": []}
    if kind not in ("Point", "Array<Point>") or not entry["__value"]:
        return entry
    points = [
        {
            "cx": min(max(point["cx"] + shift[0], 0), layer["__cWid"] - 1),
            "cy": min(max(point["cy"] + shift[1], 0), layer["__cHei"] - 1),
        }
        for point in filter(None, entry["__value"] if is_list else [entry["__value"]])
    ]
    saved = [{"id": "V_String", "params": ["{cx},{cy}".format_map(point)]} for point in points]
    return entry | {"__value": points if is_list else points[0], "realEditorValues": saved}
