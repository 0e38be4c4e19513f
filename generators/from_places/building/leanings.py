"""How a batch steers its derivations: away from the pieces that it has used, and towards what is required."""

import numpy as np

from generators.from_places.building.materials import Materials
from generators.from_places.painter.filling.composing import Draw
from generators.from_places.plans.branches import OUTLINE, summed_by_branch
from generators.from_places.plans.layout import Layout
from generators.from_places.plans.sources import Source
from generators.from_places.wishes import ROUTE, Wish, Wishes
from levelgraph.model.arrays import Floats

_USED = 1.5
"""What a piece costs for having been in the batch's maps, times the logarithm of how often."""
_STEP, _STEEPEST = 0.7, 6.0
"""How much further the derivations lean after each map that missed a clause, and at most."""


class Leanings:
    def __init__(self, materials: Materials) -> None:
        self._materials, self._stock = materials, materials.stock
        self._uses = np.zeros(len(self._stock.pieces))
        outlines = self._stock.amounts[:, OUTLINE]
        self._prominence = np.sqrt(outlines / max(1, outlines.mean()))
        """A small piece is hardly known again."""
        self._slopes: dict[str, float] = {}
        self._amounts: dict[str, tuple[Floats, Floats]] = {}

    def used(self, layout: Layout) -> None:
        for room in layout.rooms.values():
            self._uses[self._stock.originals[self._stock.number_of(room.placed.piece)]] += 1

    def missed(self, draw: Draw, wishes: Wishes) -> None:
        if not (draw.place and draw.outcome and draw.map):
            return
        for wish in wishes:
            value = wishes.value(wish, draw.level, draw.map, draw.place, draw.outcome.route)
            slope = self._slopes.get(wish.name, 0) + _STEP * ((value < wish.low) - (value > wish.high))
            self._slopes[wish.name] = float(np.clip(slope, -_STEEPEST, _STEEPEST))

    def costs(self, wishes: Wishes) -> Floats:
        costs: Floats = _USED * np.log1p(self._uses[self._stock.originals]) * self._prominence
        for wish in wishes:
            if wish.name not in self._amounts:
                own, branch = zip(
                    *(self._amounts_in(source, wish) for source in self._stock.roots), strict=True
                )
                self._amounts[wish.name] = np.concatenate(own), np.concatenate(branch)
            own_amounts, amounts = self._amounts[wish.name]
            if not wish.high and wish.name != ROUTE:
                costs[own_amounts > 0] = np.inf
            costs -= self._slopes.get(wish.name, 0) * (np.log1p(amounts) + np.log1p(own_amounts) / 2)
        return costs

    def _amounts_in(self, source: Source, wish: Wish) -> tuple[Floats, Floats]:
        """How much of it the ground of each piece has, and that of its branch. Props can be added later."""
        count = len(source.areas)
        if wish.name == ROUTE:
            own = np.array(
                [area.way.is_route * np.ptp([area.port, *area.cells], 0).sum() for area in source.areas],
                float,
            )
        else:
            own = (
                np.bincount(source.owners.ravel(), wish.stacks[source.stacks].ravel(), count)
                if count
                else np.zeros(0)
            )
        return own, summed_by_branch(source, own)
