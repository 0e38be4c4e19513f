import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pygraphviz
import pytest

from levelgraph import InputError, Level, level_graph, read_graph, write_graph

AWKWARD = ["<b>", '"', "\\", 'a\\"b', "\\N", "R&D", "&lt;", "two words", "50%", "é→", "node", "a:b"]


@pytest.fixture
def graph():
    return level_graph(Level(["-oo-", "<>-X"]), "mario")


@pytest.fixture
def awkward():
    graph = nx.path_graph(AWKWARD, nx.DiGraph(name='<"\\'))
    for node in graph:
        graph.nodes[node]["label"] = node
    for u, _, data in graph.edges(data=True):
        data["label"] = u
    return graph


def written(graph, path):
    write_graph(graph, path)
    return path


def test_networkx_reads_the_json(graph, tmp_path):
    found = nx.node_link_graph(json.loads(written(graph, tmp_path / "a.JSON").read_text()))
    assert nx.utils.graphs_equal(found, graph)
    assert (found.graph["format"], found.graph["version"]) == ("levelgraph-level-graph", 1)


def test_networkx_reads_the_graphml(graph, tmp_path):
    found = nx.read_graphml(written(graph, tmp_path / "a.graphml"), node_type=int)
    assert dict(found.nodes) == dict(graph.nodes)
    assert dict(found.edges) == dict(graph.edges)
    assert graph.graph.items() <= found.graph.items()
    assert nx.read_graphml(written(found, tmp_path / "b.graphml")).size() == graph.size()


def test_dot_has_positions_and_a_version(graph, tmp_path):
    found = pygraphviz.AGraph(str(written(graph, tmp_path / "a.dot")))
    assert found.get_node(3).attr["pos"] == "72,-72!"
    assert found.get_edge(2, 3).attr["tiles"] == "<>"
    assert (found.graph_attr["version"], found.number_of_edges()) == ("1", graph.size())


def test_text_stays_text_in_dot(awkward, tmp_path):
    picture = pygraphviz.AGraph(str(written(awkward, tmp_path / "a.dot"))).draw(format="svg", prog="dot")
    drawn = [text.text for text in ElementTree.fromstring(picture).iterfind(".//{*}text")]
    assert sorted(drawn) == sorted(AWKWARD + AWKWARD[:-1])


def test_text_stays_text_in_graphml_and_json(awkward, tmp_path):
    for found in (
        nx.read_graphml(written(awkward, tmp_path / "a.graphml")),
        read_graph(written(awkward, tmp_path / "a.json")),
    ):
        assert (dict(found.nodes), dict(found.edges)) == (dict(awkward.nodes), dict(awkward.edges))
        assert found.name == awkward.name


def test_subdue_labels_are_one_token_each(tmp_path):
    graph = nx.Graph([(0, 1, {"label": "on"})])
    labels = ["<b>", "two words", "50%", 'a"b', "a\\x22b", "a\nb", ""]
    graph.add_nodes_from((node, {"label": label}) for node, label in enumerate(labels))
    assert written(graph, tmp_path / "a.g").read_text().splitlines() == [
        "% levelgraph-graph version 1",
        "v 1 <b>",
        'v 2 "two words"',
        'v 3 "50%"',
        r"v 4 a\x22b",
        r"v 5 a\x5cx22b",
        r"v 6 a\x0ab",
        'v 7 ""',
        "u 1 2 on",
    ]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_kind_of_graph_is_written(kind, tmp_path):
    graph = kind()
    graph.add_node((0, 1), label="a\x00", size=np.int64(3), parts=[1, 2], nothing=None)
    graph.add_edges_from([((0, 1), 1), (1, "1"), (1, "1")], label="e")
    found = read_graph(written(graph, tmp_path / "a.json"))
    assert (type(found), list(found.edges)) == (kind, list(graph.edges))
    assert found.nodes[0, 1] == {"label": "a\ufffd", "size": 3, "parts": [1, 2], "nothing": None}
    for other in (
        nx.read_graphml(written(graph, tmp_path / "a.graphml")),
        pygraphviz.AGraph(str(written(graph, tmp_path / "a.dot"))),
    ):
        assert (len(other), other.number_of_edges()) == (3, graph.size())
    assert graph.graph == {}


def test_a_plain_node_link_file_is_read(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(nx.node_link_data(nx.path_graph(3), edges="links")))
    assert list(read_graph(tmp_path / "a.json").edges) == [(0, 1), (1, 2)]


@pytest.mark.parametrize(
    ("keys", "change", "message"),
    [
        (["graph"], {"version": 2}, "graph.version: the file has format version 2.*Upgrade"),
        (["graph"], {"format": "other"}, "graph: this is not a levelgraph-graph file"),
        (["graph"], {"width": 10**12}, "graph.width: .* out of range"),
        (["graph"], {"width": 10**6, "height": 10**6}, "graph: too many tiles"),
        (["graph"], {"background": "\n"}, "graph.background: a tile must be one printable"),
        (["graph"], {"game": []}, "graph.game: expected text"),
        ([], {"directed": False}, "directed: a level graph is directed"),
        ([], {"nodes": None, "format": "levelgraph-grammar"}, "it is a levelgraph-grammar file"),
        ([], {"edges": []}, r"nodes\[2\]: this node has no 'tile' and ends no platform"),
        (["nodes", 0], {"x": -1}, r"nodes\[0\]: .* outside the level. Give an x from 0 to 3"),
        (["nodes", 0], {"x": "1"}, r"nodes\[0\].x: expected a number"),
        (["nodes", 0], {"x": 2}, r"nodes\[1\]: this overlaps"),
        (["nodes", 0], {"rows": 10**9}, r"nodes\[0\].rows: .* out of range"),
        (["nodes", 0], {"tile": "oo"}, r"nodes\[0\].tile: a tile must be one"),
        (["nodes", 0], {"id": {}}, r"nodes\[0\].id: an id must be"),
        (["nodes", 1], {"id": 0}, r"nodes\[1\]: the id 0 is also that of nodes\[0\]"),
        (["edges", 0], {"target": 99}, r"edges\[0\].target: no node has the id 99"),
        (["edges", 0], {"source": 2, "target": 3}, r"edges\[1\]: this is a second edge"),
        (["edges", 1], {"label": "platfrom"}, "Did you mean 'platform'"),
        (["edges", 1], {"length": 3}, r"edges\[1\]: this platform has length 3 and 2 tiles"),
    ],
)
def test_damage_is_reported_at_its_place(graph, tmp_path, keys, change, message):
    path = written(graph, tmp_path / "a.json")
    part = document = json.loads(path.read_text())
    for key in keys:
        part = part[key]
    part.update(change)
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=message) as caught:
        read_graph(path)
    assert (caught.value.file, bool(caught.value.fix)) == (str(path), True)


def test_output_does_not_depend_on_the_hash_seed(tmp_path):
    script = """if True:
        import levelgraph as lg
        graph = lg.level_graph(lg.Level(["-T-HD-", "#-MM-#"]), "icarus")
        for extension in ("json", "graphml", "dot", "g", "svg", "png"):
            (lg.draw_graph if extension in ("svg", "png") else lg.write_graph)(graph, f"a.{extension}")
    """
    outputs = []
    for seed in "12":
        subprocess.run(
            [sys.executable, "-c", script],
            cwd=tmp_path,
            env=os.environ | {"PYTHONHASHSEED": seed},
            check=True,
        )
        outputs.append({path.name: path.read_bytes() for path in tmp_path.iterdir()})
    assert len(outputs[0]) == 6
    assert outputs[0] == outputs[1]
