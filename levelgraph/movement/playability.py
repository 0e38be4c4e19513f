"""Whether a level can be completed, by which path, and where a player gets stuck."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from levelgraph.dungeon import solver
from levelgraph.errors import InputError
from levelgraph.game import Agent, Game, Role
from levelgraph.games import GameLike, game_for
from levelgraph.level import Level, Position
from levelgraph.movement import kernels
from levelgraph.movement.crossing import agent_flags, crossing_of, entrances, score_of
from levelgraph.movement.terrain import Terrain, course_of

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Verdict:
    """What `check` found. Positions are (x, y) in the level that was checked."""

    completable: bool
    progress: float
    """How far along the player gets: 1 if and only if the level is completable."""
    path: tuple[Position, ...]
    """Every tile that the player passes, from the start to the goal or to `stuck_at`."""
    stuck_at: Position | None
    """The furthest place where the player can stand, if the level is not completable."""
    moves: tuple[str, ...] = ()
    """In a dungeon, the player's turns, padding included: "up", "down", "left", "right" or "wait"."""
    certain: bool = True
    """False if the dungeon solver gave up with neither a win nor a proof that there is none."""


def check(level: Level, game: GameLike | None = None, *, segment: bool = False) -> Verdict:
    """Search a level's movement graph from the start to the goal.

    With `segment`, the level is first padded as its game says, so that a part of a level can be
    judged alone. A game with no `[course]` has no padding: its segments are crossed from edge to edge, by
    any of its agents in any of their directions.

    The time is O(n log n) in the number of tiles. A dungeon is played turn by turn instead,
    for at most `levelgraph.dungeon.solver.LEVEL_BUDGET` turns.

    >>> check(Level(["------", "------", "XX--XX"]), "mario").completable
    True
    >>> check(Level(["-*", "^-"]), "dungeongrams").moves
    ('right', 'down')
    """
    game = game_for([level], game)
    if game.dungeon is not None:
        return _check_dungeon(level, game, segment)
    if segment and game.course is None and game.agents:
        return _check_crossing(level, game)
    course = course_of(game)
    terrain = Terrain(pad_segment(level, game) if segment else level, game)
    shift = (0, 0)
    if segment:
        shift = (0, len(course.after)) if game.vertical else (len(course.before), 0)
    if terrain.start is None:
        return Verdict(False, 0.0, (), game.position(level, 0, 0))

    path = terrain.path(terrain.start, terrain.goals(segment=segment))
    completable, progress = bool(path), 1.0
    if not completable:
        reached = terrain.reach([terrain.start])
        progress = terrain.last_slice(reached) / (game.length_of(terrain.level) - 1)
        footholds = reached & terrain.standing
        terrain.by_slice(footholds)[: terrain.last_slice(footholds)] = False
        path = terrain.path(terrain.start, footholds)

    path = [(x - shift[0], y - shift[1]) for x, y in path]
    return _verdict(level, progress, path, completable)


def _verdict(level: Level, progress: float, path: Sequence[Position], completable: bool) -> Verdict:
    """Leave out the part of a path that lies in the padding."""
    inside = tuple((x, y) for x, y in path if 0 <= x < level.width and 0 <= y < level.height)
    if completable:
        return Verdict(True, progress, inside, None)
    x, y = path[-1]
    return Verdict(
        False, progress, inside, (min(max(x, 0), level.width - 1), min(max(y, 0), level.height - 1))
    )


def _check_crossing(level: Level, game: Game) -> Verdict:
    voids = game.tiles_with(Role.VOID)
    for y, row in enumerate(level.rows):
        for x in (x for x, char in enumerate(row) if char in voids):
            raise InputError(
                "there is void here, so this is a map of rooms, which has no one way across",
                file=level.source,
                place=level.place((x, y)),
                fix="Check one room, corridor or shaft at a time, with no void in it.",
            )
    verdicts = (_cross(level, game, agent, way) for agent in game.agents for way in agent.directions)
    return max(verdicts, key=lambda verdict: (verdict.progress, bool(verdict.path)))


def _cross(level: Level, game: Game, agent: Agent, direction: str) -> Verdict:
    crossing = crossing_of(agent, direction, level.height, level.width)
    terrain = Terrain(level, game, crossing.physics)
    terrain.flags = agent_flags(game, agent)[terrain.codes]
    starts = entrances(terrain.flags, crossing)
    if not len(starts):
        return Verdict(False, 0.0, (), terrain.positions(crossing.lines[0])[-1])
    reached, lines = terrain.reach(terrain.positions(starts)), crossing.line_of.reshape(terrain.flags.shape)
    progress = score_of(crossing, starts, reached, terrain.standing)
    ends = reached if progress == 1 else reached & terrain.standing
    ends = ends & (lines == lines[ends].max())
    path = next(filter(None, (terrain.path(start, ends) for start in terrain.positions(starts))))
    return _verdict(level, progress, path, progress == 1)


def _check_dungeon(level: Level, game: Game, segment: bool) -> Verdict:
    play = solver.solve(level, game, segment=segment)
    if not play.path:
        return Verdict(False, 0.0, (), (0, 0))
    verdict = _verdict(level, play.score, play.path, play.score == 1)
    return replace(verdict, moves=play.moves, certain=play.certain)


def last_foothold(level: Level, game: Game) -> int | None:
    """The furthest slice where the player can stand, or None if the level is completable.

    In a dungeon it is where the best play ends, or the first switch that this play leaves behind. The
    solver gives up sooner than in `check`, since a generator can try another level.
    """
    if game.dungeon is not None:
        return solver.first_obstacle(level, game)
    terrain = Terrain(level, game)
    if terrain.start is None:
        return 0
    reached = terrain.reach([terrain.start])
    return None if (reached & terrain.goals()).any() else terrain.last_slice(reached & terrain.standing)


def pad_segment(level: Level, game: Game) -> Level:
    """A segment with its game's padding before and after it."""
    if game.dungeon is not None:
        margin = game.background * game.dungeon.padding
        return Level(margin + row + margin for row in level.rows)
    course, slices = course_of(game), game.slices(level)
    breadth = len(slices[0])
    floor = course.floor * breadth if game.vertical else course.floor.ljust(breadth, game.background)
    paddings = {"floor": floor, "empty": game.background * breadth}
    before = [paddings.get(kind, slices[0]) for kind in course.before]
    after = [paddings.get(kind, slices[-1]) for kind in course.after]
    return game.join(before + slices + after)


def movement_graph(level: Level, game: GameLike | None = None) -> "nx.DiGraph[Position]":
    """The graph that `check` searches: a node for each free tile (x, y), and an edge for each move."""
    import networkx as nx  # `check` runs without it, and starts sooner.

    terrain = Terrain(level, game_for([level], game))
    graph: nx.DiGraph[Position] = nx.DiGraph()
    free = np.flatnonzero((terrain.flags & kernels.BLOCKS) == 0)
    for cell, position in zip(free.tolist(), terrain.positions(free), strict=True):
        graph.add_node(position)
        targets = terrain.positions(kernels.edges(terrain.flags, cell, terrain.physics)[:, 0])
        graph.add_edges_from((position, target) for target in targets if target != position)
    return graph
