"""Every release must open the files in tests/fixtures whole, and say so of a later version."""

import json
import re
import shutil
import tomllib
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from using import FIXTURES, USES, read_run

import generators
import levelgraph
from generators.experiments.plan import plan
from generators.experiments.study import read_study
from generators.from_graphs.mission import load_mission

STORED = sorted(path.name for path in FIXTURES.iterdir() if path.suffix in (".json", ".toml", ".model"))
LEVEL_MODELS = {
    "grammar-of-levels.json": "GrammarGenerator",
    "grammar-of-priors.json": "PriorGrammarGenerator",
    "ngram.json": "NgramGenerator",
    "lstm.model": "LstmGenerator",
    "lstm-of-characters.model": "LstmGenerator",
    "vae.model": "VaeGenerator",
}


@pytest.fixture(autouse=True)
def _among_fixtures(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FIXTURES, tmp_path / "here"))


@pytest.fixture
def level():
    return levelgraph.read_level("level.txt")


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def document(name):
    if name.endswith(".model"):
        return json.loads(members(name)["model.json"])
    return (tomllib.loads if name.endswith(".toml") else json.loads)(Path(name).read_text("utf-8"))


def labelled(graph):
    return dict(graph.nodes(data="label")), sorted(graph.edges(data="label"))


def raise_version(text):
    """The first version in a file is its own. A later one is its game's."""
    changed, count = re.subn(r'(version"?(?::| =|=)? ?"?)[123]\b', r"\g<1>99", text, count=1)
    assert count
    return changed


def test_the_manual_lists_the_format_and_version_of_each_fixture():
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text("utf-8")
    heads = [found if "format" in found else found["graph"] for found in map(document, STORED)]
    listed = re.findall(r"\| `(levelgraph-[\w-]+)` \| ([\d and]+) \|", page)
    listed = [(name, version) for name, versions in listed for version in versions.split(" and ")]
    assert {(head["format"], str(head["version"])) for head in heads} == set(listed)


@pytest.mark.parametrize(
    "name",
    [
        *LEVEL_MODELS,
        "grammar-of-places.json",
        "grammar-of-plans.json",
        "grammar-of-graphs.json",
        "archive.json",
    ],
)
def test_saving_again_loses_nothing(name):
    (generators.Elites.load if name == "archive.json" else generators.load_model)(name).save(f"new-{name}")
    assert document(f"new-{name}") == document(name)
    if name.endswith(".model"):
        with np.load(name) as old, np.load(f"new-{name}") as new:
            assert all(np.array_equal(old[key], new[key]) for key in old if key != "model.json")


@pytest.mark.parametrize(("name", "kind"), LEVEL_MODELS.items())
def test_a_model_makes_completable_levels(level, name, kind):
    model = generators.load_model(name)
    (made,) = model.sample(length=64, seed=1)
    assert (type(model).__name__, made.width) == (kind, 64)
    assert set(str(made)) <= set(str(level))
    assert levelgraph.check(made, "mario").completable


def test_a_grammar_of_graphs_makes_dungeons_of_its_mission():
    model = generators.load_model("grammar-of-graphs.json")
    (made,) = model.sample(length=9, seed=1)
    assert model.mission == load_mission("mission.toml")
    assert (len(made), nx.is_strongly_connected(made)) == (9, True)
    assert {"entrance", "coin", "treasure"} <= set(labelled(made)[0].values())


def test_derivations_give_back_what_was_parsed(level):
    assert generators.rederive("grammar-of-levels.json", "derivation.json") == level
    graph = generators.rederive("grammar-of-graphs.json", "derivation-of-graph.json")
    assert labelled(graph) == labelled(levelgraph.read_graph("graph.json"))


