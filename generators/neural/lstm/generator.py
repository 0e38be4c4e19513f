"""The LSTM generator."""

import copy
import logging
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cache
from itertools import pairwise
from statistics import median_low
from typing import Self

import numpy as np
from threadpoolctl import ThreadpoolController

from generators.base.batches import Batch
from generators.base.generator import Generator, learned
from generators.base.scoring import held_out, per_tile
from generators.neural.backend import require_torch
from generators.neural.lstm.decoding import decode, opening
from generators.neural.lstm.likelihood import log_likelihood
from generators.neural.lstm.model import DiversityLike, Model, Settings, as_diversity, read, write
from generators.neural.lstm.sampling import Sample, Sampler
from generators.neural.lstm.tokens import Tokens
from generators.neural.training import weights_of
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.files import PathLike
from levelgraph.metrics.lstm import consistent_spans
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)

_DEFAULTS = {"column": (4, 1, 60), "character": (240, 47, 55)}
"""Subsequence length, step and epochs.

A dozen columns tell the network where it is in a corpus of a few levels, and it then recites the rest.
Stopping early also prevents that, but before the rare columns are learned, so pipes come out broken.
"""
_LEVELS_AT_ONCE = 256
_OFFERS_AT_ONCE = 16
_ROUNDS_OF_OFFERS = 50


class LstmGenerator(Generator):
    """Continues a level token by token, after Postma (2016). `fit` needs the `neural` extra.

    The network is an embedding of 32, one LSTM layer of 128 and a dense layer, trained by AdamW on
    cross-entropy. docs/papers.md lists where it departs from Postma's.

    Checked sampling opens with a first slice from the corpus, keeps slices and rooted objects whole, and
    draws again where the player is stuck. It gives up after 200 such attempts in a row without progress.
    `checked=False` is Postma's sampling: it continues from a random place in the corpus, under no rule. A
    slice of the wrong size is then cut, or filled with background, at the end away from the floor.

    Parameters
    ----------
    tokens : "column" or "character"
        A token is a whole slice, or one tile. Only tiles can make a slice that the corpus lacks.
    subsequence, step : int, optional
        The tokens that it looks back on, and those from one training window's start to the next. By default
        they are 4 and 1 for columns, and 240 and 47 for characters. A longer subsequence copies more.
    epochs : int, optional
        By default there are 60 for columns, and 55 for characters.
    hard_jumps : bool
        Learn from whole levels. If false, a side-scroller's levels are cut at each jump that the metric
        `consistency` fails, which raises the model's score on that metric.
    diversity : float or "increasing"
        Above 0, and higher is more varied: a token is drawn in proportion to p ** (1 / diversity).
        "increasing" starts at 0.2, and adds 0.1 for each slice in a row that repeats the one before.
    seed : int, optional
        It seeds the training.

    Examples
    --------
    >>> generator = LstmGenerator(epochs=2, seed=1).fit("meadows")
    >>> generator.with_diversity(0.8).sample(length=30, seed=1)[0].width
    30
    """

    _model: Model | None = None

    def __init__(
        self,
        tokens: str = "column",
        *,
        subsequence: int | None = None,
        step: int | None = None,
        epochs: int | None = None,
        hard_jumps: bool = True,
        diversity: DiversityLike = 1.0,
        seed: int | None = None,
    ) -> None:
        self._tokens, self._subsequence, self._step = tokens, subsequence, step
        self._epochs, self._hard_jumps = epochs, hard_jumps
        self._diversity, self._seed = diversity, seed

    def _settings(self) -> Settings:
        usual_subsequence, usual_step, usual_epochs = _DEFAULTS.get(self._tokens, (1, 1, 1))
        subsequence = usual_subsequence if self._subsequence is None else self._subsequence
        step = min(usual_step, subsequence) if self._step is None else self._step
        epochs = usual_epochs if self._epochs is None else self._epochs
        return Settings(self._tokens, subsequence, step, epochs, self._hard_jumps)

    @property
    def game(self) -> Game:
        return learned(self._model).tokens.game

    @property
    def breadth(self) -> int:
        return learned(self._model).tokens.breadth

    @property
    def usual_length(self) -> int:
        return learned(self._model).length

    def summary(self) -> dict[str, str | int | float]:
        """How it was trained. `loss` is the last epoch's cross-entropy, in nats a token."""
        model = learned(self._model)
        results = {"vocabulary": len(model.tokens.vocabulary), "seed": model.seed, "loss": model.loss}
        return {"game": self.game.name, **vars(model.settings), **results}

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
        settings = self._settings()
        as_diversity(self._diversity)  # A wrong one is refused before the training, not after it.
        require_torch()
        from generators.neural.lstm.network import fit_network

        corpus = as_corpus(corpus).aligned()
        tokens = Tokens(settings.tokens, corpus.game, _stretches(corpus, settings.hard_jumps))
        trained = fit_network(tokens, settings, seed=self._seed, checkpoint=checkpoint, progress=progress)
        length = median_low(map(corpus.game.length_of, corpus))
        self._model = Model(
            settings, tokens, weights_of(trained.network), length, trained.seed, trained.losses[-1]
        )
        return self

    def score(self, levels: CorpusLike, y: None = None) -> float:
        """The log-likelihood of levels, such as held-out ones, at a diversity of 1.

        Some chance is set aside for tokens that the corpus lacks, so that it is finite.

        Parameters
        ----------
        levels : Corpus, list of levels, path or corpus name
        y : None
            It is ignored. scikit-learn may pass it.

        Returns
        -------
        float
            Nats for each tile. It is below 0, and higher is better.

        Raises
        ------
        InputError
            If a level has a tile that the game lacks, or is a strip that is broader than the model's.
        """
        found = held_out(levels, self.game, self.breadth)
        with _one_thread():
            return per_tile(log_likelihood(learned(self._model), map(self.game.slices, found)), found)

    def save(self, path: PathLike) -> None:
        write(path, learned(self._model), as_diversity(self._diversity))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        model, diversity = read(path)
        generator = cls(**vars(model.settings), diversity=diversity, seed=model.seed)
        generator._model = model
        return generator

    def with_diversity(self, diversity: DiversityLike) -> Self:
        """A copy that samples at another diversity.

        Parameters
        ----------
        diversity : float or "increasing"
            As for the class.

        Returns
        -------
        LstmGenerator

        Raises
        ------
        InputError
            If the diversity is not above 0.
        """
        varied = copy.copy(self)
        varied._diversity = as_diversity(diversity)
        return varied

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        batch = Batch()
        with _one_thread():
            sampler = Sampler(learned(self._model), as_diversity(self._diversity), well_formed=checked)
            for start in range(0, len(rngs), _LEVELS_AT_ONCE):
                part = (decode if checked else _sample_plainly)(
                    sampler, rngs[start : start + _LEVELS_AT_ONCE], length
                )
                batch += part
                batch.attempts += part.attempts
        return batch

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        """Continuations of what stands before the span, if they leave whole what stands after it."""
        model = learned(self._model)
        sampler, tokens = Sampler(model, as_diversity(self._diversity), well_formed=True), model.tokens
        slices, edge = self.game.slices(level), tokens.squared("")
        before, after = slices[start - 1] if start else edge, slices[end] if end < len(slices) else edge
        for _ in range(_ROUNDS_OF_OFFERS):
            first = [] if start else [opening(tokens, rng)]
            samples = [Sample(slices[:start] + first, rng) for _ in range(_OFFERS_AT_ONCE)]
            with _one_thread():
                offers = [first + new for new in sampler.fill(samples, end - start - len(first))]
            for offer in offers:
                pairs = pairwise([before, *offer])
                if tokens.may_follow(offer[-1], after) and all(
                    tokens.is_well_formed(*pair) for pair in pairs
                ):
                    yield offer


