from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_graphs import labelled_graphs

from grammar.canonical import canonical
from grammar.description import graph_bits, lg
from grammar.graph import Edge, Graph, disjoint_union, from_networkx, to_networkx
from grammar.mining import growth
from grammar.mining.index import Index
from grammar.mining.leaps import shared_growth
from grammar.mining.overlap import overlapped_bits
from grammar.mining.scoring import Scorer
from grammar.mining.search import Search, Settings
from grammar.mining.table import Table


def search(index, overlap=False):
    return Search(Scorer(index, overlap=overlap), Settings(max_size=6), thorough=True).run()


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
    for found in search(index):
        covered = {edge for edges in found.edges for edge in edges}
        left = slow_compressed_bits(graph, found.nodes, covered, len(found.pattern.labels), index.label_count)
        assert found.value == pytest.approx(
            index.bits / (graph_bits(found.pattern, index.label_count) + left)
        )


@given(labelled_graphs())
def test_instances_match_their_pattern_and_share_no_node(example):
    index = Index(from_networkx(example))
    for found in search(index):
        assert all(
            index.subgraph(*each) == found.pattern for each in zip(found.nodes, found.edges, strict=True)
        )
        nodes = [node for instance in found.nodes for node in instance]
        assert len(set(nodes)) == len(nodes)


def slow_overlapped_bits(graph, found, labels):
    homes = {}
    for number, nodes in enumerate(found.nodes):
        homes = dict.fromkeys(nodes, number) | homes
    rest = [node for node in range(len(graph.labels)) if node not in homes]
    homes |= {node: len(found.nodes) + rank for rank, node in enumerate(rest)}
    left = [edge for number, edge in enumerate(graph.edges) if not any(number in own for own in found.edges)]
    edges = [edge.between(homes[edge.source], homes[edge.target]) for edge in left]
    shared = [
        (node, later) for later, nodes in enumerate(found.nodes) for node in nodes if homes[node] != later
    ]
    edges += {Edge(homes[node], later, "overlap", False) for node, later in shared}
    for node, later in shared:
        for edge in (edge for edge in left if node in edge[:2]):
            other = edge.other_end(node)
            if homes[other] != homes[node]:
                edges.append(edge.between(*(later if end == node else homes[end] for end in edge[:2])))
                continue
            edges.append(edge.between(homes[node], later))
            edges += [edge.between(later, later)] * (other <= node)
            edges += [edge.between(later, homes[node])] * (other == node and edge.directed)
    loose_ends = sum(end < len(found.nodes) for edge in edges for end in edge[:2])
    compressed = Graph(("",) * (len(found.nodes) + len(rest)), tuple(edges))
    return graph_bits(compressed, labels + 2) + loose_ends * lg(len(found.pattern.labels))


@given(labelled_graphs(most_nodes=8))
def test_overlapping_instances_cost_what_the_graph_built_in_full_does(example):
    index = Index(from_networkx(example))
    for found in search(index, overlap=True):
        bits = overlapped_bits(index.arrays, np.array(found.nodes), np.array(found.edges))
        assert bits == pytest.approx(slow_overlapped_bits(index.graph, found, index.label_count))


@given(labelled_graphs())
def test_extensions_are_all_adjacent_edges_grouped_by_pattern(example):
    index = Index(from_networkx(example))
    for found in search(index):
        nodes, edges = np.array(found.nodes), np.array(found.edges)
        rows, bounds = growth.extensions(index.arrays, nodes, edges)
        assert sorted(map(tuple, rows[:, :2].tolist())) == [
            (instance, number)
            for instance, own in enumerate(found.nodes)
            for number, edge in enumerate(index.graph.edges)
            if set(edge[:2]) & set(own) and number not in found.edges[instance]
        ]
        groups = (growth.grow(nodes, edges, group) for group in np.split(rows, bounds[1:-1]) if len(group))
        patterns = [{index.subgraph(*each) for each in zip(*group, strict=True)} for group in groups]
        assert all(len(own) == 1 for own in patterns)
        assert len(set().union(*patterns)) == len(patterns)


@given(labelled_graphs())
def test_a_table_holds_the_same_graph_at_the_same_bits(example):
    graph, index = disjoint_union([from_networkx(example)] * 2), Index(Table.of_networkx([example] * 2))
    assert index.graph == graph
    assert index.bits == pytest.approx(graph_bits(graph))


@given(labelled_graphs(most_nodes=6))
def test_disjoint_extensions_are_the_greedy_choice_among_all(example):
    index = Index(Table.of_networkx([example] * 2))
    for found in search(index, overlap=True):
        # Repeated embeddings make the rows many enough for the bits to be worth their room.
        nodes, edges = np.array(found.nodes * 20), np.array(found.edges * 20)
        rows, bounds = growth.extensions(index.arrays, nodes, edges)
        few, few_bounds = growth.disjoint_extensions(index.arrays, nodes, edges)
        assert len(bounds) == len(few_bounds)
        for whole, chosen in zip(np.split(rows, bounds[1:]), np.split(few, few_bounds[1:-1]), strict=False):
            assert chosen.tolist() == whole[growth.spread(nodes, whole, 1, index.scratch[0])].tolist()
            if len(chosen):
                assert growth.alike(index.arrays, nodes, edges, chosen).tolist() == whole.tolist()


@given(labelled_graphs())
def test_a_leap_gives_disjoint_instances_of_one_pattern(example):
    index = Index(Table.of_networkx([example] * 3))
    for found in Search(Scorer(index), Settings(limit=1)).run():
        start = np.array(found.nodes), np.array(found.edges)
        nodes, edges = shared_growth(index.arrays, *start, 5, index.scratch)
        assert len({index.subgraph(*each) for each in zip(nodes.tolist(), edges.tolist(), strict=True)}) == 1
        assert (len(np.unique(nodes)), len(np.unique(edges))) == (nodes.size, edges.size)
        assert nodes.shape[1] <= 5
        assert not index.scratch[:4].any()


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(4, 9)), min_size=1), st.integers(1, 3))
def test_spreading_and_thinning_follow_the_greedy_choice(pairs, most):
    def greedy(most_uses):
        uses, chosen = Counter(), []
        for number, pair in enumerate(pairs):
            if all(uses[node] < most_uses for node in pair):
                uses.update(pair)
                chosen.append(number)
        return chosen

    nodes, uses = np.arange(4).reshape(-1, 1), np.zeros(10, np.int64)
    rows = np.array([(parent, number, new) for number, (parent, new) in enumerate(pairs)], np.int32)
    assert growth.spread(nodes, rows, most, uses).tolist() == greedy(most)
    kept = growth.thinned(nodes, rows, most, uses)[:, 1].tolist()
    assert set(greedy(1)) <= set(kept)
    assert len(kept) == max(len(greedy(1)), min(most, len(pairs)))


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