@pytest.mark.parametrize(
    ("grammar", "derivation"),
    [
        ("grammar-of-places.json", "derivation-of-place.json"),
        ("grammar-of-plans.json", "derivation-of-plan.json"),
    ],
)
def test_a_grammar_of_places_makes_maps_and_gives_back_what_it_parsed(grammar, derivation):
    (made,) = generators.load_model(grammar).sample(size=(30, 8), seed=1)
    assert (made.width, made.height, str(made).count("S"), str(made).count("G")) == (30, 8, 1, 1)
    assert levelgraph.check(made, "game-of-places.toml").completable
    again = generators.rederive(grammar, derivation)
    assert again == levelgraph.read_level("place.txt", "game-of-places.toml")


def test_graphs_hold_what_networkx_finds_in_them(level):
    for name in ("graph.json", "level-graph.json"):
        assert nx.utils.graphs_equal(levelgraph.read_graph(name), nx.node_link_graph(document(name)))
    assert levelgraph.graph_to_level(levelgraph.read_graph("level-graph.json")) == level


def test_a_game_is_played(level):
    assert levelgraph.load_game("game.toml").definition == document("game.toml")
    assert levelgraph.check(level, "game.toml").completable


def test_an_archive_gives_its_usable_levels():
    found = generators.Elites.load("archive.json")
    assert (found.bins, found.usable) == (16, 2)
    assert all(levelgraph.check(level, found.game, segment=True).completable for level in found.levels)


def test_an_experiment_is_planned_and_its_run_is_read():
    assert len(plan(read_study(Path("experiment.toml")), (), None)) == 2
    run = read_run(Path("run.json"))
    assert (run.values, run.map.usable) == (document("run.json")["values"], ((0, 0),))


@pytest.mark.parametrize("name", [*STORED, "graph.g", "graph.dot", "graph.graphml"])
def test_a_file_of_a_later_version_says_so(tmp_path, name):
    path = Path(name)
    if not path.exists():
        levelgraph.write_graph(levelgraph.read_graph("graph.json"), path)
    if path.suffix == ".model":
        held = members(path)
        held["model.json"] = raise_version(held["model.json"].decode())
        with zipfile.ZipFile(path, "w") as archive:
            for member, data in held.items():
                archive.writestr(member, data)
    elif path.suffix == ".graphml":
        graph = nx.read_graphml(path)
        assert graph.graph["version"] == 1
        graph.graph["version"] = 99
        nx.write_graphml(graph, path)
    else:
        path.write_text(raise_version(path.read_text("utf-8")), "utf-8")
    with pytest.raises(levelgraph.InputError, match=rf"{name}.*format version 99.*Upgrade levelgraph"):
        USES[name](path, tmp_path)


EDITORS = {"tiled": ["tiled/a.tmx", "tiled/b.tmx"], "ldtk": ["ldtk/world.ldtk"]}


@pytest.mark.parametrize("editor", EDITORS)
def test_an_editors_game_reads_its_maps(editor):
    corpus = levelgraph.load_corpus(*EDITORS[editor], game=f"{editor}/game.toml")
    assert [level.rows[-1][:8] for level in corpus] == ["XXXXXX-X", "XXXX--XX"]
    assert all(levelgraph.check(level, corpus.game).completable for level in corpus)


@pytest.mark.parametrize("name", ["grammar.json", "ngram.json"])
@pytest.mark.parametrize("editor", EDITORS)
def test_a_model_of_an_editors_game_makes_maps(editor, name):
    model = generators.load_model(f"{editor}/{name}")
    model.save(f"{editor}/new.json")
    assert document(f"{editor}/new.json") == document(f"{editor}/{name}")
    (made,) = model.sample(length=40, seed=1)
    path = levelgraph.write_levels([made], "out", model.game)[-1]
    assert path.suffix == Path(EDITORS[editor][0]).suffix
    assert levelgraph.read_level(path, f"{editor}/game.toml") == made
    marks = {"tiled": ['type="Player"', "../tiled/rock.tsx"], "ldtk": ['"__identifier": "Player"']}
    assert [path.read_text().count(mark) for mark in marks[editor]] == [1] * len(marks[editor])
