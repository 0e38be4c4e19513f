import base64
import gzip
import json
import struct
import zlib
from pathlib import Path

import pytest
import zstandard
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import levelgraph
from levelgraph import InputError, Level
from levelgraph.formats.editors.files import read_map
from levelgraph.formats.mario_ai import to_framework, to_vglc

FLIPPED = 1 << 31
GROUND = [0] * 12 + [1, 1 | FLIPPED, 0, 2, 1, 1]
PACKERS = {"": bytes, "zlib": zlib.compress, "gzip": gzip.compress, "zstd": zstandard.compress}
TMX = """<?xml version="1.0" encoding="UTF-8"?>
<map version="1.10" orientation="orthogonal" width="4" height="2" tilewidth="8" tileheight="8" infinite="1">
 <properties><property name="music" type="file" value="tune.ogg"/></properties>
 <tileset firstgid="1" source="art/set.tsx"/>
 <tileset firstgid="11" name="more" tilecount="4"><image source="art/more.png" trans="ff00ff"/></tileset>
 <group name="a &amp; b"><layer name="Walls"><data encoding="csv">
  <chunk x="-2" y="-1" width="2" height="2">12,0,1,1</chunk>
  <chunk x="0" y="0" width="2" height="1">1,1</chunk>
 </data></layer></group>
 <objectgroup name="Things">
  <object id="1" class="Coin" gid="11" x="0" y="0" width="8" height="8"/>
  <object id="2" type="Slime" x="8" y="-8" width="8" height="8"><ellipse/></object>
 </objectgroup>
</map>"""
TSX = '<tileset name="set" tilecount="10"><image source="set.png"/><tile id="0" type="rock"/></tileset>'


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(content if isinstance(content, str) else json.dumps(content))
    return name


def draft_strips(*sources):
    return levelgraph.draft_game(*sources, direction="right")


def tiled_map(layer=None, **changes):
    terrain = {"type": "tilelayer", "name": "Ground", "width": 6, "height": 3, "data": GROUND}
    coins = terrain | {"name": "Coins", "data": [0] * 8 + [3] + [0] * 9}
    return {
        "orientation": "orthogonal",
        "width": 6,
        "height": 3,
        "tilewidth": 8,
        "tileheight": 8,
        "tilesets": [{"firstgid": 1, "name": "set", "tilecount": 3, "image": "art/set.png"}],
        "layers": [terrain | (layer or {}), coins],
        **changes,
    }


def packed(data, compression):
    text = base64.b64encode(PACKERS[compression](data)).decode()
    return {"data": text, "encoding": "base64", "compression": compression}


def ldtk_project(rows=("######", "#....#", "#....#", "######")):
    common = {"__cWid": len(rows[0]), "__cHei": len(rows), "__gridSize": 8, "seed": 1, "optionalRules": []}
    common |= {"__pxTotalOffsetX": 0, "__pxTotalOffsetY": 0}
    thing = {"width": 8, "height": 8, "__pivot": [0.5, 1], "fieldInstances": []}
    patrol = {"__type": "Array<Point>", "__value": [{"cx": 4, "cy": 2}]}
    entities = [
        thing | {"__identifier": "Player", "defUid": 7, "px": [12, 24], "__grid": [1, 2]},
        thing | {"__identifier": "Mob", "defUid": 8, "px": [28, 24], "__grid": [3, 2]},
    ]
    entities[1]["fieldInstances"] = [patrol, {"__type": "EntityRef", "__value": {"entityIid": "gone"}}]
    values = [".#".index(char) for row in rows for char in row]
    layers = [
        common
        | {"__identifier": "Cast", "__type": "Entities", "layerDefUid": 1, "entityInstances": entities},
        common | {"__identifier": "Walls", "__type": "IntGrid", "layerDefUid": 2, "intGridCsv": values},
    ]
    defs = {
        "layers": [{"uid": 1}, {"uid": 2, "intGridValues": [{"value": 1, "identifier": None}]}],
        "entities": [{"uid": uid, "width": 8, "height": 8} for uid in (7, 8)],
        "tilesets": [{"uid": 3, "relPath": "atlas.png"}],
    }
    level = {"identifier": "Cave", "layerInstances": layers, "fieldInstances": []}
    return {"defs": defs, "levels": [level], "customCommands": [{"command": "make"}]}


@pytest.mark.parametrize("compression", PACKERS)
def test_packed_layers_read_as_plain_ones(compression):
    cells = read_map(save("a.tmj", tiled_map(packed(struct.pack("<18I", *GROUND), compression)))).levels[""]
    assert cells == read_map(save("b.json", tiled_map())).levels[""]
    assert cells[2][:3] == [(("Ground", "set:0"),), (("Ground", "set:0h"),), ()]


def test_a_tiled_map_comes_back_with_its_layers_and_paths():
    draft = draft_strips(save("maps/a.json", tiled_map()))
    draft.save("games/g.toml")
    assert draft.levels[0].rows == ("------", "--o---", "X#-%XX")
    levelgraph.write_levels(draft.levels, "out/deep", "games/g.toml")
    written = json.loads(Path("out/deep/level-001.json").read_text())
    assert [layer["data"] for layer in written["layers"]] == [
        layer["data"] for layer in tiled_map()["layers"]
    ]
    assert written["tilesets"][0]["image"] == "../../maps/art/set.png"
    assert levelgraph.load_corpus("out/deep", game="games/g.toml").levels == draft.levels


