"""Whether a level can be completed, by which path, and where a player gets stuck."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from levelgraph.game import Game
from levelgraph.games import GameLike, game_for
from levelgraph.level import Level, Position
from levelgraph.movement import kernels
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


def check(level: Level, game: GameLike | None = None, *, segment: bool = False) -> Verdict:
    """Search a level's movement graph from the start to the goal.

    With `segment`, the level is first padded as its game says, so that a part of a level can be
    judged alone. The time is O(n log n) in the number of tiles.

    >>> check(Level(["------", "------", "XX--XX"]), "mario").completable
    True
    """
    game = game_for([level], game)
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
    inside = tuple((x, y) for x, y in path if 0 <= x < level.width and 0 <= y < level.height)
    if completable:
        return Verdict(True, progress, inside, None)
    x, y = path[-1]
    return Verdict(
        False, progress, inside, (min(max(x, 0), level.width - 1), min(max(y, 0), level.height - 1))
    )


def last_foothold(level: Level, game: Game) -> int | None:
    """The furthest slice where the player can stand, or None if the level is completable. It finds no path."""
    terrain = Terrain(level, game)
    if terrain.start is None:
        return 0
    reached = terrain.reach([terrain.start])
    return None if (reached & terrain.goals()).any() else terrain.last_slice(reached & terrain.standing)


def pad_segment(level: Level, game: Game) -> Level:
    """A segment with its game's padding before and after it."""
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
