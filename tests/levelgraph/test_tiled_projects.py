"""What a `.tiled-project` adds to its maps."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from map_round_trips import read, written

import levelgraph
from levelgraph.base.files import write_files
from levelgraph.formats.map_files import unified


def member(name, kind, value, of=None, key="propertyType"):
    return {"name": name, "type": kind, "value": value} | ({key: of} if of else {})


def own(name, kind, value, of=None):
    return member(name, kind, value, of, "propertytype")


def custom(name, uses, *members):
    return {"name": name, "type": "class", "useAs": uses, "members": members}


TYPES = [
    {"name": "Mood", "type": "enum", "values": ["calm", "wild"]},
    custom("Thorn", ["tile", "object"], member("hurts", "bool", True), member("power", "int", 1)),
    custom("Moss", ["tile"], member("soft", "bool", True)),
    custom(
        "Wire",
        ["property"],
        member("to", "object", 0),
        member("delay", "int", 5),
        member("sound", "file", ""),
        member("mood", "string", "calm", "Mood"),
    ),
    custom("Panel", ["property", "object"], member("wire", "class", {"delay": 7}, "Wire")),
    custom("Loop", ["object", "property"], member("again", "class", {}, "Loop"), member("n", "int", 1)),
]
WIRING = [
    own("panel", "class", {"wire": {"to": 2, "delay": 2, "sound": "click.ogg"}}, "Panel"),
    own("more", "list", [{"type": "class", "propertytype": "Wire", "value": {"to": 1}}]),
]


def save(name, document):
    write_files({Path(name): json.dumps(document)})
    return name


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("game/my.tiled-project", {"folders": ["."], "propertyTypes": TYPES})
    tiles = [{"id": 0, "type": "Thorn", "properties": [own("power", "int", 3)]}, {"id": 1, "type": "Moss"}]
    save("game/set.tsj", {"name": "set", "tilewidth": 8, "tileheight": 8, "tilecount": 2, "tiles": tiles})


def level(*objects, **more):
    things = [{"id": number, "x": 0, "y": 8} | each for number, each in enumerate(objects, start=1)]
    layers = [
        {"type": "tilelayer", "name": "Floor", "width": 2, "height": 1, "data": [1, 2]},
        {"type": "objectgroup", "name": "Cast", "objects": things},
    ]
    head = {"orientation": "orthogonal", "width": 2, "height": 1, "tilewidth": 8, "tileheight": 8}
    tilesets = [{"firstgid": 1, "source": "../set.tsj"}]
    return read(save("game/maps/a.tmj", head | {"tilesets": tilesets, "layers": layers} | more))


def test_tiles_and_objects_have_the_defaults_of_their_classes():
    save("game/maps/t.tj", {"object": {"type": "Thorn", "properties": [own("power", "int", 4)]}})
    found = level(
        {"type": "Thorn", "properties": [own("hurts", "bool", False)]},
        {"gid": 1},
        {"template": "t.tj"},
        {"gid": 1, "type": "Statue"},
        {"gid": 2},
    )
    assert found.properties_of("Floor", "set:0") == {"class": "Thorn", "hurts": "true", "power": "3"}
    assert found.properties_of("Floor", "set:1") == {"class": "Moss", "soft": "true"}
    assert [thing.properties for thing in found.objects] == [
        {"class": "Thorn", "hurts": "false", "power": "1"},
        {"class": "Thorn", "hurts": "true", "power": "3"},
        {"class": "Thorn", "hurts": "true", "power": "4"},
        {"class": "Statue", "power": "3"},
        {"class": "Moss"},
    ]


def test_the_members_of_a_class_property_have_names_of_their_own():
    plain, wired, loop = level({"type": "Panel"}, {"properties": WIRING}, {"type": "Loop"}).objects
    assert (plain.properties["wire.delay"], plain.properties["wire.mood"]) == ("7", "calm")
    assert "wire.to" not in plain.properties
    assert (wired.properties["panel.wire.delay"], wired.properties["panel.wire.mood"]) == ("2", "calm")
    assert loop.properties["again.n"] == "1"


def test_defaults_are_not_written_and_a_map_elsewhere_still_has_them():
    back = written(level({"type": "Thorn"}), "out/b.tmj")
    assert "hurts" not in Path("out/b.tmj").read_text()
    assert back.objects[0].properties["hurts"] == back.properties_of("Floor", "set:0")["hurts"] == "true"


@pytest.mark.parametrize("between", ["game/b.tmj", "game/b.tmx"])
def test_a_reference_in_a_class_follows_its_object(between):
    boss = [own("boss", "class", {"to": 2}, "Wire")]
    found = written(level({"properties": WIRING}, {"name": "door"}, properties=boss), between)
    lever, door = found.objects
    assert lever.references == ("2", "1")
    things = replace(door, id="door"), replace(lever, id="9", references=("door", "9"))
    written(replace(found, source="", objects=things), "out/c.tmj")
    root = json.loads(Path("out/c.tmj").read_text())
    door, lever = root["layers"][1]["objects"]
    panel, more = (entry["value"] for entry in lever["properties"])
    assert panel == {"wire": {"to": door["id"], "delay": 2, "sound": "../game/maps/click.ogg"}}
    assert (door["id"], more[0]["value"], root["properties"][0]["value"]) == (10, {"to": 9}, {"to": 0})


def test_a_selector_matches_a_default(caplog):
    level()
    save("game/maps/my.tiled-session", {})
    Path("game/my.tiled-project").rename("game/maps/my.tiled-project")
    Path("game.toml").write_text('view = "top"\ndeadly = [{ property = "hurts=true" }]')
    levelgraph.load_corpus("game/maps", game="game.toml")
    assert not [text for text in caplog.messages if "matches nothing" in text or "skipped" in text]
    Path("game/maps/my.tiled-project").unlink()
    levelgraph.load_corpus("game/maps", game="game.toml")
    assert "matches nothing" in caplog.text


def test_xml_gets_the_types_of_members():
    written(level({"properties": WIRING}, {}), "b.tmx")
    Path("game/my.tiled-project").unlink()
    assert read("b.tmx").objects[0].references == ("2", "1")


def test_a_tileset_is_the_same_without_its_project_and_unknown_classes_are_named(caplog):
    known = level({"properties": WIRING})
    unified([known])
    assert not caplog.messages
    Path("game/my.tiled-project").unlink()
    first, _ = unified([known, level({"properties": WIRING})])
    assert list(first.shared["tilesets"]) == ["set"]
    (notice,) = caplog.messages
    assert "Panel" in notice


@pytest.mark.parametrize("text", ["{", "[]", '{"propertyTypes": [{"type": "class", "members": [{}]}]}'])
def test_a_damaged_project_is_named_once_and_its_maps_are_read(text, caplog):
    Path("game/my.tiled-project").write_text(text)
    assert level().properties_of("Floor", "set:1") == level().tile_properties["set:1"] == {"class": "Moss"}
    (notice,) = caplog.messages
    assert "my.tiled-project" in notice
