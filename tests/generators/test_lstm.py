import json
import sys
from collections import Counter

import numpy as np
import pytest

from generators import LstmGenerator, load_model
from generators.neural.lstm.inference import Reader
from generators.neural.lstm.tokens import Tokens
from generators.neural.storage import read_model, write_model
from generators.neural.training import weights_of
from levelgraph import InputError, Level, RequestError, check, load_corpus, load_game, measure, read_level
from levelgraph.metrics.lstm import consistent_spans

torch = pytest.importorskip("torch")
MARIO = load_game("mario")
SMALL = {
    "column": {"subsequence": 4, "step": 1, "epochs": 4},
    "character": {"subsequence": 45, "step": 46, "epochs": 3},
}
TINY = ("--subsequence", 2, "--step", 9, "--epochs", 3, "--seed", 1)


@pytest.fixture(scope="module", params=SMALL)
def model(request):
    return LstmGenerator(request.param, seed=1, **SMALL[request.param]).fit("meadows")


def columns(*texts):
    return MARIO.join(text.ljust(8, "-") for text in texts)


def has_whole_pipes(level):
    halves = (row.replace("<>", "").replace("[]", "") for row in level.rows)
    return not set("".join(halves)) & set("<>[]")


def test_windows_are_cut_as_in_the_thesis():
    tokens = Tokens("column", MARIO, ["abcdefgh", "ab"])
    assert tokens.windows(3, 2).tolist() == [[0, 1, 2, 3], [2, 3, 4, 5], [4, 5, 6, 7], [0, 1, -1, -1]]


@pytest.mark.parametrize("lags", [(0,), (0, 4, 9, 14)])
def test_the_numpy_network_is_torchs(lags):
    from generators.neural.lstm.network import Network

    torch.manual_seed(0)
    network, rng = Network(9, lags).eval(), np.random.default_rng(0)
    contexts = [rng.integers(9, size=size).tolist() for size in range(1, 21)]
    reader = Reader(weights_of(network), lags)
    reader.start(contexts)
    expected = [network(torch.tensor([ids]))[0, -1].tolist() for ids in contexts]
    np.testing.assert_allclose(reader.logits(), expected, atol=1e-5)


@pytest.mark.parametrize("diversity", [0.5, 1, 2])
def test_diversity_is_the_root_of_the_probabilities(diversity):
    rng = np.random.default_rng(0)
    corpus = load_corpus(columns(*rng.permutation(["X"] * 400 + ["XX"] * 100)), game=MARIO)
    generator = LstmGenerator(subsequence=1, epochs=12, diversity=diversity, seed=1).fit(corpus)
    levels = generator.sample(20, length=100, seed=1, checked=False)
    share = Counter("".join(level.rows[-2] for level in levels))["X"] / 2000
    assert share == pytest.approx(1 / (1 + 4 ** (1 / diversity)), abs=0.04)


def test_increasing_breaks_runs_that_low_diversity_stays_in(model):
    def variety(diversity):
        levels = model.with_diversity(diversity).sample(6, length=60, seed=1, checked=False)
        return sum(len(set(MARIO.slices(level))) for level in levels)

    assert variety(0.2) < variety("increasing") < variety(2)


def test_checked_levels_are_completable_and_whole_where_plain_ones_are_not(model):
    wild = model.with_diversity(1.5)
    plain, checked = (wild.sample(8, length=50, seed=1, checked=flag) for flag in (False, True))
    assert {(level.width, level.height) for level in plain + checked} == {(50, model.breadth)}
    assert not all(check(level, MARIO).completable and has_whole_pipes(level) for level in plain)
    assert all(check(level, MARIO).completable and has_whole_pipes(level) for level in checked)
    assert checked.attempts > plain.attempts == 8


@pytest.mark.parametrize("checked", [False, True])
def test_more_levels_leave_the_first_as_they_were(model, checked):
    few, many = (model.sample(count, length=20, seed=3, checked=checked) for count in (1, 18))
    assert few == many[:1]


@pytest.mark.parametrize("name", ["towers", "crypts"])
def test_other_games(name):
    generator = LstmGenerator(subsequence=4, step=1, epochs=6, seed=1).fit(name)
    for level in generator.sample(2, length=24, seed=1):
        assert generator.game.length_of(level) == 24
        assert check(level, generator.game).completable


def test_infill_and_require(model):
    level = load_corpus("meadows").aligned().levels[0]
    old, new = MARIO.slices(level), MARIO.slices(redrawn := model.infill(level, (20, 30), seed=1))
    assert (new[:20], new[30:]) == (old[:20], old[30:])
    assert new != old
    assert has_whole_pipes(redrawn)
    walled = MARIO.join([*old[:8], "X" * model.breadth, *old[9:]])
    assert check(model.infill(walled, seed=1), MARIO).completable
    assert str(model.sample(length=30, seed=1, require="enemy>=4")[0]).count("E") >= 4


def test_a_hopeless_model_gives_up():
    generator = LstmGenerator(epochs=1, seed=1).fit(load_corpus(Level(["XXX"] * 3), game=MARIO))
    with pytest.raises(RequestError, match="no completable level"):
        generator.sample(length=5, seed=1)


