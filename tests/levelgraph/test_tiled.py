import json
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from map_round_trips import read, written
from PIL import Image

import levelgraph
from levelgraph import InputError
from levelgraph.base.files import write_files
from levelgraph.formats.editors.files import read_map
from levelgraph.formats.map_files import map_files, read_maps, relocated, unified
from levelgraph.model.maps import Box, text_map

ROCK = """<tileset firstgid="1" name="rock" tilewidth="8" tileheight="8" tilecount="4" columns="4">
 <image source="rock.png" width="32" height="8"/>
 <tile id="1"><objectgroup><object id="1" x="0" y="0" width="8" height="8"/></objectgroup></tile>
 <tile id="2" type="thorn"><properties><property name="hurts" type="int" value="2"/></properties></tile>
</tileset>"""
FLOOR = """<layer id="1" name="Floor" width="4" height="3">
 <data encoding="csv">0,0,0,0,0,0,0,0,1,2,1,4</data></layer>"""
CRATE = """<template><tileset firstgid="7" source="../rock.tsx"/>
<object name="box" gid="9" width="16" height="8"><properties>
 <property name="sound" type="file" value="thud.ogg"/><property name="mass" type="int" value="3"/>
</properties></object></template>"""
ODD = """<editorsettings><export target="game/a.lua" format="lua"/></editorsettings>
<properties><property name="boss" type="object" value="5"/></properties>
<tileset firstgid="1" source="rock.tsx"/>
<tileset firstgid="20" name="spare" tilewidth="8" tileheight="8" tilecount="1" columns="0">
 <tile id="3"><image source="art/old oak.png" width="8" height="8"/></tile>
</tileset>
<imagelayer id="7" name="Sky" offsetx="3"><image source="rock.png" trans="ff00ff"/></imagelayer>
<group id="8" name="Near" offsetx="8" opacity="0.5">
 <layer id="1" name="Floor" width="4" height="3" type="wall" depth="007"><data encoding="csv">
  0,0,0,0,0,2147483651,0,0,1,2,1,4</data></layer>
 <group id="9" name="Empty"/>
 <objectgroup id="2" name="Floor">
  <object id="4" template="kinds/crate.tx" x="0.1234567891" y="16">
   <properties><property name="mass" type="int" value="9"/></properties></object>
  <object id="5" name="lever" x="8" y="0" width="8" height="8" rotation="30">
   <properties>
    <property name="note" value="two&#10;lines &lt;"/>
    <property name="wiring" type="class" propertytype="Wire"><properties>
     <property name="to" type="object" value="4"/><property name="click" type="file" value="a.ogg"/>
    </properties></property>
    <property name="more" type="list"><item value="rope"/><item type="object" value="6"/></property>
   </properties><capsule/><script lang="lua">pull()</script></object>
  <object id="6" x="8" y="8"><polygon points="0,0 8,-4 -8,4.5"/></object>
 </objectgroup>
</group>"""


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    colours = np.random.default_rng(0).integers(0, 256, (8, 32, 3), np.uint8)
    Image.fromarray(colours).save("rock.png")
    save("rock.tsx", ROCK.replace(' firstgid="1"', ""))
    save("kinds/crate.tx", CRATE)


def save(name, text):
    write_files({Path(name): text})
    return name


def tmx(body, name="a.tmx", more=""):
    size = 'width="4" height="3" tilewidth="8" tileheight="8"'
    head = f'version="1.10" tiledversion="1.10.2" orientation="orthogonal" renderorder="right-down" {size}'
    return save(
        name, f'<map {head} nextlayerid="10" nextobjectid="30" {more or "infinite=" + repr("0")}>{body}</map>'
    )


def with_objects(objects, tileset=ROCK, more="", name="a.tmx"):
    return tmx(f'{tileset}{FLOOR}<objectgroup id="2" name="Cast" {more}>{objects}</objectgroup>', name)


def facts(found):
    layers = [(layer.name, layer.kind, layer.visible, layer.rows()) for layer in found.layers]
    objects = [(o.layer, o.box, o.type, o.name, o.tile, o.id, o.is_rectangle) for o in found.objects]
    return found.width, found.height, layers, objects


