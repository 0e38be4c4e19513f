"""`vae-cma-mae`: CMA-MAE (Fontaine and Nikolaidis, 2023) in the latent space."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from generators.elites.archive import cells_of
from generators.elites.axes import Axis
from generators.elites.emitter import Genomes, Population
from generators.elites.latent import FARTHEST, LatentOperators
from generators.neural.vae.model import VaeModel
from generators.neural.vae.shape import LATENT
from levelgraph.model.arrays import Floats, Ints

if TYPE_CHECKING:
    from generators.elites.evolution_strategy import Strategy

LEARNING_RATE = 0.01
FIRST_THRESHOLD = -10.0
"""Far below any score, so that a bin that is seldom reached counts for more than a better score."""
_STRATEGIES = 8
_BROOD = 32
_FIRST_STEP = 0.5
_WIDEST_STEP = 100.0
"""Far from the origin only directions matter, so a strategy can widen for ever and gain nothing."""
_LEAST_DIFFERENCE = 1e-12
"""Children whose gains differ by less give their strategy no direction."""


def anneal(thresholds: Floats, cells: Ints, scores: Floats) -> Floats:
    """Raise the bins' thresholds towards the scores that beat them, and say by how much each one did."""
    gains: Floats = scores - thresholds[cells]
    raised, places, counts = np.unique(cells[gains > 0], return_inverse=True, return_counts=True)
    thresholds[raised] += (1 - (1 - LEARNING_RATE) ** counts) * np.bincount(places, gains[gains > 0]) / counts
    return gains


class CmaMae(LatentOperators):
    """Evolution strategies that follow the children who beat their bins' thresholds by the most.

    A strategy that has stalled or grown too wide starts again from a random elite. Unlike in Fontaine and
    Nikolaidis, the worse half of its children also narrow its covariance (active CMA-ES).
    """

    listens = True
    batch_size = _STRATEGIES * _BROOD

    def __init__(self, model: VaeModel, axes: Sequence[Axis]) -> None:
        super().__init__(model)
        self._axes = axes
        self._thresholds = np.full(np.prod([axis.bins for axis in axes]), FIRST_THRESHOLD)
        self._strategies: list[Strategy | None] = [None] * _STRATEGIES

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        running = [
            one if one and not one.is_degenerate() else _strategy(start)
            for one, start in zip(self._strategies, elites.draw(_STRATEGIES, rng), strict=True)
        ]
        self._strategies = list(running)
        return np.concatenate([strategy.draw(rng) for strategy in running])[:count].clip(-FARTHEST, FARTHEST)

    def tell(self, children: Population) -> None:
        gains = anneal(self._thresholds, cells_of(self._axes, children.behaviours), children.scores)
        if len(gains) != self.batch_size:  # The first population, or the last few children.
            return
        for number, strategy in enumerate(self._strategies):
            assert strategy is not None
            own = slice(number * _BROOD, (number + 1) * _BROOD)
            strategy.follow(children.genomes[own], gains[own])
            if np.ptp(gains[own]) < _LEAST_DIFFERENCE or strategy.step > _WIDEST_STEP:
                self._strategies[number] = None

    def memory(self) -> Any:
        states = [strategy and strategy.state() for strategy in self._strategies]
        return {"thresholds": self._thresholds.tolist(), "strategies": states}

    def recall(self, memory: Any) -> None:
        thresholds = np.array(memory["thresholds"], np.float64)
        if thresholds.shape != self._thresholds.shape or not np.isfinite(thresholds).all():
            raise ValueError("the thresholds of CMA-MAE do not fit")
        self._thresholds = thresholds
        for number, state in zip(range(_STRATEGIES), memory["strategies"], strict=True):
            if state is not None:
                strategy = self._strategies[number] = _strategy(np.zeros(LATENT))
                strategy.restore(state)


def _strategy(start: Floats) -> "Strategy":
    from generators.elites.evolution_strategy import Strategy  # `cmaes` imports scipy.stats, which is slow.

    return Strategy(start, _FIRST_STEP, population_size=_BROOD)
