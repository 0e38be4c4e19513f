"""Models and archives of a corpus of Tiled maps."""

import json
import shutil
from pathlib import Path

import pytest

import generators
import levelgraph

_NUMBERS = {"-": 0, "X": 1}
_TILESET = {"firstgid": 1, "name": "set", "tilecount": 1, "image": "art/set.png"}
_FLOOR = "XXXXXX-XXXXX--XXXXXXX-XXXXXX--XXXXXXXXXX"
_ROWS = [*["-" * 40] * 14, "---X------------XX------X--------X------", _FLOOR]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A folder with maps/, their tileset's picture and game.toml. It is the working folder."""
    (tmp_path / "project/maps/art").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "project")
    size = {"width": len(_FLOOR), "height": len(_ROWS)}
    layer = {"type": "tilelayer", "name": "Ground", **size, "data": [_NUMBERS[t] for t in "".join(_ROWS)]}
    head = {"orientation": "orthogonal", "tilewidth": 8, "tileheight": 8, "tilesets": [_TILESET]}
    Path("maps/a.tmj").write_text(json.dumps({**head, **size, "layers": [layer]}))
    Path("maps/art/set.png").touch()
    levelgraph.draft_game("maps/a.tmj").save("game.toml")
    return tmp_path / "project"


def finds_its_tileset(path):
    return (path.parent / json.loads(path.read_text())["tilesets"][0]["image"]).is_file()


def elites(run, *words):
    settings = ("--game", "game.toml", "--iterations", 20, "--length", 12, "--behaviours", "density")
    return run("elites", "maps/a.tmj", *settings, "-o", "out", "--seed", 1, *words)


@pytest.mark.parametrize(
    "command",
    [
        ("induce",),
        ("induce", "--from", "priors", "-n", 2),
        ("ngram", "-n", 2),
        ("train", "lstm", "--epochs", 1),
    ],
    ids=str,
)
def test_a_model_moves_with_its_corpus(run, project, command):
    assert run(*command, "maps/a.tmj", "--game", "game.toml", "-o", "models/m.json").exit_code == 0
    assert str(project).encode() not in Path("models/m.json").read_bytes()
    moved = project.rename(project.with_name("moved"))
    assert run("generate", moved / "models/m.json", "--unchecked", "-o", moved / "new").exit_code == 0
    assert finds_its_tileset(moved / "new/level-001.tmj")


def test_a_model_of_the_demo_or_of_an_experiment_finds_the_tilesets(project):
    generators.run_demo("demo", levelgraph.load_corpus("maps/a.tmj", game="game.toml"), seed=1)
    Path("study.toml").write_text(
        'format = "levelgraph-experiment"\nversion = 1\n'
        '[corpora.own]\nlevels = "maps/a.tmj"\ngame = "game.toml"\n[generators.ngram]\nn = 2\ncount = 1\n'
    )
    generators.run_experiment("study.toml", "deep/study", workers=1)
    [learned] = Path("deep/study/models").iterdir()
    for path in ("demo/grammar.json", learned):
        model = generators.load_model(path)
        assert finds_its_tileset(levelgraph.write_levels(model.sample(seed=1), "new", model.game)[-1])


def test_elites_are_also_maps_and_only_a_searchs_own_are_removed(run, project, monkeypatch):
    assert elites(run, "--bins", 200).exit_code == 0
    found = generators.Elites.load("out/archive.json")
    maps = sorted(Path("out/levels").glob("*.tmj"))
    assert [levelgraph.read_level(path, "game.toml") for path in maps] == found.levels != []
    assert all(map(finds_its_tileset, maps))

    monkeypatch.chdir(project.rename(project.with_name("moved")))
    shutil.copy(maps[0], "out/levels/elite-9.tmj")
    assert elites(run, "--bins", 1).exit_code == 0
    assert sorted(path.name for path in Path("out/levels").iterdir()) == [
        "elite-0.tmj",
        "elite-0.txt",
        "elite-9.tmj",
    ]

    own = Path("out/levels/elite-0.tmj")
    own.write_text(json.dumps(json.loads(own.read_text()) | {"backgroundcolor": "#000000"}))
    assert "elite-0.tmj: this elite has been edited" in elites(run).stderr


def test_a_search_is_kept_if_its_maps_cannot_be_written(run, project):
    game = Path("game.toml")
    game.write_text(game.read_text().replace("[editor]", '[editor]\nwall = "W"') + '[tiles.W]\nname = "w"\n')
    result = elites(run, "--bins", 1)
    assert "text only" in result.stderr
    assert [path.name for path in Path("out/levels").iterdir()] == ["elite-0.txt"]
