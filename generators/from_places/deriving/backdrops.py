"""Fitting a backdrop to another size, by repeating or skipping rows and columns where that does not show."""

from dataclasses import replace

import numpy as np

from levelgraph.model.arrays import Ints
from levelgraph.model.maps import Layer


def stretched(layer: Layer, width: int, height: int, rng: np.random.Generator) -> Layer:
    cells = layer.cells[_lines(layer.cells, height, rng)]
    return replace(layer, cells=cells[:, _lines(cells.T, width, rng)])


def _lines(cells: Ints, count: int, rng: np.random.Generator) -> list[int]:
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
