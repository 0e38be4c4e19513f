"""A level as the movement kernels see it."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from itertools import chain, pairwise, takewhile
from operator import eq
from typing import TypeVar

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.model.arrays import Bools, Ints, code_points
from levelgraph.model.game import Course, Game, Movement, Offset, Role, Tile
from levelgraph.model.level import Level, Position
from levelgraph.play.strips import kernels
from levelgraph.play.strips.kernels import Flags, Physics
from levelgraph.play.strips.paths import shortest_path

_Grid = TypeVar("_Grid", Bools, Flags)


def _flags_of(tile: Tile) -> int:
    if Role.DEADLY in tile.roles or Role.VOID in tile.roles:
        return kernels.BLOCKS
    if Role.SOLID in tile.roles:
        return kernels.BLOCKS | kernels.SUPPORTS
    if Role.CLIMBABLE in tile.roles:
        return kernels.CLIMBABLE
    return kernels.SUPPORTS if Role.ONE_WAY in tile.roles else 0


@lru_cache(maxsize=32)
def flag_table(game: Game) -> Flags:
    """Each tile's movement flags, indexed by its character's number."""
    table = np.zeros(max(map(ord, game.tiles)) + 1, np.uint8)
    for char, tile in game.tiles.items():
        table[ord(char)] = _flags_of(tile)
    return table


def legend_flags(game: Game) -> Flags:
    """A new `flag_table` that is indexed by the tile numbers of a batch."""
    return flag_table(game)[list(map(ord, game.tiles))]


def _mirrored(offsets: Iterable[Offset]) -> tuple[Offset, ...]:
    return tuple((-dx, dy) for dx, dy in offsets)


@lru_cache(maxsize=32)
def physics_of(game: Game) -> Physics:
    if game.movement is None:
        fix = "Add a [movement] table to its definition."
        raise InputError(f"the game {game.name} does not say how its player moves", fix=fix)
    return physics_for(game.movement, game.wraps)


@lru_cache(maxsize=64)
def physics_for(movement: Movement, wraps: bool) -> Physics:
    jumps, falls = movement.jumps, movement.falls
    arcs = list(dict.fromkeys((*map(_mirrored, jumps), *jumps)))
    return Physics(
        steps=np.array([step for arc in arcs for step in arc], np.int64).reshape(-1, 2),
        arc_starts=np.cumsum([0, *map(len, arcs)], dtype=np.int64),
        falls=np.array(list(dict.fromkeys((*_mirrored(falls), *falls))), np.int64).reshape(-1, 2),
        wraps=wraps,
        common_steps=np.array([_common_steps(*pair) for pair in pairwise([(), *arcs])], np.int64),
        span=max([1, *map(len, arcs), *(abs(tiles) for step in chain(falls, *arcs) for tiles in step)]),
    )


def _common_steps(arc: tuple[Offset, ...], other: tuple[Offset, ...]) -> int:
    return sum(takewhile(bool, map(eq, arc, other)))


def course_of(game: Game) -> Course:
    if game.course is None:
        fix = "Add a [course] table to its definition."
        if game.agents:
            fix = f"{fix} Without one, only a room or a strip can be judged, with `check --segment`."
        raise InputError(f"the game {game.name} does not say where play starts and ends", fix=fix)
    return game.course


def standing_in(flags: Flags) -> Bools:
    """The free tiles where a player is held up."""
    held = (flags & kernels.CLIMBABLE) > 0
    held[:-1] |= (flags[1:] & (kernels.SUPPORTS | kernels.CLIMBABLE)) > 0
    held[-1] = False
    standing: Bools = held & ((flags & kernels.BLOCKS) == 0)
    return standing


def with_headroom(flags: Flags, game: Game) -> Flags:
    """The flags for the player's feet. A tile blocks them where the player's body would not fit."""
    fitted = flags.copy()
    for above in range(1, game.movement.height if game.movement else 1):
        fitted[above:] |= flags[:-above] & (kernels.BLOCKS | kernels.CEILING)
    return fitted


class Terrain:
    """One level of a platformer, ready to be searched by the papers' agent. Masks are indexed [y, x]."""

    def __init__(self, level: Level, game: Game, physics: Physics | None = None) -> None:
        self.level = level
        self.game = game
        self.physics = physics or physics_of(game)
        self.codes = code_points(level.rows)
        self.flags = flag_table(game)[self.codes]

    @property
    def standing(self) -> Bools:
        return standing_in(self.flags)

    def by_slice(self, mask: _Grid) -> _Grid:
        """A view of a mask that is indexed [slice, lane]."""
        return mask[::-1] if self.game.vertical else mask[::-1].T

    def last_slice(self, mask: Bools) -> int:
        """The furthest slice that holds a marked tile."""
        return int(np.flatnonzero(self.by_slice(mask).any(axis=1))[-1])

    @cached_property
    def start(self) -> Position | None:
        """The first place to stand: on the lowest floor, as near the game's start column as there is one."""
        ys, xs = np.nonzero(self.standing)
        if not len(xs):
            return None
        distances = abs(xs - course_of(self.game).start)
        first = np.lexsort((distances, -ys) if self.game.vertical else (-ys, distances))[0]
        # A first foothold further in than one jump is not the level's start.
        into_level = self.level.height - 2 - ys[first] if self.game.vertical else distances[first]
        if into_level > kernels.jump_reach(self.physics, self.game.vertical):
            return None
        return int(xs[first]), int(ys[first])

    def goals(self, *, segment: bool = False) -> Bools:
        """The last slice. A whole level also ends beside a goal tile in its last screen, taken as square."""
        goals = np.zeros(self.flags.shape, np.bool_)
        if not segment:
            exits = np.isin(self.codes, [ord(char) for char in self.game.tiles_with(Role.GOAL)])
            self.by_slice(exits)[: -self.game.breadth_of(self.level)] = False
            goals |= exits
            goals[:, 1:] |= exits[:, :-1]
            goals[:, :-1] |= exits[:, 1:]
        self.by_slice(goals)[-1] |= self._ends()
        return goals

    def _ends(self) -> Bools | bool:
        """The lanes of the last slice that end the level."""
        return True

    def cells(self, positions: Iterable[Position]) -> Ints:
        return np.array([y * self.level.width + x for x, y in positions], np.int64)

    def positions(self, cells: Ints) -> list[Position]:
        return [(cell % self.level.width, cell // self.level.width) for cell in cells.tolist()]

    def reach(self, starts: Iterable[Position], *, single_hop: bool = False) -> Bools:
        """The tiles that a player can get to. With `single_hop`, without landing on the way."""
        return kernels.flood(self.flags, self.cells(starts), self.physics, single_hop)

    def path(self, start: Position, goals: Bools) -> list[Position]:
        cell = int(self.cells([start])[0])
        return self.positions(shortest_path(self.flags, cell, goals, self.physics))


class StrictTerrain(Terrain):
    """A whole level, for a player of the game's height who cuts no corner and must land at the end."""

    def __init__(self, level: Level, game: Game) -> None:
        super().__init__(level, game)
        for char in game.tiles_with(Role.CEILING):
            self.flags[self.codes == ord(char)] |= kernels.CEILING
        self.flags = with_headroom(self.flags, game) | np.uint8(kernels.STRICT)

    @cached_property
    def start(self) -> Position | None:
        """Where the player lands from the start that the level marks, if it marks one."""
        for x, y in self._marks(course_of(self.game).start_tile)[-1:]:
            stops = np.flatnonzero(self.standing[y:, x] | (self.flags[y:, x] & kernels.BLOCKS > 0))
            return (x, y + int(stops[0])) if len(stops) and self.standing[y + stops[0], x] else None
        return super().start

    def goals(self, *, segment: bool = False) -> Bools:
        """A marked end is passed by standing in its slice or beyond."""
        goals = super().goals(segment=segment)
        for end in map(self._slice_of, self._marks(course_of(self.game).end_tile)[-1:]):
            self.by_slice(goals)[end:] |= self.by_slice(self.standing)[end:]
        return goals

    def _ends(self) -> Bools | bool:
        return self.game.vertical or self.by_slice(self.standing)[-1]

    def _marks(self, tile: str) -> list[Position]:
        """In reading order. Of several, the last counts."""
        return self.positions(np.flatnonzero(self.codes == ord(tile))) if tile else []

    def _slice_of(self, position: Position) -> int:
        return self.level.height - 1 - position[1] if self.game.vertical else position[0]

    def start_past_end(self) -> Position | None:
        course = course_of(self.game)
        starts, ends = self._marks(course.start_tile), self._marks(course.end_tile)
        return (
            starts[-1] if starts and ends and self._slice_of(starts[-1]) >= self._slice_of(ends[-1]) else None
        )

    def stray_mark(self) -> int | None:
        """The first slice with a start or end tile that is a second one, or is not near its edge."""
        course = course_of(self.game)
        length, screen = self.game.length_of(self.level), self.game.breadth_of(self.level)
        starts, ends = (
            sorted(map(self._slice_of, self._marks(tile))) for tile in (course.start_tile, course.end_tile)
        )
        strays = [*starts[1:], *(index for index in starts if index >= min([screen, *ends]))]
        strays += [*ends[1:], *(index for index in ends if index < length - screen)]
        return min(strays, default=None)
