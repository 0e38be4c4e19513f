import math
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_graphs import content, labelled_graphs, triangles

from grammar import derive, induce
from grammar.induction.embedding import instructions, share_or_split
from grammar.model import Connection
from levelgraph import InputError


def sides(grammar):
    return {
        symbol: [grammar.productions[n].graph.labels for n in rule] for symbol, rule in grammar.rules.items()
    }


@given(st.lists(labelled_graphs(), min_size=1, max_size=3), st.sampled_from([0, 0.5, 1]))
def test_each_derivation_replays_its_example_exactly(graphs, boldness):
    induction = induce(graphs, boldness=boldness)
    derived = [derive(induction.grammar, derivation) for derivation in induction.derivations]
    assert list(map(content, derived)) == list(map(content, graphs))


@given(st.lists(labelled_graphs(), min_size=1, max_size=3))
def test_probabilities_are_the_shares_of_use(graphs):
    induction = induce(graphs)
    grammar = induction.grammar
    uses = Counter(step.production for derivation in induction.derivations for step in derivation.steps)
    for rule in grammar.rules.values():
        total = sum(uses[number] for number in rule)
        assert [grammar.probabilities[n] for n in rule] == pytest.approx([uses[n] / total for n in rule])
        assert sum(grammar.probabilities[number] for number in rule) == pytest.approx(1)


@pytest.mark.parametrize("graph", [nx.star_graph(60), nx.empty_graph(60), nx.grid_2d_graph(6, 6)])
def test_no_production_has_more_than_16_nodes(graph):
    nx.set_node_attributes(graph, {node: str(node) for node in graph}, "label")
    induction = induce([graph])
    assert induction.summary()["largest_production"] <= 16
    assert content(derive(induction.grammar, induction.derivations[0])) == content(graph)


def test_things_in_the_same_place_become_alternatives():
    assert [("c",), ("d",), ("f",)] in sides(induce([triangles("cccccdddff")]).grammar).values()


def test_a_chain_becomes_a_recursion():
    induction = induce([triangles("c" * 12, chained=True)])
    grammar = induction.grammar
    (number,) = grammar.recursive
    assert grammar.probabilities[number] == pytest.approx(11 / 12)
    assert Connection(None, "next", "in", 0) in grammar.productions[number].connections
    assert induction.bits_after < induction.bits_before / 2


def test_bolder_grammars_leave_more_to_chance():
    graph = nx.random_labeled_tree(80, seed=1)
    nx.set_node_attributes(graph, {node: "abcdef"[node % 6] for node in graph}, "label")

    def choice_bits(boldness):
        induction = induce([graph], boldness=boldness)
        chances = induction.grammar.probabilities
        return -sum(math.log2(chances[step.production]) for step in induction.derivations[0].steps)

    assert choice_bits(0) < choice_bits(0.5) < choice_bits(1)


def test_instances_that_are_joined_differently_do_not_share_instructions():
    join, variants = ("a", "on", "in"), []
    numbers = [share_or_split(variants, {join: frozenset([node])}) for node in (0, 1, 0)]
    assert numbers == [0, 1, 0]


def test_instructions_name_a_neighbour_only_as_an_exception():
    routes = {(label, "on", "in"): frozenset([label == "c"]) for label in "abc"}
    assert instructions(routes) == (Connection(None, "on", "in", 0), Connection("c", "on", "in", 1))


@pytest.mark.parametrize("graphs", [[], [nx.Graph()]])
def test_nothing_to_learn_from_is_refused(graphs):
    with pytest.raises(InputError, match="nothing to learn"):
        induce(graphs)
