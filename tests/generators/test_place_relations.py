"""An object keeps its art, its partners and its line, and fields move with the map."""

import copy
import json
import re

import ldtk_projects as ldtk
import numpy as np
import pytest
from drawn_maps import HILLS, ROLES, corpus_of, thing, tiled_text

import generators
import levelgraph
from generators.from_places.generator import PlaceGenerator
from levelgraph.formats.map_files import map_files
from levelgraph.formats.positions import lines_of, points_of
from levelgraph.model.places import EMPTY, SOLID, place_of

FLOORS = (1, 6, 8)
"""In row 3 of each of the hills, a column at which three cells of open floor start."""


def stored(corpus, folder):
    """A generator that has been through its file."""
    PlaceGenerator().fit(corpus).save(folder / "grammar.json")
    return generators.load_model(folder / "grammar.json")


def new_maps(corpus, folder, count=3, **options):
    maps = [level.map for level in stored(corpus, folder).sample(count, seed=1, **options)]
    assert maps
    return maps


def of_kind(found, kind):
    return [each for each in found.objects if each.kind == kind]


def cells_with(found, tile):
    return {
        (x, y)
        for layer in found.tile_layers
        for y, row in enumerate(layer.rows())
        for x, own in enumerate(row)
        if own == tile
    }


def with_door(sketch, layer):
    """A door of tiles 3 and 4 at the Exit, among the ground or in a sky of tile 2."""
    rows = sketch.split()
    ground = np.array([[int(letter == "#") for letter in row] for row in rows])
    sky, x = np.full(ground.shape, 2), rows[3].index("G")
    {"ground": ground, "sky": sky}[layer][2:4, x] = 3, 4
    head = f'<layer name="%s" width="{len(rows[0])}" height="{len(rows)}"><data encoding="csv">'
    layers = "".join(
        f"{head % name}{','.join(map(str, cells.flat))}</data></layer>"
        for name, cells in (("Sky", sky), ("Ground", ground))
    )
    return re.sub("<layer.*</layer>", layers, tiled_text(sketch)).replace('tilecount="2"', 'tilecount="4"')


@pytest.mark.parametrize("layer", ["ground", "sky"])
def test_a_goal_has_its_whole_door_and_no_other_cell_has(tmp_path, layer):
    corpus = corpus_of(tmp_path, [with_door(sketch, layer) for sketch in HILLS])
    for found in new_maps(corpus, tmp_path, size=(40, 6)):
        ((x, y),) = (each.box.foot for each in of_kind(found, "Exit"))
        assert (cells_with(found, "t:2"), cells_with(found, "t:3")) == ({(x, y - 1)}, {(x, y)})
        assert found.layers[0].cells.all()


def test_infill_leaves_the_door_of_a_goal_whole(tmp_path):
    corpus = corpus_of(tmp_path, [with_door(sketch, "ground") for sketch in HILLS])
    found = stored(corpus, tmp_path).infill(corpus[0], (12, 24), seed=1).map
    assert (cells_with(found, "t:2"), cells_with(found, "t:3")) == ({(22, 2)}, {(22, 3)})


def test_a_saw_keeps_the_whole_of_its_chain(tmp_path):
    def with_saw(sketch, length):
        cells = ",".join("2" if 8 <= at < 8 + length else "0" for at in range(24 * 6))
        chain = f'<layer name="Chain" width="24" height="6"><data encoding="csv">{cells}</data></layer>'
        return tiled_text(sketch, more=thing(3, "Saw", 8, 0), layers=chain)

    corpus = corpus_of(tmp_path, list(map(with_saw, HILLS, (6, 8, 9))))
    for found in new_maps(corpus, tmp_path, size=(48, 6)):
        saws, chains = [each.box.foot for each in of_kind(found, "Saw")], cells_with(found, "t:1")
        assert saws
        assert chains >= {(x + along, y) for x, y in saws for along in range(6)}
        assert chains <= {(x + along, y) for x, y in saws for along in range(9)}


