"""Between the text of the Mario AI Framework and the VGLC's legend for Super Mario Bros."""

import logging
import re

from levelgraph.formats.game_finding import load_game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)

_ROWS = 16
_TO_FRAMEWORK = str.maketrans("<>[]?Q", "tttt@!")
_TO_VGLC = {
    ord(own): theirs
    for theirs, owns in {"X": "#%D", "S": "CUL", "?": "@", "Q": "!", "E": "gGkKrRyY", "-": "12|MF"}.items()
    for own in owns
}


def to_framework(level: Level) -> Level:
    """A VGLC level with its floor doubled, and sky above to make 16 rows."""
    load_game("mario").validate(level)
    rows = [re.sub("[Bb]", "*", row.translate(_TO_FRAMEWORK)) for row in level.rows]
    if len(rows) < _ROWS:
        rows.append(re.sub("[Eo]", "-", rows[-1]))
    return Level(["-" * level.width] * (_ROWS - len(rows)) + rows, source=level.source)


def to_vglc(level: Level) -> Level:
    """A level of the framework in the smaller legend. One of 16 rows loses its top and bottom rows."""
    load_game("mario-ai").validate(level)
    rows, above = [], "-" * level.width
    for row in level.rows:
        tiles = list(row.translate(_TO_VGLC))
        for pipe in re.finditer("tt?|TT?", row):
            x, halves = pipe.start(), "[]" if above[pipe.start()] == pipe[0][0] else "<>"
            # The legend has no pipe of one column.
            tiles[x : pipe.end()] = halves if len(pipe[0]) == 2 else "X"
        for cannon in re.finditer(r"\*", row):
            tiles[cannon.start()] = "b" if above[cannon.start()] == "*" else "B"
        rows.append("".join(tiles))
        above = row
    if len(rows) == _ROWS:
        if rows[0].strip("-"):
            _log.warning("%s: the tiles in the top row are left out.", level.source or "The level")
        rows = rows[1:-1]
    return Level(rows, source=level.source)
