import itertools
import json
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_graphs import content, triangles

from grammar import Derivation, derive, induce, mine
from grammar.canonical import canonical
from grammar.graph import from_networkx
from grammar.model import Step
from levelgraph import InputError, read_graphs, write_graph

KINDS = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)


def are_isomorphic(first, second):
    def same_edges(ours, theirs):
        return sorted(data["label"] for data in ours.values()) == sorted(d["label"] for d in theirs.values())

    kind = nx.MultiDiGraph if first.is_directed() else nx.MultiGraph
    return nx.is_isomorphic(kind(first), kind(second), dict.__eq__, same_edges)


@pytest.mark.parametrize(
    ("name", "bits", "value"),
    [
        ("sample", 252, 1.86819),
        ("sampleGL", 542, 1.43479),
        ("house", 279, 4.7631),
        ("carbon", 974, 2.94186),
        ("overlap", 95, 1.16177),
        ("mario-1-1", 2003, 1.0049),
        ("mario-8-levels", 30720, 1.06033),
    ],
)
def test_the_bits_are_subdues_and_the_value_no_lower(run, data, name, bits, value):
    result = json.loads(run("mine", data / "graphs" / f"{name}.g", "--json").stdout)
    assert round(result["bits"]) == bits
    assert round(result["substructures"][0]["value"], 5) >= value


@pytest.mark.parametrize(
    ("name", "flags", "best"),
    [
        ("sample", [], (1.86819, 4, 4, 3)),
        ("house", [], (4.7631, 4, 5, 4)),
        ("overlap", ["--overlap"], (1.35206, 4, 4, 4)),
        ("carbon", ["--overlap"], (1.37207, 3, 14, 15)),
    ],
)
def test_the_same_instances_have_subdues_value(run, data, name, flags, best):
    found = json.loads(run("mine", data / "graphs" / f"{name}.g", "--json", *flags).stdout)["substructures"][
        0
    ]
    assert (round(found["value"], 5), found["instances"], found["nodes"], found["edges"]) == best


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from(KINDS), st.integers(2, 6))
def test_a_planted_pattern_is_found(seed, kind, size):
    rng, pattern = random.Random(seed), kind()
    pattern.add_nodes_from((node, {"label": rng.choice("abcd")}) for node in range(size))
    ends = [(rng.randrange(node), node) for node in range(1, size)] + [rng.choices(range(size), k=2)]
    pattern.add_edges_from((*pair, {"label": rng.choice("xy")}) for pair in ends)
    graph = nx.disjoint_union_all([pattern] * 12)
    for noise in range(len(graph), len(graph) + 15):
        graph.add_node(noise, label=rng.choice("efghij"))
        graph.add_edge(noise, rng.randrange(noise), label=rng.choice("uvw"))
    found = mine(graph).substructures[0]
    assert are_isomorphic(found.pattern, pattern)
    assert sorted(sorted(each.nodes) for each in found.instances) == [
        list(range(copy * size, (copy + 1) * size)) for copy in range(12)
    ]


def chain(corners):
    """A graph of the grammar `S -> a b C S | a b C`, `C -> c | d | f`."""
    return triangles(corners, chained=True)


def forms(graphs):
    return {canonical(from_networkx(graph))[0] for graph in graphs}


def language(grammar, most_nodes):
    """Every graph of up to `most_nodes` nodes that a grammar derives."""
    stack = [((), (grammar.start,), 1)]
    while stack:
        steps, waiting, size = stack.pop()
        if not waiting:
            yield derive(grammar, Derivation(steps))
            continue
        for number in grammar.rules[waiting[0]]:
            production = grammar.productions[number]
            if (longer := size + len(production.graph.labels) - 1) <= most_nodes:
                stack.append(
                    ((*steps, Step(number)), (*grammar.nonterminals_of(production), *waiting[1:]), longer)
                )


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["c", "cd", "cdf"]))
def test_graphs_of_a_small_grammar_give_back_its_language(seed, corners):
    rng = random.Random(seed)
    examples = [chain(rng.choices(corners, k=rng.randint(3, 9))) for _ in range(8)]
    derived = list(language(induce(examples).grammar, 9))
    wanted = [chain(word) for length in (1, 2, 3) for word in itertools.product(corners, repeat=length)]
    assert forms(derived) == forms(wanted)


def test_subduegls_sample_gives_its_variable_and_its_chains(data):
    grammar = induce(read_graphs(data / "graphs" / "sampleGL.g")).grammar
    sides = {
        symbol: {grammar.productions[n].graph.labels for n in rule} for symbol, rule in grammar.rules.items()
    }
    (corner,) = (symbol for symbol, own in sides.items() if own == {("c",), ("d",), ("f",)})
    chained = [grammar.productions[number] for number in grammar.recursive]
    shapes = [(set(each.graph.labels) - {each.symbol}, len(each.graph.edges)) for each in chained]
    assert ({"a", "b", corner}, 4) in shapes
    assert (set("xyzq"), 5) in shapes


def test_sizes_limit_and_best_are_kept():
    graph = triangles("c" * 8, chained=True)
    assert {len(found.pattern) for found in mine(graph, min_size=2, max_size=2).substructures} == {2}
    assert min(len(found.pattern) for found in mine(graph, min_size=7).substructures) >= 7
    assert mine(graph, limit=1).substructures[0].pattern.size() == 1
    assert len(mine(graph, best=7).substructures) == 7
    assert induce(graph, max_size=2).bits_after != induce(graph).bits_after


@pytest.mark.parametrize("options", [{"overlap": True}, {"limit": 2}, {"min_size": 4}, {"most_instances": 2}])
def test_induction_with_search_options_still_derives_its_example(options):
    graph = triangles("ccdccdcc", chained=True)
    induction = induce(graph, **options)
    assert content(derive(induction.grammar, induction.derivations[0])) == content(graph)


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(6, 6), nx.complete_graph(9), nx.star_graph(30)])
def test_meeting_the_bound_on_instances_is_reported(run, tmp_path, graph):
    write_graph(graph, tmp_path / "plain.g")
    output = run("mine", tmp_path / "plain.g", "--most-instances", 20, "--overlap", "--limit", 8).stdout
    assert "more than 20 embeddings" in output
    assert not mine(triangles("cccc")).bounded


@pytest.mark.parametrize("options", [{"beam": 0}, {"limit": 0}, {"best": 0}, {"min_size": 3, "max_size": 2}])
def test_senseless_options_are_refused(options):
    with pytest.raises(InputError, match=list(options)[-1]):
        mine(triangles("cc"), **options)