def patrolled(sketch, x, *, is_named, y=3):
    name = '<properties><property name="path" type="object" value="4"/></properties>' * is_named
    line = (
        f'<object id="4" type="Path" x="{8 * x + 4}" y="{8 * y + 4}"><polyline points="0,0 16,0"/></object>'
    )
    return tiled_text(sketch, more=thing(3, "Guard", x, y, inside=name) + line)


@pytest.mark.parametrize("is_named", [True, False])
def test_an_enemy_stays_on_its_line_along_one_floor(tmp_path, is_named):
    texts = [patrolled(sketch, x, is_named=is_named) for sketch, x in zip(HILLS, FLOORS, strict=True)]
    corpus = corpus_of(tmp_path, texts, roles=f'{ROLES}enemy = [{{ object = "Guard" }}]\n')
    for found in new_maps(corpus, tmp_path, size=(48, 6)):
        terrain, paths = place_of(found, corpus.game.roles).terrain, of_kind(found, "Path")
        assert len(paths) == len(of_kind(found, "Guard")) > 0
        for guard, path in zip(of_kind(found, "Guard"), paths, strict=True):
            x, y = guard.box.foot
            assert lines_of(path, found) == [[(x + 0.5, y + 0.5), (x + 2.5, y + 0.5)]]
            assert guard.references == (path.id,) * is_named
            assert terrain[y : y + 2, x : x + 3].tolist() == [[EMPTY] * 3, [SOLID] * 3]


def test_a_moving_platform_keeps_its_path(tmp_path):
    texts = [patrolled(sketch, 13, y=0, is_named=True) for sketch in HILLS]
    corpus = corpus_of(tmp_path, texts, solid='{ tiles = ["t:0"] }, { object = "Guard" }')
    for found in new_maps(corpus, tmp_path, size=(48, 6)):
        paths = {each.id: each.box.foot for each in of_kind(found, "Path")}
        assert len(paths) == len(of_kind(found, "Guard")) > 0
        for mover in of_kind(found, "Guard"):
            assert paths.pop(*mover.references) == (mover.box.x + 1, mover.box.y)


def test_what_spans_the_inputs_spans_the_map_and_what_is_outside_keeps_to_its_edge(tmp_path):
    more = thing(3, "Camera", 0, 0, 24, 6) + thing(4, "Pit", -2, 7, 28, 1) + thing(5, "Fence", 24, 0, 1, 6)
    roles, solid = f'{ROLES}deadly = [{{ object = "Pit" }}]\n', '{ tiles = ["t:0"] }, { object = "Fence" }'
    corpus = corpus_of(tmp_path, [tiled_text(sketch, more=more) for sketch in HILLS], solid, roles)
    for found in new_maps(corpus, tmp_path, size=(40, 8)):
        boxes = [[each.box for each in of_kind(found, kind)] for kind in ("Camera", "Pit", "Fence")]
        assert boxes == [[(0, 0, 40, 8)], [(-2, 9, 44, 1)], [(40, 0, 1, 8)]]


def test_a_hazard_along_the_bottom_row_is_one_rectangle(tmp_path):
    texts = [tiled_text(sketch, more=thing(3, "Lava", 0, 5.25, 24, 0.75)) for sketch in HILLS]
    corpus = corpus_of(tmp_path, texts, roles=f'{ROLES}deadly = [{{ object = "Lava" }}]\n')
    for found in new_maps(corpus, tmp_path, size=(40, 6)):
        assert [each.box for each in of_kind(found, "Lava")] == [(0, 5.25, 40, 0.75)]


def test_infill_adds_no_second_camera(tmp_path):
    corpus = corpus_of(tmp_path, [tiled_text(each, more=thing(3, "Camera", 0, 0, 24, 6)) for each in HILLS])
    assert len(of_kind(stored(corpus, tmp_path).infill(corpus[0], (6, 16), seed=1).map, "Camera")) == 1


def point(name, x, y):
    return ldtk.field(name, "Point", {"cx": x, "cy": y}, f"{x},{y}")


