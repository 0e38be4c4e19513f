"""Results fit on a line, however large their graphs."""

import networkx as nx

import grammar


def test_each_result_has_a_repr_of_one_line():
    chain, rings = nx.path_graph(60, nx.DiGraph), [nx.cycle_graph(12)] * 20
    learned, mining = grammar.induce(chain), grammar.mine(rings)
    found = mining.substructures[0]
    values = [learned, learned.grammar, learned.grammar.productions[0], learned.derivations[0]]
    values += [grammar.parse(learned.grammar, chain), mining, found, found.instances[0]]
    for value in (*values, grammar.MiningInterrupted(mining)):
        text = repr(value)
        assert type(value).__name__ in text
        assert len(text) <= 100
        assert "\n" not in text
    assert "nodes=12, edges=12, instances=20" in repr(found)
