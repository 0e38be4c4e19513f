"""The player's path, which the VGLC and others draw into a level."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)

PATH_MARK = "x"


def without_paths(levels: Sequence[Level], game: Game) -> list[Level]:
    """The levels with background in place of the mark, unless the game has such a tile."""
    return list(levels) if PATH_MARK in game.tiles else erase_paths(levels, game.background)


def erase_paths(levels: Sequence[Level], background: str) -> list[Level]:
    marked = [level for level in levels if PATH_MARK in str(level)]
    if not marked:
        return list(levels)
    _log.warning(
        "%s%s: read %r as a drawn path, and so as background. If it is a tile, declare it under [tiles].",
        marked[0].source or "A level",
        f" and {len(marked) - 1} more" if len(marked) > 1 else "",
        PATH_MARK,
    )
    return [
        replace(level, rows=tuple(row.replace(PATH_MARK, background) for row in level.rows))
        for level in levels
    ]


def looks_like_path(levels: Sequence[Level]) -> bool:
    """Whether the mark, in a game with no legend, runs along the levels and lies on other tiles."""
    marked = [level for level in levels if PATH_MARK in str(level)]
    tiles = "".join(row for level in marked for row in level.rows)
    floors = "".join(level.rows[-1] for level in marked)
    spanned = sum(
        max(
            sum(PATH_MARK in row for row in level.rows) / level.height,
            sum(PATH_MARK in column for column in zip(*level.rows, strict=True)) / level.width,
        )
        for level in marked
    )
    # Unlike a path, ground lies in the bottom row, and walls along the edges.
    sides = "".join(row[0] + row[-1] for level in marked for row in level.rows)
    return (
        len(set(tiles)) > 2
        and spanned > 0.8 * len(marked)
        and all(4 * part.count(PATH_MARK) < len(part) for part in (tiles, floors, sides))
    )
