"""The behaviours of VAE-MAP-Elites (Sarkar and Cooper, 2021).

They work on any level, but their ranges are for segments of 16 by 16: up to 256 for `density` and `symmetry`,
64 for `nonlinearity`, and 32 for `similarity`.

- `nonlinearity` takes each column's topmost tile, or each row's first going up. An empty slice has height 0.
- `symmetry` pairs mirrored tiles, where the authors' program pairs tiles half a segment apart.
- `similarity` looks in the corpus's segments of the level's size. At 16 by 16, a VAE learns from those.
- `elements` has the game's first element as its highest digit. In Mario, 27 is 11011: an enemy, a whole pipe,
  no question block, a coin and a brick.
"""

from contextlib import suppress

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from levelgraph.base.errors import RequestError
from levelgraph.metrics import kernels
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.style import Style
from levelgraph.metrics.words import Words, among, words
from levelgraph.model.arrays import Bools, Floats
from levelgraph.model.batch import LevelBatch, shared, tile_mask
from levelgraph.model.game import Game
from levelgraph.model.segments import segments_of

SET = "vae"

_SIDE = 16
_MOST_ELEMENTS = 52  # A float holds no more bits.


def _filled(game: Game) -> Bools:
    return ~tile_mask(game, game.background)


def density(batch: LevelBatch) -> Floats:
    return kernels.count_tiles(batch.tiles, batch.lengths, _filled(batch.game)).astype(np.float64)


def nonlinearity(batch: LevelBatch) -> Floats:
    filled = _filled(batch.game)[batch.tiles if batch.game.vertical else batch.tiles[..., ::-1]]
    heights = (filled.shape[2] - 1 - filled.argmax(axis=2)) * filled.any(axis=2)
    # Rounding twice keeps an exact half from falling either way with the batch's shape.
    errors: Floats = ((_line_errors(heights, batch.inside) ** 2).sum(axis=1) / batch.lengths).round(9).round()
    return errors


def _line_errors(heights: np.ndarray, counted: Bools) -> Floats:
    """How far each counted height [level, slice] lies above its level's least-squares line. Others get 0."""

    def centred(values: np.ndarray) -> Floats:
        mean = (values * counted).sum(axis=1, keepdims=True) / counted.sum(axis=1, keepdims=True).clip(1)
        offsets: Floats = (values - mean) * counted
        return offsets

    xs, ys = centred(np.arange(heights.shape[1])), centred(heights)
    slopes = (xs * ys).sum(axis=1) / (xs * xs).sum(axis=1).clip(1e-9)
    errors: Floats = ys - slopes[:, None] * xs
    return errors


def symmetry(batch: LevelBatch) -> Floats:
    counts, filled = np.zeros(len(batch)), _filled(batch.game)
    for alike, tiles in batch.by_length():
        for view in (tiles, tiles.swapaxes(1, 2)):
            half = view.shape[1] // 2
            near, far = view[:, :half], view[:, ::-1][:, :half]
            counts[alike] += ((near == far) & filled[near]).sum(axis=(1, 2))
    return counts


@shared
def _lines(style: Style, length: int, breadth: int) -> tuple[Words, Words]:
    """The slices, and the runs along one lane, of every segment that can be cut from the corpus."""
    if length == breadth == _SIDE and style.source.game.agents:
        with suppress(RequestError):  # The levels are too small to cut.
            tiles = segments_of(style.source, _SIDE).tiles
            return np.unique(words(tiles)), np.unique(words(tiles.swapaxes(1, 2)))
    levels = style.grids(breadth)
    runs = [words(sliding_window_view(one, length, axis=0)).ravel() for one in levels if len(one) >= length]
    return np.unique(words(np.concatenate(levels))), np.unique(np.concatenate([np.array([""]), *runs]))


def similarity(batch: LevelBatch, style: Style) -> Floats:
    counts = np.zeros(len(batch))
    for alike, tiles in batch.by_length():
        slices, runs = _lines(style, *tiles.shape[1:])
        counts[alike] = among(words(tiles), slices).sum(1) + among(words(tiles.swapaxes(1, 2)), runs).sum(1)
    return counts


def elements(batch: LevelBatch) -> Floats:
    game, bits = batch.game, np.zeros(len(batch))
    for parts in game.search.elements.values():
        counts = [kernels.count_tiles(batch.tiles, batch.lengths, tile_mask(game, part)) for part in parts]
        bits = 2 * bits + np.all(counts, axis=0)
    return bits


def _unless_few_elements(game: Game) -> str | None:
    return f"has over {_MOST_ELEMENTS} elements" if len(game.search.elements) > _MOST_ELEMENTS else None


METRICS = (
    Metric(SET, "density", "How many tiles are not background", density, (0, 256)),
    Metric(SET, "nonlinearity", "The skyline's mean squared distance from a line", nonlinearity, (0, 64)),
    Metric(SET, "symmetry", "How many mirrored pairs of tiles are equal", symmetry, (0, 256)),
    Metric(SET, "similarity", "How many rows and columns the corpus has", similarity, (0, 32), True),
    Metric(
        SET,
        "elements",
        "One bit for each of the game's elements that is present",
        elements,
        (0, 32),
        obstacle=_unless_few_elements,
        game_range=lambda game: (0, 2 ** len(game.search.elements)),
    ),
)
