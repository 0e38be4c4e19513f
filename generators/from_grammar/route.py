"""What the player's way through a level depends on. The grammar may change everything else freely."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from generators.from_grammar.scenery import Placed, Scenery
from generators.from_grammar.terminals import SUPPORTS, slice_of
from levelgraph.model.arrays import Bools
from levelgraph.play.strips.kernels import Flags, flood
from levelgraph.play.strips.terrain import Terrain, physics_for, standing_in

Footing = tuple[tuple[int, int], ...]
"""Places to stand, each as (slices back, lane)."""

_HORIZON = 500
"""How many slices each way an object's absence is looked into. It keeps the time linear in a long level."""


class Route:
    def __init__(self, scenery: Scenery) -> None:
        self._scenery = scenery
        self.optional = {root for root in scenery.objects if self._floats_over_floor(root)}
        """The objects that float, and that the player can do without."""
        self._terrain: Terrain | None = None
        game = scenery.game
        if game.movement and game.course:
            terrain = Terrain(scenery.level, game)
            if terrain.start:
                self._keep_what_is_needed(terrain)
                self._terrain = terrain
                self._standing = terrain.by_slice(_reached(terrain) & terrain.standing)

    def _floats_over_floor(self, root: Placed) -> bool:
        scenery = self._scenery
        if not root.is_terrain:
            return root.relation != SUPPORTS
        game = scenery.game
        columns, rows = map(set, zip(*(cell for placed in root.body() for cell in placed.cells), strict=True))
        has_floor = not game.vertical and all((x, 0) in scenery.frame for x in columns)
        is_wall = game.movement is not None and len(rows) > game.movement.jump_height
        return has_floor and not is_wall and not scenery.touches_frame(root)

    def _keep_what_is_needed(self, terrain: Terrain) -> None:
        """Take floating terrain away, highest first, and put back what the player then misses.

        The longest jumps need a run-up in a real game, so what spares the player one is needed too.
        """
        top = terrain.level.height - 1
        reached = _reached(terrain)
        standing, progress = reached & terrain.standing, terrain.last_slice(reached)
        candidates = [root for root in self._scenery.objects if root in self.optional and root.is_terrain]
        for root in sorted(candidates, key=lambda root: -root.origin[1]):
            xs, heights = np.array([cell for placed in root.body() for cell in placed.cells]).T
            before: Flags = terrain.flags[top - heights, xs]
            unhurried = _unhurried_progress(terrain, standing, xs.min(), xs.max())
            terrain.flags[top - heights, xs] = 0
            if (
                not _gets_on(terrain, standing, slice_of(root.origin, terrain.game), progress)
                or _unhurried_progress(terrain, standing, xs.min(), xs.max()) < unhurried
            ):
                terrain.flags[top - heights, xs] = before
                self.optional.remove(root)

    def footing(self, index: int) -> Footing | None:
        """The fewest places to stand, from slice `index` backward, that let the player get on as far as any.

        None where the player never comes, or the game has no moves.
        """
        if self._terrain is None:
            return None
        screen = self._scenery.breadth
        depths = [back for back in range(min(index, screen) + 1) if self._standing[index - back].any()]
        if not depths:
            return None
        furthest = self._furthest(index, depths[-1])
        depth = next(back for back in depths if self._furthest(index, back) == furthest)
        backs, lanes = np.nonzero(self._standing[index - depth : index + 1][::-1])
        return tuple(zip(backs.tolist(), lanes.tolist(), strict=True))

    def _furthest(self, index: int, depth: int) -> int:
        """How far, within a screen, a player gets who has only the level from `depth` slices back."""
        assert self._terrain
        vertical, first = self._scenery.game.vertical, index - depth
        # Going up, the row under the first one holds the player.
        window = slice(max(0, first - vertical), index + self._scenery.breadth)
        starts = np.zeros_like(self._standing[window])
        starts[first - window.start : index - window.start + 1] = self._standing[first : index + 1]
        reached = _reached_within(self._terrain, window, starts)
        return int(window.start + np.flatnonzero((reached & self._standing[window]).any(axis=1))[-1])


def _reached(terrain: Terrain) -> Bools:
    assert terrain.start
    return terrain.reach([terrain.start])


def _reached_within(terrain: Terrain, window: slice, starts: Bools) -> Bools:
    """Where a player gets who has only some slices. Both masks are of those, indexed [slice, lane]."""
    flags, vertical = terrain.by_slice(terrain.flags)[window], terrain.game.vertical
    flags = np.ascontiguousarray(flags[::-1] if vertical else flags.T[::-1])
    cells = np.flatnonzero(starts[::-1] if vertical else starts.T[::-1])
    return terrain.by_slice(flood(flags, cells, terrain.physics, False))


def _gets_on(terrain: Terrain, standing: Bools, index: int, progress: int) -> bool:
    """Whether the player still gets from well before slice `index` to well after it, or to `progress`."""
    assert terrain.start
    first, end = max(0, index - _HORIZON), index + _HORIZON
    starts = np.zeros_like(terrain.by_slice(standing)[first:end])
    if first:
        starts[: _HORIZON // 2] = terrain.by_slice(standing)[first : first + _HORIZON // 2]
    else:
        x, y = terrain.start
        up = terrain.level.height - 1 - y
        starts[(up, x) if terrain.game.vertical else (x, up)] = True
    reached = _reached_within(terrain, slice(first, end), starts)
    return first + int(np.flatnonzero(reached.any(axis=1)).max(initial=0)) >= min(progress, end - 1)


def _unhurried_progress(terrain: Terrain, standing: Bools, left: int, right: int) -> int:
    """How far past some columns, within a jump, a player gets from before them with no run-up."""
    movement = terrain.game.movement
    assert movement
    most = movement.jump_distance * 3 // 4
    arcs = tuple(tuple(takewhile(lambda step: abs(step[0]) <= most, arc)) for arc in movement.jumps)
    # The player may have to land beyond that, so the window is wider.
    far = right + movement.jump_distance
    window = slice(max(0, left - movement.jump_distance), far + movement.jump_distance)
    flags, starts = np.ascontiguousarray(terrain.flags[:, window]), standing[:, window].copy()
    starts[:, left - window.start :] = False
    reached = flood(
        flags, np.flatnonzero(starts), physics_for(replace(movement, jumps=arcs), wraps=False), False
    )
    furthest = np.flatnonzero((reached & standing_in(flags)).any(axis=0)).max(initial=0)
    return int(min(furthest, far - window.start - 1))
