"""Finding where on a stage a prop may stand, given where the player gets to."""

from collections.abc import Sequence

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.painter.filling.stage import Stage
from levelgraph.model.arrays import Bools, Floats, Ints32
from levelgraph.model.places import SOLID
from levelgraph.play.places.moves import beside, reach

START, GOAL, KEY, ENEMY, COLLECTIBLE = (
    f"role:{role}" for role in ("start", "goal", "key", "enemy", "collectible")
)
SOME, MANY = 160, 2500
"""How many cells are tried for a prop that may stand anywhere, and for one that the map needs."""
_CALM = 4
"""No enemy is put nearer to the start than this many steps."""
_CHOICES = 8


class Sites:
    """Cells are the map's own, with no rim."""

    def __init__(self, stage: Stage, start: Cell) -> None:
        self.stage, self._props, self._tallies = stage, stage.grammar.props, stage.grammar.tallies
        self.start_at(start)

    def start_at(self, start: Cell) -> None:
        stage, self.start = self.stage, start
        self.steps = reach(stage.terrain, [start], stage.brief.habits.player).steps
        self.near_reach = beside(self.steps >= 0)
        stage.within_reach = (self.steps >= 0) | (self.near_reach & (stage.terrain >= SOLID))
        self._feet: dict[object, tuple[Ints32, Ints32]] = {}

    def start_on(self, foot: Cell) -> None:
        """Start where the start's prop stands, which may be sunk into its floor."""
        (x, y), is_side = foot, self.stage.brief.habits.player.view == "side"
        self.start_at((x, y - int(is_side and self.stage.terrain[y, x] >= SOLID and y > 0)))

    def props_with(self, key: str) -> list[int]:
        """The props that count as this, in the order of a draw by weight. The frame's own are likelier."""
        found = [n for n, tally in enumerate(self._tallies) if tally[key] and self._props[n].weight > 0]
        own = self.stage.brief.frame.cast
        weights = np.array([self._props[n].weight * (20 if n in own else 1) for n in found])
        return [
            found[at]
            for at in np.argsort(self.stage.rng.exponential(size=len(found)) / np.maximum(weights, 1e-100))
        ]

    def class_of(self, number: int) -> str:
        tally = self._tallies[number]
        return next(
            (key for key in (START, KEY, GOAL, ENEMY, COLLECTIBLE, "objects") if tally[key]), "scenery"
        )

    def is_spare(self, number: int) -> bool:
        """Whether a map plays as well with one more of it."""
        tally = self._tallies[number]
        are_goals_many = self.stage.grammar.roles.need == "all" and tally[GOAL]
        return not tally[KEY] and bool(are_goals_many or not (tally[START] or tally[GOAL]))

    def is_fair(self, number: int, xs: Ints32, ys: Ints32) -> Bools:
        tally, steps = self._tallies[number], self.steps[ys, xs]
        fair = np.ones(len(xs), bool)
        if tally[GOAL] or tally[COLLECTIBLE]:
            fair &= self.stage.within_reach[ys, xs]
        elif self._props[number].is_reached and not tally["scenery"] and not tally[START]:
            fair &= self.near_reach[ys, xs]
        if tally[ENEMY]:
            fair &= (steps < 0) | (steps >= _CALM)
        return fair

    def feet_for(self, number: int, most: int, within: Bools | None = None) -> tuple[Ints32, Ints32]:
        """Some cells that are like the prop's own foot, with like ground under them."""
        prop, terrain = self._props[number], self.stage.terrain
        x, y = -prop.corner[0], -prop.corner[1]
        is_borne = y + 1 < len(prop.needs) and prop.needs[y + 1, x] and prop.footing[y + 1, x] > 0
        key = int(prop.footing[y, x]), bool(is_borne), self.class_of(number), prop.is_reached
        if key not in self._feet:
            cells = (terrain == key[0]) & self.stage.free
            if is_borne:
                cells[:-1] &= terrain[1:] > 0
            ys, xs = cells.nonzero()
            fair = self.is_fair(number, xs, ys)
            self._feet[key] = xs[fair], ys[fair]
        xs, ys = self._feet[key]
        chosen = np.arange(len(xs)) if within is None else np.flatnonzero(within[ys, xs])
        if len(chosen) > most:
            chosen = self.stage.rng.choice(chosen, most, replace=False)
        return xs[chosen], ys[chosen]

    def put_one(self, numbers: Sequence[int], merits: Floats, within: Bools) -> bool:
        """Put whichever of some needed props fits best, where `merits` is high."""
        offers: list[tuple[float, int, Ints32, Ints32]] = []
        for number in numbers[:_CHOICES]:
            xs, ys = self.feet_for(number, MANY, within)
            holds, likeness = self.stage.fit(number, xs, ys)
            if holds.any():
                offers.append(((likeness + merits[ys, xs])[holds].max() - 0.02 * len(offers), number, xs, ys))
        offers.sort(key=lambda offer: -offer[0])
        return any(self.stage.put_best(n, xs, ys, merits[ys, xs], is_needed=True) for _, n, xs, ys in offers)

    def add(self, key: str, *, is_at_home: bool = False) -> bool:
        """One more prop that counts as this, if asked near where it stood in its own map."""
        stage, brief = self.stage, self.stage.brief
        for number in self.props_with(key)[:_CHOICES]:
            is_there = any(stage.counts[each] for each in brief.habits.single & self._tallies[number].keys())
            if self.is_spare(number) and not is_there:
                (xs, ys), (across, down) = self.feet_for(number, MANY), self._props[number].home
                merits = -np.hypot(xs / brief.width - across, ys / brief.height - down) * is_at_home
                if stage.put_best(number, xs, ys, merits, is_needed=True):
                    return True
        return False
