"""Every metric by its name, and measuring levels with them."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

from levelgraph.base.errors import InputError, suggest
from levelgraph.metrics import copying, gram_elites, lstm, playmapper, routes, shaker, vae
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.style import Style
from levelgraph.model.batch import LevelBatch
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game
from levelgraph.model.level import Level

SETS: Mapping[str, Sequence[Metric]] = {
    module.SET: module.METRICS for module in (gram_elites, playmapper, vae, lstm, shaker, copying, routes)
}
DEFAULT_SET = gram_elites.SET

_log = logging.getLogger(__name__)
_BATCH = 256


def metric_set(name: str = DEFAULT_SET) -> Sequence[Metric]:
    """The metrics of one paper.

    >>> [metric.name for metric in metric_set("gram-elites")][:3]
    ['linearity', 'leniency', 'density']
    """
    if name not in SETS:
        raise InputError(f"there is no set of metrics named {name!r}", fix=suggest(name, SETS))
    return SETS[name]


def find_metric(name: str, prefer: str = DEFAULT_SET) -> Metric:
    """The metric `name` or `set.name`. A bare name is looked for in the set `prefer`, then in the others."""
    known: dict[str, Metric] = {}
    for metrics in (metric_set(prefer), *SETS.values()):
        for metric in metrics:
            known.setdefault(metric.name, metric)
    qualified = {f"{metric.set}.{metric.name}": metric for metrics in SETS.values() for metric in metrics}
    names = qualified if "." in name else known
    if name not in names:
        raise InputError(f"there is no metric named {name!r}", fix=suggest(name, names))
    return names[name]


MetricLike = str | Metric | Callable[[Level], float]


def named_metrics(given: Iterable[MetricLike], prefer: str = DEFAULT_SET) -> dict[str, Metric]:
    """Each under the name that it was given by, or under its own."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError("the metrics came as one name", fix="Pass a list of them.")
    named: dict[str, Metric] = {}
    for one in dict.fromkeys(given):
        if isinstance(one, str):
            name, metric = one, find_metric(one, prefer)
        elif callable(one):
            metric = one if isinstance(one, Metric) else Metric.of(one)
            name = metric.name
        else:
            raise InputError(f"{one!r} is no metric", fix="Pass a name, a Metric or a function of a level.")
        if name in named:
            raise InputError(f"two metrics are called {name!r}", fix="Give one another name with Metric.of.")
        named[name] = metric
    return named


def report_strips(metrics: Mapping[str, Metric], game: Game) -> None:
    if game.roles is not None and (names := [name for name in metrics if metrics[name].needs_strips]):
        message = (
            "For %s, these levels are taken as strips: seen from the side, and played from left to right."
        )
        _log.warning(message, " and ".join(names))


def measure_levels(
    levels: Corpus, metrics: Mapping[str, Metric], style: Style | None
) -> list[dict[str, float]]:
    """Each level's values under the given names. The levels may differ in breadth."""
    game = levels.game
    rows: list[dict[str, float]] = [{} for _ in levels]
    # A batch is as long as its longest level, so it takes those within a factor of two.
    shapes = defaultdict(list)
    for row, level in zip(rows, levels, strict=True):
        shapes[game.breadth_of(level), game.length_of(level).bit_length()].append((row, level))
    for alike in shapes.values():
        for start in range(0, len(alike), _BATCH):
            part = alike[start : start + _BATCH]
            batch = LevelBatch.of([level for _, level in part], game)
            for name, metric in metrics.items():
                for (row, _), value in zip(part, metric(batch, style).tolist(), strict=True):
                    row[name] = value
    return rows
