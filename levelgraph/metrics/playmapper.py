"""The features of PlayMapper, counted in the tiles of the agent's path where the paper counts frames."""

import numpy as np

from levelgraph.metrics.metric import Metric, unless_jumping, unless_playable
from levelgraph.metrics.playthroughs import playthroughs
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch

SET = "playmapper"


def size(batch: LevelBatch) -> Floats:
    return batch.lengths.astype(np.float64)


def time(batch: LevelBatch) -> Floats:
    plays = playthroughs(batch, False)
    steps: Floats = np.maximum(plays.ends - plays.starts - 1.0, 0)
    return steps


def speed(batch: LevelBatch) -> Floats:
    plays, steps = playthroughs(batch, False), time(batch)
    moved, speeds = steps > 0, np.zeros(len(batch))
    speeds[moved] = (plays.places[plays.ends[moved] - 1, 0] - plays.places[plays.starts[moved], 0]) / steps[
        moved
    ]
    return speeds


def jump_entropy(batch: LevelBatch) -> Floats:
    plays = playthroughs(batch, False)
    so_far = np.concatenate(([0], plays.places[:, 2].cumsum()))
    shares: Floats = (so_far[plays.ends] - so_far[plays.starts]) / np.maximum(time(batch), 1)
    return shares


def progress(batch: LevelBatch) -> Floats:
    return playthroughs(batch, False).progress.copy()


METRICS = (
    Metric(SET, "size", "The number of slices", size, (146, 444)),
    Metric(SET, "time", "The steps of the agent's path", time, (146, 666), obstacle=unless_playable),
    Metric(
        SET,
        "speed",
        "The slices gained for each step",
        speed,
        (0.5, 1),
        obstacle=unless_playable,
        game_range=lambda game: (0, 1) if game.vertical or game.dungeon else (0.5, 1),
    ),
    Metric(
        SET,
        "jump_entropy",
        "Jumps for each step",
        jump_entropy,
        (0, 0.1),
        obstacle=unless_jumping,
        game_range=lambda game: (0, 0.25 if game.vertical else 0.1),
    ),
    Metric(SET, "progress", "How much of the whole level is completed", progress, obstacle=unless_playable),
)
