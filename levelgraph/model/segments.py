"""Square windows on real levels, which may be maps of rooms with void between them."""

from collections.abc import Iterator

import numpy as np

from levelgraph.base.errors import RequestError, require_at_least
from levelgraph.model.arrays import Bools
from levelgraph.model.batch import LevelBatch, Tiles, encode, tile_mask
from levelgraph.model.corpus import Blend, Corpus, as_strips
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level


def segments_of(corpus: Corpus, size: int, stride: int = 1) -> LevelBatch:
    """See `levelgraph.segments.cut_segments`."""
    require_at_least("size", size, 2)
    require_at_least("stride", stride, 1)
    corpus = as_strips(corpus)
    rows = _windows(corpus, size, stride)[:, ::-1]
    tiles = np.ascontiguousarray(rows if corpus.game.vertical else rows.swapaxes(1, 2))
    return LevelBatch(corpus.game, tiles, np.full(len(tiles), size, np.int64))


def _windows(corpus: Corpus, size: int, stride: int) -> Tiles:
    """Indexed [window, y, x]."""
    if isinstance(corpus, Blend):
        parts = zip(corpus.sources, corpus.legends, strict=True)
        return np.concatenate(
            [encode([legend], corpus.game)[0][_windows(source, size, stride)] for source, legend in parts]
        )
    windows = [window for level in corpus for window in _of_level(level, corpus.game, size, stride)]
    if corpus.game.agents:
        # Maps fill some of the space between their rooms with sky rather than void.
        holds = tile_mask(corpus.game, corpus.game.tiles_with(Role.SOLID, Role.ONE_WAY, Role.CLIMBABLE))
        windows = [window for window in windows if holds[window].any()]
    if not windows:
        cause = f"no level of the game {corpus.game.name} has {size} by {size} tiles with ground and no void"
        raise RequestError(cause, fix="Use larger levels, or smaller segments.")
    return np.stack(windows)


def _of_level(level: Level, game: Game, size: int, stride: int) -> Iterator[Tiles]:
    tiles = encode(level.rows, game)
    void = tile_mask(game, game.tiles_with(Role.VOID))[tiles]
    directions = {way for agent in game.agents for way in agent.directions}
    directions = directions or {"up" if game.vertical else "right"}
    if directions & {"right", "left"}:
        room = size if game.vertical else min(game.breadth or size, size)
        # Walls and ladders go on through the padding. Sky over a ceiling would be a way round the room.
        goes_on = tile_mask(game, game.tiles_with(Role.SOLID, Role.CLIMBABLE))
        background = np.uint16(list(game.tiles).index(game.background))
        for x in range(0, level.width - size + 1, stride):
            for top, bottom in _rooms(void[:, x : x + size], room, size):
                window = tiles[top:bottom, x : x + size]
                padding = np.where(goes_on[window[0]], window[0], background)
                yield np.vstack([*[padding] * (size - len(window)), window])
    if directions & {"up", "down"}:
        for y in range(level.height - size, -1, -stride):
            for left, right in _clear_runs(void[y : y + size].T):
                for x in range(left, right - size + 1, size):
                    yield tiles[y : y + size, x : x + size]


def _rooms(void: Bools, room: int, size: int) -> Iterator[tuple[int, int]]:
    """The first row and the end of each room in a band of columns."""
    for top, bottom in _clear_runs(void):
        if bottom - top > size:
            # Rooms are stacked from the top. Rows left over belong to a room that ends on the floor.
            for y in range(top, bottom, room):
                yield min(y, bottom - room), min(y + room, bottom)
        elif bottom - top >= room or (void[:top][-1:].all() and void[bottom:][:1].all()):
            # A lower run beside a partly void row would be a room with its floor or ceiling cut off.
            yield top, bottom


def _clear_runs(void: Bools) -> list[list[int]]:
    """The start and the end of each run of rows with no void."""
    changes = np.diff(~void.any(axis=1), prepend=False, append=False)
    runs: list[list[int]] = np.flatnonzero(changes).reshape(-1, 2).tolist()
    return runs
