"""Models and archives of a corpus of Tiled maps."""

import json
import shutil
from pathlib import Path

import pytest
from using import FIXTURES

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
    levelgraph.draft_game("maps/a.tmj", jump_height=4).save("game.toml")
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
    assert [levelgraph.read_level(path, found.game) for path in maps] == found.levels != []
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
    levelgraph.draft_game("maps/a.tmj", direction="right").save(game, overwrite=True)
    game.write_text(game.read_text().replace("[editor]", '[editor]\nwall = "W"') + '[tiles.W]\nname = "w"\n')
    result = elites(run, "--bins", 1)
    assert "text only" in result.stderr
    assert [path.name for path in Path("out/levels").iterdir()] == ["elite-0.txt"]


@pytest.fixture(params=["tiled", "ldtk"])
def drafted(request, run, tmp_path, monkeypatch):
    """The maps in the folder `maps`, with a game of places in game.toml. It gives their extension."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(FIXTURES / request.param, "maps", ignore=shutil.ignore_patterns("*.json", "*.toml"))
    assert run("game", "init", "maps", "-o", "game.toml", "--jump-height", 4).exit_code == 0
    assert levelgraph.load_game("game.toml").roles
    return {"tiled": ".tmx", "ldtk": ".ldtk"}[request.param]


def test_slices_of_places_are_checked_and_written_with_the_game_of_places(drafted):
    game = levelgraph.load_game("game.toml")
    model = generators.NgramGenerator(2).fit(levelgraph.load_corpus("maps", game=game))
    (made,) = model.sample(length=40, seed=1)
    assert levelgraph.check(made, game).completable
    text, written = levelgraph.write_levels([made], "out", game)
    back = levelgraph.read_level(written, game)
    assert (written.suffix, levelgraph.read_level(text, game)) == (drafted, made)
    assert [row.replace("S", ".") for row in back.rows] == [
        row.replace("-", ".").replace("X", "#") for row in made.rows
    ]
    assert [thing.kind for thing in back.map.objects].count("Player") == 1


def test_commands_on_slices_take_a_game_of_places(run, drafted):
    game = ("--game", "game.toml")
    assert "taken as strips" in run("ngram", "maps", *game, "-n", 2, "-o", "n.json").stderr
    assert run("generate", "n.json", "--count", 2, "--length", 20, "--seed", 1, "-o", "out").exit_code == 0
    parts = [f"out/level-00{number}{drafted}" for number in (1, 2)]
    assert run("link", "n.json", *parts, "-o", f"whole{drafted}").exit_code == 0
    assert levelgraph.read_level(f"whole{drafted}", "game.toml").width >= 40


def test_places_are_measured_by_their_sketches(drafted, caplog):
    corpus = levelgraph.load_corpus("maps", game="game.toml")
    assert [row["bad_ngrams"] for row in levelgraph.measure(corpus, corpus=corpus)] == [0, 0]
    made = generators.NgramGenerator(4).fit(corpus).sample(2, length=20, seed=1)
    caplog.clear()
    found = levelgraph.compare(corpus, {"new": made}, metrics=["bad_ngrams"], plots=[])
    assert [row["bad_ngrams"] for row in found.sets[1].values] == [0, 0]
    assert "works on slices" not in caplog.text
    assert set("".join(found.sets[1].levels[0].rows)) <= set(corpus.game.tiles)
