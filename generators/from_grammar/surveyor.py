"""The guide of a derivation: it lays each node out as it comes, and refuses unsound geometry."""

import math
from collections.abc import Callable
from typing import NamedTuple

from generators.from_grammar.canvas import Laid, lay, paint
from generators.from_grammar.habits import Enemies, count_enemies, first_stranded
from generators.from_grammar.setting import Setting
from generators.from_grammar.terminals import REACHES, Band, Cell, Stretch, cell_at, screen_length, slice_of
from grammar.rewriting import Rewriting
from levelgraph.model.game import Role
from levelgraph.model.level import Level

_FRAME = -1
_JUDGED_FOR_ONE_LAID = 16
_AROUND = [(dx, dh) for dx in (-1, 0, 1) for dh in (-1, 0, 1) if dx or dh]


class OverworkedError(Exception):
    """The surveyor has handled as many tiles as it was allowed."""


class _State(NamedTuple):
    unsettled: tuple[Cell, ...] = ()
    """Tiles that need checking once the frame under them is there."""
    enemies: Enemies = Enemies()
    frame: tuple[Band, ...] = ()
    empty_start: int = 0
    """The slice from which there is nothing but that frame."""
    aloft: tuple[Cell, ...] = ()
    """Collectibles that have no platform to jump from so far."""


class _Entry(NamedTuple):
    """A node, and the state of the survey once it is laid."""

    laid: Laid
    body: int
    """The object that it is part of."""
    state: _State


