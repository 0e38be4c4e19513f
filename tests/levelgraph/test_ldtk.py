import json
import os
import random
from dataclasses import replace
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from ldtk_projects import TOPS, field, layer, project, rule, saved, tile, widened

from levelgraph import InputError
from levelgraph.base.files import write_files
from levelgraph.drawing.art import render_map
from levelgraph.formats import ldtk
from levelgraph.formats.ldtk.auto_layers import active_rules, auto_tiles
from levelgraph.formats.ldtk.chance import noise
from levelgraph.model.maps import Box

REAL = [
    "games/basement/levels.ldtk",
    "games/gridvania/WorldMap_GridVania_layout.ldtk",
    "games/ninja-frog/res/world/world.ldtk",
    "games/no-my-substance/levels.ldtk",
    "ldtk/Typical_2D_platformer_example.ldtk",
    "ldtk/SeparateLevelFiles.ldtk",
]


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cave(**changes):
    return ldtk.read(saved("a.ldtk", project(**changes)))[0]


def written(maps, path="b.ldtk"):
    return json.loads(ldtk.files(maps, Path(path))[Path(path)])


def layers_of(document):
    return document["levels"][0]["layerInstances"]


def drawn(level):
    """What the rules of the layer Walls draw, as (x, y, tile, flips) in cells."""
    walls = replace(level.layers[0], native={"layer": level.layers[0].native["layer"]})
    return [(one["px"][0] / 8, one["px"][1] / 8, one["t"], one["f"]) for one in auto_tiles(level, walls)]


def test_a_level_is_layers_and_objects():
    level = cave()
    assert [(one.name, one.kind) for one in level.layers] == [
        ("Walls", "tiles"),
        ("Props", "tiles"),
        ("Cast", "objects"),
    ]
    assert (level.layers[0].rows()[2], level.layers[1].rows()[0][0]) == (["", "", "1", "1", "", ""], "3|0^1")
    assert level.properties_of("Walls", "1") == {"class": "rock", "tags": "ground"}
    assert level.properties_of("Props", "3^2") == {"tags": "Spiky"}
    lever = level.objects[0]
    assert (lever.box, lever.type, lever.references) == (Box(1, 2, 1, 1), "Lever", ("door",))
    assert (lever.properties["tags"], lever.properties["sound"]) == ("actor", "sounds/click.ogg")
    assert written([level]) == project()


@pytest.mark.parametrize("name", REAL)
def test_a_real_project_comes_back_from_another_folder(data, name):
    write_files(ldtk.files(ldtk.read(data / name), Path("elsewhere", Path(name).name)))
    back = ldtk.files(ldtk.read(Path("elsewhere", Path(name).name)), data / name)
    assert all(json.loads(text) == json.loads(path.read_text()) for path, text in back.items())


@pytest.mark.parametrize("name", REAL[:5])
def test_rules_draw_what_the_editor_drew_where_no_noise_is_involved(data, name):
    compared = 0
    for level in ldtk.read(data / name):
        for one in level.layers:
            if "drawn" in one.native:
                rules = list(active_rules(level, one))
                noisy = next((at for at, each in enumerate(rules) if each["perlinActive"]), len(rules))
                before = {each["uid"] for each in rules[:noisy]}
                ours = auto_tiles(level, replace(one, native={"layer": one.native["layer"]}))
                theirs = [each for each in one.native["drawn"]["tiles"] if each["d"][0] in before]
                assert [each for each in ours if each["d"][0] in before] == theirs
                compared += len(theirs)
    assert compared > 400


@pytest.mark.parametrize("name", REAL)
def test_a_new_level_fits_the_schema_of_its_version(data, name):
    """LEVELGRAPH_LDTK_SCHEMAS names a folder with LDtk's schemas, as schema-1.5.3.json and so on."""
    level = ldtk.read(data / name)[1]
    schema = Path(
        os.environ.get("LEVELGRAPH_LDTK_SCHEMAS", data / "ldtk"), f"schema-{level.shared['jsonVersion']}.json"
    )
    if not schema.is_file():
        pytest.skip(f"there is no {schema}")
    validator = jsonschema.Draft7Validator(json.loads(schema.read_text()))
    original = json.loads((data / name).read_text())
    known = {error.message for error in validator.iter_errors(original | {"levels": original["levels"][1:2]})}
    assert {error.message for error in validator.iter_errors(written([widened(level)]))} <= known


