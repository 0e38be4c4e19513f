"""`guided`: a local search of the prior graph for paths that land in empty bins."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from generators.elites import kernels
from generators.elites.axes import Axis
from generators.elites.emitter import USABLE, Genomes, Population
from generators.elites.segments import Walks
from levelgraph.metrics.style import Style
from levelgraph.model.arrays import Floats


class Guided(Walks):
    """Every empty bin beside a usable one has a *scout*: the nearest usable path so far, which is rerouted.

    An archive forgets a child that comes closer to an empty bin without leaving its own. Scouts keep
    such steps, and so climb to bins that no single change reaches.
    """

    listens = True

    def __init__(self, style: Style, length: int, axes: Sequence[Axis]) -> None:
        super().__init__(style, length)
        # Empty bins are reached by rare transitions, so detours take all with equal chance.
        self.unweighted = self.graph._replace(counts_before=np.arange(len(self.graph.counts_before)))
        self.lows = np.array([axis.low for axis in axes])
        self.widths = np.array([(axis.high - axis.low) / axis.bins for axis in axes])
        self.shape = tuple(axis.bins for axis in axes)
        self.scouts: Genomes = np.empty((0, length), np.int32)
        self.places = np.empty((0, len(axes)))

    def _place(self, behaviours: Floats) -> Floats:
        """Where behaviours lie on the map, in bins."""
        places: Floats = np.clip(
            (behaviours - self.lows) / self.widths + 1e-6, 0, np.subtract(self.shape, 1e-6)
        )
        return places

    def tell(self, children: Population) -> None:
        usable = children.scores >= USABLE
        self.scouts = np.concatenate((children.genomes[usable], self.scouts))
        self.places = np.concatenate((self._place(children.behaviours[usable]), self.places))

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        scouts = self._choose_scouts(elites, rng)
        heads = scouts[rng.integers(len(scouts), size=count)]
        # A third each: the scout's own rest, another scout's, any elite's.
        others = scouts[rng.integers(len(scouts), size=count)]
        tails = np.stack((heads, others, elites.draw(count, rng)))[np.arange(count) % 3, np.arange(count)]
        swapped = rng.random((count, 1)) < 0.5
        heads, tails = np.where(swapped, tails, heads), np.where(swapped, heads, tails)
        return kernels.reroute(self.unweighted, self.searches, heads, tails, self._plans(count, rng), rng)

    def _choose_scouts(self, elites: Population, rng: np.random.Generator) -> Genomes:
        """The scout of each empty bin on the frontier. Other paths are forgotten."""
        usable = elites.scores >= USABLE
        reached = self._place(elites.behaviours[usable])
        filled = np.zeros(self.shape, np.bool_)
        filled[tuple(reached.astype(np.int64).T)] = True
        targets = np.argwhere(ndimage.maximum_filter(filled, 3) & ~filled) + 0.5
        if not len(targets):
            self.scouts, self.places = self.scouts[:0], self.places[:0]
            return elites.genomes
        paths = np.concatenate((self.scouts, elites.genomes[usable]))
        places = np.concatenate((self.places, reached))
        # Ties fall at random, so that a scout drifts across a plateau.
        nearest = KDTree(places + rng.normal(0, 1e-3, places.shape)).query(targets)[1]
        kept = np.unique(nearest)
        self.scouts, self.places = paths[kept], places[kept]
        scouts: Genomes = paths[nearest]
        return scouts

    def _plans(self, count: int, rng: np.random.Generator) -> Genomes:
        """Plans for `reroute`. Small changes are common, and any size is possible."""
        order = self.style.n - 1
        start, steps, skipped = rng.geometric(1 / 3, (3, count)) - 1
        start = np.minimum(start * (rng.random(count) < 0.5), self.length - order)
        stop = rng.integers(start + order, self.length + 1)
        anywhere = rng.integers(self.length - order + 1, size=count)
        resume = np.where(rng.random(count) < 0.5, np.minimum(stop + skipped, self.length - order), anywhere)
        return np.stack((start, stop, steps, resume), axis=1).astype(np.int32)

    def memory(self) -> Any:
        return {"scouts": self.to_json(self.scouts), "places": self.places.tolist()}

    def recall(self, memory: Any) -> None:
        self.scouts = self.from_json(memory["scouts"])
        self.places = np.array(memory["places"], np.float64).reshape(len(self.scouts), len(self.shape))
