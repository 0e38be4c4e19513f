"""The bundled corpora of maps: the cliffs and the keep."""

import json
from dataclasses import replace

import pytest
import pytiled_parser
import pytmx

from levelgraph import InputError, check, load_corpus, load_game, write_levels
from levelgraph.drawing.art import has_art, render_map
from levelgraph.formats.ldtk.auto_layers import auto_tiles
from levelgraph.formats.map_files import read_maps
from levelgraph.model.places import place_of
from levelgraph.play.places.ends import start_of
from levelgraph.play.places.moves import reach
from levelgraph.sources.catalogue import corpus_files

both = pytest.mark.parametrize("name", ["cliffs", "keep"])


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def maps_of(name):
    return [level.map for level in load_corpus(name)]


@both
def test_every_map_is_won_and_drawn_without_a_notice(name, caplog):
    corpus = load_corpus(name)
    assert (corpus.game.name, len(corpus)) == (name, 8)
    for level in corpus:
        assert check(level, corpus.game).completable, level.source
        assert render_map(level.map).getextrema()[3] == (255, 255)
    assert caplog.messages == []


@both
def test_the_fetched_folder_is_the_same_corpus(name, run):
    folder = run("corpus", "fetch", name).stdout.strip()
    assert [one.rows for one in load_corpus(folder, game=name)] == [one.rows for one in load_corpus(name)]


@both
def test_a_map_written_elsewhere_finds_its_art(name, tmp_path):
    corpus = load_corpus(name)
    write_levels(corpus.levels[:1], "out", corpus.game)
    (path,) = (tmp_path / "out").glob(f"*{corpus.levels[0].map.extension}")
    (written,) = read_maps(path)
    assert has_art(written)
    assert render_map(written) == render_map(corpus.levels[0].map)


def test_text_is_never_recognised_as_a_game_of_maps():
    for name in ("cliffs", "keep"):
        sketch = replace(load_corpus(name).levels[0], map=None)
        with pytest.raises(InputError, match=r"not a tile of the game|no built-in game has"):
            load_corpus(sketch)


def test_other_readers_load_the_cliffs():
    for path, ours in zip(corpus_files("cliffs"), maps_of("cliffs"), strict=True):
        first, second = pytmx.TiledMap(str(path)), pytiled_parser.parse_map(path)
        names = [layer.name for layer in ours.layers]
        assert [layer.name for layer in first.layers] == [layer.name for layer in second.layers] == names
        assert len(list(first.objects)) == len(second.layers[-1].tiled_objects) == len(ours.objects)
        assert all((path.parent / tileset.image).is_file() for tileset in second.tilesets.values())


def test_every_coin_of_the_cliffs_is_in_reach():
    roles = load_game("cliffs").roles
    for found in maps_of("cliffs"):
        place = place_of(found, roles)
        steps = reach(place.terrain, [start_of(place, roles.player)[0]], roles.player).steps
        coins = [(int(one.box[0]), int(one.box[1])) for one in found.objects if one.type == "Coin"]
        assert coins
        assert [(x, y) for x, y in coins if steps[y, x] < 0] == [], found.name


def test_no_level_of_the_keep_is_won_without_keys():
    corpus = load_corpus("keep")
    for level in corpus:
        keyless = replace(level.map, objects=tuple(one for one in level.map.objects if one.type != "Key"))
        assert not check(replace(level, map=keyless), corpus.game).completable, level.source


def test_the_keeps_saved_tiles_follow_from_its_rules():
    project = json.loads(corpus_files("keep")[0].read_text())
    for found, level in zip(maps_of("keep"), project["levels"], strict=True):
        saved = {layer["__identifier"]: layer["autoLayerTiles"] for layer in level["layerInstances"]}
        redrawn = {
            layer.name: auto_tiles(found, replace(layer, native={**layer.native, "drawn": None}))
            for layer in found.layers
            if layer.name in ("Terrain", "Floor")
        }
        assert redrawn == {name: tiles for name, tiles in saved.items() if tiles}
