"""A level as the page shows it: its tiles, its graph, and what a player can and cannot get to."""

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

from generators.report.wording import one_line
from levelgraph.api.playing import dead_ends
from levelgraph.base.errors import InputError
from levelgraph.drawing.diagram import Diagram
from levelgraph.graphs.platforms import building
from levelgraph.model.arrays import Bools, code_points
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level, Position
from levelgraph.play.strips.kernels import BLOCKS
from levelgraph.play.strips.terrain import Terrain, flag_table
from levelgraph.play.verdicts import Verdict, pad_segment, verdict_of


def level_entry(
    level: Level, game: Game, name: str, *, origin: str = "", segment: bool = False
) -> dict[str, Any]:
    """With `segment`, a level that cannot be completed as it stands is judged and played with padding."""
    entry: dict[str, Any] = {
        "name": one_line(name),
        "origin": origin,
        "rows": level.rows,
        **_graph(level, game),
    }
    verdict = verdict_of(level, game) if game.is_playable else None
    if segment and not verdict:
        # Not every game can judge a segment.
        with contextlib.suppress(InputError):
            verdict = verdict_of(level, game, segment=True)
            entry["padded"] = pad_segment(level, game).rows
    elif verdict is not None and verdict.path:
        entry["unreachable"] = _unreachable(level, game, verdict.path[0])
        if verdict.completable and game.dungeon is None:
            entry["deadEnds"] = dead_ends(level, game)
    if verdict is not None:
        entry |= {"path": verdict.path, "stuckAt": verdict.stuck_at, "verdict": _in_words(verdict)}
    return entry


def _in_words(verdict: Verdict) -> str:
    if verdict.completable:
        return "completable"
    return f"stuck {int(100 * verdict.progress)}% of the way" if verdict.certain else "no win found"


def _graph(level: Level, game: Game) -> dict[str, Any]:
    with _without_warnings(logging.getLogger(building.__name__)):
        diagram = Diagram(building.graph_of(level, game), level, game)
    return {
        "platforms": [(bar.first, bar.last, bar.y, int(bar.covered)) for bar in diagram.platforms],
        "items": diagram.items,
        "links": [(*start, *end) for start, end in diagram.links],
        "arrows": [(*one.start, *one.end, int(one.shortcut), int(one.both_ways)) for one in diagram.arrows],
    }


@contextlib.contextmanager
def _without_warnings(log: logging.Logger) -> Iterator[None]:
    """That a game has no reach edges would be said once for each level."""
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was_disabled


def _unreachable(level: Level, game: Game, start: Position) -> list[Position]:
    """A platformer's footholds and collectibles that are out of reach, or a dungeon's walled-off floor."""
    codes = code_points(level.rows)
    free = flag_table(game)[codes] & BLOCKS == 0
    missed: Bools
    if game.dungeon is None:
        terrain = Terrain(level, game)
        items = np.isin(codes, list(map(ord, game.tiles_with(Role.COLLECTIBLE))))
        missed = (terrain.standing | items & free) & ~terrain.reach([start])
    else:
        from scipy.ndimage import label

        regions, _ = label(free)
        missed = free & (regions != regions[start[::-1]])
    return [(x, y) for y, x in np.argwhere(missed).tolist()]
