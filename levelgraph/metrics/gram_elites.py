"""The metrics of Gram-Elites (Biemer, Hervella and Cooper, 2021), and the two that its future work names."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.errors import InputError
from levelgraph.metrics import kernels
from levelgraph.metrics.completion import completability
from levelgraph.metrics.metric import Metric, unless_playable
from levelgraph.metrics.playthroughs import playthroughs
from levelgraph.metrics.style import Style
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import LevelBatch, tile_mask
from levelgraph.model.game import Game
from levelgraph.model.numbered import summed

SET = "gram-elites"


@lru_cache(maxsize=32)
def _solid(game: Game) -> Bools:
    return tile_mask(game, game.search.solid)


@lru_cache(maxsize=32)
def _dangers(game: Game) -> NDArray[np.uint64]:
    if len(game.search.dangers) > 64:
        raise InputError(f"the game {game.name} has over 64 groups of dangers", fix="Join some of them.")
    groups = list(enumerate(game.search.dangers))
    return np.array(
        [sum(1 << bit for bit, chars in groups if char in chars) for char in game.tiles], np.uint64
    )


def _zigzag(batch: LevelBatch) -> Floats:
    """How far from the middle a ground strays that is lowest and highest by turns."""
    half = batch.tiles.shape[2] / 2
    total: Floats = (batch.lengths + 1) // 2 * half + batch.lengths // 2 * abs(half - 1)
    return total


def linearity(batch: LevelBatch) -> Floats:
    return kernels.ground_residuals(batch.tiles, batch.lengths, _solid(batch.game)) / _zigzag(batch)


def _count_dangers(batch: LevelBatch) -> Ints:
    game = batch.game
    return kernels.count_slices(batch.tiles, batch.lengths, _dangers(game), ~_solid(game) & game.search.gaps)


def leniency(batch: LevelBatch) -> Floats:
    search = batch.game.search
    return summed(batch, _count_dangers) / (batch.lengths * max(len(search.dangers) + search.gaps, 1))


def _count_solids(batch: LevelBatch) -> Ints:
    return kernels.count_tiles(batch.tiles, batch.lengths, _solid(batch.game))


def density(batch: LevelBatch) -> Floats:
    shares: Floats = summed(batch, _count_solids) / (batch.lengths * batch.tiles.shape[2])
    return shares


def path_linearity(batch: LevelBatch) -> Floats:
    plays = playthroughs(batch, True)
    return kernels.path_residuals(plays.places, plays.ends, batch.tiles.shape[1]) / _zigzag(batch)


def likelihood(batch: LevelBatch, style: Style) -> Floats:
    chances, counted = style.chances(batch)
    with np.errstate(divide="ignore"):
        logs = np.where(counted, np.log(chances), 0).sum(axis=1)
    values: Floats = np.exp(logs / np.maximum(counted.sum(axis=1), 1))
    return values


def bad_ngrams(batch: LevelBatch, style: Style) -> Floats:
    chances, counted = style.chances(batch)
    counts: Floats = (counted & (chances == 0)).sum(axis=1, dtype=np.float64)
    return counts


METRICS = (
    Metric(SET, "linearity", "How far the ground strays from a straight line", linearity),
    Metric(SET, "leniency", "The share of dangers that an average slice holds", leniency),
    Metric(SET, "density", "The share of tiles that are solid", density),
    Metric(
        SET,
        "completability",
        "How much of the padded segment is completed",
        completability,
        obstacle=unless_playable,
    ),
    Metric(
        SET,
        "path_linearity",
        "How far the path strays from a straight line",
        path_linearity,
        obstacle=unless_playable,
    ),
    Metric(SET, "likelihood", "The geometric mean of the n-grams' chances", likelihood, needs_corpus=True),
    Metric(SET, "bad_ngrams", "How many n-grams the corpus lacks", bad_ngrams, (0, 20), needs_corpus=True),
)
