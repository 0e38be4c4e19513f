import csv
import gzip
import json
import signal
from dataclasses import replace

import numpy as np
import pytest
import torch
from using import FIXTURES

import generators
import levelgraph
from generators.elites import cma_mae
from generators.elites.emitter import Population
from generators.elites.evolution_strategy import Strategy
from generators.elites.latent import LatentOperators, usual_latent_map
from generators.neural.storage import read_model, write_model
from generators.neural.vae.model import VaeModel
from generators.neural.vae.network import Autoencoder
from generators.neural.vae.sources import load_games
from levelgraph import InputError, RequestError
from levelgraph.metrics import vae
from levelgraph.metrics.style import Style
from levelgraph.model.batch import LevelBatch
from levelgraph.segments import cut_segments, play_segments


@pytest.fixture(scope="module")
def meadows(tmp_path_factory):
    path = tmp_path_factory.mktemp("vae") / "meadows.vae"
    generators.VaeGenerator(epochs=12, seed=1).fit("meadows").save(path)
    return path


@pytest.fixture(scope="module")
def blended(tmp_path_factory, run):
    path = tmp_path_factory.mktemp("vae") / "blend.vae"
    result = run("train", "vae", "meadows", "towers", "-o", path, "--epochs", 3, "--seed", 1, "--json")
    assert json.loads(result.stdout)["game"] == "mario+icarus"
    assert [file.name for file in path.parent.iterdir()] == [path.name]
    return path


