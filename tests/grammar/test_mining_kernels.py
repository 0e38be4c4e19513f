import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_graphs import labelled_graphs

from grammar.canonical import canonical
from grammar.description import graph_bits, lg
from grammar.graph import Graph, from_networkx, to_networkx
from grammar.mining.index import Index
from grammar.mining.search import search


def slow_compressed_bits(graph, groups, covered, size, labels):
    """Build the compressed graph, and price it whole."""
    number = {node: group for group, nodes in enumerate(groups) for node in nodes}
    members = set(number)
    rest = [node for node in range(len(graph.labels)) if node not in members]
    number.update({node: len(groups) + rank for rank, node in enumerate(rest)})
    left = [edge for index, edge in enumerate(graph.edges) if index not in covered]
    edges = tuple(edge.between(number[edge.source], number[edge.target]) for edge in left)
    loose_ends = sum((edge.source in members) + (edge.target in members) for edge in left)
    return graph_bits(Graph(("",) * (len(groups) + len(rest)), edges), labels + 1) + loose_ends * lg(size)


@given(labelled_graphs())
def test_values_equal_those_of_the_graph_compressed_in_full(example):
    graph = from_networkx(example)
    index = Index(graph)
    for found in search(index, beam=4, most_nodes=6):
        covered = {edge for edges in found.edges for edge in edges}
        left = slow_compressed_bits(graph, found.nodes, covered, len(found.pattern.labels), index.label_count)
        assert found.value == pytest.approx(
            index.bits / (graph_bits(found.pattern, index.label_count) + left)
        )


@given(labelled_graphs())
def test_instances_match_their_pattern_and_share_no_node(example):
    index = Index(from_networkx(example))
    for found in search(index, beam=4, most_nodes=6):
        assert all(
            index.subgraph(*each) == found.pattern for each in zip(found.nodes, found.edges, strict=True)
        )
        nodes = [node for instance in found.nodes for node in instance]
        assert len(set(nodes)) == len(nodes)


@given(labelled_graphs(most_nodes=6), st.randoms(), st.booleans())
def test_canonical_forms_agree_with_networkx_on_isomorphism(example, random, altered):
    first = from_networkx(example)
    second = first.reordered(random.sample(range(len(first.labels)), len(first.labels)))
    if altered:
        second = second._replace(labels=tuple(random.sample(second.labels, len(second.labels))))

    def same_edges(ours, theirs):
        return sorted(data["label"] for data in ours.values()) == sorted(d["label"] for d in theirs.values())

    isomorphic = nx.is_isomorphic(to_networkx(first), to_networkx(second), dict.__eq__, same_edges)
    assert (canonical(first)[0] == canonical(second)[0]) == isomorphic
