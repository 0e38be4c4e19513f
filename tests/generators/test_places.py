"""New maps from a grammar of places: what each must have, and what steers them."""

import json
from collections import Counter

import numpy as np
import pytest
from drawn_maps import HILLS, ROLES, corpus_of, thing, tiled_text

import generators
import levelgraph
from generators.from_places.assembling import rectangles
from levelgraph.formats.map_files import read_maps
from levelgraph.model.places import SOLID
from levelgraph.play.places.of_levels import place_of_level
from levelgraph.play.places.outcomes import is_safe


@pytest.fixture(scope="module")
def cliffs(grammar_of):
    return grammar_of("cliffs")


@pytest.fixture(scope="module")
def keep(grammar_of):
    return grammar_of("keep")


def written(corpus, folder, count=3):
    """New maps, as their files hold them."""
    batch = generators.GrammarGenerator().fit(corpus).sample(count, seed=1)
    paths = levelgraph.write_levels(batch, folder / "out", corpus.game)
    assert len(batch) == count
    return [read_maps(path)[0] for path in paths if path.suffix == ".tmx"]


def kinds(found):
    return Counter(each.kind for each in found.objects)


@pytest.mark.parametrize("name", ["cliffs", "keep"])
def test_new_maps_are_won_new_and_read_back(request, tmp_path, name):
    model = request.getfixturevalue(name)
    batch = model.sample(3, seed=1)
    levelgraph.write_levels(batch, tmp_path, model.game)
    again = levelgraph.load_corpus(tmp_path, game=name)
    assert list(again) == batch
    for level, (source, share) in zip(again, batch.nearest, strict=True):
        place = place_of_level(level, again.game)
        assert (len(place.having("start")), len(place.having("goal"))) == (1, 1)
        assert is_safe(place, again.game.roles)
        assert source in {each.name for each in levelgraph.load_corpus(name)}
        assert 0 < share < 0.7


def test_each_lock_has_a_key_and_bars_the_way(keep):
    places = [place_of_level(level, keep.game) for level in keep.sample(3, seed=2)]
    assert all(len(place.having("key")) == len(place.having("lock")) for place in places)
    assert any(place.having("lock") for place in places)


def test_new_art_has_nearly_only_neighbours_that_the_artist_drew(cliffs):
    def pairs(level):
        for layer in level.map.tile_layers:
            rows = np.array(layer.rows())
            yield from zip(rows[:, :-1].flat, "|" * rows.size, rows[:, 1:].flat, strict=False)
            yield from zip(rows[:-1].flat, "/" * rows.size, rows[1:].flat, strict=False)

    known = {pair for level in levelgraph.load_corpus("cliffs") for pair in pairs(level)}
    new = [pair in known for level in cliffs.sample(2, seed=3) for pair in pairs(level) if pair[0] != pair[2]]
    assert np.mean(new) > 0.99


def test_a_saved_grammar_gives_the_same_maps_and_more_leave_the_first_alone(keep, tmp_path):
    keep.save(tmp_path / "keep.json")
    loaded = generators.load_model(tmp_path / "keep.json")
    for folder, batch in (("one", keep.sample(1, seed=5)), ("two", loaded.sample(2, seed=5))):
        levelgraph.write_levels(batch, tmp_path / folder, keep.game)
    assert (tmp_path / "one/level-001.ldtk").read_bytes() == (tmp_path / "two/level-001.ldtk").read_bytes()


@pytest.mark.parametrize("size", [(24, 12), (100, 30)])
def test_maps_have_the_size_that_is_asked_for(cliffs, size):
    (level,) = cliffs.sample(size=size, seed=1)
    assert (level.map.width, level.map.height) == size
    assert levelgraph.check(level, cliffs.game).completable


def test_counts_can_be_required(cliffs):
    (level,) = cliffs.sample(seed=1, require=["enemy>=9", "collectible=0", "climbable=0"])
    place = place_of_level(level, cliffs.game)
    assert len(place.having("enemy")) >= 9
    assert not place.having("collectible")
    assert "H" not in str(level)


def test_a_requirement_that_cannot_hold_is_refused(cliffs):
    with pytest.raises(levelgraph.RequestError, match="no input map has any"):
        cliffs.sample(require="lock>=1")
    with pytest.raises(levelgraph.InputError, match="Did you mean 'enemy'"):
        cliffs.sample(require="enemi>=1")


def test_weights_of_0_ban_the_painters_regions_and_props(cliffs, tmp_path):
    cliffs.save(file := tmp_path / "cliffs.json")
    document = json.loads(file.read_text())
    for production in (each for rule in document["painter"].values() for each in rule):
        if "^" in "".join(production.get("cells", ())) or (
            "objects" in production and "Coin" in production["name"]
        ):
            production["weight"] = 0
    file.write_text(json.dumps(document))
    before, after = (
        "".join(map(str, own.sample(2, seed=4))) for own in (cliffs, generators.load_model(file))
    )
    assert {"^", "o"} <= set(before)
    assert {"^", "o"}.isdisjoint(after)


def test_what_each_input_has_once_comes_once(tmp_path):
    texts = [tiled_text(each, more=thing(9, "Settings", 5, 0)) for each in HILLS]
    for found in written(corpus_of(tmp_path, texts), tmp_path):
        assert kinds(found) == {"Hero": 1, "Exit": 1, "Settings": 1}


