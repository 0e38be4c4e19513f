"""Places as strips, for the generators that work on slices."""

import logging
from collections.abc import Sequence
from dataclasses import replace

from levelgraph.errors import InputError
from levelgraph.formats.strip_games import file_of, files_of, full_source, map_strips, text_strips
from levelgraph.game import Game
from levelgraph.games import game_for
from levelgraph.level import Level

_log = logging.getLogger(__name__)


def strips_of(places: Sequence[Level], game: Game) -> tuple[tuple[Level, ...], Game]:
    """The levels of a game of places as strips, and the game that those belong to."""
    levels = [replace(level, map=None) for level in places]
    if game.is_measured:
        return tuple(levels), replace(game, roles=None)
    sources = {
        number: level.map.source for number, level in enumerate(places) if level.map and level.map.source
    }
    own = files_of(game)
    more = tuple(file for file in dict.fromkeys(map(file_of, sources.values())) if file not in own)
    strips = text_strips(game, levels)
    if game.maps or more:
        try:
            strips, known = map_strips(game, more) if more else map_strips(game)
        except InputError as error:
            _log.warning("Only the maps' sketches are used, so new levels are text with no art: %s", error)
        else:
            for number, source in sources.items():
                levels[number] = replace(known.get(full_source(source), levels[number]), source=source)
    _log.warning(
        "This works on slices, so the levels are taken as strips that run %s from edge to edge. "
        "New ones may lack a goal, or have several.",
        "up" if strips.vertical else "right",
    )
    return tuple(levels), game_for(levels, strips)
