"""A small LDtk project for tests, and changes to its maps."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

ROWS = ("......", "......", "..##..", "######")


def layer(name, kind, uid, grid=8, size=(48, 32), offset=(0, 0), **content):
    empty = {"intGridCsv": [], "autoLayerTiles": [], "gridTiles": [], "entityInstances": []}
    table = {"__identifier": name, "__type": kind, "layerDefUid": uid, "iid": f"layer-{uid}", "levelId": 0}
    table |= {"__gridSize": grid, "__cWid": -(-size[0] // grid), "__cHei": -(-size[1] // grid), "seed": 5}
    table |= {"__pxTotalOffsetX": offset[0], "__pxTotalOffsetY": offset[1], "visible": True}
    return table | {"__tilesetDefUid": 20, "__tilesetRelPath": "art/set.png"} | empty | content


def tile(x, y, number, flips=0, grid=8):
    cell = y * -(-48 // grid) + x
    return {"px": [x * grid, y * grid], "src": [8 * number, 0], "f": flips, "t": number, "d": [cell], "a": 1}


def field(name, kind, value, *texts):
    saved = [{"id": "V_String", "params": [text]} for text in texts]
    return {"__identifier": name, "__type": kind, "__value": value, "defUid": 40, "realEditorValues": saved}


def entity(name, uid, x, y, *fields):
    table = {
        "__identifier": name,
        "defUid": uid,
        "iid": name.lower(),
        "__tags": ["actor"],
        "__pivot": [0.5, 1],
    }
    table |= {"px": [x * 8 + 4, y * 8 + 8], "__grid": [x, y], "__worldX": x * 8 + 104, "__worldY": y * 8 + 8}
    return table | {"width": 8, "height": 8, "__smartColor": "#FF00FF", "fieldInstances": list(fields)}


def rule(uid, pattern, tiles, **more):
    size = round(len(pattern) ** 0.5)
    table = {"uid": uid, "size": size, "pattern": pattern, "tileRectsIds": tiles, "breakOnMatch": True}
    return table | {"invalidated": False} | more


TOPS = rule(31, [0, -1, 0, 0, 1, 0, 0, 0, 0], [[1]])
FILLING = rule(32, [1], [[2]])


def project(rules=(TOPS, FILLING), tiles=None, **group):
    door = {"entityIid": "door", "layerIid": "layer-1", "levelIid": "cave", "worldIid": "world"}
    lever = entity(
        "Lever",
        11,
        1,
        2,
        field("opens", "EntityRef", door, "door"),
        field("path", "Array<Point>", [{"cx": 4, "cy": 1}], "4,1"),
        field("sound", "FilePath", "sounds/click.ogg", "sounds/click.ogg"),
    )
    layers = [
        layer("Cast", "Entities", 1, entityInstances=[lever, entity("Door", 12, 5, 2)]),
        tiles or layer("Props", "Tiles", 2, gridTiles=[tile(0, 0, 3), tile(0, 0, 0, flips=1)]),
        layer("Walls", "IntGrid", 3, intGridCsv=[".#".index(char) for row in ROWS for char in row]),
    ]
    definitions = [
        {"uid": one["layerDefUid"], "identifier": one["__identifier"], "__type": one["__type"], "gridSize": 8}
        for one in layers
    ]
    definitions[2]["intGridValues"] = [{"value": 1, "identifier": "rock", "color": "#102030", "groupUid": 1}]
    definitions[2]["intGridValuesGroups"] = [{"uid": 1, "identifier": "ground"}]
    definitions[2]["autoRuleGroups"] = [{"uid": 30, "rules": list(rules)} | group]
    tileset = {"uid": 20, "identifier": "Set", "relPath": "art/set.png", "tileGridSize": 8, "__cWid": 4}
    tileset["enumTags"] = [{"enumValueId": "Spiky", "tileIds": [3]}]
    entities = [
        {"uid": uid, "identifier": name, "width": 8, "height": 8, "fieldDefs": [], "exportToToc": uid == 12}
        for uid, name in ((11, "Lever"), (12, "Door"))
    ]
    level = {"identifier": "Cave", "iid": "cave", "uid": 0, "pxWid": 48, "pxHei": 32, "__bgColor": "#000040"}
    level |= {"worldX": 100, "worldY": 0, "__neighbours": [], "fieldInstances": [], "layerInstances": layers}
    listed = {"iids": door, "worldX": 144, "worldY": 24, "widPx": 8, "heiPx": 8, "fields": {}}
    return {
        "iid": "project",
        "dummyWorldIid": "world",
        "nextUid": 50,
        "customCommands": [{"command": "make"}],
        "toc": [{"identifier": "Door", "instances": [], "instancesData": [listed]}],
        "defs": {"layers": definitions, "entities": entities, "tilesets": [tileset]},
        "levels": [level],
    }


def saved(path, document):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(json.dumps(document))
    return Path(path)


def widened(level, columns=2):
    """A new map, with copies of its first column on the left. It has been through JSON, as in a grammar."""

    def stored(native):
        return json.loads(json.dumps({key: value for key, value in native.items() if key != "drawn"}))

    def wider(one):
        cells = np.pad(one.cells, ((0, 0), (columns, 0)), "edge") if one.kind == "tiles" else one.cells
        return replace(one, cells=cells, native=stored(one.native))

    known = {thing.id for thing in level.objects}
    objects = [
        replace(
            thing.moved(columns, 0),
            id=f"new {thing.id}",
            references=tuple(f"new {target}" if target in known else "" for target in thing.references),
        )
        for thing in level.objects
    ]
    return replace(
        level,
        name="level-001",
        source="",
        width=level.width + columns,
        layers=tuple(map(wider, level.layers)),
        objects=tuple(objects),
        shared=stored(level.shared),
        native=stored(level.native),
    )
