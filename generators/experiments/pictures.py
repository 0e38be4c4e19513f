"""An experiment's pictures: curves, share-of-runs heat maps, and metrics."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from generators.experiments.plan import Condition
from generators.experiments.store import FoundMap
from generators.experiments.tables import Results, curve, estimate, searches, shares
from levelgraph.base.text import printable
from levelgraph.drawing.plots import figure_png

_T = TypeVar("_T")
_Searches = Sequence[tuple[Condition, Sequence[FoundMap]]]
_COLUMNS = 4
_DPI = 110
_MOST_PIXELS = 16_000
_COLOURS = 10
_DASHES = ("-", "--", ":", "-.")


def pictures(results: Results, metrics: Sequence[str]) -> dict[str, bytes]:
    """The PNG files that these runs have something for."""
    figures = {}
    with matplotlib.rc_context({"text.parse_math": False}):
        if searched := searches(results):
            figures = {"curves.png": _curves(searched), "heatmaps.png": _heatmaps(searched)}
        if results and metrics:
            figures["metrics.png"] = _metrics(results, metrics)
        files = {}
        for name, figure in figures.items():
            dpi = min(_DPI, _MOST_PIXELS / figure.get_size_inches().max())
            files[name] = figure_png(figure, dpi)
    return files


def _by_corpus(entries: Iterable[tuple[Condition, _T]]) -> dict[str, list[tuple[Condition, _T]]]:
    groups: dict[str, list[tuple[Condition, _T]]] = {}
    for entry in entries:
        groups.setdefault(entry[0].corpus, []).append(entry)
    return groups


def _sheet(counts: Sequence[int], width: float, height: float) -> tuple[Figure, list[list[Axes]]]:
    """Panels in groups of these sizes. Each group starts a new row."""
    columns = max(-(-count // -(-count // _COLUMNS)) for count in counts)
    heights = [-(-count // columns) for count in counts]
    figure = Figure((width * columns + 1, height * sum(heights) + 0.4), layout="constrained")
    grid = figure.add_gridspec(sum(heights), columns)
    starts = [columns * sum(heights[:group]) for group in range(len(counts))]
    return figure, [
        [figure.add_subplot(grid[start + at]) for at in range(count)]
        for start, count in zip(starts, counts, strict=True)
    ]


def _wrapped(text: str, width: int = 38) -> str:
    return textwrap.fill(printable(text), width, max_lines=3, placeholder="…")


def _curves(searched: _Searches) -> Figure:
    groups = _by_corpus(searched)
    labels = list(dict.fromkeys(condition.label for condition, _ in searched))
    figure, (panels,) = _sheet([len(groups)], 5.2, 4 + 0.2 * len(labels))
    for panel, (corpus, own) in zip(panels, groups.items(), strict=True):
        for condition, maps in own:
            number, (steps, (mean, margin)) = labels.index(condition.label), curve(maps)
            colour, dashes = f"C{number % _COLOURS}", _DASHES[number // _COLOURS % len(_DASHES)]
            panel.plot(steps, mean, color=colour, linestyle=dashes, marker="o", markevery=[-1], markersize=4)
            if margin is not None:
                panel.fill_between(steps, mean - margin, mean + margin, color=colour, alpha=0.2, linewidth=0)
        names = [_wrapped(f"{condition.label} ({len(maps)} runs)", 70) for condition, maps in own]
        panel.legend(
            panel.lines, names, loc="upper left", bbox_to_anchor=(0, -0.16), frameon=False, fontsize=9
        )
        panel.set(xlabel="iteration", ylabel="usable bins", title=_wrapped(corpus), ylim=(0, None))
        panel.spines[["top", "right"]].set_visible(False)
        panel.set_axisbelow(True)
        panel.grid(color="#eeeeee")
    figure.suptitle("Usable bins: the mean of the runs, and its 95% interval")
    return figure


def _heatmaps(searched: _Searches) -> Figure:
    groups = _by_corpus(searched).values()
    figure, rows = _sheet(list(map(len, groups)), 3.5, 3.6)
    for panels, own in zip(rows, groups, strict=True):
        for panel, (condition, maps) in zip(panels, own, strict=True):
            across, *up = maps[0].axes[:2]
            grid = np.full((across.bins, up[0].bins if up else 1), np.nan)
            for place, share in shares(maps, 2).items():
                grid[place] = share
            extent = (across.low, across.high, *((up[0].low, up[0].high) if up else (0, 1)))
            image = panel.imshow(
                grid.T, vmin=0, vmax=1, origin="lower", extent=extent, aspect="auto", interpolation="nearest"
            )
            title = f"{_wrapped(condition.corpus)}, {len(maps)} runs\n{_wrapped(condition.label)}"
            panel.set_title(title, fontsize=10)
            panel.set(xlabel=across.name, ylabel=up[0].name if up else "")
            panel.yaxis.set_visible(bool(up))
    label = "share of runs with a usable level (white: none)"
    figure.colorbar(image, ax=figure.axes, label=label, format=PercentFormatter(1), aspect=40)
    return figure


def _metrics(results: Results, metrics: Sequence[str]) -> Figure:
    groups = _by_corpus(results)
    figure, rows = _sheet([len(metrics)] * len(groups), 3.4, 1.1 + 0.35 * max(map(len, groups.values())))
    for panels, (corpus, own) in zip(rows, groups.items(), strict=True):
        for panel, metric in zip(panels, metrics, strict=True):
            for place, (_, runs) in enumerate(own):
                if values := [run.values[metric] for run in runs if metric in run.values]:
                    mean, margin = estimate(values)
                    panel.errorbar(mean, place, xerr=margin, fmt="o", capsize=3, color=f"C{place % _COLOURS}")
            panel.set_yticks(range(len(own)), [_wrapped(condition.label, 30) for condition, _ in own])
            spec = panel.get_subplotspec()
            panel.tick_params(labelleft=bool(spec and spec.is_first_col()), labelsize=9)
            panel.set_title(_wrapped(f"{corpus}: {metric}"), fontsize=10)
            panel.set_ylim(len(own) - 0.5, -0.5)
            panel.xaxis.set_major_locator(MaxNLocator(4))
            panel.grid(color="#eeeeee")
    figure.suptitle("The mean of the runs, and its 95% interval")
    return figure
