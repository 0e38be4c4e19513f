import json

import networkx as nx
import pytest

import levelgraph
from generators import PriorGrammarGenerator, load_model


def ngrams(levels, game, n):
    runs = map(game.slices, levels)
    return {tuple(run[at : at + n]) for run in runs for at in range(len(run) - n + 1)}


@pytest.fixture(scope="module")
def saved(run, tmp_path_factory):
    path = tmp_path_factory.mktemp("priors") / "grammar.json"
    assert run("induce", "meadows", "--from", "priors", "-n", 3, "-o", path).exit_code == 0
    return path


@pytest.mark.parametrize(("name", "n"), [("meadows", 2), ("meadows", 4), ("towers", 2), ("crypts", 3)])
def test_levels_are_completable_and_hold_only_the_corpus_ngrams(name, n):
    corpus = levelgraph.load_corpus(name)
    levels = PriorGrammarGenerator(n).fit(corpus).sample(3, length=40, seed=1)
    assert len(set(map(str, levels))) == 3
    assert ngrams(levels, corpus.game, n) <= ngrams(corpus, corpus.game, n)
    for level in levels:
        assert corpus.game.length_of(level) == 40
        assert levelgraph.check(level, corpus.game).completable


def test_derived_graphs_are_large_varied_and_keep_the_corpus_counts(saved):
    def counts(graph):
        slices = graph.nodes(data="slices")
        return frozenset((slices[u], slices[v], weight) for u, v, weight in graph.edges(data="weight"))

    whole = levelgraph.prior_graph("meadows", 3)
    graphs = [load_model(saved).derive_graph(seed=seed) for seed in range(3)]
    assert len(set(map(counts, graphs))) == 3
    for graph in graphs:
        assert nx.is_strongly_connected(graph)
        assert len(graph) > len(whole) / 4
        assert counts(graph) < counts(whole)


def test_generate_writes_what_the_library_samples(run, saved, tmp_path):
    assert run("generate", saved, "--count", 2, "--length", 50, "--seed", 3, "-o", tmp_path).exit_code == 0
    levels = PriorGrammarGenerator(3).fit("meadows").sample(2, length=50, seed=3)
    assert [path.read_text().strip() for path in sorted(tmp_path.iterdir())] == list(map(str, levels))
    assert run("generate", saved, "--draw", "-o", tmp_path).exit_code == 2


@pytest.mark.parametrize(("key", "value"), [("n", 2), ("breadth", 3), ("nodes", 0)])
def test_a_damaged_file_exits_2(run, saved, tmp_path, key, value):
    document = json.loads(saved.read_text())
    document["priors"][key] = value
    (tmp_path / "damaged.json").write_text(json.dumps(document))
    result = run("generate", tmp_path / "damaged.json", "-o", tmp_path / "out")
    assert (result.exit_code, "damaged.json" in result.stderr) == (2, True)
