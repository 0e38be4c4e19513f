"""Keys and locks: the orders in which a player can open them. Any key opens any one lock."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy  # It loads `ndimage` only if that is used.

from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.places import VOID, Place
from levelgraph.model.roles import Player
from levelgraph.play.places.ends import around, cells_in
from levelgraph.play.places.moves import Cell, Reach, cells_of, reach

MOST_SEARCHES = 400


class Stage(NamedTuple):
    """How far a play has come."""

    at: Cell
    opened: tuple[int, ...] = ()
    """The numbers of the open locks, in the order of opening."""
    keys: tuple[Cell, ...] = ()
    """The keys that were taken, used ones too."""
    stops: tuple[tuple[Cell, int], ...] = ()
    """Seen from the side: each cell that the player had to go to, with how many locks were open."""


def lock_cells(place: Place) -> list[list[Cell]]:
    """Each lock's cells. Tiles that touch are one lock."""
    tiles: Bools = np.zeros(place.terrain.shape, bool)
    locks = []
    for spot in place.having("lock"):
        if spot.object is None:
            tiles[spot.box.cells()] = True
        else:
            locks.append(cells_in(spot.box, place.terrain))
    if tiles.any():
        numbers, count = scipy.ndimage.label(tiles)
        locks += (cells_of(numbers == number) for number in range(1, count + 1))
    return list(filter(None, locks))


class Locks:
    def __init__(self, place: Place, player: Player) -> None:
        self._terrain, self._player = place.terrain, player
        self.cells = lock_cells(place)
        height, width = place.terrain.shape
        feet = [spot.box.foot for spot in place.having("key")] if self.cells else []
        self._keys = [(x, y) for x, y in feet if 0 <= x < width and 0 <= y < height]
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
                mark = each.at, frozenset(each.opened), frozenset(each.keys)
                if mark not in seen:
                    seen.add(mark)
                    waiting.append(each)

    def _take_keys(self, stage: Stage, found: Reach) -> tuple[Stage, list[Stage]]:
        """The stage with each key that the player can come back from, and a stage for each other key."""
        near = [key for key in self._keys if key not in stage.keys and found.steps[key[::-1]] >= 0]
        near.sort(key=lambda key: int(found.steps[key[::-1]]))
        if self._player.view == "top":
            return stage._replace(keys=(*stage.keys, *near)), []

        def having(before: Stage, key: Cell) -> Stage:
            return before._replace(keys=(*before.keys, key), stops=(*before.stops, (key, len(before.opened))))

        beyond = []
        for key in near:
            if self.reach(key, stage.opened).steps[stage.at[::-1]] >= 0:
                stage = having(stage, key)
                stage = stage._replace(stops=(*stage.stops, (stage.at, len(stage.opened))))
            else:
                beyond.append(key)
        return stage, [having(stage, key)._replace(at=key) for key in beyond]

    def _open_locks(self, stage: Stage, found: Reach) -> list[Stage]:
        """A stage for each lock that can be opened next, the nearest first."""
        held, shut = len(stage.keys) - len(stage.opened), len(self.cells) - len(stage.opened)
        choices = []
        for lock, own in enumerate(self.cells if held else ()):
            sides = [(int(found.steps[y, x]), (x, y)) for cell in own for x, y in around(cell, self._terrain)]
            sides = [side for side in sides if side[0] >= 0]
            if sides and lock not in stage.opened:
                choices.append((*min(sides), lock))
        choices.sort()
        if self._player.view == "top":
            # With a key for every lock, the order cannot matter.
            choices = choices[:1] if held >= shut else choices
            return [stage._replace(opened=(*stage.opened, lock)) for _, _, lock in choices]
        return [
            Stage(cell, (*stage.opened, lock), stage.keys, (*stage.stops, (cell, len(stage.opened))))
            for _, cell, lock in choices
        ]

    def way_to(self, start: Cell, stage: Stage) -> list[Cell]:
        """The cells by which the player fetches a stage's keys and opens its locks."""
        stops = list(stage.stops)
        if self._player.view == "top":
            for count, lock in enumerate(stage.opened):
                stops.append((stage.keys[count], count))
                steps = self.reach(stage.keys[count], stage.opened[: count + 1]).steps
                inside = [cell for cell in self.cells[lock] if steps[cell[::-1]] >= 0]
                stops += [(cell, count + 1) for cell in inside[:1]]
        way = [start]
        for cell, count in stops:
            way += self.reach(way[-1], stage.opened[:count]).way_to(cell)[1:]
        return way
