import json

import networkx as nx
import pytest

from generators import NgramGenerator, load_model
from levelgraph import (
    InputError,
    Level,
    RequestError,
    check,
    load_corpus,
    prior_graph,
    read_level,
    recommend_n,
    write_level,
)
from levelgraph.graphs.priors.graph import count_runs


def ground(floor):
    return Level(["-" * len(floor)] * 7 + [floor])


def learn(*floors, n=2):
    return NgramGenerator(n).fit(load_corpus(*map(ground, floors), game="mario"))


@pytest.mark.parametrize(
    ("name", "game", "n", "length"),
    [("mario", "mario", 3, 300), ("icarus", "icarus-paper", 2, 60), ("dungeongrams", "dungeongrams", 3, 15)],
)
def test_levels_and_links_are_generable_and_completable(data, tmp_path, name, game, n, length):
    corpus = load_corpus(data / name, game=game)
    generator = NgramGenerator(n).fit(corpus)
    levels = generator.sample(3, length=length, seed=1)
    assert [corpus.game.length_of(level) for level in levels] == [length] * 3
    drawn = generator.sample(20, length=15, seed=1)
    first, second, *_ = (level for level in drawn if check(level, game, segment=True).completable)
    linked = generator.link([first, second], seed=1)
    known = count_runs(map(corpus.game.slices, corpus), n)
    for level in (*levels, linked):
        assert check(level, game, segment=level is linked).completable
        assert count_runs([corpus.game.slices(level)], n).keys() <= known.keys()
    assert not corpus.game.dungeon or all(check(level, game, segment=True).completable for level in levels)
    assert corpus.game.slices(linked)[:15] == corpus.game.slices(first)
    assert corpus.game.slices(linked)[-15:] == corpus.game.slices(second)
    generator.save(tmp_path / "m.json")
    assert load_model(tmp_path / "m.json").sample(3, length=length, seed=1) == levels


def test_a_connection_brings_the_food_that_a_long_dungeon_needs(data):
    generator = NgramGenerator(3).fit(load_corpus(data / "dungeongrams", game="dungeongrams"))
    halves = [Level(["-" * 20] * 11)] * 2
    assert not check(generator.link(halves, checked=False), "dungeongrams").completable
    assert check(generator.link(halves, seed=0), "dungeongrams", segment=True).completable


def test_redoing_finds_what_rejection_would_not():
    generator = learn("XXXX" + "-" * 12 + "XXXX")
    unchecked = generator.sample(50, length=400, seed=0, checked=False)
    assert not any(check(level, "mario").completable for level in unchecked)
    assert check(generator.sample(length=400, seed=0)[0], "mario").completable


def test_hopeless_models_say_so():
    with pytest.raises(RequestError, match="no completable level"):
        learn("----").sample(length=30, seed=0)


def test_given_ends_and_impossible_lengths():
    generator = learn("XS?XS?X").between(ground("S"), ground("X"))
    assert generator.sample(length=6)[0] == ground("S?XS?X")
    with pytest.raises(RequestError, match="nearest length that does is 6"):
        generator.sample(length=7)
    with pytest.raises(RequestError, match="column 1: the model has no such prior"):
        generator.between(ground("Q"))


def test_a_longer_connection_is_taken_when_the_shortest_cannot_be_completed():
    generator, segments = learn("XX----XX"), [ground("XXX------"), ground("------XXX")]
    assert generator.link(segments, checked=False).width == 18
    assert not check(generator.link(segments, checked=False), "mario").completable
    assert check(generator.link(segments, seed=0), "mario").completable


def test_a_ready_graph_is_walked_like_a_learned_one():
    ready = NgramGenerator.from_graph(prior_graph("meadows", 3), "mario", length=40)
    assert ready.sample(3, seed=1) == NgramGenerator(3).fit("meadows").sample(3, length=40, seed=1)
    graph = nx.DiGraph([(0, 1), (1, 0)])
    nx.set_node_attributes(graph, {0: ["X-", "S-"], 1: ["X-", "X-"]}, "slices")
    with pytest.raises(InputError, match="do not continue"):
        NgramGenerator.from_graph(graph, "mario", length=9)


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"n": 3},
        {"ngrams": []},
        {"ngrams": [[0, 1, 1]]},
        {"priors": [[7, 1]]},
        {"slices": ["!", "X"]},
    ],
)
def test_a_damaged_model_is_refused(tmp_path, change):
    path = tmp_path / "m.json"
    learn("XX--XX").save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=r"m\.json"):
        load_model(path)


def test_the_commands(run, tmp_path):
    model, out = tmp_path / "m.json", tmp_path / "out.txt"
    learn("XX----XSX").save(model)
    floors = {"good": "SXXX-", "pit": "XX" + "-" * 15 + "XX", "odd": "XSSX"}
    good, pit, odd = paths = [tmp_path / f"{name}.txt" for name in floors]
    for path, floor in zip(paths, floors.values(), strict=True):
        write_level(ground(floor), path)
    for bad, reason in ((pit, "stuck within"), (odd, "cannot generate columns 2 to 3")):
        result = run("link", model, good, good, bad, "-o", out)
        assert (result.exit_code, out.exists()) == (1, False)
        assert f"{good} cannot be joined to {bad}" in result.stderr
        assert reason in result.stderr
    assert run("link", model, good, good, "-o", good).exit_code == 2
    assert json.loads(run("link", model, good, good, "-o", out, "--json").stdout)["added"] == 1
    assert read_level(out) == ground("SXXX-XSXXX-")
    run("generate", model, "--length", 12, "--start", good, "--end", good, "-o", tmp_path / "made")
    assert {level.rows[-1][::11] for level in load_corpus(tmp_path / "made", game="mario")} == {"S-"}


def test_n_is_the_one_that_was_recommended():
    assert NgramGenerator().fit("meadows").n == recommend_n("meadows").n
