import csv
import json
import signal
from dataclasses import replace

import numpy as np
import pytest
from using import FIXTURES

from generators import Elites, SearchInterrupted, search_elites
from generators.elites import loop, pictures
from generators.elites.algorithms import ALGORITHMS, Task
from generators.elites.archive import cells_of
from generators.elites.axes import Axis
from generators.elites.emitter import Population
from generators.elites.segments import MUTATION_CHANCE, NgramOperators
from levelgraph import InputError, Level, RequestError, check, load_corpus, measure, read_level
from levelgraph.metrics.style import Style

NGRAM_ALGORITHMS = ["gram-elites", "standard", "ngram", "guided"]


@pytest.fixture(scope="module")
def meadows():
    return load_corpus("meadows")


def trigrams(level, game):
    slices = game.slices(level)
    return set(zip(slices, slices[1:], slices[2:], strict=False))


def interrupt(done, _):
    if done >= 200:
        signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("algorithm", NGRAM_ALGORITHMS)
def test_usable_elites_are_completable_generable_and_in_their_bins(meadows, algorithm):
    found = search_elites(meadows, algorithm, iterations=333, seed=0)
    known = set().union(*(trigrams(level, meadows.game) for level in meadows))
    assert found.evaluations == 500 + 2 * 333
    assert found.curve[0] < found.curve[333] == found.usable
    for elite, row in zip(
        found.elites, measure([elite.level for elite in found.elites], "mario"), strict=True
    ):
        sound = check(elite.level, "mario", segment=True).completable
        assert elite.usable == (sound and trigrams(elite.level, meadows.game) <= known)
        assert elite.behaviours == (row["linearity"], row["leniency"])
        assert elite.bin == tuple(min(int(40 * value + 1e-6), 39) for value in elite.behaviours)


@pytest.mark.parametrize(("n", "length"), [(2, 2), (2, 9), (3, 4), (4, 25)])
@pytest.mark.parametrize("algorithm", ["gram-elites", "ngram", "guided"])
def test_no_child_leaves_the_prior_graph(meadows, algorithm, n, length):
    style, rng = Style(meadows, n), np.random.default_rng(n)
    emitter = ALGORITHMS[algorithm].emitter(Task(style, length, [Axis("x", 0, 1, 500)], None))
    genomes = emitter.initial(100, rng)
    for _ in range(20):
        genomes = emitter.vary(Population(genomes, rng.random((100, 1)), np.ones(100)), 100, rng)
        assert style.chances(emitter.decode(genomes))[0].all()


@pytest.mark.parametrize("algorithm", NGRAM_ALGORITHMS)
def test_a_resumed_search_ends_as_an_unbroken_one(meadows, algorithm, tmp_path):
    with pytest.raises(SearchInterrupted) as stop:
        search_elites(meadows, algorithm, iterations=600, seed=3, progress=interrupt)
    stop.value.elites.save(tmp_path / "a.json")
    saved = Elites.load(tmp_path / "a.json")
    assert saved == stop.value.elites
    assert saved.iterations == 256
    resumed = search_elites(meadows, algorithm, iterations=600, resume=saved)
    assert resumed == search_elites(meadows, algorithm, iterations=600, seed=3)
    saved.unfinished["genomes"][0][0] = -5
    with pytest.raises(InputError, match="damaged"):
        search_elites(meadows, algorithm, iterations=600, resume=saved)


def test_threads_and_skipped_plays_change_nothing(meadows, monkeypatch):
    plain = search_elites(meadows, iterations=500, seed=1, workers=1)
    monkeypatch.setattr(loop, "_WORTH_SHARING_SECONDS", -1)
    monkeypatch.setattr(NgramOperators, "listens", True)
    other = search_elites(meadows, iterations=500, seed=1, workers=3)
    assert plain.played < other.played == other.evaluations
    assert (plain.elites, plain.found_at) == (other.elites, other.found_at)


