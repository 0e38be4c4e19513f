"""What a metric is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from levelgraph.errors import InputError
from levelgraph.game import Game
from levelgraph.level import Level
from levelgraph.metrics.batch import Floats, LevelBatch

if TYPE_CHECKING:
    from levelgraph.metrics.style import Style


@dataclass(frozen=True)
class Metric:
    """One number for each level of a batch."""

    set: str
    """The paper whose definition it follows. Papers use the same name for different things."""
    name: str
    definition: str
    function: Callable[..., Floats]
    """Takes a `LevelBatch`, and then a `Style` if it `needs_corpus`."""
    range: tuple[float, float] = (0.0, 1.0)
    """What a map spans, unless the game or the user says otherwise."""
    needs_corpus: bool = False
    obstacle: Callable[[Game], str | None] = lambda _: None
    """Why it means nothing in a game, as the end of a sentence about the game. None where it applies."""
    game_range: Callable[[Game], tuple[float, float]] | None = None
    needs_strips: bool = False
    """Whether its player goes from edge to edge, even in a game of places."""

    def range_in(self, game: Game) -> tuple[float, float]:
        """`range`, for the metrics too whose range depends on the game."""
        return self.game_range(game) if self.game_range else self.range

    def __call__(self, batch: LevelBatch, style: "Style | None" = None) -> Floats:
        if reason := self.obstacle(batch.game):
            cause = f"{self.set}.{self.name} cannot be measured: the game {batch.game.name} {reason}"
            raise InputError(cause, fix="Choose another metric.")
        if not self.needs_corpus:
            return self.function(batch)
        if style is None:
            raise InputError(f"{self.name} compares levels with a corpus", fix="Name one with --corpus.")
        return self.function(batch, style)


def unless_playable(game: Game) -> str | None:
    return None if game.is_playable else "does not say how it is played"


def unless_jumping(game: Game) -> str | None:
    return "has no jumps" if game.dungeon is not None else unless_playable(game)


def metric_of(function: Callable[[Level], float], name: str) -> Metric:
    """Make a metric of a user's function of one level."""

    def value_of(level: Level) -> float:
        value = function(level)
        if not isinstance(value, int | float | np.number | np.bool_) or not np.isfinite(value):
            raise InputError(f"the function {name} gave {value!r}", fix="Make it return a finite number.")
        return float(value)

    return Metric("user", name, "", lambda batch: np.array(list(map(value_of, batch.levels()))))
