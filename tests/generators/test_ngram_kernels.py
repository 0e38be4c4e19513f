from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators.elites.kernels import breed, walks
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


@given(pruned, st.integers(0, 15), st.integers(0, 99))
def test_children_never_hold_a_bad_ngram(priors, spare, seed):
    graph, searches, rng = priors.arrays, kernels.new_searches(priors.arrays), np.random.default_rng(seed)
    segments = walks(graph, 4, 2 * (priors.n - 1) + spare, rng)
    for _ in range(20):
        assert all(generable(priors, priors.decode(segment)) for segment in segments)
        segments = breed(graph, searches, segments, 0.5, rng)


def children_of(priors, mother, father, chance):
    parents = np.array([priors.encode(mother), priors.encode(father)] * 400)
    searches = kernels.new_searches(priors.arrays)
    children = breed(priors.arrays, searches, parents, chance, np.random.default_rng(0))
    return ["".join(priors.decode(child)) for child in children]


def test_a_crossover_connects_and_truncates():
    children = children_of(Priors.of_sequences(["aabccda"], 2), "aaaa", "ccda", 0)
    pairs = set(zip(children[::2], children[1::2], strict=True))
    assert pairs == {("abcd", "cdaa"), ("aabc", "ccda"), ("aaaa", "ccda")}


def test_mutation_reaches_every_first_prior_and_every_later_place():
    priors = Priors.of_sequences(["aaabcaaa"], 3)
    children = set(children_of(priors, "a" * 9, "a" * 9, 1))
    assert {tuple(child[:2]) for child in children} == set(priors.ids)
    later = {("a" * point + "bcaaaaaaa")[:9] for point in range(2, 10)}
    assert {child for child in children if child.startswith("aa")} == later


@pytest.mark.parametrize("end", [None, "c"])
def test_walks_are_as_likely_as_the_counts_say(end):
    priors, rng = Priors.of_sequences(["aaaabacbbcaca"], 2), np.random.default_rng(0)
    walker = Walker(priors, 4, None, end and priors.ids[end,])
    drawn = Counter(tuple(priors.decode(walker.draw(rng))) for _ in range(5000))
    assert end is None or {run[-1] for run in drawn} == {end}
    for run, count in drawn.items():
        chance = chance_of(priors, [run]) / chance_of(priors, list(drawn))
        assert abs(count - 5000 * chance) < 4 * (5000 * chance) ** 0.5
