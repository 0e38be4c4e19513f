"""The features of PlayMapper (Warriar and others, 2019), counted in tiles where the paper counts frames.

The agent is the player of Gram-Elites, who may cut corners and need not land at the end. It follows the
shortest path, as far as it gets. One step from tile to tile is its unit of both time and action. It never
speeds up, waits or dodges an enemy. Climbing and turning back lower `speed`, and a dungeon has no
`jump_entropy`.

A map spans the paper's ranges for `size` (146 to 444) and `jump_entropy` (0 to 0.1, but 0.25 going up). The
paper scales time to between 0 and 1. Here `time` spans 146 to 666: from the smallest size at one step a slice
to the largest at 1.5. `speed` spans 0.5 to 1, and starts at 0 going up or in a dungeon.
"""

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
