"""What release c780656 wrote for games of places opens whole, and still works."""

import json
import shutil
from pathlib import Path

import pytest
from using import FIXTURES

import generators
import levelgraph
from generators.workbench.bench import Bench
from levelgraph.base.documents import Field

MAPS = {"tiled": ["tiled/east.tmx", "tiled/west.tmx"], "ldtk": ["ldtk/vaults.ldtk"]}


@pytest.fixture(autouse=True)
def _among_fixtures(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FIXTURES / "c780656", tmp_path / "here"))


def document(path):
    return json.loads(Path(path).read_text("utf-8"))


def kinds(level):
    return {thing.kind for thing in level.map.objects}


def contents(level):
    """Its tiles and objects, and what each object refers to."""
    named = {thing.id: thing.kind for thing in level.map.objects}
    things = [(one.kind, one.box, [named[to] for to in one.references]) for one in level.map.objects]
    return {layer.name: layer.rows() for layer in level.map.tile_layers}, sorted(things)


@pytest.mark.parametrize("editor", MAPS)
def test_a_game_file_wins_its_maps_by_their_keys(editor):
    corpus = levelgraph.load_corpus(*MAPS[editor], game=f"{editor}/game.toml")
    assert [levelgraph.check(level, corpus.game).completable for level in corpus] == [True, True]
    game = Path(editor, "game.toml")
    game.write_text(game.read_text().replace('object = "Key"', 'object = "Spare"'))
    corpus = levelgraph.load_corpus(*MAPS[editor], game=game)
    assert [levelgraph.check(level, corpus.game).completable for level in corpus] == [False, False]


@pytest.mark.parametrize("editor", MAPS)
def test_saving_a_grammar_again_loses_nothing(editor):
    generators.load_model(f"{editor}/grammar.json").save(f"{editor}/new.json")
    old, new = document(f"{editor}/grammar.json"), document(f"{editor}/new.json")
    assert {key: new[key] for key in old} == old


@pytest.mark.parametrize("editor", MAPS)
def test_a_grammar_makes_maps_with_keys_and_locks(run, editor):
    assert run("generate", f"{editor}/grammar.json", "--count", 3, "--seed", 1, "-o", "out").exit_code == 0
    made = levelgraph.load_corpus("out", game=f"{editor}/game.toml")
    assert [level.map.extension for level in made] == [Path(MAPS[editor][0]).suffix] * 3
    assert all(levelgraph.check(level, made.game).completable for level in made)
    assert {"Hero", "Exit", "Key", "Gate", "Coin"} <= set().union(*map(kinds, made))


def test_a_grammar_keeps_its_ban_and_its_weight():
    def made():
        return set().union(*map(kinds, generators.load_model("tiled/grammar.json").sample(4, seed=1)))

    assert "Beetle" not in made()
    generators.load_model("tiled/grammar.json").save("tiled/grammar.json")
    saved = document("tiled/grammar.json")
    assert {frame["name"]: frame["weight"] for frame in saved["rules"]["map"]} == {"east": 1, "west": 2.5}
    (banned,) = (prop for prop in saved["rules"]["prop"] if not prop["weight"])
    banned["weight"] = 1
    Path("tiled/grammar.json").write_text(json.dumps(saved))
    assert "Beetle" in made()


@pytest.mark.parametrize(("editor", "source"), [("tiled", "east.tmx"), ("ldtk", "vaults.ldtk#South")])
def test_a_derivation_gives_back_its_map(run, editor, source):
    out, game = f"again{Path(MAPS[editor][0]).suffix}", f"{editor}/game.toml"
    assert run("derive", f"{editor}/grammar.json", f"{editor}/derivation.json", "-o", out).exit_code == 0
    again, original = (levelgraph.read_level(path, game) for path in (out, f"{editor}/{source}"))
    assert contents(again) == contents(original)


def test_a_workbench_takes_up_its_work():
    bench = Bench(MAPS["tiled"], "tiled/game.toml", Path("workbench"), 1)

    def do(action, **values):
        return bench.perform(action, Field(values, ""))

    state = do("look")["state"]
    assert state["game"]["player"]["jump_distance"] == 4
    assert [(one["words"], one["factor"]) for one in state["weights"]] == [
        ("Coin", 0),
        ("5 x 5 from west", 2),
    ]
    assert [card["name"] for card in state["gallery"]] == ["map-1"]
    assert [(one["locks"], one["undo"], one["redo"]) for one in state["designs"]] == [
        (((0, 3, 3, 4),), "lock", "paint")
    ]

    # The stored weights must still name parts of the grammar that is learned today.
    keys = [do("explain", design="east", cell=cell)["answer"]["key"] for cell in ([6, 3], [2, 5])]
    assert keys == [one["key"] for one in state["weights"]]
    with pytest.raises(levelgraph.RequestError):
        do("generate", settings=state["settings"] | {"require": "Coin>=1"})
    assert do("generate", settings=state["settings"])["state"]["gallery"][0]["name"] == "map-2"

    saved = contents(levelgraph.read_level("workbench/maps/mine.tmx", "workbench/game.toml"))
    assert do("redo", design="east")["state"]["designs"][0]["isSaved"]
    assert "file" in do("save", design="east", name="mine")["answer"]
    assert contents(levelgraph.read_level("workbench/maps/mine.tmx", "workbench/game.toml")) == saved
