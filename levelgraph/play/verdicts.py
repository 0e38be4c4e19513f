"""Whether a level can be completed, by which path, and where a player gets stuck."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.base.reprs import short_repr
from levelgraph.model.game import Agent, Game, Role
from levelgraph.model.level import Level, Position
from levelgraph.play.dungeons import solver
from levelgraph.play.strips import kernels
from levelgraph.play.strips.crossing import agent_flags, crossing_of, entrances, score_of
from levelgraph.play.strips.padding import padding_slices
from levelgraph.play.strips.terrain import StrictTerrain, Terrain, course_of, with_headroom

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true if the level is completable. Positions are (x, y) in that level.

    Examples
    --------
    >>> from levelgraph import check
    >>> verdict = check(["--X-"] * 9 + ["XXXX"], "mario")
    >>> bool(verdict), verdict.stuck_at
    (False, (1, 8))
    """

    completable: bool
    progress: float
    """How far along the player gets: 1 if and only if the level is completable.

    In a strip it is the furthest slice reached, in the air too, and a segment's padding counts. In a dungeon
    that is not won it is 0.9 * (switches taken + column / width) / (switches + 1), for the best play found.
    """
    path: tuple[Position, ...]
    """Every tile that the player passes, from the start to the goal or to `stuck_at`."""
    stuck_at: Position | None
    """The furthest place where the player can stand, if the level is not completable."""
    moves: tuple[str, ...] = ()
    """In a dungeon, the player's turns, padding included: "up", "down", "left", "right" or "wait"."""
    certain: bool = True
    """False if the search of a dungeon or of locks gave up before it knew."""
    problem: str = ""
    """Why the level cannot be played at all, such as a start inside a wall, and the fix."""
    missed: tuple[Position, ...] = ()
    """Where a place needs all of its goals, those that the best run does not get."""

    def __bool__(self) -> bool:
        return bool(self.completable)

    def __repr__(self) -> str:
        return short_repr(self, "completable", "progress", "stuck_at")


def verdict_of(level: Level, game: Game, *, segment: bool = False) -> Verdict:
    """Whichever player the game has, on the level. See `levelgraph.check`."""
    game.validate(level)
    if game.dungeon is not None:
        return _check_dungeon(level, game, segment)
    if game.roles is not None or (not segment and is_played_as_place(game)):
        return _check_place(level, game)
    if segment and game.course is None and game.agents:
        return _check_crossing(level, game)
    course_of(game)
    if segment:
        terrain = Terrain(pad_segment(level, game), game)
        terrain.flags = with_headroom(terrain.flags, game)
        return follow(terrain, level, segment=True)
    whole = StrictTerrain(level, game)
    if (at := whole.start_past_end()) is not None:
        problem = f"the start, at {level.place(at)}, is past the end. Move one of them."
        return Verdict(False, 0.0, (), at, problem=problem)
    return follow(whole, level, segment=False)


def is_played_as_place(game: Game) -> bool:
    """Whether whole levels go from a start to a goal anywhere, and not from edge to edge."""
    return game.roles is not None or (game.course is None and game.movement is not None)


def _check_place(level: Level, game: Game) -> Verdict:
    from levelgraph.play.places.of_levels import place_of_level, roles_for
    from levelgraph.play.places.outcomes import play  # It needs scipy, which a strip does without.

    place, roles = place_of_level(level, game), roles_for(level, game)
    outcome = play(place, roles)
    goals = place.having("goal")
    return Verdict(
        outcome.won,
        outcome.progress,
        tuple(outcome.way),
        outcome.stuck_at,
        certain=outcome.certain,
        problem=f"{outcome.problem}. {outcome.fix}" if outcome.problem else "",
        missed=tuple(goals[number].box.foot for number in outcome.missed) if roles.need == "all" else (),
    )


def follow(terrain: Terrain, level: Level, *, segment: bool) -> Verdict:
    """The verdict of one terrain's player on a strip. A segment's terrain has its padding."""
    game, course = terrain.game, course_of(terrain.game)
    shift = (0, 0)
    if segment:
        shift = (0, len(course.after)) if game.vertical else (len(course.before), 0)
    if terrain.start is None:
        return Verdict(False, 0.0, (), game.position(level, 0, 0))

    path = terrain.path(terrain.start, terrain.goals(segment=segment))
    completable, progress = bool(path), 1.0
    if not completable:
        reached = terrain.reach([terrain.start])
        footholds = reached & terrain.standing
        furthest, last = terrain.last_slice(reached), game.length_of(terrain.level) - 1
        progress = (furthest if furthest < last else terrain.last_slice(footholds)) / last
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
                fix="Check one room, corridor or shaft at a time, or leave out --segment.",
            )
    verdicts = (_cross(level, game, agent, way) for agent in game.agents for way in agent.directions)
    return max(verdicts, key=lambda verdict: (verdict.progress, bool(verdict.path)))


def _cross(level: Level, game: Game, agent: Agent, direction: str) -> Verdict:
    crossing = crossing_of(agent, direction, level.height, level.width)
    terrain = Terrain(level, game, crossing.physics)
    terrain.flags = agent_flags(game, agent)[terrain.codes]
    if agent not in game.guests:
        terrain.flags = with_headroom(terrain.flags, game)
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


def last_foothold(level: Level, game: Game, *, strict: bool = True) -> int | None:
    """The furthest slice where the player can stand, or None if the level is completable.

    Unless `strict`, the player is that of Gram-Elites, who need not land at the end of a part of a level.
    A start or end tile that is out of place stops the player too, so that generators redraw it.
    In a dungeon it is where the best play ends, or the first switch that this play leaves behind. The
    solver gives up sooner than in `check`, since a generator can try another level.
    """
    if game.dungeon is not None:
        return solver.first_obstacle(level, game)
    if game.roles is not None:
        stuck_at = _check_place(level, game).stuck_at
        return None if stuck_at is None else stuck_at[0]
    terrain = StrictTerrain(level, game) if strict else Terrain(level, game)
    if isinstance(terrain, StrictTerrain) and (stray := terrain.stray_mark()) is not None:
        return max(0, stray - 1)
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
    paddings = padding_slices(game, len(slices[0]))
    before = [paddings.get(kind, slices[0]) for kind in course.before]
    after = [paddings.get(kind, slices[-1]) for kind in course.after]
    return game.join(before + slices + after)


def graph_of_moves(level: Level, game: Game) -> "nx.DiGraph[Position]":
    """See `levelgraph.movement_graph`."""
    import networkx as nx  # `check` runs without it, and starts sooner.

    graph: nx.DiGraph[Position] = nx.DiGraph()
    if is_played_as_place(game):
        from levelgraph.play.places.moves import all_hops
        from levelgraph.play.places.of_levels import place_of_level, roles_for

        cells, hops = all_hops(place_of_level(level, game).terrain, roles_for(level, game).player)
        graph.add_nodes_from(cells)
        graph.add_edges_from(hops)
        return graph
    terrain = StrictTerrain(level, game)
    free = np.flatnonzero((terrain.flags & kernels.BLOCKS) == 0)
    for cell, position in zip(free.tolist(), terrain.positions(free), strict=True):
        graph.add_node(position)
        targets = terrain.positions(kernels.edges(terrain.flags, cell, terrain.physics)[:, 0])
        graph.add_edges_from((position, target) for target in targets if target != position)
    return graph
