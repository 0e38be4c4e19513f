"""What one layout is made for."""

from dataclasses import dataclass

import numpy as np

from generators.from_places.plans.sources import Source
from levelgraph.model.arrays import Floats
from levelgraph.model.roles import Player


@dataclass(frozen=True, eq=False)
class Setting:
    home: Source
    """The input that gives the map its walls, its backdrop and its art."""
    size: tuple[int, int]
    player: Player
    costs: Floats
    """For each piece, whatever speaks against it here, in nats. Infinity bans it."""
    allowance: float
    """The share of its outline that a map may have from one input at no cost."""
    amounts: Floats
    """What the map should have, as in `amounts_of`."""
    daring: float = 1
    """How many times as dear copying is, after maps that came out as copies."""

    @property
    def growth(self) -> float:
        return float(self.size[0] * self.size[1] / self.home.terrain.size)

    @property
    def slack(self) -> float:
        """What is added to two lengths before they are compared, so that short ones do not swing."""
        return 2 + 0.1 * int(min(max(self.home.terrain.shape), max(self.size)))

    def carried(self, at: float, axis: int, source: Source) -> int:
        """A place in an input, as one in the new map. Near an edge it keeps its distance from that."""
        old, new = source.terrain.shape[1 - axis] - 1, self.size[axis] - 1
        near = min(old, new) / 4
        return round(float(np.interp(at, (0, near, old - near, old), (0, near, new - near, new))))
