"""`vae-cma-mae`: CMA-MAE (Fontaine and Nikolaidis, 2023) in the latent space, on pyribs' CMA-ES."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from generators.elites.axes import Axis
from generators.elites.emitter import Genomes, Population
from generators.elites.latent import FARTHEST, LatentOperators
from generators.neural.vae.model import VaeModel
from generators.neural.vae.shape import LATENT
from levelgraph.model.arrays import Floats, Ints

if TYPE_CHECKING:
    from ribs.emitters.opt import CMAEvolutionStrategy

LEARNING_RATE = 0.01
FIRST_THRESHOLD = -10.0
"""Far below any score, so that a bin that is seldom reached counts for more than a better score."""
_STRATEGIES = 8
_BROOD = 32
_FIRST_STEP = 0.5
_WIDEST_STEP = 100.0
"""Far from the origin only directions matter, so a strategy can widen for ever and gain nothing."""

_STATE = ("current_eval", "sigma", "mean", "pc", "ps")
_COVARIANCE = ("cov", "eigenbasis", "eigenvalues", "condition_number", "invsqrt", "updated_eval")


def anneal(thresholds: Floats, cells: Ints, scores: Floats) -> Floats:
    """Raise the bins' thresholds towards the scores that beat them, and say by how much each one did.

    It is the rule of pyribs' archives, whose own batched form compiles for seconds in every process.
    """
    gains: Floats = scores - thresholds[cells]
    raised, places, counts = np.unique(cells[gains > 0], return_inverse=True, return_counts=True)
    thresholds[raised] += (1 - (1 - LEARNING_RATE) ** counts) * np.bincount(places, gains[gains > 0]) / counts
    return gains


class CmaMae(LatentOperators):
    """Evolution strategies that follow the children who beat their bins' thresholds by the most."""

    listens = True
    batch_size = _STRATEGIES * _BROOD

    def __init__(self, model: VaeModel, axes: Sequence[Axis]) -> None:
        super().__init__(model)
        self._axes = axes
        self._thresholds = np.full(np.prod([axis.bins for axis in axes]), FIRST_THRESHOLD)
        self._strategies: list[CMAEvolutionStrategy | None] = [None] * _STRATEGIES
        self._noise = np.random.default_rng(0)

    def _strategy(self, start: Floats) -> "CMAEvolutionStrategy":
        from ribs.emitters.opt import CMAEvolutionStrategy

        strategy = CMAEvolutionStrategy(_FIRST_STEP, LATENT, _BROOD, seed=self._noise)  # type: ignore[arg-type]
        strategy.reset(start)
        return strategy

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        starts = elites.draw(_STRATEGIES, rng)
        self._noise.bit_generator.state = rng.bit_generator.state
        running = [one or self._strategy(start) for one, start in zip(self._strategies, starts, strict=True)]
        self._strategies = list(running)
        return np.concatenate([strategy.ask() for strategy in running])[:count].clip(-FARTHEST, FARTHEST)

    def tell(self, children: Population) -> None:
        gains = anneal(self._thresholds, self._cells(children.behaviours), children.scores)
        if len(gains) != self.batch_size:  # The first population, or the last few children.
            return
        for number, (strategy, own) in enumerate(
            zip(self._strategies, gains.reshape(-1, _BROOD), strict=True)
        ):
            assert strategy is not None
            order = np.argsort(-own, kind="stable")
            strategy.tell(order, own[order], _BROOD // 2)
            if strategy.check_stop(own[order]) or strategy.sigma > _WIDEST_STEP:  # type: ignore[operator]
                self._strategies[number] = None

    def _cells(self, behaviours: Floats) -> Ints:
        low, high, bins = np.array([(axis.low, axis.high, axis.bins) for axis in self._axes]).T
        places = ((behaviours - low) / (high - low) * bins).clip(0, bins - 1).astype(np.int64)
        return np.asarray(np.ravel_multi_index(tuple(places.T), [axis.bins for axis in self._axes]))

    def memory(self) -> Any:
        def plain(owner: object, names: Sequence[str]) -> dict[str, Any]:
            return {name: np.asarray(getattr(owner, name)).tolist() for name in names}

        states = [one and plain(one, _STATE) | plain(one.cov, _COVARIANCE) for one in self._strategies]
        return {"thresholds": self._thresholds.tolist(), "strategies": states}

    def recall(self, memory: Any) -> None:
        self._thresholds = _shaped_as(self._thresholds, memory["thresholds"])
        for number, state in zip(range(_STRATEGIES), memory["strategies"], strict=True):
            if state is not None:
                strategy = self._strategies[number] = self._strategy(np.zeros(LATENT))
                for owner, names in ((strategy, _STATE), (strategy.cov, _COVARIANCE)):
                    for name in names:
                        setattr(owner, name, _shaped_as(getattr(owner, name), state[name]))


def _shaped_as(example: Any, value: Any) -> Any:
    array = np.array(value, np.float64)
    if array.shape != np.shape(example) or not np.isfinite(array).all():
        raise ValueError("the state of CMA-MAE does not fit")
    return array if array.ndim else array.item()