class Surveyor:
    """Refuses tiles outside the level, collisions, lost supports, and what breaks the corpus's habits.

    `judge` takes the finished level, and returns the slice where it goes wrong, or None. The surveyor
    never changes a tile: it only has the derivation redone from the place at fault. If it `is_strict`,
    it also refuses long empty runs, awkward jumps and collectibles out of reach.
    """

    def __init__(
        self,
        setting: Setting,
        length: int,
        judge: Callable[[Level], int | None] | None = None,
        *,
        is_strict: bool = True,
        most_work: float = math.inf,
    ) -> None:
        self.attempts = 0
        """How many complete levels were judged."""
        self.work = 0
        """How many tiles were handled. Unlike a clock, it stops a search at the same place each time."""
        self._most_work = most_work
        self._setting = setting
        self._game = setting.game
        self._length = length
        self._judge = judge
        self._is_strict = is_strict
        self._rooted = self._game.tiles_with(Role.ROOTED)
        self._watched = self._game.tiles_with(Role.ROOTED, Role.ENEMY)
        movement = self._game.movement if is_strict and not self._game.vertical else None
        self._items = self._game.tiles_with(Role.COLLECTIBLE) - self._game.platform_tiles if movement else ()
        self._holds = self._game.platform_tiles | self._game.tiles_with(Role.CLIMBABLE)
        # A jump is at its highest for about the first half of its way.
        self._leap = (movement.jump_distance // 2, movement.jump_height) if movement else (0, 0)
        self._platforms, self._size = self._game.platform_tiles, cell_at(length, setting.breadth, self._game)
        self._entries: list[_Entry] = []
        self._by_node: dict[int, _Entry] = {}
        self._tiles: dict[Cell, str] = {}
        self._bodies: dict[Cell, int] = {}

    def level(self) -> Level:
        return paint(self._tiles, self._game, self._length, self._setting.breadth)

    def laid(self) -> list[Laid]:
        return [entry.laid for entry in self._entries]

    def add(self, rewriting: Rewriting, node: int) -> bool:
        edge = None
        for each in rewriting.incident[node]:
            if each.target == node:
                edge = each
                break
        parent = self._by_node.get(edge.source) if edge else None
        laid = lay(rewriting.labels[node], edge, parent.laid if parent else None, self._game)
        self._spend(len(laid.cells))
        before = self._entries[-1].state if self._entries else _State()
        if isinstance(laid.terminal, Stretch):
            body, state = (
                _FRAME,
                self._after_stretch(before, laid.terminal, slice_of(laid.origin, self._game)),
            )
        else:
            is_joined = parent and parent.body != _FRAME and edge and edge.label != REACHES
            body = parent.body if parent and is_joined else len(self._entries)
            state = self._after_piece(before, laid)
        if state is None or not self._has_room(laid, body):
            return False
        self._by_node[node] = _Entry(laid, body, state)
        self._entries.append(self._by_node[node])
        self._tiles.update(laid.cells)
        if body != _FRAME:
            for cell, tile in laid.cells:
                if tile in self._platforms:
                    self._bodies[cell] = body
        return True

    def rewind(self, count: int) -> None:
        while len(self._entries) > count:
            for cell, _ in self._entries.pop().laid.cells:
                self._tiles.pop(cell, None)
                self._bodies.pop(cell, None)

    def fault(self) -> int | None:
        state = self._entries[-1].state
        if self._settled(state, self._length) is None or self._still_aloft(state):
            return self._length
        return self._objection(self.level())

    def _objection(self, level: Level) -> int | None:
        self.attempts += 1
        if self._judge is None:
            return None
        if (fault := self._judge(level)) is None and self._is_strict:
            fault = first_stranded(level, self._game)
        if fault is not None:
            self._spend(self._length * self._setting.breadth // _JUDGED_FOR_ONE_LAID)
        return fault

    def _spend(self, tiles: int) -> None:
        self.work += tiles
        if self.work > self._most_work:
            raise OverworkedError

    def _after_piece(self, state: _State, laid: Laid) -> _State:
        if not laid.cells:
            return state
        unsettled, enemies, frame, empty_start, aloft = state
        unsettled += tuple([cell for cell, tile in laid.cells if tile in self._watched])
        aloft += tuple([cell for cell, tile in laid.cells if tile in self._items])
        empty_start = max(empty_start, slice_of(laid.cells[-1][0], self._game) + 1)
        return _State(unsettled, enemies, frame, empty_start, aloft)

    def _after_stretch(self, state: _State, stretch: Stretch, start: int) -> _State | None:
        """Judge all that starts before a stretch. An opening and an ending may be as calm as they are."""
        empty_end = min(start, self._length - screen_length(self._setting.breadth))
        is_dull = bool(state.frame) and empty_end - state.empty_start > self._setting.longest_empty_run
        if self._is_strict and (is_dull or (not stretch.bands and self._roofs_take_off(start))):
            return None
        if state.aloft:
            state = state._replace(aloft=self._still_aloft(state))
            if any(x + self._leap[0] < start for x, _ in state.aloft):
                return None
        if stretch.bands != state.frame:
            empty_start = max(state.empty_start, start or stretch.length)
            state = state._replace(frame=stretch.bands, empty_start=empty_start)
        return self._settled(state, start)

    def _still_aloft(self, state: _State) -> tuple[Cell, ...]:
        (far, high), tiles = self._leap, self._tiles
        self.work += len(state.aloft) * self._setting.breadth // 4
        return tuple(
            (x, up)
            for x, up in state.aloft
            if not any(
                tiles.get((beside, lane)) in self._holds
                for lane in range(max(0, up - high - 1), self._setting.breadth)
                for beside in range(x - far, x + far + 1)
            )
        )

    def _roofs_take_off(self, edge: int) -> bool:
        """Whether something floats over the floor's edge and the gap, where a real player's jump hits it."""
        movement, tiles = self._game.movement, self._tiles
        if not movement or self._game.vertical or (edge - 1, 0) not in tiles or (edge - 1, 1) in self._bodies:
            return False
        heights = range(2, movement.jump_height + 2)
        return any((edge - 1, up) in self._bodies and (edge, up) in self._bodies for up in heights)

    def _has_room(self, laid: Laid, body: int) -> bool:
        """Inside the level, on no other tile, and with no terrain of another object right beside it."""
        (width, height), body_at = self._size, self._bodies.get
        for (x, up), tile in laid.cells:
            if not (0 <= x < width and 0 <= up < height) or (x, up) in self._tiles:
                return False
            if body != _FRAME and tile in self._platforms:
                for dx, dh in _AROUND:
                    if body_at((x + dx, up + dh), body) != body:
                        return False
        return True

    def _settled(self, state: _State, end: int) -> _State | None:
        """Check the supports of the tiles before slice `end`."""
        due = state.unsettled and [cell for cell in state.unsettled if slice_of(cell, self._game) < end]
        if not due:
            return state
        tiles, platforms = self._tiles, self._game.platform_tiles
        if any(
            up and tiles[x, up] in self._rooted and tiles.get((x, up - 1)) not in platforms for x, up in due
        ):
            return None
        more = count_enemies(due, tiles, self._game)
        enemies = Enemies(state.enemies.total + more.total, state.enemies.airborne + more.airborne)
        if enemies.airborne > math.ceil(self._setting.airborne_share * enemies.total):
            return None
        return state._replace(
            unsettled=tuple(cell for cell in state.unsettled if slice_of(cell, self._game) >= end),
            enemies=enemies,
        )
