"""A game's tile art as one picture, which the page's canvases draw from."""

import base64
import math
from typing import Any

from PIL import Image

from generators.report.wording import one_line
from levelgraph.drawing.tiles import background_colour, png_bytes, sprites_of, stamp_of
from levelgraph.game import Game

_CELL, _SMALL_CELL = 64, 32
_MOST_LARGE_CELLS = 256


def atlas_of(game: Game) -> dict[str, Any]:
    """Each tile has a cell for its body and for each trim. Tiles that look alike share their cells."""
    sprites = sprites_of(game)
    cells = {sprite: index for index, sprite in enumerate(sorted(set().union(*sprites.values())))}
    side = _CELL if len(cells) <= _MOST_LARGE_CELLS else _SMALL_CELL
    columns = math.isqrt(len(cells)) + 1
    image = Image.new("RGBA", (columns * side, columns * side))
    for sprite, index in cells.items():
        image.paste(stamp_of(sprite, side), (index % columns * side, index // columns * side))
    looks = {look: index for index, look in enumerate(dict.fromkeys(sprite.look for sprite in cells))}
    tiles: dict[str, dict[str, Any]] = {
        char: {"name": one_line(tile.name)} for char, tile in game.tiles.items()
    }
    for char, parts in sprites.items():
        tiles[char] |= {"look": looks[parts[0].look], **{sprite.part: cells[sprite] for sprite in parts}}
    return {
        "image": f"data:image/png;base64,{base64.b64encode(png_bytes(image)).decode()}",
        "side": side,
        "columns": columns,
        "sky": background_colour(game),
        "tiles": tiles,
    }