def test_own_behaviours_and_fitness(meadows):
    best = {}

    def enemies(level):
        return min(str(level).count("E"), 3)

    def fewest_coins_then_most_sky(level):
        value = str(level).count("-") - 1000 * str(level).count("o") - 500
        best[enemies(level)] = max(value, best.get(enemies(level), value))
        return value

    settings = {"behaviours": [enemies], "ranges": {"enemies": (0, 4)}, "bins": 4}
    found = search_elites(meadows, iterations=200, fitness=fewest_coins_then_most_sky, seed=0, **settings)
    assert {elite.bin[0]: elite.fitness for elite in found.elites} == best
    assert pictures.heatmap(found) != pictures.corners(found)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"algorithm": "gided"}, "Did you mean 'guided'"),
        ({"behaviours": ["densty"]}, "Did you mean 'density'"),
        ({"behaviours": []}, "1 to 4"),
        ({"behaviours": ["density", "density"]}, "two behaviours"),
        ({"ranges": {"leniency": (1, 0)}}, "smaller number first"),
        ({"ranges": {"density": (0, 1)}}, "no behaviour"),
        ({"extras": ["shifted"]}, "shifted-crossover"),
        ({"algorithm": "standard", "extras": ["shifted-crossover"]}, "has no extra"),
        ({"bins": 5000}, "too many bins"),
        ({"length": 3}, "at least 4"),
        ({"fitness": lambda level: None}, "gave None"),
    ],
)
def test_bad_settings_are_refused(meadows, settings, message):
    with pytest.raises(InputError, match=message):
        search_elites(meadows, iterations=1, **settings)


def test_a_corpus_without_a_cycle_names_an_n_that_works():
    with pytest.raises(RequestError, match="Use n = 2"):
        search_elites(load_corpus(Level(["--E", "XXX"]), game="mario"))


@pytest.mark.parametrize(("algorithm", "seeds", "least"), [("gram-elites", 10, 400), ("guided", 1, 460)])
def test_the_mean_of_usable_bins_on_mario(data, algorithm, seeds, least):
    corpus = load_corpus(data / "mario-overworld")
    assert np.mean([search_elites(corpus, algorithm, seed=seed).usable for seed in range(seeds)]) >= least


@pytest.mark.parametrize(("folder", "game"), [("icarus", "icarus-paper"), ("dungeongrams", "dungeongrams")])
def test_ngram_operators_find_more_usable_bins_than_standard_ones(data, folder, game):
    """Our players differ from the authors' in these games, so their counts of bins are no measure."""
    corpus = load_corpus(data / folder, game=game)
    ours, baseline = (search_elites(corpus, name, seed=0).usable for name in ("gram-elites", "standard"))
    assert ours > baseline


@pytest.mark.parametrize("extras", [[], ["shifted-crossover"]])
def test_only_the_shifted_crossover_moves_a_slice_along_the_segment(extras):
    # In a corpus where any slice may follow any other, the paper's crossover leaves each in its place.
    corpus = load_corpus(Level(["--EE-", "XXXXX"]), game="mario")
    emitter = ALGORITHMS["gram-elites"].emitter(Task(Style(corpus, 2), 8, [], None, frozenset(extras)))
    parents = Population(np.array([[0, 0, 0, 0, 1, 1, 1, 1]], np.int32), np.zeros((1, 1)), np.ones(1))
    changed = (emitter.vary(parents, 4000, np.random.default_rng(0)) != parents.genomes).any(axis=1).mean()
    assert changed > 0.15 if extras else changed < MUTATION_CHANCE


def test_a_search_resumes_only_with_its_extras(meadows):
    settings = {"iterations": 600, "seed": 1, "extras": ["shifted-crossover"]}
    with pytest.raises(SearchInterrupted) as stop:
        search_elites(meadows, progress=interrupt, **settings)
    assert search_elites(meadows, resume=stop.value.elites, **settings) == search_elites(meadows, **settings)
    with pytest.raises(InputError, match="other settings"):
        search_elites(meadows, resume=stop.value.elites, **settings | {"extras": []})


