"""Giving a map its props: first those that play needs, then those of its regions, then what it still lacks."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from generators.from_places.deriving.locks import behind_locks, stages_of
from generators.from_places.deriving.stage import Placed, Stage
from generators.from_places.model import Cell
from generators.from_places.wishes import Wish
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.places import EMPTY, SOLID
from levelgraph.play.moves import beside, reach

START, GOAL, KEY = "role:start", "role:goal", "role:key"
_SAMPLE = 160
"""How many cells are tried for a prop that may stand anywhere."""
_MOST_SAMPLE = 2500
_MISSES = 20
_CALM = 4
"""No enemy is put nearer to the start than this many steps."""


class Caster:
    """Cells are the map's own, with no rim."""

    def __init__(self, stage: Stage, start: Cell) -> None:
        self._stage, self._plan, self._habits = stage, stage.plan, stage.plan.habits
        self._props, self._tallies, self._rng = stage.grammar.props, stage.grammar.tallies, stage.rng
        self._start, self._barred = start, frozenset[str]()
        self._steps = reach(stage.terrain, [start], self._habits.player).steps
        self._budgets: dict[str, float] = {}
        self._feet: dict[object, tuple[Ints, Ints]] = {}

    def cast(self) -> str:
        """Returns what the map needs and cannot be given, or else nothing."""
        counts, own = self._stage.counts, self._habits.casts[self._plan.number]
        if self._having(START) and not self._put_start():
            return "start"
        self._mark_reach()
        if self._having(GOAL) and not self._put_goal():
            return "goal"
        if not self._put_keys():
            return "key"
        for key in (*self._habits.needed, *(key for key in own if self._is_setting(key))):
            is_missing = ":" in key and key != KEY and not counts[key] and not self.add(key, is_needed=True)
            if is_missing and key in self._habits.needed and key.startswith("kind:"):
                return key.partition(":")[2]
        self._carry()
        self._reward()
        self._top_up()
        for wish in self._plan.wishes:
            self._grant(wish)
        return ""

    def furnish(self) -> None:
        """Give props to the free cells of a map that has all that it needs."""
        self._barred = frozenset((START, GOAL, KEY, *self._habits.single))
        self._mark_reach()
        self._carry()
        self._top_up()

    def _mark_reach(self) -> None:
        reached = self._steps >= 0
        self._stage.within_reach = reached | (beside(reached) & (self._stage.terrain >= SOLID))

    def _carry(self) -> None:
        for placed in self._carried():
            if (
                self._is_allowed(placed.prop)
                and self._is_within_budget(placed.prop)
                and self._stage.has_room(placed)
            ):
                self._stage.put(placed)

    def _is_setting(self, key: str) -> bool:
        """Whether most inputs have just one, as they do their music."""
        casts = self._habits.casts
        return key in self._habits.single and 2 * sum(cast[key] for cast in casts) > len(casts)

    def _having(self, key: str) -> list[int]:
        """The props that count as this, in the order of a draw by weight. The frame's own are likelier."""
        found = [n for n, tally in enumerate(self._tallies) if tally[key] and self._props[n].weight > 0]
        weights = np.array([self._props[n].weight * (20 if n in self._plan.frame.cast else 1) for n in found])
        return [found[at] for at in np.argsort(self._rng.exponential(size=len(found)) / weights)]

    def _is_allowed(self, number: int) -> bool:
        counts, habits = self._stage.counts, self._habits
        return (
            self._props[number].weight > 0
            and self._barred.isdisjoint(self._tallies[number])
            and all(
                counts[key] + count
                <= (1 if key in habits.single else math.ceil(habits.densest.get(key, 1) * self._plan.area))
                or not counts[key]
                for key, count in self._tallies[number].items()
            )
        )

    def _class(self, number: int) -> str:
        tally = self._tallies[number]
        return next(
            (key for key in (START, KEY, GOAL, "role:enemy", "role:collectible", "objects") if tally[key]),
            "scenery",
        )

    def _wanted(self, key: str) -> float:
        if key not in self._budgets:
            self._budgets[key] = self._budget(key)
        return self._budgets[key]

    def _budget(self, key: str) -> float:
        """Between what the frame has and what its kin do, since a map is made of them all."""
        frames, casts = self._stage.grammar.frames, self._habits.casts
        kin = np.flatnonzero(self._plan.kin)
        usual = sum(casts[at][key] for at in kin) / sum(frames[at].terrain.size for at in kin)
        whole = 0.7 * casts[self._plan.number][key] * self._plan.growth + 0.3 * usual * self._plan.area
        return float(whole * self._stage.free.mean())

    def _is_within_budget(self, number: int) -> bool:
        key, tally = self._class(number), self._tallies[number]
        if tally[KEY] or ((tally[START] or tally[GOAL]) and not self._are_goals_many(number)):
            return False
        keys = [key, "objects"] if tally["objects"] else [key]
        return key == "scenery" or all(
            self._stage.counts[each] < 1.15 * self._wanted(each) - 0.5 for each in keys
        )

    def _are_goals_many(self, number: int) -> bool:
        return self._stage.grammar.roles.need == "all" and bool(self._tallies[number][GOAL])

    def _carried(self) -> Iterator[Placed]:
        """The props of the map's regions whose footing has held. Large ones, and neighbours, come together."""
        stage, at = self._stage, self._habits.props_at
        found: dict[int, list[Cell]] = {}
        for y, row in enumerate((stage.sources * stage.free).tolist()):
            for x, source in enumerate(row):
                for number in at.get(source, ()):
                    found.setdefault(number, []).append((x, y))
        kept, near = [], beside(self._steps >= 0)
        for number, cells in found.items():
            xs, ys = np.array(cells).T
            holds = stage.fit(number, xs, ys)[0] & self._is_fair(number, xs, ys, near)
            kept += (
                Placed(number, x, y) for x, y in zip(xs[holds].tolist(), ys[holds].tolist(), strict=True)
            )
        side = self._plan.side
        turns = self._rng.random((stage.terrain.shape[0] // side + 1, stage.terrain.shape[1] // side + 1))
        return iter(
            sorted(kept, key=lambda p: (-len(self._props[p.prop].tiles), turns[p.y // side, p.x // side]))
        )

    def _is_fair(self, number: int, xs: Ints, ys: Ints, near: Bools) -> Bools:
        tally, steps = self._tallies[number], self._steps[ys, xs]
        fair = np.ones(len(xs), bool)
        if tally[GOAL] or tally["role:collectible"]:
            fair &= (steps >= 0) | (near[ys, xs] & (self._stage.terrain[ys, xs] >= SOLID))
        elif self._props[number].is_reached and not tally["scenery"]:
            fair &= near[ys, xs]
        if tally["role:enemy"]:
            fair &= (steps < 0) | (steps >= _CALM)
        return fair

    def _feet_for(self, number: int, most: int, within: Bools | None = None) -> tuple[Ints, Ints]:
        """Some cells that are like the prop's own foot, with like ground under them."""
        prop, terrain = self._props[number], self._stage.terrain
        x, y = -prop.corner[0], -prop.corner[1]
        is_borne = y + 1 < len(prop.needs) and prop.needs[y + 1, x] and prop.footing[y + 1, x] > 0
        key = int(prop.footing[y, x]), bool(is_borne), self._class(number), prop.is_reached
        if key not in self._feet:
            cells = (terrain == key[0]) & self._stage.free
            if is_borne:
                cells[:-1] &= terrain[1:] > 0
            ys, xs = cells.nonzero()
            fair = self._is_fair(number, xs, ys, beside(self._steps >= 0))
            self._feet[key] = xs[fair], ys[fair]
        xs, ys = self._feet[key]
        chosen = np.arange(len(xs)) if within is None else np.flatnonzero(within[ys, xs])
        if len(chosen) > most:
            chosen = self._rng.choice(chosen, most, replace=False)
        return xs[chosen], ys[chosen]

    def _put_first(self, numbers: Iterable[int], merits: Floats, within: Bools) -> bool:
        """Put whichever of some needed props fits best, where `merits` is high."""
        offers = []
        for number in list(numbers)[:8]:
            xs, ys = self._feet_for(number, _MOST_SAMPLE, within)
            holds, likeness = self._stage.fit(number, xs, ys)
            if holds.any():
                offers.append(
                    (float((likeness + merits[ys, xs])[holds].max()) - 0.02 * len(offers), number, xs, ys)
                )
        offers.sort(key=lambda offer: -offer[0])
        return any(self._stage.put_best(n, xs, ys, merits[ys, xs], is_needed=True) for _, n, xs, ys in offers)

    def _put_start(self) -> bool:
        stage, player = self._stage, self._habits.player
        ys, xs = np.indices(stage.terrain.shape)
        far = np.hypot(xs - self._start[0], ys - self._start[1]) / self._plan.side
        leads_on = beside(self._steps >= 0)
        for y in range(len(far) - 2, -1, -1) if player.view == "side" else ():
            leads_on[y] |= leads_on[y + 1] & (stage.terrain[y + 1] == EMPTY)  # The player falls from there.
        if not self._put_first(self._having(START), -far, (far <= 1) & leads_on):
            return False
        x, y = stage.placed[-1][1:]
        self._start = x, y - int(player.view == "side" and stage.terrain[y, x] >= SOLID and y > 0)
        self._steps, self._feet = reach(stage.terrain, [self._start], player).steps, {}
        return True

    def _put_goal(self) -> bool:
        """As far from the start as there is a fitting place."""
        steps = np.pad(self._steps, 1, constant_values=-1)
        near = np.max(
            [steps[1:-1, 1:-1], steps[:-2, 1:-1], steps[2:, 1:-1], steps[1:-1, :-2], steps[1:-1, 2:]], 0
        )
        shares = near / max(1, near.max())
        for behind in behind_locks(self._stage, self._start):
            shares[behind] += 0.5
        goals = [n for n in self._having(GOAL) if self._is_allowed(n)]
        return self._put_first(goals, 1.5 * shares, shares >= 0.6) or self._put_first(
            goals, 1.5 * shares, shares > 0
        )

    def _put_keys(self) -> bool:
        """For each lock a key, in the part of the map that was opened last before it, and well out of the way."""
        for locks, fresh, reached in stages_of(self._stage, self._start):
            for lock, properties in locks:
                steps = reach(self._stage.terrain, [lock], self._habits.player).steps
                merits = np.minimum(steps, self._steps) / max(1, steps[reached].max())
                # A red lock wants the red key.
                keys = sorted(self._having(KEY), key=lambda number: -self._in_common(number, properties))
                keys = [
                    n for n in keys if self._in_common(n, properties) == self._in_common(keys[0], properties)
                ]
                if not (self._put_first(keys, merits, fresh) or self._put_first(keys, merits, reached)):
                    return False
        return True

    def _in_common(self, number: int, values: set[str]) -> int:
        return sum(
            value in values
            for member in self._props[number].members
            for value in member.thing.properties.values()
        )

    def add(self, key: str, *, is_needed: bool = False) -> bool:
        """One more prop that counts as this, near where it stood in its own map if it is needed."""
        for number in self._having(key)[:6]:
            tally = self._tallies[number]
            is_barred = tally[KEY] or ((tally[START] or tally[GOAL]) and not self._are_goals_many(number))
            if not is_barred and not any(
                self._stage.counts[each] for each in self._habits.single & tally.keys()
            ):
                xs, ys = self._feet_for(number, _MOST_SAMPLE if is_needed else _SAMPLE)
                (across, down), plan = self._props[number].home, self._plan
                merits = -np.hypot(xs / plan.width - across, ys / plan.height - down) * is_needed
                if self._stage.put_best(number, xs, ys, merits, is_needed=True):
                    return True
        return False

    def _reward(self) -> None:
        """Something worth having behind each lock that has nothing."""
        stage, worth = self._stage, (GOAL, KEY, "role:collectible")
        for behind in behind_locks(stage, self._start):
            if not any(
                behind[y, x] and any(self._tallies[n][key] for key in worth) for n, x, y in stage.placed
            ):
                self._put_first(
                    self._having("role:collectible"), self._steps / (1 + self._steps.max()), behind
                )

    def _grant(self, wish: Wish) -> None:
        """Add or take away props, until the map has as many as is wished."""
        stage = self._stage
        own = [placed for placed in stage.placed if placed.prop in wish.props]
        count = sum(self._share(p.prop, wish) for p in own) + round(wish.stacks[stage.stacks].sum())
        needed = self._habits.single.intersection(self._habits.needed) | {KEY}
        spare = [p for p in own if p not in stage.placed[:2] or self._class(p.prop) not in (START, GOAL)]
        spare = [p for p in spare if needed.isdisjoint(self._tallies[p.prop])]
        for at in self._rng.permutation(len(spare)):
            if count > wish.high:
                stage.remove(spare[at])
                count -= self._share(spare[at].prop, wish)
        numbers = [n for n in wish.props if self._props[n].weight and not self._tallies[n][START]]
        weights, misses = np.array([self._props[n].weight for n in numbers], float), 0
        while numbers and count < wish.low and misses < _MISSES:
            number = int(self._rng.choice(numbers, p=weights / weights.sum()))
            share = self._share(number, wish)
            is_put = count + share <= wish.high and stage.put_best(
                number, *self._feet_for(number, _SAMPLE), is_needed=True
            )
            count, misses = count + share * is_put, 0 if is_put else misses + 1

    def _share(self, number: int, wish: Wish) -> int:
        return self._tallies[number][f"role:{wish.name}"] or self._tallies[number][f"kind:{wish.name}"] or 1

    def _top_up(self) -> None:
        """Add props of the frame's own cast, until the map has about as many of each class."""
        stage, cast = self._stage, self._plan.frame.cast
        numbers = np.repeat(list(cast), list(cast.values())).astype(int)
        draws = np.concatenate(
            [self._rng.permutation(numbers) for _ in range(math.ceil(2 * self._plan.growth))]
        )
        wanted = {key: self._wanted(key) for key in {"objects", *map(self._class, cast)}}
        for number in draws.tolist():
            key = self._class(number)
            is_lacking = stage.counts[key] < 0.9 * wanted[key] - 0.5 or (
                self._tallies[number]["objects"] and stage.counts["objects"] < 0.85 * wanted["objects"] - 0.5
            )
            if is_lacking and self._is_allowed(number) and self._is_within_budget(number):
                stage.put_best(number, *self._feet_for(number, _SAMPLE), is_needed=key == GOAL)
