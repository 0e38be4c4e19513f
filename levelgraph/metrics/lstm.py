"""The evaluation of the thesis on LSTM level generation (section 4.3)."""

import numpy as np

from levelgraph.base.compiling import kernel
from levelgraph.metrics import profile
from levelgraph.metrics.copying import copied_runs
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.profile import unless_eventful, unless_side_scrolling
from levelgraph.metrics.style import Style
from levelgraph.metrics.words import words
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import LevelBatch
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.strips.kernels import BLOCKS, Flags

SET = "lstm"

_PATTERN = 4
_RISING = 3
"""The columns of a jump before the player starts to fall."""


def consistency(batch: LevelBatch) -> Floats:
    verdicts: Floats = (_reach(batch) == batch.lengths).astype(np.float64)
    return verdicts


def consistent_spans(level: Level, game: Game) -> list[tuple[int, int]]:
    """The level's parts, as (first slice, slice after the last), between the jumps that `consistency` fails.

    In a game that the metric does not suit, the whole level is one part.
    """
    slices, spans, start = game.slices(level), [], 0
    if unless_side_scrolling(game):
        return [(0, len(slices))]
    footholds = profile.tops(LevelBatch.of([level], game))[0].any(axis=1)
    while start < len(slices) and (reach := int(_reach(LevelBatch.of([game.join(slices[start:])], game))[0])):
        spans.append((start, start + reach))
        start += reach
        while start < len(slices) and not footholds[start]:
            start += 1
    return spans


def _reach(batch: LevelBatch) -> Ints:
    jump = batch.game.movement.jump_height if batch.game.movement else 0
    return _follow(profile.flags(batch), profile.tops(batch), batch.lengths, jump)


@kernel
def _follow(flags: Flags, tops: Bools, lengths: Ints, jump: int) -> Ints:
    """Follow the highest lane that the player can be in, from the first column with a platform.

    Gives each level's length if the player gets through, or else the columns up to the last foothold.
    """
    reaches, lanes = np.zeros(len(flags), np.int64), flags.shape[2]
    for level in range(len(flags)):
        highest, reach, passes = np.zeros(lengths[level], np.int64), 0, True
        for index in range(lengths[level]):
            footing, opening = 0, False
            for lane in range(1, min(highest[index] + 1, lanes) if reach else lanes):
                opening |= not flags[level, index, lane] & BLOCKS
                footing = lane if tops[level, index, lane] else footing
            if reach and not opening:
                passes = False
                break
            if footing:
                reach, height = index + 1, footing + jump
                for ahead in range(1, lengths[level] - index):
                    height -= max(ahead - _RISING, 0)
                    if height < 1:
                        break
                    highest[index + ahead] = max(highest[index + ahead], height)
        reaches[level] = lengths[level] if reach and passes else reach
    return reaches


def linearity(batch: LevelBatch) -> Floats:
    tops = profile.tops(batch)
    heights = (tops * np.arange(tops.shape[2])).sum(axis=2) / tops.sum(axis=2).clip(1)
    steps = (abs(np.diff(heights)) * batch.inside[:, 1:]).sum(axis=1)
    values: Floats = 1 / (1 + steps / (batch.lengths - 1).clip(1))
    return values


def pattern_density(batch: LevelBatch, style: Style) -> Floats:
    counts: Floats = (copied_runs(batch, style) >= _PATTERN).sum(axis=1, dtype=np.float64)
    return counts


def pattern_variation(batch: LevelBatch, style: Style) -> Floats:
    counts: Floats = (batch.lengths - _PATTERN + 1).clip(0) - pattern_density(batch, style)
    return counts


def column_variation(batch: LevelBatch) -> Floats:
    slices = words(batch.tiles)
    ordered = np.sort(np.where(batch.inside, slices, slices[:, :1]))
    counts: Floats = 1.0 + (ordered[:, 1:] != ordered[:, :-1]).sum(axis=1)
    return counts


METRICS = (
    Metric(
        SET,
        "consistency",
        "Whether a simple jump passes every column",
        consistency,
        obstacle=unless_side_scrolling,
    ),
    Metric(
        SET,
        "leniency",
        "Rewards, less enemies and gaps",
        profile.leniency,
        (-80, 20),
        obstacle=unless_eventful,
    ),
    Metric(
        SET,
        "linearity",
        "How little the platforms' height changes",
        linearity,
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
    Metric(
        SET, "pattern_density", "Blocks of four slices that the corpus has", pattern_density, (0, 200), True
    ),
    Metric(
        SET, "pattern_variation", "Blocks of four slices that it lacks", pattern_variation, (0, 200), True
    ),
    Metric(SET, "column_variation", "How many different slices there are", column_variation, (0, 100)),
)
