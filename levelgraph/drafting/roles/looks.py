"""What tiles look like, for those that nothing else explains."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from PIL import Image

from levelgraph.drafting.roles.survey import Piece, Survey
from levelgraph.formats.scenes import scene_of
from levelgraph.formats.scenes.values import CLEAR, Sprite
from levelgraph.model.arrays import Floats
from levelgraph.model.pairing import hue_name

_MOST_TILES = 600
_MOST_PIXELS = 1 << 25
_SHADES = 6


class Look(NamedTuple):
    is_prop: bool
    """Whether it spans its cell in neither direction, as a flower does, and no slope or thin ledge."""
    colours: Floats
    """The share of its cell that each coarse colour has."""

    def likeness(self, other: "Look") -> float:
        return float(np.minimum(self.colours, other.colours).sum())


def looks_of(survey: Survey, pieces: list[Piece]) -> dict[Piece, Look]:
    """Those of the commonest tiles, as far as their images can be read."""
    opened = cache(_opened)
    scene = cache(lambda number: scene_of(survey.maps[number], lambda file: opened(file) is not None))
    commonest = sorted(pieces, key=lambda piece: -len(piece.cells))[:_MOST_TILES]
    looks = {}
    for piece in () if survey.is_plain else commonest:
        number, (x, y) = int(survey.map_of[piece.cells[0]]), survey.position(piece.cells[0])
        for layer in survey.maps[number].tile_layers:
            if layer.name == piece.layer and layer.cells[y, x] and ":" in piece.tile:
                alone = replace(layer, cells=layer.cells[y : y + 1, x : x + 1])
                for sprite, _, _ in scene(number).of_layer(alone):
                    if (image := opened(sprite.file)) and (look := _look(image, sprite)):
                        looks[piece] = look
    return looks


def hues_of(survey: Survey, pieces: list[Piece]) -> list[str]:
    """For each tile, the name of the colour that sets it apart from the others, or else nothing."""
    looks = looks_of(survey, [piece for piece in pieces if not piece.thing])
    common = np.min([look.colours for look in looks.values()], 0) if looks else 0
    hues = dict.fromkeys(pieces, "")
    for piece, look in looks.items():
        shares, own = dict[str, float](), look.colours - common
        for shade in np.flatnonzero(own).tolist():
            if name := hue_name(*(shade // _SHADES**at % _SHADES + 1 for at in range(3))):
                shares[name] = shares.get(name, 0) + own[shade]
        hues[piece] = max(shares, key=shares.__getitem__, default="")
    return list(hues.values())


def _opened(file: str) -> Image.Image | None:
    try:
        with Image.open(file) as image:
            return image.convert("RGBA") if image.width * image.height <= _MOST_PIXELS else None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None


def _look(image: Image.Image, sprite: Sprite) -> Look | None:
    (left, top, width, height), (number, gap) = sprite.part or (0, 0, *image.size), sprite.nth
    row, column = divmod(number, max(1, (image.width - left + gap) // max(1, width + gap)))
    left, top = left + column * (width + gap), top + row * (height + gap)
    if not (0 <= left < left + width <= image.width and 0 <= top < top + height <= image.height):
        return None
    pixels = np.array(image.crop((left, top, left + width, top + height)), int)
    shown = pixels[..., 3] >= 128
    if sprite.transparent != CLEAR:
        shown &= (pixels[..., :3] != sprite.transparent[:3]).any(2)
    if not shown.any():
        # An unseen tile may well be an unseen wall.
        return None
    shades = (pixels[shown][:, :3] * _SHADES // 256) @ (_SHADES ** np.arange(3))
    is_prop = shown.mean() < 0.6 and max(shown.mean(0).max(), shown.mean(1).max()) < 0.9
    return Look(bool(is_prop), np.bincount(shades, minlength=_SHADES**3) / shown.size)