def elements(name):
    """Each element's tag, text and attributes, with paths resolved."""
    for each in ElementTree.parse(name).iter():
        paths = {"source", "template", "target", *(["value"] if each.get("type") == "file" else [])}
        resolved = {
            key: os.path.normpath(Path(name).parent / each.get(key)) for key in paths & {*each.attrib}
        }
        yield each.tag, "".join((each.text or "").split()), each.attrib | resolved


@pytest.mark.parametrize(
    ("attributes", "inside", "box"),
    [
        ('x="8" y="4" width="16" height="8"', "", (1, 0.5, 2, 1)),
        ('x="8" y="16" width="16" height="8" rotation="90"', "", (0, 2, 1, 2)),
        ('x="8" y="16" gid="3"', "", (1, 1, 1, 1)),
        ('x="16" y="8" gid="3" width="8" height="8" rotation="180"', "", (1, 1, 1, 1)),
        ('x="8" y="8"', "<point/>", (1, 1, 0, 0)),
        ('x="8" y="8"', '<polyline points="0,0 -8,4 8,0"/>', (0, 1, 2, 0.5)),
        ('x="8" y="16" template="kinds/crate.tx"', "", (1, 1, 2, 1)),
    ],
)
def test_an_objects_box_is_where_it_shows_and_can_be_changed(attributes, inside, box):
    tileset = '<tileset firstgid="1" source="rock.tsx"/>'
    found = read(with_objects(f'<object id="1" {attributes}>{inside}</object>', tileset))
    (thing,) = found.objects
    assert (thing.box, thing.is_rectangle) == (box, box == (1, 0.5, 2, 1))
    other = Box(0.25, 1, 3 * box[2], 2 * box[3])
    assert written(replace(found, objects=(replace(thing, box=other),)), "b.tmx").objects[0].box == other


@pytest.mark.parametrize(
    ("anchor", "corner"), [("topleft", (2, 2)), ("center", (1.5, 1.5)), ("right", (1, 1.5))]
)
def test_a_tile_object_follows_its_tilesets_alignment_and_its_layers_offset(anchor, corner):
    tileset = ROCK.replace("columns", f'objectalignment="{anchor}" columns')
    name = with_objects('<object id="1" gid="3" x="8" y="24"/>', tileset, 'offsetx="8" offsety="-8"')
    assert read(name).objects[0].box == (*corner, 1, 1)


def test_what_a_map_says_of_its_parts():
    found = read(tmx(ODD))
    crate, lever, _ = found.objects
    assert [layer.name for layer in found.layers] == ["Sky", "Floor", "Empty", "Floor+"]
    assert found.layers[1].rows()[1:] == [["", "", "rock:2^h", ""], ["", "rock:0", "rock:1", "rock:0"]]
    assert (crate.type, crate.name, crate.tile) == ("thorn", "box", "rock:2")
    assert crate.properties == {"class": "thorn", "hurts": "2", "mass": "9", "sound": "thud.ogg"}
    assert lever.references == ("4", "6")
    assert found.tile_properties["rock:1"] == {"collision-shape": "true"}
    assert found.tile_properties["spare:3"] == {"image": "old oak"}


def test_xml_comes_back_element_for_element(run):
    result = run("convert", tmx(ODD), "out/deep/b.tmx")
    assert (result.exit_code, result.stderr) == (0, "")
    assert list(elements("out/deep/b.tmx")) == list(elements("a.tmx"))


def test_json_keeps_what_it_can_and_names_the_rest(run):
    result = run("convert", tmx(ODD + "<!-- mind the gap -->"), "out/b.tmj")
    assert all(word in result.stderr for word in ("script", "attribute type", "comments", "crate.tx"))
    assert facts(read("out/b.tmj")) == facts(read("a.tmx"))
    crate, lever, _ = json.loads(Path("out/b.tmj").read_text())["layers"][1]["layers"][2]["objects"]
    assert [entry["value"] for entry in crate["properties"]] == ["../kinds/thud.ogg", 9]
    assert lever["capsule"] is True
    assert [entry["value"] for entry in lever["properties"][1:]] == [
        {"to": 4, "click": "../a.ogg"},
        [{"type": "string", "value": "rope"}, {"type": "object", "value": 6}],
    ]
    assert facts(written(read("out/b.tmj"), "c.tmx")) == facts(read("a.tmx"))