_thread_pools = cache(ThreadpoolController)


def _one_thread() -> AbstractContextManager[object]:
    """The matrices are small: more threads would only wait for each other."""
    limit: AbstractContextManager[object] = _thread_pools().limit(limits=1, user_api="blas")
    return limit


def _sample_plainly(sampler: Sampler, rngs: list[np.random.Generator], length: int) -> Batch:
    """Continue from random places in the corpus. The slices that lead up to them are no part of the level."""
    stretches = sampler.tokens.stretches
    places = [(stretch, end) for stretch in stretches for end in range(1, len(stretch) + 1)]
    samples = []
    for rng in rngs:
        stretch, end = places[rng.integers(len(places))]
        samples.append(Sample(list(stretch[max(end - sampler.lookback, 0) : end]), rng))
    return Batch(map(sampler.tokens.game.join, sampler.fill(samples, length)), len(rngs))


def _stretches(corpus: Corpus, hard_jumps: bool) -> list[list[str]]:
    """What is learned from: whole levels, or their parts between the jumps that `consistency` fails."""
    game = corpus.game
    levels = [game.slices(level) for level in corpus]
    if hard_jumps:
        return levels
    parts = [
        slices[start:end]
        for level, slices in zip(corpus, levels, strict=True)
        for start, end in consistent_spans(level, game)
        if end - start > 1
    ]
    kept, total = sum(map(len, parts)), sum(map(len, levels))
    if parts and kept < total:
        _log.warning("%d of %d slices are left out as hard jumps.", total - kept, total)
    return parts or levels
