"""A game's tile art, and its maps' own sprites, as the pictures that the page's canvases draw from."""

import math
from collections.abc import Sequence
from typing import Any

from PIL import Image

from generators.report.pages import data_url
from generators.report.wording import one_line
from levelgraph.drawing.tiles import background_colour, png_bytes, sprites_of, stamp_of
from levelgraph.model.game import Game

_CELL, _SMALL_CELL = 64, 32
_MOST_LARGE_CELLS = 256
_SHEET = 2048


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
        "image": data_url("image/png", png_bytes(image)),
        "side": side,
        "columns": columns,
        "sky": background_colour(game),
        "tiles": tiles,
    }


def sheets_of(images: Sequence[Image.Image]) -> tuple[list[str], list[tuple[int, ...]]]:
    """Sprites on shelves, the tallest first: the sheets, and each sprite's sheet, x, y, width and height."""
    cuts: list[tuple[int, ...]] = [()] * len(images)
    sheets: list[list[int]] = []
    x = y = shelf = 0
    for number in sorted(range(len(images)), key=lambda number: -images[number].height):
        width, height = images[number].size
        if x + width > _SHEET:
            x, y, shelf = 0, y + shelf, 0
        if not sheets or (y and y + height > _SHEET):
            x = y = shelf = 0
            sheets.append([])
        sheets[-1].append(number)
        cuts[number] = len(sheets) - 1, x, y, width, height
        x, shelf = x + width + 1, max(shelf, height + 1)
    urls = []
    for numbers in sheets:
        width, height = (max(cuts[n][axis] + cuts[n][axis + 2] for n in numbers) for axis in (1, 2))
        sheet = Image.new("RGBA", (width, height))
        for number in numbers:
            sheet.paste(images[number], (cuts[number][1], cuts[number][2]))
        urls.append(data_url("image/png", png_bytes(sheet)))
    return urls, cuts
