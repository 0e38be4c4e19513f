"""Places as strips, for the generators that work on slices."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.formats.editors.files import read_map
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.extensions import split_source
from levelgraph.formats.game_finding import game_for
from levelgraph.formats.level_text import read_text_level
from levelgraph.formats.levels import SUFFIX
from levelgraph.formats.place_tiles import SKETCH_TILES
from levelgraph.formats.strip_games import file_of, files_of, full_source, map_strips, text_strips
from levelgraph.model.game import Game
from levelgraph.model.level import Level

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


def sliced_maps(found: Sequence[Level | Path], game: Game) -> tuple[tuple[Level, ...], Game] | None:
    """Maps as strips, if all are as a generator of slices wrote them: beside a text that shows the same."""
    texts = [split_source(one)[0].with_suffix(SUFFIX) for one in found if isinstance(one, Path)]
    if not game.maps or len(texts) < len(found) or not all(text.is_file() for text in texts):
        return None
    levels: list[Level] = []
    try:
        for one, text in zip(found, texts, strict=True):
            assert isinstance(one, Path)
            rows = read_text_level(text, None).rows
            if SKETCH_TILES.keys() >= set("".join(rows)) or file_of(str(one)) in files_of(game):
                return None
            strips = map_strips(game).game
            level, *others = levels_of_map(read_map(one), strips)
            # A room is read without its end walls.
            if others or any(
                row not in whole for row, whole in zip(level.rows[::-1], rows[::-1], strict=False)
            ):
                return None
            levels.append(level)
    except InputError:
        return None
    _log.warning(
        "These maps were made of slices, so they are played from edge to edge, whatever their goals. "
        "To play them from start to goal, remove the %s files beside them.",
        SUFFIX,
    )
    return tuple(levels), strips


def as_text(level: Level, game: Game) -> Level:
    """A map as text with a letter for each stack of layers, which keeps its art when it is converted back.

    Any other level stays as it is.
    """
    if not (level.map and level.source and game.maps):
        return level
    try:
        sliced = levels_of_map(read_map(level.source), map_strips(game).game)[0]
    except InputError:
        return level
    _log.warning(
        "The text keeps each cell's art, but not objects' own fields, the start's place or end walls. "
        "Its letters hold for as long as the game's maps are not edited."
    )
    return sliced
