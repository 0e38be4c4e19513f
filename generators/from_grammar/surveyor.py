"""The guide of a derivation: it lays each node out as it comes, and refuses unsound geometry."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from generators.from_grammar.canvas import Laid, lay, paint
from generators.from_grammar.terminals import REACHES, Cell, Stretch, cell_at, slice_of
from grammar.rewriting import Rewriting
from levelgraph.game import Game, Role
from levelgraph.level import Level
from levelgraph.movement.playability import last_foothold

_FRAME = -1
_AROUND = [(dx, dh) for dx in (-1, 0, 1) for dh in (-1, 0, 1) if dx or dh]


class Enemies(NamedTuple):
    total: int = 0
    airborne: int = 0


def count_enemies(cells: Iterable[Cell], tiles: Mapping[Cell, str], game: Game) -> Enemies:
    enemy_tiles = game.tiles_with(Role.ENEMY)
    enemies = [cell for cell in cells if tiles[cell] in enemy_tiles]
    airborne = sum(tiles.get((x, height - 1)) not in game.platform_tiles for x, height in enemies)
    return Enemies(len(enemies), airborne)


class _Entry(NamedTuple):
    """A node, and the state of the survey once it is laid."""

    laid: Laid
    body: int
    """The object that it is part of."""
    unsettled: tuple[Cell, ...]
    """Tiles that need checking once the frame under them is there."""
    enemies: Enemies


class Surveyor:
    """Refuses tiles outside the level, collisions, lost supports and, if `checked`, impassable stretches.

    It never changes a tile: it only has the derivation redone from the place at fault.
    """

    def __init__(
        self, game: Game, length: int, breadth: int, airborne_share: float, *, checked: bool
    ) -> None:
        self.attempts = 0
        """How many complete levels were judged."""
        self._game = game
        self._length, self._breadth = length, breadth
        self._airborne_share = airborne_share
        self._checked = checked
        self._rooted = game.tiles_with(Role.ROOTED)
        self._watched = game.tiles_with(Role.ROOTED, Role.ENEMY)
        self._entries: list[_Entry] = []
        self._by_node: dict[int, _Entry] = {}
        self._tiles: dict[Cell, str] = {}
        self._bodies: dict[Cell, int] = {}

    def level(self) -> Level:
        return paint(self._tiles, self._game, self._length, self._breadth)

    def add(self, rewriting: Rewriting, node: int) -> bool:
        edge = next((edge for edge in rewriting.incident[node] if edge.target == node), None)
        parent = self._by_node.get(edge.source) if edge else None
        laid = lay(rewriting.labels[node], edge, parent.laid if parent else None, self._game)
        unsettled, enemies = self._entries[-1][2:] if self._entries else ((), Enemies())
        body = parent.body if parent and edge and edge.label != REACHES else len(self._entries)
        if isinstance(laid.terminal, Stretch):
            body = _FRAME
            if (settled := self._settle(unsettled, enemies, slice_of(laid.origin, self._game))) is None:
                return False
            unsettled, enemies = settled
        elif body == _FRAME:
            body = len(self._entries)
        if not self._has_room(laid, body):
            return False
        unsettled += tuple(cell for cell, tile in laid.cells if tile in self._watched)
        self._by_node[node] = _Entry(laid, body, unsettled, enemies)
        self._entries.append(self._by_node[node])
        self._tiles.update(laid.cells)
        if body != _FRAME:
            self._bodies.update(
                (cell, body) for cell, tile in laid.cells if tile in self._game.platform_tiles
            )
        return True

    def rewind(self, count: int) -> None:
        while len(self._entries) > count:
            for cell, _ in self._entries.pop().laid.cells:
                self._tiles.pop(cell, None)
                self._bodies.pop(cell, None)

    def fault(self) -> int | None:
        if self._settle(*self._entries[-1][2:], self._length) is None:
            return self._length
        self.attempts += 1
        return last_foothold(self.level(), self._game) if self._checked else None

    def _has_room(self, laid: Laid, body: int) -> bool:
        """Inside the level, on no other tile, and with no terrain of another object right beside it."""
        width, height = cell_at(self._length, self._breadth, self._game)
        for (x, up), tile in laid.cells:
            if not (0 <= x < width and 0 <= up < height) or (x, up) in self._tiles:
                return False
            is_terrain = body != _FRAME and tile in self._game.platform_tiles
            if is_terrain and any(self._bodies.get((x + dx, up + dh), body) != body for dx, dh in _AROUND):
                return False
        return True

    def _settle(
        self, cells: tuple[Cell, ...], enemies: Enemies, end: int
    ) -> tuple[tuple[Cell, ...], Enemies] | None:
        """Check the supports of the cells before slice `end`. Return the rest and the new count, or None."""
        due = [cell for cell in cells if slice_of(cell, self._game) < end]
        if not due:
            return cells, enemies
        tiles = self._tiles
        for x, up in due:
            if (
                up
                and tiles[x, up] in self._rooted
                and tiles.get((x, up - 1)) not in self._game.platform_tiles
            ):
                return None
        more = count_enemies(due, tiles, self._game)
        enemies = Enemies(enemies.total + more.total, enemies.airborne + more.airborne)
        if enemies.airborne > math.ceil(self._airborne_share * enemies.total):
            return None
        return tuple(cell for cell in cells if cell not in due), enemies