def test_training_learns_and_repeats(meadows, tmp_path):
    losses = VaeModel.load(meadows).losses
    assert losses[-1] < 0.75 * losses[0]
    for name in "ab":
        generators.VaeGenerator(epochs=1, seed=5).fit("towers").save(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_the_decoder_agrees_with_torch_and_with_itself_in_any_batch(meadows):
    model, latents = VaeModel.load(meadows), 3 * np.random.default_rng(0).standard_normal((150, 32))
    network = Autoencoder(len(model.vocabulary))
    network.load_state_dict({name: torch.tensor(array) for name, array in model.arrays.items()})
    likeliest = network.decode(torch.tensor(latents).float()).argmax(1).view(-1, 16, 16).numpy()
    numbers = np.array([list(model.game.tiles).index(tile) for tile in model.vocabulary])
    tiles = model.decode(latents).tiles
    assert len(np.unique(tiles, axis=0)) > 20
    assert (tiles == numbers[likeliest]).mean() > 0.995
    assert np.array_equal(tiles, np.concatenate([model.decode(one[None]).tiles for one in latents]))


@pytest.mark.parametrize("length", [7, 16, 50])
def test_generate_makes_completable_levels_of_any_length(meadows, run, tmp_path, length):
    assert (
        run("generate", meadows, "--count", 3, "--length", length, "--seed", 1, "-o", tmp_path).exit_code == 0
    )
    levels = levelgraph.load_corpus(tmp_path, game="mario")
    assert [(level.height, level.width) for level in levels] == [(16, length)] * 3
    assert all(levelgraph.check(level, "mario").completable for level in levels)


def test_infill_keeps_the_rest(meadows):
    level = levelgraph.Level(["-" * 30] * 15 + ["X" * 10 + "-" * 12 + "X" * 8])
    new = generators.load_model(meadows).infill(level, (10, 22), seed=1)
    assert levelgraph.check(new, "mario").completable
    assert [row[:10] + row[22:] for row in new.rows] == [row[:10] + row[22:] for row in level.rows]


def test_a_blend_checks_single_segments_only(blended):
    generator = generators.load_model(blended)
    assert (play_segments(LevelBatch.of(generator.sample(5, seed=1), generator.game)).max(axis=1) == 1).all()
    with pytest.raises(RequestError, match="only a single segment"):
        generator.sample(length=40)
    assert generator.sample(length=40, checked=False)[0].width == 40


def test_the_maps_have_the_papers_sizes(data):
    from generators.elites.axes import choose_axes

    def bins(corpus, *behaviours):
        return [
            axis.bins for axis in choose_axes(corpus.game, behaviours, {}, None, usual_latent_map(corpus))
        ]

    sizes = {"mario": 32, "icarus": 16, "megaman": 32, "castlevania": 128, "ninja-gaiden": 32}
    for names, size in {**sizes, "mario icarus megaman": 512}.items():
        corpus = load_games(*(data / name for name in names.split()))
        assert bins(corpus, "density", "nonlinearity") == [257, 65]
        assert bins(corpus, "symmetry", "similarity") == [257, 33]
        assert bins(corpus, "elements") == [size]


def test_real_segments_of_a_blend_of_maps_are_wholly_similar(data):
    corpus = load_games(data / "icarus", data / "megaman")
    assert set(vae.similarity(cut_segments(corpus, stride=8), Style(corpus, 2))) == {32}


def test_the_papers_operators(meadows):
    parents = Population(np.array([[-100.0] * 32, [100.0] * 32]), np.zeros((2, 1)), np.ones(2))
    children = LatentOperators(VaeModel.load(meadows)).vary(parents, 2000, np.random.default_rng(0))
    noise = np.abs(children) - 100
    assert (noise != 0).mean() == pytest.approx(0.3, abs=0.01)
    assert noise[noise != 0].std() == pytest.approx(1, abs=0.03)
    assert (np.ptp(np.sign(children), axis=1) > 0).mean() == pytest.approx(0.5, abs=0.05)


def test_thresholds_follow_pyribs():
    archives = pytest.importorskip("ribs.archives")
    settings = {"learning_rate": cma_mae.LEARNING_RATE, "threshold_min": cma_mae.FIRST_THRESHOLD}
    archive = archives.GridArchive(solution_dim=1, dims=[3], ranges=[(0, 3)], **settings)
    thresholds, rng = np.full(3, cma_mae.FIRST_THRESHOLD), np.random.default_rng(0)
    for _ in range(150):
        cells, scores = rng.permutation(3)[:2], rng.uniform(-12, 1, 2)
        theirs = [
            archive.add_single([0], score, [cell])["value"] for cell, score in zip(cells, scores, strict=True)
        ]
        assert cma_mae.anneal(thresholds, cells, scores) == pytest.approx(theirs)
    at_once, in_turn = np.zeros(1), np.zeros(1)
    cma_mae.anneal(at_once, np.zeros(5, int), np.ones(5))
    for _ in range(5):
        cma_mae.anneal(in_turn, np.zeros(1, int), np.ones(1))
    assert at_once == pytest.approx(in_turn)


def test_blend_elites(blended, run, tmp_path):
    words = ("--algorithm", "vae", "--model", blended, "--iterations", 300, "--seed", 1, "--json")
    summary = json.loads(run("elites", "meadows", "towers", *words, "-o", tmp_path).stdout)
    found = generators.Elites.load(tmp_path / "archive.json")
    assert (summary["evaluations"], summary["coverage"]) == (400, found.filled / 16705)
    assert summary["percent_optimal"] == pytest.approx(100 * len(found.levels) / found.filled)
    batch = LevelBatch.of([elite.level for elite in found.elites], found.game)
    rows = list(csv.DictReader((tmp_path / "archive.csv").read_text().splitlines()))
    finished = np.array([[row[f"finished_by_{name}"] == "1" for name in found.agents] for row in rows])
    scores = play_segments(batch)
    assert [elite.score for elite in found.elites] == scores.max(axis=1).tolist()
    assert [elite.bin for elite in found.elites] == list(
        zip(vae.density(batch), vae.nonlinearity(batch), strict=True)
    )
    assert (finished >= (scores == 1)).all()
    assert finished.any(axis=1).tolist() == [elite.usable for elite in found.elites]
    assert (tmp_path / "agents.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("algorithm", ["vae", "vae-cma-mae"])
def test_an_interrupted_search_resumes_to_the_same_end(blended, algorithm, tmp_path):
    def search(**more):
        corpus = load_games("meadows", "towers")
        return generators.search_elites(corpus, algorithm, model=blended, iterations=1600, seed=2, **more)

    with pytest.raises(generators.SearchInterrupted) as stop:
        search(progress=lambda done, _: done > 600 and signal.raise_signal(signal.SIGINT))
    stop.value.elites.save(tmp_path / "part.json")
    part = generators.Elites.load(tmp_path / "part.json")
    assert search(resume=part) == search()
    with pytest.raises(InputError, match="damaged"):
        search(resume=replace(part, unfinished={**part.unfinished, "genomes": [[1.0]]}))


def test_a_strategy_climbs_a_narrow_hill():
    strategy, rng = Strategy(np.zeros(6), 0.5, population_size=32), np.random.default_rng(0)
    turn = np.linalg.qr(rng.standard_normal((6, 6)))[0] * np.logspace(0, 3, 6)
    for _ in range(100):
        children = strategy.draw(rng)
        strategy.follow(children, -(((children - 3) @ turn) ** 2).sum(axis=1))
    assert strategy.draw(rng) == pytest.approx(3, abs=1e-3)


def test_a_search_that_a_release_saved_with_pyribs_resumes(tmp_path):
    def search(saved):
        corpus = levelgraph.load_corpus(FIXTURES / "level.txt", game="mario")
        settings = {"model": FIXTURES / "vae.model", "behaviours": ["density"], "iterations": 1500, "seed": 1}
        return generators.search_elites(corpus, "vae-cma-mae", resume=saved, **settings)

    path = tmp_path / "archive.json"
    path.write_bytes(gzip.decompress((FIXTURES / "interrupted/vae-cma-mae.json.gz").read_bytes()))
    saved = generators.Elites.load(path)
    found = search(saved)
    assert (saved.iterations, found.iterations, found.unfinished) == (512, 1500, None)
    assert set(saved.levels) < set(found.levels)

    state = saved.unfinished["memory"]["strategies"][0]
    strategy, rng = Strategy(np.zeros(32), 1, population_size=32), np.random.default_rng(0)
    strategy.restore(state)
    children = np.concatenate([strategy.draw(rng) for _ in range(1000)])
    assert strategy.generation == 2
    assert children.mean(axis=0) == pytest.approx(state["mean"], abs=0.02)
    assert np.cov(children.T) / state["sigma"] ** 2 == pytest.approx(np.array(state["cov"]), abs=0.03)
    for damage in ({"sigma": 0}, {"mean": [0.0]}, {"cov": None}, {"ps": [1e300] * 32}):
        memory = {**saved.unfinished["memory"], "strategies": [state | damage] * 8}
        with pytest.raises(InputError, match="damaged"):
            search(replace(saved, unfinished={**saved.unfinished, "memory": memory}))


def test_wrong_requests_are_refused(meadows, run, tmp_path):
    for words, message in (
        (("towers", "--algorithm", "vae", "--model", meadows), "learned the game mario, not icarus"),
        (("towers", "--algorithm", "vae"), "train vae"),
        (("towers", "--algorithm", "vae", "--model", meadows, "--length", 20), "one size"),
        (("towers", "--cma-mae"), "--algorithm vae"),
    ):
        result = run("elites", *words, "-o", tmp_path / "out")
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not list(tmp_path.iterdir())


def test_a_model_that_does_not_fit_together_is_refused(meadows, tmp_path):
    saved = read_model(meadows)
    for vocabulary, message in ((["-", "X"], "draw.weight"), (["Z"], "tiles of the game")):
        parts = {"games": saved.games, "settings": saved.settings.value, "arrays": saved.arrays}
        write_model(tmp_path / "bad", "vae", vocabulary=vocabulary, **parts)
        with pytest.raises(InputError, match=message):
            generators.load_model(tmp_path / "bad")
