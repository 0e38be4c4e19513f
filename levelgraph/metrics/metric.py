"""What a metric is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from levelgraph.errors import InputError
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
    needs_play: bool = False

    def __call__(self, batch: LevelBatch, style: "Style | None" = None) -> Floats:
        if not self.needs_corpus:
            return self.function(batch)
        if style is None:
            raise InputError(f"{self.name} compares levels with a corpus", fix="Name one with --corpus.")
        return self.function(batch, style)


def metric_of(function: Callable[[Level], float], name: str) -> Metric:
    """Make a metric of a user's function of one level."""

    def value_of(level: Level) -> float:
        value = function(level)
        if not isinstance(value, int | float | np.number | np.bool_) or not np.isfinite(value):
            raise InputError(f"the function {name} gave {value!r}", fix="Make it return a finite number.")
        return float(value)

    return Metric("user", name, "", lambda batch: np.array(list(map(value_of, batch.levels()))))
