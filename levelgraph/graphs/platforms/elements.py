"""What a level is made of: platforms, items and scenery."""

from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level, Position

PLATFORM = "platform"
CLUSTER = "cluster"
REACH = "reach"


class Platform(NamedTuple):
    """A maximal horizontal run of platform tiles, from (x, y) rightward."""

    x: int
    y: int
    tiles: str

    @property
    def last_x(self) -> int:
        return self.x + len(self.tiles) - 1

    @property
    def ends(self) -> tuple[Position, Position]:
        return (self.x, self.y), (self.last_x, self.y)


class Patch(NamedTuple):
    """A rectangle of one scenery tile, from (x, y) rightward and downward."""

    x: int
    y: int
    columns: int
    rows: int


def find_platforms(level: Level, game: Game) -> list[Platform]:
    """The platforms in reading order."""
    return [
        Platform(x, y, tiles)
        for y, row in enumerate(level.rows)
        for x, tiles in _runs(row, game.platform_tiles)
    ]


def find_items(level: Level, game: Game) -> list[Position]:
    """The places, in reading order, of what is neither platform, scenery nor background."""
    items = set(game.tiles) - game.platform_tiles - _scenery_tiles(game) - {game.background}
    return [(x, y) for y, row in enumerate(level.rows) for x, tile in enumerate(row) if tile in items]


def find_scenery(level: Level, game: Game) -> list[Patch]:
    """Void and decoration as rectangles: runs of one tile, joined to equal runs right below them."""
    patches: list[Patch] = []
    for tile in sorted(_scenery_tiles(game)):
        by_lower_edge: dict[tuple[int, int, int], Patch] = {}
        for y, row in enumerate(level.rows):
            for x, run in _runs(row, tile):
                patch = by_lower_edge.pop((x, y, len(run)), Patch(x, y, len(run), 0))
                by_lower_edge[x, y + 1, len(run)] = patch._replace(rows=patch.rows + 1)
        patches += by_lower_edge.values()
    return patches


def _scenery_tiles(game: Game) -> frozenset[str]:
    decorations = {char for char, tile in game.tiles.items() if tile.roles == {Role.DECORATION}}
    return (game.tiles_with(Role.VOID) | decorations) - game.platform_tiles


def _runs(row: str, tiles: Collection[str]) -> Iterator[tuple[int, str]]:
    x = 0
    for wanted, group in groupby(row, tiles.__contains__):
        run = "".join(group)
        if wanted:
            yield x, run
        x += len(run)
