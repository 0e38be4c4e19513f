"""What the neural generators share: the file, the training loop, and life without PyTorch."""

import io
import subprocess
import sys
import zipfile
from contextlib import suppress
from itertools import count

import numpy as np
import pytest

from generators import load_model
from generators.neural import storage
from generators.neural.storage import read_model, write_model
from generators.neural.training import Schedule, train, weights_of
from levelgraph import InputError, load_game
from levelgraph.base import limits

ARRAYS = {"b": np.arange(6, dtype=np.float32).reshape(2, 3), "a": np.array(7)}


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "any.name"
    write_model(path, "toy", games=[load_game("mario")], vocabulary=["é"], settings={"n": 2}, arrays=ARRAYS)
    return path


def test_a_file_keeps_everything(saved):
    found = read_model(saved, "toy")
    assert (found.games[0].name, found.vocabulary.value, found.settings.value) == ("mario", ["é"], {"n": 2})
    assert (found.array("b", 2, None) == ARRAYS["b"]).all()
    assert np.load(saved)["a"] == 7
    with pytest.raises(InputError, match="'b' is missing, or does not fit"):
        found.array("b", 3, 2)
    with pytest.raises(InputError, match="kind is toy, not lstm"):
        read_model(saved, "lstm")
    with pytest.raises(InputError, match="no model of the kind 'toy'"):
        load_model(saved)


def test_damage_is_refused_or_harmless(saved):
    whole, rng, refused = saved.read_bytes(), np.random.default_rng(0), 0
    for at in rng.integers(len(whole), size=150):
        saved.write_bytes(whole[:at])
        with pytest.raises(InputError):
            read_model(saved)
        saved.write_bytes(whole[:at] + bytes([whole[at] ^ 0x5A]) + whole[at + 1 :])
        try:
            assert (read_model(saved).array("b", 2, 3) == ARRAYS["b"]).all()
        except InputError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize("array", [np.array([{}]), np.array([np.nan])])
def test_only_finite_numbers_are_loaded(saved, array):
    stream = io.BytesIO()
    np.save(stream, array)
    with zipfile.ZipFile(saved, "a") as archive:
        archive.writestr("c.npy", stream.getvalue())
    with pytest.raises(InputError, match="damaged"):
        read_model(saved)


def test_sizes_and_versions_are_bounded(saved, monkeypatch):
    monkeypatch.setattr(storage, "VERSION", 0)
    with pytest.raises(InputError, match="Upgrade"):
        read_model(saved)
    monkeypatch.setattr(limits, "MODEL_BYTES", limits.Limit("bytes", 100, ""))
    with pytest.raises(InputError, match="too many bytes"):
        read_model(saved)


def fit(stop=None, **options):
    torch, steps = pytest.importorskip("torch"), count(1)

    def loss(network, rows):
        if next(steps) == stop:
            raise KeyboardInterrupt
        return (network(rows + torch.randn_like(rows) / 9) - 1).square().mean()

    data = [np.linspace(0, 1, 60, dtype=np.float32).reshape(20, 3)]
    trained = train(lambda: torch.nn.Linear(3, 2), loss, data, Schedule(4, 5, 0.1), identity=0, **options)
    return weights_of(trained.network)["weight"].tolist(), trained.losses


@pytest.mark.parametrize("stop", [2, 5, 11, 16])
def test_a_resumed_run_ends_as_an_unbroken_one(tmp_path, stop):
    with suppress(KeyboardInterrupt):
        fit(stop, seed=1, checkpoint=tmp_path / "state")
    # Starting again would take 16 steps, and be stopped.
    resumed = fit(17 - (stop - 1) // 4 * 4, seed=1, checkpoint=tmp_path / "state")
    assert resumed == fit(seed=1) != fit(seed=2)
    assert resumed[1][-1] < resumed[1][0]


def test_a_checkpoint_serves_only_its_own_run(tmp_path):
    first = fit(checkpoint=tmp_path / "state")
    assert fit(checkpoint=tmp_path / "state") == first
    with pytest.raises(InputError, match="other levels, settings or seed"):
        fit(seed=2**40, checkpoint=tmp_path / "state")
    with pytest.raises(InputError, match="checkpoint of a training run"):
        load_model(tmp_path / "state")


def test_without_torch_training_says_how_to_install_it(tmp_path):
    script = "import sys; sys.modules['torch'] = None; from generators import LstmGenerator; "
    script += "from levelgraph.cli import main; main()"
    words = [sys.executable, "-c", script, "train", "lstm", "meadows", "-o", tmp_path / "model"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert 'pip install ".[neural]"' in done.stderr
