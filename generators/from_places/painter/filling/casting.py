"""Giving a map its other props: those of its regions, and then those that it still lacks."""

import math
from collections.abc import Iterable

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.painter.filling.siting import GOAL, KEY, SOME, START, Sites
from generators.from_places.painter.filling.stage import Placed
from generators.from_places.wishes import Wish

_MISSES = 20


class Caster:
    """It puts no prop that counts as one of `barred`."""

    def __init__(self, sites: Sites, barred: Iterable[str] = ()) -> None:
        self._sites, self._stage, self._brief = sites, sites.stage, sites.stage.brief
        self._props, self._tallies = self._stage.grammar.props, self._stage.grammar.tallies
        self._barred, self._budgets = frozenset(barred), dict[str, float]()

    def carry(self) -> None:
        """Put the props of the map's regions whose footing has held."""
        stage, at, side = self._stage, self._brief.habits.props_at, self._brief.side
        found: dict[int, list[Cell]] = {}
        for y, row in enumerate((stage.sources * stage.free).tolist()):
            for x, source in enumerate(row):
                for number in at.get(source, ()):
                    found.setdefault(number, []).append((x, y))
        held: list[Placed] = []
        for number, cells in found.items():
            xs, ys = np.array(cells).T
            holds = stage.fit(number, xs, ys)[0] & self._sites.is_fair(number, xs, ys)
            held += (Placed(number, *cells[at]) for at in np.flatnonzero(holds))
        # Neighbours have their turn together, so that a squad is kept or dropped whole.
        turns = stage.rng.random((self._brief.height // side + 1, self._brief.width // side + 1))
        for placed in sorted(
            held, key=lambda p: (-len(self._props[p.prop].tiles), turns[p.y // side, p.x // side])
        ):
            if self._is_welcome(placed.prop) and stage.has_room(placed):
                stage.put(placed)

    def top_up(self) -> None:
        """Add props of the frame's own cast, until the map has about as many of each class."""
        stage, cast = self._stage, self._brief.frame.cast
        numbers = np.repeat(list(cast), list(cast.values())).astype(int)
        for _ in range(math.ceil(2 * self._brief.growth)):
            for number in stage.rng.permutation(numbers).tolist():
                is_lacking = any(
                    stage.counts[key] < 0.9 * self._budget(key) - 0.5 for key in self._classes(number)
                )
                if is_lacking and self._is_welcome(number):
                    is_goal = bool(self._tallies[number][GOAL])
                    stage.put_best(number, *self._sites.feet_for(number, SOME), is_needed=is_goal)

    def grant(self, wish: Wish) -> None:
        """Add or take away props, until the map has as many as is wished."""
        stage, habits = self._stage, self._brief.habits

        def share(number: int) -> int:
            return (
                self._tallies[number][f"role:{wish.name}"] or self._tallies[number][f"kind:{wish.name}"] or 1
            )

        own = [placed for placed in stage.placed if placed.prop in wish.props]
        count = sum(share(placed.prop) for placed in own) + round(wish.stacks[stage.stacks].sum())
        needed = habits.single.intersection(habits.needed) | {KEY}
        ends = [placed for placed in stage.placed[:2] if self._sites.class_of(placed.prop) in (START, GOAL)]
        spare = [
            placed for placed in own if placed not in ends and needed.isdisjoint(self._tallies[placed.prop])
        ]
        for at in stage.rng.permutation(len(spare)):
            if count > wish.high:
                stage.remove(spare[at])
                count -= share(spare[at].prop)
        numbers = [
            number for number in wish.props if self._props[number].weight and not self._tallies[number][START]
        ]
        weights, misses = np.array([self._props[number].weight for number in numbers], float), 0
        while numbers and count < wish.low and misses < _MISSES:
            number = int(stage.rng.choice(numbers, p=weights / weights.sum()))
            feet = self._sites.feet_for(number, SOME)
            if count + share(number) <= wish.high and stage.put_best(number, *feet, is_needed=True):
                count, misses = count + share(number), 0
            else:
                misses += 1

    def _classes(self, number: int) -> list[str]:
        return [self._sites.class_of(number), *["objects"] * bool(self._tallies[number]["objects"])]

    def _is_welcome(self, number: int) -> bool:
        """Whether the map can do with one more."""
        counts, habits, tally = self._stage.counts, self._brief.habits, self._tallies[number]
        if (
            not self._props[number].weight
            or not self._barred.isdisjoint(tally)
            or not self._sites.is_spare(number)
        ):
            return False
        for key, count in tally.items():
            most = 1 if key in habits.single else math.ceil(habits.densest.get(key, 1) * self._brief.area)
            if counts[key] and counts[key] + count > most:
                return False
        return bool(tally["scenery"]) or all(
            counts[key] < 1.15 * self._budget(key) - 0.5 for key in self._classes(number)
        )

    def _budget(self, key: str) -> float:
        """Between what the frame has and what its kin do, since a map is made of them all."""
        if key not in self._budgets:
            brief, kin = self._brief, np.flatnonzero(self._brief.kin)
            frames, casts = self._stage.grammar.frames, brief.habits.casts
            usual = sum(casts[at][key] for at in kin) / sum(frames[at].terrain.size for at in kin)
            whole = 0.7 * casts[brief.number][key] * brief.growth + 0.3 * usual * brief.area
            self._budgets[key] = float(whole * self._stage.free.mean())
        return self._budgets[key]