@pytest.mark.parametrize("output", ["out/a.tmx", "out/a.tmj"])
def test_tmx_with_chunks_groups_objects_and_an_external_tileset(run, output):
    save("art/set.tsx", TSX)
    cells = read_map(save("a.tmx", TMX)).levels[""]
    top = [(("a & b/Walls", "more:1"),), (), (("Things", "Coin more:0"),), (("Things", "Slime"),)]
    assert cells == [top, [(("a & b/Walls", "set:0"),)] * 4]
    assert run("convert", "a.tmx", output).exit_code == 0
    assert read_map(output).levels[""] == cells
    assert all(f'"../{name}"' in Path(output).read_text() for name in ("art/more.png", "tune.ogg"))


def test_maps_with_other_tilesets_and_layers_share_one_template():
    other = tiled_map({"name": "Floor"}, tilesets=[{"firstgid": 1, "name": "ice", "tilecount": 3}])
    draft = draft_strips(save("a.tmj", tiled_map()), save("b.tmj", other))
    levelgraph.write_level(draft.levels[1], "c.tmj", draft.game)
    assert read_map("c.tmj").levels == read_map("b.tmj").levels
    other["tilesets"][0] |= {"name": "set", "image": "ice.png"}
    with pytest.raises(InputError, match="tileset 'set' differs"):
        draft_strips("a.tmj", save("b.tmj", other))


def test_an_ldtk_room_is_opened_for_play_and_closed_again():
    draft = draft_strips(save("w.ldtk", ldtk_project()))
    assert (draft.levels[0].rows, draft.completed) == (("XXXX", "----", "--E-", "XXXX"), 1)
    assert (draft.levels[0].name, draft.levels[0].place((0, 0))) == ("Cave", "line 1, column 2")
    level = Level(["XXXXXX", "----E-", "XXXXXX"])
    levelgraph.write_level(level, "out/new.ldtk", draft.game)
    project = json.loads(Path("out/new.ldtk").read_text())
    cast, walls = project["levels"][0]["layerInstances"]
    assert walls["intGridCsv"] == [1] * 9 + [0] * 6 + [1] * 9
    player, mob = cast["entityInstances"]
    assert (player["__identifier"], player["__grid"], mob["px"]) == ("Player", [2, 1], [44, 16])
    assert [field["__value"] for field in mob["fieldInstances"]] == [[{"cx": 6, "cy": 1}], None]
    assert (project["customCommands"], project["defs"]["tilesets"][0]["relPath"]) == ([], "../atlas.png")
    assert levelgraph.read_level("out/new.ldtk#Level", draft.game) == level


def test_an_ldtk_level_has_its_name_under_an_upper_case_extension():
    assert draft_strips(save("W.LDTK", ldtk_project())).levels[0].name == "Cave"


def test_ldtk_levels_in_worlds_and_in_files_of_their_own():
    project = ldtk_project()
    plain = read_map(save("plain.ldtk", project)).levels
    stub = {"layerInstances": None, "externalRelPath": save("w/Cave.ldtkl", project["levels"][0])}
    save("w.ldtk", project | {"levels": [], "worlds": [{"levels": [stub]}]})
    assert read_map("w.ldtk").levels == plain
    Path("w/Cave.ldtkl").unlink()
    with pytest.raises(InputError, match=r"the level file w/Cave\.ldtkl is missing"):
        read_map("w.ldtk")


