import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_graphs import labelled_graphs

from grammar.graph import from_networkx
from levelgraph import InputError, read_graph, read_graphs, write_graph

EXTENSIONS = [".g", ".dot", ".graphml", ".json"]


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def comes_back(graph, path):
    write_graph(graph, path)
    ours, theirs = from_networkx(graph), from_networkx(read_graph(path))
    return (ours.labels, sorted(ours.edges)) == (theirs.labels, sorted(theirs.edges))


@given(labelled_graphs(), st.sampled_from(EXTENSIONS))
def test_what_is_written_comes_back(tmp_path_factory, graph, extension):
    assert comes_back(graph, tmp_path_factory.getbasetemp() / f"back{extension}")


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_awkward_labels_and_mixed_edges_come_back(tmp_path, extension):
    labels = ["", " a b ", '"', "50%", "\\N", "a\\", "\\x22", "<b>", "&lt;", "é\n雪", "}", '\\"', "//"]
    graph = nx.MultiDiGraph()
    for node, label in enumerate(labels):
        graph.add_node(node, label=label)
        graph.add_edge(0, node, label=label, directed=bool(node % 2))
    assert comes_back(graph, tmp_path / f"a{extension}")


def test_examples_comments_and_quotes(tmp_path):
    text = 'v 1 "a % b" % note\nv 2 c\ne 1 2 x\nu 2 1 y\nXN\nv 1 no\nXP\nv 1 d\nu 1 1 z\n'
    path = saved(tmp_path, "a.g", text)
    first, second = read_graphs(path)
    assert first.nodes[1] == {"label": "a % b"}
    assert list(first.edges(data=True)) == [(1, 2, {"label": "x"}), (2, 1, {"label": "y", "directed": False})]
    assert not second.is_directed()
    assert [graph.nodes[1]["label"] for graph in read_graphs(path, negative=True)] == ["no"]
    assert [edge.directed for edge in from_networkx(read_graph(path)).edges] == [True, False, False]


def test_a_dot_file_may_hold_several_graphs(tmp_path):
    first, second = read_graphs(
        saved(tmp_path, "a.dot", 'digraph { a -> b; b [label=""] }\ngraph { c -- c }')
    )
    assert dict(first.nodes(data="label")) == {"a": "a", "b": ""}
    assert not second.is_directed()


@pytest.mark.parametrize("label", ["<b>x}</b>", "{", 'a " b', "http://a.b /* c"])
def test_anything_may_stand_in_an_html_label(tmp_path, label):
    first, second = read_graphs(
        saved(tmp_path, "a.dot", f"digraph {{ a [label=<{label}>]; a -> b }} graph {{ c }}")
    )
    assert dict(first.nodes(data="label")) == {"a": label, "b": "b"}
    assert list(second) == ["c"]


@pytest.mark.parametrize("name", ["a", "a.data", "a.txt", "a.g", "a.json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_gspans_format_is_read_whatever_the_name(tmp_path, caplog, name, encoding):
    text = '# note\n\nt # 7 * 2\r\nv 0 é\nv 1 "a b"\ne\t0 1 5%\ne 1 0 5%\nt # 8\nv 0 c\ne 0 0\nt # -1\n'
    (tmp_path / name).write_bytes(text.encode(encoding))
    first, second = read_graphs(tmp_path / name)
    assert (first.name, first.is_directed(), dict(first.nodes(data="label"))) == (
        "7",
        False,
        {0: "é", 1: "a b"},
    )
    assert [list(graph.edges(data="label")) for graph in (first, second)] == [[(0, 1, "5%")], [(0, 0, "")]]
    assert "1 edge(s) are listed in both directions" in caplog.text
    assert read_graphs(tmp_path / name, negative=True) == []


def test_a_null_label_is_no_label(tmp_path):
    path = saved(tmp_path, "a.json", '{"nodes": [{"id": 1, "label": null}, {"id": 2}], "edges": []}')
    assert from_networkx(read_graph(path)).labels == ("", "")


def test_python_subdues_attributes_together_are_the_label(tmp_path):
    entries = [
        {"vertex": {"id": "1", "attributes": {"label": "a"}}},
        {"vertex": {"id": "2", "attributes": {"size": "2", "colour": "red"}}},
        {"edge": {"source": "1", "target": "2", "directed": "false", "attributes": {"label": "on"}}},
    ]
    graph = read_graph(saved(tmp_path, "a.json", json.dumps(entries)))
    assert dict(graph.nodes(data="label")) == {"1": "a", "2": "colour=red, size=2"}
    assert graph.edges["2", "1"] == {"label": "on"}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.g", "v 1 a\nd 1 2 x", "line 2: no node has the id 2"),
        ("a.g", "v 1 a\nv 1 b", "line 2: the id 1 is also that of line 1"),
        ("a.g", "v 1 two words", "line 1: 'words' starts no node"),
        ("a.g", 'v 1 "a', "line 1: a quotation mark"),
        ("a.g", "\nv 1", "line 2: the line ends too soon"),
        ("a.g", "v one a", "line 1: the id 'one'"),
        ("a.g", "", "no graph"),
        ("a.data", "t # 0\nv 0 a\ne 0 1 x", "line 3: no node has the id 1"),
        ("a.data", "t # 0\nv 0 a b", "line 2: 'b' comes after the label"),
        ("a.data", "t # 0\ne 0", "line 2: the line ends too soon"),
        ("a.data", "t # 0\nv x a", "line 2: the id 'x'"),
        ("a.data", "t # 0\nq 1", "line 2: 'q' starts no graph"),
        ("a.data", "t # 0\nt # -1\nv 0 a", "line 3: this line belongs to no graph"),
        ("a.data", "t # -1", "no graph"),
        ("a.data", "v 0 a", "the extension .data.*gSpan"),
        ("a.dot", "digraph { a [label=<<b>] }", "not valid DOT"),
        ("a.dot", "", "no graph"),
        ("a.dot", "graph {}\ndigraph {\na -> ;\n}", "line 3: this is not valid DOT"),
        ("a.dot", "digraph {\na -> b", "not valid DOT"),
        ("a.graphml", "<graphml>\n<graph>\n</graphml>", "line 3: this is not valid XML"),
        ("a.graphml", '<!DOCTYPE g [\n<!ENTITY a "b">]><graphml/>', "line 2: the entity 'a'"),
        (
            "a.graphml",
            '<graphml><graph>\n<edge source="a"/></graph></graphml>',
            "line 2: 'target' is missing",
        ),
        ("a.json", '[{"edge": {"source": 1, "target": 1, "directed": true}}]', "no node has the id '1'"),
    ],
)
def test_errors_name_the_file_and_the_line(tmp_path, capfd, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_graphs(saved(tmp_path, name, text))
    assert not capfd.readouterr().err
