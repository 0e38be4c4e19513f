"""The grid of bins that holds a search's elites."""

import math
from collections.abc import Collection

import numpy as np

from generators.elites.axes import Axis
from generators.elites.emitter import Genomes, Population
from levelgraph.model.arrays import Floats, Ints

# A value on a border belongs to the upper bin, though rounding may leave it just below. pyribs adds the same.
_NUDGE = 1e-6


def cells_of(axes: Collection[Axis], behaviours: Floats) -> Ints:
    """The cell of each row of behaviours."""
    cells = np.zeros(len(behaviours), np.int64)
    for axis, values in zip(axes, behaviours.T, strict=True):
        places = (axis.bins * (values - axis.low) + _NUDGE) / (axis.high - axis.low)
        cells = cells * axis.bins + np.fmin(np.fmax(places, 0), axis.bins - 1).astype(np.int64)
    return cells


class Archive:
    """At most one elite in each bin. A *cell* is a bin's number, with the last axis counting fastest.

    pyribs has such archives, but takes longer to import than a whole search takes to run.
    """

    def __init__(self, axes: Collection[Axis], sample: Genomes) -> None:
        self.shape = tuple(axis.bins for axis in axes)
        size = math.prod(self.shape)
        self.ranks = np.full(size, -np.inf)
        """The number that a rival must beat, in each cell."""
        self.fitnesses = np.empty(size)
        self._genomes = np.empty((size, *sample.shape[1:]), sample.dtype)
        self._behaviours = np.empty((size, len(axes)))
        self._scores = np.empty(size)
        self._filled = np.zeros(size, np.bool_)
        self._population: Population | None = None

    def put(self, cells: Ints, elites: Population, ranks: Floats, fitnesses: Floats) -> None:
        """Replace what these cells hold."""
        self._genomes[cells], self._behaviours[cells] = elites.genomes, elites.behaviours
        self._scores[cells], self.ranks[cells], self.fitnesses[cells] = elites.scores, ranks, fitnesses
        self._filled[cells] = True
        self._population = None

    @property
    def cells(self) -> Ints:
        """Those that hold an elite, in order."""
        return np.flatnonzero(self._filled)

    @property
    def elites(self) -> Population:
        """In the order of their cells."""
        if self._population is None:
            cells = self.cells
            columns = self._genomes, self._behaviours, self._scores
            self._population = Population(*(column.take(cells, axis=0) for column in columns))
        return self._population