@pytest.mark.parametrize("compression", ["", "zlib", "gzip", "zstd"])
def test_layers_are_packed_as_they_were(compression):
    found = read(tmx(ROCK + FLOOR))
    packing = {"encoding": "base64", "compression": compression}
    layer = replace(found.layers[0], native=found.layers[0].native | packing)
    back = written(written(replace(found, layers=(layer,)), "b.tmx"), "c.tmj")
    assert facts(back) == facts(found)
    assert packing.items() < json.loads(Path("c.tmj").read_text())["layers"][0].items()


def infinite(x, y):
    chunk = f'<chunk x="{x}" y="{y}" width="2" height="1">1,2</chunk>'
    layers = f'<layer id="1" name="Floor" offsetx="8"><data encoding="csv">{chunk}</data></layer>'
    layers += '<layer id="2" name="Bare"><data encoding="csv"/></layer>'
    hero = f'<objectgroup id="3" name="Cast"><object id="1" x="{8 * x + 8}" y="{8 * y - 8}"/></objectgroup>'
    return read(tmx(ROCK + layers + hero, more='infinite="1"'))


@pytest.mark.parametrize(("corner", "size", "hero"), [((0, 2), (4, 3), (1, 1)), ((-18, -5), (2, 2), (0, 0))])
@pytest.mark.parametrize("name", ["b.tmx", "b.tmj"])
def test_an_infinite_map_keeps_its_sky_and_its_objects(corner, size, hero, name):
    found = infinite(*corner)
    assert ((found.width, found.height), found.objects[0].box[:2]) == (size, hero)
    assert found.layers[0].rows()[hero[1] + 1][hero[0]] == "rock:0"
    back = written(found, name)
    assert (facts(back), back.native["$extent"]) == (facts(found), found.native["$extent"])


def widened(found, **changes):
    layers = [
        replace(layer, cells=np.tile(layer.cells, 2)) if layer.kind == "tiles" else layer
        for layer in found.layers
    ]
    return replace(found, width=2 * found.width, layers=tuple(layers), source="", **changes)


def test_a_resized_infinite_map_is_finite():
    new = widened(infinite(-18, -5))
    back = written(new, "b.tmx")
    assert (facts(back), back.native["infinite"]) == (facts(new), False)


def test_a_new_map_is_valid_and_carries_nothing_stale():
    found = read(tmx(ODD))
    crate, lever, shape = found.objects
    objects = (
        replace(lever.moved(2, 1), id="lever", references=("crate", "gone")),
        replace(crate, id="crate", layer="Loot"),
        replace(lever, id="1", references=()),
        replace(shape, id="1"),
    )
    new = widened(found, objects=objects)
    new = replace(new, layers=(*new.layers, new.layers[0], replace(new.layers[1], name="Roof")))
    back = written(new, "out/b.tmx")
    moved, cleared, _, loot = back.objects
    assert (moved.references, cleared.references, loot.layer) == ((loot.id,), (), "Loot")
    assert (*moved.box, *loot.box) == pytest.approx((*objects[0].box, *crate.box), abs=1e-6)
    assert [layer.rows() for layer in back.tile_layers] == [layer.rows() for layer in new.tile_layers]
    root = ElementTree.parse("out/b.tmx").getroot()
    tags = {"nextobjectid": ["object"], "nextlayerid": ["layer", "objectgroup", "imagelayer", "group"]}
    for counter, names in tags.items():
        ids = [int(each.get("id")) for name in names for each in root.iter(name)]
        assert (len(set(ids)), max(ids) + 1) == (len(ids), int(root.get(counter)))
    tilesets = [(each.get("firstgid"), each.get("source")) for each in root.iter("tileset")]
    assert tilesets == [("1", "../rock.tsx"), ("20", None)]
    assert (root.find("editorsettings"), root.find("properties/property").get("value")) == (None, "0")


