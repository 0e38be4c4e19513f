"""What a metric is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.base.reprs import short_repr
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch
from levelgraph.model.game import Game
from levelgraph.model.level import Level

if TYPE_CHECKING:
    from levelgraph.metrics.style import Style


def _no_obstacle(_: Game) -> None:
    return None


@dataclass(frozen=True, repr=False)
class Metric:
    """One number for each level of a batch. `measure`, `compare` and `search_elites` take your own.

    Parameters
    ----------
    set, name, definition : str
        Whose metric it is, what it is called in tables, and a sentence on what it means.
    function : callable
        It takes a `LevelBatch`, and gives an array with a number for each level. For a function of one
        `Level`, use `Metric.of`.
    range, needs_corpus, obstacle, game_range, needs_strips
        See the attributes.

    Examples
    --------
    >>> from levelgraph import measure
    >>> slices = Metric("mine", "slices", "How long it is", lambda batch: batch.lengths * 1.0)
    >>> measure(Level(["---", "XXX"]), "mario", metrics=[slices])
    [{'slices': 3.0}]
    """

    set: str
    """The paper whose definition it follows. Papers use the same name for different things."""
    name: str
    definition: str
    function: Callable[..., Floats]
    """Takes a `LevelBatch`, and then a `Style` if it `needs_corpus`."""
    range: tuple[float, float] = (0.0, 1.0)
    """What a map spans, unless the game or the user says otherwise."""
    needs_corpus: bool = False
    obstacle: Callable[[Game], str | None] = _no_obstacle
    """Why it means nothing in a game, as the end of a sentence about the game. None where it applies."""
    game_range: Callable[[Game], tuple[float, float]] | None = None
    needs_strips: bool = False
    """Whether its player goes from edge to edge, even in a game of places."""

    @classmethod
    def of(
        cls,
        function: Callable[[Level], float],
        name: str | None = None,
        range: tuple[float, float] = (0.0, 1.0),
    ) -> "Metric":
        """Make a metric of a function of one level.

        Parameters
        ----------
        function : callable
            It takes a `Level` and gives a finite number. Anything else raises `InputError` later.
        name : str, optional
            By default it is the function's.
        range : (float, float)
            What a map of elites spans along it.

        Returns
        -------
        Metric

        Examples
        --------
        >>> Metric.of(lambda level: level.width, "width", (0, 200))
        <Metric set='user', name='width'>
        """
        return replace(metric_of(function, name or str(getattr(function, "__name__", "metric"))), range=range)

    def __repr__(self) -> str:
        return short_repr(self, "set", "name")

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
    return Metric("user", name, "", partial(_values_of, function, name))


def _values_of(function: Callable[[Level], float], name: str, batch: LevelBatch) -> Floats:
    values = list(map(function, batch.levels()))
    for value in values:
        if not isinstance(value, int | float | np.number | np.bool_) or not np.isfinite(value):
            raise InputError(f"the function {name} gave {value!r}", fix="Make it return a finite number.")
    return np.array(values, np.float64)
