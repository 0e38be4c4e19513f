"""The behaviours that span a map."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError, require_at_least, suggest
from levelgraph.metrics.metric import Metric, metric_of
from levelgraph.metrics.registry import DEFAULT_SET, MetricLike, find_metric
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch
from levelgraph.model.corpus import of_game
from levelgraph.model.game import Game

_MOST_AXES = 4
_BINS_IN_MANY_AXES = 10


@dataclass(frozen=True)
class Axis:
    """One side of a map. A value outside its range goes into the nearest bin."""

    name: str
    low: float
    high: float
    bins: int


@dataclass(frozen=True)
class UsualMap:
    """The map of an algorithm that does not use the game's."""

    behaviours: Sequence[str]
    ranges: Mapping[str, tuple[float, float]]
    """For the metrics of `set`, by their bare names."""
    bins: int
    set: str
    """Where a metric's bare name is looked for first."""
    whole: bool = False
    """Whether the metrics of `set` get a bin for each whole number, unless the bins are given."""


def choose_axes(
    game: Game,
    behaviours: Sequence[MetricLike] | None,
    ranges: Mapping[str, tuple[float, float]],
    bins: int | None,
    usual: UsualMap | None = None,
) -> dict[Axis, Metric]:
    """The axes with their metrics. What the user leaves out comes from `usual`, the game, or the metric."""
    usual = usual or UsualMap(list(game.search.behaviours), {}, game.search.bins, DEFAULT_SET)
    given = usual.behaviours if behaviours is None else behaviours
    chosen = [] if isinstance(given, str) or callable(given) else list(given)
    if not 1 <= len(chosen) <= _MOST_AXES:
        raise InputError(f"a map needs a list of 1 to {_MOST_AXES} behaviours", fix="Name that many.")
    whole = usual.whole and bins is None
    if bins is None:
        bins = usual.bins if len(chosen) <= 2 else min(usual.bins, _BINS_IN_MANY_AXES)
    require_at_least("bins", bins, 1)

    names = [_name_of(behaviour, number) for number, behaviour in enumerate(chosen, start=1)]
    axes = {}
    for name, behaviour in zip(names, chosen, strict=True):
        metric = metric_for(behaviour, name, game, usual.set)
        if names.count(name) > 1:
            raise InputError(f"two behaviours are named {name}", fix="Use each once.")
        span = metric.range_in(game)
        if isinstance(behaviour, str):
            span = game.search.behaviours.get(name, span)
        if metric.set == usual.set:
            span = usual.ranges.get(metric.name, metric.range_in(game) if usual.whole else span)
        low, high = ranges.get(name, span)
        if not -math.inf < low < high < math.inf:
            raise InputError(f"the range of {name} is {low} to {high}", fix="Give the smaller number first.")
        if whole and metric.set == usual.set:
            low, high = math.floor(low), math.ceil(high)
            axes[Axis(name, low - 0.5, high + 0.5, high - low + 1)] = metric
        else:
            axes[Axis(name, float(low), float(high), bins)] = metric
    limits.ARCHIVE_CELLS.require(math.prod(axis.bins for axis in axes))
    for name in ranges:
        if name not in names:
            raise InputError(f"{name!r} has a range but is no behaviour", fix=suggest(name, names))
    return axes


def metric_for(given: MetricLike, name: str, game: Game, prefer: str = DEFAULT_SET) -> Metric:
    """The metric of a behaviour or a fitness. What a user's own gives is checked."""
    if isinstance(given, str):
        return find_metric(given, prefer)
    if not callable(given):
        raise InputError(f"{given!r} is no metric", fix="Pass a name, a Metric or a function of a level.")
    if not isinstance(given, Metric):
        return metric_of(lambda level: given(of_game(level, game)), name)

    def checked(batch: LevelBatch, *style: object) -> Floats:
        values = np.asarray(given.function(batch, *style))
        if values.shape != (len(batch),) or values.dtype.kind not in "biuf" or not np.isfinite(values).all():
            cause = f"the metric {name} did not give a finite number for each of {len(batch)} levels"
            raise InputError(cause, fix="Make it return a 1-D array of them.")
        return values.astype(np.float64)

    return replace(given, function=checked)


def _name_of(behaviour: MetricLike, number: int) -> str:
    if isinstance(behaviour, str):
        return behaviour
    if isinstance(behaviour, Metric) and behaviour.name != "<lambda>":
        return behaviour.name
    name = getattr(behaviour, "__name__", "")
    return name if name.isidentifier() else f"behaviour_{number}"


def parse_axes(entry: Field) -> tuple[Axis, ...]:
    """The axes of an archive's or a run's file."""
    axes = tuple(map(_parse_axis, entry.elements()))
    if not 1 <= len(axes) <= _MOST_AXES:
        entry.fail(f"expected 1 to {_MOST_AXES} axes")
    limits.ARCHIVE_CELLS.require(math.prod(axis.bins for axis in axes), entry.file, entry.place)
    return axes


def _parse_axis(entry: Field) -> Axis:
    low = entry.get("low").number()
    return Axis(entry.get("name").of(str), low, entry.get("high").number(low), entry.get("bins").whole(1))


def parse_bin(entry: Field, axes: Sequence[Axis]) -> tuple[int, ...]:
    indices = zip(entry.elements(len(axes)), axes, strict=True)
    return tuple(index.whole(0, axis.bins - 1) for index, axis in indices)
