"""Sets of levels beside a corpus."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from levelgraph.base.reprs import short_repr
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.registry import measure_levels
from levelgraph.metrics.style import Style
from levelgraph.model.corpus import Corpus
from levelgraph.model.level import Level

USUAL = (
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

    def __repr__(self) -> str:
        return short_repr(self, "name", levels=len(self.levels))


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. The corpus is the first set.

    Examples
    --------
    >>> from levelgraph import compare
    >>> compare("meadows", {}, metrics=["size"], plots=[])
    <Comparison metrics=('size',), sets=['meadows (corpus)']>
    """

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

    def __repr__(self) -> str:
        return short_repr(self, "metrics", sets=[one.name for one in self.sets])


def leave_one_out(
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
