"""A comparison as spreadsheets and expressive-range plots."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_files
from levelgraph.base.text import csv_text, printable
from levelgraph.drawing.plots import figure_png
from levelgraph.metrics.comparison import Comparison, MeasuredSet
from levelgraph.model.arrays import Floats

_BINS = 20
_COLUMNS = 4
_LONGEST_TITLE = 30
_CORPUS_INK = "#d9541e"


def write_comparison(found: Comparison, folder: PathLike) -> list[Path]:
    """Write `summary.csv`, `levels.csv` and a `range-X-Y.png` for each plot.

    Parameters
    ----------
    found : Comparison
        What `compare` found.
    folder : path

    Returns
    -------
    list of Path
        The files.

    Raises
    ------
    InputError
        If they cannot be written, or would replace one of the levels.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> from levelgraph import compare
    >>> [path.name for path in write_comparison(compare("meadows", {}, metrics=["size"], plots=[]), folder)]
    ['summary.csv', 'levels.csv']
    >>> scratch.cleanup()
    """
    summary = found.summary()
    levels = [
        (one.name, level.source, *map(row.get, found.metrics))
        for one in found.sets
        for level, row in zip(one.levels, one.values, strict=True)
    ]
    contents: dict[Path, str | bytes] = {
        Path(folder, "summary.csv"): csv_text([list(summary[0]), *(list(row.values()) for row in summary)]),
        Path(folder, "levels.csv"): csv_text([("name", "file", *found.metrics), *levels]),
        **{Path(folder, f"range-{x}-{y}.png"): _expressive_range(found, x, y) for x, y in found.plots},
    }
    sources = {Path(level.source).resolve() for one in found.sets for level in one.levels if level.source}
    for path in contents:
        if path.resolve() in sources:
            raise InputError("this is one of the levels", file=path, fix="Choose another folder to write to.")
    write_files(contents)
    return list(contents)


def _points(one: MeasuredSet, x: str, y: str) -> Floats:
    return np.array([(row[x], row[y]) for row in one.values if x in row and y in row]).reshape(-1, 2)


def _edges(values: Floats) -> Floats:
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    half_bin = ((high - low) or 1) / (_BINS - 1) / 2
    return np.linspace(low - half_bin, high + half_bin if high > low else low + 1 + half_bin, _BINS + 1)


def _expressive_range(found: Comparison, x: str, y: str) -> bytes:
    """A histogram for each set, all on one scale, with the corpus's levels as rings on each."""
    points = [_points(one, x, y) for one in found.sets]
    xs, ys = map(_edges, np.concatenate(points).T)
    shares = [np.histogram2d(own[:, 0], own[:, 1], bins=(xs, ys))[0].T / max(len(own), 1) for own in points]
    rows = -(-len(points) // _COLUMNS)
    columns = -(-len(points) // rows)
    figure = Figure((3.3 * columns + 1.2, 3.3 * rows + 0.5), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    colours = ListedColormap(colormaps["Blues"](np.linspace(0.1, 1, 256)))
    # A square root, or the few levels of a corpus would wash out the many of a generator.
    scale = PowerNorm(0.5, 0, max(share.max() for share in shares) or 1)
    for panel, one, share in zip(panels, found.sets, shares, strict=False):
        mesh = panel.pcolormesh(xs, ys, np.ma.masked_equal(share, 0), cmap=colours, norm=scale)
        rings = panel.scatter(*points[0].T, s=22, facecolors="none", edgecolors=_CORPUS_INK, linewidths=1)
        name = one.name if len(one.name) <= _LONGEST_TITLE else f"…{one.name[1 - _LONGEST_TITLE :]}"
        panel.set_title(f"{printable(name)}, n = {len(one.levels)}", fontsize=10, parse_math=False)
        panel.set(xlabel=x, ylabel=y, xlim=xs[[0, -1]], ylim=ys[[0, -1]])
        panel.xaxis.set_major_locator(MaxNLocator(4))
    for panel in panels[len(points) :]:
        panel.set_axis_off()
    figure.colorbar(mesh, ax=list(panels), label="share of the set's levels", format=PercentFormatter(1))
    figure.legend([rings], ["a level of the corpus"], loc="outside lower center", frameon=False)
    return figure_png(figure, 110)