def ldtk_corpus(folder):
    """Each Exit names the next level's Hero. `respawn` is on some floor, and `camera` above the Exit."""
    document = ldtk.project(rules=())
    model, document["levels"] = document["levels"][0], []
    for number, (sketch, floor) in enumerate(zip(HILLS, ((10, 1), (10, 2), (8, 3)), strict=True)):
        rows, walk = sketch.split(), FLOORS[number]
        to = {"entityIid": f"hero{(number + 1) % 3}", "layerIid": "", "levelIid": "", "worldIid": "world"}
        cast = [
            ldtk.entity("Hero", 11, 0, 3) | {"iid": f"hero{number}"},
            ldtk.entity("Exit", 12, 22, 3, ldtk.field("to", "EntityRef", to, to["entityIid"])),
            ldtk.entity("Guard", 11, walk, 3, point("turn", walk + 2, 3)),
        ]
        cells, size = [int(letter == "#") for row in rows for letter in row], (192, 48)
        level = copy.deepcopy(model) | {"identifier": f"Hill{number}", "iid": f"hill{number}", "uid": number}
        level |= {"pxWid": 192, "fieldInstances": [point("respawn", *floor), point("camera", 22, 2)]}
        level |= {"pxHei": 48}
        level["layerInstances"] = [
            ldtk.layer("Cast", "Entities", 1, size=size, entityInstances=cast),
            ldtk.layer("Props", "Tiles", 2, size=size),
            ldtk.layer("Walls", "IntGrid", 3, size=size, intGridCsv=cells),
        ]
        document["levels"].append(level)
    (folder / "roles.toml").write_text(f'{ROLES}solid = [{{ layer = "Walls" }}]\n')
    return levelgraph.load_corpus(ldtk.saved(folder / "hills.ldtk", document), game=folder / "roles.toml")


@pytest.fixture
def written(tmp_path):
    """New LDtk levels as they are read back from their file, each with its terrain."""
    corpus, path = ldtk_corpus(tmp_path), tmp_path / "new.ldtk"
    path.write_text(map_files(new_maps(corpus, tmp_path, 4, size=(44, 6)), path)[path])
    maps = [level.map for level in levelgraph.load_corpus(path, game=corpus.game)]
    return [(found, place_of(found, corpus.game.roles).terrain) for found in maps]


def test_the_points_of_a_level_get_like_places(written):
    for found, terrain in written:
        (x, y), (to_x, to_y) = points_of(found)["respawn", 0], of_kind(found, "Exit")[0].box.foot
        assert terrain[y : y + 2, x].tolist() == [EMPTY, SOLID]
        assert 11 <= x <= 22
        assert points_of(found)["camera", 0] == (to_x, to_y - 1)


def test_an_entity_has_floor_as_far_as_its_point(written):
    guards = [(each, found, terrain) for found, terrain in written for each in of_kind(found, "Guard")]
    assert guards
    for guard, found, terrain in guards:
        x, y = guard.box.foot
        assert lines_of(guard, found)[0][-1] == (x + 2.5, y + 0.5)
        assert terrain[y : y + 2, x : x + 3].tolist() == [[EMPTY] * 3, [SOLID] * 3]


def test_a_reference_that_left_its_map_is_left_empty_with_one_notice(written, caplog):
    assert [json.loads(of_kind(found, "Exit")[0].properties["to"]) for found, _ in written] == [None] * 4
    (notice,) = (each.message for each in caplog.get_records("setup") if "left empty" in each.message)
    assert "of Exit " in notice


def test_one_notice_names_the_fields_that_may_hold_a_position_or_a_map(tmp_path, caplog):
    stale = {"leads": "map1", "file": "../cave.tmx", "warp": "12,7", "targetX": "40"}
    harmless = {"tint": "255, 0, 0", "speedX": "2", "says": "Take 3 apples", "max": "4"}
    fields = "".join(f'<property name="{key}" value="{text}"/>' for key, text in (stale | harmless).items())
    sign = thing(3, "Sign", 2, 3, inside=f"<properties>{fields}</properties>")
    new_maps(corpus_of(tmp_path, [tiled_text(sketch, more=sign) for sketch in HILLS]), tmp_path)
    (notice,) = (message for message in caplog.messages if "may hold" in message)
    assert set(re.findall("`(.*?)` of Sign", notice)) == set(stale)
