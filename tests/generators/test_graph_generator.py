import json
from collections import Counter
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import levelgraph
from generators import GraphGenerator, draw_labelled_graph, load_model
from generators.from_graphs.links import LINK, link_graph, unlinked
from grammar.graph import Edge, Graph, from_networkx

_ENDS = st.integers(0, 5)
_EDGES = st.builds(
    Edge, _ENDS, _ENDS, st.text("a #1<%\n\N{NO-BREAK SPACE}", max_size=4), st.booleans(), st.just(())
)


@given(st.lists(_EDGES, max_size=14))
def test_a_link_graph_gives_its_graph_back(edges):
    graph = Graph(tuple("012345"), tuple(sorted(edge.between(*edge[:2]) for edge in edges)))
    links = from_networkx(link_graph(graph))
    assert all(LINK.fullmatch(link.label) for link in links.edges)
    assert unlinked(links).reordered([links.labels.index(label) for label in graph.labels]) == graph


def test_cycles_survive_in_graphs_of_a_new_size():
    generator = GraphGenerator().fit([nx.ladder_graph(rungs) for rungs in (5, 6, 8)])
    for graph in generator.sample(5, length=30, seed=1, checked=False):
        assert nx.is_isomorphic(graph, nx.ladder_graph(15))


def test_rules_that_would_drop_edges_are_not_kept(data):
    generator = GraphGenerator().fit(data / "graphs" / "sample.g")
    assert all(map(nx.is_weakly_connected, generator.sample(5, length=40, seed=1, checked=False)))


@pytest.mark.parametrize("name", ["sampleGL.g", "carbon.g", "house.g", "inputgraph.json"])
def test_graph_files_become_a_grammar_and_graphs(run, data, tmp_path, name):
    model, source = tmp_path / "grammar.json", data / "graphs" / name
    assert run("induce", source, "-o", model).exit_code == 0
    assert run("rules", model).exit_code == 0
    report = json.loads(
        run("generate", model, "--count", 3, "--seed", 1, "-o", tmp_path / "out", "--json").stdout
    )
    assert len(report["files"]) == len(list((tmp_path / "out").iterdir())) == 3
    original = levelgraph.read_graph(source)
    for path in (tmp_path / "out").iterdir():
        graph = nx.node_link_graph(json.loads(path.read_text()))
        assert len(graph) in map(len, levelgraph.read_graphs(source))
        assert {a for _, a in graph.nodes(data="label")} <= {a for _, a in original.nodes(data="label")}
        assert {a for *_, a in graph.edges(data="label")} <= {a for *_, a in original.edges(data="label")}


@pytest.fixture
def rings(tmp_path):
    for size, extension in ((6, "g"), (7, "dot"), (8, "graphml"), (9, "json")):
        ring = nx.cycle_graph(size)
        nx.set_node_attributes(ring, "bead", "label")
        levelgraph.write_graph(ring, tmp_path / "rings" / f"ring.{extension}")
    (tmp_path / "rings" / "README.txt").write_text("Some rings.")
    return tmp_path / "rings"


def test_a_folder_of_mixed_formats_is_learned_and_drawn(run, rings, tmp_path):
    model = tmp_path / "grammar.json"
    assert (
        run("induce", rings, "--beam", 2, "--limit", 9, "--max-size", 3, "--overlap", "-o", model).exit_code
        == 0
    )
    assert {len(graph) for graph in load_model(model).sample(30, seed=1)} == {6, 7, 8, 9}
    assert run("generate", model, "--count", 1, "--draw", "png", "-o", tmp_path / "out").exit_code == 0
    assert (tmp_path / "out" / "graph-001.png").read_bytes().startswith(b"\x89PNG")
    result = run("generate", model, "--length", 1, "-o", tmp_path / "none")
    assert (result.exit_code, "nearest length" in result.stderr) == (1, True)
    assert not (tmp_path / "none").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("-n", 3), "-n does not apply to graphs"),
        (("--min-size", 16), "min_size is 16"),
        (("--mission", "zelda"), "ring.dot: no room is marked 's'"),
        (("--from", "priors"), "holds no level"),
    ],
)
def test_options_that_do_not_fit_exit_2(run, rings, tmp_path, words, message):
    result = run("induce", rings, *words, "-o", tmp_path / "grammar.json")
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert not (tmp_path / "grammar.json").exists()


def test_labels_can_come_from_another_attribute(run, tmp_path):
    ring = nx.cycle_graph(6)
    nx.set_node_attributes(ring, "C", "atom")
    nx.write_graphml(ring, tmp_path / "ring.graphml")
    words = ("induce", tmp_path / "ring.graphml", "-o", tmp_path / "grammar.json")
    assert "'atom'" in run(*words).stderr
    assert run(*words, "--label", "atom").exit_code == 0
    (graph,) = load_model(tmp_path / "grammar.json").sample(seed=1)
    assert set(nx.get_node_attributes(graph, "label").values()) == {"C"}


def test_inputs_are_never_overwritten(run, rings, tmp_path):
    assert "overwrite" in run("induce", rings, "-o", rings / "ring.json").stderr
    run("induce", rings, "-o", tmp_path / "graph-001.json")
    assert "overwrite" in run("generate", tmp_path / "graph-001.json", "-o", tmp_path).stderr


def test_labels_stay_text_in_a_picture(tmp_path):
    labels = ["<b>x</b>", 'say "hi"', "a\\Nb\\", "&lt;"]
    graph = nx.DiGraph([(0, 1, {"label": "<there>"}), (1, 0, {"label": "back"})])
    graph.add_nodes_from((node, {"label": label}) for node, label in enumerate(labels))
    draw_labelled_graph(graph, tmp_path / "graph.svg")
    texts = ElementTree.parse(tmp_path / "graph.svg").iter("{http://www.w3.org/2000/svg}text")
    assert Counter(text.text for text in texts) == Counter([*labels, "<there>", "back"])
