"""What a level's movement graph shows: what is out of reach, where there is one way on, and where none."""

from typing import NamedTuple

import numpy as np

from levelgraph.base.errors import InputError
from levelgraph.metrics import route_kernels
from levelgraph.metrics.completion import verdicts
from levelgraph.metrics.metric import Metric, unless_jumping, unless_playable
from levelgraph.model.arrays import Bools, Floats
from levelgraph.model.batch import LevelBatch, shared
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level, Position
from levelgraph.play.strips.kernels import BLOCKS, SUPPORTS
from levelgraph.play.strips.terrain import StrictTerrain

SET = "graph"


class _Survey(NamedTuple):
    unreachable_platforms: int
    unreachable_items: int
    bottleneck_jumps: int
    dead_ends: Bools


class _Routes:
    """The graph of a level's ledges."""

    def __init__(self, level: Level, game: Game) -> None:
        terrain = self.terrain = StrictTerrain(level, game)
        self.standing = terrain.standing
        self.ledges = route_kernels.number_ledges(self.standing, game.wraps)
        self.reached = terrain.reach([terrain.start] if terrain.start else [])
        self._goal, self._hops = int(self.ledges.max()) + 1, np.empty((0, 3), np.int64)
        if terrain.start:
            goals = terrain.goals().ravel()
            self._hops = route_kernels.hops(terrain.flags, self.ledges.ravel(), goals, terrain.physics)

    def forced_jumps(self) -> int:
        if self.terrain.start is None:
            return 0
        hops, start = self._hops, self.ledges[self.terrain.start[::-1]]
        return route_kernels.forced_jumps(
            hops, route_kernels.arrivals(hops[:, 0], hops[:, 1], start, self._goal + 1)
        )

    def dead_ends(self) -> Bools:
        back = route_kernels.arrivals(self._hops[:, 1], self._hops[:, 0], self._goal, self._goal + 1)
        trapped: Bools = self.reached & self.standing & (back[self.ledges] == -1)
        return trapped


def _survey(level: Level, game: Game) -> _Survey:
    routes = _Routes(level, game)
    terrain, standing, reached = routes.terrain, routes.standing, routes.reached
    missed = (standing & ~reached)[:-1] & (terrain.flags[1:] & SUPPORTS > 0)
    items = np.isin(terrain.codes, list(map(ord, game.tiles_with(Role.COLLECTIBLE))))
    lost = items & ~reached & (terrain.flags & BLOCKS == 0)
    platforms = len(set(routes.ledges[:-1][missed].tolist()))
    return _Survey(platforms, int(lost.sum()), routes.forced_jumps(), routes.dead_ends())


def dead_ends_of(level: Level, game: Game) -> list[Position]:
    """See `levelgraph.dead_ends`."""
    if reason := unless_jumping(game):
        raise InputError(f"the game {game.name} {reason}", fix="Look for dead ends in a platformer.")
    return [(x, y) for y, x in np.argwhere(_Routes(level, game).dead_ends()).tolist()]


@shared
def _surveys(batch: LevelBatch) -> list[_Survey]:
    return [_survey(level, batch.game) for level in batch.levels()]


@shared
def _missed_in_places(batch: LevelBatch) -> list[dict[str, int]]:
    """What the player never comes to from a place's start, with the locks open that the keys allow."""
    from levelgraph.model.places import CLIMBABLE
    from levelgraph.play.places.ends import taking_cells
    from levelgraph.play.places.moves import footholds  # It needs scipy, which a strip does without.
    from levelgraph.play.places.of_levels import place_of_level, roles_for
    from levelgraph.play.places.outcomes import play

    found = []
    for level in batch.levels():
        place, roles = place_of_level(level, batch.game), roles_for(level, batch.game)
        terrain, reached = place.terrain, play(place, roles).steps >= 0
        standing = footholds(terrain, roles.player) & (terrain != CLIMBABLE)
        ledges = route_kernels.number_ledges(standing, False)
        items = (taking_cells(spot.box, terrain, roles.player) for spot in place.having("collectible"))
        found.append(
            {
                "unreachable_platforms": len(np.unique(ledges[standing & ~reached])),
                "unreachable_items": sum(not any(reached[y, x] for x, y in cells) for cells in items),
            }
        )
    return found


def _metric(name: str, definition: str, most: int, *, needs_strips: bool = False) -> Metric:
    def counts(batch: LevelBatch) -> Floats:
        if batch.game.roles is not None and not needs_strips:
            return np.array([missed[name] for missed in _missed_in_places(batch)], np.float64)
        return np.array([np.sum(getattr(survey, name)) for survey in _surveys(batch)], np.float64)

    return Metric(
        SET, name, definition, counts, (0, most), obstacle=unless_jumping, needs_strips=needs_strips
    )


def completable(batch: LevelBatch) -> Floats:
    return np.array([verdict.completable for verdict in verdicts(batch)], np.float64)


METRICS = (
    Metric(
        SET, "completable", "Whether the whole level can be completed", completable, obstacle=unless_playable
    ),
    _metric("unreachable_platforms", "How many platforms cannot be stood on", 20),
    _metric("unreachable_items", "How many collectibles cannot be touched", 20),
    _metric("bottleneck_jumps", "How many jumps every way to the goal takes", 20, needs_strips=True),
    _metric("dead_ends", "How many places can be reached, but not finished from", 40, needs_strips=True),
)
