"""Searching with a researcher's own levels, metrics and emitter, and taking the map elsewhere."""

import signal

import numpy as np
import pytest

from generators import Elites, Emitter, SearchInterrupted, search_elites
from levelgraph import InputError, Level, Metric, load_corpus
from levelgraph.model.corpus import game_of


class Gaps(Emitter):
    first_count = 6
    batch_size = 4

    def initial(self, count, rng):
        return (rng.random((count, 12)) < 0.9).astype(np.uint8)

    def vary(self, elites, count, rng):
        children = elites.draw(count, rng)
        children[np.arange(count), rng.integers(12, size=count)] ^= 1
        return children

    def decode(self, genomes):
        return [Level(["-" * 12, "".join(np.where(one, "X", "-"))]) for one in genomes]

    def score(self, levels):
        return [0.5 if level.rows[-1].startswith("-") else 1 for level in levels.levels()]


class Characters(Gaps):
    def initial(self, count, rng):
        return rng.choice(["-", "X"], (count, 2, 12))

    def vary(self, elites, count, rng):
        return np.where(rng.random((count, 2, 12)) < 0.2, "-", elites.draw(count, rng))

    def decode(self, genomes):
        return genomes


class Objects(Gaps):
    def initial(self, count, rng):
        return [{"gaps": gaps} for gaps in rng.integers(12, size=count)]

    def vary(self, elites, count, rng):
        return self.initial(count, rng)

    def decode(self, genomes):
        return [["-" * 12, ("-" * one["gaps"]).rjust(12, "X")] for one in genomes]


def gaps(level):
    return level.rows[-1].count("-") / 12


def search(emitter, **settings):
    usual = {"behaviours": [gaps], "bins": 12, "iterations": 30, "seed": 1}
    return search_elites("meadows", emitter, **usual | settings)


def interrupted(emitter, **settings):
    def press(iterations, _):
        if iterations == 4:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(SearchInterrupted) as stop:
            search(emitter, progress=press, **settings)
    finally:
        signal.signal(signal.SIGINT, before)
    return stop.value.elites


def test_a_list_of_levels_and_a_generator_as_the_seed():
    levels = list(load_corpus("meadows"))
    found = search_elites(levels, iterations=5, seed=np.random.default_rng(3))
    assert found == search_elites(levels, iterations=5, seed=np.random.default_rng(3))
    assert found == search_elites("meadows", iterations=5, seed=np.int64(found.seed))


def test_metrics_and_functions_give_the_same_map():
    def ground(level):
        assert game_of([level]) is not None
        return level.rows[-1][:6].count("X")

    plain = search(Gaps(), fitness=ground, ranges={"gaps": (0, 2)})
    first_six = Metric.of(lambda level: level.rows[-1][:6].count("X"))
    assert plain == search(Gaps(), behaviours=[Metric.of(gaps, range=(0, 2))], fitness=first_six)
    assert all(one.fitness == ground(one.level) for one in plain.elites if one.usable)


@pytest.mark.parametrize("kind", [Gaps, Characters])
def test_a_saved_search_resumes_with_a_new_emitter(kind, tmp_path):
    interrupted(kind(), seed=np.random.default_rng(1)).save(tmp_path / "half.json")
    half = Elites.load(tmp_path / "half.json")
    assert game_of(one.level for one in half.elites) is half.game
    resumed = search(kind(), resume=half, seed=np.random.default_rng(2))
    assert resumed == search(kind(), seed=np.random.default_rng(1))


def test_objects_keep_their_elites_but_do_not_resume(tmp_path, caplog):
    assert search(Objects()).filled > 6
    interrupted(Objects()).save(tmp_path / "half.json")
    assert "cannot be resumed" in caplog.text
    with pytest.raises(InputError, match="could not save its genomes"):
        search(Objects(), resume=Elites.load(tmp_path / "half.json"))


def test_tell_hears_of_every_child_and_a_lost_memory_is_reported(caplog):
    class Learner(Gaps):
        heard = 0

        def tell(self, children):
            self.heard += len(children.scores)

    learner = Learner()
    assert search(learner).evaluations == learner.heard
    search(Learner(), resume=interrupted(Learner()))
    assert "not restored" in caplog.text


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("batch_size", 0, "is 0"),
        ("initial", lambda *_: None, "gave None"),
        ("initial", lambda *_: [[1], [1, 0]], "several shapes"),
        ("vary", lambda *_: np.ones((3, 12)), "3 genomes when asked for 4"),
        ("vary", lambda *_: np.ones((4, 11)), "the shape"),
        ("vary", lambda *_: np.full((4, 12), 0.5), "cannot hold"),
        ("decode", lambda *_: Level(["X"]), "the type Level"),
        ("decode", lambda *_: [], "0 levels for 6"),
        ("decode", lambda *_: [["é"]] * 6, "not a tile"),
        ("decode", lambda *_: [None] * 6, "a bad level"),
        ("decode", lambda *_: [["X"], ["-", "X"]] * 3, "1 to 2 tiles across"),
        ("score", lambda *_: 1, "the shape"),
        ("score", lambda *_: [2] * 6, "gave 2.0"),
        ("score", lambda *_: [np.nan] * 6, "gave nan"),
    ],
)
def test_a_wrong_emitter_is_named_with_its_method(name, value, message):
    with pytest.raises(InputError, match=f"Wrong.{name} .*{message}"):
        search(type("Wrong", (Gaps,), {name: value})())


@pytest.mark.parametrize(
    ("emitter", "settings", "message"),
    [
        (Gaps, {}, "no algorithm"),
        (Gaps(), {"length": 5}, "its own length"),
        (Gaps(), {"seed": "1"}, "the seed is"),
        (Gaps(), {"behaviours": gaps}, "a list of"),
        (Gaps(), {"fitness": 3}, "no metric"),
        (Gaps(), {"behaviours": [Metric("mine", "one", "", lambda _: 1.0)]}, "for each"),
    ],
)
def test_wrong_settings_are_refused(emitter, settings, message):
    with pytest.raises(InputError, match=message):
        search(emitter, **settings)


def test_the_archive_the_table_and_the_picture_hold_the_map():
    clash = Metric.of(lambda level: level.rows[-1][:4].count("X"), "score", (1, 3))
    found = search(Gaps(), behaviours=[Metric.of(gaps, "$_$"), clash], iterations=100)
    assert 0 < found.usable < found.filled
    archive = found.to_archive()
    assert len(archive) == found.filled
    assert archive.stats.qd_score == pytest.approx(found.qd_score)
    for entry in archive:
        place = archive.int_to_grid_index([entry["index"]])[0]
        assert found.elites[entry["solution"][0]].bin == tuple(place)
    assert len(found.to_archive(usable_only=True)) == found.usable
    rows = [(row["level"], row["score"], row["score_"], row["score_bin"]) for row in found.to_table()]
    assert rows == [(one.level, one.score, one.behaviours[1], one.bin[1]) for one in found.elites]
    assert found._repr_png_().startswith(b"\x89PNG")
    assert len(repr(found)) < 80