def test_a_map_survives_being_stored_as_json_elsewhere():
    def stored(part):
        return replace(part, native=json.loads(json.dumps(part.native)))

    found = relocated(read(tmx(ODD)), "models/deep")
    copy = replace(
        stored(found), layers=tuple(map(stored, found.layers)), objects=tuple(map(stored, found.objects))
    )
    assert str(Path.cwd()) not in json.dumps([copy.shared, copy.native])
    written(copy, "out/b.tmx")
    assert list(elements("out/b.tmx")) == list(elements("a.tmx"))


@pytest.mark.parametrize(
    ("tileset", "names"),
    [
        (ROCK.replace("rock.png", "../gone/rock.png"), ["rock"]),
        (ROCK.replace("rock.png", "copy.png"), ["rock"]),
        ('<tileset firstgid="1" source="../rock.tsx"/>', ["rock"]),
        (ROCK.replace("rock.png", "../rock.png").replace('tilecount="4"', 'tilecount="8"'), ["rock"]),
        (ROCK, ["rock", "rock+"]),
        (ROCK.replace("rock.png", "../rock.png").replace("thorn", "moss"), ["rock", "rock+"]),
    ],
)
def test_tilesets_of_one_name_are_one_unless_they_differ(tileset, names):
    other = with_objects('<object id="1" gid="3" x="0" y="8"/>', tileset, name="b/b.tmx")
    shutil.copy("rock.png", "b/copy.png")
    Image.new("RGB", (32, 8)).save("b/rock.png")
    first, second = unified([read(tmx(ROCK + FLOOR)), read(other)])
    assert list(first.shared["tilesets"]) == names
    assert (first.shared is second.shared, first.tile_properties is second.tile_properties) == (True, True)
    mixed = written(replace(first, objects=second.objects, source=""), "c.tmx")
    assert (mixed.objects[0].tile, mixed.objects[0].type) == (f"{names[-1]}:2", second.objects[0].type)
    assert all(Path(each["image"]).is_file() for each in mixed.shared["tilesets"].values())


def loose(name, first, count=2):
    size = 8 if count else 0
    sizes = f'tilewidth="{size}" tileheight="{size}" tilecount="{count}" columns="0"'
    return f'<tileset firstgid="{first}" name="{name}" {sizes}/>'


def listed(found):
    return [(entry["name"], entry["firstgid"]) for entry in found.native["tilesets"]]


@pytest.mark.parametrize("name", ["b.tmx", "b.tmj"])
@pytest.mark.parametrize("is_new", [False, True])
def test_unused_and_empty_tilesets_keep_their_places(name, is_new):
    rock = ROCK.replace('firstgid="1"', 'firstgid="3"')
    floor = FLOOR.replace("1,2,1,4", "3,4,3,6")
    found = read(tmx(loose("unused", 1) + loose("empty", 3, 0) + rock + loose("last", 40) + floor))
    back = written(widened(found) if is_new else found, name)
    assert listed(back) == [("unused", 1), ("empty", 3), ("rock", 3), ("last", 40)]
    assert back.layers[0].rows()[2][:2] == ["rock:0", "rock:1"]
    assert levelgraph.load_corpus(name)[0].height == 3


def test_a_new_map_has_the_tilesets_of_all_inputs_where_they_were():
    one = read(tmx(ROCK + loose("far", 30) + FLOOR))
    other = read(tmx(ROCK + loose("between", 10) + loose("rival", 31) + FLOOR, "b.tmx"))
    first, _ = unified([one, other])
    assert listed(written(first, "c.tmx")) == listed(one)
    new = written(widened(first), "d.tmx")
    assert listed(new) == [("rock", 1), ("between", 10), ("far", 30), ("rival", 32)]
    assert "$" not in Path("d.tmx").read_text()


@pytest.mark.parametrize(
    "pattern",
    [
        r"room_(?<x>-?\d+)_(?<y>\d+)\.tmx",
        r"room_(?'x'-?[[:digit:]]+)_(\d+)\Q.tmx\E\z",
        r"\(?<?room(?<!x)_(?<=_)(-?\d+)_(?P<y>\d+)",
    ],
)
def test_a_worlds_pattern_is_read_as_tiled_reads_it(pattern):
    tmx(ROCK + FLOOR, "room_-1_2.tmx")
    found = read(save("all.world", json.dumps({"patterns": [{"regexp": pattern, "multiplierX": 32}]})))
    assert found.native["$world"]["place"] == {"x": -32, "y": 2}


