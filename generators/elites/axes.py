"""The behaviours that span a map."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from levelgraph.errors import InputError, require_at_least, suggest
from levelgraph.game import Game
from levelgraph.level import Level
from levelgraph.metrics.metric import Metric, metric_of
from levelgraph.metrics.registry import find_metric

BehaviourLike = str | Callable[[Level], float]

MOST_AXES = 4
_MOST_BINS = 1_000_000
_BINS_IN_MANY_AXES = 10


@dataclass(frozen=True)
class Axis:
    """One side of a map. A value outside its range goes into the nearest bin."""

    name: str
    low: float
    high: float
    bins: int


def choose_axes(
    game: Game,
    behaviours: Sequence[BehaviourLike] | None,
    ranges: Mapping[str, tuple[float, float]],
    bins: int | None,
) -> dict[Axis, Metric]:
    """The axes with their metrics. What the user leaves out comes from the game, and then from the metric."""
    chosen = list(game.search.behaviours if behaviours is None else behaviours)
    if isinstance(behaviours, str) or not 1 <= len(chosen) <= MOST_AXES:
        raise InputError(f"a map needs a list of 1 to {MOST_AXES} behaviours", fix="Name that many.")
    if bins is None:
        bins = game.search.bins if len(chosen) <= 2 else min(game.search.bins, _BINS_IN_MANY_AXES)
    require_at_least("bins", bins, 1)
    if bins ** len(chosen) > _MOST_BINS:
        cause = f"the map would have {bins ** len(chosen):,} bins"
        raise InputError(cause, fix=f"Use fewer bins or behaviours, for at most {_MOST_BINS:,}.")

    names = [_name_of(behaviour, number) for number, behaviour in enumerate(chosen, start=1)]
    axes = {}
    for name, behaviour in zip(names, chosen, strict=True):
        metric = find_metric(behaviour) if isinstance(behaviour, str) else metric_of(behaviour, name)
        if names.count(name) > 1:
            raise InputError(f"two behaviours are named {name}", fix="Use each once.")
        usual = game.search.behaviours.get(name, metric.range) if isinstance(behaviour, str) else metric.range
        low, high = ranges.get(name, usual)
        if not -math.inf < low < high < math.inf:
            raise InputError(f"the range of {name} is {low} to {high}", fix="Give the smaller number first.")
        axes[Axis(name, float(low), float(high), bins)] = metric
    for name in ranges:
        if name not in names:
            raise InputError(f"{name!r} has a range but is no behaviour", fix=suggest(name, names))
    return axes


def _name_of(behaviour: BehaviourLike, number: int) -> str:
    if isinstance(behaviour, str):
        return behaviour
    name = getattr(behaviour, "__name__", "")
    return name if name.isidentifier() else f"behaviour_{number}"