def test_a_new_level_has_ids_and_references_of_its_own():
    document = written([widened(cave())], "out/new.ldtk")
    level, (cast, props, walls) = document["levels"][0], layers_of(document)
    lever, door = cast["entityInstances"]
    opens, path, sound = lever["fieldInstances"]
    target = {
        "entityIid": door["iid"],
        "layerIid": cast["iid"],
        "levelIid": level["iid"],
        "worldIid": "world",
    }
    assert opens == field("opens", "EntityRef", target, door["iid"])
    assert path == field("path", "Array<Point>", [{"cx": 6, "cy": 1}], "6,1")
    assert sound == field("sound", "FilePath", "../sounds/click.ogg", "../sounds/click.ogg")
    assert (lever["px"], lever["__grid"], lever["__worldX"]) == ([28, 24], [3, 2], 28)
    assert [(one["iids"], one["worldX"]) for one in document["toc"][0]["instancesData"]] == [(target, 60)]
    assert (level["identifier"], level["pxWid"], walls["__cWid"], walls["levelId"]) == (
        "Level_001",
        64,
        8,
        50,
    )
    assert (document["customCommands"], document["nextUid"], props["__tilesetRelPath"]) == (
        [],
        51,
        "../art/set.png",
    )
    iids = {one["iid"] for one in (document, level, cast, props, walls, lever, door)}
    assert [len(iid) for iid in iids] == [36] * 7
    assert document == written([widened(cave())], "out/new.ldtk")
    assert level["iid"] != written([widened(cave(), 3)])["levels"][0]["iid"]


def test_a_resized_object_keeps_its_pivot_and_its_points_stay_inside():
    level = cave()
    lever = replace(level.objects[0], box=Box(4, 0, 2, 3), references=("",))
    [entity] = layers_of(written([replace(level, objects=(lever,))]))[0]["entityInstances"]
    assert (entity["px"], entity["width"], entity["height"]) == ([40, 24], 16, 24)
    assert [one["__value"] for one in entity["fieldInstances"][:2]] == [None, [{"cx": 5, "cy": 1}]]


def test_a_reference_to_what_is_not_written_is_cleared_with_a_notice(caplog):
    level = cave()
    [lever] = layers_of(written([replace(level, objects=level.objects[:1])]))[0]["entityInstances"]
    assert lever["fieldInstances"][0] == field("opens", "EntityRef", None)
    assert "Cleared 1 reference" in caplog.text


def test_several_levels_in_one_project_share_no_id():
    levels = written([cave(), cave(), widened(cave()), widened(cave())])["levels"]
    for key in ("identifier", "iid", "uid", "worldX"):
        assert len({level[key] for level in levels}) == 4
    for level in levels:
        lever, door = level["layerInstances"][0]["entityInstances"]
        target = lever["fieldInstances"][0]["__value"]
        assert (target["entityIid"], target["levelIid"]) == (door["iid"], level["iid"])


def test_levels_stay_in_their_worlds():
    document = project()
    worlds = [{"iid": "first", "levels": []}, {"iid": "world", "levels": document["levels"]}]
    document |= {"levels": [], "worlds": worlds, "dummyWorldIid": "unused"}
    maps = ldtk.read(saved("a.ldtk", document))
    assert written(maps) == document
    assert [(world["iid"], len(world["levels"])) for world in written([widened(maps[0])])["worlds"]] == [
        ("world", 1)
    ]


