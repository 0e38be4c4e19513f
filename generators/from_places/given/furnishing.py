"""Giving each area of a designer's plan just what its label lists."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from generators.from_places.building.furnishing import Furnisher
from generators.from_places.given.plan import GivenPlan
from generators.from_places.given.winning import opening_order
from generators.from_places.model import Cell
from generators.from_places.painter.filling.siting import COLLECTIBLE, ENEMY, GOAL, KEY, START
from generators.from_places.painter.filling.stage import Placed, Stage
from generators.from_places.plans.layout import Layout, Room
from generators.from_places.plans.stock import Stock
from levelgraph.model.arrays import Floats
from levelgraph.model.roles import SPOT_ROLES

_NEAR = 3
"""A listed thing that lay further from its floor might seem to be another area's, so it gets a new place."""


class GivenFurnisher(Furnisher):
    def __init__(self, plan: GivenPlan, layout: Layout, stage: Stage, factors: Floats, stock: Stock) -> None:
        super().__init__(layout, stage, factors)
        self._plan, self._stock = plan, stock

    def furnish(self) -> str:
        if lacking := super().furnish():
            return lacking
        for node, room in self._layout.rooms.items():
            for word, count in Counter(word.name for word in room.holds).items():
                key = f"role:{word}" if word in SPOT_ROLES else f"kind:{word}"
                if key not in (START, GOAL, KEY) and not self._top_up(node, key, count, []):
                    self.culprit = node
                    return word
        return ""

    def _props_of(self, room: Room) -> Iterator[Placed]:
        """Enemies and collectibles come along only if the area lists them, or their class."""
        names, piece = {word.name for word in room.holds}, room.placed.piece
        is_bare = piece not in self._stock.numbers
        for placed in super()._props_of(room):
            tally = self._painter.tallies[placed.prop]
            is_listed = any(key.partition(":")[2] in names for key in tally)
            if (tally[ENEMY] or tally[COLLECTIBLE]) and not is_listed:
                continue
            is_far = (
                is_bare and is_listed and cdist([placed[1:]], room.placed.cells, "cityblock").min() > _NEAR
            )
            if not is_far:
                yield placed

    def pairs(self) -> list[tuple[Cell, Cell, str]]:
        locks = np.argwhere(self._painter.stacks_with("lock")[self._stage.stacks])[:, ::-1]
        keys = [
            (placed, node) for placed, node in self.holders.items() if self._painter.tallies[placed.prop][KEY]
        ]
        found = []
        for link, key in opening_order(self._plan).items() if len(locks) else ():
            _, x, y = [placed for placed, node in keys if node == key.area][: key.number + 1][-1]
            ends = (self._layout.rooms[node].placed.cells for node in link[:2])
            lock = locks[sum(cdist(locks, cells, "cityblock").min(1) for cells in ends).argmin()]
            found.append(((x, y), (int(lock[0]), int(lock[1])), key.name))
        return found
