import json
import re
import signal

import numpy as np
import pytest

from generators import Elites, GrammarGenerator, SearchInterrupted, search_elites
from generators.elites.redrawn_spans import GrammarMutators
from generators.elites.whole_levels import TileMutators, size_bounds
from generators.models.grammars import strips_in
from levelgraph import InputError, check, load_corpus, measure
from levelgraph.model.batch import encode


@pytest.fixture(scope="module")
def meadows():
    return load_corpus("meadows")


@pytest.fixture(scope="module")
def grammar(meadows):
    return GrammarGenerator().fit(meadows)


@pytest.fixture(params=["tiles", "grammar"])
def model(request, grammar):
    return grammar if request.param == "grammar" else None


def half_pipes(level):
    return sum(len(re.findall(r"[<>\[\]]", re.sub(r"<>|\[\]", "", row))) for row in level.rows)


def test_elites_are_whole_levels_with_the_papers_fitness(meadows, model):
    found = search_elites(meadows, "playmapper", iterations=150, model=model, seed=0)
    low, high = size_bounds(meadows)
    assert (found.evaluations, found.bins) == (len(meadows) + 150, 400)
    assert found.usable > 2 * found.curve[0] > 0
    rows = measure([elite.level for elite in found.elites], "mario", set="playmapper")
    for elite, row in zip(found.elites, rows, strict=True):
        verdict = check(elite.level, "mario")
        assert (elite.usable, elite.fitness) == (verdict.completable, pytest.approx(verdict.progress))
        assert elite.behaviours == (elite.level.width, row["jump_entropy"])
        assert low <= elite.level.width <= high
    assert any(half_pipes(elite.level) for elite in found.elites) == (model is None)


def test_the_tile_mutators_act_at_the_papers_rates(meadows):
    mutators, rng = TileMutators(meadows, []), np.random.default_rng(0)
    mutators.shortest, mutators.longest = 1, 10**6
    parent = np.tile(mutators.seeds[0], (100, 1))
    assert (mutators.changed(parent, rng) != parent).mean() == pytest.approx(0.005, rel=0.15)
    grown, shrunk = mutators.grown(parent, rng), mutators.shrunk(parent, rng)
    assert (grown[: len(parent)] == parent).all()
    assert np.array([len(grown), len(shrunk)]) / len(parent) == pytest.approx([1.05, 0.95], abs=0.008)


def test_the_grammar_mutators_keep_grow_and_shrink_the_size(meadows, grammar):
    mutators, rng = GrammarMutators(meadows, [], strips_in(grammar)), np.random.default_rng(0)
    parent = encode(meadows.game.slices(meadows.levels[0]), meadows.game)
    mutators.shortest, mutators.longest = len(parent) - 3, len(parent) + 3
    for mutator, growths in (
        (mutators.changed, {0}),
        (mutators.grown, {1, 2, 3}),
        (mutators.shrunk, {-1, -2, -3}),
    ):
        children = [child for _ in range(100) if not np.array_equal(child := mutator(parent, rng), parent)]
        assert {len(child) - len(parent) for child in children} == growths


def test_a_resumed_search_ends_as_an_unbroken_one(meadows, model, tmp_path):
    def interrupt(done, _):
        if done >= 30:
            signal.raise_signal(signal.SIGINT)

    def search(**settings):
        return search_elites(meadows, "playmapper", iterations=75, model=model, seed=3, **settings)

    with pytest.raises(SearchInterrupted) as stop:
        search(progress=interrupt)
    stop.value.elites.save(tmp_path / "a.json")
    saved = Elites.load(tmp_path / "a.json")
    assert search(resume=saved) == search()
    saved.unfinished["genomes"][0][0] = "~"
    with pytest.raises(InputError, match="damaged"):
        search(resume=saved)


@pytest.mark.parametrize("span", [(30, 50), (600, 700)])
def test_a_range_of_size_bounds_the_levels(meadows, model, span):
    found = search_elites(meadows, "playmapper", iterations=40, ranges={"size": span}, model=model, seed=0)
    widths = {elite.level.width for elite in found.elites}
    assert span[0] <= min(widths) < max(widths) <= span[1]


def test_a_length_is_refused(meadows):
    with pytest.raises(InputError, match="size=100:200"):
        search_elites(meadows, "playmapper", length=30)


@pytest.mark.parametrize(("condition", "papers"), [("size", 0.123), ("time", 0.068), ("speed", 0.093)])
def test_twice_the_papers_reliability(data, condition, papers):
    found = search_elites(data / "mario", "playmapper", behaviours=[condition, "jump_entropy"], seed=0)
    assert size_bounds(load_corpus(data / "mario")) == (146, 444)
    assert found.iterations == 2000
    assert found.reliability >= 2 * papers


def test_a_dungeon_is_refused(data):
    with pytest.raises(InputError, match="for platformers"):
        search_elites(data / "dungeongrams", "playmapper")


def test_the_map_holds_the_corpus_of_another_game(data):
    corpus = load_corpus(data / "icarus")
    found = search_elites(corpus, "playmapper", iterations=24, seed=0)
    for row in measure(corpus, set="playmapper"):
        assert all(axis.low <= row[axis.name] <= axis.high for axis in found.axes)
    assert found.usable > found.curve[0]


@pytest.mark.parametrize("behaviours", ["time", "size,time,speed,jump_entropy"])
def test_the_command_maps_one_to_four_behaviours(run, tmp_path, behaviours):
    words = ("--algorithm", "playmapper", "--behaviours", behaviours, "--iterations", 40, "--json")
    summary = json.loads(run("elites", "meadows", *words, "-o", tmp_path).stdout)
    assert summary["usable"] == len(list((tmp_path / "levels").iterdir())) > 0
    assert [axis.name for axis in Elites.load(tmp_path / "archive.json").axes] == behaviours.split(",")
