"""Giving each area of a designer's plan just what its label lists."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from generators.from_places.building.furnishing import Furnisher
from generators.from_places.given.plan import GivenPlan, opening_order
from generators.from_places.model import Cell
from generators.from_places.painter.filling.siting import COLLECTIBLE, ENEMY, GOAL, KEY, START
from generators.from_places.painter.filling.stage import Placed, Stage
from generators.from_places.plans.layout import Layout, Room
from levelgraph.model.arrays import Floats
from levelgraph.model.roles import SPOT_ROLES


class GivenFurnisher(Furnisher):
    def __init__(self, plan: GivenPlan, layout: Layout, stage: Stage, factors: Floats) -> None:
        super().__init__(layout, stage, factors)
        self._plan = plan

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
        names = {word.name for word in room.holds}
        for placed in super()._props_of(room):
            tally = self._painter.tallies[placed.prop]
            if not (tally[ENEMY] or tally[COLLECTIBLE]) or any(k.partition(":")[2] in names for k in tally):
                yield placed

    def pairs(self) -> list[tuple[Cell, Cell, str]]:
        stage, layout, found, keys = self._stage, self._layout, [], dict[tuple[int, str], Cell]()
        locks = np.argwhere(stage.grammar.stacks_with("lock")[stage.stacks])[:, ::-1]
        left = {
            placed: node for placed, node in self.holders.items() if stage.grammar.tallies[placed.prop][KEY]
        }
        for link, node in opening_order(self._plan) if len(locks) else ():
            name, ends = link.lock.partition(":")[2], (layout.rooms[end].placed.cells for end in link[:2])
            own = [placed for placed, holder in left.items() if holder == node]
            if own and not (name and (node, name) in keys):
                keys[node, name] = own[0][1:]
                del left[own[0]]
            x, y = locks[sum(cdist(locks, cells, "cityblock").min(1) for cells in ends).argmin()].tolist()
            found += [(keys[node, name], (x, y), name)] if (node, name) in keys else []
        return found
