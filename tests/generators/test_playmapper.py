import json
import re
import signal
from collections import Counter

import numpy as np
import pytest
from using import FIXTURES

from generators import Elites, GrammarGenerator, SearchInterrupted, search_elites
from generators.elites.axes import Axis
from generators.elites.emitter import Population
from generators.elites.redrawn_spans import GrammarMutators
from generators.elites.whole_levels import (
    EXTRAS,
    FRONTIER,
    REACHABLE,
    REPEATED,
    TileMutators,
    Whole,
    size_bounds,
)
from generators.models.grammars import strips_in
from levelgraph import InputError, Level, check, load_corpus, measure
from levelgraph.model.batch import LevelBatch, encode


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


def test_a_level_that_ends_over_a_pit_is_not_usable(meadows):
    levels = [Level(["-" * 20] * 13 + ["X" * 19 + last]) for last in "X-"]
    assert list(TileMutators(meadows, []).score(LevelBatch.of(levels, meadows.game)) == 1) == [True, False]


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


def test_parents_are_drawn_evenly_unless_the_frontier_is_asked_for(meadows, monkeypatch):
    """Elite 0 cannot be completed, elite 1 lies far off, and ten more lie close together."""
    genomes = np.array([Whole(np.array([[number]])) for number in range(12)], object)
    elites = Population(
        genomes, np.array([[0.5], [1], *[[0.01 * n] for n in range(10)]]), np.r_[0.3, [1] * 11]
    )
    monkeypatch.setattr(TileMutators, "child", lambda self, tiles, rng: tiles)

    def draws(*extras):
        mutators = TileMutators(meadows, [Axis("speed", 0, 1, 20)], extras)
        return Counter(one.tiles.item() for one in mutators.vary(elites, 2400, np.random.default_rng(0)))

    even, frontier = draws(), draws(FRONTIER)
    assert [even[number] for number in range(12)] == pytest.approx([200] * 12, rel=0.25)
    assert frontier[0] == 0
    assert frontier[1] > 2300


@pytest.mark.parametrize(("extras", "mean"), [((), 1), ((REPEATED,), 1 / 0.3)])
def test_a_child_is_mutated_once_unless_more_is_asked_for(meadows, extras, mean):
    mutators, rng = TileMutators(meadows, [], extras), np.random.default_rng(0)
    mutators.changed = mutators.grown = mutators.shrunk = lambda tiles, _: tiles + 1
    assert np.mean([mutators.child(np.zeros(1), rng) for _ in range(2000)]) == pytest.approx(mean, rel=0.05)


@pytest.mark.parametrize("extras", [(), (REACHABLE,)])
def test_both_kinds_of_mutation_strand_coins_unless_that_is_refused(meadows, model, extras):
    """The coins are within a jump of the pillar alone."""
    rows = ["-" * 21] * 5 + ["-------oo---oo-------"] + ["-" * 21] * 3 + ["----------X----------"] * 4
    parent, rng = (
        encode(meadows.game.slices(Level([*rows, "X" * 21])), meadows.game),
        np.random.default_rng(0),
    )
    mutators = (
        GrammarMutators(meadows, [], strips_in(model), extras) if model else TileMutators(meadows, [], extras)
    )
    mutators.shortest = 1
    tiles = [parent, *(mutators.child(parent, rng) for _ in range(100))]
    levels = mutators.decode([Whole(each) for each in tiles]).levels()
    before, *after = (row["unreachable_items"] for row in measure(levels, "mario", set="graph"))
    assert before == 0
    assert len(set(levels)) > 10
    assert any(after) == (not extras)


def test_a_grammars_parts_are_not_sifted_for_coins_unless_that_is_asked_for():
    """Its only coins are far above any platform."""
    rows = ["-" * 60, "-----o----" * 6, *["-" * 60] * 11, "X" * 60]
    corpus = load_corpus(Level(rows), game="mario")
    strips, (coin,) = strips_in(GrammarGenerator().fit(corpus)), encode(["o"], corpus.game)

    def coins(*extras):
        mutators, rng = GrammarMutators(corpus, [], strips, extras), np.random.default_rng(0)
        bare = encode(corpus.game.slices(corpus.levels[0])[:1] * 60, corpus.game)
        return sum((mutators.changed(bare, rng) == coin).sum() for _ in range(20))

    assert coins() > 0 == coins(REACHABLE)


@pytest.mark.parametrize("extras", [(), tuple(EXTRAS)])
def test_a_resumed_search_ends_as_an_unbroken_one(meadows, model, extras, tmp_path, caplog):
    def interrupt(done, _):
        if done >= 30:
            signal.raise_signal(signal.SIGINT)

    def search(**settings):
        return search_elites(
            meadows, "playmapper", iterations=75, model=model, extras=extras, seed=3, **settings
        )

    with pytest.raises(SearchInterrupted) as stop:
        search(progress=interrupt)
    stop.value.elites.save(tmp_path / "a.json")
    saved = Elites.load(tmp_path / "a.json")
    assert search(resume=saved) == search()
    assert "began with" not in caplog.text
    saved.unfinished["genomes"][0][0] = "~"
    with pytest.raises(InputError, match="damaged"):
        search(resume=saved)


@pytest.mark.parametrize(
    ("kind", "model"), [("tiles", None), ("grammar", FIXTURES / "grammar-of-levels.json")]
)
def test_a_search_that_a_release_saved_goes_on_with_its_additions(kind, model, caplog):
    corpus = load_corpus(FIXTURES / "level.txt", game="mario")
    settings = {"iterations": 64, "seed": 1, "model": model, "ranges": {"size": (10, 40)}}
    saved = Elites.load(FIXTURES / "interrupted" / f"playmapper-{kind}.json")
    found = search_elites(corpus, "playmapper", resume=saved, **settings)
    assert (saved.iterations, found.iterations, found.unfinished) == (8, 64, None)
    assert set(saved.levels) < set(found.levels)
    assert "began with the extras frontier-parents" in caplog.text
    if model is None:
        unbroken = search_elites(corpus, "playmapper", extras=[FRONTIER, REPEATED], **settings)
        assert found.elites == unbroken.elites


@pytest.mark.parametrize("span", [(30, 50), (600, 700)])
def test_a_range_of_size_bounds_the_levels(meadows, model, span):
    found = search_elites(meadows, "playmapper", iterations=40, ranges={"size": span}, model=model, seed=0)
    widths = {elite.level.width for elite in found.elites}
    assert span[0] <= min(widths) < max(widths) <= span[1]


def test_a_length_is_refused(meadows):
    with pytest.raises(InputError, match="size=100:200"):
        search_elites(meadows, "playmapper", length=30)


def test_on_mario_the_search_has_the_papers_settings_and_keeps_the_corpus(data):
    corpus = load_corpus(data / "mario")
    first, found = (search_elites(corpus, "playmapper", iterations=n, seed=0) for n in (0, None))
    axes = [(axis.name, axis.low, axis.high, axis.bins) for axis in found.axes]
    assert axes == [("size", 146, 444, 20), ("jump_entropy", 0, 0.1, 20)]
    assert (found.iterations, found.evaluations) == (2000, 2015)
    assert set(corpus) >= set(first.levels) < set(found.levels)
    assert found.coverage == len(found.elites) / 400
    assert found.reliability == sum(check(one.level, "mario").completable for one in found.elites) / 400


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
