"""Measuring levels, and comparing sets of them."""

import logging
import os
from collections.abc import Mapping, Sequence
from itertools import pairwise

from levelgraph.api.inputs import CorpusLike, gather
from levelgraph.base.errors import InputError, require_type
from levelgraph.formats.game_finding import GameLike
from levelgraph.metrics.comparison import USUAL, Comparison, MeasuredSet, leave_one_out
from levelgraph.metrics.registry import (
    DEFAULT_SET,
    MetricLike,
    find_metric,
    measure_levels,
    metric_set,
    named_metrics,
    report_strips,
)
from levelgraph.metrics.style import Style

_log = logging.getLogger(__name__)


def measure(
    levels: CorpusLike,
    game: GameLike | None = None,
    *,
    set: str = DEFAULT_SET,
    corpus: CorpusLike | None = None,
    metrics: Sequence[MetricLike] | None = None,
) -> list[dict[str, float]]:
    """Measure each level. docs/metrics.md defines the metrics, and the notes add the fine points.

    Parameters
    ----------
    levels : Level, list of levels, Corpus, file, folder or corpus name
    game : Game, built-in name or TOML file, optional
        By default it is the game of the levels' corpus, or the one that their tiles show.
    set : str
        The paper whose metrics to take. Those that mean nothing in the game are left out, with a warning.
    corpus : Corpus, folder, corpus name, or list of levels, optional
        For the metrics that compare with a corpus. Without one, a set's are left out.
    metrics : list of names, `Metric`s or functions of a level, optional
        Measure these instead of the whole set.

    Returns
    -------
    list of dict
        For each level, each metric's value by its name.

    Raises
    ------
    InputError
        If a name is unknown, or if what is asked for needs a corpus or does not fit the game.

    Notes
    -----
    In the set "gram-elites", a slice's height is the top of its lowest run of solid tiles, and slices with
    none are dropped. `linearity` divides by the summed distance from mid-level of a ground that is lowest and
    highest by turns. `path_linearity` takes the player's mean height in each slice (mean x, going up), along
    the path of a padded segment. In a platformer, `completability` is the `progress` of that segment. In a
    dungeon that is not won, it is 0.9 * (switches taken + furthest x / width) / (switches + 1), by a small
    search that is made for segments, so judge whole levels with `check`. `likelihood` and `bad_ngrams` use
    the game's n, and one bad n-gram makes the likelihood 0.

    In the set "lstm", the player of `consistency` leaves the highest platform within reach, has the full
    height of a jump for 3 columns, and then falls 1 tile, then 2, and so on. In Mario that clears gaps of 4.
    `consistency`, `linearity` and `density` need a platformer that goes right.

    In the set "style", `pattern_divergence` leaves out patterns of nothing but background. `novelty` counts
    runs of one repeated slice only if there are no others.

    In the set "graph", `unreachable_platforms` counts only ledges that lie on platforms. The last hop to the
    goal can be one of the `bottleneck_jumps`, of which there are 0 if there is no way. Falling out of the
    level is not one of the `dead_ends`, and if the level cannot be completed, every place within reach is.

    The other sets are described by `help("levelgraph.metrics.NAME")`, for playmapper, vae and shaker.

    Where rows or slices are looked up, a corpus of another breadth is cut or padded with background on the
    side away from the floor. In a game of places, the player goes from the start to the goal, and nothing is
    padded. Only `bottleneck_jumps` and `dead_ends` take such a level as a strip, with a notice.

    Examples
    --------
    >>> from levelgraph import Level
    >>> measure(Level(["-E--", "XX-X"]), "mario")[0]["leniency"]
    0.25
    """
    wanted = metric_set(set) if metrics is None else ()
    measured = gather(levels, game)
    rules = measured.game
    style = None
    if corpus is not None:
        style = Style(gather(corpus, rules), rules.search.n)
        if {*map(rules.breadth_of, measured)} != {*map(rules.breadth_of, style.source)}:
            _log.warning("The levels and the corpus differ in breadth, and are aligned to compare them.")
    if metrics is not None:
        report_strips(named := named_metrics(metrics, set), rules)
        return measure_levels(measured, named, style)
    chosen = {}
    for metric in wanted:
        if reason := metric.obstacle(rules):
            _log.warning("%s is left out: the game %s %s.", metric.name, rules.name, reason)
        elif style or not metric.needs_corpus:
            chosen[metric.name] = metric
    if style is None and all(metric.needs_corpus for metric in wanted):
        raise InputError(f"the set {set} compares levels with a corpus", fix="Name one with --corpus.")
    if not chosen:
        raise InputError(f"no metric of the set {set} fits the game {rules.name}", fix="Choose another set.")
    report_strips(chosen, rules)
    return measure_levels(measured, chosen, style)


def compare(
    corpus: CorpusLike,
    sets: Sequence[str | os.PathLike[str]] | Mapping[str, CorpusLike],
    game: GameLike | None = None,
    *,
    metrics: Sequence[MetricLike] | None = None,
    plots: Sequence[tuple[str, str]] | None = None,
) -> Comparison:
    """Measure sets of levels beside a corpus.

    Where a metric compares with the corpus, each of the corpus's own levels is compared with the others.
    A corpus of one level has no such figure.

    Parameters
    ----------
    corpus : Corpus, folder, corpus name, or list of levels
    sets : list of folders, or dict
        A dict gives each set of levels a name.
    game : Game, built-in name or TOML file, optional
        By default it is the corpus's.
    metrics : list of names, `Metric`s or functions of a level, optional
        By default they are `size`, `linearity`, `leniency`, `density`, `compression_distance`, and the sets
        "style" and "graph", as far as they fit the game.
    plots : list of pairs of names, optional
        The expressive ranges for `write_comparison` to draw. Their metrics are measured too. By default they
        are the game's behaviours, and `pattern_divergence` against `novelty`. Each is a histogram for each
        set, on one scale, with the corpus's levels as rings.

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If a name is unknown, or a metric does not fit the game.

    Examples
    --------
    >>> from levelgraph import Level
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
        metrics = [name for name in USUAL if not find_metric(name).obstacle(rules)]
    chosen = named_metrics(metrics)
    chosen |= named_metrics(name for pair in plots for name in pair if name not in chosen)
    for folder in () if isinstance(sets, Mapping) else sets:
        require_type("a set", folder, str | os.PathLike, 'Give levels a name, as in {"new": levels}.')
    named = sets if isinstance(sets, Mapping) else {os.fspath(folder): folder for folder in sets}
    loaded = {name: gather(levels, rules) for name, levels in named.items()}

    report_strips(chosen, rules)
    style = Style(reference, rules.search.n)
    title = f"{os.fspath(corpus)} (corpus)" if isinstance(corpus, str | os.PathLike) else "corpus"
    measured = [MeasuredSet(title, reference.levels, leave_one_out(reference, chosen, style))]
    for name, levels in loaded.items():
        measured.append(MeasuredSet(name, levels.levels, tuple(measure_levels(levels, chosen, style))))
    return Comparison(tuple(chosen), tuple(measured), tuple(plots))
