"""Keys and locks: which opens which, and the orders in which a player can open them."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy  # It loads `ndimage` only if that is used.

from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.places import VOID, Place, Spot
from levelgraph.model.roles import Player
from levelgraph.play.places.ends import around, cells_in
from levelgraph.play.places.moves import Cell, Reach, cells_of, reach

MOST_SEARCHES = 400


class Stage(NamedTuple):
    """How far a play has come."""

    at: Cell
    opened: tuple[int, ...] = ()
    """The numbers of the open locks, in the order of opening."""
    keys: tuple[int, ...] = ()
    """The numbers of the keys that were taken, used ones too."""
    used: tuple[int, ...] = ()
    """The key that opened each lock."""
    stops: tuple[tuple[Cell, int], ...] = ()
    """Seen from the side: each cell that the player had to go to, with how many locks were open."""


class Opens(NamedTuple):
    """A key and one lock that it opens."""

    key: int
    """Its number in `place.having("key")`."""
    lock: int
    """Its number in `lock_cells(place)`."""
    name: str
    """That of their pair, such as `red`, or nothing if they are plain."""


def locks_of(place: Place) -> list[tuple[Spot, list[Cell]]]:
    """Each lock's first spot, and its cells. Tiles that touch are one lock, if the same keys open them."""
    tiles: dict[frozenset[str], Bools] = {}
    locks, joined, spots = [], [], {}
    for spot in place.having("lock"):
        if spot.object is not None:
            locks.append((spot, cells_in(spot.box, place.terrain)))
            continue
        if spot.tags not in tiles:
            tiles[spot.tags] = np.zeros(place.terrain.shape, bool)
        tiles[spot.tags][spot.box.cells()] = True
        spots.update(dict.fromkeys(cells_in(spot.box, place.terrain), spot))
    for own in tiles.values():
        numbers, count = scipy.ndimage.label(own)
        joined += [cells_of(numbers == number) for number in range(1, count + 1)]
    return [lock for lock in locks if lock[1]] + [(spots[cells[0]], cells) for cells in joined]


def lock_cells(place: Place) -> list[list[Cell]]:
    return [cells for _, cells in locks_of(place)]


def key_pairs(place: Place) -> list[Opens]:
    """Which key opens which lock."""
    locks = locks_of(place)
    return [
        Opens(number, lock, key.pair)
        for number, key in enumerate(place.having("key"))
        for lock, (spot, _) in enumerate(locks)
        if key.tags & spot.tags
    ]


