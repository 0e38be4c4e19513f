import json
import random

import networkx as nx
import pytest
from random_graphs import triangles

from grammar import mine
from grammar.commands import mine as command
from grammar.mining.mine import MiningInterrupted
from grammar.mining.search import Search
from levelgraph import InputError, write_graph


def best(result):
    return json.loads(result.stdout)["substructures"][0]


def sizes(found):
    return len(found.pattern), found.pattern.size(), len(found.instances)


def named_apart(nodes, edges, directed=False):
    graph = nx.gnm_random_graph(nodes, edges, seed=1, directed=directed)
    nx.set_node_attributes(graph, {node: f"n{node}" for node in graph}, "label")
    return graph


def shuffled(graph, dropped=0):
    rng, copy = random.Random(1), type(graph)()
    copy.add_nodes_from(rng.sample(list(graph.nodes(data=True)), len(graph)))
    copy.add_edges_from(rng.sample(list(graph.edges), graph.size() - dropped))
    return copy


def test_a_gspan_file_gives_its_triangle_and_where_it_lies(run, shared):
    path = shared / "cases" / "gspan-file" / "db.data"
    found = best(run("mine", path, "--instances", "--json"))
    assert (found["nodes"], found["edges"], found["instances"]) == (3, 3, 6)
    nodes = ["ABC".index(node["label"]) for node in found["pattern"]["nodes"]]
    assert found["locations"] == [
        {"example": number, "nodes": nodes, "file": str(path), "name": str(number)} for number in range(6)
    ]
    assert f"Example 5 ('5' in {path}): 0={nodes[0]}, 1={nodes[1]}" in run("mine", path, "--instances").stdout
    assert "locations" not in best(run("mine", path, "--json"))


def test_labels_may_come_from_other_attributes(run, shared):
    path = shared / "cases" / "other-attribute" / "kind.graphml"
    result = run("mine", path, "--label", "kind", "--json")
    assert sorted(node["label"] for node in best(result)["pattern"]["nodes"]) == ["A", "B", "C"]
    assert (best(result)["instances"], result.stderr.count("label")) == (5, 0)
    both = best(run("mine", path, "--label", "kind", "--label", "rel", "--json"))
    assert all(edge["label"] for edge in both["pattern"]["edges"])
    notice = run("mine", path).stderr
    assert "No node has a label" in notice
    assert "'kind'" in notice


def test_a_dot_file_without_labels_gets_the_notice_and_keeps_its_defaults(run, tmp_path):
    path = tmp_path / "a.dot"
    path.write_text("digraph { node [kind=x]; a -> b; c -> d; b [kind=y]; d [kind=y] }")
    assert "No node has a label but its name" in run("mine", path).stderr
    found = best(run("mine", path, "--label", "kind", "--min-size", 2, "--json"))
    assert [node["label"] for node in found["pattern"]["nodes"]] == ["x", "y"]


def test_choosing_a_label_leaves_the_graph_alone_and_a_wrong_name_is_refused():
    graph = triangles("cc")
    nx.set_node_attributes(graph, 0, "kind")
    assert set(dict(mine(graph, label="kind").substructures[0].pattern.nodes(data="label")).values()) == {"0"}
    assert "0" not in dict(graph.nodes(data="label")).values()
    with pytest.raises(InputError, match=r"'knid'.*kind"):
        mine(graph, label="knid")


@pytest.mark.parametrize(("directed", "dropped"), [(False, 0), (True, 0), (True, 100)])
def test_two_large_graphs_give_their_whole_common_graph_in_a_few_steps(directed, dropped):
    graph, steps = named_apart(200, 3000, directed), []
    examples = [graph, shuffled(graph, dropped)]
    found, *others = mine(examples, progress=lambda grown, _: steps.append(grown)).substructures
    assert sizes(found) == (200, 3000 - dropped, 2)
    assert sizes(found) not in map(sizes, others)
    assert steps[-1] < 20
    for instance in found.instances:
        example, nodes = examples[instance.example], instance.nodes
        assert all(example.has_edge(nodes[u], nodes[v]) for u, v in found.pattern.edges())


def test_a_leap_keeps_to_the_largest_size():
    graph = named_apart(40, 500)
    assert len(mine([graph, graph], max_size=38, limit=3).substructures[0].pattern) == 38


def test_a_long_search_shows_progress_and_a_short_one_does_not(run, tmp_path, monkeypatch):
    write_graph(triangles("cccc"), tmp_path / "a.g")
    assert "grown" not in run("mine", tmp_path / "a.g").stderr
    monkeypatch.setattr(command, "_FIRST_WAIT", 0)
    assert "1 pattern(s) grown, best value" in run("mine", tmp_path / "a.g").stderr


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_ctrl_c_gives_the_best_so_far(run, tmp_path, monkeypatch, is_wrapped):
    def interrupt(*_):
        if is_wrapped:
            inner = SystemError()
            inner.__cause__ = KeyboardInterrupt()
            raise SystemError from inner
        raise KeyboardInterrupt

    monkeypatch.setattr(Search, "_parent", interrupt)
    write_graph(triangles("cccc"), tmp_path / "a.g")
    result = run("mine", tmp_path / "a.g", "--json")
    assert (result.exit_code, json.loads(result.stdout)["interrupted"], best(result)["edges"]) == (
        130,
        True,
        1,
    )
    with pytest.raises(MiningInterrupted) as stop:
        mine(triangles("cccc"))
    assert stop.value.mining.substructures[0].value == best(result)["value"]
