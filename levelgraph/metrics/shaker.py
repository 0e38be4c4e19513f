"""The expressivity measures of Shaker and others (2012), fitted to tiles.

They follow later summaries of that paper. Values are scaled by the level's size, not against other levels.
`linearity` and `density` need a platformer that goes right.

`compression_distance` deflates a byte for each slice, which says whether its highest platform rises or falls,
and whether it has a gap, an enemy, a hazard or a reward. In other games, what rises or falls is the number of
solid tiles in a slice.
"""

import zlib

import numpy as np

from levelgraph.metrics import profile
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.profile import unless_side_scrolling
from levelgraph.metrics.style import Style
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch, shared, tile_mask
from levelgraph.model.game import Role

SET = "shaker"


def linearity(batch: LevelBatch) -> Floats:
    by_lane = np.pad(profile.tops(batch).swapaxes(1, 2), ((0, 0), (0, 0), (1, 1)))
    owners, lanes, edges = np.nonzero(by_lane[..., 1:] != by_lane[..., :-1])
    owners = owners[::2]
    platforms = np.bincount(owners, minlength=len(batch)).clip(1)

    def mean(values: np.ndarray) -> Floats:
        means: Floats = np.bincount(owners, values, len(batch)) / platforms
        return means

    xs, ys = (values - mean(values)[owners] for values in ((edges[::2] + edges[1::2]) / 2, lanes[::2]))
    slopes = mean(xs * ys) / mean(xs * xs).clip(1e-9)
    distances: Floats = mean(abs(ys - slopes[owners] * xs)) / batch.tiles.shape[2]
    return distances


def leniency(batch: LevelBatch) -> Floats:
    return (profile.leniency(batch) - profile.count(batch, batch.game.search.hazards) / 2) / batch.lengths


def events(batch: LevelBatch) -> list[bytes]:
    """A byte for each slice: whether the terrain rises or falls, and if it has a gap, a foe or a reward."""
    game = batch.game
    if unless_side_scrolling(game):
        heights = tile_mask(game, game.search.solid)[batch.tiles].sum(axis=2)
    else:
        heights = (profile.tops(batch) * np.arange(batch.tiles.shape[2])).max(axis=2)
    change = np.diff(heights, prepend=heights[:, :1])
    groups = game.tiles_with(Role.ENEMY), game.search.hazards, game.search.rewards
    held = [tile_mask(game, chars)[batch.tiles].any(axis=2) for chars in groups]
    codes = np.packbits([change > 0, change < 0, profile.gaps(batch), *held], axis=0)[0]
    return [row[:length].tobytes() for row, length in zip(codes, batch.lengths, strict=True)]


def _packed(text: bytes) -> int:
    return len(zlib.compress(text, wbits=-zlib.MAX_WBITS))  # No header, which would weigh on short levels.


@shared
def _corpus_events(style: Style) -> list[tuple[bytes, int]]:
    return [(text, _packed(text)) for text in events(LevelBatch.of(style.corpus.levels, style.corpus.game))]


def compression_distance(batch: LevelBatch, style: Style) -> Floats:
    def mean_distance(text: bytes) -> float:
        own, others = _packed(text), _corpus_events(style)
        return sum((_packed(text + other) - min(own, size)) / max(own, size) for other, size in others) / len(
            others
        )

    return np.array(list(map(mean_distance, events(batch))))


METRICS = (
    Metric(
        SET,
        "linearity",
        "How far platforms lie from a straight line",
        linearity,
        (0, 0.5),
        obstacle=unless_side_scrolling,
    ),
    Metric(
        SET,
        "density",
        "Platforms in an average column",
        profile.density,
        (0, 3),
        obstacle=unless_side_scrolling,
    ),
    Metric(SET, "leniency", "Rewards less dangers, for each slice", leniency, (-0.5, 0.1)),
    Metric(
        SET,
        "compression_distance",
        "The mean distance to the corpus's levels",
        compression_distance,
        needs_corpus=True,
    ),
)
