import json
import os
import subprocess
import sys
from statistics import mean, median

import networkx as nx
import pytest
import slow_mission
from hypothesis import given, settings
from hypothesis import strategies as st

import levelgraph
from generators import GraphGenerator, load_model
from generators.from_graphs.mission import load_mission
from generators.from_graphs.solving import Dungeon
from grammar.graph import from_networkx


@pytest.fixture(scope="module")
def originals(data):
    return list(map(levelgraph.read_graph, sorted((data / "zelda-graphs").glob("*.dot"))))


@pytest.fixture(scope="module")
def saved(run, data, tmp_path_factory):
    path = tmp_path_factory.mktemp("missions") / "grammar.json"
    assert run("induce", data / "zelda-graphs", "-o", path).exit_code == 0
    return path


@pytest.fixture(scope="module")
def dungeons(saved):
    return load_model(saved).sample(100, seed=1)


@st.composite
def small_dungeons(draw):
    rooms = ["s", *draw(st.lists(st.sampled_from(["", "k", "e,k", "I", "K"]), min_size=1, max_size=6)), "t"]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((room, {"label": label}) for room, label in enumerate(rooms))
    doors = st.sampled_from(["", "", "k", "k", "k", "I", "K", "k,I", "s"])
    for room in range(1, len(rooms)):
        for other in draw(st.sets(st.integers(0, room - 1), min_size=1, max_size=2)):
            graph.add_edge(other, room, label=(label := draw(doors)))
            graph.add_edge(room, other, label=draw(st.just(label) | doors))
    return graph


@settings(max_examples=250)
@given(small_dungeons())
def test_the_solver_agrees_with_playing_door_by_door(graph):
    won = Dungeon(from_networkx(graph), load_mission("zelda")).can_be_won(0)
    assert won == slow_mission.can_be_won(graph)


def test_each_dungeon_is_connected_new_and_can_be_won(dungeons, originals):
    for graph in dungeons:
        assert nx.is_weakly_connected(graph)
        assert len(slow_mission.rooms_with(graph, "s")) == len(slow_mission.rooms_with(graph, "t")) == 1
        assert slow_mission.can_be_won(graph)
        assert not any(
            nx.faster_could_be_isomorphic(graph, g) and nx.is_isomorphic(graph, g) for g in originals
        )


def test_unchecked_dungeons_are_sometimes_lost(saved):
    graphs = load_model(saved).sample(40, length=25, seed=1, checked=False)
    assert not all(map(slow_mission.can_be_won, graphs))


@pytest.mark.parametrize(
    "count",
    [
        lambda graph: sum(degree == 1 for _, degree in nx.Graph(graph).degree),
        lambda graph: sum(degree == 3 for _, degree in nx.Graph(graph).degree),
        lambda graph: len(slow_mission.rooms_with(graph, "k")),
        lambda graph: sum(label == "k" for *_, label in graph.edges(data="label")),
    ],
    ids=["dead ends", "forks", "keys", "locks"],
)
def test_counts_are_near_the_originals(dungeons, originals, count):
    assert mean(map(count, dungeons)) == pytest.approx(mean(map(count, originals)), rel=0.25)


def test_cycles_are_near_the_originals(dungeons, originals):
    """One huge original has 25, which only its copies come near, so sizes up to 40 are averaged."""

    def cycles(graphs, most_rooms=100):
        return [len(nx.cycle_basis(nx.Graph(graph))) for graph in graphs if len(graph) <= most_rooms]

    assert median(cycles(dungeons)) == pytest.approx(median(cycles(originals)), abs=1)
    assert mean(cycles(dungeons, 40)) == pytest.approx(mean(cycles(originals, 40)), rel=0.15)


def test_dungeons_are_drawn_without_being_asked(run, saved, tmp_path):
    assert run("generate", saved, "--count", 2, "--length", 30, "-o", tmp_path).exit_code == 0
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".json", ".json", ".svg", ".svg"]
    assert len(nx.node_link_graph(json.loads((tmp_path / "graph-002.json").read_text()))) == 30
    assert (tmp_path / "graph-002.svg").read_text().count('class="node"') == 30


def test_the_hash_seed_changes_nothing(data, saved, tmp_path):
    script = (
        "import generators, sys; model = generators.GraphGenerator().fit(sys.argv[1]);"
        "model.save(sys.argv[2]); print([list(g.edges(data=True)) for g in model.sample(5, seed=1)])"
    )
    command = [sys.executable, "-c", script, data / "zelda-graphs", tmp_path / "grammar.json"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": "7"}, text=True)
    assert (tmp_path / "grammar.json").read_bytes() == saved.read_bytes()
    assert printed == f"{[list(g.edges(data=True)) for g in load_model(saved).sample(5, seed=1)]}\n"


def corridor(*rooms, locked=()):
    graph = nx.path_graph(len(rooms))
    nx.set_node_attributes(graph, dict(enumerate(rooms)), "label")
    nx.set_edge_attributes(graph, {(u, v): "toll" * (v in locked) for u, v in graph.edges}, "label")
    return graph


@pytest.fixture
def tolls(tmp_path):
    (tmp_path / "tolls.toml").write_text(
        'format = "levelgraph-mission"\nversion = 1\nstart = "in"\ngoal = "out"\n'
        'keys = [{ room = "coin", door = "toll", used_up = true }]\n'
    )
    return tmp_path / "tolls.toml"


def test_a_mission_file_gives_other_labels_their_meaning(tolls):
    example = corridor("in", "hall", "coin", "hall", "hall", "coin", *["hall"] * 6, "out", locked=(4, 7))
    for graph in GraphGenerator(mission=tolls, boldness=1).fit(example).sample(20, length=20, seed=1):
        ends = (slow_mission.rooms_with(graph, mark)[0] for mark in ("in", "out"))
        coins = 0
        for here, there in nx.utils.pairwise(nx.shortest_path(graph, *ends)):
            coins += (graph.nodes[here]["label"] == "coin") - (graph.edges[here, there]["label"] == "toll")
            assert coins >= 0


def test_a_mission_that_cannot_be_met_or_read_says_so(tolls):
    hopeless = GraphGenerator(mission=tolls).fit(corridor("in", "hall", "out", locked=[1]))
    with pytest.raises(levelgraph.RequestError, match="can be won"):
        hopeless.sample(seed=1)
    with pytest.raises(levelgraph.InputError, match="no room is marked 'out'"):
        GraphGenerator(mission=tolls).fit(corridor("in", "hall"))
    with pytest.raises(levelgraph.InputError, match="Did you mean 'zelda'"):
        GraphGenerator(mission="zelad").fit(corridor("in", "hall"))


def test_a_source_and_a_sink_do_not_make_a_dungeon():
    assert GraphGenerator().fit(corridor("s", "b", "e", "t")).mission is None