def test_collision_boxes_cover_exactly_the_new_ground(tmp_path):
    def boxes(sketch):
        ground = np.array([[letter == "#" for letter in row] for row in sketch.split()])
        things = (thing(10 + number, "", *box) for number, box in enumerate(rectangles(ground)))
        return f'<objectgroup name="Walls">{"".join(things)}</objectgroup>'

    corpus = corpus_of(
        tmp_path, [tiled_text(each, layers=boxes(each)) for each in HILLS], '{ layer = "Walls" }'
    )
    for found in written(corpus, tmp_path):
        covered = np.zeros((found.height, found.width), int)
        for each in found.objects:
            covered[each.box.cells()] += each.layer == "Walls"
        assert np.array_equal(covered, found.layers[0].cells > 0)


def test_references_point_into_the_new_map(tmp_path):
    link = '<properties><property name="to" type="object" value="8"/></properties>'
    more = thing(8, "Post", 23, 3) + thing(9, "Guard", 2, 3, inside=link)
    for found in written(corpus_of(tmp_path, [tiled_text(each, more=more) for each in HILLS]), tmp_path):
        by_kind = {each.kind: each for each in found.objects}
        assert by_kind["Guard"].references == (by_kind["Post"].id,)


def test_layers_and_tilesets_that_differ_in_name_or_path_are_one(tmp_path):
    names = ("World", "Points", "t.png"), ("world", "Objs", "./t.png"), ("Map", "Positions", "art/../t.png")
    texts = [
        tiled_text(each, ground=a, things=b, image=c) for each, (a, b, c) in zip(HILLS, names, strict=True)
    ]
    for found in written(corpus_of(tmp_path, texts), tmp_path):
        assert [layer.kind for layer in found.layers] == ["tiles", "objects"]
        assert kinds(found) == {"Hero": 1, "Exit": 1}
    assert (tmp_path / "out/level-001.tmx").read_text().count("<tileset") == 1


def test_short_maps_are_not_padded_to_a_tall_one_and_keep_their_pits(tmp_path):
    tall = "........................ " * 20 + HILLS[2]
    maps = written(corpus_of(tmp_path, [tiled_text(each) for each in (*HILLS[:2], tall)]), tmp_path, 4)
    grounds = [found.layers[0].cells for found in maps]
    # A derivation may have no jump, so not every map has a pit.
    assert {len(ground) for ground in grounds if not ground[-1].all()} == {6, 26}
    assert not any(ground[:-12].any() for ground in grounds)


def test_copies_are_not_written_and_the_shortfall_is_said(run, tmp_path):
    top_down = ROLES.replace('"side"', '"top"').replace("jump", "# jump")
    corpus = corpus_of(tmp_path, [tiled_text("##### #S..# #..G# #...# #####")], roles=top_down)
    generators.GrammarGenerator().fit(corpus).save(tmp_path / "g.json")
    result = run("generate", tmp_path / "g.json", "--count", 20, "--seed", 1, "-o", tmp_path / "out")
    assert "The corpus is too small" in result.stderr
    paths = (tmp_path / "map0.tmx", *tmp_path.glob("out/*.tmx"))
    grounds = [str(read_maps(path)[0].layers[0].cells) for path in paths]
    assert len(set(grounds)) == len(grounds) < 21


def test_maps_that_the_player_does_not_win_are_named(tmp_path, caplog):
    walled = HILLS[0].replace(".S..", "#S##")
    generators.GrammarGenerator().fit(
        corpus_of(tmp_path, [tiled_text(HILLS[1]), tiled_text(walled.replace("....", "####"))])
    )
    assert "does not win 1 of the 2 map(s): map1" in caplog.text


def test_a_flag_makes_a_grammar_of_places_from_strips(run, tmp_path):
    assert run("induce", "meadows", "--kind", "places", "-o", tmp_path / "g.json").exit_code == 0
    result = run(
        "generate",
        tmp_path / "g.json",
        "--size",
        "50x20",
        "--count",
        1,
        "--seed",
        1,
        "-o",
        tmp_path,
        "--json",
    )
    (nearest,) = json.loads(result.stdout)["nearest"]
    level = levelgraph.read_level(nearest["file"], "mario")
    assert (level.width, level.height) == (50, 20)
    assert levelgraph.check(level, "mario").completable


@pytest.mark.parametrize("name", ["cliffs", "keep"])
def test_infill_changes_only_its_box(request, name):
    model, level = request.getfixturevalue(name), levelgraph.load_corpus(name).levels[0]
    new = model.infill(level, boxes=[(10, 0, 14, level.height)], seed=1)
    assert levelgraph.check(new, model.game).completable
    assert new != level
    for old, layer in zip(level.map.tile_layers, new.map.tile_layers, strict=True):
        assert [row[:10] + row[24:] for row in old.rows()] == [row[:10] + row[24:] for row in layer.rows()]


def test_infill_mends_a_wall(tmp_path):
    corpus = corpus_of(tmp_path, [tiled_text(each) for each in HILLS])
    stuck = " ".join(row[:12] + "#" + row[13:] for row in HILLS[0].split())
    (tmp_path / "stuck.tmx").write_text(tiled_text(stuck))
    level = levelgraph.read_level(tmp_path / "stuck.tmx", corpus.game)
    assert (place_of_level(level, corpus.game).terrain[:, 12] == SOLID).all()
    assert levelgraph.check(
        generators.GrammarGenerator().fit(corpus).infill(level, seed=1), corpus.game
    ).completable
