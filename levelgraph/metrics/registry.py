"""Every metric by its name, and measuring levels with them."""

from collections.abc import Iterable, Mapping, Sequence

from levelgraph.corpora import CorpusLike, as_corpus, load_corpus
from levelgraph.errors import InputError, suggest
from levelgraph.games import GameLike
from levelgraph.level import Level
from levelgraph.metrics import gram_elites, playmapper, vae
from levelgraph.metrics.batch import LevelBatch
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.style import Style

SETS: Mapping[str, Sequence[Metric]] = {
    module.SET: module.METRICS for module in (gram_elites, playmapper, vae)
}
DEFAULT_SET = gram_elites.SET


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

    Metrics that compare with a corpus are left out without one, and those that need a player are
    left out if the game does not say how it is played.

    >>> measure([Level(["-E--", "XX-X"])], "mario")[0]["leniency"]
    0.25
    """
    metrics = metric_set(set)
    if isinstance(levels, Iterable) and not isinstance(levels, str):
        measured = load_corpus(*levels, game=game or getattr(levels, "game", None))
    else:
        measured = load_corpus(levels, game=game)
    rules = measured.game
    style = None
    if corpus is not None:
        style = Style(load_corpus(*as_corpus(corpus), game=rules), rules.search.n)
    rows: list[dict[str, float]] = []
    for level in measured:
        batch = LevelBatch.of([level], rules)
        rows.append(
            {
                metric.name: float(metric(batch, style)[0])
                for metric in metrics
                if (style or not metric.needs_corpus) and not metric.obstacle(rules)
            }
        )
    return rows
