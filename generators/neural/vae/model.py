"""A trained autoencoder: training one, and its file."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from generators.neural.backend import require_torch
from generators.neural.storage import Arrays, read_model, write_model
from generators.neural.training import Schedule, train, weights_of
from generators.neural.vae.decoder import Decoder
from generators.neural.vae.shape import SIDE, decoder_layers
from levelgraph.base.files import PathLike
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch, encode
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game
from levelgraph.segments import cut_segments

KIND = "vae"

_BATCH = 64
_LEARNING_RATE = 3e-3
_SEGMENTS_SEEN = 200_000
_MOST_EPOCHS = 100
_RARITY = 0.3
"""A tile weighs its frequency to minus this power. Unweighted, a rare tile is never the likeliest."""


@dataclass(frozen=True, eq=False)
class VaeModel:
    game: Game
    vocabulary: str
    """The tiles that its segments held."""
    arrays: Arrays
    seed: int
    segments: int
    """The distinct segments that it learned from."""
    losses: list[float]

    @cached_property
    def _decoder(self) -> Decoder:
        return Decoder(self.arrays, encode([self.vocabulary], self.game)[0])

    @property
    def digest(self) -> str:
        weights = b"".join(self.arrays[name].tobytes() for name in sorted(self.arrays))
        return hashlib.sha256(self.vocabulary.encode() + weights).hexdigest()

    def decode(self, latents: Floats) -> LevelBatch:
        return LevelBatch(self.game, self._decoder(latents), np.full(len(latents), SIDE))

    def save(self, path: PathLike) -> None:
        settings = {"seed": self.seed, "segments": self.segments, "losses": self.losses}
        write_model(
            path, KIND, games=[self.game], vocabulary=self.vocabulary, settings=settings, arrays=self.arrays
        )

    @classmethod
    def load(cls, path: PathLike) -> "VaeModel":
        saved = read_model(path, KIND)
        game, settings = saved.games[0], saved.settings
        tiles = [tile.of(str) for tile in saved.vocabulary.elements()]
        if not tiles or not game.tiles.keys() >= set(tiles):
            saved.vocabulary.fail(f"expected tiles of the game {game.name}", "Train the model again.")
        for name, (outputs, inputs) in decoder_layers(len(tiles)).items():
            saved.array(f"{name}.weight", outputs, inputs)
            saved.array(f"{name}.bias", outputs)
        if not settings.get("losses").elements():
            settings.get("losses").fail("no epoch is listed", "Train the model again.")
        seed, segments = settings.get("seed").whole(0), settings.get("segments").whole(1)
        losses = [loss.number() for loss in settings.get("losses").elements()]
        return cls(game, "".join(tiles), saved.arrays, seed, segments, losses)


def train_model(
    corpus: Corpus, epochs: int | None, seed: int | None, checkpoint: PathLike | None, progress: bool
) -> VaeModel:
    distinct = np.unique(cut_segments(corpus, SIDE).tiles, axis=0)
    numbers, data, counts = np.unique(distinct, return_inverse=True, return_counts=True)
    vocabulary = "".join(np.array(list(corpus.game.tiles))[numbers])
    if epochs is None:
        epochs = min(-(-_SEGMENTS_SEEN // len(distinct)), _MOST_EPOCHS)
    schedule = Schedule(epochs, _BATCH, _LEARNING_RATE)

    require_torch()
    import torch

    from generators.neural.vae.network import Autoencoder

    weights = torch.tensor((counts.max() / counts) ** _RARITY, dtype=torch.float32)
    trained = train(
        lambda: Autoencoder(len(vocabulary)),
        lambda network, segments: network.loss(segments, weights),
        [data.reshape(distinct.shape).astype(np.int16)],
        schedule,
        identity=[KIND, vocabulary],
        seed=seed,
        checkpoint=checkpoint,
        progress=progress,
    )
    arrays = weights_of(trained.network)
    return VaeModel(corpus.game, vocabulary, arrays, trained.seed, len(distinct), trained.losses)
