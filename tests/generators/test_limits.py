import json
import re
import shutil
from pathlib import Path

import networkx as nx
import pytest
from using import FIXTURES

import generators
import grammar
import levelgraph
from grammar.model import Step
from levelgraph import InputError, Level
from levelgraph.base import limits

LIMITS = {name: value for name, value in vars(limits).items() if isinstance(value, limits.Limit)}


@pytest.fixture(autouse=True)
def _among_fixtures(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FIXTURES, tmp_path / "here"))


def lower(monkeypatch, name, most):
    monkeypatch.setattr(limits, name, limits.Limit(LIMITS[name].what, most, LIMITS[name].fix))


def save_grammar(rules):
    section = {"sizes": [5], "connected": False, "linked": False}
    head = {"format": "levelgraph-grammar", "version": 1, "start": "S"}
    Path("edited.json").write_text(json.dumps(head | {"rules": rules, "graphs": section}))
    return "edited.json"


def test_the_manual_states_each_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text()
    stated = re.findall(r"^- ([0-9].*)", page, re.MULTILINE)
    assert sorted(stated) == sorted(f"{limit.most:,} {limit.what}" for limit in LIMITS.values())


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("COUNT", "generate ngram.json --count 100001"),
        ("COUNT", "generate grammar-of-graphs.json --count 1000000000000"),
        ("LENGTH", "generate grammar-of-levels.json --length 100001"),
        ("LENGTH", "generate grammar-of-graphs.json --length 100001"),
        ("LENGTH", "elites meadows --length 100001"),
        ("BATCH", "generate lstm.model --count 1000 --length 100000"),
        ("N", "ngram meadows -n 101"),
        ("ARCHIVE_CELLS", "elites meadows --bins 1001"),
        ("ITERATIONS", "elites meadows --iterations 10000001"),
    ],
)
def test_a_request_past_a_limit_is_refused(run, name, command):
    result = run(*command.split(), "-o", "out.json")
    assert result.exit_code == 2
    assert f"too many {LIMITS[name].what}: the limit is {LIMITS[name].most:,}." in result.output
    assert not Path("out.json").exists()


@pytest.mark.parametrize(
    ("name", "size", "read"),
    [
        ("FILE_BYTES", 65 * 14, lambda: levelgraph.read_level("level.txt")),
        ("LEVEL_TILES", 64 * 14, lambda: levelgraph.read_level("level.txt")),
        ("CORPUS_TILES", 2 * 64 * 14, lambda: levelgraph.load_corpus("level.txt", "level.txt", game="mario")),
        ("GRAPH_ELEMENTS", 6 + 10, lambda: levelgraph.read_graph("graph.json")),
        ("GRAPH_ELEMENTS", 4 + 3, lambda: grammar.mine(nx.path_graph(4))),
        ("ARCHIVE_CELLS", 16, lambda: generators.Elites.load("archive.json")),
    ],
)
def test_an_input_may_reach_its_limit_and_no_more(monkeypatch, name, size, read):
    lower(monkeypatch, name, size)
    read()
    lower(monkeypatch, name, size - 1)
    with pytest.raises(InputError, match=f"too many {LIMITS[name].what}"):
        read()


def test_padding_counts_toward_a_corpus(monkeypatch):
    corpus = levelgraph.load_corpus(Level(["X" * 50]), Level(["X"] * 50), game="mario")
    lower(monkeypatch, "CORPUS_TILES", 1000)
    with pytest.raises(InputError, match="too many tiles in one corpus"):
        corpus.aligned()


def test_a_grid_is_counted_before_it_is_made(run):
    values = list(range(2, 1000))
    grid = f"grid.n = {values}\ngrid.count = {values}\ngrid.length = {values}"
    text = Path("experiment.toml").read_text().replace("count = 1\nlength = 30\ngrid.n = [2]", grid)
    Path("experiment.toml").write_text(text)
    assert "generators.ngram.grid: too many runs" in run("experiment", "experiment.toml", "-o", "out").output


def test_a_grammar_whose_edges_multiply_is_stopped(monkeypatch):
    links = [{"edge": "e", "direction": "in", "node": node} for node in (0, 1)]
    clique = {"nodes": ["a", {"rule": "S"}], "edges": [{"from": 0, "to": 1, "label": "e"}]}
    path = save_grammar({"S": [clique | {"weight": 1, "connections": links}, {"weight": 1, "nodes": ["a"]}]})
    lower(monkeypatch, "DERIVED_ELEMENTS", 5000)
    assert generators.load_model(path).sample(length=30, seed=1)[0].size() == 29 * 28 // 2
    with pytest.raises(InputError, match="too many nodes and edges made"):
        generators.load_model(path).sample(length=5000, seed=1)


def test_a_grammar_whose_nodes_double_is_never_expanded(run):
    names = ["S", *map(str, range(200))]
    rules = {a: [{"weight": 1, "nodes": [{"rule": b}] * 2}] for a, b in nx.utils.pairwise(names)}
    result = run("generate", save_grammar(rules | {names[-1]: [{"weight": 1, "nodes": ["a"]}]}), "-o", "out")
    assert (result.exit_code, "derives no graph of 5" in result.output) == (1, True)


def test_a_table_of_sizes_is_counted_before_it_is_made():
    path = save_grammar(
        {"S": [{"weight": 1, "nodes": [{"rule": "S"}] * 2000}, {"weight": 1, "nodes": ["a"]}]}
    )
    with pytest.raises(InputError, match="table of sizes"):
        generators.load_model(path).sample(length=100_000)


def test_depth_is_bounded_only_by_size():
    path = save_grammar({"S": [{"weight": 1, "nodes": [{"rule": "S"}, "a"]}, {"weight": 1, "nodes": ["a"]}]})
    steps = grammar.Derivation((*[Step(0)] * 9999, Step(1)))
    assert len(grammar.derive(grammar.read_grammar(path), steps)) == 10_000
