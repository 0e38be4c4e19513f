"""The VAE generator."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from generators.base.batches import Batch
from generators.base.generator import Generator, learned, require_game
from generators.neural.vae.model import VaeModel, train_model
from generators.neural.vae.shape import LATENT, SIDE
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike
from levelgraph.model.batch import LevelBatch, encode
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import last_foothold
from levelgraph.segments import play_segments

_CANDIDATES = 64
_TRIES = 100


def model_for(game: Game, source: object) -> VaeModel:
    """The model of a `VaeGenerator` or of its file, which must have learned this game."""
    file = source if isinstance(source, str | os.PathLike) else None
    generator = source if file is None else VaeGenerator.load(file)
    if not isinstance(generator, VaeGenerator):
        fix = "Make one with `levelgraph train vae CORPUS -o MODEL`, and name it with --model."
        raise InputError("this algorithm needs a VAE", fix=fix)
    require_game(generator, game, file)
    if list(generator.game.tiles) != list(game.tiles):
        cause = f"this model has learned a game named {game.name} that has other tiles"
        raise InputError(cause, file=file, fix="Train it again, with the game as it is now.")
    return replace(learned(generator._model), game=game)


class VaeGenerator(Generator):
    """Decodes segments of 16 by 16 tiles from 32 numbers, and joins them into longer levels.

    `fit` needs the `neural` extra, and also takes a blend of games. The decoder turns the 32 numbers into
    256, then into 32 for each slice, and one layer that all slices share chooses their tiles. The loss is the
    cross-entropy, in which rare tiles weigh more, plus half the divergence from the prior.

    In a longer level, each segment is the one of 64 whose first slice is most like the slice before it, and
    the last is cut to fit. Where the player is stuck, it is drawn again from that segment or the one before.

    Parameters
    ----------
    epochs : int, optional
        The passes over the corpus's distinct segments. By default they are enough to see 200,000 segments,
        but at most 100.
    seed : int, optional
        It seeds the training.

    Examples
    --------
    >>> generator = VaeGenerator(epochs=1, seed=1).fit("towers")
    >>> generator.sample(length=40, seed=1, checked=False)[0].height
    40
    """

    _model: VaeModel | None = None

    def __init__(self, *, epochs: int | None = None, seed: int | None = None) -> None:
        self._epochs, self._seed = epochs, seed

    def fit(
        self,
        corpus: CorpusLike,
        y: None = None,
        *,
        checkpoint: PathLike | None = None,
        progress: bool = False,
    ) -> Self:
        """Train the network. This needs the `neural` extra.

        Parameters
        ----------
        corpus : Corpus, list of levels, path or corpus name
        y : None
            It is ignored. scikit-learn may pass it.
        checkpoint : path, optional
            Each epoch is saved to it, and a later call goes on from there.
        progress : bool
            Show a progress bar on a terminal.

        Returns
        -------
        This generator.

        Raises
        ------
        InputError
            If the corpus or the checkpoint cannot be read, or a parameter is out of range.
        """
        for name, value, least in (("epochs", self._epochs, 1), ("seed", self._seed, 0)):
            if value is not None:
                require_at_least(name, value, least)
        self._model = train_model(as_corpus(corpus), self._epochs, self._seed, checkpoint, progress)
        return self

    def save(self, path: PathLike) -> None:
        learned(self._model).save(path)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        model = VaeModel.load(path)
        generator = cls(epochs=len(model.losses), seed=model.seed)
        generator._model = model
        return generator

    @property
    def game(self) -> Game:
        return learned(self._model).game

    @property
    def breadth(self) -> int:
        return SIDE

    @property
    def usual_length(self) -> int:
        return SIDE

    def summary(self) -> dict[str, str | int | float]:
        """How it was trained. `segments` counts distinct ones, and `loss` is the last epoch's."""
        model = learned(self._model)
        sizes = {"segments": model.segments, "vocabulary": len(model.vocabulary), "epochs": len(model.losses)}
        return {"game": self.game.name, **sizes, "seed": model.seed, "loss": model.losses[-1]}

    def _require_playable(self, checked: bool) -> None:
        super()._require_playable(checked and not self.game.agents)

    def _is_sound(self, level: Level, checked: bool) -> bool:
        if not checked or self.game.is_playable:
            return super()._is_sound(level, checked)
        return bool(play_segments(LevelBatch.of([level], self.game)).max() == 1)

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        if checked and length != SIDE and not self.game.is_playable:
            raise RequestError(
                f"the game {self.game.name} has no [course], so only a single segment can be checked",
                fix=f"Leave the length at {SIDE}, or pass --unchecked.",
            )
        batch = Batch()
        for rng in rngs:
            slices: list[str] = []
            for _ in range(_TRIES + length):
                batch.attempts += 1
                slices += self._run_on(slices[-1:], length - len(slices), rng)
                if self._is_sound(level := self.game.join(slices), checked):
                    batch.append(level)
                    break
                stuck = last_foothold(level, self.game) if self.game.is_playable else 0
                del slices[max((stuck or 0) // SIDE - int(rng.integers(2)), 0) * SIDE :]
            else:
                fix = "Train the model for more epochs, ask for shorter levels, or pass --unchecked."
                raise RequestError(f"found no completable level of length {length}", fix=fix)
        return batch

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        before = self.game.slices(level)[:start][-1:]
        while True:
            yield self._run_on(before, end - start, rng)

    def _run_on(self, before: Sequence[str], count: int, rng: np.random.Generator) -> list[str]:
        """`count` slices of new segments. Each is the candidate that starts most as the last one ends."""
        model, slices = learned(self._model), list(before)
        while len(slices) < len(before) + count:
            drawn = model.decode(rng.standard_normal((_CANDIDATES if slices else 1, LATENT)))
            if slices:
                misfits = (drawn.tiles[:, 0] != encode(slices[-1:], self.game)).sum(axis=1)
                drawn = drawn.take(misfits.argmin(keepdims=True))
            slices += self.game.slices(drawn.levels()[0])
        return slices[len(before) :][:count]