@pytest.mark.parametrize(("pattern", "cause"), [(r"room_(\d+)", "needs 2"), ("room_(", "cannot be read")])
def test_a_wrong_pattern_is_named(pattern, cause):
    with pytest.raises(InputError, match=rf"regexp.*{cause}"):
        read(save("all.world", json.dumps({"patterns": [{"regexp": pattern}]})))


@pytest.mark.parametrize(
    ("world", "place"),
    [
        ({"maps": [{"fileName": "a_1_2.tmx", "x": None}]}, r"maps\[0\].x"),
        ({"patterns": [{"regexp": r"(\d)_(\d)", "multiplierX": "32"}]}, "multiplierX"),
    ],
)
def test_a_place_in_a_world_must_be_a_number(world, place):
    tmx(ROCK + FLOOR, "a_1_2.tmx")
    with pytest.raises(InputError, match=f"{place}: expected a number"):
        read(save("all.world", json.dumps(world)))


def test_a_world_is_its_maps(run):
    for name in ("room_1_2.tmx", "far/hall.tmx"):
        tmx(ROCK + FLOOR, name)
    pattern = {"regexp": r"room_(\d+)_(\d+)\.tmx", "multiplierX": 32, "multiplierY": 24, "offsetY": -1}
    save(
        "all.world",
        json.dumps({"maps": [{"fileName": "far/hall.tmx", "x": -5, "y": 7}], "patterns": [pattern]}),
    )
    assert read("all.world#hall").source == str(Path("far/hall.tmx"))
    assert run("convert", "all.world", "out/new.world").exit_code == 0
    entries = json.loads(Path("out/new.world").read_text())["maps"]
    assert [(entry["x"], entry["y"]) for entry in entries] == [(-5, 7), (32, 47)]
    assert list(map(facts, read_maps("out/new.world"))) == list(map(facts, read_maps("all.world")))
    assert "would overwrite" in run("convert", "all.world", "far.world").stderr
    assert "first of 2" in run("convert", "all.world", "one.tmx").stderr
    assert list(read_map("all.world").levels) == ["hall", "room_1_2"]


def test_whole_numbers_may_have_a_point():
    found = read(tmx(ODD))
    text = map_files([found], "a.tmj")[Path("a.tmj")]
    back = written(read(save("a.tmj", json.dumps(json.loads(text, parse_int=float)))), "b.tmx")
    assert (facts(back), back.objects[1].references) == (facts(found), ("6",))


def test_json_from_before_1_2_has_its_properties():
    tileset = {
        "firstgid": 1,
        "name": "t",
        "tileproperties": {"0": {"hard": True}},
        "tiles": {"0": {"type": "ice"}},
    }
    objects = [{"x": 0, "y": 0, "properties": {"to": "b.json"}, "propertytypes": {"to": "file"}}]
    root = {"orientation": "orthogonal", "width": 1, "height": 1, "tilewidth": 8, "tileheight": 8}
    root |= {"tilesets": [tileset], "layers": [{"type": "objectgroup", "objects": objects}]}
    back = written(read(save("a.json", json.dumps(root))), "out/a.json")
    assert back.tile_properties == {"t:0": {"hard": "true", "class": "ice"}}
    assert (back.objects[0].properties, back.objects[0].id) == ({"to": "../b.json"}, "1")


@pytest.mark.parametrize(("name", "text"), [("a.csv", "-1;0\n7;7\n"), ("a.txt", "-S\n##\n")])
def test_grids_and_text_come_back(name, text):
    assert map_files(unified(read_maps(save(name, text))), f"out/{name}") == {Path("out", name): text}


def test_what_cannot_be_written_or_joined_is_refused():
    found = read(tmx(ROCK + FLOOR))
    with pytest.raises(InputError, match="not from the same editor"):
        unified([found, text_map(["#"])])
    with pytest.raises(InputError, match="holds one map"):
        map_files([found, found], "b.tmx")
    with pytest.raises(InputError, match="'Floor' is not 9 by 3"):
        map_files([replace(found, width=9)], "b.tmx")


