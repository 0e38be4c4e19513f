"""One CMA-ES strategy, from the `cmaes` library, with a state that JSON can hold."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from cmaes import CMA  # type: ignore[import-untyped]

from levelgraph.model.arrays import Floats

_STATE = {"generation": "_g", "sigma": "_sigma", "mean": "_mean", "pc": "_pc", "ps": "_p_sigma", "cov": "_C"}
"""Each stored name, and the library's attribute. The library itself saves only by pickling."""
_FLATTEST = 1e7
"""Past this ratio of its longest axis to its shortest, rounding spoils a distribution."""
_LARGEST = 1e30
"""The library refuses numbers that are not far above this."""


class Strategy(CMA):  # type: ignore[misc]
    """It draws a whole generation at once, from the caller's random numbers."""

    _g: int
    _pc: Floats

    @property
    def step(self) -> float:
        return float(self._sigma)

    def is_degenerate(self) -> bool:
        _, lengths = self._eigen_decomposition()
        return bool(lengths.max() > _FLATTEST * lengths.min())

    def draw(self, rng: np.random.Generator) -> Floats:
        axes, lengths = self._eigen_decomposition()
        noise = rng.standard_normal((self.population_size, self.dim))
        children: Floats = self._mean + self._sigma * (noise * lengths) @ axes.T
        return children

    def follow(self, children: Floats, gains: Floats) -> None:
        """Move towards the children with the highest gains."""
        self.tell(list(zip(children, (-gains).tolist(), strict=True)))

    def state(self) -> dict[str, Any]:
        return {name: np.asarray(getattr(self, own)).tolist() for name, own in _STATE.items()}

    def restore(self, state: Mapping[str, Any]) -> None:
        """Take up a `state`. Raises `ValueError`, `LookupError` or `TypeError` if it is damaged."""
        # Searches that ran on pyribs counted children, and did not divide the path `pc` by the step.
        from_pyribs = "current_eval" in state
        if from_pyribs:
            state = {**state, "generation": state["current_eval"] // self.population_size}
        for name, own in _STATE.items():
            value = np.array(state[name], np.float64)
            if value.shape != np.shape(getattr(self, own)) or not (np.abs(value) < _LARGEST).all():
                raise ValueError("the state of CMA-MAE does not fit")
            setattr(self, own, value if value.ndim else value.item())
        if self._sigma <= 0 or self._g < 0:
            raise ValueError("the state of CMA-MAE does not fit")
        self._g = int(self._g)
        if from_pyribs:
            self._pc /= self._sigma
