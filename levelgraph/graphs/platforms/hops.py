"""Where one hop from a platform takes the player."""

import numpy as np

from levelgraph.graphs.platforms.elements import Platform
from levelgraph.model.game import Game
from levelgraph.model.level import Level, Position
from levelgraph.play.strips import kernels
from levelgraph.play.strips.terrain import Terrain


class Hops:
    """Searches each hop in a window round its platform, so that the cost does not grow with the level."""

    def __init__(self, level: Level, game: Game) -> None:
        self._terrain = terrain = Terrain(level, game)
        self._standing = terrain.standing
        self._footing = (terrain.flags & (kernels.SUPPORTS | kernels.CLIMBABLE)) > 0
        moves = np.abs(np.concatenate((terrain.physics.steps, terrain.physics.falls)))
        self._stride = int(moves.max(initial=1))

    def from_top_of(self, platform: Platform) -> tuple[list[Position], list[Position]]:
        """The tiles that the player can pass through, and those that the player can end up on."""
        xs, y = range(platform.x, platform.last_x + 1), platform.y
        starts = [x for x in xs if y and self._footing[y, x] and self._standing[y - 1, x]]
        if not starts:
            return [], []
        margin = 3 * self._stride
        while (touched := self._within(starts, y - 1, margin)) is None:
            margin *= 2
        return touched, [(x, y + 1) for x, y in touched if self._standing[y, x] and self._footing[y + 1, x]]

    def _within(self, xs: list[int], y: int, margin: int) -> list[Position] | None:
        """The tiles of all hops from these places, or None if the window may have cut one short."""
        level, game, stride = self._terrain.level, self._terrain.game, self._stride
        left, right = max(xs[0] - margin, 0), min(xs[-1] + 1 + margin, level.width)
        if game.wraps and (left == 0 or right == level.width):
            left, right = 0, level.width
        top, bottom = max(y - stride, 0), min(y + 1 + margin, level.height)
        window = Terrain(Level(row[left:right] for row in level.rows[top:bottom]), game)
        mask = window.reach([(x - left, y - top) for x in xs], single_hop=True)
        if (
            (left > 0 and mask[:, :stride].any())
            or (right < level.width and mask[:, -stride:].any())
            or (bottom < level.height and mask[-stride:].any())
        ):
            return None
        return [(x + left, y + top) for y, x in np.argwhere(mask).tolist()]