def test_hard_jumps_are_learned_unless_they_are_cut_out():
    level = columns(*"XXX", *[""] * 4, *"XX", *[""] * 6, *"XXXX")
    assert consistent_spans(level, MARIO) == [(0, 9), (15, 19)]
    for cut in ({}, {"hard_jumps": False}):
        generator = LstmGenerator(subsequence=8, epochs=120, diversity=0.3, seed=1, **cut)
        levels = generator.fit(load_corpus(level, game=MARIO)).sample(20, length=20, seed=1, checked=False)
        assert all(row["consistency"] for row in measure(levels, MARIO, set="lstm")) == bool(cut)


@pytest.mark.parametrize("flags", [(), ("--hard-jumps",), ("--no-hard-jumps",)])
def test_the_command_cuts_only_when_asked(run, tmp_path, flags):
    (level := tmp_path / "level.txt").write_text(f"{columns(*'XXX', *[''] * 6, *'XXXX')}\n")
    result = run("train", "lstm", level, "--game", "mario", *TINY, *flags, "-o", tmp_path / "model", "--json")
    cut = "--no-hard-jumps" in flags
    assert json.loads(result.stdout)["hard_jumps"] is not cut
    assert len(read_model(tmp_path / "model").arrays["corpus"]) == (7 if cut else 13)
    assert ("6 of 13 slices are left out" in result.stderr) == cut


def test_the_default_model_does_not_recite_its_corpus(data):
    corpus = load_corpus(data / "mario-overworld")
    generator = LstmGenerator(seed=3).fit(corpus)
    for checked in (False, True):
        levels = generator.sample(30, length=200, seed=1, checked=checked)
        copies = [row["longest_copy"] for row in measure(levels, MARIO, set="style", corpus=corpus)]
        assert np.mean(copies) <= 30
        assert 30 <= np.mean([len(set(MARIO.slices(level))) for level in levels]) <= 50


def test_a_saved_model_samples_alike_without_torch(model, tmp_path, monkeypatch):
    model = model.with_diversity("increasing")
    model.save(tmp_path / "model")
    monkeypatch.setitem(sys.modules, "torch", None)
    assert load_model(tmp_path / "model").sample(2, length=20, seed=1) == model.sample(2, length=20, seed=1)


def test_a_model_that_contradicts_itself_is_refused(model, tmp_path):
    model.save(path := tmp_path / "model")
    saved = read_model(path)
    parts = {"games": saved.games, "vocabulary": saved.vocabulary.value, "settings": saved.settings.value}
    for change in (
        {"games": [load_game("icarus")]},
        {"vocabulary": parts["vocabulary"][:-1]},
        {"arrays": {**saved.arrays, "output.bias": np.zeros(1, np.float32)}},
    ):
        write_model(path, "lstm", **{**parts, "arrays": saved.arrays, **change})
        with pytest.raises(InputError, match="does not fit"):
            load_model(path)


def test_an_interrupted_command_keeps_the_old_model_and_resumes(run, tmp_path, monkeypatch):
    from generators.neural import training

    path, words = tmp_path / "model", ("train", "lstm", "meadows", *TINY, "-o")
    assert json.loads(run(*words, tmp_path / "unbroken", "--json").stdout)["epochs"] == 3
    run(*words, path, "--seed", 2)
    old, rate = path.read_bytes(), training.Schedule.rate

    def interrupt(schedule, epoch):
        if epoch == 2:
            raise KeyboardInterrupt
        return rate(schedule, epoch)

    with monkeypatch.context() as patch:
        patch.setattr(training.Schedule, "rate", interrupt)
        assert run(*words, path).exit_code == 130
    assert path.read_bytes() == old
    assert "after epoch 2" in run(*words, path).stderr
    assert path.read_bytes() == (tmp_path / "unbroken").read_bytes() != old
    assert {file.name for file in tmp_path.iterdir()} == {"model", "unbroken"}


def test_commands_refuse_what_they_cannot_use(run, tmp_path):
    model, out, notes = tmp_path / "model", tmp_path / "out", tmp_path / "notes"
    notes.write_text("mine")
    run("train", "lstm", "meadows", *TINY, "-o", model)
    run("ngram", "meadows", "-n", 2, "-o", tmp_path / "ngram.json")
    for words, message in (
        (("train", "lstm", "meadows", "-o", notes), "is no neural model"),
        (("train", "lstm", "meadows", "-o", notes / "model"), "not a folder"),
        (("generate", model, "-o", out, "--game", "icarus"), "the game mario, not icarus"),
        (("generate", model, "-o", out, "--diversity", "nan"), "above 0"),
        (("generate", model, "-o", out, "--diversity", "more"), "neither a number"),
        (("generate", tmp_path / "ngram.json", "-o", out, "--diversity", 1), "needs an LSTM"),
    ):
        result = run(*words)
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert (notes.read_text(), out.exists()) == ("mine", False)
    run(
        "generate",
        model,
        "-o",
        out,
        "--count",
        1,
        "--length",
        20,
        "--diversity",
        "increasing",
        "--game",
        "mario",
    )
    assert [read_level(path).width for path in out.iterdir()] == [20]
