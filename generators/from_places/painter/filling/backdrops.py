"""Fitting a backdrop to a new map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from levelgraph.model.arrays import Bytes, Ints32
from levelgraph.model.maps import Layer
from levelgraph.model.places import SOLID

_NEARLY_ALL = 0.95


def stretched(layer: Layer, width: int, height: int, rng: np.random.Generator) -> Layer:
    """Rows and columns are repeated or skipped where that does not show."""
    cells = layer.cells[_lines(layer.cells, height, rng)]
    return replace(layer, cells=cells[:, _lines(cells.T, width, rng)])


def _lines(cells: Ints32, count: int, rng: np.random.Generator) -> list[int]:
    """The rows to show, from the first to the last, with as few unlike neighbours as can be."""
    size = len(cells)
    if count == size:
        return list(range(size))
    sample = cells[:, :: 1 + cells.shape[1] // 64]
    unlike = np.array([np.count_nonzero(sample != row, 1) for row in sample], float)
    # Row j may follow row i as well as it is like the row that did follow, or i like the row before j.
    costs = np.full((size, size), float(sample.shape[1]))
    costs[:-1] = unlike[1:]
    costs[:, 1:] = np.minimum(costs[:, 1:], unlike[:, :-1])
    costs += (1 - np.eye(size, k=1)) * rng.uniform(0.1, 0.2, costs.shape)
    totals, earlier = np.where(np.arange(size) == 0, 0.0, sample.shape[1]), []
    for _ in range(count - 1):
        through = totals[:, None] + costs
        earlier.append(through.argmin(0))
        totals = through.min(0)
    lines = [int(np.where(np.arange(size) == size - 1, totals, totals + sample.shape[1]).argmin())]
    for step in reversed(earlier):
        lines.append(int(step[lines[-1]]))
    return lines[::-1]


def is_wallpaper(layer: Layer, terrain: Bytes) -> bool:
    """Whether a backdrop lies behind all open ground, and was left out where rock hides it."""
    is_open = terrain < SOLID
    return bool(is_open.any() and (layer.cells > 0)[is_open].mean() >= _NEARLY_ALL > (layer.cells > 0).mean())


class Wallpaper:
    """A backdrop that has no horizon, so that it can be moved and carried on in any direction."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._tiles = tuple(dict.fromkeys(tile for layer in layers for tile in layer.tiles))
        self._numbers = {tile: number for number, tile in enumerate(self._tiles)}
        grids, count = list(map(self._cells, layers)), len(self._tiles)
        self._sequels = np.zeros((4, count), np.int32)
        """For each quarter turn of a grid, the tile that most often comes to the right of each tile, or 0."""
        for turn in range(4):
            turned = [np.rot90(grid, turn).astype(np.int64) for grid in grids]
            codes = np.concatenate([(grid[:, :-1] * count + grid[:, 1:]).ravel() for grid in turned])
            codes, uses = np.unique(codes[(codes >= count) & (codes % count > 0)], return_counts=True)
            firsts, seconds = np.divmod(codes[np.argsort(uses, kind="stable")], count)
            self._sequels[turn, firsts] = seconds

    def _cells(self, layer: Layer) -> Ints32:
        return np.array([self._numbers[tile] for tile in layer.tiles], np.int32)[layer.cells]

    def hung(self, layer: Layer, down: int, across: int, terrain: Bytes) -> Layer:
        """One of the layers, moved so far, and carried on behind all of this terrain's open ground."""
        (height, width), own = terrain.shape, self._cells(layer)
        margin = max(height, width) + max(abs(down), abs(across))
        moved = np.pad(own, margin)[
            margin - down : margin - down + height, margin - across : margin - across + width
        ]
        grid = moved.copy()
        for turn in (0, 2, 1, 3) * 2:
            turned = np.rot90(grid, turn)
            for x in range(1, turned.shape[1]):
                turned[:, x] = np.where(turned[:, x], turned[:, x], self._sequels[turn][turned[:, x - 1]])
        # Where the corpus never shows how the picture goes on, it starts again.
        filled = own[np.ix_(*(np.flatnonzero((own > 0).mean(axis) > 0.5) for axis in (1, 0)))]
        if filled.size:
            again = np.pad(filled, ((0, height), (0, width)), "wrap")[:height, :width]
            grid = np.where((grid == 0) & (terrain < SOLID), np.where(again, again, filled.max()), grid)
        ys, xs = (terrain < SOLID).nonzero()
        needed = np.s_[
            ys.min(initial=height) : ys.max(initial=0) + 1, xs.min(initial=width) : xs.max(initial=0) + 1
        ]
        moved[needed] = grid[needed]
        return Layer("", "tiles", self._tiles, moved)