def test_a_picture_is_in_the_maps_art_and_never_replaces_it(run):
    assert run("convert", tmx(ROCK + FLOOR), "a.png").exit_code == 0
    picture, sheet = (np.array(Image.open(name).convert("RGB")) for name in ("a.png", "rock.png"))
    assert np.array_equal(picture[16:, 8:16], sheet[:, 8:16])
    assert "would overwrite" in run("convert", "a.tmx", "rock.png").stderr


def test_a_layer_that_one_map_has_keeps_its_place_in_a_game_of_strips():
    sky = FLOOR.replace("Floor", "Sky").replace('id="1"', 'id="2"')
    draft = levelgraph.draft_game(tmx(ROCK + FLOOR), tmx(ROCK + sky + FLOOR, "b.tmx"), direction="right")
    levelgraph.write_level(draft.levels[1], "c.tmx", draft.game)
    assert [layer.name for layer in read("c.tmx").layers] == ["Sky", "Floor"]


def test_a_game_that_knows_an_object_by_its_templates_name_still_reads_it(caplog):
    name = with_objects('<object id="1" template="bat.tx" x="8" y="4"/>')
    draft = levelgraph.draft_game(name, direction="right")
    assert (("Cast", "bat"),) in draft.game.editor.stacks.values()
    save("bat.tx", '<template><object type="enemy" width="8" height="8"/></template>')
    assert levelgraph.read_level(name, draft.game) == draft.levels[0]
    assert "Draft it again" in caplog.text


def places(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from places(item)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 999), st.sampled_from([None, -1, 0, 1e308, 2**70, "", "a\0", [], [[]], {}, True]))
def test_a_damaged_map_is_converted_or_refused(number, junk):
    document = json.loads(map_files([read(tmx(ODD))], "a.tmj")[Path("a.tmj")])
    found = list(places(document))
    owner, key = found[number % len(found)]
    owner[key] = junk
    try:
        text = map_files(read_maps(save("a.tmj", json.dumps(document))), "out/a.tmx")[Path("out/a.tmx")]
    except InputError as error:
        text = f"<refused>{Path(error.file).stem}</refused>"
    root = ElementTree.fromstring(text)
    assert root.tag == "map" or root.text == "a"


REAL = ["games/palm-strips", "games/strangeness", "games/tuxemon-routes", "tiled"]


def real_map(data, folder):
    return min((data / folder).rglob("level_1.json" if folder == "tiled" else "*.tmx"))


@pytest.mark.parametrize("folder", REAL)
def test_loaders_open_real_maps_as_we_write_them(data, folder):
    pytmx, parser = pytest.importorskip("pytmx"), pytest.importorskip("pytiled_parser")
    found = read(real_map(data, folder))
    for name in ("a.tmx", "a.tmj"):
        assert facts(written(found, name)) == facts(found)
        assert [layer.name for layer in parser.parse_map(Path(name)).layers] == [
            layer.name.rstrip("+") for layer in found.layers
        ]
    theirs = pytmx.TiledMap("a.tmx")
    for layer in found.tile_layers:
        assert np.array_equal(np.array(theirs.get_layer_by_name(layer.name).data) > 0, layer.cells > 0)


@pytest.mark.skipif(not shutil.which("tmxrasterizer"), reason="Tiled is not installed")
@pytest.mark.parametrize("name", ["out/b.tmx", "out/b.tmj"])
def test_tiled_draws_a_copy_as_it_draws_the_original(name):
    def pixels(file):
        offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        subprocess.run(["tmxrasterizer", file, "seen.png"], env=offscreen, check=True, capture_output=True)
        return np.array(Image.open("seen.png"))

    # Older versions of this program draw neither capsules nor templates.
    body = ODD.replace("<capsule/>", "<ellipse/>").replace('template="kinds/crate.tx"', 'gid="3"')
    written(read(tmx(body)), name)
    original = pixels("a.tmx")
    assert len(np.unique(original)) > 100
    assert np.array_equal(pixels(name), original)
