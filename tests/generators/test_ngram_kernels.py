from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators.from_ngram import kernels
from generators.from_ngram.walks import Walker
from levelgraph.graphs.priors.choosing import chance_of
from levelgraph.graphs.priors.graph import Priors

counted = st.builds(
    Priors.of_sequences,
    st.lists(st.text("abcd", min_size=5, max_size=30), min_size=1, max_size=3),
    st.integers(2, 4),
)
pruned = counted.map(Priors.pruned).filter(lambda priors: priors.ngram_counts)


def generable(priors, slices):
    runs = (tuple(slices[at : at + priors.n]) for at in range(len(slices) - priors.n + 1))
    return all(run in priors.ngram_counts for run in runs)


@given(counted, st.sampled_from([1, 10**6]))
def test_connections_are_as_short_as_those_of_networkx(priors, most_bytes):
    searches = kernels.new_searches(priors.arrays, most_bytes)
    assert searches.onward.nbytes <= max(most_bytes, 4 * len(priors))
    distances, out = dict(nx.all_pairs_shortest_path_length(priors.graph())), np.empty(99, np.int32)
    for right, end in priors.ids.items():
        before = [number for prior, number in priors.ids.items() if generable(priors, prior + right)]
        for left, start in priors.ids.items():
            size = kernels.connect(priors.arrays, searches, start, end, out, 0)
            assert size == min((distances[start][p] for p in before if p in distances[start]), default=-1)
            assert size < 0 or generable(priors, [*left, *priors.decode(out[:size]), *right])


@given(pruned, st.integers(3, 20), st.integers(0, 99))
def test_children_never_hold_a_bad_ngram(priors, length, seed):
    graph, searches, rng = priors.arrays, kernels.new_searches(priors.arrays), np.random.default_rng(seed)
    mother, father, daughter, son = np.full((4, length), -1, np.int32)
    assert kernels.walk(graph, mother, rng)
    assert kernels.walk(graph, father, rng)
    for _ in range(20):
        crossed = kernels.crossover(graph, searches, mother, father, daughter, son, rng)
        assert crossed == (length >= 2 * (priors.n - 1))
        assert kernels.mutate(graph, searches, daughter, father, rng)
        assert kernels.mutate(graph, searches, son, mother, rng)
        assert all(generable(priors, priors.decode(child)) for child in (mother, father, daughter, son))


def test_a_splice_connects_and_truncates():
    priors, child = Priors.of_sequences(["aabccda"], 2), np.empty(6, np.int32)
    searches = kernels.new_searches(priors.arrays)
    assert kernels.splice(priors.arrays, searches, priors.encode("aaaaaa"), priors.encode("cccdaa"), 2, child)
    assert "".join(priors.decode(child)) == "aabcda"


def test_mutation_reaches_every_first_prior_and_keeps_what_is_before_its_point():
    priors, child = Priors.of_sequences(["aaabcaaa"], 3), np.empty(9, np.int32)
    graph, searches, rng = priors.arrays, kernels.new_searches(priors.arrays), np.random.default_rng(0)
    children = {0: set(), 4: set()}
    for point in [0, 4] * 50:
        kernels.mutate_at(graph, searches, priors.encode("a" * 9), point, child, rng)
        children[point].add("".join(priors.decode(child)))
    assert {tuple(text[:2]) for text in children[0]} == set(priors.ids)
    assert children[4] == {"aaaaaaaaa", "aaaabcaaa"}


@pytest.mark.parametrize("end", [None, "c"])
def test_walks_are_as_likely_as_the_counts_say(end):
    priors, rng = Priors.of_sequences(["aaaabacbbcaca"], 2), np.random.default_rng(0)
    walker = Walker(priors, 4, None, end and priors.ids[end,])
    drawn = Counter(tuple(priors.decode(walker.draw(rng))) for _ in range(5000))
    assert end is None or {run[-1] for run in drawn} == {end}
    for run, count in drawn.items():
        chance = chance_of(priors, [run]) / chance_of(priors, list(drawn))
        assert abs(count - 5000 * chance) < 4 * (5000 * chance) ** 0.5
