import math
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from grammar import Grammar, Production, derive, induce, parse
from grammar.graph import Edge, Graph, from_networkx, to_networkx
from grammar.model import Connection, Escape
from grammar.parsing.code import Code
from grammar.parsing.storage import derivation_json, fingerprint, read_parse
from grammar.rewriting import trace
from levelgraph.base.documents import read_json

IN, OUT = (Connection(None, "e", direction, 0) for direction in ("in", "out"))
LINK = (Edge(0, 1, "e"),)
# Chains of a and b. A bead covers only part of the subtree below it.
BEADS = Grammar(
    "chain",
    (
        Production("chain", Graph(("bead", "chain"), LINK), (IN,), 6),
        Production("bead", Graph(("a",), ()), (IN, OUT), 4),
        Production("chain", Graph(("bead",), ()), (IN,), 1),
        Production("bead", Graph(("b",), ()), (IN, OUT), 3),
    ),
)


@st.composite
def graphs(draw):
    """With loops, parallel and mixed edges, offsets, several parts, and labels that are rules' names."""
    labels = draw(st.lists(st.sampled_from(["a", "a", "b", "", "S0", "S1", "bead"]), min_size=1, max_size=12))
    node = st.integers(0, len(labels) - 1)
    edge = st.builds(
        Edge, node, node, st.sampled_from("eef"), st.booleans(), st.sampled_from([(), (), (1, -2)])
    )
    edges = tuple(each.between(each.source, each.target) for each in draw(st.lists(edge, max_size=20)))
    return to_networkx(Graph(tuple(labels), edges), [f"n{index}" for index in range(len(labels))])


def contents(graph):
    plain = from_networkx(graph)
    return list(graph), plain.labels, Counter(plain.edges)


def chain(labels):
    return to_networkx(Graph(tuple(labels), tuple(Edge(i, i + 1, "e") for i in range(len(labels) - 1))))


def bits(grammar, found):
    return sum(Code(grammar).node_bits(found, trace(grammar, found)))


@given(graphs(), graphs())
def test_parse_then_derive_is_the_identity(example, other):
    for grammar in (induce([example]).grammar, BEADS):
        for graph in (example, other):
            found = parse(grammar, graph)
            assert contents(derive(grammar, found)) == contents(graph)
            assert 0 < bits(grammar, found) < math.inf


@given(st.text("ab", min_size=1, max_size=30))
def test_a_graph_of_the_language_costs_its_probability(word):
    found = parse(BEADS, chain(word))
    chance = (6 / 8) ** (len(word) - 1) / 8 * (4 / 8) ** word.count("a") * (3 / 8) ** word.count("b")
    counts_of_fragments_and_corrections = 3
    assert bits(BEADS, found) == pytest.approx(counts_of_fragments_and_corrections - math.log2(chance))


def test_a_new_value_of_a_variable_is_one_literal():
    found = parse(BEADS, chain("aazab"))
    assert [move for move in found.fragments[0] if isinstance(move, Escape)] == [Escape("z", literal=True)]
    assert (len(found.fragments), found.added, found.dropped) == (1, (), ())


def test_a_cycle_in_a_right_hand_side_decides_between_productions():
    path = (Edge(0, 1, "e"), Edge(1, 2, "e"))
    shapes = [Graph(("a",) * 3, edges) for edges in (path, (*path, Edge(2, 0, "e")))]
    grammar = Grammar("S", tuple(Production("S", shape, (), 5) for shape in shapes))
    assert [parse(grammar, to_networkx(shape)).fragments for shape in shapes] == [((0,),), ((1,),)]


def test_the_code_of_steps_obeys_krafts_inequality():
    code = Code(BEADS)
    words = ["".join("ab"[int(digit)] for digit in bin(number)[3:]) for number in range(1, 2048)]
    moves = [1, 3, *(Escape(word, True) for word in words), *(Escape(rule, False) for rule in BEADS.rules)]
    assert 0.97 < sum(2 ** -code.move_bits("bead", move) for move in moves) <= 1


def test_a_production_without_weight_is_not_used():
    grammar = Grammar("chain", (*BEADS.productions[:3], replace(BEADS.productions[3], weight=0)))
    assert Escape("b", literal=True) in parse(grammar, chain("aba")).fragments[0]


def test_hubs_and_long_chains_finish():
    for graph in (nx.star_graph(300), chain("ab" * 800)):
        assert contents(derive(BEADS, parse(BEADS, graph))) == contents(graph)


def test_a_stored_parse_survives_new_names_weights_and_numbering(tmp_path):
    graph = chain("abzba")
    (tmp_path / "d.json").write_text(derivation_json(BEADS, parse(BEADS, graph), {}))
    regrouped = tuple(replace(BEADS.productions[number], weight=9) for number in (0, 2, 1, 3))
    edited = Grammar("chain", regrouped).renamed({"bead": "pearl"})
    assert contents(derive(edited, read_parse(read_json(tmp_path / "d.json"), edited))) == contents(graph)
    assert fingerprint(Grammar("chain", BEADS.productions[:3])) != fingerprint(BEADS)
