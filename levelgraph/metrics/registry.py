"""Every metric by its name, and measuring levels with them."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from levelgraph.corpora import Corpus, CorpusLike, gather
from levelgraph.errors import InputError, suggest
from levelgraph.game import Game
from levelgraph.games import GameLike
from levelgraph.level import Level
from levelgraph.metrics import copying, gram_elites, lstm, playmapper, routes, shaker, vae
from levelgraph.metrics.batch import LevelBatch
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.style import Style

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


def measure(
    levels: Iterable[Level] | CorpusLike,
    game: GameLike | None = None,
    *,
    set: str = DEFAULT_SET,
    corpus: CorpusLike | None = None,
) -> list[dict[str, float]]:
    """For each level, the value of each metric of a set. docs/metrics.md defines them.

    Metrics that compare with a corpus are left out without one, and so, with a warning, are those
    that mean nothing in the game.

    >>> measure([Level(["-E--", "XX-X"])], "mario")[0]["leniency"]
    0.25
    """
    metrics = metric_set(set)
    measured = gather(levels, game)
    rules = measured.game
    style = None
    if corpus is not None:
        style = Style(gather(corpus, rules), rules.search.n)
        if {*map(rules.breadth_of, measured)} != {*map(rules.breadth_of, style.source)}:
            _log.warning("The levels and the corpus differ in breadth, and are aligned to compare them.")
    chosen = {}
    for metric in metrics:
        if reason := metric.obstacle(rules):
            _log.warning("%s is left out: the game %s %s.", metric.name, rules.name, reason)
        elif style or not metric.needs_corpus:
            chosen[metric.name] = metric
    if style is None and all(metric.needs_corpus for metric in metrics):
        raise InputError(f"the set {set} compares levels with a corpus", fix="Name one with --corpus.")
    if not chosen:
        raise InputError(f"no metric of the set {set} fits the game {rules.name}", fix="Choose another set.")
    report_strips(chosen, rules)
    return measure_levels(measured, chosen, style)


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