class Locks:
    def __init__(self, place: Place, player: Player) -> None:
        self._terrain, self._player = place.terrain, player
        locks, (height, width) = locks_of(place), place.terrain.shape
        self.cells = [cells for _, cells in locks]
        self._spots = place.having("key") if locks else ()
        feet = enumerate(spot.box.foot for spot in self._spots)
        self._keys = {key: (x, y) for key, (x, y) in feet if 0 <= x < width and 0 <= y < height}
        self._opens = {
            tags: frozenset(lock for lock, (spot, _) in enumerate(locks) if tags & spot.tags)
            for tags in {key.tags for key in self._spots}
        }
        self._searches = 0
        self.gave_up = False

    def terrain(self, opened: tuple[int, ...]) -> Bytes:
        """A shut lock blocks, and bears nobody."""
        if len(opened) == len(self.cells):
            return self._terrain
        terrain = self._terrain.copy()
        for x, y in (cell for lock, own in enumerate(self.cells) if lock not in opened for cell in own):
            terrain[y, x] = VOID
        return terrain

    def reach(self, start: Cell, opened: tuple[int, ...]) -> Reach:
        self._searches += 1
        return reach(self.terrain(opened), [start], self._player)

    def stages(self, start: Cell) -> Iterator[tuple[Stage, Reach, bool]]:
        """Each stage that play can come to, depth first, with its reach and whether it is a last one."""
        waiting, seen = [Stage(start)], set()
        while waiting:
            if self._searches > MOST_SEARCHES + len(self.cells) + len(self._keys):
                self.gave_up = True
                return
            stage = waiting.pop()
            found = self.reach(stage.at, stage.opened)
            stage, later = self._take_keys(stage, found)
            later = self._open_locks(stage, found) + later
            yield stage, found, not later
            for each in reversed(later):
                spent = Counter(self._spots[key].tags for key in each.used if not self._spots[key].opens_all)
                mark = each.at, frozenset(each.opened), frozenset(each.keys), frozenset(spent.items())
                if mark not in seen:
                    seen.add(mark)
                    waiting.append(each)

    def _take_keys(self, stage: Stage, found: Reach) -> tuple[Stage, list[Stage]]:
        """The stage with each key that the player can come back from, and a stage for each other key."""
        steps = {key: int(found.steps[y, x]) for key, (x, y) in self._keys.items() if key not in stage.keys}
        near = sorted((key for key in steps if steps[key] >= 0), key=steps.__getitem__)
        if self._player.view == "top":
            return stage._replace(keys=(*stage.keys, *near)), []

        def having(before: Stage, key: int) -> Stage:
            stop = self._keys[key], len(before.opened)
            return before._replace(keys=(*before.keys, key), stops=(*before.stops, stop))

        beyond = []
        for key in near:
            if self.reach(self._keys[key], stage.opened).steps[stage.at[::-1]] >= 0:
                stage = having(stage, key)
                stage = stage._replace(stops=(*stage.stops, (stage.at, len(stage.opened))))
            else:
                beyond.append(key)
        return stage, [having(stage, key)._replace(at=self._keys[key]) for key in beyond]

    def _fitting(self, stage: Stage) -> dict[int, list[tuple[int, bool]]]:
        """For shut locks, one held key of each sort that fits, and whether no other lock can miss it."""
        sorts: dict[tuple[bool, frozenset[str]], list[int]] = {}
        for key in stage.keys:
            spot = self._spots[key]
            if spot.opens_all or key not in stage.used:
                sorts.setdefault((spot.opens_all, spot.tags), []).append(key)
        fitting: dict[int, list[tuple[int, bool]]] = {}
        for (opens_all, tags), keys in sorted(sorts.items(), key=lambda sort: not sort[0][0]):
            shut = self._opens[tags].difference(stage.opened)
            for lock in shut:
                own = fitting.setdefault(lock, [])
                if not own or not self._spots[own[0][0]].opens_all:
                    own.append((keys[0], opens_all or len(keys) >= len(shut)))
        return fitting

    def _open_locks(self, stage: Stage, found: Reach) -> list[Stage]:
        """A stage for each lock that can be opened next, the nearest first."""
        choices = []
        for lock, keys in self._fitting(stage).items():
            near = (side for cell in self.cells[lock] for side in around(cell, self._terrain))
            sides = [(int(found.steps[y, x]), (x, y)) for x, y in near if found.steps[y, x] >= 0]
            choices += [(*min(sides), lock, key, is_spare) for key, is_spare in keys if sides]
        choices.sort()
        is_top = self._player.view == "top"
        if is_top:
            # A lock whose key no other needs is opened sooner or later, and the order cannot matter.
            choices = [choice for choice in choices if choice[-1]][:1] or choices
        return [
            stage._replace(
                at=stage.at if is_top else cell,
                opened=(*stage.opened, lock),
                used=(*stage.used, key),
                stops=() if is_top else (*stage.stops, (cell, len(stage.opened))),
            )
            for _, cell, lock, key, _ in choices
        ]

    def way_to(self, start: Cell, stage: Stage) -> list[Cell]:
        """The cells by which the player fetches a stage's keys and opens its locks."""
        stops = list(stage.stops)
        if self._player.view == "top":
            for count, (lock, key) in enumerate(zip(stage.opened, stage.used, strict=True)):
                if key not in stage.used[:count]:
                    stops.append((self._keys[key], count))
                steps = self.reach(self._keys[key], stage.opened[: count + 1]).steps
                inside = [cell for cell in self.cells[lock] if steps[cell[::-1]] >= 0]
                stops += [(cell, count + 1) for cell in inside[:1]]
        way = [start]
        for cell, count in stops:
            way += self.reach(way[-1], stage.opened[:count]).way_to(cell)[1:]
        return way