def test_a_search_that_a_release_saved_goes_on_with_its_shifted_crossover(caplog):
    corpus = load_corpus(FIXTURES / "level.txt", game="mario")
    saved = Elites.load(FIXTURES / "interrupted" / "gram-elites.json")
    settings = {"iterations": 600, "seed": 1, "n": 2, "length": 8, "bins": 8}
    found = search_elites(corpus, resume=saved, **settings)
    assert (saved.iterations, found.iterations, found.unfinished) == (128, 600, None)
    assert "began with the extra shifted-crossover" in caplog.text
    with pytest.raises(SearchInterrupted) as stop:
        search_elites(corpus, resume=saved, progress=interrupt, **settings)
    assert stop.value.elites.unfinished["memory"] == ["shifted-crossover"]


def test_a_saved_segment_that_is_no_walk_is_refused(meadows):
    with pytest.raises(SearchInterrupted) as stop:
        search_elites(meadows, iterations=600, seed=1, progress=interrupt)
    state = stop.value.elites.unfinished
    shuffled = np.random.default_rng(0).permuted(state["genomes"], axis=1).tolist()
    damaged = replace(stop.value.elites, unfinished=state | {"genomes": shuffled})
    with pytest.raises(InputError, match="unknown n-gram"):
        search_elites(meadows, iterations=600, seed=1, resume=damaged)


def test_the_help_names_every_extra(run):
    words = run("elites", "--help").output.split()
    extras = [name for algorithm in ALGORITHMS.values() for name in algorithm.extras]
    assert "shifted-crossover" in extras
    assert set(extras) <= set(words)


def test_bins_are_those_of_pyribs():
    ribs = pytest.importorskip("ribs.archives")
    axes = [Axis("a", 0.0, 0.5, 35), Axis("b", -0.5, 7.5, 8), Axis("c", 0.0, 1.0, 40)]
    behaviours = np.random.default_rng(0).integers(-20, 400, (5000, 3)) / [700, 50, 200]
    ranges = [(axis.low, axis.high) for axis in axes]
    theirs = ribs.GridArchive(solution_dim=1, dims=[axis.bins for axis in axes], ranges=ranges)
    assert cells_of(axes, behaviours).tolist() == theirs.index_of(behaviours).tolist()


def test_the_command_keeps_its_folder_true(run, tmp_path, monkeypatch):
    def elites(*words):
        return run("elites", "meadows", "--iterations", 600, "-o", tmp_path, "--json", *words)

    (tmp_path / "levels").mkdir()
    (mine := tmp_path / "levels" / "elite-99-99.txt").write_text("mine")
    with monkeypatch.context() as patch:
        patch.setattr(
            "generators.search_elites", lambda *a, **k: search_elites(*a, **k | {"progress": interrupt})
        )
        assert elites().exit_code == 130
    assert "--restart" in elites("--bins", 5).stderr
    summary = json.loads(elites().stdout)
    assert Elites.load(tmp_path / "archive.json") == search_elites(
        "meadows", iterations=600, seed=summary["seed"]
    )

    summary = json.loads(elites("--behaviours", "density=0:0.5,likelihood,leniency", "--bins", 3).stdout)
    rows = list(csv.DictReader((tmp_path / "archive.csv").read_text().splitlines()))
    files = {tmp_path / row["file"] for row in rows if row["file"]}
    assert (len(rows), len(files)) == (summary["filled"], summary["usable"])
    assert summary["reliability"] == len(files) / 27
    assert set((tmp_path / "levels").iterdir()) == {*files, mine}
    assert {path.name for path in tmp_path.glob("*.png")} == {"heatmap.png", "curve.png", "corners.png"}

    assert "where the elites would go" in run("elites", min(files), "-o", tmp_path).stderr
    min(files).write_text(str(read_level(min(files))).replace("-", "o", 1))
    assert "edited" in elites().stderr
