"""Pictures of a map: its heat map, its curve, and examples from its corners."""

import io
import itertools

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from generators.elites.result import Elite, Elites
from levelgraph.drawing.tiles import render_tiles

_UNUSABLE = "#c9c9c9"
_INK = "#21708c"


def heatmap(found: Elites) -> bytes:
    """Usable bins, coloured by fitness if that varies. Past two behaviours, each pair gets a panel."""
    count = len(found.axes)
    pairs = list(itertools.combinations(range(count), 2)) or [(0, 0)]
    columns, rows = min(len(pairs), 3), (len(pairs) + 2) // 3
    figure = Figure((5.6 * columns + 0.8, 5.6 * rows if count > 1 else 2.4), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    fitnesses = [elite.fitness for elite in found.elites if elite.usable]
    low, high = min(fitnesses, default=0), max(fitnesses, default=0)
    colours = colormaps["viridis"].with_extremes(under=_UNUSABLE, bad="white")
    span = (low, high) if low < high else (low - 0.4, high + 0.6)
    unusable = span[0] - (span[1] - span[0])
    for panel, (x, y) in zip(panels, pairs, strict=True):
        across, up = found.axes[x], found.axes[y]
        best = np.full((up.bins if count > 1 else 1, across.bins), np.nan)
        for elite in found.elites:
            at = elite.bin[y] if count > 1 else 0, elite.bin[x]
            best[at] = np.fmax(best[at], elite.fitness if elite.usable else unusable)
        xs, ys = (
            np.linspace(across.low, across.high, across.bins + 1),
            np.linspace(up.low, up.high, len(best) + 1),
        )
        lines = 0.5 if across.bins <= 60 else 0
        mesh = panel.pcolormesh(
            xs, ys, best, cmap=colours, vmin=span[0], vmax=span[1], ec="#eeeeee", lw=lines
        )
        panel.set_xlabel(across.name)
        if count > 1:
            panel.set_ylabel(up.name)
        else:
            panel.set_yticks([])
    if low < high:
        figure.colorbar(mesh, ax=panels, label="fitness")
    others = f"; {found.filled - found.usable} more (grey) are filled" if found.filled > found.usable else ""
    figure.suptitle(f"{found.algorithm}: {found.usable} of {found.bins} bins are usable{others}")
    return _png(figure)


def curve(found: Elites) -> bytes:
    figure = Figure((6.4, 4), layout="constrained")
    panel = figure.subplots()
    changes = np.unique([0, *found.found_at, found.iterations])
    panel.step(changes, found.curve[changes], where="post", color=_INK, marker="o", markevery=[-1])
    panel.set(xlabel="iteration", ylabel="usable bins", title=found.algorithm, ylim=(0, None))
    panel.yaxis.set_major_locator(MaxNLocator(integer=True))
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(color="#eeeeee")
    return _png(figure)


def corners(found: Elites) -> bytes:
    """The usable levels nearest the corners and the middle of those found, in the first two behaviours."""
    shown = [elite for elite in found.elites if elite.usable] or list(found.elites)
    places = np.array([elite.bin[:2] for elite in shown])
    places = (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), 1)
    flat = len(found.axes) == 1
    spots = [(0, 0), (1, 0), (2, 0)] if flat else [(0, 0), (2, 0), (1, 1), (0, 2), (2, 2)]
    level, rows = shown[0].level, 1 if flat else 3
    width = min(3.6, 3.0 * level.width / level.height)
    figure = Figure(
        (3 * max(width, 2.8), rows * (width * level.height / level.width + 0.5)), layout="constrained"
    )
    grid = figure.add_gridspec(rows, 3)
    for x, y in spots:
        distances = np.linalg.norm(places - np.array([x, y])[: places.shape[1]] / 2, axis=1)
        _example(figure.add_subplot(grid[rows - 1 - y, x]), shown[distances.argmin()], found)
    return _png(figure)


def _example(panel: Axes, elite: Elite, found: Elites) -> None:
    panel.imshow(render_tiles(elite.level.rows, found.game))
    values = ", ".join(
        f"{axis.name} {value:.2f}" for axis, value in zip(found.axes, elite.behaviours, strict=True)
    )
    panel.set_title(values if elite.usable else f"{values}\n(not usable)", fontsize=9, wrap=True)
    panel.set_axis_off()


def _png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=120, metadata={"Software": None})
    return buffer.getvalue()