@pytest.mark.parametrize(
    ("grid", "offset"), [(4, (0, 0)), (16, (0, 0)), (8, (3, -8)), (4, (-2, 5)), (6, (0, 0))]
)
def test_layers_on_other_grids_come_back(grid, offset):
    columns, rows = -(-48 // grid), -(-32 // grid)
    values = np.random.default_rng(1).integers(0, 3, columns * rows).tolist()
    tiles = [tile(at % columns, at // columns, value, grid=grid) for at, value in enumerate(values) if value]
    for kind, content in (("Tiles", {"gridTiles": tiles}), ("IntGrid", {"intGridCsv": values})):
        document = project(tiles=layer("Props", kind, 2, grid, offset=offset, **content))
        document["levels"][0]["layerInstances"].sort(key=lambda one: one["__identifier"] == "Props")
        [level] = ldtk.read(saved("a.ldtk", document))
        assert (level.width, written([level])) == (6, document)


@pytest.mark.parametrize(("grid", "offset"), [(4, (0, 0)), (16, (0, 0)), (8, (8, 0))])
def test_tiles_on_other_grids_follow_a_move(grid, offset):
    level = cave(tiles=layer("Props", "Tiles", 2, grid, offset=offset, gridTiles=[tile(2, 1, 3, grid=grid)]))
    [moved] = layers_of(written([widened(level)]))[1]["gridTiles"]
    assert moved["px"] == [2 * grid + 16, grid]


def test_saved_tiles_are_drawn_again_once_their_cells_change():
    level = cave()
    cells = np.zeros((4, 6), np.int32)
    cells[1, 2] = 1
    changed = replace(level, layers=(replace(level.layers[0], cells=cells), *level.layers[1:]))
    assert layers_of(written([level]))[2]["autoLayerTiles"] == []
    assert layers_of(written([changed]))[2]["autoLayerTiles"] == [
        {"px": [16, 8], "src": [8, 0], "f": 0, "t": 1, "d": [31, 8], "a": 1}
    ]


CORNER = [0, 0, 0, -1, 1, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("one", "expected"),
    [
        (rule(31, CORNER, [[1]], flipX=True), [(2, 2, 1, 0), (3, 2, 1, 1)]),
        (rule(31, CORNER, [[1]], outOfBoundsValue=0), [(2, 2, 1, 0), (0, 3, 1, 0)]),
        (rule(31, [2000], [[1]], xModulo=4, xOffset=1), [(1, 3, 1, 0), (5, 3, 1, 0)]),
        (rule(31, [1], [[1]], xModulo=4, checker="Horizontal"), [(3, 3, 1, 0)]),
        (rule(31, CORNER, [[1, 5]], tileMode="Stamp", pivotY=1), [(2, 1, 1, 0), (2, 2, 5, 0)]),
        (rule(31, CORNER, None, tileIds=[3], flipX=True, tileXOffset=4), [(2.5, 2, 3, 0), (2.5, 2, 3, 1)]),
        (rule(31, [1], [[1]], chance=0), []),
    ],
)
def test_one_rule(one, expected):
    assert drawn(cave(rules=[one])) == expected


@pytest.mark.parametrize(("mode", "count"), [(0, 6), (1, 0)])
def test_a_group_needs_any_or_all_of_its_biomes(mode, count):
    document = project(rules=[TOPS], requiredBiomeValues=["Ice", "Cave"], biomeRequirementMode=mode)
    document["defs"]["layers"][2]["biomeFieldUid"] = 40
    document["levels"][0]["fieldInstances"] = [field("biome", "Array<LocalEnum.Biome>", ["Ice"], "Ice")]
    assert len(drawn(ldtk.read(saved("a.ldtk", document))[0])) == count


def test_noise_makes_patches_on_half_the_cells_and_its_rules_are_left_to_the_editor():
    ys, xs = np.indices((150, 150)).reshape(2, -1) * 0.2
    is_on = noise(7, xs, ys, 2).reshape(150, 150) >= 0
    assert 0.45 < is_on.mean() < 0.58
    assert (is_on[1:] == is_on[:-1]).mean() > 0.7
    level = cave(rules=[TOPS, rule(32, [1], [[2]], perlinActive=True)])
    rules = written([widened(level)])["defs"]["layers"][2]["autoRuleGroups"][0]["rules"]
    assert [one["invalidated"] for one in rules] == [False, True]


def test_the_rules_after_a_noisy_one_are_left_to_the_editor_too():
    document = project([TOPS, rule(32, [1], [[2]], perlinActive=True), rule(33, [1], [[3]], active=False)])
    groups = document["defs"]["layers"][2]["autoRuleGroups"]
    groups += [{"uid": 34, "rules": [rule(35, [1], [[0]])], "isOptional": True}]
    groups += [{"uid": 36, "rules": [rule(37, [1], [[3]])]}]
    (level,) = ldtk.read(saved("a.ldtk", document))
    for new, expected in ((level, []), (widened(level), [32, 37])):
        groups = written([new])["defs"]["layers"][2]["autoRuleGroups"]
        assert [one["uid"] for group in groups for one in group["rules"] if one["invalidated"]] == expected


def test_an_edit_leaves_the_editors_patches_of_noise_in_place():
    document = project([rule(32, [1], [[2]], perlinActive=True), rule(33, [1], [[3]])])
    before = {14: 33, 15: 32, 18: 32, 19: 33, 20: 32, 21: 33, 22: 32, 23: 33}
    layers_of(document)[2]["autoLayerTiles"] = [{"d": [uid, cell]} for cell, uid in before.items()]
    (level,) = ldtk.read(saved("a.ldtk", document))
    level.layers[0].cells[3, 0] = 0
    del before[18]
    assert {one["d"][1]: one["d"][0] for one in layers_of(written([level]))[2]["autoLayerTiles"]} == before


def test_only_a_new_project_has_no_export_settings():
    settings = {"exportTiled": True, "simplifiedExport": True, "exportPng": True}
    settings |= {"imageExportMode": "OneImagePerLayer", "pngFilePattern": "%level_name"}
    (level,) = ldtk.read(saved("a.ldtk", project() | settings))
    assert settings.items() <= written([level]).items()
    assert [*map(written([widened(level)]).get, settings)] == [False, False, False, "None", None]


def test_a_level_file_gets_no_name_that_windows_reserves():
    (level,) = ldtk.read(saved("a.ldtk", project() | {"externalLevels": True}))
    write_files(ldtk.files([replace(level, name="Aux")], "b.ldtk"))
    assert ([*map(str, Path("b").iterdir())], ldtk.read("b.ldtk")[0].name) == (
        [str(Path("b/0-Aux.ldtkl"))],
        "Aux",
    )


def test_copies_of_a_project_are_joined_and_other_projects_are_not():
    other = project()
    other["defs"]["entities"].append({"uid": 60, "identifier": "Bat"})
    other["defs"]["layers"].insert(0, {"uid": 61, "identifier": "Fog", "__type": "Tiles", "gridSize": 8})
    first, second = ldtk.unified([cave(), *ldtk.read(saved("b.ldtk", other))])
    assert first.shared is second.shared
    assert [one["identifier"] for one in first.shared["defs"]["entities"]] == ["Lever", "Door", "Bat"]
    assert [one["__identifier"] for one in layers_of(written([first]))] == ["Fog", "Cast", "Props", "Walls"]
    other["defs"]["entities"][0]["identifier"] = "Ghost"
    with pytest.raises(InputError, match=r"b\.ldtk: this project has other entities than the first: 'Ghost'"):
        ldtk.unified([cave(), *ldtk.read(saved("b.ldtk", other))])


def test_a_background_image_is_fitted_to_a_new_size():
    document = project()
    position = {"topLeftPx": [0, 0], "scale": [2, 2], "cropRect": [0, 4, 24, 16]}
    document["levels"][0] |= {"bgRelPath": "sky.png", "bgPos": "Cover", "__bgPos": position}
    level = written([widened(ldtk.read(saved("a.ldtk", document))[0], 6)])["levels"][0]
    assert level["__bgPos"] == {"topLeftPx": [0, 0], "scale": [4, 4], "cropRect": [0, 8, 24, 8]}


def test_tiles_that_cells_cannot_hold_get_a_notice(caplog):
    cave(tiles=layer("Props", "Tiles", 2, gridTiles=[tile(9, 0, 1), tile(0, 0, 1) | {"a": 0.5}]))
    assert "left out 1 tile(s) of 'Props'" in caplog.text
    assert "only the cell, id and flips of 1 tile(s)" in caplog.text


def places(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value[:2]):
        yield value, key
        if isinstance(item, dict | list):
            yield from places(item)


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_project_is_written_and_drawn_or_refused(seed):
    rng, refused = random.Random(seed), 0
    for _ in range(60):
        document = json.loads(json.dumps(project()))
        owner, key = rng.choice(list(places(document)))
        owner[key] = rng.choice([None, -1, 0, 1e308, 10**7, "", "a\0", [], [[]], {}, True])
        try:
            [level] = ldtk.read(saved("a.ldtk", document))
            assert written([level], "out/b.ldtk")["defs"].keys() == document["defs"].keys()
            assert render_map(level).mode == "RGBA"
        except InputError:
            refused += 1
    assert 0 < refused < 60


@pytest.mark.parametrize(("version", "flips"), [("1.2.5", [0]), ("1.3.0", [0, 1])])
def test_an_older_project_draws_one_flip_of_a_rule_in_a_cell(version, flips):
    document = project(rules=[rule(31, [1], [[1]], flipX=True, breakOnMatch=False)]) | {
        "jsonVersion": version
    }
    tiles = drawn(ldtk.read(saved("a.ldtk", document))[0])
    assert [flip for x, y, _, flip in tiles if (x, y) == (2, 2)] == flips