@pytest.mark.parametrize(
    "text",
    [
        "-1,-1,7\n3,3,3\n",
        "\ufeff-1;-1;7;\r\n\r\n3; 3;3;",
        '"-1"\t-1\t7\n3\t3\t3.0',
        "# Easy; short\n-1,-1,7\n3,3,3\n",
        "The cave; part 1,,\n,,\n-1,-1,7\n3,3,3\n",
        "-1.000e+00 -1E+00 7.000e+00\n3 3 3\n",
    ],
)
def test_csv_grids(text):
    draft = draft_strips(save("a.csv", text))
    levelgraph.write_level(draft.levels[0], "b.csv", draft.game)
    assert draft.levels[0].rows[0].startswith("--")
    assert Path("b.csv").read_text() == "-1,-1,7\n3,3,3\n"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", tiled_map(orientation="isometric"), "the map is isometric"),
        ("a.json", tiled_map(layers=[]), "no tile layer"),
        ("a.tmj", tiled_map(tilesets=[{"firstgid": 1, "source": "gone.tsx"}]), "tileset gone.tsx is missing"),
        ("a.tmj", tiled_map(tilesets=[]), "belongs to no tileset"),
        ("a.tmj", tiled_map({"width": 10**6, "height": 10**6}), "too many cells"),
        ("a.tmj", tiled_map(packed(bytes(10**7), "zlib")), "does not hold 6 by 3"),
        ("a.tmj", tiled_map(packed(bytes(10**7), "zstd")), "does not hold 6 by 3"),
        ("a.tmj", tiled_map({"data": "AAAA", "compression": "gzip"}), "not gzip data"),
        ("a.tmx", '<!DOCTYPE map [<!ENTITY a "b">]><map>&a;</map>', "declares XML entities"),
        ("a.tmx", "<map>\n<layer></map>", "line 2: this is not valid XML"),
        ("a.json", {"tiles": []}, "not a level or a Tiled map"),
        ("a.ldtk", ldtk_project() | {"levels": []}, "has no level"),
        ("a.tmj", tiled_map({"type": "TileLayer"}), "layer 'Ground': 'TileLayer' is not allowed"),
        ("a.csv", "1,2\n3,4.5\n", "'4.5' is not a tile number"),
        ("a.csv", "x,y\n1,2\n", "'x' is not a tile number"),
        ("a.csv", "1,2\n3\n", "line 2: this row has 1 tiles"),
        ("a.csv", "#N/A,2\n3,4\n", "line 1, value 1: '#N/A' is not a tile number"),
        ("a.csv", "1,2\n3,x\n", "line 2, value 2: 'x' is not a tile number"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_an_unusable_map_is_named_with_its_cause(run, name, content, message):
    result = run("game", "init", save(name, content), "--direction", "right", "-o", "g.toml")
    assert (result.exit_code, Path("g.toml").exists()) == (2, False)
    assert message in result.stderr


def test_a_cell_that_the_game_lacks_is_placed():
    game = draft_strips(save("a.tmj", tiled_map())).game
    with pytest.raises(InputError, match=r'line 1, column 2: .* no tile for \{ "Ground" = "set:2" \}'):
        levelgraph.read_level(save("b.tmj", tiled_map({"data": [0, 3, *GROUND[2:]]})), game)


def places(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from places(item)


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.booleans(), st.integers(0, 500), st.sampled_from([None, -1, 0, 1e308, "", "a\0", [], [[]], {}, True])
)
def test_a_damaged_map_is_converted_or_refused(is_tiled, number, junk):
    document = json.loads(json.dumps(tiled_map() if is_tiled else ldtk_project()))
    found = list(places(document))
    owner, key = found[number % len(found)]
    owner[key] = junk
    name = "a.tmj" if is_tiled else "a.ldtk"
    try:
        draft = draft_strips(save(name, document))
        levelgraph.write_level(draft.levels[0], f"out/{name}", draft.game)
    except InputError as error:
        message = str(error)
    else:
        message = json.dumps(json.loads(Path("out", name).read_text())) + name
    assert name in message


def test_mario_legends_convert_both_ways():
    level = Level(["-" * 8] * 10 + ["-?QSo--B", "--<>---b", "E-[]---b", "XXXX-XXX"])
    theirs = to_framework(level)
    assert theirs.rows[-5:] == ("-@!So--*", "--tt---*", "E-tt---*", "XXXX-XXX", "XXXX-XXX")
    assert (theirs.height, to_vglc(theirs)) == (16, level)


def test_every_framework_level_becomes_a_mario_level(run, data):
    for level in levelgraph.load_corpus(data / "mario-ai-framework"):
        assert run("convert", level.source, "a.txt", "--to", "vglc").exit_code == 0
        assert levelgraph.load_corpus("a.txt", game="mario").levels[0].height == 14


@pytest.mark.parametrize("name", ["ldtk/Typical_2D_platformer_example.ldtk", "tiled/map2_level_1.json"])
def test_three_commands_lead_from_a_map_to_new_maps(run, data, name):
    source = data / name
    assert run("game", "init", source, "--direction", "right", "-o", "g.toml").exit_code == 0
    assert run("induce", source, "--game", "g.toml", "-o", "models/m.json").exit_code == 0
    assert (
        json.loads(run("generate", "models/m.json", "--seed", 1, "-o", "new", "--json").stdout)["levels"]
        == 10
    )
    new = levelgraph.load_corpus("new", game="g.toml")
    assert [level.rows for level in new] == [
        levelgraph.read_level(path).rows for path in sorted(Path("new").glob("*.txt"))
    ]
    assert all(
        source.suffix in level.source and levelgraph.check(level, new.game).completable for level in new
    )

    def terrain(level):
        return tuple(tuple(char in new.game.platform_tiles for char in row) for row in level.rows)

    old = levelgraph.load_corpus(source, game="g.toml").aligned()
    assert len(set(map(terrain, new)) - set(map(terrain, old))) >= 7
    assert run("graph", source, "--game", "g.toml", "-o", "graph.json").exit_code == 0
    assert run("ngram", source, "--game", "g.toml", "-n", 2).exit_code == 0
    first = f"new/level-001{source.suffix}"
    assert run("parse", "models/m.json", first, "-o", "d.json").exit_code == 0
    assert run("derive", "models/m.json", "d.json", "-o", f"back{source.suffix}").exit_code == 0
    assert levelgraph.read_level(f"back{source.suffix}", new.game) == new.levels[0]
