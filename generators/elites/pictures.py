"""Pictures of a map: its heat map, its curve, and examples from its corners."""

import itertools
from collections import Counter
from operator import itemgetter

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from generators.elites.result import Elite, Elites
from levelgraph.drawing.plots import figure_png
from levelgraph.drawing.tiles import render_tiles

_DPI = 120
_UNUSABLE = "#c9c9c9"
_INK = "#21708c"
_TEAMS = ("#d55e00", "#0072b2", "#f0e442", "#cc79a7", "#e69f00", "#009e73", "#33334d")
_LONG = 4
"""A level that is this many times as long as it is broad is drawn as a strip."""


def _plain(text: str) -> str:
    """Matplotlib takes what lies between dollar signs for a formula."""
    return text.replace("$", r"\$")


def heatmap(found: Elites) -> bytes:
    """Usable bins, coloured by fitness if that varies.

    Past two behaviours each pair gets a panel, whose colour is otherwise the usable bins behind a square.
    """
    count = len(found.axes)
    pairs = list(itertools.combinations(range(count), 2)) or [(0, 0)]
    columns, rows = min(len(pairs), 3), (len(pairs) + 2) // 3
    figure = Figure((5.6 * columns + 0.8, 5.6 * rows if count > 1 else 2.4), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    fitnesses = [elite.fitness for elite in found.elites if elite.usable]
    low, high = min(fitnesses, default=0), max(fitnesses, default=0)
    counting = count > 2 and low == high
    behind = {
        pair: Counter(itemgetter(*pair)(elite.bin) for elite in found.elites if elite.usable)
        for pair in pairs
    }
    if counting:
        low, high = 1, max(max(counts.values(), default=1) for counts in behind.values())
    colours = colormaps["viridis"].with_extremes(under=_UNUSABLE, bad="white")
    span = (low, high) if low < high else (low - 0.4, high + 0.6)
    unusable = span[0] - (span[1] - span[0])
    for panel, (x, y) in zip(panels, pairs, strict=True):
        across, up = found.axes[x], found.axes[y]
        best = np.full((up.bins if count > 1 else 1, across.bins), np.nan)
        for elite in found.elites:
            at = elite.bin[y] if count > 1 else 0, elite.bin[x]
            value = behind[x, y][elite.bin[x], elite.bin[y]] if counting else elite.fitness
            best[at] = np.fmax(best[at], value if elite.usable else unusable)
        xs, ys = (
            np.linspace(across.low, across.high, across.bins + 1),
            np.linspace(up.low, up.high, len(best) + 1),
        )
        lines = 0.5 if across.bins <= 60 else 0
        mesh = panel.pcolormesh(
            xs, ys, best, cmap=colours, vmin=span[0], vmax=span[1], ec="#eeeeee", lw=lines
        )
        panel.set_xlabel(_plain(across.name))
        if count > 1:
            panel.set_ylabel(_plain(up.name))
        else:
            panel.set_yticks([])
    if low < high:
        ticks = MaxNLocator(integer=counting)
        figure.colorbar(mesh, ax=panels, label="usable bins" if counting else "fitness", ticks=ticks)
    others = f"; {found.filled - found.usable} more (grey) are filled" if found.filled > found.usable else ""
    figure.suptitle(f"{found.algorithm}: {found.usable} of {found.bins} bins are usable{others}")
    return figure_png(figure, _DPI)


def agent_map(found: Elites) -> bytes:
    """Which agents of a blend finished a segment in each bin of the first two behaviours."""
    across, up = found.axes[0], found.axes[1] if len(found.axes) > 1 else None
    finishers: dict[tuple[int, ...], set[str]] = {}
    for elite in found.elites:
        finishers.setdefault((elite.bin[1] if up else 0, elite.bin[0]), set()).update(elite.agents)
    teams = {at: tuple(filter(names.__contains__, found.agents)) for at, names in finishers.items()}
    counts = Counter(teams.values())
    order = sorted(filter(None, counts), key=lambda team: (len(team), list(map(found.agents.index, team))))
    palette = _TEAMS if len(order) <= len(_TEAMS) else colormaps["turbo"](np.linspace(0, 1, len(order)))
    colours = {team: to_rgb(colour) for team, colour in [*zip(order, palette, strict=False), ((), _UNUSABLE)]}
    image = np.ones((up.bins if up else 1, across.bins, 3))
    for at, team in teams.items():
        image[at] = colours[team]
    figure = Figure((9.6, 5.6 if up else 2.8), layout="constrained")
    panel = figure.subplots()
    extent = (across.low, across.high, *((up.low, up.high) if up else (0, 1)))
    panel.imshow(image, origin="lower", extent=extent, aspect="auto", interpolation="nearest")
    panel.set(xlabel=_plain(across.name), title="The agents who finished a segment in each bin")
    if up:
        panel.set_ylabel(_plain(up.name))
    else:
        panel.set_yticks([])
    labels = {team: f"{' + '.join(team) or 'none'} ({counts[team]:,})" for team in colours if counts[team]}
    patches = [Patch(color=colours[team], label=_plain(text)) for team, text in labels.items()]
    figure.legend(handles=patches, loc="outside right upper", frameon=False)
    return figure_png(figure, _DPI)


def curve(found: Elites) -> bytes:
    figure = Figure((6.4, 4), layout="constrained")
    panel = figure.subplots()
    changes = np.unique([0, *found.found_at, found.iterations])
    panel.step(changes, found.curve[changes], where="post", color=_INK, marker="o", markevery=[-1])
    panel.set(xlabel="iteration", ylabel="usable bins", title=found.algorithm, ylim=(0, None))
    panel.yaxis.set_major_locator(MaxNLocator(integer=True))
    panel.spines[["top", "right"]].set_visible(False)
    panel.grid(color="#eeeeee")
    return figure_png(figure, _DPI)


def corners(found: Elites) -> bytes:
    """The usable levels nearest the corners and the middle of those found, in the first two behaviours."""
    shown = [elite for elite in found.elites if elite.usable] or list(found.elites)
    places = np.array([elite.bin[:2] for elite in shown])
    places = (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), 1)
    flat = len(found.axes) == 1
    spots = [(0, 0), (1, 0), (2, 0)] if flat else [(0, 0), (2, 0), (1, 1), (0, 2), (2, 2)]
    distances = (np.linalg.norm(places - np.array(spot)[: places.shape[1]] / 2, axis=1) for spot in spots)
    examples, game = [shown[each.argmin()] for each in distances], found.game
    if any(game.length_of(elite.level) >= _LONG * game.breadth_of(elite.level) for elite in examples):
        return _strips(list(dict.fromkeys(examples)), found)
    level, rows = shown[0].level, 1 if flat else 3
    width = min(3.6, 3.0 * level.width / level.height)
    figure = Figure(
        (3 * max(width, 2.8), rows * (width * level.height / level.width + 0.5)), layout="constrained"
    )
    grid = figure.add_gridspec(rows, 3)
    for (x, y), elite in zip(spots, examples, strict=True):
        _example(figure.add_subplot(grid[rows - 1 - y, x]), elite, found)
    return figure_png(figure, _DPI)


