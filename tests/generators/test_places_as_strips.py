"""A game of places under the metrics, the generators of slices and experiments."""

import json
import shutil
from pathlib import Path

import pytest
from using import FIXTURES

import generators
import levelgraph
from levelgraph.formats.map_files import read_maps
from levelgraph.sources.strips import as_text

HEAD = 'format = "levelgraph-game"\nversion = 2\nname = "own"\n'
MAPS = "a.tmx", "b.tmx"


@pytest.fixture(autouse=True)
def _among_maps(run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FIXTURES / "tiled", tmp_path / "here"))
    assert run("game", "init", *MAPS, "-o", "places.toml").exit_code == 0


def test_metrics_follow_the_player_from_start_to_goal(caplog):
    roles = 'solid = [{tiles = ["#"]}]\nstart = [{tiles = ["S"]}]\ngoal = [{tiles = ["G"]}]\n'
    Path("top.toml").write_text(f'{HEAD}view = "top"\n{roles}collectible = [{{tiles = ["o"]}}]\n')
    rooms = [levelgraph.Level(["#######", f"#G.{door}.S#", "#######", "#o#####", "#######"]) for door in ".#"]
    graph, paths = (levelgraph.measure(rooms, "top.toml", set=name) for name in ("graph", "playmapper"))
    assert [(row["completable"], row["unreachable_items"]) for row in graph] == [(1, 1), (0, 1)]
    assert [row["unreachable_platforms"] for row in graph] == [1, 2]
    assert (paths[0]["time"], paths[0]["speed"]) == (4, -1)
    assert [row["completability"] == 1 for row in levelgraph.measure(rooms, "top.toml")] == [True, False]
    assert caplog.text.count("taken as strips") == 1


def test_maps_of_slices_are_checked_as_they_were_made(run):
    run("ngram", *MAPS, "--game", "places.toml", "-n", 2, "-o", "model.json")
    run("generate", "model.json", "--count", 3, "--seed", 1, "-o", "out")
    assert run("check", "out", "--game", "places.toml").exit_code == 0
    assert levelgraph.load_corpus("out", game="places.toml").game.roles is None
    shutil.copy("out/level-002.txt", "out/level-001.txt")
    assert levelgraph.load_corpus("out", game="places.toml").game.roles is not None


def tiles_in(found):
    return [[layer.tiles[number] for number in layer.cells.ravel()] for layer in found.tile_layers]


def test_a_map_keeps_its_art_through_text(run):
    game = levelgraph.load_game("places.toml")
    levelgraph.write_level(as_text(levelgraph.read_level("a.tmx", game), game), "text.txt")
    assert run("convert", "text.txt", "back.tmx", "--game", "places.toml").exit_code == 0
    [old], [new] = read_maps("a.tmx"), read_maps("back.tmx")
    assert tiles_in(old) == tiles_in(new)


def test_an_experiments_models_keep_their_tilesets(run):
    Path("study.toml").write_text(
        'format = "levelgraph-experiment"\nversion = 1\nseeds = 1\nmetrics = ["completable", "novelty"]\n'
        f'[corpora.own]\nlevels = {json.dumps(MAPS)}\ngame = "places.toml"\n'
        '[generators.slices]\nmodel = { generator = "ngram", n = 2 }\ncount = 1\n'
        '[generators.places]\nmodel = { generator = "grammar" }\ncount = 1\nlength = 60\n'
    )
    result = run("experiment", "study.toml", "-o", "study", "--jobs", 1)
    assert result.exit_code == 0, result.output
    models = list(map(generators.load_model, Path("study/models").iterdir()))
    assert {model.game.roles is None for model in models} == {True, False}
    for model in models:
        path = levelgraph.write_levels(model.sample(length=60, seed=1), "out", model.game)[-1]
        assert '"../rock.tsx"' in path.read_text()
