"""Sets of levels beside a corpus."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from levelgraph.corpora import Corpus, CorpusLike, gather
from levelgraph.errors import InputError
from levelgraph.games import GameLike
from levelgraph.level import Level
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.registry import find_metric, measure_levels, report_strips
from levelgraph.metrics.style import Style

_USUAL = (
    *("size", "completable", "linearity", "leniency", "density"),
    *("pattern_divergence", "longest_copy", "novelty", "compression_distance"),
    *("unreachable_platforms", "unreachable_items", "bottleneck_jumps", "dead_ends"),
)


@dataclass(frozen=True)
class MeasuredSet:
    """The levels of one folder, and each one's values."""

    name: str
    levels: tuple[Level, ...]
    values: tuple[Mapping[str, float], ...]


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. The corpus is the first set."""

    metrics: tuple[str, ...]
    sets: tuple[MeasuredSet, ...]
    plots: tuple[tuple[str, str], ...]
    """The pairs of metrics whose expressive range is drawn."""

    def summary(self) -> list[dict[str, str | float | None]]:
        """For each set: `name`, `levels`, `distinct_levels`, and each metric's mean or None."""
        return [
            {
                "name": one.name,
                "levels": len(one.levels),
                "distinct_levels": len(set(one.levels)),
                **{
                    name: fmean(row[name] for row in one.values) if name in one.values[0] else None
                    for name in self.metrics
                },
            }
            for one in self.sets
        ]


def compare(
    corpus: CorpusLike,
    sets: Sequence[str | os.PathLike[str]] | Mapping[str, CorpusLike | Iterable[Level]],
    game: GameLike | None = None,
    *,
    metrics: Sequence[str] | None = None,
    plots: Sequence[tuple[str, str]] | None = None,
) -> Comparison:
    """Measure folders of levels, or named sets of them, beside a corpus.

    Where a metric compares with the corpus, each of the corpus's own levels is compared with the others.
    The metrics of `plots` are measured too. docs/metrics.md lists the defaults.

    >>> found = compare("meadows", {"flat": [Level(["-" * 9] * 13 + ["X" * 9])]}, metrics=["size"], plots=[])
    >>> found.summary()[1]
    {'name': 'flat', 'levels': 1, 'distinct_levels': 1, 'size': 9.0}
    """
    if isinstance(sets, str | os.PathLike) or isinstance(metrics, str):
        raise InputError("the sets or the metrics came as one name", fix="Pass a list of them.")
    reference = gather(corpus, game)
    rules = reference.game
    if plots is None:
        plots = [*pairwise(rules.search.behaviours), ("pattern_divergence", "novelty")]
    if metrics is None:
        metrics = [name for name in _USUAL if not find_metric(name).obstacle(rules)]
    chosen = {name: find_metric(name) for name in (*metrics, *(name for pair in plots for name in pair))}
    named = sets if isinstance(sets, Mapping) else {os.fspath(folder): folder for folder in sets}
    loaded = {name: gather(levels, rules) for name, levels in named.items()}

    report_strips(chosen, rules)
    style = Style(reference, rules.search.n)
    title = "corpus" if isinstance(corpus, Corpus) else f"{os.fspath(corpus)} (corpus)"
    measured = [MeasuredSet(title, reference.levels, _leave_one_out(reference, chosen, style))]
    for name, levels in loaded.items():
        measured.append(MeasuredSet(name, levels.levels, tuple(measure_levels(levels, chosen, style))))
    return Comparison(tuple(chosen), tuple(measured), tuple(plots))


def _leave_one_out(
    corpus: Corpus, metrics: Mapping[str, Metric], style: Style
) -> tuple[dict[str, float], ...]:
    relative = {name: metric for name, metric in metrics.items() if metric.needs_corpus}
    rows = measure_levels(corpus, {name: metrics[name] for name in metrics if name not in relative}, None)
    levels = style.corpus.levels
    if relative and len(levels) > 1:
        for number, row in enumerate(rows):
            others = Style(Corpus(levels[:number] + levels[number + 1 :], corpus.game), style.n)
            row.update(measure_levels(Corpus((levels[number],), corpus.game), relative, others)[0])
    return tuple(rows)