def _strips(examples: list[Elite], found: Elites) -> bytes:
    """Long levels beside each other, all at one scale."""
    game, count = found.game, len(examples)
    length = max(game.length_of(elite.level) for elite in examples)
    across = min(20 / length, 0.12) * game.breadth_of(examples[0].level)
    along = across / game.breadth_of(examples[0].level) * length
    size = (count * max(across, 1.8), along + 1) if game.vertical else (along, count * (across + 0.4))
    figure = Figure(size, layout="constrained")
    panels = figure.subplots(*((1, count) if game.vertical else (count, 1)), squeeze=False).ravel()
    for panel, elite in zip(panels, examples, strict=True):
        _example(panel, elite, found, "\n" if game.vertical else ", ")
        ends = np.array(panel.get_ylim() if game.vertical else panel.get_xlim())
        ends[1] = ends[0] + (ends[1] - ends[0]) * length / game.length_of(elite.level)
        (panel.set_ylim if game.vertical else panel.set_xlim)(*ends)
    return figure_png(figure, _DPI)


def _example(panel: Axes, elite: Elite, found: Elites, separator: str = ", ") -> None:
    panel.imshow(render_tiles(elite.level.rows, found.game))
    values = separator.join(
        f"{_plain(axis.name)} {round(value, 3):g}"
        for axis, value in zip(found.axes, elite.behaviours, strict=True)
    )
    panel.set_title(values if elite.usable else f"{values}\n(not usable)", fontsize=9, wrap=True, loc="left")
    panel.set_axis_off()
